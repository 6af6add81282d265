"""The airflow of each leg from anemometer traverses and pitot grids."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.outline import read_outline
from ventres.arrays import Floats, Ints, Mask, extremes, first_known, is_known, sums
from ventres.inputs.names import link_name
from ventres.inputs.rows import Rows
from ventres.physics.flow import pitot_velocity
from ventres.survey import fields

REPEATABILITY = 0.05


@dataclass(frozen=True)
class Traversed:
    """Each leg's mean flow, in three parts that depend on its density in different ways.

    Q = volume + pitot / √ρ + mass / ρ. All three are NaN for a leg with no readings.
    """

    volume: Floats
    pitot: Floats
    mass: Floats
    spread: Floats  # Of repeated anemometer traverses: (most - least) / mean.

    @classmethod
    def none(cls, count: int) -> "Traversed":
        return cls(*np.full((4, count), np.nan))

    def airflow(self, density: Floats) -> Floats:
        return self.volume + self.pitot / np.sqrt(density) + self.mass / density

    def otherwise(self, other: "Traversed") -> "Traversed":
        """With the other's flows for the legs that have none here."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Traversed(*(np.where(is_known(self.volume), *pair) for pair in pairs))

    @property
    def disagree(self) -> Mask:
        return self.spread > REPEATABILITY * (1 + 1e-9)


def _legs_of(rows: Rows, legs: Rows) -> Ints:
    names = [link_name(name) for name in legs.text("name")]
    numbers, times = {name: row for row, name in enumerate(names) if name}, Counter(names)
    wanted = [link_name(name) for name in rows.text("name")]
    index = np.array([numbers.get(name, -1) for name in wanted])
    rows.fail(
        ~rows.has("name"),
        airway.NAME,
        "unnamed-traverse",
        "this row names no leg, so ventres cannot use its readings. Give the name that is on "
        "the Legs sheet.",
    )
    rows.fail(
        rows.has("name") & (index < 0),
        airway.NAME,
        "traverse-of-unknown-leg",
        "no leg has this name, so ventres cannot use this row's readings. Spell the name as on "
        "the Legs sheet.",
    )
    shared = np.array([times[name] > 1 for name in wanted]) & rows.has("name")
    rows.fail(
        shared,
        airway.NAME,
        "duplicate-leg",
        "more than one leg has this name, so ventres cannot tell which leg these readings "
        "belong to. Give each leg its own name.",
    )
    return index


def _readings(rows: Rows, key: str) -> Floats:
    """Collect the repeated columns of `key`: one row for each table row, one column for each."""
    columns = [rows[name] for name in rows.typed if name.partition("#")[0] == key]
    return np.array(columns).reshape(len(columns), rows.count).T


def _shared_by_leg(rows: Rows, index: Ints, key: str, count: int) -> Floats:
    """Read a column, and fill its empty cells from the leg's other rows if they all agree."""
    low, high = extremes(index[index >= 0], rows[key][index >= 0], count)
    rows.fail(
        (index >= 0) & ~rows.has(key) & (low < high)[index],
        rows.fields[key],
        "traverse-rows-differ",
        f"the {rows.fields[key].label} is empty, and this leg's other rows have different "
        "values. Give the value for this row.",
    )
    return first_known(rows[key], low[index])


def _doubt_own_sections(legs: Rows, sectioned: Ints) -> None:
    """Warn that a traverse's own area is not adjusted for parallel airways or obstructions."""
    used = np.isin(np.arange(legs.count), sectioned) & ~legs.has(*airway.keys(*airway.FLOW))
    legs.doubt(
        used & (legs["parallel_airways"] > 1),
        airway.PARALLEL_AIRWAYS,
        "traverse-of-parallel-airways",
        "this leg's traverse has its own area, which ventres uses as the total of all "
        "{parallel_airways} parallel airways. If it is the area of one airway, the airflow is "
        "too low. Clear that area, or give the leg's total airflow.",
    )
    legs.assume(
        used & (legs["obstructed_area"] > 0),
        airway.OBSTRUCTED_AREA,
        "traverse-ignores-obstruction",
        "this leg's traverse has its own area, and ventres does not subtract the obstructed "
        "area from it.",
    )


def reduce_traverses(rows: Rows, legs: Rows, leg_area: Floats) -> Traversed:
    """Find each leg's airflow from the Traverses sheet.

    Average the velocities, never the velocity pressures, and multiply by the area.
    """
    index = _legs_of(rows, legs)
    drawn = read_outline(rows).area
    rows.fill("area", is_known(drawn), drawn)
    rows.findings = [finding for finding in rows.findings if finding.keys != ("perimeter",)]
    area, calibration, correction, density = (
        _shared_by_leg(rows, index, key, legs.count)[:, None]
        for key in ("area", "calibration", "correction", "density")
    )
    _doubt_own_sections(legs, index[(index >= 0) & is_known(area[:, 0])])
    area = first_known(area, leg_area[index][:, None])
    speeds, pressures = _readings(rows, "velocity"), _readings(rows, "velocity_pressure")
    empty = ~rows.failed & ~is_known(np.hstack([speeds, pressures])).any(axis=1)
    rows.fail(
        empty,
        (),
        "missing-reading",
        "this row has no reading. Give a velocity or a velocity pressure, or clear the row.",
    )
    rows.fail(
        ~rows.failed & np.isnan(area[:, 0]),
        airway.AREA,
        "velocity-without-area",
        "there is no area in this row or on the Legs sheet, so ventres cannot calculate the "
        "airflow. Give the area.",
    )

    calibration, correction = first_known(calibration, 1), first_known(correction, 0)
    by_vane = area * (calibration * speeds + np.sign(speeds) * correction)
    by_pitot = area * calibration * pitot_velocity(pressures, np.ones(()))
    usable, local = ~rows.failed, is_known(density)

    def total(values: Floats) -> Floats:
        return sums(index[usable], np.nansum(values, axis=1)[usable], legs.count)

    readings = total(1.0 * is_known(by_vane)) + total(1.0 * is_known(by_pitot))
    readings = np.where(readings > 0, readings, np.nan)
    offset = area * correction * np.sign(pressures)
    volume = total(np.where(local, 0, by_vane)) + total(np.where(local, 0, offset))
    mass = total(by_vane * density) + total(by_pitot * np.sqrt(density) + offset * density)
    of_leg = np.repeat(index[usable], by_vane.shape[1])
    least, most = extremes(of_leg, by_vane[usable].ravel(), legs.count)
    spread = (most - least) / np.abs(total(by_vane) / total(1.0 * is_known(by_vane)))

    pitot = total(np.where(local, 0, by_pitot))
    traversed = Traversed(volume / readings, pitot / readings, mass / readings, spread)

    spoiled = np.zeros(legs.count, dtype=bool)
    spoiled[index[rows.failed & ~empty & (index >= 0)]] = True
    legs.fail(
        spoiled & np.isnan(first_known(legs["airflow"], legs["mass_flow"], legs["velocity"])),
        airway.AIRFLOW,
        "faulty-traverse",
        "a row for this leg on the Traverses sheet has an error, so ventres cannot find the leg's "
        "airflow. Correct that row, or delete it.",
    )
    every = np.hstack([speeds, pressures])
    _doubt_repeats(legs, traversed, (total(1.0 * (every > 0)) > 0) & (total(1.0 * (every < 0)) > 0))
    return traversed


def _doubt_repeats(legs: Rows, traversed: Traversed, both_ways: Mask) -> None:
    legs.doubt(
        traversed.disagree,
        (),
        "traverses-differ",
        "this leg's traverses differ by {spread} %, which is over 5 %, so their mean may be "
        "wrong. Repeat the traverses.",
        spread=100 * traversed.spread,
    )
    legs.doubt(
        both_ways,
        (),
        "traverse-signs-differ",
        "this leg's traverse readings differ in sign. ventres counts the negative readings as "
        "reversed flow. Check the signs.",
    )


def traverse_keys(legs: Rows) -> list[str]:
    """The columns V1, V2 and so on of Legs."""
    return [key for key in legs.typed if key.partition("#")[0] == fields.LEG_TRAVERSE.key]


def own_traverses(legs: Rows, area: Floats, elsewhere: Traversed) -> Traversed:
    """Find each leg's airflow from the traverses in its own row.

    Q = area × calibration × the mean of the velocities on the leg's own row.
    """
    keys, has_others = traverse_keys(legs), is_known(elsewhere.volume)
    stated = legs.has(*airway.keys(*airway.FLOW))
    legs.assume(
        has_others & legs.has(*keys),
        (),
        "traverses-used",
        "this leg has readings on both the Legs and Traverses sheets. ventres uses those on "
        "Traverses.",
    )
    for number, key in enumerate(keys, start=1):
        legs.fields[key] = replace(legs.fields[key], header=f"{legs.fields[key].header} {number}")
        legs.set_aside(key, has_others | (stated & np.isnan(legs[key])))
    read = legs.has(*keys)
    uncalibrated = ~read & ~has_others & ~legs.has("airflow", "mass_flow")
    legs.doubt(
        uncalibrated & (np.abs(legs["calibration"] - 1) > 0),
        (),
        "calibration-ignored",
        "the calibration is not applied, because ventres applies it only to traverses. If the "
        "velocity is an uncorrected anemometer reading, rename its column V1.",
    )
    legs.set_aside("calibration", ~read | (stated & np.isnan(legs["calibration"])))
    if not read.any():
        return elsewhere

    speeds = _readings(legs, fields.LEG_TRAVERSE.key)
    shown = np.nansum(speeds, axis=1) / is_known(speeds).sum(axis=1)
    true = shown * first_known(legs["calibration"], 1)
    raw_mean = np.abs(legs["velocity"] - shown) < np.abs(legs["velocity"] - true)
    raw_mean &= np.abs(legs["velocity"] / shown - 1) < REPEATABILITY
    legs.clear("velocity", raw_mean)
    legs.assume(
        raw_mean,
        (),
        "traverses-averaged",
        "the velocity is the uncorrected mean of this leg's traverses, so ventres applies the "
        "calibration to it.",
    )
    least, most = np.fmin.reduce(speeds, axis=1), np.fmax.reduce(speeds, axis=1)
    own = Traversed(area * true, 0 * true, 0 * true, (most - least) / np.abs(shown))
    _doubt_repeats(legs, own, (least < 0) & (most > 0))
    legs.assume(
        read & (len(keys) == 2) & legs.has("end_pressure") & ~legs.has("end_velocity"),
        (),
        "velocities-as-repeats",
        "ventres treats the two velocities as repeated traverses. If they were read at the two "
        "ends of the leg, rename the columns Start velocity and End velocity.",
    )
    return elsewhere.otherwise(own)
