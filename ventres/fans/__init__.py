"""Fans: their curves, the fan laws, and their duty."""
