"""Zeros that only fill a cell, because a figure beside them says the same thing otherwise."""

from ventres.airways import fields
from ventres.sheets.input_table import InputTable

_ALTERNATIVES = (
    fields.keys(*fields.WALL),
    fields.keys(*fields.FLOW),
    ("elevation_change", "depth"),
    ("relative_humidity", "wet_bulb"),
)


def blank_fillers(source: InputTable) -> None:
    rows = source.rows
    for keys in _ALTERNATIVES:
        filled = {key: rows.has(key) & (rows.typed[key] != 0) for key in keys if key in rows.typed}
        for key in filled:
            # A lining may be only a description, beside the zero of a smooth wall or a link.
            for other in filled.keys() - {key, "lining"}:
                source.blank_zeros(key, filled[other])
    if "length" in rows.typed:
        source.blank_zeros("length", rows["depth"] > 0)
