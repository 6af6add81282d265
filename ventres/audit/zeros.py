"""Zeros that only fill a cell, because a figure beside them says the same thing otherwise."""

import numpy as np

from ventres.airways import fields
from ventres.airways.description import KNOWN_KEYS
from ventres.sheets.input_table import InputTable

_ALTERNATIVES = (
    fields.keys(*fields.WALL),
    fields.keys(*fields.FLOW),
    ("elevation_change", "depth"),
    ("relative_humidity", "wet_bulb"),
)


def blank_fillers(source: InputTable) -> None:
    rows = source.rows
    # A wall of no length, with no losses, does have no resistance.
    losses = [
        rows[key] > 0 for key in ("depth", "equivalent_length", "shock_factor", "added_resistance")
    ]
    has_none = (rows["length"] == 0) & ~np.any(losses, axis=0) & ~rows.has("fittings")
    for keys in _ALTERNATIVES:
        filled = {key: rows.has(key) & (rows.typed[key] != 0) for key in keys if key in rows.typed}
        for key in filled:
            # A lining may be only a description, beside the zero of a smooth wall or a link.
            for other in filled.keys() - {key, "lining"}:
                meant = has_none & (key in KNOWN_KEYS) & (other not in KNOWN_KEYS)
                source.blank_zeros(key, filled[other] & ~meant)
    if "length" in rows.typed:
        source.blank_zeros("length", rows["depth"] > 0)
