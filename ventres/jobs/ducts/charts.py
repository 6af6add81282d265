"""A duct's charts: the face airflow as the heading advances, and the fan's operating point."""

from dataclasses import replace

import numpy as np

from ventres.ducts import fields
from ventres.ducts.model import SolvedDucts, delivery
from ventres.fans.duty import Duties
from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.jobs.common.fans import fan_charts
from ventres.reports.tables import Chart, table_of
from ventres.sheets.input_table import InputTable

_MOST_DUCTS = 12
_POINTS = 20
_FURTHEST = 5  # times the duct's length


@np.errstate(all="ignore")
def _advance(solved: SolvedDucts, row: int, name: str, system: System) -> list[Chart]:
    """Chart the face airflow to twice the length or past the longest duct, until the fan stalls."""
    results, own = solved.results, solved.line.length[row]
    reach = min(np.fmax(2 * own, 1.2 * results.longest[row]), _FURTHEST * own)
    length = reach * np.arange(1, _POINTS + 1) / _POINTS
    face, flow = delivery(solved.line, solved.drives, np.full(_POINTS, row), length)
    sound = (face > 0) & (flow >= solved.drives.stalls_at[row])
    if sound.sum() < 2:
        return []
    label = "Delivered, until the fan stalls" if solved.drives.stalls_at[row] > flow[-1] else ""
    lines = {
        label or "Delivered": (length[sound], face[sound]),
        "Wanted": (length[[0, -1]], results.wanted[[row, row]]),
        "This duct": (np.array([own]), results.airflow[[row]]),
    }
    series = [
        table_of(title, [(fields.LENGTH, x), (fields.FACE, y)], system)
        for title, (x, y) in lines.items()
        if np.isfinite(y).all()
    ]
    return [Chart("scatter", f"{name}: face airflow against length", series)]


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
        charts += advance + _duty(source, solved, row, system)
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
