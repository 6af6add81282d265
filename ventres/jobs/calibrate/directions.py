"""Readings that were written down with no signs."""

from dataclasses import replace

import numpy as np

from ventres.airways.fields import MEASURED_AIRFLOW
from ventres.arrays import Floats, Mask
from ventres.calibration.fields import MEASURED_DROP
from ventres.calibration.readings import Quantity
from ventres.fixes import Fix, UseSetting
from ventres.inputs.rows import Level
from ventres.jobs.calibrate.readings import MatchedReadings
from ventres.jobs.common.job import Job
from ventres.jobs.common.options import DIRECTIONS
from ventres.jobs.network.read import NetworkInput

_SEVERAL = 2  # airways
_NEARLY_STILL = 0.2  # of the measured flow: the model's direction is then a poor guide


def follows_the_model(*jobs: Job | None) -> bool:
    """By the setting of the last of these jobs that has it."""
    choices = [job.recipe.choice(DIRECTIONS) for job in jobs if job]
    return next(filter(None, reversed(choices)), None) == "model"


def directed(
    taken: MatchedReadings, airflow: Floats, by_barometer: Mask, *, by_model: bool
) -> MatchedReadings:
    """The readings, turned to run with the model's `airflow` if that was asked for.

    The drop on a line that was read `by_barometer` has a true sign, and keeps it.
    """
    readings, source = taken.readings, taken.source
    typed = ~(by_barometer[taken.line] & (readings.quantity == Quantity.PRESSURE_DROP))
    opposed = typed & (readings.value * airflow[readings.row] < 0)
    negative = typed & (readings.value / taken.scale < 0)

    def remark(level: Level, which: Mask, code: str, message: str, *fixes: Fix) -> None:
        source.rows.remark(
            level, np.isin(np.arange(source.rows.count), taken.line[which]), code, message, *fixes
        )

    if not by_model:
        if not negative.any() and np.unique(readings.row[opposed]).size >= _SEVERAL:
            message = (
                "no reading is negative, and these run against the model's air. If the sheet holds "
                f"only magnitudes, set {DIRECTIONS.header} to model."
            )
            remark(
                Level.DOUBT,
                opposed,
                "readings-unsigned",
                message,
                UseSetting(DIRECTIONS.header, "model"),
            )
        return taken
    message = "these readings are turned round, to run as the air does in the uncalibrated model."
    remark(Level.ASSUMPTION, opposed, "readings-turned", message)
    message = (
        f"the minus sign is not used, since {DIRECTIONS.header} is model. If the readings are "
        f"signed, set {DIRECTIONS.header} to survey."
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
        "the model has far less air here than was measured, so its direction may be wrong. Check "
        "which way the air runs."
    )
    remark(
        Level.DOUBT, still & (readings.quantity == Quantity.AIRFLOW), "direction-unsure", message
    )
    turn = np.where(opposed, -1, 1)
    turned = replace(readings, value=readings.value * turn)
    return replace(taken, readings=turned, scale=taken.scale * turn)


def with_signs(reading: NetworkInput, taken: MatchedReadings) -> NetworkInput:
    """The model, with the signs that its own Measured columns were given, so that it keeps them."""
    rows, readings, columns = reading.source.rows, taken.readings, dict(reading.model.columns)
    for quantity, field in (
        (Quantity.AIRFLOW, MEASURED_AIRFLOW),
        (Quantity.PRESSURE_DROP, MEASURED_DROP),
    ):
        turned = readings.row[(readings.quantity == quantity) & (taken.scale < 0)]
        if turned.size:
            rows.fill(field.key, np.isin(np.arange(rows.count), turned), -rows[field.key])
            columns |= {field.key: rows[field.key]} if field.key in columns else {}
    return replace(reading, model=replace(reading.model, columns=columns))
