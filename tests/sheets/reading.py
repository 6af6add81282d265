"""Helpers for the tests of the reader."""

import re
import shlex
import warnings

from ventres import VentresWarning
from ventres.fixes import IgnoreColumns, ReadColumn, UseOption


def checks(run):
    """The terminal's errors and checks, each with the lines of its fixes."""
    return [text for text in re.split(r"\n(?! )", run.err) if text and not text.startswith("Note")]


def advice(message):
    """The first choice of a column that a message in the terminal offers."""
    return shlex.split(re.search(r'--column ".*?"', message)[0])


def quietly(job, *sources, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", VentresWarning)
        return job(*sources, **options)


def warnings_of(report):
    return [problem for problem in report.problems if problem.severity != "note"]


def applied(fix):
    """The keywords that apply a fix."""
    if isinstance(fix, UseOption):
        return {fix.key: fix.value}
    assert isinstance(fix, ReadColumn | IgnoreColumns)
    return {"columns": dict([fix.choice])}


def drops(report):
    return report.table["Pressure drop [Pa]"].tolist()
