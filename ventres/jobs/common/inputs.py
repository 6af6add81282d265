"""Reading a job's input once, into a record that does not change."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import TypeAlias

from ventres.airways import fields
from ventres.errors import VentresError
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common import options, presets, profiles
from ventres.jobs.common.layers import LayerChoice
from ventres.jobs.common.settings import ASKED, SHEET_NAME, Settings
from ventres.jobs.common.terms import TERMS
from ventres.jobs.common.types_sheet import TYPES, as_typed, types_title
from ventres.physics.laws import DEFAULT_LAW, Law, find_law
from ventres.sheets import labels
from ventres.sheets.cells import Book, as_text, holds_a_value
from ventres.sheets.choices import Choices
from ventres.sheets.finder import find_table, headers_on, no_table, readable, sheet_named
from ventres.sheets.formats.encoding import CHOOSE_ENCODING
from ventres.sheets.found import Found
from ventres.sheets.headers import Matcher
from ventres.sheets.input_table import InputTable
from ventres.sheets.origin import is_results
from ventres.sheets.problems import Problem, SheetError, problems_of
from ventres.sheets.reader import read_table, require_units
from ventres.sheets.specs import Rank, TableSpec
from ventres.text import listing, nearest, quoted, squash

_LIKE_SETTINGS = ("setting", "parameters", "assumptions", "defaults", "inputs", "constants")
OTHER_FITS = "Other fits"
_OUR_OWN_SHEETS = ("Help", "Lists", "Summary", "Charts", "Problems", "About", OTHER_FITS)
MEASURE_AGAIN = "Measure again"
_OUR_RESULTS = (
    *("Legs", "Junctions", "Loops", MEASURE_AGAIN, "Unchecked loops", "Your figures"),
    *("Readings", "Measure next", "Linings", "Regulators", "Requirements"),
    *("Plan", "Improve", "Joins", "Paths"),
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


# Whether the main table's rows, or the settings, rely on another table.
IsNeeded: TypeAlias = Callable[[Rows, Settings], bool]


@dataclass(frozen=True)
class Tables:
    """The tables that a job reads. The `main` one must be there.

    A fault in one of the `others` stops the run only if that table is needed. If
    `main_may_be_bare`, the others can give all of the figures that the main table needs.
    """

    main: TableSpec
    others: tuple[tuple[TableSpec, IsNeeded], ...] = ()
    main_may_be_bare: bool = False

    @property
    def specs(self) -> tuple[TableSpec, ...]:
        return self.main, *(spec for spec, _ in self.others)


@dataclass(frozen=True)
class Inputs:
    """All that was read from one input. `prepare` gives each run its own copy of the tables.

    `tables` has those that were read, by the names of their specs. If the input cannot be used,
    `refusal` says why, and `found` still shows how far the reading went.
    """

    book: Book
    sought: Tables
    settings: Settings
    law: Law
    presets: presets.Presets
    tables: Mapping[str, InputTable]
    found: tuple[tuple[TableSpec, Found], ...]
    problems: tuple[Problem, ...]
    refusal: tuple[Problem, ...]

    def without_cells(self) -> "Inputs":
        """Free the sheets' own cells, which take more memory than the tables made from them."""
        self.book.forget()
        return replace(self, found=())

    @property
    def layer_choice(self) -> LayerChoice | None:
        """The layers to choose from, if the input is centrelines."""
        return None


def _units_of(header: str, specs: Sequence[TableSpec]) -> list[str]:
    """The usual units of the columns with this header."""
    every = (field for spec in specs for field in spec.fields.values())
    named = [field for field in every if squash(field.header) == squash(header)]
    units = (field.unit(system).name for field in named for system in ("si", "us"))
    return list(dict.fromkeys(filter(None, units)))


def texts_in(book: Book) -> list[str]:
    """List every text that could be a header, for when the reading has not met them all."""
    sheets = filter(None, (readable(book, title) for title in list(book.readers)[:20]))
    cells = (cell for sheet in sheets for row in sheet.rows[:200] for cell in row[:500])
    return [" ".join(as_text(cell).split()) for cell in cells if isinstance(cell, str)]


def _check_choices(columns: Sequence[tuple[str, str]], specs: Sequence[TableSpec]) -> None:
    """Refuse a choice of column that names no header of ours, or no unit of ours."""
    for theirs, ours in columns:
        single = Choices([(theirs, ours)])
        matches = [Matcher(spec, single).match(theirs) for spec in specs]
        if not any(match.rank is Rank.CHOSEN for match in matches):
            headers = [field.header for spec in specs for field in spec.fields.values()]
            name = ours.split("[")[0].strip()
            if units := _units_of(name, specs):
                raise VentresError(
                    f"ventres does not know the unit in {quoted(ours)}. Use "
                    f"{listing(units, 'or')}, after any factor, as in [2.5 {units[0]}]."
                )
            like = listing(nearest(name, headers) or headers, "or")
            raise VentresError(f"ventres has no column {quoted(ours)}. Try {like}.")


class _Reading:
    """The state of one call of `read_inputs`."""

    def __init__(
        self, book: Book, sought: Tables, settings: Settings, unread: Collection[str]
    ) -> None:
        self.book, self.sought, self.settings = book, sought, settings
        self.system, self._choices = settings.system, settings.choices()
        self.found: list[tuple[TableSpec, Found]] = []
        self.tables: dict[str, InputTable] = {}
        self.presets = presets.Presets()
        self._used_by_presets: set[str] = set()
        self.remarks: list[Problem] = []
        self._types = types_title(book, settings)
        title = sheet_named(book, SHEET_NAME)
        self._taken, self._mentioned = [title] if title else [], list(unread)

    def _ignore_sheet(self, title: str, message: str) -> None:
        """Warn of a sheet that is not read, in place of the usual note."""
        self.remarks.append(Problem(Level.DOUBT, "ignored-sheet", message, title))
        self._mentioned.append(title)

    def _read(self, spec: TableSpec) -> InputTable | None:
        """Read a table, if the input has it. The main one is read first, and must be there."""
        is_main = spec is self.sought.main
        worded = replace(spec, presets=self.presets.recognisers(), terms=TERMS)
        if spec is TYPES and not self._types:
            return None
        matcher = Matcher(as_typed(worded, self._types, self.settings), self._choices)
        sheet = self.settings.option(options.SHEET) if is_main else None
        results = [] if is_main or not is_results(self.book) else [*_OUR_RESULTS, *_OUR_OWN_SHEETS]
        besides = self._taken + [title for title in results if title != spec.name]
        besides += [self._types] if self._types and spec is not TYPES else []
        if is_main and profiles.PROFILES in self.sought.specs:
            matcher, of_profiles = profiles.beside_profiles(self.book, matcher)
            besides += [title for title in of_profiles if not sheet]
        found = (self._on_its_own_sheet(matcher) if is_main and not sheet else None) or find_table(
            self.book, matcher, sheet, besides
        )
        if found is None:
            named = None if is_main else sheet_named(self.book, spec.name)
            if is_main:
                raise SheetError([no_table(self.book, matcher, sheet)])
            if (
                named
                and named not in self._taken
                and self.book[named].rows
                and not is_results(self.book)
            ):
                message = (
                    f"ventres ignored this sheet, since a {spec.name} table needs "
                    f"{matcher.sought()}. Correct its headers to use it."
                )
                self._ignore_sheet(named, message)
            return None
        self.found.append((spec, found))
        self._taken.append(found.sheet.name)
        self._mentioned += found.similar_sheets
        headers = {h.text.split(" [")[0] for h in found.layouts[0].headings}
        if any(headers >= marks for marks in _RESULT_ONLY):
            raise VentresError(
                f"{self.book.name} holds results of ventres, which this job cannot read. Choose "
                f"the workbook that the results were made from."
            )
        if is_main:
            self.settings = self.settings.with_labels(found)
            found.problems += labels.stray_values(found, matcher)
            table = read_table(found, matcher, self.system, self.settings.decimal)
            if not self.sought.main_may_be_bare:
                require_units(found, table, matcher)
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
        self.tables[spec.name] = table
        return table

    def _on_its_own_sheet(self, matcher: Matcher) -> Found | None:
        """Find a main table that lacks what it needs, because another of the job's tables has that.

        Legs may have only names and sizes, beside Traverses. Both sheets must have those names.
        """
        spec, others = matcher.spec, [sheet_named(self.book, s.name) for s, _ in self.sought.others]
        title = sheet_named(self.book, spec.name)
        if not self.sought.main_may_be_bare or title is None or not any(others):
            return None
        if headers_on(self.book, matcher, [t for t in self.book.readers if t not in others]):
            return None
        by_name = Matcher(replace(spec, needs=((next(iter(spec.fields)),),)), self._choices)
        return find_table(self.book, by_name, title)

    def _read_with_labels(self, found: Found, matcher: Matcher) -> InputTable:
        """Read a table other than the main one. A labelled value beside it is for it alone."""
        numeric = {key: field for key, field in matcher.spec.fields.items() if field.kind}
        read, problems = self.settings.labels_round(found, numeric)
        self.remarks += problems
        if density := numeric.get(fields.DENSITY.key):
            found.problems += labels.stray_densities(found, density)
        table = read_table(found, matcher, self.system, self.settings.decimal)
        labels.fill_blanks(table, matcher.spec, read, _ALIKE)
        return table

    def _read_presets(self) -> None:
        """Read the Presets sheet. It is read first, so that it is not taken for the main table."""
        title = sheet_named(self.book, presets.PRESETS.name)
        asked = sheet_named(self.book, self.settings.option(options.SHEET) or "")
        if title is None or title == asked or len(self.book.readers) == 1:
            return
        table = presets.read_sheet(
            self.book, title, self._choices, self.system, self.settings.decimal
        )
        if table is not None:
            self._taken.append(title)
            self.presets, self._used_by_presets = presets.Presets.of(table.rows), table.choices_used
            self.remarks += [
                replace(problem, level=Level.DOUBT) if problem.level is Level.ERROR else problem
                for problem in table.problems()
            ]

    def _apply_presets(self) -> None:
        title = sheet_named(self.book, presets.PRESETS.name)
        if title and title not in self._taken:
            self._ignore_sheet(
                title,
                "ventres ignored this sheet, so no preset is used. A Presets table has a Name, "
                "with a k factor, Roughness or Added resistance and its unit. It has no sizes or "
                "junctions.",
            )
        sheet = (
            readable(self.book, title)
            if title and title != self.tables[self.sought.main.name].sheet
            else None
        )
        self.presets.add_devices(self.tables[self.sought.main.name], sheet)

    def _read_unless_faulty(self, spec: TableSpec) -> InputTable | None:
        """Read a table that nothing relies on, so that its faults do not stop the run."""
        try:
            return self._read(spec)
        except VentresError as error:
            fault = problems_of(error, spec.name)[0]
            message = (
                f"ventres could not read this sheet, and went on without it, because no row refers "
                f"to it. To use the sheet, correct this: "
                f"{fault.message}"
            )
            self.remarks.append(
                replace(fault, level=Level.DOUBT, code="faulty-sheet-ignored", message=message)
            )
            self._mentioned.append(fault.sheet)
            return None

    def read_all(self) -> None:
        """Read every table of the job. It raises if the settings or the choices are wrong."""
        self._read_presets()
        try:
            main = self._read(self.sought.main)
            assert main is not None
            for spec, is_needed in self.sought.others:
                (self._read if is_needed(main.rows, self.settings) else self._read_unless_faulty)(
                    spec
                )
        except SheetError as error:
            unmatched = self._unmatched(texts_in(self.book))
            raise SheetError([*self.problems, *unmatched, *error.problems]) from None
        self._apply_presets()
        self._name_other_sheets()
        self.remarks += self._unmatched([])
        if any(problem.level is Level.ERROR for problem in self.problems):
            by_row = (problem for table in self.tables.values() for problem in table.problems())
            raise SheetError([*self.problems, *by_row])

    @property
    def problems(self) -> tuple[Problem, ...]:
        return *self.settings.problems, *self.remarks

    def _unmatched(self, texts: list[str]) -> list[Problem]:
        """An error for each choice of column that no header answers to."""
        choices = self._choices
        unread = (found for spec, found in self.found if spec.name not in self.tables)
        used = choices.answered_by({*texts, *(text for found in unread for text in found.headers)})
        used = used.union(self._used_by_presets, *(t.choices_used for t in self.tables.values()))
        seen = [quoted(text) for table in self.tables.values() for _, text, _ in table.readings]
        problems = []
        for theirs, _ in choices.columns:
            if squash(theirs) not in map(squash, used):
                like = listing([quoted(text) for text in nearest(theirs, texts)], "or")
                hint = f" There are {listing(seen, most=30)}." if seen else like and f" Try {like}."
                message = f"no column is headed {quoted(theirs)}.{hint}"
                problems.append(Problem(Level.ERROR, "no-such-column", message, ASKED))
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
                message = (
                    f"ventres could not read this sheet, and ignored it. {self.book.faults[title]}"
                )
                self.remarks.append(Problem(Level.DOUBT, "unreadable-sheet", message, title))
            elif squash(title) in _LIKE_SETTINGS:
                message = (
                    "ventres ignored this sheet. If it holds default values, name it Settings."
                )
                self.remarks.append(Problem(Level.DOUBT, "settings-sheet-misnamed", message, title))
            elif any(holds_a_value(cell) for row in sheet.rows for cell in row):
                passed.append(quoted(title))
        if passed:
            message = f"ventres ignored these sheets: {listing(passed, most=30)}."
            self.remarks.append(
                Problem(Level.ASSUMPTION, "ignored-sheets", message, self.book.name)
            )


def _about_the_file(book: Book) -> list[Problem]:
    problems = [
        Problem(Level.ASSUMPTION, "encoding-guessed", t, book.name, fixes=(CHOOSE_ENCODING,))
        for t in book.remarks
    ]
    if (title := sheet_named(book, SHEET_NAME)) in book.hidden:
        message = "ventres read this hidden sheet. Unhide it, and check that it is up to date."
        problems.append(Problem(Level.DOUBT, "hidden-sheet", message, title or ""))
    return problems


def read_inputs(
    book: Book, sought: Tables, settings: Settings, unread: Sequence[Problem] = ()
) -> Inputs:
    """Read a job's tables from a workbook.

    `unread` are warnings about sheets that the job has chosen not to read.
    """
    law = find_law(settings.option(options.LAW) or DEFAULT_LAW)
    _check_choices(settings.columns, sought.specs)
    reading = _Reading(book, sought, settings, [problem.sheet for problem in unread])
    reading.remarks += [*_about_the_file(book), *unread]
    refusal: list[Problem] = []
    try:
        reading.read_all()
    except VentresError as error:
        refusal = problems_of(error)
    tables, found = MappingProxyType(reading.tables), tuple(reading.found)
    return Inputs(
        book,
        sought,
        reading.settings,
        law,
        reading.presets,
        tables,
        found,
        reading.problems,
        tuple(refusal),
    )
