"""What a header that we do not know may have been meant as, by its words, unit and figures."""

import math
import re
from dataclasses import replace

import numpy as np

from ventres.arrays import Floats
from ventres.inputs.field import ANY, Field, System
from ventres.sheets.header_text import is_per_length, system_of, unit_kind, words_of
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import Rank
from ventres.sheets.vocabulary import vague_names
from ventres.text import nearest, squash
from ventres.units import kinds
from ventres.units.kinds import Unit
from ventres.units.spellings import find_unit

# Few things in a sheet have these kinds of unit, so the unit alone suggests a field.
RARE_KINDS = (kinds.VOLUME_FLOW, kinds.MASS_FLOW, kinds.DENSITY, kinds.RESISTANCE, kinds.K_FACTOR)
# Words that leave a quantity what it is, and words that make it another.
_NEUTRAL = {
    "actual", "air", "airway", "average", "avg", "design", "mean", "measured", "nominal", "site",
    "surveyed", "total", "wall",
}  # fmt: skip
_NOT_THE_THING = re.compile(
    r"per|limits?|max(imum)?|min(imum)?|allowed|ratio|error|accuracy|cum(ulative)?"
)


def _measures(field: Field, kind: kinds.Kind | None) -> bool:
    if kind is None or field.kind is None:
        return kind is None
    return any(find_unit(unit.name, field.kind) for unit in kind.units)


def _is_another_thing(text: str) -> bool:
    words, kind = words_of(text), unit_kind(text)
    qualified = map(_NOT_THE_THING.fullmatch, words[: -1 if kind and "(" not in text else None])
    return any(qualified) or (kind is not kinds.LENGTH and is_per_length(text))


def hinted(text: str, matcher: Matcher) -> list[Field]:
    """Find the fields that a header's words hint at, whatever its unit."""
    words = words_of(text)
    stems = {
        " ".join(words),
        " ".join(words[:-1] if unit_kind(text) and text[-1] not in ")]" else words),
    }
    return [
        field
        for field in matcher.spec.fields.values()
        if field.hints and any(re.fullmatch(field.hints, stem) for stem in stems)
    ]


def resembles(text: str, matcher: Matcher) -> list[Field]:
    """Find the fields that an unknown header is named like, the likeliest first."""
    if _is_another_thing(text):
        return []
    words, kind, match = words_of(text), unit_kind(text), matcher.match(text)
    names = {n: e[0][0] for n, e in matcher.names.items() if len(n) > 3 and e[0][1] > Rank.SYMBOL}
    stems = ["".join(words), "".join(words[:-1]) if kind else ""]
    found = [hit for s in stems if s for hit in nearest(s, names, 0.85) if hit[0] == s[0]]
    found += ["".join(word for word in words if word not in _NEUTRAL)]
    # A vague name of a text column comes here only if its cells have ruled it out.
    ruled_out = match.rank is Rank.VAGUE and match.field and not match.field.kind
    alike = [None if ruled_out else match.field, match.suspect, *map(names.get, found)]
    alike += hinted(text, matcher)
    return [field for field in alike if field and _measures(field, kind)]


def has_word(text: str, sought: set[str]) -> bool:
    """Whether a header or a title has one of these words.

    By a whole word or phrase, or by a long or Chinese one anywhere in it. All are squashed.
    """
    words, whole = words_of(text), squash(text)
    phrases = {*words, *map("".join, zip(words, words[1:], strict=False))}  # noqa: RUF007
    return any(w in phrases or ((len(w) > 3 or not w.isascii()) and w in whole) for w in sought)


def needed_in(text: str, matcher: Matcher) -> list[Field]:
    """Find the needed fields whose name and unit are in a longer header, as in `Net area (m2)`."""
    spec, kind = matcher.spec, unit_kind(text)
    if kind is None or _is_another_thing(text) or matcher.match(text).field:
        return []
    needed = (spec.fields[key] for group in spec.needs for key in group)
    return [k for k in needed if _measures(k, kind) and has_word(text, {squash(k.header)})]


def added_by(text: str, matcher: Matcher) -> list[Field]:
    """Find the field that adds up the things that this header names."""
    words, whole = set(words_of(text)), squash(text)
    return [
        field
        for field in matcher.spec.fields.values()
        if field.adds
        and any(
            name in words or (name >= "一" and name in whole)
            for name in map(squash, vague_names(field))
        )
    ]


def of_its_unit(text: str, matcher: Matcher, *, part_filled: bool) -> list[Field]:
    """Find the fields that a header's unit alone suggests, the likeliest first."""
    words, kind = set(words_of(text)), unit_kind(text)
    if kind not in RARE_KINDS or "total" in words or _is_another_thing(text):
        return []
    alike = [field for field in matcher.spec.fields.values() if _measures(field, kind)]
    if named := [field for field in added_by(text, matcher) if field in alike]:
        return named
    if words & {"actual", "site"}:  # These two kinds are otherwise at a standard density.
        standard = (kinds.K_FACTOR, kinds.RESISTANCE)
        return [k for k in alike if k.kind not in standard or k.header.startswith("Actual")]
    if part_filled:
        return sorted(alike, key=lambda field: not field.adds)
    return sorted((k for k in alike if not k.adds), key=lambda field: not field.audited)


def is_usual(field: Field, values: Floats) -> bool:
    """Whether most of a column, in SI and without its zeros, is ordinary for a field."""
    low, high = max(field.usual[0], field.possible[0]), min(field.usual[1], field.possible[1])
    return bool(4 * np.sum((values >= low) & (values <= high)) >= 3 * values.size)


def usual_unit(field: Field, numbers: Floats, system: System) -> Unit | None:
    """A unit in which these figures are ordinary: the template's, or else one of its system.

    >>> flow = Field("q", "Q", kinds.VOLUME_FLOW, ("m3/s", "kcfm"), typical=60, usual=(0, 2500))
    >>> [usual_unit(flow, np.array([q]), "us").name for q in (50, 50_000)]
    ['kcfm', 'cfm']
    """
    if field.usual == field.possible == ANY and field.typical != 1:  # It has no range to go by.
        field = replace(field, usual=(-100 * abs(field.typical), 100 * abs(field.typical)))
    assert field.kind is not None
    units = [u for u in field.kind.units[:6] if not u.rare and is_usual(field, u.to_si(numbers))]
    if field.unit(system) in units:
        return field.unit(system)

    def oddness(unit: Unit) -> tuple[bool, float]:
        size = float(np.median(np.abs(unit.to_si(numbers)))) or math.inf
        return system_of([unit]) != system, abs(math.log(size / abs(field.typical)))

    return min(units, key=oddness, default=None)
