"""The Colebrook-White equation, solved to rounding error and inverted."""

import math

import numpy as np

from ventres.arrays import Floats

_LN10 = math.log(10)
_BLOCK = 24000  # Points at a time, so that the work arrays stay in the processor's cache.


def from_inverse_root(value: Floats) -> Floats:
    """f, from the 1/√f that most friction laws give."""
    return 1 / (value * value)


def _newton_step(work: Floats) -> None:
    """Move y towards the root of y + ln(a + b y), which more than squares its error.

    The rows of `work` are y, a, b and two for scratch, so that nothing is allocated.
    """
    y, a, b, argument, residual = work
    np.multiply(b, y, out=argument)
    argument += a
    np.log(argument, out=residual)
    residual += y
    residual *= argument
    argument += b
    residual /= argument
    y -= residual


def solve(
    reynolds: Floats, relative_roughness: Floats, rough: float = 3.7, smooth: float = 2.51
) -> Floats:
    """Chézy-Darcy f from 1/√(4f) = -2 log(e/(3.7 d) + 2.51/(Re √(4f))) (McPherson, eq. 2.57).

    With y = ln(10) / (2 √(4f)), the equation is y + ln(a + b y) = 0. A first guess and two steps in
    single precision come close enough for one step in double precision to finish.

    >>> round(float(solve(np.array(2.561e6), np.array(0.001))), 5)
    0.00494
    """
    reynolds, relative_roughness = np.broadcast_arrays(reynolds, relative_roughness)
    result = np.empty(reynolds.shape)
    flat, numbers, roughness = result.reshape(-1), reynolds.ravel(), relative_roughness.ravel()
    size = (5, min(flat.size, _BLOCK))
    double_work, single_work = np.empty(size), np.empty(size, dtype=np.float32)
    for start in range(0, flat.size, _BLOCK):
        block, count = slice(start, start + _BLOCK), min(_BLOCK, flat.size - start)
        double, single = double_work[:, :count], single_work[:, :count]
        np.multiply(roughness[block], 1 / rough, out=double[1])
        np.divide(2 * smooth / _LN10, numbers[block], out=double[2])
        single[1:3] = double[1:3]
        guess = np.multiply(single[2], 8, out=single[0])
        guess += single[1]
        np.negative(np.log(guess, out=guess), out=guess)
        _newton_step(single)
        _newton_step(single)
        double[0] = guess
        _newton_step(double)
        np.divide(_LN10**2 / 16, np.square(double[0], out=double[0]), out=flat[block])
    return result


def fully_rough(relative_roughness: Floats) -> Floats:
    """f = (4 log(e/(3.7 d)))⁻², the limit at high Reynolds numbers (McPherson, eq. 2.58)."""
    return from_inverse_root(4 * np.log10(relative_roughness / 3.7))


def relative_roughness(f: Floats, reynolds: Floats) -> Floats:
    """The e/d at which eq. 2.57 gives f. It is negative where f is below a smooth wall's."""
    root = np.sqrt(4 * f)
    return 3.7 * (10 ** (-0.5 / root) - 2.51 / (reynolds * root))
