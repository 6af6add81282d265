"""Read the Fans table, and chart each fan's operating point."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Mask
from ventres.fans import fields
from ventres.fans.duty import Duties
from ventres.fans.installed import Installed
from ventres.fans.rating import FanModel
from ventres.fans.table import read_models
from ventres.inputs.field import Field, System
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.settings import Settings
from ventres.jobs.common.work import Work
from ventres.physics.constants import STANDARD_DENSITY
from ventres.reports.tables import Chart, Table, table_of
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem
from ventres.sheets.specs import TableSpec
from ventres.text import listing, quoted


def _believable(field: Field, columns: Mapping[str, Floats]) -> bool:
    """Whether a column can be this field. Beside a0, an airflow is a rating and not a point."""
    if field is not fields.CURVE_AIRFLOW or "a0" not in columns:
        return True
    return bool(np.isnan(columns["a0"] + columns[field.key]).all())


FANS = TableSpec(
    "Fans",
    fields.CURVES,
    (("fan",), ("pressure", "static_pressure", "a0")),
    ("airflow", "a0"),
    is_list=True,
    may_be_unnamed=True,
    # A pressure may be static or total, and a kW the shaft's or the motor's.
    by_unit=("airflow", "density"),
    shorthand={"bhp": "Shaft power [hp]", "bkw": "Shaft power [kW]"},
    grouped=True,
    believable=_believable,
)
_AT_THE_OUTLET = (fields.STATIC_PRESSURE, fields.OUTLET_DIAMETER, fields.OUTLET_AREA)
_OTHER_AIR = 0.03  # of the standard density
_MOST_CHARTS = 40
_CHART_POINTS = 15


def _faults(rows: Rows, field: Field) -> dict[int, str]:
    """Why each cell of a column cannot be used, by row."""
    return {
        row: rows.describe(finding, row)
        for finding in rows.findings
        if finding.level is Level.ERROR and finding.keys == (field.key,)
        for row in finding.rows.tolist()
    }


def _ignore_faults(rows: Rows, field: Field, matters: Mask) -> None:
    """Make a warning of each faulty cell of a column, except in the rows where it `matters`."""
    faults = _faults(rows, field)
    where = np.isin(np.arange(rows.count), list(faults)) & ~matters
    rows.set_aside(field.key, where)
    message = "{why} ventres ignored the cell, which does not affect the airflows."
    rows.doubt(where, field, "bad-fan-cell", message, why=faults.__getitem__)


def _affects_airflows(curves: Rows, field: Field, airways: Rows) -> Mask:
    """The rows of Fans in which a column bears on the airflows, and not only on the power."""
    chosen_by = {fields.SPEED: fields.FAN_SPEED, fields.CURVE_ANGLE: fields.BLADE_ANGLE}
    if field not in chosen_by:
        return np.full(curves.count, field in _AT_THE_OUTLET)
    # A speed or an angle tells a fan's curves apart, or is compared with the airway's.
    names, faults = [link_name(name) for name in curves.text("fan")], _faults(curves, field)
    kinds = {
        (names[row], faults.get(row)) for row in np.flatnonzero(curves.has(field.key)).tolist()
    }
    counts = Counter(name for name, _ in kinds)
    set_in_airway = set(map(link_name, airways.text("fan")[airways.has(chosen_by[field].key)]))
    return np.array([counts[name] > 1 or name in set_in_airway for name in names])


def names_a_fan(rows: Rows, settings: Settings) -> bool:
    """Whether a fault in Fans stops the run."""
    return bool(rows.has("fan").any())


def _name_the_only_curve(rows: Rows, curves: Rows) -> None:
    """Give a curve with no name to the only fan that the airways name."""
    names = set(map(link_name, rows.text("fan"))) - {""}
    if len(names) == 1 and not curves.has("fan").any():
        every, name = np.ones(curves.count, dtype=bool), names.pop()
        curves.fill("fan", every, name)
        message = f"this curve has no name, so ventres used it for the only fan, {quoted(name)}."
        curves.remark(Level.ASSUMPTION, every, "unnamed-curve", message)


def read_fans(work: Work, fans: InputTable | None) -> dict[str, FanModel | None]:
    """Read the fans by name. One that is in no airway is mentioned, and cannot stop the run.

    It also settles the fan columns of the main table, so it comes before any use of them.
    """
    rows = work.main.rows
    for field in fields.RUNNING:
        _ignore_faults(rows, field, rows.has("fan"))
    if fans is None:
        return {}
    _name_the_only_curve(rows, fans.rows)
    for field in fields.FROM_VENDOR:
        _ignore_faults(fans.rows, field, _affects_airflows(fans.rows, field, rows))
    models, used = read_models(fans.rows), set(map(link_name, rows.text("fan")))
    if not rows.has("fan").any():
        message = (
            "ventres ignored this sheet, because no airway names a fan. To use a fan, put its "
            "name under Fan in its airway's row."
        )
        work.discard(fans, Problem(Level.DOUBT, "fans-sheet-unused", message, fans.sheet))
        return {}
    spare = np.array([link_name(name) not in used - {""} for name in fans.rows.text("fan")])
    fans.rows.excuse(spare, "No airway has this fan.")
    if idle := [quoted(name) for name in models if name not in used]:
        message = (
            f"no airway has {listing(idle, 'or', 8)}. To use a fan, put its name under Fan in its "
            "airway's row."
        )
        work.report(Problem(Level.ASSUMPTION, "fan-unused", message, fans.sheet))
    return models


def note_curve_density(work: Work, duties: Duties) -> None:
    """Say that the curves are taken to be for standard air, where the mine's air is not that."""
    table = work.table(FANS)
    if table is None or table.rows.has("density").any():
        return
    if (np.abs(duties.density[list(duties.fans)] / STANDARD_DENSITY - 1) > _OTHER_AIR).any():
        message = (
            "ventres assumes that the fan curves are for air of 1.2 kg/m³, and converts them to "
            "the air at each fan. If a curve is for other air, give its Density on this sheet."
        )
        work.report(Problem(Level.ASSUMPTION, "default-curve-density", message, table.sheet))


def _series(name: str, airflow: Floats, pressure: Floats, system: System) -> Table:
    columns = [(airway.AIRFLOW, airflow), (fields.CURVE_PRESSURE, np.round(pressure, 9))]
    return table_of(name, columns, system)


def fan_charts(fans: Mapping[int, Installed], duties: Duties, system: System) -> list[Chart]:
    """Chart each running fan: its curve, its operating point, and the system curve p = R Q²."""
    charts = []
    for row in [row for row in duties.fans if fans[row].speed][:_MOST_CHARTS]:
        curve, duty, felt = fans[row].curve, duties.airflow[row], duties.pressure[row]
        end = curve.span[1] if np.isfinite(curve.span[1]) else 1.5 * abs(duty)
        airflow = np.linspace(curve.span[0], end, _CHART_POINTS)
        if curve.has_hump and curve.peak < end:  # Draw its very top.
            airflow[1 + np.abs(airflow[1:-1] - curve.peak).argmin()] = curve.peak
        pressure = duties.density[row] / curve.density * curve.along(airflow)
        series = [
            _series("Curve, at this airway's density", airflow, pressure, system),
            _series("Duty point", np.array([duty]), np.array([felt]), system),
        ]
        if duty > 0 and felt > 0:
            reach = np.clip(np.sqrt(max(pressure.max() / felt, 0)), 1.1, max(end / duty, 1.1))
            part = np.linspace(0, reach, _CHART_POINTS)
            series.append(_series("System curve", part * duty, part**2 * felt, system))
        charts.append(Chart("scatter", f"{duties.names[row]}, in {duties.airways[row]}", series))
    return charts
