"""The fluid mechanics of McPherson's chapter 2, for any fluid, with units.

Equation numbers are his. Gravity is standard, 9.80665 m/s², where he often rounds it to 9.81.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError, warn
from ventres.inputs.arguments import Dimensional, Plain, plain, positive, quantity, si
from ventres.physics import flow, properties
from ventres.physics.constants import FREEZING, GRAVITY
from ventres.units import kinds
from ventres.units.kinds import DENSITY, LENGTH, PRESSURE, VELOCITY, VISCOSITY, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity

__all__ = [
    "absolute_pressure",
    "air_viscosity",
    "bernoulli_pressure",
    "chezy_coefficient",
    "chezy_velocity",
    "equivalent_head",
    "frictional_work",
    "gauge_pressure",
    "head_from_pressure",
    "laminar_resistance",
    "laminar_velocity",
    "manometer_pressure",
    "mass_flow",
    "mean_velocity",
    "pitot_velocity",
    "poiseuille_flow",
    "poiseuille_pressure_drop",
    "pressure_from_head",
    "reynolds_number",
    "static_pressure",
    "total_pressure",
    "velocity_pressure",
    "volume_flow",
    "wall_shear_stress",
    "water_viscosity",
]


def _density(density: Dimensional, name: str = "density") -> Floats:
    return positive(name, density, DENSITY)


def _above_vacuum(pressure: Floats) -> Quantity:
    if np.any(pressure <= 0):
        raise VentresError("The absolute pressure would be below a vacuum. Check signs and units.")
    return quantity(pressure, PRESSURE)


def mass_flow(volume_flow: Dimensional, density: Dimensional) -> Quantity:
    """M = Q ρ (eq. 2.2)."""
    return quantity(
        si("volume_flow", volume_flow, VOLUME_FLOW) * _density(density), kinds.MASS_FLOW
    )


def volume_flow(mass_flow: Dimensional, density: Dimensional) -> Quantity:
    """Q = M / ρ (eq. 2.2)."""
    return quantity(si("mass_flow", mass_flow, kinds.MASS_FLOW) / _density(density), VOLUME_FLOW)


def mean_velocity(volume_flow: Dimensional, area: Dimensional) -> Quantity:
    """u = Q / A (eqs. 2.4 and 2.30)."""
    through = positive("area", area, kinds.AREA)
    return quantity(si("volume_flow", volume_flow, VOLUME_FLOW) / through, VELOCITY)


def pressure_from_head(head: Dimensional, density: Dimensional) -> Quantity:
    """P = ρ g h (eq. 2.8).

    >>> print(round(pressure_from_head("760 mm", "13595.1 kg/m3")))
    101325 pascal
    """
    return quantity(_density(density) * GRAVITY * si("head", head, LENGTH), PRESSURE)


def head_from_pressure(pressure: Dimensional, density: Dimensional) -> Quantity:
    """h = P / (ρ g) (eq. 2.8)."""
    return quantity(si("pressure", pressure, PRESSURE) / (_density(density) * GRAVITY), LENGTH)


def absolute_pressure(gauge: Dimensional, atmospheric: Dimensional) -> Quantity:
    """Atmospheric plus gauge pressure, where a suction is negative (eq. 2.9)."""
    outside = positive("atmospheric", atmospheric, PRESSURE)
    return _above_vacuum(outside + si("gauge", gauge, PRESSURE))


def gauge_pressure(absolute: Dimensional, atmospheric: Dimensional) -> Quantity:
    """Absolute less atmospheric pressure (eq. 2.9)."""
    outside = positive("atmospheric", atmospheric, PRESSURE)
    return quantity(positive("absolute", absolute, PRESSURE) - outside, PRESSURE)


def equivalent_head(
    head: Dimensional, density: Dimensional, other_density: Dimensional
) -> Quantity:
    """h2 = h1 ρ1 / ρ2: a head in another fluid, or on a scale made for another (eq. 2.10)."""
    ratio = _density(density) / _density(other_density, "other_density")
    return quantity(si("head", head, LENGTH) * ratio, LENGTH)


def manometer_pressure(
    head: Dimensional,
    liquid_density: Dimensional,
    fluid_density: Dimensional,
    *,
    outside_density: Dimensional | None = None,
    connection_height: Dimensional | None = None,
) -> Quantity:
    """p = (ρ1 - ρd) g h, for a U tube with the duct's fluid above its liquid (eq. 2.19).

    Where another fluid stands in the open limb, give its `outside_density` and the
    `connection_height` h2 from that limb's liquid up to the duct: (ρd - ρa) g h2 comes off
    (eq. 2.20).
    """
    fluid = _density(fluid_density, "fluid_density")
    column = (_density(liquid_density, "liquid_density") - fluid) * si("head", head, LENGTH)
    if outside_density is not None or connection_height is not None:
        if outside_density is None or connection_height is None:
            raise VentresError("Give both outside_density and connection_height, or neither.")
        excess = fluid - _density(outside_density, "outside_density")
        column = column - excess * si("connection_height", connection_height, LENGTH)
    return quantity(GRAVITY * column, PRESSURE)


def velocity_pressure(velocity: Dimensional, density: Dimensional) -> Quantity:
    """p_v = ρ u² / 2 (section 2.3.2)."""
    return quantity(_density(density) * si("velocity", velocity, VELOCITY) ** 2 / 2, PRESSURE)


def total_pressure(static: Dimensional, velocity: Dimensional, density: Dimensional) -> Quantity:
    """p_t = p_s + ρ u² / 2 (eq. 2.18)."""
    moving = velocity_pressure(velocity, density).magnitude
    return quantity(si("static", static, PRESSURE) + moving, PRESSURE)


def static_pressure(total: Dimensional, velocity: Dimensional, density: Dimensional) -> Quantity:
    """p_s = p_t - ρ u² / 2 (eq. 2.18)."""
    moving = velocity_pressure(velocity, density).magnitude
    return quantity(si("total", total, PRESSURE) - moving, PRESSURE)


def pitot_velocity(velocity_pressure: Dimensional, density: Dimensional) -> Quantity:
    """u = √(2 p_v / ρ) (section 2.3.2)."""
    reading = si("velocity_pressure", velocity_pressure, PRESSURE, least=0)
    return quantity(flow.pitot_velocity(reading, _density(density)), VELOCITY)


def bernoulli_pressure(
    *,
    density: Dimensional,
    start_pressure: Dimensional | None = None,
    end_pressure: Dimensional | None = None,
    start_velocity: Dimensional = "0 m/s",
    end_velocity: Dimensional = "0 m/s",
    elevation_change: Dimensional = "0 m",
    pressure_drop: Dimensional = "0 Pa",
) -> Quantity:
    """The absolute pressure at one station from that at the other (eqs. 2.16 and 2.23).

    `elevation_change` is end minus start, and `pressure_drop` is the frictional one, ρ F.
    `mean_velocity` gives the velocity in each station's section.
    """
    gain = _density(density) * flow.available_work(
        si("start_velocity", start_velocity, VELOCITY),
        si("end_velocity", end_velocity, VELOCITY),
        si("elevation_change", elevation_change, LENGTH),
    ) - si("pressure_drop", pressure_drop, PRESSURE)
    if start_pressure is not None and end_pressure is None:
        return _above_vacuum(positive("start_pressure", start_pressure, PRESSURE) + gain)
    if end_pressure is not None and start_pressure is None:
        return _above_vacuum(positive("end_pressure", end_pressure, PRESSURE) - gain)
    raise VentresError(
        "Give start_pressure or end_pressure, but not both. The function returns the other."
    )


def frictional_work(pressure_drop: Dimensional, density: Dimensional) -> Quantity:
    """F = p / ρ (eqs. 2.35, 2.36 and 2.46)."""
    drop = si("pressure_drop", pressure_drop, PRESSURE)
    return quantity(drop / _density(density), kinds.SPECIFIC_ENERGY)


def _temperature(temperature: Dimensional, fluid: str, coldest: float, low: float) -> Floats:
    kelvin = si("temperature", temperature, kinds.TEMPERATURE)
    celsius = np.round(kelvin - FREEZING, 9)
    if np.any((celsius < coldest) | (celsius > 100)):
        raise VentresError(f"temperature: {fluid}'s viscosity needs {coldest:g} to 100 °C.")
    if np.any((celsius < low) | (celsius > 60)):
        warn(f"The viscosity of {fluid} is used outside its range of {low:g} to 60 °C.")
    return kelvin


def air_viscosity(temperature: Dimensional) -> Quantity:
    """µ = (17.0 + 0.045 t) µPa s (section 2.3.3), which holds from -40 to 60 °C."""
    return quantity(
        properties.air_viscosity(_temperature(temperature, "air", -100, -40)), VISCOSITY
    )


def water_viscosity(temperature: Dimensional) -> Quantity:
    """µ = (64.72 / (t + 31.766) - 0.2455) mPa s (section 2.3.3), which holds from 0 to 60 °C."""
    return quantity(properties.water_viscosity(_temperature(temperature, "water", 0, 0)), VISCOSITY)


def reynolds_number(
    velocity: Dimensional, diameter: Dimensional, density: Dimensional, viscosity: Dimensional
) -> Any:
    """Re = ρ u d / µ (eq. 2.25)."""
    return plain(
        flow.reynolds_number(
            _density(density),
            si("velocity", velocity, VELOCITY),
            positive("diameter", diameter, LENGTH),
            positive("viscosity", viscosity, VISCOSITY),
        )
    )


def laminar_resistance(
    diameter: Dimensional, length: Dimensional, viscosity: Dimensional
) -> Quantity:
    """R_L = 8 µ L / (π R⁴), for a round pipe below Re 2,000 (eq. 2.32)."""
    radius = positive("diameter", diameter, LENGTH) / 2
    drag = 8 * positive("viscosity", viscosity, VISCOSITY) * positive("length", length, LENGTH)
    return quantity(drag / (np.pi * radius**4), kinds.LAMINAR_RESISTANCE)


def poiseuille_flow(
    pressure_drop: Dimensional, diameter: Dimensional, length: Dimensional, viscosity: Dimensional
) -> Quantity:
    """Q = p / R_L (eq. 2.31). It holds only if `reynolds_number` comes out below 2,000."""
    resistance = laminar_resistance(diameter, length, viscosity).magnitude
    return quantity(si("pressure_drop", pressure_drop, PRESSURE) / resistance, VOLUME_FLOW)


def poiseuille_pressure_drop(
    volume_flow: Dimensional, diameter: Dimensional, length: Dimensional, viscosity: Dimensional
) -> Quantity:
    """p = R_L Q (eqs. 2.32 and 2.34). It holds only if `reynolds_number` is below 2,000."""
    resistance = laminar_resistance(diameter, length, viscosity).magnitude
    return quantity(si("volume_flow", volume_flow, VOLUME_FLOW) * resistance, PRESSURE)


def laminar_velocity(
    radius: Dimensional,
    pressure_drop: Dimensional,
    diameter: Dimensional,
    length: Dimensional,
    viscosity: Dimensional,
) -> Quantity:
    """u = p (R² - r²) / (4 µ L), at `radius` from the axis (eqs. 2.28 and 2.29)."""
    wall, at = positive("diameter", diameter, LENGTH) / 2, si("radius", radius, LENGTH, least=0)
    if np.any(at > wall * (1 + 1e-12)):
        raise VentresError("radius: this point lies outside the pipe. Measure it from the axis.")
    mean = poiseuille_flow(pressure_drop, diameter, length, viscosity).magnitude / (np.pi * wall**2)
    return quantity(2 * mean * (1 - (at / wall) ** 2), VELOCITY)


def wall_shear_stress(
    chezy_darcy_f: Plain, velocity: Dimensional, density: Dimensional
) -> Quantity:
    """τ = f ρ u² / 2 (eq. 2.41)."""
    moving = velocity_pressure(velocity, density).magnitude
    return quantity(positive("chezy_darcy_f", chezy_darcy_f) * moving, PRESSURE)


def chezy_coefficient(chezy_darcy_f: Plain) -> Quantity:
    """c = √(2 g / f) (eq. 2.43)."""
    coefficient = np.sqrt(2 * GRAVITY / positive("chezy_darcy_f", chezy_darcy_f))
    return quantity(coefficient, kinds.Unit("m0.5/s", 1, "m**0.5/s"))


def chezy_velocity(
    chezy_darcy_f: Plain, hydraulic_radius: Dimensional, gradient: Plain
) -> Quantity:
    """u = c √(r_h h/L), where `gradient` is h/L (eqs. 2.38 and 2.42)."""
    radius = positive("hydraulic_radius", hydraulic_radius, LENGTH)
    drive = np.sqrt(radius * si("gradient", gradient, least=0))
    return quantity(chezy_coefficient(chezy_darcy_f).magnitude * drive, VELOCITY)
