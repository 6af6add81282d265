"""How a run's columns and junctions were read, for the page to show."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ventres.inputs.field import Field
from ventres.mine.graph import Graph
from ventres.mine.openings import one_way
from ventres.page.runs import Result
from ventres.sheets.cells import Sheet, as_text, at, column_letters, holds_a_value
from ventres.sheets.choices import Choices
from ventres.sheets.finder import readable, sheet_named
from ventres.sheets.found import Found
from ventres.sheets.headers import Matcher
from ventres.sheets.input_table import InputTable
from ventres.sheets.specs import Heading, Match, TableSpec
from ventres.text import shortened

_MOST_COLUMNS, _SAMPLES = 120, 3


class ColumnRead(NamedTuple):
    """One of the user's columns. `meaning` and `unit` are our names for it, or are empty."""

    letter: str
    header: str
    samples: list[str]
    words: str
    meaning: str
    unit: str


class TableRead(NamedTuple):
    title: str
    columns: list[ColumnRead]
    fields: list[Field]


def _column(
    sheet: Sheet, rows: Sequence[int], heading: Heading, match: Match, words: str
) -> ColumnRead:
    cells = (at(sheet.rows[position], heading.index) for position in rows[:200])
    samples = [
        shortened(as_text(cell)) for cell in islice((c for c in cells if c is not None), _SAMPLES)
    ]
    meaning, unit = match.field.header if match.field else "", match.unit.name if match.unit else ""
    return ColumnRead(column_letters(heading.index), heading.text, samples, words, meaning, unit)


def _fields(spec: TableSpec) -> list[Field]:
    by_header = {field.header: field for field in spec.fields.values()}
    return sorted(by_header.values(), key=lambda field: field.header.lower())


def _as_found(found: Found, table: InputTable | None) -> Iterator[ColumnRead]:
    """List a table's columns. With no `table`, show how they would have been read."""
    headings = {heading.index: heading for heading in found.layouts[0].headings}
    words = {letter: said for letter, _, said in reversed(table.readings)} if table else {}
    widest = max((len(found.sheet.rows[position]) for position in found.positions[:200]), default=0)
    for index in sorted({*headings, *range(widest)})[:_MOST_COLUMNS]:
        letter = column_letters(index)
        heading = headings.get(index, Heading(index, f"Column {letter}", Match()))
        match = table.matches.get(index, Match()) if table else heading.match
        match = Match() if match.error else match
        column = _column(found.sheet, found.positions, heading, match, words.get(letter, ""))
        if column.samples:
            yield column


def _unfound(result: Result) -> list[TableRead]:
    """List the columns when no table was found, from the row that has most words."""
    run, book = result.run, result.books[-1]
    title = sheet_named(book, run.options.sheet or "") or next(iter(book.readers), "")
    if not title or not (sheet := readable(book, title)) or not sheet.rows:
        return []
    spec = result.job.tables.main
    matcher = Matcher(spec, Choices(run.options.columns))
    wordy = [
        sum(isinstance(c, str) and not holds_a_value(c) for c in row) for row in sheet.rows[:50]
    ]
    top, columns = wordy.index(max(wordy)), []
    for index, cell in enumerate(sheet.rows[top][:_MOST_COLUMNS]):
        if text := " ".join(as_text(cell).split()):
            heading = Heading(index, text, matcher.match(text))
            below = range(top + 1, len(sheet.rows))
            columns.append(_column(sheet, below, heading, heading.match, ""))
    return [TableRead(title, columns, _fields(spec))]


def tables_read(result: Result) -> list[TableRead]:
    tables = []
    for inputs in result.inputs:
        for spec, found in inputs.found:
            table = inputs.tables.get(spec.name)
            book = f"{inputs.book.name}: " if len(result.books) > 1 else ""
            columns = list(_as_found(found, table))
            tables.append(TableRead(book + found.sheet.name, columns, _fields(spec)))
    return [
        table for table in tables or (_unfound(result) if result.books else []) if table.columns
    ]


def junctions(result: Result) -> tuple[list[str], list[str]]:
    """List the likely surface connections (all airways enter, or all leave), then the rest."""
    read = (
        one.tables[one.sought.main.name]
        for one in result.inputs
        if one.tables and one.sought.main.linked
    )
    if (table := next(read, None)) is None:
        return [], []
    rows = table.rows
    linked = rows.tally("start", "end") == 2
    graph = Graph.between(rows.text("start")[linked], rows.text("end")[linked])
    names, likely = np.array(graph.names, dtype=object), one_way(graph)
    return names[likely & ~graph.at_surface].tolist(), names[~likely & ~graph.at_surface].tolist()
