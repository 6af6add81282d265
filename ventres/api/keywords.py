"""Turn the keywords of `Network.with_changed` into the cells that they change."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ventres.airways import fields
from ventres.api import parts
from ventres.api.edits import say_if_absent, set_by_regulators, without_unsized_regulators
from ventres.api.geometry import GEOMETRY, read_geometry
from ventres.arrays import Ints
from ventres.errors import VentresError
from ventres.inputs.rows import Rows
from ventres.network.assembly import Circuit
from ventres.network.edits import Cells
from ventres.network.geometry import NewGeometry
from ventres.network.model import Model
from ventres.text import counted, listing, nearest, quoted

# The keywords that each set one cell, with the cells that they clear.
_FIGURES = {
    fields.RESISTANCE: fields.keys(*fields.WALL, *fields.LOCAL_LOSSES, *fields.EQUIPMENT),
    **dict.fromkeys((fields.ADDED_RESISTANCE, *fields.CONTENTS), ()),
}


def given_keywords(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Pick the keywords that were given from all of the method's `arguments`, or refuse one."""
    known = [key for key in arguments if key not in ("self", "name", "unknown")]
    for key in arguments["unknown"]:
        like = listing(nearest(key, known), "or")
        hint = "Use with_closed." if key == "closed" else like and f"Did you mean {like}?"
        raise VentresError(
            f"with_changed has no keyword {quoted(key)}. {hint and f'{hint} '}It takes "
            f"{listing(known)}. For any other part of an airway, give a whole new airway=."
        )
    return {key: arguments[key] for key in known if arguments[key] is not parts.KEEP}


def check_counts(rows: Ints, cells: Cells) -> None:
    for value in cells.values():
        if np.ndim(value) and np.shape(value) != rows.shape:
            raise VentresError(
                f"There are {np.size(value):,} values for {counted(rows.size, 'name')}. Give "
                "one value, or a list of names with a value for each."
            )


def new_geometry(
    model: Model, checked: Rows, circuit: Circuit, rows: Ints, asked: Mapping[str, Any]
) -> NewGeometry | None:
    """The new size or wall that was asked for, if any. A k may also go with a whole new airway."""
    if not (given := read_geometry(model, asked)):
        return None
    if "airway" in asked:
        if asked.keys() & GEOMETRY.keys() != {"k"}:
            raise VentresError("Give a whole new airway, or a new size or lining, and not both.")
        return None
    check_counts(rows, given)
    each = {key: np.broadcast_to(value, rows.shape) for key, value in given.items()}
    others = {key: value for key, value in asked.items() if key not in GEOMETRY}
    return NewGeometry(model, checked, circuit, rows, others | each)


def with_figures(
    model: Model, checked: Rows, rows: Ints, cells: Cells, asked: Mapping[str, Any]
) -> dict[str, Any]:
    """Add a new resistance, door, regulator or equipment to `cells`."""
    cells = dict(cells)
    if "airway" in asked and "k" in asked:
        cells |= dict.fromkeys(fields.keys(*fields.WALL)) | read_geometry(model, asked)
    for field, clears in _FIGURES.items():
        if field.key not in asked:
            continue
        if (
            (value := asked[field.key]) is None
            and field in fields.EQUIPMENT
            and "airway" not in asked
        ):
            say_if_absent(model, checked, rows, field)
        cells |= dict.fromkeys(clears) | parts.figures(**{field.key: (field, value)})
    if "regulator_opening" in cells:
        cells |= without_unsized_regulators(model, checked, rows, cells)
        cells |= set_by_regulators(model, checked, rows, cells)
    return cells
