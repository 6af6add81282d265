"""Kirchhoff's two laws, solved by Newton's method on the junction pressures.

With A the incidence of airways on junctions, m the mass flows and P the pressures:

    Aᵀ m = supply                     mass balances at each junction
    A P = friction(m) - drive(m)      along each airway

Let c be 1 / the slope of an airway's right side, and `misfit` that side less A P. A step solves

    (Aᵀ c A) ΔP = surplus of mass + Aᵀ c misfit,    then    Δm = c (A ΔP - misfit).

The solution is a minimum of the network's content, the sum over its airways of ∫ loss dm. While
mass is in balance, a step uses positive slopes, so it leads downhill, and a search along it keeps
it from overshooting. So no initial estimate is needed. Mass is out of balance at the start,
and where rounding is as large as the flows, as behind a closed intake. Then it takes a whole step.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats
from ventres.mine.graph import Graph
from ventres.network.losses import BranchEquations

MOST_ITERATIONS = 300
# Each is a part of the largest pressure, or of the largest flow.
_PRESSURE_TOLERANCE, _MASS_TOLERANCE, _STEP_TOLERANCE = 1e-9, 1e-10, 1e-6
_FLATTEST = 1e-12  # The least slope, as a part of the steepest.
_ROUNDING = 1e-11  # kg/s. Where no air moves, this much surplus can remain.
_RESTORING = 0.01  # A surplus of mass above this part of a step is too large for the search.

LinearSolve = Callable[[Floats, Floats], Floats]  # ΔP, from c and the right side above.


@dataclass(frozen=True)
class State:
    """Where the iteration ended. `misfit` is by airway, in Pa."""

    mass: Floats
    pressure: Floats
    misfit: Floats
    iterations: int
    converged: bool


def _largest(values: Floats) -> float:
    return float(np.maximum.reduce(np.abs(values), initial=0))


def slopes(losses: BranchEquations, mass: Floats, friction: Floats, wanted: Floats) -> Floats:
    """Return each airway's slope for a Newton step: a chord that converges to the tangent.

    For a loss K m², the chord from m to the flow that loses `wanted` has the slope
    K |m| + √(K |wanted|). Unlike the tangent, it is not zero at zero flow, and it does not creep
    up on a small flow. A fan adds its curve's slope, or a gentle one where that rises.
    """
    slope = losses.square_law * np.abs(mass) + np.sqrt(losses.square_law * np.abs(wanted))
    if losses.rough.size and mass[losses.rough].any():
        size, loss = np.abs(mass[losses.rough]), np.abs(friction[losses.rough])
        step = 1e-6 * size + 1e-12
        tangent = (losses.rough_friction(size + step) - loss) / step
        ratio = np.clip(np.abs(wanted[losses.rough]) / (loss + 1e-300), 0, 100)
        slope[losses.rough] = tangent * (1 + np.sqrt(ratio)) / 2
    for edge, curve in losses.fans.items():
        pressure, rising = losses.fan_at(edge, mass.item(edge))
        gentlest = 0.01 * abs(pressure) / curve.nominal_airflow if curve.nominal_airflow else 0
        slope[edge] += max(-rising, gentlest)
    return np.maximum(slope, _FLATTEST * (slope.max(initial=0) or 1.0))


def _cold_start(graph: Graph, losses: BranchEquations, supplied: float) -> tuple[Floats, Floats]:
    """Flows with each fan in its working range, and a modest drop for every airway to aim at."""
    mass = np.zeros(graph.start.size)
    for edge, curve in losses.fans.items():
        mass[edge] = curve.nominal_airflow * losses.inlet_density[edge]
    typical = losses.square_law[losses.square_law > 0]
    forced = float(np.exp(np.log(typical).mean())) * supplied**2 if typical.size else 0.0
    drive = losses.friction_and_drive(mass)[1]
    return mass, np.full(mass.size, max(_largest(drive), forced) / 100)


def _search(
    losses: BranchEquations, mass: Floats, step: Floats, fall: Floats, downhill: float
) -> tuple[Floats, Floats, Floats]:
    """The flows, friction and drive at a point along the step where the content is nearly least."""
    length = 1.0
    for attempt in range(40):
        trial = mass + length * step
        friction, drive = losses.friction_and_drive(trial)
        # The content's slope along the step, where it was -1 at the start.
        climb = float(((friction - drive - fall) * step).sum()) / (downhill or 1.0)
        if climb < 0.7 and (attempt or climb > -0.5):
            break
        length *= min(max(1 / (1 + climb), 0.1), 0.7) if climb > 0 else 1 / max(1 + climb, 0.1)
        length = length if np.isfinite(climb) else 1e-3**attempt
    return trial, friction, drive


@np.errstate(all="ignore")
def solve(
    graph: Graph,
    linear: LinearSolve,
    losses: BranchEquations,
    supply: Floats,
    start: tuple[Floats, Floats] | None = None,
    looseness: float = 1.0,
) -> State:
    """The flows in `graph`, where fixed airflows bring `supply` to its junctions.

    `start` is the flows and pressures of a similar network. `looseness` multiplies the tolerances.
    """
    supplied = _largest(supply)
    if start is None:
        mass, wanted = _cold_start(graph, losses, supplied)
        pressure: Floats = np.zeros(graph.size)
    else:
        mass, pressure = start
    friction, drive = losses.friction_and_drive(mass)
    if start is not None:
        wanted = graph.fall(pressure) + drive
    misfit, surplus = friction - drive - graph.fall(pressure), graph.inflow(mass) + supply
    balanced = 0

    for iteration in range(1, MOST_ITERATIONS + 1):
        conductance = 1 / slopes(losses, mass, friction, wanted)
        if not np.isfinite(conductance.sum()) or not conductance.all():
            break
        change = linear(conductance, surplus - graph.inflow(conductance * misfit))
        step = conductance * (graph.fall(change) - misfit)
        pressure = pressure + change
        fall = graph.fall(pressure)
        # Only a whole step restores the balance of mass: one of length L leaves (1 - L) × surplus.
        restores = iteration == 1 or _largest(surplus) > _RESTORING * _largest(step)
        if restores or balanced:
            mass = mass + step
            friction, drive = losses.friction_and_drive(mass)
        else:
            downhill = float((step * step / conductance).sum())
            mass, friction, drive = _search(losses, mass, step, fall, downhill)
        wanted = fall + drive
        misfit, surplus = friction - wanted, graph.inflow(mass) + supply

        pressures = looseness * max(_largest(fall), _largest(drive), 1e-6)
        balanced = balanced + 1 if _largest(misfit) <= _PRESSURE_TOLERANCE * pressures else 0
        if balanced:
            flows = looseness * max(_largest(mass), supplied, 1e-6)
            # Between airways of almost no resistance, flows may still move after pressures agree.
            still = _largest(step) <= _STEP_TOLERANCE * flows or balanced > 30
            if still and _largest(surplus) <= max(_MASS_TOLERANCE * flows, _ROUNDING):
                return State(mass, pressure, misfit, iteration, converged=True)
    return State(mass, pressure, misfit, iteration, converged=False)
