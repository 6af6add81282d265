"""Calculating each airway, and comparing the sheet's own results with ours."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields
from ventres.airways.assessment import assess
from ventres.airways.calculation import calculate
from ventres.airways.description import read_airways
from ventres.airways.direction import note_downcasts, stated_way
from ventres.airways.records import Results
from ventres.airways.requirements import velocity_spread
from ventres.arrays import Mask
from ventres.audit import causes
from ventres.audit import results as own
from ventres.audit.comparison import Audit
from ventres.jobs.airways.read import STEPS, settle_walls
from ventres.jobs.airways.results import lay_out
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.requirements import with_requirements
from ventres.jobs.common.work import prepare
from ventres.reports.outcome import Outcome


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


def run(inputs: Inputs) -> Outcome:
    work = prepare(inputs, STEPS)
    results = calculate(work.main.rows, work.law)
    work.stop_if_all_failed()
    note_downcasts(work.main.rows, results.airflow, results.end_pressure)
    _compare(work.audit, results, work.result_of(settle_walls))
    rows, rate = work.main.rows, work.given(fields.AIR_PER_DIESEL_POWER)
    airflow, way = np.where(rows.failed, np.nan, results.airflow), stated_way(rows, results.rise)
    assessment = assess(rows, work.main.names, rate, airflow, results.open_area, way)
    spread = velocity_spread(results.density, results.start_density, results.end_density)
    assessment = assessment and assessment.at_worse_ends(rows, spread)
    return with_requirements(lay_out(work, results), assessment, work.system)
