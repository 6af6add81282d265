"""The cells of OpenDocument spreadsheets, streamed so that errors and percentages are kept."""

import re
from dataclasses import dataclass, field
from zipfile import ZipFile

from ventres.sheets.cells import (
    LAST_COLUMN,
    STALE,
    Book,
    Broken,
    Cell,
    Merge,
    Percent,
    Sheet,
    check_size,
    check_total,
    count_values,
    text_cell,
)
from ventres.sheets.formats import packed
from ventres.sheets.formats.packed import Attributes

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
# These hold text, or even tables, that are no cell's value: drawings, comments and the like.
_ASIDES = (
    "draw:", "dr3d:", "office:annotation", "office:forms", "text:ruby-text", "table:dde-links",
    "table:tracked-changes",
)  # fmt: skip
_ERROR = re.compile(r"#[^\d\s]\S*[!?]|#N/A|Err:\d{3}")
_ERROR_OVER_ZERO = re.compile(r"#[^\d\s#]|[^\W\d]+ ?: ?5\d\d$")  # In any language.
_BY_HAND = re.compile(rb'name="AutoCalculate"[^>]*>false<')


def _is_error(cell: Attributes, text: str) -> bool:
    """Whether a cell holds an error.

    Some programs mark an error. Others only show it, over a stored text or a zero.
    """
    if cell.get("calcext:value-type") == "error":
        return True
    if "table:formula" not in cell:
        return False
    over_zero = cell.get("office:value") == "0" and _ERROR_OVER_ZERO.match(text)
    return bool(over_zero or _ERROR.fullmatch(text))


def _value(cell: Attributes, text: str) -> Cell:
    kind = cell.get("office:value-type")
    if kind == "error" or _is_error(cell, text):
        return Broken.error(text)
    if kind in ("float", "currency"):
        return float(cell["office:value"])
    if kind == "percentage":
        return Percent(cell["office:value"])
    if kind == "boolean":
        return cell["office:boolean-value"] == "true"
    if kind in ("date", "time"):
        return packed.iso_moment(cell[f"office:{kind}-value"])
    if kind is None and "table:formula" in cell and "has-text" not in cell:
        return Broken.uncalculated()
    return text_cell(cell.get("office:string-value") or text)


@dataclass
class _Table:
    """A sheet as it is stored, with each run of like rows held once until the sheet is wanted."""

    name: str
    is_hidden: bool = False
    is_stale: bool = False
    runs: list[tuple[int, int, list[Cell]]] = field(default_factory=list)  # First, how many, cells.
    merges: list[Merge] = field(default_factory=list)
    rows: int = 0
    cells: int = 0

    def sheet(self) -> Sheet:
        sheet = Sheet(self.name, merges=self.merges, cautions=[STALE] if self.is_stale else [])
        for first, count, cells in self.runs:
            sheet.add(first, cells)
            for number in range(first + 1, first + count):
                sheet.add(number, list(cells))
        return sheet


class _Reader:
    def __init__(self, name: str, *, by_hand: bool) -> None:
        self.name, self.by_hand = name, by_hand
        self.tables: list[_Table] = []
        self.table = _Table("")
        self.hiding: set[str | None] = set()  # The styles that hide a sheet.
        self.style = ""
        self.number = self.column = self.repeats = self.rows = self.cells = self.values = 0
        self.aside = 0  # How deep inside one of the asides.
        self.row: list[Cell] = []
        self.cell: Attributes = {}
        self.pieces: list[str] = []
        self.in_paragraph = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.aside:
            self.aside += 1
        elif tag in _CELLS:
            self.cell, self.pieces = attributes, []
        elif tag == "text:p":
            self.in_paragraph, self.cell["has-text"] = True, ""
            self.pieces.append("\n")
        elif tag == "table:table-row":
            self.row, self.column = [], 0
            self.repeats = max(int(attributes.get("table:number-rows-repeated", 1)), 1)
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 100))
        elif tag.startswith(_ASIDES):
            self.aside = 1
        elif tag == "table:table":
            is_hidden = attributes.get("table:style-name") in self.hiding
            self.table, self.number = _Table(attributes.get("table:name", "Sheet"), is_hidden), 1
            self.tables.append(self.table)
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hiding.add(self.style)

    def text(self, text: str) -> None:
        if self.in_paragraph and not self.aside:
            self.pieces.append(text)

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
        elif tag in _CELLS:
            self._end_cell(covered=tag != _CELLS[0])
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag == "table:table-row":
            if self.row:
                self._keep_row()
            self.number += self.repeats

    def _end_cell(self, *, covered: bool) -> None:
        cell, repeats = self.cell, 1
        if "table:number-columns-repeated" in cell:
            repeats = min(int(cell["table:number-columns-repeated"]), LAST_COLUMN - self.column)
        value = None if covered else _value(cell, "".join(self.pieces).strip())
        if value is not None and self.column < LAST_COLUMN:
            self.row += [None] * (self.column - len(self.row)) + [value] * repeats
        if self.by_hand and "table:formula" in cell:
            self.table.is_stale = True
        if "table:number-rows-spanned" in cell or "table:number-columns-spanned" in cell:
            down = int(cell.get("table:number-rows-spanned", 1)) - 1
            across = int(cell.get("table:number-columns-spanned", 1)) - 1
            if down or across:
                top, left = self.number, self.column
                self.table.merges.append(Merge(top, left, top + down, left + across))
        self.column += repeats

    def _keep_row(self) -> None:
        table, rows, cells = self.table, self.repeats, self.repeats * len(self.row)
        table.runs.append((self.number, rows, self.row))
        table.rows, table.cells = table.rows + rows, table.cells + cells
        self.rows, self.cells = self.rows + rows, self.cells + cells
        check_size(table.name, table.rows, table.cells)
        self.values += rows * count_values(self.row)
        check_total(self.name, self.rows, self.cells, self.values)


def _count_rows(name: str, archive: ZipFile) -> None:
    """Refuse a sheet that is too long, early: counting is quick, where parsing is not."""
    filled, rest = 0, b""
    for chunk in packed.chunks(archive, "content.xml"):
        xml, bracket, rest = (rest + chunk).rpartition(b"<")
        rest = bracket + rest
        for index, table in enumerate(xml.split(b"</table:table>")):
            rows = table.split(b"</table:table-row>")[:-1]
            filled = (0 if index else filled) + sum(b"office:value-type" in row for row in rows)
            check_size(f"A sheet of {name}", filled)


def _calculates_by_hand(archive: ZipFile) -> bool:
    if "settings.xml" not in archive.namelist():
        return False
    settings = b"".join(packed.chunks(archive, "settings.xml", packed.SMALL_PART))
    return _BY_HAND.search(settings) is not None


def open_ods(name: str, archive: ZipFile) -> Book:
    if archive.getinfo("content.xml").file_size > packed.LARGE_PART:
        _count_rows(name, archive)
    reader = _Reader(name, by_hand=_calculates_by_hand(archive))
    packed.parse(packed.chunks(archive, "content.xml"), reader.start, reader.end, reader.text)
    return Book.of(name, [(table.name, table.is_hidden, table.sheet) for table in reader.tables])
