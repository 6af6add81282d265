"""The airways job: geometry and walls in, resistances and pressures out."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ventres.airways import fields, working
from ventres.airways.calculation import calculate, parts_shown
from ventres.airways.description import KNOWN_KEYS, WALL_KEYS, read_airways
from ventres.airways.records import Calculation, Results
from ventres.arrays import Floats, Ints, Mask, first_known
from ventres.audit import causes
from ventres.audit import results as own
from ventres.audit.comparison import Audit
from ventres.audit.sections import settle_sections
from ventres.audit.walls import settle_walls
from ventres.audit.zeros import blank_fillers, settle_shut_regulators
from ventres.inputs.field import Field, System, by_key
from ventres.inputs.worked import Working
from ventres.jobs.common import options
from ventres.jobs.common.job import Job
from ventres.physics.laws import Law, find_law
from ventres.reports.outcome import Outcome, largest, result_table
from ventres.reports.tables import Chart, Table, text_table
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import SheetError
from ventres.sheets.specs import TableSpec
from ventres.text import counted

_WHICH_FACTOR = (
    "it could be any of three friction factors, which differ by factors of 4 and 0.6. Head it "
    f'"{fields.CHEZY_DARCY_F.heading()}", "{fields.DARCY_WEISBACH_LAMBDA.heading()}" or '
    f'"{fields.K_FACTOR.heading()}", or say which, as in --column "THEIRS=Chezy-Darcy f".'
)
_WHICH_ALPHA = (
    "tables give it in two units, which differ by a factor of 9.81. Add its unit to the header, or "
    'say which, as in --column "THEIRS=k factor [kg/m3]" or [kgf s2/m4].'
)
AMBIGUOUS = dict.fromkeys(
    (
        "f", "ff", "friction", "friction factor", "friction factor f", "friction coefficient",
        "coefficient of friction", "darcy f", "darcy friction factor",
    ),
    _WHICH_FACTOR,
) | dict.fromkeys(("alpha", "α"), _WHICH_ALPHA)  # fmt: skip
HARMLESS = [
    field.header for field in (*fields.RESULTS.values(), *fields.PARTS) if field not in fields.FLOW
]
TELLING = (
    "resistance", "loss", "drop", "airflow", "flow", "quantity", "qty", "pressure", "fan", "speed",
    "velocity", "rpm", "count", "no of", "number of", "parallel", "leak", "door", "regulator",
    "stopping", "friction", "shock", "density", "r", "q", "k", "dp", "entries", "bend", "bends",
    "equiv", "allowance", "obstruct", "obstruction", "blockage", "conveyor", "anemometer",
    "correction", "calibration",
)  # fmt: skip
ELSEWHERE = {"leakage": 'Leakage is not counted here. If this is a duct, run "ventres ducts".'}
SIZES = fields.keys(fields.DIAMETER, fields.WIDTH, fields.HEIGHT, fields.AREA)


def believable(field: Field, columns: Mapping[str, Floats]) -> bool:
    """Whether a bare p or a U is a perimeter, or an h a height: each goes with another column."""
    if field is fields.HEIGHT:
        return "width" in columns
    if field is not fields.PERIMETER:
        return True
    blank = np.full_like(columns["perimeter"], np.nan)
    width, height, diameter = (columns.get(k, blank) for k in ("width", "height", "diameter"))
    area = first_known(columns.get("area", blank), width * height, diameter**2)
    with np.errstate(all="ignore"):
        ratio = columns["perimeter"] / np.sqrt(area)
    return bool(np.sum((ratio > 3) & (ratio < 7)) > 0.7 * np.sum(ratio > 0))


AIRWAYS = TableSpec(
    "Airways",
    fields.INPUTS | by_key(fields.DEVICE, fields.YOUR_DROP, fields.YOUR_POWER),
    needs=((*SIZES, *KNOWN_KEYS, "added_resistance", "regulator_opening"),),
    core=(*SIZES, *fields.keys(*fields.WALL)),
    ambiguous=AMBIGUOUS,
    unambiguous=WALL_KEYS,
    harmless=HARMLESS,
    telling=TELLING,
    linked=False,
    believable=believable,
    elsewhere=ELSEWHERE,
)
SPECS = (AIRWAYS,)


def _settle(job: Job, source: InputTable) -> tuple[Audit, Mask]:
    """Part the inputs from the sheet's own working, and say where its resistance is not ours."""
    audit = Audit(source)
    blank_fillers(source)
    settle_shut_regulators(source)
    job.apply_defaults(source.rows)
    settle_sections(audit)
    own.settle_flows(audit)
    prefer = job.recipe.choice(options.PREFER) or ""
    return audit, settle_walls(audit, job.law, prefer, strict=False)


def _compare(audit: Audit, results: Results, disputed: Mask) -> None:
    rows, density = audit.rows, results.density
    own.compare_flows(audit, results.airflow, results.velocity, results.mass_flow, density)
    if rows.has("your_drop", "your_power").any():
        by_density = [causes.standard_density(density)]
        by_density += [replace(causes.site_density(density), words="counts the density twice")]
        with np.errstate(all="ignore"):
            airways = read_airways(rows.scratch())
            likely = causes.of_resistance(airways, results.chezy_darcy_f, density, by_density)
        own.compare_losses(audit, results, likely, disputed)
    own.conclude(audit)


def formulas(law: Law) -> Table:
    steps = [(s.title, s.formula, s.source) for s in working.steps(law) if s.in_brief]
    steps += [("Added resistance", "R_t gains R added / 1.2", "In series")]
    return text_table("Formulas, in SI", ("Step", "Formula", "Source"), steps)


def largest_drops(table: Table, name: str = "Airway") -> list[Chart]:
    """A bar chart of the largest pressure drops; of resistances, if there are no flows."""
    for field in (fields.PRESSURE_DROP, fields.RESISTANCE):
        rows = largest(table.only(field.header).columns[0].values, 15)
        if rows.size:
            series = table.only(name, field.header, rows=rows, name=field.header)
            return [Chart("bar", f"Largest {field.label}s", [series])]
    return []


def _workings(
    inputs: Mapping[str, Any],
    results: Calculation,
    failed: Mask,
    law: str,
    system: System,
    some: Ints,
) -> list[Working | None]:
    sound = working.workings(inputs, results, some[~failed[some]].tolist(), find_law(law), system)
    return [None if failed[row] else next(sound) for row in some.tolist()]


def run(job: Job) -> Outcome:
    [source] = job.read_all()
    assert source is not None
    rows, (audit, disputed) = source.rows, _settle(job, source)
    results = calculate(rows, job.law)
    if rows.failed.all():
        raise SheetError(job.problems())
    _compare(audit, results, disputed)
    table = result_table(
        "Airways", source, vars(results), (*fields.RESULTS.values(), *parts_shown(rows)), job.system
    )
    failed = int(np.sum(rows.failed))
    shown = (fields.NAME, fields.AIRFLOW, fields.VELOCITY, fields.K_FACTOR, fields.RESISTANCE)
    return Outcome(
        tables=[table],
        appendices=audit.table(),
        found=job.problems(),
        about=job.about("airways", formulas(job.law)),
        headline=f"{counted(rows.count - failed, 'airway')} computed"
        + (f", and {failed:,} failed." if failed else "."),
        previews=[table.only(*(field.header for field in shown), fields.PRESSURE_DROP.header)],
        charts=largest_drops(table),
        working=partial(_workings, rows.typed, results, rows.failed, job.law.name, job.system),
    )
