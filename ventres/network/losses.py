"""Each airway's pressure drop as a function of its mass flow."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ventres.airways.description import Airways
from ventres.arrays import Floats, Ints, first_known, is_known
from ventres.fans.curve import Curve
from ventres.physics.laws import Law

_TYPICAL_VELOCITY = 2.0  # m/s


@dataclass(frozen=True)
class Conditions:
    """The air in each airway, as the solver needs it. Along an airway,

        potential at the start - at the end = weight × friction - fan_weight × fan - push.

    In air of fixed densities the potential is the pressure above the outside air's, `push` is the
    natural ventilation, and the weights are 1. `real_air` explains them in compressible air.
    """

    density: Floats
    viscosity: Floats
    push: Floats
    inlet_density: Floats  # Where a fan in the airway takes in its air.
    weight: Floats
    fan_weight: Floats


class BranchEquations:
    """The friction and the driving pressure in the `free` airways. Edge i is airway `free[i]`."""

    def __init__(
        self,
        airways: Airways,
        law: Law,
        air: Conditions,
        constant_fans: Floats,
        curves: Mapping[int, Curve],
        free: Ints,
    ) -> None:
        self._law = law
        self.push = (air.push + air.fan_weight * constant_fans)[free]
        edges = zip(curves, np.searchsorted(free, list(curves)).tolist(), strict=True)
        self.fans = {e: curves[row] for row, e in edges if e < free.size and free[e] == row}
        self.inlet_density, self._fan_weight = air.inlet_density[free], air.fan_weight[free]
        self.rough: Ints = np.flatnonzero(is_known(airways.roughness[free]))
        f = airways.stated_f
        if self.rough.size:
            some = free[self.rough]
            self._rough = (
                airways.take(some),
                air.density[some],
                air.viscosity[some],
                air.weight[some],
            )
            airflow = first_known(_TYPICAL_VELOCITY * airways.area, 1)
            f = airways.chezy_darcy_f(airways.reynolds(airflow, air.density, air.viscosity), law)
        rational = airways.rational_resistance(f, air.density)
        self.square_law = (air.weight * rational / air.density)[free]

    def rough_friction(self, mass: Floats) -> Floats:
        airways, density, viscosity, weight = self._rough
        return weight * density * airways.work(mass / density, density, viscosity, self._law)

    def fan_at(self, edge: int, mass: float) -> tuple[float, float]:
        """A fan's pressure, scaled to the density at its inlet, and the slope against mass flow."""
        curve, density = self.fans[edge], self.inlet_density.item(edge)
        pressure, slope = curve.at(mass / density)
        scale = self._fan_weight.item(edge) / curve.density
        return pressure * density * scale, slope * scale

    def friction_and_drive(self, mass: Floats) -> tuple[Floats, Floats]:
        friction, drive = self.square_law * mass * np.abs(mass), self.push
        if self.rough.size:
            friction[self.rough] = self.rough_friction(mass[self.rough])
        if self.fans:
            drive = drive.copy()
            for edge in self.fans:
                drive[edge] += self.fan_at(edge, mass.item(edge))[0]
        return friction, drive
