"""How a solved network responds to a small change in its resistances.

Let x = ln (R / R before). With A the incidence of airways on junctions, F each airway's friction,
and c = 1 / (2 F / m - the fan's slope), Kirchhoff's laws give

    (Aᵀ c A) dP = Aᵀ c F x,    dm = c (A dP - F x).

A fan's unknown is the logarithm of a factor on its pressure p, and enters in the same way with -p
for F. The fans' unknowns follow the airways'.

Any reading in airway i changes by  along × (A dP)_i + own × x_i,  so one factorisation serves for
all of them. In compressible air the densities are held for this, and solved again at each step.
"""

from dataclasses import replace

import numpy as np

from ventres.arrays import Floats, Ints, is_known
from ventres.calibration.readings import Quantity
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance, fan_pressures

_SLOWEST = 1e-4  # of the largest flow. Below it, an airway's slope is not let fall further.
_FLATTEST = 1e-10  # of the steepest slope


def with_resistances(circuit: Circuit, rational: Floats) -> Circuit:
    """The circuit with these whole resistances R_t in place of its walls, losses and doors."""
    blank, nothing = np.full(rational.size, np.nan), np.zeros(rational.size)
    airways = replace(
        circuit.airways,
        stated_resistance=rational,
        roughness=blank,
        stated_f=blank,
        actual_resistance=blank,
        added_resistance=nothing,
        shock_factor=nothing,
        steelwork=nothing,
        regulator=nothing,
    )
    return replace(circuit, airways=airways)


def fan_rows(circuit: Circuit) -> Ints:
    """The airways in which a fan runs."""
    running = circuit.constant_fans != 0
    running[[row for row, fan in circuit.fans.items() if fan.speed]] = True
    return np.flatnonzero(running)


def with_errors(circuit: Circuit, unknowns: Floats) -> Circuit:
    """The circuit with each whole resistance, and then each fan's pressure, times e^x."""
    resistance, factors = circuit.airways.stated_resistance, np.exp(unknowns)
    fans, constant = dict(circuit.fans), circuit.constant_fans.copy()
    for row, factor in zip(
        fan_rows(circuit).tolist(), factors[resistance.size :].tolist(), strict=True
    ):
        constant[row] *= factor
        fans |= {row: fans[row].worn(factor)} if row in fans else {}
    airways = replace(circuit.airways, stated_resistance=resistance * factors[: resistance.size])
    return replace(circuit, airways=airways, fans=fans, constant_fans=constant)


def modelled(circuit: Circuit, balance: Balance) -> Floats:
    """Return the model's value of each `Quantity` in each airway.

    Where the airflow is fixed, the pressure drop includes the regulator or booster fan.
    """
    air, mass = balance.conditions, balance.mass
    fans = fan_pressures(circuit, mass, air.inlet_density)
    across = circuit.layout.graph.fall(balance.potential) + air.push + air.fan_weight * fans
    friction = circuit.airways.stated_resistance * mass * np.abs(mass) / air.density
    drop = np.where(is_known(circuit.fixed_flows.airflow), across / air.weight, friction)
    return np.array([mass / air.density, drop, fans])


class Response:
    """The linear response about one solution.

    `along` is by `Quantity` and airway, and `own` by `Quantity` and unknown. Each unknown is `at`
    an airway. `per_unknown` is the change of x for a unit change of its unknown.
    """

    def __init__(self, circuit: Circuit, balance: Balance, per_unknown: Floats | float = 1) -> None:
        from scipy.sparse import csr_array

        air, mass, graph = balance.conditions, balance.mass, circuit.layout.graph
        free = np.isnan(circuit.fixed_flows.airflow)
        square_law = air.weight * circuit.airways.stated_resistance / air.density
        friction = square_law * mass * np.abs(mass) * free
        steepness = 2 * square_law * np.maximum(np.abs(mass), _SLOWEST * np.abs(mass).max())
        rising = np.zeros(mass.size)
        for row, fan in circuit.fans.items():
            rising[row] = fan.curve.at(mass[row] / air.inlet_density[row])[1] / fan.curve.density
        slope = np.maximum(steepness - air.fan_weight * rising, 0.1 * steepness)
        conductance = free / np.maximum(slope, _FLATTEST * slope.max())

        fans, count = fan_rows(circuit), mass.size
        pressure = fan_pressures(circuit, mass, air.inlet_density)[fans]
        drive = (air.fan_weight * np.ones(count))[fans] * pressure
        self.at = np.r_[np.arange(count), fans]
        self._pull = conductance[self.at] * np.r_[friction, -drive]
        per_mass = np.array([1 / air.density, steepness / air.weight, rising])
        self.along, self.own = per_mass * conductance, -per_mass[:, self.at] * self._pull
        held = ~free / air.weight
        self.along[Quantity.PRESSURE_DROP] += held
        self.own[Quantity.PRESSURE_DROP] += np.r_[friction / air.weight, held[fans] * drive]
        self.own[Quantity.FAN_PRESSURE, count:] += pressure
        self._pull, self.own = self._pull * per_unknown, self.own * per_unknown
        self._solve = circuit.fixed_flows.laplacian.factor(conductance)
        every, ends = np.arange(mass.size), np.r_[graph.start, graph.end]
        signs = np.repeat([1.0, -1.0], mass.size)
        self._incidence = csr_array((signs, (np.r_[every, every], ends)), (mass.size, graph.size))
        self._of_unknowns = self._incidence[self.at]

    def _to_junctions(self, row: Ints) -> Floats:
        return self._solve(self._incidence[row].T.toarray(order="F"))

    def of_supplies(self, quantity: Ints, row: Ints) -> Floats:
        """What a kg/s that enters at each junction does to these readings: a row for each."""
        return np.asarray(self._to_junctions(row) * self.along[quantity, row]).T

    def of_falls(self, row: Ints) -> Floats:
        """The Jacobian on x of the fall of pressure along these airways: a row for each."""
        return np.asarray((self._of_unknowns @ self._to_junctions(row)).T * self._pull)

    def rows(self, quantity: Ints, row: Ints) -> Floats:
        """The Jacobian H of these readings on x: a row for each."""
        airways, each = np.unique(row, return_inverse=True)
        jacobian: Floats = self.of_falls(airways)[each] * self.along[quantity, row, None]
        jacobian[np.arange(row.size), row] += self.own[quantity, row]
        count = self.along.shape[1]
        reading, fan = np.nonzero(row[:, None] == self.at[count:])
        jacobian[reading, count + fan] += self.own[quantity[reading], count + fan]
        return jacobian

    def forwards(self, x: Floats) -> Floats:
        """What each column of x does to every airflow, and then to every drop."""
        fall = self._incidence @ self._solve(self._of_unknowns.T @ (self._pull[:, None] * x))
        effects, count = self.along[:2, :, None] * fall, len(fall)
        effects += self.own[:2, :count, None] * x[:count]
        effects[:, self.at[count:]] += self.own[:2, count:, None] * x[count:]
        return np.asarray(effects.reshape(2 * count, -1))

    def backwards(self, weights: Floats) -> Floats:
        """The gradient on x of each column's weighted sum of the airflows."""
        sources = self._incidence.T @ (self.along[Quantity.AIRFLOW, :, None] * weights)
        through = self._pull[:, None] * (self._of_unknowns @ self._solve(sources))
        return np.asarray(through + self.own[Quantity.AIRFLOW, :, None] * weights[self.at])
