"""How many digits of a figure a reader sees. The cell always keeps all of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.reports.tables import Column

_MOST_DECIMALS, _MOST_POWER = 7, 11  # Beyond these, figures are shown with an exponent.
_FIGURE_SPACE = "\u2007"  # As wide as a digit


@dataclass(frozen=True)
class Digits:
    """The format of a column of figures. With `decimals` of None, they have an exponent.

    If `most` is given, a large figure drops the decimals beyond that many significant digits.
    Spaces replace them, so that the decimal points stay in line.

    >>> digits = Digits(6, most=5)
    >>> digits.text(26.785714).strip(), digits.text(0.000012), digits.code(3)
    ('26.786', '0.000012', '#,##0.000_0_0_0')
    """

    decimals: int | None
    most: int | None = None
    grouped: bool = True  # Whether commas separate the thousands.

    def dropped(self, values: Floats) -> Ints:
        """How many of the column's decimals each figure leaves out."""
        if not (self.most and self.decimals):
            return np.zeros(len(values), dtype=int)
        steps = 10.0 ** np.arange(self.most - self.decimals, self.most)
        return np.searchsorted(steps, np.abs(np.nan_to_num(values)), side="right")

    def code(self, dropped: int = 0) -> str:
        """The Excel format of a figure that leaves out this many decimals."""
        if self.decimals is None:
            return "0.000E+00"
        kept = self.decimals - dropped
        point = "." if kept else "_." if dropped else ""
        return ("#,##0" if self.grouped else "0") + point + "0" * kept + "_0" * dropped

    def text(self, value: float, dropped: int | None = None) -> str:
        """A figure as Excel shows it in this format."""
        if self.decimals is None:
            return f"{value:.3e}" if value else "0"
        dropped = self.dropped(np.array([value])).item() if dropped is None else dropped
        comma = "," if self.grouped else ""
        return f"{value:z{comma}.{self.decimals - dropped}f}" + _FIGURE_SPACE * dropped


def _sizes(values: Floats) -> Floats:
    return np.asarray(np.abs(values[np.isfinite(values) & (values != 0)]))


def _power(size: float) -> int:
    return math.floor(math.log10(size))


def _decimals_needed(sizes: Floats, digits: int) -> int:
    """The largest figure shows `digits` digits, the median one fewer, and the smallest two."""
    least, middle, most = map(_power, np.sort(sizes)[[0, sizes.size // 2, -1]])
    return max(digits - 1 - most, digits - 2 - middle, 1 - least, 0)


def digits_for(values: Floats, digits: int, decimals: int | None) -> tuple[Digits, int]:
    """Choose the format of a column, and give the width of its widest figure.

    Unless `decimals` is given, trailing zeros that every figure would have are left off.
    """
    sizes = _sizes(values)
    if not sizes.size:
        return Digits(decimals or 0, grouped=False), 2 + (decimals or 0)
    most, is_free = _power(sizes.max()), decimals is None
    decimals = _decimals_needed(sizes, digits) if decimals is None else decimals
    if decimals > _MOST_DECIMALS or most > _MOST_POWER:
        return Digits(None), 10
    if is_free:
        exact = (d for d in range(decimals) if np.allclose(np.round(sizes, d), sizes, 1e-11, 0))
        decimals = next(exact, decimals)
    width = len(f"{sizes.max():,.{decimals}f}") + int((values < 0).any())
    return Digits(decimals, digits if most + decimals > digits else None), width


def decimals_of_largest(values: Floats, digits: int) -> int:
    """The decimals at which the largest figure shows this many digits."""
    sizes = _sizes(values)
    return max(digits - 1 - _power(sizes.max()), 0) if sizes.size else 0


def same_decimals(columns: Sequence[Column], *, small_matter: bool = False) -> list[Column]:
    """Give columns that a reader compares, such as Before and After, the same decimals.

    The largest figure sets them, so that a nearly still airway adds none. With `small_matter`, the
    smallest figure shows two digits too.
    """
    values = np.concatenate([np.asarray(column.values, dtype=float) for column in columns])
    digits, sizes = columns[0].digits, _sizes(values)
    decimals = decimals_of_largest(values, digits)
    if small_matter and sizes.size:
        decimals = min(_decimals_needed(sizes, digits), _MOST_DECIMALS)
    return [replace(column, decimals=decimals) for column in columns]
