"""Convert altimeter readings to barometric pressures."""

import numpy as np

from ventres.arrays import Floats
from ventres.inputs.field import Field
from ventres.inputs.rows import Rows
from ventres.physics.constants import GRAVITY

_SEA_LEVEL, _WARMTH, _LAPSE, _GAS = 101_325.0, 288.15, 0.0065, 287.053  # Pa, K, K/m, J/(kg K)


def altimeter_pressure(height: Floats) -> Floats:
    """Convert an altimeter's height in m to a pressure in Pa.

    P = P0 (1 - L h / T0)^(g / (R L)): still, dry air that cools by L = 6.5 K a kilometre.

    With P0 = 101,325 Pa and T0 = 15 °C, that is the standard atmosphere.

    >>> round(float(altimeter_pressure(np.array(1000.0))))
    89875
    """
    return np.asarray(_SEA_LEVEL * (1 - _LAPSE * height / _WARMTH) ** (GRAVITY / (_GAS * _LAPSE)))


def read_altimeters(rows: Rows, *pairs: tuple[Field, Field]) -> None:
    """Fill empty pressures from the altimeters, for each pair of (altimeter, pressure) columns."""
    used = np.zeros(rows.count, dtype=bool)
    for altimeter, pressure in pairs:
        rows.set_aside(altimeter.key, rows.has(pressure.key))
        if (read := rows.has(altimeter.key)).any():
            rows.fill(pressure.key, read, altimeter_pressure(rows[altimeter.key]))
            used |= read
    rows.assume(
        used,
        (),
        "altimeter-scale-assumed",
        "ventres converts altimeter readings to pressures by the standard atmosphere, with a "
        "height of 0 at 101.325 kPa. If your altimeter has another scale, give pressures "
        "instead.",
    )
