"""A network as it was given: plain data, which can be changed, pickled and saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import KNOWN_KEYS, RISE_KEYS, WALL_KEYS
from ventres.airways.types import AirwayTypes
from ventres.arrays import Mask
from ventres.fans.rating import FanModel
from ventres.inputs.rows import Rows
from ventres.mine import fields as mine
from ventres.mine.site import Site
from ventres.network import fields
from ventres.network.other_fits import OtherFits


@dataclass(frozen=True)
class Named:
    """A row that named a preset: the `figures` that this led to, and the cells as `typed`."""

    row: int
    figures: Mapping[str, float]
    typed: Mapping[str, float | str]

    def holds_in(self, columns: Mapping[str, Any]) -> bool:
        """Whether the row's figures are still those that the preset gave."""
        now = [columns[key][self.row] if key in columns else np.nan for key in self.figures]
        return np.array_equal(now, list(self.figures.values()), equal_nan=True)


@dataclass(frozen=True)
class Model:
    """A network's inputs: its airways, fans, friction law and site.

    `columns` are the airways' inputs by field key, in SI. With a surface pressure in the `site`,
    the air is compressible. `default_air` then has the temperature and humidity for junctions that
    have none. A regulator opening of 0 marks a row that is closed by its regulator.
    """

    columns: Mapping[str, Any]
    fans: Mapping[str, FanModel | None]
    law: str
    site: Site
    total_airflow: float | None = None
    default_air: Mapping[str, float] = field(default_factory=dict)
    title: str = ""  # For the top of its reports.
    keeps_typed_pressures: bool = False  # As it does if the barometer is only a default pressure.
    vouched: frozenset[int] = frozenset()  # The rows that are `Rows.vouched`.
    presets: Mapping[str, Any] = field(default_factory=dict)  # That sheet's columns, by key.
    types: AirwayTypes | None = None  # Their figures are in `columns` too.
    named: Sequence[Named] = ()
    fitted_shocks: frozenset[int] = frozenset()  # The rows whose shock factor was calibrated.
    # The names of rows that are also called "Row 5", as programs may still call them.
    by_row_number: Mapping[str, str] = field(default_factory=dict)
    default_density: float | None = None  # From a sheet's settings, for branches that are added.
    other_fits: OtherFits | None = None  # Of a calibrated model
    air_per_diesel_power: float | None = None
    prices: Mapping[str, float] = field(default_factory=dict)  # Cost settings, kept for saving.

    @property
    def compressible(self) -> bool:
        return not np.isnan(self.site.surface.pressure)

    @property
    def shut(self) -> Mask:
        """The rows whose regulator is shut."""
        blank = np.full(len(self.columns["name"]), np.nan)
        return np.asarray(self.columns.get("regulator_opening", blank) == 0)

    def rows(self) -> Rows:
        rows = Rows(fields.BRANCHES, len(self.columns["name"]))
        for key, values in self.columns.items():
            rows.put(key, values)
        rows.clear("regulator_opening", self.shut)
        stated = rows.has(*KNOWN_KEYS)
        rows.vouched[list(self.vouched)] = True
        for named in self.named:  # A preset's device is that of one airway, beyond doubt.
            if "device" in named.typed and np.isnan(named.typed["added_resistance"]):
                rows.vouched[named.row] |= named.holds_in(self.columns) and not stated[named.row]
        return rows


def undescribed(rows: Rows) -> Mask:
    """Mark the rows with no friction data, resistance or section, such as a fan on its own."""
    return ~rows.has(*WALL_KEYS, *airway.keys(*airway.DEVICES, *airway.SECTION, airway.PROFILES))


def wants_a_barometer(rows: Rows, site: Site) -> bool:
    """Whether a default pressure is the surface barometer, from which densities are solved.

    It is if the mine has elevations, and some airway has no air of its own.
    """
    elevated = site.has(mine.ELEVATION) or any(np.nan_to_num(rows[k]).any() for k in RISE_KEYS)
    return elevated and bool((~undescribed(rows) & ~rows.has("density", "start_pressure")).any())


def with_barometer(model: Model, defaults: Mapping[str, float]) -> Model:
    """The model in compressible air, given the default air by key."""
    air = {key: value for key, value in defaults.items() if key != "start_pressure"}
    if model.compressible:
        return replace(model, default_air=air)
    surface = replace(model.site.surface, pressure=defaults["start_pressure"])
    site = replace(model.site, surface=surface)
    return replace(model, site=site, default_air=air, keeps_typed_pressures=True)
