"""Choose a fan's curve for a blade angle and a speed, or interpolate between two angles."""

import math

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError
from ventres.fans import fields
from ventres.fans.rating import FanModel, Point, Rating
from ventres.text import figure, listing

SAME_ANGLE = 1e-6  # degrees
_STEPS = 12  # on each side of the peak, of a curve between two angles


def degrees(angle: float) -> str:
    return f"{figure(angle)}°"


def angles_of(model: FanModel) -> list[float]:
    return sorted({r.blade_angle for r in model.ratings if r.blade_angle is not None})


def _nearest_speed(ratings: list[Rating], speed: float | None) -> Rating:
    if len(ratings) > 1 and speed is None:
        speeds = listing([figure(rating.speed or 0) for rating in ratings], most=12)
        raise VentresError(
            f"this fan has curves at {speeds} rpm, and ventres cannot tell which to use. Give the "
            "Fan speed in rpm, in the airway's row."
        )
    return min(ratings, key=lambda rating: abs((rating.speed or 0) - (speed or 0)))


def rating_at(model: FanModel, angle: float | None, speed: float | None) -> Rating:
    """Return the curve for this blade angle whose speed is nearest to `speed`, in rpm."""

    def drawn_at(own: float) -> Rating:
        return _nearest_speed([r for r in model.ratings if r.blade_angle == own], speed)

    if len(angles := angles_of(model)) < 2:
        return _nearest_speed(list(model.ratings), speed)
    curves = f"the fan has curves at blade angles of {listing(list(map(degrees, angles)), most=12)}"
    if angle is None:
        raise VentresError(
            f"{curves}, and ventres cannot tell which to use. Give the Blade angle in the "
            "airway's row."
        )
    below = [own for own in angles if own <= angle + SAME_ANGLE]
    above = [own for own in angles if own >= angle - SAME_ANGLE]
    if not below or not above:
        raise VentresError(
            f"{curves}, and {degrees(angle)} is outside that range. Add a curve for this angle, "
            "or correct the angle."
        )
    if below[-1] == above[0]:
        return drawn_at(above[0])
    return between(drawn_at(below[-1]), drawn_at(above[0]), angle)


def _samples(rating: Rating, like: Rating, places: Floats) -> Floats:
    """Sample airflow, pressure, efficiency and shaft power, at the speed and density of `like`.

    A curve starts at place -1, has its peak at 0, and ends at 1.
    """
    curve = rating.curve
    flows = np.interp(places, (-1, 0, 1), (curve.span[0], curve.peak, curve.span[1]))
    powers = [rating.at(flow)[2:] for flow in flows.tolist()]
    n, denser = (like.speed or 1) / (rating.speed or 1), like.density / rating.density
    laws = (n, denser * n**2, 1, denser * n**3)
    return np.asarray(np.column_stack([flows, curve.along(flows), powers]) * laws)


def between(low: Rating, high: Rating, angle: float) -> Rating:
    """Interpolate a fan's curve at a blade angle that lies between two curves.

    Matching points are joined: peak to peak, end to end, and evenly between. Each value moves
    along that line in proportion to the angle, so the new curve also has one peak.

    >>> low = Rating((Point(20, 700), Point(70, 100)), 1.2, blade_angle=20)
    >>> high = Rating((Point(30, 1000), Point(100, 200)), 1.2, blade_angle=30)
    >>> between(low, high, 25).curve.span
    (25.0, 85.0)
    """
    assert low.blade_angle is not None and high.blade_angle is not None
    ends = (low.curve.span[1], high.curve.span[1])
    if low.is_static != high.is_static or math.inf in ends:
        raise VentresError(
            f"ventres cannot interpolate a curve at {degrees(angle)}, because the curves on "
            "either side are of different kinds, such as static and total pressure. Add a curve "
            "for this angle."
        )
    places = np.linspace(-1, 1, 2 * _STEPS + 1)
    part = (angle - low.blade_angle) / (high.blade_angle - low.blade_angle)
    mixed = (1 - part) * _samples(low, low, places) + part * _samples(high, low, places)
    mixed = mixed[np.r_[True, np.diff(mixed[:, 0]) > 1e-9]]
    if low.efficiency_is_static != high.efficiency_is_static:
        mixed[:, 2] = np.nan
    columns = (
        fields.CURVE_AIRFLOW,
        fields.STATIC_PRESSURE if low.is_static else fields.CURVE_PRESSURE,
        fields.STATIC_EFFICIENCY if low.efficiency_is_static else fields.TOTAL_EFFICIENCY,
        fields.SHAFT_POWER,
    )
    points = tuple(
        Point(**{f.key: x for f, x in zip(columns, row, strict=True) if not math.isnan(x)})
        for row in mixed.tolist()
    )
    area = float(np.fmin(low.outlet_area, high.outlet_area))
    outlet = math.sqrt(4 * area / math.pi) if area > 0 else None
    return Rating(points, low.density, outlet, low.speed, angle)
