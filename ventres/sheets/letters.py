"""Headers of one bare letter, which mean what the figures under them allow."""

from dataclasses import replace

import numpy as np

from ventres.arrays import Floats
from ventres.inputs.field import Field
from ventres.sheets.cells import Cell, as_text, at
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import Heading, Match, Rank
from ventres.sheets.values import NumberColumn
from ventres.text import squash

_ENDS = (("s", "t"), ("u", "v"), ("i", "j"))  # What programs call the two ends of an edge.
_SAMPLE = 300  # rows


def _as_ends(headings: list[Heading], lines: list[list[Cell]], matcher: Matcher) -> None:
    """Two such letters side by side, over much the same names, are the junctions."""
    ends = [known for known in matcher.spec.fields.values() if known.key in ("start", "end")]
    if len(ends) < 2 or any(heading.match.field in ends for heading in headings):
        return
    for place in range(len(headings) - 1):
        pair = headings[place : place + 2]
        if tuple(h.text.lower() for h in pair) not in _ENDS:
            continue
        one, other = ({as_text(at(line, h.index)) for line in lines} - {""} for h in pair)
        linked = len(one & other) > 0.5 * min(len(one), len(other))
        if linked and all(h.match.rank is not Rank.CHOSEN for h in pair):
            for offset, known in enumerate(ends):
                headings[place + offset] = replace(pair[offset], match=Match(known))


def _values(match: Match, index: int, lines: list[list[Cell]], matcher: Matcher) -> Floats:
    assert match.field is not None
    column = NumberColumn(match.field, matcher.assumed(match).unit, [at(x, index) for x in lines])
    return column.parse(None, (), comma_locale=False).values


def _possible(known: Field, values: Floats) -> bool:
    values = values[~np.isnan(values) & (values != 0)]
    inside = (values >= known.possible[0]) & (values <= known.possible[1])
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
    if not letters:
        return tuple(read)
    lines = lines[:_SAMPLE]
    surer = {known for heading, known in measured.items() if heading not in letters}
    columns = {
        known.key: _values(h.match, h.index, lines, matcher) for h, known in measured.items()
    }
    for heading in letters:
        match = Match()
        for known, _ in matcher.names[squash(heading.text)]:
            values = _values(Match(known), heading.index, lines, matcher)
            suits = _possible(known, values) and known not in surer
            if suits and matcher.spec.believable(known, columns | {known.key: values}):
                match = Match(known)
                break
        read[read.index(heading)] = replace(heading, match=match)
    return tuple(read)
