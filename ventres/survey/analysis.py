"""Analyse a whole survey: reduce and check each leg, then test the junctions and the loops."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS, check_flow_columns, check_speed
from ventres.airways.direction import check_direction
from ventres.airways.linings import find_lining
from ventres.arrays import Floats, Ints, Mask, extremes, first_known, is_known
from ventres.fans.rating import FanModel
from ventres.inputs.rows import Level, Rows
from ventres.mine.graph import Graph, doubt_near_names
from ventres.mine.site import Site
from ventres.physics import colebrook, flow, geometry, laws, properties
from ventres.physics.constants import HOURS_PER_YEAR, STANDARD_DENSITY, TURBULENT_LIMIT
from ventres.survey import fields
from ventres.survey.accuracy import Accuracy
from ventres.survey.closure import Closure, Inference, Loops
from ventres.survey.fans import check_duties
from ventres.survey.junctions import JunctionBalance, balance
from ventres.survey.leg_checks import LegCheck, find_devices, judge, note_density_change
from ventres.survey.legs import FLOW_ONLY, INFERRED, ROVING, Legs
from ventres.survey.openings import Openings, loose_ends, sort_openings, stated_openings
from ventres.survey.records import LegResults
from ventres.survey.reduction import Reduced, reduce
from ventres.survey.surroundings import outside_air
from ventres.survey.traverses import REPEATABILITY
from ventres.survey.uncertainty import Allowances, Budget
from ventres.survey.untested import Untested, untested_loops

_FAST = 10.0  # m/s, or 60 Pa of velocity pressure


@dataclass(frozen=True)
class Terms:
    """The settings that apply to the whole survey. `price` is the cost of a kWh of air power."""

    site: Site
    fans: Mapping[str, FanModel | None]
    accuracy: Accuracy
    weather: bool  # Whether a base barometer corrects the roving one.
    price: float
    unreached: tuple[str, ...] = ()  # Openings that no leg has.


@dataclass(frozen=True)
class Analysis:
    """Everything that the analysis of a survey found. Edge i of `graph` is leg `linked[i]`."""

    legs: Legs
    results: LegResults
    graph: Graph
    linked: Ints
    openings: Openings
    junction_density: Floats
    balance: JunctionBalance
    closure: Closure
    untested: list[Untested]
    checks: list[LegCheck]
    devices: Mask  # A door or the like stands in the leg.
    fan_alone: Mask  # A fan with no airway of its own.
    has_curve: Mask
    loop_drop: Floats  # The drop that counts round a loop.
    unreached: tuple[str, ...]  # Openings that no leg has.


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
    steelwork = STANDARD_DENSITY * flow.shock_resistance(legs.steelwork, readings.area)
    shock = STANDARD_DENSITY * flow.shock_resistance(readings.shock_factor, readings.area)
    rubbing = STANDARD_DENSITY * rational - shock - readings.added_resistance
    rubbing = np.where(rubbing >= 0, rubbing, np.nan)
    extra = first_known(rubbing * (1 - legs.length / readings.length), 0)
    return LegResults(
        method=legs.method,
        area=readings.area,
        perimeter=readings.perimeter,
        airflow=airflow,
        airflow_uncertainty=budget.limit(lambda some: some.airflow)[0],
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
        resistance_cause=np.where(is_known(rational), r_cause, ""),
        k_uncertainty=on_f / f,
        k_limit=flow.K_PER_F * on_f,
        k_cause=np.where(is_known(f), f_cause, ""),
        adjusted_airflow=np.full(rows.count, np.nan),
        wall_part=rubbing - extra,
        local_part=shock - steelwork + extra,
        steelwork_part=steelwork,
        device_part=readings.added_resistance,
    )


def _tabulated_k(rows: Rows) -> Floats:
    """Look up each lining's k factor. It is only for comparison, so an unknown name just warns."""
    aside = Rows(rows.fields, rows.count)
    aside.put("lining", np.where(rows.has("lining_k"), "", rows.text("lining")))
    k = first_known(rows["lining_k"], aside.lookup("lining", lambda name: find_lining(name).k))
    for finding in aside.findings:
        rows.record(
            Level.DOUBT,
            aside.failed,
            airway.LINING,
            finding.code,
            finding.message,
            **finding.details,
        )
    return k


def _cross_check(rows: Rows, legs: Legs, reduced: Reduced) -> None:
    """Warn where a reading that is used disagrees with other readings of the same leg."""
    rows.doubt(
        np.abs(rows["density"] / reduced.density_by_state - 1) > 0.05,
        airway.DENSITY,
        "density-disagrees",
        "the density is given as {density}, but the barometers and temperatures give {other}. "
        "ventres uses the given density. Check which is right.",
        other=(reduced.density_by_state, airway.DENSITY),
    )
    drop, other = reduced.pressure_drop, reduced.drop_by_barometer
    both = (rows.tally("pressure_drop", "start_pressure", "end_pressure") == 3) & legs.has_elevation
    # Barometers that are read only for the density may be good to no more than 100 Pa.
    allowed = 150 + 0.2 * np.abs(drop) + 0.2 * np.abs(legs.readings.rise)
    rows.doubt(
        both & (np.abs(other - drop) > allowed),
        airway.PRESSURE_DROP,
        "gauge-disagrees",
        "the barometers give a drop of {other}, which disagrees with the gauge. ventres uses "
        "the gauge reading. Check both, and the elevations.",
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
        "traverse-disagrees",
        "the traverses give {other}, which disagrees with the flow given for this leg. ventres "
        "uses the given flow. To use the traverses, clear that flow.",
        other=(traversed, airway.AIRFLOW),
    )
    first, second = reduced.by_ends
    rows.doubt(
        ~rows.has(*FLOW_KEYS)
        & np.isnan(traversed)
        & (np.abs(first - second) > 2 * REPEATABILITY * np.abs(reduced.airflow)),
        (fields.START_VELOCITY, fields.END_VELOCITY),
        "end-flows-disagree",
        "the two ends of this leg give different airflows, {first} and {second}. ventres uses "
        "their mean. Check the areas, and look for a leak between the ends.",
        first=(first, airway.AIRFLOW),
        second=(second, airway.AIRFLOW),
    )
    trusted = is_known(reduced.airflow)
    for finding in rows.findings:
        if finding.level is Level.ERROR and set(finding.keys) & set(FLOW_KEYS):
            trusted[finding.rows] = False
    return trusted


def _link(rows: Rows) -> tuple[Graph, Ints]:
    is_linked = rows.tally("start", "end") == 2
    rows.doubt(
        ~is_linked & is_linked.any(),
        (airway.START, airway.END),
        "leg-without-junction",
        "this leg has no From or no To, so ventres cannot include it in the junction and loop "
        "tests. Give both junctions.",
    )
    rows.record(
        Level.DOUBT if rows.count > 1 else Level.ASSUMPTION,  # One leg has nothing to agree with.
        ~is_linked & ~is_linked.any(),
        (airway.START, airway.END),
        "closure-not-tested",
        "no leg has both a From and a To, so ventres tested no junction and no loop. A wrong "
        "airflow or pressure drop would not be found. Give the junctions at the ends of each leg, "
        "in columns headed From and To.",
    )
    linked = np.flatnonzero(is_linked)
    graph = Graph.between(rows.text("start")[linked], rows.text("end")[linked])
    doubt_near_names(rows, graph, linked)
    return graph, linked


def _unread_velocities(
    rows: Rows, legs: Legs, reduced: Reduced, graph: Graph, linked: Ints
) -> Floats:
    """Find the uncertainty of a roving leg's drop that is due to stations with no velocity.

    The leg's own velocity is used there. The true ρ u² / 2 lies between 0 and that of the fastest
    leg at the station.

    The leg's own is used. The true ρ u² / 2 lies between nothing and that of the fastest leg there.
    """
    readings = legs.readings
    speed = first_known(np.abs(reduced.airflow / readings.area), 0)[linked]
    _, fastest = extremes(np.r_[graph.start, graph.end], np.r_[speed, speed], graph.size)
    limits, is_fast = np.zeros((2, rows.count)), np.zeros((2, rows.count), dtype=bool)
    for side, (end, at) in enumerate(((readings.start, graph.start), (readings.end, graph.end))):
        unread = ((legs.method == ROVING) & np.isnan(end.velocity))[linked]
        squares = np.maximum(speed**2, fastest[at] ** 2 - speed**2)
        limits[side, linked] = unread * reduced.density[linked] * squares / 2
        is_fast[side, linked] = unread & (fastest[at] > _FAST)
    whole, counted = np.hypot(*limits), np.hypot(*(limits * is_fast))
    words = (
        "a station of this leg has no Velocity, so ventres uses the leg's own velocity. The "
        "pressure drop may be wrong by {limit}"
    )
    rows.doubt(
        counted > 0,
        (),
        "station-velocity-unknown",
        f"{words}, which is included in its uncertainty. Give the velocity at the barometer, or "
        "0 if it was out of the airstream.",
        limit=(whole, fields.DROP_UNCERTAINTY),
    )
    rows.assume(
        (counted == 0) & (whole > 0.02 * np.abs(reduced.pressure_drop)),
        (),
        "station-velocity-effect",
        f"{words}, in addition to its stated uncertainty.",
        limit=(whole, fields.DROP_UNCERTAINTY),
    )
    return first_known(counted, 0)


def _note_missing_drops(rows: Rows, missing: Mask, inference: Inference) -> None:
    shown = {
        "drop": (inference.drop, airway.PRESSURE_DROP),
        "limit": (inference.limit, fields.DROP_UNCERTAINTY),
    }
    inferred = (
        "no pressure drop was read, so ventres infers {drop} ± {limit} from the other legs of "
        "its loop"
    )
    rows.assume(
        inference.made & ~inference.shaky,
        (),
        "drop-inferred",
        f"{inferred}. That loop can then no longer be tested for closure.",
        **shown,
    )
    rows.doubt(
        inference.made & inference.shaky,
        (),
        "doubtful-drop-inferred",
        f"{inferred}. One of those legs may be wrong, so this drop may be wrong too. See the "
        "Measure again table.",
        **shown,
    )
    against = ~inference.made & (np.abs(inference.drop) > inference.limit)
    rows.doubt(
        against,
        (),
        "drop-not-inferred",
        "no pressure drop was read. The other legs of the loop give {drop} ± {limit}, which is "
        "against the airflow, so this leg has no resistance. Check the other drops, and look "
        "for a fan that is not listed.",
        **shown,
    )
    rows.assume(
        missing & ~inference.made & ~against & ~rows.has("fan_pressure"),
        (),
        "no-pressure-drop",
        "no pressure drop was read, so this leg has no resistance. ventres uses its airflow in "
        "the junction balance.",
    )


def _with_inferred(legs: Legs, inference: Inference) -> Legs:
    drop = np.where(inference.made, inference.drop, np.nan)
    method = np.where(inference.made, INFERRED, legs.method)
    return replace(legs, readings=replace(legs.readings, inferred_drop=drop), method=method)


@np.errstate(all="ignore")  # Blanks and failed rows carry on as NaN.
def analyse(rows: Rows, legs: Legs, terms: Terms) -> Analysis:
    readings, site = legs.readings, terms.site
    reduced = reduce(readings)
    airflow = np.where(_check_flows(rows, legs, reduced), reduced.airflow, np.nan)
    graph, linked = _link(rows)
    _cross_check(rows, legs, reduced)
    check_direction(rows, readings.rise, airflow)
    allowances = Allowances(_unread_velocities(rows, legs, reduced, graph, linked))
    budget = Budget(legs, reduced, terms.accuracy, allowances, weather=terms.weather)

    # The junctions. An assumed density matters only beside densities that were measured.
    limit, _ = budget.limit(
        lambda some: some.mass_flow if readings.weighed.any() else some.airflow * reduced.density
    )
    density = first_known(reduced.density, STANDARD_DENSITY)
    mass, limit, adjusted = (airflow * density)[linked], limit[linked], np.full(rows.count, np.nan)
    stated, loose = stated_openings(graph, site), loose_ends(graph, mass)
    balanced = balance(graph, mass, limit, stated, loose, len(terms.unreached))
    adjusted[linked] = balanced.adjusted / density[linked]
    openings = sort_openings(graph, site, mass, limit, balanced)

    # The loops, and the drops that they alone can give.
    short_fan = ((readings.fan != 0) | legs.unread_fan) & ~(legs.length > 0)
    fan_alone = short_fan & (legs.method == FLOW_ONLY)
    usable = ~rows.failed & ~legs.unread_fan
    drop = np.where(usable, np.where(fan_alone, 0, reduced.pressure_drop), np.nan)
    surface = outside_air(site.surface, graph, openings.named, readings, linked)
    loops = Loops(graph, linked, openings.named, surface, drop, budget)
    closure, missing = loops.close(), usable & (legs.method == FLOW_ONLY) & ~fan_alone
    inference, roving = loops.infer(missing, closure), legs.method == ROVING
    _note_missing_drops(rows, missing, inference)
    has_fan = bool(readings.fan.any())
    untested = untested_loops(
        graph, linked, openings, closure, inference, is_known(drop), roving, has_fan=has_fan
    )
    if inference.made.any():
        legs = _with_inferred(legs, inference)
        reduced, allowances = reduce(legs.readings), replace(allowances, inferred=inference.limit)
        budget = Budget(legs, reduced, terms.accuracy, allowances, weather=terms.weather)

    # Each leg by itself.
    results = _leg_results(rows, legs, reduced, budget, terms.price)
    results = replace(results, airflow=airflow, adjusted_airflow=adjusted)
    note_density_change(rows, legs, reduced)
    nothing = np.abs(results.pressure_drop) <= results.drop_uncertainty
    fan_alone |= short_fan & readings.by_barometer & nothing & (reduced.rational_resistance < 0)
    devices = find_devices(rows, results, closure.confirms(rows.count) & ~roving)
    into_the_open = np.zeros(rows.count, dtype=bool)
    into_the_open[linked] = openings.likely[graph.end]
    return Analysis(
        legs=legs,
        results=results,
        graph=graph,
        linked=linked,
        openings=openings,
        junction_density=graph.around(density[linked]) / graph.around(np.ones(linked.size)),
        balance=balanced,
        closure=closure,
        untested=untested,
        checks=judge(rows, legs, reduced, results, devices, spared=fan_alone),
        devices=devices,
        fan_alone=fan_alone,
        has_curve=check_duties(
            rows, terms.fans, into_the_open, airflow, density, terms.accuracy.airflow
        ),
        loop_drop=np.where(inference.made, inference.drop, drop),
        unreached=terms.unreached,
    )
