"""Native charts, each with its figures beside it."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np

from ventres.reports.layout import look_of
from ventres.reports.styles import LINES, MARKERS, NAVY, RULE, Workbook, xml_safe
from ventres.reports.tables import Chart, Column, Table
from ventres.reports.xlsx_pages import write_part
from ventres.sheets.cells import Cell
from ventres.sheets.dates import EXCEL_EPOCH

_ROWS, _COLUMNS = 25, 11  # that a chart covers
_SHEET = "Charts"
_FIGURES_WIDTH = 22
_LONGEST_LABEL = 255  # characters
_GRID = {"visible": True, "line": {"color": RULE}}
# Series differ in dash or shape as well as in colour, so no reader or printer needs the colour.


def _label(text: str) -> str:
    return xml_safe(text)[:_LONGEST_LABEL]


def _plotted(cell: Cell) -> Cell:
    if isinstance(cell, datetime.date):
        return float(cell.toordinal() - EXCEL_EPOCH)
    return xml_safe(cell) if isinstance(cell, str) else cell


def _date_axis(chart: Chart) -> dict[str, Any]:
    """The range and the format of an axis of dates, or nothing for another axis."""
    cells = (cell for series in chart.series for cell in series.columns[0].cells())
    days = [cell.toordinal() - EXCEL_EPOCH for cell in cells if isinstance(cell, datetime.date)]
    if not days:
        return {}
    unit = (max(days) - min(days)) // 5 + 1
    ends = {"min": min(days), "max": min(days) + 5 * unit}
    return ends | {"major_unit": unit, "num_format": "d mmm yyyy"}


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


def _looks(chart: Chart) -> Iterator[dict[str, Any]]:
    lines, markers = cycle(LINES), cycle(MARKERS)
    for number, series in enumerate(chart.series):
        if chart.kind == "bar":
            code = look_of(replace(series.columns[1], digits=3)).code()
            labels = {"value": True, "num_format": code}
            yield {"fill": {"color": NAVY}, "gap": 50, "data_labels": labels}
        elif len(series) == 1 or number < chart.dotted:
            colour, shape = next(markers)
            size = 10 if len(series) == 1 else 6
            dot = {"type": shape, "size": size, "fill": {"color": colour}, "border": {"none": True}}
            yield {"line": {"none": True}, "marker": dot}
        else:
            colour, dash = next(lines)
            line = {"color": colour, "width": 2, "dash_type": dash}
            yield {"line": line, "marker": {"type": "none"}}


def _draw(book: Workbook, chart: Chart, sheet_name: str, top: int) -> Any:
    """A chart of the figures that start in the row `top`."""
    drawing = _new_chart(book, chart.kind)
    for number, (series, look) in enumerate(zip(chart.series, _looks(chart), strict=True)):
        x, y = ([_plotted(cell) for cell in column.cells()] for column in series.columns)
        bottom, left = top + len(series) - 1, _COLUMNS + 2 * number
        drawing.add_series(
            look
            | {
                "name": _label(series.name),
                "categories": [sheet_name, top, left, bottom, left],
                "values": [sheet_name, top, left + 1, bottom, left + 1],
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
        drawing.set_x_axis(along | _date_axis(chart))
        drawing.set_y_axis(across | {"major_gridlines": _GRID})
    drawing.set_title({"name": _label(chart.title), "name_font": {"size": 13, "color": NAVY}})
    drawing.set_legend({"position": "bottom"} if len(chart.series) > 1 else {"none": True})
    drawing.set_size({"width": 64 * _COLUMNS - 25, "height": 20 * _ROWS - 20})
    return drawing


def repeat_first(book: Workbook, chart: Chart, sheet: Any, row: int) -> None:
    """Show on another sheet the chart that comes first on the sheet of charts."""
    sheet.insert_chart(row, 0, _draw(book, chart, _SHEET, 2), {"object_position": 2})


def _side_by_side(series: Sequence[Table]) -> Table:
    length = max(map(len, series))

    def padded(column: Column) -> Column:
        values, short = column.values, length - len(column.values)
        if isinstance(values, np.ndarray):
            return replace(column, values=np.append(values, np.full(short, np.nan)))
        return replace(column, values=[*values, *[None] * short])

    return Table("", [padded(column) for one in series for column in one.columns])


def write_charts(book: Workbook, charts: Sequence[Chart]) -> None:
    """Write the Charts sheet, a page to a chart. Only its first series' figures are printed."""
    sheet = book.add_sheet(_SHEET)
    sheet.hide_gridlines(2)
    widths = [_FIGURES_WIDTH] * 2 * max(len(chart.series) for chart in charts)
    sheet.set_column(_COLUMNS, _COLUMNS + len(widths) - 1, _FIGURES_WIDTH)
    starts, row = [], 0
    for chart in charts:
        starts.append(row)
        for number, series in enumerate(chart.series if len(chart.series) > 1 else ()):
            book.put(sheet, row, _COLUMNS + 2 * number, series.name, bold=True, font_color=NAVY)
        drawing = _draw(book, chart, sheet.name, row + 2)
        sheet.insert_chart(row, 0, drawing, {"x_offset": 5, "y_offset": 5, "object_position": 2})
        figures = _side_by_side(chart.series)
        end = write_part(book, sheet, figures, row + 1, _COLUMNS, widths[: len(figures.columns)])
        row = max(end + 1, row + _ROWS)
    sheet.set_h_pagebreaks(starts[1:])
    sheet.print_area(0, 0, row - 1, _COLUMNS + 1)
