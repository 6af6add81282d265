"""Readings over time: whether each station is steady, has stepped or is drifting."""
