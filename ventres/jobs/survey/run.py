"""Reducing a survey, and comparing the sheet's own results with ours."""

from dataclasses import replace

import numpy as np

from ventres.airways.assessment import Assessment, assess
from ventres.airways.direction import stated_way
from ventres.airways.fields import AIR_PER_DIESEL_POWER
from ventres.audit import causes
from ventres.audit import results as own
from ventres.audit.comparison import Audit
from ventres.audit.rounding import slack
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.requirements import with_requirements
from ventres.jobs.common.work import Work, prepare
from ventres.jobs.survey import results as survey_results
from ventres.jobs.survey.read import STEPS, gather_tables
from ventres.reports.outcome import Outcome
from ventres.survey.analysis import Analysis, analyse


@np.errstate(all="ignore")
def _compare(audit: Audit, analysis: Analysis) -> None:
    results, rows = analysis.results, audit.rows
    own.compare_flows(audit, results.airflow, results.velocity, results.mass_flow, results.density)
    allowed = slack(rows, airflow=2, velocity=2, area=2, pressure_drop=1)
    remedy = "Ours is from the leg's readings."
    likely = [causes.site_density(results.density)]
    audit.report(audit.compare("your_resistance", results.resistance, allowed, likely), remedy)
    audit.report(audit.compare("your_power", results.air_power, allowed), remedy)
    own.conclude(audit)


def _assess(work: Work, analysis: Analysis) -> Assessment | None:
    """Test the requirements against the airflows as measured, and not as adjusted."""
    rows, results, rate = work.main.rows, analysis.results, work.given(AIR_PER_DIESEL_POWER)
    area, way = (
        np.where(rows.failed, np.nan, results.area),
        stated_way(rows, analysis.legs.readings.rise),
    )
    assessment = assess(rows, work.main.names, rate, results.airflow, area, way)
    return assessment and assessment.give_or_take(results.airflow_uncertainty)


def run(inputs: Inputs) -> Outcome:
    work = prepare(inputs, STEPS)
    legs, terms, fans = gather_tables(work)
    analysis = analyse(work.main.rows, legs, terms)
    work.stop_if_all_failed()
    _compare(work.audit, analysis)
    assessment = _assess(work, analysis)
    outcome = survey_results.lay_out(work, analysis, terms.site, fans)
    outcome = replace(outcome, appendices=[*work.audit.table(), *outcome.appendices])
    return with_requirements(outcome, assessment, work.system)
