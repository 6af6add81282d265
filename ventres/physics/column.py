"""Compressible flow along an airway whose temperature and moisture run straight between its ends.

With s from 0 to 1, θ = R T, and c = R_t m|m|, the pressure follows

    dP/ds = -ρ g ΔZ - c / ρ,    where ρ = P / θ.

That is linear in P². Let E(s) = exp(-g ΔZ ∫ ds / θ), which is how still air's pressure would
change. Then P1² - (P2 / E(1))² = 2 c ∫ θ / E² ds, and neither integral depends on the flow.
"""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats
from ventres.physics import flow, properties
from ventres.physics.constants import GRAVITY


def _simpson(values: Floats) -> Floats:
    return np.asarray((values[0] + 4 * values[1] + values[2]) / 6)


def _first_half(values: Floats) -> Floats:
    """The integral from 0 to 1/2 of the parabola through three values."""
    return np.asarray((5 * values[0] + 8 * values[1] - values[2]) / 24)


def _with_middle(ends: Floats) -> Floats:
    return np.array([ends[0], (ends[0] + ends[1]) / 2, ends[1]])


@dataclass(frozen=True)
class AirColumn:
    """`theta` and `still` are θ and E at the start, middle and end. `drag` is ∫ θ / E² ds.

    Dry air at 15 °C that falls 1,000 m and warms by g / cp gains 12.36 % in pressure:

    >>> column = AirColumn.of(np.array([288.15, 297.898]), np.zeros(2), np.array(-1000.0))
    >>> round(float(column.still[2]), 4)
    1.1237
    """

    theta: Floats
    still: Floats
    drag: Floats

    @classmethod
    def of(cls, temperature: Floats, moisture: Floats, rise: Floats) -> "AirColumn":
        """From the temperature and moisture at the start and at the end."""
        warmth = _with_middle(temperature)
        theta = properties.gas_constant(_with_middle(moisture)) * warmth
        # The logarithmic mean is exact for the temperature, so Simpson's rule only adds the vapour.
        whole = _simpson(1 / theta) / (_simpson(1 / warmth) * flow.log_mean(*temperature))
        still = np.exp(-GRAVITY * rise * np.array([0 * whole, _first_half(1 / theta), whole]))
        return cls(theta, still, _simpson(theta / still**2))

    def densities(self, start: Floats, end: Floats) -> Floats:
        """ρ at the start, middle and end, between these two pressures."""
        share = _first_half(self.theta / self.still**2) / self.drag
        middle = self.still[1] * np.sqrt(
            (1 - share) * start**2 + share * (end / self.still[2]) ** 2
        )
        return np.array([start, middle, end]) / self.theta

    def volume(self, start: Floats, end: Floats) -> Floats:
        """The v for which P1 - P2 / E(1) = c v."""
        return np.asarray(2 * self.drag / (start + end / self.still[2]))


def mean_densities(densities: Floats) -> tuple[Floats, Floats]:
    """The mean that gives an airway's friction, 1 / ∫ ds / ρ, and its air's weight, ∫ ρ ds."""
    return 1 / _simpson(1 / densities), _simpson(densities)
