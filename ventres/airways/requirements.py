"""What a row's airflow must be, and whether it is. The user gives every limit."""

from dataclasses import dataclass

import numpy as np

from ventres.airways import fields
from ventres.airways.outline import extreme_areas
from ventres.arrays import Floats, Mask, Texts, first_known, is_known
from ventres.inputs.rows import Rows

YES, NO, UNSURE = "yes", "no", "unsure"
_ROUNDING = 1e-6  # of a limit. A planned airflow sits on its minimum.


@dataclass(frozen=True)
class Limits:
    """Each row's requirements in SI, with NaN for none.

    `minimum_airflow` counts from the row's start to its end. A velocity counts either way.
    `unread` marks the rows with a limit that could not be read, which can never pass. Where the
    section varies, a maximum velocity holds in the `narrowest` open area, and a minimum in the
    `widest`.
    """

    minimum_airflow: Floats
    minimum_velocity: Floats
    maximum_velocity: Floats
    unread: Mask | bool = False
    narrowest: Floats | float = np.nan
    widest: Floats | float = np.nan

    @property
    def given(self) -> Mask:
        velocities = is_known(self.least_and_most(1.0)).any(axis=0)
        return is_known(self.minimum_airflow) | velocities | self.unread

    def areas(self, area: Floats | float) -> tuple[Floats, Floats]:
        """The open areas for the minimum velocity and for the maximum."""
        widest, narrowest = np.asarray(self.widest), np.asarray(self.narrowest)
        return first_known(widest, area), first_known(narrowest, area)

    def least_and_most(self, area: Floats | float) -> Floats:
        """The velocity limits as airflows through this open area."""
        widest, narrowest = self.areas(area)
        return np.array([self.minimum_velocity * widest, self.maximum_velocity * narrowest])

    def verdicts(self, lowest: Floats, highest: Floats, area: Floats) -> Texts:
        """Judge airflows that lie from `lowest` to `highest`: yes, no, unsure, or empty for none.

        A limit that cannot be tested, for lack of an airflow or an area, is unsure.

        >>> none = np.full(3, np.nan)
        >>> limits = Limits(np.full(3, 30.0), none, none)
        >>> limits.verdicts(np.array([31.0, 29, 25]), np.array([33.0, 31, 27]), none).tolist()
        ['yes', 'unsure', 'no']
        """
        slowest = np.maximum(np.maximum(lowest, -highest), 0)
        fastest = np.maximum(-lowest, highest)
        least, most = self.least_and_most(area)
        passes, fails = ~np.full(lowest.size, self.unread), np.zeros(lowest.size, dtype=bool)
        for given, worst, best, limit in (
            (self.minimum_airflow, lowest, highest, self.minimum_airflow),
            (self.minimum_velocity, slowest, fastest, least),
            (self.maximum_velocity, -fastest, -slowest, -most),
        ):
            limit = limit - _ROUNDING * np.abs(limit)
            passes &= ~is_known(given) | (worst >= limit)
            fails |= best < limit
        return np.select([~self.given, fails, passes], ["", NO, YES], UNSURE).astype(object)


def velocity_spread(mean: Floats, start: Floats, end: Floats) -> Floats:
    """The velocity at the slower end and at the faster, over that at the `mean` density.

    >>> velocity_spread(np.array([1.2]), np.array([1.5]), np.array([1.0])).round(2).tolist()
    [[0.8], [1.2]]
    """
    ratios = np.nan_to_num(mean / np.array([start, end]), nan=1)
    return np.array([ratios.min(axis=0, initial=1), ratios.max(axis=0, initial=1)])


def _unless_zero(values: Floats) -> Floats:
    return np.where(values == 0, np.nan, values)


def air_for_diesel(rows: Rows, air_per_power: float | None) -> Floats:
    return _unless_zero(rows["diesel_power"]) * (air_per_power or np.nan)


def read_limits(rows: Rows, air_per_power: float | None) -> Limits:
    """Read the requirements. Of a minimum airflow and a diesel's air, the larger counts.

    A Diesel power or a velocity limit of 0 only fills its cell. A Minimum airflow of 0 forbids
    reversed air.
    """
    if air_per_power is None:
        rows.doubt(
            rows["diesel_power"] > 0,
            fields.DIESEL_POWER,
            "no-air-per-diesel-power",
            "ventres cannot test the air for this Diesel power, because the rule differs by "
            "country. Give the setting Air per diesel power, as in 0.06 m3/s per kW.",
        )
    return Limits(
        np.fmax(rows["minimum_airflow"], air_for_diesel(rows, air_per_power)),
        _unless_zero(rows["minimum_velocity"]),
        _unless_zero(rows["maximum_velocity"]),
        np.any([rows.has(k.key) & np.isnan(rows[k.key]) for k in fields.REQUIREMENTS], axis=0),
        *extreme_areas(rows),
    )
