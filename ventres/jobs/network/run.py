"""Solve a network, and compare the sheet's own airflows with the solved ones."""

from dataclasses import replace

import numpy as np

from ventres.arrays import Floats
from ventres.audit.calibrated import is_calibrated
from ventres.audit.comparison import Audit
from ventres.audit.results import conclude
from ventres.fixes import ReadColumn, RunJob
from ventres.inputs.rows import Level
from ventres.jobs.common.fans import note_curve_density
from ventres.jobs.common.inputs import MEASURE_AGAIN, Inputs
from ventres.jobs.common.requirements import with_requirements
from ventres.jobs.network.other_fits import read_other_fits
from ventres.jobs.network.read import NetworkInput, read_network
from ventres.jobs.network.results import lay_out
from ventres.network import fields
from ventres.network.model import Model
from ventres.network.ranges import NO_RANGE, Ranges
from ventres.network.results import Solved, say_boosters, solve
from ventres.network.review import no_airflow
from ventres.reports.outcome import Outcome
from ventres.sheets.cells import as_text, at
from ventres.sheets.finder import readable
from ventres.sheets.origin import is_results
from ventres.sheets.problems import Problem, SheetError, problems_of
from ventres.text import quoted

_AS_SURVEYED = 0.1  # A solved flow may differ from a measured one by this part of it.


def _compare_flows(audit: Audit, solved: Floats | None) -> None:
    """Compare the sheet's Airflow column with ours. If it has few, they may be meant as fixed."""
    given = audit.rows.has("your_airflow")
    if not given.any():
        return
    header = audit.source.headers["your_airflow"]
    unit = audit.rows.unit("your_airflow", int(given.argmax()))
    fix = ReadColumn(header, fields.FIXED_AIRFLOW.header, unit.name)
    how_to_fix = "To fix an airflow, put it under Fixed airflow."
    unused, yours = (
        f"ventres does not use {quoted(header)} as an input, because it calculates the airflows",
        audit.yours("your_airflow"),
    )
    if 2 * given.sum() <= given.size:
        audit.rows.remark(
            Level.DOUBT,
            given,
            "airflow-not-fixed",
            f"{unused}. {how_to_fix}",
            fix,
            about=["your_airflow"],
        )
        return
    if solved is None:
        audit.rows.remark(
            Level.ASSUMPTION,
            given,
            "airflow-kept-as-measured",
            f"{unused}. The column is kept as Measured airflow.",
            about=["your_airflow"],
        )
        return
    floor = 0.01 * np.abs(solved).max() / np.maximum(np.abs(solved), 1e-9)
    compared = audit.compare("your_airflow", solved, _AS_SURVEYED + floor)
    differs = compared.differs | (yours * solved < -((0.01 * np.abs(solved).max()) ** 2))
    audit.list_rows(compared, differs)
    message = (
        f"{unused}. The results differ from this column by over 10 %: see Your figures. "
        f"{how_to_fix}"
    )
    if is_calibrated(audit.source):  # There, to differ is what a what-if is for.
        message = "these airflows are over 10 % from the calibrated ones: see Your figures."
        audit.rows.remark(
            Level.ASSUMPTION,
            differs,
            "airflow-differs-from-calibrated",
            message,
            about=["your_airflow"],
        )
    else:
        audit.rows.remark(Level.DOUBT, differs, "airflow-differs", message, about=["your_airflow"])
    if not differs.any():
        audit.rows.remark(
            Level.ASSUMPTION,
            given,
            "airflow-agrees",
            f"{unused}. The results agree with this column within 10 %.",
            about=["your_airflow"],
        )


def read_with_fits(inputs: Inputs) -> NetworkInput:
    """Read the network. In a survey's results, the legs to measure again keep their warning."""
    reading, book = read_network(inputs), inputs.book
    if is_results(book) and MEASURE_AGAIN in book.readers:
        sheet, rows = readable(book, MEASURE_AGAIN), reading.source.rows
        legs = [as_text(at(row, 0)) for row in sheet.rows[1:]] if sheet else []
        rows.doubt(
            np.isin(rows.text("name"), legs),
            (),
            "leg-to-measure-again",
            f"the survey lists this leg under {MEASURE_AGAIN}, but the model uses its reading as "
            "measured. Correct the reading, or calibrate the model to weigh the reading against "
            "the others.",
            RunJob("calibrate"),
        )
    return replace(reading, model=replace(reading.model, other_fits=read_other_fits(reading.work)))


def read_model(inputs: Inputs) -> tuple[Model, list[Problem]]:
    """The network that would be solved, with its presets, and the problems of its input."""
    reading, presets = read_with_fits(inputs), inputs.presets
    _compare_flows(reading.work.audit, None)
    source = reading.source
    named = presets.named_in(source.rows)
    numbered = (
        {} if "name" in source.homes else dict(zip(source.numbers, source.names, strict=True))
    )
    by_row_number = {f"Row {number}": name for number, name in numbered.items()}
    return replace(
        reading.model, presets=presets.columns(), named=named, by_row_number=by_row_number
    ), reading.work.problems()


def _ranges(reading: NetworkInput, solved: Solved) -> Ranges | None:
    """The ranges of a calibrated model's airflows, if it has its other fits."""
    if reading.model.other_fits is None:
        return None
    ranges = Ranges(solved, reading.model.other_fits)
    ranges.review(solved.rows)
    if not (ranges.exist or ranges.is_a_what_if):
        reading.work.report(Problem(Level.ASSUMPTION, "no-range", NO_RANGE, reading.source.sheet))
    return ranges if ranges.exist else None


def solve_inputs(inputs: Inputs) -> tuple[NetworkInput, Solved, Ranges | None]:
    reading = read_with_fits(inputs)
    solved = solve(reading.source.rows, reading.circuit)
    if not solved.balance.mass.any():
        said = ("dead-end", "no-surface-connection")  # The error says the same.
        others = [problem for problem in reading.work.problems() if problem.code not in said]
        raise SheetError([*problems_of(no_airflow(reading.circuit), reading.source.sheet), *others])
    say_boosters(solved, Level.DOUBT)
    note_curve_density(reading.work, solved.duties)
    _compare_flows(reading.work.audit, solved.results.airflow)
    conclude(reading.work.audit)
    solved, ranges = solved.assessed(reading.model.air_per_diesel_power), _ranges(reading, solved)
    if ranges and solved.assessment:
        solved = replace(solved, assessment=solved.assessment.within(*ranges.limits))
    return reading, solved, ranges


def run(inputs: Inputs) -> Outcome:
    reading, solved, ranges = solve_inputs(inputs)
    outcome = lay_out(reading, solved, ranges)
    return with_requirements(outcome, solved.assessment, reading.work.system)
