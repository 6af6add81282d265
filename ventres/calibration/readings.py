"""What was measured in a mine, and what a model says that it should be."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.survey.accuracy import COVERAGE, Accuracy

_LEAST_FLOW = 0.1  # m³/s: the ± on a flow too small for an anemometer
_LEAST_DROP = 0.01  # Pa


def flow_deviation(airflow: Floats, accuracy: Accuracy) -> Floats:
    return np.asarray(np.hypot(accuracy.airflow * airflow, _LEAST_FLOW) / COVERAGE)


def drop_deviation(drop: Floats, accuracy: Accuracy) -> Floats:
    return np.asarray(
        np.hypot(accuracy.gauge_scale * drop, max(accuracy.gauge, _LEAST_DROP)) / COVERAGE
    )


class Quantity(IntEnum):
    AIRFLOW = 0
    PRESSURE_DROP = 1
    FAN_PRESSURE = 2


@dataclass(frozen=True)
class Readings:
    """One quantity in one airway each, in SI, signed from the airway's start to its end."""

    row: Ints
    quantity: Ints
    value: Floats
    deviation: Floats  # One standard deviation.

    def __len__(self) -> int:
        return self.row.size

    def take(self, index: Ints | Mask) -> "Readings":
        return Readings(**{name: values[index] for name, values in vars(self).items()})

    @classmethod
    def joined(cls, *parts: "Readings") -> "Readings":
        return cls(
            *(
                np.concatenate(arrays)
                for arrays in zip(*(vars(p).values() for p in parts), strict=True)
            )
        )

    @classmethod
    def of(cls, quantity: Quantity, row: Ints, value: Floats, deviation: Floats) -> "Readings":
        """Those of these values that are not blank."""
        return cls(row, np.full(row.size, quantity), value, deviation).take(~np.isnan(value))
