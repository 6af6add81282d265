"""A table of a workbook as typed columns."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Mask
from ventres.errors import VentresError, code_and_fixes, refusal
from ventres.fixes import Fix, IgnoreColumns
from ventres.inputs.field import Field, System
from ventres.inputs.names import says_yes
from ventres.inputs.rows import Level, Rows
from ventres.sheets import doubts
from ventres.sheets.cells import Broken, Cell, Moment, as_text, at, column_letters
from ventres.sheets.choices import ASSUME_UNITS, Choices
from ventres.sheets.found import Found, unheaded_name
from ventres.sheets.headers import Matcher
from ventres.sheets.ignored import judge, note_for, warning_for
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.specs import Heading, Match, Rank
from ventres.sheets.suggestions import IgnoredColumn
from ventres.sheets.values import NumberColumn, is_blank, is_figure, two_figures
from ventres.text import listing, quoted
from ventres.units.kinds import DIMENSIONLESS
from ventres.units.numbers import Mark

_MOST_UNHEADED = 50  # that are copied to the results


@dataclass
class _Part:
    """One column of the rows that stand under one header."""

    heading: Heading
    where: list[int]
    cells: list[Cell]
    numbers: NumberColumn | None = None


def _no_unit(headers: list[str], example: str) -> str:
    return (
        f"there is no unit for {listing(list(dict.fromkeys(map(quoted, headers))))}. Add a unit "
        f'to each header, as in "{example}", or say whether the sheet uses the SI or the US '
        "units of the template."
    )


class _Reader:
    def __init__(self, found: Found, matcher: Matcher, system: System) -> None:
        self.found, self.matcher, self.sheet = found, matcher, found.sheet
        numbers = [self.sheet.numbers[position] for position in found.positions]
        rows = Rows(matcher.spec.fields, len(numbers), system)
        self.table = InputTable(
            self.sheet.name, numbers, rows, remarks=found.remarks(), is_seen=self.sheet.is_seen
        )
        self.parts: dict[str, list[_Part]] = {}
        self.unitless: list[Heading] = []
        self.ignored: list[IgnoredColumn] = []
        self.kept_unheaded = 0

    def _remark(self, level: Level, heading: Heading, code: str, message: str, *fixes: Fix) -> None:
        same = (
            layout
            for layout in self.found.layouts
            if any((h.index, h.text) == (heading.index, heading.text) for h in layout.headings)
        )
        number = self.sheet.numbers[next(same, self.found.layouts[0]).names]
        cell = f"{column_letters(heading.index)}{number}"
        self.table.remarks.append(Problem(level, code, message, self.sheet.name, cell, fixes=fixes))

    def _unheaded(self, headings: tuple[Heading, ...], lines: list[list[Cell]]) -> list[Heading]:
        """Find the columns with no header. Each goes by its letter, which a choice may name."""
        filled = {i for line in lines for i, cell in enumerate(line) if cell is not None}
        found = []
        for index in sorted(filled - {heading.index for heading in headings}):
            text = unheaded_name(index)
            match = self.matcher.match(text) if self.matcher.choices.for_header(text) else Match()
            found.append(Heading(index, text, match, unheaded=True))
        return found

    def sort_columns(self) -> None:
        blocks: dict[int, list[int]] = {}
        for row, headings in enumerate(self.found.under):
            blocks.setdefault(id(headings), []).append(row)
        for where in blocks.values():
            headings = self.found.under[where[0]]
            lines = [self.sheet.rows[self.found.positions[row]] for row in where]
            every = self.matcher.with_all_rows((*headings, *self._unheaded(headings, lines)), lines)
            texts = {heading.text for heading in every}
            self.table.choices_used |= self.matcher.choices.answered_by(texts)
            for heading in every:
                for part in self._parts(heading, where, [at(x, heading.index) for x in lines]):
                    self._sort(part, every, lines)
            layout = next(x for x in self.found.layouts if x.headings is headings)
            for doubt in doubts.about_places(self.sheet, layout, lines):
                self._remark(Level.DOUBT, *doubt)
        judged = judge(self.ignored)
        if warning := warning_for(judged):
            first, message, fixes = warning
            self._remark(Level.DOUBT, first, "ignored-columns", message, *fixes)
        is_named = next(iter(self.matcher.spec.fields)) in self.parts
        if note := note_for(judged, [] if is_named else self.table.own_names):
            self._remark(Level.ASSUMPTION, note[0], "ignored-text", note[1])
        if self.unitless:
            first = self.unitless[0]
            example = first.match.field.heading() if first.match.field else ""
            message = _no_unit([heading.text for heading in self.unitless], example)
            self._remark(Level.ERROR, first, "no-unit", message, *ASSUME_UNITS)

    def _parts(self, heading: Heading, where: list[int], cells: list[Cell]) -> list[_Part]:
        """Make a column one part, or two if its cells are like 4 x 3."""
        match = heading.match
        if not (match.is_pair and match.field):
            return [_Part(heading, where, cells)]
        second = replace(
            heading, match=replace(match, field=self.matcher.spec.fields[match.field.times])
        )
        pairs = [two_figures(cell) or (None, None) for cell in cells]
        return [
            _Part(h, where, [pair[n] for pair in pairs]) for n, h in enumerate((heading, second))
        ]

    def _sort(self, part: _Part, siblings: tuple[Heading, ...], lines: list[list[Cell]]) -> None:
        """Put a column among ours or the user's own, as the header rules have decided."""
        heading = part.heading
        match, letter = self.matcher.assumed(heading.match), column_letters(heading.index)
        field, empty = match.field, all(map(is_blank, part.cells))
        if field is None or match.unread or match.error:
            self._leave(part, siblings, lines, empty=empty)
            return
        if field.kind:
            part.numbers = NumberColumn(field, match.unit, part.cells)
        if field.audited:
            self._keep(heading.text, part.where, part.cells)
        for level, remark in ((Level.DOUBT, match.doubt), (Level.ASSUMPTION, match.note)):
            if remark and not empty:
                self._remark(level, heading, match.code, remark, *match.fixes)
        if part.numbers and part.numbers.lacks_unit and not empty:
            self.unitless.append(heading)
        unit = f" in {match.unit.symbol}" if match.unit and match.unit.name else ""
        if field.kind and field.kind not in DIMENSIONLESS and not heading.match.unit:
            unit = f"{unit} (assumed)" if match.unit else ", with the unit in each cell"
        use = ": compared with ours" if field.audited else ", reversed" if match.negated else ""
        self.table.readings.append((letter, heading.text, field.header + unit + use))
        self.table.matches.setdefault(heading.index, match)
        key = field.key
        if field.repeats:
            key = f"{key}#{heading.index}"
            self.table.rows.fields[key] = replace(field, key=key)
        if match.rank in (Rank.VAGUE, Rank.TRANSLATION):
            self.table.guessed.add(key)
        self.table.homes.setdefault(key, heading.index)
        self.table.headers.setdefault(key, heading.text)
        self.parts.setdefault(key, []).append(part)

    def _stops_the_run(self, match: Match, siblings: tuple[Heading, ...]) -> bool:
        """Whether the table cannot do without a column whose header is refused."""
        keys = {other.match.field.key for other in siblings if other.match.field}
        spec = self.matcher.spec
        spare = match.field is None and not keys.isdisjoint(spec.unambiguous)
        spare |= bool(match.suspect) and all(map(keys.intersection, spec.needs))
        spare |= any(field and field.never_fails for field in (match.field, match.suspect))
        return not spare

    def _leave(
        self, part: _Part, siblings: tuple[Heading, ...], lines: list[list[Cell]], *, empty: bool
    ) -> None:
        """Leave a column as the user's own."""
        heading, match = part.heading, part.heading.match
        self.kept_unheaded += heading.unheaded
        if not heading.unheaded or self.kept_unheaded <= _MOST_UNHEADED:
            self._keep(heading.text, part.where, part.cells)
        name = quoted(heading.text)
        if not heading.unheaded:
            reading = (column_letters(heading.index), heading.text, "Your own: not used")
            self.table.readings.append(reading)
        if empty:
            return
        column = IgnoredColumn(
            heading, part.cells, siblings, self.matcher, self.sheet.is_ours, lines
        )
        if match.error and self._stops_the_run(match, siblings):
            message = f"ventres cannot read the header {name}: {match.error}"
            fixes = (*match.fixes, IgnoreColumns((heading.text,)))
            self._remark(Level.ERROR, heading, match.code, message, *fixes)
        elif match.unread and match.rank is not Rank.SYMBOL and not column.could_be_an_input:
            message = f"ventres ignored the column {name}, since {match.unread}."
            self._remark(Level.ASSUMPTION, heading, "column-not-needed", message)
        else:
            self.ignored.append(column)

    def _keep(self, header: str, where: list[int], cells: list[Cell]) -> None:
        name, copy = header, 1
        while name in self.table.own and any(self.table.own[name][r] is not None for r in where):
            name = f"{header} ({(copy := copy + 1)})"
        column = self.table.own.setdefault(name, [None] * self.table.rows.count)
        for row, cell in zip(where, cells, strict=True):
            column[row] = cell

    def read_columns(self, decimal: Mark | None) -> None:
        columns = [part.numbers for parts in self.parts.values() for part in parts if part.numbers]
        marks = {mark for c in columns if not c.field.never_fails for mark in c.marks}
        for key, parts in self.parts.items():
            self.table.sources[key] = np.full(self.table.rows.count, -1)
            field = self.table.rows.fields[key]
            if field.kind:
                own = {m for c in columns if c.field is field for m in c.marks}
                self._read_numbers(field, parts, decimal, marks | own)
            else:
                self._read_texts(field, parts)
        self._check_field_counts()

    def _fail(self, key: str, errors: dict[int, VentresError], level: Level = Level.ERROR) -> None:
        """Record the faults in a column's cells, as one finding for each kind of fault."""
        kinds: dict[tuple[str, tuple[Fix, ...]], list[int]] = {}
        for row, error in errors.items():
            kinds.setdefault(code_and_fixes(error), []).append(row)
        rows = self.table.rows
        for (code, fixes), faulty in kinds.items():
            where: Mask = np.zeros(rows.count, dtype=bool)
            where[faulty] = True
            field = rows.fields[key]
            rows.record(level, where, field, code, "{why}", *fixes, why=lambda r: str(errors[r]))

    def _read_numbers(
        self, field: Field, parts: list[_Part], decimal: Mark | None, marks: set[Mark]
    ) -> None:
        rows, sources = self.table.rows, self.table.sources[field.key]
        values, errors = np.full(rows.count, np.nan), {}
        units = np.full(rows.count, field.unit(rows.system), dtype=object)
        for part in parts:
            assert part.numbers is not None
            read = part.numbers.parse(decimal, marks, comma_locale=self.sheet.delimiter == ";")
            where = np.array(part.where)
            errors.update({part.where[row]: why for row, why in read.errors.items()})
            again = read.given & (sources[where] >= 0)
            if field.adds:
                values[where[again]] += read.values[again]
                lessened = read.values < 0  # A sum must not hide what one column cannot hold.
                values[where[lessened]] = read.values[lessened]
            differs = ~np.isclose(read.values, values[where], rtol=0.01, atol=0)
            for row in where[again & differs & (not field.adds)]:
                other = f"{column_letters(part.heading.index)}{self.table.numbers[row]}"
                message = f"{field.label} is also in {other}, and differs. Keep one of the two."
                errors.setdefault(row, refusal("columns-disagree", message))
            new = read.given & ~again
            values[where[new]], sources[where[new]] = read.values[new], part.heading.index
            units[where[new]] = np.fromiter(read.units, dtype=object)[new]
        self._fail(field.key, {} if field.audited else errors)
        rows.put(field.key, values, sources >= 0, units.tolist())
        if field.possible[0] > 0:
            self.table.blank_zeros(field.key, sources >= 0)

    def _read_texts(self, field: Field, parts: list[_Part]) -> None:
        rows = self.table.rows
        cells: list[Cell] = [None] * rows.count
        is_name = field.links or field is next(iter(rows.fields.values()))
        for part in parts:
            for row, cell in zip(part.where, part.cells, strict=True):
                if cell is not None and ((is_name and cell != "-") or not is_blank(cell)):
                    cells[row], self.table.sources[field.key][row] = cell, part.heading.index
                    if part.heading.match.negated and (yes := says_yes(as_text(cell))) is not None:
                        cells[row] = "no" if yes else "yes"
        if field is next(iter(rows.fields.values())) and not field.raw:
            self._check_names(field, cells)
        broken = {
            r: refusal("broken-cell", f"{field.label} {c.reason}.")
            for r, c in enumerate(cells)
            if type(c) is Broken
        }
        self._fail(field.key, broken)
        rows.put(field.key, np.array([as_text(cell) for cell in cells], dtype=object))
        if field.raw:
            self.table.raw[field.key] = cells
            return
        dates = {
            row: refusal(
                "name-is-a-date",
                f"the name is a date, {as_text(cell)}. Excel turns a name such as 1-2 into a "
                "date: format the column as text, and type the name again.",
            )
            for row, cell in enumerate(cells)
            if is_name and isinstance(cell, Moment)
        }
        fatal = field.links and self.matcher.spec.linked
        self._fail(field.key, dates, Level.ERROR if fatal else Level.DOUBT)

    def _check_names(self, field: Field, cells: list[Cell]) -> None:
        if self.matcher.spec.grouped:
            for row in range(1, len(cells)):
                cells[row] = cells[row - 1] if cells[row] is None else cells[row]
        elif cells.count(None) <= len(cells) / 2:
            unnamed = np.array([cell is None for cell in cells])
            message = "this row has no name. Name it, or delete it if it is a total."
            self.table.rows.doubt(unnamed, field, "unnamed-row", message)

    def _check_field_counts(self) -> None:
        """Fail each line in which an unquoted comma, as in 1,200, has moved the cells along."""
        if not (counts := self.sheet.field_counts):
            return
        width = max(counts[self.sheet.numbers[layout.names]] for layout in self.found.layouts)
        allowed = max(width, min((counts[number] for number in self.table.numbers), default=0))
        lines = zip(self.table.numbers, self.found.positions, strict=True)
        self.table.rows.fail(
            np.array([counts[n] > allowed or len(self.sheet.rows[p]) > width for n, p in lines]),
            (),
            "too-many-cells",
            "this line has more cells than the header. Put quotation marks around any number or "
            "name that holds a comma.",
        )


def read_table(found: Found, matcher: Matcher, system: System, decimal: Mark | None) -> InputTable:
    """Type a table's columns. A fault in a header raises, and a fault in a row fails that row."""
    reader = _Reader(found, matcher, system)
    reader.sort_columns()
    if any(problem.level is Level.ERROR for problem in reader.table.remarks):
        raise SheetError(reader.table.remarks)
    reader.read_columns(decimal)
    return reader.table


def require_units(found: Found, table: InputTable, matcher: Matcher) -> None:
    """Raise if a table describes nothing only because headers such as `r` have no unit.

    That cause is then the one problem, since every other would follow from it.
    """
    spec, layout = matcher.spec, found.layouts[0]
    needed = (key for group in spec.needs for key in group)
    measured = [key for key, field in spec.fields.items() if field.kind]
    adding = (key for key in measured if spec.fields[key].adds)
    describing = {*spec.core, *spec.unambiguous, *adding, *set(needed).intersection(measured)}
    keys = [key for key in describing if not spec.fields[key].links] + list(spec.presets)
    if matcher.choices.assume or not table.rows.count or table.rows.has(*keys).any():
        return
    assuming = Matcher(spec, Choices(matcher.choices.columns, "si"))
    bare = [
        (heading, field)
        for heading in layout.headings
        if any(map(is_figure, table.own.get(heading.text, ())))
        and (field := assuming.match(heading.text).field)
        and field.kind
        and not assuming.match(heading.text).unit
    ]
    if lacking := [(heading, field) for heading, field in bare if field.key in keys]:
        first, example = lacking[0]
        message = _no_unit([heading.text for heading, _ in bare], example.heading())
        cell = f"{column_letters(first.index)}{found.sheet.numbers[layout.names]}"
        problem = Problem(Level.ERROR, "no-unit", message, table.sheet, cell, fixes=ASSUME_UNITS)
        raise SheetError([problem])
