"""Giving a direction to readings that were written down with no signs."""

from dataclasses import replace

import numpy as np

from ventres.arrays import Floats, Mask
from ventres.calibration.fields import DIRECTIONS
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.readings import Quantity
from ventres.fixes import Fix, UseSetting
from ventres.inputs.rows import Level

_SEVERAL = 2  # airways
_NEARLY_STILL = 0.2  # of the measured flow: the model's direction is then a poor guide


def directed(
    taken: MatchedReadings, airflow: Floats, by_barometer: Mask, *, by_model: bool
) -> MatchedReadings:
    """Give the readings the direction of the model's `airflow`, if the user asked for that.

    The drop on a line that was read `by_barometer` has a true sign, and keeps it.
    """
    readings, source = taken.readings, taken.source
    typed = ~(by_barometer[taken.line] & (readings.quantity == Quantity.PRESSURE_DROP))
    opposed = typed & (readings.value * airflow[readings.row] < 0)
    negative = typed & (readings.value / taken.scale < 0)

    def remark(level: Level, which: Mask, code: str, message: str, *fixes: Fix) -> None:
        source.remark(
            level, np.isin(np.arange(source.count), taken.line[which]), code, message, *fixes
        )

    if not by_model:
        if not negative.any() and np.unique(readings.row[opposed]).size >= _SEVERAL:
            message = (
                "no reading is negative, but these readings are against the model's airflow. If "
                "they were recorded without signs, the fit will be wrong: set "
                f"{DIRECTIONS.header} to model."
            )
            remark(
                Level.DOUBT,
                opposed,
                "readings-unsigned",
                message,
                UseSetting(DIRECTIONS.header, "model"),
            )
        return taken
    message = (
        "ventres reversed the sign of these readings, to match the direction of the air in the "
        "uncalibrated model."
    )
    remark(Level.ASSUMPTION, opposed, "readings-turned", message)
    message = (
        f"ventres ignores the minus sign, because {DIRECTIONS.header} is set to model. If the "
        f"signs show the measured direction, set {DIRECTIONS.header} to survey."
    )
    remark(
        Level.DOUBT,
        negative,
        "reading-signs-ignored",
        message,
        UseSetting(DIRECTIONS.header, "survey"),
    )
    still = np.abs(airflow[readings.row]) < _NEARLY_STILL * np.abs(readings.value)
    message = (
        "the model has far less airflow here than was measured, so the direction that ventres "
        "took from the model may be wrong. Check which way the air flows."
    )
    remark(
        Level.DOUBT, still & (readings.quantity == Quantity.AIRFLOW), "direction-unsure", message
    )
    turn = np.where(opposed, -1, 1)
    turned = replace(readings, value=readings.value * turn)
    return replace(taken, readings=turned, scale=taken.scale * turn)
