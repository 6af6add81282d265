"""Gregory and McEnery (2017), Process-Based Friction Factor for Pipe Flow.

Their f is the Darcy-Weisbach λ, which the numbered equations here return.
"""

import numpy as np

from ventres.arrays import Floats
from ventres.physics.colebrook import from_inverse_root

_HEIGHT_PER_RELIEF = 0.13
_MOVING_ROUGHNESS = 0.0657  # Their C, as fitted to smooth walls.


def _colebrook_form(relative_roughness: Floats, viscous_term: Floats) -> Floats:
    return from_inverse_root(2 * np.log10(relative_roughness / 3.7 + viscous_term))


def _smooth_exponent(reynolds: Floats) -> Floats:
    return 1 / (2 + 0.104 * np.log(reynolds / 3000))


def _sublayer_power(reynolds: Floats) -> Floats:
    return reynolds ** (1 - _smooth_exponent(reynolds) / 2)


def equation_6(reynolds: Floats) -> Floats:
    """Smooth walls."""
    return 2.3 / reynolds ** _smooth_exponent(reynolds)


def equation_20(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """The sublayer's depth from Blasius, with C = 0.062."""
    return _colebrook_form(relative_roughness, 67.1 * 0.062 / reynolds**0.875)


def equation_21(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """The form that they credit to Haaland."""
    return _colebrook_form(relative_roughness, (6.9 / reynolds) ** 0.9)


def equation_22(reynolds: Floats) -> Floats:
    """Colebrook's explicit relation for smooth walls."""
    return from_inverse_root(1.8 * np.log10(reynolds / 6.9))


def equation_26(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """The sublayer's depth from eq. 6, with C = 0.0618."""
    return _colebrook_form(relative_roughness, 24.9 * 0.0618 / _sublayer_power(reynolds))


def equation_29(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """Their final equation: eq. 26, adjusted for the wall's roughness by eq. 28."""
    adjustment = 0.1 * np.exp(-400 * relative_roughness) + 0.9 - 4.9 * relative_roughness
    return _colebrook_form(relative_roughness, 1.64 * adjustment / _sublayer_power(reynolds))


def element_roughness_height(height: Floats, mean_height: Floats) -> Floats:
    """Z0 = 0.13 (H - D), for elements that cover 30 % of the wall or more (eq. 8)."""
    return _HEIGHT_PER_RELIEF * (height - mean_height)


def sand_roughness_height(roughness: Floats) -> Floats:
    """Z0 = e / 33 (eq. 12, which prints 0.30 where 0.030 is meant)."""
    return roughness / 33


def sublayer_depth(diameter: Floats, reynolds: Floats, darcy_lambda: Floats) -> Floats:
    """D_L = 32.8 d / (Re √λ) (eq. 15)."""
    return 32.8 * diameter / (reynolds * np.sqrt(darcy_lambda))


def sublayer_roughness_height(depth: Floats) -> Floats:
    """Z0L = 0.13 C D_L (eq. 14)."""
    return _HEIGHT_PER_RELIEF * _MOVING_ROUGHNESS * depth
