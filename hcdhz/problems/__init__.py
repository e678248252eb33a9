"""The presets and the test collection, as formulas with their sources, and CUTEst's problems."""
