"""The cells of text separated by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from ventres.errors import refusal
from ventres.sheets.cells import (
    LONGEST_CELL,
    MOST_ROWS,
    Book,
    Broken,
    Cell,
    Sheet,
    check_size,
    holds_a_value,
    text_cell,
)
from ventres.sheets.formats.encoding import decode
from ventres.sheets.formats.spaced import spaced_rows
from ventres.units.numbers import read_number

_DELIMITERS = "\t;,|"
_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!)")
_WORD = re.compile(r'[\s"]*[^\W\d]')


def _delimiter(text: str) -> str:
    """Choose the character that separates the cells.

    The one that cuts the most lines alike, and some line into several words: the header.
    """

    def score(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(
                islice(csv.reader(io.StringIO(text[:60_000], ""), delimiter=delimiter), 200)
            )
        except csv.Error:
            return 0, 0
        counts = Counter(len(row) for row in rows if len(row) > 1)
        words = [sum(map(bool, map(_WORD.match, row))) for row in rows if counts[len(row)] > 1]
        if not words:
            return 0, max(counts, default=0)
        return max(words), max(counts.values())

    return max(_DELIMITERS, key=score)


def _makes_a_table(text: str, delimiter: str) -> bool:
    """Whether it cuts some line into several words, and a number out of a later one."""
    headed = False
    for line in re.finditer(r"[^\r\n]+", text):
        if delimiter in line[0]:
            cells = [cell.strip(' "') for cell in line[0].split(delimiter)]
            if headed and any(map(read_number, cells)):
                return True
            headed = headed or sum(bool(cell) and not holds_a_value(cell) for cell in cells) > 1
    return False


def _cell(text: str) -> Cell:
    if text[:1] == "#" and _ERROR.fullmatch(text):
        return Broken.error(text)
    if text[:2] == '="' and text[-1] == '"':  # How some programs make Excel keep 001 as text.
        text = text[2:-1]
    elif text[:1] == "'" and text[1:2] in ("=", "+", "-", "@"):  # Our own guard against formulas.
        text = text[1:]
    return text_cell(text)


def open_delimited(name: str, data: bytes, encoding: str | None) -> Book:
    filled_lines = re.finditer(rb"^[\t ,;\0]*+[^\r\n]", data, re.MULTILINE)
    check_size(name, sum(1 for _ in islice(filled_lines, MOST_ROWS + 1000)))
    text, remarks = decode(name, data, encoding)
    text = text.rstrip("\x1a\0")
    if text.startswith("%PDF"):
        raise refusal(
            "not-a-spreadsheet", f"{name} is a PDF. Use the workbook that it was made from."
        )
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise refusal(
            "not-a-spreadsheet",
            f"{name} is a web page or XML. Open it in Excel and save it as .xlsx.",
        )
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text = text[declared.end() :]  # Excel does not count this line either.
    delimiter = declared[1] if declared else _delimiter(text)
    if declared or _makes_a_table(text, delimiter) or not (rows := spaced_rows(name, text)):
        sheet = _separated(name, text, delimiter)
    else:
        sheet = Sheet(name, delimiter=" ")
        for number, fields in rows:
            sheet.add(number, [_cell(field) if field else None for field in fields])
    return Book(name, {name: lambda: sheet}, remarks)


def _separated(name: str, text: str, delimiter: str) -> Sheet:
    sheet = Sheet(name, delimiter=delimiter)
    lines = io.StringIO(text, newline="").readlines()
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    widths: set[int] = set()
    seen = 0
    try:
        for number, fields in enumerate(reader, 1):
            last = reader.line_num
            if (last > seen + 1 or last == len(lines)) and _swallowed_rows(
                fields, lines[seen:last], delimiter, widths
            ):
                raise csv.Error
            seen = last
            widths.add(len(fields))
            if delimiter == ",":
                sheet.field_counts[number] = len(fields)
            sheet.add(number, [_cell(field) if field else None for field in fields])
    except csv.Error:
        raise refusal(
            "unclosed-quote",
            f"{name}, line {seen + 1}: a quotation mark is never closed, or a cell holds more than "
            f"{LONGEST_CELL:,} characters. Correct that line.",
        ) from None
    return sheet


def _swallowed_rows(fields: list[str], lines: list[str], delimiter: str, widths: set[int]) -> bool:
    """Whether a cell of several lines is really rows that follow a stray quotation mark.

    `lines` are those that `fields` were cut from, and `widths` those of the rows above.
    """
    long = [field for field in fields if delimiter in field and re.search(r"[\r\n]", field)]
    if not long:
        return False
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    # An inch mark or a ditto mark further down can close it neatly.
    first, *others = ([cell.strip('" \r\n') for cell in line.split(delimiter)] for line in lines)
    if any(_alike(first, other) for other in others):
        return True
    figures = re.compile(rf"[\r\n].*(?:{re.escape(delimiter)}[-\d.]*){{3}}")
    return len(fields) not in widths and any(map(figures.search, long))


def _alike(first: list[str], other: list[str]) -> bool:
    """Whether two lines could be rows of one table: both have figures, and start the same way."""
    if abs(len(first) - len(other)) > 1 or holds_a_value(first[0]) != holds_a_value(other[0]):
        return False
    return any(holds_a_value(a) and holds_a_value(b) for a, b in zip(first, other, strict=False))
