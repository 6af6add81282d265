"""From a unit as somebody typed it to a unit of the closed table."""

import re
import unicodedata
from functools import cache, lru_cache

from ventres.errors import VentresError
from ventres.languages import translations
from ventres.text import SUPERSCRIPT_RUN, SUPERSCRIPTS, listing, quoted
from ventres.units import scales
from ventres.units.kinds import (
    K_FACTOR,
    KINDS,
    MASS_FLOW,
    NUMBER,
    RESISTANCE,
    TEMPERATURE,
    VOLUME_FLOW,
    Kind,
    Unit,
)

_LONGEST = 80
# Applied before Unicode's own folding, which would turn º into the letter o.
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("º˚ᵒ", "°")
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("′’‘´", "'")
    | dict.fromkeys("″”“", '"')
    | dict.fromkeys("∕⁄", "/")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff\u00ad", "")
    | {"×": "x"}
)
_CYRILLIC_TWINS = str.maketrans("аеорсхкм", "aeopcxkm")


def tidy(text: str) -> str:
    """`text` with look-alike characters made plain, and superscripts written with ^."""
    if text.isascii():
        return text
    text = SUPERSCRIPT_RUN.sub(lambda run: "^" + run[0].translate(SUPERSCRIPTS), text)
    # Unicode's folding would make 11/2 of 1½, and 12 of 1₂.
    text = "".join(f" {char}" if unicodedata.category(char) == "No" else char for char in text)
    return unicodedata.normalize("NFKC", text.translate(_LOOK_ALIKES)).translate(_LOOK_ALIKES)


def _key(text: str) -> str:
    text = tidy(text).casefold().replace("''", '"').translate(_CYRILLIC_TWINS)
    text = re.sub(r"(?<![a-z])per(?![a-z])(?! ?cent)", "/", text)
    text = re.sub(r"deg(rees?)?", "°", text)
    return re.sub(r"[\s.,·⋅•*^_()\[\]{}]|(?<=[a-z])-(?=[a-z])", "", text)


def spellings_of(unit: Unit) -> list[str]:
    """Every listed way to write a unit, in any language."""
    english = [unit.name, unit.symbol, *filter(None, unit.spellings.split(", "))]
    return english + [other for name in english for other in translations("units", name)]


@cache
def _table(kind: Kind) -> dict[str, Unit]:
    table = {_key(spelling): unit for unit in kind.units for spelling in spellings_of(unit)}
    # Headers such as q_m3_s write the stroke as an underscore.
    return {key.replace("/", ""): unit for key, unit in table.items()} | table


def _scale(plain: str) -> scales.Scale | None:
    """A scale in figures; or in words, if it stands just before a unit of flow."""
    flows = (_table(VOLUME_FLOW), _table(MASS_FLOW))
    worded = (s for s in scales.in_words(plain) if any(_key(s.after) in units for units in flows))
    return next(worded, None) or scales.in_figures(plain)


@lru_cache(maxsize=4096)
def find_unit(text: str, kind: Kind) -> Unit | None:
    """The unit of this kind that `text` spells, with any scale factor, or None.

    >>> from ventres.units.kinds import VOLUME_FLOW
    >>> find_unit("M³/Sec.", VOLUME_FLOW).name
    'm3/s'
    """
    if len(text) > _LONGEST:
        return None
    if unit := _table(kind).get(_key(text)):
        return unit
    scale = _scale(tidy(text).casefold())
    if scale is None or kind is TEMPERATURE:
        return None
    rest, power = _key(f"{scale.before} {scale.after}"), scale.power
    if kind is K_FACTOR and abs(power) == 10 and not rest:
        return K_FACTOR["1e-10 lbf min2/ft4"]  # No other k is tabulated so.
    unit = _table(kind).get(rest)
    if unit is None or scales.in_figures(unit.name):
        return None
    if power > 0 and (kind is K_FACTOR or unit.name == "in min2/ft6"):
        power = -power  # "k × 10¹⁰" heads figures that were multiplied to make them readable.
    elif power > 0 and kind in (RESISTANCE, NUMBER):
        return None  # Multiplied already, or still to be multiplied? Both give believable figures.
    name = f"1e{power} {unit.name}".strip()
    return Unit(name, unit.factor * 10.0**power, unit.pint)


def scale_in(text: str) -> tuple[str, str]:
    """Any scale factor in a text, in one plain form, and the text without it.

    >>> scale_in("Flow ×10³ (cfm)")
    ('x10^3', 'flow  (cfm)')
    """
    plain = tidy(text).casefold()
    if (scale := _scale(plain)) is None:
        return "", plain
    return f"x10^{scale.power}", f"{scale.before.rstrip()}  {scale.after}"


@cache
def _every_key() -> frozenset[str]:
    return frozenset(key for kind in KINDS for key in _table(kind))


@lru_cache(maxsize=4096)
def kind_of(text: str) -> Kind | None:
    """The kind of quantity that a unit measures, if it is one of ours."""
    if len(text) > _LONGEST or not (_key(text) in _every_key() or _scale(tidy(text).casefold())):
        return None  # Most texts are no unit, and need not be tried as each kind.
    return next((kind for kind in KINDS if find_unit(text, kind)), None)


def parse_unit(text: str, kind: Kind) -> Unit:
    """The unit of this kind that `text` spells, or an error that lists the choices."""
    if unit := find_unit(text, kind):
        return unit
    if kind in (RESISTANCE, NUMBER) and scale_in(text[:_LONGEST])[0]:
        raise VentresError(
            f"the scale in {quoted(text)} could mean multiplied or divided. Write what one unit "
            f'of the column is worth, such as "1e-3 {kind.si.name}".'
        )
    other = kind_of(text) if _key(text) else None
    found = f"is a unit of {other.name}" if other else "is not a unit that ventres knows"
    if kind is NUMBER:
        raise VentresError(f"{quoted(text)} {found}, and a plain number is needed.")
    choices = listing([unit.name for unit in kind.units[:7]], "or")
    raise VentresError(f"{quoted(text)} {found}. For {kind.name}, use {choices}.")
