"""Centrelines as a table: a row for each segment, or a row for each point of a string."""

import numpy as np

from ventres.arrays import Floats
from ventres.centrelines.drawn import Polylines, check_points, from_runs
from ventres.centrelines.fields import LAYER, POINT, SEGMENT, STRING
from ventres.inputs.field import Field, by_key
from ventres.inputs.rows import Rows
from ventres.sheets.specs import TableSpec

NO_LAYER = "Airway"  # The type of lines that have no layer.
OF_A_SEGMENT, OF_A_POINT = ("x1", "y1", "x2", "y2"), ("string", "x", "y")
LINES = TableSpec(
    "Lines",
    by_key(LAYER, *SEGMENT, *POINT),
    needs=(("x1", "x"), ("y1", "y")),
    core=("x1", "x"),
    is_list=True,
    linked=False,
)


def _coordinates(rows: Rows, fields: tuple[Field, ...], what: str) -> Floats:
    """Read the coordinates. Every row needs them all, unless the table has no elevations."""
    heights = fields[2::3]
    is_flat = not rows.has(*(field.key for field in heights)).any()
    for field in fields:
        if not (is_flat and field in heights):
            message = f"this {what} has no {field.header}. Give it, or delete the row."
            rows.fail(~rows.has(field.key), field, "missing-coordinate", message)
    return np.nan_to_num(np.column_stack([rows[field.key] for field in fields])).reshape(-1, 3)


def drawn_in(name: str, rows: Rows) -> Polylines:
    """Read a table's lines, in metres. A row that cannot be used is marked as failed."""
    layers = np.array([text.replace(";", ",") for text in rows.text("layer")], dtype=object)
    is_segments = rows.has(*OF_A_SEGMENT).any()
    check_points(name, rows.count * (2 if is_segments else 1))
    if is_segments:
        layers[layers == ""] = NO_LAYER
        return Polylines(
            _coordinates(rows, SEGMENT, "segment"), np.full(rows.count, 2), layers, "m"
        )
    message = "this point has no String, so its line is not known. Name the string in every row."
    rows.fail(~rows.has("string"), STRING, "missing-string", message)
    strings = rows.text("string")
    starts = np.r_[True, strings[1:] != strings[:-1]]
    # A blank layer continues its string. Another layer starts another line.
    above = np.maximum.accumulate(np.where(starts | (layers != ""), np.arange(rows.count), 0))
    layers = np.where(layers[above] == "", NO_LAYER, layers[above])
    starts[1:] |= layers[1:] != layers[:-1]
    return from_runs(_coordinates(rows, POINT[1:], "point"), starts, layers, "m")
