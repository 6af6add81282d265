"""Telling a row of totals, or of column numbers, from a row of the table."""

import math
import re
from collections.abc import Iterable
from functools import cache

from ventres.languages import translations
from ventres.sheets.cells import Cell, as_text, at
from ventres.units.numbers import read_number

_LAST = re.compile(r"\b(sub[ -]?)?totals?\W*$", re.IGNORECASE)


def _either(english: str, name: str) -> str:
    return "|".join([english, *map(re.escape, translations("words", name))])


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    subtotal = _either("sub[ -]?totals?", "subtotal")
    total = _either("(grand[ -]?)?totals?|sum|average|avg|mean|summe|gesamt", "total")
    alone = r"(overall|max|min|maximum|minimum|[Σ∑])\W*$"
    return (
        re.compile(rf"({subtotal}|{total})\b\W*|{alone}", re.IGNORECASE),
        re.compile(rf"\b({subtotal})\b", re.IGNORECASE),
    )


def is_named_like_one(label: str) -> bool:
    """Whether a name sounds like a total. "Total return" does, and may yet be an airway."""
    total, subtotal = _patterns()
    return bool(total.match(label) or _LAST.search(label) or subtotal.search(label))


def is_the_word_alone(label: str) -> bool:
    return _patterns()[0].fullmatch(label) is not None


def is_a_subtotal(label: str) -> bool:
    return _patterns()[1].search(label) is not None


def _number(cell: Cell) -> float:
    reading = read_number(cell) if isinstance(cell, str) else None
    if reading:
        return reading.with_point or reading.with_comma or 0.0
    return cell if isinstance(cell, float) else 0.0


def adds_up(cells: list[Cell], upwards: Iterable[list[Cell]], index: int) -> bool:
    """Whether a cell is the sum of two or more of those straight above it."""
    total, running, terms = _number(at(cells, index)), 0.0, 0
    for line in upwards if total else ():
        term = _number(at(line, index))
        running, terms = running + term, terms + bool(term)
        if terms > 1 and math.isclose(running, total, rel_tol=1e-3):
            return True
        if abs(running) > 1.01 * abs(total):
            break
    return False


def numbers_the_columns(cells: list[Cell]) -> bool:
    """Whether a row only counts 1, 2, 3 and so on, as one does under a Russian header."""
    texts = [as_text(cell).strip("().") for cell in cells if cell is not None]
    return len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]
