"""The shaft power that moves a mine's air, and how it changes with the airflows."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ventres.arrays import Floats, Mask, is_known
from ventres.fans.installed import Installed
from ventres.fans.rating import Rating
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance, fan_pressures

_STEP = 1e-6  # of a fan's airflow, for the slope of its power
_ROUNDED = 0.1  # Pa, over which a booster's power is rounded off where it starts


@lru_cache(maxsize=256)
def known_power(rating: Rating) -> tuple[float, float] | None:
    """The airflows between which the maker's data give a fan's shaft power, if they do."""
    first, last = rating.curve.span
    if not rating.tells_power:
        return None
    if (point := rating.duty_point) is not None:
        first = last = point
    flows = np.linspace(first, last * (1 - _STEP), 201).tolist() if math.isfinite(last) else []
    known = [flow for flow in flows if rating.at(flow).shaft_power > 0]
    return (known[0], known[-1]) if known else None


def fan_power(fan: Installed, airflow: float, density: float, efficiency: float) -> float:
    """A row's shaft power, from the maker's data or else at `efficiency`.

    Beyond the maker's data, it is the power at their nearer end.
    """
    if not fan.speed:
        return 0.0
    if known := known_power(fan.rating):
        low, high = (flow * fan.speed * fan.count for flow in known)
        if (power := fan.working(min(max(airflow, low), high), density).shaft_power) > 0:
            return power
    point = fan.working(airflow, density)
    return airflow * (point.static if math.isnan(point.total) else point.total) / efficiency


def spare_pressures(circuit: Circuit, balance: Balance) -> Floats:
    """What each fixed airflow's regulator must lose, in Pa. It is negative for a booster."""
    air, spare = balance.conditions, np.zeros(balance.mass.size)
    fixed = np.flatnonzero(is_known(circuit.fixed_flows.airflow) & (balance.mass != 0))
    if fixed.size:
        drive = air.fan_weight * fan_pressures(circuit, balance.mass, air.inlet_density) + air.push
        across = ((circuit.layout.graph.fall(balance.potential) + drive) / air.weight)[fixed]
        airflow, density = (balance.mass / air.density)[fixed], air.density[fixed]
        work = circuit.airways.take(fixed).work(airflow, density, air.viscosity[fixed], circuit.law)
        spare[fixed] = across * np.sign(airflow) - density * np.abs(work)
    return spare


@dataclass(frozen=True)
class Power:
    """A mine's power in W, with the slopes of its `shaft` power.

    They are by airway, against the mass flow, the fan's speed and the spare pressure; and by
    junction, against the potential. A fan that only resists the air counts as negative in `shaft`,
    which keeps the slopes smooth, and as nothing in `paid` and in `air`.
    """

    shaft: float
    paid: float
    air: float
    per_mass: Floats
    per_speed: Floats
    per_spare: Floats
    per_potential: Floats


def power_of(
    circuit: Circuit, balance: Balance, spare: Floats, boosted: Mask, efficiency: float
) -> Power:
    """Add up the fans, the boosters of the `boosted` fixed airflows, and any Total airflow."""
    air, layout = balance.conditions, circuit.layout
    at_inlet, airflow = balance.mass / air.inlet_density, balance.mass / air.density
    by_row = circuit.constant_fans * at_inlet / efficiency
    per_mass = circuit.constant_fans / air.inlet_density / efficiency
    per_speed, per_potential = np.zeros(airflow.size), np.zeros(layout.graph.size)
    for row, fan in circuit.fans.items():
        if fan.speed:
            flow, density = at_inlet.item(row), air.inlet_density.item(row)
            step = _STEP * max(abs(flow), 1)
            less, power, more = (
                fan_power(fan, flow + way * step, density, efficiency) for way in (-1, 0, 1)
            )
            slope = (more - less) / (2 * step)
            # By the fan laws, the power is n³ f(Q / n).
            by_row[row], per_speed[row] = power, (3 * power - flow * slope) / fan.speed
            per_mass[row] = slope / density
    smooth, carried = np.hypot(spare, _ROUNDED), boosted * np.abs(airflow)
    others = float(carried @ (smooth - spare)) / 2
    if layout.outlet is not None:
        leaving = float(airflow[layout.graph.end == layout.outlet].sum())
        if (needed := -balance.potential.item(layout.outlet)) > 0:
            others += needed * leaving
            per_potential[layout.outlet] = -leaving / efficiency
    moved = fan_pressures(circuit, balance.mass, air.inlet_density) * at_inlet
    return Power(
        float(by_row.sum()) + others / efficiency,
        float(np.maximum(by_row, 0).sum()) + others / efficiency,
        float(np.maximum(moved, 0).sum()) + others,
        per_mass,
        per_speed,
        carried * (spare / smooth - 1) / 2 / efficiency,
        per_potential,
    )
