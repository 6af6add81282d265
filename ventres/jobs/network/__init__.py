"""The network job: resistances and fans in, airflows out."""
