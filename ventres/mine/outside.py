"""The column of still outside air that joins a mine's surface connections."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats
from ventres.physics import flow, properties
from ventres.physics.constants import GRAVITY


@dataclass(frozen=True)
class OutsideAir:
    """The outside air at any height, from a reading at one `elevation`. `lapse` is in K/m.

    Its pressure follows from dP = -ρ g dZ, which gives P2 = P1 exp(-g ΔZ / (R Tm)), where Tm is
    the logarithmic mean of the two temperatures.

    >>> standard = OutsideAir(0, 101325, 288.15, moisture=0, lapse=0.0065)
    >>> round(float(standard.pressure_at(np.array(1000.0))), -1)  # The standard atmosphere.
    89870.0
    """

    elevation: float
    pressure: float
    temperature: float
    moisture: float
    lapse: float

    def temperature_at(self, elevation: Floats) -> Floats:
        return self.temperature - self.lapse * (elevation - self.elevation)

    def pressure_at(self, elevation: Floats) -> Floats:
        return flow.compressed_pressure(
            np.array(self.pressure),
            -GRAVITY * (elevation - self.elevation),
            properties.gas_constant(np.array(self.moisture)),
            flow.log_mean(np.array(self.temperature), self.temperature_at(elevation)),
        )

    def density_at(self, elevation: Floats) -> Floats:
        state = self.pressure_at(elevation), self.temperature_at(elevation)
        return properties.air_density(*state, np.array(self.moisture))
