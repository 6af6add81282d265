"""From a network and readings to its resistances, their limits, and where to measure next."""
