"""What a sheet job produces."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.errors import VentresError
from ventres.fixes import for_a_workbook
from ventres.inputs.field import Field, System
from ventres.inputs.rows import Level
from ventres.inputs.worked import Workings
from ventres.reports.drawing.mine import Mine
from ventres.reports.summary import Summary
from ventres.reports.tables import Chart, Column, Page, Table, text_table
from ventres.reports.visible_columns import description, usually_visible
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem, gravest_first
from ventres.text import listing, quoted, squash

if TYPE_CHECKING:
    from ventres.network.model import Model

# The Problems sheet prints one page wide, with most room for the message.
_PROBLEM_WIDTHS = {
    "Severity": 11, "Sheet": 15, "Cells": 13, "Name": 18, "Message": 60, "Code": 22, "Fix": 36,
}  # fmt: skip


def _fix_text(problem: Problem) -> str:
    return "\n".join(map(for_a_workbook, problem.fixes))


@dataclass(frozen=True)
class Outcome:
    """Everything that a job gives back, ready to be shown or saved.

    `tables` starts with the main one. `headline` and `previews` are for the terminal.
    """

    tables: Sequence[Table]
    found: Sequence[Problem]
    about: Page
    headline: str
    previews: Sequence[Table]
    summary: Summary
    charts: Sequence[Chart] = ()
    appendices: Sequence[Table] = ()  # Tables whose sheets follow the About sheet.
    mine: Mine | None = None  # To be drawn.
    model: "Model | None" = None  # The network that was solved, for what-ifs.
    working: Workings | None = None  # Of the main table's rows. It runs only for a web report.

    @property
    def problems(self) -> list[Problem]:
        return gravest_first(self.found)

    @property
    def complete(self) -> bool:
        return all(problem.level < Level.ERROR for problem in self.found)

    @property
    def problem_table(self) -> Table:
        problems = self.problems
        rows = [
            (p.severity, p.sheet, p.cells, p.name or None, p.message, p.code, _fix_text(p) or None)
            for p in problems
        ]
        columns = text_table("Problems", list(_PROBLEM_WIDTHS), rows).columns
        columns = [replace(column, width=_PROBLEM_WIDTHS[column.header]) for column in columns]
        return Table("Problems", columns, np.array([p.level for p in problems], dtype=int))

    @property
    def every_table(self) -> list[Table]:
        return [*self.tables, self.problem_table, *self.appendices]

    def table(self, name: str | None) -> Table:
        tables = self.every_table
        for table in tables:
            if name is None or squash(name) == squash(table.name):
                return table
        names = listing([table.name for table in tables], "or")
        raise VentresError(f"There is no result table {quoted(name or '')}. Choose {names}.")


def without_general_notes(source: InputTable) -> InputTable:
    """Remove from the Notes column any assumption about most rows. Problems still lists it."""
    rows = source.rows.continued()
    rows.findings = [
        finding
        for finding in rows.findings
        if finding.level > Level.ASSUMPTION
        or finding.places
        or finding.rows.size <= max(rows.count / 2, 2)
    ]
    return replace(source, rows=rows)


def result_table(
    name: str,
    source: InputTable,
    results: Mapping[str, Any],
    shown: Iterable[Field],
    system: System,
    kept: Sequence[str] = (),
    visible: Iterable[Field] | None = None,
    derived: Sequence[Field] = (),
) -> Table:
    """One row for each input row: its name, the user's columns, the inputs, the results, notes.

    An input that is also a result appears once, as the result. A row that failed has blank
    results, but for those in `kept`. `visible` replaces the `usually_visible`, which a workbook
    leaves unfolded. A `derived` input is shown though the sheet has no column for it.
    """
    rows, shown = source.rows, list(shown)
    first, *others = rows.fields.values()
    inputs = [
        Column.of(field, rows.as_given(field.key), system, is_input=True)
        for field in others
        if (field.key in source.homes or (field in derived and rows.has(field.key).any()))
        and not field.audited
        and all(field.header != result.header for result in shown)
    ]

    def result(field: Field) -> Any:
        if field.key in kept or not rows.failed.any():
            return np.broadcast_to(results[field.key], rows.count)
        return np.where(rows.failed, np.nan if field.kind else "", results[field.key])

    outputs = [Column.of(field, result(field), system) for field in shown]
    notes, levels = source.notes()
    ours = [Column(first.header, source.names.tolist()), *inputs, *outputs, Column("Notes", notes)]
    taken = {squash(column.heading()) for column in ours}
    own = [
        Column(
            f"{header} (input)" if squash(header) in taken else header,
            cells,
            is_input=True,
            is_own=True,
        )
        for header, cells in source.own.items()
    ]
    visible_headers = {
        field.header for field in (usually_visible(shown) if visible is None else visible)
    }
    visible_headers |= {column.header for column in description(own)}
    return Table(name, [ours[0], *own, *ours[1:]], levels, visible_headers)


def largest(values: Any, count: int) -> Any:
    """Find the rows with the largest magnitudes, largest first. Blanks are left out."""
    order = np.argsort(-np.abs(values), kind="stable")[:count]
    return order[~np.isnan(values[order])]
