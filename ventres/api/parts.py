"""Branches and junctions in the Python API, and their conversion to and from a model's columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from ventres.airways import fields as airway_fields
from ventres.airways.air import Air, air_of
from ventres.airways.airway import Airway, airway_of
from ventres.errors import VentresError, warn
from ventres.fans import fields as fan_fields
from ventres.fans.fan import Fan, fan_of, speed_cells
from ventres.fans.rating import FanModel
from ventres.inputs.arguments import Arguments, Dimensional, Plain, quantity, require
from ventres.inputs.field import Field
from ventres.inputs.names import link_name, yes_or_no
from ventres.inputs.rows import Level, Rows
from ventres.mine import fields as mine
from ventres.mine.site import AUTO, Site, Surface, read_junctions
from ventres.network import fields
from ventres.network.edits import blank_column
from ventres.network.model import Model

KEEP: Any = type("Unchanged", (), {"__repr__": lambda _: "unchanged"})()
AIR_KEYS = airway_fields.keys(*fields.AIR)
_OWN = (
    *airway_fields.RUN,
    *airway_fields.WALL,
    *airway_fields.LOCAL_LOSSES,
    *airway_fields.CONTENTS,
)
_SECTION = (*airway_fields.SECTION, *airway_fields.VARYING)
_AIRWAY_KEYS = airway_fields.keys(*_SECTION, *_OWN, airway_fields.DIRECTION)

_OF_A_FAN = ("fan_speed", "fans_in_parallel", "blade_angle", "fan_condition")


@dataclass(frozen=True)
class Branch:
    """One airway of a network, between two junctions, with its fan if it has one.

    Parameters
    ----------
    name : str
        The branch's name, which no other branch may have.
    start, end : str
        The junctions that it joins. Airflow from start to end is positive. "Surface" is the
        outside air.
    airway : Airway, optional
        Its size and friction, or its resistance. A branch with a fan or a fixed airflow needs
        none, and then has no resistance.
    air : Air, optional
        The air in the branch. The default is the network's air.
    fan : Fan, str or Quantity, optional
        A fan curve, or a constant pressure such as ``"1500 Pa"``. It blows from start to end.
    fixed_airflow : str or Quantity, optional
        An airflow to keep fixed, in m³/s. The solution gives the regulator or booster it needs.
    closed : bool, optional
        True for a sealed branch, which carries no air.
    fan_speed : str or Quantity, optional
        In rpm, or in % of the curve's speed.
    fans_in_parallel : int, optional
        How many identical fans run side by side.
    blade_angle : str or Quantity, optional
        In degrees, for a fan that has a curve for each angle.
    fan_condition : str or Quantity, optional
        The share of its curve's pressure that a worn fan gives, such as ``"85 %"``.
    minimum_airflow : str or Quantity, optional
        The least air that the branch needs from start to end, in m³/s. Like the next three, it
        is tested in `Solution.requirements`, and never changes an airflow.
    diesel_power : str or Quantity, optional
        Of the engines that work here, in kW. It needs the network's `air_per_diesel_power`.
    minimum_velocity, maximum_velocity : str or Quantity, optional
        The limits on the air's speed, in m/s.

    Examples
    --------
    >>> upcast = Branch("Upcast", "A", "Surface", Airway(resistance="0.04 Ns2/m8"), fan="1 kPa")
    >>> upcast.end
    'Surface'
    """

    name: str
    start: str
    end: str
    airway: Airway | None = None
    _: KW_ONLY
    air: Air | None = None
    fan: Fan | Dimensional | None = None
    fixed_airflow: Dimensional | None = None
    closed: bool = False
    fan_speed: Dimensional | None = None
    fans_in_parallel: int | None = None
    blade_angle: Dimensional | None = None
    fan_condition: Dimensional | None = None
    minimum_airflow: Dimensional | None = None
    diesel_power: Dimensional | None = None
    minimum_velocity: Dimensional | None = None
    maximum_velocity: Dimensional | None = None


@dataclass(frozen=True)
class Junction:
    """A junction's position and air temperatures. Only the name is required.

    Parameters
    ----------
    name : str
        The name, as the branches give it in `start` and `end`.
    x, y : str or Quantity, optional
        East and north on the mine's grid, in m.
    elevation : str or Quantity, optional
        The height above the mine's datum, in m.
    temperature, wet_bulb : str or Quantity, optional
        The dry bulb and wet bulb temperatures, in °C.
    relative_humidity : float, optional
        As a fraction from 0 to 1. Give this or `wet_bulb`.

    Examples
    --------
    >>> Junction("Shaft bottom", elevation="-400 m", temperature="24 degC").name
    'Shaft bottom'
    """

    name: str
    _: KW_ONLY
    x: Dimensional | None = None
    y: Dimensional | None = None
    elevation: Dimensional | None = None
    temperature: Dimensional | None = None
    wet_bulb: Dimensional | None = None
    relative_humidity: Plain | None = None


def figures(**given: tuple[Field, Any]) -> dict[str, Any]:
    """Arguments as SI values by field key, with None for those that are None."""
    return dict.fromkeys(field.key for field, _ in given.values()) | Arguments.read(**given).values


def requirement_cells(*values: Any) -> dict[str, Any]:
    """Turn arguments in the order of `REQUIREMENTS` into cells. An impossible limit raises."""
    cells: dict[str, Any] = {}
    for field, value in zip(airway_fields.REQUIREMENTS, values, strict=True):
        if value is None:
            cells[field.key] = None
        elif value is not KEEP:
            strict = replace(field, never_fails=False, usual=field.possible)
            arguments = Arguments.read(**{field.key: (strict, value)})
            arguments.settle(arguments.rows({field.key: strict}))
            cells |= arguments.values
    return cells


def cells_of(name: str, fans: dict[str, FanModel | None], **parts: Any) -> dict[str, Any]:
    """Turn some parts of a branch into the cells of its row, by field key. None is a blank."""
    cells: dict[str, Any] = {}
    for part, kind, keys in (("airway", Airway, _AIRWAY_KEYS), ("air", Air, AIR_KEYS)):
        if (given := parts.get(part, KEEP)) is not KEEP:
            if given is not None:
                require(f"{name}, {part}", given, kind)
            cells |= dict.fromkeys(keys) | (given._arguments.values if given else {})
    if isinstance(fan := parts.get("fan", KEEP), Fan):
        same = (label for label, model in fans.items() if model is fan._model)
        label = next(same, name if name not in fans else f"{name} ({len(fans) + 1})")
        fans[label] = fan._model
        cells |= {"fan": label, "fan_pressure": None, "fan_condition": None}
    elif fan is not KEEP:
        cells |= dict.fromkeys(airway_fields.keys(*fan_fields.IN_AIRWAY))
        cells |= figures(fan=(airway_fields.FAN_PRESSURE, fan))
    if (fixed := parts.get("fixed_airflow", KEEP)) is not KEEP:
        cells |= figures(fixed_airflow=(fields.FIXED_AIRFLOW, fixed))
    return cells


def columns_of(
    branches: Iterable[Branch], fans: dict[str, FanModel | None], air: Air | None
) -> dict[str, Any]:
    """Turn branches into a model's columns, and add their fans to `fans`.

    `air` is for the branches that have none.
    """
    rows = []
    for branch in branches:
        if not isinstance(branch, Branch):
            raise VentresError(f"{branch!r} is not a Branch. For a table, use read_network.")
        name, held = str(branch.name), branch.fixed_airflow
        cells = cells_of(
            name,
            fans,
            airway=branch.airway,
            air=branch.air or air,
            fan=branch.fan,
            fixed_airflow=held,
        )
        cells |= requirement_cells(*(getattr(branch, k.key) for k in airway_fields.REQUIREMENTS))
        if branch.fan is not None:
            cells |= speed_cells(branch.fan_speed) | figures(
                fans_in_parallel=(fan_fields.FANS_IN_PARALLEL, branch.fans_in_parallel),
                blade_angle=(fan_fields.BLADE_ANGLE, branch.blade_angle),
                fan_condition=(fan_fields.CONDITION, branch.fan_condition),
            )
        elif any(getattr(branch, name) is not None for name in _OF_A_FAN):
            raise VentresError(
                f"{name}: a fan speed, number, angle or condition needs a fan. Give the branch a "
                "fan."
            )
        if any(np.ndim(value) for value in cells.values()):
            raise VentresError(
                f"{name}: a branch is one airway, so it takes no arrays. Give single values."
            )
        names = {"name": name, "start": str(branch.start), "end": str(branch.end)}
        rows.append(cells | names | {"closed": "yes" if branch.closed else None})
    columns: dict[str, Any] = {}
    for row, cells in enumerate(rows):
        for key, value in cells.items():
            if value is not None:
                if key not in columns:
                    columns[key] = blank_column(key, len(rows))
                columns[key][row] = np.asarray(value).item()
    return columns


def _arguments(cells: Mapping[str, Any], some: Sequence[Field]) -> Arguments:
    given = {
        k.key: np.array(cells[k.key], None if k.kind else object) for k in some if k.key in cells
    }
    return Arguments().replaced(**given)


def branch_at(model: Model, row: int) -> Branch:
    """Turn a row of a model back into a `Branch`."""
    cells = {key: column[row] for key, column in model.columns.items()}
    cells = {key: value for key, value in cells.items() if value == value and value != ""}
    if model.shut[row]:
        del cells["regulator_opening"]
    if {"direction", "depth", "elevation_change"} <= cells.keys():  # An Airway has no direction.
        cells["depth"] = -cells.pop("elevation_change")
    section, own = _arguments(cells, _SECTION), _arguments(cells, _OWN)
    air = _arguments(cells, airway_fields.AIR)
    if not section.values and not own.values.keys() - airway_fields.keys(*airway_fields.RUN):
        own = own.replaced(resistance=np.zeros(())) if own.values else own

    def dimensional(field: Field) -> Any:
        return quantity(cells[field.key], field.unit()) if field.key in cells else None

    in_rpm = fan_fields.FAN_SPEED.key in cells
    model_of_fan = model.fans[link_name(cells["fan"])] if "fan" in cells else None
    return Branch(
        cells["name"],
        cells["start"],
        cells["end"],
        airway_of(section, own) if section.values or own.values else None,
        air=air_of(air) if air.values else None,
        fan=fan_of(model_of_fan) if model_of_fan else dimensional(airway_fields.FAN_PRESSURE),
        fixed_airflow=dimensional(fields.FIXED_AIRFLOW),
        closed=bool(yes_or_no(fields.CLOSED, cells.get("closed", "no"))),
        fan_speed=dimensional(fan_fields.FAN_SPEED if in_rpm else fan_fields.RELATIVE_SPEED),
        fans_in_parallel=int(cells["fans_in_parallel"]) if "fans_in_parallel" in cells else None,
        blade_angle=dimensional(fan_fields.BLADE_ANGLE),
        fan_condition=dimensional(fan_fields.CONDITION),
        **{field.key: dimensional(field) for field in airway_fields.REQUIREMENTS},
    )


def _junction_columns(junctions: Sequence[Junction]) -> dict[str, Any]:
    rows, given = Rows(mine.JUNCTIONS, len(junctions)), []
    for junction in junctions:
        require("junctions", junction, Junction)
        cells = figures(
            x=(mine.X, junction.x),
            y=(mine.Y, junction.y),
            elevation=(mine.ELEVATION, junction.elevation),
            temperature=(mine.DRY_BULB, junction.temperature),
            wet_bulb=(mine.WET_BULB, junction.wet_bulb),
            relative_humidity=(mine.HUMIDITY, junction.relative_humidity),
        )
        if any(np.ndim(value) for value in cells.values()):
            raise VentresError(
                f"{junction.name}: a junction is one place, so it takes no arrays. Give single "
                "values."
            )
        given.append(cells)
    rows.put("name", np.array([str(junction.name) for junction in junctions], dtype=object))
    for key in given[0]:
        rows.put(key, np.array([np.nan if c[key] is None else c[key] for c in given], dtype=float))
    columns, _ = read_junctions(rows)
    if errors := rows.messages(Level.ERROR):
        raise VentresError("\n".join(errors))
    for doubt in rows.messages(Level.DOUBT):
        warn(doubt)
    return columns


def scalars(**given: tuple[Field, Any]) -> dict[str, float]:
    """Single figures, checked, in SI by field key. Those that are None are left out."""
    arguments = Arguments.read(**given)
    if arguments.shape:
        raise VentresError(f"{', '.join(given)}: each is one figure, and takes no arrays.")
    arguments.settle(arguments.rows({field.key: field for field, _ in given.values()}))
    return {key: float(value) for key, value in arguments.values.items()}


def site_of(
    junctions: Iterable[Junction],
    openings: Iterable[str] | str,
    air: Air | None,
    density: Dimensional | None,
    elevation: Dimensional | None,
) -> Site:
    """Make a `Site` from the arguments of a `Network`. `air` is the outside air."""
    given = scalars(
        surface_density=(mine.SURFACE_DENSITY, density),
        surface_elevation=(mine.SURFACE_ELEVATION, elevation),
    )
    surface = {key.removeprefix("surface_"): value for key, value in given.items()}
    if air is not None:
        require("surface_air", air, Air)
        if air._arguments.shape:
            raise VentresError("surface_air: there is one outside air, and it takes no arrays.")
        names = {"start_pressure": "pressure", "relative_humidity": "humidity"}
        read = {names.get(key, key): float(value) for key, value in air._arguments.values.items()}
        read.pop("end_dry_bulb", None)
        surface = read | surface
    listed = list(junctions)
    names_given = [openings] if isinstance(openings, str) else [str(name) for name in openings]
    return Site(
        _junction_columns(listed) if listed else {},
        tuple(link_name(name) for name in names_given if name != AUTO),
        AUTO in names_given,
        Surface(**surface),
    )
