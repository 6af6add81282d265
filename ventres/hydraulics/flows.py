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
    """M = Q ρ (eq. 2.2)."""
    return quantity(
        si("volume_flow", volume_flow, VOLUME_FLOW) * positive("density", density, DENSITY),
        kinds.MASS_FLOW,
    )


def volume_flow(mass_flow: Dimensional, density: Dimensional) -> Quantity:
    """Q = M / ρ (eq. 2.2)."""
    return quantity(
        si("mass_flow", mass_flow, kinds.MASS_FLOW) / positive("density", density, DENSITY),
        VOLUME_FLOW,
    )


def mean_velocity(volume_flow: Dimensional, area: Dimensional) -> Quantity:
    """u = Q / A (eqs. 2.4 and 2.30)."""
    through = positive("area", area, kinds.AREA)
    return quantity(si("volume_flow", volume_flow, VOLUME_FLOW) / through, VELOCITY)


def velocity_pressure(velocity: Dimensional, density: Dimensional) -> Quantity:
    """p_v = ρ u² / 2 (section 2.3.2)."""
    return quantity(
        positive("density", density, DENSITY) * si("velocity", velocity, VELOCITY) ** 2 / 2,
        PRESSURE,
    )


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
    return quantity(flow.pitot_velocity(reading, positive("density", density, DENSITY)), VELOCITY)
