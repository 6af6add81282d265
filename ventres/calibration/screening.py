"""Telling a wrong reading from a real change, and fitting without the wrong ones.

A reading is judged by what all the others predict for it. A large change in one airway is believed
only if it would stand without any one reading. Otherwise that reading could as well be wrong.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.calibration.fit import Estimate, Fitting
from ventres.calibration.posterior import Posterior
from ventres.calibration.prior import Prior, heavy_tailed
from ventres.calibration.readings import Readings
from ventres.calibration.response import Response

WRONG = 4.0  # standard deviations from the others' prediction, at which a reading is not fitted
CHANGED = 2.5  # standard deviations of an airway's own error, at which it counts as a change
_MOST_ROUNDS = 4
_IGNORED = 1e8  # times its variance: a reading that is only predicted, and has no say


@dataclass(frozen=True)
class Screened:
    """`residual` is each reading less the others' prediction, and `score` that in deviations.

    `rests_on` is, for each airway with a large change, the one reading that alone asks for it;
    otherwise -1. The `confirmed` changes have more than one. `asked` holds, for such a reading,
    whether or not it was left out in the end, that airway and the factor on its resistance.
    """

    estimate: Estimate
    posterior: Posterior
    used: Mask
    residual: Floats
    score: Floats
    confirmed: Mask
    rests_on: Ints
    asked: dict[int, tuple[int, float]] = field(default_factory=dict)


def _widened(prior: Prior, estimate: Estimate, where: Mask) -> Prior:
    wide = np.maximum(heavy_tailed(np.sqrt(prior.own), estimate.own), prior.own)
    return prior.widened(np.where(where & (prior.own > 0), wide, prior.own))


def _sole_support(posterior: Posterior, large: Ints) -> Ints:
    """For each of these airways, the reading without which most of its change would go; or -1."""
    residual, _ = posterior.left_out()
    weights = posterior.precision @ posterior.jacobian[:, large]
    lost = weights * residual[:, None] / (posterior.innovation @ weights)
    return np.where(lost.max(axis=0) > 0.6, lost.argmax(axis=0), -1)


def _judged(fitting: Fitting, estimate: Estimate, readings: Readings, used: Mask) -> Screened:
    prior, response = fitting.prior, Response(estimate.circuit, estimate.balance)
    variance = readings.deviation**2 * np.where(used, 1, _IGNORED)
    large = estimate.own**2 > CHANGED**2 * prior.own
    rests_on = np.full(large.size, -1)
    posterior = Posterior(estimate, response, _widened(prior, estimate, large), readings, variance)
    if large.any():
        rests_on[large] = _sole_support(posterior, np.flatnonzero(large))
    confirmed = large & (rests_on < 0)
    if (large & ~confirmed).any():
        posterior = Posterior(
            estimate, response, _widened(prior, estimate, confirmed), readings, variance
        )
    residual, deviation = posterior.left_out()
    # For a reading with no say, that deviation is nearly all its own, made large.
    prior_left = posterior.prior.variances(posterior.jacobian[~used])
    predicted = prior_left - ((posterior.jacobian[~used] @ posterior.learned) ** 2).sum(axis=1)
    deviation[~used] = np.sqrt(np.maximum(predicted, 0) + readings.deviation[~used] ** 2)
    return Screened(estimate, posterior, used, residual, residual / deviation, confirmed, rests_on)


def _worst_in_turn(screened: Screened) -> Mask:
    """The readings to leave out. Each one's effect on the rest is taken away before the next."""
    precision, used = screened.posterior.precision.copy(), screened.used.copy()
    pull = precision @ screened.posterior.innovation
    while used.any():
        score = np.abs(pull) / np.sqrt(np.where(used, precision.diagonal(), np.inf))
        if score[worst := int(score.argmax())] < WRONG:
            break
        share = precision[worst] / precision[worst, worst]
        pull, precision = pull - share * pull[worst], precision - np.outer(share, precision[worst])
        used[worst] = False
    return screened.used & ~used


def screen(fitting: Fitting, start: Estimate, readings: Readings) -> Screened:
    """Fit, leave out what the other readings contradict, and fit again."""
    used, estimate = np.ones(len(readings), dtype=bool), start
    asked: dict[int, tuple[int, float]] = {}
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        estimate = fitting.fit(estimate, readings.take(used))
        screened = _judged(fitting, estimate, readings, used)
        for row in sorted(np.flatnonzero(screened.rests_on >= 0), key=lambda r: abs(estimate.x[r])):
            asked[int(screened.rests_on[row])] = int(row), float(np.exp(estimate.x[row]))
        if not rounds_left or not (wrong := _worst_in_turn(screened)).any():
            break
        used = used & ~wrong
    return replace(screened, asked=asked)
