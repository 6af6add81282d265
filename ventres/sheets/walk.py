"""Going down a table, and telling its rows from titles, totals and footnotes."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

from ventres.inputs.rows import Level
from ventres.sheets import totals
from ventres.sheets.cells import Cell, Sheet, as_text, at, holds_a_value
from ventres.sheets.header_text import unit_kind
from ventres.sheets.headers import Matcher
from ventres.sheets.layout import Layout, build, is_unit_row, might_be_header, read_layout
from ventres.sheets.problems import Problem, row_ranges
from ventres.sheets.specs import Heading
from ventres.sheets.values import is_blank
from ventres.text import listing, quoted

_MOST_SUMMED = 5000  # rows above a total that are tried


@dataclass
class Found:
    """A table's rows, as positions in its sheet, each with the header that it stands under."""

    sheet: Sheet
    layouts: list[Layout]
    positions: list[int] = field(default_factory=list)
    under: list[tuple[Heading, ...]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    around: list[int] = field(default_factory=list)  # The titles, captions and footnotes.
    rivals: list[str] = field(default_factory=list)  # Other sheets with a like table.


class Walk:
    """Goes down a sheet from its first header, and sorts each row."""

    def __init__(self, sheet: Sheet, matcher: Matcher, layout: Layout) -> None:
        self.sheet, self.matcher = sheet, matcher
        self.found = Found(sheet, [])
        self.passed: dict[tuple[Level, str], list[int]] = {}
        self.foreign = False
        for position in range(layout.first):
            heavy = sum(map(holds_a_value, sheet.rows[position])) > 2
            self._pass(position, "above the table", Level.DOUBT if heavy else Level.ASSUMPTION)
            self.found.around.append(position)
        self._adopt(layout)
        _spread_merges(sheet, sheet.numbers[layout.last])
        position = layout.last + 1
        while position < len(sheet.rows):
            position = self._sort(position) + 1
        self._report()

    def _adopt(self, layout: Layout) -> None:
        self.layout, self.foreign = layout, False
        self.found.layouts.append(layout)
        # A repeated header shares the first one's tuple, so that rows group by identity.
        same = (old.headings for old in self.found.layouts if old.headings == layout.headings)
        self.headings = next(same)
        ours = [(h.index, h.match.field) for h in layout.headings if h.match.field]
        ours = [(index, known) for index, known in ours if not known.audited]
        self.known = [index for index, _ in ours]
        self.numeric = [index for index, known in ours if known.kind or known.raw]
        self.texts = [index for index in self.known if index not in self.numeric]
        self.core = [index for index, known in ours if known.key in self.matcher.spec.core]

    def _sort(self, position: int) -> int:
        """Deal with a row, or a header of several, and return the last position used."""
        cells = self.sheet.rows[position]
        has_values = any(holds_a_value(at(cells, index)) for index in self.numeric)
        if not has_values or self.foreign:
            header = self._header_at(position)
            if header is not None:
                return header
        filled = [index for index in self.known if at(cells, index) is not None]
        if self.foreign:
            self._pass(position, "under a header that is not this table's", Level.DOUBT)
        elif self._is_caption(cells):
            self._pass(position, "as a caption")
            self.found.around.append(position)
        elif not has_values and len(filled) <= 2 and not self._is_core_text(filled):
            outside = any(map(holds_a_value, cells)) and not filled
            self._pass(position, "beside the table" if outside else "with words and no figures")
            self.found.around.append(position)
        elif not self._is_total(position):
            self.found.positions.append(position)
            self.found.under.append(self.headings)
        return position

    def _is_caption(self, cells: list[Cell]) -> bool:
        """As in: Prepared by: | J. Smith | Date: | 2026-03-04."""
        labels = {i for i, cell in enumerate(cells) if isinstance(cell, str) and cell.endswith(":")}
        if len(labels) < 2:
            return False
        figures = [i for i in self.numeric if holds_a_value(at(cells, i))]
        stored = any(isinstance(at(cells, i), float) for i in self.core)
        return not stored and all(i - 1 in labels for i in figures)

    def _is_core_text(self, filled: list[int]) -> bool:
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
                layout = Layout(old.headings, position, old.names, position)  # Units not repeated.
            if layout.satisfies(self.matcher):
                return self._further(layout, position)
            keys = len(layout.keys)
        after_gap = self.sheet.numbers[position] > self.sheet.numbers[position - 1] + 1
        units = sum(isinstance(cell, str) and unit_kind(cell) is not None for cell in cells[1:50])
        if (keys >= 2 or (after_gap and units >= 2)) and not any(map(holds_a_value, cells)):
            self.foreign = True
        return None

    def _further(self, layout: Layout, position: int) -> int:
        self._adopt(layout)
        for row in range(position, layout.last + 1):
            self._pass(row, "as a further header")
        return layout.last

    def _adds_up(self, cells: list[Cell], columns: list[int]) -> list[bool]:
        """For each of these columns that the row fills, whether it is the sum of those above."""
        above = [self.sheet.rows[p] for p in self.found.positions[-_MOST_SUMMED:]]
        filled = [index for index in columns if not is_blank(at(cells, index))]
        return [totals.adds_up(cells, above, index) for index in filled]

    def _is_unlabelled_total(self, cells: list[Cell]) -> bool:
        """Sums alone, with no words, under a row that has its name."""
        if any(at(cells, i) is not None for i in self.texts) or not self.found.positions:
            return False
        above = self.sheet.rows[self.found.positions[-1]]
        named = any(at(above, index) is not None for index in self.texts)
        return named and all(self._adds_up(cells, self.numeric) or [False])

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
            self.found.problems.append(Problem(Level.DOUBT, message, self.sheet.name, place, label))
            return False
        return True

    def _pass(self, position: int, why: str, level: Level = Level.ASSUMPTION) -> None:
        self.passed.setdefault((level, why), []).append(position)

    def _report(self) -> None:
        sheet = self.sheet
        for (level, why), positions in self.passed.items():
            first = [next(c for c in sheet.rows[p] if c is not None) for p in positions]
            labels = listing(list(dict.fromkeys(quoted(as_text(cell)) for cell in first)), most=20)
            place = row_ranges([sheet.numbers[position] for position in positions], most=40)
            problem = Problem(level, f"passed over, {why}: {labels}.", sheet.name, place)
            self.found.problems.append(problem)
        self.found.problems += [Problem(Level.DOUBT, text, sheet.name) for text in sheet.cautions]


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
