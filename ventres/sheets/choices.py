"""The user's own say on what a column means, and the unit that it is then read in."""

import dataclasses
import math
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

from ventres.errors import VentresError
from ventres.inputs.field import Field, System
from ventres.sheets.header_text import (
    BRACKETED,
    UNIT_PLACE,
    endings,
    is_per_length,
    splits,
    unit_from,
    unit_kind,
    words_of,
)
from ventres.sheets.specs import Match, Rank
from ventres.text import listing, quoted, squash
from ventres.units import scales
from ventres.units.kinds import DIMENSIONLESS, LENGTH, NUMBER, RESISTANCE, ROTATION, Kind, Unit
from ventres.units.spellings import find_unit, kind_of, scale_in, tidy

_FACTOR = re.compile(r"(?:(?<=[^a-z])x|(?<!\*)\*(?!\*)|(?<!\d)/|[÷@])\s*\d")
_HERTZ = re.compile(r"(?<![a-z])(hz|hertz)\b", re.IGNORECASE)
_MULTIPLE = re.compile(r"(.*\[)\s*((?:\d*\.)?\d+(?:[eE][-+]?\d{1,2})?)(?:\s+|(?=[^\d./]))(.*\])")


@dataclass
class Choices:
    """THEIRS=OURS pairs, and the unit system of headers with no unit."""

    columns: Sequence[tuple[str, str]] = ()
    assume: System | None = None
    used: set[str] = dataclasses.field(default_factory=set)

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


def multiple_in(ours: str) -> tuple[float, str] | None:
    """A factor on a stated unit that is no scale, and the choice without it.

    >>> multiple_in("Speed [19.8 rpm]"), multiple_in("Airflow [1000 cfm]")
    ((19.8, 'Speed [rpm]'), None)
    """
    if not (found := _MULTIPLE.fullmatch(ours)) or scale_in(ours)[0] or not float(found[2]):
        return None
    return float(found[2]), found[1] + found[3]


def in_multiples(field: Field, text: str, unit: Unit, factor: float) -> Match:
    """A column in which the user says what a 1 stands for, whatever unit its header has."""
    stated = Unit(f"{factor:.12g} {unit.name}".strip(), factor * unit.factor, unit.pint)
    if is_per_length(text):
        return as_chosen(field, text, stated, None, ())
    return Match(field, stated, Rank.CHOSEN)


def _unit_at_end(text: str, kind: Kind) -> Unit | None:
    whole = [text] if len(text) > 1 and kind not in DIMENSIONLESS else []  # As in "CFM".
    return next(filter(None, (unit_from(end, kind) for end in (*whole, *endings(text)))), None)


def unit_in(text: str, kind: Kind) -> Unit | None:
    """A header's own unit, with its scale wherever that stands."""
    scale, unscaled = _scale_apart(text)
    if not scale:
        return _unit_at_end(text, kind)
    bare = _unit_at_end(unscaled, kind)
    if bare is None and (unit_kind(unscaled) or UNIT_PLACE.search(unscaled)):
        return None
    return find_unit(f"{scale} {bare.name if bare else ''}", kind)


def _scale_apart(text: str) -> tuple[str, str]:
    scale, rest = scale_in(text)
    return scale, re.sub(r"[\[(]\s*[\])]|[,，]\s*$", "", rest).strip()


def any_unit(field: Field, text: str) -> str:
    """The option for a column whose unit is not clear. It guesses none."""
    assert field.kind is not None
    option, si = f'--column "{text}={field.header}', field.kind.si.name
    scale, unscaled = _scale_apart(text)
    bare = _unit_at_end(unscaled, field.kind)
    if bare and field.kind is RESISTANCE and (power := int(scale[4:] or 0)) > 0:
        means = f"a {10**power:,} in it stands for 1 {bare.symbol}"
        return f'{option} [1e-{power} {bare.name}]", if {means}'
    if field.kind is ROTATION and _HERTZ.search(text):
        return f'{option} [N rpm]", where N is the rpm for each Hz: [19.8 rpm] for 990 rpm at 50 Hz'
    such = listing([si or "-", f"1e-3 {si}".strip()], "or")
    return f'{option} [UNIT]", where UNIT is what a 1 in it stands for, such as {such}'


def _refused(field: Field, text: str, example: Unit) -> Match:
    power = int(scale_in(text)[0][4:] or 0)
    two_way = power > 0 and field.kind in (RESISTANCE, NUMBER)
    own = _unit_at_end(_scale_apart(text)[1], RESISTANCE) if field.kind is RESISTANCE else None
    unit = f"1e-{power} {(own or example).name}".strip() if two_way else example.name or "-"
    option = f'--column "{text}={field.header} [{unit}]"'
    error = f"no unit of {field.header} is clear in it. Give its own, as in {option}."
    return Match(field, None, Rank.CHOSEN, error)


def two_way_scale(field: Field, text: str, rest: str) -> Match | None:
    """The question for a header such as "R x 1000 (Ns2/m8)", which is ours but for its scale."""
    scale, unscaled = _scale_apart(rest)
    if not scale or field.kind is not RESISTANCE or not unit_from(unscaled, field.kind):
        return None
    error = f"its scale could mean multiplied or divided. Use {any_unit(field, text)}."
    return Match(error=error, suspect=field)


def about_scale(match: Match, text: str) -> Match:
    """Doubt a scale of 10 or 100, which leaves believable figures whichever way it is taken."""
    if not (match.field and match.unit and match.unit.name.startswith(("1e1 ", "1e2 "))):
        return match
    power, name = match.unit.name[2], match.unit.name[4:]
    option = f'--column "{text}={match.field.header} [1e{power} {name}]"'
    doubt = (
        f"a 1 under {quoted(text)} is taken as {10 ** int(power)} {name}. {option} confirms it, "
        f"and [1e-{power} {name}] says that the figures were multiplied already."
    )
    return replace(match, doubt=doubt)


def _not_understood(field: Field, text: str, stated: Unit) -> Match:
    """A stated unit, under a header that has none of ours. It may hold a scale all the same."""
    assert field.kind is not None
    tail = text[place.start() :].lower() if (place := UNIT_PLACE.search(text)) else ""
    likely = (
        unit_kind(text)
        or any(len(word) > 1 and find_unit(word, field.kind) for word in text.split())
        or any(scales.in_words(tidy(text).casefold()))
        or (tail and (stated.name.lower() in tail or re.search(r"\d", tail)))
    )
    if not (tail or likely):
        return Match(field, stated, Rank.CHOSEN)
    said = (
        f"{quoted(text)} is read in {stated.symbol or 'plain numbers'}, as asked. Any unit or "
        "scale in its header was not understood"
    )
    if field.kind in DIMENSIONLESS or scale_in(stated.name)[0] or not likely:
        return Match(field, stated, Rank.CHOSEN, note=f"{said}.")
    remedy = f"State any scale, as in [1e3 {stated.name}]; [1e0 {stated.name}] says there is none."
    return Match(field, stated, Rank.CHOSEN, doubt=f"{said}. {remedy}")


def _in_stated_unit(field: Field, text: str, stated: Unit) -> Match:
    """A column read in the unit that the user states. A scale in its header still counts."""
    assert field.kind is not None
    own, (scale, unscaled) = unit_in(text, field.kind), _scale_apart(text)
    if own and math.isclose(own.factor, stated.factor) and own.offset == stated.offset:
        return Match(field, stated, Rank.CHOSEN)
    as_asked = f"{quoted(text)} is read in {stated.symbol or 'plain numbers'}, as asked"
    bare = _unit_at_end(unscaled, field.kind)
    if not scale or scale_in(stated.name)[0]:
        if not (own or bare):
            return _not_understood(field, text, stated)
        note = f"{as_asked}, and not in {own.symbol}." if own and own.name else ""
        return Match(field, stated, Rank.CHOSEN, note=note)
    size = 10.0 ** int(scale[4:])
    # A kcfm may be what the user has made of "x1000" already.
    folded = any(
        math.isclose(unit.factor * size, stated.factor)
        for unit in field.kind.units
        if not unit.rare
    )
    if bare is not stated and (bare or (folded and stated is not field.kind.si)):
        doubt = f"{as_asked}, and the scale in its header is taken to be part of that."
        return Match(field, stated, Rank.CHOSEN, doubt=doubt)
    if scaled := find_unit(f"{scale} {stated.name}", field.kind):
        note = f"{quoted(text)} is read in {scaled.symbol}, with the scale in its header."
        return Match(field, scaled, Rank.CHOSEN, note=note)
    return _refused(field, text, stated)


def _in_own_unit(field: Field, text: str, assume: System | None, names: Container[str]) -> Match:
    """A column whose unit the user does not state. What may be a unit is never taken for none."""
    assert field.kind is not None
    if unit := unit_in(text, field.kind):
        return about_scale(Match(field, unit, Rank.CHOSEN), text)
    plain, marked = field.kind in DIMENSIONLESS, UNIT_PLACE.search(text) is not None
    usual = field.unit(assume or "si")
    if unit_kind(text) or scale_in(text)[0] or (marked and assume and not plain):
        return _refused(field, text, usual)
    *first, last = words_of(text) or [""]
    if (plain and marked) or (assume and not plain and first and last not in names):
        doubt = (
            f"{quoted(text)} is read in {usual.symbol or 'plain numbers'}. If it ends in a unit, "
            f'that is not one of ours. Settle it, as in --column "{text}={field.header} '
            f'[{usual.name or "-"}]".'
        )
        return Match(field, None, Rank.CHOSEN, doubt=doubt)
    return Match(field, None, Rank.CHOSEN)


def as_chosen(
    field: Field, text: str, stated: Unit | None, assume: System | None, names: Container[str]
) -> Match:
    """A column of figures that the user names, with a doubt if its header says more than we read.

    `names` are the squashed names that we know, none of which is a unit.
    """
    match = (
        _in_stated_unit(field, text, stated) if stated else _in_own_unit(field, text, assume, names)
    )
    unscaled, as_it_stands = _scale_apart(text)[1], f"{quoted(text)} is read as {field.header}"
    if field.kind is not LENGTH and is_per_length(text):
        doubt = f"{as_it_stands} of the whole row, though it seems to be for a set length."
        return replace(
            match, doubt=f"{doubt} If so, multiply it by the row's length in a new column."
        )
    worded = any(scales.in_words(unscaled)) and field.kind is not LENGTH
    if (
        not match.doubt
        and not (stated and scale_in(stated.name)[0])
        and (worded or _FACTOR.search(unscaled))
    ):
        doubt = f"{as_it_stands}, with no regard to the number in its header."
        return replace(match, doubt=f"{doubt} If that is a factor, apply it in a new column.")
    return match
