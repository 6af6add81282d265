"""Opening a file by what it holds, whatever its name says; or DataFrames as if they were one."""

import datetime
import io
import numbers
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias
from zipfile import ZipFile

from ventres.errors import VentresError, refusal
from ventres.sheets.cells import (
    MOST_BYTES,
    Book,
    Cell,
    Merge,
    Sheet,
    as_text,
    holds_a_value,
    text_cell,
)
from ventres.sheets.formats.binary import BARE_RECORDS, COMPOUND_FILE, PASSWORD, open_xls, open_xlsb
from ventres.sheets.formats.delimited import open_delimited
from ventres.sheets.formats.drawings import drawing_in
from ventres.sheets.formats.ods import open_ods
from ventres.sheets.formats.xlsx import Package, open_xlsx
from ventres.sheets.origin import origin_of
from ventres.units.spellings import kind_of

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | Mapping[str, pd.DataFrame]"

LARGEST_FILE = MOST_BYTES // 5
TOO_LARGE = f"is larger than {LARGEST_FILE // 10**6} MB. Split it."
# What pandas and pint-pandas put in an empty cell of a header of several rows.
_NO_LABEL = re.compile(r"Unnamed: \d+_level_\d+|No Unit|nan|<NA>")


@contextmanager
def _unless_damaged(name: str) -> Iterator[None]:
    """Report any failure of a parser as a damaged file, since bad bytes can raise anything."""
    try:
        yield
    except (VentresError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise refusal(
            "damaged-file",
            f"{name} is damaged, or is not a spreadsheet. Open it in Excel and save it as .xlsx.",
        ) from error


def _open_zip(name: str, data: bytes) -> Book:
    archive = ZipFile(io.BytesIO(data))
    members = archive.infolist()
    if sum(member.file_size for member in members) > MOST_BYTES:
        raise refusal(
            "file-too-large",
            f"{name} unpacks to more than {MOST_BYTES // 10**6:,} MB. Copy the table alone to a "
            "new file.",
        )
    if "META-INF/manifest.xml" in archive.namelist():
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise refusal("password", f"{name} {PASSWORD}")
        return open_ods(name, archive)
    package = Package(archive)
    if package.main.endswith(".bin"):
        return open_xlsb(name, data, package)
    return open_xlsx(name, package)


def bytes_of(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal(
                "not-a-file", f"{path} is a folder. Name a workbook or a .csv file inside it."
            )
        if path.stat().st_size > LARGEST_FILE:
            raise refusal("file-too-large", f"{path} {TOO_LARGE}")
        return path.read_bytes()
    except FileNotFoundError:
        raise refusal(
            "no-such-file", f"There is no file {path}. Check the name and the folder."
        ) from None
    except OSError as error:
        raise refusal(
            "unreadable-file",
            f"{path} cannot be read ({error.strerror}). Close it in other programs, or copy it.",
        ) from None


def open_bytes(name: str, data: bytes, encoding: str | None = None) -> Book:
    """Open a file from its bytes. Its `name` is only for messages."""
    if len(data) > LARGEST_FILE:
        raise refusal("file-too-large", f"{name} {TOO_LARGE}")
    if not data.strip(b" \t\r\n\xef\xbb\xbf"):
        raise refusal("empty-file", f"{name} is empty. Choose another file, or fill in a template.")
    if name.startswith("~$"):
        raise refusal("lock-file", f"{name} is Excel's lock file. Name the workbook itself.")
    if drawing := drawing_in(name, data):
        return Book(name, {}, drawing=drawing)
    with _unless_damaged(name):
        if data.startswith(b"PK\x03\x04"):
            book = _open_zip(name, data)
        elif not (data.startswith(COMPOUND_FILE) or BARE_RECORDS.match(data)):
            book = open_delimited(name, data, encoding)
        elif "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("password", f"{name} {PASSWORD}")
        else:
            book = open_xls(name, data)

    def guarded(reader: Callable[[], Sheet]) -> Sheet:
        with _unless_damaged(name):
            return reader()

    book.readers = {title: partial(guarded, reader) for title, reader in book.readers.items()}
    book.written_by = origin_of(book)
    return book


def as_cell(value: Any) -> Cell:
    """A Python value as the cell that would hold it."""
    if isinstance(value, bool | datetime.date | datetime.time | datetime.timedelta):
        return value
    if isinstance(value, numbers.Real):
        return float(value)
    if hasattr(value, "m_as"):
        return f"{value:~P}"
    return None if value is None else text_cell(str(value))


def _header_rows(columns: "pd.Index[Any]") -> list[list[Cell]]:
    """A row for each level of the columns' labels, as they stood in the sheet."""
    if not any(isinstance(label, tuple) for label in columns):
        return [[as_cell(label) for label in columns]]
    labels = [
        tuple(as_text(as_cell(part)) for part in (label if isinstance(label, tuple) else [label]))
        for label in columns
    ]
    stacks = []
    for label in labels:
        repeated = (*label[:-1], re.sub(r"\.\d+$", "", label[-1]))  # pandas adds .1 to a repeat.
        parts = repeated if repeated in labels else label
        stacks.append([None if _NO_LABEL.fullmatch(part) else part or None for part in parts])
    rows: list[list[Cell]] = [list(row) for row in zip_longest(*stacks) if any(row)]
    figures = (c for row in rows for c in row if holds_a_value(c) and not kind_of(as_text(c)))
    if len(rows) > 3 or any(figures):  # These could not be told from the rows below them.
        return [[" ".join(filter(None, stack)) or None for stack in stacks]]
    return rows


def _frame_sheet(name: str, frame: "pd.DataFrame") -> Sheet:
    """Turn a DataFrame into a sheet, with its header in row 1 as it would be in Excel."""
    named = enumerate(frame.index.names)
    if levels := [n for n, level in named if level is not None and level not in frame.columns]:
        frame = frame.reset_index(levels, allow_duplicates=True)
    sheet, header = Sheet(name), _header_rows(frame.columns)
    for number, row in enumerate(header, 1):
        if number < len(header):  # Each label is over its own column, and does not run on.
            sheet.merges += [Merge(number, left, number, left) for left in range(len(row))]
        sheet.add(number, row)
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    for number, row in enumerate(values, len(header) + 1):
        sheet.add(number, [as_cell(value) for value in row])
    return sheet


def open_book(source: "Source | Book", main_table: str, encoding: str | None = None) -> Book:
    """Open a file, one DataFrame (the main table), or DataFrames by name, as a book."""
    if isinstance(source, Book):
        return source
    if isinstance(source, str | os.PathLike):
        return open_bytes(Path(source).name, bytes_of(Path(source)), encoding)
    frames = source if isinstance(source, Mapping) else {main_table: source}
    if not all(hasattr(frame, "columns") for frame in frames.values()):
        raise refusal(
            "bad-source", "source: give a path, a DataFrame, or a dict of DataFrames by table."
        )
    book = Book("DataFrame", {n: partial(_frame_sheet, n, frame) for n, frame in frames.items()})
    book.written_by = origin_of(book)
    return book
