"""Small helpers for the words and figures that people read."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
SUPERSCRIPT_RUN = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")
_SPELLED_OUT = {
    "°": "deg", "×": "x", "·": " ", "±": "+/-", "√": "sqrt", "π": "pi", "ρ": "rho", "µ": "mu",
    "λ": "lambda", "Δ": "d", "Σ": "sum ", "−": "-", "–": "-", "→": "->", "…": "...",
}  # fmt: skip


def squash(text: str) -> str:
    """A name without its case, accents, spacing and punctuation, for comparing.

    >>> squash(" Chézy-Darcy  f ")
    'chezydarcyf'
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def nearest(name: str, names: Iterable[str], cutoff: float = 0.6) -> list[str]:
    """Up to three known names that resemble `name`: for suggesting, never for choosing."""
    by_key = {squash(candidate): candidate for candidate in names}
    key = squash(name[:80])
    return [by_key[match] for match in difflib.get_close_matches(key, by_key, 3, cutoff)]


def listing(items: Sequence[str], joiner: str = "and", most: int = 1000) -> str:
    """Items as in a sentence, cut short after `most` of them.

    >>> listing(["a", "b", "c"], "or"), listing(["a", "b", "c", "d"], most=2)
    ('a, b or c', 'a, b and 2 more')
    """
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}"


def counted(count: int, noun: str) -> str:
    """A count with its noun: '1 row', '2 rows'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    """A user's text for a message: on one line, in quotes, and not too long."""
    line = " ".join(text.split())
    return f'"{line[:60]}..."' if len(line) > 63 else f'"{line}"'


def shortened(text: str, longest: int = 28) -> str:
    """Shorten a text to one line, for a label.

    >>> shortened("North\\nreturn airway", 10)
    'North ret…'
    """
    line = " ".join(text.split())
    return line if len(line) <= longest else f"{line[: longest - 1]}…"


def figure(value: float, digits: int = 5) -> str:
    """A number to so many significant digits, with all of its whole digits.

    >>> figure(2560705.3), figure(0.004939451), figure(1.79e-5), figure(-0.0)
    ('2,560,705', '0.0049395', '1.79e-05', '0')
    """
    if math.isfinite(value) and 10**digits - 1 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def printable(text: str, encoding: str | None) -> str:
    """`text` with whatever the encoding lacks spelled out in plain characters.

    >>> printable("ρ in kg/m³, R in Ns²/m⁸", "ascii")
    'rho in kg/m^3, R in Ns^2/m^8'
    >>> printable("Re √f, √0.005, √(4f)", "cp1252")
    'Re sqrt(f), sqrt(0.005), sqrt(4f)'
    """

    def fits(piece: str) -> bool:
        try:
            piece.encode(encoding or "utf-8")
        except UnicodeError:
            return False
        return True

    def spelled(char: str) -> str:
        bare = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode("ascii")
        return _SPELLED_OUT.get(char, bare or char.encode("unicode_escape").decode("ascii"))

    if fits(text):
        return text
    text = text if fits("√") else re.sub(r"√(\w+(?:\.\d+)?)", r"√(\1)", text)
    text = SUPERSCRIPT_RUN.sub(lambda run: "^" + run[0].translate(SUPERSCRIPTS), text)
    return "".join(char if fits(char) else spelled(char) for char in text)
