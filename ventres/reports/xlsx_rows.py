"""A table's rows as the XML of a sheet, which is several times as fast as a call for each cell.

XlsxWriter writes the rest of the workbook, through its public methods alone. In place of a table's
rows it is given one blank cell in each style, from which we learn the styles' numbers. The rows are
put in as the file is copied.
"""

import datetime
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.reports.styles import LINE_HEIGHT, is_storable_date, xml_safe
from ventres.reports.tables import Column
from ventres.sheets.cells import Cell, as_text, column_letters

_BATCH = 250  # rows
_COMPRESSION = 3  # Much quicker than the usual 6, for a slightly larger file.
_BYTES_PER_CELL, _LARGEST_PLAIN_ZIP = 100, 2**31
_DAY_ZERO = datetime.datetime(1899, 12, 30)  # For any date after February 1900.
_ESCAPED = re.compile(
    r"_(?=x[0-9A-Fa-f]{4}_)"
)  # A text that Excel would take for a character code.
_SPECIAL = re.compile(r"[&<>\r]|_x|^\s|\s$")
_MARKUP = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "_x000D_"})


@dataclass(frozen=True)
class Body:
    """The rows under a table's header.

    `styles` are XlsxWriter's formats, and `choices` has each column's indices into them. An empty
    cell keeps its style only in a `coloured` row. `lines` is each row's height.
    """

    columns: Sequence[Column]
    styles: Sequence[Any]
    choices: Sequence[Ints]
    coloured: Sequence[int]
    lines: Sequence[int]

    def reserve(self, sheet: Any) -> None:
        """Show XlsxWriter each style, so that it numbers them."""
        for row, style in enumerate(self.styles, 1):
            sheet.write_blank(row, 0, None, style)

    def rows(self, numbers: Sequence[str], advance: Callable[[int], None]) -> Iterator[str]:
        """The XML of each batch of rows. `numbers` are those of the `styles`."""
        starts = np.array([f'<c s="{number}"' for number in numbers], dtype=object)
        for first in range(0, len(self.lines), _BATCH):
            part = slice(first, first + _BATCH)
            coloured = self.coloured[part]
            cells = [
                _cells(column.values[part], starts[choice[part]].tolist(), coloured)
                for column, choice in zip(self.columns, self.choices, strict=True)
            ]
            heads = [_row(*row) for row in enumerate(self.lines[part], first + 2)]
            ends = ["</row>"] * len(heads)
            xml = "".join(map("".join, zip(heads, *cells, ends, strict=True)))
            yield xml.replace(".0</v>", "</v>")  # So that a script reads 5, as from Excel.
            advance(len(heads))


def _row(number: int, lines: int) -> str:
    height = f' ht="{LINE_HEIGHT * lines}" customHeight="1"' if lines > 1 else ""
    return f'<row r="{number}"{height}>'


def _text(text: str) -> str:
    """Text is always text: never a formula, a link or markup."""
    text, space = xml_safe(text), ""
    if _SPECIAL.search(text):
        text, space = _ESCAPED.sub("_x005F_", text).translate(_MARKUP), ' xml:space="preserve"'
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'


def _content(cell: Cell) -> str:
    """The XML of a filled cell, after its style."""
    if isinstance(cell, bool):
        return f' t="b"><v>{cell:d}</v></c>'
    if isinstance(cell, datetime.date) and is_storable_date(cell):
        if not isinstance(cell, datetime.datetime):
            cell = datetime.datetime.combine(cell, datetime.time())
        cell = (cell.replace(tzinfo=None) - _DAY_ZERO) / datetime.timedelta(days=1)
    if isinstance(cell, float) and math.isfinite(cell):
        return f"><v>{float(cell)!r}</v></c>"
    return _text(as_text(cell))


def _cells(
    values: Floats | Sequence[Cell], starts: list[str], coloured: Sequence[int]
) -> list[str]:
    """The XML of a column's cells. Each has its place from its order, so none is left out."""
    if isinstance(values, np.ndarray):
        filled = np.flatnonzero(np.isfinite(values))
        if filled.size == values.size:
            return [f"{s}><v>{v!r}</v></c>" for s, v in zip(starts, values.tolist(), strict=True)]
        cells = _blanks(starts, coloured)
        for row, value in zip(filled.tolist(), values[filled].tolist(), strict=True):
            cells[row] = f"{starts[row]}><v>{value!r}</v></c>"
        return cells
    texts = {cell: _text(cell) for cell in set(values) if type(cell) is str}
    return [
        blank if cell is None else start + (texts[cell] if type(cell) is str else _content(cell))
        for cell, start, blank in zip(values, starts, _blanks(starts, coloured), strict=True)
    ]


def _blanks(starts: list[str], coloured: Sequence[int]) -> list[str]:
    return [s + "/>" if level else "<c/>" for s, level in zip(starts, coloured, strict=True)]


def _filled(xml: str, body: Body, advance: Callable[[int], None]) -> Iterator[str]:
    """A sheet's XML, with its rows in place of the blank cells that stood for them."""
    first, last = xml.index('<row r="2"'), xml.index("</sheetData>")
    corner = f"{column_letters(len(body.columns) - 1)}{len(body.lines) + 1}"
    yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', xml[:first], count=1)
    yield from body.rows(re.findall(r'<c [^>]*\bs="(\d+)"', xml[first:last]), advance)
    yield xml[last:]


def copy_with_rows(
    source: IO[bytes], target: IO[bytes], bodies: Mapping[int, Body], advance: Callable[[int], None]
) -> None:
    """Copy a workbook, and fill in each body. Their keys count the sheets from 1."""
    by_part = {f"xl/worksheets/sheet{number}.xml": body for number, body in bodies.items()}
    with (
        ZipFile(source) as old,
        ZipFile(target, "w", ZIP_DEFLATED, compresslevel=_COMPRESSION) as new,
    ):
        for name in old.namelist():
            body = by_part.get(name)
            size = len(body.lines) * len(body.columns) * _BYTES_PER_CELL if body else 0
            with new.open(name, "w", force_zip64=size > _LARGEST_PLAIN_ZIP) as part:
                if body is None:
                    part.write(old.read(name))
                    continue
                for text in _filled(old.read(name).decode("utf-8"), body, advance):
                    part.write(text.encode("utf-8"))
