"""The survey job: field readings in, measured resistances and their checks out."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.audit import causes
from ventres.audit import results as own
from ventres.audit.comparison import Audit
from ventres.audit.rounding import slack
from ventres.audit.sections import settle_sections
from ventres.audit.zeros import blank_fillers, settle_shut_regulators
from ventres.inputs.field import by_key
from ventres.inputs.rows import Level, Rows
from ventres.jobs.airways import run as airways
from ventres.jobs.common.job import Job
from ventres.jobs.common.site import JUNCTIONS, is_needed, read_site, unreached_openings
from ventres.jobs.survey import results as survey_results
from ventres.jobs.survey.fans import FANS, SurveyedFans, read_fans
from ventres.mine.site import Site
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.reports.outcome import Outcome
from ventres.sheets.cells import Cell
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.specs import TableSpec
from ventres.sheets.times import read_times
from ventres.survey import accuracy, fields
from ventres.survey.altimeters import read_altimeters
from ventres.survey.analysis import Analysis, Terms, analyse
from ventres.survey.depths import Depths
from ventres.survey.legs import ROVING, Barometry, Legs, gather
from ventres.survey.stations import Times, read_stations
from ventres.survey.surroundings import fill_from_junctions
from ventres.survey.traverses import traverse_keys

_READING = ("pressure", "altimeter")
LEGS = TableSpec(
    "Legs",
    fields.LEGS | by_key(airway.DEVICE, airway.YOUR_RESISTANCE, airway.YOUR_POWER),
    needs=((*FLOW_KEYS, "pressure_drop", "end_pressure", "end_altimeter", "traverse", "start"),),
    core=("start", "end", "diameter", "width", "area", "start_pressure"),
    harmless=["k", *(field.header for field in (*fields.RESULTS, *airway.PARTS))],
    telling=airways.TELLING,
    not_on=FANS.sheets,
    believable=airways.believable,
)
STATIONS = TableSpec(
    "Stations", fields.STATIONS, (("name",), _READING), ("time", "elevation"), not_on=FANS.sheets
)
BASE = TableSpec("Base", fields.BASE, (("time",), _READING), ("time",))
TRAVERSES = TableSpec(
    "Traverses",
    fields.TRAVERSES,
    (("name",), ("velocity", "velocity_pressure")),
    grouped=True,
    not_on=FANS.sheets,
)
SPECS = (LEGS, STATIONS, BASE, TRAVERSES, JUNCTIONS, FANS)


def accuracy_of(job: Job) -> accuracy.Accuracy:
    return accuracy.Accuracy(*map(job.recipe.number, accuracy.FIELDS))


def _times(tables: list[InputTable]) -> list[Times]:
    """The times of several tables, read together so that their dates are read alike."""

    def cells(key: str) -> list[Cell]:
        return [cell for t in tables for cell in t.raw.get(key, [None] * t.rows.count)]

    seconds, dated, errors = read_times(cells("time"), cells("date"))
    why = np.array([errors.get(row, "") for row in range(seconds.size)], dtype=object)
    cuts = np.cumsum([table.rows.count for table in tables])[:-1]
    for table, reasons in zip(tables, np.split(why, cuts), strict=True):
        table.rows.fail(reasons != "", fields.TIME, "bad-time", "{why}", why=reasons)
    return list(map(Times, np.split(seconds, cuts), np.split(dated, cuts)))


@np.errstate(all="ignore")
def gather_tables(job: Job, tables: list[InputTable | None]) -> tuple[Legs, Terms, SurveyedFans]:
    """Each leg's readings, from every table."""
    source, roving, base, traverses, junctions, curves = tables
    assert source is not None
    rows, stations = source.rows, None
    site, fans = read_site(job, junctions), read_fans(job, source, curves)
    read_altimeters(
        rows,
        (fields.START_ALTIMETER, fields.START_PRESSURE),
        (fields.END_ALTIMETER, fields.END_PRESSURE),
    )
    if roving:
        times = _times([roving, base] if base else [roving])
        stations = read_stations(roving.rows, times[0], (base.rows, times[1]) if base else None)
    elif base:
        job.remarks.append(
            Problem(
                Level.DOUBT,
                "base-without-stations",
                "not used, as there are no Stations.",
                base.sheet,
            )
        )
    weather = bool(base or (roving and roving.rows.has("base_pressure").any()))
    barometry = Barometry.of(rows, stations)
    fill_from_junctions(rows, site, stations, barometry)
    depths = Depths(rows, site)
    depths.fill_intakes(barometry.measured)
    job.apply_defaults(rows, spared=barometry.measured)
    by_depth = depths.fill_pressures(barometry.measured)
    legs = gather(rows, stations, barometry, traverses.rows if traverses else None, by_depth)
    rows.doubt(
        (legs.method == ROVING) & (not weather),
        (),
        "no-base-log",
        "there is no Base log, so any change in the weather is counted as pressure drop.",
    )
    price = job.recipe.number(TARIFF) / job.recipe.number(FAN_EFFICIENCY)
    unreached = unreached_openings(site, junctions)
    return legs, Terms(site, fans.models, accuracy_of(job), weather, price, unreached), fans


def reduce_tables(job: Job, tables: list[InputTable | None]) -> tuple[Analysis, Site, SurveyedFans]:
    """All of the work between reading the tables and laying out the results."""
    legs, terms, fans = gather_tables(job, tables)
    return analyse(job.tables[0].rows, legs, terms), terms.site, fans


def _lacks_drops(rows: Rows) -> bool:
    """Whether some leg has junctions, and no drop of its own."""
    own_drop = rows.has("pressure_drop", "fan_pressure")
    own_drop |= rows.has("start_pressure", "start_altimeter") & rows.has(
        "end_pressure", "end_altimeter"
    )
    return bool((~own_drop & (rows.tally("start", "end") == 2)).any())


_NEEDED = {
    "Stations": _lacks_drops,
    "Base": _lacks_drops,
    "Traverses": lambda rows: not rows.has(*FLOW_KEYS, *traverse_keys(rows)).all(),
    "Fans": lambda rows: False,
}


@np.errstate(all="ignore")
def _compare(audit: Audit, analysis: Analysis) -> None:
    results, rows = analysis.results, audit.rows
    own.compare_flows(audit, results.airflow, results.velocity, results.mass_flow, results.density)
    allowed = slack(rows, airflow=2, velocity=2, area=2, pressure_drop=1)
    remedy = "Ours is from the leg's readings."
    likely = [causes.site_density(results.density)]
    audit.report(audit.compare("your_resistance", results.resistance, allowed, likely), remedy)
    audit.report(audit.compare("your_power", results.air_power, allowed), remedy)
    own.conclude(audit)


def read_tables(job: Job) -> tuple[list[InputTable | None], Audit]:
    tables = job.read_all(_NEEDED | {"Junctions": is_needed(job)})
    audit = Audit(job.tables[0])
    blank_fillers(audit.source)
    settle_shut_regulators(audit.source, measured=True)
    settle_sections(audit)
    own.settle_flows(audit)
    return tables, audit


def run(job: Job) -> Outcome:
    tables, audit = read_tables(job)
    analysis, site, fans = reduce_tables(job, tables)
    if audit.rows.failed.all():
        raise SheetError(job.problems())
    _compare(audit, analysis)
    outcome = survey_results.lay_out(job, analysis, site, fans)
    return replace(outcome, appendices=[*audit.table(), *outcome.appendices])
