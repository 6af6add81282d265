"""Headers of one bare letter, and other vague ones, which mean what their cells allow."""

from dataclasses import replace

import numpy as np

from ventres.arrays import Floats
from ventres.inputs.field import Field, System
from ventres.sheets.cells import Broken, Cell, as_text, at
from ventres.sheets.headers import Matcher
from ventres.sheets.likeness import system_of
from ventres.sheets.specs import Heading, Match, Rank
from ventres.sheets.values import NumberColumn, is_blank, is_figure
from ventres.text import squash

_ENDS = (("s", "t"), ("u", "v"), ("i", "j"))  # What programs call the two ends of an edge.
_SAMPLE = 300  # rows


def _as_ends(headings: list[Heading], lines: list[list[Cell]], matcher: Matcher) -> None:
    """Two such letters side by side, over much the same names, are the junctions."""
    ends = [field for field in matcher.spec.fields.values() if field.key in ("start", "end")]
    if len(ends) < 2 or any(heading.match.field in ends for heading in headings):
        return
    for place in range(len(headings) - 1):
        pair = headings[place : place + 2]
        if tuple(h.text.lower() for h in pair) not in _ENDS:
            continue
        one, other = ({as_text(at(line, h.index)) for line in lines} - {""} for h in pair)
        linked = len(one & other) > 0.5 * min(len(one), len(other))
        if linked and all(h.match.rank is not Rank.CHOSEN for h in pair):
            for offset, field in enumerate(ends):
                headings[place + offset] = replace(pair[offset], match=Match(field))


def _values(match: Match, index: int, lines: list[list[Cell]], matcher: Matcher) -> Floats:
    assert match.field is not None
    column = NumberColumn(match.field, matcher.assumed(match).unit, [at(x, index) for x in lines])
    return column.parse(None, (), comma_locale=False).values


def _possible(field: Field, values: Floats) -> bool:
    values = values[~np.isnan(values) & (values != 0)]
    inside = (values >= field.possible[0]) & (values <= field.possible[1])
    return bool(2 * inside.sum() >= values.size)


def reread(
    headings: tuple[Heading, ...], lines: list[list[Cell]], matcher: Matcher
) -> tuple[Heading, ...]:
    """The headings, with each bare letter as the first field that its figures suit, or as none."""
    read = list(headings)
    _as_ends(read, lines, matcher)
    measured = {h: h.match.field for h in read if h.match.field and h.match.field.kind}
    letters = [
        h for h in measured if len(h.text) == 1 and h.match.rank is Rank.SYMBOL and not h.match.unit
    ]
    unitless = [h for h in read if len(h.text) == 1 and h.match.suspect]
    if not (letters or unitless):
        return tuple(read)
    lines = lines[:_SAMPLE]
    surer = {field for heading, field in measured.items() if heading not in letters}
    columns = {
        field.key: _values(h.match, h.index, lines, matcher) for h, field in measured.items()
    }
    for heading in letters:
        match = Match()
        for field in (k for k, rank in matcher.names[squash(heading.text)] if rank > Rank.VAGUE):
            values = _values(Match(field), heading.index, lines, matcher)
            suits = _possible(field, values) and field not in surer
            if suits and matcher.spec.believable(field, columns | {field.key: values}):
                match = Match(field)
                break
        read[read.index(heading)] = replace(heading, match=match)
    system = matcher.choices.assume or system_of([h.match.unit for h in measured if h.match.unit])
    for place, heading in enumerate(read):
        if len(heading.text) == 1 and not heading.match.field:
            ruled_out = _ruled_out(heading, system, columns, lines, matcher)
            read[place] = replace(heading, match=replace(heading.match, ruled_out=ruled_out))
    return tuple(read)


def _ruled_out(
    heading: Heading,
    system: System,
    columns: dict[str, Floats],
    lines: list[list[Cell]],
    matcher: Matcher,
) -> tuple[Field, ...]:
    """What an unread letter stands for, and the other columns show that it is not."""

    def is_believable(field: Field) -> bool:
        values = _values(Match(field, field.unit(system)), heading.index, lines, matcher)
        return matcher.spec.believable(field, columns | {field.key: values})

    meanings = matcher.names.get(squash(heading.text), ())
    return tuple(field for field, _ in meanings if field.kind and not is_believable(field))


def _is_given(field: Field, others: list[Heading], matcher: Matcher) -> bool:
    """Whether another column gives the same, or a part of it as a door is of a total."""
    walls = matcher.spec.unambiguous
    return not field.adds and any(
        other is field
        or (
            field.key in walls and (other.key in walls or (other.adds and other.kind is field.kind))
        )
        for other in (heading.match.field for heading in others)
        if other
    )


def _suits(
    heading: Heading, others: list[Heading], lines: list[list[Cell]], matcher: Matcher
) -> bool:
    """Whether it can be read without failing a row."""
    field = heading.match.field
    assert field is not None
    cells = [cell for line in lines if not is_blank(cell := at(line, heading.index))]
    if shows := matcher.spec.shown_by.get(field.key):
        return any(shows(as_text(cell)) for cell in set(cells))
    if field.kind is None:
        return len(set(cells)) >= len(cells) * (1 if matcher.spec.linked else 0.6)
    values = _values(heading.match, heading.index, lines, matcher)
    impossible = (values != 0) & ((values < field.possible[0]) | (values > field.possible[1]))
    columns = {
        h.match.field.key: _values(h.match, h.index, lines[:_SAMPLE], matcher)
        for h in (*others, heading)
        if h.match.field and h.match.field.kind
    }
    figures = all(is_figure(cell) and type(cell) is not Broken for cell in set(cells))
    return figures and not impossible.any() and matcher.spec.believable(field, columns)


def without_doubtful(
    headings: tuple[Heading, ...], lines: list[list[Cell]], matcher: Matcher
) -> tuple[Heading, ...]:
    """The headings, with each vague one as the user's own unless nothing speaks against it."""
    read = [heading for heading in headings if heading.match.rank is not Rank.VAGUE]
    for heading in headings:
        if (field := heading.match.field) and heading.match.rank is Rank.VAGUE:
            stands = not _is_given(field, read, matcher) and _suits(heading, read, lines, matcher)
            left = Match(suspect=field if field.kind else None)
            read.append(heading if stands else replace(heading, match=left))
    return tuple(sorted(read, key=lambda heading: heading.index))
