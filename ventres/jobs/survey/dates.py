"""Warn when the rows of a sheet seem to come from several surveys."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ventres.fixes import IgnoreColumns
from ventres.inputs.rows import Level
from ventres.jobs.common.work import Work, step
from ventres.sheets.cells import Cell, as_text
from ventres.sheets.times import read_times
from ventres.sheets.values import is_blank
from ventres.text import quoted

_DAY = 86_400  # s
_LONGEST_SURVEY = 14  # days
_HAS_DATE_PARTS = re.compile(r"\d\W+\w+\W+\d|[^\W\d]{3}\W*\d")  # So that 12.5 is not tried.


def _days(cells: Sequence[Cell]) -> list[float] | None:
    """The day of each cell of a column, or None unless most of its cells are dates."""
    filled = [cell for cell in cells if not is_blank(cell)]
    dates = [
        cell
        for cell in dict.fromkeys(filled)
        if isinstance(cell, datetime.date)
        or (isinstance(cell, str) and _HAS_DATE_PARTS.search(cell))
    ]
    if len(dates) < 2 or len(dates) < len(set(filled)) / 2:
        return None
    texts = [
        as_text(cell).partition(" ")[0] if isinstance(cell, datetime.date) else cell
        for cell in dates
    ]
    seconds, dated, _ = read_times(["12:00"] * len(texts), texts)
    day_of: dict[Cell, float] = {
        cell: s // _DAY for cell, s, ok in zip(dates, seconds, dated, strict=True) if ok
    }
    days: list[float] = [day_of.get(cell, np.nan) for cell in cells]
    return days if 2 * np.isfinite(days).sum() > len(filled) else None


def _repeats(work: Work) -> Iterator[list[int]]:
    """The rows of each leg that is in the table more than once."""
    rows, by_leg = work.main.rows, defaultdict(list)
    for row, leg in enumerate(zip(*map(rows.text, ("name", "start", "end")), strict=True)):
        by_leg[leg].append(row)
    return (some for leg, some in by_leg.items() if any(leg) and len(some) > 1)


@step()
def doubt_several_dates(work: Work) -> None:
    """Warn if a column of dates, under any header, shows that the rows are not one survey."""
    rows = work.main.rows
    for header, cells in work.main.own.items():
        if work.settings.choices().for_header(header) or (found := _days(cells)) is None:
            continue
        days = np.array(found)
        span = np.nanmax(days) - np.nanmin(days)
        again = any(
            np.unique(days[some][np.isfinite(days[some])]).size > 1 for some in _repeats(work)
        )
        if again or span > _LONGEST_SURVEY:
            effect = "counts each reading of a leg as another leg" if again else "balances them"
            message = (
                f"the dates under {quoted(header)} span {span:,.0f} days. ventres treats all the "
                f"rows as one survey, and {effect}, so the totals and the closure tests may be "
                "wrong. Keep the rows of one survey only, or confirm that they are one survey."
            )
            fix = IgnoreColumns((header,), confirms="the rows are one survey")
            rows.remark(Level.DOUBT, np.isfinite(days), "several-dates", message, fix)
            return
