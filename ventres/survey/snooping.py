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
    """Return the score at which a reading counts as a blunder: at least 3 standard deviations.

    About 1 correct survey in 20 will still exceed it by chance.

    Each of n two-sided tests gets 5 % / n of the risk, so w = Φ⁻¹(1 - 0.025 / n).

    >>> threshold(10), round(threshold(250), 3)  # Φ⁻¹(0.9999) is 3.719.
    (3.0, 3.719)
    """
    return max(3.0, NormalDist().inv_cdf(1 - 0.025 / max(tests, 1)))


def snoop(
    residual: Floats, rough_variance: Floats, covariance: Callable[[Ints], Floats]
) -> Iterator[Blunder]:
    """The blunders, largest first. Each one's effect is taken out before the next is sought.

    With weights W = 1 / σ², residuals v and the design matrix A, `residual` is t = W v,
    and `covariance` gives some rows and columns of C = W - W A (Aᵀ W A)⁻¹ Aᵀ W. `rough_variance`
    is near C's diagonal, and only draws up the shortlist. For the reading i of largest w:

        w = |t_i| / √C_ii,   size = t_i / C_ii
        t ← t - C_i t_i / C_ii,   C ← C - C_i C_iᵀ / C_ii

    which is the adjustment without that reading. Readings whose t are wholly correlated, such as
    legs in series, cannot be told apart.

    Four readings of one pressure, each with σ = 1 Pa, of which the last is 8 Pa high:

    >>> readings = np.array([100.0, 100, 100, 108])
    >>> c = np.eye(4) - 1 / 4
    >>> [found] = snoop(readings - readings.mean(), np.ones(4), lambda i: c[np.ix_(i, i)])
    >>> found.edges.tolist(), found.sizes.tolist(), round(found.deviations, 2)  # 6 / √0.75
    ([3], [8.0], 6.93)
    """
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
