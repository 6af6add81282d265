"""The cells of OpenDocument spreadsheets, streamed so that errors and percentages are kept."""

import datetime
import re
from functools import partial
from zipfile import ZipFile

from ventres.sheets import packed
from ventres.sheets.cells import (
    LAST_COLUMN,
    Book,
    Broken,
    Cell,
    Merge,
    Percent,
    Sheet,
    check_size,
    text_cell,
)
from ventres.sheets.packed import Attributes

_CELLS = ("table:table-cell", "table:covered-table-cell")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def _value(cell: Attributes, text: str) -> Cell:
    kind, is_formula = cell.get("office:value-type"), "table:formula" in cell
    if cell.get("calcext:value-type") == "error" or (is_formula and text[:1] == "#"):
        return Broken.error(text)
    if kind in ("float", "currency"):
        return float(cell["office:value"])
    if kind == "percentage":
        return Percent(cell["office:value"])
    if kind == "boolean":
        return cell["office:boolean-value"] == "true"
    if kind == "date":
        return datetime.datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
    if kind == "time" and (parts := _DURATION.fullmatch(cell["office:time-value"])):
        hours, minutes, seconds = map(float, parts.groups())
        return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if is_formula and kind is None and "has-text" not in cell:
        return Broken.uncalculated()
    return text_cell(cell.get("office:string-value") or text)


class _Reader:
    def __init__(self) -> None:
        self.sheets: dict[str, Sheet] = {}
        self.sheet = Sheet("")
        self.number = self.column = self.repeats = self.comments = 0
        self.row: list[Cell] = []
        self.cell: Attributes = {}
        self.pieces: list[str] = []
        self.in_paragraph = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self.cell, self.pieces = attributes, []
        elif tag == "office:annotation":
            self.comments += 1
        elif tag == "text:p" and not self.comments:
            self.in_paragraph, self.cell["has-text"] = True, ""
            self.pieces.append("\n")
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "table:table-row":
            self.row, self.column = [], 0
            self.repeats = int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            self.sheet, self.number = Sheet(attributes.get("table:name", "Sheet")), 1
            self.sheets[self.sheet.name] = self.sheet

    def text(self, text: str) -> None:
        if self.in_paragraph:
            self.pieces.append(text)

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            self._end_cell(covered=tag != _CELLS[0])
        elif tag == "office:annotation":
            self.comments -= 1
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag == "table:table-row":
            for offset in range(self.repeats if self.row else 0):
                self.sheet.add(self.number + offset, list(self.row))
            self.number += self.repeats

    def _end_cell(self, *, covered: bool) -> None:
        repeats = min(int(self.cell.get("table:number-columns-repeated", 1)), LAST_COLUMN)
        value = None if covered else _value(self.cell, "".join(self.pieces).strip())
        if value is not None and self.column < LAST_COLUMN:
            self.row += [None] * (self.column - len(self.row)) + [value] * repeats
        down = int(self.cell.get("table:number-rows-spanned", 1)) - 1
        across = int(self.cell.get("table:number-columns-spanned", 1)) - 1
        if down or across:
            top, left = self.number, self.column
            self.sheet.merges.append(Merge(top, left, top + down, left + across))
        self.column += repeats


def open_ods(name: str, archive: ZipFile) -> Book:
    # Counting is quick, where parsing is not. Empty rows are stored once for each run of them.
    parts = packed.chunks(archive, "content.xml")
    check_size(name, sum(chunk.count(b"</table:table-row>") for chunk in parts))
    reader = _Reader()
    packed.parse(packed.chunks(archive, "content.xml"), reader.start, reader.end, reader.text)
    return Book(name, {title: partial(reader.sheets.__getitem__, title) for title in reader.sheets})
