"""Read a calibrated model, in which each row's geometry reproduces its Resistance."""

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Mask, first_known
from ventres.audit.rounding import slack
from ventres.calibration import fields
from ventres.inputs.field import Field
from ventres.inputs.rows import Level
from ventres.sheets.input_table import InputTable

_FRICTION_KEYS = airway.keys(*airway.FRICTION)
_LOSSES = airway.keys(*airway.SHOCK_LOSSES)
_AS_WRITTEN = 1e-9  # A spreadsheet and a change of units keep a figure closer than this.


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
