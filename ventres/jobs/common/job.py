"""What every sheet job does: open the input, read its tables, and apply the defaults."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import density_at
from ventres.arrays import Mask
from ventres.errors import VentresError
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common import options, presets
from ventres.jobs.common.options import Options
from ventres.jobs.common.settings import Recipe, shown
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.reports.tables import Page, Table, text_table
from ventres.sheets import labels
from ventres.sheets.books import Source, open_book
from ventres.sheets.cells import Book, as_text, holds_a_value
from ventres.sheets.choices import Choices
from ventres.sheets.finder import find_table, no_table, readable, sheet_named
from ventres.sheets.found import Found
from ventres.sheets.headers import Matcher
from ventres.sheets.input_table import InputTable
from ventres.sheets.origin import is_results, signature
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.reader import read_table
from ventres.sheets.specs import Rank, TableSpec
from ventres.text import counted, listing, nearest, quoted, squash

_LIKE_SETTINGS = ("setting", "parameters", "assumptions", "defaults", "inputs", "constants")
_OUR_OWN_SHEETS = ("Help", "Lists", "Summary", "Charts", "Problems", "About")
MEASURE_AGAIN = "Measure again"
_OUR_RESULTS = (
    *("Legs", "Junctions", "Loops", MEASURE_AGAIN, "Unchecked loops", "Your figures"),
    *("Readings", "Measure next", "Linings", "Regulators"),
)
_RESULT_ONLY = (
    {"Actual resistance", "Frictional work", "Notes"},
    {"Longest duct", "Wanted airflow", "Notes"},
)
# Columns that give one thing in different ways.
_ALIKE = [
    set(fields.keys(*group))
    for group in (
        *options.DEFAULTS,
        *((fields.AREA, size) for size in fields.DIMENSIONS),
        *((fields.DIAMETER, size) for size in fields.DIMENSIONS),
    )
]


def _units_of(header: str, specs: Sequence[TableSpec]) -> list[str]:
    """The usual units of the columns with this header."""
    every = (field for spec in specs for field in spec.fields.values())
    named = [field for field in every if squash(field.header) == squash(header)]
    units = (field.unit(system).name for field in named for system in ("si", "us"))
    return list(dict.fromkeys(filter(None, units)))


def texts_in(book: Book) -> list[str]:
    """Whatever could be a header, for when the reading has not met them all."""
    sheets = filter(None, (readable(book, title) for title in list(book.readers)[:20]))
    cells = (cell for sheet in sheets for row in sheet.rows[:200] for cell in row[:500])
    return [" ".join(as_text(cell).split()) for cell in cells if isinstance(cell, str)]


class Job:
    """One run on one input. The first of `specs` is its main table.

    `columns` are its share of the chosen columns, where another job has the same Settings.
    """

    def __init__(
        self,
        source: "Source | Book",
        specs: Sequence[TableSpec],
        asked: Options,
        columns: Sequence[tuple[str, str]] | None = None,
    ) -> None:
        self._specs = specs
        self.book = open_book(source, specs[0].name, asked.encoding)
        self.found: list[tuple[TableSpec, Found]] = []  # Also where a table cannot then be read.
        self.tables: list[InputTable] = []
        self.remarks = [
            Problem(Level.ASSUMPTION, "encoding-guessed", text, self.book.name)
            for text in self.book.remarks
        ]
        title = sheet_named(self.book, "Settings")
        self._taken = [title] if title else []
        self._mentioned: list[str] = []
        self.recipe = Recipe(self.book[title] if title else None, asked)
        self.system, self._choices = self.recipe.system, self.recipe.choices
        if columns is not None:
            self._choices.columns = columns
        self.law = find_law(self.recipe.option(options.LAW) or DEFAULT_LAW)
        if title in self.book.hidden:
            message = "this sheet is hidden, and was read. Unhide it to see that it is up to date."
            self.remarks.append(Problem(Level.DOUBT, "hidden-sheet", message, title or ""))
        self._check_targets()
        self.presets = presets.Presets()

    def pass_over(self, title: str, message: str) -> None:
        """Give a check on a sheet that is not read, in place of the usual note."""
        self.remarks.append(Problem(Level.DOUBT, "ignored-sheet", message, title))
        self._mentioned.append(title)

    def _check_targets(self) -> None:
        for theirs, ours in self._choices.columns:
            single = Choices([(theirs, ours)])
            matches = [Matcher(spec, single).match(theirs) for spec in self._specs]
            if not any(match.rank is Rank.CHOSEN for match in matches):
                headers = [field.header for spec in self._specs for field in spec.fields.values()]
                name = ours.split("[")[0].strip()
                if units := _units_of(name, self._specs):
                    raise VentresError(
                        f"--column: the unit in {quoted(ours)} is not one of ours. Use "
                        f"{listing(units, 'or')}, after any factor, as in [2.5 {units[0]}]."
                    )
                like = listing(nearest(name, headers) or headers, "or")
                raise VentresError(f"--column: {quoted(ours)} is not one of ours. Try {like}.")

    def _read(self, spec: TableSpec) -> InputTable | None:
        """A table, if the input has it. The main one is read first, and must be there."""
        is_main = spec is self._specs[0]
        matcher = Matcher(replace(spec, presets=self.presets.recognisers()), self._choices)
        sheet = self.recipe.option(options.SHEET) if is_main else None
        results = [] if is_main or not is_results(self.book) else [*_OUR_RESULTS, *_OUR_OWN_SHEETS]
        besides = self._taken + [title for title in results if title != spec.name]
        found = find_table(self.book, matcher, sheet, besides)
        if found is None:
            named = None if is_main else sheet_named(self.book, spec.name)
            if is_main:
                raise SheetError(
                    [Problem(Level.ERROR, "no-table", no_table(self.book, matcher, sheet))]
                )
            if (
                named
                and named not in self._taken
                and self.book[named].rows
                and not is_results(self.book)
            ):
                message = f"this sheet was not used: a {spec.name} table needs {matcher.sought()}."
                self.pass_over(named, message)
            return None
        self.found.append((spec, found))
        self._taken.append(found.sheet.name)
        self._mentioned += found.similar_sheets
        headers = {h.text.split(" [")[0] for h in found.layouts[0].headings}
        if any(headers >= marks for marks in _RESULT_ONLY):
            raise VentresError(
                f"{self.book.name} holds results of ventres. Run the command on the input instead."
            )
        if is_main:
            self.recipe.add_labels(found)
            table = read_table(found, matcher, self.system, self.recipe.decimal, main=True)
        else:
            table = self._read_with_labels(found, matcher)
        if not table.rows.count:
            if is_main:
                message = "the table has headers and no rows. Fill it in."
                raise SheetError(
                    [Problem(Level.ERROR, "empty-table", message, table.sheet), *table.remarks]
                )
            self.remarks += [
                problem for problem in table.remarks if problem.level > Level.ASSUMPTION
            ]
            return None
        self.tables.append(table)
        return table

    def _read_with_labels(self, found: Found, matcher: Matcher) -> InputTable:
        """Round a table other than the main one, a labelled value is for that table alone."""
        numeric = {key: field for key, field in matcher.spec.fields.items() if field.kind}
        read = self.recipe.labels_round(found, numeric)
        if density := numeric.get(fields.DENSITY.key):
            found.problems += labels.stray_densities(found, density)
        table = read_table(found, matcher, self.system, self.recipe.decimal, main=False)
        labels.fill_blanks(table, matcher.spec, read, _ALIKE)
        return table

    def _read_presets(self) -> None:
        """Before the main table, for which a list of devices could be taken."""
        title = sheet_named(self.book, presets.PRESETS.name)
        asked = sheet_named(self.book, self.recipe.option(options.SHEET) or "")
        if title is None or title == asked or len(self.book.readers) == 1:
            return
        table = presets.read_sheet(
            self.book, title, self._choices, self.system, self.recipe.decimal
        )
        if table is not None:
            self._taken.append(title)
            self.presets = presets.Presets.of(table.rows)
            self.remarks += [
                replace(problem, level=Level.DOUBT) if problem.level is Level.ERROR else problem
                for problem in table.problems()
            ]

    def _apply_presets(self) -> None:
        title = sheet_named(self.book, presets.PRESETS.name)
        if title and title not in self._taken:
            self.pass_over(
                title,
                "this sheet was not used: a Presets table has a Name, with a k factor, Roughness "
                "or Added resistance and its unit, and no sizes or junctions.",
            )
        sheet = readable(self.book, title) if title and title != self.tables[0].sheet else None
        self.presets.add_devices(self.tables[0], sheet)

    def _read_unless_faulty(self, spec: TableSpec) -> InputTable | None:
        """A table that no row refers to, whose faults must not stop the run."""
        try:
            return self._read(spec)
        except VentresError as error:
            first = error.problems[0] if isinstance(error, SheetError) else None
            fault = first or Problem(Level.ERROR, "unreadable-table", str(error), spec.name)
            message = f"no row needs this sheet, so it was passed over. Its fault: {fault.message}"
            self.remarks.append(replace(fault, level=Level.DOUBT, message=message))
            self._mentioned.append(fault.sheet)
            return None

    def read_all(
        self, needed: Mapping[str, Callable[[Rows], bool]] | None = None
    ) -> list[InputTable | None]:
        """Every table of the job, in order; and a stop if the settings or choices are wrong.

        `needed` says, by a table's name, whether the main table's rows refer to it.
        """
        self._read_presets()
        try:
            tables = [self._read(self._specs[0])]
            for spec in self._specs[1:]:
                is_needed = needed is None or needed[spec.name](self.tables[0].rows)
                tables.append(self._read(spec) if is_needed else self._read_unless_faulty(spec))
        except SheetError as error:
            unmatched = self._unmatched(texts_in(self.book))
            raise SheetError([*self._remarks(), *unmatched, *error.problems]) from None
        self._apply_presets()
        self._name_other_sheets()
        self.remarks += self._unmatched([])
        if any(problem.level is Level.ERROR for problem in self._remarks()):
            raise SheetError(self.problems())
        return tables

    def _unmatched(self, texts: list[str]) -> list[Problem]:
        """An error for each --column that no header answers to."""
        choices = self._choices
        used = choices.used | {pair[0] for pair in map(choices.for_header, set(texts)) if pair}
        seen = [quoted(text) for table in self.tables for _, text, _ in table.readings]
        problems = []
        for theirs, _ in choices.columns:
            if squash(theirs) not in map(squash, used):
                like = listing([quoted(text) for text in nearest(theirs, texts)], "or")
                hint = f" There are {listing(seen, most=30)}." if seen else like and f" Try {like}."
                message = f"no column is headed {quoted(theirs)}.{hint}"
                problems.append(Problem(Level.ERROR, "no-such-column", message, "--column"))
        return problems

    def _name_other_sheets(self) -> None:
        passed = []
        for title in self.book.readers:
            if is_results(self.book) and title in _OUR_RESULTS:
                continue
            if title in self._taken or title in self._mentioned or title in _OUR_OWN_SHEETS:
                continue
            sheet = readable(self.book, title)
            if sheet is None:
                message = f"this sheet was passed over. {self.book.faults[title]}"
                self.remarks.append(Problem(Level.DOUBT, "unreadable-sheet", message, title))
            elif squash(title) in _LIKE_SETTINGS:
                message = "this sheet was not read. If it holds defaults, name it Settings."
                self.remarks.append(Problem(Level.DOUBT, "settings-sheet-misnamed", message, title))
            elif any(holds_a_value(cell) for row in sheet.rows for cell in row):
                passed.append(quoted(title))
        if passed:
            message = f"these sheets were not used: {listing(passed, most=30)}."
            self.remarks.append(
                Problem(Level.ASSUMPTION, "ignored-sheets", message, self.book.name)
            )

    def apply_defaults(self, rows: Rows, spared: Mask | bool = False) -> None:
        """Fill blank cells from Settings. The rows `spared` have measured their own air."""
        takers = {
            fields.WALL: rows.has(*fields.keys(*fields.SECTION))
            & (
                ~rows.has("added_resistance", "regulator_opening")
                | (rows["length"] > 0)
                | rows.has("depth")
            ),
            (fields.DENSITY,): ~(rows.has("start_pressure") & rows.has("dry_bulb")),
        }
        for group in options.DEFAULTS:
            where = ~rows.has(*fields.keys(*group)) & takers.get(group, True)
            where = where if group is fields.WALL else where & np.logical_not(spared)
            for field in group:
                setting = self.recipe.setting(field)
                if not setting or field.key not in rows.fields or not where.any():
                    continue
                source = f"{setting.entry.sheet}, for {counted(int(where.sum()), 'row')}"
                self.recipe.used[field.header] = (shown(setting), source)
                if field is fields.START_PRESSURE and self._specs[0].linked:
                    self._fill_density(rows, where, float(setting.value))
                else:
                    rows.fill(field.key, where, setting.value, setting.unit)
                if group is fields.WALL:
                    rows.assume(
                        where,
                        (),
                        "default-wall",
                        f"the {field.label} is the default one, from the settings.",
                    )
        self.presets.fill_linings(rows)

    def _fill_density(self, rows: Rows, where: Mask, pressure: float) -> None:
        """In a whole mine, one pressure cannot start every airway, so it only sets the density.

        Starting an upcast shaft at its downcast's pressure would make a draught out of nothing.
        """
        if self.recipe.setting(fields.DENSITY) is None:
            rows.fill("density", where & ~rows.has("density"), density_at(rows, pressure))

    def _remarks(self) -> list[Problem]:
        return self.recipe.problems + self.remarks

    def problems(self) -> list[Problem]:
        return self._remarks() + [problem for table in self.tables for problem in table.problems()]

    def about(self, command: str, formulas: Table) -> Page:
        """The page that says how the results were made."""
        run = [
            signature(command),
            ("Input", self.book.name),
            *((f"Sheet {table.sheet}", counted(table.rows.count, "row")) for table in self.tables),
            ("Units", self.system.upper()),
            ("Friction law", f"{self.law.name} ({self.law.source})"),
            ("Colours", "Red: no result. Yellow: check it. Blue: something was assumed."),
        ]
        defaults = [(name, *used) for name, used in self.recipe.used.items()]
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


def from_file(job: Job, problems: Sequence[Problem]) -> list[Problem]:
    """The problems with their file's name, for a command that reads two."""
    name = job.book.name
    return [p if p.sheet == name else replace(p, sheet=f"[{name}]{p.sheet}") for p in problems]
