"""The fans installed in airways, each with its own speed, number and blade angle."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from ventres.airways import fields as airway
from ventres.arrays import Mask
from ventres.errors import VentresError
from ventres.fans import fields
from ventres.fans.choice import SAME_ANGLE, angles_of, degrees, rating_at
from ventres.fans.curve import Curve
from ventres.fans.findings import FanFinding, record
from ventres.fans.outlet import Exit, exit_of, outlet_remarks, outlet_terms
from ventres.fans.rating import FanModel, OperatingPoint, Rating
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.text import figure, listing, nearest, quoted

_USUAL_SPEEDS = (0.25, 1.5)  # As fractions of the curve's speed.
_WELL_OVER = 1.1  # Above this fraction, a note gives the extra power.
_SPEEDS = (fields.FAN_SPEED, fields.RELATIVE_SPEED)
_RUNNING_KEYS = airway.keys(*fields.RUNNING)


class Running(NamedTuple):
    """How a row runs its fan: its cells, in the order of `fields.RUNNING`. A blank is None."""

    rpm: float | None = None
    relative_speed: float | None = None
    number: float | None = None
    angle: float | None = None
    condition: float | None = None


@dataclass(frozen=True)
class Installed:
    """The fans in one airway. `curve` is the pressure that they add, at their total airflow.

    It is `count` fans of one `rating`, at `speed` times the rating's own.
    """

    curve: Curve
    rating: Rating
    speed: float
    count: float
    into_the_open: bool
    remarks: tuple[FanFinding, ...]
    condition: float = 1.0

    def worn(self, factor: float) -> "Installed":
        """Return the fan with its pressure multiplied by `factor`, for the same power."""
        return replace(self, curve=self.curve.times(factor), condition=self.condition * factor)

    def working(self, airflow: float, density: float) -> OperatingPoint:
        """Return the operating point of the row's fans together.

        By the fan laws, Q is proportional to n, p to ρ n², and power to ρ n³.
        """
        if not self.speed:
            return OperatingPoint(math.nan, math.nan, math.nan, 0.0)
        total, static, efficiency, power = self.rating.at(airflow / (self.speed * self.count))
        scale = self.speed**2 * density / self.rating.density
        power *= scale * self.speed * self.count
        lost = (static if math.isnan(total) else total) * (1 - self.condition)
        return OperatingPoint(
            (total - lost) * scale, (static - lost) * scale, efficiency * self.condition, power
        )


def _speed(rating: Rating, running: Running) -> float:
    """Return the running speed as a fraction of the curve's speed."""
    if running.number == 0 or running.rpm == 0:
        return 0.0
    if running.rpm and rating.speed:
        return running.rpm / rating.speed
    return 1.0 if running.relative_speed is None else running.relative_speed


def _speed_remarks(rating: Rating, running: Running, speed: float) -> Iterator[FanFinding]:
    percent = f"{figure(100 * speed, 3)} %"
    has_rpm = running.rpm is not None and running.number != 0
    if has_rpm and speed and not rating.speed and running.relative_speed is None:
        message = (
            "ventres cannot use a Fan speed in rpm, because the speed of this fan's curve is not "
            "given. Give the curve's Speed on the Fans sheet, or give the Fan speed in %."
        )
        yield FanFinding(Level.ERROR, _SPEEDS, "fan-speed-without-curve-speed", message)
    if (
        has_rpm
        and running.relative_speed is not None
        and abs(running.relative_speed - speed) > 0.01
    ):
        message = (
            "this fan has two speeds that disagree: the speed in rpm is {detail} of its curve's "
            "speed. Correct one of them, or clear it."
        )
        yield FanFinding(Level.ERROR, _SPEEDS, "fan-speed-given-twice", message, percent)
    if not speed:
        message = (
            "the fan is stopped, and ventres lets air pass through it with no resistance from "
            "its blades. Give their resistance under Added resistance. If a damper stops the "
            "air, put yes under Closed."
        )
        level = Level.DOUBT if running.number == 0 else Level.ASSUMPTION  # It may mean a blank.
        yield FanFinding(level, (*_SPEEDS, fields.FANS_IN_PARALLEL), "fan-stopped", message)
    elif not _USUAL_SPEEDS[0] <= speed <= _USUAL_SPEEDS[1]:
        message = (
            "the fan runs at {detail} of its curve's speed, which is unusual. Check the speed "
            "and its unit."
        )
        yield FanFinding(Level.DOUBT, _SPEEDS, "fan-speed-unusual", message, percent)
    elif speed > _WELL_OVER:
        message = "the fan runs at {detail}. Check that its motor and impeller allow this."
        detail = f"{percent} of its curve's speed, and needs {figure(speed**3, 2)} times the power"
        yield FanFinding(Level.ASSUMPTION, _SPEEDS, "fan-overspeed", message, detail)


def _curve_remarks(model: FanModel, rating: Rating, running: Running) -> Iterator[FanFinding]:
    angles, angle = angles_of(model), running.angle
    if angle is not None and all(abs(angle - own) > SAME_ANGLE for own in angles):
        if len(angles) > 1:
            message = (
                "the fan has no curve at {detail}, so ventres interpolated between the two "
                "nearest angles."
            )
            yield FanFinding(
                Level.ASSUMPTION,
                (fields.BLADE_ANGLE,),
                "blade-angle-interpolated",
                message,
                degrees(angle),
            )
        elif angles:
            message = (
                "this fan's only curve is for a blade angle of {detail}. Add the curve for this "
                "airway's angle to the Fans sheet, or correct the angle."
            )
            both = f"{degrees(angles[0])}, not {degrees(angle)}"
            yield FanFinding(
                Level.ERROR, (fields.BLADE_ANGLE,), "no-curve-at-blade-angle", message, both
            )
        else:
            message = (
                "this fan's curve has no stated angle, so ventres ignored the Blade angle and used "
                "the curve as it is. If the curve is for this angle, give its Blade angle on the "
                "Fans sheet. If not, give the right curve."
            )
            yield FanFinding(Level.DOUBT, (fields.BLADE_ANGLE,), "blade-angle-ignored", message)
    if running.number and running.number % 1:
        message = "{detail} is not a whole number of fans. Give the number of fans that run."
        yield FanFinding(
            Level.ERROR,
            (fields.FANS_IN_PARALLEL,),
            "fan-count-not-whole",
            message,
            figure(running.number),
        )
    if rating.duty_point is not None:
        message = (
            "the fan has one point and no curve, so ventres uses that pressure at every airflow."
        )
        yield FanFinding(Level.ASSUMPTION, (fields.FAN,), "one-point-fan", message)


@lru_cache(maxsize=1024)  # A what-if seldom changes a fan.
def _set_up(model: FanModel, running: Running, own_exit: Exit | None) -> Installed:
    """Work out the curve of a row's N fans: p = n² p_total(Q / (n N)), minus any outlet loss."""
    if 0 in (running.rpm, running.relative_speed if running.rpm is None else None, running.number):
        rating = model.ratings[0]  # Stopped, so there is no need to ask which.
    else:
        rating = rating_at(model, running.angle, running.rpm)
    speed = _speed(rating, running)
    count = running.number if running.number and not running.number % 1 else 1.0
    moving, lost = outlet_terms(rating, count, own_exit)
    gain = moving * rating.is_static - lost
    remarks = list(_speed_remarks(rating, running, speed))
    if not speed:
        curve = Curve.level(0.0, rating.density, lost)
    elif rating.duty_point is not None:
        held = rating.curve.at(0)[0] + gain * (rating.duty_point * count) ** 2
        curve = Curve.level(held * speed**2, rating.density)
    else:
        curve = rating.curve.scaled(speed, count).plus(gain)
    if speed:
        remarks += [*_curve_remarks(model, rating, running), *outlet_remarks(rating, own_exit)]
    fan = Installed(curve, rating, speed, count, own_exit is not None, tuple(remarks))
    return fan.worn(running.condition) if running.condition and speed else fan


def _unknown(name: str, models: Mapping[str, FanModel | None]) -> str:
    like = listing([quoted(fan) for fan in nearest(name, models) or list(models)], "or", 6)
    hint = f"Did you mean {like}?" if like else "Give its curve on a sheet named Fans."
    return f"there is no fan {quoted(name)}. {hint}"


def _check_idle_cells(rows: Rows, named: Mask) -> None:
    """Warn of a speed, number or angle in a row with no fan curve. A 0 may only be a filler."""
    constant = abs(rows["fan_pressure"]) > 0
    for field in fields.RUNNING:
        if field.key in rows.typed and (idle := rows.has(field.key) & ~named).any():
            values = rows[field.key]
            if field is not fields.BLADE_ANGLE:
                idle &= values != 1
            if field is fields.FANS_IN_PARALLEL:
                idle &= ~constant | (values == 0)  # Any number of them add the same pressure.
            rows.doubt(
                idle & (constant | (values != 0)),
                field,
                "fan-setting-without-curve",
                f"ventres ignored {field.header}, because it applies only to a fan with a curve. "
                "To use it, name a fan from the Fans sheet under Fan.",
            )


def install(
    rows: Rows,
    models: Mapping[str, FanModel | None],
    into_the_open: Mask,
    own_outlet: Mask | None = None,
    closed: Mask | None = None,
) -> dict[int, Installed]:
    """Set up each row's named fan. The rows `into_the_open` end at a surface connection.

    Nothing is said of the outlet in the rows `own_outlet`, for which the caller counts its loss.
    In the `closed` rows, a wrong speed, number or angle changes no airflow, so it is a warning.
    """
    named = rows.has("fan")
    if is_set := not rows.typed.keys().isdisjoint(_RUNNING_KEYS):
        _check_idle_cells(rows, named)
    if not named.any():
        return {}
    rows.fail(
        named & rows.has("fan_pressure"),
        (fields.FAN, airway.FAN_PRESSURE),
        "fan-given-twice",
        "the fan is given twice, under Fan and under Fan pressure. Clear one of the two cells.",
    )
    names, columns = rows.text("fan"), [rows[key] for key in _RUNNING_KEYS if is_set]
    fans, faults = {}, []
    for row in named.nonzero()[0].tolist():
        cells = [column.item(row) for column in columns]
        running = Running(*[None if math.isnan(cell) else cell for cell in cells])
        try:
            if (name := link_name(names[row])) not in models:
                raise VentresError(_unknown(names[row], models))
            if model := models[name]:
                own_exit = exit_of(rows, row) if into_the_open[row] else None
                fans[row] = fan = _set_up(model, running, own_exit)
                if own_outlet is not None and own_outlet[row]:
                    spared = outlet_remarks(fan.rating, own_exit)
                    fans[row] = replace(
                        fan, remarks=tuple(r for r in fan.remarks if r not in spared)
                    )
        except VentresError as error:
            faults.append(
                (
                    row,
                    FanFinding(
                        Level.ERROR, (fields.FAN,), "fan-not-usable", "{detail}", str(error)
                    ),
                )
            )
    for row, fan in fans.items():
        gravest = Level.DOUBT if closed is not None and closed[row] else Level.ERROR
        faults += [(row, r._replace(level=min(r.level, gravest))) for r in fan.remarks]
    record(rows, faults)
    return fans
