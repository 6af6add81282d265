"""Head loss in a mine's water lines, by the formulas that Lahiouel and Haddad compare.

All but Darcy-Weisbach are fitted to turbulent water, and do not apply to air. Each returns the
head lost in a full round pipe, with the sign of the flow. Their coefficients are plain numbers
that belong to SI units. Equation numbers are those of "Evaluation of Energy Losses in Pipes".
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError, warn
from ventres.friction import friction_factor
from ventres.hydraulics import water_viscosity
from ventres.inputs.arguments import Dimensional, Plain, common_shape, positive, quantity, si
from ventres.physics.constants import GRAVITY, TURBULENT_LIMIT
from ventres.physics.flow import LAMBDA_PER_F
from ventres.physics.laws import DEFAULT_LAW
from ventres.units.kinds import LENGTH, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity

__all__ = [
    "calmon_lechapt",
    "darcy_weisbach",
    "hazen_williams",
    "local_head_loss",
    "manning",
    "scobey",
    "strickler",
]

_DENSITY = 1000.0  # kg/m³
_ROOM = "20 degC"


@dataclass(frozen=True)
class _Line:
    flow: Floats
    diameter: Floats
    length: Floats

    @classmethod
    def read(cls, flow: Dimensional, diameter: Dimensional, length: Dimensional) -> _Line:
        line = cls(
            si("flow", flow, VOLUME_FLOW),
            positive("diameter", diameter, LENGTH),
            si("length", length, LENGTH, least=0),
        )
        common_shape(vars(line))
        return line

    @property
    def velocity(self) -> Floats:
        return self.flow / (np.pi * self.diameter**2 / 4)

    def reynolds(self, temperature: Dimensional) -> Floats:
        viscosity: Floats = water_viscosity(temperature).magnitude
        return _DENSITY * np.abs(self.velocity) * self.diameter / viscosity

    def head(self, loss_coefficient: Floats) -> Quantity:
        velocity = self.velocity
        return quantity(loss_coefficient * velocity * np.abs(velocity) / (2 * GRAVITY), LENGTH)

    def power_law(self, a: Floats, n: Floats | float, m: Floats | float) -> Quantity:
        if np.any((self.flow != 0) & (self.reynolds(_ROOM) < TURBULENT_LIMIT)):
            warn("This formula is fitted to turbulent water, and Re is below 4,000.")
        gradient = a * np.abs(self.flow) ** n / self.diameter**m
        return quantity(np.sign(self.flow) * gradient * self.length, LENGTH)


def _coefficient(name: str, value: Plain, low: float, high: float) -> Floats:
    given = si(name, value)
    if np.any((given < low) | (given > high)):
        raise VentresError(
            f"{name}: no pipe has this value. In SI the range is from {low} to {high}."
        )
    return given


def darcy_weisbach(
    flow: Dimensional,
    diameter: Dimensional,
    length: Dimensional,
    *,
    roughness: Dimensional,
    temperature: Dimensional = _ROOM,
    law: str = DEFAULT_LAW,
) -> Quantity:
    """Calculate the head loss in a water pipe by the Darcy-Weisbach equation.

    h = λ (L/D) V² / 2g, in any flow regime (eq. 1). The density is assumed to be 1,000 kg/m³.

    Parameters
    ----------
    flow : str or Quantity
        The volume flow of water, such as "20 L/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    roughness : str or Quantity
        The equivalent sand roughness, such as "5 mm".
    temperature : str or Quantity, optional
        The temperature, such as "20 degC".
    law : str, optional
        The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

    Returns
    -------
    Quantity
        The head loss, in m of water, with the sign of the flow.

    Examples
    --------
    >>> head = darcy_weisbach("1.6 L/min", "2 cm", "2 km", roughness="0 mm", temperature="15 C")
    >>> print(round(head, 3))
    1.577 meter
    """
    line = _Line.read(flow, diameter, length)
    relative = si("roughness", roughness, LENGTH, least=0) / line.diameter
    f = friction_factor(np.maximum(line.reynolds(temperature), 1e-12), relative, law)
    return line.head(LAMBDA_PER_F * f * line.length / line.diameter)


def hazen_williams(
    flow: Dimensional, diameter: Dimensional, length: Dimensional, *, c: Plain
) -> Quantity:
    """Calculate the head loss in a water pipe by the Hazen-Williams formula.

    h/L = 10.68 Q^1.852 / (C^1.852 D^4.87) (eq. 6).

    Parameters
    ----------
    flow : str or Quantity
        The volume flow of water, such as "20 L/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    c : float or array_like
        The Hazen-Williams C, with no unit. The paper gives 145 to 150 for PVC.

    Returns
    -------
    Quantity
        The head loss, in m of water, with the sign of the flow.

    Examples
    --------
    >>> print(round(hazen_williams("1 m3/s", "1 m", "1 km", c=100), 2))
    2.11 meter
    """
    a = 10.68 / _coefficient("c", c, 20, 200) ** 1.852
    return _Line.read(flow, diameter, length).power_law(a, 1.852, 4.87)


def manning(flow: Dimensional, diameter: Dimensional, length: Dimensional, *, n: Plain) -> Quantity:
    """Calculate the head loss in a water pipe by Manning's formula.

    h/L = 10.29 N² Q² / D^(16/3) (eq. 7).

    Parameters
    ----------
    flow : str or Quantity
        The volume flow of water, such as "20 L/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    n : float or array_like
        Manning's N, as a plain number in SI. The paper gives 0.0095 for PVC.

    Returns
    -------
    Quantity
        The head loss, in m of water, with the sign of the flow.

    Examples
    --------
    >>> print(round(manning("1 m3/s", "1 m", "1 km", n=0.01), 3))
    1.029 meter
    """
    a = 10.29 * _coefficient("n", n, 0.005, 0.2) ** 2
    return _Line.read(flow, diameter, length).power_law(a, 2, 16 / 3)


def strickler(
    flow: Dimensional, diameter: Dimensional, length: Dimensional, *, k: Plain
) -> Quantity:
    """Calculate the head loss in a water pipe by Strickler's formula.

    This is Manning's formula with K = 1/N (eq. 8).

    Parameters
    ----------
    flow : str or Quantity
        The volume flow of water, such as "20 L/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    k : float or array_like
        Strickler's K, as a plain number in SI. It is 95 for PVC, which the paper misprints as 0.95.

    Returns
    -------
    Quantity
        The head loss, in m of water, with the sign of the flow.

    Examples
    --------
    >>> print(round(strickler("1 m3/s", "1 m", "1 km", k=100), 3))
    1.029 meter
    """
    return manning(flow, diameter, length, n=1 / _coefficient("k", k, 5, 200))


def scobey(flow: Dimensional, diameter: Dimensional, length: Dimensional, *, c: Plain) -> Quantity:
    """Calculate the head loss in a water pipe by Scobey's formula.

    h/L = 1.58 Q^1.887 / (C^1.886 D^4.87) (eq. 9).

    Parameters
    ----------
    flow : str or Quantity
        The volume flow of water, such as "20 L/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    c : float or array_like
        Scobey's C, as a plain number in SI. The paper gives 37 for new pipes.

    Returns
    -------
    Quantity
        The head loss, in m of water, with the sign of the flow.

    Examples
    --------
    >>> print(round(scobey("1 m3/s", "1 m", "1 km", c=37), 2))
    1.74 meter
    """
    a = 1.58 / _coefficient("c", c, 5, 100) ** 1.886
    return _Line.read(flow, diameter, length).power_law(a, 1.887, 4.87)


def calmon_lechapt(
    flow: Dimensional, diameter: Dimensional, length: Dimensional, *, a: Plain, n: Plain, m: Plain
) -> Quantity:
    """Calculate the head loss in a water pipe by the Calmon-Lechapt formula.

    h/L = a Q^n / D^m (eq. 10).

    Parameters
    ----------
    flow : str or Quantity
        The volume flow of water, such as "20 L/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    length : str or Quantity
        The length, such as "400 m".
    a, n, m : float or array_like
        Plain numbers in SI. The paper gives 0.916e-3, 1.78 and 4.78 for smooth pipes, and 1.01e-3,
        1.84 and 4.88 for roughened pipes.

    Returns
    -------
    Quantity
        The head loss, in m of water, with the sign of the flow.

    Examples
    --------
    >>> print(round(calmon_lechapt("1 m3/s", "1 m", "1 km", a=0.916e-3, n=1.78, m=4.78), 3))
    0.916 meter
    """
    return _Line.read(flow, diameter, length).power_law(
        _coefficient("a", a, 1e-4, 1e-2), _coefficient("n", n, 1.5, 2.1), _coefficient("m", m, 4, 6)
    )


def local_head_loss(flow: Dimensional, diameter: Dimensional, *, shock_factor: Plain) -> Quantity:
    """Calculate the head loss at a fitting in a water pipe.

    h = X V² / 2g (eq. 11). `ventres.fittings` gives X.

    Parameters
    ----------
    flow : str or Quantity
        The volume flow of water, such as "20 L/s".
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".
    shock_factor : float or array_like
        The shock factor X, in velocity pressures.

    Returns
    -------
    Quantity
        The head loss, in m of water, with the sign of the flow.

    Examples
    --------
    >>> print(round(local_head_loss("1 m3/s", "1 m", shock_factor=1), 4))
    0.0827 meter
    """
    return _Line.read(flow, diameter, "0 m").head(si("shock_factor", shock_factor, least=0))
