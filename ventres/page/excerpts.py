"""The few cells of a sheet that the page shows beside a problem."""

import re
from typing import NamedTuple

from ventres.fixes import IgnoreColumns, ReadColumn
from ventres.page.runs import Result
from ventres.sheets.cells import Sheet, as_text, at, column_letters
from ventres.sheets.finder import readable
from ventres.sheets.layout import HeaderRows
from ventres.sheets.problems import Problem
from ventres.text import shortened

_MOST_SHOWN = 12  # columns
_CELL = re.compile(r"\b([A-Z]{1,3})(\d+)\b")
_ROW = re.compile(r"^rows? (\d+)")


class Excerpt(NamedTuple):
    """Part of a sheet: each row's number and texts, and whether the problem is about each text."""

    letters: list[str]
    rows: list[tuple[int, list[tuple[str, bool]]]]


def _sheet_of(result: Result, problem: Problem) -> Sheet | None:
    for book in result.books:
        title = problem.sheet.removeprefix(f"[{book.name}]")
        if title in book.readers:
            return readable(book, title)
    return None


def _columns_in_fixes(problem: Problem, layout: HeaderRows) -> list[int]:
    """The columns whose headers the problem's fixes name."""
    headers = {fix.header for fix in problem.fixes if isinstance(fix, ReadColumn)}
    headers |= {h for fix in problem.fixes if isinstance(fix, IgnoreColumns) for h in fix.headers}
    return [heading.index for heading in layout.headings if heading.text in headers]


def _columns_shown(meant: list[int], used: list[int]) -> list[int]:
    """Choose the first column, the problem's own columns, and as many neighbours as fit."""
    reach = 2 if len(meant) == 1 else 1
    beside = [i for i in used if any(abs(i - index) <= reach for index in meant)] or used[:8]
    return sorted(list(dict.fromkeys([*used[:1], *meant, *beside]))[:_MOST_SHOWN])


def excerpt(result: Result, problem: Problem) -> Excerpt | None:
    """Show a problem's cells, or its first row, among their neighbours and under their headers."""
    if not (sheet := _sheet_of(result, problem)):
        return None
    layouts = [
        layout
        for inputs in result.inputs
        for _, found in inputs.found
        for layout in found.layouts
        if found.sheet is sheet
    ]
    cells, first = _CELL.findall(problem.example or problem.cells), _ROW.match(problem.cells)
    number = int(cells[0][1]) if cells else int(first[1]) if first else 0
    if not number and layouts and _columns_in_fixes(problem, layouts[0]):
        number = sheet.numbers[layouts[0].names]
    if number not in sheet.numbers:
        return None
    position = sheet.numbers.index(number)
    above = [layout for layout in layouts if layout.names <= position][-1:]
    near = {*range(max(position - 1, 0), min(position + 2, len(sheet.rows)))}
    near |= {layout.names for layout in above}
    every = range(max(len(sheet.rows[place]) for place in near))
    letters = {letter for letter, row in cells if int(row) == number}
    meant = [index for index in every if column_letters(index) in letters]
    meant += [i for layout in above for i in _columns_in_fixes(problem, layout) if i not in meant]
    used = [i for i in every if any(at(sheet.rows[place], i) is not None for place in near)]
    shown = _columns_shown(meant, used)

    def texts(place: int) -> list[tuple[str, bool]]:
        marked = (meant or shown) if place == position else ()
        return [(shortened(as_text(at(sheet.rows[place], i))), i in marked) for i in shown]

    rows = [(sheet.numbers[place], texts(place)) for place in sorted(near)]
    return Excerpt([column_letters(index) for index in shown], rows)
