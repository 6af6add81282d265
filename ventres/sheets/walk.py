"""Going down a table, and telling its rows from titles, totals and footnotes."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice

from ventres.inputs.rows import Level
from ventres.sheets import totals
from ventres.sheets.cells import Cell, Sheet, as_text, at, holds_a_value
from ventres.sheets.found import Found
from ventres.sheets.header_text import unit_kind
from ventres.sheets.headers import Matcher
from ventres.sheets.layout import HeaderRows, build, is_unit_row, might_be_header, read_layout
from ventres.sheets.problems import Problem, row_ranges
from ventres.sheets.values import is_blank, is_figure
from ventres.units.kinds import DENSITY, NUMBER
from ventres.units.spellings import find_unit, kind_of

_MOST_SUMMED = 5000  # rows above a total that are tried
_FIGURE_IN_WORDS = re.compile(r"\d[.,]\d|\d\s*%|[=:]\s*\d")  # "Level 2" has none.


class Walk:
    """Goes down a sheet from its first header, and sorts each row."""

    def __init__(self, sheet: Sheet, matcher: Matcher, layout: HeaderRows) -> None:
        self.sheet, self.matcher = sheet, matcher
        self.found = Found(sheet, [])
        self.foreign = False
        self.numbering: list[Cell] | None = None
        self.filled_above = 0  # How many of our columns the last of the table's rows fills.
        for position in range(layout.first):
            heavy = sum(map(holds_a_value, sheet.rows[position])) > 2
            self._pass(position, "above the table", Level.DOUBT if heavy else Level.ASSUMPTION)
            self.found.around.append(position)
        self._adopt(layout)
        _spread_merges(sheet, sheet.numbers[layout.last])
        position = layout.last + 1
        while position < len(sheet.rows):
            position = self._sort(position) + 1
        self.found.problems += [
            Problem(Level.DOUBT, "stale-formulas", text, sheet.name) for text in sheet.cautions
        ]

    def _adopt(self, layout: HeaderRows) -> None:
        self.layout, self.foreign = layout, False
        self.found.layouts.append(layout)
        # A repeated header shares the first one's tuple, so that rows group by identity.
        same = (old.headings for old in self.found.layouts if old.headings == layout.headings)
        self.headings = next(same)
        ours = [(h.index, h.match.field) for h in layout.headings if h.match.field]
        ours = [(index, field) for index, field in ours if not field.audited]
        self.ours = [index for index, _ in ours]
        self.numeric = [index for index, field in ours if field.kind or field.raw]
        self.texts = [index for index in self.ours if index not in self.numeric]
        self.core = [index for index, field in ours if field.key in self.matcher.spec.core]
        needs = {key for group in self.matcher.spec.needs for key in group}
        self.vital = [index for index, field in ours if field.key in needs or index in self.core]

    def _sort(self, position: int) -> int:
        """Deal with a row, or a header of several, and return the last position used."""
        cells = self.sheet.rows[position]
        has_values = any(holds_a_value(at(cells, index)) for index in self.numeric)
        if not has_values or self.foreign:
            header = self._header_at(position)
            if header is not None:
                return header
        filled = [index for index in self.ours if at(cells, index) is not None]
        if self.foreign:
            self._pass(position, "under a header that is not this table's", Level.DOUBT)
        elif self._is_numbering(position, filled):
            # So few columns could be a row of the table.
            level = Level.ASSUMPTION if len(filled) > 4 else Level.DOUBT
            self._pass(position, "as the numbers of the columns", level)
        elif self._is_caption(cells) or self._is_labelled_value(position, filled):
            self._pass(position, "as a caption")
            self.found.around.append(position)
        elif not has_values and len(filled) <= 2 and not self._is_row_anyway(cells, filled):
            self._pass(position, _why_no_row(cells, filled))
            self.found.around.append(position)
        elif not self._is_total(position) and not self._is_named_total(position, filled):
            self.found.positions.append(position)
            self.found.under.append(self.headings)
            self.filled_above = len(filled)
        return position

    def _is_numbering(self, position: int, filled: list[int]) -> bool:
        """Straight under the header, and wherever that row comes again, as on each printed page."""
        cells = self.sheet.rows[position]
        first = position == self.layout.last + 1 and position + 1 < len(self.sheet.rows)
        if first and filled == self.ours and totals.numbers_the_columns(cells):
            self.numbering = cells
        return cells == self.numbering

    def _is_labelled_value(self, position: int, filled: list[int]) -> bool:
        """As in: Air density | 1.1 | kg/m3, apart from the table and under a column of widths."""
        numbers, positions = self.sheet.numbers, self.found.positions
        if len(filled) > 3 or (positions and numbers[positions[-1]] + 1 == numbers[position]):
            return False
        cells = self.sheet.rows[position]
        places = [index for index, cell in enumerate(cells) if cell is not None]
        if len(places) not in (2, 3) or not is_figure(cells[places[1]]):
            return False
        unit = as_text(cells[places[2]]) if places[2:] else as_text(cells[places[0]]).rstrip(": =")
        kind = kind_of(unit) if places[2:] else unit_kind(unit)
        # Names and remarks can look like other units, as C and m do.
        if kind is None or not (kind is DENSITY or set(places[2:]).intersection(self.numeric)):
            return False
        under = next((h.match.field for h in self.headings if h.index == places[1]), None)
        return kind is not NUMBER and not (under and under.kind and find_unit(unit, under.kind))

    def _is_caption(self, cells: list[Cell]) -> bool:
        """As in: Prepared by: | J. Smith | Date: | 2026-03-04."""
        labels = {i for i, cell in enumerate(cells) if isinstance(cell, str) and cell.endswith(":")}
        if len(labels) < 2:
            return False
        figures = [i for i in self.numeric if holds_a_value(at(cells, i))]
        stored = any(isinstance(at(cells, i), float) for i in self.core)
        return not stored and all(i - 1 in labels for i in figures)

    def _is_row_anyway(self, cells: list[Cell], filled: list[int]) -> bool:
        if self.matcher.spec.any_figure and filled and any(map(is_figure, cells)):
            return True
        return len(filled) == 2 and any(i in self.core and i not in self.numeric for i in filled)

    def _header_at(self, position: int) -> int | None:
        cells, old = self.sheet.rows[position], self.layout
        if is_unit_row(cells) and not self.foreign:
            top = old.first if old.first < old.names else None
            layout = build(self.sheet, top, old.names, position, self.matcher)
            matches = [heading.match for heading in layout.headings]
            if layout.keys == old.keys and not any(match.error for match in matches):
                return self._further(layout, position)
        keys = 0
        if might_be_header(cells, self.matcher):
            taken = self.found.positions[-1] if self.found.positions else old.last
            layout = read_layout(self.sheet, position, max(taken, old.last) + 1, self.matcher)
            if cells == self.sheet.rows[old.names] and layout.score < old.score:
                layout = HeaderRows(
                    old.headings, position, old.names, position
                )  # Units not repeated.
            if layout.satisfies(self.matcher):
                return self._further(layout, position)
            keys = len(layout.keys)
        after_gap = self.sheet.numbers[position] > self.sheet.numbers[position - 1] + 1
        units = sum(isinstance(cell, str) and unit_kind(cell) is not None for cell in cells[1:50])
        if (keys >= 2 or (after_gap and units >= 2)) and not any(map(holds_a_value, cells)):
            self.foreign = True
        return None

    def _further(self, layout: HeaderRows, position: int) -> int:
        self._adopt(layout)
        for row in range(position, layout.last + 1):
            self._pass(row, "as a further header")
        return layout.last

    def _adds_up(self, cells: list[Cell], columns: list[int]) -> Iterator[bool]:
        """For each of these columns that the row fills, whether it is the sum of those above."""
        for index in columns:
            if not is_blank(at(cells, index)):
                positions = islice(reversed(self.found.positions), _MOST_SUMMED)
                yield totals.adds_up(cells, map(self.sheet.rows.__getitem__, positions), index)

    def _is_unlabelled_total(self, cells: list[Cell]) -> bool:
        """Sums alone, with no words, under a row that has its name."""
        if any(at(cells, i) is not None for i in self.texts) or not self.found.positions:
            return False
        above = self.sheet.rows[self.found.positions[-1]]
        named = any(at(above, index) is not None for index in self.texts)
        return named and all(list(self._adds_up(cells, self.numeric)) or [False])

    def _is_named_total(self, position: int, filled: list[int]) -> bool:
        """As in: Level 1 | | | 750. It has any name, and sums in place of what a row needs."""
        if len(filled) >= self.filled_above or self.matcher.spec.grouped:
            return False
        cells, above = self.sheet.rows[position], self.sheet.rows[self.found.positions[-1]]
        sums = self._adds_up(cells, self.numeric)
        if not any(index in self.vital for index in filled):
            agree = list(sums)
            is_one, level = any(agree), Level.ASSUMPTION if all(agree) else Level.DOUBT
        else:  # It could be computed, so it takes two sums, a gap in its core and no other words.
            is_one, level = all(sums), Level.DOUBT
            is_one = is_one and sum(self._adds_up(cells, self.numeric)) > 1
            is_one = is_one and not any(i in self.vital and i in self.texts for i in filled)
            is_one = is_one and any(at(above, i) and i not in filled for i in self.core)
        if is_one:
            self._pass(position, "as a total, since it adds up the rows above", level)
        return is_one

    def _is_total(self, position: int) -> bool:
        cells = self.sheet.rows[position]
        label = next(cell for cell in cells if cell is not None)
        if self._is_unlabelled_total(cells):
            self._pass(position, "as a total, since it adds up the rows above", Level.DOUBT)
            return True
        if not isinstance(label, str) or not totals.is_named_like_one(label):
            return False
        core = [index for index in self.core if at(cells, index) not in (None, "-", label)]
        if any(index not in self.numeric for index in core):
            return False  # No total has junctions or a lining.
        if totals.is_a_subtotal(label) or all(self._adds_up(cells, core)):
            self._pass(position, "as a total")
        elif totals.is_the_word_alone(label):
            self._pass(position, "as a total; rename it if it is not one", Level.DOUBT)
        else:
            message = "this row is named like a total. It was computed; delete it if it is one."
            place = row_ranges([self.sheet.numbers[position]])
            self.found.problems.append(
                Problem(Level.DOUBT, "row-named-like-total", message, self.sheet.name, place, label)
            )
            return False
        return True

    def _pass(self, position: int, why: str, level: Level = Level.ASSUMPTION) -> None:
        self.found.passed.setdefault((level, why), []).append(position)


def _why_no_row(cells: list[Cell], filled: list[int]) -> str:
    """Why a row is passed over that has no figure in any of our input columns."""
    if not any(is_figure(cell) or _FIGURE_IN_WORDS.search(as_text(cell)) for cell in cells):
        return "with words and no figures"
    if any(isinstance(cell, str) and totals.is_named_like_one(cell) for cell in cells):
        return "as a total"
    outside = any(map(holds_a_value, cells)) and not filled
    return "beside the table" if outside else "with nothing to compute"


def _spread_merges(sheet: Sheet, below: int) -> None:
    """A cell merged down over several rows holds for each of them, in its first column."""
    for merge in sheet.merges:
        if merge.top > below and merge.bottom > merge.top:
            first = bisect_left(sheet.numbers, merge.top)
            if sheet.numbers[first : first + 1] != [merge.top]:
                continue
            if (value := at(sheet.rows[first], merge.left)) is not None:
                for cells in sheet.rows[first + 1 : bisect_right(sheet.numbers, merge.bottom)]:
                    cells.extend([None] * (merge.left + 1 - len(cells)))
                    cells[merge.left] = value
