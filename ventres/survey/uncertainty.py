"""How the instruments' accuracy carries through to each result.

Each reading is nudged in turn, and the effects add in quadrature. A station's readings are shared
by its legs, so each effect remembers which reading it came from, and they can cancel round a loop.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ventres.arrays import Floats, Ints, Texts, first_known, is_known
from ventres.survey.accuracy import Accuracy
from ventres.survey.legs import ROVING, Legs
from ventres.survey.reduction import LegReadings, Reduced, reduce

_NUDGE = 1e-3  # of a limit: small enough to be linear
# Limits on what was assumed rather than read.
_UNREAD_DENSITY, _UNREAD_TEMPERATURE, _UNREAD_MOISTURE = 0.10, 10.0, 0.015
_DENSITY_BY_DEPTH = 0.02  # The air's temperature is known only at a leg's ends.


@dataclass(frozen=True)
class Effect:
    """What an error of one limit in a reading does. `source` numbers the reading, for each leg."""

    cause: str
    reading: str
    source: Ints
    readings: LegReadings
    reduced: Reduced


@dataclass(frozen=True)
class Allowances:
    """Further uncertainties of each leg's drop, in Pa, that come from no single instrument."""

    station_velocity: Floats | float = 0.0
    inferred: Floats | float = 0.0


def _nudges(
    legs: Legs, accuracy: Accuracy, weather: bool, allowances: Allowances
) -> Iterator[tuple[str, str, Ints, LegReadings]]:
    readings = legs.readings
    own = np.arange(readings.area.size)

    def by(limit: Any, name: str, whole: Any = readings) -> Any:
        return replace(whole, **{name: getattr(whole, name) + _NUDGE * limit})

    density = np.select(
        [is_known(readings.density), readings.weighed & legs.by_depth, readings.weighed],
        [accuracy.density, _DENSITY_BY_DEPTH, 0],
        _UNREAD_DENSITY,
    )
    gauge = np.hypot(accuracy.gauge, accuracy.gauge_scale * readings.gauge)
    for cause, limit, name in (
        ("airflow", accuracy.airflow, "flow_scale"),
        ("gauge", gauge, "gauge"),
        ("gauge", 1.0 * (readings.gauge_side == 0), "gauge_side"),
        (
            "gauge",
            np.hypot(accuracy.gauge, accuracy.gauge_scale * readings.fan) * (readings.fan != 0),
            "fan",
        ),
        ("density", density, "density_scale"),
        ("area", accuracy.area, "area_scale"),
        ("length", accuracy.length * readings.length, "length"),
        ("temperature", _UNREAD_TEMPERATURE, "extra_warmth"),
        ("humidity", _UNREAD_MOISTURE, "extra_moisture"),
    ):
        yield cause, name, own, by(limit, name)

    for cause, allowance, name in (
        ("station velocity", allowances.station_velocity, "extra_drop"),
        ("rest of its loop", allowances.inferred, "inferred_drop"),
    ):
        if np.any(allowance):
            yield cause, name, own, by(allowance, name)

    # A roving reading is as good as itself and the base reading that corrects it.
    barometer = accuracy.barometer * np.where((legs.method == ROVING) & weather, 2**0.5, 1)
    for side, end in enumerate(("start", "end")):
        station = legs.from_station[side]
        source = np.where(station >= 0, 2 * own.size + station, 2 * own + side)
        levelled = legs.levelled_by_station | (legs.has_elevation & (end == "end"))
        for cause, limit, name in (
            ("barometer", barometer, "pressure"),
            ("temperature", accuracy.temperature, "dry_bulb"),
            ("humidity", accuracy.temperature, "wet_bulb"),
            ("airflow", accuracy.airflow * getattr(readings, end).velocity, "velocity"),
            ("elevation", accuracy.elevation * levelled, "elevation"),
        ):
            is_own = ~legs.levelled_by_station & (name == "elevation")
            nudged = replace(readings, **{end: by(limit, name, getattr(readings, end))})
            yield cause, f"end {name}", np.where(is_own, 2 * own + side, source), nudged


class Budget:
    """The effects of every reading on any result.

    For a result y of independent readings x, each with its 95 % limit U(x),

        U(y)² = Σ (∂y/∂x U(x))²,   ∂y/∂x U(x) ≈ (y(x + ε U(x)) - y(x)) / ε,   ε = 0.001

    R goes as p / (ρ Q²). With ± 20 % on p, ± 10 % on Q and an exact density, it is uncertain by
    √(20² + (2 × 10)²) = 28 %:

    >>> from ventres.inputs.rows import Rows
    >>> from ventres.survey import fields, legs
    >>> rows = Rows(fields.LEGS, 1)
    >>> for key, value in {"airflow": 37.0, "pressure_drop": 100.0, "density": 1.07}.items():
    ...     rows.put(key, np.array([value]))
    >>> leg = legs.gather(rows, None, legs.Barometry.of(rows, None), None)
    >>> reduced, accuracy = reduce(leg.readings), Accuracy(0.10, 20, 0, 0, 0, 0, 0, 0, 0)
    >>> budget = Budget(leg, reduced, accuracy, Allowances(), weather=False)
    >>> limit, _ = budget.limit(lambda some: some.rational_resistance)
    >>> round(100 * (limit / reduced.rational_resistance).item())
    28
    """

    def __init__(
        self,
        legs: Legs,
        reduced: Reduced,
        accuracy: Accuracy,
        allowances: Allowances,
        *,
        weather: bool,
    ) -> None:
        self.readings, self.reduced = legs.readings, reduced
        self.effects = [
            Effect(cause, reading, source, nudged, reduce(nudged))
            for cause, reading, source, nudged in _nudges(legs, accuracy, weather, allowances)
        ]

    def changes(self, result: Callable[[LegReadings, Reduced], Floats]) -> Floats:
        """Return ∂y/∂x U(x), one row for each effect. Signs are kept, to cancel round a loop."""
        base = result(self.readings, self.reduced)
        nudged = np.array([result(effect.readings, effect.reduced) for effect in self.effects])
        return first_known((nudged - base) / _NUDGE, 0)

    def limit(self, result: Callable[[Reduced], Floats]) -> tuple[Floats, Texts]:
        """Return the uncertainty U(y), and the cause with the largest share of U(y)²."""
        squares = self.changes(lambda _, reduced: result(reduced)) ** 2
        of_effect = np.array([effect.cause for effect in self.effects], dtype=object)
        causes = np.unique(of_effect)
        by_cause = np.array([squares[of_effect == cause].sum(axis=0) for cause in causes])
        exists = is_known(result(self.reduced))
        limit = np.where(exists, np.sqrt(by_cause.sum(axis=0)), np.nan)
        return limit, np.where(exists, causes[by_cause.argmax(axis=0)], "")
