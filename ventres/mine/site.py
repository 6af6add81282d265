"""What is known of a mine besides its airways: junctions, surface connections and outside air."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ventres.airways.atmosphere import check_humidity, moisture_of
from ventres.arrays import Floats, first_known
from ventres.errors import VentresError
from ventres.inputs.field import Field
from ventres.inputs.names import link_name, yes_or_no
from ventres.inputs.rows import Rows
from ventres.mine import fields
from ventres.physics.properties import air_density

AUTO = "auto"


@dataclass(frozen=True)
class Surface:
    """The outside air as it was given, in SI. What was not given is NaN."""

    pressure: float = np.nan
    elevation: float = np.nan
    dry_bulb: float = np.nan
    wet_bulb: float = np.nan
    density: float = np.nan
    humidity: float = np.nan

    def __post_init__(self) -> None:
        if self.wet_bulb > self.dry_bulb + 1e-9:
            raise VentresError("The surface wet bulb is above the dry bulb. Are the two swapped?")

    @property
    def known_density(self) -> float | None:
        """The outside density as given, or else from the pressure and temperatures."""
        pressure, dry = np.array(self.pressure), np.array(self.dry_bulb)
        moisture = moisture_of(pressure, dry, np.array(self.wet_bulb), np.array(self.humidity))
        by_state = air_density(pressure, dry, np.fmax(moisture, 0))
        density = float(first_known(np.array(self.density), by_state))
        return None if np.isnan(density) else density


@dataclass(frozen=True)
class Site:
    """A mine's junctions, surface connections and outside air.

    `junctions` has the columns of a Junctions table by key, in SI. `openings` are the surface
    connections that the setting or the table names. With `auto`, any junction whose airways all
    enter or all leave is a surface connection too.
    """

    junctions: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    openings: tuple[str, ...] = ()
    auto: bool = False
    surface: Surface = Surface()
    sheet: str = "Junctions"  # Where the table is, for messages.
    # By airway: the X, Y and elevation of each point between its junctions, for the drawing.
    paths: Mapping[str, Floats] = dataclasses.field(default_factory=dict)

    def has(self, *fields: Field) -> bool:
        return any(field.key in self.junctions for field in fields)

    def at(self, field: Field, names: Iterable[str]) -> Floats:
        """A column of the Junctions table at these junctions; NaN where it says nothing."""
        if field.key not in self.junctions:
            return np.full(len(list(names)), np.nan)
        values = dict(zip(self.junctions["name"], self.junctions[field.key].tolist(), strict=True))
        return np.array([values.get(link_name(name), np.nan) for name in names], dtype=float)


def read_openings(text: str) -> tuple[tuple[str, ...], bool]:
    """The names in an Openings setting, and whether it says auto.

    >>> read_openings("Portal; 4.0"), read_openings("Auto")
    ((('Portal', '4'), False), ((), True))
    """
    names = [link_name(name.strip()) for name in text.split(";") if name.strip()]
    return tuple(n for n in names if n.lower() != AUTO), AUTO in map(str.lower, names)


def read_junctions(rows: Rows) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Check a Junctions table, and return its columns and its surface connections."""
    names = np.array([link_name(name) for name in rows.text("name")], dtype=object)
    rows.fail(
        ~rows.has("name"),
        fields.JUNCTION,
        "unnamed-junction",
        "this row has no junction name. Give one under Junction.",
    )
    repeated = np.ones(rows.count, dtype=bool)
    repeated[np.unique(names, return_index=True)[1]] = False
    rows.fail(
        repeated & rows.has("name"),
        fields.JUNCTION,
        "duplicate-junction",
        "this junction is listed twice. Keep one row.",
    )
    rows.fail(
        rows.tally("x", "y") == 1,
        (fields.X, fields.Y),
        "one-coordinate",
        "this junction has only one coordinate. Give both X and Y, or neither.",
    )
    check_humidity(rows, np.full(rows.count, np.nan))
    is_opening = rows.lookup("opening", lambda text: yes_or_no(fields.OPENING, text)) == 1
    figures = [field.key for field in fields.JUNCTIONS.values() if field.kind]
    # A program that has no coordinates writes 0 for all of them.
    placed = any(np.nan_to_num(rows[key]).any() for key in ("x", "y"))
    columns = {k: rows[k] for k in figures if rows.has(k).any() and (placed or k not in "xy")}
    return {"name": names} | columns, tuple(names[is_opening])
