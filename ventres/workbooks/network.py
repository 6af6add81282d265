"""The network job: resistances and fans in, airflows out."""

from dataclasses import replace
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.graphs.graph import link_name
from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.planning import fields
from ventres.planning.circuit import Circuit, assemble
from ventres.planning.fans import Curve, read_curves
from ventres.planning.network import Network, network_of
from ventres.planning.operation import Columns, Operation, operate
from ventres.sheets.headers import TableSpec
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.tables import Chart, Column, Table, text_table
from ventres.text import counted, quoted
from ventres.workbooks import airways, options
from ventres.workbooks.job import Job
from ventres.workbooks.outcome import Outcome, result_table

AIRWAYS = TableSpec(
    "Airways",
    fields.BRANCHES,
    (("start",), ("end",)),
    ("start", "end"),
    airways.AMBIGUOUS,
    airways.HARMLESS,
)
FANS = TableSpec(
    "Fans", fields.CURVES, (("fan",), ("pressure", "a0")), ("airflow", "a0"), grouped=True
)
SPECS = (AIRWAYS, FANS)

_MOST_CHARTS = 40
_FORMULAS = (
    ("At each junction", "Σ ρ Q = 0", "Kirchhoff's first law, by mass"),
    ("Along each airway", "P start - P end = p - fan - natural", "Kirchhoff's second law"),
    ("Natural ventilation", "(ρ outside - ρ) g ΔZ", "Each airway has one fixed density"),
    ("Fan", "The curve's pressure × ρ / the curve's density", "The fan laws"),
    ("Regulator opening", "1 / (√R / 1.19 + 0.65 / A)", "A jet contracted to 0.65"),
)


def _assemble(job: Job) -> tuple[Circuit, dict[str, Any], dict[str, Curve | None]]:
    """The circuit, with the columns and the curves that it was made from."""
    source, fans = job.read_all()
    assert source is not None
    rows = source.rows
    job.apply_defaults(rows)
    rows.put("name", source.names)
    columns, curves = dict(rows.typed), read_curves(fans.rows) if fans else {}
    circuit = assemble(rows, curves, job.law, job.given(options.SURFACE_DENSITY))
    if circuit is None or (fans and fans.rows.failed.any()):
        raise SheetError(job.problems())
    used = set(map(link_name, rows.text("fan")))
    for name in curves:
        if fans and name not in used:
            message = f"fan {quoted(name)} is in no airway. Name it under Fan to use it."
            job.remarks.append(Problem(Level.ASSUMPTION, message, fans.sheet))
    return circuit, columns, curves


def read(job: Job) -> Network:
    _, columns, curves = _assemble(job)
    return network_of(columns, curves, job.law.name, job.given(options.SURFACE_DENSITY))


def _table(name: str, columns: Columns, system: System) -> Table:
    table = Table(name, [Column.of(known, values, system) for known, values in columns])
    noted = [
        np.where(values != "", Level.DOUBT, 0) for known, values in columns if known is fields.NOTES
    ]
    return replace(table, levels=noted[0]) if noted else table


def _fan_charts(operation: Operation, system: System) -> list[Chart]:
    rows, results, charts = operation.rows, operation.results, []
    for row, curve in list(operation.circuit.curves.items())[:_MOST_CHARTS]:
        duty, ratio = results["airflow"][row], results["density"][row] / curve.density
        end = curve.span[1] if np.isfinite(curve.span[1]) else 1.5 * abs(duty)
        airflow = np.linspace(curve.span[0], end, 15)
        pressure = ratio * np.array([curve.at(flow)[0] for flow in airflow])
        series = [
            _table(name, [(airway.AIRFLOW, x), (fields.CURVE_PRESSURE, np.round(y, 9))], system)
            for name, x, y in (
                ("Curve, at this airway's density", airflow, pressure),
                ("Duty point", np.array([duty]), results["fan_pressure"][[row]]),
            )
        ]
        charts.append(
            Chart("scatter", f"{rows.text('fan')[row]}, in {rows.text('name')[row]}", series)
        )
    return charts


def run(job: Job) -> Outcome:
    circuit, _, _ = _assemble(job)
    source, system = job.tables[0], job.system
    operation = operate(source.rows, circuit)
    table = result_table("Airways", source, operation.results, fields.AIRWAY_RESULTS, system)
    junctions = _table("Junctions", operation.junctions(), system)
    fans = _table("Fans", operation.fans(), system)
    regulators = _table("Regulators", operation.regulators(), system)
    residuals = (
        f"{operation.mass_residual:.1e} kg/s at a junction, and "
        f"{operation.pressure_residual:.1e} Pa along an airway"
    )
    general = airways.formulas(job.law)
    steps = [*_FORMULAS, *zip(*(column.cells() for column in general.columns), strict=True)]
    about = job.about("network", text_table(general.name, ("Step", "Formula", "Source"), steps))
    solved = [("Newton steps", str(operation.iterations)), ("Largest residuals", residuals)]
    parts = [about.parts[0], text_table("The solution", ("", ""), solved), *about.parts[1:]]
    previews = [
        table.only("Airway", "From", "To", "Airflow", "Velocity", "Pressure drop"),
        fans.only("Fan", "Airway", "Airflow", "Pressure", "Air power"),
        regulators.only(
            "Airway", "Needs", "Regulator pressure", "Regulator opening", "Booster pressure"
        ),
    ]
    return Outcome(
        tables=[table, junctions, fans, regulators],
        found=job.problems(),
        about=replace(about, parts=parts),
        headline=f"{counted(len(table), 'airway')} solved. Largest residuals: {residuals}.",
        previews=[preview for preview in previews if len(preview)],
        charts=_fan_charts(operation, system) + airways.largest_drops(table),
    )
