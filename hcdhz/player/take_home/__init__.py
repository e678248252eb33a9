"""The take-home page: one HTML file that plays a scene, or a whole lesson, with no Python and no network."""
