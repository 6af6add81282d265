"""Equivalent orifices, and the regulator that holds a flow."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ventres.airways.air import Air, air_or_standard
from ventres.airways.airway import Airway
from ventres.errors import VentresError, warn
from ventres.inputs.arguments import Dimensional, positive, quantity, require
from ventres.network.results import WIDE_OPENING
from ventres.physics import flow
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.laws import DEFAULT_LAW
from ventres.units.kinds import AREA, PRESSURE, RESISTANCE, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity


def equivalent_orifice(resistance: Dimensional) -> Quantity:
    """1.19 / √R: the area of the sharp-edged hole that has this resistance.

    >>> print(round(equivalent_orifice("0.25 Ns2/m8"), 2))
    2.38 meter ** 2
    """
    return quantity(flow.equivalent_orifice(positive("resistance", resistance, RESISTANCE)), AREA)


@dataclass(frozen=True)
class Regulator:
    """The pressure that a regulator takes, its resistance at 1.2 kg/m³, and its open area."""

    pressure_drop: Quantity
    resistance: Quantity
    opening: Quantity


def regulator(
    airflow: Dimensional,
    pressure_drop: Dimensional,
    *,
    airway: Airway | None = None,
    air: Air | None = None,
    law: str = DEFAULT_LAW,
) -> Regulator:
    """The regulator that holds `airflow` where `pressure_drop` is available.

    With an `airway`, its own loss is part of that drop, and its area enters the opening. A
    regulator that it has already is the one that is set.
    """
    wanted = positive("airflow", airflow, VOLUME_FLOW)
    spare = positive("pressure_drop", pressure_drop, PRESSURE)
    density, area = air_or_standard(air).density.magnitude, np.array(np.nan)
    if airway is not None:
        require("airway", airway, Airway)
        own = airway.flow(airflow, air, law=law)
        density, area = own._values("density"), own._results.open_area.reshape(own._shape)
        former = own._results.regulator_resistance.reshape(own._shape) / STANDARD_DENSITY
        spare = spare - own._values("pressure_drop") + former * density * wanted**2
    if np.any(spare <= 0):
        raise VentresError(
            f"The airway alone loses {-spare.min():.4g} Pa more than is available at this airflow. "
            "It needs a booster, not a regulator."
        )
    resistance = STANDARD_DENSITY * spare / (density * wanted**2)
    opening = flow.regulator_opening(resistance, area)
    if np.any(opening > area / 2):
        warn(f"pressure_drop: {WIDE_OPENING}")
    return Regulator(
        quantity(spare, PRESSURE), quantity(resistance, RESISTANCE), quantity(opening, AREA)
    )
