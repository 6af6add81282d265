"""What is impossible, doubtful or assumed in the results of leaky ducts."""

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
        "the static pressure is too low for these airflows. Check it and its unit.",
    )
    rows.fail(
        ~rows.failed & (ratio > _MOST_RATIO),
        (fields.LEAKAGE, fields.COEFFICIENT),
        "duct-leaks-everything",
        "almost nothing arrives: over 99 % of the fan's air leaks. Check the leakage and its "
        "unit, or use a shorter, wider or tighter duct.",
    )
    rows.fail(
        ~rows.failed & ~(velocity > 0),
        fields.FAN,
        "no-airflow",
        "no air moves. Check the fan and its curve.",
    )
    check_speed(rows, velocity)


def judge_fans(rows: Rows, drives: Drives, flow: Floats, face: Floats, wanted: Floats) -> Texts:
    """Check each fan's duty as a network does, and say whether it is enough."""
    running = {row: fan for row, fan in drives.fans.items() if not rows.failed[row]}
    troubles = list(troubles_alone(rows, running, flow))
    record(rows, troubles)
    unsure = np.isin(np.arange(rows.count), [row for row, _ in troubles])
    stalled, short = flow < drives.stalls_at * (1 - _ROUNDING), face < wanted * (1 - _ROUNDING)
    rows.doubt(
        stalled,
        fields.FAN,
        "duct-fan-stalls",
        "a fan in stall cannot be relied on for any airflow. Use a wider or shorter duct, "
        "or a fan made for less air.",
    )
    rows.doubt(
        short & ~stalled,
        fields.FACE,
        "face-airflow-short",
        "the face gets {face}, short of {airflow}. Use a wider or tighter duct, or a stronger fan.",
        face=(face, fields.FACE),
    )
    verdict = np.select([~is_known(wanted), stalled | short, unsure], ["", "no", "unsure"], "yes")
    return verdict.astype(object)


def _review_longest(rows: Rows, solved: SolvedDucts) -> None:
    drives, flow, results = solved.drives, solved.longest_flow, solved.results
    off = np.zeros(rows.count, dtype=bool)
    for row, fan in drives.fans.items():
        if (airflow := flow.item(row)) > 0 and fan.speed:
            off[row] = not fan.rating.covers(airflow / (fan.speed * fan.count))
    rows.doubt(
        is_known(results.longest) & (flow == drives.stalls_at),
        fields.FAN,
        "longest-duct-at-stall",
        "the Longest duct is that at which the fan reaches stall. Plan for a shorter one.",
    )
    rows.doubt(
        is_known(results.longest) & off,
        fields.FAN,
        "longest-duct-off-curve",
        "on the Longest duct the fan is off its curve, so that length is a guess.",
    )
    rows.assume(
        is_known(results.wanted) & ~is_known(results.longest),
        fields.FACE,
        "no-longest-duct",
        "there is no Longest duct: however short it is, the fan does not serve.",
    )


def _review_exhausting(rows: Rows, solved: SolvedDucts) -> None:
    exhausting = solved.exhausting & ~rows.failed
    linings = rows.as_given("lining") if "lining" in rows.typed else rows.text("lining")
    soft = np.array([bool(fields.FABRIC.search(text)) for text in linings], dtype=bool)
    rows.doubt(
        exhausting & soft,
        fields.SYSTEM,
        "fabric-duct-collapses",
        "a fabric duct collapses under suction. Use a rigid or wire-wound one.",
    )
    rows.assume(
        exhausting & ~soft,
        fields.SYSTEM,
        "duct-assumed-rigid",
        "the duct is taken as rigid or wire-wound: plain fabric collapses under suction.",
    )
    rows.assume(
        exhausting & ~is_known(solved.outlet),
        fields.FAN,
        "duct-fan-outlet-assumed",
        "the fan's outlet is taken to be the size of the duct, and its velocity pressure "
        "is lost. A fan's curve may give its Outlet diameter.",
    )


def _review_measured(rows: Rows, solved: SolvedDucts) -> None:
    """The readings decide. Any wall, leakage or fan in the row is only compared with them."""
    results, measured = solved.results, solved.measured & ~rows.failed
    readings, k = (fields.FACE, fields.FAN_AIRFLOW, fields.STATIC), (results.k, airway.K_FACTOR)
    odd = (results.k < _USUAL_K[0]) | (results.k > _USUAL_K[1])
    promised = solved.drives.pressure(results.fan_airflow, np.arange(rows.count))
    apart = np.abs(results.fan_pressure / promised - 1) > _FAN_AGREEMENT
    rows.doubt(
        measured & odd,
        readings,
        "measured-duct-k-unusual",
        "the readings give a k factor of {found}, which is unusual for a duct. Check them, "
        "the size and the length, and look for a kink or a blockage.",
        found=k,
    )
    rows.doubt(
        ~rows.failed & rows.has(*KNOWN_KEYS) & ~measured & odd,
        airway.KNOWN_RESISTANCE,
        "duct-resistance-unusual",
        "the resistance means a k factor of {found}, which is unusual for a duct. Is it "
        "that of the whole length?",
        found=k,
    )
    rows.doubt(
        measured & (results.leakage > fields.LEAKAGE.usual[1]),
        readings,
        "measured-leakage-unusual",
        "the readings give a leakage of {found}, which is unusual. Check them, and look for "
        "a tear or an open branch.",
        found=(results.leakage, fields.LEAKAGE),
    )
    rows.assume(
        measured & rows.has(*airway.keys(*airway.FRICTION)),
        airway.FRICTION,
        "measured-k-used",
        "the k factor is from the readings: {found}, where the row's wall has {own}.",
        found=k,
        own=(solved.wall.k, airway.K_FACTOR),
    )
    for field in (*airway.KNOWN_RESISTANCE, fields.LEAKAGE, fields.COEFFICIENT):
        rows.assume(
            measured & rows.has(field.key),
            field,
            "measured-duct-ignores-input",
            f"the row's {field.label} of {{{field.key}}} was not used, since the duct is measured.",
        )
    for level, where, verdict in (
        (Level.ASSUMPTION, ~apart, "The results are from the readings."),
        (Level.DOUBT, apart, "Check the readings, and the fan's speed and state."),
    ):
        rows.record(
            level,
            measured & is_known(promised) & where,
            (fields.FAN, fields.FAN_PRESSURE),
            "measured-fan-pressure",
            "the readings give a fan pressure of {found}, where the row's fan gives {own} "
            f"at that airflow. {verdict}",
            found=(results.fan_pressure, fields.FAN_PRESSURE),
            own=(promised, fields.FAN_PRESSURE),
        )


def review(rows: Rows, solved: SolvedDucts) -> None:
    """Record what is doubtful or assumed in the results."""
    results, live, fans = solved.results, ~rows.failed, rows.has("fan")
    rows.doubt(
        results.static_pressure > _MOST_PRESSURE,
        fields.FACE,
        "high-duct-pressure",
        "the duct holds {static}, at which air is no longer of one density. Use a wider duct.",
        static=(results.static_pressure, fields.STATIC),
    )
    rows.doubt(
        live & (solved.wall.area > _LARGEST_USUAL),
        (fields.DIAMETER, airway.WIDTH, airway.AREA),
        "very-large-duct",
        "a section of {size} is very large for a duct. If it is the heading's, give the "
        "duct's own Diameter.",
        size=(solved.wall.area, airway.AREA),
    )
    rows.assume(
        live & fans & (solved.drives.series > 1),
        fields.IN_SERIES,
        "duct-fans-together",
        "the fans are taken to stand together, in series, at the end away from the face.",
    )
    twins = live & (rows["parallel_airways"] > 1)
    shared = twins & fans & ~rows.has(fields.IN_PARALLEL.key)
    rows.assume(
        twins,
        fields.PARALLEL,
        "parallel-ducts-total",
        "the airflows are of all the parallel ducts together.",
    )
    rows.assume(
        shared & ~(solved.drives.series > 1),
        fields.PARALLEL,
        "one-fan-for-all-ducts",
        "one fan feeds all the ducts. If each has its own, give Fans in parallel too.",
    )
    rows.doubt(
        shared & (solved.drives.series > 1),
        (fields.IN_SERIES, fields.PARALLEL),
        "one-fan-set-for-all-ducts",
        "the fans are taken as one set in series, which feeds all the ducts. If each duct "
        "has its own, give Fans in parallel; a 1 there confirms one set.",
    )
    _review_measured(rows, solved)
    _review_longest(rows, solved)
    _review_exhausting(rows, solved)
