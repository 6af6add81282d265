"""Solve two networks, or reduce two surveys, so that they can be compared."""

from contextlib import suppress

from ventres.errors import VentresError
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.options import Options
from ventres.jobs.common.work import naming_file
from ventres.jobs.compare import survey_results
from ventres.jobs.compare.read import SURVEY, as_survey, is_survey
from ventres.jobs.compare.results import lay_out
from ventres.jobs.compare.surveys import survey_in
from ventres.jobs.network.run import solve_inputs
from ventres.reports.outcome import Outcome


def run(before: Inputs, after: Inputs) -> Outcome:
    if before.sought is SURVEY:
        return survey_results.lay_out(survey_in(before), survey_in(after))
    with naming_file(before):
        first, solved, _ = solve_inputs(before)
    with naming_file(after):
        second = solve_inputs(after)
    outcome = lay_out(first.work, solved, *second)
    with suppress(VentresError):  # They only look like surveys.
        if all(is_survey(one.book, Options()) for one in (before, after)):
            surveys = (survey_in(as_survey(one.book, one.settings)) for one in (before, after))
            return survey_results.beside_models(outcome, survey_results.lay_out(*surveys))
    return outcome
