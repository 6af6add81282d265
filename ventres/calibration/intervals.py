"""The confidence intervals of a fit, and other models that match the survey as well.

They are to first order about the fit, and widened until they hold for the readings themselves. Then
they are stretched to reach the other models, which are solved in full, and each rival explanation.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.calibration.alternatives import Rival
from ventres.calibration.fit import Estimate, Fitter, bent
from ventres.calibration.readings import Readings
from ventres.calibration.screening import CHANGED, Screened
from ventres.survey.accuracy import COVERAGE

# The truth is between the least and the greatest of n draws (n - 1) / (n + 1) of the time.
DRAWS = 39
_SHARE, _SHARE_SCORE = 0.8, 1.2816  # This share of normal errors is within so many deviations.
_FEWEST_READINGS = 10
_CORRECTIONS = 2
_NOTABLE_RISE = 0.2  # of a series' resistance: twice what a sound airflow reading leaves in doubt
_FARTHEST = 6.0  # in ln R


def widening(fit: Screened) -> float:
    """How much wider the intervals must be, to hold for each reading when it is left out."""
    scores = np.abs(fit.score[fit.used])
    if scores.size < _FEWEST_READINGS:
        return 1.0
    return max(float(np.quantile(scores, _SHARE)) / _SHARE_SCORE, 1.0)


@dataclass(frozen=True)
class Intervals:
    """95 % confidence intervals.

    `lowest` and `highest` are of each ln (R / R before). `reach` is the ± of each airflow and drop,
    by `Quantity` and airway.
    """

    lowest: Floats
    highest: Floats
    reach: Floats


def intervals(
    fitter: Fitter, fit: Screened, variance: Floats, scatter: Floats, others: Sequence[Estimate]
) -> Intervals:
    """Find the intervals of a fit, so that they reach the `others` too.

    `variance` is of every airflow and drop, to first order. `scatter` is from `draws`.
    """
    prior, after, factor = fitter.prior, fit.estimate, COVERAGE * widening(fit)
    deviation, initial = np.sqrt(fit.posterior.of_resistances()), np.sqrt(prior.own)
    low, high = after.unknowns - factor * deviation, after.unknowns + factor * deviation
    apart = np.zeros_like(after.values[:2])
    for other in others:
        is_moved = np.abs(other.own - after.own) > CHANGED * initial
        margin = factor * np.where(is_moved, initial, deviation)
        low, high = np.fmin(low, other.unknowns - margin), np.fmax(high, other.unknowns + margin)
        apart = np.maximum(apart, np.abs(other.values - after.values)[:2])
    lowest, highest = (prior.logarithms(ends)[0][: after.x.size] for ends in (low, high))
    # The widening and the full solves both mend the first order's error, so only the larger counts.
    reach = np.maximum(factor * np.sqrt(variance).reshape(2, -1), scatter / widening(fit))
    return Intervals(lowest, highest, reach + apart)


def _matched(fitter: Fitter, fit: Screened, readings: Readings, step: Floats) -> Estimate:
    """Bend a linear step in the unknowns, so that the readings change as little as it promised."""
    after, posterior = fit.estimate, fit.posterior
    promised = after.at(readings) + posterior.jacobian @ step
    best, least = after, np.inf
    for _ in range(_CORRECTIONS + 1):
        if (trial := fitter.estimate(after.own + step, after.linings, after.balance)) is None:
            break
        misfit = (promised - trial.at(readings)) * fit.used
        if (size := float(((misfit / readings.deviation) ** 2).sum())) >= least:
            break
        best, least = trial, size
        if size <= len(readings):
            break
        step = step + bent(posterior.learned @ (posterior.whitener @ misfit))
    return best


def draws(
    fitter: Fitter, fit: Screened, readings: Readings, rivals: Sequence[Rival]
) -> tuple[Floats, Floats]:
    """Other models that match the survey, as ln (value / fitted value): by draw and unknown.

    Each rival has its share of the draws, and at least one. Also return how far each airflow and
    drop is from the fit, in all but the farthest 5 % of the draws.
    """
    after = fit.estimate
    steps = np.clip(widening(fit) * fit.posterior.drawn(DRAWS), -_FARTHEST, _FARTHEST)
    apart = np.empty((DRAWS, *after.values[:2].shape))
    for index in range(DRAWS):
        other = _matched(fitter, fit, readings, steps[index])
        steps[index], apart[index] = other.own - after.own, np.abs(other.values - after.values)[:2]
    odds, place = np.exp([-rival.cost for rival in rivals]), 0
    for rival, share in zip(rivals, odds / (1 + odds.sum()), strict=True):
        for _ in range(max(int(share * DRAWS), 1)):
            # The last quarter always keeps the chosen explanation.
            steps[place % (DRAWS * 3 // 4)] += rival.estimate.unknowns - after.unknowns
            place += 1
    drawn = fitter.prior.logarithms(after.unknowns + steps)[0] - after.logarithms
    return drawn, np.quantile(apart, 0.95, axis=0)


def along_series(
    bounds: Intervals, drawn: Floats, before: Estimate, after: Estimate, series: Sequence[Ints]
) -> tuple[Intervals, Floats]:
    """Let a rise in the total of a series be in any of its airways, since no reading can place it.

    The fit gives the rise to the likeliest airway, which is often a regulator. The last draw gives
    it to the others, as a fall of ground would.
    """
    lowest, highest, drawn = bounds.lowest.copy(), bounds.highest.copy(), drawn.copy()
    for rows in series:
        former, fitted = (e.circuit.airways.stated_resistance[rows] for e in (before, after))
        if (rise := (fitted - former).sum()) < _NOTABLE_RISE * former.sum():
            continue
        most = rise + _NOTABLE_RISE / 2 * fitted.sum()
        lowest[rows] = np.minimum(lowest[rows], 0)
        highest[rows] = np.maximum(highest[rows], np.log1p(most / former))
        others = former * (np.arange(rows.size) != (fitted - former).argmax())
        drawn[-1, rows] = np.log((former + rise * others / others.sum()) / fitted)
    return Intervals(lowest, highest, bounds.reach), drawn
