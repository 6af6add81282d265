"""The calculation of leaky ducts on arrays, with its checks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import calculate, check_speed
from ventres.airways.outline import AGREEMENT
from ventres.airways.records import Results
from ventres.arrays import Floats, Ints, Mask, Texts, first_known, known
from ventres.errors import VentresError
from ventres.fans.curve import Curve
from ventres.fans.installed import Installed, install
from ventres.fans.rating import FanModel
from ventres.inputs.rows import Rows
from ventres.physics import ducts, geometry
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.laws import Law
from ventres.physics.roots import solve_positive
from ventres.planning import duct_fields as fields
from ventres.text import quoted

_MOST_RATIO = 100.0  # Of the fan's airflow to the face's
_PLAIN_ENTRY = 1.0  # The shock factor of an open pipe's end
_EXIT = re.compile(r"(^|[;,+])\s*exit\s*(?=$|[;,+])", re.IGNORECASE)
_ENTRY = re.compile("entr|inlet|bell", re.IGNORECASE)


@dataclass(frozen=True)
class Ducts:
    """Ducts as the equations see them. `local`, `start` and `outlet` are pressures over Q²."""

    r: Floats
    c: Floats
    length: Floats
    local: Floats
    start: Floats
    outlet: Floats

    def take(self, index: Ints) -> "Ducts":
        return Ducts(**{name: values[index] for name, values in vars(self).items()})

    def at_fan(self, length: Floats) -> tuple[Floats, Floats]:
        """Q fan / Q face, and the fan's total pressure over its Q², at this length."""
        ratio, static = ducts.along(self.r + self.local / length, self.c, length, self.start)
        return ratio, static + self.outlet


@dataclass(frozen=True)
class DuctResults:
    """In SI, by field key. `airflow` is at the face."""

    airflow: Floats
    fan_airflow: Floats
    static_pressure: Floats
    fan_pressure: Floats
    lost: Floats
    air_power: Floats
    wanted: Floats
    enough: Texts
    longest: Floats
    shaft_power: Floats
    k: Floats
    leakage: Floats
    leakage_coefficient: Floats
    density: Floats


class Drives:
    """Each row's fans. `gain` multiplies a curve's pressure, for their number and the density."""

    def __init__(self, fans: Mapping[int, Installed], gain: Floats, jet: Floats) -> None:
        self.jet = jet
        numbers: dict[Curve, int] = {}
        self.which = np.full(gain.size, -1)
        for row, fan in fans.items():
            self.which[row] = numbers.setdefault(fan.curve, len(numbers))
        self.curves, self.gain = list(numbers), gain

    def pressure(self, airflow: Floats, rows: Ints) -> Floats:
        pressure, which = np.full(rows.size, np.nan), self.which[rows]
        for number in np.unique(which[which >= 0]).tolist():
            curve, own = self.curves[number], which == number
            piece = np.searchsorted(curve.breaks, airflow[own], side="right")
            origin, c0, c1, c2, c3 = np.array(curve.pieces)[piece].T
            x = airflow[own] - origin
            pressure[own] = (c0 + x * (c1 + x * (c2 + x * c3))) / curve.density
        return np.asarray(pressure * self.gain[rows] + self.jet[rows] * airflow**2)

    def duty(self, resistance: Floats, rows: Ints) -> Floats:
        """The airflow at which they meet p = R Q², sought from the working part of the curve."""
        guess = np.array([curve.nominal_airflow or 10.0 for curve in self.curves] + [10.0])
        return solve_positive(
            lambda q, i: self.pressure(q, rows[i]) / q**2 - resistance[i], guess[self.which[rows]]
        )


def face_airflow(line: Ducts, drives: Drives, rows: Ints, length: Floats) -> Floats:
    """What these rows' fans deliver through ducts of this length."""
    ratio, resistance = line.take(rows).at_fan(length)
    return drives.duty(resistance, rows) / ratio


def _check_inputs(rows: Rows, measured: Mask) -> None:
    leaks, both = rows.tally("leakage", "leakage_coefficient"), (fields.LEAKAGE, fields.COEFFICIENT)
    given = rows.has(*airway.keys(*airway.FRICTION), "fan") | (leaks > 0)
    # fmt: off
    for where, about, message in (
        (~measured & (leaks == 0), both, "give a Leakage, which is 0 for a tight duct."),
        (leaks > 1, both, "the leakage is given twice. Keep one."),
        (rows.has("leakage") & (rows.factors("leakage") == 0.01), both[:1],
         "a leakage in % depends on the length and pressure. Give it in mm2/m2."),
        (~rows.has("airflow", "fan") & ~measured, (fields.FACE,),
         "give a Face airflow, a Fan, or both."),
        (rows["length"] == 0, (airway.LENGTH,), "a duct needs a length above zero."),
        (rows["fans_in_series"] % 1 > 0, (fields.IN_SERIES,), "give a whole number of fans."),
        (measured & ((rows.tally("airflow", "fan_airflow", "static_pressure") < 3) | given),
         (fields.FAN_AIRFLOW, fields.STATIC),
         "to find a duct's leakage and k, give Face airflow, Fan airflow and Static pressure, and "
         "no wall, leakage or fan. Otherwise, clear Fan airflow and Static pressure."),
        (rows["fan_airflow"] < rows["airflow"], (fields.FAN_AIRFLOW,),
         "the face has more air than the fan. Are the two airflows swapped?"),
    ):
        rows.fail(where, about, message)
    # fmt: on
    rows.doubt(
        (rows["leakage"] > 0) & (rows["leakage"] < 1e-6),
        fields.LEAKAGE,
        "leakage {leakage} is all but tight. It is the area of the leaks, and no share of the "
        "air: 0.1 does not mean 10 %.",
    )
    rows.assume(
        ~rows.has("system"),
        fields.SYSTEM,
        "the duct is taken as forcing. If its fan draws air from the face, give the System as "
        "exhausting.",
    )


def _prefer_diameter(rows: Rows) -> None:
    """Beside a diameter, a width and a height are the heading's."""
    others = airway.keys(airway.WIDTH, airway.HEIGHT, airway.AREA, airway.PERIMETER, airway.SHAPE)
    differs = np.abs(rows["area"] / geometry.circle(rows["diameter"])[0] - 1) > AGREEMENT
    both = rows.has("diameter") & (rows.has("width", "height") | differs)
    for key in others:
        rows.set_aside(key, both)
    rows.assume(
        both,
        fields.DIAMETER,
        "the duct is round, by its diameter. The row's other section is taken to be the "
        "heading's, and was not used.",
    )


def _exhausts(text: str) -> float:
    if not (system := fields.system_named(text)):
        raise VentresError(f"the system is {quoted(text)}. Use forcing or exhausting.")
    return system == "exhausting"


def _as_airways(rows: Rows, measured: Mask) -> Rows:
    """The same ducts if tight, without the exit loss that the equations already hold."""
    rows.fields |= {key: own for key, own in airway.INPUTS.items() if key not in rows.fields}
    tight = rows.scratch()
    kept = np.array([_EXIT.sub("", t).strip(";,+ ") for t in rows.text("fittings")], dtype=object)
    tight.put("fittings", kept)
    tight.fill("k", measured & ~rows.has(*airway.keys(*airway.FRICTION)), 0.003)  # To be replaced.
    rows.assume(
        tight.has("fittings", "shock_factor", "equivalent_length"),
        (airway.FITTINGS, airway.SHOCK_FACTOR),
        "local losses are spread along the duct. The exit loss is always counted, so leave it out "
        "of a Shock factor.",
    )
    return tight


def _line(rows: Rows, wall: Results, exhausting: Mask, plain: Mask, mouth: Floats) -> Ducts:
    density, length = wall.density, rows["length"]
    moving = density / (2 * wall.area**2)
    r = wall.k * density / STANDARD_DENSITY * wall.perimeter / wall.area**3
    c = first_known(
        rows["leakage"] * wall.perimeter * np.sqrt(2 / density),
        rows["leakage_coefficient"] * ducts.PER_COEFFICIENT,
    )
    local = np.maximum(wall.actual_resistance - r * length, 0)
    start = moving * exhausting * (1 + _PLAIN_ENTRY * plain)
    return Ducts(
        r,
        c,
        length,
        local,
        start,
        np.where(exhausting, first_known(density / (2 * mouth**2), moving) - moving, moving),
    )


def _longest(rows: Rows, line: Ducts, drives: Drives) -> Floats:
    asked = np.flatnonzero((drives.which >= 0) & known(rows["airflow"]) & ~rows.failed)

    def spare(length: Floats, index: Ints) -> Floats:
        ratio, resistance = line.take(asked[index]).at_fan(length)
        flow = rows["airflow"][asked[index]] * np.minimum(ratio, 1e6)
        return drives.pressure(flow, asked[index]) / flow**2 - resistance

    longest = np.full(rows.count, np.nan)
    longest[asked] = solve_positive(spare, line.length[asked])
    return longest


def _check_fans(rows: Rows, fans: Mapping[int, Installed], flow: Floats, furthest: Floats) -> None:
    peak, end = np.full((2, rows.count), np.nan)
    off = np.zeros(rows.count, dtype=bool)
    for row, fan in fans.items():
        peak[row], end[row] = fan.curve.peak * fan.curve.has_hump, fan.curve.span[0]
        off[row] = not (fan.speed and fan.rating.covers(flow[row] / fan.speed))
    stalled, live = flow < peak, ~rows.failed
    # fmt: off
    for where, message in (
        (stalled, "the fan is in stall: it passes {flow}, left of its peak at {peak}. Use a wider "
         "duct, another fan, or more in series."),
        (off & ~stalled, "the fan passes {flow}, which is off its curve, so the result is a guess "
         "and it may stall. Extend the curve, or use another fan."),
        (~stalled & ~off & (furthest < np.maximum(peak, end)),
         "at the Longest duct the fan would be in stall or off its curve. Plan for a shorter one."),
    ):
        rows.doubt(where & live, fields.FAN, message, flow=(flow, fields.FACE),
                   peak=(peak, fields.FACE))
    # fmt: on


@np.errstate(all="ignore")
def calculate_ducts(
    rows: Rows, models: Mapping[str, FanModel | None], law: Law
) -> tuple[DuctResults, Ducts, Drives]:
    """Check the ducts and calculate them. What is wrong or doubtful is recorded on `rows`."""
    measured, named = rows.has("fan_airflow", "static_pressure"), rows.has("fan")
    _prefer_diameter(rows)
    _check_inputs(rows, measured)
    exhausting = rows.lookup("system", _exhausts) == 1
    plain = np.array([not _ENTRY.search(text) for text in rows.text("fittings")])
    tight = _as_airways(rows, measured)
    tight.fill("airflow", ~rows.has("airflow"), 10.0)  # Until the fan's is known.
    tight.failed = rows.failed.copy()
    wall = calculate(tight.scratch(), law)
    fans = install(rows, models, np.zeros(rows.count, dtype=bool), own_outlet=exhausting)
    mouth, by_static = np.full(rows.count, np.nan), np.zeros(rows.count, dtype=bool)
    for row, fan in fans.items():
        mouth[row], by_static[row] = fan.rating.outlet_area, fan.rating.is_static
    unsized = exhausting & ~known(mouth)
    jet = np.where(unsized & by_static, wall.density / (2 * wall.area**2), 0)
    rows.assume(unsized, fields.FAN, "the fan's outlet is taken to be the size of the duct.")
    series = first_known(rows["fans_in_series"], 1)
    drives, driven = Drives(fans, series * wall.density, jet), np.flatnonzero(named)

    # A wall given by its roughness takes its k at the face's airflow, so that is found twice.
    face = rows["airflow"].copy()
    for trial in (tight.scratch, lambda: tight):
        line = _line(rows, wall, exhausting, plain, mouth)
        face[driven] = face_airflow(line, drives, driven, line.length[driven])
        tight.fill("airflow", named & (face > 0.1), face)
        wall = calculate(trial(), law)
    rows.adopt(tight.findings)
    line = _line(rows, wall, exhausting, plain, mouth)

    read = np.abs(rows["static_pressure"]) / rows["fan_airflow"] ** 2
    r, c = ducts.from_readings(rows["fan_airflow"] / face, read, line.length, line.start)
    r = np.where(measured, r - line.local / line.length, line.r)
    rows.fail(
        measured & ~rows.failed & ~(r > 0),
        fields.STATIC,
        "the static pressure is too low for these airflows. Check it and its unit.",
    )
    k, line = wall.k * r / line.r, replace(line, r=r, c=np.where(measured, c, line.c))

    ratio, resistance = line.at_fan(line.length)
    rows.fail(
        ~rows.failed & (ratio > _MOST_RATIO),
        (fields.LEAKAGE, fields.COEFFICIENT),
        "almost nothing arrives: over 99 % of the fan's air leaks. Check the leakage and its "
        "unit, or use a shorter, wider or tighter duct.",
    )
    flow = face * ratio
    flow[driven] = drives.duty(resistance[driven], driven)
    rows.fail(~rows.failed & ~(flow > 0), fields.FAN, "no air moves. Check the fan and its curve.")
    check_speed(rows, flow / wall.area)
    face, total, live = flow / ratio, resistance * flow**2, ~rows.failed
    static = total - line.outlet * flow**2

    wanted, longest = np.where(named, rows["airflow"], np.nan), _longest(rows, line, drives)
    _check_fans(rows, fans, flow, wanted * line.at_fan(longest)[0])
    soft = np.array([bool(re.search("fabric|collaps", t.lower())) for t in rows.text("lining")])
    # fmt: off
    rows.doubt(live & (face < wanted), fields.FACE,
               "the face gets {face}, short of {airflow}. Use a wider or tighter duct, or more "
               "fans in series.", face=(face, fields.FACE))
    rows.doubt(live & (static > 2e4), fields.FACE,
               "the duct holds {static}, at which air is no longer of one density. Use a wider "
               "duct.", static=(static, fields.STATIC))
    rows.doubt(live & (wall.area > 7.1), (fields.DIAMETER, airway.WIDTH, airway.AREA),
               "a section of {size} is very large for a duct. If it is the heading's, give the "
               "duct's own Diameter.", size=(wall.area, airway.AREA))
    rows.assume(live & (series > 1), fields.IN_SERIES,
                "the fans are taken to stand together, in series, at the end away from the face.")
    rows.doubt(live & exhausting & soft, fields.SYSTEM,
               "a fabric duct collapses under suction. Use a rigid or wire-wound one.")
    rows.assume(live & exhausting & ~soft, fields.SYSTEM,
                "the duct is taken as rigid or wire-wound: plain fabric collapses under suction.")
    rows.assume(live & exhausting & plain, fields.SYSTEM,
                "the entry at the face is taken as a plain pipe's end, with a shock factor of 1. "
                "Name another under Fittings.")
    # fmt: on
    shaft = np.full(rows.count, np.nan)
    for row, fan in fans.items():
        if live[row] and fan.rating.tells_power:
            shaft[row] = series[row] * fan.working(flow[row], wall.density[row]).shaft_power
    results = DuctResults(
        airflow=face,
        fan_airflow=flow,
        static_pressure=static,
        fan_pressure=total,
        lost=1 - 1 / ratio,
        air_power=total * flow,
        wanted=wanted,
        enough=np.where(known(wanted), np.where(face < wanted, "no", "yes"), "").astype(object),
        longest=longest,
        shaft_power=shaft,
        k=k,
        leakage=line.c / (wall.perimeter * np.sqrt(2 / wall.density)),
        leakage_coefficient=line.c / ducts.PER_COEFFICIENT,
        density=wall.density,
    )
    return results, line, drives
