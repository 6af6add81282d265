"""The cells of Excel's binary formats: .xls through xlrd, and .xlsb through calamine."""

import io
import re
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

from ventres.errors import refusal
from ventres.sheets.cells import (
    STALE,
    Book,
    Broken,
    Cell,
    Merge,
    Sheet,
    check_size,
    column_letters,
    text_cell,
)
from ventres.sheets.formats.packed import format_meaning
from ventres.sheets.formats.xlsx import Package, styled_number
from ventres.text import listing

PASSWORD = "is protected by a password. Save a copy without one."
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
# Excel 2 to 4, and some instruments, write the records of an .xls with no container round them.
BARE_RECORDS = re.compile(
    rb"\x09[\0\x02\x04\x08][\x04-\x08\x10\x14]\0..(?:[\x05\x10\x20\x40]\0|\0\x01)", re.DOTALL
)

# The types of .xls records. Some differ between versions.
_END, _SHEET, _CALCULATION_MODE, _UNCALCULATED, _CALCULATE_ON_SAVE = 0x0A, 0x85, 0x0D, 0x5E, 0x5F
_DIMENSIONS, _FORMULA = (0x00, 0x200), (0x06, 0x206, 0x406)


def _xls_records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The (type, body) records from here to the end of the sheet, or of the workbook's own."""
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _END:
            return
        position += 4 + size
        yield kind, stream[position - size : position]


def _has_stale_formulas(stream: bytes, start: int) -> bool:
    records, options = _xls_records(stream, start), {}
    for kind, body in records:
        if kind in _DIMENSIONS:  # The cells follow.
            break
        options[kind] = body
    by_hand = options.get(_CALCULATION_MODE) == options.get(_CALCULATE_ON_SAVE) == b"\0\0"
    return (by_hand or _UNCALCULATED in options) and any(kind in _FORMULA for kind, _ in records)


def _stale_sheets(book: Any, data: bytes) -> set[int]:
    """Which worksheets were saved without being recalculated, which xlrd does not say."""
    stream, base = (book.mem, book.base) if book.mem else (data, 0)
    starts = [0] * book.nsheets
    if book.biff_version >= 50:
        sheets = (body for kind, body in _xls_records(stream, base) if kind == _SHEET)
        starts = [struct.unpack_from("<i", body)[0] for body in sheets if body[5] == 0]
    return {n for n, start in enumerate(starts) if _has_stale_formulas(stream, base + start)}


def open_xls(name: str, data: bytes) -> Book:
    import xlrd

    options = {"file_contents": data, "logfile": io.StringIO(), "ragged_rows": True}
    try:
        book = xlrd.open_workbook(formatting_info=True, on_demand=True, **options)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise refusal("password", f"{name} {PASSWORD}") from None
        raise
    sources, stale = book.sheets(), _stale_sheets(book, data)
    book.release_resources()
    codes = [book.format_map.get(style.format_key) for style in book.xf_list]
    meanings = [format_meaning(code.format_str or "") if code else None for code in codes]

    def value(cell: Any) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            meaning = meanings[cell.xf_index] if 0 <= cell.xf_index < len(meanings) else None
            meaning = meaning or ("date" if cell.ctype == xlrd.XL_CELL_DATE else None)
            return styled_number(float(cell.value), meaning, bool(book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Broken.error(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else text_cell(cell.value)

    def read(source: Any) -> Sheet:
        merges = [
            Merge(top + 1, left, end, right - 1) for top, end, left, right in source.merged_cells
        ]
        sheet = Sheet(source.name, merges=merges)
        if source.number in stale:
            sheet.cautions.append(STALE)
        for index in range(source.nrows):
            sheet.add(index + 1, [value(cell) for cell in source.row(index)])
        # A formula that was never calculated is stored just as one that gives "" is.
        empty = [
            f"{column_letters(column)}{index + 1}"
            for index in range(source.nrows)
            for column, cell in enumerate(source.row(index))
            if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
        ]
        if empty:
            sheet.cautions.append(
                f"{listing(empty, most=8)}: a formula with an empty result is read as a blank. If "
                "it should have a value, open the file in Excel and save it as .xlsx."
            )
        return sheet

    return Book.of(name, [(s.name, bool(s.visibility), partial(read, s)) for s in sources])


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The (type, body) records of an .xlsb part. Both are preceded by 7-bit numbers."""
    position = 0

    def number() -> int:
        nonlocal position
        value = shift = 0
        while True:
            byte, position = data[position], position + 1
            value, shift = value | (byte & 0x7F) << shift, shift + 7
            if byte < 0x80:
                return value

    while position < len(data):
        kind, size = number(), number()
        yield kind, data[position : position + size]
        position += size


def _sheet_parts(package: Package) -> dict[str, bytes]:
    """Each sheet's records, by its name."""
    links, parts = package.links(package.main), {}
    for kind, body in _records(package.archive.read(package.member(package.main))):
        if kind == 156:  # A sheet: state, number, then its link and its name as counted strings.
            end = 12 + 2 * struct.unpack_from("<i", body, 8)[0]
            link, title = body[12:end].decode("utf-16-le"), body[end + 4 :].decode("utf-16-le")
            if link in links and links[link][0] == "worksheet":
                parts[title] = package.archive.read(package.member(links[link][1]))
    return parts


def is_stale(workbook: bytes) -> bool:
    """Whether the workbook part of an .xlsb says that it was saved without being recalculated."""
    for kind, body in _records(workbook):
        if kind == 157:  # How it calculates.
            automatic, flags = struct.unpack_from("<4xI16xB", body)
            unfinished, on_save = flags & 0x10, flags & 0x20
            return bool(unfinished or not (automatic or on_save))
    return False


def error_cells(name: str, part: bytes) -> list[tuple[int, int]]:
    """The (row, column) of a sheet's error cells, which calamine would read as blanks.

    It also checks the sheet's extent, since calamine fills the whole rectangle.
    """
    errors = []
    row = height = width = 0
    for kind, body in _records(part):
        if kind == 0:  # A row starts.
            row = struct.unpack_from("<I", body)[0]
        elif 2 <= kind <= 11:  # A cell with a value.
            column = struct.unpack_from("<I", body)[0]
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in (3, 11):
                errors.append((row, column))
    check_size(name, 0, 2 * height * width)
    return errors


def open_xlsb(name: str, data: bytes, package: Package) -> Book:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book, parts = CalamineWorkbook.from_filelike(io.BytesIO(data)), _sheet_parts(package)
    stale = is_stale(package.archive.read(package.member(package.main)))

    def value(cell: Any) -> Cell:
        if type(cell) in (int, float):
            return float(cell)
        return text_cell(cell) if isinstance(cell, str) else cell

    def read(title: str) -> Sheet:
        errors = error_cells(title, parts[title])
        rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        cells = {
            i: [value(c) for c in row] for i, row in enumerate(rows) if row.count("") < len(row)
        }
        for row, column in errors:
            line = cells.setdefault(row, [])
            line.extend([None] * (column + 1 - len(line)))
            line[column] = Broken.error("#ERROR")
        sheet = Sheet(title)
        if stale and any(8 <= kind <= 11 for kind, _ in _records(parts[title])):  # A formula.
            sheet.cautions.append(STALE)
        for index in sorted(cells):
            sheet.add(index + 1, cells[index])
        return sheet

    sheets = [
        (s.name, s.visible != SheetVisibleEnum.Visible, partial(read, s.name))
        for s in book.sheets_metadata
        if s.name in parts
    ]
    return Book.of(name, sheets)
