"""The user's own choice of what a column means, and the unit that it is then read in."""

import math
import re
from collections.abc import Collection, Container, Sequence
from dataclasses import dataclass, replace

from ventres.errors import refusal
from ventres.fixes import IGNORE, ReadColumn, UseOption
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

ASSUME_UNITS = (UseOption("assume", "si"), UseOption("assume", "us"))
_FACTOR = re.compile(r"(?:(?<=[^a-z])x|(?<!\*)\*(?!\*)|(?<!\d)/|[÷@])\s*\d")
_HERTZ = re.compile(r"(?<![a-z])(hz|hertz)\b", re.IGNORECASE)
_MULTIPLE = re.compile(r"(.*\[)\s*((?:\d*\.)?\d+(?:[eE][-+]?\d{1,2})?)(?:\s+|(?=[^\d./]))(.*\])")


@dataclass(frozen=True)
class Choices:
    """What the user has said about headers: THEIRS=OURS pairs, and the units to assume."""

    columns: Sequence[tuple[str, str]] = ()
    assume: System | None = None

    def for_header(self, text: str) -> tuple[str, str] | None:
        """Find the pair that names a header alone. THEIRS may leave out the header's unit."""
        exact = [pair for pair in self.columns if pair[0] == text]
        loose = [
            pair
            for name, rest in (splits(text) if self.columns else ())
            for pair in self.columns
            if name == squash(pair[0]) and _is_a_unit(text, rest)
        ]
        return next(iter(exact + loose), None)

    def lists(self, headers: Collection[str]) -> dict[str, list[str]]:
        """Split each choice such as "A; B=ignore" into its headers.

        A header may hold a semicolon itself, so the longest run that is one of `headers` wins.

        >>> Choices([("Cost; new; Cost;age", "ignore")]).lists(["Cost", "Cost; new", "Age"])
        {'Cost; new; Cost;age': ['Cost; new', 'Cost', 'Age']}
        """
        lists = [pair[0] for pair in self.columns if ";" in pair[0] and is_ignore(pair[1])]
        known = {_list_key(header): header for header in headers} if lists else {}
        return {theirs: _split_list(theirs, known) for theirs in lists}

    def answered_by(self, headers: Collection[str]) -> set[str]:
        """Find the THEIRS of each choice that applies to any of these headers."""
        alone = {pair[0] for pair in map(self.for_header, headers) if pair}
        lists = self.lists(headers).items()
        return alone | {theirs for theirs, names in lists if not set(names).isdisjoint(headers)}


def is_ignore(ours: str) -> bool:
    return squash(ours) in ("", IGNORE)


def _list_key(text: str) -> str:
    return "".join(text.casefold().split())


def _split_list(theirs: str, known: dict[str, str]) -> list[str]:
    parts, names = theirs.split(";"), []
    longest = 1 + max((key.count(";") for key in known), default=0)
    while parts:
        runs = ((n, _list_key(";".join(parts[:n]))) for n in range(longest, 0, -1))
        count, name = next(((n, known[key]) for n, key in runs if key in known), (1, parts[0]))
        names.append(name.strip())
        del parts[:count]
    return list(filter(None, names))


def _is_a_unit(text: str, rest: str) -> bool:
    after_a_comma = text.removesuffix(rest).rstrip().endswith((",", "，"))
    marked = BRACKETED.fullmatch(rest) or kind_of(rest) or scale_in(rest)[0]
    return bool(not rest or after_a_comma or marked)


def split_choice(text: str) -> tuple[str, str]:
    theirs, equals, ours = text.rpartition("=")
    if not equals or not theirs.strip():
        raise refusal(
            "bad-column-choice",
            f"ventres cannot read the column choice {quoted(text)}. Write your header, an equals "
            'sign and our header, as in "q=Airflow [m3/s]".',
        )
    return theirs.strip(), ours.strip()


def multiple_in(ours: str) -> tuple[float, str] | None:
    """Split a factor that is not a power of ten from the unit in a choice.

    >>> multiple_in("Speed [19.8 rpm]"), multiple_in("Airflow [1000 cfm]")
    ((19.8, 'Speed [rpm]'), None)
    """
    if not (found := _MULTIPLE.fullmatch(ours)) or scale_in(ours)[0] or not float(found[2]):
        return None
    return float(found[2]), found[1] + found[3]


def in_multiples(field: Field, text: str, unit: Unit, factor: float) -> Match:
    """Read a column in a multiple of a unit that the user states, whatever unit its header has."""
    stated = Unit(f"{factor:.12g} {unit.name}".strip(), factor * unit.factor, unit.pint)
    if is_per_length(text):
        return as_chosen(field, text, stated, None, ())
    return Match(field, stated, Rank.CHOSEN)


def _unit_at_end(text: str, kind: Kind) -> Unit | None:
    whole = [text] if len(text) > 1 and kind not in DIMENSIONLESS else []  # As in "CFM".
    return next(filter(None, (unit_from(end, kind) for end in (*whole, *endings(text)))), None)


def unit_in(text: str, kind: Kind) -> Unit | None:
    """Find a header's own unit, with its scale wherever that stands."""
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


def any_unit(field: Field, text: str) -> tuple[str, ReadColumn]:
    """Advise on a column whose unit is not clear, with a fix that guesses no unit."""
    assert field.kind is not None
    scale, unscaled = _scale_apart(text)
    bare = _unit_at_end(unscaled, field.kind)
    if bare and field.kind is RESISTANCE and (power := int(scale[4:] or 0)) > 0:
        unit = f"1e-{power} {bare.name}"
        advice = f"If {10**power:,} in the column means 1 {bare.symbol}, its unit is {unit}."
        return advice, ReadColumn(text, field.header, unit)
    if field.kind is ROTATION and _HERTZ.search(text):
        advice = "Give its unit as the rpm for each Hz: 19.8 rpm, for 990 rpm at 50 Hz."
        return advice, ReadColumn(text, field.header, "N rpm", complete=False)
    si = field.kind.si.name
    such = listing([si or "-", f"1e-3 {si}".strip()], "or")
    fix = ReadColumn(text, field.header, "UNIT", complete=False)
    return f"Give its unit, such as {such}.", fix


def _refused(field: Field, text: str, example: Unit) -> Match:
    power = int(scale_in(text)[0][4:] or 0)
    two_way = power > 0 and field.kind in (RESISTANCE, NUMBER)
    own = _unit_at_end(_scale_apart(text)[1], RESISTANCE) if field.kind is RESISTANCE else None
    unit = f"1e-{power} {(own or example).name}".strip() if two_way else example.name or "-"
    error = f"it has no clear unit of {field.header}. Say which unit the figures are in."
    fix = ReadColumn(text, field.header, unit, complete=two_way)  # Otherwise only an example.
    return Match(field, None, Rank.CHOSEN, error, code="unclear-unit", fixes=(fix,))


def two_way_scale(field: Field, text: str, rest: str) -> Match | None:
    """Ask about a header such as "R x 1000 (Ns2/m8)", which is clear except for its scale."""
    scale, unscaled = _scale_apart(rest)
    if not scale or field.kind is not RESISTANCE or not unit_from(unscaled, field.kind):
        return None
    advice, fix = any_unit(field, text)
    error = f"its scale could mean multiplied or divided. {advice}"
    return Match(error=error, suspect=field, code="unclear-scale", fixes=(fix,))


def about_scale(match: Match, text: str) -> Match:
    """Warn of a scale of 10 or 100, which gives believable figures whichever way it is read."""
    if not (match.field and match.unit and match.unit.name.startswith(("1e1 ", "1e2 "))):
        return match
    power, name = match.unit.name[2], match.unit.name[4:]
    doubt = (
        f"ventres read a 1 under {quoted(text)} as {10 ** int(power)} {name}. If the figures were "
        "multiplied already, the results are wrong. Say which is meant."
    )
    fixes = (ReadColumn(text, match.field.header, f"1e{sign}{power} {name}") for sign in ("", "-"))
    return replace(match, doubt=doubt, code="unclear-scale", fixes=tuple(fixes))


def _read_in(text: str, unit: Unit) -> str:
    return f"ventres read {quoted(text)} in {unit.symbol or 'plain numbers'}"


def _not_understood(field: Field, text: str, stated: Unit) -> Match:
    """Read a column in a stated unit, where its header may hold a unit or scale that is unknown."""
    assert field.kind is not None
    tail = text[place.start() :].lower() if (place := UNIT_PLACE.search(text)) else ""
    likely = (
        unit_kind(text)
        or any(len(word) > 1 and find_unit(word, field.kind) for word in text.split())
        or any(scales.in_words(tidy(text).casefold()))
        or (tail and (stated.name.lower() in tail or re.search(r"\d", tail)))
    )
    match = Match(field, stated, Rank.CHOSEN)
    if not (tail or likely):
        return match
    said = f"{_read_in(text, stated)}, as asked, and used no unit or scale from its header."
    if field.kind in DIMENSIONLESS or scale_in(stated.name)[0] or not likely:
        return replace(match, note=said, code="stated-unit")
    remedy = f"Give the scale, as in 1e3 {stated.name}, or 1e0 {stated.name} if there is none."
    fix = ReadColumn(text, field.header, f"1e0 {stated.name}")
    return replace(match, doubt=f"{said} {remedy}", code="unclear-scale", fixes=(fix,))


def _in_stated_unit(field: Field, text: str, stated: Unit) -> Match:
    """Read a column in the unit that the user states. A scale in its header still counts."""
    assert field.kind is not None
    own, (scale, unscaled) = unit_in(text, field.kind), _scale_apart(text)
    if own and math.isclose(own.factor, stated.factor) and own.offset == stated.offset:
        return Match(field, stated, Rank.CHOSEN)
    as_asked = f"{_read_in(text, stated)}, as asked"
    bare = _unit_at_end(unscaled, field.kind)
    if not scale or scale_in(stated.name)[0]:
        if not (own or bare):
            return _not_understood(field, text, stated)
        note = f"{as_asked}, and not in {own.symbol}." if own and own.name else ""
        return Match(field, stated, Rank.CHOSEN, note=note, code="stated-unit")
    size = 10.0 ** int(scale[4:])
    # A kcfm may be what the user has made of "x1000" already.
    folded = any(
        math.isclose(unit.factor * size, stated.factor)
        for unit in field.kind.units
        if not unit.rare
    )
    if bare is not stated and (bare or (folded and stated is not field.kind.si)):
        doubt = f"{as_asked}, and did not apply the scale in its header too. Check the figures."
        return Match(field, stated, Rank.CHOSEN, doubt=doubt, code="unclear-scale")
    if scaled := find_unit(f"{scale} {stated.name}", field.kind):
        note = f"{_read_in(text, scaled)}, with the scale in its header."
        return Match(field, scaled, Rank.CHOSEN, note=note, code="stated-unit")
    return _refused(field, text, stated)


def _in_own_unit(field: Field, text: str, assume: System | None, names: Container[str]) -> Match:
    """Read a column in its header's unit. An unknown unit is never mistaken for no unit."""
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
            f"{_read_in(text, usual)}. If the header ends in another unit, the results are wrong. "
            "Say which unit the figures are in."
        )
        fix = ReadColumn(text, field.header, usual.name or "-")
        return Match(field, None, Rank.CHOSEN, doubt=doubt, code="unclear-unit", fixes=(fix,))
    return Match(field, None, Rank.CHOSEN)


def as_chosen(
    field: Field, text: str, stated: Unit | None, assume: System | None, names: Container[str]
) -> Match:
    """Read a column of figures as the user chose, and warn if its header says more than that.

    `names` are the squashed names that we know, none of which is a unit.
    """
    match = (
        _in_stated_unit(field, text, stated) if stated else _in_own_unit(field, text, assume, names)
    )
    unscaled, as_it_stands = _scale_apart(text)[1], f"ventres read {quoted(text)} as {field.header}"
    if field.kind is not LENGTH and is_per_length(text):
        doubt = f"{as_it_stands} of the whole row, though it seems to be for a set length."
        return replace(
            match,
            doubt=f"{doubt} If so, multiply it by the row's length in a new column.",
            code="per-length-column",
            fixes=(),
        )
    worded = any(scales.in_words(unscaled)) and field.kind is not LENGTH
    if (
        not match.doubt
        and not (stated and scale_in(stated.name)[0])
        and (worded or _FACTOR.search(unscaled))
    ):
        doubt = f"{as_it_stands}, and ignored the number in its header."
        return replace(
            match,
            doubt=f"{doubt} If that is a factor, apply it in a new column.",
            code="ignored-factor",
        )
    return match
