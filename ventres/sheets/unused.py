"""The account of the columns that are not used: each column of figures is named, once."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ventres.inputs.field import Field
from ventres.inputs.rows import Level
from ventres.languages import spoken
from ventres.sheets.cells import Cell, as_text, column_letters, holds_a_value
from ventres.sheets.choices import unit_in
from ventres.sheets.header_text import unit_kind, words_of
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import Heading, Rank
from ventres.sheets.values import is_blank
from ventres.text import listing, nearest, quoted, squash
from ventres.units import kinds
from ventres.units.numbers import read_number
from ventres.units.spellings import find_unit, kind_of

# Few things in a sheet have these kinds of unit, so the unit alone suggests a field.
_RARE_KINDS = (kinds.VOLUME_FLOW, kinds.MASS_FLOW, kinds.DENSITY, kinds.RESISTANCE)
_TELLING_KINDS = (
    *_RARE_KINDS, kinds.PRESSURE, kinds.VELOCITY, kinds.K_FACTOR, kinds.RATIONAL_RESISTANCE,
    kinds.LAMINAR_RESISTANCE,
)  # fmt: skip
# Words that leave a quantity what it is, and words that make it another.
_NEUTRAL = {
    "actual", "air", "airway", "average", "avg", "design", "mean", "measured", "nominal", "site",
    "surveyed", "total", "wall",
}  # fmt: skip
QUALIFIER = re.compile(
    r"\b(per|limits?|max|maximum|min|minimum|allowed|outlet|exit|bottom|end)\b(?![^(\[]*[)\]])",
    re.IGNORECASE,
)
_NOT_THE_THING = re.compile(r"per|limits?|max(imum)?|min(imum)?|allowed|ratio|error|accuracy")


@dataclass(frozen=True)
class Unused:
    """A column that is not one of ours, among the `siblings` under the same header."""

    heading: Heading
    cells: list[Cell]
    siblings: tuple[Heading, ...]

    @property
    def figures(self) -> list[Cell]:
        """Its numbers, if it is mostly numbers."""
        filled = [cell for cell in self.cells if not is_blank(cell)]
        figures = [cell for cell in filled if _is_figure(cell)]
        return figures if 2 * len(figures) >= len(filled) else []


def _is_figure(cell: Cell) -> bool:
    if not isinstance(cell, str) or not holds_a_value(cell):
        return holds_a_value(cell)
    reading = read_number(cell)
    return reading is not None and (not reading.unit or kind_of(reading.unit) is not None)


def _measures(known: Field, kind: kinds.Kind | None) -> bool:
    if kind is None or known.kind is None:
        return kind is None
    return any(find_unit(unit.name, known.kind) for unit in kind.units)


def resembles(text: str, matcher: Matcher) -> list[Field]:
    """The fields that an unknown header may well have been meant as, the likeliest first."""
    words, kind = words_of(text), unit_kind(text)
    if any(map(_NOT_THE_THING.fullmatch, words[: -1 if kind and "(" not in text else None])):
        return []
    names = {n: e[0][0] for n, e in matcher.names.items() if len(n) > 3 and e[0][1] > Rank.SYMBOL}
    stems = ["".join(words), "".join(words[:-1]) if kind else ""]
    found = [hit for s in stems if s for hit in nearest(s, names, 0.85) if hit[0] == s[0]]
    found += ["".join(word for word in words if word not in _NEUTRAL)]
    alike = [
        matcher.match(text).field,
        matcher.match(text).suspect,
        *(names.get(name) for name in found),
    ]
    if kind in _RARE_KINDS and "total" not in words:
        of_kind = [known for known in matcher.spec.fields.values() if known.kind is kind]
        alike += sorted(of_kind, key=lambda known: not known.adds)
    return [known for known in alike if known and _measures(known, kind)]


def _is_harmless(column: Unused, matcher: Matcher) -> bool:
    return "".join(words_of(column.heading.text)) in spoken("headers", *matcher.spec.harmless)


def _is_telling(text: str, matcher: Matcher) -> bool:
    """By its unit, by a whole word or phrase, or by a long or Chinese one anywhere in it."""
    words = words_of(text)
    phrases = {*words, *map("".join, zip(words, words[1:], strict=False))}  # noqa: RUF007
    return unit_kind(text) in _TELLING_KINDS or any(
        word in phrases or ((len(word) > 3 or not word.isascii()) and word in squash(text))
        for word in spoken("headers", *matcher.spec.telling)
    )


def _named_by_its_cells(column: Unused, matcher: Matcher) -> list[Field]:
    """A column of shapes, say, under any header."""
    words = {squash(cell) for cell in column.cells[:200] if isinstance(cell, str)}
    return [
        known
        for known in matcher.spec.fields.values()
        if len(known.choices) > 3
        and any(word.startswith(choice) for word in words for choice in map(squash, known.choices))
    ]


def _advice(text: str, known: Field) -> str:
    """An option that works as it stands."""
    has_unit = known.kind is None or unit_in(text, known.kind) is not None
    ours = known.header if has_unit else known.heading()
    unit = "" if ours == known.header else ", with its own unit"
    return f'If it means "{known.header}", use --column "{text}={ours}"{unit}.'


def _doubt(column: Unused, matcher: Matcher, main: bool) -> str:
    """What to ask about a column, if it may matter. Only a `main` table's reach the results."""
    text, match, figures = column.heading.text, column.heading.match, column.figures
    present = {other.match.field for other in column.siblings if other is not column.heading}
    if figures and not any(as_text(cell).strip("0.,-") for cell in figures):
        return ""  # Nothing but zeros.
    alike = resembles(text, matcher) if figures else _named_by_its_cells(column, matcher)
    alike += [k for k in resembles(text, matcher) if not figures and not k.kind and not k.links]
    repeats = any(known and known.repeats for known in present)
    free = [k for k in alike if (k.adds or k not in present) and not (k.repeats and repeats)]
    part_filled = len(figures) < len(column.cells)
    free = [k for k in free if not k.adds or part_filled or k in (match.field, match.suspect)]
    keys = {known.key for known in present if known}
    free = [k for k in free if not k.moot_beside or not keys.issuperset(k.moot_beside)]
    unused, remedy = f"{quoted(text)} was not used", f'--column "{text}=ignore"'
    if free and len(matcher.names.get(squash(text), ())) > 1 and free[0].kind:
        advice = "Add its unit, or use --assume si or --assume us."
        if not matcher.choices.assume:
            return f"{unused}, for want of a unit. {advice}"
    elif free:
        return f"{unused}. {_advice(text, free[0])} If not, {remedy} ends this."
    if not figures:
        return ""
    if alike and alike[0] in (match.field, match.suspect) and len(text) > 3 and not repeats:
        why = f'since another column gives "{alike[0].header}"'
    elif _is_telling(text, matcher):
        why = "though it looks like something that changes the air"
    elif part_filled and matcher.spec.doubts_part_filled:
        why = "though it sets some airways apart from the rest"
    elif not main and unit_kind(text):
        why = f"since it is not a column of {matcher.spec.name}"
    else:
        return ""
    return f"{unused}, {why}. The results stand only if it does not matter: {remedy} says so."


def account_for(
    columns: Sequence[Unused], matcher: Matcher, *, main: bool
) -> Iterator[tuple[Level, Heading | None, str]]:
    """A check for each column that may matter, and one note for the other columns of figures."""
    unheaded: dict[str, Heading] = {}
    others: dict[str, None] = {}
    doubted: set[str] = set()
    for column in columns:
        heading = column.heading
        if heading.match.rank is Rank.CHOSEN or heading.text in doubted:
            continue
        if heading.unheaded:
            unheaded |= {column_letters(heading.index): heading} if column.figures else {}
        elif not _is_harmless(column, matcher) and (doubt := _doubt(column, matcher, main)):
            doubted.add(heading.text)
            yield Level.DOUBT, heading, doubt
        elif column.figures:
            others[quoted(heading.text)] = None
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
