"""A survey as calibration takes it: its legs reduced, and the model that they make alone."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.airways.linings import LININGS
from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.calibration.fields import MEASURED_DROP, UNCERTAINTY
from ventres.calibration.initial import DOOR
from ventres.inputs.field import Field, amount, by_key
from ventres.inputs.rows import Level, Rows
from ventres.jobs.calibrate.lending import lend_areas, lend_elevations, point_out_ends
from ventres.jobs.calibrate.read import MODEL
from ventres.jobs.common.job import Job
from ventres.jobs.network import read as network_reading
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.survey import model as survey_model
from ventres.jobs.survey import run as survey
from ventres.jobs.survey.fans import SurveyedFans
from ventres.physics import flow
from ventres.physics.constants import STANDARD_DENSITY
from ventres.sheets.choices import Choices
from ventres.sheets.finder import find_table
from ventres.sheets.headers import Matcher
from ventres.sheets.input_table import InputTable
from ventres.sheets.origin import is_results
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.reader import read_table
from ventres.sheets.specs import TableSpec
from ventres.survey.accuracy import COVERAGE
from ventres.survey.analysis import Analysis, Terms, analyse
from ventres.survey.fields import LEG
from ventres.survey.traverses import traverse_keys
from ventres.text import listing, quoted

_FRICTION = airway.keys(*airway.FRICTION)
_LOSSES = airway.keys(*airway.LOCAL_LOSSES, *airway.EQUIPMENT)
_TYPICAL_LINING = "average blasted"
_UNLIKE_ITS_WALL = 4.0  # times what its description gives, or so many times less
_UNDESCRIBED = 1.5  # The standard deviation of ln R, in a leg of which nothing is known.


@dataclass(frozen=True)
class Surveyed:
    job: Job
    source: InputTable
    analysis: Analysis
    terms: Terms
    fans: SurveyedFans


def _take_measured(source: InputTable, measured: Field, plain: Field) -> None:
    """Beside a Measured column, a plain one may be a simulator's."""
    rows = source.rows
    if not (given := rows.has(measured.key)).any():
        return
    if rows.has(plain.key).any():
        theirs, ours = (quoted(source.headers.get(k.key, k.header)) for k in (plain, measured))
        source.rows.remark(
            Level.ASSUMPTION,
            rows.has(plain.key),
            "measured-column-used",
            f"{theirs} gives way to {ours}.",
        )
        rows.clear(plain.key, rows.has(plain.key))
    for other in airway.FLOW if plain is airway.AIRFLOW else ():
        rows.clear(other.key, given)
    rows.fill(plain.key, given, rows[measured.key], rows.unit(measured.key, int(given.argmax())))
    source.sources[plain.key] = source.sources.pop(measured.key)
    source.homes[plain.key] = source.homes[measured.key]
    rows.findings = [
        replace(f, keys=(plain.key,)) if f.keys == (measured.key,) else f for f in rows.findings
    ]


def read_survey(job: Job) -> list[InputTable | None]:
    """Its tables, in the order of `survey.SPECS`."""
    tables, audit = survey.read_tables(job)
    _take_measured(audit.source, airway.MEASURED_AIRFLOW, airway.AIRFLOW)
    _take_measured(audit.source, MEASURED_DROP, airway.PRESSURE_DROP)
    return tables


def with_model(
    job: Job, tables: list[InputTable | None], model: Rows, row: Ints, signs: Floats
) -> None:
    """Fill in what the legs leave out from their airways, which `row` and `signs` give."""
    legs, stations, _, traverses, junctions, fans = tables
    assert legs is not None
    legs.rows.set_aside("fan", (row >= 0) & (fans is None))  # The model has the curves.
    point_out_ends(job, legs, model)
    lend_areas(legs, traverses, model, row)
    lend_elevations(legs, stations, junctions, model, row, signs)


def reduce_survey(job: Job, tables: list[InputTable | None]) -> Surveyed:
    """A leg may lack a flow here. Of the survey's own findings, those on a reading's cell stay."""
    source = job.tables[0]
    rows = source.rows
    rows.fill(
        "airflow",
        ~rows.has(*FLOW_KEYS, "start_velocity", "end_velocity") & ~_traversed(rows),
        np.nan,
    )
    legs, terms, fans = survey.gather_tables(job, tables)
    rows.findings = [f for f in rows.findings if f.code != "default-density"]  # The model says.
    trial = rows.continued()
    analysis = analyse(trial, legs, terms)
    later = trial.findings[len(rows.findings) :]
    about_readings = {*FLOW_KEYS, "pressure_drop", "density", "fan", "start_velocity"}
    rows.adopt([f for f in later if f.level is Level.ERROR or about_readings & set(f.keys)])
    return Surveyed(job, source, analysis, terms, fans)


def _traversed(rows: Rows) -> Mask:
    return rows.has(*traverse_keys(rows))


def _give_walls(rows: Rows, surveyed: Surveyed, sized: Mask) -> None:
    """Each leg's own wall; or else the default one, or one like those that were measured."""
    legs, analysis = surveyed.source.rows, surveyed.analysis
    for key in (*_FRICTION, *_LOSSES):
        if key in legs.typed:
            rows.fill(key, sized & legs.has(key), legs.typed[key])
    untabulated = rows.has("lining") & np.isnan(analysis.results.lining_k)
    if (bare := sized & ~rows.has(*_FRICTION[:-1]) & (untabulated | ~rows.has("lining"))).any():
        walls = analysis.results.k[
            ~analysis.devices & (analysis.results.k < airway.K_FACTOR.usual[1])
        ]
        k = float(np.median(walls)) if walls.size > 2 else LININGS[_TYPICAL_LINING].k
        whence = (
            "the middle of those measured" if walls.size > 2 else f"that of {_TYPICAL_LINING} rock"
        )
        rows.fill("k", bare, k)
        shown = amount(k, airway.K_FACTOR.unit(rows.system), 3)
        message = (
            f"no k factor or tabulated lining is given, so the fit starts from {shown}, {whence}."
        )
        surveyed.source.rows.remark(Level.ASSUMPTION, bare, "initial-wall-assumed", message)


def _give_contents(rows: Rows, surveyed: Surveyed, sized: Mask) -> None:
    """The model has each leg's whole open section, so what stands in it goes in as plain losses."""
    legs, readings = surveyed.analysis.legs, surveyed.analysis.legs.readings
    where = sized & surveyed.source.rows.has(*airway.keys(*airway.CONTENTS))
    if not where.any():
        return
    for key in _LOSSES:
        rows.clear(key, where)
    for key, values in (
        ("shock_factor", readings.shock_factor),
        ("equivalent_length", readings.length - legs.length),
        ("added_resistance", readings.added_resistance),
    ):
        rows.fill(key, where & (values > 0), values)


def _described(rows: Rows, surveyed: Surveyed) -> Floats:
    """The resistance that each leg's description gives, near enough."""
    readings, results = surveyed.analysis.legs.readings, surveyed.analysis.results
    k = first_known(rows["k"], results.lining_k, LININGS[_TYPICAL_LINING].k)
    walls = flow.rational_resistance(
        k / flow.K_PER_F, readings.length, readings.perimeter, readings.area
    )
    local = flow.shock_resistance(readings.shock_factor, readings.area)
    return np.asarray(STANDARD_DENSITY * (walls + local) + readings.added_resistance)


def _loosen(rows: Rows, where: Mask, resistance: Floats | float, deviation: float) -> None:
    for key in (*_FRICTION, *_LOSSES):
        rows.clear(key, where)
    rows.fill("resistance", where, resistance)
    unstated = where & ~rows.has("resistance_uncertainty")
    rows.fill("resistance_uncertainty", unstated, np.expm1(COVERAGE * deviation))


@np.errstate(all="ignore")
def _airways(surveyed: Surveyed) -> Rows:
    """A leg starts from its wall, so that its drop tells of its lining; or else from its drop."""
    job, analysis, legs = surveyed.job, surveyed.analysis, surveyed.source.rows
    rows = Rows(MODEL[0].fields, legs.count, job.system)
    for field, values in survey_model.model_columns(job, analysis).items():
        if field not in (airway.RESISTANCE, airway.AIRFLOW):
            rows.put(field.key, values)
    for key in ("hold", "resistance_uncertainty"):
        if key in legs.typed:
            rows.put(key, legs.typed[key])
    measured = np.where(analysis.results.resistance > 0, analysis.results.resistance, np.nan)
    sized = is_known(rows["area"]) & (rows["length"] > 0) & ~analysis.fan_alone
    stated = (legs["your_resistance"] > 0) & ~sized
    _give_walls(rows, surveyed, sized)
    _give_contents(rows, surveyed, sized)
    described = np.where(sized, _described(rows, surveyed), np.nan)
    unlike = is_known(measured) & ~(np.abs(np.log(measured / described)) < np.log(_UNLIKE_ITS_WALL))
    regulator = survey_model.regulators(legs, rows["area"], measured)
    _loosen(rows, unlike, measured - regulator, DOOR)
    rows.fill("added_resistance", unlike & (regulator > 0), regulator)
    rows.fill("resistance", analysis.fan_alone, 0.0)
    rows.fill("resistance", stated & ~unlike, legs["your_resistance"])
    added = analysis.legs.readings.added_resistance
    door = ~sized & ~rows.has("resistance") & (added > 0)
    rows.fill("added_resistance", door, added)
    if (unknown := ~sized & ~door & ~rows.has("resistance")).any():
        others = first_known(measured, described)
        guess = (
            float(np.median(others[others > 0]))
            if (others > 0).any()
            else airway.RESISTANCE.typical
        )
        _loosen(rows, unknown, guess, _UNDESCRIBED)
        message = (
            "with no drop, its resistance starts as a mere guess. Give its length and section."
        )
        surveyed.source.rows.remark(Level.DOUBT, unknown, "initial-resistance-assumed", message)
    return rows


def model_of(surveyed: Surveyed) -> NetworkInput:
    """The network that the legs make. A leg that has failed would leave a hole in it."""
    job, analysis, source = surveyed.job, surveyed.analysis, surveyed.source
    ends = (airway.START, airway.END)
    source.rows.fail(
        source.rows.tally("start", "end") < 2,
        ends,
        "missing-junction",
        "a leg needs a From and a To, since no model was given. If there is one, name it first.",
    )
    if source.rows.failed.any():
        raise SheetError(job.problems())
    site, graph = surveyed.terms.site, analysis.graph
    if names := [graph.names[j] for j in np.flatnonzero(analysis.openings.inferred)]:
        site = replace(site, openings=(*site.openings, *names), auto=False)
        message = (
            f"{listing([quoted(name) for name in names], most=12)}: taken as open to the outside "
            "air, since air only enters or only leaves there. Confirm it under Openings."
        )
        job.remarks.append(
            Problem(Level.DOUBT, "surface-connections-inferred", message, source.sheet)
        )
    table = replace(source, rows=_airways(surveyed), remarks=[], zeros={}, guessed=set())
    job.tables.append(table)
    return network_reading.build(job, table, surveyed.fans.source, site)


def measured_uncertainties(job: Job, rows: Rows) -> None:
    """In a survey's results, a resistance that is still as measured is as sure as Legs says."""
    if not is_results(job.book) or survey.LEGS.name not in job.book.readers:
        return
    wanted = by_key(LEG, airway.RESISTANCE, UNCERTAINTY)
    matcher = Matcher(TableSpec(survey.LEGS.name, wanted, ((UNCERTAINTY.key,),)), Choices())
    if (found := find_table(job.book, matcher, survey.LEGS.name)) is None:
        return
    legs = read_table(found, matcher, job.system, None, main=False).rows
    lines = {name: line for line, name in enumerate(legs.text("name"))}
    line = np.array([lines.get(name, -1) for name in rows.text("name")])
    measured = legs["resistance"][line]
    whole = rows["resistance"] + survey_model.regulators(rows, rows["area"], measured)
    same = (line >= 0) & np.isclose(measured, whole, rtol=1e-6, atol=0)
    theirs = legs[UNCERTAINTY.key][line]
    rows.fill(UNCERTAINTY.key, same & is_known(theirs) & ~rows.has(UNCERTAINTY.key), theirs)
