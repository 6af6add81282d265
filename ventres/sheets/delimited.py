"""The cells of text separated by commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from ventres.errors import VentresError
from ventres.sheets.cells import (
    LONGEST_CELL,
    MOST_ROWS,
    Book,
    Broken,
    Cell,
    Sheet,
    check_size,
    text_cell,
)
from ventres.sheets.encoding import decode

_DELIMITERS = "\t;,|"
_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!)")
_WORD = re.compile(r'[\s"]*[^\W\d]')


def _delimiter(text: str) -> str:
    """The one that cuts the most lines alike, and some line into several words: the header."""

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
        raise VentresError(f"{name} is a PDF. Use the workbook that it was made from.")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise VentresError(f"{name} is a web page or XML. Open it in Excel and save it as .xlsx.")
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text = text[declared.end() :]  # Excel does not count this line either.
    sheet = Sheet(name, delimiter=declared[1] if declared else _delimiter(text))
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=sheet.delimiter, skipinitialspace=sheet.delimiter != " ")
    number = seen = 0
    try:
        for number, fields in enumerate(reader, 1):
            if reader.line_num > seen + 1 and _swallowed_rows(fields, sheet.delimiter):
                raise csv.Error
            seen = reader.line_num
            if sheet.delimiter == ",":
                sheet.field_counts[number] = len(fields)
            sheet.add(number, [_cell(field) if field else None for field in fields])
    except csv.Error:
        raise VentresError(
            f"{name}, line {seen + 1}: a quotation mark is never closed, or a cell holds more than "
            f"{LONGEST_CELL:,} characters. Correct that line."
        ) from None
    return Book(name, {name: lambda: sheet}, remarks)


def _swallowed_rows(fields: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines is really rows that follow an unclosed quotation mark."""
    run = re.compile(rf"[\r\n].*(?:{re.escape(delimiter)}[-\d.]*){{3}}|[\d{delimiter}][\r\n]+\Z")
    return any(run.search(field) and delimiter in field for field in fields)
