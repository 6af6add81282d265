"""Tabulated k factors, by the name of a lining. All of the figures are second-hand."""

from dataclasses import dataclass
from types import MappingProxyType

from ventres.errors import VentresError
from ventres.text import listing, nearest, quoted, squash


@dataclass(frozen=True)
class Lining:
    """A wall's name, its k factor in kg/m³ at standard density, and who tabulated it."""

    name: str
    k: float
    source: str


_BY_SOURCE = {
    "McPherson, Table 5.1, as quoted in the VentPy library": {
        "smooth concrete": 0.004,
        "shotcrete": 0.0055,
        "unlined, minor irregularities": 0.009,
        "unlined, typical": 0.012,
        "unlined, rough": 0.016,
        "arched drift, bolts and mesh": 0.010,
        "arched ramp, bolts and mesh": 0.014,
        "collapsible fabric duct": 0.0037,
        "flexible spiral duct": 0.011,
        "fibreglass duct": 0.0024,
        "spiral steel duct": 0.0021,
    },
    "National Coal Board, Bulletin 55/153, converted to SI": {
        "smooth-lined shaft": 0.0030,
        "brick shaft": 0.0037,
        "concrete shaft, rope guides and pipes": 0.0065,
        "brick shaft, rope guides and pipes": 0.0074,
        "tubbing shaft": 0.0139,
        "timber shaft": 0.0167,
        "brick shaft, side buntons": 0.0176,
        "brick shaft, side buntons and tie girders": 0.0223,
    },
    "National Coal Board, memorandum of 1971": {
        "steel arches, concreted all round": 0.0037,
        "steel arches, lagged between flanges all round": 0.0074,
        "steel arches, lagged between flanges to the spring": 0.0093,
        "steel arches, lagged behind": 0.0121,
        "steel arches, lagged behind, rough": 0.0158,
    },
    "A common preset of ventilation simulators": {
        "raise-bored": 0.005,
        "average blasted": 0.012,
    },
}
LININGS = MappingProxyType(
    {
        name: Lining(name, k, source)
        for source, table in _BY_SOURCE.items()
        for name, k in table.items()
    }
)
_BY_KEY = {squash(name): lining for name, lining in LININGS.items()}


def find_lining(name: str) -> Lining:
    """Find a lining by its exact name, ignoring case and punctuation."""
    if lining := _BY_KEY.get(squash(name)):
        return lining
    words = [word for word in map(squash, name.split()[:8]) if len(word) > 3]
    sharing = [field for field in LININGS if any(word in squash(field) for word in words)]
    similar = [f'"{field}"' for field in dict.fromkeys(nearest(name, LININGS, 0.7) + sharing)]
    hint = f"Did you mean {listing(similar[:4], 'or')}? " if similar else ""
    raise VentresError(
        f"lining {quoted(name)} is not in the table. {hint}Use a name from the list of linings, "
        "or give a k factor."
    )
