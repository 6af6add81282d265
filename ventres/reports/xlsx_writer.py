"""Writing tables, pages and charts as a workbook that reads and prints well."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ventres.arrays import Ints
from ventres.reports.files import replacing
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
    Workbook,
    check_fits,
    heading_lines,
    lines_needed,
    own_format,
    scale_if_narrow,
    workbook_in,
    write_text,
)
from ventres.reports.tables import Chart, Column, Page, Table
from ventres.reports.xlsx_charts import repeat_first, write_charts
from ventres.reports.xlsx_pages import write_page
from ventres.reports.xlsx_rows import Body, copy_with_rows
from ventres.sheets.cells import LAST_ROW, as_text

Progress = Callable[[int, int], None]  # Rows written, of how many.

_PLAIN = {str, float, type(None)}  # Cells with no format of their own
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


def _choices(book: Workbook, column: Column, look: Look, levels: Ints, styles: list[Any]) -> Ints:
    """Each cell's index in `styles`, by its row's colour and its figure's size or own format."""
    dropped, codes = look.dropped(column), dict[str | None, int]({None: 0})
    own = np.zeros(levels.size, dtype=int)
    if not isinstance(column.values, np.ndarray) and set(map(type, column.values)) - _PLAIN:
        own = np.array([codes.setdefault(own_format(c), len(codes)) for c in column.values])
    shape = (levels.max() + 1, dropped.max() + 1, len(codes))
    kinds, choice = np.unique(
        np.ravel_multi_index((levels, dropped, own), shape), return_inverse=True
    )
    first = len(styles)
    for level, fewer, code in np.transpose(np.unravel_index(kinds, shape)).tolist():
        special = {"num_format": list(codes)[code]} if code else {}
        styles.append(book.style(**_cell_style(look, level, fewer) | special))
    return (first + choice).astype(np.min_scalar_type(len(styles)))


def _add_table(book: Workbook, table: Table) -> Body | None:
    """Add a table's sheet, and return the rows that are still to be put in it."""
    check_fits(table.name, len(table) + 1, len(table.columns))
    table = replace(table, columns=[_as_shown(column) for column in table.columns])
    looks, styles = lay_out(table), list[Any]()
    sheet = _add_sheet(book, table, looks)
    if not len(table):
        return None
    levels = np.zeros(len(table), dtype=int) if table.levels is None else table.levels
    pairs = zip(table.columns, looks, strict=True)
    choices = [_choices(book, column, look, levels, styles) for column, look in pairs]
    body = Body(table.columns, styles, choices, levels.tolist(), _row_lines(table, looks))
    body.reserve(sheet)
    return body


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

    frame, bodies = io.BytesIO(), {}
    with workbook_in(frame, title) as book:
        book.footer = title
        for sheet in sheets:
            if isinstance(sheet, Table):
                for part in _sheetfuls(sheet):
                    if body := _add_table(book, part):
                        bodies[len(book.book.worksheets())] = body
            elif isinstance(sheet, Page):
                written = write_page(book, sheet, partial(repeat_first, book))
                if sheet is opens_at:
                    written.activate()
            elif sheet:
                write_charts(book, sheet)
    with replacing(path) as temporary, temporary.open("wb") as stream:
        copy_with_rows(frame, stream, bodies, advance)
