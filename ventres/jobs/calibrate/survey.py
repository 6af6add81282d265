"""Prepare a survey for calibration: reduce its legs, and build a model if none is given."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.arrays import Floats, Ints, Mask, is_known
from ventres.calibration.fields import MEASURED_DROP, UNCERTAINTY
from ventres.calibration.fill_from_model import fill_areas, fill_elevations
from ventres.calibration.initial_model import initial_airways
from ventres.calibration.latest import describing_legs
from ventres.calibration.surveyed import Surveyed, reduce_legs
from ventres.inputs.field import Field, by_key
from ventres.inputs.rows import Level, Rows
from ventres.jobs.calibrate.dates import DatedLegs
from ventres.jobs.calibrate.leg_ends import point_out_ends
from ventres.jobs.calibrate.tables import MODEL
from ventres.jobs.common.fans import FANS
from ventres.jobs.common.site import JUNCTIONS, read_site
from ventres.jobs.common.work import Work, step
from ventres.jobs.network import read as network_reading
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.survey import model as survey_model
from ventres.jobs.survey import read as survey
from ventres.jobs.survey.dates import doubt_several_dates
from ventres.mine.openings import naming_fixes
from ventres.sheets.choices import Choices
from ventres.sheets.finder import find_table
from ventres.sheets.headers import Matcher
from ventres.sheets.input_table import InputTable
from ventres.sheets.origin import is_results
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.reader import read_table
from ventres.sheets.specs import TableSpec
from ventres.survey.fields import LEG
from ventres.survey.regulators import regulator_shares
from ventres.survey.traverses import traverse_keys
from ventres.text import listing, quoted


def _take_measured(source: InputTable, measured: Field, plain: Field) -> None:
    """Use a Measured column in place of the plain one, which may be a simulator's result."""
    rows = source.rows
    if not (given := rows.has(measured.key)).any():
        return
    if rows.has(plain.key).any():
        theirs, ours = (quoted(source.headers.get(k.key, k.header)) for k in (plain, measured))
        source.rows.remark(
            Level.ASSUMPTION,
            rows.has(plain.key),
            "measured-column-used",
            f"ventres uses {ours} as the readings, and ignores {theirs}.",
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


@step(after=survey.STEPS)
def _take_measured_columns(work: Work) -> None:
    _take_measured(work.main, airway.MEASURED_AIRFLOW, airway.AIRFLOW)
    _take_measured(work.main, MEASURED_DROP, airway.PRESSURE_DROP)


# A calibration keeps the latest readings, where a survey only warns of several dates.
SURVEY_STEPS = (*(s for s in survey.STEPS if s is not doubt_several_dates), _take_measured_columns)


def _rows(table: InputTable | None) -> Rows | None:
    return table.rows if table else None


def with_model(work: Work, model: Rows, row: Ints, signs: Floats) -> None:
    """Fill in what the legs leave out from their airways, which `row` and `signs` give."""
    legs, specs = work.main, (survey.STATIONS, survey.TRAVERSES, JUNCTIONS, FANS)
    stations, traverses, junctions, fans = map(work.table, specs)
    legs.rows.set_aside("fan", (row >= 0) & (fans is None))  # The model has the curves.
    point_out_ends(work, legs, model)
    fill_areas(legs.rows, _rows(traverses), model, row)
    fill_elevations(legs.rows, _rows(stations), _rows(junctions), model, row, signs)


def reduce_survey(work: Work, dated: DatedLegs | None, *, alone: bool) -> Surveyed:
    """Reduce a survey for calibration, in which a leg may have no airflow.

    If the survey is `alone`, with no model, one leg of each airway is chosen to describe it.
    """
    source = work.main
    rows = source.rows
    rows.fill(
        "airflow",
        ~rows.has(*FLOW_KEYS, "start_velocity", "end_velocity") & ~_traversed(rows),
        np.nan,
    )
    legs, terms, _ = survey.gather_tables(work)
    if alone and dated:
        return reduce_legs(
            rows, legs, terms, describing_legs(rows, legs, dated.airways, dated.days)
        )
    return reduce_legs(rows, legs, terms, np.arange(rows.count) if alone else None)


def _traversed(rows: Rows) -> Mask:
    return rows.has(*traverse_keys(rows))


def _initial_airways(work: Work, surveyed: Surveyed) -> Rows:
    """Make an airway of every leg, as if only the legs that describe airways had been measured."""
    analysis, legs, describes = surveyed.analysis, surveyed.rows, surveyed.describes
    resistance, k = np.where(describes, [analysis.results.resistance, analysis.results.k], np.nan)
    analysis = replace(analysis, results=replace(analysis.results, resistance=resistance, k=k))
    trial = replace(surveyed, rows=legs.continued(), analysis=analysis)
    trial.rows.remarks = []
    airways = initial_airways(trial, survey_model.model_columns(work, analysis), MODEL.main.fields)
    trial.withdraw(~describes)
    legs.remarks += trial.rows.remarks
    return airways


def model_of(work: Work, surveyed: Surveyed) -> NetworkInput:
    """Build a network from the legs. A failed leg stops the run, since it would leave a gap."""
    analysis, source = surveyed.analysis, work.main
    ends = (airway.START, airway.END)
    source.rows.fail(
        (source.rows.tally("start", "end") < 2) & surveyed.describes,
        ends,
        "missing-junction",
        "no model was given, so ventres builds one from the legs, and each leg needs a From and "
        "a To. Give both, or give a model as the first file.",
    )
    if source.rows.failed.any():
        raise SheetError(work.problems())
    site, graph = surveyed.terms.site, analysis.graph
    if names := [graph.names[j] for j in np.flatnonzero(analysis.openings.inferred)]:
        site = replace(site, openings=(*site.openings, *names), auto=False)
        message = (
            "air only enters or only leaves at "
            f"{listing([quoted(name) for name in names], most=12)}, so ventres assumes a surface "
            "connection there. If that is wrong, the fit is wrong too. List the surface "
            "connections in the setting Openings."
        )
        fixes = naming_fixes(graph, analysis.openings.named, analysis.openings.likely)
        work.report(
            Problem(Level.DOUBT, "surface-connections-inferred", message, source.sheet, fixes=fixes)
        )
    airways = _initial_airways(work, surveyed)
    table = replace(source, rows=airways, remarks=[], zeros={}, guessed=set())
    if not surveyed.describes.all():
        table = table.only(surveyed.describes)
    model = work.with_main(table, read_site, site)
    model.run(network_reading.STEPS)
    return network_reading.build(model)


def measured_uncertainties(work: Work, rows: Rows) -> None:
    """Give each unchanged resistance in a survey's results its uncertainty from the Legs sheet."""
    if not is_results(work.book) or survey.LEGS.name not in work.book.readers:
        return
    wanted = by_key(LEG, airway.RESISTANCE, UNCERTAINTY)
    matcher = Matcher(TableSpec(survey.LEGS.name, wanted, ((UNCERTAINTY.key,),)), Choices())
    if (found := find_table(work.book, matcher, survey.LEGS.name)) is None:
        return
    legs = read_table(found, matcher, work.system, None).rows
    lines = {name: line for line, name in enumerate(legs.text("name"))}
    line = np.array([lines.get(name, -1) for name in rows.text("name")])
    measured = legs["resistance"][line]
    whole = rows["resistance"] + regulator_shares(rows, rows["area"], measured)
    same = (line >= 0) & np.isclose(measured, whole, rtol=1e-6, atol=0)
    theirs = legs[UNCERTAINTY.key][line]
    rows.fill(UNCERTAINTY.key, same & is_known(theirs) & ~rows.has(UNCERTAINTY.key), theirs)
