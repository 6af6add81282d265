"""What keeps a demand from being met: the other demands and the bounds that have a price."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.network.balance import fan_pressures
from ventres.planning.least_power import Search
from ventres.planning.state import PlanState

BINDING = 1e-4  # A margin, or a distance from a bound, below which it limits the plan
_LEAST_GAIN = 0.02  # of a demand, for a change as large as the thing that is changed
_NOTABLE = 0.15  # of the largest gain


def multipliers(
    search: Search, state: PlanState, of_cost: Floats, binding: Floats
) -> tuple[Floats, Floats, Floats]:
    """The Lagrange multipliers of a cost: for each margin, each lower bound and each upper bound.

    `of_cost` is the cost's gradient. A margin counts if it is below `binding`.
    """
    from scipy.optimize import nnls

    of_margins, x = search.gradients(state)[1], search.variables(state.settings)
    # A demand that no setting affects has no price.
    counts = (state.margins < binding) & (np.abs(of_margins).max(axis=1) > BINDING)
    active = np.r_[counts, x < search.low + BINDING, x > search.high - BINDING]
    prices = np.zeros(active.size)
    if active.any():
        normals = np.vstack([of_margins, np.eye(x.size), -np.eye(x.size)])[active]
        prices[active] = nnls(normals.T, of_cost, maxiter=50 * len(normals))[0]
    return prices[: counts.size], prices[counts.size : -x.size], prices[-x.size :]


@dataclass(frozen=True)
class Obstacles:
    """What would help one unmet demand, each with the most helpful first.

    `demands` are other demands to ease. The rest are rows: adjustable fans that are at their
    `fastest` or `slowest`, `other_fans` to speed up, and airways `to_enlarge` or `to_regulate`.
    """

    demands: Ints
    fastest: Ints
    slowest: Ints
    other_fans: Ints
    to_enlarge: Ints
    to_regulate: Ints


@np.errstate(all="ignore")
def obstacles(search: Search, state: PlanState, demand: int) -> Obstacles:
    """Find what limits a demand, at the settings that come closest. It is true to first order."""
    adjustable, air = state.task.adjustable, state.balance.conditions
    binding = np.full(state.margins.size, 10 * BINDING)  # The air may have moved since the search.
    binding[demand] = -np.inf
    prices, low, high = multipliers(search, state, -search.gradients(state)[1][demand], binding)
    per_loss = state.margin_per_loss(prices + (np.arange(prices.size) == demand))
    speeds, is_free = adjustable.split(state.settings)[0], np.ones(per_loss.size)
    is_free[adjustable.rows] = 0
    drive = air.fan_weight * fan_pressures(state.circuit, state.balance.mass, air.inlet_density)
    of_resistance = per_loss * state.own_losses
    gains = (
        (np.arange(prices.size), prices),
        (adjustable.fans, adjustable.split(high)[0] * speeds),
        (adjustable.fans, adjustable.split(low)[0] * speeds),
        *(
            (np.arange(per_loss.size), gain)
            for gain in (-2 * per_loss * drive * is_free, -of_resistance, of_resistance * is_free)
        ),
    )
    least = max(_LEAST_GAIN, _NOTABLE * max(gain.max(initial=0) for _, gain in gains))
    return Obstacles(*(of[np.argsort(-gain)[: (gain > least).sum()]] for of, gain in gains))
