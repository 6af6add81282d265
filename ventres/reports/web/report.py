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
from ventres.reports.tables import WHAT_CHANGED, WHAT_TO_CHECK, Table
from ventres.reports.web.assets import assets
from ventres.reports.web.grids import grid_of
from ventres.reports.web.plots import plot_of
from ventres.sheets.cells import as_text

_UNIT = r"%|in\. w\.g\.|hp|k?cfm|[^\s,;]*[^\s,;a-z][^\s,;]*"
_FIGURE_FIRST = re.compile(rf"(± )?-?\d[\d,.]*(e[-+]\d+)?( of [\d,]+| ({_UNIT}))?")


def _tiles(part: Table) -> list[tuple[str, str, str]]:
    """Each line of totals as its name, its figure, and the words that follow that."""
    tiles = []
    for name, cell in zip(*(column.cells() for column in part.columns), strict=True):
        text = as_text(cell)
        found = _FIGURE_FIRST.match(text) if "pening" not in as_text(name) else None
        end = len(found[0].rstrip(",")) if found else 0
        tiles.append((as_text(name), text[:end], text[end:]))
    return tiles


def _worked_rows(outcome: Outcome) -> Ints:
    """All of them; or, of a great many, those that are drawn, or else those with a problem."""
    main = outcome.tables[0]
    if len(main) <= MOST_DRAWN:
        return np.arange(len(main))
    if outcome.mine:
        return outcome.mine.main_airways().rows
    levels = np.zeros(len(main)) if main.levels is None else main.levels
    return np.argsort(-levels, kind="stable")[:MOST_DRAWN]


def packed(rows: Iterable[int], workings: Iterable[Working | None]) -> dict[str, Any]:
    """For the page's script, with the words that many rows share kept once."""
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
    """Of the names that only one row has."""
    found: dict[str, int] = {}
    for row, name in enumerate(map(as_text, main.columns[0].cells())):
        found[name] = -1 if name in found else row
    return {name: row for name, row in found.items() if row >= 0 and name}


def contents(outcome: Outcome) -> dict[str, Any]:
    """The values for report.html, and for a template that extends it."""
    page, main = outcome.summary or outcome.overview, outcome.tables[0]
    parts = [p for p in (page.parts if page else ()) if len(p) and p.name != WHAT_TO_CHECK]
    totals = [part for part in parts if [column.header for column in part.columns] == ["", ""]]
    changes = [part for part in parts if part.name == WHAT_CHANGED]
    parts = [part for part in parts if part.name != WHAT_CHANGED]
    lead = [] if totals else parts[:1]
    rows, picture = _worked_rows(outcome), None
    if outcome.mine:
        from ventres.reports.drawing.picture import picture_of

        picture = picture_of(outcome.mine)
    source = dict(zip(*(c.cells() for c in outcome.about.parts[0].columns), strict=True))["Input"]
    tables = [table for table in (*outcome.tables[1:], *outcome.appendices) if len(table)]
    return {
        "title": page.title if page else main.name,
        "source": "" if page and as_text(source) in page.title else source,
        "headline": outcome.headline,
        "changes": [cell for part in changes for cell in part.columns[0].cells()],
        "tiles": [tile for part in totals for tile in _tiles(part)],
        "lead": [grid_of(part) for part in lead],
        "parts": [grid_of(p) for p in parts if not any(p is other for other in (*totals, *lead))],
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
