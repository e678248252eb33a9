"""Data in, figures out: for Plotly, for paper, and the maps' SVG."""
