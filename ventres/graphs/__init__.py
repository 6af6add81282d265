"""Junctions and the airways between them, as surveys and networks both need them."""
