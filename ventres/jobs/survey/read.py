"""The tables that the survey job reads, and each leg's readings from them."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.audit.zeros import settle_shut_regulators
from ventres.inputs.field import by_key
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common import headers, steps
from ventres.jobs.common.fill_types import fill_types
from ventres.jobs.common.inputs import Tables
from ventres.jobs.common.settings import Settings
from ventres.jobs.common.site import JUNCTIONS, needs_junctions, read_site, unreached_openings
from ventres.jobs.common.types_sheet import TYPES, names_a_type
from ventres.jobs.common.work import Work, step
from ventres.jobs.survey.dates import doubt_several_dates
from ventres.jobs.survey.fans import FANS, SurveyedFans, read_fans
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.sheets.cells import Cell
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem
from ventres.sheets.specs import TableSpec
from ventres.sheets.times import read_times
from ventres.survey import accuracy, fields
from ventres.survey.altimeters import read_altimeters
from ventres.survey.analysis import Terms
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
    results=[
        "k",
        *(field.header for field in (*fields.RESULTS, *airway.PARTS, airway.MEETS_REQUIREMENTS)),
    ],
    not_on=FANS.sheets,
    believable=headers.believable,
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


def _lacks_drops(rows: Rows, settings: Settings) -> bool:
    """Whether some leg has junctions, and no drop of its own."""
    own_drop = rows.has("pressure_drop", "fan_pressure")
    own_drop |= rows.has("start_pressure", "start_altimeter") & rows.has(
        "end_pressure", "end_altimeter"
    )
    return bool((~own_drop & (rows.tally("start", "end") == 2)).any())


def _lacks_flows(rows: Rows, settings: Settings) -> bool:
    return not rows.has(*FLOW_KEYS, *traverse_keys(rows)).all()


TABLES = Tables(
    LEGS,
    (
        (STATIONS, _lacks_drops),
        (BASE, _lacks_drops),
        (TRAVERSES, _lacks_flows),
        (JUNCTIONS, needs_junctions),
        (FANS, lambda rows, settings: False),
        (TYPES, names_a_type),
        steps.PROFILES,
    ),
    main_may_be_bare=True,
)


@step(after=[steps.clear_filler_zeros])
def _settle_shut_regulators(work: Work) -> None:
    """Decide what a regulator opening of 0 means. A measured leg keeps its resistance anyway."""
    settle_shut_regulators(work.main, measured=True)


STEPS = (
    steps.clear_filler_zeros,
    steps.give_profiles,
    fill_types,
    _settle_shut_regulators,
    steps.settle_sections,
    steps.settle_flows,
    doubt_several_dates,
)


def accuracy_of(work: Work) -> accuracy.Accuracy:
    return accuracy.Accuracy(*map(work.number, accuracy.FIELDS))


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
def gather_tables(work: Work) -> tuple[Legs, Terms, SurveyedFans]:
    """Gather each leg's readings from every table, once the `STEPS` are done.

    A leg's air comes from its own barometers, or else from its junctions, the surface air and the
    defaults, in that order. Pressures by depth come last, since they need those temperatures.
    """
    roving, base, traverses, junctions = map(work.table, (STATIONS, BASE, TRAVERSES, JUNCTIONS))
    rows, stations = work.main.rows, None
    work.run([read_site])
    site, fans = work.result_of(read_site), read_fans(work)
    read_altimeters(
        rows,
        (fields.START_ALTIMETER, fields.START_PRESSURE),
        (fields.END_ALTIMETER, fields.END_PRESSURE),
    )
    if roving:
        times = _times([roving, base] if base else [roving])
        stations = read_stations(roving.rows, times[0], (base.rows, times[1]) if base else None)
    elif base:
        work.report(
            Problem(
                Level.DOUBT,
                "base-without-stations",
                "there is no Stations sheet, so ventres ignores this base log. To use it, give "
                "the roving barometer's readings on a sheet named Stations.",
                base.sheet,
            )
        )
    weather = bool(base or (roving and roving.rows.has("base_pressure").any()))
    barometry = Barometry.of(rows, stations)
    fill_from_junctions(rows, site, stations, barometry)
    depths = Depths(rows, site)
    depths.fill_intakes(barometry.measured)
    steps.fill_blanks(work, spared=barometry.measured)
    by_depth = depths.fill_pressures(barometry.measured)
    legs = gather(rows, stations, barometry, traverses.rows if traverses else None, by_depth)
    rows.doubt(
        (legs.method == ROVING) & (not weather),
        (),
        "no-base-log",
        "there is no Base log, so ventres counts any change in the weather as pressure drop. "
        "Give the base barometer's readings on a sheet named Base.",
    )
    price = work.number(TARIFF) / work.number(FAN_EFFICIENCY)
    unreached = unreached_openings(site, junctions)
    return legs, Terms(site, fans.models, accuracy_of(work), weather, price, unreached), fans
