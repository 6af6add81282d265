"""The one record that describes a quantity, as an argument, as a column and in the docs."""

import math
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, Literal, TypeAlias

from ventres.text import figure
from ventres.units.kinds import FRACTION, NUMBER, Kind, Unit

System: TypeAlias = Literal["si", "us"]
ANY = (-math.inf, math.inf)
_DECLARED: set[str] = set()  # The key of every `Field` that has been made.
_WITH_FIELDS = (
    "airways",
    "fans",
    "mine",
    "network",
    "planning",
    "ducts",
    "survey",
    "calibration",
    "trends",
    "centrelines",
)


@dataclass(frozen=True, eq=False)
class Field:
    """A named input or result.

    Ranges and `typical` are in SI. A value outside `possible` is an error, and one outside `usual`
    warns. `aliases` are other headers for it; `symbols` are those so short or so vague that
    they count only beside a unit of the right kind. `vague` ones may well mean something else: they
    never take an assumed unit, and count only if the cells suit and no other column gives the same.
    `hints` is a pattern for the words of a header that is never read as it, and may mean it.
    A field with no `kind` is text.
    """

    key: str
    header: str
    kind: Kind | None = None
    units: tuple[str, str] | None = None
    help: str = ""
    typical: float = 1.0
    possible: tuple[float, float] = ANY
    usual: tuple[float, float] = ANY
    aliases: str = ""
    symbols: str = ""
    choices: tuple[str, ...] = ()
    links: bool = False  # A name that joins rows, so that a mangled one is an error.
    repeats: bool = False  # May head several numbered columns.
    adds: bool = False  # May head several columns, which add up.
    lenient: bool = False  # With no unit that we know, it is ignored with a warning.
    audited: bool = False  # The user's own result: it is compared with ours, and never fails.
    never_fails: bool = False  # No figure depends on it, so a fault in it is only a warning.
    moot_beside: tuple[str, ...] = ()  # The keys of the columns that together make it needless.
    raw: bool = False  # Kept as cells, for the job to read.
    vague: str = ""
    hints: str = ""
    any_header_beside: str = ""  # Beside this key, a column of only its `choices` is this field.
    short_choices: tuple[str, ...] = ()  # Each choice's abbreviation, squashed, in their order.
    times: str = ""  # The key of the field that takes the 3 of "4 x 3", under a vague header.

    def __post_init__(self) -> None:
        _DECLARED.add(self.key)

    @property
    def label(self) -> str:
        """The header as it reads inside a sentence."""
        proper = self.header.startswith(("Chezy", "Darcy", "Reynolds")) or self.kind is None
        return self.header if proper else self.header[0].lower() + self.header[1:]

    def unit(self, system: System = "si") -> Unit:
        """The unit in which templates and results show it."""
        kind = self.kind or NUMBER
        return kind[self.units[system == "us"]] if self.units else kind.si

    def heading(self, system: System = "si", *, printed: bool = False) -> str:
        """The header with its unit: 'Airflow [m3/s]', or with ³ if `printed`."""
        unit = self.unit(system)
        name = unit.symbol if printed else unit.name
        return f"{self.header} [{name}]" if name else self.header

    def like(self, key: str, header: str, help: str = "", aliases: str = "") -> "Field":
        """Another field with this one's kind, units and ranges."""
        bare = replace(self, symbols="", vague="", hints="", times="")
        return replace(bare, key=key, header=header, help=help, aliases=aliases)

    def likelier_unit(self, value: float, unit: Unit) -> Unit | None:
        """The unit in which the figure typed would be an ordinary value, if there is one."""
        number = unit.from_si(value)
        low, high = max(self.usual[0], self.possible[0]), min(self.usual[1], self.possible[1])
        fits = [
            other
            for other in (self.kind or NUMBER).units[:6]
            if low <= other.to_si(number) <= high and other.to_si(number) != 0 and not other.rare
        ]
        return min(
            fits, key=lambda u: abs(math.log(abs(u.to_si(number) / self.typical))), default=None
        )


Columns: TypeAlias = list[tuple[Field, Any]]  # A table: each field with its SI array or texts.


def amount(value: float, unit: Unit, digits: int = 6) -> str:
    """An SI value as text in a unit: '400 m'."""
    number = round(unit.from_si(value), 9) if unit.offset else unit.from_si(value)
    symbol = "" if unit is FRACTION.si else unit.symbol.replace("1e-10 ", "× 10⁻¹⁰ ")
    return f"{figure(number, digits)} {symbol}".strip()


def declared(key: str) -> str:
    """Return a column's key if any `Field` has it, and raise `KeyError` for a typing slip."""
    if key not in _DECLARED:  # Its package may not have been needed yet.
        for package in _WITH_FIELDS:
            import_module(f"ventres.{package}.fields")
        if key not in _DECLARED:
            raise KeyError(f"no Field has the key {key!r}")
    return key


def by_key(*fields: Field) -> dict[str, Field]:
    return {field.key: field for field in fields}
