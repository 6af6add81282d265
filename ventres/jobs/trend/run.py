"""Following each station through its readings."""

from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.work import Work, naming_file, prepare
from ventres.jobs.trend.gather import gather
from ventres.jobs.trend.results import lay_out
from ventres.reports.outcome import Outcome
from ventres.sheets.problems import Problem
from ventres.survey import accuracy
from ventres.text import quoted
from ventres.trends.stations import follow

_AIRFLOW_AND_GAUGE = accuracy.FIELDS[:3]


def _accuracy(works: list[Work]) -> accuracy.Accuracy:
    """The instruments' accuracy. Where the files differ, the poorest that is given counts."""
    values = []
    for field in accuracy.FIELDS:
        given = [work for work in works if work.settings.setting(field)] or works[:1]
        is_used = field in _AIRFLOW_AND_GAUGE
        values.append(max(work.number(field) for work in given) if is_used else field.typical)
    return accuracy.Accuracy(*values)


def run(*sheets: Inputs) -> Outcome:
    works, several = [], len({inputs.book.name for inputs in sheets}) > 1
    empty = [one for one in sheets if any(p.code == "empty-table" for p in one.refusal)]
    for inputs in [one for one in sheets if all(one is not other for other in empty)] or sheets:
        with naming_file(inputs if several else None):
            works.append(prepare(inputs, ()))
    for inputs in empty:
        title = quoted(inputs.found[0][1].sheet.name)
        message = f"ventres ignored the sheet {title}, since it has headers and no readings."
        works[0].report(Problem(Level.DOUBT, "ignored-sheet", f"In {inputs.book.name}, {message}"))
    gathered, instruments = gather(works, empty), _accuracy(works)
    found = follow(gathered.log, instruments, gathered.turned | gathered.worded)
    return lay_out(works, gathered, found, instruments)
