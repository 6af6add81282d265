"""Other explanations of the same readings.

With heavy tails the cost has several minima: a fall here, a fall there, or a wrong reading. So
where the first fit is strained, each likely unknown is set free in turn.
"""

from contextlib import suppress

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.calibration.fit import Estimate, Fitter
from ventres.calibration.posterior import Posterior
from ventres.calibration.prior import Prior
from ventres.calibration.readings import Readings
from ventres.calibration.response import Response
from ventres.calibration.screening import CHANGED, Screened, worst_in_turn
from ventres.errors import VentresError

_STRAINED = 2.0  # standard deviations of any unknown's own error
_FREE = 36  # times its variance
_AS_LIKELY = 4.6  # A cost that is higher by this is of an explanation 100 times less probable.
_MOST_TRIALS, _FEWEST_TRIALS = 24, 2
# In pairs of a reading and an airway: what all trials may come to, and what any one may.
_BUDGET, _LARGEST = 200_000, 2_000_000


def _likely(fitter: Fitter, start: Estimate, readings: Readings, wrong: Ints) -> list[int]:
    """The airways of the wrong readings, and the unknowns that alone would explain the most."""
    response = Response(start.circuit, start.balance)
    linear = Posterior(start, response, fitter.prior, readings, readings.deviation**2)
    columns = linear.whitener @ linear.jacobian
    gain = (linear.whitener @ linear.innovation @ columns) ** 2 / ((columns**2).sum(axis=0) + 1e-12)
    ranked = np.argsort(-gain).tolist()
    order = [*ranked[:1], *readings.row[wrong[: _MOST_TRIALS // 3]].tolist(), *ranked[1:]]
    return [index for index in dict.fromkeys(order) if fitter.prior.own[index] > 0]


def explanations(
    fitter: Fitter, start: Estimate, first: Screened, readings: Readings
) -> list[Estimate]:
    """The fits to all readings that are about as likely as the best, which comes first."""
    wrong, pairs = np.flatnonzero(worst_in_turn(first)), len(readings) * start.unknowns.size
    strained = (first.estimate.own**2 > _STRAINED**2 * fitter.prior.own).any()
    if not pairs or pairs > _LARGEST or not (wrong.size or strained):
        return [first.estimate]
    found = [first.estimate]
    if trials := min(max(_BUDGET // pairs, _FEWEST_TRIALS if wrong.size else 0), _MOST_TRIALS):
        for index in _likely(fitter, start, readings, wrong)[:trials]:
            freed = fitter.with_variance(index, _FREE * fitter.prior.own[index])
            with suppress(VentresError):  # A trial that does not settle is no explanation.
                found.append(fitter.fit(freed.fit(start, readings), readings))
    costs = np.array([fitter.cost(estimate, readings) for estimate in found])
    return [found[i] for i in np.argsort(costs) if costs[i] < costs.min() + _AS_LIKELY]


def alternatives_to(screened: Screened, others: list[Estimate], prior: Prior) -> list[Estimate]:
    """Select the other fits that lack a change which this fit confirms, or that add a change.

    A change that only stands in for a reading left out is no rival: that reading's check names it.
    """
    own = screened.estimate.own

    def differs(other: Estimate) -> bool:
        theirs = (other.own**2 > CHANGED**2 * prior.own) & screened.used.all()
        return lacks(other.own, own, screened.confirmed) or lacks(own, other.own, theirs)

    return list(filter(differs, others))


def lacks(one: Floats, other: Floats, where: Mask | int) -> bool:
    """Whether one fit has under half of any of these changes of the other's."""
    return bool(np.any(one[where] / other[where] < 0.5))
