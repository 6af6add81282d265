"""The header rules that look at a column's cells, or at the other columns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ventres.arrays import Floats
from ventres.inputs.field import Field
from ventres.sheets.cells import Broken, Cell, as_text, at
from ventres.sheets.header_text import splits, system_of, words_of
from ventres.sheets.specs import Heading, Match, Rank
from ventres.sheets.values import NumberColumn, is_blank, is_figure
from ventres.sheets.values import two_figures as split_in_two
from ventres.sheets.vocabulary import Vocabulary, vague_names
from ventres.text import quoted, squash

_ENDS = (("s", "t"), ("u", "v"), ("i", "j"))  # What programs call the two ends of an edge.
_SAMPLE = 300  # rows


@dataclass
class Block:
    """A header as it is read so far, with the rows under it."""

    headings: tuple[Heading, ...]
    lines: list[list[Cell]]
    words: Vocabulary

    def cells(self, heading: Heading) -> list[Cell]:
        """The cells of a column that are not blank."""
        return [cell for line in self.lines if not is_blank(cell := at(line, heading.index))]

    def numbers(self, index: int, match: Match, most: int | None = None) -> NumberColumn:
        assert match.field is not None
        cells = [at(line, index) for line in self.lines[:most]]
        return NumberColumn(match.field, self.words.assumed(match).unit, cells)

    def values(self, index: int, match: Match, most: int | None = _SAMPLE) -> Floats:
        return self.numbers(index, match, most).parse(None, (), comma_locale=False).values

    @cached_property
    def read(self) -> list[tuple[Heading, Field]]:
        """The columns that have a field."""
        return [(heading, heading.match.field) for heading in self.headings if heading.match.field]

    @cached_property
    def samples(self) -> dict[str, Floats]:
        """The first values of each column of figures, in SI, by key."""
        return {field.key: self.values(h.index, h.match) for h, field in self.read if field.kind}

    def is_believable(self, index: int, match: Match) -> bool:
        """Whether the other columns allow a column to be read in this way."""
        assert match.field is not None
        columns = self.samples | {match.field.key: self.values(index, match)}
        return self.words.spec.believable(match.field, columns)


Meanings = dict[int, Match]  # New meanings, by the index of the column.


def _abbreviates(short: str, word: str) -> bool:
    """Whether a word is another with some letters left out, as stn is station."""
    letters = iter(word)
    return len(short) > 1 and short[0] == word[0] and all(letter in letters for letter in short)


def _names_an_end(heading: Heading, end: Field) -> bool:
    """Whether a header is one of an end's names of two words, shortened and in either order."""
    words = words_of(heading.text)
    names = (name.split() for name in end.aliases.split(", "))
    return (
        len(words) == 2
        and not heading.match.field
        and any(
            len(name) == 2 and first == name[0] and _abbreviates(second.removesuffix("s"), name[1])
            for name in names
            for first, second in (words, words[::-1])
        )
    )


def two_ends(block: Block) -> Meanings:
    _, *others = block.words.spec.fields.values()
    ends = [field for field in others if field.links][:2]
    if len(ends) < 2 or any(field in ends for _, field in block.read):
        return {}
    for pair in zip(block.headings, block.headings[1:], strict=False):
        are_letters = tuple(h.text.lower() for h in pair) in _ENDS
        if not (are_letters or all(map(_names_an_end, pair, ends))):
            continue
        one, other = (set(map(as_text, block.cells(heading))) for heading in pair)
        linked = len(one & other) > 0.5 * min(len(one), len(other))
        if (linked or not are_letters) and all(h.match.rank is not Rank.CHOSEN for h in pair):
            return {h.index: Match(field) for h, field in zip(pair, ends, strict=True)}
    return {}


def _possible(field: Field, values: Floats) -> bool:
    values = values[~np.isnan(values) & (values != 0)]
    inside = (values >= field.possible[0]) & (values <= field.possible[1])
    return bool(2 * inside.sum() >= values.size)


def bare_letter(block: Block) -> Meanings:
    words, measured = block.words, [(h, field) for h, field in block.read if field.kind]
    letters = [
        h
        for h, _ in measured
        if len(h.text) == 1 and h.match.rank is Rank.SYMBOL and not h.match.unit
    ]
    surer = {field for heading, field in measured if heading not in letters}
    system = words.choices.assume or system_of([h.match.unit for h, _ in measured if h.match.unit])
    meanings = {}
    for heading in block.headings:
        index, match = heading.index, heading.match
        if heading not in letters and (len(heading.text) > 1 or not match.suspect):
            continue
        fields = [(field, rank) for field, rank in words.names[squash(heading.text)] if field.kind]
        ruled_out = tuple(
            field
            for field, _ in fields
            if not block.is_believable(index, Match(field, field.unit(system)))
        )
        suited = (
            Match(field)
            for field, rank in (fields if heading in letters else ())
            if rank > Rank.VAGUE and field not in (*surer, *ruled_out)
            if _possible(field, block.values(index, Match(field)))
        )
        meanings[index] = next(suited, Match(suspect=match.suspect, ruled_out=ruled_out))
    return meanings


def ignored_together(block: Block) -> Meanings:
    """Apply each list of columns to ignore. Another table's list spares what is read here."""
    texts, meanings = {heading.text for heading in block.headings}, {}
    for names in block.words.choices.lists(texts).values():
        is_for_this_table = texts.issuperset(names)
        for heading in block.headings:
            match = heading.match
            is_read = match.field and not (match.unread or match.error)
            may_go = (is_for_this_table or not is_read) and match.rank is not Rank.CHOSEN
            if heading.text in names and may_go:
                meanings[heading.index] = Match(rank=Rank.CHOSEN)
    return meanings


def _is_given(field: Field, others: list[Heading], words: Vocabulary) -> bool:
    """Whether another column gives the same quantity, or a part of it."""
    rivals = words.spec.unambiguous
    return not field.adds and any(
        other is field
        or (
            field.key in rivals
            and (other.key in rivals or (other.adds and other.kind is field.kind))
        )
        for other in (heading.match.field for heading in others)
        if other
    )


def _suits(heading: Heading, field: Field, others: list[Heading], block: Block) -> bool:
    """Whether a column can be read as this field without failing a row."""
    spec, cells = block.words.spec, block.cells(heading)
    if shows := spec.shown_by.get(field.key):
        return any(shows(as_text(cell)) for cell in set(cells))
    if field.kind is None:
        return len(set(cells)) >= len(cells) * (1 if spec.linked else 0.6)
    values = block.values(heading.index, heading.match, None)
    impossible = (values != 0) & ((values < field.possible[0]) | (values > field.possible[1]))
    figures = all(is_figure(cell) and type(cell) is not Broken for cell in set(cells))
    beside = replace(block, headings=tuple(others))
    return figures and not impossible.any() and beside.is_believable(heading.index, heading.match)


def two_figures(block: Block) -> Meanings:
    meanings, fields = {}, block.words.spec.fields
    for heading, field in block.read:
        match = heading.match
        if not field.times or match.rank is not Rank.VAGUE:
            continue
        if set(map(squash, vague_names(field))).isdisjoint(n for n, _ in splits(heading.text)):
            continue
        others = {other.key for h, other in block.read if h is not heading}
        is_free = field.times in fields and others.isdisjoint((field.key, field.times))
        cells = block.cells(heading)
        if is_free and cells and all(map(split_in_two, set(cells))):
            meanings[heading.index] = replace(match, rank=Rank.ALIAS, is_pair=True)
        else:
            meanings[heading.index] = Match()
    return meanings


def vague_header(block: Block) -> Meanings:
    read = [heading for heading in block.headings if heading.match.rank is not Rank.VAGUE]
    meanings = {}
    for heading, field in block.read:
        if heading.match.rank is not Rank.VAGUE:
            continue
        if not _is_given(field, read, block.words) and _suits(heading, field, read, block):
            read.append(heading)
        else:
            meanings[heading.index] = Match(suspect=field if field.kind else None)
    return meanings


def own_words(block: Block) -> Meanings:
    """Read a column under any header as the field whose choices are all that it holds."""
    keys, meanings = {field.key for _, field in block.read}, {}
    unread = [h for h in block.headings if not h.match.field and h.match.rank is not Rank.CHOSEN]
    for field in block.words.spec.fields.values():
        if field.any_header_beside not in keys or field.key in keys:
            continue
        for heading in unread:
            words = {squash(as_text(cell)) for cell in set(block.cells(heading))}
            if words and words.issubset((*field.choices, *field.short_choices)):
                meanings[heading.index] = Match(field)
                break
    return meanings


def surest_column(block: Block) -> Meanings:
    meanings = {}
    for heading, field in block.read:
        match = heading.match
        twins = (h for h, other in block.read if other is field)
        best = max(twins, key=lambda twin: twin.match.rank)
        if best is heading or field.repeats or field.adds:
            continue
        overruled = best.match.rank is Rank.CHOSEN and match.rank is not Rank.CHOSEN
        if field.kind is None and best.text == heading.text:
            error = "it heads two columns. Rename one column, or keep one table on the sheet."
            meanings[heading.index] = replace(match, error=error, code="repeated-header")
        elif field.kind is None or field.audited or overruled:
            why = f"{quoted(best.text)} gives {field.header}"
            meanings[heading.index] = replace(match, unread=why)
    return meanings


def without_a_unit(block: Block) -> Meanings:
    ranks, meanings = [heading.match.rank for heading, _ in block.read], {}
    for heading, field in block.read:
        match = heading.match
        if not field.kind or match.unread or match.error or block.words.assumed(match).unit:
            continue
        numbers = block.numbers(heading.index, match)
        is_lone_word = match.rank is Rank.TRANSLATION and 2 * ranks.count(match.rank) < len(ranks)
        is_optional = (field.lenient or is_lone_word) and match.rank < Rank.CHOSEN
        if numbers.is_words and not numbers.is_empty:
            meanings[heading.index] = replace(match, unread=f"it holds words, not {field.label}")
        elif is_optional and numbers.lacks_unit and not numbers.is_empty:
            meanings[heading.index] = replace(match, unread="it has no unit")
    return meanings
