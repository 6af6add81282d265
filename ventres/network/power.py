"""The power that a solved mine pays for."""

from dataclasses import dataclass

import numpy as np

from ventres.network.results import Solved
from ventres.network.totals import totals_of


@dataclass(frozen=True)
class PaidPower:
    """In W. `shaft` is that of the fans whose curves give it, and `air` the air power of the rest.

    The rest includes boosters for fixed airflows, and whatever drives a Total airflow. `unrated`
    names the airways whose fans have a curve of power or efficiency that misses their airflow.
    """

    shaft: float
    air: float
    unrated: tuple[str, ...]

    @classmethod
    def of(cls, solved: Solved) -> "PaidPower":
        """A fan that holds the air back earns nothing."""
        duties, shaft, unrated = solved.duties, 0.0, []
        air = np.fmax(duties.pressure * duties.airflow, 0)
        for row, fan in duties.fans.items():
            if fan.rating.tells_power:
                power = fan.working(duties.airflow.item(row), duties.density.item(row))[-1]
                if power >= 0:
                    shaft, air[row] = shaft + power, 0
                else:
                    unrated.append(str(duties.airways[row]))
        totals = totals_of(solved)
        others = totals.booster_power + np.fmax(totals.needed_power, 0)
        return cls(shaft, float(air.sum() + others), tuple(unrated))

    def total(self, efficiency: float) -> float:
        return self.shaft + self.air / efficiency
