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
    """What every cross-section has. Its own dimensions are attributes too, as in `arch.width`."""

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

    def _scaled(self, factor: Floats) -> Self:
        values = self._arguments.values
        grown = {key: values[key] * factor**power for key, power in POWERS.items() if key in values}
        section = object.__new__(type(self))
        section._adopt(self._arguments.replaced(**grown), quietly=True)
        return section

    @property
    def area(self) -> Quantity:
        return quantity(self._area, AREA)

    @property
    def perimeter(self) -> Quantity:
        return quantity(self._perimeter, LENGTH)

    @property
    def hydraulic_radius(self) -> Quantity:
        """A / per (McPherson, eq. 2.48)."""
        return quantity(np.asarray(self._area / self._perimeter), LENGTH)

    @property
    def hydraulic_diameter(self) -> Quantity:
        """4 A / per."""
        return quantity(hydraulic_diameter(self._area, self._perimeter), LENGTH)

    def __getattr__(self, name: str) -> Any:
        if name in DIMENSIONS and name in self._arguments.values:
            return quantity(self._arguments.values[name], LENGTH)
        raise AttributeError(f"This {type(self).__name__} has no {name}.")

    def __repr__(self) -> str:
        shown = self._arguments.replaced(shape=None).show(fields.INPUTS)
        return f"{type(self).__name__}({', '.join(shown)})"


class Circle(Section):
    """A shaft, a raise, a bored tunnel or a round duct."""

    def __init__(self, diameter: Dimensional) -> None:
        super().__init__("circle", diameter=diameter)


class Rectangle(Section):
    """Upright walls and a flat roof."""

    def __init__(self, width: Dimensional, height: Dimensional) -> None:
        super().__init__("rectangle", width=width, height=height)


class Arch(Section):
    """Upright walls under a circular arc.

    `height` is to the crown. `arch_rise` is the arc's part of it: half the width, unless given.

    >>> print(round(Arch(width="5 m", height="4.5 m").area, 4))
    19.8175 meter ** 2
    """

    def __init__(
        self, width: Dimensional, height: Dimensional, arch_rise: Dimensional | None = None
    ) -> None:
        super().__init__("arch", width=width, height=height, arch_rise=arch_rise)


class Trapezoid(Section):
    """Walls that lean alike, from `width` at the floor to `top_width` at the roof."""

    def __init__(self, width: Dimensional, height: Dimensional, top_width: Dimensional) -> None:
        super().__init__("trapezoid", width=width, height=height, top_width=top_width)


class Ellipse(Section):
    """An ellipse, by its full width and height."""

    def __init__(self, width: Dimensional, height: Dimensional) -> None:
        super().__init__("ellipse", width=width, height=height)


class MeasuredSection(Section):
    """Any outline, by its area and perimeter. With no perimeter, a square's is taken.

    A `hydraulic_diameter` (4 A / per) or a `hydraulic_radius` (A / per) may replace the perimeter.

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
