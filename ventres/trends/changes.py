"""Finding each station's latest change: a step, or a drift from some date.

Each array has a row for each station, with its readings in date order and then NaN. The values
are on a scale where errors do not grow with the reading, such as a logarithm.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts
from ventres.trends.scatter import critical, odd_at_ends, odd_between, scatter_of

STEADY, STEP, DRIFT, UNSURE, UNTESTED = "steady", "step", "drift", "unsure", "too few readings"
FEWEST = 4  # readings: two on each side of a step
# The chance of a false alarm in a whole run, for each kind of alarm.
_FALSE_CHANGE, _FALSE_END, _FALSE_ODD = 0.03, 0.02, 0.01
_MOST_STEPS = 12  # that are followed at one station


@dataclass(frozen=True)
class Trends:
    """What each station's readings show.

    `since` is the day of the first reading after a step, or of the last before a drift. `before`
    and `after` are the levels on each side of that change. With no change, `before` is the mean of
    all but the latest reading. `odd` marks the lone readings, which are in no level.
    """

    kind: Texts
    since: Floats
    before: Floats
    after: Floats
    odd: Mask
    latest_is_odd: Mask
    scatter: Floats  # Over the stated error.


class _Best(NamedTuple):
    """The best fit of one shape: its size in standard errors, its place, and its coefficient."""

    score: Floats
    place: Ints
    size: Floats


def _onwards(values: Floats) -> Floats:
    return np.cumsum(values[:, ::-1], axis=1)[:, ::-1]


def at_places(values: Floats, places: Ints) -> Floats:
    """One value from each station's row."""
    return values[np.arange(len(places)), places]


def _mean(values: Floats, weights: Floats) -> Floats:
    return np.asarray((values * weights).sum(axis=1) / weights.sum(axis=1))


def _best(products: Floats, sums: Floats, squares: Floats, weights: Floats, allowed: Mask) -> _Best:
    """Fit a shape that starts at each place, from the weighted sums of shape × value, and so on."""
    spread = squares - sums**2 / weights.sum(axis=1, keepdims=True)
    scores = np.where(allowed & (spread > 0), np.abs(products) / np.sqrt(spread), 0)
    place = scores.argmax(axis=1)
    return _Best(at_places(scores, place), place, at_places(products / spread, place))


def _best_step(days: Floats, values: Floats, weights: Floats) -> _Best:
    used = weights > 0
    later, sums = _onwards(used * 1.0), _onwards(weights)
    is_new_day = np.diff(days, axis=1, prepend=-1) > 0
    allowed = used & is_new_day & (later >= 2) & (later[:, :1] - later >= 2)
    products = _onwards(weights * (values - _mean(values, weights)[:, None]))
    return _best(products, sums, sums, weights, allowed)


def _best_drift(days: Floats, values: Floats, weights: Floats) -> _Best:
    """Fit a level that is steady until some reading, and then changes at a constant rate."""
    used, centred = weights > 0, weights * (values - _mean(values, weights)[:, None])
    total, first, second = (_onwards(weights * days**power) for power in range(3))
    products = _onwards(centred * days) - days * _onwards(centred)
    squares = second - 2 * days * first + days**2 * total
    allowed = used & (_onwards(used * 1.0) >= FEWEST) & (days < (days * used).max(axis=1)[:, None])
    return _best(products, first - days * total, squares, weights, allowed)


def _odd(days: Floats, values: Floats, errors: Floats, between: Floats, at_ends: Floats) -> Mask:
    odd = odd_between(values, errors, between)
    order = np.argsort(odd | np.isnan(values), axis=1, kind="stable")
    rest = (np.take_along_axis(np.where(odd, np.nan, x), order, 1) for x in (days, values, errors))
    ends = np.zeros_like(odd)
    np.put_along_axis(ends, order, odd_at_ends(next(rest), next(rest), next(rest), at_ends), 1)
    return odd | ends


def _latest_change(
    days: Floats, values: Floats, weights: Floats, limit: Floats
) -> tuple[Texts, Ints, Floats, Floats]:
    """Search again after each step that is found. Return the kind, its place and its two levels."""
    place, start = np.arange(values.shape[1]), np.zeros(len(values), dtype=int)
    for _ in range(_MOST_STEPS):
        recent = weights * (place >= start[:, None])
        step, drift = _best_step(days, values, recent), _best_drift(days, values, recent)
        rise = drift.size[:, None] * np.maximum(days - at_places(days, drift.place)[:, None], 0)
        drifts = drift.score > np.maximum(step.score, limit)
        besides = _best_step(days, values - rise, recent)  # A drift must not hide a later step.
        steps = np.where(drifts, besides.score, step.score) > limit
        if not steps.any():
            break
        start = np.where(steps, np.where(drifts, besides.place, step.place), start)
    earlier = weights * (place < start[:, None])
    for _ in range(_MOST_STEPS):
        step = _best_step(days, values, earlier)
        if not (steps := step.score > limit).any():
            break
        earlier = earlier * (place >= (step.place * steps)[:, None])
    base = _mean(values - rise, recent)
    before = np.where(drifts, base, _mean(values, earlier))
    end = at_places(rise, (place * (recent > 0)).argmax(axis=1))
    after = np.where(drifts, base + end, _mean(values, weights * (place >= start[:, None])))
    kind = np.select([drifts, start > 0], [DRIFT, STEP], STEADY).astype(object)
    return kind, np.where(drifts, drift.place, start), before, after


@np.errstate(all="ignore")
def find_trends(days: Floats, values: Floats, errors: Floats, series: int) -> Trends:
    """Test every station. `errors` are standard deviations, from the instruments' accuracy.

    The chance of a false alarm is shared among all the `series` that a run tests, and among the
    dates at which each could have changed.

    >>> flows = np.log([[36, 35, 36, 35, 26, 25, 26.0]])
    >>> found = find_trends(30.0 * np.arange(7)[None], flows, np.full((1, 7), 0.025), 1)
    >>> found.kind.tolist(), found.since.tolist()
    (['step'], [120.0])
    """
    known = np.isfinite(values)
    count = known.sum(axis=1)
    last, origin = np.maximum(count - 1, 0), days[:, :1]
    scatter, tests = scatter_of(values, errors), max(series, 1) * np.maximum(count, 1)
    between = critical(scatter, _FALSE_ODD / tests)
    odd = _odd(
        days - origin, values, errors, between, critical(scatter, _FALSE_END / 2 / max(series, 1))
    )
    weights, filled = np.where(known & ~odd, errors**-2.0, 0), np.nan_to_num(values)
    kind, place, before, after = _latest_change(
        np.nan_to_num(days - origin), filled, weights, critical(scatter, _FALSE_CHANGE / tests)
    )
    changed = kind != STEADY
    latest_is_odd = odd[np.arange(len(odd)), last]
    dates = (np.diff(np.where(weights > 0, days, np.nan), axis=1) != 0) & (weights[:, 1:] > 0)
    kind[~changed & (dates.sum(axis=1) + (weights[:, 0] > 0) < FEWEST)] = UNTESTED
    kind[~changed & latest_is_odd] = UNSURE
    usual = _mean(filled, weights * (np.arange(values.shape[1]) < last[:, None]))
    return Trends(
        kind,
        np.where(changed, at_places(days, place), np.nan),
        np.where(changed, before, usual),
        np.where(changed, after, at_places(values, last)),
        odd,
        latest_is_odd,
        scatter.factor,
    )
