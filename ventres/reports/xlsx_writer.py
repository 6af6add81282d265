"""Tables, pages and charts as a workbook that is fit to be read and printed."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ventres.errors import VentresError
from ventres.reports.styles import (
    FILLS,
    HEADER,
    LINE_HEIGHT,
    NAVY,
    ORANGE,
    RULE,
    SLATE,
    TITLE,
    Workbook,
    lines_needed,
    new_workbook,
    number_format,
    text_width,
    write_text,
    xml_safe,
)
from ventres.reports.tables import Chart, Column, Page, Table
from ventres.sheets.cells import LAST_COLUMN, LAST_ROW, as_text

Progress = Callable[[int, int], None]  # Rows written, of how many.

_BATCH = 2000
_PAGE_WIDTH = 190  # characters that stay readable across a landscape page
_WIDEST = {"Notes": 70, "Message": 110, "Reason": 110, "Legs": 50}
_CHART_ROWS, _CHART_COLUMNS = 25, 11
_LONGEST_LABEL = 255  # characters, in a chart
_GRID = {"visible": True, "line": {"color": RULE}}


def _format_and_width(column: Column) -> tuple[str | None, float]:
    words = column.header.split() + column.heading(printed=True)[len(column.header) :].split()
    header = max(map(text_width, words), default=0) + 1
    if isinstance(column.values, np.ndarray):
        code, width = number_format(column.values, column.digits, column.decimals)
        return code, max(width + 2, header + 2, 10)
    widest = max((text_width(as_text(cell)) for cell in set(column.values)), default=0)
    return None, max(min(widest + 2, _WIDEST.get(column.header, 40)), header + 1, 9)


def _check_fits(name: str, rows: int, columns: int) -> None:
    """XlsxWriter would leave out, without a word, whatever is past Excel's last row or column."""
    if rows > LAST_ROW or columns > LAST_COLUMN:
        raise VentresError(
            f"The {name} sheet needs more than Excel's {LAST_ROW:,} rows or {LAST_COLUMN:,} "
            "columns. Write the results as .csv, or split the input."
        )


def _sheetfuls(table: Table) -> Iterator[Table]:
    """The table; or, if it runs past Excel's last row, a part of it for each sheet."""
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
        )


def _write_table(book: Workbook, table: Table, advance: Callable[[int], None]) -> None:
    _check_fits(table.name, len(table) + 1, len(table.columns))
    codes, widths = zip(*map(_format_and_width, table.columns), strict=True)
    sheet = book.add_sheet(table.name, pages_wide=math.ceil(sum(widths) / _PAGE_WIDTH))
    last = len(table.columns) - 1
    headings = [column.heading(printed=True) for column in table.columns]
    lines = max(lines_needed(h, w - 1) for h, w in zip(headings, widths, strict=True))
    sheet.set_row(0, LINE_HEIGHT * (min(lines, 4) + 1))  # The last line is for the filter buttons.
    for index, column in enumerate(table.columns):
        sheet.set_column(index, index, widths[index])
        look = HEADER | {"align": "right" if codes[index] else "left"}
        look |= {"bg_color": SLATE if column.is_input else NAVY, "indent": int(not codes[index])}
        write_text(sheet, 0, index, headings[index], book.style(**look))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, max(len(table), 1), last)
    sheet.repeat_rows(0)
    if not len(table):
        sheet.insert_textbox(1, 0, "There are none.", {"height": 28, "line": {"none": True}})
    sheet.repeat_columns(0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    wraps = [column.header in _WIDEST for column in table.columns]
    wrapped = [index for index, wrap in enumerate(wraps) if wrap]
    looks = [
        [
            {"num_format": code, "bg_color": FILLS.get(level), "valign": "top"}
            | ({"align": "right"} if code else {"align": "left", "indent": 1, "text_wrap": wrap})
            for code, wrap in zip(codes, wraps, strict=True)
        ]
        for level in range(max(FILLS) + 1)
    ]
    styles = [[book.style(**look) for look in row] for row in looks]
    levels = [0] * len(table) if table.levels is None else table.levels.tolist()
    write_number = sheet.write_number
    for start in range(0, len(table), _BATCH):
        batch = [column.cells(start, start + _BATCH) for column in table.columns]
        for row, cells in enumerate(zip(*batch, strict=True), start + 1):
            level = levels[row - 1]
            style = styles[level]
            needed = [lines_needed(as_text(cells[i]), widths[i]) for i in wrapped if cells[i]]
            if (lines := max(needed, default=1)) > 1:
                sheet.set_row(row, LINE_HEIGHT * min(lines, 12))
            for index, cell in enumerate(cells):
                if cell is None:
                    if level:
                        sheet.write_blank(row, index, None, style[index])
                elif codes[index]:
                    write_number(row, index, cell, style[index])
                elif type(cell) is str:
                    write_text(sheet, row, index, cell, style[index])
                else:
                    book.put(sheet, row, index, cell, **looks[level][index])
        advance(len(batch[0]))


def _write_part(
    book: Workbook, sheet: Any, part: Table, top: int, left: int, widths: Sequence[float]
) -> int:
    """Write a small table with its corner at (top, left), and return the row after it."""
    codes = [_format_and_width(column)[0] for column in part.columns]
    headings = [column.heading(printed=True) for column in part.columns]
    lines = [(headings, True)] if any(headings) else []
    body = [(cells, False) for cells in zip(*(c.cells() for c in part.columns), strict=True)]
    last = len(part.columns) - 1
    _check_fits(sheet.name, top + len(lines) + len(body), left + len(part.columns))
    for row, (cells, is_header) in enumerate([*lines, *body], top):
        spans = [*widths[:last], sum(widths[last:])]
        tallest = max(
            lines_needed(cell, span - 2) if isinstance(cell, str) else 1
            for cell, span in zip(cells, spans, strict=True)
        )
        sheet.set_row(row, LINE_HEIGHT * min(tallest, 20) + 2)
        for index, cell in enumerate(cells):
            look = HEADER if is_header else {"bottom": 1, "bottom_color": RULE, "valign": "top"}
            align: dict[str, Any] = {"align": "right" if codes[index] else "left"}
            align |= {"indent": int(index > 0 and not codes[index])}
            look = look | align | {"text_wrap": True, "num_format": codes[index]}
            if index == last and not codes[index] and len(widths) > len(cells):
                sheet.merge_range(
                    row, left + last, row, left + len(widths) - 1, "", book.style(**look)
                )
            book.put(sheet, row, left + index, cell, **look)
    return top + len(lines) + len(body)


def _write_page(book: Workbook, page: Page) -> None:
    sheet = book.add_sheet(page.name, landscape=False)
    sheet.hide_gridlines(2)
    for index, width in enumerate(page.widths):
        sheet.set_column(index, index, width)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    book.put(sheet, 0, 0, page.title, **TITLE)
    row = 1
    for part in page.parts:
        if len(part):
            book.put(sheet, row + 1, 0, part.name, **TITLE | {"font_size": 12})
            row = _write_part(book, sheet, part, row + 2, 0, page.widths)


def _label(text: str) -> str:
    return xml_safe(text)[:_LONGEST_LABEL]


def _new_chart(book: Workbook, kind: str) -> Any:
    """A chart whose text stays text.

    XlsxWriter has no option for this. It would take the name "Fan!A1" for a reference to a cell,
    and the labels "007" and "NaN" for numbers.
    """
    drawing = book.book.add_chart({"type": kind})
    guess = drawing._get_data_type
    drawing._process_names = lambda name, formula: (name, formula)
    drawing._get_data_type = lambda data: (
        "str" if any(isinstance(item, str) for item in data or ()) else guess(data)
    )
    return drawing


def _draw(book: Workbook, chart: Chart, sheet_name: str, tops: Sequence[int]) -> Any:
    drawing = _new_chart(book, chart.kind)
    for series, top in zip(chart.series, tops, strict=True):
        x, y = (
            [xml_safe(c) if isinstance(c, str) else c for c in k.cells()] for k in series.columns
        )
        look: dict[str, Any] = {"line": {"color": NAVY, "width": 2}, "marker": {"type": "none"}}
        if chart.kind == "bar":
            labels = {"value": True, "num_format": _format_and_width(series.columns[1])[0]}
            look = {"fill": {"color": NAVY}, "gap": 50, "data_labels": labels}
        elif len(series) == 1:
            dot = {
                "type": "circle",
                "size": 10,
                "fill": {"color": ORANGE},
                "border": {"none": True},
            }
            look = {"line": {"none": True}, "marker": dot}
        bottom = top + len(series) - 1
        drawing.add_series(
            look
            | {
                "name": _label(series.name),
                "categories": [sheet_name, top, _CHART_COLUMNS, bottom, _CHART_COLUMNS],
                "values": [sheet_name, top, _CHART_COLUMNS + 1, bottom, _CHART_COLUMNS + 1],
                "categories_data": x,
                "values_data": y,
            }
        )
    along, across = (
        {"name": _label(name), "num_format": "General", "label_position": "low"}
        for name in (column.heading(printed=True) for column in chart.series[0].columns)
    )
    if chart.kind == "bar":
        drawing.set_y_axis({"reverse": True, "label_position": "low"})
        drawing.set_x_axis(across | {"major_gridlines": _GRID, "label_position": "high"})
    else:
        drawing.set_x_axis(along)
        drawing.set_y_axis(across | {"major_gridlines": _GRID})
    drawing.set_title({"name": _label(chart.title), "name_font": {"size": 13, "color": NAVY}})
    drawing.set_legend({"position": "bottom"} if len(chart.series) > 1 else {"none": True})
    drawing.set_size({"width": 64 * _CHART_COLUMNS - 25, "height": 20 * _CHART_ROWS - 20})
    return drawing


def _write_charts(book: Workbook, charts: Sequence[Chart]) -> None:
    """Each chart with its figures beside it, a page each."""
    sheet = book.add_sheet("Charts")
    sheet.hide_gridlines(2)
    sheet.set_column(_CHART_COLUMNS, _CHART_COLUMNS + 1, 26)
    starts, row = [], 0
    for chart in charts:
        starts.append(row)
        tops = []
        for series in chart.series:
            tops.append(row + 1)
            row = _write_part(book, sheet, series, row, _CHART_COLUMNS, (26, 26)) + 1
        drawing = _draw(book, chart, sheet.name, tops)
        sheet.insert_chart(starts[-1], 0, drawing, {"x_offset": 5, "y_offset": 5})
        row = max(row, starts[-1] + _CHART_ROWS)
    sheet.set_h_pagebreaks(starts[1:])


def write_workbook(
    path: Path,
    title: str,
    sheets: Sequence[Table | Page | Sequence[Chart]],
    progress: Progress | None = None,
) -> None:
    total, done = sum(len(sheet) for sheet in sheets if isinstance(sheet, Table)), 0

    def advance(rows: int) -> None:
        nonlocal done
        done += rows
        if progress:
            progress(done, total)

    with new_workbook(path, title, streaming=True) as book:
        for sheet in sheets:
            if isinstance(sheet, Table):
                for part in _sheetfuls(sheet):
                    _write_table(book, part, advance)
            elif isinstance(sheet, Page):
                _write_page(book, sheet)
            elif sheet:
                _write_charts(book, sheet)
