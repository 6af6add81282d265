"""Fitting a model to its readings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.assessment import Demand
from ventres.airways.direction import stated_way
from ventres.arrays import Floats, Ints, Mask
from ventres.calibration import fields
from ventres.calibration.calibrated import calibrate, check_size
from ventres.calibration.directions import directed
from ventres.calibration.initial import initial_estimate
from ventres.calibration.latest import directions
from ventres.calibration.matching import (
    fan_pressures,
    leg_readings,
    match,
    own_readings,
    with_measured_fans,
)
from ventres.calibration.readings import Quantity
from ventres.calibration.surveyed import Surveyed
from ventres.calibration.threads import few_threads
from ventres.errors import VentresError
from ventres.fans.fields import CONDITION
from ventres.fixes import ReadColumn
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.calibrate import results as calibrate_results
from ventres.jobs.calibrate.dates import DatedLegs, dated_legs, fit_current, with_latest
from ventres.jobs.calibrate.directions import follows_the_model, with_signs
from ventres.jobs.calibrate.earlier import spent_readings, start_of
from ventres.jobs.calibrate.problems import report
from ventres.jobs.calibrate.requirements import with_surveyed_requirements
from ventres.jobs.calibrate.survey import (
    SURVEY_STEPS,
    measured_uncertainties,
    model_of,
    reduce_survey,
    with_model,
)
from ventres.jobs.calibrate.tables import SURVEY
from ventres.jobs.common.fans import note_curve_density
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.requirements import with_requirements
from ventres.jobs.common.work import Work, in_file, naming_file, prepare
from ventres.jobs.network import read as network_reading
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.survey.read import accuracy_of
from ventres.network.assembly import Circuit
from ventres.network.results import Solved, say_boosters, solve
from ventres.network.review import no_airflow
from ventres.reports.outcome import Outcome
from ventres.sheets.origin import is_results
from ventres.sheets.problems import Problem, SheetError, problems_of
from ventres.text import listing, nearest, quoted


def _focus(work: Work, rows: Rows) -> Mask:
    names = [link_name(name) for name in rows.text("name")]
    asked = [
        link_name(n.strip())
        for n in (work.settings.option(fields.FOCUS) or "").split(";")
        if n.strip()
    ]
    for name in asked:
        if name not in names:
            like = listing([quoted(other) for other in nearest(name, names, 0.4)], "or")
            remedy = (
                f"Try {like}." if like else "Give the names of airways, separated by semicolons."
            )
            raise VentresError(f"Focus: no airway is named {quoted(name)}. {remedy}")
    return (
        np.isin(np.array(names, dtype=object), asked) if asked else np.ones(rows.count, dtype=bool)
    )


def _read_model(inputs: Inputs, *, has_survey: bool) -> NetworkInput:
    reading = network_reading.read_network(inputs)
    work, source, rows = reading.work, reading.source, reading.source.rows
    measured_uncertainties(work, rows)
    measured = [key for key in ("measured_airflow", "measured_drop") if key in source.sources]
    if has_survey:
        typed = np.any([source.sources[key] >= 0 for key in measured], axis=0)
        message = "a survey is given, so ventres ignores the model's Measured columns."
        spent = {key: where for key, where in spent_readings(work).items() if where.any()}
        if spent:  # They would pass for new readings in the next calibration.
            message += " The results leave out those that the earlier calibration used."
        source.rows.remark(
            Level.ASSUMPTION, np.asarray(typed), "measured-columns-ignored", message, about=measured
        )
        for key, where in spent.items():
            rows.clear(key, where)
        columns = {key: v for key, v in reading.model.columns.items() if key not in spent}
        reading = replace(reading, model=replace(reading.model, columns=columns))
    elif (
        not (is_results(work.book) or "measured_airflow" in measured)
        and rows.has("your_airflow").any()
    ):
        header = source.headers["your_airflow"]
        message = (
            f"ventres does not fit the model to {quoted(header)}, because it may contain "
            "calculated airflows. If they were measured, read the column as Measured airflow."
        )
        fix = ReadColumn(header, airway.MEASURED_AIRFLOW.header)
        rows.remark(
            Level.DOUBT,
            rows.has("your_airflow"),
            "airflow-not-a-reading",
            message,
            fix,
            about=["your_airflow"],
        )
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


def _solved(work: Work, reading: NetworkInput) -> Solved:
    """Solve the uncalibrated model. Only the fitted model's warnings will be reported."""
    solved = solve(reading.source.rows.continued(), reading.circuit)
    if not solved.balance.mass.any():
        still = problems_of(no_airflow(reading.circuit), reading.source.sheet)
        raise SheetError([*still, *work.problems()])
    return solved


@dataclass(frozen=True)
class _Legs:
    """A reduced survey. `row` is each leg's airway, or -1, and `signs` is -1 if it runs back."""

    work: Work
    surveyed: Surveyed
    row: Ints
    signs: Floats
    dated: DatedLegs | None


def _survey_alone(inputs: Inputs) -> tuple[NetworkInput, _Legs]:
    work = prepare(inputs, SURVEY_STEPS)
    dated = dated_legs(work)
    surveyed = reduce_survey(work, dated, alone=True)
    signs = directions(surveyed.rows, surveyed.describing)
    surveyed = with_latest(surveyed, dated, signs)
    row = (np.cumsum(surveyed.describes) - 1)[surveyed.describing]
    return model_of(work, surveyed), _Legs(work, surveyed, row, signs, dated)


def _model_and_survey(
    model: Inputs, survey: Inputs, *, by_model: bool
) -> tuple[NetworkInput, _Legs]:
    """Match the legs to the model's airways first, so that the model can fill in their blanks."""
    with naming_file(survey):
        work = prepare(survey, SURVEY_STEPS)
    with naming_file(model):
        reading = _read_model(model, has_survey=True)
    row, signs = match(work.main.rows, reading.source.rows)
    with_model(work, reading.source.rows, row, signs)
    with naming_file(survey):
        dated = dated_legs(work, row)
        surveyed = with_latest(reduce_survey(work, dated, alone=False), dated, signs)
    ways = np.sign(reading.circuit.constant_fans[row] * fan_pressures(surveyed))
    ways = np.where(by_model & (ways != 0), ways, signs)
    circuit = with_measured_fans(reading.circuit, surveyed, row, ways)
    return replace(reading, circuit=circuit), _Legs(work, surveyed, row, signs, dated)


def _model_and_legs(
    inputs: Sequence[Inputs], *, by_model: bool
) -> tuple[NetworkInput, _Legs | None]:
    if len(inputs) > 1:
        return _model_and_survey(*inputs, by_model=by_model)
    if inputs[0].sought is SURVEY:
        return _survey_alone(inputs[0])
    return _read_model(inputs[0], has_survey=False), None


def _with_requirements(
    reading: NetworkInput, legs: _Legs | None
) -> tuple[NetworkInput, list[Demand]]:
    if legs is None:
        return reading, []
    rows = legs.work.main.rows
    ways = legs.signs * stated_way(rows, legs.surveyed.analysis.legs.readings.rise)
    return with_surveyed_requirements(reading, legs.work, rows, legs.row, ways)


def run(*inputs: Inputs, tell: Callable[[str], None]) -> Outcome:
    """Calibrate a model to its readings.

    `inputs` are a model, a survey, or the two in that order. `tell` is told of each stage.
    """
    by_model = follows_the_model(*inputs)
    reading, legs = _model_and_legs(inputs, by_model=by_model)
    reading, demands = _with_requirements(reading, legs)
    work, surveyed = reading.work, legs.surveyed if legs else None
    second = legs.work if legs and len(inputs) > 1 else None
    rows = reading.source.rows
    focus, solved = _focus(work, rows), _solved(work, reading)
    if legs:
        accuracy = legs.surveyed.terms.accuracy
        taken = leg_readings(
            legs.surveyed, legs.row, legs.signs, reading.circuit, solved.results.density
        )
    else:
        accuracy = accuracy_of(work)
        typed = reading.source.sources.get("measured_airflow", -np.ones(rows.count)) >= 0
        taken = own_readings(rows, typed, reading.circuit, accuracy)
    by_barometer = (
        surveyed.analysis.legs.readings.by_barometer if surveyed else np.zeros(rows.count, bool)
    )
    taken = directed(taken, solved.results.airflow, by_barometer, by_model=by_model)
    reading = reading if surveyed else with_signs(reading, taken)
    check_size(len(taken.readings), rows.count)
    ordinary = initial_estimate(rows, reading.circuit, solved.results, work.system)
    start = start_of(work, ordinary, taken, has_survey=legs is not None)

    def problems() -> list[Problem]:
        if second is None:
            return work.problems()
        return [p for one in (work, second) for p in in_file(one.inputs, one.problems())]

    if rows.failed.any() or (surveyed and not len(taken.readings) and surveyed.rows.failed.any()):
        raise SheetError(problems())
    fit = partial(
        calibrate,
        reading.circuit,
        solved.balance,
        start.initial,
        accuracy=accuracy,
        focus=focus,
        tell=tell,
    )
    with few_threads(len(taken.readings), rows.count):
        if legs and legs.dated:
            taken, fitted = fit_current(fit, taken, legs.surveyed, legs.dated)
        else:
            fitted = fit(taken.readings)
    fitted = start.finish(fitted)
    reading = _with_fitted_fans(reading, fitted.after.circuit)
    final = solve(rows, fitted.after.circuit, fitted.after.balance)
    say_boosters(final, Level.DOUBT)
    note_curve_density(work, final.duties)
    verdicts = report(work, rows, legs.work.main if legs else reading.source, taken, fitted)
    assessment = final.assessed(reading.model.air_per_diesel_power, demands).assessment
    assessment = assessment and assessment.give_or_take(fitted.intervals.reach[Quantity.AIRFLOW])
    outcome = calibrate_results.lay_out(
        work, reading, taken, fitted, final, verdicts, problems(), second
    )
    return with_requirements(outcome, assessment, work.system)
