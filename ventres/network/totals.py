"""Totals for a solved mine: airflow, power, resistance and natural ventilation pressure."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import first_known
from ventres.network.real_air import RealAir
from ventres.network.results import Solved
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.flow import equivalent_orifice


@dataclass(frozen=True)
class Totals:
    """A solved mine's totals, in SI.

    `needed_pressure` is the pressure that a Total airflow needs, and otherwise NaN. `air_power` is
    all the power that is lost, including `regulator_power`. It equals the sum of the powers of the
    fans, the boosters, the Total airflow and the natural ventilation.
    """

    airflow: float
    mass_flow: float
    air_power: float
    fan_power: float
    resistance: float
    equivalent_orifice: float
    natural_pressure: float
    needed_pressure: float
    needed_power: float
    booster_power: float
    regulator_power: float

    @property
    def natural_power(self) -> float:
        """The power of natural ventilation, by difference. It includes a little fan compression."""
        driven = np.nansum([self.fan_power, self.booster_power, self.needed_power])
        return self.air_power - float(driven)


@np.errstate(all="ignore")
def totals_of(solved: Solved) -> Totals:
    """Add up a solved mine's totals.

    The total flow is what enters from the surface. With no intake, it is the largest in any airway.

    The mine's resistance is that of one airway which would take the same power W at that flow and
    density: R = (1.2 / ρ) W / Q³. Regulators count in W. The natural ventilation pressure is what
    temperature and moisture cause in each airway, weighted by the airway's share of the mass flow,
    which sums it round the average route.
    """
    layout, air, results = solved.circuit.layout, solved.circuit.air, solved.results
    mass, named, density = solved.balance.mass, layout.named, results.density
    entering = np.where(mass > 0, layout.openings[named.start], layout.openings[named.end])
    if not (entering & (mass != 0)).any():
        entering = np.arange(mass.size) == np.abs(mass).argmax()
    elif isinstance(air, RealAir):
        at_opening = np.where(mass > 0, *air.climate.ends)
        density = air.climate.outside.density_at(air.elevation[at_opening])
    mass_flow, airflow = np.abs(mass[entering]).sum(), np.abs(mass / density)[entering].sum()
    held = first_known(solved.spare, 0) * np.abs(results.airflow)
    power = np.nansum(results.air_power) + held[held > 0].sum()
    needed = drawn = np.nan
    if layout.outlet is not None:
        needed = -solved.potential.item(layout.outlet)
        drawn = needed * results.airflow[layout.graph.end == layout.outlet].sum()
    resistance = STANDARD_DENSITY * power / (mass_flow * airflow**2)
    natural, fill = results.natural_pressure, solved.balance.fill
    if isinstance(air, RealAir) and fill is not None:
        natural = air.thermal(fill)
    return Totals(
        airflow=float(airflow),
        mass_flow=float(mass_flow),
        air_power=float(power),
        fan_power=float(np.nansum(solved.duties.pressure * solved.duties.airflow)),
        resistance=float(resistance),
        equivalent_orifice=float(equivalent_orifice(resistance)),
        natural_pressure=float((natural * mass).sum() / mass_flow),
        needed_pressure=needed,
        needed_power=float(drawn),
        booster_power=float(-held[held < 0].sum()),
        regulator_power=float(held[held > 0].sum()),
    )
