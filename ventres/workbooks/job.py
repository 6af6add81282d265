"""What every sheet job does: open the input, settle the options, read tables, apply defaults."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import density_at
from ventres.arrays import Mask
from ventres.errors import VentresError
from ventres.inputs.field import Field, System, amount, by_key
from ventres.inputs.rows import Level, Rows
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.sheets.books import Source, as_cell, open_book
from ventres.sheets.finder import find_table, no_table, sheet_named
from ventres.sheets.headers import Choices, Matcher, Rank, TableSpec, split_choice
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.reader import InputTable, read_table
from ventres.sheets.settings import Entry, Setting, entries_of, read_settings
from ventres.sheets.tables import Page, Table, text_table
from ventres.text import counted, listing, nearest, quoted, squash
from ventres.units.numbers import Mark
from ventres.version import __version__
from ventres.workbooks import options
from ventres.workbooks.options import Options, chosen

_LIKE_SETTINGS = ("setting", "parameters", "assumptions", "defaults", "inputs", "constants")
_RESULT_ONLY = {"Actual resistance", "Frictional work", "Notes"}


def _repeats(settings: Sequence[Setting]) -> list[Problem]:
    """A setting that the sheet gives twice, with different values."""
    first: dict[Field, Setting] = {}
    return [
        Problem(
            Level.ERROR,
            f"{s.known.header} is also set in {other.entry.cell}. Keep one.",
            s.entry.sheet,
            s.entry.cell,
        )
        for s in settings
        if s.entry.cell
        and s.known is not options.COLUMN
        and (other := first.setdefault(s.known, s)).value != s.value
    ]


def _overridden(settings: list[Setting]) -> list[Setting]:
    """Without those of the sheet's defaults that the command line gives in another way."""
    asked = {setting.known for setting in settings if not setting.entry.cell}
    beaten = {known for group in options.DEFAULTS if asked.intersection(group) for known in group}
    beaten |= {fields.DENSITY} if fields.START_PRESSURE in asked else set()
    return [s for s in settings if not s.entry.cell or s.known not in beaten]


class Job:
    """One run on one input. The first of `specs` is its main table."""

    def __init__(self, source: Source, specs: Sequence[TableSpec], asked: Options) -> None:
        self._specs, self._asked = specs, asked
        self.book = open_book(source, specs[0].name, asked.encoding)
        self.tables: list[InputTable] = []
        self.remarks = [
            Problem(Level.ASSUMPTION, text, self.book.name) for text in self.book.remarks
        ]
        self._defaults_used: dict[str, tuple[str, str]] = {}

        title = sheet_named(self.book, "Settings")
        self._taken = [title] if title else []
        entries = list(entries_of(self.book[title])) if title else []
        entries += [Entry(name, as_cell(value), "--set") for name, value in asked.settings.items()]
        # The options come first, since two of them say how to read the other settings.
        self._settings, _ = read_settings(entries, by_key(*options.OPTIONS), Choices())
        assume = cast(System | None, self._choice(options.ASSUME))
        marks: dict[str | None, Mark] = {"point": ".", "comma": ","}
        self._decimal = marks.get(self._choice(options.DECIMAL))
        self._settings, problems = read_settings(
            entries, options.SETTINGS, Choices(assume=assume), self._decimal
        )
        self.remarks += problems + _repeats(self._settings)
        self._settings = _overridden(self._settings)
        self.system = cast(System, self._choice(options.UNITS) or "si")
        self.law = find_law(self.option(options.LAW) or DEFAULT_LAW)
        pairs = [split_choice(str(s.value)) for s in self._settings if s.known is options.COLUMN]
        self._choices = Choices([*asked.columns, *pairs], assume)
        self._check_targets()

    def _setting(self, known: Field) -> Setting | None:
        return next((s for s in reversed(self._settings) if s.known is known), None)

    def option(self, known: Field) -> str | None:
        """A text option: as asked for, or else from the Settings sheet."""
        setting = self._setting(known)
        return getattr(self._asked, known.key) or (str(setting.value) if setting else None)

    def _choice(self, known: Field) -> str | None:
        text = self.option(known)
        return chosen(known, text) if text else None

    def given(self, known: Field) -> float | None:
        """A numeric setting in SI, if there is one."""
        if setting := self._setting(known):
            self._defaults_used[known.header] = (self._shown(setting), setting.entry.sheet)
        return float(setting.value) if setting else None

    def number(self, known: Field) -> float:
        """A numeric setting in SI, or its typical value."""
        self._defaults_used[known.header] = (
            amount(known.typical, known.unit(self.system)),
            "Built in",
        )
        value = self.given(known)
        return known.typical if value is None else value

    @staticmethod
    def _shown(setting: Setting) -> str:
        return amount(float(setting.value), setting.unit) if setting.unit else str(setting.value)

    def _check_targets(self) -> None:
        for theirs, ours in self._choices.columns:
            single = Choices([(theirs, ours)])
            matches = [Matcher(spec, single).match(theirs) for spec in self._specs]
            if not any(match.rank is Rank.CHOSEN for match in matches):
                headers = [known.header for spec in self._specs for known in spec.fields.values()]
                like = listing(nearest(ours.split("[")[0], headers) or headers, "or")
                raise VentresError(f"--column: {quoted(ours)} is not one of ours. Try {like}.")

    def read(self, spec: TableSpec) -> InputTable | None:
        """A table, if the input has it. The main one is read first, and must be there."""
        is_main = spec is self._specs[0]
        matcher = Matcher(spec, self._choices)
        sheet = self.option(options.SHEET) if is_main else None
        found = find_table(self.book, matcher, sheet, besides=self._taken)
        if found is None:
            named = None if is_main else sheet_named(self.book, spec.name)
            if is_main:
                raise no_table(self.book, matcher, sheet)
            if named and named not in self._taken and self.book[named].rows:
                message = f"this sheet was not used: a {spec.name} table needs {matcher.sought()}."
                self.remarks.append(Problem(Level.DOUBT, message, named))
            return None
        self._taken.append(found.sheet.name)
        headers = {h.text.split(" [")[0] for h in found.layouts[0].headings}
        if headers >= _RESULT_ONLY:
            raise VentresError(
                f"{self.book.name} holds results of ventres. Run the command on the input instead."
            )
        try:
            table = read_table(found, matcher, self.system, self._decimal, main=is_main)
        except SheetError as error:
            raise SheetError(self.remarks + error.problems) from None
        if not table.rows.count:
            if is_main:
                message = "the table has headers and no rows. Fill it in."
                raise SheetError([Problem(Level.ERROR, message, table.sheet), *table.remarks])
            self.remarks += [
                problem for problem in table.remarks if problem.level > Level.ASSUMPTION
            ]
            return None
        self.tables.append(table)
        return table

    def read_all(self) -> list[InputTable | None]:
        """Every table of the job, in order; and a stop if the settings or choices are wrong."""
        tables = [self.read(spec) for spec in self._specs]
        for title in self.book.readers:
            if squash(title) in _LIKE_SETTINGS and title not in self._taken:
                message = "this sheet was not read. If it holds defaults, name it Settings."
                self.remarks.append(Problem(Level.DOUBT, message, title))
        used = {squash(theirs) for theirs in self._choices.used}
        for theirs, _ in self._choices.columns:
            if squash(theirs) not in used:
                seen = [quoted(text) for table in self.tables for _, text, _ in table.readings]
                message = (
                    f"no column is headed {quoted(theirs)}. There are {listing(seen, most=30)}."
                )
                self.remarks.append(Problem(Level.ERROR, message, "--column"))
        if any(problem.level is Level.ERROR for problem in self.remarks):
            raise SheetError(self.problems())
        return tables

    def apply_defaults(self, rows: Rows, spared: Mask | bool = False) -> None:
        """Fill blank cells from Settings. The rows `spared` have measured their own air."""
        takers = {
            fields.WALL: rows.has(*fields.keys(*fields.SECTION)),
            (fields.DENSITY,): ~(rows.has("start_pressure") & rows.has("dry_bulb")),
        }
        for group in options.DEFAULTS:
            where = ~rows.has(*fields.keys(*group)) & takers.get(group, True)
            where = where if group is fields.WALL else where & np.logical_not(spared)
            for known in group:
                setting = self._setting(known)
                if not setting or known.key not in rows.fields or not where.any():
                    continue
                source = f"{setting.entry.sheet}, for {counted(int(where.sum()), 'row')}"
                self._defaults_used[known.header] = (self._shown(setting), source)
                if known is fields.START_PRESSURE and self._specs[0].linked:
                    self._fill_density(rows, where, float(setting.value))
                else:
                    rows.fill(known.key, where, setting.value, setting.unit)
                if group is fields.WALL:
                    rows.assume(where, "", f"the {known.label} is the default one, from Settings.")

    def _fill_density(self, rows: Rows, where: Mask, pressure: float) -> None:
        """In a whole mine, one pressure cannot start every airway, so it only sets the density.

        Starting an upcast shaft at its downcast's pressure would make a draught out of nothing.
        """
        if self._setting(fields.DENSITY) is None:
            rows.fill("density", where & ~rows.has("density"), density_at(rows, pressure))

    def problems(self) -> list[Problem]:
        return self.remarks + [problem for table in self.tables for problem in table.problems()]

    def nothing_computed(self) -> SheetError:
        hint = (
            'If a column holds working of your own, --column "ITS HEADER=ignore" leaves it alone.'
        )
        return SheetError([*self.problems(), Problem(Level.ASSUMPTION, hint)])

    def about(self, command: str, formulas: Table) -> Page:
        """The page that says how the results were made."""
        run = [
            ("Program", f"ventres {__version__}, {command}"),
            ("Input", self.book.name),
            *((f"Sheet {table.sheet}", counted(table.rows.count, "row")) for table in self.tables),
            ("Units", self.system.upper()),
            ("Friction law", f"{self.law.name} ({self.law.source})"),
            ("Colours", "Red: no result. Yellow: check it. Blue: something was assumed."),
        ]
        defaults = [(name, *used) for name, used in self._defaults_used.items()]
        for table in self.tables:
            defaults += [
                ("Assumed", finding.message, f"Built in, for {counted(finding.rows.size, 'row')}")
                for finding in table.rows.findings
                if finding.level is Level.ASSUMPTION and not finding.places
            ]
        defaults += [("Gravity", "9.80665 m/s²", "Built in")]
        defaults += [("Density for k and R", "1.2 kg/m³", "Built in")]
        readings = [
            (f"{table.sheet}!{letter}", text, meaning)
            for table in self.tables
            for letter, text, meaning in dict.fromkeys(table.readings)
        ]
        parts = [
            text_table("This run", ("", ""), run),
            text_table("Defaults used", ("What", "Value", "From"), defaults),
            text_table("How each column was read", ("Column", "Header", "Read as"), readings),
            formulas,
        ]
        return Page("About", "About these results", parts, (36, 58, 36))
