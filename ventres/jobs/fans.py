"""The Fans table, and a chart of each fan's duty."""

from collections.abc import Mapping

import numpy as np

from ventres.airways import fields as airway
from ventres.fans import fields
from ventres.fans.curves import FanModel, read_models
from ventres.fans.duty import Duties
from ventres.fans.installed import Installed
from ventres.inputs.field import System
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs import airways
from ventres.jobs.job import Job
from ventres.reports.tables import Chart, table_of
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem
from ventres.sheets.specs import TableSpec
from ventres.text import listing, quoted

FANS = TableSpec(
    "Fans",
    fields.CURVES,
    (("fan",), ("pressure", "a0")),
    ("airflow", "a0"),
    telling=(*airways.TELLING, "angle", "pitch"),
    grouped=True,
)
_MOST_CHARTS = 40


def read_fans(job: Job, rows: Rows, fans: InputTable | None) -> dict[str, FanModel | None]:
    """The fans by name. One that is in no airway is mentioned, and cannot stop the run."""
    if fans is None:
        return {}
    models, used = read_models(fans.rows), set(map(link_name, rows.text("fan")))
    if not rows.has("fan").any():
        job.tables.remove(fans)
        message = "no airway names a fan, so this sheet was not used. Name one under Fan."
        job.remarks.append(Problem(Level.DOUBT, message, fans.sheet))
        return {}
    spare = np.array([link_name(name) not in used - {""} for name in fans.rows.text("fan")])
    fans.rows.excuse(spare, "No airway has this fan.")
    if idle := [quoted(name) for name in models if name not in used]:
        message = f"no airway has {listing(idle, 'or', 8)}. Name a fan under Fan to use it."
        job.remarks.append(Problem(Level.ASSUMPTION, message, fans.sheet))
    return models


def fan_charts(fans: Mapping[int, Installed], duties: Duties, system: System) -> list[Chart]:
    charts = []
    for row, fan in list(fans.items())[:_MOST_CHARTS]:
        curve, duty = fan.curve, duties.airflow[row]
        end = curve.span[1] if np.isfinite(curve.span[1]) else 1.5 * abs(duty)
        airflow = np.linspace(curve.span[0], end, 15)
        pressure = duties.density[row] / curve.density * np.array([curve.at(q)[0] for q in airflow])
        series = [
            table_of(name, [(airway.AIRFLOW, x), (fields.CURVE_PRESSURE, np.round(y, 9))], system)
            for name, x, y in (
                ("Curve, at this airway's density", airflow, pressure),
                ("Duty point", np.array([duty]), duties.pressure[[row]]),
            )
        ]
        charts.append(Chart("scatter", f"{duties.names[row]}, in {duties.airways[row]}", series))
    return charts
