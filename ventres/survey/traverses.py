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
        "the leg is not named. Name it as on Legs.",
    )
    rows.fail(
        rows.has("name") & (index < 0),
        airway.NAME,
        "traverse-of-unknown-leg",
        "no leg has this name. Spell it as on Legs.",
    )
    shared = np.array([times[name] > 1 for name in wanted]) & rows.has("name")
    rows.fail(
        shared, airway.NAME, "duplicate-leg", "more than one leg has this name. Give each its own."
    )
    return index


def _readings(rows: Rows, key: str) -> Floats:
    """A row for each of the table's, and a column for each of its columns of this kind."""
    columns = [rows[name] for name in rows.typed if name.partition("#")[0] == key]
    return np.array(columns).reshape(len(columns), rows.count).T


def _shared_by_leg(rows: Rows, index: Ints, key: str, count: int) -> Floats:
    """A column whose blanks take the one value, if there is one, in the same leg's other rows."""
    low, high = extremes(index[index >= 0], rows[key][index >= 0], count)
    rows.fail(
        (index >= 0) & ~rows.has(key) & (low < high)[index],
        rows.fields[key],
        "traverse-rows-differ",
        f"this leg's other rows differ in {rows.fields[key].label}. Give it in this row too.",
    )
    return first_known(rows[key], low[index])


def _doubt_own_sections(legs: Rows, sectioned: Ints) -> None:
    """A traverse's own section is used as it is, whatever the leg's row stands for."""
    used = np.isin(np.arange(legs.count), sectioned) & ~legs.has(*airway.keys(*airway.FLOW))
    legs.doubt(
        used & (legs["parallel_airways"] > 1),
        airway.PARALLEL_AIRWAYS,
        "traverse-of-parallel-airways",
        "its traverse has a section of its own, which is taken as that of all {parallel_airways} "
        "airways. If it is that of one, clear it, or give the leg's whole airflow.",
    )
    legs.assume(
        used & (legs["obstructed_area"] > 0),
        airway.OBSTRUCTED_AREA,
        "traverse-ignores-obstruction",
        "its traverse has a section of its own, and the obstructed area is not taken off that.",
    )


def reduce_traverses(rows: Rows, legs: Rows, leg_area: Floats) -> Traversed:
    """Average the velocities, never the velocity pressures, and multiply by the area."""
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
        "there is no reading. Give one, or clear the row.",
    )
    rows.fail(
        ~rows.failed & np.isnan(area[:, 0]),
        airway.AREA,
        "velocity-without-area",
        "there is no area, here or on Legs.",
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
        "its traverses differ by {spread} %, which is over 5 %. Repeat them.",
        spread=100 * traversed.spread,
    )
    legs.doubt(
        both_ways,
        (),
        "traverse-signs-differ",
        "its readings differ in sign, and the negative ones count as reversed flow.",
    )


def traverse_keys(legs: Rows) -> list[str]:
    """The columns V1, V2 and so on of Legs."""
    return [key for key in legs.typed if key.partition("#")[0] == fields.LEG_TRAVERSE.key]


def own_traverses(legs: Rows, area: Floats, elsewhere: Traversed) -> Traversed:
    """Q = area × calibration × the mean of the velocities on the leg's own row."""
    keys, has_others = traverse_keys(legs), is_known(elsewhere.volume)
    stated = legs.has(*airway.keys(*airway.FLOW))
    legs.assume(
        has_others & legs.has(*keys),
        (),
        "traverses-used",
        "its rows on Traverses are used, and not its own readings.",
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
        "the calibration is not applied, since it goes only with traverses. If the velocity is as "
        "the anemometer showed it, head its column V1.",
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
        "its velocity is the mean of its traverses, and has been calibrated.",
    )
    least, most = np.fmin.reduce(speeds, axis=1), np.fmax.reduce(speeds, axis=1)
    own = Traversed(area * true, 0 * true, 0 * true, (most - least) / np.abs(shown))
    _doubt_repeats(legs, own, (least < 0) & (most > 0))
    legs.assume(
        read & (len(keys) == 2) & legs.has("end_pressure") & ~legs.has("end_velocity"),
        (),
        "velocities-as-repeats",
        "its two velocities are taken as repeats. If they were read at its two ends, head them "
        "Start velocity and End velocity.",
    )
    return elsewhere.otherwise(own)
