"""Writing a table as CSV, at full precision. A user's text never becomes a formula."""

import csv
import re
from typing import TextIO

import numpy as np

from ventres.reports.tables import Table
from ventres.sheets.cells import Cell, as_text

_FORMULA = re.compile(r"[=+\-@\t\r]")
# A spreadsheet that splits at semicolons or tabs ignores our quotes, and starts a cell inside ours.
_INNER_FORMULA = re.compile(r'(?<=[;\t\r\n])(?=[" ]*=|"*[+\-@])')
_NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?|-")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
_BATCH = 5000


def _guarded(cell: Cell) -> str:
    """Put an apostrophe wherever a spreadsheet could start a formula."""
    text = _INNER_FORMULA.sub("'", _UNWRITABLE.sub("\ufffd", as_text(cell)))
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def write_csv(table: Table, stream: TextIO, line_end: str = "\r\n") -> None:
    writer = csv.writer(stream, lineterminator=line_end)
    writer.writerow([_guarded(column.heading()) for column in table.columns])
    for start in range(0, len(table), _BATCH):
        batch = [
            cells if isinstance(column.values, np.ndarray) else [_guarded(cell) for cell in cells]
            for column in table.columns
            for cells in [column.cells(start, start + _BATCH)]
        ]
        writer.writerows(zip(*batch, strict=True))
