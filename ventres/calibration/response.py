"""How a solved network responds to a small change in its resistances.

Let x = ln (R / R before). With A the incidence of airways on junctions, F each airway's friction,
and c = 1 / (2 F / m - the fan's slope), Kirchhoff's laws give

    (Aᵀ c A) dP = Aᵀ c F x,    dm = c (A dP - F x).

Any reading in airway i changes by  along × (A dP)_i + own × x_i,  so one factorisation serves for
all of them. In compressible air the densities are held for this, and solved again at each step.
"""

from dataclasses import replace

import numpy as np

from ventres.arrays import Floats, Ints, known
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
    )
    return replace(circuit, airways=airways)


def modelled(circuit: Circuit, balance: Balance) -> Floats:
    """Each `Quantity` in each airway. A gauge across a held airway reads its regulator too."""
    air, mass = balance.conditions, balance.mass
    fans = fan_pressures(circuit, mass, air.inlet_density)
    across = circuit.layout.graph.fall(balance.potential) + air.push + air.fan_weight * fans
    friction = circuit.airways.stated_resistance * mass * np.abs(mass) / air.density
    drop = np.where(known(circuit.holds.airflow), across / air.weight, friction)
    return np.array([mass / air.density, drop, fans])


class Response:
    """The linear response about one solution. `along` and `own` are by `Quantity` and airway."""

    def __init__(self, circuit: Circuit, balance: Balance) -> None:
        from scipy.sparse import csr_array

        air, mass, graph = balance.conditions, balance.mass, circuit.layout.graph
        free = np.isnan(circuit.holds.airflow)
        square_law = air.weight * circuit.airways.stated_resistance / air.density
        friction = square_law * mass * np.abs(mass) * free
        steepness = 2 * square_law * np.maximum(np.abs(mass), _SLOWEST * np.abs(mass).max())
        rising = np.zeros(mass.size)
        for row, fan in circuit.fans.items():
            rising[row] = fan.curve.at(mass[row] / air.inlet_density[row])[1] / fan.curve.density
        slope = np.maximum(steepness - air.fan_weight * rising, 0.1 * steepness)
        conductance = free / np.maximum(slope, _FLATTEST * slope.max())

        per_mass = np.array([1 / air.density, steepness / air.weight, rising])
        self.along, self.own = per_mass * conductance, -per_mass * conductance * friction
        self.along[Quantity.PRESSURE_DROP] += ~free / air.weight
        self.own[Quantity.PRESSURE_DROP] += friction / air.weight
        self._pull = conductance * friction
        self._solve = circuit.holds.laplacian.factor(conductance)
        every, ends = np.arange(mass.size), np.r_[graph.start, graph.end]
        signs = np.repeat([1.0, -1.0], mass.size)
        self._incidence = csr_array((signs, (np.r_[every, every], ends)), (mass.size, graph.size))

    def _to_junctions(self, row: Ints) -> Floats:
        return self._solve(self._incidence[row].T.toarray(order="F"))

    def of_supplies(self, quantity: Ints, row: Ints) -> Floats:
        """What a kg/s that enters at each junction does to these readings: a row for each."""
        return np.asarray(self._to_junctions(row) * self.along[quantity, row]).T

    def of_falls(self, row: Ints) -> Floats:
        """The Jacobian on x of the fall of pressure along these airways: a row for each."""
        return np.asarray((self._incidence @ self._to_junctions(row)).T * self._pull)

    def rows(self, quantity: Ints, row: Ints) -> Floats:
        """The Jacobian H of these readings on x: a row for each."""
        airways, each = np.unique(row, return_inverse=True)
        jacobian: Floats = self.of_falls(airways)[each] * self.along[quantity, row, None]
        jacobian[np.arange(row.size), row] += self.own[quantity, row]
        return jacobian

    def forwards(self, x: Floats) -> Floats:
        """What each column of x does to every airflow, and then to every drop."""
        fall = self._incidence @ self._solve(self._incidence.T @ (self._pull[:, None] * x))
        return np.vstack([self.along[q, :, None] * fall + self.own[q, :, None] * x for q in (0, 1)])

    def backwards(self, weights: Floats) -> Floats:
        """The gradient on x of each column's weighted sum of the airflows."""
        sources = self._incidence.T @ (self.along[Quantity.AIRFLOW, :, None] * weights)
        through = self._pull[:, None] * (self._incidence @ self._solve(sources))
        return np.asarray(through + self.own[Quantity.AIRFLOW, :, None] * weights)
