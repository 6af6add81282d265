"""A sheet as every file format is read: sparse rows of plain cells."""

import datetime
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

from ventres.errors import VentresError, refusal

MOST_ROWS = 500_000  # that hold anything, on one sheet
MOST_CELLS = 30_000_000  # on one sheet, counting each row up to its last value
MOST_ROWS_IN_ALL, MOST_CELLS_IN_ALL = 2_000_000, 60_000_000  # on all the sheets that are read
# An empty cell takes 8 bytes and a filled one up to 70, so these keep the reading within 2 GB.
MOST_VALUES, MOST_VALUES_IN_ALL = 10_000_000, 12_000_000
MOST_BYTES = 1_000_000_000  # of a file, unpacked
LONGEST_CELL = 32_767  # characters, as in Excel
LAST_ROW, LAST_COLUMN = 1_048_576, 16_384  # Excel's

STALE = (
    "this file was saved without recalculating, so its formulas may hold old values. Open it, set "
    "calculation to automatic, press F9 and save it."
)


@dataclass(frozen=True)
class Broken:
    """A cell that holds something, but no value: an error, or a formula never calculated."""

    text: str
    reason: str

    @classmethod
    def error(cls, text: str) -> "Broken":
        return cls(text, f"holds the error {text}. Correct the formula")

    @classmethod
    def uncalculated(cls) -> "Broken":
        return cls(
            "(formula)", "holds a formula with no stored value. Open the file in Excel and save it"
        )


class Percent(float):
    """A number shown as a percentage. Its value is the fraction."""


Moment: TypeAlias = datetime.datetime | datetime.date | datetime.time | datetime.timedelta
Cell: TypeAlias = float | str | bool | Moment | Broken | None


class Merge(NamedTuple):
    """A merged range: row numbers from 1, column indexes from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    """One worksheet: the rows that hold anything, with their row numbers."""

    name: str
    numbers: list[int] = field(default_factory=list)
    rows: list[list[Cell]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    field_counts: dict[int, int] = field(default_factory=dict)  # Of comma-separated lines.
    delimiter: str = ""
    cautions: list[str] = field(default_factory=list)
    is_ours: bool = False  # Whether ventres wrote it, as results or a model.
    is_seen: bool = True  # See `Book`.
    _cells: int = 0
    _values: int = 0

    def add(self, number: int, cells: list[Cell]) -> None:
        """Keep a row, unless it is empty."""
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            self.numbers.append(number)
            self.rows.append(cells)
            self._cells += len(cells)
            self._values += count_values(cells)
            check_size(self.name, len(self.rows), self._cells, self._values)


class Drawing(NamedTuple):
    """A file of lines, which has no sheets. It is kept as bytes for the job that reads it."""

    kind: Literal["dxf", "strings"]
    data: bytes


@dataclass
class Book:
    """A file's sheets by name, visible ones first. Each is read when it is first wanted."""

    name: str
    readers: dict[str, Callable[[], Sheet]]
    remarks: list[str] = field(default_factory=list)  # What the user should know of the reading.
    hidden: set[str] = field(default_factory=set)  # The names of the hidden sheets.
    faults: dict[str, VentresError] = field(default_factory=dict)  # Why a sheet cannot be read.
    written_by: str = ""  # The job of ventres that wrote it, if one did. See `origin`.
    is_seen: bool = True  # False if the user has no such file, and so cannot look up a cell.
    drawing: Drawing | None = None
    _read: dict[str, Sheet] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, sheets: Iterable[tuple[str, bool, Callable[[], Sheet]]]) -> "Book":
        """Make a book from each sheet's (name, is hidden, reader)."""
        ordered = sorted(sheets, key=lambda sheet: sheet[1])
        hidden = {title for title, is_hidden, _ in ordered if is_hidden}
        return cls(name, {title: reader for title, _, reader in ordered}, hidden=hidden)

    def forget(self) -> None:
        """Free the cells that were read. A sheet is read again if it is wanted."""
        self._read.clear()

    def head(self, rows: int) -> "Book":
        """The same book, with only the first rows of each sheet."""

        def shortened(name: str) -> Sheet:
            return replace(
                sheet := self[name], numbers=sheet.numbers[:rows], rows=sheet.rows[:rows]
            )

        readers = {name: partial(shortened, name) for name in self.readers}
        return replace(self, readers=dict(readers), faults={}, _read={})

    def __getitem__(self, name: str) -> Sheet:
        if name not in self._read and name not in self.faults:
            try:
                self._check_total()
                self._read[name] = self.readers[name]()
                self._read[name].is_ours = bool(self.written_by)
                self._read[name].is_seen = self.is_seen
                self._check_total()
            except VentresError as error:
                self.faults[name] = error
        if name in self.faults:
            raise self.faults[name]
        return self._read[name]

    def _check_total(self) -> None:
        sheets = self._read.values()
        rows, cells = sum(len(s.rows) for s in sheets), sum(s._cells for s in sheets)
        check_total(self.name, rows, cells, sum(s._values for s in sheets))


def count_values(cells: list[Cell]) -> int:
    return len(cells) - cells.count(None)


def check_size(name: str, rows: int, cells: int = 0, values: int = 0) -> None:
    """Refuse a sheet before it fills the memory."""
    if values > MOST_VALUES:
        message = f"{name} has more than {MOST_VALUES:,} filled cells. Split it into smaller files."
        raise refusal("file-too-large", message)
    if rows > MOST_ROWS + 100:  # Room for titles and headers.
        raise refusal(
            "file-too-large",
            f"{name} has more than {MOST_ROWS:,} rows. Split it into smaller files.",
        )
    if cells > MOST_CELLS:
        raise refusal(
            "file-too-large",
            f"{name} spans more than {MOST_CELLS:,} cells. Copy the table alone to a new file.",
        )


def check_total(name: str, rows: int, cells: int, values: int) -> None:
    """Refuse a file whose sheets would fill the memory together, though each is within limits."""
    if rows > MOST_ROWS_IN_ALL or cells > MOST_CELLS_IN_ALL or values > MOST_VALUES_IN_ALL:
        raise refusal(
            "file-too-large",
            f"The sheets of {name} hold more than {MOST_ROWS_IN_ALL:,} rows or "
            f"{MOST_CELLS_IN_ALL:,} cells in all, or {MOST_VALUES_IN_ALL:,} filled cells. Copy the "
            f"table alone to a new file.",
        )


def text_cell(text: str) -> Cell:
    """Text without its padding; None if nothing is left."""
    if len(text) > LONGEST_CELL:
        return Broken(text[:40] + "...", f"holds more than {LONGEST_CELL:,} characters. Shorten it")
    return text.strip() or None


def as_text(cell: Cell) -> str:
    """A cell as a name or a header. The numbers 7 and 7.0 and the text "7" all give "7"."""
    if isinstance(cell, str):
        return cell
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Percent):
        return f"{cell * 100:.15g}%"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, Broken):
        return cell.text
    return str(cell).removesuffix(" 00:00:00")


_STARTS_A_NUMBER = re.compile(r"[-+−–]?\s*[.,]?\d")


def holds_a_value(cell: Cell) -> bool:
    """Whether a cell is a number, a broken formula or text that starts like a number."""
    if isinstance(cell, str):
        return _STARTS_A_NUMBER.match(cell) is not None
    return isinstance(cell, float | Broken)


def at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else None


def column_letters(index: int) -> str:
    """Give a column's letters: A for 0, AA for 26."""
    head = column_letters(index // 26 - 1) if index >= 26 else ""
    return head + chr(ord("A") + index % 26)
