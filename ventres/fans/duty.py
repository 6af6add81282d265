"""The operating point of each fan in a solved network, with warnings such as stall."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Ints, Mask, Texts, is_known
from ventres.fans import fields
from ventres.fans.findings import FanFinding, record
from ventres.fans.installed import Installed
from ventres.fans.parallel import Member, can_stall_one, unsettled
from ventres.fans.rating import NEAR
from ventres.inputs.field import Columns, amount
from ventres.inputs.rows import Level, Rows

_BACKWARDS = "the air flows backwards through the fan"
_OFF_CURVE = (
    "the fan is off its curve, {side} airflow on it. ventres extended the curve, so the fan's "
    "pressure is uncertain. Check the resistances, or add points to the curve."
)
_STALL = (
    "the fan is in stall: its airflow is below the {detail} at the peak of its curve. It may "
    "surge, or run at another operating point. Lower the resistance, or choose another fan or "
    "blade angle."
)
_NEGATIVE = (
    "the pressures of this fan's curve have minus signs, so the fan pushes the air backwards, and "
    "the airflows are wrong. If the figures are the suction of an exhaust fan, remove the minus "
    "signs from the curve."
)
_MOVED = (
    f"the fan's pressure is known only at {{detail}}, and the solved airflow differs from that by "
    f"over {100 * NEAR:g} %. ventres kept the pressure constant, but a real fan's would change. "
    "Give the fan's curve."
)
_UNSETTLED = (
    "these fans in parallel may have more than one operating point. One fan can stall while the "
    "others carry the air, depending on how they are started. ventres shows only one solution."
)


def stall_margin(airflow: float, peak: float) -> float:
    """Return the share of its airflow that a fan can lose before it stalls: (Q - Q_peak) / Q.

    >>> stall_margin(100, 80)
    0.2
    """
    return (airflow - peak) / airflow if airflow > 0 and peak > 0 else math.nan


@dataclass(frozen=True)
class Duties:
    """The fans' operating points, by airway.

    `pressure` is NaN where there is no fan. Airflow and density are those at the fan's inlet.
    """

    airways: Texts
    airflow: Floats
    density: Floats
    pressure: Floats  # What the fan adds to the network.
    fans: Mapping[int, Installed]
    names: Mapping[int, str]  # Of those with a curve.
    notes: Mapping[int, str]

    def columns(self) -> Columns:
        """The Fans result table."""
        rows = np.flatnonzero(is_known(self.pressure))
        airflow, pressure = self.airflow[rows], self.pressure[rows]

        def texts(by_row: Mapping[int, str], blank: str) -> Texts:
            return np.array([by_row.get(row, blank) for row in rows.tolist()], dtype=object)

        return [
            (fields.FAN, texts(self.names, "constant")),
            (airway.NAME, self.airways[rows]),
            (airway.AIRFLOW, airflow),
            (fields.CURVE_PRESSURE, pressure),
            (airway.DENSITY, self.density[rows]),
            (airway.AIR_POWER, pressure * airflow),
            *self._further_columns(rows),
            (airway.NOTES, texts(self.notes, "")),
        ]

    def _further_columns(self, rows: Ints) -> Columns:
        """Return the optional columns that at least one fan has data for."""
        fans = self.fans.values()
        outlet = any(fan.rating.is_static or fan.rating.outlet_area > 0 for fan in fans)
        power = any(fan.rating.tells_power for fan in fans)
        margin = outlet or power
        margin |= any(f.curve.has_hump or f.rating.speed or f.speed * f.count != 1 for f in fans)
        margin |= any(fan.rating.blade_angle is not None for fan in fans)
        if not margin:
            return []
        values = np.full((rows.size, 5), np.nan)
        for place, row in enumerate(rows.tolist()):
            if fan := self.fans.get(row):
                airflow = self.airflow.item(row)
                working = fan.working(airflow, self.density.item(row))
                values[place] = (*working, stall_margin(airflow, fan.curve.peak))
        wanted = {
            fields.TOTAL_PRESSURE: outlet,
            fields.STATIC_PRESSURE: outlet,
            fields.EFFICIENCY: power,
            fields.SHAFT_POWER: power,
            fields.STALL_MARGIN: margin,
        }
        return [(f, column) for f, column in zip(wanted, values.T, strict=True) if wanted[f]]


def _doubt(code: str, message: str, rows: Rows, airflow: float | None = None) -> FanFinding:
    detail = "" if airflow is None else amount(airflow, airway.AIRFLOW.unit(rows.system), 4)
    return FanFinding(Level.DOUBT, (fields.FAN, airway.FAN_PRESSURE), code, message, detail)


def _trouble(rows: Rows, fan: Installed, airflow: float) -> FanFinding | None:
    """Return a warning if a fan runs backwards, in stall or off its curve."""
    curve = fan.curve
    if not fan.speed:
        stopped = (
            f"{_BACKWARDS}, which is stopped. That air may not reach the workings, though the "
            f"total "
            "airflow can include it. If a damper prevents this, put yes under Closed."
        )
        return _doubt("fan-backwards", stopped, rows) if airflow < 0 else None
    given = fan.rating.curve
    if given.at(given.span[0])[0] < 0 and given.at(given.peak)[0] <= 0:
        return _doubt("negative-fan-pressure", _NEGATIVE, rows)
    if airflow < 0:
        return _doubt(
            "fan-backwards",
            f"{_BACKWARDS}. Its curve does not cover reverse flow, so its pressure is uncertain. "
            "Check that it should blow from From to To.",
            rows,
        )
    if (point := fan.rating.duty_point) is not None:
        scale = fan.speed * fan.count
        return (
            None
            if fan.rating.covers(airflow / scale)
            else _doubt("one-point-fan-moved", _MOVED, rows, point * scale)
        )
    if curve.covers(airflow):
        return (
            _doubt("fan-stalls", _STALL, rows, curve.peak) if airflow < curve.peak - 1e-6 else None
        )
    if airflow > curve.span[1]:
        return _doubt("fan-beyond-curve", _OFF_CURVE.format(side="beyond the last"), rows)
    below = _OFF_CURVE.format(side="below the first")
    if curve.has_hump:
        return _doubt(
            "fan-stalls",
            f"{_STALL} It is also off its curve, below the first airflow on it.",
            rows,
            curve.peak,
        )
    return _doubt("fan-below-curve", f"{below} The fan may be in stall.", rows)


def troubles_alone(
    rows: Rows, fans: Mapping[int, Installed], airflow: Floats
) -> Iterator[tuple[int, FanFinding]]:
    """Yield the same warnings for fans in independent rows, such as ducts."""
    for row, fan in fans.items():
        flow = airflow.item(row)
        if trouble := _trouble(rows, fan, flow):
            yield row, trouble
        bank = [Member(fan.curve, fan.count, flow)]
        if fan.count > 1 and fan.curve.has_hump and can_stall_one(bank):
            yield row, _doubt("parallel-fans-unstable", _UNSETTLED, rows)


def _constant_troubles(
    rows: Rows, pressure: Floats, airflow: Floats
) -> Iterator[tuple[int, FanFinding]]:
    measured = rows["measured_airflow"]
    for row in is_known(pressure).nonzero()[0].tolist():
        flow, then = airflow.item(row), measured.item(row)
        if flow * pressure.item(row) < 0:
            yield (
                row,
                _doubt(
                    "fan-backwards",
                    f"{_BACKWARDS}. Check that it should blow from From to To.",
                    rows,
                ),
            )
        if then and abs(flow - then) > NEAR * abs(then):
            yield row, _doubt("one-point-fan-moved", _MOVED, rows, then)


def fan_duties(
    rows: Rows, fans: Mapping[int, Installed], closed: Mask, airflow: Floats, density: Floats
) -> Duties:
    """Find each fan's operating point, and warn on `rows` of any outside its working range."""
    pressure = np.where(closed | (rows["fan_pressure"] == 0), np.nan, rows["fan_pressure"])
    doubts = list(_constant_troubles(rows, pressure, airflow))
    fans = {row: fan for row, fan in fans.items() if not closed[row]}
    for row, fan in fans.items():
        flow = airflow.item(row)
        pressure[row] = fan.curve.at(flow)[0] * density.item(row) / fan.curve.density
        if trouble := _trouble(rows, fan, flow):
            doubts.append((row, trouble))
    doubts += [
        (row, _doubt("parallel-fans-unstable", _UNSETTLED, rows))
        for row in unsettled(rows, fans, airflow)
    ]
    record(rows, doubts)
    notes: dict[int, str] = {}
    for row, doubt in doubts:
        notes[row] = f"{notes.get(row, '')} {doubt.text[0].upper()}{doubt.text[1:]}".lstrip()
    names = {row: rows.typed["fan"][row] for row in fans}
    return Duties(rows.text("name"), airflow, density, pressure, fans, names, notes)
