"""The ducts job: leaky auxiliary ducts in, the airflow at the face and the fan's duty out."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import WALL_KEYS
from ventres.arrays import Mask
from ventres.ducts import fields
from ventres.ducts.calculation import calculate_ducts
from ventres.ducts.inputs import asks_nothing
from ventres.ducts.working import FORMULAS, duct_working
from ventres.inputs.rows import Rows
from ventres.inputs.worked import row_by_row
from ventres.jobs.airways import run as airways
from ventres.jobs.common.fans import FANS, read_fans
from ventres.jobs.common.job import Job
from ventres.jobs.ducts.charts import duct_charts
from ventres.reports.outcome import Outcome, result_table
from ventres.reports.tables import text_table
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import SheetError
from ventres.sheets.specs import TableSpec
from ventres.text import counted, quoted

DUCTS = TableSpec(
    "Ducts",
    fields.INPUTS | {airway.DEVICE.key: airway.DEVICE},
    needs=(airways.SIZES,),
    core=airways.SIZES,
    ambiguous=airways.AMBIGUOUS,
    unambiguous=WALL_KEYS,
    telling=airways.TELLING,
    linked=False,
    elsewhere={"outlet": "A fan's outlet goes with its curve, on the Fans sheet."},
    shown_by={fields.SYSTEM.key: fields.system_named},
)
SPECS = (DUCTS, FANS)
_REQUIRED = re.compile("req|want|need|design|target|minimum", re.IGNORECASE)


def _says_exhaust(text: str) -> bool:
    return any(map(fields.EXHAUSTING.fullmatch, re.findall("[a-z]+", text.lower())))


def _heed_own_headers(source: InputTable) -> None:
    """An airflow that is required is no reading, and a count of no fans is no blank."""
    rows, header = source.rows, source.headers.get(fields.FACE.key, "")
    readings = airway.keys(fields.FAN_AIRFLOW, fields.STATIC)
    rated = rows.has(fields.FACE.key) & rows.has(*readings) & bool(_REQUIRED.search(header))
    for key in readings:
        rows.set_aside(key, rated)
    rows.doubt(
        rated,
        fields.FACE,
        "required-airflow-not-a-reading",
        "{header} is no reading, so the fan's airflow and static pressure were not used. If all "
        "three were measured, head it Face airflow.",
        header=lambda _: quoted(header),
    )
    for count in (fields.IN_SERIES, fields.IN_PARALLEL):
        none = source.zeros.get(count.key, np.zeros(rows.count, dtype=bool)) & rows.has("fan")
        rows.doubt(
            none,
            count,
            "zero-fans",
            "a count of 0 fans is taken as 1. If it has none, clear its Fan.",
        )


def _heed_own_words(source: InputTable, exhausting: Mask) -> None:
    """A row's name, or a column of the user's own, may say that it exhausts or is of fabric."""
    rows = source.rows
    # fmt: off
    hints = (
        (~rows.has("system"), _says_exhaust, "named-as-exhausting",
         'it is calculated as forcing, though {header} says "{text}". Give its System.'),
        (exhausting & ~rows.has("lining"), fields.FABRIC.search, "fabric-duct-collapses",
         '{header} says "{text}", and a fabric duct collapses under suction.'),
    )
    # fmt: on
    for header, cells in {fields.NAME.header: rows.text("name").tolist(), **source.own}.items():
        texts = np.array([cell if isinstance(cell, str) else "" for cell in cells], dtype=object)
        headers = np.full(rows.count, header, dtype=object)
        for where, says, code, message in hints:
            said = np.array([bool(text and says(text)) for text in texts])
            rows.doubt(where & said, fields.SYSTEM, code, message, header=headers, text=texts)


def _excuse_other_airways(rows: Rows) -> None:
    """A sheet may list a heading beside its duct. One check stands for all that it lacks."""
    other = asks_nothing(rows)
    rows.findings = [
        replace(found, rows=kept)
        for found in rows.findings
        if (kept := found.rows[~other[found.rows]]).size
    ]
    rows.failed = rows.failed & ~other
    rows.doubt(
        other,
        (),
        "not-a-duct",
        "this row has no Leakage, Face airflow or Fan, so it is not taken for a duct.",
    )


def run(job: Job) -> Outcome:
    source, fans = job.read_all({"Fans": lambda rows: bool(rows.has("fan").any())})
    assert source is not None
    rows = source.rows
    job.apply_defaults(rows)
    _heed_own_headers(source)
    solved = calculate_ducts(rows, read_fans(job, rows, fans), job.law)
    if rows.failed.all():
        raise SheetError(job.problems())
    _heed_own_words(source, solved.exhausting)
    blank, charts = rows.failed, duct_charts(source, solved, job.system)
    results = {
        field.key: np.where(blank, np.nan if field.kind else "", solved.results.of(field))
        for field in fields.RESULTS
    }
    _excuse_other_airways(rows)
    visible = (
        fields.NAME,
        fields.DIAMETER,
        fields.LENGTH,
        fields.SYSTEM,
        fields.FAN,
        *fields.RESULTS,
        airway.NOTES,
    )
    table = result_table("Ducts", source, results, fields.RESULTS, job.system, visible=visible)
    done, failed = int(np.sum(~blank)), int(np.sum(rows.failed))
    shown = (fields.NAME, fields.FACE, fields.FAN_AIRFLOW, airway.FAN_PRESSURE, fields.LONGEST)
    formulas = text_table("Formulas, in SI", ("Step", "Formula", "Source"), FORMULAS)
    return Outcome(
        tables=[table],
        found=job.problems(),
        about=job.about("ducts", formulas),
        headline=f"{counted(done, 'duct')} computed"
        + (f", and {failed:,} failed." if failed else "."),
        previews=[table.only(*(field.header for field in shown))],
        charts=charts,
        working=partial(
            row_by_row, partial(duct_working, rows.typed, solved, system=job.system), blank
        ),
    )
