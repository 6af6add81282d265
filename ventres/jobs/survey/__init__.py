"""The survey job: field readings in, measured resistances and their checks out."""
