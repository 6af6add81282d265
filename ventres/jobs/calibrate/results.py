"""A calibration's tables, its chart and its Summary."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Ints, Texts
from ventres.calibration import fields, initial
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.fitted_columns import GUESS, HELD, READINGS, known_from, lining_columns
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.messages import QUANTITIES
from ventres.calibration.readings import Quantity
from ventres.calibration.screening import odds_of_a_blunder
from ventres.calibration.working import workings
from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.jobs.calibrate import model as calibrate_model
from ventres.jobs.calibrate import presets as calibrate_presets
from ventres.jobs.common import pictures
from ventres.jobs.common.about import about
from ventres.jobs.common.work import Work
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.results import formulas
from ventres.jobs.network.summary import total_lines, what_to_check
from ventres.network.results import Solved
from ventres.network.totals import totals_of
from ventres.reports.outcome import Outcome, largest
from ventres.reports.tables import Chart, Column, Page, Table, table_of, text_table
from ventres.sheets.problems import Problem
from ventres.survey.accuracy import COVERAGE
from ventres.text import counted

_MOST_LISTED = 5


def _factor(deviation: float) -> str:
    return f"a factor of {np.exp(COVERAGE * deviation):.2g}"


_METHOD = (
    (
        "The fit",
        "The most probable ln R, where it and the readings err as Student's t",
        "4 degrees of freedom",
    ),
    (
        "Limits",
        "95 %, to first order about the fitted model",
        "The air and the layout are taken as right",
    ),
    (
        "A wall may be out by",
        f"{_factor(initial.WALL)}, and its lining by {_factor(initial.LINING)} more",
        "Built in",
    ),
    ("A stated resistance may be out by", _factor(initial.STATED), "Built in"),
    ("A door may be out by", _factor(initial.DOOR), "Built in"),
    ("A fan's pressure may be out by", _factor(initial.FAN), "Built in"),
    ("Misfit", "Σ|ΔQ| / Σ|Q|, over the measured flows", ""),
)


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
    """In the airway's direction, and in the air in which each was read."""
    readings, screened = fitted.readings, fitted.screened
    figures = {
        "Measured": readings.value,
        "Uncertainty": COVERAGE * readings.deviation,
        "Before": fitted.before.at(readings),
        "After": fitted.after.at(readings),
        "If left out": readings.value - screened.residual,
    }
    columns = [
        *_what(names[readings.row], readings.quantity, system),
        *(
            Column(
                header, _in_units(readings.quantity, values / np.abs(taken.scale), system), digits=4
            )
            for header, values in figures.items()
        ),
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
            _in_units(advice.quantity, COVERAGE * fitted.deviation[at], system),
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


def _the_fit(fitted: Calibrated, knowledge: Texts) -> Table:
    used, lines = fitted.screened.used, []
    if used.size:
        lines.append(("Readings", f"{used.sum():,} fitted, and {(~used).sum():,} left out"))
    every, kept = fitted.misfits(used | True), fitted.misfits(used)
    labels = ("before", "after", "each left out in turn")
    for label, of_all, of_kept in zip(labels, every, kept, strict=True):
        if np.isfinite(of_all):
            besides = f"; {100 * of_kept:.1f} % in those fitted" if of_all != of_kept else ""
            lines.append((f"Misfit of flows, {label}", f"{100 * of_all:.1f} %{besides}"))
    flows = np.abs(fitted.after.values[Quantity.AIRFLOW]).sum()
    limits = COVERAGE * fitted.deviation[Quantity.AIRFLOW].sum() / flows
    lines.append(("Uncertainty of all flows", f"± {100 * limits:.1f} %"))
    determined, guessed, held = (int((knowledge == word).sum()) for word in (READINGS, GUESS, HELD))
    partly = knowledge.size - determined - guessed - held
    words = (
        f"{determined:,} determined, {partly:,} in part, {guessed:,} still the guess, {held:,} held"
    )
    return text_table("The fit", ("", ""), [*lines, ("Resistances", words)])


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
    """`survey` is the second input, if there are two."""
    system, names = work.system, reading.source.names
    table = calibrate_model.airways(reading, fitted, system)
    readings, advised = (
        _readings(names, taken, fitted, verdicts, system),
        _measure_next(names, fitted, system),
    )
    linings, chart = _linings(fitted, system), _chart(fitted, system)
    fit = _the_fit(fitted, known_from(names, fitted))
    mine = text_table(
        "The mine",
        ("", ""),
        [line for line in total_lines(totals_of(final), system).items() if line[1]],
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
    first = advised.only(
        "Airway", "Quantity", "Gain", rows=np.arange(min(len(advised), _MOST_LISTED))
    )
    parts = [fit, mine, what_to_check(problems), changes, first]
    made = about(work, "calibrate", formulas(work.law))
    extra = [text_table("The calibration", ("Step", "Rule", "Source"), _METHOD)]
    if survey:
        extra += [
            replace(part, name=f"{part.name}: the survey")
            for part in about(survey, "calibrate", extra[0]).parts[:-1]
        ]
    used = counted(int(fitted.screened.used.sum()), "reading")
    drawn = pictures.of_network(final, reading.model.site, system)
    unsure = COVERAGE * fitted.deviation[Quantity.AIRFLOW]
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
        found=problems,
        about=replace(made, parts=[*made.parts, *extra]),
        headline=f"{counted(len(table), 'airway')} fitted to {used}.",
        previews=[part for part in (changes, linings, first, mine, fit) if len(part)],
        charts=[chart] if chart else [],
        summary=Page("Summary", "Calibration", parts, (40, 15, 13, 13, 24), chart),
        mine=pictures.of_calibration(drawn, fitted, unsure, doubted, _MOST_LISTED),
        working=workings(fitted, final, system),
    )
