"""From the text of a header to a field and a unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

from ventres.errors import VentresError
from ventres.inputs.field import Field, System
from ventres.text import listing, nearest, quoted, squash
from ventres.units import kinds
from ventres.units.kinds import DIMENSIONLESS, NUMBER, Kind, Unit
from ventres.units.spellings import find_unit, kind_of, parse_unit

_LONGEST = 150
_BOUNDARY = re.compile(r"(?<=[^\W_])(?=[\W_]|$)")
_BRACKETED = re.compile(r"[\[({（【].*[\])}）】]", re.DOTALL)
# Few things in a sheet have these kinds of unit, so an unknown one is worth asking about.
_TELLING = (kinds.VOLUME_FLOW, kinds.MASS_FLOW, kinds.DENSITY, kinds.RESISTANCE)
_SEPARATORS = " \t\r\n\xa0,_:;/=*"


@dataclass(frozen=True)
class TableSpec:
    """A kind of table: its name, its columns, and how to know it and its rows.

    A header must hold one field from each group in `needs`. A row that fills none of `core` is
    not a real one, if it is labelled as a total. `ambiguous` maps a header to why it is refused,
    and `harmless` are headers that look like ours and are rightly left alone.
    """

    name: str
    fields: Mapping[str, Field]
    needs: tuple[tuple[str, ...], ...]
    core: tuple[str, ...] = ()
    ambiguous: Mapping[str, str] = field(default_factory=dict)
    harmless: Sequence[str] = ()
    linked: bool = True  # Whether its names join rows together.
    grouped: bool = False  # Whether a row with no name belongs with the row above.


class Rank(IntEnum):
    """How surely a header means its field."""

    SYMBOL = 0
    ALIAS = 1
    HEADER = 2
    CHOSEN = 3


@dataclass(frozen=True)
class Match:
    """What a header means. With no `field` it is the user's own, but may look like a `suspect`."""

    field: Field | None = None
    unit: Unit | None = None
    rank: Rank = Rank.SYMBOL
    error: str = ""
    suspect: Field | None = None


@dataclass
class Choices:
    """The user's own say: THEIRS=OURS pairs, and the unit system of headers with no unit."""

    columns: Sequence[tuple[str, str]] = ()
    assume: System | None = None
    used: set[str] = field(default_factory=set)


def split_choice(text: str) -> tuple[str, str]:
    theirs, equals, ours = text.rpartition("=")
    if not equals or not theirs.strip():
        raise VentresError(f'--column {quoted(text)} should read like "q=Airflow [m3/s]".')
    return theirs.strip(), ours.strip()


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a header after a word, as (squashed name, rest), longest name first."""
    for boundary in reversed(list(_BOUNDARY.finditer(text))):
        name, rest = text[: boundary.start()], text[boundary.start() :]
        rest = re.sub(r"^[.)\]]+", "", rest).strip(_SEPARATORS)
        yield squash(name), "" if rest in ("#", "?") else rest


def unit_kind(text: str) -> Kind | None:
    """What the unit at the end of a header measures, if it has one."""
    endings = [text, *(rest for _, rest in reversed(list(_splits(text[:_LONGEST]))))]
    found = (kind_of(ending) for ending in endings if len(ending) > 1)
    return next((kind for kind in found if kind not in (None, NUMBER)), None)


def _measures(known: Field, kind: Kind) -> bool:
    return known.kind is not None and any(find_unit(u.name, known.kind) for u in kind.units)


class Matcher:
    """Reads headers as the columns of one kind of table."""

    def __init__(self, spec: TableSpec, choices: Choices) -> None:
        self.spec, self.choices = spec, choices
        self._seen: dict[str, Match] = {}
        self._names: dict[str, list[tuple[Field, Rank]]] = {}
        for rank in (Rank.HEADER, Rank.ALIAS, Rank.SYMBOL):
            for known in spec.fields.values():
                names = {Rank.HEADER: known.header, Rank.ALIAS: known.aliases}
                for name in filter(None, names.get(rank, known.symbols).split(", ")):
                    self._names.setdefault(squash(name), []).append((known, rank))

    def match(self, text: str) -> Match:
        if len(text) > _LONGEST:
            return Match()
        if text not in self._seen:
            self._seen[text] = self._chosen(text) or self._recognised(text)
        return self._seen[text]

    def choice_for(self, text: str) -> tuple[str, str, str] | None:
        """The (theirs, ours) pair that applies to a header, and what follows theirs in it."""
        pairs = self.choices.columns
        exact = [(theirs, ours, "") for theirs, ours in pairs if theirs == text]
        loose = [
            (theirs, ours, rest)
            for name, rest in (_splits(text) if pairs else ())
            for theirs, ours in pairs
            if name == squash(theirs) and (not rest or _BRACKETED.fullmatch(rest) or kind_of(rest))
        ]
        return next(iter(exact + loose), None)

    def _chosen(self, text: str) -> Match | None:
        if not (choice := self.choice_for(text)):
            return None
        _, ours, rest = choice
        if squash(ours) in ("", "ignore"):
            return Match(rank=Rank.CHOSEN)
        target = self._recognised(ours)
        known = target.field or (target.suspect if squash(ours) in self._names else None)
        if known is None:
            return None  # It may be meant for another of the job's tables.
        unit = target.unit
        if unit is None and known.kind and not target.error:
            rests = [rest] if rest else [tail for _, tail in _splits(text) if tail]
            unit = next(filter(None, (self._unit(known, tail) for tail in rests)), None)
            if unit is None and self._hints_at_unit(known, text):
                example = f'--column "{text}={known.header} [{known.unit().name or "-"}]"'
                error = f"no unit of {known.header} is clear in it. Give its own, as in {example}."
                return Match(known, None, Rank.CHOSEN, error)
        return Match(known, unit, Rank.CHOSEN, target.error)

    def _hints_at_unit(self, known: Field, text: str) -> bool:
        """Whether a header may state a unit, which an assumed one must not then replace."""
        assumed = self.choices.assume is not None and known.kind not in DIMENSIONLESS
        return unit_kind(text) is not None or (assumed and _BRACKETED.search(text) is not None)

    def _unit(self, known: Field, rest: str) -> Unit | None:
        if known.kind is None or not rest:
            return None
        return find_unit(rest, known.kind) or find_unit(
            re.sub(r"^(?i:in|en)[ _]", "", rest.strip("[]()")), known.kind
        )

    def _recognised(self, text: str) -> Match:
        suspect, mistaken, found = None, None, None
        for name, rest in _splits(text):
            unitless = not rest or find_unit(rest, NUMBER) is not None
            if name in self.spec.ambiguous and unitless and not found:
                return Match(error=self.spec.ambiguous[name].replace("THEIRS", text))
            bare = name.rstrip("0123456789")
            repeated = [e for e in self._names.get(bare, ()) if e[0].repeats or e[0].adds]
            for known, rank in self._names.get(name, repeated):
                match = self._with_rest(known, rank, rest)
                if match.field and not match.error:
                    found = found or match
                    if match.unit and match.field is found.field:  # "Dia. m" is not "diam".
                        return match
                mistaken = mistaken or (match if match.error else None)
                suspect = suspect or match.suspect
        return found or mistaken or Match(suspect=suspect)

    def _with_rest(self, known: Field, rank: Rank, rest: str) -> Match:
        """What a header means that starts with a name of `known`, and goes on with `rest`."""
        bracketed = _BRACKETED.fullmatch(rest) is not None
        if known.kind is None:
            measured = kind_of(rest) not in (None, NUMBER) and not known.raw
            return Match(known, None, rank) if not rest or (bracketed and not measured) else Match()
        if unit := self._unit(known, rest):
            return Match(known, unit, rank)
        for name, tail in _splits(rest):  # As in "Roughness e [mm]".
            if ranks := [own for other, own in self._names.get(name, ()) if other is known]:
                return self._with_rest(known, max(rank, *ranks), tail)
        if rank is Rank.SYMBOL:
            if not (rest or known.repeats or known.kind in DIMENSIONLESS) and self.choices.assume:
                return Match(known, None, rank)
            unmeasured = bracketed and kind_of(rest) in (None, NUMBER)
            unmeasured |= known.kind is NUMBER and unit_kind(f"x {rest}") is None
            return Match(suspect=known if not rest or unmeasured else None)
        if not rest:
            return Match(known, None, rank)
        if not bracketed or (rank is Rank.ALIAS and kind_of(rest)):
            return Match(suspect=known)
        try:
            return Match(known, parse_unit(rest[1:-1], known.kind), rank)
        except VentresError as error:
            return Match(known, None, rank, str(error))

    def resembles(self, text: str) -> Field | None:
        """The field that an unknown header may have been meant as."""
        match = self.match(text)
        name = re.split(r"[\[(,]", text[:_LONGEST])[0]
        if match.rank is Rank.CHOSEN or squash(name) in map(squash, self.spec.harmless):
            return None
        if match.suspect:
            return match.suspect
        long = {n: e[0][0] for n, e in self._names.items() if len(n) > 3 and e[0][1] > Rank.SYMBOL}
        words = re.findall(r"[^\W_]+", name)
        endings = [squash("".join(words[start:])) for start in range(1, len(words))]
        stems = [squash(name), squash("".join(words[:-1]))]
        found = [hit for stem in stems if stem for hit in nearest(stem, long, 0.8)]
        found += [end for end in endings if end in long and long[end].kind]
        kind = unit_kind(text)
        alike = [long[hit] for hit in found if kind is None or _measures(long[hit], kind)]
        if kind in _TELLING:
            alike += [known for known in self.spec.fields.values() if known.kind is kind]
        return next(iter(alike), None)

    def assumed(self, match: Match) -> Match:
        """The match with the unit that goes without saying, if there is one."""
        known = match.field
        if known is None or known.kind is None or match.unit:
            return match
        if known.kind in DIMENSIONLESS or self.choices.assume:
            return replace(match, unit=known.unit(self.choices.assume or "si"))
        return match

    def sought(self) -> str:
        """The headers that the table needs, in words."""
        fields = self.spec.fields
        groups = [listing([fields[key].header for key in group], "or") for group in self.spec.needs]
        return ", and also ".join(groups)
