"""A solved circuit as tables of SI values: airways, junctions, fans and regulators."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.assessment import Assessment, Demand, assess
from ventres.airways.calculation import results_at, review_friction
from ventres.airways.direction import check_direction, stated_way
from ventres.airways.records import Results
from ventres.arrays import Floats, first_known, is_known
from ventres.errors import VentresError
from ventres.fans.duty import Duties, fan_duties
from ventres.inputs.field import Columns
from ventres.inputs.rows import Level, Rows
from ventres.network import fields
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance, find_balance, junction_of_points
from ventres.network.ends import spread_in
from ventres.network.fixed_flows import check_following
from ventres.network.real_air import RealAir
from ventres.network.review import review_air
from ventres.network.shafts import check_shafts
from ventres.physics import flow
from ventres.physics.constants import GRAVITY, STANDARD_DENSITY
from ventres.text import listing, quoted

WIDE_OPENING = (
    "the regulator's opening is over half the airway's area. The jet then contracts less than "
    "ventres assumes, so the real opening must be somewhat smaller."
)


@dataclass(frozen=True)
class BranchResults(Results):
    """An airway's results, and what drives its air."""

    fan_pressure: Floats
    natural_pressure: Floats


@dataclass(frozen=True)
class Solved:
    """A solved circuit, with the results for its airways and fans."""

    rows: Rows
    circuit: Circuit
    balance: Balance
    results: BranchResults
    duties: Duties
    assessment: Assessment | None = None  # Of its requirements, once it is `assessed`.

    def assessed(self, air_per_power: float | None, others: Sequence[Demand] = ()) -> "Solved":
        """Test the requirements, and record on `rows` any that cannot be tested."""
        rows, results = self.rows, self.results
        if not (others or rows.has(*airway.keys(*airway.REQUIREMENTS)).any()):
            return self
        way, names = stated_way(rows, self.circuit.airways.rise), rows.text("name")
        found = assess(rows, names, air_per_power, results.airflow, results.open_area, way, others)
        found = found and found.at_worse_ends(rows, spread_in(self.circuit, self.balance))
        return replace(self, assessment=found)

    @property
    def pressure_residual(self) -> float:
        """The largest pressure error along an airway, in Pa."""
        return float(np.abs(self.balance.misfit).max(initial=0))

    @property
    def mass_residual(self) -> float:
        """The worst imbalance at a junction, in kg/s."""
        layout = self.circuit.layout
        surplus = layout.named.inflow(self.balance.mass)
        return float(np.abs(np.r_[surplus[~layout.openings], surplus[layout.openings].sum()]).max())

    @cached_property
    def potential(self) -> Floats:
        return np.where(self.circuit.fixed_flows.floating, np.nan, self.balance.potential)

    @cached_property
    def spare(self) -> Floats:
        """The pressure that each fixed airflow's regulator must lose. Negative for a booster."""
        results, air = self.results, self.balance.conditions
        drive = air.fan_weight * first_known(results.fan_pressure, 0) + air.push
        fall = self.circuit.layout.graph.fall(self.potential)
        spare = (fall + drive) / air.weight - results.pressure_drop
        spare = np.where(results.airflow == 0, np.abs(spare), spare * np.sign(results.airflow))
        noise = 1e-8 * np.nanmax(np.abs(self.potential))
        fixed = self.rows.has("fixed_airflow") & ~self.circuit.fixed_flows.closed
        return np.where(fixed, np.where(np.abs(spare) <= noise, 0, spare), np.nan)

    @cached_property
    @np.errstate(all="ignore")
    def regulation(self) -> tuple[Floats, Floats]:
        """The resistance and the opening of each regulator."""
        results = self.results
        actual = np.where(self.spare > 0, self.spare, np.nan) / results.airflow**2
        resistance = actual * STANDARD_DENSITY / results.density
        opening = flow.regulator_opening(resistance, results.open_area)
        return resistance, np.where(is_known(resistance), opening, np.nan)

    def junctions(self) -> Columns:
        """Each junction's pressure above the outside air's, and in real air its barometer."""
        layout, air = self.circuit.layout, self.circuit.air
        names, size = np.array(layout.named.names, dtype=object), layout.named.size
        pressure = self.potential[junction_of_points(self.circuit)[:size]]
        if not isinstance(air, RealAir):
            return [(fields.JUNCTION, names), (fields.JUNCTION_PRESSURE, pressure)]
        pressure = pressure * air.scale[:size]
        outside = np.where(
            layout.named.at_surface, air.climate.outside.pressure, air.outside_pressure[:size]
        )
        return [
            (fields.JUNCTION, names),
            (fields.JUNCTION_PRESSURE, pressure),
            (fields.BAROMETRIC_PRESSURE, outside + pressure),
        ]

    def regulators(self) -> Columns:
        some = np.flatnonzero(is_known(self.spare))
        spare, airflow = self.spare[some], self.results.airflow[some]
        needs = np.select(
            [airflow == 0, spare > 0, spare < 0], ["stopping", "regulator", "booster"], "nothing"
        )
        return [
            (airway.NAME, self.rows.text("name")[some]),
            (airway.AIRFLOW, airflow),
            (fields.NEEDS, needs.astype(object)),
            (fields.REGULATOR_PRESSURE, np.where(spare > 0, spare, np.nan)),
            (fields.REGULATOR_RESISTANCE, self.regulation[0][some]),
            (fields.REGULATOR_OPENING, self.regulation[1][some]),
            (fields.BOOSTER_PRESSURE, np.where(spare < 0, -spare, np.nan)),
            (airway.AIR_POWER, np.abs(spare * airflow)),
        ]


def _no_balance(rows: Rows, balance: Balance) -> VentresError:
    worst = np.argsort(-np.abs(first_known(balance.misfit, np.inf)))[:5]
    names = [f"{quoted(rows.text('name')[row])} ({balance.misfit[row]:.3g} Pa)" for row in worst]
    return VentresError(
        f"The network found no balance in {balance.iterations} iterations, so there are no "
        f"results. The largest pressure errors are in {listing(names)}. Check the resistances and "
        "fans of those airways."
    )


def _with_drives(
    rows: Rows, circuit: Circuit, balance: Balance, results: Results, fans: Floats
) -> BranchResults:
    air, fan = circuit.air, first_known(fans, 0)
    if isinstance(air, RealAir):
        assert balance.fill is not None
        assert balance.barometric is not None
        natural = air.natural(balance.fill, balance.barometric, fan)
        floating = circuit.fixed_flows.floating[circuit.layout.graph.end]
        end = np.where(floating, np.nan, balance.barometric[air.climate.ends[1]])
    else:
        natural = balance.conditions.push
        gain = fan - results.density * GRAVITY * circuit.airways.rise - results.pressure_drop
        end = np.where(is_known(circuit.fixed_flows.airflow), np.nan, rows["start_pressure"] + gain)
    results = replace(results, end_pressure=end)
    return BranchResults(**vars(results), fan_pressure=fans, natural_pressure=natural)


def say_boosters(solved: Solved, level: Level) -> None:
    """Report each fixed airflow that needs a booster fan.

    In a model with no fan, even a closed one, the user is sizing a fan, so this is only a note.
    """
    if not solved.rows.has("fixed_airflow").any():
        return
    has_fans = (solved.rows.has("fan") | (np.abs(solved.rows["fan_pressure"]) > 0)).any()
    solved.rows.record(
        level if has_fans else Level.ASSUMPTION,
        solved.spare < 0,
        fields.FIXED_AIRFLOW,
        "booster-needed",
        "this Fixed airflow needs a booster fan of {pressure} and {power} of air power. All the "
        "airflows in the results assume that this booster runs. To see the airflows without it, "
        "clear the Fixed airflow.",
        pressure=(-solved.spare, fields.BOOSTER_PRESSURE),
        power=(np.abs(solved.spare * solved.results.airflow), airway.AIR_POWER),
    )


@np.errstate(all="ignore")
def solve(rows: Rows, circuit: Circuit, start: Balance | None = None) -> Solved:
    """Solve a circuit, and record on `rows` what is worth a note. There is no partial result."""
    balance = find_balance(circuit, start)
    if not balance.converged:
        raise _no_balance(rows, balance)
    air, airways = balance.conditions, circuit.airways
    results = results_at(
        airways, balance.mass / air.density, air.density, air.viscosity, circuit.law
    )
    review_friction(rows, airways, results, circuit.law)
    check_direction(rows, airways.rise, results.airflow)
    check_shafts(rows, circuit.layout, airways.rise, results.airflow)
    at_inlet = balance.mass / air.inlet_density
    duties = fan_duties(rows, circuit.fans, circuit.fixed_flows.closed, at_inlet, air.inlet_density)
    results = _with_drives(rows, circuit, balance, results, duties.pressure)
    solved = Solved(rows, circuit, balance, results, duties)
    review_air(rows, circuit, balance)
    if rows.has("fixed_airflow").any():
        check_following(rows, circuit.fixed_flows, results.airflow)
    if (rows.has("fixed_airflow") & is_known(airways.area)).any():
        rows.doubt(
            solved.regulation[1] > airways.area / 2,
            fields.FIXED_AIRFLOW,
            "wide-regulator",
            WIDE_OPENING,
        )
    return solved
