"""Fans: their curves, the fan laws, and their operating points."""
