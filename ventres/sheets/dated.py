"""Dates that are not in a column: across a header, beside a label, or in a name."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from ventres.sheets.cells import Cell, as_text, at, column_letters
from ventres.sheets.dates import read_dates
from ventres.sheets.found import Found
from ventres.sheets.header_text import BRACKETED

_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|"
    "sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_IN_A_NAME = re.compile(
    r"(?<!\d)(?:\d{4}[-. /]\d\d?[-. /]\d\d?|\d\d?[-. /]\d\d?[-. /]\d{4}|\d\d?[-./]\d\d?[-./]\d\d|"
    r"20\d{6}|20\d\d-\d\d|\d\d?-20\d\d)(?!\d)|"
    rf"(?:(?<!\d)(?:\d{{4}}|\d\d?(?:st|nd|rd|th)?)[-. ]?)?(?<![a-z]){_MONTH}(?![a-z])"
    r"(?:[-., ]{0,2}\d{1,4}(?!\d)){0,2}",
    re.IGNORECASE,
)
_MOST_ROWS = 200


def is_a_date(cell: Cell, *, serials: bool = False) -> bool:
    """Whether a cell holds a date, even one that can be read in two ways."""
    if cell is None or (isinstance(cell, float) and not serials):
        return False
    return bool(np.isfinite(read_dates([cell], serials=serials).likeliest[0]))


def dates_across(cells: list[Cell]) -> dict[int, Cell]:
    """The dates in a row by column, without any unit after them."""
    bare = (BRACKETED.sub("", c).strip() if isinstance(c, str) else c for c in cells)
    return {index: cell for index, cell in enumerate(bare) if is_a_date(cell)}


def date_in(name: str) -> str | None:
    """The one date in a title, or in the name of a sheet or a file.

    >>> date_in("survey_2026_09_14"), date_in("North Sep 2026"), date_in("Decline 2")
    ('2026-09-14', 'Sep 2026', None)
    """
    found = [t for t in _IN_A_NAME.findall(name.replace("_", "-")) if is_a_date(t, serials=True)]
    return found[0] if len(found) == 1 else None


def labelled_dates(found: Found, is_label: Callable[[str], bool]) -> Iterator[tuple[Cell, str]]:
    """Each date around a table that has a label, with its cell. Unreadable dates are included."""
    sheet = found.sheet
    for position in found.around[:_MOST_ROWS]:
        cells, number = sheet.rows[position], sheet.numbers[position]
        for index, cell in enumerate(cells):
            label, _, rest = as_text(cell).partition(":")
            if not is_label(label):
                continue
            beside = next((i for i in range(index + 1, len(cells)) if cells[i] is not None), index)
            below = at(sheet.rows[position + 1], index) if position + 1 in found.around else None
            if rest.strip():
                yield rest.strip(), f"{column_letters(index)}{number}"
            elif is_a_date(below) and not is_a_date(cells[beside]):
                yield below, f"{column_letters(index)}{sheet.numbers[position + 1]}"
            elif beside > index:
                yield cells[beside], f"{column_letters(beside)}{number}"
