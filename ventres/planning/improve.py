"""Which airways are worth enlarging or lining: the power saved if their resistance were halved."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.errors import VentresError
from ventres.network.assembly import Circuit
from ventres.planning.least_power import Search
from ventres.planning.obstacles import BINDING, multipliers
from ventres.planning.state import PlanState

_BEST, _LARGEST = 6, 2  # How many are planned again: by their estimate, and by their air power.
_NOISE = 1e-4  # of the power


@dataclass(frozen=True)
class Improvements:
    """Some `rows`, best first, with the power that each saves in W. NaN where no plan was found.

    Where the saving is negative, `hindrances` has the demand that causes it. Otherwise it has -1.
    """

    rows: Ints
    air: Floats
    shaft: Floats
    hindrances: Ints


def _multipliers(search: Search, plan: PlanState) -> Floats:
    """The power that a little more of each margin would cost."""
    binding = np.full(plan.margins.size, BINDING)
    return multipliers(search, plan, search.gradients(plan)[0], binding)[0]


def _hindrance(search: Search, plan: PlanState, row: int) -> int:
    """The demand that costs most power as this airway's resistance falls, or -1 for none."""
    prices, costs = _multipliers(search, plan), np.zeros(plan.margins.size)
    for one in np.flatnonzero(prices).tolist():
        per_loss = plan.margin_per_loss(1.0 * (np.arange(prices.size) == one))
        costs[one] = prices[one] * per_loss[row] * plan.own_losses[row]
    return int(costs.argmax()) if costs.max() > _NOISE * plan.power.paid else -1


def estimates(search: Search, plan: PlanState) -> Floats:
    """The shaft power that halving each airway's own resistance would save, to first order."""
    return plan.price_of_losses(_multipliers(search, plan)) * plan.own_losses / 2


def _halved(circuit: Circuit, row: int) -> Circuit:
    names = "stated_resistance", "actual_resistance", "length", "equivalent_length", "shock_factor"
    factor = np.where(np.arange(circuit.constant_fans.size) == row, 0.5, 1)
    halves = {name: getattr(circuit.airways, name) * factor for name in names}
    return replace(circuit, airways=replace(circuit.airways, **halves))


@np.errstate(all="ignore")
def improvements(search: Search, plan: PlanState) -> Improvements:
    """Screen every airway by its gradient, and make the plan again for the best few."""
    estimate, noise = estimates(search, plan), _NOISE * plan.power.paid
    used = plan.own_losses * plan.balance.mass
    likely = [row for row in np.argsort(-estimate)[:_BEST].tolist() if estimate[row] > noise]
    # An engineer would try these first, so the table shows what they save, even if it is nothing.
    large = [
        row
        for row in np.argsort(-used)[: _BEST + _LARGEST].tolist()
        if row not in likely and used[row] > 0 and estimate[row] > -noise
    ]
    rows = np.array([*likely, *large[:_LARGEST]], dtype=int)
    saved, hindrances = np.full((2, rows.size), np.nan), np.full(rows.size, -1)
    for place, row in enumerate(rows.tolist()):
        task = replace(plan.task, circuit=_halved(plan.task.circuit, row))
        with suppress(VentresError):
            again = Search(task, search.felt).descend(plan.settings, restarts=2)
            if not again.unmet.any():
                now, then = plan.power, again.power
                saved[:, place] = now.air - then.air, now.paid - then.paid
                if saved[1, place] <= -noise:
                    hindrances[place] = _hindrance(search, again, row)
    saved[np.abs(saved) < noise] = 0
    order = np.argsort(-saved[1], kind="stable")
    return Improvements(rows[order], saved[0, order], saved[1, order], hindrances[order])
