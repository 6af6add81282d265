"""Solving two networks, so that they can be compared."""

from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.work import naming_file
from ventres.jobs.compare.results import lay_out
from ventres.jobs.network.run import solve_inputs
from ventres.reports.outcome import Outcome


def run(before: Inputs, after: Inputs) -> Outcome:
    with naming_file(before):
        first, solved, _ = solve_inputs(before)
    with naming_file(after):
        second = solve_inputs(after)
    return lay_out(first.work, solved, *second)
