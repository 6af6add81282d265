"""A header of up to three rows (groups, names, units) read as one column description each."""

from dataclasses import dataclass, replace
from itertools import islice, product

from ventres.sheets.cells import Cell, Sheet, as_text, at, holds_a_value
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import Heading, Match
from ventres.sheets.values import is_blank
from ventres.text import squash
from ventres.units.kinds import NUMBER
from ventres.units.spellings import find_unit, kind_of

_WIDEST = 500  # columns in which a header is sought
_DEEPEST = 2000  # rows that show what a bare letter means


@dataclass(frozen=True)
class HeaderRows:
    """A header. `first`, `names` and `last` are positions in the sheet's list of rows."""

    headings: tuple[Heading, ...]
    first: int
    names: int
    last: int

    @property
    def keys(self) -> set[str]:
        return {h.match.field.key for h in self.headings if h.match.field}

    @property
    def score(self) -> int:
        good = [h for h in self.headings if h.match.field and not h.match.error]
        return len(self.keys) + sum((h.match.unit is not None) + h.borrowed for h in good)

    def satisfies(self, matcher: Matcher) -> bool:
        """Whether it heads the table sought, or would but for a header that is refused."""
        missing = sum(not self.keys.intersection(group) for group in matcher.spec.needs)
        refused = sum(bool(h.match.error and not h.match.field) for h in self.headings)
        return missing <= min(refused, 1) and len(self.keys) + refused >= 2


def _words(cells: list[Cell]) -> dict[int, str]:
    return {i: " ".join(as_text(cell).split()) for i, cell in enumerate(cells) if cell is not None}


def might_be_header(cells: list[Cell], matcher: Matcher) -> bool:
    """Test quickly whether a row could be a header: two of its cells name our columns."""
    hits = 0
    for cell in islice(filter(None, cells), _WIDEST):
        if isinstance(cell, str) and (matcher.choices.columns or not holds_a_value(cell)):
            match = matcher.match(" ".join(cell.split()))
            hits += bool(match.field or match.suspect or match.error)
    return hits >= 2


def is_unit_row(cells: list[Cell]) -> bool:
    if any(isinstance(cell, float) and cell != 1 for cell in cells):  # 1 is a plain number's unit.
        return False
    filled = [cell for cell in cells if cell is not None]
    units = [c for c in filled if isinstance(c, str) and kind_of(c) not in (None, NUMBER)]
    others = [cell for cell in filled if cell not in units and cell != "-"]
    return (
        any(not holds_a_value(unit) for unit in units)
        and len(units) >= len(others) - 1
        and not any(holds_a_value(cell) and kind_of(as_text(cell)) is None for cell in others)
    )


def groups_in(sheet: Sheet, position: int, width: int) -> dict[int, str]:
    """Find the group over each column. With no merges recorded, a label runs up to the next."""
    groups, number = _words(sheet.rows[position]), sheet.numbers[position]
    merges = [merge for merge in sheet.merges if merge.top == number]
    spans = [(merge.left, merge.right + 1) for merge in merges]
    if not merges:
        spans = list(zip(groups, [*list(groups)[1:], width], strict=True))
    for left, end in spans:
        if left in groups:
            groups.update(dict.fromkeys(range(left + 1, min(end, width)), groups[left]))
    return groups


def _heading(index: int, group: str, name: str, unit: str, matcher: Matcher) -> Heading:
    def with_unit(text: str) -> str:
        bare = unit[1:-1] if unit[:1] in ("[", "(") and unit[-1:] in ("]", ")") else unit
        return f"{text} [{bare}]" if bare.strip("-–—") and text else text

    own = with_unit(name or group)
    match = matcher.match(own)
    alone = matcher.match(name)
    kind = alone.field.kind if alone.field else None
    is_an_alias = alone.field and alone.field.audited and squash(name) in matcher.names  # Air kW
    if kind and alone.unit and alone.unit == find_unit(unit, kind) and not is_an_alias:
        own, match = name, alone  # The header and the unit row say the same.
    if not (group and name) or matcher.choices.for_header(own):
        return Heading(index, own, match)
    label, bracket, tail = group.replace("[", "(").partition("(")
    is_a_unit = bool(kind and alone.unit and find_unit(name, kind))  # That of the name above.
    texts = [f"{label.strip()} {name}", f"{name} {label.strip()}"]
    for text in texts if is_a_unit else [*texts, name]:
        for candidate in (with_unit(text), f"{text} {bracket}{tail.replace(']', ')')}".strip()):
            joined = matcher.match(candidate)
            if joined.field and not joined.error and (joined.unit or not joined.field.kind):
                return Heading(index, candidate, joined, borrowed=joined != match)
    joined = matcher.match(with_unit(f"{group} {name}"))
    if joined.field and not joined.error and joined.field is not match.field:
        return Heading(index, with_unit(f"{group} {name}"), joined, borrowed=True)
    if is_a_unit:
        return Heading(index, f"{group} [{name}]", Match())
    return Heading(index, own, match)


def build(
    sheet: Sheet, top: int | None, names: int, units: int | None, matcher: Matcher
) -> HeaderRows:
    """Read a header that has its groups, names and units in the rows at these positions."""
    words = _words(sheet.rows[names])
    above = {} if top is None else _words(sheet.rows[top])
    groups = {} if top is None else groups_in(sheet, top, max(words, default=0) + 1)
    unit_row = [] if units is None else sheet.rows[units]
    headings = tuple(
        _heading(i, groups.get(i, ""), words.get(i, ""), as_text(at(unit_row, i)), matcher)
        for i in sorted(words.keys() | above.keys())
    )
    return HeaderRows(headings, names if top is None else top, names, units or names)


def read_layout(sheet: Sheet, position: int, floor: int, matcher: Matcher) -> HeaderRows:
    """Read the header that includes this row in the best way, using no row before `floor`."""

    def is_words(other: int) -> bool:
        return (
            floor <= other < len(sheet.rows)
            and abs(sheet.numbers[other] - sheet.numbers[position]) == 1
            and not any(map(holds_a_value, sheet.rows[other]))
        )

    if sheet.is_ours and position == 0:  # ventres writes a header of one row.
        return build(sheet, None, 0, None, matcher)
    no_values = not any(map(holds_a_value, sheet.rows[position]))
    stacks: list[tuple[int | None, int]] = [(None, position)]
    stacks += [(position - 1, position)] if is_words(position - 1) else []
    stacks += [(position, position + 1)] if is_words(position + 1) and no_values else []
    options = [
        build(sheet, top, names, names + 1 if with_units else None, matcher)
        for with_units, (top, names) in product((True, False), stacks)
        if not with_units or (names + 1 < len(sheet.rows) and is_unit_row(sheet.rows[names + 1]))
    ]
    # A row of units also reads as the second half of every name, and is not that.
    plain = [
        o
        for o in options
        if o.names in (o.first, o.last - 1) or not is_unit_row(sheet.rows[o.names])
    ]
    best = max(plain, key=lambda layout: layout.score)
    best = max(options, key=lambda layout: (len(layout.keys), layout is best, layout.score))
    if _has_unknown_units(sheet, best, matcher):
        top = best.first if best.first < best.names else None
        best = build(sheet, top, best.names, best.last + 1, matcher)
    lines = sheet.rows[best.last + 1 : best.last + _DEEPEST]
    return replace(best, headings=matcher.with_first_rows(best.headings, lines))


def _has_unknown_units(sheet: Sheet, layout: HeaderRows, matcher: Matcher) -> bool:
    """Whether words stand where the units would, which an assumed unit must not replace."""
    below = sheet.rows[layout.last + 1 : layout.last + 2]
    if not matcher.choices.assume or layout.last > layout.names or not below:
        return False
    ours = [(h.match, at(below[0], h.index)) for h in layout.headings if h.match.field]
    under = [cell for match, cell in ours if match.field and match.field.kind and not match.unit]
    named = any(cell for match, cell in ours if match.field and not match.field.kind)
    words = [cell for cell in under if not is_blank(cell)]
    return bool(words) and not named and not any(map(holds_a_value, words))
