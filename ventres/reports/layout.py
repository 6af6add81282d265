"""How a table's columns are shown: their digits, alignment and widths, and which of them fold."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.reports.digits import Digits, digits_for
from ventres.reports.styles import PAGE_WIDTH, text_width
from ventres.reports.tables import Column, Table
from ventres.sheets.cells import Cell, Percent, as_text, holds_a_value

_WIDEST_PROSE, _WIDEST_TEXT = 70, 40  # characters
_NARROWEST_PROSE, _NARROWEST_TEXT = 36, 18  # that text is squeezed to, to fit a page
_PROSE = ("Notes", "Message", "Fix", "Reason", "Legs", "Likely cause", "Known from")
_TYPED_DECIMALS = 5  # Nobody types more: a longer figure came out of a calculation.
_LEAST_BAROMETER = 20  # kPa
_MOST_DIGITS, _MOST_WHOLE = 17, 15  # that a stored number holds, in all and before its point
_FIGURE = re.compile(r"[-+]?(0|[1-9][0-9]*)(?:([.,])([0-9]+))?(?:[eE][-+]?[0-9]{1,2})?")


@dataclass(frozen=True)
class Look:
    """How one column is shown. With no `digits`, its numbers are shown as typed."""

    digits: Digits | None
    is_figures: bool
    width: float
    longest: int = 0  # Of its texts.
    folded: bool = False

    @property
    def wraps(self) -> bool:
        return not self.folded and self.longest + 2 > self.width

    def code(self, dropped: int = 0) -> str | None:
        """The Excel format of a number that leaves out this many of the column's decimals."""
        return self.digits.code(dropped) if self.digits else None

    def dropped(self, column: Column) -> Ints:
        """How many of the column's decimals each cell leaves out."""
        values = column.values
        if not (self.digits and self.digits.most):
            return np.zeros(len(values), dtype=int)
        if not isinstance(values, np.ndarray):
            values = np.array([cell if isinstance(cell, float) else 0.0 for cell in values])
        return self.digits.dropped(values)

    def texts(self, column: Column) -> list[str]:
        """The column's cells as a workbook shows them."""

        def shown(cell: Cell, dropped: int) -> str:
            if isinstance(cell, Percent):
                return f"{cell:.1%}"
            if self.digits and isinstance(cell, float) and math.isfinite(cell):
                return self.digits.text(cell, dropped)
            return as_text(cell)

        return list(map(shown, column.cells(), self.dropped(column).tolist()))


def _is_storable(figure: re.Match[str]) -> bool:
    whole, _, decimals = figure.groups("")
    return len(whole) <= _MOST_WHOLE and len((whole + decimals).strip("0")) <= _MOST_DIGITS


def figures_in(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Turn the texts in a user's own column into numbers, if they came from a calculation.

    A column that could hold identifiers is left as it is.

    >>> figures_in(["193.353237850738", "25", "n/a"]), figures_in(["1.10", "2026"])
    ([193.353237850738, 25.0, 'n/a'], ['1.10', '2026'])
    """
    texts = [cell for cell in set(cells) if isinstance(cell, str) and holds_a_value(cell)]
    found = [match for text in texts if (match := _FIGURE.fullmatch(text))]
    if (
        len(found) < len(texts)
        or all(len(match[3] or "") <= _TYPED_DECIMALS for match in found)
        or {match[2] for match in found} >= {".", ","}
        or not all(map(_is_storable, found))
    ):
        return cells
    numbers: dict[Cell, Cell] = {text: float(text.replace(",", ".")) for text in texts}
    return [numbers.get(cell, cell) for cell in cells]


def _format_of_cells(figures: list[float], column: Column) -> tuple[Digits | None, int]:
    """Choose the format of loose figures. Typed ones stay as typed, so 2026 is not 2,026."""
    values = np.array(figures)
    with np.errstate(all="ignore"):
        typed = np.allclose(np.round(values, _TYPED_DECIMALS), values, 1e-14, 0)
    if column.unit is not None or not typed:
        return digits_for(values, column.digits, column.decimals)
    is_whole = bool(figures) and all(f.is_integer() and abs(f) < 1e15 for f in figures)
    width = max((len(as_text(f)) for f in figures), default=0)
    return Digits(0, grouped=False) if is_whole else None, width


def _decimals(column: Column, values: Floats) -> int | None:
    """The column's fixed decimals, if any. A calculated barometric pressure shows the pascal."""
    in_kpa = column.unit is not None and column.unit.name == "kPa" and not column.is_input
    if column.decimals is None and in_kpa and not (np.abs(values) < _LEAST_BAROMETER).any():
        return 3
    return column.decimals


def look_of(column: Column) -> Look:
    unit = column.heading(printed=True)[len(column.header) + 1 :]
    header = min(max(map(text_width, [*column.header.split(), unit])), _WIDEST_TEXT) + 3
    if isinstance(column.values, np.ndarray):
        chosen, room = digits_for(column.values, column.digits, _decimals(column, column.values))
        return Look(chosen, True, max(room + 2, header, 10))
    cells = set(column.values) - {None}
    figures = [c for c in cells if type(c) is float]
    figures = list(filter(math.isfinite, figures))
    texts = list(map(as_text, cells.difference(figures)))
    digits, room = _format_of_cells(figures, column)
    count = len(figures) + (sum(map(bool, map(_FIGURE.fullmatch, texts))) if column.is_own else 0)
    longest = max(map(text_width, texts), default=0)
    widest = _WIDEST_PROSE if column.header in _PROSE else _WIDEST_TEXT
    width = column.width or max(min(longest + 2, widest), room + 2, header, 9)
    return Look(digits, count > len(cells) / 2 or column.unit is not None, width, longest)


def _is_empty(column: Column) -> bool:
    if isinstance(column.values, np.ndarray):
        return bool(np.isnan(column.values).all())
    return all(cell in (None, "") for cell in column.values)


def lay_out(table: Table) -> list[Look]:
    """Choose each column's look, and narrow the open text columns to fit one page if possible."""
    looks = [look_of(column) for column in table.columns]
    for index, column in enumerate(table.columns[1:], 1):
        works = table.visible is not None and column.header not in table.visible
        is_empty = len(table) > 0 and not column.width and _is_empty(column)
        looks[index] = replace(looks[index], folded=works or is_empty)
    spare = [
        0
        if look.folded or look.is_figures or c.width
        else max(look.width - (_NARROWEST_PROSE if c.header in _PROSE else _NARROWEST_TEXT), 0)
        for c, look in zip(table.columns, looks, strict=True)
    ]
    excess = open_width(looks) - PAGE_WIDTH
    share = min(max(excess, 0) / (sum(spare) or 1), 1)
    return [
        replace(look, width=look.width - math.ceil(share * room))
        for look, room in zip(looks, spare, strict=True)
    ]


def open_width(looks: Sequence[Look]) -> float:
    return sum(look.width for look in looks if not look.folded)
