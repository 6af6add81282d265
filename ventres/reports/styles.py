"""The look of every workbook that is written, and the safe way to put a cell in one."""

import datetime
import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ventres.errors import VentresError
from ventres.inputs.rows import Level
from ventres.reports.files import replacing
from ventres.sheets.cells import LAST_COLUMN, LAST_ROW, LONGEST_CELL, Cell, Percent, as_text
from ventres.text import shortened

NAVY, SLATE, ORANGE, RULE, PALE = "#1F3A5F", "#56718F", "#D9730D", "#D0D7DE", "#EEF3F8"
FILLS: dict[int, str] = {Level.ERROR: "#FBD9D7", Level.DOUBT: "#FFF1C2", Level.ASSUMPTION: PALE}
# The looks of a chart's lines and of its markers, which its series take in turn.
LINES = (
    (NAVY, "solid"), ("#009E73", "dash"), ("#CC79A7", "dash_dot"), ("#56B4E9", "square_dot"),
    ("#000000", "long_dash"),
)  # fmt: skip
MARKERS = ((ORANGE, "circle"), ("#000000", "diamond"), ("#0072B2", "triangle"))
HEADER = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "top"}
TITLE = {"bold": True, "font_size": 15, "font_color": NAVY}
# In a table's header, with a line above it for small print and one below for the filter buttons.
COLUMN_HEADER = HEADER | {"valign": "vcenter", "left": 1, "left_color": PALE}
LINE_HEIGHT = 15
PAGE_WIDTH = 175  # characters that fit a laptop's screen, and stay readable across a landscape page
_NARROW, _NARROW_SCALE = 120, 85  # A sheet of up to this width prints at this per cent.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_safe(text: str, longest: int | None = LONGEST_CELL) -> str:
    """Make text safe to store: a character that XML forbids becomes the replacement character."""
    return _NOT_XML.sub("\ufffd", text)[:longest]


class Exact(float):
    """A number that is stored with all of its 17 digits, where XlsxWriter would keep 16."""

    def __format__(self, spec: str) -> str:
        return repr(self) if spec == ".16G" else super().__format__(spec)


def is_storable_date(cell: Cell) -> bool:
    return isinstance(cell, datetime.date) and cell.year > 1900


def own_format(cell: Cell) -> str | None:
    """The number format of a percentage or a date, whatever its column's is."""
    if isinstance(cell, Percent):
        return "0.0%"
    if not is_storable_date(cell):
        return None
    timed = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
    return "yyyy-mm-dd hh:mm" if timed else "yyyy-mm-dd"


def check_fits(name: str, rows: int, columns: int) -> None:
    """Refuse a table that is too large for Excel, which XlsxWriter would cut short silently."""
    if rows > LAST_ROW or columns > LAST_COLUMN:
        raise VentresError(
            f"The {name} sheet needs more than Excel's {LAST_ROW:,} rows or {LAST_COLUMN:,} "
            "columns. Write the results as .csv, or split the input."
        )


class Workbook:
    """An XlsxWriter workbook that makes each format once."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.footer = ""  # Printed at the foot of every page of the sheets that are added next.
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted((k, v) for k, v in properties.items() if v is not None))
        if key not in self._formats:
            self._formats[key] = self.book.add_format(dict(key))
        return self._formats[key]

    def add_sheet(self, name: str, *, landscape: bool = True, pages_wide: int = 1) -> Any:
        sheet = self.book.add_worksheet(name)
        if landscape:
            sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.4, 0.4, 0.6, 0.7)
        sheet.fit_to_pages(pages_wide, 0)
        footer = xml_safe(shortened(self.footer, 60)).replace("&", "&&")
        sheet.set_footer(f"&L&A&C{footer}&RPage &P of &N")
        return sheet

    def put(self, sheet: Any, row: int, column: int, cell: Cell, **look: Any) -> None:
        """Write any cell. Text is always text: never a formula, a link or markup."""
        look |= {"num_format": code} if (code := own_format(cell)) else {}
        if isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, self.style(**look))
        elif isinstance(cell, float) and math.isfinite(cell):
            sheet.write_number(row, column, cell, self.style(**look))
        elif is_storable_date(cell):
            sheet.write_datetime(row, column, cell, self.style(**look))
        elif cell is None:
            sheet.write_blank(row, column, None, self.style(**look))
        else:
            write_text(sheet, row, column, as_text(cell), self.style(**look))


def scale_if_narrow(sheet: Any, width: float) -> None:
    """Print a narrow sheet in the same size of type as the wide ones, which shrink to fit."""
    if width <= _NARROW:
        sheet.set_print_scale(_NARROW_SCALE)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = xml_safe(text)
    if text.startswith("<r>"):  # XlsxWriter would take this for its own markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


@contextmanager
def workbook_in(stream: IO[bytes], title: str, *, streaming: bool = False) -> Iterator[Workbook]:
    """Make a workbook, which is written to a stream at the end of the block.

    Streaming keeps memory flat, and needs each sheet's rows to be written from the top down.
    """
    options = {"constant_memory" if streaming else "in_memory": True, "remove_timezone": True}
    book = xlsxwriter.Workbook(stream, options)
    book.set_properties({"title": xml_safe(title)})
    try:
        yield Workbook(book)
    finally:
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


@contextmanager
def new_workbook(path: Path, title: str, *, streaming: bool = False) -> Iterator[Workbook]:
    """Make a workbook, which is saved at `path` if the block raises no error."""
    with (
        replacing(path) as temporary,
        temporary.open("wb") as stream,
        workbook_in(stream, title, streaming=streaming) as book,
    ):
        yield book


def text_width(text: str) -> int:
    """The width of a text in characters. A Chinese character counts as two."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def lines_needed(text: str, width: float) -> int:
    return sum(math.ceil(text_width(line) / (1.02 * width)) or 1 for line in text.split("\n"))


def heading_lines(heading: str, width: float) -> int:
    """Count the lines that a short text needs when it wraps between words."""
    return max(lines_needed(heading, width), len(textwrap.wrap(heading, max(int(width), 1))))
