"""Telling a wrong reading from a real change, and fitting without the wrong ones.

A reading is judged by what all the others predict for it. A large change in one airway is believed
only if other readings also show that something has changed there. Otherwise the one reading that
asks for it could as well be wrong.
"""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.calibration.fit import Estimate, Fitter
from ventres.calibration.posterior import Posterior
from ventres.calibration.prior import Prior
from ventres.calibration.readings import Quantity, Readings
from ventres.survey.accuracy import COVERAGE

WRONG = 4.0  # standard deviations from the others' prediction, at which a reading is not fitted
SLIP_COST = WRONG**2 / 2
CHANGED = 2.5  # standard deviations of an airway's own error, at which it counts as a change
SUSPECT = 3.0  # and at which it is doubted
_MOST_SLIPS, _FEW_SLIPS = 0.05, 4  # A survey may have this share of slips, or else this number.
_MOST_ROUNDS = 4
_IGNORED = 1e8  # times its variance: a reading that is only predicted, and has no say


@dataclass(frozen=True)
class Screened:
    """A fit, with the verdict on each reading.

    `residual` is each reading less the others' prediction, and `spread` its deviation.

    `rests_on` is, for each unknown with a large change, the one reading that alone puts the change
    there; otherwise -1. Other readings also bear out the `confirmed` changes.
    """

    estimate: Estimate
    posterior: Posterior
    used: Mask
    residual: Floats
    spread: Floats
    confirmed: Mask
    rests_on: Ints

    @property
    def score(self) -> Floats:
        return self.residual / self.spread


def odds_of_a_blunder(readings: Readings, screened: Screened) -> Floats:
    """The logarithm of how much likelier each reading is as a blunder than as a sound one.

    A blunder is taken to add an error of half the reading. So one that nothing can check has even
    odds, and is more doubtful than one that is a little out and closely checked.
    """
    sound = screened.spread**2
    blunder = sound + np.maximum(readings.value**2, (readings.value - screened.residual) ** 2) / 4
    return np.asarray(
        (screened.residual**2 * (1 / sound - 1 / blunder) + np.log(sound / blunder)) / 2
    )


def widened(prior: Prior, estimate: Estimate, where: Mask | bool = True) -> Prior:
    """The prior, with room for the changes that this estimate has in some unknowns."""
    return prior.widened(np.maximum(prior.acting(estimate.own) * where, prior.own))


def large_changes(prior: Prior, estimate: Estimate) -> Mask:
    return np.asarray((estimate.own**2 > CHANGED**2 * prior.own) | prior.events(estimate.own))


def beyond_initial_interval(prior: Prior, estimate: Estimate) -> Mask:
    return np.asarray((estimate.own**2 > COVERAGE**2 * prior.own) | prior.events(estimate.own))


def without_slips(posterior: Posterior) -> Mask:
    """Mark the readings to keep, from a posterior in which all of them have a say.

    The worst reading is taken away, with its effect on the rest, and then the next. If readings are
    still far out after as many as can be slips, the fault is the model's, and the limit rises.
    """
    precision, count = posterior.precision.copy(), posterior.innovation.size
    pull, left = precision @ posterior.innovation, np.ones(count, dtype=bool)
    order, scores = list[int](), list[float]()
    most = max(int(_MOST_SLIPS * count), _FEW_SLIPS)
    while left.any() and len(order) <= most and min(scores, default=np.inf) > COVERAGE:
        score = np.abs(pull) / np.sqrt(np.where(left, precision.diagonal(), np.inf))
        order.append(worst := int(np.where(left, score, -1).argmax()))
        scores.append(float(score[worst]))
        share = precision[worst] / precision[worst, worst]
        pull, precision = pull - share * pull[worst], precision - np.outer(share, precision[worst])
        left[worst] = False
    limit = WRONG * (max(min(scores) / COVERAGE, 1) if len(order) > most else 1)
    slips = np.array(order, dtype=int)[np.minimum.accumulate(scores) >= limit]
    return ~np.isin(np.arange(count), slips)


def sole_support(posterior: Posterior, large: Ints) -> Ints:
    """For each of these airways, the reading without which most of its change would go; or -1."""
    residual, _ = posterior.left_out()
    weights = posterior.precision @ posterior.jacobian[:, large]
    lost = weights * residual[:, None] / (posterior.innovation @ weights)
    return np.where(lost.max(axis=0) > 0.6, lost.argmax(axis=0), -1)


@np.errstate(all="ignore")
def _shown_by_airflows(
    posterior: Posterior, before: Estimate, after: Estimate, airways: Ints, without: Ints
) -> Mask:
    """Mark the airways whose airflow has plainly changed, even `without` one reading for each."""
    rows = posterior.response.rows(np.full(airways.size, Quantity.AIRFLOW), airways)

    def variance(known: Floats, learned: Floats) -> Floats:
        weight = (learned * posterior.whitener[:, without].T).sum(axis=1)
        return np.asarray(known + weight**2 / posterior.precision[without, without])

    of_airflow = variance(posterior.of_rows(rows), rows @ posterior.learned)
    of_unknown = variance(posterior.of_resistances()[airways], posterior.learned[airways])
    by_readings = 1 - of_unknown / posterior.prior.total[airways]  # The prior shows nothing.
    change = (after.values - before.values)[Quantity.AIRFLOW, airways]
    return np.asarray(change**2 * by_readings > WRONG**2 * of_airflow)


def judged(
    fitter: Fitter, before: Estimate, estimate: Estimate, readings: Readings, used: Mask
) -> Screened:
    """Judge a fit to the `used` readings. `before` is the model with no change."""
    prior, variance = fitter.prior, readings.deviation**2 * np.where(used, 1, _IGNORED)
    large = large_changes(prior, estimate)
    rests_on = np.full(large.size, -1)
    posterior = Posterior(estimate, widened(prior, estimate, large), readings, variance)
    if large.any():
        rests_on[large] = sole_support(posterior, np.flatnonzero(large))
    # A fan that is read off its curve is far likelier worn than misread.
    rests_on[np.isin(rests_on, np.flatnonzero(readings.quantity == Quantity.FAN_PRESSURE))] = -1
    confirmed = large & (rests_on < 0)
    if (lone := np.flatnonzero(rests_on[: estimate.x.size] >= 0)).size:
        confirmed[lone] = _shown_by_airflows(posterior, before, estimate, lone, rests_on[lone])
    if (large & ~confirmed).any():
        posterior = Posterior(estimate, widened(prior, estimate, confirmed), readings, variance)
    residual, spread = posterior.left_out()
    # For a reading with no say, that deviation is nearly all its own, made large.
    unused = posterior.of_rows(posterior.jacobian[~used])
    spread[~used] = np.sqrt(unused + readings.deviation[~used] ** 2)
    return Screened(estimate, posterior, used, residual, spread, confirmed, rests_on)


def screen(
    fitter: Fitter, before: Estimate, start: Estimate, readings: Readings, used: Mask
) -> Screened:
    """Fit the `used` readings, leave out what the others contradict, and fit again."""
    tried = set()
    for _ in range(_MOST_ROUNDS):
        start = fitter.fit(start, readings.take(used))
        screened = judged(fitter, before, start, readings, used)
        tried.add(used.tobytes())
        used = without_slips(screened.posterior.with_variance(readings.deviation**2))
        if used.tobytes() in tried:
            break
    return screened
