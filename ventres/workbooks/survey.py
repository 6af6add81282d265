"""The survey job: field readings in, measured resistances and their checks out."""

import numpy as np

from ventres.airways.calculation import FLOW_KEYS
from ventres.inputs.rows import Level
from ventres.physics.constants import HOURS_PER_YEAR
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.sheets.cells import Cell
from ventres.sheets.headers import TableSpec
from ventres.sheets.problems import Problem
from ventres.sheets.reader import InputTable
from ventres.sheets.times import read_times
from ventres.survey import accuracy, fields
from ventres.survey.analysis import Analysis, analyse
from ventres.survey.legs import ROVING, Barometry, Legs, gather
from ventres.survey.stations import Times, read_stations
from ventres.workbooks import options, survey_results
from ventres.workbooks.job import Job
from ventres.workbooks.outcome import Outcome

LEGS = TableSpec(
    "Legs",
    fields.LEGS,
    needs=((*FLOW_KEYS, "pressure_drop", "end_pressure", "start"),),
    core=("start", "end", "diameter", "width", "area", "start_pressure"),
    harmless=[known.header for known in fields.RESULTS],
)
STATIONS = TableSpec("Stations", fields.STATIONS, (("name",), ("pressure",)), ("time", "elevation"))
BASE = TableSpec("Base", fields.BASE, (("time",), ("pressure",)), ("time",))
TRAVERSES = TableSpec(
    "Traverses", fields.TRAVERSES, (("name",), ("velocity", "velocity_pressure")), grouped=True
)
SPECS = (LEGS, STATIONS, BASE, TRAVERSES)


def _times(tables: list[InputTable]) -> list[Times]:
    """The times of several tables, read together so that their dates are read alike."""

    def cells(key: str) -> list[Cell]:
        return [cell for t in tables for cell in t.raw.get(key, [None] * t.rows.count)]

    seconds, dated, errors = read_times(cells("time"), cells("date"))
    why = np.array([errors.get(row, "") for row in range(seconds.size)], dtype=object)
    cuts = np.cumsum([table.rows.count for table in tables])[:-1]
    for table, reasons in zip(tables, np.split(why, cuts), strict=True):
        table.rows.fail(reasons != "", "time", "{why}", why=reasons)
    return list(map(Times, np.split(seconds, cuts), np.split(dated, cuts)))


@np.errstate(all="ignore")
def reduce_tables(job: Job, tables: list[InputTable | None]) -> tuple[Legs, Analysis]:
    """All of the work between reading the tables and laying out the results."""
    source, roving, base, traverses = tables
    assert source is not None
    rows, stations = source.rows, None
    if roving:
        times = _times([roving, base] if base else [roving])
        stations = read_stations(roving.rows, times[0], (base.rows, times[1]) if base else None)
    elif base:
        job.remarks.append(Problem(Level.DOUBT, "not used, as there are no Stations.", base.sheet))
    weather = bool(base or (roving and roving.rows.has("base_pressure").any()))
    barometry = Barometry.of(rows, stations)
    job.apply_defaults(rows, spared=barometry.measured)
    legs = gather(rows, stations, barometry, traverses.rows if traverses else None)
    rows.doubt(
        (legs.method == ROVING) & (not weather),
        "",
        "there is no Base log, so any change in the weather is counted as pressure drop.",
    )
    analysis = analyse(
        rows,
        legs,
        accuracy.Accuracy(*map(job.number, accuracy.FIELDS)),
        weather=weather,
        surface_density=job.given(options.SURFACE_DENSITY),
    )
    price = job.number(TARIFF) / job.number(FAN_EFFICIENCY)
    analysis.results["yearly_cost"] = analysis.results["air_power"] / 1e3 * HOURS_PER_YEAR * price
    return legs, analysis


def run(job: Job) -> Outcome:
    tables = job.read_all()
    legs, analysis = reduce_tables(job, tables)
    if job.tables[0].rows.failed.all():
        raise job.nothing_computed()
    return survey_results.lay_out(job, legs, analysis)
