"""Find a survey's column of dates, and warn when its rows seem to come from several surveys."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ventres.fixes import Fix, IgnoreColumns, RunJob
from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.work import Work, step
from ventres.jobs.trend.recognition import has_dates
from ventres.languages import spoken
from ventres.sheets.dates import Dates, read_dates
from ventres.sheets.header_text import words_of
from ventres.sheets.problems import Problem
from ventres.sheets.values import is_blank
from ventres.survey.fields import DATE
from ventres.text import quoted, squash

LONGEST_SURVEY = 14  # days


def date_columns(work: Work) -> Iterator[tuple[str, Dates]]:
    """The user's columns that have dates, under any header, with a Date column first.

    A column that the user chose to ignore is left out. Under another header than Date, most of
    the cells must be dates.
    """
    names = spoken("headers", DATE.key)

    def rank(header: str) -> tuple[bool, bool]:
        return squash(header) not in names, names.isdisjoint(words_of(header))

    for header in sorted(work.main.own, key=rank):
        if not work.settings.choices().for_header(header):
            cells, (is_other, is_unlike) = work.main.own[header], rank(header)
            dates = read_dates(cells, serials=not is_unlike)
            filled = sum(not is_blank(cell) for cell in cells)
            if 2 * np.isfinite(dates.likeliest).sum() > filled or (filled and not is_other):
                yield header, dates


def one_survey(header: str) -> IgnoreColumns:
    return IgnoreColumns((header,), confirms="the rows are one survey")


def pointing_to_trend(inputs: Inputs) -> Inputs:
    """Add advice to the refusal of a workbook that has readings over time, and no table of legs."""
    has_no_table = any(problem.code == "no-table" for problem in inputs.refusal)
    if not (has_no_table and has_dates(inputs.book, inputs.settings)):
        return inputs
    message = "These look like readings over time, and not one survey. Use the trend job."
    advice = Problem(Level.ERROR, "several-dates", message, fixes=(RunJob("trend"),))
    return replace(inputs, refusal=(advice, *inputs.refusal))


def _repeats(work: Work) -> Iterator[list[int]]:
    """The rows of each leg that is in the table more than once."""
    rows, by_leg = work.main.rows, defaultdict(list)
    for row, leg in enumerate(zip(*map(rows.text, ("name", "start", "end")), strict=True)):
        by_leg[leg].append(row)
    return (some for leg, some in by_leg.items() if any(leg) and len(some) > 1)


@step()
def doubt_several_dates(work: Work) -> None:
    """Warn if a column of dates shows that the rows are not one survey."""
    for header, dates in date_columns(work):
        days = dates.likeliest
        if not (dated := np.isfinite(days)).any():
            continue
        span = np.ptp(days[dated])
        again = any(np.unique(days[some][dated[some]]).size > 1 for some in _repeats(work))
        if again or span > LONGEST_SURVEY:
            effect = "counts each reading of a leg as another leg" if again else "balances them"
            message = (
                f"the dates under {quoted(header)} span {span:,.0f} days. ventres treats all the "
                f"rows as one survey, and {effect}, so the totals and the closure tests may be "
                "wrong. Keep the rows of one survey only, or confirm that they are one survey."
            )
            message += " To follow each leg over time, use the trend job." * again
            fixes: list[Fix] = [one_survey(header)]
            fixes += [RunJob("trend")] if again else []
            work.main.rows.remark(Level.DOUBT, dated, "several-dates", message, *fixes)
            return
