"""A sheet for reading: small tables, one under another."""

from collections.abc import Callable, Sequence
from typing import Any

from ventres.inputs.rows import Level
from ventres.reports.layout import look_of
from ventres.reports.styles import (
    FILLS,
    HEADER,
    LINE_HEIGHT,
    RULE,
    SLATE,
    TITLE,
    Workbook,
    check_fits,
    heading_lines,
    lines_needed,
)
from ventres.reports.tables import Chart, Page, Paragraph, Table

_WIDEST_UPRIGHT = 115  # characters that stay readable across a portrait page
_FONT_SIZE = 11
_BOLD = 1.05  # How much wider bold type is.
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
        [look.code(dropped) for dropped in [0] * len(lines) + look.dropped(column).tolist()]
        for column, look in zip(part.columns, looks, strict=True)
    ]
    unmet = [False] * len(lines) + ([False] * len(part) if part.unmet is None else [*part.unmet])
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
            style |= {"bg_color": FILLS[Level.DOUBT]} if unmet[row - top] else {}
            style |= {"align": "right" if look.is_figures else "left"}
            style |= {"indent": int(index > 0 and not look.is_figures)}
            if index == last and runs_on:
                right = left + len(widths) - 1
                sheet.merge_range(row, left + last, row, right, "", book.style(**style))
            book.put(sheet, row, left + index, cell, **style)
    return top + len(lines) + len(body)


def _write_across(
    book: Workbook, sheet: Any, row: int, text: str, widths: Sequence[float], **look: Any
) -> None:
    """Write a paragraph across all of the page's columns."""
    look |= {"text_wrap": True, "valign": "vcenter"}
    scale = look.get("font_size", _FONT_SIZE) / _FONT_SIZE
    room = (sum(widths) - 2) / scale / (_BOLD if look.get("bold") else 1)
    sheet.set_row(row, LINE_HEIGHT * scale * min(heading_lines(text, room), 15) + 6)
    if len(widths) > 1:
        sheet.merge_range(row, 0, row, len(widths) - 1, "", book.style(**look))
    book.put(sheet, row, 0, text, **look)


def _look_of(line: Paragraph) -> dict[str, Any]:
    if line.is_large:
        return {"font_size": 13, "bold": True}
    return {"bg_color": FILLS[line.level]} if line.level else {"font_color": SLATE}


def write_page(
    book: Workbook, page: Page, draw: Callable[[Chart, Any, int], None] | None = None
) -> Any:
    """Write a page as a sheet. `draw` puts a chart at a row."""
    most = max((len(part.columns) for part in page.parts), default=0)
    widths = [*page.widths, *[_SPARE_WIDTH] * (most - len(page.widths))]
    sheet = book.add_sheet(page.name, landscape=sum(widths) > _WIDEST_UPRIGHT)
    sheet.hide_gridlines(2)
    for index, width in enumerate(widths):
        sheet.set_column(index, index, width)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    _write_across(book, sheet, 0, page.title, widths, **TITLE)
    for row, line in enumerate(page.opening, 1):
        _write_across(book, sheet, row, line.text, widths, **_look_of(line))
    row = 1 + len(page.opening)
    for part in page.parts:
        if len(part):
            book.put(sheet, row + 1, 0, part.name, **TITLE | {"font_size": 12})
            row = write_part(book, sheet, part, row + 2, 0, widths)
    if page.chart and draw:
        sheet.set_h_pagebreaks([row + 1])  # So that no page ends inside the chart.
        draw(page.chart, sheet, row + 1)
    return sheet
