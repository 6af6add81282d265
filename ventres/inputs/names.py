"""Names that link the rows of tables."""

import re

SURFACE = "Surface"
_WHOLE = re.compile(r"(-?[1-9][0-9]*|0)\.0")


def link_name(name: str) -> str:
    """A name as it links rows. Surface has any case, and 7.0 is 7, as programs write it."""
    if name.endswith(".0") and _WHOLE.fullmatch(name):
        return name[:-2]
    return SURFACE if name.lower() == "surface" else name
