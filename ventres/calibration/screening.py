"""Telling a wrong reading from a real change, and fitting without the wrong ones.

A reading is judged by what all the others predict for it. A large change in one airway is believed
only if it would stand without any one reading. Otherwise that reading could as well be wrong.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.calibration.fit import Estimate, Fitter
from ventres.calibration.posterior import Posterior
from ventres.calibration.prior import Prior, heavy_tailed
from ventres.calibration.readings import Quantity, Readings
from ventres.calibration.response import Response

WRONG = 4.0  # standard deviations from the others' prediction, at which a reading is not fitted
CHANGED = 2.5  # standard deviations of an airway's own error, at which it counts as a change
SUSPECT = 3.0  # and at which it is doubted
_MOST_ROUNDS = 6
_IGNORED = 1e8  # times its variance: a reading that is only predicted, and has no say


@dataclass(frozen=True)
class Screened:
    """A fit, with the verdict on each reading.

    `residual` is each reading less the others' prediction, and `score` that in deviations.

    `rests_on` is, for each unknown with a large change, the one reading that alone asks for it;
    otherwise -1. The `confirmed` changes have more than one. `asked` holds, for such a reading,
    whether or not it was left out in the end, that unknown and the factor on it.
    """

    estimate: Estimate
    posterior: Posterior
    used: Mask
    residual: Floats
    score: Floats
    confirmed: Mask
    rests_on: Ints
    asked: dict[int, tuple[int, float]] = field(default_factory=dict)


def odds_of_a_blunder(readings: Readings, screened: Screened) -> Floats:
    """The logarithm of how much likelier each reading is as a blunder than as a sound one.

    A blunder is taken to add an error of half the reading. So one that nothing can check has even
    odds, and is more doubtful than one that is a little out and closely checked.
    """
    sound = (screened.residual / np.where(screened.score, screened.score, np.inf)) ** 2
    sound = np.maximum(sound, readings.deviation**2)
    blunder = sound + np.maximum(readings.value**2, (readings.value - screened.residual) ** 2) / 4
    return np.asarray(
        (screened.residual**2 * (1 / sound - 1 / blunder) + np.log(sound / blunder)) / 2
    )


def _widened(prior: Prior, estimate: Estimate, where: Mask) -> Prior:
    wide = np.maximum(heavy_tailed(np.sqrt(prior.own), estimate.own), prior.own)
    return prior.widened(np.where(where & (prior.own > 0), wide, prior.own))


def _sole_support(posterior: Posterior, large: Ints) -> Ints:
    """For each of these airways, the reading without which most of its change would go; or -1."""
    residual, _ = posterior.left_out()
    weights = posterior.precision @ posterior.jacobian[:, large]
    lost = weights * residual[:, None] / (posterior.innovation @ weights)
    return np.where(lost.max(axis=0) > 0.6, lost.argmax(axis=0), -1)


def judged(fitter: Fitter, estimate: Estimate, readings: Readings, used: Mask) -> Screened:
    prior, response = fitter.prior, Response(estimate.circuit, estimate.balance)
    variance = readings.deviation**2 * np.where(used, 1, _IGNORED)
    large = estimate.own**2 > CHANGED**2 * prior.own
    rests_on = np.full(large.size, -1)
    posterior = Posterior(estimate, response, _widened(prior, estimate, large), readings, variance)
    if large.any():
        rests_on[large] = _sole_support(posterior, np.flatnonzero(large))
    # A fan that is read off its curve is far likelier worn than misread.
    rests_on[np.isin(rests_on, np.flatnonzero(readings.quantity == Quantity.FAN_PRESSURE))] = -1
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


def worst_in_turn(screened: Screened) -> Mask:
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


def screen(fitter: Fitter, first: Screened, readings: Readings) -> Screened:
    """From a fit to all readings: leave out what the others contradict, and fit again.

    A reading that was left out only by the company of a worse one is taken back, once.
    """
    screened, taken_back = first, ~first.used
    asked: dict[int, tuple[int, float]] = {}
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        estimate, resting = screened.estimate, np.flatnonzero(screened.rests_on >= 0)
        for row in sorted(resting.tolist(), key=lambda r: abs(estimate.unknowns[r])):
            asked[int(screened.rests_on[row])] = row, float(np.exp(estimate.unknowns[row]))
        wrong = worst_in_turn(screened)
        back = ~screened.used & ~taken_back & (np.abs(screened.score) < SUSPECT) & ~wrong.any()
        if not rounds_left or not (wrong | back).any():
            break
        used, taken_back = (screened.used & ~wrong) | back, taken_back | back
        screened = judged(fitter, fitter.fit(estimate, readings.take(used)), readings, used)
    return replace(screened, asked=asked)
