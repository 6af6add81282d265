"""Tell apart a zero that means a blank cell, and the zero of a shut regulator."""

import numpy as np

from ventres.airways import fields
from ventres.airways.description import KNOWN_KEYS
from ventres.arrays import Mask
from ventres.inputs.names import CLOSED_KEY, says_shut, says_yes
from ventres.inputs.rows import Level
from ventres.sheets.input_table import InputTable

_ALTERNATIVES = (
    fields.keys(*fields.WALL),
    fields.keys(*fields.FLOW),
    ("elevation_change", "depth"),
    ("relative_humidity", "wet_bulb"),
)


def settle_shut_regulators(source: InputTable, *, measured: bool = False) -> Mask:
    """Decide what each regulator opening of 0 means, and return the rows that it closes.

    A 0 means shut, unless the column uses zeros in place of blanks. A `measured` airway keeps its
    resistance, whatever its regulator does.
    """
    rows, opening = source.rows, fields.REGULATOR_OPENING
    zero = source.zeros.get(opening.key, np.zeros(rows.count, dtype=bool))
    given = rows.has(opening.key)
    if not zero.any():
        return zero
    closed = np.array([bool(says_yes(text) or says_shut(text)) for text in rows.text(CLOSED_KEY)])
    fills = (zero & ~closed).sum() > max((~given & ~zero).sum(), 1)
    if fills and not given.any():
        return np.zeros_like(zero)
    del source.zeros[opening.key]
    leak, can_close = "give its resistance under Added resistance", CLOSED_KEY in rows.fields
    if fills:
        shut = f"put yes under Closed, or {leak}" if can_close else leak
        message = (
            "this column has many zeros, so ventres reads a regulator opening of 0 as no "
            f"regulator: the airway is fully open. If a regulator is shut, {shut}. Clear the "
            "other zeros."
        )
        source.rows.remark(
            Level.DOUBT,
            zero & ~closed,
            "regulator-zeros-as-blanks",
            message,
            about=["regulator_opening"],
        )
        return np.zeros_like(zero)
    closed &= zero
    zero = zero & ~closed & ~rows.has("fixed_airflow")  # Those say how much air passes.
    leaks = zero & (rows["added_resistance"] > 0)
    rows.doubt(
        leaks,
        opening,
        "shut-regulator-leaks",
        "a regulator opening of 0 means shut, so ventres uses the added resistance for the "
        "leakage through it. If that is right, clear the 0.",
    )
    zero, remedy = (
        zero & ~leaks,
        f"If the regulator leaks, {leak}. If there is no regulator, clear the 0.",
    )
    if can_close and zero.any():
        rows.doubt(
            zero,
            opening,
            "shut-regulator-closes",
            f"a regulator opening of 0 closes the airway. {remedy}",
        )
        rows.fill(CLOSED_KEY, zero, "yes")
    elif measured:
        message = (
            "a regulator opening of 0 means shut, so the k factor still includes the regulator's "
            "loss."
        )
        rows.doubt(zero, opening, "shut-regulator-measured", f"{message} {remedy}")
    else:
        rows.fail(
            zero,
            opening,
            "shut-regulator",
            f"a regulator opening of 0 means shut, so no air can pass. {remedy}",
        )
    return np.asarray(closed | zero)


def blank_fillers(source: InputTable) -> None:
    rows = source.rows
    # A wall of no length, with no losses, does have no resistance.
    losses = [
        rows[field.key] > 0 if field.kind else rows.has(field.key)
        for field in (fields.DEPTH, *fields.LOCAL_LOSSES)
    ]
    has_none = (rows["length"] == 0) & ~np.any(losses, axis=0)
    for keys in _ALTERNATIVES:
        filled = {key: rows.has(key) & (rows.typed[key] != 0) for key in keys if key in rows.typed}
        for key in filled:
            # A lining may be only a description, beside the zero of a smooth wall or a link.
            for other in filled.keys() - {key, "lining"}:
                meant = has_none & (key in KNOWN_KEYS) & (other not in KNOWN_KEYS)
                source.blank_zeros(key, filled[other] & ~meant)
    if "length" in rows.typed:
        source.blank_zeros("length", rows["depth"] > 0)
