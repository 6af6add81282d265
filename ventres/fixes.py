"""What a user can do about a problem, as data.

A message never says what to type or click. It carries fixes, and each front end words them in its
own way: the terminal as a flag, Python as a keyword, the page as a button, and a workbook as a row
for its Settings sheet. Each fix has a `purpose`, which completes the sentence "To ...".
"""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ventres.text import listing, quoted

IGNORE = "ignore"  # In place of one of our headers, in a choice of columns.
OURS = "OURS"  # In place of a header that the user must choose.


@dataclass(frozen=True)
class ReadColumn:
    """Read the user's column as one of ours. `meaning` is our header, and may start with "not ".

    A fix that is not `complete` has a blank for the user to fill in, so it cannot be a button.
    """

    header: str
    meaning: str
    unit: str = ""
    complete: bool = True

    @property
    def choice(self) -> tuple[str, str]:
        """The user's header, and ours with its unit."""
        return self.header, f"{self.meaning} [{self.unit}]" if self.unit else self.meaning

    @property
    def purpose(self) -> str:
        meaning = "one of our columns" if self.meaning == OURS else self.meaning
        return f"read {quoted(self.header)} as {self.choice[1] if self.complete else meaning}"


@dataclass(frozen=True)
class IgnoreColumns:
    """Confirm that some of the user's columns should not affect the results.

    `confirms` says what ignoring them means, where that is more than the obvious.
    """

    headers: tuple[str, ...]
    confirms: str = field(default="", compare=False)
    complete = True

    @property
    def choice(self) -> tuple[str, str]:
        return "; ".join(self.headers), IGNORE

    @property
    def purpose(self) -> str:
        if self.confirms:
            return f"confirm that {self.confirms}"
        return f"ignore {listing([quoted(header) for header in self.headers], most=3)}"


@dataclass(frozen=True)
class UseSetting:
    """Give a setting, such as Prefer, a value. One `of_a_drawing` cannot go on a sheet."""

    name: str
    value: str
    complete: bool = True
    of_a_drawing: bool = field(default=False, compare=False)

    @property
    def purpose(self) -> str:
        return f"set {self.name} to {self.value}" if self.complete else f"set {self.name}"


@dataclass(frozen=True)
class UseOption:
    """Choose how the file is read. These options have flags and keywords of their own."""

    key: Literal["sheet", "assume", "decimal", "encoding"]
    value: str
    complete: bool = True

    @property
    def purpose(self) -> str:
        if not self.complete:
            return f"choose the {self.key}"
        return {
            "sheet": f"read the sheet {quoted(self.value)}",
            "assume": f"assume {self.value.upper()} units",
            "decimal": f"use a decimal {self.value}",
            "encoding": f"read the text as {self.value}",
        }[self.key]


@dataclass(frozen=True)
class RunJob:
    """Run another job on the same file."""

    job: str
    complete = True

    @property
    def purpose(self) -> str:
        return f"run the {self.job} job"


Fix: TypeAlias = ReadColumn | IgnoreColumns | UseSetting | UseOption | RunJob


def settings_row(fix: Fix) -> tuple[str, str] | None:
    """The row of a Settings sheet that applies a fix, if a workbook can hold it.

    >>> settings_row(ReadColumn("q", "Airflow", "m3/s"))
    ('Column', 'q=Airflow [m3/s]')
    """
    match fix:
        case ReadColumn() | IgnoreColumns():
            return "Column", "=".join(fix.choice)
        case UseSetting(name, value):
            return name, value
        case UseOption(key, value) if key != "encoding":
            return key.capitalize(), value
    return None


def for_a_workbook(fix: Fix) -> str:
    """A fix as a sentence, for the reader of a results workbook or a web report.

    >>> for_a_workbook(UseSetting("Prefer", "geometry"))
    'To set Prefer to geometry, add this row to the Settings sheet: Prefer | geometry'
    """
    has_no_sheets = isinstance(fix, UseSetting) and fix.of_a_drawing
    if not has_no_sheets and (row := settings_row(fix)):
        return f"To {fix.purpose}, add this row to the Settings sheet: {' | '.join(row)}"
    return f"You can {fix.purpose} on the page, or from the terminal."
