"""The settings of one run: from the command line, the Settings sheet and labels round the table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

from ventres.airways import fields
from ventres.inputs.field import Field, System, amount, by_key
from ventres.inputs.rows import Level
from ventres.jobs.common import options
from ventres.jobs.common.options import Options, chosen
from ventres.mine.fields import TOTAL_AIRFLOW
from ventres.sheets import labels
from ventres.sheets.books import as_cell
from ventres.sheets.cells import Book
from ventres.sheets.choices import Choices, split_choice
from ventres.sheets.finder import sheet_named
from ventres.sheets.found import Found
from ventres.sheets.problems import Problem
from ventres.sheets.settings import Entry, Setting, entries_of, read_settings
from ventres.units.numbers import Mark

SHEET_NAME = "Settings"
ASKED = "Options"  # The place of a setting or a choice that was not made on a sheet.
_MARKS: dict[str | None, Mark] = {"point": ".", "comma": ","}
# Round the main table these can mean nothing else. A fan curve's density is not the site's.
SITE_DENSITY = replace(
    fields.DENSITY,
    aliases=f"{fields.DENSITY.aliases}, site density, site air density, actual density, "
    "actual air density, mine air density, mine density, local air density, average density, "
    "average air density, mean air density, underground air density, density of air",
)


def _repeats(settings: Sequence[Setting]) -> list[Problem]:
    """A setting that the sheet gives twice, with different values."""
    first: dict[Field, Setting] = {}
    return [
        Problem(
            Level.ERROR,
            "setting-given-twice",
            f"{s.field.header} is also set in {other.entry.cell}, with another value. Keep one of "
            f"the two.",
            s.entry.sheet,
            s.entry.cell,
        )
        for s in settings
        if s.entry.cell
        and s.field is not options.COLUMN
        and (other := first.setdefault(s.field, s)).value != s.value
    ]


def _beaten_by(winners: Sequence[Setting]) -> set[Field]:
    """The defaults that these settings give in another way."""
    asked = {setting.field for setting in winners}
    beaten = {field for group in options.DEFAULTS if asked.intersection(group) for field in group}
    return beaten | ({fields.DENSITY} if fields.START_PRESSURE in asked else set())


def shown(setting: Setting) -> str:
    return amount(float(setting.value), setting.unit) if setting.unit else str(setting.value)


@dataclass(frozen=True)
class Settings:
    """The settings of one run, and what was wrong with any. Of two for one field, the later wins.

    `columns` are the user's choices of what a header means, as (theirs, ours).
    """

    asked: Options
    values: tuple[Setting, ...]
    problems: tuple[Problem, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()

    @classmethod
    def read(cls, book: Book, asked: Options, own: Sequence[Field] = ()) -> "Settings":
        """Read the workbook's Settings sheet, if it has one. What was `asked` for wins over it.

        `own` are settings that only this job has.
        """
        sheet = book[title] if (title := sheet_named(book, SHEET_NAME)) else None
        entries = list(entries_of(sheet)) if sheet else []
        entries += [Entry(name, as_cell(value), ASKED) for name, value in asked.settings.items()]
        # The options come first, since two of them say how to read the other settings.
        first = cls(asked, tuple(read_settings(entries, by_key(*options.OPTIONS), Choices())[0]))
        known = options.SETTINGS | by_key(*own)
        values, problems = read_settings(entries, known, first.choices(), first.decimal)
        problems += _repeats(values)
        if sheet:
            problems += [
                Problem(Level.DOUBT, "stale-formulas", text, sheet.name) for text in sheet.cautions
            ]
        beaten = _beaten_by([setting for setting in values if not setting.entry.cell])
        values = [s for s in values if not s.entry.cell or s.field not in beaten]
        pairs = [split_choice(str(s.value)) for s in values if s.field is options.COLUMN]
        return cls(asked, tuple(values), tuple(problems), (*asked.columns, *pairs))

    @property
    def system(self) -> System:
        return cast(System, self.choice(options.UNITS) or "si")

    @property
    def decimal(self) -> Mark | None:
        return _MARKS.get(self.choice(options.DECIMAL))

    def choices(self) -> Choices:
        """What the user has said about the headers."""
        return Choices(self.columns, cast(System | None, self.choice(options.ASSUME)))

    def setting(self, field: Field) -> Setting | None:
        return next((s for s in reversed(self.values) if s.field is field), None)

    def option(self, field: Field) -> str | None:
        """A text option: as asked for, or else from the Settings sheet."""
        setting = self.setting(field)
        return getattr(self.asked, field.key, None) or (str(setting.value) if setting else None)

    def choice(self, field: Field) -> str | None:
        """An option that is one of its field's choices."""
        text = self.option(field)
        return chosen(field, text) if text else None

    def only(self, kept: Collection[Field]) -> "Settings":
        """Leave the other settings, and all of the problems, to a job that shares the sheet."""
        return replace(self, values=tuple(s for s in self.values if s.field in kept), problems=())

    def labels_round(
        self, found: Found, sought: Mapping[str, Field]
    ) -> tuple[list[Setting], list[Problem]]:
        """Read the labelled values round a table that name these fields."""
        choices = Choices(assume=self.choices().assume)
        return labels.labelled_settings(found, sought, choices, self.decimal)

    def with_labels(self, found: Found) -> "Settings":
        """Add the labelled values round the main table. Any other setting wins over them."""
        numeric = by_key(*(field for field in options.SETTINGS.values() if field.kind))
        del numeric[TOTAL_AIRFLOW.key]  # Above a table, it is a result and no order.
        numeric[SITE_DENSITY.key] = SITE_DENSITY
        read, problems = self.labels_round(found, numeric)
        read = [replace(label, field=options.SETTINGS[label.field.key]) for label in read]
        if not self.setting(fields.DENSITY):
            problems += labels.stray_densities(found, fields.DENSITY)
        beaten = _beaten_by(self.values) | {setting.field for setting in self.values}
        values = list(self.values)
        for label in read:
            if label.field in beaten:
                fate = labels.fate_of(label, "is ignored, since a setting gives the same thing.")
            elif (rival := labels.rival(label, read)) is not None:
                fate = rival
            else:
                fate = labels.fate_of(label, f"is used as the setting {label.field.header}.")
                values.append(label)
            problems.append(fate)
        return replace(self, values=tuple(values), problems=(*self.problems, *problems))
