"""Each requirement beside the airflow that was found, with its verdict and its margin."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ventres.airways import fields
from ventres.airways.requirements import NO, UNSURE, YES, Limits, air_for_diesel, read_limits
from ventres.arrays import Floats, Mask, Texts, is_known
from ventres.inputs.field import Field
from ventres.inputs.rows import Rows

_KEYS = fields.keys(*fields.REQUIREMENTS)
_STILL = 1e-9  # of the largest airflow. Less is the solver's rounding.
_NOTABLE_SPREAD = 0.01  # of the velocity
_GRAVEST_FIRST = (NO, UNSURE, YES)


class Demand(NamedTuple):
    """One column of requirements. Its `limit` is NaN where it is `asked` and cannot be known.

    `way` is -1 where a minimum airflow counts from the row's end to its start.
    """

    field: Field
    asked: Mask
    limit: Floats
    way: Floats | float = 1.0


class JudgedLimit(NamedTuple):
    """One requirement of one row, in SI. `actual` is NaN if it could not be found."""

    row: int
    field: Field
    limit: float
    actual: float
    verdict: str

    @property
    def quantity(self) -> Field:
        return fields.VELOCITY if _is_a_velocity(self.field) else fields.AIRFLOW

    @property
    def margin(self) -> float:
        """How far the result is on the safe side of the limit. Negative if it is not."""
        return (self.actual - self.limit) * (-1 if self.field is fields.MAXIMUM_VELOCITY else 1)

    @property
    def relative_margin(self) -> float:
        return self.margin / self.limit if self.limit else np.nan


def _is_a_velocity(field: Field) -> bool:
    return field in (fields.MINIMUM_VELOCITY, fields.MAXIMUM_VELOCITY)


@dataclass(frozen=True)
class Assessment:
    """The requirements of a table's rows, and airflows that lie within `span`, if it is known.

    `impossible` marks the rows whose limits contradict each other. `spread` is from
    `velocity_spread`, where the density changes along the airways.
    `areas` are the open areas for a minimum velocity and for a maximum.
    """

    names: Texts
    demands: Sequence[Demand]
    airflow: Floats
    areas: tuple[Floats, Floats]
    impossible: Mask
    span: tuple[Floats, Floats] | None = None
    spread: Floats | None = None

    def at_worse_ends(self, rows: Rows, spread: Floats) -> "Assessment":
        """Test each velocity limit at the end where it is harder to meet, and say so on `rows`."""
        for demand in (one for one in self.demands if _is_a_velocity(one.field)):
            is_maximum = demand.field is fields.MAXIMUM_VELOCITY
            rows.assume(
                demand.asked & (np.abs(spread[int(is_maximum)] - 1) > _NOTABLE_SPREAD),
                demand.field,
                "velocity-at-worse-end",
                "the density changes along this airway, so ventres tests this limit at the worse "
                "end. The Velocity in the results is at the mean density.",
            )
        return replace(self, spread=spread)

    def within(self, lowest: Floats, highest: Floats) -> "Assessment":
        """Judge again, now that each airflow is known only to lie in this range."""
        return replace(self, span=(np.fmin(lowest, self.airflow), np.fmax(highest, self.airflow)))

    def give_or_take(self, uncertainty: Floats) -> "Assessment":
        return self.within(self.airflow - uncertainty, self.airflow + uncertainty)

    def _judged(self, demand: Demand) -> Iterator[JudgedLimit]:
        none, limit = np.full(self.names.size, np.nan), demand.limit
        limits = Limits(
            none if _is_a_velocity(demand.field) else limit,
            limit if demand.field is fields.MINIMUM_VELOCITY else none,
            limit if demand.field is fields.MAXIMUM_VELOCITY else none,
        )
        flows = np.array([self.airflow, *(self.span or ())]) * demand.way
        flows[np.abs(flows) < _STILL * np.fmax.reduce(np.abs(self.airflow))] = 0
        if self.spread is not None and _is_a_velocity(demand.field):
            flows *= self.spread[int(demand.field is fields.MAXIMUM_VELOCITY)]
        area = self.areas[demand.field is fields.MAXIMUM_VELOCITY]
        verdicts = limits.verdicts(flows.min(axis=0), flows.max(axis=0), area)
        actual = np.abs(flows[0]) / area if _is_a_velocity(demand.field) else flows[0] + 0.0
        for row in np.flatnonzero(demand.asked).tolist():
            verdict = verdicts[row] or UNSURE
            yield JudgedLimit(row, demand.field, float(limit[row]), float(actual[row]), verdict)

    @cached_property
    def lines(self) -> list[JudgedLimit]:
        """Every requirement: those that fail first, and the worst of each kind first."""

        def rank(line: JudgedLimit) -> tuple[int, float, int]:
            share = line.relative_margin
            return _GRAVEST_FIRST.index(line.verdict), np.inf if share != share else share, line.row

        return sorted((line for one in self.demands for line in self._judged(one)), key=rank)

    @cached_property
    def verdicts(self) -> Texts:
        """Each row's gravest verdict: yes, no or unsure. It is empty with no requirement."""
        verdicts = np.full(self.names.size, "", dtype=object)
        for line in reversed(self.lines):
            verdicts[line.row] = line.verdict
        verdicts[self.impossible] = NO
        return verdicts

    def verdicts_of(self, names: Texts) -> Texts:
        """The verdicts of the rows with these names. It is empty for a name that no row has."""
        by_name = dict(zip(self.names.tolist(), self.verdicts.tolist(), strict=True))
        return np.array([by_name.get(name, "") for name in names.tolist()], dtype=object)


def _demands(rows: Rows, for_diesel: Floats, way: Floats | float) -> list[Demand]:
    """Of two minimum airflows, only the larger counts. One that is not known stays in doubt."""
    stated = rows["minimum_airflow"]
    has_diesel = rows.has("diesel_power") & (rows["diesel_power"] != 0)
    has_minimum = rows.has("minimum_airflow")
    return [
        Demand(fields.MINIMUM_AIRFLOW, has_minimum & ~(for_diesel > stated), stated, way),
        Demand(fields.DIESEL_POWER, has_diesel & ~(for_diesel <= stated), for_diesel, way),
        *(
            Demand(field, rows.has(field.key) & (rows[field.key] != 0), rows[field.key])
            for field in (fields.MINIMUM_VELOCITY, fields.MAXIMUM_VELOCITY)
        ),
    ]


def _contradictions(rows: Rows, limits: Limits, widest: Floats, narrowest: Floats) -> Mask:
    crossed = limits.minimum_velocity > limits.maximum_velocity
    rows.doubt(
        crossed,
        (fields.MINIMUM_VELOCITY, fields.MAXIMUM_VELOCITY),
        "requirements-contradict",
        "the Minimum velocity of {minimum_velocity} is above the Maximum velocity of "
        "{maximum_velocity}, so no airflow can meet both. Correct one of them.",
    )
    least = np.fmax(limits.minimum_airflow, np.where(crossed, 0, limits.minimum_velocity * widest))
    needed = least / narrowest
    narrow = needed > limits.maximum_velocity * (1 + 1e-9)
    rows.doubt(
        narrow,
        fields.MAXIMUM_VELOCITY,
        "requirements-contradict",
        "the required {least} would move at {needed}, above the Maximum velocity of "
        "{maximum_velocity}, so no airflow can meet both. Check the limits and the airway's size.",
        least=(least, fields.AIRFLOW),
        needed=(needed, fields.VELOCITY),
    )
    return crossed | narrow


def _say_untested(rows: Rows, demands: Sequence[Demand], airflow: Floats, area: Floats) -> None:
    asked = np.any([demand.asked for demand in demands], axis=0)
    rows.doubt(
        asked & ~is_known(airflow),
        (),
        "requirement-not-tested",
        "this row has no airflow, so ventres cannot test its requirements. Give its airflow.",
    )
    for demand in (one for one in demands if _is_a_velocity(one.field)):
        rows.doubt(
            demand.asked & is_known(airflow) & ~is_known(area),
            demand.field,
            "requirement-not-tested",
            f"this row has no area, so ventres cannot test its {demand.field.header}. Give its "
            "area or its dimensions.",
        )


def assess(
    rows: Rows,
    names: Texts,
    air_per_power: float | None,
    airflow: Floats,
    area: Floats,
    way: Floats | float = 1.0,
    others: Sequence[Demand] = (),
) -> Assessment | None:
    """Test the rows' requirements, and record on `rows` any that cannot be tested or met.

    `area` is the open area, and `way` is as for a `Demand`. `others` are from outside the rows.
    With no requirement at all, there is no assessment.
    """
    if not (others or rows.has(*_KEYS).any()):
        return None
    limits, area = read_limits(rows, air_per_power), np.where(area > 0, area, np.nan)
    own = _demands(rows, air_for_diesel(rows, air_per_power), way)
    demands = [one for one in (*own, *others) if one.asked.any()]
    if not demands:
        return None
    _say_untested(rows, demands, airflow, area)
    areas = limits.areas(area)
    return Assessment(names, demands, airflow, areas, _contradictions(rows, limits, *areas))
