"""The date of each reading: from a column, a header, a labelled cell, or a name."""

from collections.abc import Sequence
from pathlib import PurePath

import numpy as np

from ventres.inputs.rows import Level
from ventres.jobs.common.work import Work
from ventres.jobs.trend.read import READINGS
from ventres.sheets.cells import Cell, as_text
from ventres.sheets.choices import Choices
from ventres.sheets.dated import date_in, labelled_dates
from ventres.sheets.dates import read_dates
from ventres.sheets.headers import Matcher
from ventres.sheets.problems import Problem
from ventres.text import quoted
from ventres.trends import fields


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
