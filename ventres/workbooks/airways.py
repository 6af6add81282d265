"""The airways job: geometry and walls in, resistances and pressures out."""

import numpy as np

from ventres.airways import fields, working
from ventres.airways.calculation import calculate
from ventres.airways.ducts import KNOWN_KEYS
from ventres.physics.laws import Law
from ventres.sheets.headers import TableSpec
from ventres.sheets.tables import Chart, Table, text_table
from ventres.text import counted
from ventres.workbooks.job import Job
from ventres.workbooks.outcome import Outcome, largest, result_table

_WHICH_FACTOR = (
    "it could be any of three friction factors, which differ by factors of 4 and 0.6. Head it "
    f'"{fields.CHEZY_DARCY_F.heading()}", "{fields.DARCY_WEISBACH_LAMBDA.heading()}" or '
    f'"{fields.K_FACTOR.heading()}", or say which, as in --column "THEIRS=Chezy-Darcy f".'
)
AMBIGUOUS = dict.fromkeys(
    (
        "f", "ff", "friction", "frictionfactor", "frictionfactorf", "frictioncoefficient",
        "coefficientoffriction", "darcyf", "darcyfrictionfactor",
    ),
    _WHICH_FACTOR,
)  # fmt: skip
HARMLESS = [known.header for known in (*fields.RESULTS.values(), fields.FAN_PRESSURE)]
SIZES = fields.keys(fields.DIAMETER, fields.WIDTH, fields.HEIGHT, fields.AREA)
AIRWAYS = TableSpec(
    "Airways",
    fields.INPUTS,
    needs=((*SIZES, *KNOWN_KEYS, "added_resistance"),),
    core=(*SIZES, *fields.keys(*fields.WALL)),
    ambiguous=AMBIGUOUS,
    harmless=HARMLESS,
    linked=False,
)
SPECS = (AIRWAYS,)


def formulas(law: Law) -> Table:
    steps = [(s.title, s.formula, s.source) for s in working.steps(law) if s.in_brief]
    steps += [("Added resistance", "R_t gains R added / 1.2", "In series")]
    return text_table("Formulas, in SI", ("Step", "Formula", "Source"), steps)


def largest_drops(table: Table, name: str = "Airway") -> list[Chart]:
    """A bar chart of the largest pressure drops; of resistances, if there are no flows."""
    for known in (fields.PRESSURE_DROP, fields.RESISTANCE):
        rows = largest(table.only(known.header).columns[0].values, 15)
        if rows.size:
            series = table.only(name, known.header, rows=rows, name=known.header)
            return [Chart("bar", f"Largest {known.label}s", [series])]
    return []


def run(job: Job) -> Outcome:
    [source] = job.read_all()
    assert source is not None
    rows = source.rows
    job.apply_defaults(rows)
    results = calculate(rows, job.law)
    if rows.failed.all():
        raise job.nothing_computed()
    table = result_table("Airways", source, results, fields.RESULTS.values(), job.system)
    failed = int(np.sum(rows.failed))
    shown = (fields.NAME, fields.AIRFLOW, fields.VELOCITY, fields.K_FACTOR, fields.RESISTANCE)
    return Outcome(
        tables=[table],
        found=job.problems(),
        about=job.about("airways", formulas(job.law)),
        headline=f"{counted(rows.count - failed, 'airway')} computed"
        + (f", and {failed:,} failed." if failed else "."),
        previews=[table.only(*(known.header for known in shown), fields.PRESSURE_DROP.header)],
        charts=largest_drops(table),
    )
