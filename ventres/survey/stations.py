"""A roving barometer's readings, matched to the base log and to the legs between them."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.atmosphere import check_humidity
from ventres.arrays import Floats, Ints, Mask, extremes, first_known, is_known
from ventres.inputs.names import SURFACE, link_name
from ventres.inputs.rows import Rows
from ventres.survey import fields
from ventres.survey.altimeters import read_altimeters

DAY = 86400.0
_LONG_GAP = 1800.0  # s
_SPIKE = 15.0  # Pa off the trend, plus what a turn in the weather can do between two readings
_SHARPEST_TURN = 200 / 3600  # Pa/s
_REPEATABILITY = 40.0  # Pa, between two visits to a station


@dataclass(frozen=True)
class Times:
    """The times of readings in seconds, or NaN. A time with no date counts from midnight."""

    seconds: Floats
    dated: Mask

    def running(self) -> Floats:
        """Each time with no date, put on the day that brings it nearest to the time before."""
        seconds = self.seconds.copy()
        anchors = seconds[self.dated & is_known(seconds)]
        previous = anchors[0] if anchors.size else np.nan
        for row in np.flatnonzero(is_known(seconds)):
            if not self.dated[row] and not np.isnan(previous):
                seconds[row] += DAY * round((previous - seconds[row]) / DAY)
            previous = seconds[row]
        return seconds


@dataclass(frozen=True)
class Stations:
    """The readings of the Stations table. `weather` is the base pressure at each, or 1."""

    rows: Rows
    seconds: Floats
    elevation: Floats
    weather: Floats
    disputed: Mask


def _clock(seconds: float) -> str:
    minutes = round(seconds % DAY / 60)
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _spikes(at: Floats, pressure: Floats) -> Mask:
    """Find the readings that are off the local trend, which is found by medians."""
    if at.size < 3:
        return np.zeros(at.size, dtype=bool)
    width = min(7, at.size)
    first = np.clip(np.arange(at.size) - width // 2, 0, at.size - width)
    window = first[:, None] + np.arange(width)
    since, rise = at[window] - at[:, None], pressure[window] - pressure[:, None]
    early, late = np.triu_indices(width, 1)
    slopes = (rise[:, late] - rise[:, early]) / np.maximum(since[:, late] - since[:, early], 1)
    off = np.median(rise - np.median(slopes, axis=1)[:, None] * since, axis=1)
    return np.asarray(np.abs(off) > _SPIKE + _SHARPEST_TURN * np.median(np.diff(since), axis=1))


def _disputed(rows: Rows, names: list[str], weather: Floats) -> Mask:
    """The readings of a station that disagree with each other, once the weather is taken out."""
    station = np.unique(names, return_inverse=True)[1]
    level = np.where(
        rows.failed, np.nan, rows["pressure"] / weather * np.nanmax(weather, initial=0)
    )
    low, high = extremes(station, level, rows.count)
    spread = (high - low)[station]
    disputed: Mask = (spread > _REPEATABILITY) & (np.array(names) != SURFACE)
    rows.doubt(
        disputed,
        fields.PRESSURE,
        "station-readings-differ",
        "this station's readings differ by {spread} after correction for the weather, so the "
        "pressure drops of its legs may be wrong. Check the readings and their times.",
        spread=(spread, fields.DROP_UNCERTAINTY),
    )
    return disputed


def _clean_log(base: Rows, times: Times) -> tuple[Floats, Floats, Floats]:
    """Sort the base log, and return the good times, their pressures, and the faulty times.

    A faulty reading with no usable time is placed between the rows above and below it.
    """
    base.fail(~base.has("time"), fields.TIME, "missing-time", "the time is missing.")
    base.fail(
        ~base.has("pressure"), fields.PRESSURE, "missing-pressure", "the pressure is missing."
    )
    seconds = times.running()
    order = np.flatnonzero(~base.failed)
    order = order[np.argsort(seconds[order], kind="stable")]
    at, pressure = seconds[order], base["pressure"][order]
    spike = np.zeros(base.count, dtype=bool)
    spike[order] = _spikes(at, pressure)
    base.fail(
        spike,
        fields.PRESSURE,
        "base-pressure-jumps",
        "pressure {pressure} differs from the readings around it by more than the weather can "
        "explain.",
    )
    repeated = np.zeros(base.count, dtype=bool)
    repeated[order[1:]] = (np.diff(at) == 0) & (np.abs(np.diff(pressure)) > _SPIKE)
    base.doubt(
        repeated,
        fields.TIME,
        "base-time-repeated",
        "this time is in the base log twice, with different pressures, so the weather "
        "correction may be wrong. Delete the wrong row.",
    )
    faulty = np.flatnonzero(base.failed & base.has("pressure"))  # An empty cell was not read.
    by_row = np.interp(faulty, np.sort(order), seconds[np.sort(order)]) if order.size else np.nan
    base.excuse(base.failed, "ventres ignores this row of the base log.")
    return at[~spike[order]], pressure[~spike[order]], first_known(seconds[faulty], by_row)


def _weather(rows: Rows, times: Times, base: Rows, base_times: Times) -> tuple[Floats, Floats]:
    steps = np.diff(base_times.running()[is_known(base_times.seconds)])
    rows.fail(
        np.full(rows.count, (steps > 0).any() and (steps < 0).any() and not base_times.dated.any()),
        fields.TIME,
        "base-times-out-of-order",
        "the times in the base log are out of order, so ventres cannot correct for the weather. "
        "Put them in order, or give their dates.",
    )
    at, pressure, faulty = _clean_log(base, base_times)
    seconds = times.running()
    rows.fail(
        ~rows.has("time"),
        fields.TIME,
        "missing-time",
        "the time is missing, so ventres cannot correct this reading from the base log. Give "
        "the time.",
    )
    if not at.size:
        rows.fail(
            rows.has("time"),
            fields.TIME,
            "no-base-reading",
            "the base log has no usable reading, so ventres cannot correct for the weather. "
            "Correct the Base sheet.",
        )
        return seconds, np.full(rows.count, np.nan)
    if not (times.dated.any() and base_times.dated.any()):
        long = np.nanmax(seconds, initial=-np.inf) - np.nanmin(seconds, initial=np.inf) > DAY
        seconds = at[0] + (seconds - at[0] + 1e-3) % DAY - 1e-3
        rows.fail(
            (seconds + DAY <= at[-1]) | (is_known(seconds) & long & times.dated.any()),
            fields.TIME,
            "missing-dates",
            "the survey spans more than a day, so ventres cannot match this time to the base "
            "log. Give dates on both the Stations and Base sheets.",
        )
    outside = (seconds < at[0] - 1) | (seconds > at[-1] + 1)
    rows.fail(
        outside,
        fields.TIME,
        "reading-outside-base-log",
        f"this reading is outside the base log, which runs from {_clock(at[0])} to "
        f"{_clock(at[-1])}, so ventres cannot correct it for the weather. Check the time and "
        "date.",
    )
    after = np.clip(np.searchsorted(at, seconds), 0, at.size - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.minimum(np.abs(at[after] - seconds), np.abs(seconds - at[before]))
    rows.fail(
        ~rows.failed & (nearest > 1) & np.isin(after, np.searchsorted(at, faulty)),
        fields.TIME,
        "faulty-base-reading",
        "the base log has a faulty reading near this time, so ventres cannot correct this reading "
        "for the weather. Correct that row of the Base sheet, or delete it.",
    )
    rows.doubt(
        nearest > _LONG_GAP,
        fields.TIME,
        "base-reading-distant",
        "the nearest base reading is {minutes} minutes away, so the weather correction is only "
        "approximate. Check the time, or add base readings.",
        minutes=nearest / 60,
    )
    return seconds, np.interp(seconds, at, pressure)


def read_stations(rows: Rows, times: Times, log: tuple[Rows, Times] | None) -> Stations:
    rows.fail(
        ~rows.has("name"),
        airway.NAME,
        "unnamed-station",
        "the station has no name. Give the name that the Legs sheet has under From or To.",
    )
    read_altimeters(
        rows, (fields.ALTIMETER, fields.PRESSURE), (fields.BASE_ALTIMETER, fields.BASE_PRESSURE)
    )
    if log:
        read_altimeters(log[0], (fields.ALTIMETER, fields.PRESSURE))
    check_humidity(rows, rows["pressure"])
    names = [link_name(name) for name in rows.text("name")]
    levels = {n: z for n, z in zip(names[::-1], rows["elevation"][::-1], strict=True) if z == z}
    usual = np.array([levels.get(name, np.nan) for name in names])
    rows.doubt(
        (np.abs(rows["elevation"] - usual) > 0.5) & (np.array(names) != SURFACE),
        fields.ELEVATION,
        "station-elevation-differs",
        "elevation {elevation} differs from the {usual} of this station's earlier reading. Each "
        "metre changes a pressure drop by 12 Pa. Check both elevations.",
        usual=(usual, fields.ELEVATION),
    )
    seconds, weather = (
        _weather(rows, times, *log) if log else (times.running(), np.ones(rows.count))
    )
    if not log and rows.has("base_pressure").any():
        rows.fail(
            ~rows.has("base_pressure"),
            fields.BASE_PRESSURE,
            "missing-base-pressure",
            "the base pressure is missing, so ventres cannot correct this reading for the "
            "weather. Give the Base pressure.",
        )
        weather = rows["base_pressure"]
    corrected = log is not None or rows.has("base_pressure").any()
    disputed = _disputed(rows, names, weather if corrected else np.full(rows.count, np.nan))
    return Stations(rows, seconds, first_known(rows["elevation"], usual), weather, disputed)


def pair_up(legs: Rows, stations: Stations) -> tuple[Ints, Ints]:
    """For each leg, the usable readings at its two ends that are closest in time; or -1."""
    rows, seconds = stations.rows, first_known(stations.seconds, 0).tolist()
    readings: dict[str, list[int]] = {}
    names = rows.text("name")
    for row in np.flatnonzero(~rows.failed).tolist():
        readings.setdefault(link_name(names[row]), []).append(row)
    pairs = [
        min(
            product(readings.get(link_name(start), [-1]), readings.get(link_name(end), [-1])),
            key=lambda pair: (abs(seconds[pair[0]] - seconds[pair[1]]), abs(pair[0] - pair[1])),
        )
        for start, end in zip(legs.text("start"), legs.text("end"), strict=True)
    ]
    first, second = np.array(pairs).T
    return first, second
