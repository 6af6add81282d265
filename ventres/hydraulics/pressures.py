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
    """Convert a head of fluid to a pressure.

    P = ρ g h (eq. 2.8).

    Parameters
    ----------
    head : str or Quantity
        The height of the column of fluid, such as "25 mm".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The pressure, in Pa.

    Examples
    --------
    >>> print(round(pressure_from_head("760 mm", "13595.1 kg/m3")))
    101325 pascal
    """
    return quantity(
        positive("density", density, DENSITY) * GRAVITY * si("head", head, LENGTH), PRESSURE
    )


def head_from_pressure(pressure: Dimensional, density: Dimensional) -> Quantity:
    """Convert a pressure to a head of fluid.

    h = P / (ρ g) (eq. 2.8).

    Parameters
    ----------
    pressure : str or Quantity
        The pressure, such as "250 Pa".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The head, in m.

    Examples
    --------
    >>> print(round(head_from_pressure("9806.65 Pa", "1000 kg/m3"), 3))
    1.0 meter
    """
    return quantity(
        si("pressure", pressure, PRESSURE) / (positive("density", density, DENSITY) * GRAVITY),
        LENGTH,
    )


def absolute_pressure(gauge: Dimensional, atmospheric: Dimensional) -> Quantity:
    """Convert a gauge pressure to an absolute pressure (eq. 2.9).

    Parameters
    ----------
    gauge : str or Quantity
        The gauge pressure, such as "-2 kPa". A suction is negative.
    atmospheric : str or Quantity
        The atmospheric pressure, such as "100 kPa".

    Returns
    -------
    Quantity
        The absolute pressure, in Pa.

    Examples
    --------
    >>> print(round(absolute_pressure("-2 kPa", "100 kPa"), 1))
    98000.0 pascal
    """
    outside = positive("atmospheric", atmospheric, PRESSURE)
    return _above_vacuum(outside + si("gauge", gauge, PRESSURE))


def gauge_pressure(absolute: Dimensional, atmospheric: Dimensional) -> Quantity:
    """Convert an absolute pressure to a gauge pressure (eq. 2.9).

    Parameters
    ----------
    absolute : str or Quantity
        The absolute pressure, such as "98 kPa".
    atmospheric : str or Quantity
        The atmospheric pressure, such as "100 kPa".

    Returns
    -------
    Quantity
        The gauge pressure, in Pa. A suction is negative.

    Examples
    --------
    >>> print(round(gauge_pressure("98 kPa", "100 kPa"), 1))
    -2000.0 pascal
    """
    outside = positive("atmospheric", atmospheric, PRESSURE)
    return quantity(positive("absolute", absolute, PRESSURE) - outside, PRESSURE)


def equivalent_head(
    head: Dimensional, density: Dimensional, other_density: Dimensional
) -> Quantity:
    """Convert a head of one fluid to the head of another.

    h2 = h1 ρ1 / ρ2 (eq. 2.10). This also corrects a scale that was made for another fluid.

    Parameters
    ----------
    head : str or Quantity
        The height of the column of fluid, such as "25 mm".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".
    other_density : str or Quantity
        The other fluid's density, such as "800 kg/m3".

    Returns
    -------
    Quantity
        The head of the other fluid, in m.

    Examples
    --------
    >>> print(round(equivalent_head("80 mm", "1000 kg/m3", "800 kg/m3"), 3))
    0.1 meter
    """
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
    """Calculate the pressure that a U-tube manometer shows.

    p = (ρ1 - ρd) g h, with the duct's fluid above the liquid (eq. 2.19). If the open limb contains
    another fluid, (ρd - ρa) g h2 is subtracted (eq. 2.20).

    Parameters
    ----------
    head : str or Quantity
        The height of the column of fluid, such as "25 mm".
    liquid_density : str or Quantity
        The density ρ1 of the manometer's liquid, such as "1000 kg/m3".
    fluid_density : str or Quantity
        The density ρd of the fluid in the duct, such as "1.2 kg/m3".
    outside_density : str or Quantity, optional
        The density ρa of the fluid in the open limb, such as "1.1 kg/m3".
    connection_height : str or Quantity, optional
        The height h2 from the open limb's liquid up to the duct, such as "2 m".

    Returns
    -------
    Quantity
        The gauge pressure in the duct, in Pa.

    Examples
    --------
    >>> print(round(manometer_pressure("100 mm", "1000 kg/m3", "1.2 kg/m3"), 1))
    979.5 pascal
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
    """Calculate the absolute pressure at one station from the pressure at the other.

    This is Bernoulli's equation with friction (eqs. 2.16 and 2.23). `mean_velocity` gives the
    velocity in each station's section.

    Parameters
    ----------
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".
    start_pressure, end_pressure : str or Quantity, optional
        The absolute pressure at one station, such as "100 kPa". Give only one of the two.
    start_velocity, end_velocity : str or Quantity, optional
        The mean velocity at each station, such as "5 m/s". The default is zero.
    elevation_change : str or Quantity, optional
        The end's elevation minus the start's, such as "-100 m". The default is level.
    pressure_drop : str or Quantity, optional
        The frictional pressure drop, such as "80 Pa".

    Returns
    -------
    Quantity
        The absolute pressure at the other station, in Pa.

    Examples
    --------
    >>> bottom = bernoulli_pressure(
    ...     density="1.2 kg/m3", start_pressure="100 kPa", elevation_change="-100 m"
    ... )
    >>> print(round(bottom, 1))
    101176.8 pascal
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
    """Calculate the work done against friction, per unit of mass.

    F = p / ρ (eqs. 2.35, 2.36 and 2.46).

    Parameters
    ----------
    pressure_drop : str or Quantity
        The frictional pressure drop, such as "80 Pa".
    density : str or Quantity
        The fluid's density, such as "1.2 kg/m3".

    Returns
    -------
    Quantity
        The work, in J/kg.

    Examples
    --------
    >>> print(round(frictional_work("120 Pa", "1.2 kg/m3"), 1))
    100.0 joule / kilogram
    """
    drop = si("pressure_drop", pressure_drop, PRESSURE)
    return quantity(drop / positive("density", density, DENSITY), kinds.SPECIFIC_ENERGY)
