"""The airways job: sections and walls in, resistances and pressure drops out."""
