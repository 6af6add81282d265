"""The parts of a header's text: its words, and the unit after them."""

import re
from collections.abc import Iterator

from ventres.inputs.field import System
from ventres.languages import translations
from ventres.text import squash
from ventres.units.kinds import LENGTH, NUMBER, Kind, Unit
from ventres.units.spellings import find_unit, kind_of, tidy

LONGEST = 150
BRACKETED = re.compile(r"[\[({（【].*[\])}）】]", re.DOTALL)
# After a word; where Chinese, which has no spaces, meets a unit; and in kx10^10.
_BOUNDARY = re.compile(r"(?<=[^\W_])(?=[\W_]|$)|(?<=[一-鿿])(?=[^\W一-鿿])|(?<=[kK])(?=x10)")
_SEPARATORS = " \t\r\n\xa0,，_:：;/=*"
_INSIDE_A_UNIT = re.compile(r"[\[({（【][^\])}）】,，]*$|[,，][^/]*/$")
# Where a unit is put: in brackets, after a comma or a stroke, after "in", or with a power.
UNIT_PLACE = re.compile(r"[\[({（【,，;/°%²³]|\s(in|en|em)\s|[\s_][^\W\d]+\d", re.IGNORECASE)
_CUSTOMARY = re.compile(r"ft|cfm|fpm|lb|\bin|P\.U|hp|degF|psi|thou|yd|US")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+")


def splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a header after a word, as (squashed name, rest), longest name first."""
    for boundary in reversed(list(_BOUNDARY.finditer(text[:LONGEST]))):
        name, rest = text[: boundary.start()], text[boundary.start() :]
        rest = re.sub(r"^[.)\]]+", "", rest).strip(_SEPARATORS)
        yield squash(name), "" if rest in ("#", "?") else rest


def endings(text: str) -> list[str]:
    """What follows each of a header's words, longest first. Half of a unit is not one.

    >>> endings("Air flow (std m3/s)")
    ['flow (std m3/s)', '(std m3/s)']
    """
    rests = [rest for _, rest in splits(text) if rest][::-1]
    return [rest for rest in rests if not _INSIDE_A_UNIT.search(text[: text.rfind(rest)])]


def unit_kind(text: str) -> Kind | None:
    """What the unit at the end of a header measures, if it has one."""
    found = (kind_of(ending) for ending in (text, *endings(text)) if len(ending) > 1)
    return next((kind for kind in found if kind not in (None, NUMBER)), None)


def unit_from(rest: str, kind: Kind | None) -> Unit | None:
    """The unit of this kind that the end of a header spells, as in "[ft]" or "in ft"."""
    if kind is None or not rest:
        return None
    bare = re.sub(r"^(?i:in|en|em)[ _]", "", rest.strip("[]()"))
    return find_unit(rest, kind) or find_unit(bare, kind)


def is_per_length(text: str) -> bool:
    """Whether a header's figures are for some length, and not for the whole of their row.

    >>> is_per_length("R (Ns2/m8/100m)"), is_per_length("R per km"), is_per_length("k (kg/m³)")
    (True, True, False)
    """
    plain = tidy(text).casefold()
    per = "|".join(map(re.escape, ("per", *translations("words", "per"))))
    lengths = re.findall(rf"(?:/|\b(?:{per})(?![^\W\d]))[\s\d,]*+([^\W\d_]++)(?![\d^*-])", plain)
    in_a_word = any(word in plain for word in translations("words", "per length"))
    return in_a_word or any(find_unit(length, LENGTH) for length in lengths)


def words_of(text: str) -> list[str]:
    """The words before any unit in brackets or after a comma, squashed.

    >>> words_of("fanCoefficient (x1000)"), words_of("Presión_total, Pa")
    (['fan', 'coefficient'], ['presion', 'total'])
    """
    name = re.split(r"[\[(（【,，]", text[:LONGEST])[0]
    pieces = re.findall(r"[^\W_]+", name)
    return [squash(w) for p in pieces for w in (_WORD.findall(p) if p.isascii() else [p])]


def system_of(units: list[Unit]) -> System:
    """Find the system that most of some units belong to."""
    named = [unit.name for unit in units if unit.name]
    return "us" if 2 * sum(bool(_CUSTOMARY.search(name)) for name in named) > len(named) else "si"
