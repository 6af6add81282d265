"""The user's own say on what a column means, and the unit that it is then read in."""

import math
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from ventres.errors import VentresError
from ventres.inputs.field import Field, System
from ventres.sheets.header_text import BRACKETED, endings, splits, unit_from, unit_kind, words_of
from ventres.sheets.specs import Match, Rank
from ventres.text import quoted, squash
from ventres.units.kinds import DIMENSIONLESS, Kind, Unit
from ventres.units.spellings import find_unit, kind_of, scale_in

# Where a unit is put: in brackets, after a comma or a stroke, after "in", or with a power.
_UNIT_PLACE = re.compile(r"[\[({（【,，;/°%²³]|\s(in|en|em)\s|[\s_][^\W\d]+\d", re.IGNORECASE)


@dataclass
class Choices:
    """THEIRS=OURS pairs, and the unit system of headers with no unit."""

    columns: Sequence[tuple[str, str]] = ()
    assume: System | None = None
    used: set[str] = field(default_factory=set)

    def for_header(self, text: str) -> tuple[str, str] | None:
        """The pair that applies to a header. THEIRS may leave out the header's unit."""
        exact = [pair for pair in self.columns if pair[0] == text]
        loose = [
            pair
            for name, rest in (splits(text) if self.columns else ())
            for pair in self.columns
            if name == squash(pair[0]) and _is_a_unit(text, rest)
        ]
        return next(iter(exact + loose), None)


def _is_a_unit(text: str, rest: str) -> bool:
    after_a_comma = text.removesuffix(rest).rstrip().endswith((",", "，"))
    marked = BRACKETED.fullmatch(rest) or kind_of(rest) or scale_in(rest)[0]
    return bool(not rest or after_a_comma or marked)


def split_choice(text: str) -> tuple[str, str]:
    theirs, equals, ours = text.rpartition("=")
    if not equals or not theirs.strip():
        raise VentresError(f'--column {quoted(text)} should read like "q=Airflow [m3/s]".')
    return theirs.strip(), ours.strip()


def _unit_at_end(text: str, kind: Kind) -> Unit | None:
    return next(filter(None, (unit_from(ending, kind) for ending in endings(text))), None)


def unit_in(text: str, kind: Kind) -> Unit | None:
    """A header's own unit, with its scale wherever that stands."""
    scale, unscaled = _scale_apart(text)
    if not scale:
        return _unit_at_end(text, kind)
    bare = _unit_at_end(unscaled, kind)
    if bare is None and (unit_kind(unscaled) or _UNIT_PLACE.search(unscaled)):
        return None
    return find_unit(f"{scale} {bare.name if bare else ''}", kind)


def _scale_apart(text: str) -> tuple[str, str]:
    scale, rest = scale_in(text)
    return scale, re.sub(r"[\[(]\s*[\])]|[,，]\s*$", "", rest).strip()


def _refused(known: Field, text: str, example: str) -> Match:
    option = f'--column "{text}={known.header} [{example}]"'
    error = f"no unit of {known.header} is clear in it. Give its own, as in {option}."
    return Match(known, None, Rank.CHOSEN, error)


def in_stated_unit(known: Field, text: str, stated: Unit) -> Match:
    """A column read in the unit that the user states. A scale in its header still counts."""
    assert known.kind is not None
    own, (scale, unscaled) = unit_in(text, known.kind), _scale_apart(text)
    if own and math.isclose(own.factor, stated.factor) and own.offset == stated.offset:
        return Match(known, stated, Rank.CHOSEN)
    as_asked = f"{quoted(text)} is read in {stated.symbol or 'plain numbers'}, as asked"
    if not scale or scale_in(stated.name)[0]:
        note = f"{as_asked}, and not in {own.symbol}." if own and own.name else ""
        return Match(known, stated, Rank.CHOSEN, note=note)
    bare, size = _unit_at_end(unscaled, known.kind), 10.0 ** int(scale[4:])
    # A kcfm may be what the user has made of "x1000" already.
    folded = any(math.isclose(unit.factor * size, stated.factor) for unit in known.kind.units)
    if bare is not stated and (bare or (folded and stated is not known.kind.si)):
        doubt = f"{as_asked}, and the scale in its header is taken to be part of that."
        return Match(known, stated, Rank.CHOSEN, doubt=doubt)
    if scaled := find_unit(f"{scale} {stated.name}", known.kind):
        note = f"{quoted(text)} is read in {scaled.symbol}, with the scale in its header."
        return Match(known, scaled, Rank.CHOSEN, note=note)
    return _refused(known, text, f"1e-3 {stated.name}".strip())


def in_own_unit(known: Field, text: str, assume: System | None, names: Container[str]) -> Match:
    """A column whose unit the user does not state. What may be a unit is never taken for none.

    `names` are the squashed names that we know, none of which is a unit.
    """
    assert known.kind is not None
    if unit := unit_in(text, known.kind):
        return Match(known, unit, Rank.CHOSEN)
    plain, marked = known.kind in DIMENSIONLESS, _UNIT_PLACE.search(text) is not None
    usual = known.unit(assume or "si")
    if unit_kind(text) or scale_in(text)[0] or (marked and assume and not plain):
        return _refused(known, text, usual.name or "-")
    *first, last = words_of(text) or [""]
    if (plain and marked) or (assume and not plain and first and last not in names):
        doubt = (
            f"{quoted(text)} is read in {usual.symbol or 'plain numbers'}. If it ends in a unit, "
            f'that is not one of ours. Settle it, as in --column "{text}={known.header} '
            f'[{usual.name or "-"}]".'
        )
        return Match(known, None, Rank.CHOSEN, doubt=doubt)
    return Match(known, None, Rank.CHOSEN)
