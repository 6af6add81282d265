"""Local losses. A shock factor X counts velocity pressures in the smaller section."""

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
    """X for a list of fittings from the catalogue, written as in the Fittings column.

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
    """X = (1 - A1/A2)², for a sudden expansion."""
    return plain(fittings.expansion(_area_ratio(start_area, end_area, widens=True)))


def contraction(start_area: Dimensional, end_area: Dimensional) -> Any:
    """X = 0.5 (1 - A2/A1), for a sudden contraction. Some mining texts square the bracket."""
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
    """McElroy's X = 0.25 (θ/90°)² / (m² √a), with m = radius/width and a = height/width."""
    return plain(fittings.rounded_bend(*_bend(angle, radius, width, height)))


def square_bend(
    angle: Dimensional, radius: Dimensional, width: Dimensional, height: Dimensional
) -> Any:
    """McElroy's X = 0.60 (θ/90°)² / (m √a), with m = radius/width and a = height/width."""
    return plain(fittings.square_bend(*_bend(angle, radius, width, height)))


def equivalent_length(
    shock_factor: Plain, hydraulic_diameter: Dimensional, chezy_darcy_f: Plain
) -> Quantity:
    """X d / (4 f): the length of airway that loses as much as the fitting."""
    diameter = positive("hydraulic_diameter", hydraulic_diameter, LENGTH)
    friction = LAMBDA_PER_F * positive("chezy_darcy_f", chezy_darcy_f)
    return quantity(si("shock_factor", shock_factor, least=0) * diameter / friction, LENGTH)
