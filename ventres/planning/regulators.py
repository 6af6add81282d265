"""Calculate equivalent orifices, and size a regulator for a required airflow."""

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
    """Calculate the area of the sharp-edged opening that has a given resistance.

    A = 1.19 / √R.

    Parameters
    ----------
    resistance : str or Quantity
        A known resistance at 1.2 kg/m³, such as "0.05 Ns2/m8".

    Returns
    -------
    Quantity
        The area, in m².

    Examples
    --------
    >>> print(round(equivalent_orifice("0.25 Ns2/m8"), 2))
    2.38 meter ** 2
    """
    return quantity(flow.equivalent_orifice(positive("resistance", resistance, RESISTANCE)), AREA)


@dataclass(frozen=True)
class Regulator:
    """The setting of a regulator. `regulator` returns it.

    Attributes
    ----------
    pressure_drop : Quantity
        The pressure drop across the regulator, in Pa.
    resistance : Quantity
        The regulator's resistance at 1.2 kg/m³, in Ns²/m⁸.
    opening : Quantity
        The regulator's open area, in m².

    Examples
    --------
    >>> print(round(regulator("10 m3/s", "400 Pa").resistance.magnitude, 6))
    4.0
    """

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
    """Size the regulator that limits the airflow to a given value.

    Parameters
    ----------
    airflow : str or Quantity
        The required airflow, such as "10 m3/s".
    pressure_drop : str or Quantity
        The available pressure drop, such as "400 Pa".
    airway : Airway, optional
        The airway that contains the regulator. Its own loss is part of the available drop, and its
        area affects the opening. If it already has a regulator, the result replaces that regulator.
    air : Air, optional
        The air. The default is 1.2 kg/m³ at 20 °C.
    law : str, optional
        The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

    Returns
    -------
    Regulator
        The regulator's pressure drop, resistance and opening.

    Examples
    --------
    >>> print(round(regulator("10 m3/s", "400 Pa").opening, 3))
    0.595 meter ** 2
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
