"""Junctions, openings, elevations and the outside air, as surveys and networks share them."""
