"""The date of each reading: from a column, a header, a labelled cell, or a name."""

import datetime
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts
from ventres.inputs.rows import Level
from ventres.jobs.common.work import Work
from ventres.jobs.trend.read import READINGS
from ventres.sheets.cells import Cell, as_text, column_letters
from ventres.sheets.choices import Choices
from ventres.sheets.dated import date_in, labelled_dates
from ventres.sheets.dates import read_dates
from ventres.sheets.headers import Matcher
from ventres.sheets.problems import Problem
from ventres.text import quoted
from ventres.trends import fields
from ventres.trends.stations import LONGEST_ROUND

_FAR_DAYS, _FAR_INTERVALS, _FAR_FOR_ALL = 90, 4, 5 * 365


def filled_down(work: Work, cells: Sequence[Cell], what: str) -> list[Cell]:
    """Fill a column that is written only on the first row of each group. Rare blanks stay."""
    blank, filled = np.array([not cell for cell in cells]), list(cells)
    if blank[0] or 2 * blank.sum() < blank.size:
        return filled
    for row in np.flatnonzero(blank):
        filled[row] = filled[row - 1]
    message = f"these rows have no {what}, so ventres uses the {what} of the row above."
    work.main.rows.remark(Level.ASSUMPTION, blank, "filled-from-above", message)
    return filled


def date_of_sheet(work: Work, *, is_alone: bool) -> Cell:
    """The one date of a sheet with no column of dates. A file's name serves a sheet that is alone.

    It needs a year, since files come in any order.
    """
    found, sheet = work.inputs.found[0][1], work.main.sheet
    matcher = Matcher(READINGS, Choices())
    labelled = dict(labelled_dates(found, lambda text: matcher.match(text).field is fields.DATE))
    titles = (cell for p in found.around if p < found.positions[0] for cell in found.sheet.rows[p])
    in_titles = {date_in(as_text(cell)) for cell in titles} - {None}
    in_file = date_in(PurePath(work.book.name).stem) if is_alone else None
    is_named_as_file = sheet in (work.book.name, PurePath(work.book.name).stem)
    sources: list[tuple[Cell, str]] = [(date, f"cell {at}") for date, at in labelled.items()]
    sources += [(None if is_named_as_file else date_in(sheet), "the sheet's name")]
    sources += [(in_file if read_dates([in_file]).has_years else None, "the file's name")]
    sources += [(date, "the title") for date in in_titles if read_dates([date]).has_years]
    known = [(date, source) for date, source in sources if date]
    if not known or len(labelled) > 1 or (known[0][1] == "the title" and len(in_titles) > 1):
        message = (
            "when were these readings taken? ventres found no single date for them. Add a column "
            "named Date, or put the date in the name of the sheet or the file, as in 2026-03-04."
        )
        work.report(Problem(Level.ERROR, "no-date", message, sheet))
        return None
    date, source = known[0]
    message = f"ventres dates these readings {quoted(as_text(date))}, from {source}."
    work.report(Problem(Level.ASSUMPTION, "date-of-sheet", message, sheet))
    return date


def too_late(days: Floats, names: Texts, *, has_years: bool) -> Mask:
    """Mark the readings that are dated in the future, or far beyond all the rest.

    A round at most of the stations can follow a long pause, unless the pause is of many years.
    """
    late = (days > datetime.date.today().toordinal() + 1) & has_years
    while has_years and (usable := np.isfinite(days) & ~late).any():
        last = usable & (days >= days[usable].max() - LONGEST_ROUND)
        if (earlier := np.unique(days[usable & ~last])).size < 3:
            break
        gap = days[last].min() - earlier[-1]
        is_far = gap > max(_FAR_DAYS, _FAR_INTERVALS * np.median(np.diff(earlier)))
        is_far &= gap > np.diff(earlier).max() * 2
        are_few = 2 * len(set(names[last])) <= len(set(names[usable]))
        if not (is_far and (are_few or gap > _FAR_FOR_ALL)):
            break
        late |= last
    return late


def warn_of_late(work: Work, rows: Ints, cells: Sequence[Cell]) -> None:
    """Name the place of each date that is `too_late`: its cell, its header or its sheet."""
    table, found, places = work.main, work.inputs.found[0][1], {}
    if by_header := getattr(work.inputs, "dates", None):
        for layout in found.layouts:
            for heading in layout.headings:
                if (date := by_header.get(heading.text)) in cells:
                    number = found.sheet.numbers[layout.names]
                    places[f"{column_letters(heading.index)}{number}"] = date
    else:
        for row, date in zip(rows.tolist(), cells, strict=True):
            places[table.place(("date",), row) if table.rows.has("date").any() else ""] = date
    for place, date in places.items():
        message = (
            f"the date {quoted(as_text(date))} is in the future, or far beyond all the others. "
            "ventres left out its readings, and their stations cannot pass. Check the year."
        )
        work.report(Problem(Level.DOUBT, "date-too-late", message, table.sheet, place))
