"""The ducts job: leaky auxiliary ducts in, the airflow at the face and the fan's duty out."""

import re

import numpy as np

from ventres.airways import fields as airway
from ventres.inputs.field import System
from ventres.inputs.rows import Rows
from ventres.jobs import airways
from ventres.jobs.fans import FANS, read_fans
from ventres.jobs.job import Job
from ventres.planning import duct_fields as fields
from ventres.planning.ducts import Drives, Ducts, calculate_ducts, face_airflow
from ventres.reports.outcome import Outcome, result_table
from ventres.reports.tables import Chart, table_of, text_table
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import SheetError
from ventres.sheets.specs import TableSpec
from ventres.text import counted

DUCTS = TableSpec(
    "Ducts",
    fields.INPUTS,
    needs=(airways.SIZES,),
    core=airways.SIZES,
    ambiguous=airways.AMBIGUOUS,
    unambiguous=airway.keys(*airway.FRICTION),
    telling=airways.TELLING,
    linked=False,
    shown_by={fields.SYSTEM.key: fields.system_named},
)
SPECS = (DUCTS, FANS)
_MOST_CHARTS = 12
_STEPS = (
    ("Friction", "dp/dx = r Q², r = k (ρ / 1.2) per / A³", "Atkinson"),
    ("Leakage", "dQ/dx = c √p, c = leakage × per √(2 / ρ)", "Leaks as orifices"),
)


def _charts(rows: Rows, line: Ducts, drives: Drives, system: System) -> list[Chart]:
    """What each fan delivers as its heading advances, out to twice the length."""
    charts = []
    for row in np.flatnonzero((drives.which >= 0) & ~rows.failed)[:_MOST_CHARTS]:
        length = line.length[row] * np.arange(1, 21) / 10
        face = face_airflow(line, drives, np.full(length.size, row), length)
        lines = {"Delivered": face, "Wanted": np.full(length.size, rows["airflow"][row])}
        series = [
            table_of(name, [(airway.LENGTH, length), (fields.FACE, flow)], system)
            for name, flow in lines.items()
            if np.isfinite(flow).all()
        ]
        title = f"{rows.text('name')[row] or 'Duct'}: face airflow against length"
        charts += [Chart("scatter", title, series)] if series else []
    return charts


def _doubt_forcing(source: InputTable) -> None:
    """A row with no System may say elsewhere that it exhausts."""
    rows = source.rows
    for header, cells in {fields.NAME.header: rows.text("name").tolist(), **source.own}.items():
        texts = np.array([cell if isinstance(cell, str) else "" for cell in cells], dtype=object)
        words = {t: re.findall("[a-z]+", t.lower()) for t in set(texts)}
        hints = np.array([any(map(fields.EXHAUSTING.fullmatch, words[t])) for t in texts])
        rows.doubt(
            hints & ~rows.has("system"),
            fields.SYSTEM,
            'it is calculated as forcing, though {header} says "{text}". Give its System.',
            header=np.full(rows.count, header, dtype=object),
            text=texts,
        )


def run(job: Job) -> Outcome:
    source, fans = job.read_all({"Fans": lambda rows: bool(rows.has("fan").any())})
    assert source is not None
    rows = source.rows
    job.apply_defaults(rows)
    _doubt_forcing(source)
    results, line, drives = calculate_ducts(rows, read_fans(job, rows, fans), job.law)
    if rows.failed.all():
        raise SheetError(job.problems())
    leading = (fields.NAME, *fields.RESULTS)
    table = result_table(
        "Ducts", source, vars(results), fields.RESULTS, job.system, leading=leading
    )
    failed = int(np.sum(rows.failed))
    shown = (fields.NAME, fields.FACE, fields.FAN_AIRFLOW, airway.FAN_PRESSURE, fields.LONGEST)
    formulas = text_table("Formulas, in SI", ("Step", "Formula", "Source"), _STEPS)
    return Outcome(
        tables=[table],
        found=job.problems(),
        about=job.about("ducts", formulas),
        headline=f"{counted(rows.count - failed, 'duct')} computed"
        + (f", and {failed:,} failed." if failed else "."),
        previews=[table.only(*(known.header for known in shown))],
        charts=_charts(rows, line, drives, job.system),
    )
