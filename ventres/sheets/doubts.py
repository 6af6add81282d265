"""Columns that were read, or left alone, in a way that may not be what their author meant."""

import re
from collections.abc import Iterator

from ventres.sheets.cells import Cell, Sheet, as_text, at, holds_a_value
from ventres.sheets.headers import Match, Matcher, unit_kind
from ventres.sheets.layout import Heading, Layout, groups_in
from ventres.text import quoted, squash

_QUALIFIER = re.compile(
    r"\b(per|limits?|max|maximum|min|minimum|allowed|outlet|exit|bottom|end)\b(?![^(\[]*[)\]])",
    re.IGNORECASE,
)


def about_unused(
    heading: Heading, cells: list[Cell], siblings: tuple[Heading, ...], matcher: Matcher, main: bool
) -> str:
    """What to ask about a column that is not one of ours, if anything.

    Only the `main` table's own columns reach the results, so any other's figures are lost.
    """
    present, name = {other.match.field for other in siblings}, quoted(heading.text)
    words = {squash(cell) for cell in cells[:200] if isinstance(cell, str)}
    by_content = (
        known
        for known in matcher.spec.fields.values()
        if len(known.choices) > 3
        and any(w.startswith(c) for w in words for c in map(squash, known.choices))
    )
    suspect = matcher.resembles(heading.text) or next(by_content, None)
    repeats = any(known and known.repeats for known in present)
    if suspect and suspect not in present and not (suspect.repeats and repeats):
        unit = " and its unit" if suspect.unit().name else ""
        return f'{name} was not used. If it means "{suspect.header}", head it with that name{unit}.'
    if suspect and suspect is heading.match.suspect and len(name) > 5 and not suspect.repeats:
        return f'{name} was not used, since another column gives "{suspect.header}".'
    if not main and unit_kind(heading.text) and not heading.match.rank:
        return f"{name} was not used: it is not a column of {matcher.spec.name}."
    return ""


def about_places(
    sheet: Sheet, layout: Layout, lines: list[list[Cell]]
) -> Iterator[tuple[Heading, str]]:
    """Doubts that come from where a column stands."""
    headed = {heading.index: heading for heading in layout.headings}
    first, last = min(headed), max(headed)
    above = layout.names - 1
    has_groups = above >= 0 and sheet.numbers[above] == sheet.numbers[layout.names] - 1
    groups = groups_in(sheet, above, last + 1) if has_groups else {}
    beyond_gap = False
    for index in range(first, min(last + 2, first + 500)):
        heading, group = headed.get(index), groups.get(index, "")
        if heading is None:
            cells = [at(line, index) for line in lines]
            beyond_gap = beyond_gap or not any(map(as_text, cells))
            if any(map(holds_a_value, cells)):
                yield (
                    Heading(index, "", Match()),
                    "this column has figures and no header, and was not used.",
                )
        elif heading.match.field and heading.match.field.kind:
            name = quoted(heading.text)
            if not heading.borrowed and group != groups.get(first) and _QUALIFIER.search(group):
                yield (
                    heading,
                    f"{name} was read with no regard to {quoted(group)} above.",
                )
            if beyond_gap and _looks_apart(index, headed, lines):
                yield (
                    heading,
                    (
                        f"{name} stands beyond an empty column, and was read with this table. "
                        "If it belongs to another, move that to its own sheet."
                    ),
                )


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
