"""What a model can tell of its survey's legs: their areas, their elevations and their ends."""

from itertools import combinations

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import RISE_KEYS, read_open_section, read_run
from ventres.airways.outline import read_outline
from ventres.arrays import Floats, Ints, Mask, is_known
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.job import Job
from ventres.sheets.cells import as_text
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem
from ventres.survey.traverses import traverse_keys
from ventres.text import quoted

_SIZES = airway.keys(*airway.DIMENSIONS, airway.AREA)


def _links(rows: Rows, key: str) -> list[str]:
    return [link_name(name) for name in rows.text(key)]


def _pairs(starts: list[str], ends: list[str]) -> list[frozenset[str]]:
    return [frozenset(pair) for pair in zip(starts, ends, strict=True)]


def point_out_ends(job: Job, legs: InputTable, model: Rows) -> None:
    """Name two columns that are not both read, and hold the ends of the model's airways."""
    read = {key: _links(legs.rows, key) for key in ("start", "end") if key in legs.headers}
    if len(read) == 2:
        return
    joined = set(_pairs(_links(model, "start"), _links(model, "end")))
    junctions = set().union(*joined)
    unread = {
        header: names
        for header, cells in legs.own.items()
        if not job.recipe.choices.for_header(header)
        and junctions.intersection(names := [link_name(as_text(cell)) for cell in cells])
    }
    wanted = [field for field in (airway.START, airway.END) if field.key not in read]
    for headers in combinations(unread, len(wanted)):
        pairs = _pairs(*read.values(), *(unread[header] for header in headers))
        if 2 * sum(pair in joined for pair in pairs) > len(pairs):
            option = " ".join(
                f'--column "{header}={field.header}"'
                for header, field in zip(headers, wanted, strict=True)
            )
            message = (
                f"the model's junctions are named under {' and '.join(map(quoted, headers))}, "
                "which was not read, so a leg that was walked against its airway may have the "
                f"wrong sign. Use {option}, if that is the way that the legs were walked."
            )
            legs.remarks.append(Problem(Level.DOUBT, "leg-ends-not-read", message, legs.sheet))
            return


def _named_on(table: InputTable, names: list[str], lines: Mask) -> Mask:
    return np.isin(names, np.array(_links(table.rows, "name"))[lines])


def lend_areas(legs: InputTable, traverses: InputTable | None, model: Rows, row: Ints) -> None:
    """A leg that has only velocities takes its airway's area. `row` is -1 for no airway."""
    rows = legs.rows
    timed = rows.has("velocity", "start_velocity", "end_velocity", *traverse_keys(rows))
    if traverses:
        names, sized = _links(rows, "name"), traverses.rows.has(*_SIZES)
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
        "there is no area, so the flow is the velocity times the model's area. A design area can "
        "be several per cent out, and the flow with it. Give the area where the velocity was read."
    )
    legs.rows.remark(Level.DOUBT, lent, "area-from-model", message)


def lend_elevations(
    legs: InputTable,
    stations: InputTable | None,
    junctions: InputTable | None,
    model: Rows,
    row: Ints,
    signs: Floats,
) -> None:
    """A leg read by barometer takes its airway's rise, unless the survey has its own."""
    rows = legs.rows
    starts, ends = _links(rows, "start"), _links(rows, "end")
    read = rows.has("start_pressure", "start_altimeter") & rows.has("end_pressure", "end_altimeter")
    if stations:
        every = stations.rows.has("name")
        read |= _named_on(stations, starts, every) & _named_on(stations, ends, every)
    for table in filter(None, (stations, junctions)):
        levelled = table.rows.has("elevation")
        read &= ~(_named_on(table, starts, levelled) & _named_on(table, ends, levelled))
    theirs = _pairs(_links(model, "start"), _links(model, "end"))
    whole = [pair - {""} <= theirs[r] for pair, r in zip(_pairs(starts, ends), row, strict=True)]
    rise = read_run(model.scratch())[1][row] * signs
    lent = read & whole & ~rows.has(*RISE_KEYS, "pressure_drop") & (row >= 0) & is_known(rise)
    if lent.any():
        rows.fill("elevation_change", lent, rise)
    message = (
        "there is no elevation change, so it is the model's. Each metre by which a barometer stood "
        "off its junction's elevation is 12 Pa in the drop. Give the barometers' own elevations."
    )
    legs.rows.remark(Level.DOUBT, lent, "elevation-from-model", message)
