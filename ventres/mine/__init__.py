"""Junctions, surface connections, elevations and outside air, for surveys and networks."""
