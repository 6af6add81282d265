"""A fan's data from its maker, and its pressure, efficiency and power at any airflow."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats, is_known
from ventres.fans import fields
from ventres.fans.curve import Curve
from ventres.inputs.field import Field

NEAR = 0.1  # How far figures are trusted past their flows: a part of a duty point, or of a span.


def velocity_pressure(airflow: float, area: float, density: float) -> float:
    """Return ρ u² / 2 at an outlet, which is a fan's total pressure minus its static pressure.

    >>> velocity_pressure(100, 5, 1.2)
    240.0
    """
    return density * (airflow / area) ** 2 / 2


def _read_off(curve: Curve | None, airflow: float) -> float:
    """Read an efficiency or a power from its curve. It is NaN well beyond the curve's ends."""
    if curve is None:
        return math.nan
    first, last = curve.span
    inside = min(max(airflow, first), math.nextafter(last, first))
    value, slope = curve.at(inside)
    beyond = airflow - inside
    return value + slope * beyond if abs(beyond) <= NEAR * (last - first) else math.nan


class Point(NamedTuple):
    """One row of a maker's table in SI, named by field key. `pressure` is the total."""

    airflow: float | None = None
    pressure: float | None = None
    static_pressure: float | None = None
    efficiency: float | None = None
    static_efficiency: float | None = None
    total_efficiency: float | None = None
    shaft_power: float | None = None
    a0: float | None = None
    a1: float | None = None
    a2: float | None = None


class OperatingPoint(NamedTuple):
    """How a fan runs at one airflow, in SI. Values that the maker's data do not give are NaN."""

    total: float
    static: float
    efficiency: float
    shaft_power: float


@dataclass(frozen=True)
class Rating:
    """One fan at one speed and blade angle. Its points rise in airflow; a quadratic is one."""

    points: tuple[Point, ...]
    density: float
    outlet_diameter: float | None = None
    speed: float | None = None
    blade_angle: float | None = None

    def column(self, field: Field) -> Floats:
        return np.array([getattr(point, field.key) for point in self.points], dtype=float)

    def gives(self, field: Field) -> bool:
        return any(getattr(point, field.key) is not None for point in self.points)

    def _through(self, field: Field) -> Curve | None:
        """Fit a curve to a column against airflow. A single value applies at every airflow."""
        airflow, values = self.column(fields.CURVE_AIRFLOW), self.column(field)
        if (given := is_known(values)).sum() > 1:
            return Curve.through(airflow[given], values[given], self.density)
        return Curve.level(values[given].item(), self.density) if given.any() else None

    @cached_property
    def is_static(self) -> bool:
        """Whether `curve` is of static pressure, since the total was not given."""
        return any(point.pressure is None and point.a0 is None for point in self.points)

    @cached_property
    def curve(self) -> Curve:
        if (first := self.points[0]).a0 is not None:
            return Curve.quadratic(first.a0, first.a1 or 0.0, first.a2 or 0.0, self.density)
        curve = self._through(fields.STATIC_PRESSURE if self.is_static else fields.CURVE_PRESSURE)
        assert curve is not None
        return curve

    @property
    def duty_point(self) -> float | None:
        """The airflow, if one point is all that is known."""
        return self.points[0].airflow if len(self.points) == 1 else None

    @cached_property
    def implied_area(self) -> float:
        """The outlet at which total - static = ρ Q² / (2 A²), by least squares; or NaN."""
        gap = self.column(fields.CURVE_PRESSURE) - self.column(fields.STATIC_PRESSURE)
        squares = self.column(fields.CURVE_AIRFLOW)[is_known(gap)] ** 2
        moment = float(gap[is_known(gap)] @ squares)
        return math.sqrt(self.density * (squares @ squares) / 2 / moment) if moment > 0 else np.nan

    @cached_property
    def outlet_area(self) -> float:
        """The outlet's area as given, or else as the static and total pressures imply."""
        return math.pi * self.outlet_diameter**2 / 4 if self.outlet_diameter else self.implied_area

    def pressures(self, airflow: float) -> tuple[float, float]:
        """Return the total and static pressures. Without the outlet's size, one is NaN."""
        given = self.curve.at(airflow)[0]
        moving = velocity_pressure(airflow, self.outlet_area, self.density)
        return (given + moving, given) if self.is_static else (given, given - moving)

    def efficiencies(self, *, static: bool) -> Floats:
        """Return the efficiency p Q / W at each point, from its shaft power W."""
        airflow = self.column(fields.CURVE_AIRFLOW)
        pressure = np.array([self.pressures(flow)[static] for flow in airflow.tolist()])
        given = self.column(fields.STATIC_PRESSURE if static else fields.CURVE_PRESSURE)
        pressure = np.where(is_known(given), given, pressure)
        return np.asarray(pressure * airflow / self.column(fields.SHAFT_POWER))

    @property
    def efficiency_field(self) -> Field:
        """The efficiency column to use. Of several, it is the one that matches `curve`."""
        static, total = fields.STATIC_EFFICIENCY, fields.TOTAL_EFFICIENCY
        own, other = (static, total) if self.is_static else (total, static)
        return next(filter(self.gives, (own, fields.EFFICIENCY, other)), fields.EFFICIENCY)

    def efficiency_misfit(self, *, static: bool) -> Floats:
        """How far the stated efficiency is from the shaft power's, at each point."""
        return np.abs(self.column(self.efficiency_field) - self.efficiencies(static=static))

    @cached_property
    def efficiency_is_static(self) -> bool:
        """Whether the efficiency is static: by its header, the shaft power, or else the curve."""
        if self.efficiency_field is not fields.EFFICIENCY:
            return self.efficiency_field is fields.STATIC_EFFICIENCY
        gain = self.efficiency_misfit(static=False) - self.efficiency_misfit(static=True)
        return bool(np.nansum(gain) > 0) if np.nansum(gain) else self.is_static

    @cached_property
    def _efficiency_and_power(self) -> tuple[Curve | None, Curve | None]:
        return self._through(self.efficiency_field), self._through(fields.SHAFT_POWER)

    @cached_property
    def tells_power(self) -> bool:
        return any(self._efficiency_and_power)

    def covers(self, airflow: float) -> bool:
        if (point := self.duty_point) is not None:
            return abs(airflow - point) <= NEAR * abs(point)
        return self.curve.covers(airflow)

    def at(self, airflow: float) -> OperatingPoint:
        """Return the operating point at an airflow. A given shaft power overrides the efficiency.

        >>> rating = Rating((Point(100, 2000, efficiency=0.8), Point(200, 1000)), 1.2)
        >>> rating.at(100).shaft_power
        250000.0
        """
        total, static = self.pressures(airflow)
        if not self.tells_power or (self.duty_point is not None and not self.covers(airflow)):
            return OperatingPoint(total, static, math.nan, math.nan)
        efficiency, power = (_read_off(curve, airflow) for curve in self._efficiency_and_power)
        air_power = airflow * (static if self.efficiency_is_static else total)
        if power > 0 and not math.isnan(air_power):
            efficiency = air_power / power
        elif air_power > 0 and efficiency > 0:
            power = air_power / efficiency
        return OperatingPoint(total, static, efficiency, power)


@dataclass(frozen=True)
class FanModel:
    """All that a Fans table says of one fan: a rating for each blade angle and speed."""

    ratings: tuple[Rating, ...]
