"""Read and check the fans of a Fans table, and turn fans back into rows."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.errors import VentresError
from ventres.fans import fields
from ventres.fans.rating import FanModel, Point, Rating, velocity_pressure
from ventres.inputs.field import Field
from ventres.inputs.names import link_name
from ventres.inputs.rows import Rows
from ventres.physics.constants import STANDARD_DENSITY

_SLIP = 0.03  # Speeds within this part of each other are one motor's, under more or less load.
_ENOUGH_POINTS = 3  # Fewer cannot show how a curve bends.
_EFFICIENCY_SLACK = 0.03  # What reading two figures off a chart can explain.
_OUTLET_SLACK = 0.1  # Of the greatest velocity pressure.
_STRAY, _BENT_BACK = 0.1, 0.02  # Of the highest pressure: how far a point is off its neighbours.


def _only(rows: Rows, row: int) -> Mask:
    return np.asarray(np.arange(rows.count) == row)


def _carried(rows: Rows, field: Field, these: Ints) -> Floats:
    """Fill a fan's blank speeds or angles from the row above, or else from the only value."""
    values = rows[field.key][these]
    given = is_known(values)
    if not given.any():
        return values
    if not given[0] and np.ptp(values[given]) > 0:
        raise VentresError(
            f"this fan's first row has no {field.label}, but its later rows do. Give one in the "
            "first row too."
        )
    return values[np.maximum.accumulate(np.where(given, np.arange(given.size), given.argmax()))]


def _settings(rows: Rows, these: Ints) -> dict[tuple[float | None, float | None], list[int]]:
    """Group a fan's rows into curves, by blade angle and speed."""
    angles, speeds = (_carried(rows, field, these) for field in (fields.CURVE_ANGLE, fields.SPEED))
    rated = np.full(these.size, np.nan)
    for speed in np.unique(speeds[is_known(speeds)]):
        if (alike := np.isnan(rated) & (speeds <= speed * (1 + _SLIP))).any():
            rated[alike] = np.median(speeds[alike])
    groups: dict[tuple[float | None, float | None], list[int]] = {}
    for row, angle, speed in zip(these.tolist(), angles, rated, strict=True):
        groups.setdefault((_figure(angle), _figure(speed)), []).append(row)
    return groups


def _figure(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _without_gaps(rows: Rows, these: list[int]) -> list[int]:
    """Return the rows of a curve that are complete points, and report the others."""
    if rows.has("a0", "a1", "a2")[these].any():
        return these
    own = np.isin(np.arange(rows.count), these)
    no_flow, no_pressure = own & ~rows.has("airflow"), ~rows.has("pressure", "static_pressure")
    whole = np.flatnonzero(own & ~no_flow & ~no_pressure).tolist()
    pressure = max(
        (fields.CURVE_PRESSURE, fields.STATIC_PRESSURE),
        key=lambda field: (rows.has(field.key)[these].sum(), field.key in rows.typed),
    )
    gaps = ((no_flow, fields.CURVE_AIRFLOW), (own & ~no_flow & no_pressure, pressure))
    needs = "each point of a fan's curve needs an airflow and a pressure."
    too_few = len(whole) < min(_ENOUGH_POINTS, len(these))
    for where, field in gaps:
        if too_few:
            rows.fail(
                where, field, "incomplete-fan-curve", f"{needs} This point has no {field.label}."
            )
        else:
            empty = no_flow & no_pressure
            message = (
                f"this point has no {field.label}, and the fan's curve depends on every point. "
                "Fill in the cell, or delete the row."
            )
            rows.fail(where & ~empty, field, "incomplete-fan-point", message)
            message = "this row has no airflow and no pressure, so it adds no point to the curve."
            rows.doubt(where & empty, field, "empty-fan-point", message)
    if too_few:
        raise VentresError(needs)
    return whole


def _points(rows: Rows, these: list[int]) -> tuple[Point, ...]:
    if rows.has("a0", "a1", "a2")[these].any():
        if len(these) > 1 or rows.has("airflow", "pressure")[these[0]] or not rows.has("a0")[these]:
            raise VentresError(
                "give a fan either as rows of points, or as one row with a0, a1 and a2, and not "
                "both."
            )
    elif not (rows.has("pressure")[these].all() or rows.has("static_pressure")[these].all()):
        raise VentresError(
            "some of this fan's points have only a static pressure, and some only a total. Give "
            "the same kind of pressure for every point."
        )
    elif np.unique(rows["airflow"][these]).size < len(these):
        raise VentresError(
            "a fan's curve needs two or more points, at different airflows. If these are several "
            "curves, give each its Blade angle or its Speed."
        )
    order = sorted(these, key=rows["airflow"].item)
    return tuple(Point(*(_figure(rows[key][row]) for key in Point._fields)) for row in order)


def _density(rows: Rows, these: list[int], fan: Ints) -> float:
    """Return the curve's density, or else the density of the fan's other curves."""
    given = rows["density"][these if rows.has("density")[these].any() else fan]
    densities = set(given[is_known(given)].tolist())
    if len(densities) > 1:
        raise VentresError("this fan's rows differ in density. Give one density for the curve.")
    return float(min(densities, default=STANDARD_DENSITY))


def _outlet_diameter(rows: Rows, fan: Ints) -> float | None:
    round_alike = np.sqrt(4 * rows["outlet_area"][fan] / np.pi)
    sizes = np.r_[rows["outlet_diameter"][fan], round_alike]
    if not (sizes := sizes[is_known(sizes)]).size:
        return None
    if sizes.max() <= 1.01 * sizes.min():
        return float(sizes[0])
    rows.fail(
        _only(rows, fan[0]),
        (fields.OUTLET_DIAMETER, fields.OUTLET_AREA),
        "fan-outlet-sizes-differ",
        "this fan's outlet has more than one size, and the size sets its velocity pressure. Give "
        "one Outlet diameter or one Outlet area.",
    )
    return None


def _without(rating: Rating, field: Field) -> Rating:
    return replace(rating, points=tuple(p._replace(**{field.key: None}) for p in rating.points))


def _check_outlet(rows: Rows, first: Mask, rating: Rating) -> Rating:
    """Check that total minus static pressure is the velocity pressure of one outlet."""
    gap = rating.column(fields.CURVE_PRESSURE) - rating.column(fields.STATIC_PRESSURE)
    if not is_known(gap).any():
        return rating
    flows = rating.column(fields.CURVE_AIRFLOW)[is_known(gap)].tolist()
    fitted = np.array([velocity_pressure(q, rating.implied_area, rating.density) for q in flows])
    rounding = 0.01 * np.nanmax(rating.column(fields.CURVE_PRESSURE))
    if not np.all(np.abs(gap[is_known(gap)] - fitted) <= _OUTLET_SLACK * fitted.max() + rounding):
        spare = fields.CURVE_PRESSURE if rating.is_static else fields.STATIC_PRESSURE
        rows.fail(
            first,
            (fields.CURVE_PRESSURE, fields.STATIC_PRESSURE),
            "fan-pressures-disagree",
            "this fan's total and static pressures disagree: their difference should be the "
            "velocity pressure, which rises with the airflow squared. Check whether the two are "
            "swapped, or give only one of them.",
        )
        return _without(rating, spare)
    rows.doubt(
        first & (abs((rating.implied_area / rating.outlet_area) ** 2 - 1) > _OUTLET_SLACK),
        (fields.OUTLET_DIAMETER, fields.OUTLET_AREA),
        "fan-outlet-disagrees",
        "the static and total pressures imply an outlet {implied} across, but the size given is "
        "{given} across. ventres uses the size given. Clear it, unless it is the size of a "
        "diffuser.",
        given=(first * math.sqrt(4 * rating.outlet_area / math.pi), fields.OUTLET_DIAMETER),
        implied=(first * math.sqrt(4 * rating.implied_area / math.pi), fields.OUTLET_DIAMETER),
    )
    return rating


def _check_smoothness(rows: Rows, own: list[int], rating: Rating) -> None:
    """Warn of one point that lies far off the curve through the others.

    Such a point bends the curve one way, and its neighbours bend it back. A real curve does not,
    except that its second point may be the dip of the stall region.
    """
    if len(own) <= _ENOUGH_POINTS:
        return
    field = fields.STATIC_PRESSURE if rating.is_static else fields.CURVE_PRESSURE
    q, p = rating.column(fields.CURVE_AIRFLOW), rating.column(field)
    between = p[:-2] + (p[2:] - p[:-2]) * (q[1:-1] - q[:-2]) / (q[2:] - q[:-2])
    off, top = np.r_[np.nan, p[1:-1] - between, np.nan], np.abs(p).max()
    back = np.fmin(-np.sign(off[1:-1]) * off[:-2], -np.sign(off[1:-1]) * off[2:])
    stray = np.where(back > _BENT_BACK * top, np.abs(off[1:-1]), 0)
    stray[0] *= off[1] > 0
    if stray.max() > _STRAY * top:
        rows.doubt(
            _only(rows, sorted(own, key=rows["airflow"].item)[1 + stray.argmax()]),
            field,
            "fan-point-off-curve",
            f"the pressure of {{{field.key}}} at {{airflow}} lies far off the curve through this "
            "fan's other points. ventres uses the point as it is, so the airflows may be wrong. "
            "Check it against the maker's curve.",
        )


def _drop_impossible_power(rows: Rows, first: Mask, rating: Rating) -> Rating:
    for field in filter(rating.gives, fields.EFFICIENCIES):
        if np.nanmax(rating.column(field)) <= 0.01:
            message = "it is never above 1 %, so ventres ignored it. For 80 %, give 80 and not 0.8."
            rows.doubt(
                first, field, "fan-efficiency-ignored", f"this fan has an efficiency, but {message}"
            )
            rating = _without(rating, field)
    bases = (rating.efficiency_is_static, rating.is_static)
    by_power = first_known(*(rating.efficiencies(static=static) for static in bases))
    if is_known(rating.column(fields.SHAFT_POWER)).sum() == 1 and rating.duty_point is None:
        message = (
            "ventres ignored the shaft power, because one shaft power cannot describe a whole "
            "curve. Give it for every point."
        )
    elif np.any(by_power > 1):
        message = (
            "the shaft power is less than the air power, which is impossible, so ventres ignored "
            "it. Check the units."
        )
    else:
        return rating
    rows.doubt(first, fields.SHAFT_POWER, "shaft-power-too-low", message)
    return _without(rating, fields.SHAFT_POWER)


def _check_efficiency(rows: Rows, first: Mask, rating: Rating) -> None:
    field, static = rating.efficiency_field, rating.efficiency_is_static
    if not rating.gives(field):
        return
    kind, other = ("static", "Total") if static else ("total", "Static")
    rename = f"If the efficiency is not {kind}, give it as {other} efficiency."
    misfit = first_known(rating.efficiency_misfit(static=static), 0)
    if misfit[worst := misfit.argmax()] > _EFFICIENCY_SLACK:
        rows.doubt(
            first,
            (field, fields.SHAFT_POWER),
            "fan-efficiency-disagrees",
            f"at {{flow}} the efficiency is {{stated}}, but the shaft power makes the {kind} "
            f"efficiency {{found}}. ventres used the shaft power. {rename}",
            flow=(first * rating.column(fields.CURVE_AIRFLOW)[worst], fields.CURVE_AIRFLOW),
            stated=(first * rating.column(field)[worst], field),
            found=(first * rating.efficiencies(static=static)[worst], field),
        )
    if rating.gives(fields.SHAFT_POWER):
        return
    if field is fields.EFFICIENCY:
        rows.assume(
            first,
            field,
            "fan-efficiency-kind-assumed",
            f"ventres reads the efficiency as {kind}, like the curve's pressure. {rename}",
        )
    elif static != rating.is_static and math.isnan(rating.outlet_area):
        message = (
            f"ventres cannot find the shaft power from a {kind} efficiency without the {kind} "
            "pressure."
        )
        rows.assume(
            first, field, "fan-efficiency-without-outlet", f"{message} Give an Outlet diameter."
        )
    if is_known(rating.column(field)).sum() == 1 and rating.duty_point is None:
        rows.assume(
            first,
            field,
            "fan-efficiency-constant",
            "only one efficiency is given, so ventres uses it for the whole curve.",
        )


def read_model(rows: Rows, these: Ints) -> FanModel:
    """Read one fan from its rows of the Fans table.

    A fault in the curve raises, or fails its row. An impossible efficiency or power changes no
    airflow, so ventres warns and ignores it.
    """
    outlet, ratings = _outlet_diameter(rows, these), []
    for (angle, speed), listed in _settings(rows, these).items():
        own = _without_gaps(rows, listed)
        rating = Rating(_points(rows, own), _density(rows, own, these), outlet, speed, angle)
        first = _only(rows, own[0])
        rating = _drop_impossible_power(rows, first, _check_outlet(rows, first, rating))
        _check_efficiency(rows, first, rating)
        _check_smoothness(rows, own, rating)
        ratings.append(rating)
    return FanModel(tuple(sorted(ratings, key=lambda r: (r.blade_angle or 0, r.speed or 0))))


def read_models(rows: Rows) -> dict[str, FanModel | None]:
    """Read the fans of a Fans table, by name. A fan with an error is None."""
    groups: dict[str, list[int]] = {}
    rows.fail(
        ~rows.has("fan"), fields.FAN, "unnamed-fan", "this row has no fan name. Give one under Fan."
    )
    for row, name in enumerate(rows.text("fan")):
        groups.setdefault(link_name(name), []).append(row)
    models: dict[str, FanModel | None] = dict.fromkeys(groups)
    for name, these in groups.items():
        try:
            models[name] = None if rows.failed[these].any() else read_model(rows, np.array(these))
        except VentresError as error:
            if not rows.failed[these].any():  # Or else its cell has been named.
                rows.fail(_only(rows, these[0]), fields.FAN, "bad-fan-curve", str(error))
    return models


def cells_of(model: FanModel) -> list[dict[str, float]]:
    """A fan's rows by field key, in SI, without the blanks."""
    shared = ("density", "outlet_diameter", "speed", "blade_angle")
    rows = [
        point._asdict() | {key: getattr(rating, key) for key in shared}
        for rating in model.ratings
        for point in rating.points
    ]
    return [{key: row[key] for key in fields.CURVES if row.get(key) is not None} for row in rows]


def table_rows(models: Mapping[str, FanModel]) -> list[dict[str, float | str]]:
    """The rows of a Fans table that `read_models` turns back into these models."""
    return [{"fan": name, **cells} for name, model in models.items() for cells in cells_of(model)]
