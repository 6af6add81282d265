"""Find the errors, warnings and assumptions in the results of leaky ducts."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import check_speed
from ventres.airways.description import KNOWN_KEYS
from ventres.arrays import Floats, Mask, Texts, is_known
from ventres.ducts import fields
from ventres.ducts.model import Drives, Ducts, SolvedDucts
from ventres.fans.duty import troubles_alone
from ventres.fans.findings import record
from ventres.inputs.rows import Level, Rows
from ventres.text import listing

_MOST_RATIO = 100.0  # Of the fan's airflow to the face's
_MOST_PRESSURE = 2e4  # Pa
_LARGEST_USUAL = 7.1  # m², or 3 m across
_USUAL_K = (0.0012, 0.02)  # Below that of a smooth pipe, to twice that of a flexible spiral duct
_FAN_AGREEMENT = 0.15
_ROUNDING = 1e-9


def check_possible(
    rows: Rows, line: Ducts, measured: Mask, ratio: Floats, velocity: Floats
) -> None:
    """Fail the rows that have no result. `velocity` is in the duct at the fan."""
    rows.fail(
        measured & ~rows.failed & ~(line.r > 0),
        fields.STATIC,
        "duct-pressure-too-low",
        "the static pressure is too low for these airflows. Check the reading and its unit.",
    )
    rows.fail(
        ~rows.failed & (ratio > _MOST_RATIO),
        (fields.LEAKAGE, fields.COEFFICIENT),
        "duct-leaks-everything",
        "over 99 % of the fan's air leaks, so almost nothing reaches the face. Check the leakage "
        "and its unit, or use a shorter, wider or tighter duct.",
    )
    rows.fail(
        ~rows.failed & ~(velocity > 0),
        fields.FAN,
        "no-airflow",
        "no air moves. Check the fan and its curve.",
    )
    check_speed(rows, velocity)


def judge_fans(
    rows: Rows, drives: Drives, through: Floats, face: Floats, wanted: Floats, reverses: Mask
) -> Texts:
    """Check each fan's operating point, and say whether the face gets enough air.

    `through` is the airflow, by fan and then by row. `reverses` is where used air is in the duct.
    """
    running = {row: fan for row, fan in drives.fans.items() if not rows.failed[row]}
    troubles = [
        trouble
        for flow in through
        for trouble in troubles_alone(
            rows, {row: fan for row, fan in running.items() if is_known(flow[row])}, flow
        )
    ]
    record(rows, troubles)
    unsure = reverses | np.isin(np.arange(rows.count), [row for row, _ in troubles])
    in_stall, short = through < drives.stalls_at * (1 - _ROUNDING), face < wanted * (1 - _ROUNDING)
    stalled, several = in_stall.any(axis=0), is_known(through).sum(axis=0) > 1
    rows.doubt(
        stalled & ~several,
        fields.FAN,
        "duct-fan-stalls",
        "the fan is in stall, so its airflow is not reliable. Use a wider or shorter duct, or a "
        "fan made for less air.",
    )
    rows.doubt(
        stalled & several,
        fields.FAN,
        "duct-fan-stalls",
        "there is stall in {which}, counted from the end away from the face, so the airflow is "
        "not reliable. Use a wider or shorter duct, or a fan made for less air.",
        which=lambda row: listing([f"fan {n + 1}" for n in np.flatnonzero(in_stall[:, row])]),
    )
    rows.doubt(
        short & ~stalled,
        fields.FACE,
        "face-airflow-short",
        "the face gets {face}, short of the required {airflow}. Use a wider or tighter duct, or "
        "a stronger fan.",
        face=(face, fields.FACE),
    )
    verdict = np.select([~is_known(wanted), stalled | short, unsure], ["", "no", "unsure"], "yes")
    return verdict.astype(object)


def _review_longest(rows: Rows, solved: SolvedDucts) -> None:
    drives, results = solved.drives, solved.results
    through = solved.at_longest.through(solved.longest_flow)
    off = np.zeros(rows.count, dtype=bool)
    for row, fan in drives.fans.items():
        flows = [airflow for airflow in through[:, row].tolist() if airflow > 0 and fan.speed]
        off[row] = not all(fan.rating.covers(q / (fan.speed * fan.count)) for q in flows)
    rows.doubt(
        is_known(results.longest) & (through <= drives.stalls_at * (1 + _ROUNDING)).any(axis=0),
        fields.FAN,
        "longest-duct-at-stall",
        "the Longest duct is the length at which the fan reaches stall. Plan for a shorter duct.",
    )
    rows.doubt(
        is_known(results.longest) & off,
        fields.FAN,
        "longest-duct-off-curve",
        "on the Longest duct, the operating point is outside the fan's curve, so that length is "
        "only an estimate.",
    )
    rows.assume(
        is_known(results.wanted) & ~is_known(results.longest) & solved.spaced,
        fields.FACE,
        "no-longest-duct",
        "there is no Longest duct, because ventres found no length beyond the last fan at which "
        "these fans supply the required airflow without stall. Use a wider duct or other fans.",
    )
    rows.assume(
        is_known(results.wanted) & ~is_known(results.longest) & ~solved.spaced,
        fields.FACE,
        "no-longest-duct",
        "there is no Longest duct, because this fan cannot supply the required airflow at any "
        "length. Use a wider duct or another fan.",
    )


def _review_exhausting(rows: Rows, solved: SolvedDucts) -> None:
    exhausting = solved.exhausting & ~rows.failed
    linings = rows.as_given("lining") if "lining" in rows.typed else rows.text("lining")
    soft = np.array([bool(fields.FABRIC.search(text)) for text in linings], dtype=bool)
    rows.doubt(
        exhausting & soft,
        fields.SYSTEM,
        "fabric-duct-collapses",
        "a fabric duct collapses under suction. Use a rigid or wire-wound duct.",
    )
    rows.assume(
        exhausting & ~soft,
        fields.SYSTEM,
        "duct-assumed-rigid",
        "ventres assumes a rigid or wire-wound duct, because plain fabric collapses under suction.",
    )
    rows.assume(
        exhausting & ~is_known(solved.outlet),
        fields.FAN,
        "duct-fan-outlet-assumed",
        "ventres assumes that the fan's outlet is the size of the duct, and that its velocity "
        "pressure is lost. For another size, give an Outlet diameter with the fan's curve.",
    )


def _review_measured(rows: Rows, solved: SolvedDucts) -> None:
    """Check the results of measured ducts, and compare them with the row's other inputs."""
    results, measured = solved.results, solved.measured & ~rows.failed
    readings, k = (fields.FACE, fields.FAN_AIRFLOW, fields.STATIC), (results.k, airway.K_FACTOR)
    odd = (results.k < _USUAL_K[0]) | (results.k > _USUAL_K[1])
    promised = solved.drives.pressure(results.fan_airflow, np.arange(rows.count))
    apart = np.abs(results.fan_pressure / promised - 1) > _FAN_AGREEMENT
    rows.doubt(
        measured & odd,
        readings,
        "measured-duct-k-unusual",
        "the readings give a k factor of {found}, which is unusual for a duct. Check the "
        "readings, the size and the length, and look for a kink or a blockage.",
        found=k,
    )
    rows.doubt(
        ~rows.failed & rows.has(*KNOWN_KEYS) & ~measured & odd,
        airway.KNOWN_RESISTANCE,
        "duct-resistance-unusual",
        "the resistance means a k factor of {found}, which is unusual for a duct. Check that the "
        "resistance is for the whole length.",
        found=k,
    )
    rows.doubt(
        measured & (results.leakage > fields.LEAKAGE.usual[1]),
        readings,
        "measured-leakage-unusual",
        "the readings give a leakage of {found}, which is unusual. Check the readings, and look "
        "for a tear or an open branch.",
        found=(results.leakage, fields.LEAKAGE),
    )
    rows.assume(
        measured & rows.has(*airway.keys(*airway.FRICTION)),
        airway.FRICTION,
        "measured-k-used",
        "ventres uses the k factor from the readings, {found}, and not the {own} that the row "
        "gives.",
        found=k,
        own=(solved.wall.k, airway.K_FACTOR),
    )
    for field in (*airway.KNOWN_RESISTANCE, fields.LEAKAGE, fields.COEFFICIENT):
        rows.assume(
            measured & rows.has(field.key),
            field,
            "measured-duct-ignores-input",
            f"ventres ignored the row's {field.label} of {{{field.key}}}, and uses the readings "
            "instead.",
        )
    for level, where, verdict in (
        (Level.ASSUMPTION, ~apart, "The results are from the readings."),
        (Level.DOUBT, apart, "Check the readings, and the fan's speed and condition."),
    ):
        rows.record(
            level,
            measured & is_known(promised) & where,
            (fields.FAN, fields.FAN_PRESSURE),
            "measured-fan-pressure",
            "the readings give a fan pressure of {found}, but the row's fan gives {own} "
            f"at that airflow. {verdict}",
            found=(results.fan_pressure, fields.FAN_PRESSURE),
            own=(promised, fields.FAN_PRESSURE),
        )


def review(rows: Rows, solved: SolvedDucts) -> None:
    """Record the warnings and assumptions for the results."""
    results, live, fans = solved.results, ~rows.failed, rows.has("fan")
    rows.doubt(
        results.static_pressure > _MOST_PRESSURE,
        fields.FACE,
        "high-duct-pressure",
        "the static pressure in the duct is {static}. ventres assumes one air density, which is "
        "inaccurate at this pressure. Use a wider duct.",
        static=(results.static_pressure, fields.STATIC),
    )
    rows.doubt(
        live & (solved.wall.area > _LARGEST_USUAL),
        (fields.DIAMETER, airway.WIDTH, airway.AREA),
        "very-large-duct",
        "a section of {size} is very large for a duct. If this is the size of the heading, give "
        "the duct's own Diameter.",
        size=(solved.wall.area, airway.AREA),
    )
    rows.assume(
        live & fans & (solved.drives.series > 1) & ~solved.spaced,
        fields.IN_SERIES,
        "duct-fans-together",
        "ventres assumes that the fans are together, in series, at the end away from the face.",
    )
    twins = live & (rows["parallel_airways"] > 1)
    shared = twins & fans & ~rows.has(fields.IN_PARALLEL.key)
    rows.assume(
        twins,
        fields.PARALLEL,
        "parallel-ducts-total",
        "the airflows are the total of all the parallel ducts.",
    )
    rows.assume(
        shared & ~(solved.drives.series > 1),
        fields.PARALLEL,
        "one-fan-for-all-ducts",
        "ventres assumes that one fan feeds all the ducts. If each duct has its own fan, give "
        "Fans in parallel too.",
    )
    rows.doubt(
        shared & (solved.drives.series > 1),
        (fields.IN_SERIES, fields.PARALLEL),
        "one-fan-set-for-all-ducts",
        "ventres assumes that one set of fans in series feeds all the ducts. If each duct has "
        "its own set, give the number of sets under Fans in parallel. To confirm one set, put 1 "
        "there.",
    )
    _review_measured(rows, solved)
    _review_longest(rows, solved)
    _review_exhausting(rows, solved)
