"""The calibrate job: a model and readings in, a model that reproduces them out."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Mask
from ventres.audit.calibrated import is_calibrated
from ventres.calibration import fields
from ventres.calibration.calibrated import calibrate, check_size, few_threads
from ventres.calibration.directions import directed
from ventres.calibration.initial import initial_estimate
from ventres.calibration.matching import (
    fan_pressures,
    leg_readings,
    match,
    own_readings,
    with_measured_fans,
)
from ventres.errors import VentresError
from ventres.fans.fields import CONDITION
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.calibrate import results as calibrate_results
from ventres.jobs.calibrate.directions import follows_the_model, with_signs
from ventres.jobs.calibrate.problems import report
from ventres.jobs.calibrate.survey import (
    measured_uncertainties,
    model_of,
    read_survey,
    reduce_survey,
    with_model,
)
from ventres.jobs.common.job import Job, from_file
from ventres.jobs.network import read as network_reading
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.survey.run import accuracy_of
from ventres.network.assembly import Circuit
from ventres.network.results import Solved, say_boosters, solve
from ventres.network.review import no_airflow
from ventres.reports.outcome import Outcome
from ventres.sheets.origin import is_results
from ventres.sheets.problems import Problem, SheetError, problems_of
from ventres.text import listing, nearest, quoted

T = TypeVar("T")


def _focus(job: Job, rows: Rows) -> Mask:
    names = [link_name(name) for name in rows.text("name")]
    asked = [
        link_name(n.strip())
        for n in (job.recipe.option(fields.FOCUS) or "").split(";")
        if n.strip()
    ]
    for name in asked:
        if name not in names:
            like = listing([quoted(other) for other in nearest(name, names, 0.4)], "or")
            remedy = f"Try {like}." if like else "Give airways' names, between semicolons."
            raise VentresError(f"Focus: no airway is named {quoted(name)}. {remedy}")
    return (
        np.isin(np.array(names, dtype=object), asked) if asked else np.ones(rows.count, dtype=bool)
    )


def _read_model(job: Job, *, has_survey: bool) -> NetworkInput:
    reading = network_reading.read(job)
    source, rows = reading.source, reading.source.rows
    measured_uncertainties(job, rows)
    measured = [key for key in ("measured_airflow", "measured_drop") if key in source.sources]
    if has_survey:
        typed = np.any([source.sources[key] >= 0 for key in measured], axis=0)
        message = "the Measured columns are not used, since a survey is given."
        source.rows.remark(Level.ASSUMPTION, np.asarray(typed), "measured-columns-ignored", message)
    elif (
        not (is_results(job.book) or "measured_airflow" in measured)
        and rows.has("your_airflow").any()
    ):
        header = source.headers["your_airflow"]
        message = (
            f"{quoted(header)} is not taken as readings. If it was measured, use --column "
            f'"{header}=Measured airflow".'
        )
        source.rows.remark(Level.DOUBT, rows.has("your_airflow"), "airflow-not-a-reading", message)
    if is_calibrated(source):
        message = (
            "it was calibrated before. Those limits are not carried over, so the fit starts as "
            "unsure as from any stated resistances."
        )
        job.remarks.append(Problem(Level.ASSUMPTION, "calibrated-before", message, job.book.name))
    return reading


def _with_fitted_fans(reading: NetworkInput, fitted: Circuit) -> NetworkInput:
    rows, columns = reading.source.rows, dict(reading.model.columns)
    condition = np.ones(rows.count)
    condition[list(fitted.fans)] = [fan.condition for fan in fitted.fans.values()]
    for field, values, where in (
        (airway.FAN_PRESSURE, fitted.constant_fans, fitted.constant_fans != 0),
        (CONDITION, condition, condition != 1),
    ):
        if where.any():
            rows.fill(field.key, where, values)
            columns[field.key] = rows.typed[field.key]
    return replace(reading, model=replace(reading.model, columns=columns))


def _solved(job: Job, reading: NetworkInput) -> Solved:
    """The model as it stands. What is doubtful in its flows is for the fitted model to say."""
    solved = solve(reading.source.rows.continued(), reading.circuit)
    if not solved.balance.mass.any():
        still = problems_of(no_airflow(reading.circuit), reading.source.sheet)
        raise SheetError([*still, *job.problems()])
    return solved


def _apart(job: Job, other: Job | None, work: Callable[[], T]) -> T:
    """Do some work on one of two files, so that its errors name it."""
    try:
        return work()
    except SheetError as error:
        raise SheetError(from_file(job, error.problems) if other else error.problems) from None


def run(
    model: Job | None, survey: Job | None, tell: Callable[[str], None] = lambda _: None
) -> Outcome:
    job = model or survey
    assert job is not None
    by_model = follows_the_model(model, survey)
    tables = _apart(survey, model, lambda: read_survey(survey)) if survey else []
    if model:
        reading = _apart(model, survey, lambda: _read_model(model, has_survey=bool(survey)))
        if survey:
            row, signs = match(survey.tables[0].rows, reading.source.rows)
            with_model(survey, tables, reading.source.rows, row, signs)
    surveyed, fans = (
        _apart(survey, model, lambda: reduce_survey(survey, tables)) if survey else (None, None)
    )
    if surveyed and model:
        ways = np.sign(reading.circuit.constant_fans[row] * fan_pressures(surveyed))
        ways = np.where(by_model & (ways != 0), ways, signs)
        reading = replace(reading, circuit=with_measured_fans(reading.circuit, surveyed, row, ways))
    elif surveyed and fans:
        reading = model_of(job, surveyed, fans)
        row, signs = np.arange(reading.source.rows.count), np.ones(reading.source.rows.count)
    rows = reading.source.rows
    focus, solved = _focus(job, rows), _solved(job, reading)
    if surveyed:
        accuracy = surveyed.terms.accuracy
        taken = leg_readings(surveyed, row, signs, reading.circuit, solved.results.density)
    else:
        accuracy = accuracy_of(job)
        typed = reading.source.sources.get("measured_airflow", -np.ones(rows.count)) >= 0
        taken = own_readings(rows, typed, reading.circuit, accuracy)
    by_barometer = (
        surveyed.analysis.legs.readings.by_barometer if surveyed else np.zeros(rows.count, bool)
    )
    taken = directed(taken, solved.results.airflow, by_barometer, by_model=by_model)
    reading = reading if surveyed else with_signs(reading, taken)
    check_size(len(taken.readings), rows.count)
    initial = initial_estimate(rows, reading.circuit, solved.results, job.system)

    def problems() -> list[Problem]:
        both = model and survey
        return [
            p
            for j in (model, survey)
            if j
            for p in (from_file(j, j.problems()) if both else j.problems())
        ]

    if rows.failed.any() or (surveyed and not len(taken.readings) and surveyed.rows.failed.any()):
        raise SheetError(problems())
    with few_threads(len(taken.readings), rows.count):
        fitted = calibrate(
            reading.circuit, solved.balance, initial, taken.readings, accuracy, focus, tell
        )
    reading = _with_fitted_fans(reading, fitted.after.circuit)
    final = solve(rows, fitted.after.circuit, fitted.after.balance)
    say_boosters(final, Level.DOUBT)
    verdicts = report(job, rows, survey.tables[0] if survey else reading.source, taken, fitted)
    return calibrate_results.lay_out(
        job, reading, taken, fitted, final, verdicts, problems(), survey if model else None
    )
