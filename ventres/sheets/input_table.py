"""A table as it was read, with the way back from each value, and each finding, to its cell."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ventres.arrays import Ints, Mask, Texts
from ventres.fixes import Fix, ReadColumn
from ventres.inputs.rows import Finding, Level, Rows
from ventres.sheets.cells import Cell, column_letters
from ventres.sheets.problems import Problem, row_ranges
from ventres.sheets.specs import Match
from ventres.sheets.values import is_blank, is_figure
from ventres.text import counted, listing, quoted

_LONGEST_NAME = 60  # characters. A longer text is a remark.
_QUOTED = re.compile(r'"[^"]*"')
_PARTICULARS = re.compile(r'"[^"]*"|[-+]?\d[\d.,]*(e[-+]?\d+)?')


@dataclass
class InputTable:
    """One table as it was read. `rows` holds our columns, and `own` the user's others."""

    sheet: str
    numbers: list[int]
    rows: Rows
    own: dict[str, list[Cell]] = field(default_factory=dict)
    raw: dict[str, list[Cell]] = field(default_factory=dict)
    sources: dict[str, Ints] = field(default_factory=dict)  # The column of each given value, or -1.
    homes: dict[str, int] = field(default_factory=dict)  # The column where a value would go.
    headers: dict[str, str] = field(default_factory=dict)  # That column's header, as typed.
    zeros: dict[str, Mask] = field(default_factory=dict)  # Where a 0 is taken as a blank.
    guessed: set[str] = field(default_factory=set)  # Keys with a vague or a translated header.
    readings: list[tuple[str, str, str]] = field(default_factory=list)  # Column, header, meaning.
    matches: dict[int, Match] = field(default_factory=dict)  # Of the columns that were read.
    remarks: list[Problem] = field(default_factory=list)
    choices_used: set[str] = field(default_factory=set)  # The THEIRS of each that applied.
    is_seen: bool = True  # If the user cannot see the sheet, its rows are known by their names.

    @property
    def names(self) -> Texts:
        """Each row's name: as given, or else from the user's own column of names, or its number."""
        first = next(iter(self.rows.fields))
        if first not in self.rows.typed and self.own_names:
            return np.array(self.own_names, dtype=object)
        names = self.rows.text(first).copy()
        for row in np.flatnonzero(names == ""):
            names[row] = f"Row {self.numbers[row]}"
        return names

    def copy(self) -> "InputTable":
        """A table that can be filled in and checked without changing this one."""
        return replace(
            self,
            rows=self.rows.copy(),
            own=dict(self.own),
            sources={key: columns.copy() for key, columns in self.sources.items()},
            homes=dict(self.homes),
            headers=dict(self.headers),
            zeros=dict(self.zeros),
            remarks=list(self.remarks),
        )

    def only(self, where: Mask) -> "InputTable":
        """A table of some of the rows. Columns that had findings are checked again."""
        old, kept = self.rows, np.flatnonzero(where).tolist()
        rows = Rows(old.fields, len(kept), old.system)
        doubted = {key for finding in old.findings for key in finding.keys}
        for key, values in old.typed.items():
            if key in doubted:
                rows.put(key, values[where], old.has(key)[where])
            else:
                rows.fill(key, old.has(key)[where], values[where])
        return replace(
            self,
            numbers=[self.numbers[row] for row in kept],
            rows=rows,
            own={header: [cells[row] for row in kept] for header, cells in self.own.items()},
            raw={key: [cells[row] for row in kept] for key, cells in self.raw.items()},
            sources={key: columns[where] for key, columns in self.sources.items()},
            zeros={key: zeros[where] for key, zeros in self.zeros.items()},
        )

    @cached_property
    def own_names(self) -> list[Cell]:
        """The user's first column that has a different short text in every row, if there is one."""

        def is_a_name(cell: Cell) -> bool:
            is_short = isinstance(cell, str) and len(cell) <= _LONGEST_NAME
            return is_short and not (is_figure(cell) or is_blank(cell))

        columns = (cells for cells in self.own.values() if all(map(is_a_name, cells)))
        return next((cells for cells in columns if len(set(cells)) == len(cells)), [])

    def place(self, keys: tuple[str, ...], row: int) -> str:
        """The cells of a row that these fields are in, or else the row."""
        if not self.is_seen:
            return self.span(np.array([row]))
        sources = [int(self.sources[key][row]) for key in keys if key in self.sources]
        columns = [column for column in sources if column >= 0]
        if not columns and keys and keys[0] in self.homes and not self.rows.has(*keys)[row]:
            columns = [self.homes[keys[0]]]
        cells = [f"{column_letters(column)}{self.numbers[row]}" for column in sorted(columns)]
        return ", ".join(cells) or f"row {self.numbers[row]}"

    def span(self, where: Mask | Ints, most: int = 12) -> str:
        """Name some rows in few words, as in "rows 2-4 and 9"."""
        if not self.is_seen:
            return listing([quoted(name) for name in dict.fromkeys(self.names[where])], most=most)
        return row_ranges([self.numbers[row] for row in np.arange(self.rows.count)[where]], most)

    def blank_zeros(self, key: str, where: Mask) -> None:
        """Read a 0 in these rows as an empty cell."""
        if (zero := where & (self.rows.typed.get(key, np.nan) == 0)).any():
            self.rows.clear(key, zero)
            self.sources[key][zero] = -1
            self.zeros[key] = self.zeros.get(key, False) | zero

    def _standing(self, finding: Finding) -> list[int]:
        """List the rows to show a finding for. A failed row shows only its errors."""
        failed = self.rows.failed[finding.rows] & (finding.level is not Level.ERROR)
        standing: list[int] = finding.rows[~failed].tolist()
        return standing

    def _wording(self, finding: Finding) -> Callable[[int], str]:
        if finding.places:
            return lambda row: self.rows.describe(finding, row)
        return lambda _: finding.message

    def _causes(self, finding: Finding) -> Iterator[dict[int, str]]:
        """The finding's words by row, in groups that differ only in their figures and names."""
        rows, words = self._standing(finding), self._wording(finding)
        if not finding.places:
            yield from [dict.fromkeys(rows, finding.message)] if rows else []
            return
        groups: dict[str, dict[int, str]] = {}
        for row in rows:
            text = words(row)
            groups.setdefault(_PARTICULARS.sub("", text), {})[row] = text
        yield from groups.values()

    def _likelier_unit(self, finding: Finding) -> tuple[Fix, ...]:
        """The fix for a problem in one column of figures, if another unit suits most of them."""
        key = finding.keys[0] if len(finding.keys) == 1 else ""
        if finding.level is Level.ASSUMPTION or key not in self.headers:
            return ()
        if (field := self.rows.fields[key]).kind is None or key not in self.rows.typed:
            return ()
        sizes = np.abs(self.rows.typed[field.key])
        middle = int(np.argsort(sizes)[np.count_nonzero(~np.isnan(sizes)) // 2])
        if np.isnan(sizes[middle]) or field.usual[0] <= sizes[middle] <= field.usual[1]:
            return ()
        unit = field.likelier_unit(sizes[middle], self.rows.unit(field.key, middle))
        return (ReadColumn(self.headers[field.key], field.header, unit.name),) if unit else ()

    def _problem(self, finding: Finding, texts: dict[int, str], names: Texts) -> Problem:
        """One message for one cause."""
        rows, fixes = list(texts), (*finding.fixes, *self._likelier_unit(finding))
        level, code = finding.level, finding.code
        message, place = texts[rows[0]], self.place(finding.keys, rows[0])
        if len(rows) == 1:
            return Problem(level, code, message, self.sheet, place, names[rows[0]], fixes)
        if len(set(texts.values())) > 1:
            quotes = (_QUOTED.search(text) for text in texts.values())
            others = list(dict.fromkeys(quote[0] for quote in quotes if quote))[1:]
            with_others = f", with {listing(others, most=8)}" if others else ""
            first = (
                f"{place} ({quoted(names[rows[0]])[1:-1]})"
                if names[rows[0]] and self.is_seen
                else place
            )
            alike = f"{counted(len(rows) - 1, 'more row')} like it{with_others}"
            message = f"{message} That is in {first}; there {'is' if len(rows) == 2 else 'are'} "
            message += f"{alike}."
        span = self.span(np.array(rows), most=40 if self.is_seen else 12)
        few = (
            listing([name for name in names[rows] if name])
            if len(rows) < min(4, len(names)) and self.is_seen
            else ""
        )
        return Problem(level, code, message, self.sheet, span, few, fixes, example=place)

    def _of_some_rows(self, remark: Finding) -> Problem:
        """A remark as a problem, whose example is its columns' cells in the first of its rows."""
        number = self.numbers[remark.rows[0]]
        columns = sorted(self.homes[key] for key in remark.keys if key in self.homes)
        cells = ", ".join(f"{column_letters(column)}{number}" for column in columns if self.is_seen)
        where = self.sheet, self.span(remark.rows)
        return Problem(remark.level, remark.code, remark.message, *where, "", remark.fixes, cells)

    def problems(self) -> list[Problem]:
        """The remarks on the table, then the findings on its rows, from the top down."""
        first = next(iter(self.rows.fields.values()))
        names = (
            self.rows.text(first.key)
            if first.kind is None
            else np.full(self.rows.count, "", dtype=object)
        )
        found = [
            (min(texts), self._problem(finding, texts, names))
            for finding in self.rows.findings
            for texts in self._causes(finding)
        ]
        zeros = []
        if keys := [key for key, where in self.zeros.items() if where.any()]:
            headers = listing([quoted(self.headers[key]) for key in keys])
            message = f"ventres read 0 as an empty cell under {headers}, where 0 is not possible."
            where = np.any(list(self.zeros.values()), axis=0)
            zeros = [
                Finding(
                    Level.ASSUMPTION,
                    np.flatnonzero(where),
                    tuple(keys),
                    "zeros-as-blanks",
                    message,
                    {},
                )
            ]
        shared = [self._of_some_rows(remark) for remark in (*self.rows.remarks, *zeros)]
        by_row = [problem for _, problem in sorted(found, key=lambda f: f[0])]
        return self.remarks + shared + by_row

    def notes(self) -> tuple[list[Cell], Ints]:
        """Each row's messages as one text, gravest first, and the level that colours it.

        What holds for most rows sets none of them apart, and so colours none.
        """
        count = self.rows.count
        texts, levels = [""] * count, np.zeros(count, dtype=int)
        for finding in sorted(self.rows.findings, key=lambda finding: -finding.level):
            rows, words = self._standing(finding), self._wording(finding)
            if finding.level is Level.ERROR or len(rows) <= max(count / 2, 1):
                levels[rows] = np.maximum(levels[rows], finding.level)
            for row in rows:
                text = words(row)
                if finding.level is Level.ERROR:
                    text = f"{self.place(finding.keys, row)}: {text}"
                text = (
                    text
                    if text.startswith(("k ", "f ", "ventres "))
                    else text[0].upper() + text[1:]
                )
                texts[row] = f"{texts[row]} {text}" if texts[row] else text
        return [text or None for text in texts], levels
