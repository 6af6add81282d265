"""Scale factors beside a unit, in figures or in words: cfm x 1000, 10⁻³ Ns²/m⁸, тыс. м³/ч."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ventres.languages import translations

_IN_FIGURES = re.compile(
    r"""(?:(?<![a-z])x|\*|(?<=[a-z])x(?=\s*10))?\s*(?<![\d^.])(?:
        10\s*(?:\^|\*\*)\s*\(?(?P<power>[-+]?\d{1,2})\)?
      | 10(?P<flattened>-\d{1,2})
      | (?:1(?:\.0)?\s?|(?<![a-z]))e(?P<exponent>[-+]?\d{1,2})
      | (?P<zeros>10{0,2}(?:[ ,]?000){1,2}|(?<!\d[ ,])'?000)s?(?:\ of)?
      | (?<![a-z])(?P<thousand>thousand)s?(?:\ of)?
    )(?!\d)\s*(?:x(?![a-z]))?
    # A small factor is one only with its sign of multiplication.
    | (?:(?<![a-z])x|(?<!\*)\*|·)\s*(?P<after>100?|0[.,]0{0,5}1)(?![.,]?\d|\s*(?:\^|\*\*)|-\d)
    | (?<![\w^.,/])(?P<before>100?)\s*x(?![a-z])""",
    re.VERBOSE,
)
_WORDS = {"hundred": 2, "thousand": 3, "ten thousand": 4, "million": 6}


class Scale(NamedTuple):
    """A power of ten, and the text on either side of it."""

    power: int
    before: str
    after: str


def in_figures(plain: str) -> Scale | None:
    """The first scale in a text that has been tidied and casefolded.

    >>> in_figures("m3/s x 100"), in_figures("per 100 m")
    (Scale(power=2, before='m3/s ', after=''), None)
    """
    if (found := _IN_FIGURES.search(plain)) is None:
        return None
    if written := found["zeros"] or found["after"] or found["before"]:
        power = written.count("0") * (-1 if written.endswith("1") else 1)
    else:
        power = int(found["power"] or found["flattened"] or found["exponent"] or 3)
    before, after = plain[: found.start()], plain[found.end() :]
    if re.search(r"(/|per)\s*\(\s*$", before) and re.match(r"[^()]*\)\s*(\^|\*\*)?2", after):
        power *= -2  # As in: in. w.g./(100,000 cfm)².
    return Scale(power, before, after)


@cache
def _words() -> tuple[re.Pattern[str], dict[str, int]]:
    powers = {
        word.casefold(): power
        for name, power in _WORDS.items()
        for word in (name, f"{name}s", f"{name}s of", *translations("words", name))
    }
    letter = r"[^\W\d_一-鿿]"  # Chinese has no spaces round its words.
    patterns = [
        f"(?<!{letter}){re.escape(word)}(?!{letter})" if re.match(letter, word) else re.escape(word)
        for word in sorted(powers, key=len, reverse=True)
    ]
    return re.compile("|".join(patterns)), powers


def in_words(plain: str) -> Iterator[Scale]:
    """Each word that may be a scale. "Miles" and "mil" are lengths too, so the caller decides."""
    pattern, powers = _words()
    for found in pattern.finditer(plain):
        yield Scale(powers[found[0]], plain[: found.start()], plain[found.end() :])
