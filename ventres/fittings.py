"""Shock losses. A shock factor X is a number of velocity pressures, in the smaller section."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.airways import local_losses as fittings
from ventres.airways.local_losses import FITTINGS, Fitting
from ventres.arrays import Floats
from ventres.errors import VentresError
from ventres.inputs.arguments import Dimensional, Plain, plain, positive, quantity, si
from ventres.physics.flow import LAMBDA_PER_F
from ventres.units.kinds import ANGLE, AREA, LENGTH

if TYPE_CHECKING:
    from ventres.units.registry import Quantity

__all__ = [
    "FITTINGS",
    "Fitting",
    "contraction",
    "equivalent_length",
    "expansion",
    "rounded_bend",
    "shock_factor",
    "square_bend",
]


def shock_factor(names: str) -> float:
    """Add up the shock factors of a list of fittings.

    Parameters
    ----------
    names : str
        Names from ``FITTINGS``, written as in the Fittings column.

    Returns
    -------
    float
        The total shock factor, in velocity pressures.

    Examples
    --------
    >>> shock_factor("entry; 2 x sharp bend")
    2.0
    """
    if fittings.shaft_tops(names):
        raise VentresError(
            f'"{fittings.SHAFT_TOP}" is a length, and has no shock factor of its own. Give it '
            "among the fittings of a Shaft."
        )
    return float(fittings.total_shock_factor(names))


def _area_ratio(start_area: Dimensional, end_area: Dimensional, *, widens: bool) -> Floats:
    start, end = positive("start_area", start_area, AREA), positive("end_area", end_area, AREA)
    ratio = start / end if widens else end / start
    if np.any(ratio > 1):
        raise VentresError(
            f"end_area: must be the {'larger' if widens else 'smaller'} of the two areas."
        )
    return ratio


def expansion(start_area: Dimensional, end_area: Dimensional) -> Any:
    """Calculate the shock factor of a sudden expansion.

    X = (1 - A1/A2)².

    Parameters
    ----------
    start_area, end_area : str or Quantity
        The areas before and after the change, such as "10 m2".

    Returns
    -------
    float or ndarray
        The shock factor, in velocity pressures in the smaller section.

    Examples
    --------
    >>> print(round(expansion("10 m2", "20 m2"), 2))
    0.25
    """
    return plain(fittings.expansion(_area_ratio(start_area, end_area, widens=True)))


def contraction(start_area: Dimensional, end_area: Dimensional) -> Any:
    """Calculate the shock factor of a sudden contraction.

    X = 0.5 (1 - A2/A1). Some mining texts square the bracket.

    Parameters
    ----------
    start_area, end_area : str or Quantity
        The areas before and after the change, such as "10 m2".

    Returns
    -------
    float or ndarray
        The shock factor, in velocity pressures in the smaller section.

    Examples
    --------
    >>> print(round(contraction("20 m2", "10 m2"), 2))
    0.25
    """
    return plain(fittings.contraction(_area_ratio(start_area, end_area, widens=False)))


def _bend(
    angle: Dimensional, radius: Dimensional, width: Dimensional, height: Dimensional
) -> tuple[Floats, Floats, Floats]:
    across = positive("width", width, LENGTH)
    return (
        np.degrees(si("angle", angle, ANGLE)),
        positive("radius", radius, LENGTH) / across,
        positive("height", height, LENGTH) / across,
    )


def rounded_bend(
    angle: Dimensional, radius: Dimensional, width: Dimensional, height: Dimensional
) -> Any:
    """Calculate the shock factor of a rounded bend.

    McElroy's X = 0.25 (θ/90°)² / (m² √a), with m = radius/width and a = height/width.

    Parameters
    ----------
    angle : str or Quantity
        The angle θ through which the air turns, such as "90 deg".
    radius : str or Quantity
        The radius of the bend's centre line, such as "4 m".
    width : str or Quantity
        The width, such as "5 m".
    height : str or Quantity
        The height, such as "4 m".

    Returns
    -------
    float or ndarray
        The shock factor, in velocity pressures.

    Examples
    --------
    >>> print(round(rounded_bend("90 deg", "4 m", "4 m", "4 m"), 2))
    0.25
    """
    return plain(fittings.rounded_bend(*_bend(angle, radius, width, height)))


def square_bend(
    angle: Dimensional, radius: Dimensional, width: Dimensional, height: Dimensional
) -> Any:
    """Calculate the shock factor of a square bend.

    McElroy's X = 0.60 (θ/90°)² / (m √a), with m = radius/width and a = height/width.

    Parameters
    ----------
    angle : str or Quantity
        The angle θ through which the air turns, such as "90 deg".
    radius : str or Quantity
        The radius of the bend's centre line, such as "4 m".
    width : str or Quantity
        The width, such as "5 m".
    height : str or Quantity
        The height, such as "4 m".

    Returns
    -------
    float or ndarray
        The shock factor, in velocity pressures.

    Examples
    --------
    >>> print(round(square_bend("90 deg", "2 m", "4 m", "4 m"), 2))
    1.2
    """
    return plain(fittings.square_bend(*_bend(angle, radius, width, height)))


def equivalent_length(
    shock_factor: Plain, hydraulic_diameter: Dimensional, chezy_darcy_f: Plain
) -> Quantity:
    """Convert a shock factor to the length of airway that has the same loss.

    L = X d / (4 f).

    Parameters
    ----------
    shock_factor : float or array_like
        The shock factor X, in velocity pressures.
    hydraulic_diameter : str or Quantity
        4 × area / perimeter, such as "4 m".
    chezy_darcy_f : float or array_like
        The Chézy-Darcy (Fanning) friction factor f, with no unit.

    Returns
    -------
    Quantity
        The equivalent length, in m.

    Examples
    --------
    >>> print(round(equivalent_length(1, "4 m", 0.02), 1))
    50.0 meter
    """
    diameter = positive("hydraulic_diameter", hydraulic_diameter, LENGTH)
    friction = LAMBDA_PER_F * positive("chezy_darcy_f", chezy_darcy_f)
    return quantity(si("shock_factor", shock_factor, least=0) * diameter / friction, LENGTH)
