"""Viscosity, laminar flow and friction at the wall. Equation numbers are McPherson's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError, warn
from ventres.hydraulics.flows import velocity_pressure
from ventres.inputs.arguments import Dimensional, Plain, plain, positive, quantity, si
from ventres.physics import flow, properties
from ventres.physics.constants import FREEZING, GRAVITY
from ventres.units import kinds
from ventres.units.kinds import DENSITY, LENGTH, PRESSURE, VELOCITY, VISCOSITY, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity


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
            positive("density", density, DENSITY),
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
