"""A mine at some settings: its power, its margins, and their gradients."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ventres.airways.requirements import Limits
from ventres.arrays import Floats, Mask, sums
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance
from ventres.network.ends import spread_in
from ventres.network.response import LossResponse
from ventres.network.results import Solved
from ventres.physics.constants import STANDARD_DENSITY
from ventres.planning.adjustable import Adjustable
from ventres.planning.demands import Demands, demands_of
from ventres.planning.power import power_of, spare_pressures


@dataclass(frozen=True)
class Task:
    """What is to be planned. `boosted` marks the fixed airflows that already need a booster."""

    circuit: Circuit
    adjustable: Adjustable
    demands: Demands
    boosted: Mask
    efficiency: float

    @classmethod
    def of(cls, now: Solved, adjustable: Adjustable, limits: Limits, efficiency: float) -> "Task":
        fixed = np.abs(now.circuit.fixed_flows.airflow) > 0
        boosted = fixed & (now.spare < 0)
        boosted[adjustable.fans] = False  # The row's own fan must give the pressure.
        demands = demands_of(now, limits, fixed & ~boosted)
        return cls(now.circuit, adjustable, demands, boosted, efficiency)


class PlanState:
    """A `circuit` that has the `settings`, with its `balance`.

    `spread` is each airway's `velocity_spread`. A search keeps it, as it keeps the densities.
    """

    def __init__(
        self,
        task: Task,
        settings: Floats,
        circuit: Circuit,
        balance: Balance,
        spread: Floats | None = None,
    ) -> None:
        self.task, self.settings, self.circuit, self.balance = task, settings, circuit, balance
        self.spare = spare_pressures(circuit, balance)
        self.power = power_of(circuit, balance, self.spare, task.boosted, task.efficiency)
        self.spread = spread_in(circuit, balance) if spread is None else spread
        self.margins = task.demands.margins(circuit, balance, self.spare, self.spread)

    @property
    def unmet(self) -> Mask:
        return self.margins < self.task.demands.allowed

    @property
    def shortfall(self) -> float:
        """The weighted sum of all that is lacking, each as a part of its limit."""
        return float(self.task.demands.weights @ np.maximum(-self.margins, 0))

    @cached_property
    def response(self) -> LossResponse:
        return LossResponse(self.circuit, self.balance)

    @property
    def loss_per_resistance(self) -> Floats:
        """What 1 Ns²/m⁸ more would lose in each airway, at its present airflow."""
        air, mass = self.balance.conditions, self.balance.mass
        return np.asarray(air.weight * mass * np.abs(mass) / air.density / STANDARD_DENSITY)

    @cached_property
    def own_losses(self) -> Floats:
        """The loss along each airway, without its doors and regulators."""
        air, circuit = self.balance.conditions, self.circuit
        bare = replace(circuit.airways, added_resistance=np.zeros(air.density.size))
        work = bare.work(self.balance.mass / air.density, air.density, air.viscosity, circuit.law)
        return np.nan_to_num(air.weight * air.density * work)

    @property
    def _spare_per_fall(self) -> Floats:
        return np.asarray(np.sign(self.balance.mass) / self.balance.conditions.weight)

    def _losses(self) -> Floats:
        """The loss in each airway for a unit more of each setting: a row for each."""
        adjustable, air = self.task.adjustable, self.balance.conditions
        own = self.loss_per_resistance
        for row in adjustable.fans.tolist():
            fan, density = self.circuit.fans[row], air.inlet_density.item(row)
            airflow = self.balance.mass.item(row) / density
            pressure, slope = fan.curve.at(airflow)  # By the fan laws, it is n² f(Q / n).
            per_speed = (2 * pressure - airflow * slope) / fan.speed
            own[row] = -air.fan_weight[row] * per_speed * density / fan.curve.density
        return np.asarray((adjustable.rows[:, None] == np.arange(own.size)) * own)

    @cached_property
    def gradients(self) -> tuple[Floats, Floats]:
        """The gradients on the settings: of the shaft power, and of each margin."""
        graph, power, demands = self.circuit.layout.graph, self.power, self.task.demands
        loss, fans = self._losses(), self.task.adjustable.fans
        mass, potential = self.response.to(loss)
        spare = (potential[:, graph.start] - potential[:, graph.end] - loss) * self._spare_per_fall
        of_power = mass @ power.per_mass + spare @ power.per_spare + potential @ power.per_potential
        of_power[: fans.size] += power.per_speed[fans]
        per_mass, per_speed, per_spare = demands.slopes(self.balance)
        of_margins = mass[:, demands.row] * per_mass + spare[:, demands.row] * per_spare
        of_margins[: fans.size] += (fans[:, None] == demands.row) * per_speed
        return of_power, of_margins.T

    def price_of_losses(self, multipliers: Floats) -> Floats:
        """The gradient of (power - multipliers · margins) on a loss in each airway."""
        graph, power, demands = self.circuit.layout.graph, self.power, self.task.demands
        per_mass, _, per_spare = demands.slopes(self.balance)
        count = self.balance.mass.size
        on_mass = power.per_mass - sums(demands.row, multipliers * per_mass, count)
        on_spare = power.per_spare - sums(demands.row, multipliers * per_spare, count)
        on_fall = on_spare * self._spare_per_fall
        through = self.response.to(on_mass[None], power.per_potential - graph.inflow(on_fall))[0]
        return np.asarray(through[0] - on_fall)

    def margin_per_loss(self, weights: Floats) -> Floats:
        """The gradient of (weights · margins) on a loss in each airway."""
        return self.price_of_losses(0 * weights) - self.price_of_losses(weights)
