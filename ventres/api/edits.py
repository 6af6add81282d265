"""Check the arguments that build or change a `Network`, and apply them to its model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ventres.airways.air import Air
from ventres.api import parts
from ventres.api.solution import row_named
from ventres.arrays import Ints
from ventres.audit.calibrated import REGULATOR_REPLACED, named_as_regulator
from ventres.errors import VentresError, warn
from ventres.inputs.field import Field
from ventres.inputs.rows import Rows
from ventres.network.edits import Cells, edited
from ventres.network.model import Model, wants_a_barometer, with_barometer
from ventres.text import quoted


def check_names(names: Iterable[str], complaint: str) -> None:
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise VentresError(complaint.replace("NAME", quoted(twice[0])))


def rows_named(model: Model, name: str | Sequence[str]) -> Ints:
    names, aliases = model.columns["name"], model.by_row_number
    if isinstance(name, str) or not isinstance(name, Iterable):
        return np.array([row_named(names, aliases.get(name, name), "branch")])
    wanted = [aliases.get(str(one), str(one)) for one in name]
    check_names(wanted, "name: NAME is there twice. List each branch once.")
    numbers = {one: row for row, one in enumerate(names.tolist())}
    numbers = numbers if len(numbers) == names.size else {}
    rows = [numbers[one] if one in numbers else row_named(names, one, "branch") for one in wanted]
    return np.array(rows, dtype=int)


def with_default_air(model: Model, air: Air, airless: Ints) -> tuple[Model, Air | None]:
    """Give `air` to the `airless` rows, and return it too, unless it became the surface air."""
    given = parts.cells_of("air", {}, air=air)
    if any(map(np.ndim, given.values())):
        raise VentresError("air: a network has one default air, so its values cannot be arrays.")
    defaults = {key: float(value) for key, value in given.items() if value is not None}
    is_barometer = "start_pressure" in defaults and wants_a_barometer(model.rows(), model.site)
    if "density" not in defaults and (model.compressible or is_barometer):
        return with_barometer(model, defaults), None
    return edited(model, airless, defaults)[0], air


def set_by_regulators(model: Model, checked: Rows, rows: Ints, cells: Cells) -> Cells:
    """Close a branch whose regulator opening is 0, and reopen it for any other opening."""
    opening = cells["regulator_opening"]
    added = cells.get("added_resistance", checked["added_resistance"][rows])
    if any(np.ndim(value) and np.shape(value) != rows.shape for value in (opening, added)):
        return {}
    opening, added = (np.full(rows.shape, value, dtype=float) for value in (opening, added))
    zero, was_shut = opening == 0, model.shut[rows]
    if not (zero | was_shut).any():
        return {}
    if (leaks := zero & (added > 0)).any():
        warn(
            f"{model.columns['name'][rows[leaks][0]]}: the regulator is shut, and ventres lets it "
            f"leak "
            "through the branch's added resistance. To stop all air, close the branch."
        )
    closed = np.where(was_shut, "", checked.text("closed")[rows])
    return {
        "closed": np.where(zero & ~leaks, "yes", closed),
        "regulator_opening": np.where(leaks, np.nan, opening),
    }


def without_unsized_regulators(model: Model, checked: Rows, rows: Ints, cells: Cells) -> Cells:
    """Let a new opening replace a regulator that was calibrated as an added resistance."""
    opening, fits = cells["regulator_opening"], model.other_fits
    if fits is None or opening is None or "added_resistance" in cells:
        return {}
    if np.ndim(opening) and np.shape(opening) != rows.shape:
        return {}
    names, added = model.columns["name"][rows], checked["added_resistance"][rows]
    where = (added > 0) & (np.asarray(opening) > 0) & ~checked.has("regulator_opening")[rows]
    where &= ~model.shut[rows] & named_as_regulator(names)
    if not (where.any() and (where := where & np.isin(names, fits.names)).any()):
        return {}
    warn(f"{names[where][0]}: {REGULATOR_REPLACED}")
    return {"added_resistance": np.where(where, np.nan, added)}


def say_if_absent(model: Model, checked: Rows, rows: Ints, field: Field) -> None:
    there = checked.has(field.key) | (model.shut & (field.key == "regulator_opening"))
    if rows.size and not there[rows].any():
        warn(
            f"{model.columns['name'][rows[0]]}: this branch has no {field.header.lower()} to "
            f"remove. If "
            "its measured or calibrated resistance includes that, change the resistance."
        )
