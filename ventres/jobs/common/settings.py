"""The settings of one run: from the command line, the Settings sheet and labels round the table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import cast

from ventres.airways import fields
from ventres.inputs.field import Field, System, amount, by_key
from ventres.inputs.rows import Level
from ventres.jobs.common import options
from ventres.jobs.common.options import Options, chosen
from ventres.mine.fields import TOTAL_AIRFLOW
from ventres.sheets import labels
from ventres.sheets.books import as_cell
from ventres.sheets.cells import Sheet
from ventres.sheets.choices import Choices, split_choice
from ventres.sheets.found import Found
from ventres.sheets.problems import Problem
from ventres.sheets.settings import Entry, Setting, entries_of, read_settings
from ventres.units.numbers import Mark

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
            f"{s.field.header} is also set in {other.entry.cell}. Keep one.",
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


class Recipe:
    """`used` holds each setting that has been drawn on, as (value, origin) under its name."""

    def __init__(self, sheet: Sheet | None, asked: Options) -> None:
        self._asked = asked
        self.used: dict[str, tuple[str, str]] = {}
        entries = list(entries_of(sheet)) if sheet else []
        entries += [Entry(name, as_cell(value), "--set") for name, value in asked.settings.items()]
        # The options come first, since two of them say how to read the other settings.
        self._settings, _ = read_settings(entries, by_key(*options.OPTIONS), Choices())
        assume = cast(System | None, self.choice(options.ASSUME))
        self.decimal = _MARKS.get(self.choice(options.DECIMAL))
        settings, problems = read_settings(
            entries, options.SETTINGS, Choices(assume=assume), self.decimal
        )
        self.problems = problems + _repeats(settings)
        if sheet:
            self.problems += [
                Problem(Level.DOUBT, "stale-formulas", text, sheet.name) for text in sheet.cautions
            ]
        beaten = _beaten_by([setting for setting in settings if not setting.entry.cell])
        self._settings = [s for s in settings if not s.entry.cell or s.field not in beaten]
        self.system = cast(System, self.choice(options.UNITS) or "si")
        pairs = [split_choice(str(s.value)) for s in self._settings if s.field is options.COLUMN]
        self.choices = Choices([*asked.columns, *pairs], assume)

    def keep_only(self, kept: Collection[Field]) -> None:
        """Leave the other settings, and the faults in all of them, to a job that shares them."""
        self._settings = [setting for setting in self._settings if setting.field in kept]
        self.problems = []

    def add_labels(self, found: Found) -> None:
        """Take up the labelled values round a table. Any other setting wins over them."""
        numeric = by_key(*(field for field in options.SETTINGS.values() if field.kind))
        del numeric[TOTAL_AIRFLOW.key]  # Above a table, it is a result and no order.
        numeric[SITE_DENSITY.key] = SITE_DENSITY
        read = self.labels_round(found, numeric)
        read = [replace(label, field=options.SETTINGS[label.field.key]) for label in read]
        if not self.setting(fields.DENSITY):
            self.problems += labels.stray_densities(found, fields.DENSITY)
        beaten = _beaten_by(self._settings) | {setting.field for setting in self._settings}
        for label in read:
            if label.field in beaten:
                fate = labels.fate_of(label, "is not used, since a setting wins over it.")
            elif (rival := labels.rival(label, read)) is not None:
                fate = rival
            else:
                fate = labels.fate_of(label, f"is taken as the setting {label.field.header}.")
                self._settings.append(label)
            self.problems.append(fate)

    def labels_round(self, found: Found, sought: Mapping[str, Field]) -> list[Setting]:
        """The labelled values round a table that name these fields."""
        choices = Choices(assume=self.choices.assume)
        read, problems = labels.labelled_settings(found, sought, choices, self.decimal)
        self.problems += problems
        return read

    def setting(self, field: Field) -> Setting | None:
        return next((s for s in reversed(self._settings) if s.field is field), None)

    def option(self, field: Field) -> str | None:
        """A text option: as asked for, or else from the Settings sheet."""
        setting = self.setting(field)
        return getattr(self._asked, field.key, None) or (str(setting.value) if setting else None)

    def choice(self, field: Field) -> str | None:
        text = self.option(field)
        return chosen(field, text) if text else None

    def given(self, field: Field) -> float | None:
        """A numeric setting in SI, if there is one."""
        if setting := self.setting(field):
            self.used[field.header] = (shown(setting), setting.entry.sheet)
        return float(setting.value) if setting else None

    def number(self, field: Field) -> float:
        """A numeric setting in SI, or its typical value."""
        self.used[field.header] = (amount(field.typical, field.unit(self.system)), "Built in")
        value = self.given(field)
        return field.typical if value is None else value
