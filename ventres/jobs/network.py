"""The network job: resistances and fans in, airflows out."""

from dataclasses import replace
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import WALL_KEYS
from ventres.arrays import Floats
from ventres.audit.comparison import Audit
from ventres.audit.results import conclude
from ventres.fans.curves import FanModel
from ventres.inputs.field import by_key
from ventres.inputs.rows import Level
from ventres.jobs import airways
from ventres.jobs.fans import FANS, fan_charts, read_fans
from ventres.jobs.job import Job
from ventres.mine import fields as mine
from ventres.network import fields
from ventres.network.assembly import Circuit, assemble
from ventres.network.results import operate
from ventres.reports.outcome import Outcome, result_table
from ventres.reports.tables import table_of, text_table
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import SheetError
from ventres.sheets.specs import TableSpec
from ventres.text import counted, quoted

AIRWAYS = TableSpec(
    "Airways",
    fields.BRANCHES | by_key(airway.YOUR_AIRFLOW),
    (("start",), ("end",)),
    ("start", "end"),
    airways.AMBIGUOUS,
    WALL_KEYS,
    airways.HARMLESS,
    airways.TELLING,
    doubts_part_filled=True,
    believable=airways.believable,
)
SPECS = (AIRWAYS, FANS)

_LONGEST_LINK = 50.0  # m
_AS_SURVEYED = 0.1  # A solved flow may differ from a measured one by this part of it.
_MOST_CHARTS = 40
_FORMULAS = (
    ("At each junction", "Σ ρ Q = 0", "Kirchhoff's first law, by mass"),
    ("Along each airway", "P start - P end = p - fan - natural", "Kirchhoff's second law"),
    ("Natural ventilation", "(ρ outside - ρ) g ΔZ", "Each airway has one fixed density"),
    ("Fan", "The curve's pressure × ρ / the curve's density", "The fan laws"),
    ("Regulator opening", "1 / (√R / 1.19 + 0.65 / A)", "A jet contracted to 0.65"),
)


def _settle_links(source: InputTable) -> None:
    """Simulators want a geometry even for a link with no resistance, and get a mock one."""
    rows = source.rows
    wall_less = ~rows.has(*airway.keys(*airway.FRICTION))
    zeros = {key: where for key, where in source.zeros.items() if key in WALL_KEYS}
    by_zero = np.any([*zeros.values()], axis=0) & ~rows.has(*WALL_KEYS, "added_resistance")
    by_zero &= rows.has("length")
    source.zeros |= {key: where & ~by_zero for key, where in zeros.items()}
    if by_zero.any():
        rows.fill("resistance", by_zero, 0.0)
        rows.set_aside("equivalent_length", by_zero)
    mock = np.zeros(rows.count, dtype=bool)
    for known in (k for k in (*airway.SECTION, airway.LENGTH) if k.kind and k.key in rows.typed):
        mock |= (rows["resistance"] == 0) & wall_less & (rows.typed[known.key] > known.usual[1])
    for known in (*airway.SECTION, airway.LENGTH):
        rows.set_aside(known.key, mock)
    long = by_zero & (rows["length"] > _LONGEST_LINK)
    link = "it is taken as a dummy link, with no resistance"
    rows.assume(mock | (by_zero & ~long), (), f"{link}.")
    rows.doubt(long, airway.LENGTH, f"its friction is 0, so {link}, though it is {{length}} long.")


def _assemble(job: Job) -> tuple[Circuit, dict[str, Any], dict[str, FanModel | None], Audit]:
    """The circuit, with the columns and the curves that it was made from."""
    source, fans = job.read_all({"Fans": lambda rows: bool(rows.has("fan").any())})
    assert source is not None
    rows = source.rows
    audit, _ = airways.settle(job, source, strict=True)
    _settle_links(source)
    rows.put("name", source.names)
    columns = {key: values for key, values in rows.typed.items() if key in fields.BRANCHES}
    curves = read_fans(job, rows, fans)
    circuit = assemble(rows, curves, job.law, job.recipe.given(mine.SURFACE_DENSITY))
    if circuit is None or any(table.rows.failed.any() for table in job.tables):
        raise SheetError(job.problems())
    return circuit, columns, curves, audit


def _compare_flows(audit: Audit, solved: Floats | None) -> None:
    """Flows in a network's sheet are no input. A few are likely meant to be held."""
    given = audit.rows.has("your_airflow")
    if not given.any():
        return
    header = audit.source.headers["your_airflow"]
    advice = f'To hold a flow, put it under Fixed airflow, or use --column "{header}=Fixed airflow'
    advice += f' [{audit.rows.unit("your_airflow", int(given.argmax())).name}]".'
    unused, yours = (
        f"{quoted(header)} is not used, since the flows are solved",
        audit.yours("your_airflow"),
    )
    if solved is None or 2 * given.sum() <= given.size:
        audit.source.remark(Level.DOUBT, given, f"{unused}. {advice}")
        return
    floor = 0.01 * np.abs(solved).max() / np.maximum(np.abs(solved), 1e-9)
    compared = audit.compare("your_airflow", solved, _AS_SURVEYED + floor)
    differs = compared.differs | (yours * solved < -((0.01 * np.abs(solved).max()) ** 2))
    audit.list_rows(compared, differs)
    message = f"{unused}, and they differ from it by over 10 %: see Your figures. {advice}"
    audit.source.remark(Level.DOUBT, differs, message)
    if not differs.any():
        audit.source.remark(Level.ASSUMPTION, given, f"{unused}. They agree with it within 10 %.")


def read(job: Job) -> tuple[Any, ...]:
    _, columns, curves, audit = _assemble(job)
    _compare_flows(audit, None)
    return columns, curves, job.law.name, job.recipe.given(mine.SURFACE_DENSITY)


def run(job: Job) -> Outcome:
    circuit, _, _, audit = _assemble(job)
    source, system = job.tables[0], job.system
    operation = operate(source.rows, circuit)
    _compare_flows(audit, operation.results["airflow"])
    conclude(audit)
    table = result_table("Airways", source, operation.results, fields.AIRWAY_RESULTS, system)
    junctions = table_of("Junctions", operation.junctions(), system)
    fans = table_of("Fans", operation.fans(), system)
    regulators = table_of("Regulators", operation.regulators(), system)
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
        appendices=audit.table(),
        found=job.problems(),
        about=replace(about, parts=parts),
        headline=f"{counted(len(table), 'airway')} solved. Largest residuals: {residuals}.",
        previews=[preview for preview in previews if len(preview)],
        charts=fan_charts(circuit.fans, operation.duties, system) + airways.largest_drops(table),
    )
