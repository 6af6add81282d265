"""Making one log from the entries of every sheet."""

import numpy as np

from ventres.airways.requirements import Limits
from ventres.arrays import Floats, Ints, Texts, first_known, is_known
from ventres.inputs.rows import Level
from ventres.jobs.common.summary import named
from ventres.physics.constants import STANDARD_DENSITY
from ventres.sheets.problems import Problem
from ventres.trends.stations import Log

# The rows of an array of entries. Those from AREA on apply until a station's next entry gives one.
FLOW, VELOCITY, DROP, DENSITY, TRIED, AREA, *LIMITS = range(9)


def _carried(values: Floats, station: Ints) -> Floats:
    """Fill each blank from the station's entry before it, or else from the first after it."""
    for step in (1, -1):
        own, stations = values[::step], station[::step]
        source = np.maximum.accumulate(np.where(is_known(own), np.arange(own.size), 0))
        values = np.where(stations[source] == stations, own[source], own)[::step]
    return values


def warning(code: str, message: str, names: Texts) -> list[Problem]:
    listed = named(dict.fromkeys(filter(None, names.tolist())))
    return [Problem(Level.DOUBT, code, message.replace("STATIONS", listed))] if listed else []


def log_of(names: Texts, station: Ints, day: Floats, figures: Floats) -> tuple[Log, list[Problem]]:
    """Make the log from entries in order. A reading that is given twice counts once."""
    figures[AREA:] = [_carried(values, station) for values in figures[AREA:]]
    flow = first_known(figures[FLOW], figures[VELOCITY] * figures[AREA])
    visit = np.cumsum((np.diff(station, prepend=-1) != 0) | (np.diff(day, prepend=-1) != 0))
    drop, lone = figures[DROP], np.full(visit.size + 1, np.nan)
    is_lone = is_known(drop) & (figures[TRIED] == 0)
    lone[visit[is_lone]] = drop[is_lone]
    drop = first_known(drop, lone[visit])
    read = np.flatnonzero((figures[TRIED] > 0) & is_known(day))
    same = np.nan_to_num([visit[read], flow[read], drop[read]])
    read = read[np.sort(np.unique(same, axis=1, return_index=True)[1])]
    problems = warning(
        "velocity-without-section",
        "ventres cannot use the velocities at STATIONS, with no section. Give an Area.",
        names[station[is_known(figures[VELOCITY]) & np.isnan(flow)]],
    )
    problems += warning(
        "drop-without-airflow",
        "ventres ignored a pressure drop at STATIONS, since no airflow was read on that date.",
        names[station[is_lone & ~np.isin(visit, visit[read])]],
    )
    problems += warning(
        "station-never-read",
        "There is no airflow for STATIONS, so nothing was tested there. Check the spelling.",
        np.delete(names, station[read]),
    )
    problems += warning(
        "station-read-twice",
        "There are different readings for one date at STATIONS. ventres uses them all, and takes "
        "the last as the latest. The station passes only if they all pass. If they are from "
        "different places, give each its own name.",
        names[station[read[1:][np.diff(visit[read]) == 0]]],
    )
    density = figures[DENSITY, read]
    if (is_known(drop[read]) & np.isnan(density)).any():
        message = "Where a drop has no density, ventres assumes 1.2 kg/m³ for its resistance."
        level = Level.DOUBT if is_known(density).any() else Level.ASSUMPTION
        problems.append(Problem(level, "default-density", message))
    kept, numbers = np.unique(station[read], return_inverse=True)
    relative = first_known(density / STANDARD_DENSITY, 1)
    least, slowest, fastest = figures[LIMITS][:, read]
    limits = Limits(least, slowest, fastest)
    log = Log(
        names[kept],
        numbers,
        day[read],
        flow[read],
        drop[read],
        relative,
        figures[AREA, read],
        limits,
    )
    return log, problems
