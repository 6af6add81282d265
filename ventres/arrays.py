"""The array types of the package, and the few things that it often does with them."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]


def is_known(values: Floats) -> Mask:
    """Where there is a number. Inside the package, NaN stands for a blank."""
    return ~np.isnan(values)


def sums(index: Ints, values: Floats, size: int) -> Floats:
    """The total of the values that have each index."""
    return np.bincount(index, values, size).astype(float, copy=False)


def extremes(index: Ints, values: Floats, size: int) -> tuple[Floats, Floats]:
    """The least and the greatest of the values that have each index, blanks apart."""
    low, high = np.full((2, size), np.nan)
    np.fmin.at(low, index, values)
    np.fmax.at(high, index, values)
    return low, high


def first_known(values: Floats, *fallbacks: Floats | float) -> Floats:
    """`values`, with its blanks filled from each fallback in turn."""
    for fallback in fallbacks:
        values = np.where(np.isnan(values), fallback, values)
    return values
