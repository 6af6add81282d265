"""Get the figures of one survey to compare, from its readings or from its results."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Texts, is_known
from ventres.inputs.field import Field
from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import MEASURE_AGAIN, Inputs
from ventres.jobs.common.no_air import advise_on_words
from ventres.jobs.common.work import in_file, naming_file, prepare
from ventres.jobs.network.read import AIRWAYS
from ventres.jobs.survey import results as survey_results
from ventres.jobs.survey.dates import date_columns
from ventres.jobs.survey.read import LEGS, STEPS, gather_tables
from ventres.physics.constants import STANDARD_DENSITY
from ventres.reports.tables import Table
from ventres.sheets.cells import Book, Cell, as_text, at
from ventres.sheets.dates import read_dates
from ventres.sheets.origin import ABOUT, PROBLEMS
from ventres.sheets.problems import Problem, SheetError
from ventres.survey import accuracy, fields
from ventres.survey.analysis import analyse
from ventres.survey.changes import Figures, Measured, measured_in

_OTHER_JOBS = ("partial-air-power", "no-pressure-drop")  # Notes that bear on no change.
_UNNAMED = re.compile(r"Row \d+")


@dataclass(frozen=True)
class Survey:
    """One of the two surveys. `labels` name every leg, and `doubted` are those to measure again."""

    inputs: Inputs
    legs: Measured
    labels: Texts
    doubted: Sequence[Cell]
    day: float  # NaN if it has no dates.
    problems: Sequence[Problem]
    about: Sequence[Table] = ()


def is_reduced(book: Book) -> bool:
    """Whether a workbook holds the results of the survey job."""
    return book.written_by == "survey" and LEGS.name in book.readers


def _own_names(labels: Texts) -> Texts:
    """A row's number is no name to match by."""
    return np.array(["" if _UNNAMED.fullmatch(label) else label for label in labels], dtype=object)


def _middle(days: Floats) -> float:
    return float(np.median(days[np.isfinite(days)])) if np.isfinite(days).any() else np.nan


def _from_readings(inputs: Inputs) -> Survey:
    work = prepare(inputs, ())
    advise_on_words(work)
    work.run(STEPS)
    legs, terms, fans = gather_tables(work)
    rows, labels = work.main.rows, work.main.names
    analysis = analyse(rows, legs, terms)
    work.stop_if_all_failed()
    outcome = survey_results.lay_out(work, analysis, terms.site, fans)
    ends = rows.text("start"), rows.text("end")
    return Survey(
        inputs,
        measured_in(_own_names(labels), ends, rows.failed, analysis, terms),
        labels,
        outcome.table(MEASURE_AGAIN).columns[0].cells(),
        next((_middle(dates.likeliest) for _, dates in date_columns(work)), np.nan),
        in_file(inputs, [p for p in outcome.found if p.code not in _OTHER_JOBS]),
        [replace(part, name=f"{part.name}: {work.book.name}") for part in outcome.about.parts[1:3]],
    )


class _Results:
    """A sheet that ventres wrote, with its headers in the first row."""

    def __init__(self, book: Book, title: str) -> None:
        lines = book[title].rows if title in book.readers else []
        self._book, self._title, self._lines = book, title, lines[1:]
        self._places = {as_text(cell): n for n, cell in enumerate(lines[0] if lines else ())}

    def cells(self, header: str) -> list[Cell]:
        place = self._places.get(header)
        return [None if place is None else at(line, place) for line in self._lines]

    def texts(self, header: str) -> Texts:
        return np.array(["" if c is None else as_text(c) for c in self.cells(header)], dtype=object)

    def figures(self, field: Field) -> Floats:
        """A column in SI."""
        for system in ("si", "us"):
            for header in {field.heading(system), field.heading(system, printed=True)}:
                if header in self._places:
                    numbers = [c if isinstance(c, float) else np.nan for c in self.cells(header)]
                    return np.asarray(field.unit(system).to_si(np.array(numbers)))
        message = (
            f'these results have lost the column "{field.header}", so ventres cannot compare '
            "them. Give the workbook of readings that they were made from."
        )
        raise SheetError([Problem(Level.ERROR, "survey-results-edited", message, self._title)])


def _accuracy(book: Book, field: Field) -> float:
    """A relative accuracy that the survey was reduced with, from its About sheet."""
    for line in book[ABOUT].rows:
        if at(line, 0) == field.header:
            found = re.fullmatch(r"([\d.]+) ?(%?)", as_text(at(line, 1)))
            if found:
                return float(found[1]) / (100 if found[2] else 1)
    return field.typical


def _from_results(inputs: Inputs) -> Survey:
    book = inputs.book
    legs, said = _Results(book, LEGS.name), _Results(book, PROBLEMS)
    airflow, resistance, uncertainty, area, density, on_drop = map(
        legs.figures,
        (airway.AIRFLOW, airway.RESISTANCE, fields.RESISTANCE_UNCERTAINTY, airway.AREA,
         airway.DENSITY, fields.DROP_UNCERTAINTY),
    )  # fmt: skip
    limits = {field.key: _accuracy(book, field) for field in accuracy.FIELDS}
    on_flow = np.hypot(limits["airflow_accuracy"], limits["area_accuracy"] * is_known(area))
    with np.errstate(all="ignore"):
        of_no_drop = STANDARD_DENSITY * on_drop / (density * airflow**2)
    on_r = np.where(resistance == 0, of_no_drop, resistance * uncertainty)
    labels, none = legs.texts(fields.LEG.header), np.zeros(airflow.size)
    # The model's Density is blank where it was assumed, or is left to the network to estimate.
    stated = _Results(book, AIRWAYS.name).figures(airway.DENSITY)
    assumed = np.isclose(density, STANDARD_DENSITY) & ~np.isclose(stated, STANDARD_DENSITY).any()
    measured = Measured(
        _own_names(labels),
        legs.texts(fields.START.header),
        legs.texts(fields.END.header),
        Figures(airflow, on_flow * np.abs(airflow), none, none),
        Figures(resistance, on_r, none, none),
        np.full(airflow.size, np.nan),
        np.where(assumed, np.nan, density),
    )
    message = (
        "ventres uses the results and the accuracies in this file. They do not show which errors "
        "the two surveys share, so a small change may be missed. For the closest test, compare "
        "the workbooks of readings."
    )
    problems = [Problem(Level.ASSUMPTION, "compared-from-results", message, book.name)]
    if np.isin(said.texts("Severity"), ("error", "check")).any():
        message = (
            "this survey had warnings or errors, so some of its readings may be wrong. Read its "
            "Problems sheet before you act on a change."
        )
        problems.append(Problem(Level.DOUBT, "compared-survey-has-warnings", message, book.name))
    day = _middle(read_dates(legs.cells(fields.DATE.header), serials=True).likeliest)
    doubted = _Results(book, MEASURE_AGAIN).texts(fields.LEG.header).tolist()
    return Survey(inputs, measured, labels, doubted, day, problems)


def survey_in(inputs: Inputs) -> Survey:
    with naming_file(inputs):
        return _from_results(inputs) if is_reduced(inputs.book) else _from_readings(inputs)
