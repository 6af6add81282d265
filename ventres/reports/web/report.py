"""What a web report shows of an outcome, and in what order."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ventres.arrays import Ints
from ventres.inputs.worked import Working
from ventres.reports.drawing.mine import MOST_DRAWN
from ventres.reports.markup import render
from ventres.reports.outcome import Outcome
from ventres.reports.tables import Table
from ventres.reports.web.assets import assets
from ventres.reports.web.grids import grid_of
from ventres.reports.web.plots import plot_of
from ventres.sheets.cells import as_text

_BEFORE_A_UNIT = re.compile(r"(?<=\d) ")  # A line should not break there.


def _worked_rows(outcome: Outcome) -> Ints:
    """Choose the rows whose working is included: in a large table, the drawn or doubtful ones."""
    main = outcome.tables[0]
    if len(main) <= MOST_DRAWN:
        return np.arange(len(main))
    if outcome.mine:
        return outcome.mine.main_airways().rows
    levels = np.zeros(len(main)) if main.levels is None else main.levels
    return np.argsort(-levels, kind="stable")[:MOST_DRAWN]


def packed(rows: Iterable[int], workings: Iterable[Working | None]) -> dict[str, Any]:
    """Pack the working for the page's script. Words that many rows share are kept once."""
    shared: dict[tuple[str, ...], int] = {}

    def number(*words: str) -> int:
        return shared.setdefault(words, len(shared))

    def pack(working: Working) -> list[Any]:
        facts = [
            [number(heading, *(name for name, _ in some)), *(value for _, value in some)]
            for heading, some in working.facts.items()
            if some
        ]
        return [facts, [[number(*line[:3]), *line[3:]] for line in working.lines]]

    each = {row: one and pack(one) for row, one in zip(rows, workings, strict=True)}
    return {"shared": list(shared), "rows": each}


def _rows_by_name(main: Table) -> dict[str, int]:
    """Find the row of each name that only one row has."""
    found: dict[str, int] = {}
    for row, name in enumerate(map(as_text, main.columns[0].cells())):
        found[name] = -1 if name in found else row
    return {name: row for name, row in found.items() if row >= 0 and name}


def contents(outcome: Outcome) -> dict[str, Any]:
    """The values for report.html, and for a template that extends it."""
    summary, main = outcome.summary, outcome.tables[0]
    rows, picture = _worked_rows(outcome), None
    if outcome.mine:
        from ventres.reports.drawing.picture import picture_of

        picture = picture_of(outcome.mine)
    tables = [table for table in (*outcome.tables[1:], *outcome.appendices) if len(table)]
    tables = [table for table in tables if table.is_for_reading]
    return {
        "summary": summary,
        "answer": _BEFORE_A_UNIT.sub("\u00a0", summary.answer),
        "status": summary.status(outcome.problems),
        "foremost": list(map(grid_of, summary.foremost)),
        "lead": [grid_of(part) for part in summary.lead if len(part)],
        "parts": [grid_of(part) for part in summary.details if len(part)],
        "problems": outcome.problems,
        "picture": picture,
        "plots": [plot_of(chart) for chart in outcome.charts],
        "grids": [grid_of(table) for table in (main, *tables)],
        "about": [grid_of(part) for part in outcome.about.parts if len(part)],
        "row_of": _rows_by_name(main),
        "working": packed(rows.tolist(), outcome.working(rows)) if outcome.working else None,
        "most": MOST_DRAWN,
    }


def report_of(outcome: Outcome) -> str:
    own = assets()
    policy = own.policy("form-action 'none'")
    return render("reports/web/report.html", assets=own, policy=policy, **contents(outcome))
