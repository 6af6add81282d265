"""How far a typed figure may lie from the value that it was rounded from."""

import numpy as np

from ventres.arrays import Floats, first_known
from ventres.inputs.rows import Rows

_FINEST = 12  # decimals
_ARITHMETIC = 0.005  # Their g, their 1.2 and their units may differ from ours by this much.
_MOST_CARRIED = 0.025
_BETWEEN_LAWS = 0.03  # Explicit friction laws stay about this close to Colebrook's.


def _decimals(figures: Floats) -> Floats:
    decimals = np.full(figures.shape, float(_FINEST))
    for places in range(_FINEST - 1, -1, -1):
        decimals[np.abs(np.round(figures, places) - figures) <= 1e-11 * figures] = places
    return decimals


def half_step(figures: Floats) -> Floats:
    """Half of each figure's last place, going by the whole column, since 0.100 is stored as 0.1.

    The column may be rounded to so many decimals, or to so many significant digits.

    >>> half_step(np.array([0.0134, 0.1, 2.65])).round(6)
    array([5.e-05, 5.e-04, 5.e-03])
    """
    sizes, steps = np.abs(figures), np.zeros(figures.shape)
    if (some := (sizes > 0) & np.isfinite(sizes)).any():
        decimals, first = _decimals(sizes[some]), np.floor(np.log10(sizes[some]))
        digits = (first + 1 + decimals).max()
        steps[some] = np.maximum(10 ** -decimals.max(), 10 ** (first + 1 - digits)) / 2
    return steps


def rounding_of(rows: Rows, key: str, values: Floats) -> Floats:
    """The `half_step` of SI values that were typed under a field, in SI."""
    factors = rows.factors(key)
    return half_step(values / factors) * factors


def slack(rows: Rows, **powers: float) -> Floats:
    """The part by which a result may differ, for the rounding of inputs raised to these powers.

    An input of one digit, or a whole number, was most likely chosen and not rounded.
    """
    carried = np.zeros(rows.count)
    for key, power in powers.items():
        if rows.has(key).any():
            figures = np.abs(rows[key] / rows.factors(key))
            steps = half_step(figures)
            carried += power * first_known(
                steps / figures * (steps < 0.5) * (figures > 19 * steps), 0
            )
    by_law = rows.has("roughness") * ("perimeter" in powers)
    return _ARITHMETIC + np.minimum(carried, _MOST_CARRIED) + _BETWEEN_LAWS * by_law
