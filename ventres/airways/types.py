"""Airway types: which of a type's size and wall an airway takes, beside its own cells."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ventres.airways import fields
from ventres.airways.description import WALL_KEYS
from ventres.airways.outline import (
    ARCH,
    CIRCLE,
    DIMENSIONS,
    PERIMETER_KEYS,
    TRAPEZOID,
    read_outline,
    shapes_of,
)
from ventres.arrays import Floats, Ints, Mask, Texts, first_known, is_known
from ventres.inputs.field import by_key
from ventres.inputs.rows import Rows

SECTION = (fields.SHAPE, *fields.DIMENSIONS, fields.AREA, fields.PERIMETER, *fields.HYDRAULIC)
FIGURES = by_key(*SECTION, *fields.WALL)
# An airway that has one of these was measured, and takes no dimension from its type.
_MEASURED = {key: field for key, field in fields.INPUTS.items() if key in ("area", "profiles")}
SIZE_KEYS = (*DIMENSIONS, *_MEASURED)
_SECTION_KEYS = fields.keys(*SECTION)


def plain(name: str) -> str:
    """A type's name, without the case and the spaces that do not tell two types apart."""
    return " ".join(name.casefold().split())


def _blank(key: str) -> Any:
    return np.nan if FIGURES[key].kind else ""


def _rows_of(columns: Mapping[str, Any], count: int) -> Rows:
    rows = Rows(FIGURES | _MEASURED, count)
    for key in rows.fields.keys() & columns.keys():
        rows.put(key, columns[key])
    return rows


def _allows(shape: Floats, key: str) -> Mask:
    """Whether each shape has this dimension."""
    only = {"diameter": CIRCLE, "top_width": TRAPEZOID, "arch_rise": ARCH}
    return np.asarray(shape == only[key] if key in only else is_known(shape) & (shape != CIRCLE))


def _shape_names(shape: Floats) -> Texts:
    names: Texts = np.array([*fields.SHAPES, ""], dtype=object)[first_known(shape, -1).astype(int)]
    return names


def _section_taken(own: Rows, theirs: Rows) -> dict[str, tuple[Mask, Any]]:
    """The section cells to take, so that an airway never mixes two sections."""
    their_shape = shapes_of(theirs.scratch())
    fits = np.all([_allows(their_shape, key) | ~own.has(key) for key in DIMENSIONS], axis=0)
    fits &= ~own.has("shape")
    shape = np.where(fits, their_shape, shapes_of(own.scratch()))
    sized, edged = own.has(*SIZE_KEYS), own.has(*PERIMETER_KEYS)
    drawn = ~own.has(*_MEASURED) & (own.has(*DIMENSIONS) | ~edged)
    taken = {key: (drawn & _allows(shape, key), theirs[key]) for key in DIMENSIONS}
    area = np.where(edged, read_outline(theirs.scratch()).area, theirs["area"])
    taken["area"] = ~sized, area
    taken |= {key: (~sized & ~edged, theirs[key]) for key in PERIMETER_KEYS}
    # The shape of a measured area decides its estimated perimeter.
    implied = np.where(own.has("area") & ~edged, _shape_names(their_shape), "")
    fits &= ~own.has("profiles")
    taken["shape"] = fits, np.where(theirs.has("shape"), theirs.text("shape"), implied)
    return taken


@dataclass(frozen=True)
class AirwayTypes:
    """The rows of the Airway types sheet: their `names`, and their other `columns` in SI."""

    names: Texts
    columns: Mapping[str, Any]

    @classmethod
    def of(cls, rows: Rows) -> Self:
        """Collect the types. One with a fault keeps its name alone."""
        columns = {
            key: np.where(rows.failed, _blank(key), rows.typed[key])
            for key in FIGURES
            if rows.has(key).any()
        }
        return cls(rows.text("name"), columns)

    def lines(self, names: Texts) -> Ints:
        """The row of each of these types, or -1 if there is none."""
        found = {plain(name): line for line, name in enumerate(self.names) if name}
        known = {name: found.get(plain(name), -1) for name in set(names)}
        return np.array([known[name] for name in names], dtype=int)

    def taken_by(self, own: Rows, names: Texts) -> dict[str, tuple[Mask, Any]]:
        """By key, the airways that take a cell from their type, and the values."""
        lines = self.lines(names)
        spread = {
            key: np.concatenate([values, np.array([_blank(key)], values.dtype)])[lines]
            for key, values in self.columns.items()
        }
        theirs = _rows_of(spread, own.count)
        taken = _section_taken(own, theirs)
        bare = ~own.has(*WALL_KEYS)
        taken |= {key: (bare, spread[key]) for key in WALL_KEYS if key in spread}
        return {
            key: (cells, values)
            for key, (where, values) in taken.items()
            if (cells := where & ~own.has(key) & (values == values) & (values != "")).any()
        }

    def _reads_as(self, cells: dict[str, Any], wanted: dict[str, Any], names: Texts) -> Mask:
        """Mark the rows whose `cells`, with their types, give the `wanted` section and wall."""
        read = dict(cells)
        for key, (where, values) in self.taken_by(_rows_of(cells, names.size), names).items():
            read[key] = np.where(where, values, read[key])
        same = [(read[k] == v) | ((read[k] != read[k]) & (v != v)) for k, v in wanted.items()]
        return np.asarray(np.all(same, axis=0))

    def left_to_types(self, columns: Mapping[str, Any]) -> dict[str, Any]:
        """A model's columns for saving, without the cells that the types will give again.

        An airway that its type would change, when the file is read, is saved with no type.
        """
        if (names := columns.get("airway_type")) is None:
            return dict(columns)
        full = {
            key: columns.get(key, np.full(names.size, _blank(key), float if field.kind else object))
            for key, field in FIGURES.items()
        }
        full |= {key: columns[key] for key in _MEASURED if key in columns}
        shapes = _shape_names(shapes_of(_rows_of(full, names.size)))
        shapes = np.where(full["shape"] == "", shapes, full["shape"])
        shaped = full | {
            "shape": np.where(self._reads_as(full, full, names), full["shape"], shapes)
        }
        names = np.where(self._reads_as(shaped, shaped, names), names, "")
        cells = dict(shaped)
        for group in (_SECTION_KEYS, WALL_KEYS, *((key,) for key in _SECTION_KEYS)):
            trial = cells | {key: np.full_like(cells[key], _blank(key)) for key in group}
            same = self._reads_as(trial, shaped, names)
            cells |= {key: np.where(same, trial[key], cells[key]) for key in group}
        kept = {k: v for k, v in cells.items() if k in columns or ((v == v) & (v != "")).any()}
        return {**columns, **kept, "airway_type": names}
