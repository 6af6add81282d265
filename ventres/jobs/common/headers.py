"""What the tables of airways, legs and ducts share about their headers."""

from collections.abc import Mapping

import numpy as np

from ventres.airways import fields
from ventres.arrays import Floats, first_known
from ventres.inputs.field import Field
from ventres.sheets.specs import Ambiguity, Elsewhere

_CHEZY_DARCY, _LAMBDA = (fields.CHEZY_DARCY_F.header, ""), (fields.DARCY_WEISBACH_LAMBDA.header, "")
_K, _K_IN_KGF = (fields.K_FACTOR.header, "kg/m3"), (fields.K_FACTOR.header, "kgf s2/m4")
_WHICH_FACTOR = Ambiguity(
    "it could be any of three friction factors, which differ by factors of 4 and 0.6. Head it "
    f'"{fields.CHEZY_DARCY_F.heading()}", "{fields.DARCY_WEISBACH_LAMBDA.heading()}" or '
    f'"{fields.K_FACTOR.heading()}", or say which it is.',
    (_CHEZY_DARCY, _LAMBDA, _K),
)
_WHICH_DARCY = Ambiguity(
    "it usually means the Darcy-Weisbach lambda, but some mining books mean the Chezy-Darcy f, "
    "which is a quarter of that. Say which it is.",
    (_LAMBDA, _CHEZY_DARCY),
)
_WHICH_ALPHA = Ambiguity(
    "tables give it in two units, which differ by a factor of 9.81. Add its unit to the header, or "
    "say which it is.",
    (_K, _K_IN_KGF),
)
AMBIGUOUS = {
    **dict.fromkeys(("f", "ff", "friction", "friction factor", "friction factor f"), _WHICH_FACTOR),
    **dict.fromkeys(("friction coefficient", "coefficient of friction"), _WHICH_FACTOR),
    **dict.fromkeys(("darcy f", "darcy friction factor"), _WHICH_DARCY),
    **dict.fromkeys(("alpha", "α"), _WHICH_ALPHA),
}
RESULT_HEADERS = [
    field.header
    for field in (*fields.RESULTS.values(), *fields.PARTS, fields.MEETS_REQUIREMENTS)
    if field not in fields.FLOW
]
ELSEWHERE = {
    "leakage": Elsewhere("This job does not count leakage, but the ducts job does.", "ducts")
}
SIZES = fields.keys(fields.DIAMETER, fields.WIDTH, fields.HEIGHT, fields.AREA)


def believable(field: Field, columns: Mapping[str, Floats]) -> bool:
    """Whether the other columns allow a vague header, such as a bare p, to be this field."""
    if field is fields.START_PRESSURE:  # A collar is the start only of an airway that goes down.
        rise = columns.get("end_elevation", np.nan) - columns.get("start_elevation", np.nan)
        upward = (rise, columns.get("elevation_change", 0), -columns.get("depth", 0))
        return not any(np.any(np.greater(change, 0)) for change in upward)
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
