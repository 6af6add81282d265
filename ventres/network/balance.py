"""Solve a circuit: once for fixed densities, or repeatedly for compressible air."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints, Mask, first_known
from ventres.errors import VentresError
from ventres.network import solver
from ventres.network.assembly import Circuit
from ventres.network.losses import Conditions
from ventres.network.real_air import Fill, RealAir

_NOISE = 1e-9  # A flow of less than this part of the largest is rounding, and is shown as zero.
_MOST_ROUNDS = 100
_SETTLED = 1e-7  # The change in any pressure between two rounds, as a part of the largest.
_MOST_TURNS = 2  # at one opening


@dataclass(frozen=True)
class Balance:
    """A circuit's solved mass flows and pressures.

    `mass` and `misfit` are by airway, and `potential` is by junction of the layout's graph. In
    compressible air, `barometric` is the pressure at each point of the layout's places.
    `undecided` marks the surface connections where neither direction of flow is stable.
    """

    mass: Floats
    potential: Floats
    misfit: Floats
    conditions: Conditions
    iterations: int
    converged: bool
    fill: Fill | None = None
    barometric: Floats | None = None
    undecided: Mask | None = None


def _supply(circuit: Circuit, held: Floats, intake_density: Floats) -> Floats:
    layout = circuit.layout
    supply = layout.graph.inflow(held)
    if circuit.total_airflow:
        intakes = layout.graph.start == layout.reference
        drawn = circuit.total_airflow * intake_density[intakes].mean()
        supply[layout.reference] += drawn
        supply[layout.outlet] -= drawn
    return supply


def at_conditions(
    circuit: Circuit, conditions: Conditions, start: Balance | None = None, looseness: float = 1.0
) -> Balance:
    fixed_flows, weights = circuit.fixed_flows, np.zeros(conditions.density.size)

    def linear(conductance: Floats, right: Floats) -> Floats:
        weights[fixed_flows.free] = conductance
        return fixed_flows.laplacian.solve(weights, right)

    mass, misfit = first_known(fixed_flows.airflow, 0) * conditions.density, np.zeros_like(weights)
    state = solver.solve(
        fixed_flows.graph,
        linear,
        circuit.losses(conditions),
        _supply(circuit, mass, conditions.inlet_density),
        (start.mass[fixed_flows.free], np.where(fixed_flows.floating, 0, start.potential))
        if start
        else None,
        looseness,
    )
    mass[fixed_flows.free], misfit[fixed_flows.free] = state.mass, state.misfit
    mass[np.abs(mass) < _NOISE * np.abs(mass).max(initial=1)] = 0
    return Balance(mass, state.pressure, misfit, conditions, state.iterations, state.converged)


def fan_pressures(circuit: Circuit, mass: Floats, inlet_density: Floats) -> Floats:
    pressures = circuit.constant_fans.copy()
    for row, fan in circuit.fans.items():
        density = inlet_density.item(row)
        pressures[row] = fan.curve.at(mass.item(row) / density)[0] * density / fan.curve.density
    return pressures


def junction_of_points(circuit: Circuit) -> Ints:
    """The junction of the layout's graph that each of its places is solved as."""
    layout = circuit.layout
    junction = np.full(layout.places.graph.size, layout.reference)
    junction[layout.places.graph.start] = layout.graph.start
    junction[layout.places.graph.end] = layout.graph.end
    return junction


def _in_real_air(circuit: Circuit, air: RealAir) -> Balance:
    """Solve, work out the air again at the new pressures, and repeat until nothing moves."""
    points, junction = circuit.layout.places.graph, junction_of_points(circuit)
    fans: Floats = np.zeros(air.rise.size)
    entering = air.is_outdoors & (points.inflow(fans + 1) < 0)  # At first, the air runs as drawn.
    turns = np.zeros(points.size, dtype=int)
    pressure, balance, steps, moved = air.outside_pressure, None, 0, 1.0
    stale = True
    for rounds in range(_MOST_ROUNDS):
        # A wet bulb's meaning depends a little on the pressure.
        if stale or (rounds == 2 and air.climate.has_humidity):
            fill = air.fill(pressure, entering)
        looseness = min(max(moved / _SETTLED, 1), 1e6) if moved > 100 * _SETTLED else 1
        balance = at_conditions(circuit, air.conditions(fill, pressure, fans), balance, looseness)
        steps += balance.iterations
        if not balance.converged:
            break
        before, pressure = pressure, air.outside_pressure + air.scale * balance.potential[junction]
        fans = fan_pressures(circuit, balance.mass, balance.conditions.inlet_density)
        if pressure.min() < 0.2 * air.outside_pressure.min():
            raise VentresError(
                "These airflows would lose more pressure than the air has, so the network has no "
                "solution. Check the fixed airflows, the resistances and their units."
            )
        moved = np.abs(pressure - before).max() / max(np.abs(balance.potential).max(), 1.0)
        inflow = points.inflow(balance.mass)
        turned = air.is_outdoors & (inflow != 0) & ((inflow < 0) != entering)
        stale = (turning := turned & (turns < _MOST_TURNS)).any()
        entering, turns = entering ^ turning, turns + turning
        if moved < _SETTLED and looseness == 1 and not stale and rounds >= 2:
            return replace(
                balance, iterations=steps, fill=fill, barometric=pressure, undecided=turned
            )
    assert balance is not None
    return replace(balance, iterations=steps, converged=False)


def _is_stalled(circuit: Circuit, balance: Balance) -> bool:
    airflow = balance.mass / balance.conditions.inlet_density
    return any(airflow[row] < fan.curve.peak for row, fan in circuit.fans.items())


@np.errstate(all="ignore")
def find_balance(circuit: Circuit, start: Balance | None = None) -> Balance:
    """Solve a circuit for its mass flows and pressures.

    `start` is the balance of a similar network, and saves iterations. It is not used where there
    may be several solutions, so that the answer never depends on it.
    """
    if isinstance(circuit.air, RealAir):
        return _in_real_air(circuit, circuit.air)
    balance = at_conditions(circuit, circuit.air.conditions, start)
    if start and (not balance.converged or _is_stalled(circuit, balance)):
        return at_conditions(circuit, circuit.air.conditions)
    return balance
