"""A sheet that holds its own working: which figures are inputs, and how the rest compare."""
