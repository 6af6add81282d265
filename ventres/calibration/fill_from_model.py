"""Filling in what a survey's legs leave out, from the model: areas and elevation changes."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import RISE_KEYS, read_open_section, read_run
from ventres.airways.outline import read_outline
from ventres.arrays import Floats, Ints, Mask, is_known
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.survey.traverses import traverse_keys

_SIZES = airway.keys(*airway.DIMENSIONS, airway.AREA, airway.PROFILES)


def linked_names(rows: Rows, key: str) -> list[str]:
    return [link_name(name) for name in rows.text(key)]


def junction_pairs(starts: list[str], ends: list[str]) -> list[frozenset[str]]:
    return [frozenset(pair) for pair in zip(starts, ends, strict=True)]


def _named_on(table: Rows, names: list[str], lines: Mask) -> Mask:
    return np.isin(names, np.array(linked_names(table, "name"))[lines])


def fill_areas(rows: Rows, traverses: Rows | None, model: Rows, row: Ints) -> None:
    """Give the model's area to each leg that has only velocities. `row` is -1 for no airway."""
    timed = rows.has("velocity", "start_velocity", "end_velocity", *traverse_keys(rows))
    if traverses:
        names, sized = linked_names(rows, "name"), traverses.has(*_SIZES)
        timed |= _named_on(traverses, names, ~sized) & ~_named_on(traverses, names, sized)
    outline = read_outline(model.scratch())
    count, obstructed = read_open_section(model.scratch(), outline.area)
    area = (count * (outline.area - obstructed))[row]
    lent = (
        timed & ~rows.has(*_SIZES, "end_area", "airflow", "mass_flow") & (row >= 0) & is_known(area)
    )
    if lent.any():
        for key in airway.keys(*airway.OPEN_SECTION):  # The area that is lent allows for them.
            rows.clear(key, lent)
        rows.fill("area", lent, area)
        rows.fill("perimeter", lent & ~rows.has("perimeter"), (count * outline.perimeter)[row])
    message = (
        "no area is given, so ventres multiplies the velocity by the model's area. A design "
        "area can be wrong by several per cent, and the airflow will be too. Give the area "
        "where the velocity was read."
    )
    rows.remark(Level.DOUBT, lent, "area-from-model", message)


def fill_elevations(
    rows: Rows,
    stations: Rows | None,
    junctions: Rows | None,
    model: Rows,
    row: Ints,
    signs: Floats,
) -> None:
    """Give the model's elevation change to each barometer leg that has none in the survey."""
    starts, ends = linked_names(rows, "start"), linked_names(rows, "end")
    read = rows.has("start_pressure", "start_altimeter") & rows.has("end_pressure", "end_altimeter")
    if stations:
        every = stations.has("name")
        read |= _named_on(stations, starts, every) & _named_on(stations, ends, every)
    for table in filter(None, (stations, junctions)):
        levelled = table.has("elevation")
        read &= ~(_named_on(table, starts, levelled) & _named_on(table, ends, levelled))
    theirs = junction_pairs(linked_names(model, "start"), linked_names(model, "end"))
    whole = [
        pair - {""} <= theirs[r] for pair, r in zip(junction_pairs(starts, ends), row, strict=True)
    ]
    rise = read_run(model.scratch())[1][row] * signs
    lent = read & whole & ~rows.has(*RISE_KEYS, "pressure_drop") & (row >= 0) & is_known(rise)
    if lent.any():
        rows.fill("elevation_change", lent, rise)
    message = (
        "no elevation change is given, so ventres uses the model's. Each metre between a "
        "barometer and its junction's elevation changes the pressure drop by 12 Pa. Give the "
        "elevations of the barometers."
    )
    rows.remark(Level.DOUBT, lent, "elevation-from-model", message)
