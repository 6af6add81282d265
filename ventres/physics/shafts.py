"""The resistance of shaft equipment, by the National Coal Board's Bulletin 55/153, in SI."""

import math

import numpy as np

from ventres.arrays import Floats
from ventres.physics.constants import STANDARD_DENSITY

SOURCE = "National Coal Board, Bulletin 55/153"
CLOSEST, USUAL, WIDEST = 1 / 3, 5 / 12, 1 / 2  # The spacing of buntons, in diameters.
TOP_AND_INSETS = 40.0  # Diameters of extra length.
_BOARDS_UNIT = 1.855364  # kg/m³
_BOARDS_WALL = 0.002
_TABULATED_AREA = math.pi / 4 * (24 * 0.3048) ** 2  # m², of a shaft of 24 ft


def bunton_k(length: Floats, spacing: Floats, diameter: Floats) -> Floats:
    """The buntons' share of k = 1.855364 s (0.002 + 0.005 L/D), from the notes to Table VII.

    That is the whole shaft's k, with s the `spacing_factor`. The share is what is left after the
    Board's own wall of 1.855364 × 0.002, and is never below zero.

    >>> round(float(bunton_k(12.0, 2.5, 6.0)), 5)
    0.01855
    """
    whole = spacing_factor(spacing / diameter) * (_BOARDS_WALL + 0.005 * length / diameter)
    return np.where(length == 0, 0, _BOARDS_UNIT * np.maximum(whole - _BOARDS_WALL, 0))


def spacing_factor(diameters: Floats) -> Floats:
    """The factor for bunton spacing: 1.1 up to D/3, 1 at 5D/12, and 0.9 from D/2."""
    return np.asarray(np.interp(diameters, (CLOSEST, USUAL, WIDEST), (1.1, 1, 0.9)))


def conveyance_shock_factor(resistance: float) -> float:
    """X = 2 A² R / 1.2, for an R in a shaft of 24 ft. One X at all sizes makes R go as D⁻⁴.

    >>> round(conveyance_shock_factor(0.0006), 2)
    1.77
    """
    return 2 * _TABULATED_AREA**2 * resistance / STANDARD_DENSITY


def drag_shock_factor(count: Floats, drag: Floats, frontal_area: Floats, area: Floats) -> Floats:
    """X = n C a / A, by a force balance on bodies that do not shield each other.

    >>> drag_shock_factor(10, 1.5, 2, 20)
    1.5
    """
    return count * drag * frontal_area / area
