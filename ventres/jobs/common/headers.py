"""What the tables of airways, legs and ducts share about their headers."""

from collections.abc import Mapping

import numpy as np

from ventres.airways import fields
from ventres.arrays import Floats, first_known
from ventres.inputs.field import Field

_WHICH_FACTOR = (
    "it could be any of three friction factors, which differ by factors of 4 and 0.6. Head it "
    f'"{fields.CHEZY_DARCY_F.heading()}", "{fields.DARCY_WEISBACH_LAMBDA.heading()}" or '
    f'"{fields.K_FACTOR.heading()}", or say which, as in --column "THEIRS=Chezy-Darcy f".'
)
_WHICH_ALPHA = (
    "tables give it in two units, which differ by a factor of 9.81. Add its unit to the header, or "
    'say which, as in --column "THEIRS=k factor [kg/m3]" or [kgf s2/m4].'
)
AMBIGUOUS = dict.fromkeys(
    (
        "f", "ff", "friction", "friction factor", "friction factor f", "friction coefficient",
        "coefficient of friction", "darcy f", "darcy friction factor",
    ),
    _WHICH_FACTOR,
) | dict.fromkeys(("alpha", "α"), _WHICH_ALPHA)  # fmt: skip
HARMLESS = [
    field.header for field in (*fields.RESULTS.values(), *fields.PARTS) if field not in fields.FLOW
]
TELLING = (
    "resistance", "loss", "drop", "airflow", "flow", "quantity", "qty", "pressure", "fan", "speed",
    "velocity", "rpm", "count", "no of", "number of", "parallel", "leak", "door", "regulator",
    "stopping", "friction", "shock", "density", "r", "q", "k", "dp", "entries", "bend", "bends",
    "equiv", "allowance", "obstruct", "obstruction", "blockage", "conveyor", "anemometer",
    "correction", "calibration",
)  # fmt: skip
ELSEWHERE = {"leakage": 'Leakage is not counted here. If this is a duct, run "ventres ducts".'}
SIZES = fields.keys(fields.DIAMETER, fields.WIDTH, fields.HEIGHT, fields.AREA)


def believable(field: Field, columns: Mapping[str, Floats]) -> bool:
    """Whether a bare p or a U is a perimeter, or an h a height: each goes with another column."""
    if field is fields.HEIGHT:
        return "width" in columns
    if field is not fields.PERIMETER:
        return True
    blank = np.full_like(columns["perimeter"], np.nan)
    width, height, diameter = (columns.get(k, blank) for k in ("width", "height", "diameter"))
    area = first_known(columns.get("area", blank), width * height, diameter**2)
    with np.errstate(all="ignore"):
        ratio = columns["perimeter"] / np.sqrt(area)
    return bool(np.sum((ratio > 3) & (ratio < 7)) > 0.7 * np.sum(ratio > 0))
