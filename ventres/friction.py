"""Friction factors by any law, their inverse, and what happens at the wall.

`friction_factor` returns McPherson's Chézy-Darcy f, a quarter of the Darcy-Weisbach λ.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.airways.fields import K_FACTOR
from ventres.arrays import Floats
from ventres.errors import VentresError, warn
from ventres.inputs.arguments import (
    Arguments,
    Dimensional,
    Plain,
    common_shape,
    plain,
    positive,
    quantity,
    si,
)
from ventres.physics import achour_amara, colebrook, gregory_mcenery, laws
from ventres.physics.constants import LAMINAR_LIMIT, TURBULENT_LIMIT
from ventres.physics.flow import K_PER_F, LAMBDA_PER_F
from ventres.physics.laws import DEFAULT_LAW, LAWS, Law
from ventres.units.kinds import LENGTH, VELOCITY

if TYPE_CHECKING:
    from ventres.units.registry import Quantity

__all__ = [
    "LAWS",
    "Law",
    "WallLayer",
    "element_roughness_height",
    "equivalent_roughness",
    "friction_factor",
    "shear_reynolds",
    "shear_velocity",
    "wall_layer",
]

_FASTEST = 1e15  # Reynolds number


def _chart_point(reynolds: Plain, relative_roughness: Plain) -> tuple[Floats, Floats]:
    numbers = positive("reynolds", reynolds)
    roughness = si("relative_roughness", relative_roughness, least=0)
    common_shape({"reynolds": numbers, "relative_roughness": roughness})
    if roughness.max(initial=0) > laws.ROUGHEST:
        raise VentresError(
            f"relative_roughness: {roughness.max():g} is more than half the diameter. It is e/d, "
            "with both in one unit, and comes after the Reynolds number."
        )
    if numbers.max(initial=0) > _FASTEST:
        raise VentresError(f"reynolds: {numbers.max():g} is not believable. Check its units.")
    return numbers, roughness


def _turbulent_point(reynolds: Plain, relative_roughness: Plain) -> tuple[Floats, Floats]:
    numbers, roughness = _chart_point(reynolds, relative_roughness)
    if np.any(numbers <= LAMINAR_LIMIT):
        raise VentresError(
            f"reynolds: {numbers.min():g} is laminar, and this function is for turbulent flow."
        )
    return numbers, roughness


def friction_factor(
    reynolds: Plain, relative_roughness: Plain = 0.0, law: str = DEFAULT_LAW
) -> Any:
    """Calculate the Chézy-Darcy friction factor from the Reynolds number and the roughness.

    Up to Re 2,000, f is 16/Re. From Re 4,000, the chosen law gives it. Between the two, ventres
    interpolates and warns. It also warns if a law is used outside its range.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number.
    relative_roughness : float or array_like, optional
        Roughness / hydraulic diameter (e/d), with no unit.
    law : str, optional
        The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

    Returns
    -------
    float or ndarray
        The Chézy-Darcy f, which is a quarter of the Darcy-Weisbach λ.

    Examples
    --------
    >>> round(friction_factor(2.561e6, 0.001), 5)  # McPherson's shaft
    0.00494
    """
    chosen = laws.find_law(law)
    numbers, roughness = _chart_point(reynolds, relative_roughness)
    if chosen.needs_rough_flow and np.any(roughness == 0):
        raise VentresError(f"relative_roughness: the {chosen.name} law needs a value above zero.")
    if np.any(outside := chosen.outside(numbers, roughness)):
        share = f" at {outside.sum():,} of {outside.size:,} points" if outside.size > 1 else ""
        warn(f"The {chosen.name} law is used outside its range ({chosen.validity}){share}.")
    if numbers.min(initial=np.inf) < TURBULENT_LIMIT and np.any(
        (numbers > LAMINAR_LIMIT) & (numbers < TURBULENT_LIMIT)
    ):
        warn("The flow is transitional (Re 2,000 to 4,000), so f is uncertain.")
    return plain(laws.chezy_darcy_f(numbers, roughness, chosen))


def equivalent_roughness(
    hydraulic_diameter: Dimensional,
    *,
    k: Dimensional | None = None,
    chezy_darcy_f: Plain | None = None,
    darcy_weisbach_lambda: Plain | None = None,
    reynolds: Plain | None = None,
) -> Quantity:
    """Find the sand roughness that gives a measured friction factor, by Colebrook's law.

    Give one of `k`, `chezy_darcy_f` and `darcy_weisbach_lambda`.

    Parameters
    ----------
    hydraulic_diameter : str or Quantity
        4 × area / perimeter, such as "4 m".
    k : str or Quantity, optional
        Atkinson's friction factor at 1.2 kg/m³, such as "0.012 kg/m3".
    chezy_darcy_f : float or array_like, optional
        The Chézy-Darcy (Fanning) friction factor f, with no unit.
    darcy_weisbach_lambda : float or array_like, optional
        The Darcy-Weisbach friction factor λ = 4 f, with no unit.
    reynolds : float or array_like, optional
        The Reynolds number. The default is fully rough flow, as in most airways.

    Returns
    -------
    Quantity
        The equivalent sand roughness, in m.

    Examples
    --------
    >>> print(round(equivalent_roughness("1 m", k="0.012 kg/m3").to("mm")))
    63 millimeter
    """
    if [k is None, chezy_darcy_f is None, darcy_weisbach_lambda is None].count(False) != 1:
        raise VentresError("Give one of k, chezy_darcy_f and darcy_weisbach_lambda.")
    if k is not None:
        given = Arguments.read(k=(K_FACTOR, k))
        given.settle(given.rows({"k": K_FACTOR}))
        f = given.values["k"] / K_PER_F
    elif chezy_darcy_f is not None:
        f = positive("chezy_darcy_f", chezy_darcy_f)
    else:
        f = positive("darcy_weisbach_lambda", darcy_weisbach_lambda) / LAMBDA_PER_F
    numbers = np.array(np.inf) if reynolds is None else _turbulent_point(reynolds, 0.0)[0]
    diameter = positive("hydraulic_diameter", hydraulic_diameter, LENGTH)
    common_shape({"hydraulic_diameter": diameter, "the factor": f, "reynolds": numbers})
    relative = colebrook.relative_roughness(f, numbers)
    if np.any(relative < -1e-12):
        raise VentresError("The factor is less than a smooth wall's, so no roughness gives it.")
    if np.any(relative > laws.ROUGHEST):
        raise VentresError(
            "The factor needs a roughness of more than half the diameter. Remove any shock "
            "losses from the factor."
        )
    return quantity(np.maximum(relative, 0) * diameter, LENGTH)


def shear_reynolds(reynolds: Plain, relative_roughness: Plain, steps: int | None = None) -> Any:
    """Calculate Achour and Amara's shear Reynolds number R*.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number.
    relative_roughness : float or array_like
        Roughness / hydraulic diameter (e/d), with no unit.
    steps : int, optional
        1 or 2, for their explicit eq. 13 or eq. 17. The default is the exact value (eq. 12).

    Returns
    -------
    float or ndarray
        The shear Reynolds number, with no unit.

    Examples
    --------
    >>> round(shear_reynolds(2e6, 1e-5, steps=1), 2)
    825804.52
    """
    numbers, roughness = _turbulent_point(reynolds, relative_roughness)
    if steps is None:
        exact = LAMBDA_PER_F * colebrook.solve(numbers, roughness)
        return plain(achour_amara.shear_reynolds(numbers, exact))
    if steps not in (1, 2):
        raise VentresError(f"steps: {steps!r} is not 1, 2 or None, which is for the exact value.")
    return plain(achour_amara.stepped_shear_reynolds(numbers, roughness, steps))


def shear_velocity(velocity: Dimensional, reynolds: Plain, relative_roughness: Plain) -> Quantity:
    """Calculate the shear velocity u* from the mean velocity.

    This is Achour and Amara's explicit eq. 16, which is accurate to about 1 %.

    Parameters
    ----------
    velocity : str or Quantity
        The mean velocity, such as "5 m/s".
    reynolds : float or array_like
        The Reynolds number.
    relative_roughness : float or array_like
        Roughness / hydraulic diameter (e/d), with no unit.

    Returns
    -------
    Quantity
        The shear velocity, in m/s.

    Examples
    --------
    >>> print(round(shear_velocity("10 m/s", 2.561e6, 0.001), 1))
    0.5 meter / second
    """
    point = _turbulent_point(reynolds, relative_roughness)
    speed = np.abs(si("velocity", velocity, VELOCITY))
    return quantity(achour_amara.shear_velocity(speed, *point), VELOCITY)


@dataclass(frozen=True)
class WallLayer:
    """The flow at a wall, after Gregory and McEnery. `wall_layer` returns it.

    Attributes
    ----------
    sublayer_depth : Quantity
        The depth D_L of the laminar sublayer, in m (eq. 15).
    sublayer_roughness_height : Quantity
        The sublayer's roughness height Z0L, in m (eq. 14).
    wall_roughness_height : Quantity
        The wall's roughness height Z0, in m (eq. 12).
    roughness_reynolds : float or ndarray
        The roughness Reynolds number, ``e u*/ν``.
    regime : str or ndarray
        "smooth" if that number is below 5, "rough" above 70, and "transitional" between.

    Examples
    --------
    >>> print(round(wall_layer(2.56e6, "5 m", "33 mm").wall_roughness_height, 3))
    0.001 meter
    """

    sublayer_depth: Quantity  # D_L, eq. 15
    sublayer_roughness_height: Quantity  # Z0L, eq. 14
    wall_roughness_height: Quantity  # Z0, eq. 12
    roughness_reynolds: Any
    regime: Any


def wall_layer(
    reynolds: Plain, hydraulic_diameter: Dimensional, roughness: Dimensional
) -> WallLayer:
    """Find whether a wall is hydraulically smooth or rough.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number.
    hydraulic_diameter : str or Quantity
        4 × area / perimeter, such as "4 m".
    roughness : str or Quantity
        The equivalent sand roughness, such as "5 mm".

    Returns
    -------
    WallLayer
        The flow regime at the wall, and the heights that decide it.

    Examples
    --------
    >>> wall_layer(2.56e6, "5 m", "5 mm").regime
    'rough'
    """
    diameter = positive("hydraulic_diameter", hydraulic_diameter, LENGTH)
    height = si("roughness", roughness, LENGTH, least=0)
    numbers, relative = _turbulent_point(reynolds, height / diameter)
    f = colebrook.solve(numbers, relative)
    depth = gregory_mcenery.sublayer_depth(diameter, numbers, LAMBDA_PER_F * f)
    scale = laws.roughness_reynolds(numbers, relative, f)
    regime = np.select(
        [scale < laws.SMOOTH_BELOW, scale > laws.ROUGH_ABOVE], ["smooth", "rough"], "transitional"
    )
    return WallLayer(
        quantity(depth, LENGTH),
        quantity(gregory_mcenery.sublayer_roughness_height(depth), LENGTH),
        quantity(gregory_mcenery.sand_roughness_height(height), LENGTH),
        plain(scale),
        plain(regime),
    )


def element_roughness_height(height: Dimensional, mean_height: Dimensional) -> Quantity:
    """Calculate the roughness height Z0 of the elements that cover a wall.

    Z0 = 0.13 (H - D), which is Gregory and McEnery's eq. 8, for a cover of 30 % or more. The
    equivalent sand roughness is 33 Z0.

    Parameters
    ----------
    height : str or Quantity
        The peak height H of the elements, such as "300 mm".
    mean_height : str or Quantity
        Their mean height D, such as "200 mm".

    Returns
    -------
    Quantity
        The roughness height Z0, in m.

    Examples
    --------
    >>> print(round(element_roughness_height("300 mm", "200 mm"), 3))
    0.013 meter
    """
    peak, mean = si("height", height, LENGTH), si("mean_height", mean_height, LENGTH, least=0)
    if np.any(mean > peak):
        raise VentresError("mean_height: the mean cannot be more than the height of the peaks.")
    return quantity(gregory_mcenery.element_roughness_height(peak, mean), LENGTH)
