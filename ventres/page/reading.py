"""How a run's sheets were read, as the page shows it: columns, junctions, and problems' cells."""

import re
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
from ventres.sheets.problems import Problem
from ventres.sheets.specs import Heading, Match, TableSpec
from ventres.text import shortened

_MOST_COLUMNS, _SAMPLES = 120, 3
_CELL = re.compile(r"\b([A-Z]{1,3})(\d+)\b")
_ROW = re.compile(r"^rows? (\d+)")


class ColumnRead(NamedTuple):
    """`meaning` and `unit` are the names of ours; each is empty where there is none."""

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


class Excerpt(NamedTuple):
    """A corner of a sheet: each row's number and texts, and whether each text is meant."""

    letters: list[str]
    rows: list[tuple[int, list[tuple[str, bool]]]]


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
    """With no `table`, a header stopped the reading, and the others are as they would be read."""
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
    """Where no table was found, the first row of most words is likely its header."""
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
    """The likely openings, whose airways all enter or all leave; and the rest."""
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


def _sheet_of(result: Result, problem: Problem) -> Sheet | None:
    for book in result.books:
        title = problem.sheet.removeprefix(f"[{book.name}]")
        if title in book.readers:
            return readable(book, title)
    return None


def excerpt(result: Result, problem: Problem) -> Excerpt | None:
    """A problem's cells, or its first row, among their neighbours and under their headers."""
    cells = _CELL.findall(problem.example or problem.cells)
    first = _ROW.match(problem.cells)
    number = int(first[1]) if first else int(cells[0][1]) if cells else 0
    if not (sheet := _sheet_of(result, problem)) or number not in sheet.numbers:
        return None
    position = sheet.numbers.index(number)
    tops = [
        layout.names
        for inputs in result.inputs
        for _, found in inputs.found
        for layout in found.layouts
        if found.sheet is sheet and layout.names <= position
    ]
    near = {*tops[-1:], *range(max(position - 1, 0), min(position + 2, len(sheet.rows)))}
    every = range(max(len(sheet.rows[place]) for place in near))
    letters = {letter for letter, row in cells if int(row) == number}
    meant = [index for index in every if column_letters(index) in letters]
    used = [i for i in every if any(at(sheet.rows[place], i) is not None for place in near)]
    reach = 2 if len(meant) == 1 else 1
    shown = [i for i in used[1:] if any(abs(i - index) <= reach for index in meant)] or used[1:8]
    shown = sorted({*used[:1], *shown, *meant})[:12]
    rows = [
        (
            sheet.numbers[place],
            [
                (
                    shortened(as_text(at(sheet.rows[place], i))),
                    place == position and i in (meant or shown),
                )
                for i in shown
            ],
        )
        for place in sorted(near)
    ]
    return Excerpt([column_letters(index) for index in shown], rows)
