"""Names that link the rows of tables, and the words for yes and no."""

import re

from ventres.errors import VentresError
from ventres.inputs.field import Field
from ventres.languages import spoken
from ventres.text import quoted, squash

SURFACE = "Surface"
_WHOLE = re.compile(r"(-?[1-9][0-9]*|0)\.0")


def link_name(name: str) -> str:
    """A name as it links rows. Surface has any case, and 7.0 is 7, as programs write it."""
    if name.endswith(".0") and _WHOLE.fullmatch(name):
        return name[:-2]
    return SURFACE if name.lower() == "surface" else name


def yes_or_no(known: Field, text: str) -> float:
    """1 or 0. A column's own name says yes, as in "closed" under Closed."""
    if squash(text) in spoken("words", "yes", "y", "true", "1", "x", known.header):
        return 1
    shut = known.key == "closed"
    if squash(text) in spoken("words", "no", "n", "false", "0", *(["open"] if shut else [])):
        return 0
    raise VentresError(f"{known.header} is {quoted(text)}. Use yes or no.")
