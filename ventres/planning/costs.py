"""What air power costs."""

from typing import TypeVar

from ventres.arrays import Floats
from ventres.physics.constants import HOURS_PER_YEAR

_Power = TypeVar("_Power", float, Floats)


def yearly_cost(shaft_power: _Power, tariff: float) -> _Power:
    """The cost of so many watts for a year, at the price of a kWh.

    >>> yearly_cost(100_000.0, 0.1)
    87600.0
    """
    return shaft_power / 1000 * HOURS_PER_YEAR * tariff
