"""Area, perimeter and laminar product f Re of the usual cross-sections."""

import numpy as np

from ventres.arrays import Floats

_ODD_FIFTH_POWERS = 1.0045237627951396  # Σ 1/n⁵ over odd n


def circle(diameter: Floats) -> tuple[Floats, Floats]:
    return np.pi * diameter**2 / 4, np.pi * diameter


def rectangle(width: Floats, height: Floats) -> tuple[Floats, Floats]:
    return width * height, 2 * (width + height)


def trapezoid(width: Floats, height: Floats, top_width: Floats) -> tuple[Floats, Floats]:
    """Both walls lean alike."""
    wall = np.hypot(height, (width - top_width) / 2)
    return (width + top_width) * height / 2, width + top_width + 2 * wall


def arch(width: Floats, height: Floats, rise: Floats) -> tuple[Floats, Floats]:
    """Upright walls under a circular arc. `height` is to the crown; `rise` is the arc's part."""
    radius = (width**2 / 4 + rise**2) / (2 * rise)
    half_angle = 2 * np.arctan(2 * rise / width)
    segment = radius**2 * half_angle - (radius - rise) * width / 2
    wall = height - rise
    return width * wall + segment, width + 2 * wall + 2 * radius * half_angle


def ellipse(width: Floats, height: Floats) -> tuple[Floats, Floats]:
    """The perimeter is exact, by the arithmetic-geometric mean."""
    a, b = width / 2, height / 2
    total = (a**2 + b**2) / 2
    for step in range(8):
        total = total - 2.0**step * ((a - b) / 2) ** 2
        a, b = (a + b) / 2, np.sqrt(a * b)
    return np.pi * width * height / 4, 2 * np.pi * total / a


def open_area(area: Floats, count: Floats, obstructed: Floats) -> Floats:
    """The area that is open to the air in `count` like airways, each with an `obstructed` area.

    >>> open_area(20.0, 3, 1.5)
    55.5
    """
    return count * (area - obstructed)


def hydraulic_diameter(area: Floats, perimeter: Floats) -> Floats:
    """d = 4 A / per, four times the hydraulic radius (McPherson, eq. 2.48)."""
    return 4 * area / perimeter


def rectangle_laminar_product(width: Floats, height: Floats) -> Floats:
    """f Re from the series solution for laminar flow: 14.227 in a square, 24 in a slot."""
    aspect = np.minimum(width, height) / np.maximum(width, height)
    series = _ODD_FIFTH_POWERS - sum(
        (1 - np.tanh(n * np.pi / (2 * aspect))) / n**5 for n in (1, 3, 5, 7)
    )
    return 24 / ((1 + aspect) ** 2 * (1 - 192 * aspect * series / np.pi**5))


def ellipse_laminar_product(width: Floats, height: Floats) -> Floats:
    """f Re from the exact solution for laminar flow: 16 in a circle."""
    return 8 * hydraulic_diameter(*ellipse(width, height)) ** 2 * (width**-2 + height**-2)
