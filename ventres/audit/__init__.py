"""Audit a sheet that has its own results: choose the inputs, and compare the rest."""
