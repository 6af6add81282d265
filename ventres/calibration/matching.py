"""The readings that a model is fitted to: from its own columns, or from a survey's legs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.calibration.readings import Quantity, Readings, drop_deviation, flow_deviation
from ventres.calibration.response import fan_rows
from ventres.calibration.surveyed import Surveyed
from ventres.inputs.names import link_name, loose_name
from ventres.inputs.rows import Level, Rows
from ventres.network.assembly import Circuit
from ventres.survey.accuracy import COVERAGE, Accuracy
from ventres.survey.legs import INFERRED
from ventres.text import listing, nearest, quoted

_OTHER_AIR = 0.03  # of the density
_MOST_SUGGESTED = 60  # unmatched legs, for which the nearest names are sought


@dataclass(frozen=True)
class MatchedReadings:
    """Readings, and for each its `line` in the `source` table.

    `scale` turns a value as it was read into the model's: in its direction, and at its density.
    """

    readings: Readings
    source: Rows
    line: Ints
    scale: Floats


def _taken(
    source: Rows, row: Ints, parts: Sequence[tuple[Quantity, Floats, Floats, Floats]]
) -> MatchedReadings:
    """From each line's value, deviation and scale, by quantity. `row` is -1 for no airway."""
    lines = np.arange(row.size)
    by_line = Readings.joined(
        *(
            Readings.of(
                quantity,
                lines,
                np.where(row >= 0, value * scale, np.nan),
                deviation * np.abs(scale),
            )
            for quantity, value, deviation, scale in parts
        )
    )
    scales = np.array([scale for *_, scale in parts])[by_line.quantity, by_line.row]
    readings = Readings(row[by_line.row], by_line.quantity, by_line.value, by_line.deviation)
    return MatchedReadings(readings, source, by_line.row, scales)


def _open_only(source: Rows, row: Ints, read: Mask, circuit: Circuit) -> Ints:
    shut = (row >= 0) & circuit.fixed_flows.closed[row]
    message = (
        "this airway is closed in the model, so ventres ignores its reading. If it is open or "
        "leaking, correct the model."
    )
    source.doubt(shut & read, (), "reading-in-closed-airway", message)
    return np.where(shut, -1, row)


def own_readings(
    source: Rows, typed: Mask, circuit: Circuit, accuracy: Accuracy
) -> MatchedReadings:
    """The readings in a model's Measured columns. `typed` is where the user gave an airflow."""
    rows, one = source, np.ones(source.count)
    airflow, drop = np.where(typed, rows["measured_airflow"], np.nan), rows["measured_drop"]
    row = _open_only(source, np.arange(rows.count), np.abs(airflow) > 0, circuit)
    parts = [
        (Quantity.AIRFLOW, airflow, flow_deviation(airflow, accuracy), one),
        (Quantity.PRESSURE_DROP, drop, drop_deviation(drop, accuracy), one),
    ]
    return _taken(source, row, parts)


def _ends(rows: Rows) -> list[tuple[str, str]]:
    return [
        (link_name(a), link_name(b))
        for a, b in zip(rows.text("start"), rows.text("end"), strict=True)
    ]


def _why_unmatched(
    name: str, ends: tuple[str, str], model: Rows, junctions: set[str], *, suggest: bool
) -> str:
    if all(end in junctions for end in ends):
        return (
            f"the model has no airway between {quoted(ends[0])} and {quoted(ends[1])}. Add the "
            "airway to the model, or correct the leg."
        )
    like = nearest(name, model.text("name"), 0.4) if name and suggest else []
    for end in (end for end in ends if end and end not in junctions and suggest):
        like += nearest(end, junctions, 0.5)[:1]
    hint = f" The nearest names are {listing([quoted(n) for n in like])}." if like else ""
    return f"no airway in the model has this leg's name, or its From and To.{hint} Correct the leg."


def match(legs: Rows, model: Rows) -> tuple[Ints, Floats]:
    """Match each leg to an airway, and return its row and 1 or -1 for its direction.

    A leg that matches no airway, or several, fails, and its row is -1.
    """
    by_name, loosely, by_ends = defaultdict(list), defaultdict(list), defaultdict(list)
    ends = _ends(model)
    names, junctions = model.text("name"), {end for pair in ends for end in pair}
    for row, (name, pair) in enumerate(zip(names, ends, strict=True)):
        by_name[link_name(name)].append(row)
        loosely[loose_name(name)].append(row)
        by_ends[frozenset(pair)].append(row)
    rows, signs = np.full(legs.count, -1), np.ones(legs.count)
    why, elsewhere = np.full(legs.count, "", dtype=object), np.zeros(legs.count, dtype=bool)
    misses = 0
    for leg, (name, pair) in enumerate(zip(legs.text("name"), _ends(legs), strict=True)):
        named = by_name[link_name(name)] or loosely[loose_name(name)]
        joining = by_ends[frozenset(pair)]
        fits = [row for row in named if row in joining] or named or joining
        if len(fits) == 1:
            rows[leg] = row = fits[0]
            backwards = pair[0] == ends[row][1] or pair[1] == ends[row][0]
            signs[leg] = -1 if backwards and pair != ends[row] else 1
            elsewhere[leg] = row not in joining and all(pair)
        elif fits:
            which = listing([quoted(names[row]) for row in fits], "or", 6)
            remedy = (
                "Give each of those airways its own name."
                if named
                else "Give the leg the name of the right airway."
            )
            why[leg] = f"this leg could be {which}. {remedy}"
        elif name or any(pair):
            misses += 1
            why[leg] = _why_unmatched(
                name, pair, model, junctions, suggest=misses <= _MOST_SUGGESTED
            )
    for leg in np.flatnonzero(why != "").tolist():
        legs.fail(
            np.arange(legs.count) == leg,
            (),
            "unmatched-leg",
            "{why} ventres fits the model without this leg.",
            why=why,
        )
    message = (
        "this leg has no name and no junctions, so ventres cannot match it to an airway. Give "
        "its name under Leg, or its From and To."
    )
    legs.fail((rows < 0) & (why == ""), (), "unidentified-leg", message)
    theirs = np.array([f"{quoted(ends[r][0])} to {quoted(ends[r][1])}" for r in rows], dtype=object)
    message = (
        "ventres matched this leg to an airway by its name, but that airway runs from {ends}. "
        "The readings may have the wrong sign. Check the leg's From and To."
    )
    legs.doubt(elsewhere, (airway.START, airway.END), "leg-matched-by-name", message, ends=theirs)
    return rows, signs


def fan_pressures(surveyed: Surveyed) -> Floats:
    rows = surveyed.rows
    usable = ~rows.failed & ~surveyed.left_out[Quantity.FAN_PRESSURE]
    return np.where((rows["fan_pressure"] != 0) & usable, rows["fan_pressure"], np.nan)


def leg_readings(
    surveyed: Surveyed, row: Ints, signs: Floats, circuit: Circuit, density: Floats
) -> MatchedReadings:
    """The legs' flows, drops and fan pressures. `density` is that of each airway of the model."""
    source, analysis, accuracy = surveyed.rows, surveyed.analysis, surveyed.terms.accuracy
    results = analysis.results
    airflow = np.where(surveyed.left_out[Quantity.AIRFLOW], np.nan, results.airflow)
    row = np.where(source.failed | surveyed.unused, -1, row)
    row = _open_only(source, row, np.abs(airflow) > 0, circuit)
    thinning = np.where(analysis.legs.readings.weighed, density[row] / results.density, 1)
    source.remark(
        Level.DOUBT,
        (row >= 0) & (np.abs(thinning - 1) > _OTHER_AIR),
        "density-differs-from-model",
        f"the measured density differs from the model's by more than {100 * _OTHER_AIR:g} %. "
        "ventres converts the pressures to the model's density, but not the airflows. Give the "
        "model the mine's density, or its temperatures and pressure.",
        about=["density"],
    )
    driven = (row >= 0) & (np.isin(row, list(circuit.fans)) | (circuit.constant_fans[row] != 0))
    masked = driven & analysis.legs.readings.by_barometer & ~source.has("fan_pressure")
    message = (
        "this leg has a fan but no Fan pressure, so ventres cannot use its barometer readings. "
        "Give the Fan pressure."
    )
    source.remark(Level.DOUBT, masked, "barometers-across-fan", message, about=["fan_pressure"])
    no_drop = (results.method == INFERRED) | analysis.fan_alone | masked
    no_drop |= surveyed.left_out[Quantity.PRESSURE_DROP]
    drop = np.where(no_drop, np.nan, results.pressure_drop)
    on_drop = np.fmax(results.drop_uncertainty / COVERAGE, drop_deviation(0 * drop, accuracy))
    fan = np.where(np.isin(row, fan_rows(circuit)), fan_pressures(surveyed), np.nan)
    on_fan = drop_deviation(fan, accuracy)
    unread = np.isnan(first_known(airflow, drop, fan_pressures(surveyed))) & (row >= 0)
    source.remark(
        Level.ASSUMPTION,
        unread,
        "leg-without-readings",
        "these legs have no readings, so they do not affect the fit.",
    )
    parts = [
        (Quantity.AIRFLOW, airflow, flow_deviation(airflow, accuracy), signs),
        (Quantity.PRESSURE_DROP, drop, on_drop, signs * thinning),
        (Quantity.FAN_PRESSURE, fan, on_fan, signs * thinning),
    ]
    return _taken(source, row, parts)


def with_measured_fans(circuit: Circuit, surveyed: Surveyed, row: Ints, signs: Floats) -> Circuit:
    """Use the measured pressure for each fan that has only a stated pressure in the model."""
    legs = surveyed.rows
    measured = fan_pressures(surveyed) * signs
    curveless = is_known(measured) & (row >= 0) & ~np.isin(row, list(circuit.fans))
    stated = circuit.constant_fans[row]
    message = (
        "the model has no fan in this airway, so ventres ignores the measured fan pressure. Add "
        "the fan to the model."
    )
    legs.doubt(curveless & (stated == 0), airway.FAN_PRESSURE, "measured-fan-not-in-model", message)
    if not (differs := curveless & (stated != 0) & (measured != stated)).any():
        return circuit
    message = "ventres uses the measured fan pressure in place of the model's {stated}."
    legs.assume(
        differs,
        airway.FAN_PRESSURE,
        "measured-fan-pressure-used",
        message,
        stated=(stated, airway.FAN_PRESSURE),
    )
    fans = circuit.constant_fans.copy()
    fans[row[differs]] = measured[differs]
    return replace(circuit, constant_fans=fans)
