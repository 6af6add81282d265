"""The cross-sections of the Python API."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ventres.airways import fields
from ventres.airways.outline import DIMENSIONS, PERIMETER_KEYS, read_outline
from ventres.arrays import Floats
from ventres.inputs.arguments import Arguments, Dimensional, Immutable, quantity
from ventres.physics.geometry import hydraulic_diameter
from ventres.units.kinds import AREA, LENGTH

if TYPE_CHECKING:
    from ventres.units.registry import Quantity

# How each input of a section grows with the section's size.
POWERS = dict.fromkeys((*DIMENSIONS, *PERIMETER_KEYS), 1) | {"area": 2}


class Section(Immutable):
    """The base class of all cross-sections.

    Use a subclass, such as `Circle` or `Arch`. Each has an area, a perimeter and a hydraulic
    diameter, and its own dimensions are attributes too.

    Parameters
    ----------
    shape : str or None
        The shape's name, as in the Shape column.
    **dimensions
        The section's dimensions, each with its unit, such as ``width="5 m"``.

    Examples
    --------
    >>> print(Rectangle("5 m", "4 m").width)
    5.0 meter
    """

    def __init__(self, shape: str | None, **dimensions: Dimensional | None) -> None:
        named = {key: (fields.INPUTS[key], value) for key, value in dimensions.items()}
        self._adopt(Arguments.read(shape=(fields.SHAPE, shape), **named))

    def _adopt(self, arguments: Arguments, *, quietly: bool = False) -> None:
        rows = arguments.rows(fields.INPUTS)
        outline = read_outline(rows)
        self._arguments = arguments
        self._notes = arguments.settle(rows, quietly=quietly)
        self._area = outline.area.reshape(arguments.shape)
        self._perimeter = outline.perimeter.reshape(arguments.shape)

    @property
    def _varies(self) -> bool:
        return not self._arguments.values.keys().isdisjoint(fields.keys(*fields.VARYING))

    def _scaled(self, factor: Floats) -> Self:
        values = self._arguments.values
        grown = {key: values[key] * factor**power for key, power in POWERS.items() if key in values}
        section = object.__new__(type(self))
        section._adopt(self._arguments.replaced(**grown), quietly=True)
        return section

    @property
    def area(self) -> Quantity:
        """The area, in m²."""
        return quantity(self._area, AREA)

    @property
    def perimeter(self) -> Quantity:
        """The perimeter, in m."""
        return quantity(self._perimeter, LENGTH)

    @property
    def hydraulic_radius(self) -> Quantity:
        """Area / perimeter, in m (McPherson, eq. 2.48)."""
        return quantity(np.asarray(self._area / self._perimeter), LENGTH)

    @property
    def hydraulic_diameter(self) -> Quantity:
        """4 × area / perimeter, in m."""
        return quantity(hydraulic_diameter(self._area, self._perimeter), LENGTH)

    def __getattr__(self, name: str) -> Any:
        if name in DIMENSIONS and name in self._arguments.values:
            return quantity(self._arguments.values[name], LENGTH)
        raise AttributeError(f"This {type(self).__name__} has no {name}.")

    def __repr__(self) -> str:
        shown = self._arguments.replaced(shape=None).show(fields.INPUTS)
        return f"{type(self).__name__}({', '.join(shown)})"


class Circle(Section):
    """A round section: a shaft, a raise, a bored tunnel or a duct.

    Parameters
    ----------
    diameter : str or Quantity
        The inside diameter, such as "0.5 m".

    Examples
    --------
    >>> print(round(Circle("2 m").area, 4))
    3.1416 meter ** 2
    """

    def __init__(self, diameter: Dimensional) -> None:
        super().__init__("circle", diameter=diameter)


class Rectangle(Section):
    """A section with vertical walls and a flat roof.

    Parameters
    ----------
    width : str or Quantity
        The width, such as "5 m".
    height : str or Quantity
        The height, such as "4 m".

    Examples
    --------
    >>> print(Rectangle("5 m", "4 m").perimeter)
    18.0 meter
    """

    def __init__(self, width: Dimensional, height: Dimensional) -> None:
        super().__init__("rectangle", width=width, height=height)


class Arch(Section):
    """A section with vertical walls under a circular arc.

    Parameters
    ----------
    width : str or Quantity
        The width, such as "5 m".
    height : str or Quantity
        The height to the crown, such as "4.5 m".
    arch_rise : str or Quantity, optional
        The height of the curved part, such as "1 m". The default is half the width.

    Examples
    --------
    >>> print(round(Arch(width="5 m", height="4.5 m").area, 4))
    19.8175 meter ** 2
    """

    def __init__(
        self, width: Dimensional, height: Dimensional, arch_rise: Dimensional | None = None
    ) -> None:
        super().__init__("arch", width=width, height=height, arch_rise=arch_rise)


class Trapezoid(Section):
    """A section whose two walls lean by the same angle.

    Parameters
    ----------
    width : str or Quantity
        The width at the floor, such as "5 m".
    height : str or Quantity
        The height, such as "4 m".
    top_width : str or Quantity
        The width at the roof, such as "3 m".

    Examples
    --------
    >>> print(Trapezoid("5 m", "4 m", "3 m").area)
    16.0 meter ** 2
    """

    def __init__(self, width: Dimensional, height: Dimensional, top_width: Dimensional) -> None:
        super().__init__("trapezoid", width=width, height=height, top_width=top_width)


class Ellipse(Section):
    """An elliptical section, from its full width and height.

    Parameters
    ----------
    width : str or Quantity
        The width, such as "5 m".
    height : str or Quantity
        The height, such as "4 m".

    Examples
    --------
    >>> print(round(Ellipse("4 m", "2 m").area, 4))
    6.2832 meter ** 2
    """

    def __init__(self, width: Dimensional, height: Dimensional) -> None:
        super().__init__("ellipse", width=width, height=height)


class MeasuredSection(Section):
    """A section of any shape, from its area and perimeter.

    Give the perimeter, the hydraulic diameter or the hydraulic radius. With none of them, ventres
    uses the perimeter of a square.

    Parameters
    ----------
    area : str or Quantity
        The cross-section's area, such as "20 m2".
    perimeter : str or Quantity, optional
        The perimeter, such as "18 m".
    hydraulic_diameter : str or Quantity, optional
        4 × area / perimeter, such as "4 m".
    hydraulic_radius : str or Quantity, optional
        Area / perimeter, such as "1 m".

    Examples
    --------
    >>> print(round(MeasuredSection("9 m2", hydraulic_diameter="2.4 m").perimeter, 6))
    15.0 meter
    """

    def __init__(
        self,
        area: Dimensional,
        perimeter: Dimensional | None = None,
        *,
        hydraulic_diameter: Dimensional | None = None,
        hydraulic_radius: Dimensional | None = None,
    ) -> None:
        super().__init__(
            None,
            area=area,
            perimeter=perimeter,
            hydraulic_diameter=hydraulic_diameter,
            hydraulic_radius=hydraulic_radius,
        )
