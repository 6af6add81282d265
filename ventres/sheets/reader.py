"""A table of a workbook as typed columns, with the way back from each value to its cell."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ventres.arrays import Ints, Mask, Texts
from ventres.inputs.field import Field, System
from ventres.inputs.rows import Finding, Level, Rows
from ventres.sheets import doubts
from ventres.sheets.cells import Broken, Cell, Moment, as_text, at, column_letters
from ventres.sheets.finder import Found
from ventres.sheets.headers import Matcher, Rank
from ventres.sheets.layout import Heading
from ventres.sheets.problems import Problem, SheetError, row_ranges
from ventres.sheets.values import NumberColumn, is_blank
from ventres.text import listing, quoted
from ventres.units.kinds import DIMENSIONLESS
from ventres.units.numbers import Mark

_MOST_UNHEADED = 50
_SPELLED_OUT = 3  # The same note on more rows than this is listed once.


@dataclass
class InputTable:
    """What was read. `rows` holds our columns, and `own` the user's others, as typed."""

    sheet: str
    numbers: list[int]
    rows: Rows
    own: dict[str, list[Cell]] = field(default_factory=dict)
    raw: dict[str, list[Cell]] = field(default_factory=dict)
    sources: dict[str, Ints] = field(default_factory=dict)  # The column of each given value, or -1.
    homes: dict[str, int] = field(default_factory=dict)  # The column where a value would go.
    readings: list[tuple[str, str, str]] = field(default_factory=list)  # Column, header, meaning.
    remarks: list[Problem] = field(default_factory=list)

    @property
    def names(self) -> Texts:
        """The first field's texts, with the row number for any that is blank."""
        names = self.rows.text(next(iter(self.rows.fields))).copy()
        for row in np.flatnonzero(names == ""):
            names[row] = f"Row {self.numbers[row]}"
        return names

    def place(self, keys: tuple[str, ...], row: int) -> str:
        """The cells of a row that these fields are in, or else the row."""
        sources = [int(self.sources[key][row]) for key in keys if key in self.sources]
        columns = [column for column in sources if column >= 0]
        if not columns and keys and keys[0] in self.homes and not self.rows.has(*keys)[row]:
            columns = [self.homes[keys[0]]]
        cells = [f"{column_letters(column)}{self.numbers[row]}" for column in sorted(columns)]
        return ", ".join(cells) or f"row {self.numbers[row]}"

    def _standing(self, finding: Finding) -> list[int]:
        """A row that has failed needs no notes."""
        failed = self.rows.failed[finding.rows] & (finding.level is not Level.ERROR)
        standing: list[int] = finding.rows[~failed].tolist()
        return standing

    def _wording(self, finding: Finding) -> Callable[[int], str]:
        if finding.places:
            return lambda row: self.rows.describe(finding, row)
        return lambda _: finding.message

    def problems(self) -> list[Problem]:
        """The remarks on the table, then the findings on its rows, from the top down."""
        first = next(iter(self.rows.fields.values()))
        names = self.rows.text(first.key) if first.kind is None else self.rows.text("")
        found = []
        for finding in self.rows.findings:
            rows, level, words = self._standing(finding), finding.level, self._wording(finding)
            if len(rows) > _SPELLED_OUT and not finding.places and level < Level.ERROR:
                place = row_ranges([self.numbers[row] for row in rows])
                found.append((rows[0], Problem(level, finding.message, self.sheet, place)))
                continue
            for row in rows:
                place = self.place(finding.keys, row)
                found.append((row, Problem(level, words(row), self.sheet, place, names[row])))
        return self.remarks + [problem for _, problem in sorted(found, key=lambda pair: pair[0])]

    def notes(self) -> tuple[list[Cell], Ints]:
        """Each row's messages as one text, gravest first, and its gravest level."""
        texts, levels = [""] * self.rows.count, np.zeros(self.rows.count, dtype=int)
        for finding in sorted(self.rows.findings, key=lambda finding: -finding.level):
            rows, words = self._standing(finding), self._wording(finding)
            levels[rows] = np.maximum(levels[rows], finding.level)
            for row in rows:
                text = words(row)
                if finding.level is Level.ERROR:
                    text = f"{self.place(finding.keys, row)}: {text}"
                text = text if text.startswith(("k ", "f ")) else text[0].upper() + text[1:]
                texts[row] = f"{texts[row]} {text}" if texts[row] else text
        return [text or None for text in texts], levels


@dataclass
class _Part:
    """One column of the rows that stand under one header."""

    heading: Heading
    where: list[int]
    cells: list[Cell]
    numbers: NumberColumn | None = None


class _Reader:
    def __init__(self, found: Found, matcher: Matcher, system: System, main: bool) -> None:
        self.main = main
        self.found, self.matcher, self.sheet = found, matcher, found.sheet
        numbers = [self.sheet.numbers[position] for position in found.positions]
        rows = Rows(matcher.spec.fields, len(numbers), system)
        self.table = InputTable(self.sheet.name, numbers, rows, remarks=list(found.problems))
        self.parts: dict[str, list[_Part]] = {}
        self.unitless: list[Heading] = []

    def _remark(self, level: Level, heading: Heading, message: str) -> None:
        layout = next(
            (x for x in self.found.layouts if heading in x.headings), self.found.layouts[0]
        )
        cell = f"{column_letters(heading.index)}{self.sheet.numbers[layout.names]}"
        self.table.remarks.append(Problem(level, message, self.sheet.name, cell))

    def sort_columns(self) -> None:
        blocks: dict[int, list[int]] = {}
        for row, headings in enumerate(self.found.under):
            blocks.setdefault(id(headings), []).append(row)
        for where in blocks.values():
            headings = self.found.under[where[0]]
            lines = [self.sheet.rows[self.found.positions[row]] for row in where]
            self.matcher.choices.used.update(
                choice[0]
                for heading in headings
                if heading.match.rank is Rank.CHOSEN
                and (choice := self.matcher.choice_for(heading.text))
            )
            for heading in headings:
                cells = [at(line, heading.index) for line in lines]
                self._sort(_Part(heading, where, cells), headings)
            headed = {heading.index for heading in headings}
            filled = {i for line in lines for i, cell in enumerate(line) if cell is not None}
            for index in sorted(filled - headed)[:_MOST_UNHEADED]:
                self._keep(f"Column {column_letters(index)}", where, [at(x, index) for x in lines])
            layout = next(x for x in self.found.layouts if x.headings is headings)
            for heading, doubt in doubts.about_places(self.sheet, layout, lines):
                self._remark(Level.DOUBT, heading, doubt)
        if self.unitless:
            first = self.unitless[0]
            example = first.match.field.heading() if first.match.field else ""
            names = listing(list(dict.fromkeys(quoted(h.text) for h in self.unitless)))
            self._remark(
                Level.ERROR,
                first,
                f'there is no unit for {names}. Add one to each header, as in "{example}", or use '
                "--assume si or --assume us for the units of the template.",
            )

    def _sort(self, part: _Part, siblings: tuple[Heading, ...]) -> None:
        heading = part.heading
        match, letter = self.matcher.assumed(heading.match), column_letters(heading.index)
        known, empty = match.field, all(map(is_blank, part.cells))
        if known and known.kind and not match.error:
            part.numbers = NumberColumn(known, match.unit, part.cells)
        if match.error and not empty:
            leave = f'To leave it out, use --column "{heading.text}=ignore".'
            self._remark(
                Level.ERROR, heading, f"header {quoted(heading.text)}: {match.error} {leave}"
            )
        why_not = "" if known is None else self._why_not(part, known, siblings)
        if known is None or why_not or match.error:
            self._keep(heading.text, part.where, part.cells)
            self.table.readings.append((letter, heading.text, "Your own: not used"))
            if why_not and not empty and match.rank is not Rank.SYMBOL:
                self._remark(Level.ASSUMPTION, heading, f"{quoted(heading.text)} {why_not}.")
            elif not (known or empty or match.error):
                doubt = doubts.about_unused(heading, part.cells, siblings, self.matcher, self.main)
                if doubt:
                    self._remark(Level.DOUBT, heading, doubt)
            return
        if part.numbers and part.numbers.lacks_unit and not empty:
            self.unitless.append(heading)
        unit = f" in {match.unit.symbol}" if match.unit and match.unit.name else ""
        if known.kind and known.kind not in DIMENSIONLESS and not heading.match.unit:
            unit = f"{unit} (assumed)" if match.unit else ", with the unit in each cell"
        self.table.readings.append((letter, heading.text, known.header + unit))
        key = known.key
        if known.repeats:
            key = f"{key}#{heading.index}"
            self.table.rows.fields[key] = replace(known, key=key)
        self.table.homes.setdefault(key, heading.index)
        self.parts.setdefault(key, []).append(part)

    def _why_not(self, part: _Part, known: Field, siblings: tuple[Heading, ...]) -> str:
        """Why a recognised column is left as the user's own, if it is."""
        heading, rank = part.heading, part.heading.match.rank
        twins = [
            h for h in siblings if h.match.field is known and not (known.repeats or known.adds)
        ]
        best = max(twins, key=lambda h: h.match.rank, default=heading)
        if known.kind is None and best is not heading and best.text == heading.text:
            message = f"{quoted(heading.text)} heads two columns. Rename one, or keep one table."
            self._remark(Level.ERROR, heading, message)
        overruled = best.match.rank is Rank.CHOSEN and rank is not Rank.CHOSEN
        if best is not heading and (known.kind is None or overruled):
            return f"was not used, since {quoted(best.text)} gives {known.header}"
        numbers = part.numbers
        if numbers and numbers.unit is None and numbers.is_words and not numbers.is_empty:
            return f"holds words, so it was not read as {known.header}"
        return ""

    def _keep(self, header: str, where: list[int], cells: list[Cell]) -> None:
        name, copy = header, 1
        while name in self.table.own and any(self.table.own[name][r] is not None for r in where):
            name = f"{header} ({(copy := copy + 1)})"
        column = self.table.own.setdefault(name, [None] * self.table.rows.count)
        for row, cell in zip(where, cells, strict=True):
            column[row] = cell

    def read_columns(self, decimal: Mark | None) -> None:
        columns = [part.numbers for parts in self.parts.values() for part in parts if part.numbers]
        marks = {mark for column in columns for mark in column.marks}
        for key, parts in self.parts.items():
            self.table.sources[key] = np.full(self.table.rows.count, -1)
            known = self.table.rows.fields[key]
            if known.kind:
                self._read_numbers(known, parts, decimal, marks)
            else:
                self._read_texts(known, parts)
        self._check_field_counts()

    def _fail(self, key: str, errors: dict[int, str], level: Level = Level.ERROR) -> None:
        where: Mask = np.zeros(self.table.rows.count, dtype=bool)
        where[list(errors)] = True
        self.table.rows.record(level, where, key, "{why}", why=errors.__getitem__)

    def _read_numbers(
        self, known: Field, parts: list[_Part], decimal: Mark | None, marks: set[Mark]
    ) -> None:
        rows, sources = self.table.rows, self.table.sources[known.key]
        values, errors = np.full(rows.count, np.nan), {}
        units = np.full(rows.count, known.unit(rows.system), dtype=object)
        for part in parts:
            assert part.numbers is not None
            read = part.numbers.parse(decimal, marks, comma_locale=self.sheet.delimiter == ";")
            where = np.array(part.where)
            errors.update({part.where[row]: why for row, why in read.errors.items()})
            again = read.given & (sources[where] >= 0)
            if known.adds:
                values[where[again]] += read.values[again]
                lessened = read.values < 0  # A sum must not hide what one column cannot hold.
                values[where[lessened]] = read.values[lessened]
            differs = ~np.isclose(read.values, values[where], rtol=0.01, atol=0)
            for row in where[again & differs & (not known.adds)]:
                other = f"{column_letters(part.heading.index)}{self.table.numbers[row]}"
                errors.setdefault(row, f"{known.label} is also in {other}, and differs. Keep one.")
            new = read.given & ~again
            values[where[new]], sources[where[new]] = read.values[new], part.heading.index
            units[where[new]] = np.fromiter(read.units, dtype=object)[new]
        self._fail(known.key, errors)
        rows.put(known.key, values, sources >= 0, units.tolist())

    def _read_texts(self, known: Field, parts: list[_Part]) -> None:
        rows = self.table.rows
        cells: list[Cell] = [None] * rows.count
        is_name = known.links or known is next(iter(rows.fields.values()))
        for part in parts:
            for row, cell in zip(part.where, part.cells, strict=True):
                if cell is not None and ((is_name and cell != "-") or not is_blank(cell)):
                    cells[row], self.table.sources[known.key][row] = cell, part.heading.index
        if known is next(iter(rows.fields.values())) and not known.raw:
            self._check_names(known, cells)
        broken = {r: f"{known.label} {c.reason}." for r, c in enumerate(cells) if type(c) is Broken}
        self._fail(known.key, broken)
        rows.put(known.key, np.array([as_text(cell) for cell in cells], dtype=object))
        if known.raw:
            self.table.raw[known.key] = cells
            return
        dates = {
            row: f"the name is a date, {as_text(cell)}. Excel turns a name such as 1-2 into a "
            "date: format the column as text, and type the name again."
            for row, cell in enumerate(cells)
            if is_name and isinstance(cell, Moment)
        }
        fatal = known.links and self.matcher.spec.linked
        self._fail(known.key, dates, Level.ERROR if fatal else Level.DOUBT)

    def _check_names(self, known: Field, cells: list[Cell]) -> None:
        if self.matcher.spec.grouped:
            for row in range(1, len(cells)):
                cells[row] = cells[row - 1] if cells[row] is None else cells[row]
        elif cells.count(None) <= len(cells) / 2:
            unnamed = np.array([cell is None for cell in cells])
            message = "this row has no name. Name it, or delete it if it is a total."
            self.table.rows.doubt(unnamed, known.key, message)

    def _check_field_counts(self) -> None:
        """A comma left unquoted, as in 1,2 or 1,200, pushes the rest of its line along."""
        if not (counts := self.sheet.field_counts):
            return
        width = max(counts[self.sheet.numbers[layout.names]] for layout in self.found.layouts)
        allowed = max(width, min((counts[number] for number in self.table.numbers), default=0))
        lines = zip(self.table.numbers, self.found.positions, strict=True)
        self.table.rows.fail(
            np.array([counts[n] > allowed or len(self.sheet.rows[p]) > width for n, p in lines]),
            "",
            "this line has more cells than the header. Put quotation marks round any number or "
            "name that holds a comma.",
        )


def read_table(
    found: Found, matcher: Matcher, system: System, decimal: Mark | None, *, main: bool
) -> InputTable:
    """Type a table's columns. A fault in a header raises, and a fault in a row fails that row."""
    reader = _Reader(found, matcher, system, main)
    reader.sort_columns()
    if any(problem.level is Level.ERROR for problem in reader.table.remarks):
        raise SheetError(reader.table.remarks)
    reader.read_columns(decimal)
    return reader.table
