"""Fill a leg's empty cells from its junctions and from the surface air."""

from dataclasses import replace

import numpy as np

from ventres.airways.description import RISE_KEYS
from ventres.arrays import Ints, Mask, first_known, is_known
from ventres.inputs.names import SURFACE, link_name
from ventres.inputs.rows import Rows
from ventres.mine import fields as mine
from ventres.mine.graph import Graph
from ventres.mine.runs import check_runs, fill_runs
from ventres.mine.site import Site, Surface
from ventres.survey.legs import END_AIR, START_AIR, Barometry
from ventres.survey.reduction import LegReadings
from ventres.survey.stations import Stations

_FAN_HOUSE = 50.0  # m. A fan whose junctions lie further apart has an airway too.


def _fill_air(rows: Rows, site: Site, stations: Stations | None, barometry: Barometry) -> None:
    """Give the junction's air to each end that has no dry bulb on Legs or on Stations."""
    back = first_known(rows["airflow"], rows["mass_flow"], rows["velocity"]) < 0
    ends = zip(
        ("start", "end"), (START_AIR, END_AIR), barometry.borrowed, (back, ~back), strict=True
    )
    for end, (dry, wet, humidity), station, downstream in ends:
        names = rows.text(end)
        blank = is_known(site.at(mine.DRY_BULB, names)) & ~rows.has(dry.key)
        # Air that leaves the mine is not the outside air.
        blank &= ~(downstream & np.array([link_name(name) == SURFACE for name in names]))
        if stations is not None:
            blank &= ~((station >= 0) & stations.rows.has("dry_bulb")[station])
        no_moisture = blank & ~rows.has(wet.key, humidity.key)
        for ours, theirs, where in (
            (dry, mine.DRY_BULB, blank),
            (wet, mine.WET_BULB, no_moisture),
            (humidity, mine.HUMIDITY, no_moisture),
        ):
            if (given := where & is_known(values := site.at(theirs, names))).any():
                rows.fill(ours.key, given, values)


def fill_from_junctions(
    rows: Rows, site: Site, stations: Stations | None, barometry: Barometry
) -> None:
    """Fill in lengths, elevation changes and temperatures. A station's elevation has priority."""
    check_runs(rows, site)
    by_station = ~rows.has(*RISE_KEYS) & is_known(barometry.rise(stations))
    only_a_fan = rows.has("fan", "fan_pressure") & ~rows.has("pressure_drop")
    fill_runs(trial := rows.scratch(), site, only_a_fan)
    fill_runs(rows, site, wants_length=~only_a_fan | (trial["length"] > _FAN_HOUSE))
    rows.clear("elevation_change", by_station)
    if site.has(mine.DRY_BULB):
        _fill_air(rows, site, stations, barometry)


def outside_air(
    surface: Surface, graph: Graph, outside: Mask, readings: LegReadings, rows: Ints
) -> Surface:
    """Fill in a missing Surface pressure with the lowest reading at a surface connection."""
    if np.isnan(surface.dry_bulb) or not np.isnan(surface.pressure):
        return surface
    read = np.r_[
        readings.start.pressure[rows][outside[graph.start]],
        readings.end.pressure[rows][outside[graph.end]],
    ]
    return replace(surface, pressure=float(np.fmin.reduce(read, initial=np.nan)))
