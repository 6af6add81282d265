"""Choose the next readings: those that would most reduce the uncertainty of the airflows.

A reading k with variance σ² takes  cov(Q, k)² / (var k + σ²)  off the variance of each flow Q. The
best is chosen, its effect is taken away, and the next is chosen from what is left, so that they do
not repeat each other. The sum over the flows is first estimated for every k at once, from a fixed
set of random combinations of them, and is then worked out exactly for the best few.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.calibration.posterior import Posterior

MOST_ADVISED = 25
_PROBES = 48
_SHORTLIST = 6
_TIED = 1e-6  # of a merit


@dataclass(frozen=True)
class Advice:
    """The advised readings, by `Quantity` and row, with the uncertainty `left` after each."""

    quantity: Ints
    row: Ints
    left: Floats


def best_first(merit: Floats) -> Ints:
    """Rank some merits. Those that differ only by rounding keep the order of the sheet.

    >>> best_first(np.array([0.3, 0.5, 0.1 + 0.2])).tolist()
    [1, 0, 2]
    """
    order = np.argsort(-merit, kind="stable")
    ranked = merit[order]
    tie = np.cumsum(np.r_[0, -np.diff(ranked) > _TIED * np.abs(ranked[1:])])
    return np.asarray(order[np.lexsort((order, tie))])


def advise(
    posterior: Posterior,
    variance: Floats,
    noise: Callable[[Floats], Floats],
    allowed: Mask,
    focus: Mask,
) -> Advice:
    """Choose the readings to take next, best first.

    `variance` and `allowed` are of every airflow, then of every drop. `focus` marks the flows
    that matter. `noise` gives each reading's own variance, from that of what it would read.
    """
    response, count = posterior.response, focus.size
    variance, allowed, own = variance.copy(), allowed.copy(), noise(variance)
    deviation = np.sqrt(variance[:count]) * focus
    if not (total := deviation.sum()):
        return Advice(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0))
    # Weighted so, the sum of the variances falls as the sum of the limits does.
    weights = focus / np.sqrt(deviation + 0.1 * total / focus.sum())
    if focus.sum() <= _PROBES:
        probes = (np.arange(count)[:, None] == np.flatnonzero(focus)) * weights[:, None]
    else:
        probes = np.random.default_rng(0).choice([-1.0, 1.0], (count, _PROBES)) * weights[:, None]
    sketch = response.forwards(posterior.times(response.backwards(probes)))
    taken, chosen, left = np.zeros((variance.size, 0)), list[int](), list[float]()
    while allowed.any() and len(chosen) < MOST_ADVISED:
        rough = np.where(allowed, np.einsum("ij,ij->i", sketch, sketch) / (variance + own), -1)
        best = np.sort(best_first(rough)[: min(_SHORTLIST, allowed.sum())])
        jacobian = response.rows(best // count, best % count)
        columns = response.forwards(posterior.times(jacobian.T)) - taken @ taken[best].T
        columns /= np.sqrt(variance[best] + own[best])
        pick = int(best_first(((weights[:, None] * columns[:count]) ** 2).sum(axis=0))[0])
        effect = columns[:, pick]
        sketch -= np.outer(effect, effect[:count] @ probes)
        variance, taken = np.maximum(variance - effect**2, 0), np.column_stack([taken, effect])
        allowed[best[pick]] = False
        chosen.append(int(best[pick]))
        left.append(float((np.sqrt(variance[:count]) * focus).sum() / total))
    return Advice(
        np.array(chosen, dtype=int) // count, np.array(chosen, dtype=int) % count, np.array(left)
    )
