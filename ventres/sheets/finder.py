"""Finding a table in a workbook, and telling its rows from titles, totals and footnotes."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection
from dataclasses import dataclass, field

from ventres.errors import VentresError
from ventres.inputs.rows import Level
from ventres.sheets.cells import Book, Cell, Sheet, as_text, at, holds_a_value
from ventres.sheets.headers import Matcher, unit_kind
from ventres.sheets.layout import Heading, Layout, build, is_unit_row, might_be_header, read_layout
from ventres.sheets.problems import Problem, row_ranges
from ventres.text import listing, quoted, squash

_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|average|avg|mean|summe|gesamt|итого|всего|合计|总计)\b\W*"
    r"|(overall|max|min|maximum|minimum|[Σ∑])\W*$",
    re.IGNORECASE,
)
_TOTAL_LAST = re.compile(r"\b(sub-?)?totals?\W*$", re.IGNORECASE)
_WORDIEST = 20_000  # rows of words that are searched for a header


@dataclass
class Found:
    """A table's rows, as positions in its sheet, each with the header that it stands under."""

    sheet: Sheet
    layouts: list[Layout]
    positions: list[int] = field(default_factory=list)
    under: list[tuple[Heading, ...]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def _first_layout(sheet: Sheet, matcher: Matcher) -> Layout | None:
    searched = 0
    for position, cells in enumerate(sheet.rows):
        if sum(isinstance(cell, str) and not holds_a_value(cell) for cell in cells) < 2:
            continue
        if might_be_header(cells, matcher):
            layout = read_layout(sheet, position, 0, matcher)
            if layout.satisfies(matcher) and not _is_labels(sheet, layout):
                return layout
        if (searched := searched + 1) > _WORDIEST:
            break
    return None


def _is_labels(sheet: Sheet, layout: Layout) -> bool:
    """Whether this is a title block's line, as in: Density | 1.2 | Length | 400."""
    cells = sheet.rows[layout.names]
    known = [h.index for h in layout.headings if h.match.field and h.match.field.kind]
    return bool(known) and all(holds_a_value(at(cells, index + 1)) for index in known)


def sheet_named(book: Book, name: str) -> str | None:
    exact = name if name in book.readers else None
    return exact or next((title for title in book.readers if squash(title) == squash(name)), None)


def find_table(
    book: Book, matcher: Matcher, sheet: str | None = None, besides: Collection[str] = ()
) -> Found | None:
    """The table on the sheet asked for, or on one named after it, or else wherever it best fits."""
    if sheet is not None and sheet_named(book, sheet) is None:
        titles = listing([quoted(title) for title in book.readers])
        raise VentresError(f"{book.name} has no sheet {quoted(sheet)}. Its sheets are {titles}.")
    named = sheet_named(book, sheet or matcher.spec.name)
    if named is not None and named not in besides:
        if layout := _first_layout(book[named], matcher):
            return _Walk(book[named], matcher, layout).found
        if sheet is not None:
            return None
    titles_left = [title for title in book.readers if title not in besides and title != named]
    layouts = {title: _first_layout(book[title], matcher) for title in titles_left}
    fitting = {title: layout for title, layout in layouts.items() if layout}
    if not fitting:
        return None
    most = max(len(layout.keys) for layout in fitting.values())
    best = next(title for title, layout in fitting.items() if len(layout.keys) >= 0.6 * most)
    found = _Walk(book[best], matcher, fitting.pop(best)).found
    if fitting:
        others = listing([quoted(title) for title in fitting], most=8)
        message = f"this sheet was read, and not {others}, with a like table. --sheet chooses."
        found.problems.append(Problem(Level.DOUBT, message, best))
    return found


def no_table(book: Book, matcher: Matcher, sheet: str | None) -> VentresError:
    """Why no table was found: the headers that were sought, and those that were seen."""
    named = sheet_named(book, sheet) if sheet else None
    seen = []
    for title in [named] if named else list(book.readers)[:6]:
        wordy = [[c for c in row if isinstance(c, str)] for row in book[title].rows[:50]]
        words = [quoted(word) for word in max(wordy, key=len, default=[])]
        seen.append(f"{quoted(title)} has {listing(words, most=12) or 'no text'}")
    return VentresError(
        f"No {matcher.spec.name} table was found in {book.name}. It needs a header row with "
        f"{matcher.sought()}. {'; '.join(seen) or 'It has no sheets'}. Rename the headers, or use "
        '--column "THEIRS=OURS [unit]".'
    )


class _Walk:
    """Goes down a sheet from its first header, and sorts each row."""

    def __init__(self, sheet: Sheet, matcher: Matcher, layout: Layout) -> None:
        self.sheet, self.matcher = sheet, matcher
        self.found = Found(sheet, [])
        self.passed: dict[tuple[Level, str], list[int]] = {}
        self.foreign = False
        for position in range(layout.first):
            heavy = sum(map(holds_a_value, sheet.rows[position])) > 2
            self._pass(position, "above the table", Level.DOUBT if heavy else Level.ASSUMPTION)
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
        self.known = [index for index, _ in ours]
        self.numeric = [index for index, known in ours if known.kind or known.raw]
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
        elif not has_values and len(filled) <= 2 and not self._is_core_text(filled):
            outside = any(map(holds_a_value, cells)) and not filled
            self._pass(position, "beside the table" if outside else "with words and no figures")
        elif not self._is_total(position):
            self.found.positions.append(position)
            self.found.under.append(self.headings)
        return position

    def _is_caption(self, cells: list[Cell]) -> bool:
        """As in: Prepared by: | J. Smith | Date: | 2026-03-04."""
        labels = [cell for cell in cells if isinstance(cell, str) and cell.endswith(":")]
        return len(labels) >= 2 and not any(isinstance(at(cells, i), float) for i in self.core)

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

    def _is_total(self, position: int) -> bool:
        cells = self.sheet.rows[position]
        label = next(cell for cell in cells if cell is not None)
        if not isinstance(label, str) or not (_TOTAL.match(label) or _TOTAL_LAST.search(label)):
            return False
        core = [index for index in self.core if at(cells, index) not in (None, "-", label)]
        if any(index not in self.numeric for index in core):
            return False  # No total has junctions or a lining.
        if not core:
            self._pass(position, "as a total")
        elif _TOTAL.fullmatch(label):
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
    """A cell merged down over several rows holds for each of them."""
    for merge in sheet.merges:
        if merge.top > below and merge.bottom > merge.top and merge.left == merge.right:
            first = bisect_left(sheet.numbers, merge.top)
            if sheet.numbers[first : first + 1] != [merge.top]:
                continue
            if (value := at(sheet.rows[first], merge.left)) is not None:
                for cells in sheet.rows[first + 1 : bisect_right(sheet.numbers, merge.bottom)]:
                    cells.extend([None] * (merge.left + 1 - len(cells)))
                    cells[merge.left] = value
