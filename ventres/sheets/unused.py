"""The account of the columns that are not used: each that may matter is named, once."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ventres.arrays import Floats
from ventres.inputs.field import Field
from ventres.inputs.names import CLOSED_KEY, says_shut, says_yes
from ventres.inputs.rows import Level
from ventres.languages import spoken
from ventres.sheets import likeness, statuses
from ventres.sheets.cells import Cell, as_text, column_letters
from ventres.sheets.choices import any_unit, unit_in
from ventres.sheets.header_text import UNIT_PLACE, endings, unit_kind, words_of
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import Heading, Rank
from ventres.sheets.values import NumberColumn, is_blank, is_figure
from ventres.text import listing, quoted, squash
from ventres.units import kinds
from ventres.units.numbers import read_number
from ventres.units.spellings import scale_in

_TELLING_KINDS = (
    *likeness.RARE_KINDS, kinds.PRESSURE, kinds.VELOCITY, kinds.RATIONAL_RESISTANCE,
    kinds.LAMINAR_RESISTANCE,
)  # fmt: skip
QUALIFIER = re.compile(
    r"\b(per|limits?|max|maximum|min|minimum|allowed|outlet|exit|bottom|end)\b(?![^(\[]*[)\]])",
    re.IGNORECASE,
)
_SAMPLE = 200  # cells
_MOST_STATES = 30  # A column with more different words than this is no status.
# Why a column is asked about, said of one and of several.
_TELLING = (
    "though it looks like something that changes the air",
    "though they look like things that change the air",
)
_SETS_APART = (
    "though it sets some airways apart from the rest",
    "though they set some airways apart from the rest",
)


@dataclass(frozen=True)
class Unused:
    """A column that is not one of ours, among the `siblings` under the same header."""

    heading: Heading
    cells: list[Cell]
    siblings: tuple[Heading, ...]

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
        """A 0 is as good as a blank."""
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

    @property
    def present(self) -> set[Field]:
        """The fields that the other columns give."""
        return {h.match.field for h in self.siblings if h is not self.heading and h.match.field}


def _is_among(column: Unused, headers: Sequence[str]) -> bool:
    return "".join(words_of(column.heading.text)) in spoken("headers", *headers)


def _is_telling(text: str, matcher: Matcher) -> bool:
    telling = matcher.spec.telling
    sought = spoken("headers", *telling) | spoken("words", *telling)
    by_words = likeness.has_word(text, sought) or bool(likeness.hinted(text, matcher))
    return unit_kind(text) in _TELLING_KINDS or by_words


def _named_by_its_cells(column: Unused, matcher: Matcher) -> list[Field]:
    """A column of shapes, say, under any header."""
    words = {squash(cell) for cell in column.cells[:_SAMPLE] if isinstance(cell, str)}
    return [
        field
        for field in matcher.spec.fields.values()
        if len(field.choices) > 3
        and any(word.startswith(choice) for word in words for choice in map(squash, field.choices))
    ]


def _option(column: Unused, field: Field, matcher: Matcher) -> str:
    """The option that reads a column as a field; or nothing, if its figures do not suit that."""
    text = column.heading.text
    option = f'--column "{text}={field.header}'
    if field.kind is None:
        return f'{option}"'
    unit, typed = unit_in(text, field.kind), NumberColumn(field, None, column.nonzero[:_SAMPLE])
    if unit or typed.unit_texts:
        typed.unit = unit
        values = typed.parse(None, (), comma_locale=False).values
        return f'{option}"' if likeness.is_usual(field, values[~np.isnan(values)]) else ""
    plain = field.kind in kinds.DIMENSIONLESS
    if scale_in(text)[0] or (UNIT_PLACE.search(text) and not plain):
        of_another = any(squash(ending) in matcher.spec.telling for ending in endings(text))  # rpm
        return "" if of_another else any_unit(field, text)
    units = [other.match.unit for other in column.siblings if other.match.unit]
    system = matcher.choices.assume or likeness.system_of(units)
    if (unit := likeness.usual_unit(field, column.numbers, system)) is None:
        return ""
    return f'{option} [{unit.name}]", if that is its unit' if unit.name else f'{option}"'


def _likely(column: Unused, matcher: Matcher) -> list[Field]:
    """The fields that it may be, and that no other column gives."""
    text, match, present = column.heading.text, column.heading.match, column.present
    alike = [field for field in likeness.resembles(text, matcher) if field not in match.ruled_out]
    if column.figures:
        own = (match.field, match.suspect)
        alike = [k for k in alike if not k.adds or column.part_filled or k in own]
        by_unit = likeness.of_its_unit(text, matcher, part_filled=column.part_filled)
        # If the likeliest is taken, the next of that unit would be a wild guess.
        alike += [field for field in by_unit if _option(column, field, matcher)][:1]
    else:
        texts = [field for field in alike if not field.kind and not field.links]
        alike = _named_by_its_cells(column, matcher) + texts
    spec = matcher.spec
    alike = [spec.fields[spec.advised[k.key]] if k.key in spec.advised else k for k in alike]
    repeats, keys = any(k.repeats for k in present), {field.key for field in present}
    free = [k for k in alike if (k.adds or k not in present) and not (k.repeats and repeats)]
    return [k for k in free if not k.moot_beside or not keys.issuperset(k.moot_beside)]


def _about_words(column: Unused, matcher: Matcher) -> str:
    """Advice on a column that describes doors, or says which airways are shut."""
    text, words = column.heading.text, column.words
    if devices := likeness.added_by(text, matcher):
        idle = all(says_yes(word) is False or says_shut(word) is False for word in words)
        if (
            column.figures
            or (words and idle)
            or not any(isinstance(c, str | bool) for c in column.filled)
        ):
            return ""
        heading = devices[0].heading(matcher.choices.assume or "si")
        return f'If it holds the air back, give a figure for it in a column headed "{heading}".'
    closed = matcher.spec.fields.get(CLOSED_KEY)
    if closed is None or closed in column.present or not statuses.is_a_status(text, words):
        return ""
    has_blanks = len(column.filled) < len(column.cells)
    return statuses.advice(text, words, closed, has_blanks=has_blanks)


def _about_presets(column: Unused, matcher: Matcher) -> str:
    """Advice on a column whose cells name the site's own linings or devices."""
    keys = {field.key for field in column.present}
    texts = dict.fromkeys(cell for cell in column.filled if isinstance(cell, str))
    for key, is_preset in matcher.spec.presets.items():
        field = matcher.spec.fields.get(key)
        if field is None or (field.moot_beside and keys & {key, *field.moot_beside}):
            continue
        if (name := next(filter(is_preset, texts), None)) is not None:
            move = f"move its names to {field.header}"
            how = move if key in keys else f"use {_option(column, field, matcher)}"
            return f"It holds {quoted(name)}, from Presets. If that is to count, {how}."
    return ""


def _advice(column: Unused, matcher: Matcher) -> str:
    """A check of its own, for a column that there is a way to use."""
    text = column.heading.text
    unused, remedy = f"{quoted(text)} was not used", f'If not, --column "{text}=ignore" ends this.'
    if advice := _about_presets(column, matcher) or _about_words(column, matcher):
        return f"{unused}. {advice} {remedy}"
    if column.figures and not column.nonzero:
        return ""
    for field in _likely(column, matcher):
        several = len(matcher.names.get(squash(text), ())) > 1
        if several and field.kind and not matcher.choices.assume:
            return f"{unused}, for want of a unit. Add its unit, or use --assume si or --assume us."
        if option := _option(column, field, matcher):
            return f'{unused}. If it means "{field.header}", use {option}. {remedy}'
    for start, advice in matcher.spec.elsewhere.items():
        if column.figures and squash(text).startswith(start):
            return f"{unused}. {advice} {remedy}"
    return ""


def _reason(column: Unused, matcher: Matcher, main: bool) -> tuple[str, str] | None:
    """Why a column may matter all the same. Only a `main` table's reach the results."""
    text, match, present = column.heading.text, column.heading.match, column.present
    if not column.nonzero:
        return None
    like = next(iter(likeness.resembles(text, matcher)), None)
    repeats = any(field.repeats for field in present)
    if like in present and like in (match.field, match.suspect) and len(text) > 3 and not repeats:
        why = f'since another column gives "{like.header}"'
        return why, why
    if _is_telling(text, matcher):
        return _TELLING
    if column.part_filled and matcher.spec.doubts_part_filled:
        return _SETS_APART
    if not main and unit_kind(text):
        name = matcher.spec.name
        return f"since it is not a column of {name}", f"since they are not columns of {name}"
    return None


def _shared(headings: list[Heading], why: tuple[str, str]) -> str:
    """One check for the columns that are doubted for one reason."""
    names = listing([quoted(heading.text) for heading in headings], most=60)
    remedy = f'--column "{headings[0].text}=ignore" says so'
    if len(headings) == 1:
        stand = "The results stand only if it does not matter"
        return f"{names} was not used, {why[0]}. {stand}: {remedy}."
    return (
        f"{names} were not used, {why[1]}. The results stand only if they do not matter: {remedy} "
        "of the first, and so on."
    )


def account_for(
    columns: Sequence[Unused], matcher: Matcher, *, main: bool
) -> Iterator[tuple[Level, Heading | None, str]]:
    """Checks for the columns that may matter, and one note for the other columns of figures."""
    unheaded: dict[str, Heading] = {}
    others: dict[str, None] = {}
    reasons: dict[tuple[str, str], list[Heading]] = {}
    doubted: set[str] = set()
    for column in columns:
        heading = column.heading
        if heading.match.rank is Rank.CHOSEN or heading.text in doubted:
            continue
        if _is_among(column, matcher.spec.written):
            continue
        if heading.unheaded:
            unheaded |= {column_letters(heading.index): heading} if column.figures else {}
            continue
        harmless = _is_among(column, matcher.spec.harmless)
        if not harmless and (advice := _advice(column, matcher)):
            doubted.add(heading.text)
            yield Level.DOUBT, heading, advice
        elif not harmless and (why := _reason(column, matcher, main)):
            doubted.add(heading.text)
            reasons.setdefault(why, []).append(heading)
        elif column.figures or statuses.is_a_status(heading.text, column.words):
            others[quoted(heading.text)] = None
    for why, headings in reasons.items():
        yield Level.DOUBT, headings[0], _shared(headings, why)
    if unheaded:
        first, *more = unheaded.values()
        these = f"columns {listing(list(unheaded), most=30)} have" if more else "this column has"
        yield (
            Level.DOUBT,
            first,
            f"{these} figures and no header, and {'were' if more else 'was'} not used. Head it, "
            f'or use --column "{first.text}=ignore".',
        )
    if others:
        yield (
            Level.ASSUMPTION,
            None,
            f"these columns were not used: {listing(list(others), most=60)}.",
        )
