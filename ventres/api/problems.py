"""Problems as a Python caller meets them: as a warning or an error, with each fix as a keyword."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ventres.errors import VentresError, code_and_fixes, warn
from ventres.fixes import Fix, IgnoreColumns, ReadColumn, RunJob, UseOption, UseSetting
from ventres.inputs.rows import Level
from ventres.jobs.registry import JOBS
from ventres.sheets.problems import Problem, SheetError, problems_of
from ventres.text import counted


def as_keyword(fix: Fix) -> str:
    """What to add to a call to apply a fix.

    >>> print(as_keyword(ReadColumn("q", "Airflow", "m3/s")))
    columns={'q': 'Airflow [m3/s]'}
    """
    match fix:
        case ReadColumn() | IgnoreColumns():
            return f"columns={dict([fix.choice])}"
        case UseSetting(name, value):
            return f"settings={ {name: value} }"
        case UseOption(key, value):
            return f"{key}={value!r}"
        case RunJob(job):
            return f"ventres.{JOBS[job].function}(...)"


def _worded(problem: Problem) -> str:
    fixes = (f"  To {fix.purpose}: {as_keyword(fix)}" for fix in problem.fixes)
    return "\n".join([str(problem), *fixes])


def warn_of(problems: Sequence[Problem]) -> None:
    """Give one warning for all of the errors and checks."""
    if grave := [problem for problem in problems if problem.level > Level.ASSUMPTION]:
        warn(f"The input has {counted(len(grave), 'problem')}. The first is: {_worded(grave[0])}")


@contextmanager
def fixes_as_keywords() -> Iterator[None]:
    """Make the errors of a block show their fixes."""
    try:
        yield
    except VentresError as error:
        if isinstance(error, SheetError) or code_and_fixes(error)[1]:
            raise SheetError(problems_of(error), _worded) from None
        raise
