"""Fit a network's resistances to readings, find their uncertainty, and plan the next readings."""
