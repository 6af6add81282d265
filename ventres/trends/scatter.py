"""How much each station's readings scatter, and which readings are odd.

Each array has a row for each station, with its readings in date order and then NaN.
"""

from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats, Mask

_MEDIAN_SIZE = 0.6745  # of a normal error, in standard deviations
_JUMP = 3.5  # standard deviations. A larger difference is a change or a slip, and not scatter.
_SHARED_FREEDOM = 6  # The weight of the typical station's scatter, in degrees of freedom.
_PRIOR_FREEDOM = 20  # For the stated accuracy and the other stations. It was set by simulation.
_ENOUGH_TO_SHARE = 5  # differences, over all stations


class Scatter(NamedTuple):
    """Each station's scatter over its stated error, at least 1, with its degrees of freedom."""

    factor: Floats
    freedom: Floats


def median(values: Floats) -> Floats:
    """The median of the known values along the last axis, or NaN if there are none."""
    ordered, count = np.sort(values), np.isfinite(values).sum(axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    return np.asarray(np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1))


def _moved(values: Floats, places: int) -> Floats:
    """For each reading, the one so many places later."""
    padded = np.pad(values, ((0, 0), (2, 2)), constant_values=np.nan)
    return padded[:, 2 + places : 2 + places + values.shape[1]]


def scatter_of(values: Floats, errors: Floats) -> Scatter:
    """Estimate the scatter from the differences between successive readings.

    A step or a slip spoils only one or two differences, and those are left out. A station with
    few readings borrows the scatter of the others.
    """
    gaps = (_moved(values, 1) - values) / np.hypot(errors, _moved(errors, 1))
    count = np.isfinite(gaps).sum(axis=1)
    gaps = gaps - np.where(count > 4, median(gaps), 0)[:, None] * _is_sloped(gaps)[:, None]
    typical = 1.0
    if count.sum() >= _ENOUGH_TO_SHARE:
        typical = max(float(np.nanmedian(np.abs(gaps))) / _MEDIAN_SIZE, 1.0)
    rough = np.fmax(np.where(count > 4, median(np.abs(gaps)) / _MEDIAN_SIZE, 0), typical)
    kept = np.abs(gaps) < _JUMP * rough[:, None]
    own = np.where(kept, gaps**2, 0).sum(axis=1) / np.maximum(kept.sum(axis=1), 1)
    freedom = 2 / 3 * kept.sum(axis=1)  # Successive differences share a reading.
    blended = (freedom * own + _SHARED_FREEDOM * typical**2) / (freedom + _SHARED_FREEDOM)
    factor = np.sqrt(np.maximum(blended, np.where(count > 4, np.maximum(own, 1), 1)))
    return Scatter(factor, _PRIOR_FREEDOM + freedom)


def _is_sloped(gaps: Floats) -> Mask:
    """Mark the stations where nearly all differences have one sign, as in a steep drift."""
    return np.asarray(
        np.abs(np.nansum(np.sign(gaps), axis=1)) > 0.7 * np.isfinite(gaps).sum(axis=1)
    )


def critical(scatter: Scatter, chance: Floats | float) -> Floats:
    """The size, in stated errors, that scatter alone exceeds with this chance."""
    from scipy.special import stdtrit

    return np.asarray(-stdtrit(scatter.freedom, np.asarray(chance) / 2) * scatter.factor)


def _stands_out(values: Floats, errors: Floats, sides: tuple[int, int], limit: Floats) -> Mask:
    """Mark the readings that are far from the mean of two others, and close to neither."""
    others = np.array([_moved(values, side) for side in sides])
    variances = np.array([_moved(errors, side) ** 2 for side in sides])
    count = np.maximum(np.isfinite(others).sum(axis=0), 1)
    allowed = limit[:, None] * np.sqrt(errors**2 + np.nansum(variances, axis=0) / count**2)
    gap = np.nansum(values - others, axis=0) / count
    nearest = np.fmin.reduce((values - others) * np.sign(gap), axis=0)
    return np.asarray((np.abs(gap) > allowed) & (nearest > 0.6 * np.abs(gap)))


def odd_between(values: Floats, errors: Floats, limit: Floats) -> Mask:
    """Mark each reading that differs from those before it and after it, in the same direction."""
    inside = np.isfinite(_moved(values, -1) + _moved(values, 1))
    around = median(np.stack([_moved(values, places) for places in range(-2, 3)], axis=-1))
    is_rare = np.abs(values - around) > limit[:, None] * errors / 2
    return np.asarray(inside & is_rare & _stands_out(values, errors, (-1, 1), limit))


def odd_at_ends(days: Floats, values: Floats, errors: Floats, limit: Floats) -> Mask:
    """Mark a first or a latest reading that differs from the next two, even allowing for a drift.

    Of two readings that differ, the latest is marked.
    """
    count, place = np.isfinite(values).sum(axis=1)[:, None], np.arange(values.shape[1])
    spans = _moved(days, 1) - days
    slope = median((_moved(values, 1) - values) / np.where(spans > 0, spans, np.nan))[:, None]
    level = values - np.where(count > 4, np.nan_to_num(slope), 0) * days
    first, latest = (
        _stands_out(values, errors, sides, limit) & _stands_out(level, errors, sides, limit / 2)
        for sides in ((1, 2), (-1, -2))
    )
    return np.asarray((first & (place == 0) & (count > 2)) | (latest & (place == count - 1)))
