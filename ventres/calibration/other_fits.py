"""A calibration's other fits, as the factors that its model carries."""

import numpy as np

from ventres.arrays import Floats, Texts
from ventres.calibration import fields
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.parts import drawn_parts, fitted_parts
from ventres.calibration.readings import Quantity
from ventres.calibration.response import fan_rows
from ventres.inputs.names import yes_or_no
from ventres.inputs.rows import Rows
from ventres.network.assembly import Circuit
from ventres.network.other_fits import FittedPart, OtherFits
from ventres.network.ranges import present_parts
from ventres.physics.constants import STANDARD_DENSITY

_DIGITS = 4  # of a factor
_EXTREME = 1e12  # factor


def _rounded(factors: Floats) -> Floats:
    scale = 10 ** (_DIGITS - 1 - np.floor(np.log10(factors)))
    return np.asarray(np.round(factors * scale) / scale)


@np.errstate(all="ignore")
def other_fits(names: Texts, rows: Rows, before: Circuit, fitted: Calibrated) -> OtherFits:
    """List each airway's parts that vary between the fits, and its fitted airflow."""
    after, parts = fitted.after, fitted_parts(before.airways, fitted)
    held = rows.lookup("hold", lambda text: yes_or_no(fields.HOLD, text)) == 1
    resistances = np.array([parts.own + parts.shock, parts.door - parts.regulator, parts.regulator])
    values = np.vstack(
        [
            STANDARD_DENSITY * resistances,
            present_parts(after.circuit)[FittedPart.FAN_PRESSURE :],
            after.values[Quantity.AIRFLOW],
        ]
    )
    factors = np.ones((*values.shape, len(fitted.draws)))
    drawn = drawn_parts(before.airways, fitted, parts, before.fixed_flows.closed & ~held)
    factors[: FittedPart.FAN_PRESSURE] = drawn / resistances[..., None]
    of_fans = slice(FittedPart.FAN_PRESSURE, FittedPart.AIRFLOW)
    factors[of_fans, fan_rows(after.circuit)] = np.exp(fitted.draws[:, rows.count :].T)
    factors = _rounded(np.clip(factors, 1 / _EXTREME, _EXTREME))
    listed = (values != 0) & (factors != 1).any(axis=2)
    listed[FittedPart.AIRFLOW] = True
    row, part = np.nonzero(listed.T)
    return OtherFits(names[row], part, values[part, row], factors[part, row])
