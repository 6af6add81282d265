"""A whole survey: every leg reduced and judged, then the junctions and the loops."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS, check_flow_columns, check_speed
from ventres.airways.linings import find_lining
from ventres.arrays import Floats, Ints, Mask, first_known, known
from ventres.inputs.rows import Level, Rows
from ventres.mine.graph import Graph, doubt_near_names
from ventres.physics import colebrook, flow, geometry, laws, properties
from ventres.physics.constants import HOURS_PER_YEAR, STANDARD_DENSITY, TURBULENT_LIMIT
from ventres.survey import fields
from ventres.survey.accuracy import COVERAGE, Accuracy
from ventres.survey.closure import Closure, close_loops
from ventres.survey.junctions import Balance, balance
from ventres.survey.legs import FLOW_ONLY, Legs
from ventres.survey.records import LegResults
from ventres.survey.reduction import Reduced, reduce
from ventres.survey.traverses import REPEATABILITY
from ventres.survey.uncertainty import Budget

PLAUSIBLE_K = (0.001, 0.05)  # kg/m³: half the smoothest duct's, and twice the roughest shaft's
_LINING_FACTOR = 2.0  # by which a measured k may differ from its lining's


@dataclass(frozen=True)
class Suspicion:
    """A reason to measure some legs again, with its weight on each: about standard deviations."""

    reason: str
    weight: Floats


@dataclass(frozen=True)
class Analysis:
    """Edge i of `graph` is leg `linked[i]`."""

    results: LegResults
    graph: Graph
    linked: Ints
    junction_density: Floats
    balance: Balance
    closure: Closure
    suspicions: list[Suspicion]
    fan_alone: Mask  # A fan with no airway of its own.
    loop_drop: Floats  # The drop that counts round a loop.


def _leg_results(
    rows: Rows, legs: Legs, reduced: Reduced, budget: Budget, price: float
) -> LegResults:
    readings, density, airflow = legs.readings, reduced.density, reduced.airflow
    rational = np.where(reduced.rational_resistance >= 0, reduced.rational_resistance, np.nan)
    f = np.where(reduced.f > 0, reduced.f, np.nan)
    diameter = geometry.hydraulic_diameter(readings.area, readings.perimeter)
    velocity = airflow / readings.area
    viscosity = properties.air_viscosity(reduced.temperature)
    reynolds = flow.reynolds_number(density, velocity, diameter, viscosity)
    relative = colebrook.relative_roughness(f, reynolds)
    has_roughness = (reynolds >= TURBULENT_LIMIT) & (relative >= 0) & (relative <= laws.ROUGHEST)
    on_drop, drop_cause = budget.limit(lambda some: some.pressure_drop)
    on_r, r_cause = budget.limit(lambda some: some.rational_resistance)
    on_f, f_cause = budget.limit(lambda some: some.f)
    power = np.where(reduced.rational_resistance < 0, np.nan, reduced.pressure_drop * airflow)
    return LegResults(
        method=legs.method,
        area=readings.area,
        perimeter=readings.perimeter,
        airflow=airflow,
        mass_flow=reduced.mass_flow,
        velocity=velocity,
        density=density,
        pressure_drop=reduced.pressure_drop,
        drop_uncertainty=on_drop,
        drop_cause=drop_cause,
        frictional_work=reduced.pressure_drop / density,
        rational_resistance=rational,
        resistance=STANDARD_DENSITY * rational,
        actual_resistance=density * rational,
        resistance_per_100_m=STANDARD_DENSITY * rational * 100 / legs.length,
        air_power=power,
        yearly_cost=power / 1e3 * HOURS_PER_YEAR * price,
        reynolds=reynolds,
        chezy_darcy_f=f,
        darcy_weisbach_lambda=flow.LAMBDA_PER_F * f,
        k=flow.K_PER_F * f,
        lining_k=_tabulated_k(rows),
        roughness=np.where(has_roughness, relative * diameter, np.nan),
        resistance_uncertainty=on_r / rational,
        resistance_cause=np.where(known(rational), r_cause, ""),
        k_uncertainty=on_f / f,
        k_cause=np.where(known(f), f_cause, ""),
        adjusted_airflow=np.full(rows.count, np.nan),
    )


def _tabulated_k(rows: Rows) -> Floats:
    """A lining is only for comparison here, so an unknown one does not cost the leg."""
    aside = Rows(rows.fields, rows.count)
    aside.put("lining", rows.text("lining"))
    k = aside.lookup("lining", lambda name: find_lining(name).k)
    for finding in aside.findings:
        rows.record(Level.DOUBT, aside.failed, airway.LINING, finding.message, **finding.details)
    return k


def _judge(rows: Rows, legs: Legs, reduced: Reduced, results: LegResults) -> list[Suspicion]:
    """Note what is odd in each leg by itself."""
    drop, limit, k = reduced.pressure_drop, results.drop_uncertainty, results.k
    shown = {"drop": (drop, airway.PRESSURE_DROP), "limit": (limit, fields.DROP_UNCERTAINTY)}
    shown |= {"k": (k, airway.K_FACTOR), "lining_k": (results.lining_k, airway.K_FACTOR)}
    against, lost = reduced.rational_resistance < 0, np.abs(drop) <= limit
    still = reduced.airflow == 0
    implausible = (k < PLAUSIBLE_K[0]) | (k > PLAUSIBLE_K[1])
    off_table = np.abs(np.log(k / results.lining_k))
    unlike = off_table > np.log(_LINING_FACTOR) + np.log1p(results.k_uncertainty)
    suspicions = []
    for where, weight, reason, message in (
        (still, 0, "", "the flow is zero, so it has no resistance to measure."),
        (
            against,
            np.where(lost, 1, np.minimum(COVERAGE * np.abs(drop) / limit, 5)),
            "Its pressure drop runs against its flow.",
            "the pressure drop of {drop} ± {limit} runs against the flow, so it gives no "
            "resistance. Check both signs, the elevations, and for a fan.",
        ),
        (
            lost & ~against & ~still,
            0.5,
            "Its pressure drop is within its own uncertainty.",
            "the pressure drop of {drop} is within its own uncertainty of ± {limit}, most of "
            "which is from the {cause}.",
        ),
        (
            ~against & ~lost & (reduced.f <= 0),
            3,
            "Its declared local losses exceed its whole pressure drop.",
            "the declared local losses exceed the whole pressure drop, so it gives no k.",
        ),
        (
            implausible,
            np.where(lost, 0, 3),
            "Its k factor is implausible.",
            "k factor {k} is implausible for a wall. Check the readings, and for a door, a "
            "regulator or a fall.",
        ),
        (
            unlike & ~implausible,
            2.5,
            "Its k factor is far from its lining's.",
            "k factor {k} is far from the {lining_k} of its lining.",
        ),
    ):
        rows.doubt(where, (), message, cause=results.drop_cause, **shown)
        suspicions.append(Suspicion(reason, np.where(where & ~rows.failed, weight, 0.0)))
    suspicions.append(
        Suspicion("Its repeated traverses disagree.", 2.0 * legs.readings.traversed.disagree)
    )
    suspicions.append(Suspicion("It could not be reduced: see Problems.", 2.0 * rows.failed))
    return suspicions


def _cross_check(rows: Rows, legs: Legs, reduced: Reduced) -> None:
    """Where one reading wins over others, say so if they disagree with it."""
    rows.doubt(
        np.abs(rows["density"] / reduced.density_by_state - 1) > 0.05,
        airway.DENSITY,
        "density {density} is used, though the barometers and temperatures give {other}.",
        other=(reduced.density_by_state, airway.DENSITY),
    )
    drop, other = reduced.pressure_drop, reduced.drop_by_barometer
    both = (rows.tally("pressure_drop", "start_pressure", "end_pressure") == 3) & legs.has_elevation
    # Barometers that are read only for the density may be good to no more than 100 Pa.
    allowed = 150 + 0.2 * np.abs(drop) + 0.2 * np.abs(legs.readings.rise)
    rows.doubt(
        both & (np.abs(other - drop) > allowed),
        airway.PRESSURE_DROP,
        "the gauge is used, though the barometers give a drop of {other}.",
        other=(other, airway.PRESSURE_DROP),
    )


def _check_flows(rows: Rows, legs: Legs, reduced: Reduced) -> Mask:
    """Check the flow columns, and return where the flow can be trusted in the balance."""
    readings = legs.readings
    check_flow_columns(rows, readings.area, reduced.density)
    check_speed(rows, reduced.airflow / readings.area)
    traversed = readings.traversed.airflow(reduced.density)
    rows.doubt(
        np.abs(traversed - reduced.airflow) > REPEATABILITY * np.abs(reduced.airflow),
        airway.FLOW,
        "the stated flow is used, though its traverses give {other}.",
        other=(traversed, airway.AIRFLOW),
    )
    trusted = known(reduced.airflow)
    for finding in rows.findings:
        if finding.level is Level.ERROR and set(finding.keys) & set(FLOW_KEYS):
            trusted[finding.rows] = False
    return trusted


@np.errstate(all="ignore")  # Blanks and failed rows carry on as NaN.
def analyse(
    rows: Rows,
    legs: Legs,
    accuracy: Accuracy,
    *,
    weather: bool,
    surface_density: float | None,
    price: float,
) -> Analysis:
    readings = legs.readings
    reduced = reduce(readings)
    budget = Budget(legs, reduced, accuracy, weather=weather)
    trusted = _check_flows(rows, legs, reduced)
    results = _leg_results(rows, legs, reduced, budget, price)
    results = replace(results, airflow=np.where(trusted, reduced.airflow, np.nan))

    is_linked = rows.tally("start", "end") == 2
    rows.doubt(
        ~is_linked & is_linked.any(),
        (airway.START, airway.END),
        "it lacks a junction, so it is in no balance.",
    )
    linked = np.flatnonzero(is_linked)
    graph = Graph.between(rows.text("start")[linked], rows.text("end")[linked])
    doubt_near_names(rows, graph, linked)
    _cross_check(rows, legs, reduced)
    suspicions = _judge(rows, legs, reduced, results)

    # An assumed density matters to the balance only beside densities that were measured.
    weighed = readings.weighed
    limit, _ = budget.limit(
        lambda some: some.mass_flow if weighed.any() else some.airflow * reduced.density
    )
    density = first_known(reduced.density, STANDARD_DENSITY)
    balanced = balance(graph, (results.airflow * density)[linked], limit[linked])
    results.adjusted_airflow[linked] = balanced.adjusted / density[linked]

    fan_alone = (legs.method == FLOW_ONLY) & (readings.fan != 0) & ~(legs.length > 0)
    drop = np.where(rows.failed, np.nan, np.where(fan_alone, 0, reduced.pressure_drop))
    closure = close_loops(graph, linked, drop, readings, reduced, budget, surface_density)
    junction_density = graph.around(density[linked]) / graph.around(np.ones(linked.size))
    return Analysis(
        results, graph, linked, junction_density, balanced, closure, suspicions, fan_alone, drop
    )
