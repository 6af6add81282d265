"""Separating a regulator's resistance from that of the leg in which it was measured."""

from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, first_known
from ventres.inputs.field import Field
from ventres.inputs.rows import Rows
from ventres.physics import flow


@np.errstate(all="ignore")
def regulator_shares(rows: Rows, area: Floats, whole: Floats) -> Floats:
    """The share of each `whole` resistance that is its regulator's, or 0."""
    by_rule = flow.regulator_resistance(rows["regulator_opening"], area)
    return first_known(np.minimum(by_rule, whole), 0)


@np.errstate(all="ignore")
def with_regulators_apart(rows: Rows, columns: dict[Field, Any]) -> dict[Field, Any]:
    """Separate each regulator from its leg's resistance, so that another opening can be tried."""
    whole, area = columns[airway.RESISTANCE], columns[airway.AREA]
    share = regulator_shares(rows, area, whole)
    opening = np.where(
        share < whole, rows["regulator_opening"], flow.regulator_opening(share, area)
    )
    # One that measures less than its widest opening would give stays in the resistance.
    if not (apart := (share > 0) & ~(opening >= area)).any():
        return columns
    rows.assume(
        apart & (share == whole),
        airway.REGULATOR_OPENING,
        "regulator-opening-adjusted",
        "the leg's measured resistance is less than its regulator opening alone would give. The "
        "Airways sheet uses an opening of {matching} instead, which matches the readings.",
        matching=(opening, airway.REGULATOR_OPENING),
    )
    return columns | {
        airway.RESISTANCE: whole - share * apart,
        airway.REGULATOR_OPENING: np.where(apart, opening, np.nan),
    }
