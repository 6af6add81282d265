"""The rules that decide what each column means, in the order in which they apply.

A header's text gives its first meaning, which is enough to find the table. The rows under it can
then change that meaning: the first rows before the table's own are known, and after that all.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from ventres.fixes import ReadColumn
from ventres.inputs.field import Field
from ventres.sheets import columns
from ventres.sheets.cells import Cell
from ventres.sheets.choices import (
    Choices,
    about_scale,
    as_chosen,
    in_multiples,
    is_ignore,
    multiple_in,
    two_way_scale,
    unit_in,
)
from ventres.sheets.columns import Block, Meanings
from ventres.sheets.header_text import LONGEST, splits, unit_from
from ventres.sheets.rules import Rule, first_answer
from ventres.sheets.specs import Heading, Match, Rank, TableSpec
from ventres.sheets.vocabulary import Vocabulary
from ventres.text import squash
from ventres.units.kinds import NUMBER, ROTATION
from ventres.units.spellings import find_unit, scale_in

_BRACKETED_WORD = re.compile(r"([^\[(]+)[\[(]([^\[\]()]+)[\])]\s*([\[(].+[\])])")
_FILLER = re.compile(r"\b(air|airway|reading)\s+(?=.)", re.IGNORECASE)


@dataclass
class Header:
    """The text of one header, with the names that its table knows."""

    text: str
    words: Vocabulary

    @cached_property
    def readings(self) -> list[tuple[Field, str, Match]]:
        return list(self.words.readings(self.text))

    def meaning_of(self, text: str) -> Match:
        """Read another text as a header of this table, whatever the user has chosen."""
        return first_answer(BY_TEXT[1:], Header(text, self.words)) or Match()


def _chosen(header: Header) -> Match | None:
    text, words = header.text, header.words
    if not (choice := words.choices.for_header(text)):
        return None
    if is_ignore(ours := choice[1]):
        return Match(rank=Rank.CHOSEN)
    negated = ours.lower().startswith("not ")
    target = header.meaning_of(ours[4:] if negated else ours)
    if not target.unit and (multiple := multiple_in(ours)):
        plain = header.meaning_of(multiple[1])
        if plain.field and plain.unit and not plain.unit.offset:
            return in_multiples(plain.field, text, plain.unit, multiple[0])
    field = target.field or (target.suspect if squash(ours) in words.names else None)
    if field is None or (negated and field.choices != ("yes", "no")):
        return None  # It may be meant for another of the job's tables.
    if field.kind is None or target.error:
        return Match(
            field, target.unit, Rank.CHOSEN, target.error, negated=negated, code=target.code
        )
    return as_chosen(field, text, target.unit, words.choices.assume, words.names)


def _is_unitless(name: str, rest: str, words: Vocabulary) -> bool:
    """Whether nothing but a plain number's unit, or a scale that names no unit, follows."""
    if not rest or find_unit(rest, NUMBER):
        return True
    has_unit = any(unit_from(rest, field.kind) for field, _ in words.names.get(name, ()))
    return not has_unit and not squash(scale_in(rest)[1])


def _ambiguous(header: Header) -> Match | None:
    for name, rest in splits(header.text):
        if (ambiguity := header.words.ambiguous.get(name)) and _is_unitless(
            name, rest, header.words
        ):
            scale = scale_in(rest)[0]  # Its direction is not clear either, so the user gives it.
            fixes = tuple(
                ReadColumn(header.text, ours, "UNIT" if scale else unit, complete=not scale)
                for ours, unit in ambiguity.meanings
            )
            return Match(error=ambiguity.why, code="ambiguous-header", fixes=fixes)
    return None


def _name_and_unit(header: Header) -> Match | None:
    good = [match for _, _, match in header.readings if match.field and not match.error]
    if not good or not (field := good[0].field):
        return None
    if with_unit := [m for m in good if m.unit and m.field is field]:  # "Dia. m" is not "diam".
        return about_scale(with_unit[0], header.text)
    if field.kind and (field.audited or field.kind is ROTATION):
        return replace(good[0], unit=unit_in(header.text, field.kind))  # As in "Air kW" or "RPM".
    return good[0]


def _word_in_brackets(header: Header) -> Match | None:
    if not (parts := _BRACKETED_WORD.fullmatch(header.text)):
        return None
    name, word, unit = parts.groups()
    for text in (f"{word} {name} {unit}", f"{word} {unit}"):
        match = _name_and_unit(Header(text, header.words))
        if match and match.field and match.unit and squash(name) in squash(match.field.header):
            return match
    return None


def _filler_word(header: Header) -> Match | None:
    text = _FILLER.sub("", header.text)
    match = _name_and_unit(Header(text, header.words)) if text != header.text else None
    if match and match.field and match.unit and not (match.field.repeats or match.field.adds):
        return replace(match, rank=Rank.VAGUE)
    return None


def _unclear_unit(header: Header) -> Match | None:
    spec, readings = header.words.spec, header.readings
    unknown = (match for _, _, match in readings if match.error)
    scaled = (
        two_way_scale(field, header.text, rest)
        for field, rest, _ in readings
        if field.key in spec.unambiguous and not field.lenient
    )
    return next(unknown, None) or next(filter(None, scaled), None)


def _unit_alone(header: Header) -> Match | None:
    text, spec = header.text, header.words.spec
    if meant := spec.shorthand.get(squash(text)):
        return replace(header.meaning_of(meant), rank=Rank.VAGUE)
    for field in (spec.fields[key] for key in spec.by_unit):
        if unit := unit_from(text, field.kind):
            return about_scale(Match(field, unit, Rank.VAGUE), text)
    return None


def _your_own(header: Header) -> Match:
    return Match(suspect=next((m.suspect for _, _, m in header.readings if m.suspect), None))


# The first of these that applies gives the header its meaning.
BY_TEXT: tuple[Rule[Header, Match], ...] = (
    Rule(
        "chosen",
        "Your own choice, such as `q=Airflow [m3/s]` or `Cost=ignore`, wins over every other rule.",
        _chosen,
    ),
    Rule(
        "ambiguous",
        "A header with several usual meanings, such as `f`, is not read, and each meaning is "
        "offered.",
        _ambiguous,
    ),
    Rule(
        "name-and-unit",
        "One of our names, in any language, is read with its unit and scale, as in `Quantity (cfm "
        "x 1000)`; a symbol such as `L` needs a unit that fits.",
        _name_and_unit,
    ),
    Rule(
        "word-in-brackets",
        "A word in brackets before the unit is part of the name, so `Pressure (static) (Pa)` is "
        "Static pressure.",
        _word_in_brackets,
    ),
    Rule(
        "unclear-unit",
        "One of our names with an unknown unit or a two-way scale, as in `R x 1000 (Ns2/m8)`, is "
        "not read, and ventres asks for the unit.",
        _unclear_unit,
    ),
    Rule(
        "filler-word",
        "One of our names with a unit and an extra `air`, `airway` or `reading`, as in `Mean air "
        "velocity (m/s)`, is a vague header.",
        _filler_word,
    ),
    Rule(
        "unit-alone",
        "In a table where a unit can mean only one thing, a header such as `CFM` is a vague "
        "header.",
        _unit_alone,
    ),
    Rule("your-own", "Any other header, such as `Cost`, is your own.", _your_own),
)
# Each of these in turn may change what any column means.
BY_FIRST_ROWS: tuple[Rule[Block, Meanings], ...] = (
    Rule(
        "two-ends",
        "Two headers side by side that name the ends of a row, such as `From stn` and `To stn`, or "
        "`s` and `t`, are From and "
        "To; bare letters must hold mostly the same names.",
        columns.two_ends,
    ),
    Rule(
        "bare-letter",
        "With assumed units, a letter means what its figures allow: `p` is a perimeter only if it "
        "fits the area.",
        columns.bare_letter,
    ),
)
BY_ALL_ROWS: tuple[Rule[Block, Meanings], ...] = (
    Rule(
        "two-figures",
        "A header such as `Size (m)` is read only if each cell has two figures, as `4 x 3` has: "
        "the width and the height.",
        columns.two_figures,
    ),
    Rule(
        "vague-header",
        "A vague header, such as `Total resistance (Ns2/m8)`, is read only if every cell suits it "
        "and no other column gives the same.",
        columns.vague_header,
    ),
    Rule(
        "own-words",
        "Beside `Depth`, a column that holds only upcast and downcast is the Direction, whatever "
        "its header.",
        columns.own_words,
    ),
    Rule(
        "surest-column",
        "Of two columns of names, such as `Airway` and `Description`, only the surer is read; a "
        "column that you chose also wins over any other.",
        columns.surest_column,
    ),
    Rule(
        "without-a-unit",
        "A column with no unit is your own if it holds words, as `Roughness` may, or is optional, "
        "as `Actual resistance` is; any other stops the run.",
        columns.without_a_unit,
    ),
    Rule(
        "ignored-together",
        "One choice can ignore several columns of a table, as in `Cost; Crew size=ignore`.",
        columns.ignored_together,
    ),
)
HEADER_RULES = (*BY_TEXT, *BY_FIRST_ROWS, *BY_ALL_ROWS)


class Matcher(Vocabulary):
    """Reads headers as the columns of one kind of table, by applying the header rules."""

    def __init__(self, spec: TableSpec, choices: Choices) -> None:
        super().__init__(spec, choices)
        self._seen: dict[str, Match] = {}

    def match(self, text: str) -> Match:
        """Find what a header means by its text alone."""
        if len(text) > LONGEST:
            return Match()
        if text not in self._seen:
            self._seen[text] = first_answer(BY_TEXT, Header(text, self)) or Match()
        return self._seen[text]

    def with_first_rows(
        self, headings: tuple[Heading, ...], lines: list[list[Cell]]
    ) -> tuple[Heading, ...]:
        """Revise the meanings that are needed to tell the table's rows from the rest."""
        return self._revised(BY_FIRST_ROWS, headings, lines)

    def with_all_rows(
        self, headings: tuple[Heading, ...], lines: list[list[Cell]]
    ) -> tuple[Heading, ...]:
        """Give each column its final meaning, once the table's rows are known."""
        return self._revised(BY_ALL_ROWS, headings, lines)

    def _revised(
        self,
        rules: Iterable[Rule[Block, Meanings]],
        headings: tuple[Heading, ...],
        lines: list[list[Cell]],
    ) -> tuple[Heading, ...]:
        for rule in rules:
            if new := rule.apply(Block(headings, lines, self)):
                headings = tuple(replace(h, match=new.get(h.index, h.match)) for h in headings)
        return headings
