"""The catalogue of shock losses, and the reader of lists such as "entry; 2 x sharp bend"."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError
from ventres.text import listing, nearest, quoted, squash
from ventres.units.numbers import parse_number


def _area_ratio(ratio: Floats) -> Floats:
    if np.any((ratio < 0) | (ratio > 1)):
        raise VentresError(
            "the area ratio must be from 0 to 1. Divide the smaller area by the larger."
        )
    return ratio


def expansion(ratio: Floats) -> Floats:
    return (1 - _area_ratio(ratio)) ** 2


def contraction(ratio: Floats) -> Floats:
    return 0.5 * (1 - _area_ratio(ratio))


def _bend(degrees: Floats, radius: Floats, aspect: Floats) -> Floats:
    if np.any((degrees < 0) | (degrees > 180) | (radius < 0.5) | (aspect <= 0)):
        raise VentresError(
            "this bend is not possible. Give an angle of 0 to 180 degrees, a centre-line radius "
            "of at least 0.5 times the width, and a height above zero."
        )
    return (degrees / 90) ** 2 / (radius * np.sqrt(aspect))


def rounded_bend(degrees: Floats, radius: Floats, aspect: Floats) -> Floats:
    return 0.25 * _bend(degrees, radius, aspect) / radius


def square_bend(degrees: Floats, radius: Floats, aspect: Floats) -> Floats:
    return 0.60 * _bend(degrees, radius, aspect)


@dataclass(frozen=True)
class Fitting:
    """One shock loss in the catalogue of fittings.

    Attributes
    ----------
    name : str
        The name to use in a list of fittings.
    shock_factor : float or callable
        The loss in velocity pressures, or a function of `parameters` that gives it.
    source : str
        Where the figure comes from.
    parameters : tuple of str
        The meaning of each number that follows the name, in brackets.
    aliases : tuple of str
        Other names for the fitting.

    Examples
    --------
    >>> FITTINGS["exit"].shock_factor
    1.0
    """

    name: str
    shock_factor: float | Callable[..., Any] = field(repr=False)
    source: str
    parameters: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()

    @property
    def usage(self) -> str:
        return f"{self.name} ({', '.join(self.parameters)})" if self.parameters else self.name


_QUOTED = "Lahiouel and Haddad, Table 1, quoting Bhave"
_MEASURED = "Lahiouel and Haddad, Table 1, measured in water pipes"
_RATIO, _BEND = ("area ratio",), ("degrees", "radius/width", "height/width")
# fmt: off
FITTINGS = MappingProxyType({fitting.name: fitting for fitting in (
    Fitting("entry", 0.5, "A contraction from a very large area",
            aliases=("inlet", "entrance")),
    Fitting("exit", 1.0, "An expansion to a very large area", aliases=("outlet", "discharge")),
    Fitting("expansion", expansion, "(1 - ratio)², from the momentum balance", _RATIO,
            ("sudden expansion", "enlargement", "sudden enlargement")),
    Fitting("contraction", contraction, f"0.5 (1 - ratio), which gives the 0.34 of {_QUOTED}",
            _RATIO, ("sudden contraction",)),
    Fitting("sharp bend", 0.75, f"A 90° pipe elbow, not a corner in a drift. {_QUOTED}",
            aliases=("90 bend", "sharp 90 bend", "sudden bend")),
    Fitting("square corner", 1.2, "A 90° corner in a drift, with no rounding. Rennels and "
            "Hudson's mitre bend, as in the fluids library"),
    Fitting("gentle bend", 0.18, f"{_QUOTED} (45°, long radius)",
            aliases=("45 bend", "progressive bend")),
    Fitting("venturi", 0.72, _QUOTED, aliases=("venturi meter",)),
    Fitting("rounded bend", rounded_bend, "McElroy's formula, second-hand", _BEND),
    Fitting("square bend", square_bend, "McElroy's formula, second-hand", _BEND),
    Fitting("pipe enlargement", 0.40, f"{_QUOTED} (diameters 1 to 1.8)"),
    Fitting("pipe contraction", 0.34, f"{_QUOTED} (diameters 1.8 to 1)"),
    Fitting("measured pipe enlargement", 0.21, f"{_MEASURED} (diameters 1 to 1.8)"),
    Fitting("measured pipe contraction", 0.39, f"{_MEASURED} (diameters 1.8 to 1)"),
    Fitting("measured sharp bend", 0.70, _MEASURED),
    Fitting("measured gentle bend", 0.197, _MEASURED),
    Fitting("measured venturi", 0.61, _MEASURED),
)})
# fmt: on
_BY_KEY = {squash(name): f for f in FITTINGS.values() for name in (f.name, *f.aliases)}
_ITEM = re.compile(
    r"(?:(?P<before>\d{1,3})\s*[x×*]\s*|(?P<count>\d)\s+)?(?P<name>[^()]+?)\s*"
    r"(?:\((?P<numbers>[^()]*)\))?(?:\s+[x×*]\s*(?P<after>\d{1,3}))?",
    re.IGNORECASE,
)


_RIGHT_ANGLES = {"square corner": " (in a drift)", "sharp bend": " (a pipe elbow)"}
SHAFT_TOP = "shaft top and insets"
_SHAFT_TOP = ("shafttopandinsets", "shafttopinsets", "shafttopandinset")


def _items(fittings: str) -> list[str]:
    items = [item.strip() for item in re.split(r"[;+\n]|,(?![^()]*\))", fittings)]
    return [item for item in items if item and squash(item) != "none"]


def shaft_tops(fittings: str) -> float:
    """Count "shaft top and insets" in a list. That item adds a length, not a shock factor."""
    return float(sum(squash(item) in _SHAFT_TOP for item in _items(fittings)))


def _one(item: str) -> float:
    if squash(item) in _SHAFT_TOP:
        return 0.0
    match = _ITEM.fullmatch(item[:200])
    key = squash(match["name"]) if match else ""
    fitting = _BY_KEY.get(key) or _BY_KEY.get(key.removesuffix("s"))
    if not match or not fitting:
        names = nearest(item, [*FITTINGS, SHAFT_TOP])
        if re.search("bend|elbow|corner", item, re.IGNORECASE):
            names = list(dict.fromkeys([*_RIGHT_ANGLES, *names]))
        similar = [f'"{name}"{_RIGHT_ANGLES.get(name, "")}' for name in names]
        hint = f"Did you mean {listing(similar, 'or')}? " if similar else ""
        raise VentresError(
            f"fitting {quoted(item)} is not in the catalogue. {hint}Use a name from the list of "
            "fittings, or give a shock factor."
        )
    between = r",\s+|\s+" if len(fitting.parameters) < 2 else r"[,\s]+"
    numbers = [parse_number(text) for text in re.split(between, match["numbers"] or "") if text]
    if len(numbers) != len(fitting.parameters) or any(u not in ("", "°") for _, u in numbers):
        raise VentresError(f'fitting {quoted(item)} should be written as "{fitting.usage}".')
    factor = fitting.shock_factor
    each = float(factor(*(np.array(n) for n, _ in numbers))) if callable(factor) else factor
    return each * int(match["before"] or match["count"] or 1) * int(match["after"] or 1)


def total_shock_factor(fittings: str) -> float:
    """The sum of the shock factors in a list.

    >>> total_shock_factor("entry; 2 x sharp bend; expansion (0.5)")
    2.25
    """
    return sum(_one(item) for item in _items(fittings))
