"""The readings of every sheet, as one log."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.outline import read_outline
from ventres.airways.requirements import Limits, read_limits
from ventres.arrays import Floats, Ints, Mask, Texts, first_known, is_known
from ventres.inputs.rows import Level
from ventres.jobs.common.summary import named
from ventres.jobs.common.work import Work, in_file
from ventres.jobs.trend.dates import date_of_sheet, filled_down
from ventres.jobs.trend.read import MEASURED_KEYS
from ventres.physics.constants import STANDARD_DENSITY
from ventres.sheets.cells import Cell
from ventres.sheets.dates import Dates, read_dates
from ventres.sheets.problems import Problem, SheetError
from ventres.text import quoted
from ventres.trends import fields
from ventres.trends.stations import Log

# The rows of an array of entries. Those from AREA on apply until a station's next entry gives one.
FLOW, VELOCITY, DROP, DENSITY, TRIED, AREA, *LIMITS = range(9)


@dataclass(frozen=True)
class _Entries:
    """One sheet's readings and limits, each with its row. `faulty` names its doubtful stations."""

    rows: Ints
    names: Texts
    dates: list[Cell]
    figures: Floats
    faulty: set[str]


@dataclass(frozen=True)
class Gathered:
    """The log, with `faulty` for the stations that have an unusable limit or date."""

    log: Log
    dates: Dates
    faulty: Mask
    problems: list[Problem]


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _names(work: Work) -> Texts:
    rows = work.main.rows
    start, end = rows.text("start"), rows.text("end")
    names = np.where(
        rows.has("name") | (rows.tally("start", "end") < 2), rows.text("name"), start + " to " + end
    )
    names = np.array(filled_down(work, names.tolist(), "station"), dtype=object)
    message = "the row has no station, so ventres cannot use it. Give its name."
    rows.fail(names == "", fields.STATION, "no-station", message)
    return names


def _across(
    work: Work, by_header: dict[str, Cell], shared: Floats
) -> tuple[Ints, list[Cell], Floats]:
    """An entry for each cell under a date, after one with each row's limits."""
    table, under = work.main, work.inputs.found[0][1].under
    rows, dates, figures = [np.arange(len(under))], list[Cell]([None] * len(under)), [shared]
    blocks = {
        id(block): {h.index: h.text for h in block} for block in {id(b): b for b in under}.values()
    }
    for key in (key for key in table.sources if "#" in key):
        base, _, index = key.partition("#")
        given = np.flatnonzero(table.rows.has(key))
        headers = [blocks[id(under[row])].get(int(index), "") for row in given]
        for header in set(headers) - set(by_header):
            message = f"ventres ignored the column {quoted(header)}, since it has no date."
            work.report(Problem(Level.DOUBT, "ignored-columns", message, table.sheet))
        given = given[np.array([header in by_header for header in headers], dtype=bool)]
        own = shared[:, given]
        own[MEASURED_KEYS.index(base)], own[TRIED] = table.rows[key][given], base != "pressure_drop"
        rows, figures = [*rows, given], [*figures, own]
        dates += [by_header[header] for header in headers if header in by_header]
    return np.concatenate(rows), dates, np.hstack(figures)


def _entries(work: Work, air_per_power: float | None, *, is_alone: bool) -> _Entries:
    rows, names = work.main.rows, _names(work)
    limits, tried = read_limits(rows, air_per_power), rows.has("airflow", "velocity")
    density = first_known(rows["density"], work.given(airway.DENSITY) or np.nan)
    measured = (rows[key] for key in MEASURED_KEYS)
    bounds = limits.minimum_airflow, limits.minimum_velocity, limits.maximum_velocity
    figures = np.array([*measured, density, tried, read_outline(rows).area, *bounds])
    faulty = limits.unread | ((rows["diesel_power"] > 0) & (air_per_power is None))
    places: Ints = np.arange(rows.count)
    dates: list[Cell] = [None] * rows.count
    if by_header := getattr(work.inputs, "dates", None):
        places, dates, figures = _across(work, by_header, figures)
    elif rows.has("date").any():
        dates = filled_down(work, work.main.raw["date"], "date")
        undated = np.array([date is None for date in dates]) & rows.has(*MEASURED_KEYS)
        message = "the reading has no date, so ventres cannot use it. Give its date."
        rows.fail(undated, fields.DATE, "no-date", message)
        faulty |= undated
    elif rows.has(*MEASURED_KEYS).any():
        dates = [date_of_sheet(work, is_alone=is_alone)] * rows.count
    return _Entries(places, names[places], dates, figures, set(names[faulty]))


def problems_in(works: Sequence[Work]) -> list[Problem]:
    """Every sheet's problems. With several files, each names its file."""
    several = len({work.book.name for work in works}) > 1
    each = (in_file(w.inputs, w.problems()) if several else w.problems() for w in works)
    return [problem for problems in each for problem in problems]


def _read_dates(works: Sequence[Work], sheets: Sequence[_Entries]) -> Dates:
    """Read all the dates together. Raise if one is missing or unclear, since order matters."""
    dates, start = read_dates([date for sheet in sheets for date in sheet.dates]), 0
    stops = any(p.code == "no-date" for w in works for p in w.problems() if not p.cells)
    for work, sheet in zip(works, sheets, strict=True):
        own = np.flatnonzero(np.isnan(dates.days[start : start + len(sheet.dates)]))
        errors = {n: dates.errors[start + n] for n in own.tolist() if start + n in dates.errors}
        start += len(sheet.dates)
        if "date" in work.main.raw and work.main.rows.has("date").any():
            why = np.full(work.main.rows.count, "", dtype=object)
            why[sheet.rows[list(errors)]] = list(errors.values())
            work.main.rows.fail(why != "", fields.DATE, "bad-date", "{why}", why=why)
            sheet.faulty.update(sheet.names[list(errors)])
            continue
        for message in dict.fromkeys(errors.values()):
            work.report(Problem(Level.ERROR, "bad-date", message, work.main.sheet))
            stops = True
    if stops or is_known(dates.likeliest[list(dates.errors)]).any():
        raise SheetError(problems_in(works))
    return dates


def _carried(values: Floats, station: Ints) -> Floats:
    """Fill each blank from the station's entry before it, or else from the first after it."""
    for step in (1, -1):
        own, stations = values[::step], station[::step]
        source = np.maximum.accumulate(np.where(is_known(own), np.arange(own.size), 0))
        values = np.where(stations[source] == stations, own[source], own)[::step]
    return values


def _warning(code: str, message: str, names: Texts) -> list[Problem]:
    listed = named(dict.fromkeys(filter(None, names.tolist())))
    return [Problem(Level.DOUBT, code, message.replace("STATIONS", listed))] if listed else []


def _log(names: Texts, station: Ints, day: Floats, figures: Floats) -> tuple[Log, list[Problem]]:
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
    problems = _warning(
        "velocity-without-section",
        "ventres cannot use the velocities at STATIONS, with no section. Give an Area.",
        names[station[is_known(figures[VELOCITY]) & np.isnan(flow)]],
    )
    problems += _warning(
        "drop-without-airflow",
        "ventres ignored a pressure drop at STATIONS, since no airflow was read on that date.",
        names[station[is_lone & ~np.isin(visit, visit[read])]],
    )
    problems += _warning(
        "station-never-read",
        "There is no airflow for STATIONS, so nothing was tested there. Check the spelling.",
        np.delete(names, station[read]),
    )
    problems += _warning(
        "station-read-twice",
        "There are different readings for one date at STATIONS. ventres uses them all, and takes "
        "the last as the latest. If they are from different places, give each its own name.",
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


@np.errstate(all="ignore")
def gather(works: Sequence[Work]) -> Gathered:
    """Join the sheets. Names match whatever their case and spacing."""
    rule = next(filter(None, (work.given(airway.AIR_PER_DIESEL_POWER) for work in works)), None)
    files = [work.book.name for work in works if work.main.rows.has(*MEASURED_KEYS).any()]
    sheets = [_entries(work, rule, is_alone=files.count(work.book.name) == 1) for work in works]
    dates = _read_dates(works, sheets)
    typed = np.concatenate([sheet.names for sheet in sheets])
    keys = {name: _key(name) for name in dict.fromkeys(typed.tolist())}
    spelled = {key: name for name, key in reversed(keys.items())}
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys.values()))}
    station = np.array([numbers[keys[name]] for name in typed.tolist()])
    order = np.lexsort((np.nan_to_num(dates.days), station))
    order = order[typed[order] != ""]
    figures = np.hstack([sheet.figures for sheet in sheets])[:, order]
    names = np.array([spelled[key] for key in numbers], dtype=object)
    log, problems = _log(names, station[order], dates.days[order], figures)
    if not dates.has_years and any(p.code == "station-read-twice" for p in problems):
        message = "The dates have no years, and some come twice. Add the year, as in Jan 2026."
        raise SheetError([Problem(Level.ERROR, "bad-date", message), *problems_in(works)])
    if not is_known(log.airflow).any():
        message = "There is no airflow with a station and a date, so there is nothing to follow."
        raise SheetError(
            [Problem(Level.ERROR, "no-readings", message), *problems, *problems_in(works)]
        )
    faulty = {_key(name) for sheet in sheets for name in sheet.faulty}
    return Gathered(log, dates, np.array([_key(name) in faulty for name in log.names]), problems)
