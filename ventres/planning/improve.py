"""Which airways are worth enlarging or lining: the power saved if their resistance were halved."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.errors import VentresError
from ventres.network.assembly import Circuit
from ventres.planning.least_power import Search
from ventres.planning.state import PlanState

_BEST, _LARGEST = 6, 2  # How many are planned again: by their estimate, and by their air power.
_BINDING = 1e-4  # A margin, or a distance from a bound, below which it limits the plan
_NOISE = 1e-4  # of the power


@dataclass(frozen=True)
class Improvements:
    """Some `rows`, best first, with the power that each saves in W. NaN where no plan was found."""

    rows: Ints
    air: Floats
    shaft: Floats


def _multipliers(search: Search, plan: PlanState) -> Floats:
    """The Lagrange multipliers: the power that a little more of each margin would cost."""
    from scipy.optimize import nnls

    of_power, of_margins = search.gradients(plan)
    x, binding = search.variables(plan.settings), plan.margins < _BINDING
    unit, multipliers = np.eye(x.size), np.zeros(binding.size)
    bounds = (unit[x < search.low + _BINDING], -unit[x > search.high - _BINDING])
    # A demand that no setting affects has no price.
    binding &= np.abs(of_margins).max(axis=1) > _BINDING
    if binding.any():
        normals = np.vstack([of_margins[binding], *bounds])
        multipliers[binding] = nnls(normals.T, of_power, maxiter=50 * len(normals))[0][
            : binding.sum()
        ]
    return multipliers


def _own_losses(plan: PlanState) -> Floats:
    """The loss along each airway, without its doors and regulators."""
    air, circuit = plan.balance.conditions, plan.circuit
    bare = replace(circuit.airways, added_resistance=np.zeros(air.density.size))
    work = bare.work(plan.balance.mass / air.density, air.density, air.viscosity, circuit.law)
    return np.nan_to_num(air.weight * air.density * work)


def estimates(search: Search, plan: PlanState) -> Floats:
    """The shaft power that halving each airway's own resistance would save, to first order."""
    return plan.price_of_losses(_multipliers(search, plan)) * _own_losses(plan) / 2


def _halved(circuit: Circuit, row: int) -> Circuit:
    names = "stated_resistance", "actual_resistance", "length", "equivalent_length", "shock_factor"
    factor = np.where(np.arange(circuit.constant_fans.size) == row, 0.5, 1)
    halves = {name: getattr(circuit.airways, name) * factor for name in names}
    return replace(circuit, airways=replace(circuit.airways, **halves))


@np.errstate(all="ignore")
def improvements(search: Search, plan: PlanState) -> Improvements:
    """Screen every airway by its gradient, and make the plan again for the best few."""
    estimate, noise = estimates(search, plan), _NOISE * plan.power.paid
    used = _own_losses(plan) * plan.balance.mass
    likely = [row for row in np.argsort(-estimate)[:_BEST].tolist() if estimate[row] > noise]
    # An engineer would try these first, so the table shows what they save, even if it is nothing.
    large = [
        row
        for row in np.argsort(-used)[: _BEST + _LARGEST].tolist()
        if row not in likely and used[row] > 0 and estimate[row] > -noise
    ]
    rows = np.array([*likely, *large[:_LARGEST]], dtype=int)
    saved = np.full((2, rows.size), np.nan)
    for place, row in enumerate(rows.tolist()):
        task = replace(plan.task, circuit=_halved(plan.task.circuit, row))
        with suppress(VentresError):
            again = Search(task, search.felt).descend(plan.settings, restarts=2)
            if not again.unmet.any():
                now, then = plan.power, again.power
                saved[:, place] = now.air - then.air, now.paid - then.paid
    saved[np.abs(saved) < noise] = 0
    order = np.argsort(-saved[1], kind="stable")
    return Improvements(rows[order], *saved[:, order])
