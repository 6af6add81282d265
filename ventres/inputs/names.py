"""Names that link the rows of tables, and the words for yes and no."""

import re
import unicodedata
from functools import cache

from ventres.errors import VentresError
from ventres.inputs.field import Field
from ventres.languages import spoken
from ventres.text import quoted, squash

SURFACE = "Surface"
_WHOLE = re.compile(r"(-?[1-9][0-9]*|0)\.0")
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")  # They come with pasted text.
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
_SHUT = ("closed", "sealed", "sealed off", "closed off", "shut", "blocked", "inactive")
_OPEN = ("open", "opened", "active", "in use")
CLOSED_KEY = "closed"  # Of the one column that takes those words for yes and no.


def link_name(name: str) -> str:
    """A name as it links rows. Surface has any case, and 7.0 is 7, as programs write it.

    >>> link_name("Gale\\u0301ria") == link_name("Gal\\u00e9ria")
    True
    """
    if not name.isascii():  # Accents and spaces can differ, and look the same.
        name = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", name))).strip()
    if name.endswith(".0") and _WHOLE.fullmatch(name):
        return name[:-2]
    return SURFACE if name.lower() == "surface" else name


def loose_name(name: str) -> str:
    """A name without its case and spacing. Its punctuation stays: 1-12 is not 11-2."""
    return "".join(name.casefold().split())


@cache
def _meanings(yes: tuple[str, ...], no: tuple[str, ...]) -> dict[str, bool]:
    return dict.fromkeys(spoken("words", *no), False) | dict.fromkeys(spoken("words", *yes), True)


def says_yes(text: str) -> bool | None:
    """Whether a word is yes or no, in any language. None if it is neither."""
    return _meanings(_YES, _NO).get(squash(text))


def says_shut(text: str) -> bool | None:
    """Whether a word is like "sealed" or like "open". None if it is neither."""
    return _meanings(_SHUT, _OPEN).get(squash(text))


def yes_or_no(field: Field, text: str) -> float:
    """1 or 0. A column's own name says yes, and so does any word for it under Closed."""
    answer = says_yes(text)
    if answer is None and field.key == CLOSED_KEY:
        answer = says_shut(text)
    if answer is None and squash(text) not in spoken("words", field.header):
        raise VentresError(f"{field.header} is {quoted(text)}. Use yes or no.")
    return int(answer is not False)
