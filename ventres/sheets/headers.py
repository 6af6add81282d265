"""From the text of a header to a field and a unit."""

from dataclasses import replace

from ventres.errors import VentresError
from ventres.inputs.field import Field
from ventres.languages import spoken, translations
from ventres.sheets.choices import (
    Choices,
    about_scale,
    as_chosen,
    in_multiples,
    multiple_in,
    two_way_scale,
    unit_in,
)
from ventres.sheets.header_text import BRACKETED, LONGEST, splits, unit_from, unit_kind
from ventres.sheets.specs import Match, Rank, TableSpec
from ventres.text import listing, squash
from ventres.units.kinds import DIMENSIONLESS, NUMBER, ROTATION
from ventres.units.spellings import find_unit, kind_of, parse_unit, scale_in


def vague_names(field: Field) -> list[str]:
    """Its vague headers, in any language."""
    own = list(filter(None, field.vague.split(", ")))
    sure = [field.header, *filter(None, field.aliases.split(", "))]
    return [
        *own,
        *(other for name in own for other in translations("headers", name)),
        *(other for name in sure for other in translations("beside_a_unit", name)),
    ]


def _names_of(field: Field) -> list[tuple[str, Rank]]:
    aliases, symbols = (list(filter(None, s.split(", "))) for s in (field.aliases, field.symbols))
    sure = [field.header, *aliases]
    symbols += [other for name in symbols for other in translations("headers", name)]
    return [
        (field.header, Rank.HEADER),
        *((name, Rank.ALIAS) for name in aliases),
        *((other, Rank.TRANSLATION) for name in sure for other in translations("headers", name)),
        *((name, Rank.SYMBOL) for name in symbols),
        *((name, Rank.VAGUE) for name in vague_names(field)),
    ]


class Matcher:
    """Reads headers as the columns of one kind of table.

    `names` holds the fields that each squashed name can mean, the surest first.
    """

    def __init__(self, spec: TableSpec, choices: Choices) -> None:
        self.spec, self.choices = spec, choices
        self._seen: dict[str, Match] = {}
        self._ambiguous = {
            name: why for key, why in spec.ambiguous.items() for name in spoken("headers", key)
        }
        self.names: dict[str, list[tuple[Field, Rank]]] = {}
        every = [(*name, field) for field in spec.fields.values() for name in _names_of(field)]
        for name, rank, field in sorted(every, key=lambda entry: -entry[1]):
            self.names.setdefault(squash(name), []).append((field, rank))

    def match(self, text: str) -> Match:
        if len(text) > LONGEST:
            return Match()
        if text not in self._seen:
            self._seen[text] = self._chosen(text) or self._recognised(text)
        return self._seen[text]

    def _chosen(self, text: str) -> Match | None:
        if not (choice := self.choices.for_header(text)):
            return None
        if squash(ours := choice[1]) in ("", "ignore"):
            return Match(rank=Rank.CHOSEN)
        negated = ours.lower().startswith("not ")
        target = self._recognised(ours[4:] if negated else ours)
        if not target.unit and (multiple := multiple_in(ours)):
            plain = self._recognised(multiple[1])
            if plain.field and plain.unit and not plain.unit.offset:
                return in_multiples(plain.field, text, plain.unit, multiple[0])
        field = target.field or (target.suspect if squash(ours) in self.names else None)
        if field is None or (negated and field.choices != ("yes", "no")):
            return None  # It may be meant for another of the job's tables.
        if field.kind is None or target.error:
            return Match(field, target.unit, Rank.CHOSEN, target.error, negated=negated)
        return as_chosen(field, text, target.unit, self.choices.assume, self.names)

    def _recognised(self, text: str) -> Match:
        suspect, mistaken, found, asked = None, None, None, None
        for name, rest in splits(text):
            if name in self._ambiguous and not found and self._is_unitless(name, rest):
                return Match(error=self._ambiguous[name].replace("THEIRS", text))
            bare = name.rstrip("0123456789")
            numbered = [e for e in self.names.get(bare, ()) if e[0].repeats or e[0].adds]
            for field, rank in self.names.get(name, numbered):
                match = self._with_rest(field, rank, rest)
                if match.field and not match.error:
                    found = found or match
                    if match.unit and match.field is found.field:  # "Dia. m" is not "diam".
                        return about_scale(match, text)
                mistaken = mistaken or (match if match.error else None)
                suspect = suspect or match.suspect
                if not mistaken and field.key in self.spec.unambiguous and not field.lenient:
                    asked = asked or two_way_scale(field, text, rest)
        named = found.field if found else None
        if found and named and named.kind and (named.audited or named.kind is ROTATION):
            found = replace(found, unit=unit_in(text, named.kind))  # As in "Air kW" or "RPM".
        return found or mistaken or asked or self._by_unit_alone(text) or Match(suspect=suspect)

    def _by_unit_alone(self, text: str) -> Match | None:
        """A header that is only a unit, which counts if no other column gives the same."""
        if meant := self.spec.shorthand.get(squash(text)):
            return replace(self._recognised(meant), rank=Rank.VAGUE)
        for field in (self.spec.fields[key] for key in self.spec.by_unit):
            if unit := unit_from(text, field.kind):
                return about_scale(Match(field, unit, Rank.VAGUE), text)
        return None

    def _is_unitless(self, name: str, rest: str) -> bool:
        """Whether nothing but a plain number's unit, or a scale that names no unit, follows."""
        if not rest or find_unit(rest, NUMBER):
            return True
        has_unit = any(unit_from(rest, field.kind) for field, _ in self.names.get(name, ()))
        return not has_unit and not squash(scale_in(rest)[1])

    def _with_rest(self, field: Field, rank: Rank, rest: str) -> Match:
        """What a header means that starts with a name of `field`, and goes on with `rest`."""
        bracketed = BRACKETED.fullmatch(rest) is not None
        if field.kind is None:
            measured = kind_of(rest) not in (None, NUMBER) and not field.raw
            return Match(field, None, rank) if not rest or (bracketed and not measured) else Match()
        if unit := unit_from(rest, field.kind):
            return Match(field, unit, rank)
        for name, tail in splits(rest):  # As in "Roughness e [mm]".
            if ranks := [own for other, own in self.names.get(name, ()) if other is field]:
                return self._with_rest(field, max(rank, *ranks), tail)
        if rank is Rank.VAGUE:
            return Match(suspect=None if rest or field.adds else field)  # It may count doors.
        if rank is Rank.SYMBOL:
            if not (rest or field.repeats or field.kind in DIMENSIONLESS) and self.choices.assume:
                return Match(field, None, rank)
            unmeasured = bracketed and kind_of(rest) in (None, NUMBER)
            unmeasured |= field.kind is NUMBER and unit_kind(f"x {rest}") is None
            return Match(suspect=field if not rest or unmeasured else None)
        if not rest:
            return Match(field, None, rank)
        if not bracketed or field.lenient or (rank < Rank.HEADER and kind_of(rest)):
            return Match(suspect=field)
        try:
            return Match(field, parse_unit(rest[1:-1], field.kind), rank)
        except VentresError as error:
            return Match(field, None, rank, str(error))

    def assumed(self, match: Match) -> Match:
        """The match with the unit that goes without saying, if there is one."""
        field = match.field
        if field is None or field.kind is None or match.unit:
            return match
        if field.kind in DIMENSIONLESS or self.choices.assume:
            return replace(match, unit=field.unit(self.choices.assume or "si"))
        return match

    def sought(self) -> str:
        """The headers that the table needs, in words."""
        fields = self.spec.fields
        groups = [listing([fields[key].header for key in group], "or") for group in self.spec.needs]
        return ", and also ".join(groups)
