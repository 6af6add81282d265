"""The readings of every sheet, as one log."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.outline import read_outline
from ventres.airways.requirements import read_limits
from ventres.arrays import Floats, Ints, Mask, Texts, first_known, is_known
from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.no_air import advise_on_words, words_in_ignored_rows
from ventres.jobs.common.work import Work, in_file
from ventres.jobs.trend.dates import date_of_sheet, filled_down, too_late, warn_of_late
from ventres.jobs.trend.log import FLOW, TRIED, VELOCITY, log_of, warning
from ventres.jobs.trend.places import (
    directions,
    name_key,
    one_name_for_both_ways,
    own_texts,
    shared_names,
)
from ventres.jobs.trend.read import MEASURED_KEYS
from ventres.sheets.cells import Cell
from ventres.sheets.dates import Dates, read_dates
from ventres.sheets.problems import Problem, SheetError
from ventres.text import quoted
from ventres.trends import fields
from ventres.trends.stations import Log


@dataclass(frozen=True)
class _Entries:
    """One sheet's readings and limits, each with its row. `faulty` names its doubtful stations."""

    rows: Ints
    names: Texts
    dates: list[Cell]
    figures: Floats
    faulty: set[str]
    ends: Texts  # From, and then To
    own: dict[str, Texts]


@dataclass(frozen=True)
class Gathered:
    """The log, with `faulty` for the stations that have an unusable limit or date.

    `turned` marks those whose direction is in doubt, and `worded` those with a word for a reading,
    in a row that has no known date.
    """

    log: Log
    dates: Dates
    faulty: Mask
    turned: Mask
    worded: Mask
    problems: list[Problem]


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
    advise_on_words(work)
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
    ends = np.array([rows.text("start"), rows.text("end")])[:, places]
    own = {header: texts[places] for header, texts in own_texts(work.main).items()}
    return _Entries(places, names[places], dates, figures, set(names[faulty]), ends, own)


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


def _believable_days(works: Sequence[Work], sheets: Sequence[_Entries], dates: Dates) -> Floats:
    """Each entry's day, or NaN if its year seems mistyped. Its station is then faulty."""
    tried = np.concatenate([sheet.figures[TRIED] for sheet in sheets]) > 0
    names = np.concatenate([sheet.names for sheet in sheets])
    late = too_late(np.where(tried, dates.days, np.nan), names, has_years=dates.has_years)
    parts = np.split(late, np.cumsum([sheet.rows.size for sheet in sheets])[:-1])
    for work, sheet, own in zip(works, sheets, parts, strict=True):
        warn_of_late(work, sheet.rows[own], [sheet.dates[n] for n in np.flatnonzero(own)])
        sheet.faulty.update(sheet.names[own])
    return np.where(late, np.nan, dates.days)


def _own_columns(sheets: Sequence[_Entries], entries: Ints) -> dict[str, Texts]:
    """The user's own columns of text, through all the sheets, for some entries."""
    blanks = [np.full(sheet.rows.size, "", dtype=object) for sheet in sheets]
    pairs = list(zip(sheets, blanks, strict=True))
    return {
        header: np.concatenate([sheet.own.get(header, blank) for sheet, blank in pairs])[entries]
        for header in dict.fromkeys(header for sheet in sheets for header in sheet.own)
    }


@np.errstate(all="ignore")
def gather(works: Sequence[Work], empty: Sequence[Inputs] = ()) -> Gathered:
    """Join the sheets. Names match whatever their case and spacing.

    The `empty` sheets have no figures, but may have words in place of them.
    """
    rule = next(filter(None, (work.given(airway.AIR_PER_DIESEL_POWER) for work in works)), None)
    files = [work.book.name for work in works if work.main.rows.has(*MEASURED_KEYS).any()]
    sheets = [_entries(work, rule, is_alone=files.count(work.book.name) == 1) for work in works]
    dates = _read_dates(works, sheets)
    days, ends = _believable_days(works, sheets, dates), np.hstack([s.ends for s in sheets])
    as_typed = np.concatenate([sheet.names for sheet in sheets])
    typed = one_name_for_both_ways(as_typed, ends, days)
    keys = {name: name_key(name) for name in dict.fromkeys(typed.tolist())}
    spelled = {key: name for name, key in reversed(keys.items())}
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys.values()))}
    station = np.array([numbers[keys[name]] for name in typed.tolist()])
    order = np.lexsort((np.nan_to_num(days), station))
    order = order[typed[order] != ""]
    figures = np.hstack([sheet.figures for sheet in sheets])[:, order]
    names = np.array([spelled[key] for key in numbers], dtype=object)
    is_read = (figures[TRIED] > 0) & is_known(days[order])
    read = order[is_read]
    own = _own_columns(sheets, read)
    if shared := list(shared_names(names, station[read], days[read], own)):
        raise SheetError([*shared, *problems_in(works)])
    swapped, turned = directions(station[read], ends[:, read], own)
    figures[FLOW : VELOCITY + 1, np.flatnonzero(is_read)[swapped]] *= -1
    log, problems = log_of(names, station[order], days[order], figures)
    problems += warning(
        "station-read-other-way",
        "From and To are swapped on some dates at STATIONS. ventres gives every airflow in the "
        "earliest direction, so a negative one is reversed air. If the air did not reverse, "
        "correct From and To.",
        names[station[read[swapped]]],
    )
    problems += warning(
        "direction-changed",
        "The direction, or the From or To, changes at STATIONS. The air may have reversed, so "
        "the station cannot pass. Keep one direction, and type reversed air as a negative figure.",
        names[station[read[turned]]],
    )
    every = [*(work.inputs for work in works), *empty]
    for inputs in every:
        words = list(words_in_ignored_rows(inputs, names))
        problems += in_file(inputs, words) if len({i.book.name for i in every}) > 1 else words
    if not dates.has_years and any(p.code == "station-read-twice" for p in problems):
        message = "The dates have no years, and some come twice. Add the year, as in Jan 2026."
        raise SheetError([Problem(Level.ERROR, "bad-date", message), *problems_in(works)])
    if not is_known(log.airflow).any():
        message = "There is no airflow with a station and a date, so there is nothing to follow."
        raise SheetError(
            [Problem(Level.ERROR, "no-readings", message), *problems, *problems_in(works)]
        )

    def marked(some: Iterable[str]) -> Mask:
        wanted = set(map(name_key, some))
        return np.array([name_key(name) in wanted for name in log.names])

    faulty = {name for sheet in sheets for name in sheet.faulty}
    return Gathered(
        log,
        dates,
        marked(new for old, new in zip(as_typed, typed, strict=True) if old in faulty),
        marked(typed[read[turned]]),
        marked(problem.name for problem in problems if problem.code == "not-a-number"),
        problems,
    )
