"""The confidence intervals of a fit, and other models that match the survey as well.

They are to first order about the fit, widened until they hold for the readings themselves, and
stretched to reach each rival explanation.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats
from ventres.calibration.alternatives import Rival
from ventres.calibration.fit import Estimate, Fitter, bent
from ventres.calibration.readings import Readings
from ventres.calibration.screening import CHANGED, Screened
from ventres.survey.accuracy import COVERAGE

DRAWS = (
    39  # The truth is between the least and the greatest of n draws (n - 1) / (n + 1) of the time.
)
_SHARE, _SHARE_SCORE = 0.8, 1.2816  # This share of normal errors is within so many deviations.
_FEWEST_READINGS = 10
_CORRECTIONS = 2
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
    fitter: Fitter, fit: Screened, variance: Floats, others: Sequence[Estimate]
) -> Intervals:
    """`variance` is of every airflow and drop, and `others` are the fits to reach."""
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
    return Intervals(lowest, highest, factor * np.sqrt(variance).reshape(2, -1) + apart)


def _matched(fitter: Fitter, fit: Screened, readings: Readings, step: Floats) -> Floats:
    """Bend a linear step in the unknowns, so that the readings change as little as it promised."""
    after, posterior = fit.estimate, fit.posterior
    promised = after.at(readings) + posterior.jacobian @ step
    best, least = step, np.inf
    for _ in range(_CORRECTIONS + 1):
        if (trial := fitter.estimate(after.own + step, after.linings, after.balance)) is None:
            break
        misfit = (promised - trial.at(readings)) * fit.used
        if (size := float(np.mean((misfit / readings.deviation) ** 2))) >= least:
            break
        best, least = step, size
        if size < 1:
            break
        step = step + bent(posterior.learned @ (posterior.whitener @ misfit))
    return best


def draws(fitter: Fitter, fit: Screened, readings: Readings, rivals: Sequence[Rival]) -> Floats:
    """Other models that match the survey, as ln (value / fitted value): by draw and unknown.

    Each rival has its share of the draws, and at least one.
    """
    after = fit.estimate
    steps = np.clip(widening(fit) * fit.posterior.drawn(DRAWS), -_FARTHEST, _FARTHEST)
    if len(readings):
        steps = np.array([_matched(fitter, fit, readings, step) for step in steps])
    odds, place = np.exp([-rival.cost for rival in rivals]), 0
    for rival, share in zip(rivals, odds / (1 + odds.sum()), strict=True):
        for _ in range(max(int(share * DRAWS), 1)):
            # The last quarter always keeps the chosen explanation.
            steps[place % (DRAWS * 3 // 4)] += rival.estimate.unknowns - after.unknowns
            place += 1
    return np.asarray(fitter.prior.logarithms(after.unknowns + steps)[0] - after.logarithms)
