"""Heads, pressures and Bernoulli's equation. Equation numbers are McPherson's."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError
from ventres.inputs.arguments import Dimensional, positive, quantity, si
from ventres.physics import flow
from ventres.physics.constants import GRAVITY
from ventres.units import kinds
from ventres.units.kinds import DENSITY, LENGTH, PRESSURE, VELOCITY

if TYPE_CHECKING:
    from ventres.units.registry import Quantity


def _above_vacuum(pressure: Floats) -> Quantity:
    if np.any(pressure <= 0):
        raise VentresError("The absolute pressure would be below a vacuum. Check signs and units.")
    return quantity(pressure, PRESSURE)


def pressure_from_head(head: Dimensional, density: Dimensional) -> Quantity:
    """P = ρ g h (eq. 2.8).

    >>> print(round(pressure_from_head("760 mm", "13595.1 kg/m3")))
    101325 pascal
    """
    return quantity(
        positive("density", density, DENSITY) * GRAVITY * si("head", head, LENGTH), PRESSURE
    )


def head_from_pressure(pressure: Dimensional, density: Dimensional) -> Quantity:
    """h = P / (ρ g) (eq. 2.8)."""
    return quantity(
        si("pressure", pressure, PRESSURE) / (positive("density", density, DENSITY) * GRAVITY),
        LENGTH,
    )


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
    ratio = positive("density", density, DENSITY) / positive(
        "other_density", other_density, DENSITY
    )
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
    fluid = positive("fluid_density", fluid_density, DENSITY)
    column = (positive("liquid_density", liquid_density, DENSITY) - fluid) * si(
        "head", head, LENGTH
    )
    if outside_density is not None or connection_height is not None:
        if outside_density is None or connection_height is None:
            raise VentresError("Give both outside_density and connection_height, or neither.")
        excess = fluid - positive("outside_density", outside_density, DENSITY)
        column = column - excess * si("connection_height", connection_height, LENGTH)
    return quantity(GRAVITY * column, PRESSURE)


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
    gain = positive("density", density, DENSITY) * flow.available_work(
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
    return quantity(drop / positive("density", density, DENSITY), kinds.SPECIFIC_ENERGY)
