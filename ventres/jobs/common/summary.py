"""What the jobs' summaries share: the heading, and names and amounts in a sentence."""

from collections.abc import Iterable

from ventres.inputs.field import Field, System, amount
from ventres.jobs.common import options
from ventres.jobs.common.work import Work
from ventres.reports.summary import TitleBlock
from ventres.text import listing, quoted

DIGITS = 4  # Of a figure in a sentence
_MOST_NAMED = 5


def heading(subject: str, *works: Work) -> TitleBlock:
    """The heading of a report on these inputs. The first that has a Title gives it."""
    titles = (work.settings.option(options.TITLE) for work in works)
    files = list(dict.fromkeys(work.book.name for work in works))
    return TitleBlock(next(filter(None, titles), ""), subject, files)


def worded(field: Field, value: float, system: System) -> str:
    """An SI value with its unit, for a sentence."""
    return amount(value, field.unit(system), DIGITS)


def named(names: Iterable[object]) -> str:
    """The first few of some rows' names, for a sentence."""
    return listing([quoted(str(name)) for name in names], most=_MOST_NAMED)


def sentences(*texts: str) -> str:
    """Join those that are not empty. A unit such as in. w.g. can end a sentence."""
    return " ".join(f"{text.removesuffix('.')}." for text in texts if text)
