"""Writing tables, pages and charts as a workbook that reads and prints well."""

import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import MethodType
from typing import Any

import numpy as np

from ventres.arrays import Ints
from ventres.reports.folds import say_folded, set_columns
from ventres.reports.layout import Look, figures_in, lay_out, open_width
from ventres.reports.styles import (
    COLUMN_HEADER,
    FILLS,
    LINE_HEIGHT,
    NAVY,
    PAGE_WIDTH,
    RULE,
    SLATE,
    Exact,
    Workbook,
    check_fits,
    heading_lines,
    lines_needed,
    new_workbook,
    scale_if_narrow,
    write_text,
)
from ventres.reports.tables import Chart, Column, Page, Table
from ventres.reports.xlsx_charts import repeat_first, write_charts
from ventres.reports.xlsx_pages import write_page
from ventres.sheets.cells import LAST_ROW, as_text

Progress = Callable[[int, int], None]  # Rows written, of how many.

_BATCH = 2000
_MOST_LINES = 27  # in one row, which is Excel's limit


def _sheetfuls(table: Table) -> Iterator[Table]:
    """Split a table over several sheets, if it runs past Excel's last row."""
    room = LAST_ROW - 1
    if len(table) <= room:
        yield table
        return
    for number, start in enumerate(range(0, len(table), room), 1):
        rows = np.arange(start, min(start + room, len(table)))
        yield Table(
            table.name if number == 1 else f"{table.name} ({number})",
            [column.take(rows) for column in table.columns],
            None if table.levels is None else table.levels[rows],
            table.visible,
        )


def _add_sheet(book: Workbook, table: Table, looks: Sequence[Look]) -> Any:
    """A table's sheet, with its columns and its header."""
    widths, folded = [look.width for look in looks], [look.folded for look in looks]
    sheet = book.add_sheet(table.name)
    if table.visible is None:
        sheet.fit_to_pages(math.ceil(open_width(looks) / PAGE_WIDTH), 0)
        scale_if_narrow(sheet, open_width(looks))
    set_columns(sheet, widths, folded)
    headings = [column.heading(printed=True) for column in table.columns]
    lines = max(
        heading_lines(heading, look.width - 1)
        for heading, look in zip(headings, looks, strict=True)
    )
    sheet.set_row(0, LINE_HEIGHT * (min(lines, 3 if any(folded) else 4) + 1 + any(folded)))
    for index, (column, look) in enumerate(zip(table.columns, looks, strict=True)):
        style = COLUMN_HEADER | {"bg_color": SLATE if column.is_input else NAVY}
        style |= {
            "align": "right" if look.is_figures else "left",
            "indent": int(not look.is_figures),
        }
        style |= {} if any(folded) else {"valign": "top"}
        write_text(sheet, 0, index, headings[index], book.style(**style))
    say_folded(sheet, widths, folded)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, max(len(table), 1), len(looks) - 1)
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if not len(table):
        sheet.insert_textbox(1, 0, "There are none.", {"height": 28, "line": {"none": True}})
    return sheet


def _row_lines(table: Table, looks: Sequence[Look]) -> list[int]:
    """How many lines each row needs for its texts that wrap."""
    lines = np.ones(len(table), dtype=int)
    for column, look in zip(table.columns, looks, strict=True):
        if look.wraps:
            needs = {c: lines_needed(as_text(c), look.width - 2) for c in set(column.values)}
            lines = np.maximum(lines, [needs[cell] for cell in column.values])
    capped: list[int] = np.minimum(lines, _MOST_LINES).tolist()
    return capped


def _as_shown(column: Column) -> Column:
    return replace(column, values=figures_in(column.cells())) if column.is_own else column


def _cell_style(look: Look, level: int, dropped: int) -> dict[str, Any]:
    return (
        {"num_format": look.code(dropped), "bg_color": FILLS.get(level), "valign": "top"}
        | ({"align": "right"} if look.is_figures else {"align": "left", "indent": 1})
        | {"text_wrap": look.wraps}
        | ({"bottom": 1, "bottom_color": RULE} if level else {})
    )


def _styles(book: Workbook, column: Column, look: Look, levels: Ints) -> Any:
    """The style of each cell in a column, by its row's colour and its figure's size."""
    dropped = look.dropped(column)
    choices = np.empty((levels.max(initial=0) + 1, dropped.max(initial=0) + 1), dtype=object)
    for level, fewer in np.ndindex(choices.shape):
        choices[level, fewer] = book.style(**_cell_style(look, level, fewer))
    return choices[levels, dropped]


def _write_table(book: Workbook, table: Table, advance: Callable[[int], None]) -> None:
    check_fits(table.name, len(table) + 1, len(table.columns))
    table = replace(table, columns=[_as_shown(column) for column in table.columns])
    looks = lay_out(table)
    sheet = _add_sheet(book, table, looks)
    colours = np.zeros(len(table), dtype=int) if table.levels is None else table.levels
    styles = [_styles(book, *pair, colours) for pair in zip(table.columns, looks, strict=True)]
    levels = colours.tolist()
    lines = _row_lines(table, looks)
    is_array = [isinstance(column.values, np.ndarray) for column in table.columns]
    # Past the wrapper that looks at each call for a cell's name, such as "A1".
    write_number = MethodType(inspect.unwrap(type(sheet).write_number), sheet)
    for start in range(0, len(table), _BATCH):
        batch = [column.cells(start, start + _BATCH) for column in table.columns]
        by_row = zip(*(each[start : start + _BATCH].tolist() for each in styles), strict=True)
        for row, cells in enumerate(zip(*batch, strict=True), start + 1):
            level, style = levels[row - 1], next(by_row)
            if lines[row - 1] > 1:
                sheet.set_row(row, LINE_HEIGHT * lines[row - 1])
            for index, cell in enumerate(cells):
                if cell is None:
                    if level:
                        sheet.write_blank(row, index, None, style[index])
                elif is_array[index] or (type(cell) is Exact and math.isfinite(cell)):
                    write_number(row, index, cell, style[index])
                elif type(cell) is str:
                    write_text(sheet, row, index, cell, style[index])
                else:
                    book.put(sheet, row, index, cell, **_cell_style(looks[index], level, 0))
        advance(len(batch[0]))


def write_workbook(
    path: Path,
    title: str,
    sheets: Sequence[Table | Page | Sequence[Chart]],
    progress: Progress | None = None,
    opens_at: Page | None = None,
) -> None:
    """Write the sheets in order. The workbook opens at the first, unless `opens_at` is another."""
    total, done = sum(len(sheet) for sheet in sheets if isinstance(sheet, Table)), 0

    def advance(rows: int) -> None:
        nonlocal done
        done += rows
        if progress:
            progress(done, total)

    with new_workbook(path, title, streaming=True) as book:
        book.footer = title
        for sheet in sheets:
            if isinstance(sheet, Table):
                for part in _sheetfuls(sheet):
                    _write_table(book, part, advance)
            elif isinstance(sheet, Page):
                written = write_page(book, sheet, partial(repeat_first, book))
                if sheet is opens_at:
                    written.activate()
            elif sheet:
                write_charts(book, sheet)
