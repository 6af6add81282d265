"""A sheet for reading: small tables, one under another."""

from collections.abc import Callable, Sequence
from typing import Any

from ventres.reports.layout import look_of
from ventres.reports.styles import (
    HEADER,
    LINE_HEIGHT,
    RULE,
    TITLE,
    Workbook,
    check_fits,
    heading_lines,
    lines_needed,
)
from ventres.reports.tables import Chart, Page, Table

_WIDEST_UPRIGHT = 115  # characters that stay readable across a portrait page
_SPARE_WIDTH = 14  # of a column to which the page gives none


def write_part(
    book: Workbook, sheet: Any, part: Table, top: int, left: int, widths: Sequence[float]
) -> int:
    """Write a small table with its corner at (top, left), and return the row after it."""
    looks = [look_of(column) for column in part.columns]
    headings = [column.heading(printed=True) for column in part.columns]
    lines = [(headings, True)] if any(headings) else []
    body = [(cells, False) for cells in zip(*(c.cells() for c in part.columns), strict=True)]
    codes = [
        [None] * len(lines) + [look.code(dropped) for dropped in look.dropped(column).tolist()]
        for column, look in zip(part.columns, looks, strict=True)
    ]
    last = len(part.columns) - 1
    check_fits(sheet.name, top + len(lines) + len(body), left + len(part.columns))
    runs_on = not looks[last].is_figures and len(widths) > len(looks)
    spans = [*widths[:last], sum(widths[last:]) if runs_on else widths[last]]
    for row, (cells, is_header) in enumerate([*lines, *body], top):
        lines_of = heading_lines if is_header else lines_needed
        tallest = max(
            lines_of(cell, span - 2) if isinstance(cell, str) else 1
            for cell, span in zip(cells, spans, strict=True)
        )
        sheet.set_row(row, LINE_HEIGHT * min(tallest, 20) + 2)
        for index, (cell, look) in enumerate(zip(cells, looks, strict=True)):
            code = codes[index][row - top]
            style: dict[str, Any] = {"text_wrap": True, "num_format": code, "valign": "top"}
            style |= HEADER if is_header else {"bottom": 1, "bottom_color": RULE}
            style |= {"align": "right" if look.is_figures else "left"}
            style |= {"indent": int(index > 0 and not look.is_figures)}
            if index == last and runs_on:
                right = left + len(widths) - 1
                sheet.merge_range(row, left + last, row, right, "", book.style(**style))
            book.put(sheet, row, left + index, cell, **style)
    return top + len(lines) + len(body)


def write_page(
    book: Workbook, page: Page, draw: Callable[[Chart, Any, int], int] | None = None
) -> Any:
    """`draw` puts a chart on a sheet at a row, and returns the row after it."""
    most = max((len(part.columns) for part in page.parts), default=0)
    widths = [*page.widths, *[_SPARE_WIDTH] * (most - len(page.widths))]
    sheet = book.add_sheet(page.name, landscape=sum(widths) > _WIDEST_UPRIGHT)
    sheet.hide_gridlines(2)
    for index, width in enumerate(widths):
        sheet.set_column(index, index, width)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    book.put(sheet, 0, 0, page.title, **TITLE)
    row = 1
    for part in page.parts:
        if len(part):
            book.put(sheet, row + 1, 0, part.name, **TITLE | {"font_size": 12})
            row = write_part(book, sheet, part, row + 2, 0, widths)
        if page.chart and draw and part is page.parts[0]:
            row = draw(page.chart, sheet, row + 1)
    return sheet
