"""Finding blunders in a least-squares adjustment, one at a time (Baarda's data snooping).

With t the weighted residuals and C their covariance, |t| / √C is how many standard deviations of
error in one reading would best explain the misfit, and t / C is the size of that error.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ventres.arrays import Floats, Ints

_SHORTLIST = 150  # C is dense, so it is found only for the likeliest.
_MOST_BLUNDERS = 25


@dataclass(frozen=True)
class Blunder:
    """An error of `sizes` in any one of `edges`, which the survey cannot tell apart."""

    edges: Ints
    sizes: Floats
    deviations: float


def threshold(tests: int) -> float:
    """The standard deviations that chance exceeds in only one survey of twenty, and at least 3."""
    return max(3.0, NormalDist().inv_cdf(1 - 0.025 / max(tests, 1)))


def snoop(
    residual: Floats, rough_variance: Floats, covariance: Callable[[Ints], Floats]
) -> Iterator[Blunder]:
    """The blunders, largest first. Each one's effect is taken out before the next is sought."""
    rough = np.abs(residual) / np.sqrt(rough_variance)
    listed = np.argsort(-rough, kind="stable")[:_SHORTLIST]
    if not listed.size:
        return
    t, c = residual[listed].copy(), covariance(listed)
    testable = 1e-7 * rough_variance[listed]
    for _ in range(_MOST_BLUNDERS):
        variance = np.where(c.diagonal() > testable, c.diagonal(), np.inf)
        deviations = np.abs(t) / np.sqrt(variance)
        worst = int(deviations.argmax())
        if deviations[worst] < threshold(residual.size):
            return
        alike = np.abs(c[worst]) > 0.9999 * np.sqrt(variance * variance[worst])
        yield Blunder(listed[alike], (t / variance)[alike], float(deviations[worst]))
        share = c[worst] / variance[worst]
        t, c = t - share * t[worst], c - np.outer(share, c[worst])
