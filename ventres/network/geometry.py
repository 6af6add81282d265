"""Turn a new size or lining into the cells of a model, and say what that assumes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ventres.airways import fields
from ventres.airways.description import KNOWN_KEYS, RISE_KEYS, WALL_KEYS
from ventres.airways.outline import read_outline
from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.errors import VentresError, warn
from ventres.inputs.names import SURFACE
from ventres.inputs.rows import Rows
from ventres.mine import fields as mine
from ventres.mine.elevations import fit_elevations
from ventres.network.assembly import Circuit
from ventres.network.edits import blank_column
from ventres.network.fixed_air import FixedAir
from ventres.network.model import Model
from ventres.network.other_fits import FittedPart, OtherFits
from ventres.network.ranges import present_parts
from ventres.network.sections import SECTION_KEYS, new_section
from ventres.physics import flow
from ventres.text import listing

FRICTION_KEYS = fields.keys(*fields.FRICTION)
SIZE_KEYS = (*SECTION_KEYS, fields.LENGTH.key)
# kg/m³. The upper limit is nearly twice the roughest lining in our table.
_WALL_K = (fields.K_FACTOR.usual[0], 0.04)
_NOT_A_WALL = "a door, a regulator or a fall of ground"
_REBUILD = (
    "Give the size, the length and a lining or k factor together, or change the whole resistance."
)


class NewGeometry:
    """A change to the size or the wall of some rows. `given` has a value for each, by key."""

    def __init__(
        self, model: Model, rows: Rows, circuit: Circuit, where: Ints, given: Mapping[str, Any]
    ) -> None:
        self._model, self._rows, self._circuit, self._where = model, rows, circuit, where
        self._given, self._names = given, model.columns["name"][where]
        self._resized = bool(given.keys() & set(SIZE_KEYS))
        self._relined = bool(given.keys() & set(FRICTION_KEYS))
        self._stated = is_known(circuit.airways.stated_resistance[where])
        self._stated |= rows.has(*KNOWN_KEYS)[where]

    def _refuse(self, where: Mask, message: str, k: Floats | None = None) -> None:
        if where.any():
            raise VentresError(self._worded(where, message, k))

    def _warn(self, where: Mask, message: str, k: Floats | None = None) -> None:
        if where.any():
            warn(self._worded(where, message, k))

    def _worded(self, where: Mask, message: str, k: Floats | None) -> str:
        value = "" if k is None else f"{k[where][0]:.3g} kg/m³"
        return f"{listing(self._names[where].tolist(), most=4)}: {message.format(k=value)}"

    @np.errstate(all="ignore")
    def _present_k(self) -> Floats:
        """Each row's k factor, or the one that gives its stated resistance."""
        old, air = self._circuit.airways.take(self._where), self._circuit.air
        density = air.conditions.density[self._where] if isinstance(air, FixedAir) else np.nan
        stated = first_known(old.stated_resistance, old.actual_resistance / density)
        per_f = flow.rational_resistance(np.ones(()), old.length, old.perimeter, old.area)
        return flow.K_PER_F * first_known(old.stated_f, stated / np.where(per_f, per_f, np.nan))

    def _calibrated(self) -> Mask:
        fits = self._model.other_fits
        return np.isin(self._names, fits.names) if fits else np.zeros(self._where.size, dtype=bool)

    def _kept_wall(self) -> dict[str, Any]:
        """Keep the wall at the new size. A stated resistance becomes the k factor that gives it."""
        k, stated, fitted = self._present_k(), self._stated, self._calibrated()
        self._refuse(
            stated & ~(k > 0),
            "the model has a resistance for this airway, but not the section, length and wall "
            f"friction behind it, so ventres cannot scale it to a new size. {_REBUILD}",
        )
        self._refuse(
            (stated | fitted) & (k > _WALL_K[1]),
            f"its resistance means a k factor of {{k}}, so it probably includes {_NOT_A_WALL}, "
            "which would not scale with the size. Give a lining or k factor with the new size, "
            "and give any door as an added resistance.",
            k,
        )
        self._refuse(
            stated & (k < _WALL_K[0]),
            "its resistance means a k factor of only {k}, which is smoother than any wall. Check "
            "its resistance, section and length, or give a lining or k factor with the new size.",
            k,
        )
        self._warn(
            stated | (fitted & is_known(k)),
            "ventres keeps the k factor of {k} that gives this airway's present resistance. If "
            f"part of that resistance is bends, {_NOT_A_WALL}, the new resistance is wrong: give "
            "a lining or k factor with the new size.",
            k,
        )
        if not stated.any():
            return {}
        return dict.fromkeys(KNOWN_KEYS) | {"k": np.where(stated, k, self._rows["k"][self._where])}

    def _new_wall(self) -> dict[str, Any]:
        rows, where, given = self._rows, self._where, self._given
        if self._stated.any() or self._model.other_fits:
            k, old = self._present_k(), self._circuit.airways
            no_section = np.isnan(old.area[where]) & (not given.keys() & set(SECTION_KEYS))
            no_length = np.isnan(old.length[where]) & ("length" not in given)
            for lacks, part in ((no_section, "section"), (no_length, "length")):
                self._refuse(lacks, f"the {part} is missing, and a new wall needs it. {_REBUILD}")
            unknown = self._stated & np.isnan(k) & (old.stated_resistance[where] != 0)
            self._warn(
                unknown | ((self._stated | self._calibrated()) & (k > _WALL_K[1])),
                "the new wall replaces this airway's present resistance, which may include "
                f"{_NOT_A_WALL}. If that stays, give it as an added resistance.",
            )
        self._warn(
            rows["equivalent_length"][where] > 0,
            "its shock losses are an equivalent length, so they change with the new wall, though "
            "real bends would not. To keep them, give them as a shock factor in the model.",
        )
        return dict.fromkeys(WALL_KEYS) | {key: given[key] for key in FRICTION_KEYS if key in given}

    def _sections(self) -> dict[str, Any]:
        rows, given = self._rows, {k: v for k, v in self._given.items() if k in SECTION_KEYS}
        outline = read_outline(rows.scratch())
        area, varies = outline.own_area, outline.variation.varies[self._where]
        cells = {key: blank_column(key, self._where.size) for key in SECTION_KEYS}
        cells |= dict.fromkeys(fields.keys(*fields.VARYING))
        present = [(key, rows.has(key)) for key in SECTION_KEYS]
        for place, row in enumerate(self._where.tolist()):
            old = {key: rows.typed[key][row] for key, filled in present if filled[row]}
            try:
                new = new_section(old, area[row], {key: v[place] for key, v in given.items()})
            except VentresError as error:
                raise VentresError(f"{self._names[place]}: {error}") from None
            for key, value in new.items():
                cells[key][place] = value
        self._warn(
            varies,
            "the new size replaces this airway's taper or profiles, along its whole length.",
        )
        self._warn(
            (rows["bunton_length"][self._where] > 0) & ("bunton_length" not in self._given),
            "the buntons keep their length in the new section. If they change, give their new "
            "bunton length.",
        )
        return cells

    def cells(self) -> dict[str, Any]:
        """The rows' new cells, by key."""
        cells: dict[str, Any] = {}
        if self._relined:
            cells |= self._new_wall()
        elif self._resized and "resistance" not in self._given:
            cells |= self._kept_wall()
        if self._given.keys() & set(SECTION_KEYS):
            cells |= self._sections()
        if "length" in self._given:
            cells["length"] = self._given["length"]
        if self._resized and self._model.fitted_shocks and "resistance" not in self._given:
            self._warn(
                np.isin(self._where, list(self._model.fitted_shocks)),
                "the calibrated shock factor stays the same at the new size. It includes any "
                "steelwork that the airway had.",
            )
        return cells

    def other_fits(self, after: Circuit) -> OtherFits | None:
        """Carry the uncertainty of a fitted wall or regulator over to the new size, if any."""
        fits = self._model.other_fits
        if fits is None or not self._resized:
            return None
        parts = []
        if not self._relined and "resistance" not in self._given:
            parts.append(FittedPart.OWN)
        if "regulator_opening" not in self._given:
            parts.append(FittedPart.REGULATOR)
        rows = fits.rows_in(self._model.columns["name"], present_parts(self._circuit))
        lines = np.isin(rows, self._where) & np.isin(fits.parts, parts)
        fitted = fits.fitted.copy()
        fitted[lines] = present_parts(after)[fits.parts[lines], rows[lines]]
        return replace(fits, fitted=fitted)


def rise_between(model: Model, rows: Rows, circuit: Circuit, start: str, end: str) -> float | None:
    """The elevation change of a new airway, or None where the model will find it by itself."""
    layout, rise = circuit.layout, circuit.airways.rise
    if not rise.any():
        return None
    if SURFACE in (start, end):
        if is_known(model.site.at(mine.ELEVATION, [SURFACE])).all():
            return None
        raise VentresError(
            "This mine has elevations, and Surface may be at any height. Give the new airway's "
            "elevation change: negative if it goes down, and 0 if it is level."
        )
    if model.compressible or model.site.has(mine.ELEVATION):
        return None
    own = np.where(rows.has(*RISE_KEYS), rise, 0)
    elevation, _ = fit_elevations(layout.places, layout.openings, rows, own, model.site)
    names = list(layout.named.names)
    return float(elevation[names.index(end)] - elevation[names.index(start)])
