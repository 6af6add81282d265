"""All that a plan must keep to: the requirements, the fans' working ranges, and no new booster."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ventres.airways.direction import stated_way
from ventres.airways.requirements import Limits
from ventres.arrays import Floats, Ints, Mask, is_known
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance
from ventres.network.results import Solved

STALL_MARGIN = 0.05
_ROUNDING = 5e-7  # of a limit. It is less than a verdict allows.


class DemandKind(IntEnum):
    """What a demand is about. The first three are the user's requirements."""

    MINIMUM_AIRFLOW = 0
    MINIMUM_VELOCITY = 1
    MAXIMUM_VELOCITY = 2
    NO_BOOSTER = 3  # A fixed airflow needs pressure to spare.
    NO_STALL = 4
    ON_CURVE = 5


@dataclass(frozen=True)
class Demands:
    """Each demand is about one `row`, and is met while its margin is not negative:

        margin = sign × (value - limit) / scale.

    The value is an airflow or a spare pressure. A fan's limit is in proportion to its speed. Where
    nothing better can be had, a margin as low as `allowed` is no failure.
    """

    row: Ints
    kind: Ints
    sign: Floats
    limit: Floats
    scale: Floats
    allowed: Floats

    @property
    def of_fans(self) -> Mask:
        return self.kind >= DemandKind.NO_STALL

    @property
    def of_velocities(self) -> Mask:
        return np.asarray(
            (self.kind == DemandKind.MINIMUM_VELOCITY) | (self.kind == DemandKind.MAXIMUM_VELOCITY)
        )

    @property
    def weights(self) -> Floats:
        """What each shortfall counts for. More air is never worth a stalled fan."""
        return np.select(
            [self.kind == DemandKind.NO_STALL, self.kind == DemandKind.ON_CURVE], [10, 0.1], 1.0
        )

    def _per_mass(self, balance: Balance) -> Floats:
        air, row = balance.conditions, self.row
        way = np.where(self.of_velocities & (balance.mass[row] < 0), -1, 1)
        density = np.where(self.of_fans, air.inlet_density[row], air.density[row])
        return np.asarray((self.kind != DemandKind.NO_BOOSTER) * way / density)

    def values(self, balance: Balance, spare: Floats) -> Floats:
        airflow = self._per_mass(balance) * balance.mass[self.row]
        return np.where(self.kind == DemandKind.NO_BOOSTER, spare[self.row], airflow)

    def at_worse_end(self, spread: Floats) -> Floats:
        """For a velocity limit, the velocity at the worse end over the mean. Otherwise 1."""
        is_maximum = self.kind == DemandKind.MAXIMUM_VELOCITY
        return np.where(self.of_velocities, spread[is_maximum.astype(int), self.row], 1)

    def limits(self, circuit: Circuit, spread: Floats) -> Floats:
        limits, fans = self.limit / self.at_worse_end(spread), self.of_fans
        limits[fans] *= [circuit.fans[row].speed for row in self.row[fans].tolist()]
        return limits

    def margins(self, circuit: Circuit, balance: Balance, spare: Floats, spread: Floats) -> Floats:
        return self.sign * (self.values(balance, spare) - self.limits(circuit, spread)) / self.scale

    def slopes(self, balance: Balance) -> tuple[Floats, Floats, Floats]:
        """Each margin's slope against its row's mass flow, fan speed and spare pressure."""
        per_value = self.sign / self.scale
        return (
            per_value * self._per_mass(balance),
            -per_value * self.limit * self.of_fans,
            per_value * (self.kind == DemandKind.NO_BOOSTER),
        )


def demands_of(now: Solved, limits: Limits, regulated: Mask) -> Demands:
    """List the demands. `regulated` marks the fixed airflows that must need no booster."""
    circuit, balance = now.circuit, now.balance
    way = stated_way(now.rows, circuit.airways.rise)
    slight = max(0.01 * float(np.abs(balance.mass).max()), 1.0)
    pressure = max(float(np.abs(balance.potential).max()), 1.0)
    least, most = limits.least_and_most(circuit.airways.area)
    lines: list[tuple[float, ...]] = []
    for kind, sign, airflows in (
        (DemandKind.MINIMUM_AIRFLOW, 1, limits.minimum_airflow),
        (DemandKind.MINIMUM_VELOCITY, 1, np.where(least > 0, least, np.nan)),
        (DemandKind.MAXIMUM_VELOCITY, -1, most),
    ):
        for row in np.flatnonzero(is_known(airflows)).tolist():
            limit = airflows.item(row)
            turn = way.item(row) if kind is DemandKind.MINIMUM_AIRFLOW else 1
            allowed = -_ROUNDING * bool(limit)
            lines.append((row, kind, turn * sign, turn * limit, limit or slight, allowed))
    for row in np.flatnonzero(regulated).tolist():
        lines.append((row, DemandKind.NO_BOOSTER, 1, 0, pressure, -_ROUNDING))
    for row, fan in circuit.fans.items():
        if fan.speed and fan.curve.nominal_airflow:
            peak, last = fan.curve.peak / fan.speed, fan.curve.span[1] / fan.speed
            safe, scale = peak / (1 - STALL_MARGIN), (peak + last) / 2
            # The margin is given up only by a fan that cannot have it.
            spared = min(fan.speed, 1) * (peak - safe) / scale / 2
            lines.append((row, DemandKind.NO_STALL, 1, safe, scale, spared))
            lines.append((row, DemandKind.ON_CURVE, -1, last, scale, -np.inf))
    rows, kinds, *figures = np.array(lines, dtype=float).reshape(-1, 6).T
    return Demands(rows.astype(int), kinds.astype(int), *figures)
