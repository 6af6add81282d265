"""Dates, as people write them: date cells, texts, months, and Excel's serial numbers."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ventres.arrays import Floats
from ventres.sheets.cells import Cell, as_text
from ventres.sheets.values import is_blank
from ventres.text import quoted

EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_NO_YEAR = 1904  # A leap year, before any survey.
_HALF_A_YEAR = 182  # days
_CLOCK = re.compile(r"(?:[\s,]+|T)\d\d?[:h]\d\d.*$")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b", re.IGNORECASE)
_MONTH_AND_YEAR = re.compile(r"[^\W\d]+\.?\s?[-/'’]\d\d")  # Sep-26, as Excel shows a month.
_AS_ISO = "Write it as year-month-day, such as 2026-03-04."


@dataclass(frozen=True)
class Dates:
    """The days of some cells, as `datetime.date.toordinal` counts them.

    `days` is NaN for a blank, and for each cell in `errors`, which says what is wrong by position.
    `likeliest` also has a day for each date that can be read in two ways. Unless `has_years`, no
    cell gives a year, and only the months and the intervals are true.
    """

    days: Floats
    likeliest: Floats
    errors: dict[int, str]
    has_years: bool

    def shown(self, day: float) -> str:
        """A day in words that cannot be misread, such as 4 Mar 2026."""
        from dateutil.parser import parserinfo

        date = datetime.date.fromordinal(int(day))
        year = f" {date.year}" if self.has_years else ""
        return f"{date.day} {parserinfo.MONTHS[date.month - 1][0]}{year}"


@dataclass(frozen=True)
class _Written:
    """One date, read with the day first and with the month first. None is an impossible date."""

    ways: tuple[datetime.date | None, datetime.date | None]
    could_be_a_year: bool = False  # As the 26 in Sep 26.

    @property
    def first(self) -> datetime.date:
        return next(filter(None, self.ways))


def _date(year: int, month: int, day: int) -> datetime.date | None:
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return datetime.date(year, month, day) if 1900 < year < 2200 else None
    except (ValueError, OverflowError):
        return None


def _plain(year: int, month: int, day: int = 1) -> _Written:
    return _Written((_date(year, month, day),) * 2)


def _from_number(value: float) -> _Written | None:
    if 20_000 < value < 80_000:
        return _Written((datetime.date.fromordinal(EXCEL_EPOCH + int(value)),) * 2)
    if 19_000_101 <= value <= 21_991_231 and value.is_integer():
        return _plain(int(value) // 10_000, int(value) // 100 % 100, int(value) % 100)
    return None


def _with_month_name(text: str, month: int, figures: list[str]) -> _Written | None:
    match [int(figure) for figure in figures]:
        case []:
            return _plain(_NO_YEAR, month)
        case [year] if year > 31 or _MONTH_AND_YEAR.fullmatch(text):
            return _plain(year, month)
        case [day]:
            unclear = not text[0].isdigit() and len(figures[0]) == 2
            return _Written(_plain(_NO_YEAR, month, day).ways, unclear)
        case [year, day] if len(figures[0]) == 4:
            return _plain(year, month, day)
        case [day, year]:
            return _plain(year, month, day)
    return None


def _from_text(text: str) -> _Written | None:
    from dateutil.parser import parserinfo

    names, text = parserinfo(), _ORDINAL.sub("", _CLOCK.sub("", text.strip()))
    figures = re.findall(r"\d+", text)
    words = [w for w in re.findall(r"[^\W\d]+", text) if names.weekday(w) is None and w != "of"]
    if words:
        month = names.month(words[0]) if len(words) == 1 else None
        return _with_month_name(text, month, figures) if month else None
    numbers = [int(figure) for figure in figures]
    match [len(figure) for figure in figures]:
        case [4, 1 | 2, 1 | 2]:
            return _plain(*numbers)
        case [4, 2] if "." not in text:
            return _plain(*numbers)
        case [1 | 2, 4] if "/" in text or "-" in text:
            return _plain(numbers[1], numbers[0])
        case [1 | 2, 1 | 2, 2 | 4]:
            one, other, year = numbers
            return _Written((_date(year, other, one), _date(year, one, other)))
    return None


def _read(cell: Cell, *, serials: bool) -> _Written | None:
    if isinstance(cell, datetime.date):
        written = _plain(cell.year, cell.month, cell.day) if cell.year > _NO_YEAR + 1 else None
    elif re.fullmatch(r"\d{5,8}(\.\d+)?", text := as_text(cell)):
        written = _from_number(float(text)) if serials else None
    else:
        written = _from_text(cell) if isinstance(cell, str) and len(cell) < 80 else None
    return written if written and any(written.ways) else None


def _swapped_by_excel(read: dict[Cell, _Written]) -> list[Cell]:
    """Find date cells whose day and month a spreadsheet may have swapped.

    Set to the other order, it makes 3 September into 9 March, and leaves 14/09/2026 as text.
    """
    stored = {cell: cell for cell in read if isinstance(cell, datetime.date)}
    texts = [written for cell, written in read.items() if isinstance(cell, str)]
    if not texts or any(all(w.ways) for w in texts) or any(date.day > 12 for date in stored):
        return []
    return [date for date in stored if date.day != date.month]


def _in_sequence(yearless: list[datetime.date]) -> list[int] | None:
    """The days of dates with no year, such as Nov, Dec, Jan, or None unless they run forwards."""
    days, years = [yearless[0].toordinal()], 0
    for before, date in pairwise(yearless):
        years += date.month < before.month
        moved = _date(_NO_YEAR + years, date.month, date.day) or _date(_NO_YEAR + years, 3, 1)
        if moved is None or (
            date.month < before.month and moved.toordinal() - days[-1] > _HALF_A_YEAR
        ):
            return None
        days.append(moved.toordinal())
    return days


def read_dates(cells: Sequence[Cell], *, serials: bool = True) -> Dates:
    """Read a column or a row of dates together, so that one date can show how to read another.

    A month is read as its first day, and a time of day is dropped. A number is read as Excel's
    serial, or as 20260304, only with `serials`.

    >>> dates = read_dates(["3/4/2026", "14/4/2026", "Sep-26"])
    >>> [dates.shown(day) for day in dates.days]
    ['3 Apr 2026', '14 Apr 2026', '1 Sep 2026']
    """
    tried = {c: _read(c, serials=serials) for c in dict.fromkeys(cells) if not is_blank(c)}
    read = {cell: written for cell, written in tried.items() if written}
    why = {cell: f"is not a date. {_AS_ISO}" for cell in tried if cell not in read}

    shown = {w.ways.index(w.first) for w in read.values() if not all(w.ways)}
    ways = [[(w.ways[way] or w.first).toordinal() for w in read.values()] for way in (0, 1)]
    order = min(shown or (0, 1), key=lambda way: np.ptp(ways[way] or [0]))
    day_of = dict(zip(read, ways[order], strict=True))
    for cell, written in read.items():
        if len(shown) != 1 and all(written.ways) and written.ways[0] != written.ways[1]:
            why[cell] = f"could have the day first or the month first. Which is it? {_AS_ISO}"
    for cell in _swapped_by_excel(read):
        why[cell] = (
            "is stored as a date, but the dates with a day above 12 are text, so the spreadsheet "
            "may have swapped its day and month. Write every date as year-month-day."
        )

    yearless = {cell: w.first for cell, w in read.items() if w.first.year == _NO_YEAR}
    has_years = len(yearless) < len(read)
    sequence = _in_sequence(list(yearless.values())) if yearless and not has_years else None
    day_of |= dict(zip(yearless, sequence or (), strict=False))
    for cell in yearless:
        if sequence is None or read[cell].could_be_a_year:
            why[cell] = f"does not clearly give its year. {_AS_ISO}"
        if has_years:
            del day_of[cell]

    errors = {n: f"{quoted(as_text(c))} {why[c]}" for n, c in enumerate(cells) if c in why}
    likeliest = np.array([day_of.get(cell, np.nan) for cell in cells], dtype=float)
    days = likeliest.copy()
    days[list(errors)] = np.nan
    return Dates(days, likeliest, errors, has_years)
