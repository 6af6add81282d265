"""The trend job's tables, charts and summary."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.requirements import NO
from ventres.arrays import Floats, is_known
from ventres.inputs.field import Columns, Field, amount
from ventres.inputs.rows import Level
from ventres.jobs.common.about import about, formula_table
from ventres.jobs.common.summary import heading
from ventres.jobs.common.work import Work
from ventres.jobs.trend.gather import Gathered, problems_in
from ventres.jobs.trend.words import StationNotes
from ventres.reports.outcome import Outcome
from ventres.reports.summary import Figure, Summary
from ventres.reports.tables import Chart, Column, Page, Table, table_of
from ventres.sheets.cells import Cell
from ventres.sheets.dates import Dates
from ventres.sheets.problems import Problem
from ventres.survey import accuracy
from ventres.text import counted, listing
from ventres.trends import fields
from ventres.trends.changes import DRIFT, FEWEST, STEP, UNTESTED
from ventres.trends.stations import Findings

MOST_CHARTS, _MOST_LISTED = 40, 15
_WIDE_SCATTER = 4  # times the stated error
_FORMULAS = (
    ("Airflow", "Q = velocity × area, where no airflow is given", "Continuity"),
    ("Resistance", "R = (p / Q²) × 1.2 / density", "The square law"),
    ("Step or drift", "The best fit at any date, by weighted least squares", "See the manual"),
    ("False alarms", "The chance is shared among all stations and dates", "Bonferroni's rule"),
)


def _dated(header: str, days: Floats, dates: Dates) -> Column:
    """A column of dates. Dates with no year are text."""
    cell = datetime.date.fromordinal if dates.has_years else dates.shown
    cells: dict[float, Cell] = {day: cell(int(day)) for day in np.unique(days[is_known(days)])}
    return Column(header, [cells.get(day) for day in days.tolist()])


def _stations(stations: StationNotes) -> Table:
    log, dates, system = stations.gathered.log, stations.gathered.dates, stations.system
    flows, walls = stations.found.airflow, stations.found.resistance

    def columns(*pairs: tuple[Field, np.ndarray]) -> list[Column]:
        return [Column.of(field, values, system) for field, values in pairs]

    shown = [
        *columns((fields.STATION, log.names), (fields.LATEST, log.airflow[log.latest])),
        *columns((fields.EARLIER, flows.before), (fields.CHANGE, stations.change)),
        *columns((fields.TREND, flows.kind)),
        _dated("Since", flows.since, dates),
        *columns((airway.MEETS_REQUIREMENTS, stations.verdicts)),
        *columns((fields.MINIMUM_AIRFLOW, log.limits.minimum_airflow[log.latest])),
        _dated("Latest date", log.day[log.latest], dates),
    ]
    if (known := is_known(log.resistance)).any():
        latest = np.full(log.names.size, np.nan)
        for station, value in zip(log.station[known], log.resistance[known], strict=True):
            latest[station] = value
        shown += columns(
            (fields.LATEST_RESISTANCE, latest),
            (fields.RESISTANCE_CHANGE, latest / walls.before - 1),
            (fields.RESISTANCE_TREND, np.where(is_known(latest), walls.kind, "")),
        )
        shown.append(_dated("Resistance since", walls.since, dates))
    shown = [
        replace(c, decimals=1) if c.header.endswith("hange") else replace(c, digits=4)
        for c in shown
    ]
    shown.append(Column("Notes", [note or None for note in stations.notes]))
    table = Table("Stations", shown, stations.need_attention * int(Level.DOUBT))
    table = table.with_unmet(stations.verdicts == NO)
    return table.only(*(column.header for column in shown), rows=stations.order)


def _history(stations: StationNotes) -> Table:
    log, found = stations.gathered.log, stations.found
    optional: Columns = [
        (airway.PRESSURE_DROP, log.drop),
        (airway.RESISTANCE, log.resistance),
        (fields.MINIMUM_AIRFLOW, log.limits.minimum_airflow),
    ]
    columns: Columns = [(fields.STATION, log.names[log.station]), (airway.AIRFLOW, log.airflow)]
    columns += [(field, values) for field, values in optional if is_known(values).any()]
    columns += [(airway.MEETS_REQUIREMENTS, found.verdicts)] * bool(log.limits.given.any())
    name, *figures = table_of("History", columns, stations.system).columns
    odd = [found.airflow.odd, found.resistance.odd]
    notes = np.select(odd, ["Odd airflow", "Odd resistance"], "").tolist()
    date = _dated(fields.DATE.header, log.day, stations.gathered.dates)
    shown = [name, date, *figures, Column("Notes", [note or None for note in notes])]
    return Table("History", shown, (odd[0] | odd[1] | found.outside) * int(Level.DOUBT))


def _charts(stations: StationNotes, station: int) -> Iterator[Chart]:
    """A station's airflow with its minimum, and its resistance if that has changed."""
    log, dates, found = stations.gathered.log, stations.gathered.dates, stations.found
    own = log.of(station)
    for field, values, trends in (
        (airway.AIRFLOW, log.airflow, found.airflow),
        (airway.RESISTANCE, log.resistance, found.resistance),
    ):
        kind, read = trends.kind[station], own[is_known(values[own])]
        has_changed = kind in (STEP, DRIFT) or trends.latest_is_odd[station]
        if not read.size or (field is airway.RESISTANCE and not has_changed):
            continue
        days, since = log.day[read], trends.since[station]
        lines = [("Readings", days, values[read])]
        if field is airway.AIRFLOW and is_known(least := log.limits.minimum_airflow[read]).any():
            new = np.diff(least, prepend=np.nan) != 0
            corners = np.append(np.repeat(days[new], 2)[1:], days[-1])
            lines.append(("Minimum", corners, np.repeat(least[new], 2)))
        if kind in (STEP, DRIFT):
            start = days[days < since][-1] if kind == STEP else since
            levels = trends.before[station], trends.after[station]
            ends = np.array([start, since, days[-1]] if kind == STEP else [since, days[-1]])
            lines.append((kind.capitalize(), ends, np.array([*levels, levels[1]][: ends.size])))
        series = []
        for name, x, y in lines:
            across = Column(f"Days from {dates.shown(log.day.min())}", x - log.day.min())
            across = _dated(fields.DATE.header, x, dates) if dates.has_years else across
            series.append(Table(name, [across, Column.of(field, y, stations.system)]))
        yield Chart("scatter", f"{log.names[station]}: {field.label}", series, dotted=1)


def _problems(stations: StationNotes, works: Sequence[Work], error: float) -> Iterator[Problem]:
    log, found, dates = stations.gathered.log, stations.found, stations.gathered.dates
    if (lone := log.any_reading(found.airflow.odd & found.outside)).any():
        message = (
            f"A lone reading misses a requirement at {stations.named(lone)}. It may be a typing "
            "or reading error, or the air may really have failed. Check the field book."
        )
        yield Problem(Level.DOUBT, "odd-reading-fails", message)
    counts = np.bincount(log.station[is_known(log.airflow)], minlength=log.names.size)
    if (few := (found.airflow.kind == UNTESTED) | (counts < FEWEST)).any():
        message = (
            f"ventres could not test for a step or a drift at {stations.named(few)}. That needs "
            f"readings on {FEWEST} dates. It compared the latest reading with any earlier ones."
        )
        yield Problem(Level.DOUBT, "too-few-readings", message)
    if log.missed_round.any():
        message = (
            f"The latest round has no reading at {stations.named(log.missed_round)}, so the air "
            "there is unknown, and cannot pass. Measure it, or type 0 if there was no air."
        )
        yield Problem(Level.DOUBT, "old-reading", message)
    if (wide := found.airflow.scatter > _WIDE_SCATTER).any():
        message = (
            f"The readings at {stations.named(wide)} scatter far more than their accuracy "
            "explains, so ventres could miss a change there. Look at the chart."
        )
        yield Problem(Level.DOUBT, "wide-scatter", message)
    if not any(work.settings.setting(accuracy.FIELDS[0]) for work in works):
        share = amount(error, fields.CHANGE.unit())
        message = (
            f"ventres assumes that each airflow is accurate to ±{share}, "
            "or worse where the readings scatter more. To change that, set Airflow accuracy."
        )
        yield Problem(Level.ASSUMPTION, "default-accuracy", message)
    if not dates.has_years:
        message = "The dates have no years, so ventres assumes that they run forwards as written."
        yield Problem(Level.ASSUMPTION, "dates-without-years", message)
    if not log.limits.given.any():
        message = "No requirement was tested. To test one, add a Minimum airflow column."
        yield Problem(Level.ASSUMPTION, "no-requirements", message)
    if log.names.size > MOST_CHARTS:
        message = (
            f"There are charts for {MOST_CHARTS} of the {log.names.size:,} stations, starting with "
            "those that need attention. History has every reading."
        )
        yield Problem(Level.ASSUMPTION, "charts-left-out", message)


def _about(works: Sequence[Work]) -> Page:
    """One About sheet, with the rows of every sheet's own."""
    pages = [about(work, "trend", formula_table(_FORMULAS)) for work in works]
    parts = []
    for tables in zip(*(page.parts for page in pages), strict=True):
        lines = (line for t in tables for line in zip(*(c.values for c in t.columns), strict=True))
        unique = [
            line for line in dict.fromkeys(lines) if line[0] not in ("Friction law", "Gravity")
        ]
        columns = [
            replace(c, values=[x[n] for x in unique]) for n, c in enumerate(tables[0].columns)
        ]
        parts.append(Table(tables[0].name, columns))
    return replace(pages[0], parts=parts)


@np.errstate(all="ignore")
def lay_out(
    works: Sequence[Work], gathered: Gathered, found: Findings, instruments: accuracy.Accuracy
) -> Outcome:
    stations, log, dates = (
        StationNotes(gathered, found, works[0].system),
        gathered.log,
        gathered.dates,
    )
    table, attention = _stations(stations), int(stations.need_attention.sum())
    charts = [c for n in stations.order[:MOST_CHARTS].tolist() for c in _charts(stations, n)]
    headers, top = (
        [column.header for column in table.columns[:7]],
        np.arange(min(attention, _MOST_LISTED)),
    )
    more = f": the first {top.size} of {attention:,}" if attention > top.size else ""
    span = f" from {dates.shown(log.day.min())} to {dates.shown(log.day.max())}"
    title = heading("Readings over time", *works)
    summary = Summary(
        replace(title, files=[listing(title.files, most=3)]),
        stations.answer,
        (26, 14, 14, 11, 16, 13, 15),
        [
            Figure("Need attention", f"{attention:,}", f" of {counted(log.names.size, 'station')}"),
            Figure("Readings", f"{int(is_known(log.airflow).sum()):,}", span),
        ],
        lead=[
            table.only(*headers, rows=top, name=f"Stations that need attention{more}").filled(),
            table.only(headers[0], "Notes", rows=top, name="What was found"),
        ],
        chart=charts[0],
    )
    return Outcome(
        tables=[table, _history(stations)],
        found=[
            *problems_in(works),
            *gathered.problems,
            *_problems(stations, works, instruments.airflow),
        ],
        about=_about(works),
        headline=f"Readings of {counted(log.names.size, 'station')} compared over time.",
        previews=[table.only(*headers).filled()],
        summary=summary,
        charts=charts,
    )
