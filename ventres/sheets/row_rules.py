"""The rules that tell a table's rows from its titles, totals and footnotes.

The first rule that applies decides. Every ordinary row meets all of them, so each starts with its
cheapest test.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TypeAlias

from ventres.inputs.rows import Level
from ventres.sheets import totals
from ventres.sheets.cells import Cell, as_text, at, holds_a_value
from ventres.sheets.found import Found
from ventres.sheets.header_text import unit_kind
from ventres.sheets.headers import Matcher
from ventres.sheets.layout import HeaderRows, build, is_unit_row, might_be_header, read_layout
from ventres.sheets.rules import Rule
from ventres.sheets.values import is_blank, is_figure
from ventres.units.kinds import DENSITY, NUMBER
from ventres.units.spellings import find_unit, kind_of

_MOST_SUMMED = 5000  # rows above that are looked at
_FIGURE_IN_WORDS = re.compile(r"\d[.,]\d|\d\s*%|[=:]\s*\d")  # "Level 2" has none.
_AS_A_SUM = "as a total, since the figures add up the rows above"


@dataclass(frozen=True)
class Keep:
    """The row belongs to the table, perhaps with a warning."""

    code: str = ""
    warning: str = ""


@dataclass(frozen=True)
class Ignore:
    """The row does not belong to the table. `why` ends the message, as in "as a total"."""

    why: str
    level: Level = Level.ASSUMPTION
    may_hold_labels: bool = False
    in_another_table: bool = False


@dataclass(frozen=True)
class NewHeader:
    """The row starts a header, which applies to the rows below it."""

    layout: HeaderRows


Verdict: TypeAlias = Keep | Ignore | NewHeader
_KEEP = Keep()


class Cursor:
    """The row that the rules are looking at, with what is known of the table above it.

    `ours`, `numeric`, `texts`, `core`, `links`, `vital` and `filled` are lists of column indexes.
    """

    def __init__(self, found: Found, matcher: Matcher, layout: HeaderRows) -> None:
        self.found, self.sheet, self.matcher, self.spec = found, found.sheet, matcher, matcher.spec
        self.filled_above = 0  # How many of our columns the last row that was kept fills.
        self.numbering: list[Cell] | None = None  # The row that numbers the columns, if any.
        self.adopt(layout)

    def adopt(self, layout: HeaderRows) -> None:
        """Read the rows from here on under this header."""
        self.layout, self.in_another_table = layout, False
        self.found.layouts.append(layout)
        # A repeated header shares the first one's tuple, so that rows group by identity.
        same = (old.headings for old in self.found.layouts if old.headings == layout.headings)
        self.headings = next(same)
        ours = [(h.index, h.match.field) for h in layout.headings if h.match.field]
        ours = [(index, field) for index, field in ours if not (field.audited or field.never_fails)]
        self.ours = [index for index, _ in ours]
        self.numeric = [index for index, field in ours if field.kind or field.raw]
        self.texts = [index for index in self.ours if index not in self.numeric]
        self.core = [index for index, field in ours if field.key in self.spec.core]
        self.links = [index for index, field in ours if field.links]
        self.needs = [[i for i, field in ours if field.key in keys] for keys in self.spec.needs]
        self.vital = [*self.core, *(index for group in self.needs for index in group)]

    def move_to(self, position: int) -> None:
        self.position = position
        self.cells = cells = self.sheet.rows[position]
        width = len(cells)
        self.filled = [i for i in self.ours if i < width and cells[i] is not None]
        self.has_figures = any(holds_a_value(cells[i]) for i in self.numeric if i < width)
        self.label = cells[0] if cells[0] is not None else next(c for c in cells if c is not None)

    def keep(self) -> None:
        self.found.positions.append(self.position)
        self.found.under.append(self.headings)
        self.filled_above = len(self.filled)

    @property
    def above(self) -> list[Cell]:
        """The last row that was kept."""
        return self.sheet.rows[self.found.positions[-1]] if self.found.positions else []

    @cached_property
    def linking_names(self) -> set[Cell]:
        """The names that link the sheet's ordinary rows of figures."""
        lines = (line for line in self.sheet.rows if len(_colon_labels(line)) < 2)
        lines = (line for line in lines if any(holds_a_value(at(line, i)) for i in self.numeric))
        return {at(line, index) for line in lines for index in self.links} - {None}

    def sums(self, columns: list[int]) -> Iterator[bool]:
        """For each of these columns that the row fills, whether it is the sum of those above."""
        for index in columns:
            if not is_blank(at(self.cells, index)):
                positions = islice(reversed(self.found.positions), _MOST_SUMMED)
                yield totals.adds_up(self.cells, map(self.sheet.rows.__getitem__, positions), index)


def _written_by_ventres(row: Cursor) -> Verdict | None:
    """Keep a complete row of a sheet that ventres wrote.

    Users add totals to such sheets. A total lacks the other words that our rows all have.
    """
    if not row.sheet.is_ours or row.in_another_table:
        return None
    is_complete = all(any(index in row.filled for index in group) for group in row.needs)
    words = sum(isinstance(cell, str) and not is_blank(cell) for cell in row.cells)
    is_header = row.cells == row.sheet.rows[row.layout.names]
    return _KEEP if is_complete and not is_header and (words > 1 or row.spec.is_list) else None


def _further_header(row: Cursor) -> Verdict | None:
    if row.has_figures and not row.in_another_table:
        return None
    sheet, old, position = row.sheet, row.layout, row.position
    if is_unit_row(row.cells) and not row.in_another_table:
        top = old.first if old.first < old.names else None
        layout = build(sheet, top, old.names, position, row.matcher)
        if layout.keys == old.keys and not any(heading.match.error for heading in layout.headings):
            return NewHeader(layout)
    layout_here = _layout_at(row)
    return NewHeader(layout_here) if layout_here and layout_here.satisfies(row.matcher) else None


def _layout_at(row: Cursor) -> HeaderRows | None:
    """The header that this row would start."""
    if not might_be_header(row.cells, row.matcher):
        return None
    old = row.layout
    floor = max([*row.found.positions[-1:], old.last]) + 1
    layout = read_layout(row.sheet, row.position, floor, row.matcher)
    lacks_its_units = row.cells == row.sheet.rows[old.names] and layout.score < old.score
    if lacks_its_units:
        return HeaderRows(old.headings, row.position, old.names, row.position)
    return layout


def _another_table(row: Cursor) -> Verdict | None:
    if not row.in_another_table:
        if row.has_figures or any(map(holds_a_value, row.cells)):
            return None
        numbers, layout = row.sheet.numbers, _layout_at(row)
        after_gap = numbers[row.position] > numbers[row.position - 1] + 1
        units = sum(isinstance(c, str) and unit_kind(c) is not None for c in row.cells[1:50])
        if not ((layout and len(layout.keys) >= 2) or (after_gap and units >= 2)):
            return None
    return Ignore("as part of another table", Level.DOUBT, in_another_table=True)


def _column_numbers(row: Cursor) -> Verdict | None:
    is_first = row.position == row.layout.last + 1 and row.position + 1 < len(row.sheet.rows)
    if is_first and row.filled == row.ours and totals.numbers_the_columns(row.cells):
        row.numbering = row.cells
    if row.cells != row.numbering:
        return None
    could_be_a_row = len(row.filled) <= 4
    level = Level.DOUBT if could_be_a_row else Level.ASSUMPTION
    return Ignore("as the numbers of the columns", level)


_CAPTION = Ignore("as a caption", may_hold_labels=True)


def _colon_labels(cells: list[Cell]) -> list[int]:
    return [i for i, cell in enumerate(cells) if isinstance(cell, str) and cell.endswith(":")]


def _caption(row: Cursor) -> Verdict | None:
    cells, labels = row.cells, _colon_labels(row.cells)
    if len(labels) < 2 or any(isinstance(at(cells, i), float) for i in row.core):
        return None
    if any(at(cells, i) in row.linking_names for i in row.links):
        return None
    figures = (i for i in row.numeric if holds_a_value(at(cells, i)))
    return _CAPTION if all(i - 1 in labels for i in figures) else None


def _labelled_value(row: Cursor) -> Verdict | None:
    numbers, kept, cells = row.sheet.numbers, row.found.positions, row.cells
    if len(row.filled) > 3 or (kept and numbers[kept[-1]] + 1 == numbers[row.position]):
        return None
    places = [index for index, cell in enumerate(cells) if cell is not None]
    if len(places) not in (2, 3) or not is_figure(cells[places[1]]):
        return None
    unit = as_text(cells[places[2]]) if places[2:] else as_text(row.label).rstrip(": =")
    kind = kind_of(unit) if places[2:] else unit_kind(unit)
    # Names and remarks can look like other units, as C and m do.
    if kind in (None, NUMBER) or not (kind is DENSITY or set(places[2:]) & set(row.numeric)):
        return None
    under = next((h.match.field for h in row.headings if h.index == places[1]), None)
    return None if under and under.kind and find_unit(unit, under.kind) else _CAPTION


def _no_figures(row: Cursor) -> Verdict | None:
    cells, filled = row.cells, row.filled
    if row.has_figures or len(filled) > 2:
        return None
    if row.spec.any_figure and filled and any(map(is_figure, cells)):
        return None
    if row.spec.may_be_blank and any(i in row.core for i in filled):
        return None
    if len(filled) == 2 and any(i in row.core and i in row.texts for i in filled):
        return None
    if any(is_figure(cell) or _FIGURE_IN_WORDS.search(as_text(cell)) for cell in cells):
        return Ignore("as having nothing to compute", may_hold_labels=True)
    return Ignore("as text with no figures", may_hold_labels=True)


def _list_of_names(row: Cursor) -> Verdict | None:
    return _KEEP if row.spec.is_list else None


def _unnamed_sum(row: Cursor) -> Verdict | None:
    if any(index in row.filled for index in row.texts):
        return None
    follows_a_name = any(at(row.above, index) is not None for index in row.texts)
    if follows_a_name and all(list(row.sums(row.numeric)) or [False]):
        return Ignore(_AS_A_SUM, Level.DOUBT)
    return None


def _named_total(row: Cursor) -> Verdict | None:
    label = row.label
    if not isinstance(label, str) or not totals.is_named_like_one(label):
        return None
    core = [index for index in row.core if at(row.cells, index) not in (None, "-", label)]
    if any(index in row.texts for index in core):
        return None
    if totals.is_a_subtotal(label) or all(row.sums(core)):
        return Ignore("as a total")
    if totals.is_the_word_alone(label):
        return Ignore("as a total, by the name alone", Level.DOUBT)
    warning = (
        "this row is named like a total, but ventres computed it. If it is a total, delete it."
    )
    return Keep("row-named-like-total", warning)


def _sum_with_gaps(row: Cursor) -> Verdict | None:
    filled = row.filled
    if len(filled) >= row.filled_above or row.spec.grouped:
        return None
    if not any(index in row.vital for index in filled):
        agree = list(row.sums(row.numeric))
        level = Level.ASSUMPTION if all(agree) else Level.DOUBT
        return Ignore(_AS_A_SUM, level) if any(agree) else None
    # The row could be computed, so it needs two sums, a gap in its core and no other words.
    is_total = (
        all(row.sums(row.numeric))
        and sum(row.sums(row.numeric)) > 1
        and not any(index in row.vital and index in row.texts for index in filled)
        and any(at(row.above, index) and index not in filled for index in row.core)
    )
    return Ignore(_AS_A_SUM, Level.DOUBT) if is_total else None


ROW_RULES: tuple[Rule[Cursor, Verdict], ...] = (
    Rule(
        "written-by-ventres",
        "On a sheet that ventres wrote, a complete row is read whatever it is called, even "
        "`Total`.",
        _written_by_ventres,
    ),
    Rule(
        "further-header",
        "A second header or row of units, such as `ft | ft | cfm`, applies to the rows below it.",
        _further_header,
    ),
    Rule(
        "another-table",
        "A header of another kind, such as `Item | Power (kW) | Pressure (Pa)`, starts a table "
        "that is ignored, with a warning.",
        _another_table,
    ),
    Rule(
        "column-numbers",
        "`1 | 2 | 3` straight under the header is ignored, there and wherever it comes again.",
        _column_numbers,
    ),
    Rule(
        "caption",
        "A row of labels with colons, such as `Prepared by: | J. Smith | Date: | 2026-03-04`, is "
        "ignored, unless it shares a junction with another row.",
        _caption,
    ),
    Rule(
        "labelled-value",
        "`Air density | 1.1 | kg/m3`, set apart from the table, is a setting and not a row.",
        _labelled_value,
    ),
    Rule(
        "no-figures",
        "A heading or footnote, such as `North side`, has no figure in our columns and is ignored.",
        _no_figures,
    ),
    Rule(
        "list-of-names",
        "A list of named things, such as Presets, has no totals, so `average blasted` is read.",
        _list_of_names,
    ),
    Rule(
        "unnamed-sum",
        "A row with no name whose figures all add up the rows above, such as 750 under 450 and "
        "300, is ignored, with a warning.",
        _unnamed_sum,
    ),
    Rule(
        "named-total",
        "`Total`, `Average` or `North subtotal` is ignored unless it has junctions or a lining, "
        "but `Total return` that adds up nothing is read, with a warning.",
        _named_total,
    ),
    Rule(
        "sum-with-gaps",
        "A row of any name that adds up the rows above and lacks their sizes, such as "
        "`Level 1 | | | 750`, is ignored.",
        _sum_with_gaps,
    ),
)
