"""The opening of a report: its title, its date and the answer, with the statistics below."""

import dataclasses
import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ventres.inputs.rows import Level
from ventres.reports.tables import Chart, Page, Paragraph, Table, text_table
from ventres.sheets.problems import Problem
from ventres.text import counted

_MOST_PROBLEMS = 10


class Figure(NamedTuple):
    """One statistic, such as ("Mine resistance", "0.02 Ns²/m⁸", " at 1.2 kg/m³").

    A web report shows `value` large. `words` follow it directly, so they start with their space.
    """

    label: str
    value: str
    words: str = ""


@dataclass(frozen=True)
class TitleBlock:
    """What a report is about: the `Title` setting if there is one, the job and the input files."""

    title: str
    subject: str
    files: Sequence[str]
    date: datetime.date = dataclasses.field(default_factory=datetime.date.today)

    @property
    def shown_title(self) -> str:
        return self.title or " and ".join(self.files)

    @property
    def byline(self) -> str:
        """The line under the title. It names the files, unless the title does."""
        source = f" from {' and '.join(self.files)}" if self.title else ""
        return f"{self.subject}, calculated on {self.date.day} {self.date:%B %Y}{source}"


@dataclass(frozen=True)
class Summary:
    """What a manager reads first. The Summary sheet and the web report are both made from it.

    `answer` is a sentence or two. The `lead` tables support it, and come before the warnings; the
    `details` come after them.
    """

    heading: TitleBlock
    answer: str
    widths: Sequence[float]  # Of the sheet's columns
    figures: Sequence[Figure] = ()
    lead: Sequence[Table] = ()
    details: Sequence[Table] = ()
    failed: int = 0  # How many rows of the main table have no result.
    changes: Sequence[str] = ()  # Of a what-if
    chart: Chart | None = None
    is_first_sheet: bool = False  # As it was released. Otherwise it is the last sheet.
    foremost: Sequence[Table] = ()  # Before even the figures, as failed requirements are.

    @property
    def figure_table(self) -> Table:
        lines = [(figure.label, figure.value + figure.words) for figure in self.figures]
        return text_table("Main figures", ("", ""), lines)

    def status(self, problems: Sequence[Problem]) -> Paragraph:
        """Say whether the answer can be relied on: whether rows failed, and warnings remain."""
        errors, warnings = (
            sum(problem.level is level for problem in problems)
            for level in (Level.ERROR, Level.DOUBT)
        )
        if not errors and not warnings:
            return Paragraph("There are no errors or warnings.")
        sentences = []
        if self.failed:
            verb = "has an error, and is" if self.failed == 1 else "have errors, and are"
            sentences.append(f"{counted(self.failed, 'row')} {verb} left out of these results.")
        elif errors:
            sentences.append(f"The input has {counted(errors, 'error')}.")
        if warnings:
            sentences.append(f"{counted(warnings, 'warning')} may affect the results.")
        text = " ".join([*sentences, 'See "What to check" below.'])
        return Paragraph(text, level=Level.ERROR if errors else Level.DOUBT)

    def page(self, problems: Sequence[Problem]) -> Page:
        """The Summary sheet. `problems` are in order, gravest first."""
        opening = [
            Paragraph(self.heading.byline),
            *(Paragraph(f"Changed: {change}") for change in self.changes),
            Paragraph(self.answer, is_large=True),
            self.status(problems),
        ]
        parts = [
            *self.foremost,
            self.figure_table,
            *self.lead,
            _what_to_check(problems),
            *self.details,
        ]
        return Page("Summary", self.heading.shown_title, parts, self.widths, self.chart, opening)


def _what_to_check(problems: Sequence[Problem]) -> Table:
    lines = [
        f"{problem.severity.capitalize()}: {problem}"
        for problem in problems
        if problem.level > Level.ASSUMPTION
    ]
    if (more := len(lines) - _MOST_PROBLEMS) > 0:
        lines[_MOST_PROBLEMS:] = [f"The Problems sheet has {more:,} more."]
    return text_table("What to check", [""], [[line] for line in lines])
