"""A column that was not read, and the fix that would read it as one of ours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ventres.arrays import Floats
from ventres.fixes import Fix, ReadColumn
from ventres.inputs.field import Field
from ventres.inputs.names import says_yes
from ventres.languages import spoken
from ventres.sheets import likeness
from ventres.sheets.cells import Cell, as_text, at
from ventres.sheets.choices import ASSUME_UNITS, any_unit, unit_in
from ventres.sheets.header_text import UNIT_PLACE, endings, system_of, words_of
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import Heading, Rank
from ventres.sheets.values import NumberColumn, is_blank, is_figure
from ventres.text import quoted, squash
from ventres.units import kinds
from ventres.units.numbers import read_number
from ventres.units.spellings import find_unit, scale_in

_SAMPLE = 200  # cells
_MOST_STATES = 30  # A column with more different words than this is no status.


@dataclass(frozen=True)
class Suggestion:
    """What the warning says of one column, and the fixes that it offers for it."""

    words: str = ""
    fixes: tuple[Fix, ...] = ()


@dataclass(frozen=True)
class IgnoredColumn:
    """A column that was not read, among the `siblings` under the same header."""

    heading: Heading
    cells: list[Cell]
    siblings: tuple[Heading, ...]
    matcher: Matcher
    on_our_sheet: bool
    lines: list[list[Cell]]  # The whole row of each cell.

    @property
    def name(self) -> str:
        return quoted(self.heading.text)

    def is_headed(self, *headers: str) -> bool:
        return "".join(words_of(self.heading.text)) in spoken("headers", *headers)

    @property
    def could_be_an_input(self) -> bool:
        """Whether it holds figures under the name of a quantity, and the user did not choose it."""
        match = self.heading.match
        return bool(self.figures and match.field and match.field.kind and match.rank < Rank.CHOSEN)

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_blank(cell)]

    @cached_property
    def figures(self) -> list[Cell]:
        """Its numbers, if it is mostly numbers."""
        figures = [cell for cell in self.filled if is_figure(cell)]
        return figures if 2 * len(figures) >= len(self.filled) else []

    @cached_property
    def nonzero(self) -> list[Cell]:
        return [c for c in self.figures if (c.strip("0.,-") if isinstance(c, str) else c)]

    @property
    def part_filled(self) -> bool:
        """Whether some of its cells are blank or 0."""
        return len(self.nonzero) < len(self.cells)

    @cached_property
    def numbers(self) -> Floats:
        """A sample of its figures as typed, without the zeros."""
        sample = self.nonzero[:_SAMPLE]
        readings = filter(None, (read_number(cell) for cell in sample if isinstance(cell, str)))
        texts = [reading.with_point or reading.with_comma for reading in readings]
        return np.array(
            [*texts, *(cell for cell in sample if isinstance(cell, float))], dtype=float
        )

    @cached_property
    def words(self) -> set[str]:
        """The different things that it holds, if they are few."""
        cells = set(self.filled)
        return set(map(as_text, cells)) if len(cells) <= _MOST_STATES else set()

    def row_gives(self, row: int, *keys: str) -> bool:
        """Whether a row fills any of these fields, with more than a 0 or a "no"."""
        fields = ((h.index, h.match.field) for h in self.siblings if not h.match.unread)
        cells = (at(self.lines[row], i) for i, field in fields if field and field.key in keys)
        return any(not is_blank(c) and says_yes(as_text(c)) is not False for c in cells)

    def row_exceeds(self, row: int, key: str, least: float) -> bool:
        """Whether a row's figure for a field is above a value in SI."""
        for heading in self.siblings:
            match = self.matcher.assumed(heading.match)
            if match.field and match.field.key == key:
                cell = NumberColumn(match.field, match.unit, [at(self.lines[row], heading.index)])
                return bool(cell.parse(None, (), comma_locale=False).values[0] > least)
        return False

    @property
    def present(self) -> set[Field]:
        """The fields that the other columns give."""
        return {h.match.field for h in self.siblings if h is not self.heading and h.match.field}


def _named_by_its_cells(column: IgnoredColumn) -> list[Field]:
    """Find the fields whose choices the cells hold, such as shapes."""
    words = {squash(cell) for cell in column.cells[:_SAMPLE] if isinstance(cell, str)}
    return [
        field
        for field in column.matcher.spec.fields.values()
        if len(field.choices) > 3
        and any(word.startswith(choice) for word in words for choice in map(squash, field.choices))
    ]


def _read_as(column: IgnoredColumn, field: Field) -> Suggestion | None:
    """Advise reading a column as a field, unless its figures do not suit that field."""
    text, matcher = column.heading.text, column.matcher
    may_be = f"{column.name} may be {field.header}"
    as_it_is = Suggestion(f"{may_be}.", (ReadColumn(text, field.header),))
    if field.kind is None:
        return as_it_is
    unit, typed = unit_in(text, field.kind), NumberColumn(field, None, column.nonzero[:_SAMPLE])
    if unit or typed.unit_texts:
        typed.unit = unit
        values = typed.parse(None, (), comma_locale=False).values
        return as_it_is if likeness.is_usual(field, values[~np.isnan(values)]) else None
    if scale_in(text)[0] or (UNIT_PLACE.search(text) and field.kind not in kinds.DIMENSIONLESS):
        if any(find_unit(ending, kinds.ROTATION) for ending in endings(text)):
            return None
        advice, fix = any_unit(field, text)
        return Suggestion(f"{may_be}. {advice}", (fix,))
    units = [other.match.unit for other in column.siblings if other.match.unit]
    system = matcher.choices.assume or system_of(units)
    if (unit := likeness.usual_unit(field, column.numbers, system)) is None:
        return None
    if not unit.name:
        return as_it_is
    return Suggestion(
        f"{may_be}, perhaps in {unit.symbol}.", (ReadColumn(text, field.header, unit.name),)
    )


def _likely(column: IgnoredColumn) -> list[Field]:
    """Find the fields that a column may be, and that no other column gives."""
    matcher = column.matcher
    text, match, present = column.heading.text, column.heading.match, column.present
    alike = [field for field in likeness.resembles(text, matcher) if field not in match.ruled_out]
    if column.figures:
        own = (match.field, match.suspect)
        alike = [k for k in alike if not k.adds or column.part_filled or k in own]
        by_unit = likeness.of_its_unit(text, matcher, part_filled=column.part_filled)
        # If the likeliest is taken, the next of that unit would be a wild guess.
        alike += [field for field in by_unit if _read_as(column, field)][:1]
    else:
        texts = [field for field in alike if not field.kind and not field.links]
        alike = _named_by_its_cells(column) + texts
    spec = matcher.spec
    alike = [spec.fields[spec.advised[k.key]] if k.key in spec.advised else k for k in alike]
    repeats, keys = any(k.repeats for k in present), {field.key for field in present}
    free = [k for k in alike if (k.adds or k not in present) and not (k.repeats and repeats)]
    return [k for k in free if not k.moot_beside or not keys.issuperset(k.moot_beside)]


def likely_meaning(column: IgnoredColumn) -> Suggestion | None:
    """Advise on a column that resembles one of ours by its name, its unit or its cells."""
    matcher = column.matcher
    if column.heading.unheaded or column.is_headed(*matcher.spec.results):
        return None
    if column.figures and not column.nonzero:
        return None
    named = [field for field, _ in matcher.names.get(squash(column.heading.text), ())]
    for field in _likely(column):
        if len(named) > 1 and field.kind and not matcher.choices.assume:
            free = (k for k in dict.fromkeys([field, *named]) if k not in column.present)
            each = filter(None, (_read_as(column, other) for other in free))
            fixes = tuple(fix for advice in each for fix in advice.fixes)
            return Suggestion(
                f"{column.name} needs a unit to show what it is.", fixes + ASSUME_UNITS
            )
        if advice := _read_as(column, field):
            return advice
    return None
