"""Collect and check each leg's readings from the survey's tables, and choose its method."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.atmosphere import (
    NO_HUMIDITY,
    NO_TEMPERATURE,
    check_humidity,
    check_psychrometer,
    note_standard_density,
)
from ventres.airways.calculation import FLOW_KEYS
from ventres.airways.description import RISE_KEYS, read_local_losses, read_open_section, read_run
from ventres.airways.direction import reverse_upcast_flows
from ventres.airways.equipment import Equipment, check_equipment
from ventres.airways.variation import doubt_shock_losses
from ventres.arrays import Floats, Ints, Mask, Texts, first_known, is_known
from ventres.errors import VentresError
from ventres.fans.suction import check_fan_signs
from ventres.inputs.field import Field
from ventres.inputs.names import link_name
from ventres.inputs.rows import Rows
from ventres.physics import geometry
from ventres.physics.constants import STANDARD_DENSITY
from ventres.survey import fields
from ventres.survey.reduction import End, LegReadings
from ventres.survey.sections import read_sections
from ventres.survey.stations import Stations, pair_up
from ventres.survey.traverses import Traversed, own_traverses, reduce_traverses, traverse_keys
from ventres.text import quoted, squash

GAUGE, LEAPFROG, ROVING, FLOW_ONLY = "gauge and tube", "leapfrog", "roving barometer", "flow only"
INFERRED = "inferred from its loop"
START_AIR = (fields.START_DRY_BULB, fields.START_WET_BULB, fields.START_HUMIDITY)
END_AIR = (fields.END_DRY_BULB, fields.END_WET_BULB, fields.END_HUMIDITY)
_TUBE_MATTERS = 50.0  # m of elevation change, at which the correction is 0.3 %


@dataclass(frozen=True)
class Legs:
    """The readings and the method of every leg.

    `from_station` holds, for each end, the row of Stations that its air was read in, or -1.
    """

    readings: LegReadings
    method: Texts
    length: Floats
    from_station: tuple[Ints, Ints]
    levelled_by_station: Mask
    has_elevation: Mask
    unread_fan: Mask  # It names a fan, and gives no pressure for it.
    by_depth: Mask | bool  # Its barometric pressure was estimated.
    steelwork: Floats  # Its share of the shock factor.
    outline: tuple[Floats, Floats]  # The area and perimeter of one airway, when empty.


@dataclass(frozen=True)
class Barometry:
    """Which legs have barometer readings of their `own`, and each end's row of Stations, or -1."""

    own: Mask
    nearest: tuple[Ints, Ints]

    @classmethod
    def of(cls, rows: Rows, stations: Stations | None) -> "Barometry":
        none = np.full(rows.count, -1)
        own = rows.tally("start_pressure", "end_pressure") == 2
        return cls(own, (none, none) if stations is None else pair_up(rows, stations))

    @property
    def borrowed(self) -> tuple[Ints, Ints]:
        """The stations that supply the air of each leg with no barometer readings of its own."""
        first, second = self.nearest
        return np.where(self.own, -1, first), np.where(self.own, -1, second)

    def rise(self, stations: Stations | None) -> Floats:
        """Each leg's elevation change by its stations, or NaN."""
        first, second = self.nearest
        if stations is None:
            return np.full(first.size, np.nan)
        rise = stations.elevation[second] - stations.elevation[first]
        return np.where((first >= 0) & (second >= 0), rise, np.nan)

    @property
    def measured(self) -> Mask:
        first, second = self.nearest
        return self.own | (first >= 0) | (second >= 0)


def _gauge_side(rows: Rows, rise: Floats) -> Floats:
    def meaning(text: str) -> float:
        sides = {"start": 1, "from": 1, "end": -1, "to": -1, "top": 2, "bottom": -2, "foot": -2}
        if squash(text) not in sides:
            raise VentresError(f"Gauge at {quoted(text)} is unknown. Use start or end.")
        return sides[squash(text)]

    named = rows.text("gauge_at")
    for end in ("start", "end"):  # The junction's own name will do.
        rows.fill("gauge_at", (named != "") & (named == rows.text(end)), end)
    side = first_known(rows.lookup("gauge_at", meaning), 0)
    return np.where(np.abs(side) == 2, -np.sign(side * rise), side)


def _end(
    rows: Rows, columns: tuple[Field, ...], area: Floats, stations: Stations | None, index: Ints
) -> End:
    """An end's readings: its station's, or else the leg's own."""
    own = [rows[column.key] for column in columns]
    airflow = own[-1] * area
    if stations is not None:
        theirs = ("pressure", "dry_bulb", "wet_bulb", "relative_humidity", "velocity")
        read = [np.where(index >= 0, stations.rows[key][index], np.nan) for key in theirs]
        own = [first_known(*pair) for pair in zip(read, own, strict=True)]
    pressure, dry_bulb, wet_bulb, humidity, velocity = own
    return End(
        pressure, dry_bulb, wet_bulb, humidity, velocity, np.zeros(rows.count), area, airflow
    )


def gather(
    rows: Rows,
    stations: Stations | None,
    barometry: Barometry,
    traverses: Rows | None,
    by_depth: Mask | bool = False,
) -> Legs:
    """Check the legs, and bring each one's readings together from every table."""
    index, sections = barometry.borrowed, read_sections(rows, traverses)
    length, rise = read_run(rows)
    reverse_upcast_flows(rows, rise, "pressure_drop")
    shock, equivalent_length = read_local_losses(rows)
    check_fan_signs(rows)
    check_humidity(rows, rows["start_pressure"])
    check_psychrometer(rows, rows["end_pressure"], "end_dry_bulb", "end_wet_bulb")
    doubt_shock_losses(rows, sections.variation, shock)
    start_area, end_area = sections.start, sections.end
    area, perimeter = sections.area, sections.perimeter
    count, obstructed = read_open_section(rows, np.minimum(start_area, end_area))
    equipment, diameter = Equipment.of(rows, length), geometry.hydraulic_diameter(area, perimeter)
    empty = area, perimeter
    start_area, end_area, area, timed_area = (
        geometry.open_area(whole, count, obstructed)
        for whole in (start_area, end_area, area, sections.at_velocity)
    )
    check_equipment(rows, equipment, *empty, area)
    steelwork = equipment.shock_factor(area / count, perimeter, diameter)
    equivalent_length = equivalent_length + equipment.extra_length(diameter)
    perimeter, regulator = count * perimeter, STANDARD_DENSITY * equipment.regulator(area)
    at_start = (fields.START_PRESSURE, *START_AIR, fields.START_VELOCITY)
    at_end = (fields.END_PRESSURE, *END_AIR, fields.END_VELOCITY)
    start = _end(rows, at_start, start_area, stations, index[0])
    end = _end(rows, at_end, end_area, stations, index[1])
    on_sheet = (
        reduce_traverses(traverses, rows, timed_area) if traverses else Traversed.none(rows.count)
    )
    traversed = own_traverses(rows, timed_area, on_sheet)

    levelled, roving = np.zeros((2, rows.count), dtype=bool)
    if stations is not None:
        by_station = barometry.rise(stations)
        rows.doubt(
            np.abs(by_station - rise) > 0.5,
            airway.RISE,
            "elevation-disagrees",
            "the elevations of this leg's stations differ by {other}, which disagrees with its "
            "elevation change. ventres uses the elevation change. Check both.",
            other=(by_station, airway.ELEVATION_CHANGE),
        )
        levelled, rise = np.isnan(rise) & is_known(by_station), first_known(rise, by_station)
        both = (index[0] >= 0) & (index[1] >= 0)
        weather = stations.weather[index[1]] / stations.weather[index[0]]
        start = replace(start, pressure=start.pressure * np.where(both, weather, 1))
        roving = both & is_known(stations.rows["pressure"][index[0]] + end.pressure)
    # Barometers show the friction less the fan, so they give no drop without the fan's pressure.
    unread_fan = rows.has("fan") & ~rows.has("fan_pressure")
    method = np.select(
        [rows.has("pressure_drop"), unread_fan, barometry.own, roving],
        [GAUGE, FLOW_ONLY, LEAPFROG, ROVING],
        FLOW_ONLY,
    ).astype(object)
    has_elevation = is_known(rise)
    readings = LegReadings(
        start=start,
        end=replace(end, elevation=first_known(rise, 0)),
        by_barometer=(method == LEAPFROG) | (method == ROVING),
        gauge=rows["pressure_drop"],
        gauge_side=_gauge_side(rows, first_known(rise, 0)),
        fan=first_known(rows["fan_pressure"], 0),
        density=rows["density"],
        airflow=rows["airflow"],
        mass_flow=rows["mass_flow"],
        velocity=rows["velocity"] * first_known(timed_area / area, 1),
        traversed=traversed,
        area=area,
        perimeter=perimeter,
        length=length + equivalent_length,
        shock_factor=shock + steelwork,
        added_resistance=first_known(rows["added_resistance"], 0) + regulator,
    )
    legs = Legs(
        readings,
        method,
        length,
        index,
        levelled,
        has_elevation,
        unread_fan,
        by_depth,
        steelwork,
        empty,
    )
    _check(rows, legs, stations)
    return legs


def _check(rows: Rows, legs: Legs, stations: Stations | None) -> None:
    readings, no_drop = legs.readings, legs.method == FLOW_ONLY
    start, end = readings.start, readings.end
    by_ends = first_known(start.airflow, end.airflow)
    no_flow = ~rows.has(*FLOW_KEYS) & np.isnan(first_known(readings.traversed.volume, by_ends))
    timed = rows.has("start_velocity", "end_velocity", *traverse_keys(rows))
    rows.fail(
        no_flow & ~timed,
        airway.AIRFLOW,
        "missing-flow",
        "the flow is missing. Give an airflow, a velocity or a mass flow, or add rows for this "
        "leg on the Traverses sheet.",
    )
    rows.fail(
        no_flow & timed & ~rows.failed,
        airway.AREA,
        "velocity-without-area",
        "ventres needs the leg's area to turn a velocity into an airflow. Give the area or the "
        "dimensions, or give the airflow.",
    )
    rows.doubt(
        legs.unread_fan,
        airway.FAN_PRESSURE,
        "missing-fan-pressure",
        "this leg has a fan but no Fan pressure, so ventres cannot check the fan's curve or the "
        "loops through it. Give the measured Fan pressure.",
    )
    rows.fail(
        readings.by_barometer & ~legs.has_elevation & ~rows.has(*RISE_KEYS),
        airway.ELEVATION_CHANGE,
        "missing-elevation-change",
        "a leg read by barometer needs its elevation change, because each metre changes the "
        "pressure by 12 Pa. Give the elevation change, or 0 if the leg is level.",
    )
    rows.doubt(
        (legs.method == GAUGE)
        & (readings.gauge_side == 0)
        & (np.abs(readings.rise) > _TUBE_MATTERS),
        fields.GAUGE_AT,
        "gauge-tube-uncorrected",
        "the gauge's position is not given, so ventres cannot correct for the air in the tube. "
        "The pressure drop may be wrong by 0.6 % for each 100 m of elevation change. Enter "
        "start or end under Gauge at.",
    )
    half = no_drop & (rows.tally("start_pressure", "end_pressure") == 1)
    half &= ("end_pressure" in rows.typed) & np.logical_not(legs.by_depth)
    rows.doubt(
        half,
        (airway.START_PRESSURE, airway.END_PRESSURE),
        "one-end-pressure",
        "only one end has a pressure, so ventres cannot calculate a pressure drop from the "
        "barometers. Give both Start pressure and End pressure.",
    )
    lost = np.zeros(rows.count, dtype=bool)
    if stations is not None:
        failed = {link_name(name) for name in stations.rows.text("name")[stations.rows.failed]}
        for key, station in zip(("start", "end"), legs.from_station, strict=True):
            lost |= (station < 0) & np.array([link_name(name) in failed for name in rows.text(key)])
        first, second = legs.from_station
        rows.doubt(
            (legs.method == ROVING) & (stations.disputed[first] | stations.disputed[second]),
            (),
            "station-readings-disagree",
            "a station of this leg has readings that disagree. ventres uses the pair of "
            "readings that are closest in time. Check them on the Stations sheet.",
        )
        own_air = rows.has("density") | (rows.tally("start_pressure", "end_pressure") == 2)
        lost &= (no_drop & ~rows.has("fan_pressure")) | ~own_air
        rows.fail(
            lost,
            (airway.START, airway.END),
            "faulty-station",
            "a station of this leg has a reading with an error, so the leg has no result. See "
            "the error on the Stations sheet.",
        )
    rows.doubt(
        no_drop & ~half & ~lost & ~rows.has("fan_pressure", "fan") & (stations is not None),
        (),
        "leg-ends-not-stations",
        "this leg has no pressure drop, and its From and To are not both on the Stations sheet. "
        "Check the station names, or give the pressure drop.",
    )
    from_state = readings.weighed & ~rows.has("density")
    rows.assume(
        readings.by_barometer
        & np.isnan(readings.area)
        & (is_known(start.velocity) != is_known(end.velocity)),
        (),
        "one-end-velocity",
        "the velocity is given at one end only, so ventres assumes the same velocity at the "
        "other end.",
    )
    temperatures = is_known(start.dry_bulb).astype(int) + is_known(end.dry_bulb)
    is_dry = np.isnan(first_known(start.wet_bulb, start.humidity, end.wet_bulb, end.humidity))
    note_standard_density(rows, ~readings.weighed)
    rows.assume(from_state & (temperatures == 0), (), "default-temperature", NO_TEMPERATURE)
    rows.assume(from_state & is_dry, (), "default-dry-air", NO_HUMIDITY)
    rows.assume(
        readings.by_barometer & (temperatures == 1),
        (),
        "one-end-temperature",
        "the dry bulb is given at one end only, so ventres assumes that the air gains and loses "
        "no heat along the leg.",
    )
