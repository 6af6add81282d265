"""A duct's charts: the face airflow as the heading advances, and the fans' operating points."""

from dataclasses import replace

import numpy as np

from ventres.ducts import fields
from ventres.ducts.model import SolvedDucts, delivery
from ventres.ducts.spaced import SpacedFans, pressure_along
from ventres.fans.duty import Duties
from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.jobs.common.fans import fan_charts
from ventres.reports.tables import Chart, table_of
from ventres.sheets.input_table import InputTable

_MOST_DUCTS = 12
_POINTS = 20
_FURTHEST = 5  # times the duct's length
_DISTANCE = fields.LENGTH.like("distance", "Distance from the first fan")


@np.errstate(all="ignore")
def _advance(solved: SolvedDucts, row: int, name: str, system: System) -> list[Chart]:
    """Chart the face airflow to twice the length or past the longest duct, until the fan stalls."""
    results, own = solved.results, solved.line.length[row]
    reach = min(np.fmax(2 * own, 1.2 * results.longest[row]), _FURTHEST * own)
    rows, shares = np.full(_POINTS, row), np.arange(1, _POINTS + 1) / _POINTS
    if solved.spaced[row]:  # The fans stay where they are.
        fans = SpacedFans(
            solved.line, solved.drives, rows, solved.spacing[rows], results.airflow[rows]
        )
        length = fans.last_fan + (reach - fans.last_fan) * shares
        stages = fans.solve(length)
        face, flow, reverses = stages.face, stages.least_airflow, stages.lowest < 0
    else:
        length, reverses = reach * shares, np.zeros(_POINTS, dtype=bool)
        face, flow = delivery(solved.line, solved.drives, rows, length)
    sound = (face > 0) & (flow >= solved.drives.stalls_at[row])
    if sound.sum() < 2:
        return []
    label = "Delivered, until the fan stalls" if solved.drives.stalls_at[row] > flow[-1] else ""
    clean = sound & ~reverses
    used = sound & (reverses | np.r_[False, reverses[:-1]])  # One more point joins the two lines.
    lines = {
        label or "Delivered": (length[clean], face[clean]),
        "Wanted": (length[[0, -1]], results.wanted[[row, row]]),
        "This duct": (np.array([own]), results.airflow[[row]]),
        "With used air": (length[used], face[used]),
    }
    series = [
        table_of(title, [(fields.LENGTH, x), (fields.FACE, y)], system)
        for title, (x, y) in lines.items()
        if y.size and np.isfinite(y).all()
    ]
    return [Chart("scatter", f"{name}: face airflow against length", series)]


def _pressure(solved: SolvedDucts, row: int, name: str, system: System) -> list[Chart]:
    """Chart the static pressure along a duct with spaced fans. A suction is negative."""
    x, pressure = pressure_along(solved.line, solved.stages, solved.spacing[row], row)
    lines = {
        "In the duct": (x, -pressure if solved.exhausting[row] else pressure),
        "In the heading": (x[[0, -1]], np.zeros(2)),
    }
    series = [
        table_of(title, [(_DISTANCE, x), (fields.STATIC, y)], system)
        for title, (x, y) in lines.items()
    ]
    return [Chart("scatter", f"{name}: static pressure along the duct", series)]


def _spaced_duties(
    source: InputTable, solved: SolvedDucts, row: int, system: System
) -> list[Chart]:
    """Chart one fan's curve, with the operating point of each of the spaced fans."""
    drives, stages = solved.drives, solved.stages
    fans, count = {row: drives.fans[row]}, int(drives.series[row])
    flows = stages.airflow[:count, row]
    pressures = drives.pressure_of_one(flows, np.full(count, row))
    duty = (stages.airflow[0], solved.results.density, stages.rise[0])
    duties = Duties(source.names, *duty, fans, {row: source.rows.text("fan")[row]}, {})
    points = [
        table_of(
            f"Fan {n + 1}",
            [(fields.FAN_AIRFLOW, flows[[n]]), (fields.FAN_PRESSURE, pressures[[n]])],
            system,
        )
        for n in range(count)
    ]
    return [replace(c, series=[c.series[0], *points]) for c in fan_charts(fans, duties, system)]


def _duty(source: InputTable, solved: SolvedDucts, row: int, system: System) -> list[Chart]:
    drives, results = solved.drives, solved.results
    if row not in drives.fans:
        return []
    fans = {row: replace(drives.fans[row], curve=drives.curve(row))}
    count, name = drives.series[row], source.rows.text("fan")[row]
    names = {row: f"{count:g} × {name} in series" if count > 1 else name}
    duty = (results.fan_airflow, results.density, results.fan_pressure)
    return fan_charts(fans, Duties(source.names, *duty, fans, names, {}), system)


def duct_charts(source: InputTable, solved: SolvedDucts, system: System) -> list[Chart]:
    """Make the charts, and add a note to `source` for the ducts that have none."""
    live, charts = ~source.rows.failed, []
    driven = live & solved.drives.present
    late, stalled = driven & (np.cumsum(driven) > _MOST_DUCTS), np.zeros_like(live)
    for row in np.flatnonzero(driven & ~late).tolist():
        advance = _advance(solved, row, source.names[row], system)
        if solved.spaced[row]:
            charts += _pressure(solved, row, source.names[row], system)
        charts += advance + (_spaced_duties if solved.spaced[row] else _duty)(
            source, solved, row, system
        )
        stalled[row] = not advance
    for where, message in (
        (late, f"only the first {_MOST_DUCTS} ducts with fans have charts."),
        (live & ~driven, "a duct with no Fan or Fan pressure has no chart."),
        (
            stalled,
            "there is no chart against length, because the fan stalls at almost every length.",
        ),
    ):
        source.rows.remark(Level.ASSUMPTION, where, "no-duct-chart", message)
    return charts
