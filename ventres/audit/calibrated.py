"""Read a calibrated model, in which each row's geometry reproduces its Resistance."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import read_open_section
from ventres.airways.equipment import effective_opening
from ventres.airways.outline import read_outline
from ventres.arrays import Floats, Mask, Texts, first_known, is_known
from ventres.audit.rounding import slack
from ventres.calibration import fields
from ventres.inputs.field import Field
from ventres.inputs.rows import Level
from ventres.physics import flow, geometry
from ventres.sheets.input_table import InputTable
from ventres.sheets.likeness import has_word

_FRICTION_KEYS = airway.keys(*airway.FRICTION)
_LOSSES = airway.keys(*airway.SHOCK_LOSSES)
_AS_WRITTEN = 1e-9  # A spreadsheet and a change of units keep a figure closer than this.

REGULATOR_REPLACED = (
    "the airway's name says that its calibrated added resistance is a regulator, so ventres uses "
    "the regulator opening in its place. If the airway also has a door, give the door's added "
    "resistance."
)


def named_as_regulator(names: Texts) -> Mask:
    return np.array([has_word(name, {"regulator"}) for name in names], dtype=bool)


def is_calibrated(source: InputTable) -> bool:
    return fields.KNOWLEDGE.header in source.own


def fitted_rows(source: InputTable) -> Mask:
    """Mark the rows that calibration wrote, as opposed to rows that were added by hand."""
    cells = source.own.get(fields.KNOWLEDGE.header, [None] * source.rows.count)
    return np.array([bool(cell) for cell in cells], dtype=bool)


def _written(source: InputTable, field: Field) -> Floats:
    """The figures of a column that is no input, in the unit of its header."""
    for header, cells in source.own.items():
        if header.split(" [")[0] == field.header:
            return np.array([cell if isinstance(cell, float) else np.nan for cell in cells])
    return np.full(source.rows.count, np.nan)


def _fitted_whole(source: InputTable) -> Floats:
    former = _written(source, fields.FORMER[airway.RESISTANCE]) * source.rows.factors("resistance")
    return former * (1 + _written(source, fields.RESISTANCE_CHANGE) / 100)


def _in_si(source: InputTable, field: Field) -> Floats:
    """The same in SI, for a column in the units that ventres wrote."""
    is_us = any(field.heading("us", printed=p) in source.own for p in (True, False))
    return np.asarray(field.unit("us" if is_us else "si").to_si(_written(source, field)))


def fitted_limits(source: InputTable) -> tuple[Floats, Floats, Floats, Floats]:
    """Each row's former, fitted, lowest and highest whole resistance in SI, as written."""
    former = _in_si(source, fields.FORMER[airway.RESISTANCE])
    whole = former * (1 + _written(source, fields.RESISTANCE_CHANGE) / 100)
    return former, whole, _in_si(source, fields.LOWEST), _in_si(source, fields.HIGHEST)


def _replace_unsized_regulators(source: InputTable, former: Floats) -> None:
    """Let a typed opening replace a regulator that was calibrated as an Added resistance."""
    rows, added = source.rows, source.rows["added_resistance"]
    where = (rows["regulator_opening"] > 0) & np.isnan(former) & ~rows.has("fixed_airflow")
    where &= (added > 0) & (np.abs(added - _in_si(source, airway.PARTS[-1])) <= _AS_WRITTEN * added)
    if where.any():
        where &= named_as_regulator(source.names)
        rows.set_aside("added_resistance", where)
        rows.doubt(where, airway.REGULATOR_OPENING, "fitted-regulator-replaced", REGULATOR_REPLACED)


@np.errstate(all="ignore")
def free_fitted_regulators(source: InputTable) -> None:
    """Turn a fitted regulator that is inside an Added resistance into its opening.

    Version 0.1.0 wrote regulators so. Such a cell still equals all of the row's fitted devices. An
    opening that was typed beside it replaces the regulator, and a door keeps its share.
    """
    rows, former = source.rows, _in_si(source, fields.FORMER[airway.REGULATOR_OPENING])
    if not is_calibrated(source):
        return
    _replace_unsized_regulators(source, former)
    if not is_known(former).any():
        return
    added, door = rows["added_resistance"], _in_si(source, fields.FORMER[airway.ADDED_RESISTANCE])
    trial = rows.scratch()
    area = read_outline(trial).area
    area = geometry.open_area(area, *read_open_section(trial, area))
    regulator = added / (1 + first_known(door, 0) / flow.regulator_resistance(former, area))
    inside = (regulator > 0) & (
        np.abs(added - _in_si(source, airway.PARTS[-1])) <= _AS_WRITTEN * added
    )
    opening, key = effective_opening(regulator, area), airway.REGULATOR_OPENING.key
    retyped = rows.has(key) | source.zeros.get(key, False)
    inside &= retyped | is_known(opening)
    if inside.any():
        rows.set_aside("added_resistance", inside)
        rows.fill("added_resistance", inside & (door > 0), added - regulator)
        rows.fill(key, inside & ~retyped, opening)
    # The calibration has already warned of a door beside a regulator, or of parallel airways.
    rows.vouched = rows.vouched | (is_known(former) & ((door > 0) | ~rows.has("added_resistance")))


def settle_calibrated(source: InputTable, by_geometry: Floats) -> None:
    """Use each calibrated Resistance, and report rows whose geometry no longer matches it.

    `by_geometry` is the resistance of each row's wall and shock losses, with no door. An unedited
    row with shock losses uses its geometry, so that those losses survive a change of its k.
    """
    rows = source.rows
    both, stated = rows.has("resistance") & rows.has(*_FRICTION_KEYS), rows["resistance"]
    gap = np.abs(by_geometry - stated)
    itemised = both & rows.has(*_LOSSES) & (gap <= _AS_WRITTEN * stated)
    door_alone = (stated == 0) & ~both & (rows["parallel_airways"] > 1)
    rows.vouched = rows.vouched | ((both | door_alone) & ~rows.has("regulator_opening"))
    rows.assume(
        door_alone,
        airway.PARALLEL_AIRWAYS,
        "calibrated-parallel-airways",
        "the calibrated resistance is that of all {parallel_airways} airways together.",
    )
    rows.set_aside("resistance", itemised)
    for key in (*_FRICTION_KEYS, *_LOSSES):
        rows.set_aside(key, both & ~itemised)

    differs = both & (gap > slack(rows) * stated)
    whole = by_geometry + first_known(rows["added_resistance"], 0)
    retyped = np.abs(whole - _fitted_whole(source)) <= _AS_WRITTEN * whole
    for level, where, words in (
        (Level.ASSUMPTION, retyped, "in place of the calibrated {ours}."),
        (
            Level.DOUBT,
            ~retyped,
            "although the size and friction factor now give {ours}. To use the new size, clear "
            "the Resistance.",
        ),
    ):
        rows.record(
            level,
            differs & where,
            airway.RESISTANCE,
            "calibrated-resistance-edited",
            f"ventres uses the Resistance of {{stated}}, {words}",
            stated=(stated, airway.RESISTANCE),
            ours=(by_geometry, airway.RESISTANCE),
        )
