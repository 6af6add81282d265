"""Warnings for columns whose place on the sheet suggests that they were misread."""

import re
from collections.abc import Iterator

from ventres.sheets.cells import Cell, Sheet, as_text, at
from ventres.sheets.header_text import BRACKETED
from ventres.sheets.layout import HeaderRows, groups_in
from ventres.sheets.specs import Heading
from ventres.text import quoted
from ventres.units.kinds import DIMENSIONLESS
from ventres.units.spellings import scale_in

_QUALIFIER = re.compile(
    r"\b(per|limits?|max|maximum|min|minimum|allowed|outlet|exit|bottom|end)\b(?![^(\[]*[)\]])",
    re.IGNORECASE,
)


def about_places(
    sheet: Sheet, layout: HeaderRows, lines: list[list[Cell]]
) -> Iterator[tuple[Heading, str, str]]:
    """Find each such column, with the code and the words of its warning."""
    headed = {heading.index: heading for heading in layout.headings}
    first, last = min(headed), max(headed)
    above = layout.names - 1
    has_groups = above >= 0 and sheet.numbers[above] == sheet.numbers[layout.names] - 1
    groups = groups_in(sheet, above, last + 1) if has_groups else {}
    gaps = (i for i in range(first, last) if i not in headed)
    gap = next((i for i in gaps if not any(as_text(at(line, i)) for line in lines)), last)
    for index, heading in headed.items():
        field, group, name = heading.match.field, groups.get(index, ""), quoted(heading.text)
        if field is None or field.kind is None or field.audited:
            continue
        # An assumed unit must not hide one that stands above, and that we do not know.
        unitless = not heading.match.unit and field.kind not in DIMENSIONLESS
        hides_a_unit = scale_in(group)[0] or (unitless and BRACKETED.search(group))
        matters = hides_a_unit or _QUALIFIER.search(group)
        if not heading.borrowed and group != groups.get(first) and matters:
            ignored = f"ventres read {name}, and ignored {quoted(group)} above it."
            yield heading, "ignored-group", f"{ignored} If that changes its meaning, rename it."
        if index > gap and _looks_apart(index, headed, lines):
            remedy = "If it belongs to another table, move that table to its own sheet."
            apart = f"ventres read {name} with this table, though it is beyond an empty column."
            yield heading, "column-apart", f"{apart} {remedy}"


def _looks_apart(index: int, headed: dict[int, Heading], lines: list[list[Cell]]) -> bool:
    """Whether its run of columns has a stranger in it, or stops short of the table's last row."""
    left = right = index
    while left - 1 in headed:
        left -= 1
    while right + 1 in headed:
        right += 1
    stops_short = all(at(lines[-1], i) is None for i in range(left, right + 1))
    used = any(at(line, index) is not None for line in lines)
    return used and (headed[left].match.field is None or stops_short)
