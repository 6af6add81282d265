"""The names that one kind of table's columns go by, and the ways that a header can spell one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from ventres.errors import VentresError
from ventres.inputs.field import Field
from ventres.languages import spoken, translations
from ventres.sheets.choices import Choices
from ventres.sheets.header_text import BRACKETED, splits, unit_from, unit_kind
from ventres.sheets.specs import Match, Rank, TableSpec
from ventres.text import listing, squash
from ventres.units.kinds import DIMENSIONLESS, NUMBER
from ventres.units.spellings import kind_of, parse_unit


def vague_names(field: Field) -> list[str]:
    """List a field's vague headers, in every language."""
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


@lru_cache(maxsize=128)
def _by_name(fields: tuple[Field, ...]) -> Mapping[str, Sequence[tuple[Field, Rank]]]:
    names: dict[str, list[tuple[Field, Rank]]] = {}
    every = [(*name, field) for field in fields for name in _names_of(field)]
    for name, rank, field in sorted(every, key=lambda entry: -entry[1]):
        names.setdefault(squash(name), []).append((field, rank))
    return names


class Vocabulary:
    """The headers that one kind of table knows, with the user's own choices.

    `names` holds the fields that each squashed name can mean, the surest first.
    """

    def __init__(self, spec: TableSpec, choices: Choices) -> None:
        self.spec, self.choices = spec, choices
        self.ambiguous = {
            name: why for key, why in spec.ambiguous.items() for name in spoken("headers", key)
        }
        self.names = _by_name(tuple(spec.fields.values()))

    def readings(self, text: str) -> Iterator[tuple[Field, str, Match]]:
        """Find each field whose name starts a header, with the rest of it and what that means."""
        for name, rest in splits(text):
            bare = name.rstrip("0123456789")
            numbered = [e for e in self.names.get(bare, ()) if e[0].repeats or e[0].adds]
            for field, rank in self.names.get(name, numbered):
                yield field, rest, self._with_rest(field, rank, rest)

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
            return Match(suspect=None if rest or field.adds else field)  # It may be a count.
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
            return Match(field, None, rank, str(error), code="unknown-unit")

    def assumed(self, match: Match) -> Match:
        """Give a header with no unit the assumed one, if there is any."""
        field = match.field
        if field is None or field.kind is None or match.unit:
            return match
        if field.kind in DIMENSIONLESS or self.choices.assume:
            return replace(match, unit=field.unit(self.choices.assume or "si"))
        return match

    def sought(self) -> str:
        """Describe the headers that the table needs."""
        fields = self.spec.fields
        groups = [listing([fields[key].header for key in group], "or") for group in self.spec.needs]
        return ", and also ".join(groups)
