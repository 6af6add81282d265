"""Flows, velocities and velocity pressures. Equation numbers are McPherson's."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ventres.inputs.arguments import Dimensional, positive, quantity, si
from ventres.physics import flow
from ventres.units import kinds
from ventres.units.kinds import DENSITY, PRESSURE, VELOCITY, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity


def mass_flow(volume_flow: Dimensional, density: Dimensional) -> Quantity:
    """Convert a volume flow to a mass flow.

    M = Q ρ (eq. 2.2).

    Parameters
    ----------
    volume_flow : str or Quantity
        The volume flow, such as "60 m3/s".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The mass flow, in kg/s.

    Examples
    --------
    >>> print(round(mass_flow("60 m3/s", "1.2 kg/m3"), 1))
    72.0 kilogram / second
    """
    return quantity(
        si("volume_flow", volume_flow, VOLUME_FLOW) * positive("density", density, DENSITY),
        kinds.MASS_FLOW,
    )


def volume_flow(mass_flow: Dimensional, density: Dimensional) -> Quantity:
    """Convert a mass flow to a volume flow.

    Q = M / ρ (eq. 2.2).

    Parameters
    ----------
    mass_flow : str or Quantity
        The mass flow, such as "72 kg/s".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The volume flow, in m³/s.

    Examples
    --------
    >>> print(round(volume_flow("72 kg/s", "1.2 kg/m3"), 1))
    60.0 meter ** 3 / second
    """
    return quantity(
        si("mass_flow", mass_flow, kinds.MASS_FLOW) / positive("density", density, DENSITY),
        VOLUME_FLOW,
    )


def mean_velocity(volume_flow: Dimensional, area: Dimensional) -> Quantity:
    """Calculate the mean velocity in a cross-section.

    u = Q / A (eqs. 2.4 and 2.30).

    Parameters
    ----------
    volume_flow : str or Quantity
        The volume flow, such as "60 m3/s".
    area : str or Quantity
        The cross-section's area, such as "20 m2".

    Returns
    -------
    Quantity
        The velocity, in m/s.

    Examples
    --------
    >>> print(round(mean_velocity("60 m3/s", "20 m2"), 1))
    3.0 meter / second
    """
    through = positive("area", area, kinds.AREA)
    return quantity(si("volume_flow", volume_flow, VOLUME_FLOW) / through, VELOCITY)


def velocity_pressure(velocity: Dimensional, density: Dimensional) -> Quantity:
    """Calculate the velocity pressure of a moving fluid.

    p_v = ρ u² / 2 (section 2.3.2).

    Parameters
    ----------
    velocity : str or Quantity
        The mean velocity, such as "5 m/s".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The velocity pressure, in Pa.

    Examples
    --------
    >>> print(round(velocity_pressure("10 m/s", "1.2 kg/m3"), 1))
    60.0 pascal
    """
    return quantity(
        positive("density", density, DENSITY) * si("velocity", velocity, VELOCITY) ** 2 / 2,
        PRESSURE,
    )


def total_pressure(static: Dimensional, velocity: Dimensional, density: Dimensional) -> Quantity:
    """Add the velocity pressure to a static pressure.

    p_t = p_s + ρ u² / 2 (eq. 2.18).

    Parameters
    ----------
    static : str or Quantity
        The static pressure, such as "100 Pa".
    velocity : str or Quantity
        The mean velocity, such as "5 m/s".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The total pressure, in Pa.

    Examples
    --------
    >>> print(round(total_pressure("100 Pa", "10 m/s", "1.2 kg/m3"), 1))
    160.0 pascal
    """
    moving = velocity_pressure(velocity, density).magnitude
    return quantity(si("static", static, PRESSURE) + moving, PRESSURE)


def static_pressure(total: Dimensional, velocity: Dimensional, density: Dimensional) -> Quantity:
    """Subtract the velocity pressure from a total pressure.

    p_s = p_t - ρ u² / 2 (eq. 2.18).

    Parameters
    ----------
    total : str or Quantity
        The total pressure, such as "160 Pa".
    velocity : str or Quantity
        The mean velocity, such as "5 m/s".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The static pressure, in Pa.

    Examples
    --------
    >>> print(round(static_pressure("160 Pa", "10 m/s", "1.2 kg/m3"), 1))
    100.0 pascal
    """
    moving = velocity_pressure(velocity, density).magnitude
    return quantity(si("total", total, PRESSURE) - moving, PRESSURE)


def pitot_velocity(velocity_pressure: Dimensional, density: Dimensional) -> Quantity:
    """Calculate the velocity from a pitot tube's reading.

    u = √(2 p_v / ρ) (section 2.3.2).

    Parameters
    ----------
    velocity_pressure : str or Quantity
        The velocity pressure, such as "60 Pa".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The velocity, in m/s.

    Examples
    --------
    >>> print(round(pitot_velocity("60 Pa", "1.2 kg/m3"), 1))
    10.0 meter / second
    """
    reading = si("velocity_pressure", velocity_pressure, PRESSURE, least=0)
    return quantity(flow.pitot_velocity(reading, positive("density", density, DENSITY)), VELOCITY)
