"""How the velocity changes along an airway, as its air expands or is compressed."""

import numpy as np

from ventres.airways.requirements import velocity_spread
from ventres.arrays import Floats, is_known
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance, fan_pressures
from ventres.network.real_air import RealAir


def spread_in(circuit: Circuit, balance: Balance) -> Floats:
    """Each airway's `velocity_spread`. It is 1 where the density is fixed."""
    air, mean = circuit.air, balance.conditions.density
    if not isinstance(air, RealAir) or balance.fill is None or balance.barometric is None:
        return np.ones((2, mean.size))
    fans = fan_pressures(circuit, balance.mass, balance.conditions.inlet_density)
    start, _, end = balance.fill.column.densities(*air._inside_fans(balance.barometric, fans))
    return np.where(is_known(air.typed) | air.fan_alone, 1, velocity_spread(mean, start, end))
