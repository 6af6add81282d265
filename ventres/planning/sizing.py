"""Size an airway for an allowed pressure drop or velocity, or for the lowest cost.

Sizing scales every dimension of the section. The shape, length, friction and equipment stay the
same. A `scale` is √(open area / open area of the given airway).
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.airways import fields as airway_fields
from ventres.airways.air import Air, air_or_standard
from ventres.airways.airway import Airway, Flow
from ventres.arrays import Floats, Ints, first_known, is_known
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments, Dimensional, Immutable, Plain, plain, require
from ventres.inputs.field import by_key
from ventres.physics.constants import HOURS_PER_YEAR
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.physics.roots import solve_positive
from ventres.planning import fields
from ventres.planning.trials import Trials, excavated, growth

if TYPE_CHECKING:
    import pandas as pd

_LIMITS = by_key(airway_fields.AIRFLOW, fields.ALLOWED_DROP, fields.MAX_VELOCITY, *fields.COSTS)
_CURVE = np.linspace(0.7, 1.5, 17)  # sizes on a cost curve, as parts of the best
_ROUND_A_REGULATOR = np.geomspace(1, 100, 400)  # sizes, from that of its opening


class Costs(Immutable):
    """The costs of excavating and ventilating an airway, for `least_cost`.

    Money is a plain number, in any one currency.

    Parameters
    ----------
    excavation_per_m3 : float or array_like
        The price of excavating 1 m³, paid at the start.
    tariff_per_kwh : float or array_like
        The price of 1 kWh. The fan runs for 8,760 hours a year, and power is paid for at the end of
        each year.
    fan_efficiency : str or float
        Air power / electrical power, as "70 %" or 0.7.
    life : str or Quantity
        The airway's service life, such as "15 years".
    discount_rate : str or float
        The yearly discount rate, as "8 %" or 0.08.

    Examples
    --------
    >>> costs = Costs(
    ...     excavation_per_m3=200, tariff_per_kwh=0.1, fan_efficiency="70 %", life="15 years",
    ...     discount_rate="8 %",
    ... )
    """

    def __init__(
        self,
        *,
        excavation_per_m3: Plain,
        tariff_per_kwh: Plain,
        fan_efficiency: Plain,
        life: Dimensional,
        discount_rate: Plain,
    ) -> None:
        self._arguments = Arguments.read(
            excavation_per_m3=(fields.EXCAVATION_COST, excavation_per_m3),
            tariff_per_kwh=(fields.TARIFF, tariff_per_kwh),
            fan_efficiency=(fields.FAN_EFFICIENCY, fan_efficiency),
            life=(fields.LIFE, life),
            discount_rate=(fields.DISCOUNT_RATE, discount_rate),
        )
        if len(self._arguments.values) < len(fields.COSTS):
            raise VentresError("Costs needs all five of its arguments.")
        self._arguments.settle(self._arguments.rows(_LIMITS))

    def __repr__(self) -> str:
        return f"Costs({', '.join(self._arguments.show(_LIMITS))})"


class Sizing:
    """One sizing problem, as flat arrays. `limits` has the airflow, limits and costs."""

    def __init__(self, airway: Airway, air: Air | None, limits: Arguments, law: str) -> None:
        if not isinstance(airway, Airway) or is_known(airway._airways.stated_resistance).any():
            raise VentresError(
                "Sizing needs an airway with a section and a k factor, roughness or lining, not "
                "a resistance."
            )
        if airway._section and airway._section._varies:
            raise VentresError("Sizing needs a uniform section, and not a Taper or Profiles.")
        self.airway, self.air, self.law = airway, air_or_standard(air), law
        described = airway._arguments | self.air._arguments
        given = described | limits
        self.shape = given.shape
        self.rows = given.rows(airway_fields.INPUTS | _LIMITS)
        self.rows.fail(
            self.rows["airflow"] == 0,
            airway_fields.AIRFLOW,
            "no-airflow",
            "ventres cannot size an airway for no airflow. Give an airflow above zero.",
        )
        self.rows.fail(
            self.rows["shock_factor"] < 0,
            airway_fields.SHOCK_FACTOR,
            "negative-shock-factor-in-sizing",
            "a negative shock factor would make the resistance of a large airway negative, so "
            "ventres cannot choose a size. Leave the shock factor out.",
        )
        given.settle(self.rows, quietly=True)
        self.trials = Trials.of(described, self.shape, find_law(law))
        self.every = np.arange(self.rows.count)

    def drop(self, scale: Floats, rows: Ints) -> Floats:
        return np.abs(self.trials.drop(self.rows["airflow"][rows], rows, scale))

    def at_velocity(self, velocity: Floats | float) -> Floats:
        return np.sqrt(np.abs(self.rows["airflow"]) / (velocity * self.trials.airways.area))

    def _start(self) -> Floats:
        """Choose a first scale, at which the velocity is moderate and the roughness fits."""
        roomy = first_known(10 * self.trials.airways.roughness / self.trials.airways.diameter, 0)
        return np.maximum(self.at_velocity(5.0), roomy)

    def _easiest(self) -> Floats:
        """The scale of least drop. Only a regulator sets one: it loses more in a larger airway."""
        easiest, opening = np.full(self.rows.count, np.inf), self.rows["regulator_opening"]
        if (some := np.flatnonzero(is_known(opening))).size:
            scales = np.outer(np.sqrt(opening / self.trials.airways.area)[some], _ROUND_A_REGULATOR)
            drops = self.drop(scales.ravel(), np.repeat(some, _ROUND_A_REGULATOR.size))
            least = first_known(drops, np.inf).reshape(scales.shape).argmin(axis=1)
            easiest[some] = scales[np.arange(some.size), least]
        return easiest

    def smallest(self) -> Floats:
        """The least scale that keeps within the limits; NaN where there are none."""
        scale, allowed = self.at_velocity(self.rows["max_velocity"]), self.rows["pressure_drop"]
        if self.rows.has("pressure_drop").any():
            added = self.trials.airways.added_resistance - self.trials.airways.regulator
            added = added * self.trials.air.density
            if np.any(added * self.rows["airflow"] ** 2 >= allowed):
                raise VentresError(
                    "The added resistance alone loses more than the allowed drop, at any size."
                )
            start, easiest = self._start(), self._easiest()
            self._check_regulators(easiest)
            guess = np.fmin(start * (self.drop(start, self.every) / allowed) ** 0.2, easiest)
            found = solve_positive(
                lambda x, rows: np.log(self.drop(np.fmin(x, easiest[rows]), rows) / allowed[rows]),
                guess,
            )
            scale = np.fmax(scale, self._found(found))
            self._check_regulators(scale)
        return scale

    def _check_regulators(self, scale: Floats) -> None:
        some = np.flatnonzero(self.rows.has("regulator_opening"))
        if np.any(self.drop(scale[some], some) > self.rows["pressure_drop"][some] * (1 + 1e-9)):
            raise VentresError(
                "With this regulator, no size keeps within the limits. Give it a larger opening, "
                "or allow a larger drop."
            )

    def costs(self, scale: Floats, rows: Ints) -> tuple[Floats, Floats]:
        """The cost of excavation, and the present value of the power."""
        given = {cost.key: self.rows[cost.key][rows] for cost in fields.COSTS}
        years, rate = fields.LIFE.unit().from_si(given["life"]), given["discount_rate"]
        safe = np.where(rate > 0, rate, 1)
        annuity = np.where(rate > 0, (1 - (1 + safe) ** -years) / safe, years)
        kilowatts = self.drop(scale, rows) * np.abs(self.rows["airflow"][rows]) / 1e3
        yearly = kilowatts / given["fan_efficiency"] * HOURS_PER_YEAR * given["tariff"]
        airways = self.trials.airways.take(rows)
        volume = excavated(airways, scale) * airways.length
        return volume * given["excavation_cost"], yearly * annuity

    def cheapest(self) -> Floats:
        """The scale at which a little more excavation costs just what it saves."""

        def saving_over_spending(scale: Floats, rows: Ints) -> Floats:
            less, more = self.costs(scale * (1 - 1e-5), rows), self.costs(scale * (1 + 1e-5), rows)
            # Round a regulator, a larger airway may save nothing.
            return np.log(np.maximum((less[1] - more[1]) / (more[0] - less[0]), 1e-9))

        if np.any(self.rows["tariff"] == 0):
            raise VentresError("With free power there is no least cost. Give a tariff above zero.")
        start = np.fmin(self._start(), self._easiest())
        guess = start * np.exp(saving_over_spending(start, self.every) / 7)
        return self._found(solve_positive(saving_over_spending, guess))

    @staticmethod
    def _found(scale: Floats) -> Floats:
        if np.isnan(scale).any():
            raise VentresError(
                "No size fits: the airway would be too small for its own roughness, or too fast "
                "to pass the air. Check the units."
            )
        return scale

    def flow(self, scale: Floats) -> Flow:
        airflow = Arguments().replaced(airflow=self.rows["airflow"].reshape(self.shape))
        grown = growth(self.trials.airways, scale).reshape(self.shape)
        return self.airway._scaled(grown)._flow(airflow, self.air, self.law)


class LeastCost(Immutable):
    """The size with the lowest cost. `least_cost` returns it, and shows an example.

    Costs are present values, in the currency of `Costs`.
    """

    def __init__(self, sizing: Sizing) -> None:
        cheapest = sizing.cheapest()
        self._sizing, self._scale = sizing, np.fmax(cheapest, sizing.smallest())
        self._limited = self._scale > cheapest
        self._costs = sizing.costs(self._scale, sizing.every)
        self._flow = sizing.flow(self._scale)

    @property
    def flow(self) -> Flow:
        """The flow at that size. The size itself is in `flow.airway.section`."""
        return self._flow

    @property
    def excavation_cost(self) -> Any:
        """The cost of excavation."""
        return plain(self._costs[0].reshape(self._sizing.shape).copy())

    @property
    def power_cost(self) -> Any:
        """The present value of the fan power over the airway's life."""
        return plain(self._costs[1].reshape(self._sizing.shape).copy())

    @property
    def total_cost(self) -> Any:
        """The excavation cost plus the power cost."""
        return self.excavation_cost + self.power_cost

    @property
    def limited(self) -> Any:
        """Whether a limit, and not the cost, set the size."""
        return plain(self._limited.reshape(self._sizing.shape).copy())

    def _curve(self) -> dict[str, Floats]:
        sizing = self._sizing
        rows, scale = np.repeat(sizing.every, _CURVE.size), np.outer(self._scale, _CURVE).ravel()
        excavation, power = sizing.costs(scale, rows)
        airways = sizing.trials.at(rows, scale)
        return ({"Element": 1.0 * rows} if sizing.shape else {}) | {
            "hydraulic_diameter": airways.diameter,
            "area": excavated(airways) / airways.count,
            "velocity": np.abs(sizing.rows["airflow"][rows]) / airways.area,
            "pressure_drop": sizing.drop(scale, rows),
            "Excavation cost": excavation,
            "Power cost": power,
            "Total cost": excavation + power,
        }

    def curve(self) -> pd.DataFrame:
        """Return a DataFrame of the costs from 0.7 to 1.5 times this size, ignoring any limits."""
        import pandas as pd

        results = airway_fields.RESULTS
        return pd.DataFrame(
            {results[k].heading() if k in results else k: v for k, v in self._curve().items()}
        )

    def __repr__(self) -> str:
        return f"LeastCost({self._flow.airway.section!r}, total_cost={np.round(self.total_cost)})"


def _limits(
    airflow: Dimensional, pressure_drop: Dimensional | None, max_velocity: Dimensional | None
) -> Arguments:
    return Arguments.read(
        airflow=(airway_fields.AIRFLOW, "" if airflow is None else airflow),
        pressure_drop=(fields.ALLOWED_DROP, pressure_drop),
        max_velocity=(fields.MAX_VELOCITY, max_velocity),
    )


def size_airway(
    airway: Airway,
    airflow: Dimensional,
    air: Air | None = None,
    *,
    pressure_drop: Dimensional | None = None,
    max_velocity: Dimensional | None = None,
    law: str = DEFAULT_LAW,
) -> Flow:
    """Find the smallest airway that meets a limit on pressure drop, velocity or both.

    Parameters
    ----------
    airway : Airway
        The airway to scale. Its shape, length, friction and equipment stay the same.
    airflow : str or Quantity
        The airflow, such as "60 m3/s".
    air : Air, optional
        The air. The default is 1.2 kg/m³ at 20 °C.
    pressure_drop : str or Quantity, optional
        The largest pressure drop allowed, such as "200 Pa".
    max_velocity : str or Quantity, optional
        The highest velocity allowed, such as "10 m/s".
    law : str, optional
        The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

    Returns
    -------
    Flow
        The flow at that size. The size is in ``flow.airway.section``.

    Examples
    --------
    >>> from ventres import Shaft
    >>> raise_ = Shaft(diameter="3 m", depth="300 m", lining="raise-bored")
    >>> flow = size_airway(raise_, "120 m3/s", max_velocity="10 m/s")
    >>> print(round(flow.airway.section.diameter, 2))
    3.91 meter
    """
    if pressure_drop is None and max_velocity is None:
        raise VentresError("Give a pressure_drop, a max_velocity, or both.")
    sizing = Sizing(airway, air, _limits(airflow, pressure_drop, max_velocity), law)
    return sizing.flow(sizing.smallest())


def least_cost(
    airway: Airway,
    airflow: Dimensional,
    air: Air | None = None,
    *,
    costs: Costs,
    pressure_drop: Dimensional | None = None,
    max_velocity: Dimensional | None = None,
    law: str = DEFAULT_LAW,
) -> LeastCost:
    """Find the size of airway that has the lowest cost over its life, within any limits.

    Parameters
    ----------
    airway : Airway
        The airway to scale. Its shape, length, friction and equipment stay the same.
    airflow : str or Quantity
        The airflow, such as "60 m3/s".
    air : Air, optional
        The air. The default is 1.2 kg/m³ at 20 °C.
    costs : Costs
        The prices of excavation and power.
    pressure_drop : str or Quantity, optional
        The largest pressure drop allowed, such as "200 Pa".
    max_velocity : str or Quantity, optional
        The highest velocity allowed, such as "10 m/s".
    law : str, optional
        The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

    Returns
    -------
    LeastCost
        The best size, and its costs.

    Examples
    --------
    >>> from ventres import Shaft
    >>> costs = Costs(
    ...     excavation_per_m3=200, tariff_per_kwh=0.1, fan_efficiency="70 %", life="15 years",
    ...     discount_rate="8 %",
    ... )
    >>> shaft = Shaft(diameter="3 m", depth="300 m", lining="raise-bored")
    >>> best = least_cost(shaft, "120 m3/s", costs=costs)
    >>> round(best.excavation_cost / best.power_cost, 3)  # They vary as D² and 1 / D⁵.
    2.5
    """
    require("costs", costs, Costs)
    limits = _limits(airflow, pressure_drop, max_velocity) | costs._arguments
    return LeastCost(Sizing(airway, air, limits, law))
