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
    """Calculate the dynamic viscosity of air.

    µ = (17.0 + 0.045 t) µPa s (section 2.3.3), which is valid from -40 to 60 °C.

    Parameters
    ----------
    temperature : str or Quantity
        The temperature, such as "20 degC".

    Returns
    -------
    Quantity
        The viscosity, in Pa s.

    Examples
    --------
    >>> print(round(air_viscosity("20 degC"), 7))
    1.79e-05 pascal * second
    """
    return quantity(
        properties.air_viscosity(_temperature(temperature, "air", -100, -40)), VISCOSITY
    )


def water_viscosity(temperature: Dimensional) -> Quantity:
    """Calculate the dynamic viscosity of water.

    µ = (64.72 / (t + 31.766) - 0.2455) mPa s (section 2.3.3), which is valid from 0 to 60 °C.

    Parameters
    ----------
    temperature : str or Quantity
        The temperature, such as "20 degC".

    Returns
    -------
    Quantity
        The viscosity, in Pa s.

    Examples
    --------
    >>> print(round(water_viscosity("20 degC"), 6))
    0.001005 pascal * second
    """
    return quantity(properties.water_viscosity(_temperature(temperature, "water", 0, 0)), VISCOSITY)


def reynolds_number(
    velocity: Dimensional, diameter: Dimensional, density: Dimensional, viscosity: Dimensional
) -> Any:
    """Calculate the Reynolds number.

    Re = ρ u d / µ (eq. 2.25).

    Parameters
    ----------
    velocity : str or Quantity
        The mean velocity, such as "5 m/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".
    viscosity : str or Quantity
        The dynamic viscosity, such as "1.8e-5 Pa s".

    Returns
    -------
    float or ndarray
        The Reynolds number, with no unit.

    Examples
    --------
    >>> print(round(reynolds_number("3 m/s", "4 m", "1.2 kg/m3", "1.8e-5 Pa s"), 1))
    800000.0
    """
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
    """Calculate the resistance of a round pipe in laminar flow.

    R_L = 8 µ L / (π R⁴), for a round pipe below Re 2,000 (eq. 2.32).

    Parameters
    ----------
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    viscosity : str or Quantity
        The dynamic viscosity, such as "1.8e-5 Pa s".

    Returns
    -------
    Quantity
        The pressure drop per unit of volume flow, in Pa s/m³.

    Examples
    --------
    >>> print(round(laminar_resistance("2 m", "10 m", "1 Pa s"), 2))
    25.46 pascal * second / meter ** 3
    """
    radius = positive("diameter", diameter, LENGTH) / 2
    drag = 8 * positive("viscosity", viscosity, VISCOSITY) * positive("length", length, LENGTH)
    return quantity(drag / (np.pi * radius**4), kinds.LAMINAR_RESISTANCE)


def poiseuille_flow(
    pressure_drop: Dimensional, diameter: Dimensional, length: Dimensional, viscosity: Dimensional
) -> Quantity:
    """Calculate the laminar flow that a pressure drop drives through a round pipe.

    Q = p / R_L (eq. 2.31). The result is valid only if `reynolds_number` is below 2,000.

    Parameters
    ----------
    pressure_drop : str or Quantity
        The frictional pressure drop, such as "80 Pa".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    viscosity : str or Quantity
        The dynamic viscosity, such as "1.8e-5 Pa s".

    Returns
    -------
    Quantity
        The volume flow, in m³/s.

    Examples
    --------
    >>> print(round(poiseuille_flow("80 Pa", "0.2 m", "10 m", "1 Pa s"), 6))
    0.000314 meter ** 3 / second
    """
    resistance = laminar_resistance(diameter, length, viscosity).magnitude
    return quantity(si("pressure_drop", pressure_drop, PRESSURE) / resistance, VOLUME_FLOW)


def poiseuille_pressure_drop(
    volume_flow: Dimensional, diameter: Dimensional, length: Dimensional, viscosity: Dimensional
) -> Quantity:
    """Calculate the pressure drop of laminar flow in a round pipe.

    p = R_L Q (eqs. 2.32 and 2.34). The result is valid only if `reynolds_number` is below 2,000.

    Parameters
    ----------
    volume_flow : str or Quantity
        The volume flow, such as "60 m3/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    viscosity : str or Quantity
        The dynamic viscosity, such as "1.8e-5 Pa s".

    Returns
    -------
    Quantity
        The pressure drop, in Pa.

    Examples
    --------
    >>> print(round(poiseuille_pressure_drop("1 L/s", "0.2 m", "10 m", "1 Pa s"), 1))
    254.6 pascal
    """
    resistance = laminar_resistance(diameter, length, viscosity).magnitude
    return quantity(si("volume_flow", volume_flow, VOLUME_FLOW) * resistance, PRESSURE)


def laminar_velocity(
    radius: Dimensional,
    pressure_drop: Dimensional,
    diameter: Dimensional,
    length: Dimensional,
    viscosity: Dimensional,
) -> Quantity:
    """Calculate the velocity at one point of a laminar flow in a round pipe.

    u = p (R² - r²) / (4 µ L), at `radius` from the axis (eqs. 2.28 and 2.29).

    Parameters
    ----------
    radius : str or Quantity
        The distance from the pipe's axis, such as "5 mm".
    pressure_drop : str or Quantity
        The frictional pressure drop, such as "80 Pa".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    viscosity : str or Quantity
        The dynamic viscosity, such as "1.8e-5 Pa s".

    Returns
    -------
    Quantity
        The velocity, in m/s.

    Examples
    --------
    >>> print(round(laminar_velocity("0 m", "80 Pa", "0.2 m", "10 m", "1 Pa s"), 3))
    0.02 meter / second
    """
    wall, at = positive("diameter", diameter, LENGTH) / 2, si("radius", radius, LENGTH, least=0)
    if np.any(at > wall * (1 + 1e-12)):
        raise VentresError("radius: this point lies outside the pipe. Measure it from the axis.")
    mean = poiseuille_flow(pressure_drop, diameter, length, viscosity).magnitude / (np.pi * wall**2)
    return quantity(2 * mean * (1 - (at / wall) ** 2), VELOCITY)


def wall_shear_stress(
    chezy_darcy_f: Plain, velocity: Dimensional, density: Dimensional
) -> Quantity:
    """Calculate the shear stress of the flow on the wall.

    τ = f ρ u² / 2 (eq. 2.41).

    Parameters
    ----------
    chezy_darcy_f : float or array_like
        The Chézy-Darcy (Fanning) friction factor f, with no unit.
    velocity : str or Quantity
        The mean velocity, such as "5 m/s".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The shear stress, in Pa.

    Examples
    --------
    >>> print(round(wall_shear_stress(0.02, "10 m/s", "1.2 kg/m3"), 2))
    1.2 pascal
    """
    moving = velocity_pressure(velocity, density).magnitude
    return quantity(positive("chezy_darcy_f", chezy_darcy_f) * moving, PRESSURE)


def chezy_coefficient(chezy_darcy_f: Plain) -> Quantity:
    """Convert a friction factor to Chézy's coefficient.

    c = √(2 g / f) (eq. 2.43).

    Parameters
    ----------
    chezy_darcy_f : float or array_like
        The Chézy-Darcy (Fanning) friction factor f, with no unit.

    Returns
    -------
    Quantity
        Chézy's c, in √m/s.

    Examples
    --------
    >>> print(round(chezy_coefficient(0.02), 1))
    31.3 meter ** 0.5 / second
    """
    coefficient = np.sqrt(2 * GRAVITY / positive("chezy_darcy_f", chezy_darcy_f))
    return quantity(coefficient, kinds.Unit("m0.5/s", 1, "m**0.5/s"))


def chezy_velocity(
    chezy_darcy_f: Plain, hydraulic_radius: Dimensional, gradient: Plain
) -> Quantity:
    """Calculate the mean velocity by Chézy's formula.

    u = c √(r_h h/L), where `gradient` is h/L (eqs. 2.38 and 2.42).

    Parameters
    ----------
    chezy_darcy_f : float or array_like
        The Chézy-Darcy (Fanning) friction factor f, with no unit.
    hydraulic_radius : str or Quantity
        Area / perimeter, such as "1 m".
    gradient : float or array_like
        The head lost per unit of length, h/L, with no unit.

    Returns
    -------
    Quantity
        The velocity, in m/s.

    Examples
    --------
    >>> print(round(chezy_velocity(0.02, "1 m", 0.01), 2))
    3.13 meter / second
    """
    radius = positive("hydraulic_radius", hydraulic_radius, LENGTH)
    drive = np.sqrt(radius * si("gradient", gradient, least=0))
    return quantity(chezy_coefficient(chezy_darcy_f).magnitude * drive, VELOCITY)
