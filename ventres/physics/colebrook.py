"""The Colebrook-White equation, solved to rounding error and inverted."""

import math

import numpy as np

from ventres.arrays import Floats

_LN10 = math.log(10)
_BLOCK = 16384  # Points at a time, so that the work arrays stay in the processor's cache.


def from_inverse_root(value: Floats) -> Floats:
    """f, from the 1/√f that most friction laws give."""
    return 1 / (value * value)


def _halley_step(y: Floats, a: Floats, b: Floats) -> None:
    """Move y towards the root of y + ln(a + b y), in place. The error is cubed."""
    argument = b * y
    argument += a
    residual = np.log(argument)
    residual += y
    bend = np.divide(b, argument, out=argument)
    slope = bend + 1
    residual /= slope
    bend *= bend
    bend *= residual
    bend /= slope
    bend += 2
    residual /= bend
    residual += residual
    y -= residual


def solve(
    reynolds: Floats, relative_roughness: Floats, rough: float = 3.7, smooth: float = 2.51
) -> Floats:
    """Chézy-Darcy f from 1/√(4f) = -2 log(e/(3.7 d) + 2.51/(Re √(4f))) (McPherson, eq. 2.57).

    With y = ln(10) / (2 √(4f)), the equation is y + ln(a + b y) = 0. A first guess and one step in
    single precision come close enough for one step in double precision to finish.

    >>> round(float(solve(np.array(2.561e6), np.array(0.001))), 5)
    0.00494
    """
    reynolds, relative_roughness = np.broadcast_arrays(reynolds, relative_roughness)
    result = np.empty(reynolds.shape)
    flat, numbers, roughness = result.reshape(-1), reynolds.ravel(), relative_roughness.ravel()
    for start in range(0, flat.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        a, b = roughness[block] * (1 / rough), (2 * smooth / _LN10) / numbers[block]
        a32, b32 = a.astype(np.float32), b.astype(np.float32)
        guess = -np.log(a32 + 8 * b32)
        _halley_step(guess, a32, b32)
        y = guess.astype(np.float64)
        _halley_step(y, a, b)
        y *= y
        np.divide(_LN10**2 / 16, y, out=flat[block])
    return result


def fully_rough(relative_roughness: Floats) -> Floats:
    """f = (4 log(e/(3.7 d)))⁻², the limit at high Reynolds numbers (McPherson, eq. 2.58)."""
    return from_inverse_root(4 * np.log10(relative_roughness / 3.7))


def relative_roughness(f: Floats, reynolds: Floats) -> Floats:
    """The e/d at which eq. 2.57 gives f. It is negative where f is below a smooth wall's."""
    root = np.sqrt(4 * f)
    return 3.7 * (10 ** (-0.5 / root) - 2.51 / (reynolds * root))
