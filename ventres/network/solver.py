"""Kirchhoff's two laws, solved by Newton's method on the junction pressures.

The solution is a minimum of the network's content, the sum over its airways of ∫ loss dm. Every
step keeps mass in balance and uses positive slopes, so it leads downhill, and a search along it
keeps it from overshooting. That is why no starting guess is needed.
"""

from dataclasses import dataclass

import numpy as np

from ventres.airways.description import Airways
from ventres.arrays import Floats, Ints, first_known, known
from ventres.fans.curves import Curve
from ventres.mine.graph import Graph
from ventres.mine.laplacian import Laplacian
from ventres.physics.laws import Law

MOST_ITERATIONS = 300
# Each is a part of the largest pressure, or of the largest flow.
_PRESSURE_TOLERANCE, _MASS_TOLERANCE, _STEP_TOLERANCE = 1e-9, 1e-10, 1e-6
_FLATTEST = 1e-12  # The least slope, as a part of the steepest.
_TYPICAL_VELOCITY = 2.0  # m/s


class Losses:
    """Each airway's fall of pressure at a mass flow: friction, less its fan and natural push."""

    def __init__(
        self,
        airways: Airways,
        density: Floats,
        viscosity: Floats,
        law: Law,
        push: Floats,
        fans: dict[int, Curve],
    ) -> None:
        self.density, self.push, self.fans, self._law = density, push, fans, law
        self.rough: Ints = np.flatnonzero(known(airways.roughness))
        self._rough_state = (airways.take(self.rough), density[self.rough], viscosity[self.rough])
        airflow = first_known(_TYPICAL_VELOCITY * airways.area, 1)
        self.square_law = airways.work(airflow, density, viscosity, law) / (density * airflow**2)

    def rough_friction(self, mass: Floats) -> Floats:
        airways, density, viscosity = self._rough_state
        return density * airways.work(mass / density, density, viscosity, self._law)

    def fan_at(self, edge: int, mass: float) -> tuple[float, float]:
        """A fan's pressure, scaled to its airway's density, and the slope against mass flow."""
        curve, density = self.fans[edge], self.density.item(edge)
        pressure, slope = curve.at(mass / density)
        return pressure * density / curve.density, slope / curve.density

    def friction_and_drive(self, mass: Floats) -> tuple[Floats, Floats]:
        friction, drive = self.square_law * mass * np.abs(mass), self.push.copy()
        if self.rough.size:
            friction[self.rough] = self.rough_friction(mass[self.rough])
        for edge in self.fans:
            drive[edge] += self.fan_at(edge, mass.item(edge))[0]
        return friction, drive


@dataclass(frozen=True)
class State:
    """Where the iteration ended. `misfit` is by airway in Pa; `surplus` by junction in kg/s."""

    mass: Floats
    pressure: Floats
    misfit: Floats
    surplus: Floats
    iterations: int
    converged: bool


def _slopes(losses: Losses, mass: Floats, friction: Floats, wanted: Floats) -> Floats:
    """The chord from each flow to the one that the present pressures want. It ends as the tangent.

    Unlike the tangent, it is not zero at zero flow, and it does not creep up on a small flow.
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


@np.errstate(all="ignore")
def solve(graph: Graph, laplacian: Laplacian, losses: Losses, supply: Floats) -> State:
    """The flows in `graph`, where fixed flows bring `supply` to its junctions."""
    mass, pressure = np.zeros(graph.start.size), np.zeros(graph.size)
    for edge, curve in losses.fans.items():
        mass[edge] = curve.nominal_airflow * losses.density[edge]
    friction, drive = losses.friction_and_drive(mass)
    supplied = float(np.abs(supply).max(initial=0))
    typical = losses.square_law[losses.square_law > 0]
    forced = float(np.exp(np.log(typical).mean())) * supplied**2 if typical.size else 0.0
    wanted = np.full(mass.size, max(np.abs(drive).max(initial=0), forced) / 100)
    misfit, surplus = friction - drive, graph.inflow(mass) + supply
    balanced = 0

    for iteration in range(1, MOST_ITERATIONS + 1):
        conductance = 1 / _slopes(losses, mass, friction, wanted)
        if not np.isfinite(conductance).all() or not conductance.all():
            break
        change = laplacian.factor(conductance)(surplus - graph.inflow(conductance * misfit))
        step = conductance * (graph.fall(change) - misfit)
        pressure = pressure + change
        fall = graph.fall(pressure)
        downhill = float(np.dot(step, step / conductance))
        length = 1.0
        for attempt in range(40):
            friction, drive = losses.friction_and_drive(mass + length * step)
            # The content's slope along the step, where it was -1 at the start.
            climb = float(np.dot(friction - drive - fall, step)) / (downhill or 1.0)
            if iteration == 1 or balanced or (climb < 0.7 and (attempt or climb > -0.5)):
                break
            length *= min(max(1 / (1 + climb), 0.1), 0.7) if climb > 0 else 1 / max(1 + climb, 0.1)
            length = length if np.isfinite(climb) else 1e-3**attempt
        else:
            friction, drive = losses.friction_and_drive(mass + length * step)
        mass = mass + length * step
        wanted = fall + drive
        misfit, surplus = friction - wanted, graph.inflow(mass) + supply

        flows = max(np.abs(mass).max(initial=0), supplied, 1e-6)
        pressures = max(np.abs(fall).max(initial=0), np.abs(drive).max(initial=0), 1e-6)
        settled = np.abs(misfit).max(initial=0) <= _PRESSURE_TOLERANCE * pressures
        balanced = balanced + 1 if settled else 0
        # Between airways of almost no resistance, flows may still move after pressures agree.
        still = np.abs(step).max(initial=0) <= _STEP_TOLERANCE * flows or balanced > 30
        if balanced and still and np.abs(surplus).max(initial=0) <= _MASS_TOLERANCE * flows:
            return State(mass, pressure, misfit, surplus, iteration, converged=True)
    return State(mass, pressure, misfit, surplus, iteration, converged=False)
