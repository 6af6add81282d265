"""A duct that leaks evenly along its wall. Static regain is left out."""

import numpy as np

from ventres.arrays import Floats

PER_COEFFICIENT = 1e-3 / (100 * 1000**0.5)  # c for 1 L/s from 100 m at 1 kPa
_STEPS = 48
_MOST_GROWTH = 12.0  # Of ln Q along a duct. The steps are stable up to here.
PROFILE_POINTS = np.linspace(0, 1, _STEPS + 1) ** 2  # Shares of a length, as in `along`


def along(r: Floats, c: Floats, length: Floats, start: Floats) -> tuple[Floats, Floats]:
    """Q fan / Q face, and p / Q² at the fan, from p / Q² at the face; inf for a vast leakage.

    From the face, dp/dx = r Q² and dQ/dx = c √p. With w = p / Q² the airflow drops out:
    d ln Q / dx = c √w and dw/dx = r - 2 c w^1.5. Steps even in √x follow √p from zero.

    >>> [float(x[0].round(6)) for x in along(*np.array([[0.01], [0], [100], [0]]))]
    [1.0, 1.0]
    """
    vast = np.cbrt(r * c**2 / 2) * length > _MOST_GROWTH
    reach, h = np.where(vast, 0, length), 1 / _STEPS

    def slopes(t: float, w: Floats) -> Floats:
        leak = c * np.sqrt(np.maximum(w, 0))
        return np.asarray(2 * t * reach * np.array([leak, r - 2 * leak * w]))

    state = np.array([np.zeros_like(start), start])
    for step in range(_STEPS):
        t, w = step * h, state[1]
        k1 = slopes(t, w)
        k2 = slopes(t + h / 2, w + h / 2 * k1[1])
        k3 = slopes(t + h / 2, w + h / 2 * k2[1])
        state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + slopes(t + h, w + h * k3[1]))
    return np.where(vast, np.inf, np.exp(state[0])), state[1]


def profile(r: Floats, c: Floats, length: Floats, flow: Floats, pressure: Floats) -> Floats:
    """Q, p and the air that has leaked the wrong way, at each of the `PROFILE_POINTS`.

    It starts from Q and p at the end nearer the face, and p may be negative:
    dp/dx = r Q |Q| and dQ/dx = c sign(p) √|p|.

    >>> profile(*np.array([[0.01], [0], [100], [10], [-30]]))[-1].round(6).ravel().tolist()
    [10.0, 70.0, 0.0]
    """
    h, twice_r, twice_c = 1 / _STEPS, 2 * r * length, 2 * c * length

    def slopes(t: float, state: Floats) -> Floats:
        q, p = state[0], state[1]
        leak = twice_c * np.copysign(np.sqrt(np.abs(p)), p)
        return np.asarray(t * np.array([leak, twice_r * q * np.abs(q), np.maximum(-leak, 0)]))

    path = [np.array([flow, pressure, np.zeros_like(flow)])]
    for step in range(_STEPS):
        t, state = step * h, path[-1]
        k1 = slopes(t, state)
        k2 = slopes(t + h / 2, state + h / 2 * k1)
        k3 = slopes(t + h / 2, state + h / 2 * k2)
        path.append(state + h / 6 * (k1 + 2 * (k2 + k3) + slopes(t + h, state + h * k3)))
    return np.array(path)


def from_readings(
    ratio: Floats, end: Floats, length: Floats, start: Floats
) -> tuple[Floats, Floats]:
    """The r and c for which `along` gives this ratio and this p / Q² at the fan.

    The invariant p^1.5 - p0^1.5 = r (Q³ - Q0³) / 2c gives r / c, and c L = ∫ dQ / √p.

    >>> [float(x[0].round(6)) for x in from_readings(*np.array([[1.0], [2], [100], [0]]))]
    [0.02, 0.0]
    """
    nodes, weights = np.polynomial.legendre.leggauss(32)
    t = (nodes[:, None] + 1) / 2
    flow, gain = 1 + (ratio - 1) * t**3, (end * ratio**2) ** 1.5 - start**1.5
    cubes = ratio**2 + ratio + 1
    root = np.cbrt(start**1.5 + gain * t**3 * (flow**2 + flow + 1) / cubes)
    mean = weights @ (1.5 * t**2 / root) / length
    return 2 * mean * gain / cubes, mean * (ratio - 1)
