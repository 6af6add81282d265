"""A calibration's tables, its chart and its Summary."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Ints, Texts
from ventres.calibration import fields, initial
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.fitted_columns import GUESS, HELD, READINGS, known_from, lining_columns
from ventres.calibration.intervals import widening
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.messages import QUANTITIES
from ventres.calibration.prior import FREEDOM
from ventres.calibration.readings import Quantity
from ventres.calibration.screening import odds_of_a_blunder
from ventres.calibration.working import workings
from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.jobs.calibrate import model as calibrate_model
from ventres.jobs.calibrate import presets as calibrate_presets
from ventres.jobs.common import pictures
from ventres.jobs.common.about import about
from ventres.jobs.common.paths import path_sheets
from ventres.jobs.common.summary import heading, named, sentences
from ventres.jobs.common.work import Work
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.results import formulas
from ventres.jobs.network.summary import total_figures
from ventres.network.results import Solved
from ventres.network.totals import totals_of
from ventres.reports.digits import same_decimals
from ventres.reports.outcome import Outcome, largest
from ventres.reports.summary import Figure, Summary
from ventres.reports.tables import Chart, Column, Table, table_of, text_table
from ventres.sheets.problems import Problem
from ventres.survey.accuracy import COVERAGE
from ventres.text import counted

_MOST_LISTED = 5


def _factor(deviation: float) -> str:
    return f"a factor of {np.exp(COVERAGE * deviation):.2g}"


_METHOD = (
    (
        "The fit",
        "The most probable ln R, with heavy-tailed errors and room for a fall in any airway",
        f"Student's t with {FREEDOM:g} degrees of freedom",
    ),
    (
        "95 % confidence intervals",
        "To first order, widened to hold for the readings and to reach other fits",
        "The air and the layout are assumed correct",
    ),
    (
        "A wall may be wrong by",
        f"{_factor(initial.WALL)}, and its lining by {_factor(initial.LINING)} more",
        "Built in",
    ),
    ("A stated resistance may be wrong by", _factor(initial.STATED), "Built in"),
    ("A door may be wrong by", _factor(initial.DOOR), "Built in"),
    ("A fan's pressure may be wrong by", _factor(initial.FAN), "Built in"),
    ("Airflow error", "Σ|ΔQ| / Σ|Q|, over the measured airflows", ""),
    ("Prediction error", "The same, with each airflow predicted from the other readings", ""),
)


def _method(fitted: Calibrated) -> list[tuple[str, str, str]]:
    learnt = {
        "the model's errors": fitted.scales.model,
        "the readings' errors": fitted.scales.readings,
        "the confidence intervals": widening(fitted.screened),
    }
    factors = [(f"Factor on {name}", f"{f:.2f}", "This survey") for name, f in learnt.items()]
    return [*_METHOD, *factors]


def _in_units(quantity: Ints, values: Floats, system: System) -> Floats:
    factors = np.array([field.unit(system).factor for field in QUANTITIES])
    return np.asarray(values / factors[quantity])


def _what(names: Texts, quantity: Ints, system: System) -> list[Column]:
    return [
        Column(airway.NAME.header, names.tolist()),
        Column("Quantity", [QUANTITIES[q].header for q in quantity]),
        Column("Unit", [QUANTITIES[q].unit(system).symbol for q in quantity]),
    ]


def _readings(
    names: Texts, taken: MatchedReadings, fitted: Calibrated, verdicts: list[str], system: System
) -> Table:
    """The Readings table, in each airway's direction and at the density of each reading."""
    readings, screened = fitted.readings, fitted.screened
    figures = {
        "Measured": readings.value,
        "Uncertainty": COVERAGE * readings.deviation,
        "Before": fitted.before.at(readings),
        "After": fitted.after.at(readings),
        "If left out": readings.value - screened.residual,
    }
    measured, uncertainty, *modelled = (
        Column(header, _in_units(readings.quantity, values / np.abs(taken.scale), system), digits=4)
        for header, values in figures.items()
    )
    decimals = same_decimals([measured], small_matter=True)[0].decimals
    measured, *modelled = (replace(column, decimals=decimals) for column in (measured, *modelled))
    columns = [
        *_what(names[readings.row], readings.quantity, system),
        measured,
        uncertainty,
        *modelled,
        Column("Deviations out", np.abs(screened.score), decimals=1),
        Column("Fitted", np.where(screened.used, "yes", "no").tolist()),
        Column("Notes", [text[:1].upper() + text[1:] or None for text in verdicts]),
    ]
    levels = np.array([Level.DOUBT if text else 0 for text in verdicts], dtype=int)
    order = np.lexsort((-odds_of_a_blunder(readings, screened), -levels, screened.used))
    return Table("Readings", [column.take(order) for column in columns], levels[order])


def _measure_next(names: Texts, fitted: Calibrated, system: System) -> Table:
    advice = fitted.advice
    at, gain = (advice.quantity, advice.row), np.round(-np.diff(advice.left, prepend=1), 5)
    columns = [
        *_what(names[advice.row], advice.quantity, system),
        Column("Expected", _in_units(advice.quantity, fitted.after.values[at], system), digits=3),
        Column(
            "Uncertainty",
            _in_units(advice.quantity, fitted.intervals.reach[at], system),
            digits=3,
        ),
        replace(Column.of(fields.GAIN, gain, system), decimals=1),
        Column.of(fields.UNCERTAINTY_LEFT, advice.left, system),
    ]
    return Table("Measure next", columns)


def _linings(fitted: Calibrated, system: System) -> Table:
    prior, count = fitted.initial.prior, len(fitted.initial.linings)
    names = Column(airway.LINING.header, fitted.initial.linings[1:])
    members = Column(
        "Airways", np.bincount(prior.lining, minlength=count)[1:].astype(float), decimals=0
    )
    return Table("Linings", [names, members, *table_of("", lining_columns(fitted), system).columns])


def _chart(fitted: Calibrated, system: System) -> Chart | None:
    flows = fitted.readings.take(fitted.readings.quantity == Quantity.AIRFLOW)
    if not len(flows):
        return None
    modelled = airway.AIRFLOW.like("modelled", "Modelled airflow")
    span = np.array([min(flows.value.min(), 0), max(flows.value.max(), 0)])
    series = [
        table_of(name, [(airway.MEASURED_AIRFLOW, x), (modelled, y)], system)
        for name, x, y in (
            ("After", flows.value, fitted.after.at(flows)),
            ("Before", flows.value, fitted.before.at(flows)),
            ("Agreement", span, span),
        )
    ]
    return Chart("scatter", "Modelled against measured airflow", series, dotted=2)


def _figures(fitted: Calibrated, knowledge: Texts) -> list[Figure]:
    """How well the model fits the readings, and how much of it they determine."""
    used, figures = fitted.screened.used, []
    if used.size:
        figures.append(
            Figure("Readings", f"{used.sum():,}", f" fitted, and {(~used).sum():,} left out")
        )
    every, kept = fitted.misfits(used | True), fitted.misfits(used)
    labels = ("Airflow error before", "Airflow error after", "Prediction error (cross-validated)")
    for label, of_all, of_kept in zip(labels, every, kept, strict=True):
        if np.isfinite(of_all):
            besides = f"; {100 * of_kept:.1f} % in the fitted readings" if of_all != of_kept else ""
            figures.append(Figure(label, f"{100 * of_all:.1f} %", besides))
    flows = np.abs(fitted.after.values[Quantity.AIRFLOW]).sum()
    interval = fitted.intervals.reach[Quantity.AIRFLOW].sum() / flows
    determined, initial, fixed = (int((knowledge == w).sum()) for w in (READINGS, GUESS, HELD))
    partly = knowledge.size - determined - initial - fixed
    rest = f" determined, {partly:,} partly, {initial:,} at the initial estimate, {fixed:,} fixed"
    return [
        *figures,
        Figure("Uncertainty of all flows", f"± {100 * interval:.1f} %", " (95 % confidence)"),
        Figure("Resistances", f"{determined:,}", rest),
    ]


def _answer(fitted: Calibrated, names: Texts, total: str) -> str:
    """Say how close the calibrated model is to the readings, and which readings were left out."""
    used = fitted.screened.used
    before, after, _ = fitted.misfits(used)
    if not used.any():
        return sentences("No reading was fitted, so the model is not calibrated", total)
    fit = f"The model is calibrated to {counted(int(used.sum()), 'reading')}"
    if np.isfinite(after):
        fit += (
            f". Its average error in those airflows is now {100 * after:.1f} %, and was "
            f"{100 * before:.1f} %"
        )
    where = named(dict.fromkeys(names[fitted.readings.row[~used]]))
    count = counted(int((~used).sum()), "reading")
    return sentences(fit, total, f"ventres left out {count} as unlikely, in {where}" * bool(where))


def lay_out(
    work: Work,
    reading: NetworkInput,
    taken: MatchedReadings,
    fitted: Calibrated,
    final: Solved,
    verdicts: list[str],
    problems: Sequence[Problem],
    survey: Work | None,
) -> Outcome:
    """Lay out a calibration's results. `survey` is the second input, if there are two."""
    system, names = work.system, reading.source.names
    table = calibrate_model.airways(reading, fitted, system)
    readings, advised = (
        _readings(names, taken, fitted, verdicts, system),
        _measure_next(names, fitted, system),
    )
    linings, chart = _linings(fitted, system), _chart(fitted, system)
    totals = [figure for [figure] in total_figures(system, totals_of(final))]
    mine = text_table(
        "The calibrated mine", ("", ""), [(f.label, f.value + f.words) for f in totals]
    )
    moved = [
        row for row in largest(fitted.after.x, _MOST_LISTED) if abs(fitted.after.x[row]) > 0.01
    ]
    changes = table.only(
        "Airway",
        "Former resistance",
        calibrate_model.whole_header(table),
        "Resistance change",
        "Known from",
        rows=np.array(moved, dtype=int),
        name="The largest changes",
    )
    name, former, whole, *others = changes.columns
    resistances = same_decimals([former, whole], small_matter=True)
    changes = replace(changes, columns=[name, *resistances, *others])
    first = advised.only(
        "Airway", "Quantity", "Gain", rows=np.arange(min(len(advised), _MOST_LISTED))
    )
    summary = Summary(
        heading("Calibration", work, *([survey] if survey else [])),
        _answer(fitted, names, f"The total airflow is {totals[0].value}"),
        (36, 15, 15, 13, 26),
        _figures(fitted, known_from(names, fitted)),
        details=[mine, changes, first],
        chart=chart,
        is_first_sheet=True,
    )
    made = about(work, "calibrate", formulas(work.law))
    extra = [text_table("The calibration", ("Step", "Rule", "Source"), _method(fitted))]
    if survey:
        extra += [
            replace(part, name=f"{part.name}: the survey")
            for part in about(survey, "calibrate", extra[0]).parts[:-1]
        ]
    used = counted(int(fitted.screened.used.sum()), "reading")
    drawn = pictures.of_network(final, reading.model.site, system)
    unsure = fitted.intervals.reach[Quantity.AIRFLOW]
    doubted = np.array(verdicts, dtype=object) != ""
    return Outcome(
        tables=[
            table,
            readings,
            advised,
            linings,
            *calibrate_model.other_sheets(reading.model, table, system),
            *calibrate_model.regulators(final, system),
            *calibrate_presets.sheet(reading, fitted, work.inputs.presets, linings, system),
        ],
        appendices=[
            *calibrate_model.appendices(reading, fitted),
            *path_sheets(reading.model.site, system),
        ],
        found=problems,
        about=replace(made, parts=[*made.parts, *extra]),
        headline=f"{counted(len(table), 'airway')} fitted to {used}.",
        previews=[
            part for part in (changes, linings, first, mine, summary.figure_table) if len(part)
        ],
        charts=[chart] if chart else [],
        summary=summary,
        mine=pictures.of_calibration(drawn, fitted, unsure, doubted, _MOST_LISTED),
        working=workings(fitted, final, system),
    )
