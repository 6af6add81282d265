"""Plan a network, and check the plan by solving its model afresh."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.requirements import NO, Limits, read_limits
from ventres.arrays import is_known
from ventres.calibration.threads import few_threads
from ventres.errors import refusal
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.fans import note_curve_density
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.run import read_with_fits
from ventres.jobs.plan import review, shortfalls
from ventres.jobs.plan.planned import Planned, verdicts_in
from ventres.jobs.plan.results import lay_out
from ventres.network.assembly import assemble
from ventres.network.model import Model
from ventres.network.ranges import Ranges
from ventres.network.results import Solved, say_boosters, solve
from ventres.network.review import no_airflow
from ventres.planning.adjustable import Adjustable, read_adjustable
from ventres.planning.fields import FAN_EFFICIENCY
from ventres.planning.improve import improvements
from ventres.planning.least_power import least_power
from ventres.planning.state import PlanState, Task
from ventres.reports.outcome import Outcome
from ventres.sheets.problems import Problem, SheetError

_SAME_FLOWS = 1e-5  # of the largest


def _read(reading: NetworkInput) -> tuple[Adjustable, Limits]:
    """Read what may be set, and what is required. A requirement that cannot be tested is an error.

    Otherwise the plan would save power by taking the air away from that row.
    """
    work, rows = reading.work, reading.source.rows
    adjustable = read_adjustable(rows, reading.model, reading.circuit)
    per_power = reading.model.air_per_diesel_power
    limits = read_limits(rows.scratch(), per_power)
    rows.fail(
        (rows["diesel_power"] > 0) & (per_power is None),
        rows.fields["diesel_power"],
        "diesel-air-not-planned",
        "ventres cannot plan the air for this Diesel power, because the rule differs by country. "
        "Give the setting Air per diesel power, as in 0.06 m3/s per kW.",
    )
    rows.fail(
        is_known(limits.least_and_most(1.0)).any(axis=0) & np.isnan(reading.circuit.airways.area),
        (airway.MINIMUM_VELOCITY, airway.MAXIMUM_VELOCITY),
        "velocity-not-planned",
        "ventres cannot plan for this velocity limit, because the airway has no section. Give its "
        "size, or clear the limit.",
    )
    if not rows.failed.any() and not adjustable.rows.size:
        message = (
            "there is nothing to set. Add a column headed Adjustable, with yes for each fan whose "
            "speed may change, and for each airway that has or may get a regulator."
        )
        work.report(Problem(Level.ERROR, "nothing-adjustable", message, reading.source.sheet))
    needs_air = (limits.minimum_airflow > 0) | (limits.minimum_velocity > 0)
    needs_air |= np.abs(rows["fixed_airflow"]) > 0
    if not (rows.failed.any() or needs_air.any() or reading.model.total_airflow):
        message = (
            "no airway needs any air, so the least power would be to stop the fans. Give each "
            "workplace a Minimum airflow, a Minimum velocity or a Diesel power."
        )
        work.report(Problem(Level.ERROR, "nothing-required", message, reading.source.sheet))
    if any(problem.level is Level.ERROR for problem in work.problems()):
        raise SheetError(work.problems())
    return adjustable, limits


def _solved_afresh(model: Model, best: PlanState, rows: Rows) -> Solved:
    """Solve the planned model as the network job would, and record its warnings on `rows`."""
    fresh = model.rows()
    fresh.system = rows.system
    if circuit := assemble(fresh, model):
        fresh.findings = []
        solved = solve(fresh, circuit).assessed(model.air_per_diesel_power)
        gap = np.abs(solved.balance.mass - best.balance.mass).max()
        again = PlanState(best.task, best.settings, circuit, solved.balance)
        fails = again.unmet.any() or (verdicts_in(solved) == NO).any()
        if gap <= _SAME_FLOWS * np.abs(best.balance.mass).max() and not fails:
            say_boosters(solved, Level.DOUBT)
            rows.adopt(fresh.findings)
            return solved
    raise refusal(
        "plan-not-confirmed",
        "ventres found settings, but solving the mine again with them gave other airflows, so "
        "there is no plan. The mine may have more than one operating point. Check the fans that "
        "run in parallel or near stall, and any airway that natural ventilation may reverse.",
    )


def task_of(reading: NetworkInput) -> tuple[Task, Solved]:
    """What is to be planned, and the mine as it is now."""
    adjustable, limits = _read(reading)
    now = solve(reading.source.rows.scratch(), reading.circuit)
    if not now.balance.mass.any():
        raise no_airflow(reading.circuit)
    note_curve_density(reading.work, now.duties)
    task = Task.of(now, adjustable, limits, reading.work.number(FAN_EFFICIENCY))
    return task, now.assessed(reading.model.air_per_diesel_power)


def run(inputs: Inputs) -> Outcome:
    reading = read_with_fits(inputs)
    task, before = task_of(reading)
    rows, circuit, adjustable = reading.source.rows, reading.circuit, task.adjustable
    with few_threads(adjustable.rows.size, rows.count):
        search, best = least_power(task)
        if best.unmet.any():
            return shortfalls.lay_out(reading, search, best)
        model = adjustable.model_at(reading.model, circuit, best.settings)
        after = _solved_afresh(model, best, rows)
        ranked = improvements(search, best)
    ranges = Ranges(after, model.other_fits) if model.other_fits else None
    if ranges and ranges.exist:
        ranges.review(rows)
        after = replace(
            after, assessment=after.assessment and after.assessment.within(*ranges.limits)
        )
    planned = Planned(
        replace(reading, model=model),
        before,
        after,
        PlanState(task, adjustable.before, circuit, before.balance),
        best,
        ranked,
        ranges.limits if ranges and ranges.exist else None,
    )
    review.review(planned)
    return lay_out(planned)
