"""The network job: resistances and fans in, airflows out."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import parts_shown
from ventres.arrays import Floats
from ventres.audit.calibrated import is_calibrated
from ventres.audit.comparison import Audit
from ventres.audit.results import conclude
from ventres.inputs.rows import Level
from ventres.jobs.airways import run as airways
from ventres.jobs.common import pictures
from ventres.jobs.common.fans import fan_charts
from ventres.jobs.common.job import MEASURE_AGAIN, Job
from ventres.jobs.network import read as network_reading
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.summary import fan_duties, summary
from ventres.network import fields
from ventres.network.model import Model
from ventres.network.results import Solved, say_boosters, solve
from ventres.network.review import no_airflow
from ventres.network.totals import totals_of
from ventres.network.working import NetworkWorking
from ventres.reports.outcome import Outcome, result_table, without_general_notes
from ventres.reports.tables import Column, Table, table_of, text_table
from ventres.sheets.cells import as_text, at
from ventres.sheets.finder import readable
from ventres.sheets.origin import is_results
from ventres.sheets.problems import SheetError, problems_of
from ventres.text import counted, quoted

SPECS = network_reading.SPECS

_AS_SURVEYED = 0.1  # A solved flow may differ from a measured one by this part of it.
_WITH_THE_FLOW = {field.header for field in (airway.PRESSURE_DROP, airway.AIR_POWER)}
_FORMULAS = (
    ("At each junction", "Σ ρ Q = 0", "Kirchhoff's first law, by mass"),
    ("Along each airway", "P start - P end = p - fan - natural", "Kirchhoff's second law"),
    ("Natural ventilation", "(ρ outside - ρ) g ΔZ", "The weight of the two columns of air"),
    ("Compressible air", "dP = -ρ g dZ - R_t m |m| ds / ρ, where ρ = P / (R T)", "The gas law"),
    ("Fan", "The curve's pressure × ρ at the inlet / the curve's density", "The fan laws"),
    ("Regulator opening", "1 / (√R / 1.19 + 0.65 / A)", "A jet contracted to 0.65"),
    ("Mine resistance", "(1.2 / ρ) Σ p Q / the total airflow³", "The same power in one airway"),
    ("Air power from the draught", "All that is lost - fans - boosters", "By difference"),
    ("Equivalent orifice", "1.19 / √R", "A sharp-edged hole"),
)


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
    if 2 * given.sum() <= given.size:
        audit.rows.remark(Level.DOUBT, given, "airflow-not-fixed", f"{unused}. {advice}")
        return
    if solved is None:
        audit.rows.remark(
            Level.ASSUMPTION,
            given,
            "airflow-kept-as-measured",
            f"{unused}. It is kept as Measured airflow.",
        )
        return
    hold = "To hold a flow, put it under Fixed airflow."
    floor = 0.01 * np.abs(solved).max() / np.maximum(np.abs(solved), 1e-9)
    compared = audit.compare("your_airflow", solved, _AS_SURVEYED + floor)
    differs = compared.differs | (yours * solved < -((0.01 * np.abs(solved).max()) ** 2))
    audit.list_rows(compared, differs)
    message = f"{unused}, and they differ from it by over 10 %: see Your figures. {hold}"
    if is_calibrated(audit.source):  # There, to differ is what a what-if is for.
        message = "these flows are over 10 % from the calibrated ones: see Your figures."
        audit.rows.remark(Level.ASSUMPTION, differs, "airflow-differs-from-calibrated", message)
    else:
        audit.rows.remark(Level.DOUBT, differs, "airflow-differs", message)
    if not differs.any():
        audit.rows.remark(
            Level.ASSUMPTION, given, "airflow-agrees", f"{unused}. They agree with it within 10 %."
        )


def _read(job: Job) -> NetworkInput:
    """A survey's doubts follow its results, when they are read as a model."""
    reading = network_reading.read(job)
    if is_results(job.book) and MEASURE_AGAIN in job.book.readers:
        sheet, rows = readable(job.book, MEASURE_AGAIN), reading.source.rows
        legs = [as_text(at(row, 0)) for row in sheet.rows[1:]] if sheet else []
        rows.doubt(
            np.isin(rows.text("name"), legs),
            (),
            "leg-to-measure-again",
            f"the survey lists it under {MEASURE_AGAIN}, and the model has it as measured. "
            'Correct the reading, or run "ventres calibrate" to weigh it against the others.',
        )
    return reading


def read_model(job: Job) -> Model:
    reading = _read(job)
    _compare_flows(reading.audit, None)
    named = job.presets.named_in(reading.source.rows)
    return replace(reading.model, presets=job.presets.columns(), named=named)


def solve_job(job: Job) -> tuple[NetworkInput, Solved]:
    reading = _read(job)
    solved = solve(reading.source.rows, reading.circuit)
    if not solved.balance.mass.any():
        others = [problem for problem in job.problems() if problem.code != "dead-end"]
        raise SheetError([*problems_of(no_airflow(reading.circuit), reading.source.sheet), *others])
    say_boosters(solved, Level.DOUBT)
    _compare_flows(reading.audit, solved.results.airflow)
    conclude(reading.audit)
    return reading, solved


def formulas(job: Job) -> Table:
    general = airways.formulas(job.law)
    steps = [*_FORMULAS, *zip(*(column.cells() for column in general.columns), strict=True)]
    return text_table(general.name, ("Step", "Formula", "Source"), steps)


def _to_scale(column: Column) -> Column:
    """Show five digits of the largest figure, so that a nearly still airway adds none."""
    if column.header not in _WITH_THE_FLOW or not isinstance(column.values, np.ndarray):
        return column
    most = np.fmax.reduce(np.abs(column.values), initial=0)
    return replace(column, decimals=max(4 - int(np.floor(np.log10(most))), 0)) if most else column


def run(job: Job) -> Outcome:
    reading, solved = solve_job(job)
    source, system = without_general_notes(reading.source), job.system
    results, derived = vars(solved.results), (airway.LENGTH, airway.ELEVATION_CHANGE)
    shown = (*fields.AIRWAY_RESULTS, *parts_shown(source.rows))
    table = result_table("Airways", source, results, shown, system, derived=derived)
    table = replace(table, columns=[_to_scale(column) for column in table.columns])
    junctions = table_of("Junctions", solved.junctions(), system)
    fans = table_of("Fans", solved.duties.columns(), system)
    regulators = table_of("Regulators", solved.regulators(), system)
    residuals = (
        f"{solved.mass_residual:.1e} kg/s at a junction, and "
        f"{solved.pressure_residual:.1e} Pa along an airway"
    )
    about, problems = job.about("network", formulas(job)), job.problems()
    how = [
        ("Densities", "Solved from the surface" if reading.model.compressible else "Fixed"),
        ("Newton steps", str(solved.balance.iterations)),
        ("Largest residuals", residuals),
    ]
    parts = [about.parts[0], text_table("The solution", ("", ""), how), *about.parts[1:]]
    page = summary(totals_of(solved), table, fans, regulators, problems, system)
    previews = [
        table.only("Airway", "From", "To", "Airflow", "Velocity", "Pressure drop"),
        fan_duties(fans),
        regulators.only(
            "Airway", "Needs", "Regulator pressure", "Regulator opening", "Booster pressure"
        ),
        page.parts[0],
    ]
    return Outcome(
        tables=[table, junctions, fans, regulators],
        appendices=reading.audit.table(),
        found=problems,
        overview=page,
        about=replace(about, parts=parts),
        headline=f"{counted(len(table), 'airway')} solved. Largest residuals: {residuals}.",
        previews=[preview for preview in previews if len(preview)],
        charts=fan_charts(reading.circuit.fans, solved.duties, system)
        + airways.largest_drops(table),
        mine=pictures.of_network(solved, reading.model.site, system),
        working=NetworkWorking.of(solved, system),
    )
