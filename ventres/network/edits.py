"""Change some cells of a model, and update its circuit with as little work as possible."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import AMBIGUOUS_KEYS, read_run
from ventres.arrays import Ints, is_known
from ventres.inputs.rows import Rows
from ventres.network import fields
from ventres.network.assembly import Circuit
from ventres.network.fixed_air import FixedAir
from ventres.network.fixed_flows import fix_flows
from ventres.network.model import Model
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.flow import K_PER_F

Cells: TypeAlias = Mapping[str, Any]  # By key: one value, one for each row, or None for blanks.

# The figures that enter a circuit in one place: the attribute of its airways, and the divisor.
_DIRECT = {
    airway.RESISTANCE.key: ("stated_resistance", STANDARD_DENSITY),
    airway.ADDED_RESISTANCE.key: ("added_resistance", STANDARD_DENSITY),
    airway.K_FACTOR.key: ("stated_f", K_PER_F),
}


def blank_column(key: str, count: int) -> Any:
    is_text = fields.BRANCHES[key].kind is None
    return np.full(count, "", dtype=object) if is_text else np.full(count, np.nan)


def _recounted(before: Model, after: Model) -> Model:
    """Rescale the resistance of preset devices when the number of parallel airways changes."""
    added, named = after.columns["added_resistance"].copy(), list(after.named)
    for place, one in enumerate(named):
        if "device" not in one.typed or not one.holds_in(before.columns):
            continue
        old, new = one.figures["parallel_airways"], after.columns["parallel_airways"][one.row]
        if added[one.row] == one.figures["added_resistance"]:
            own = np.fmax(float(one.typed["added_resistance"]), 0)
            added[one.row] = own + (added[one.row] - own) * (np.fmax(old, 1) / np.fmax(new, 1)) ** 2
            figures = {"added_resistance": added[one.row], "parallel_airways": new}
            named[place] = replace(one, figures=figures)
    return replace(after, columns={**after.columns, "added_resistance": added}, named=named)


def edited(model: Model, rows: Ints, cells: Cells) -> tuple[Model, list[str]]:
    """The model with these cells, and the keys of the columns that differ from before."""
    columns, differing = dict(model.columns), []
    for key, value in cells.items():
        if key not in columns and value is None:
            continue
        blank = blank_column(key, rows.size)
        old = columns[key] if key in columns else blank_column(key, len(columns["name"]))
        new = old.copy()
        new[rows] = blank if value is None else value
        one, other = old[rows], new[rows]
        if ((one != other) & ((one == one) | (other == other))).any():
            columns[key] = new
            differing.append(key)
    vouched, fitted = model.vouched, model.fitted_shocks
    if vouched and AMBIGUOUS_KEYS.intersection(differing):
        vouched -= set(rows.tolist())
    if fitted and "shock_factor" in differing:
        fitted -= set(rows.tolist())
    after = replace(model, columns=columns, vouched=vouched, fitted_shocks=fitted)
    if "parallel_airways" in differing and "added_resistance" in columns:
        after = _recounted(model, after)
    return after, differing


def with_settled_shafts(model: Model) -> Model:
    """The model with an elevation change for each shaft that has a Depth and a Direction.

    Which end of an upcast is the top depends on the airways around it, and must not change when
    an airway is added.
    """
    if "direction" not in model.columns:
        return model
    rows = model.rows()
    shafts = np.flatnonzero(rows.has("direction") & rows.has("depth"))
    return edited(model, shafts, {"elevation_change": read_run(rows)[1][shafts]})[0]


def _shut(rows: Rows, circuit: Circuit, model: Model, where: Ints) -> Circuit | None:
    """The circuit with these plain airways closed, unless that cuts off a part of the mine."""
    fixed_flows, air = circuit.fixed_flows, circuit.air
    plain = ~rows.has("fan", "fan_pressure", "fixed_airflow") & (rows["resistance"] != 0)
    if not (
        plain[where].all() and all(model.columns["closed"][where]) and isinstance(air, FixedAir)
    ):
        return None
    if not np.array_equal(
        is_known(fixed_flows.airflow), fixed_flows.closed | rows.has("fixed_airflow")
    ):
        return None
    closed, trial = fixed_flows.closed.copy(), rows.scratch()
    closed[where] = True
    fixed_flows = fix_flows(
        trial, circuit.layout, closed, air.conditions.density, model.total_airflow
    )
    return (
        None
        if trial.findings or fixed_flows.floating.any()
        else replace(circuit, fixed_flows=fixed_flows)
    )


def patched(
    rows: Rows, circuit: Circuit, model: Model, where: Ints, differing: list[str]
) -> tuple[Rows, Circuit] | None:
    """Update the rows and the circuit quickly, or return None if they must be assembled again.

    The quick way works where one ordinary resistance or k replaces another, or airways are closed.
    """
    changed = rows.scratch()
    changed.findings = list(rows.findings)
    if differing == ["closed"] and (shut := _shut(rows, circuit, model, where)):
        changed.put("closed", model.columns["closed"])
        return changed, shut
    if len(differing) != 1 or differing[0] not in _DIRECT:
        return None
    if circuit.airways.regulator[where].any():  # It shares the added resistance.
        return None
    if (circuit.airways.shock_factor[where] < 0).any():  # The total may turn negative.
        return None
    if differing[0] in AMBIGUOUS_KEYS and (circuit.airways.count[where] > 1).any():
        return None
    field = fields.BRANCHES[differing[0]]
    column, (name, divisor) = model.columns[field.key], _DIRECT[field.key]
    both = np.r_[rows[field.key][where], column[where]]
    if not (both.min() > field.usual[0] and both.max() < field.usual[1]):
        return None
    figures = getattr(circuit.airways, name).copy()
    figures[where] = column[where] / divisor
    airways = replace(circuit.airways, **{name: figures})
    changed.fill(field.key, np.isin(np.arange(rows.count), where), column)
    return changed, replace(circuit, airways=airways)
