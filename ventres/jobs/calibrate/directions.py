"""The setting Directions, and the signs that it gives a model's own Measured columns."""

from dataclasses import replace

import numpy as np

from ventres.airways.fields import MEASURED_AIRFLOW
from ventres.calibration.fields import DIRECTIONS, MEASURED_DROP
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.readings import Quantity
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.network.read import NetworkInput


def follows_the_model(*inputs: Inputs) -> bool:
    """Whether unsigned readings run as the model's air does, by the last input that says."""
    choices = [work.settings.choice(DIRECTIONS) for work in inputs]
    return next(filter(None, reversed(choices)), None) == "model"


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
