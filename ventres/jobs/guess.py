"""Which job a workbook is for, by its sheets and its headers."""

from collections.abc import Sequence

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.jobs.calibrate.book import sort_sheets
from ventres.jobs.calibrate.read import EITHER, choices_of
from ventres.jobs.common.fans import FANS
from ventres.jobs.common.options import Options
from ventres.jobs.ducts import run as ducts
from ventres.jobs.network import read as network_reading
from ventres.jobs.survey import run as survey
from ventres.sheets.cells import Book, at, holds_a_value
from ventres.sheets.finder import find_table, sheet_named
from ventres.sheets.headers import Matcher
from ventres.sheets.likeness import has_word
from ventres.sheets.origin import is_results
from ventres.sheets.specs import TableSpec

_LEAKS = {"leakage", "leakage_coefficient"}
_MEASURED = {"measured_airflow", "measured_drop"}
_READINGS = {"pressure_drop", "end_pressure", "end_altimeter", "traverse"}
_DRIVES = {"fan", "fan_pressure", "fixed_airflow"}
_RESISTANCES = {airway.YOUR_RESISTANCE.key}
_WALLS = {*airway.keys(*airway.FRICTION), *_RESISTANCES} - {airway.LINING.key}
_SAMPLE = 2000  # rows


def _filled(book: Book, spec: TableSpec, asked: Options) -> set[str]:
    """The keys of the columns that hold anything, if the book has such a table."""
    choices, sheet = choices_of(book, asked)
    found = find_table(book, Matcher(spec, choices), sheet)
    if found is None:
        return set()
    rows = [found.sheet.rows[position] for position in found.positions[:_SAMPLE]]
    return {
        field.key
        for heading in found.layouts[0].headings
        if (field := heading.match.field or heading.match.suspect)
        and any(
            holds_a_value(cell) if field.kind else cell is not None
            for cell in (at(row, heading.index) for row in rows)
        )
    }


def _by_sheets(book: Book, asked: Options) -> str | None:
    if is_results(book) and not sheet_named(
        book, ducts.DUCTS.name
    ):  # Those of a survey and of a calibration are models.
        return "network"
    choices, sheet = choices_of(book, asked)
    both = sort_sheets(book, Matcher(EITHER, choices), sheet)
    if both and both.surveys:
        return "calibrate"
    named = [
        name
        for name, spec in (("ducts", ducts.DUCTS), ("survey", survey.LEGS))
        if sheet_named(book, spec.name)
    ]
    alone = sheet is None and not sheet_named(book, network_reading.AIRWAYS.name)
    return named[0] if named and alone else None


def _of_one(book: Book, asked: Options) -> str:
    if job := _by_sheets(book, asked):
        return job
    keys = _filled(book, EITHER, asked)
    is_linked = keys >= {"start", "end"}
    if not is_linked and _filled(book, ducts.DUCTS, asked) & _LEAKS:
        return "ducts"
    has_flows, has_walls = bool(keys.intersection(FLOW_KEYS)), bool(keys & _WALLS)
    has_stations = any(sheet_named(book, spec.name) for spec in (survey.STATIONS, survey.TRAVERSES))
    if is_linked and keys & _MEASURED:
        return "calibrate"
    has_fans = bool(keys & _DRIVES or sheet_named(book, FANS.name))
    # Drops beside walls are most often a sheet's own sums, unless more says that they were read.
    is_titled = any(has_word(title, {"survey"}) for title in (book.name, *book.readers))
    were_read = is_linked and has_flows and (has_fans or is_titled) and not keys & _RESISTANCES
    if has_stations or (keys & _READINGS and (were_read or not has_walls)):
        return "survey"
    if is_linked and has_flows and not has_walls and airway.LINING.key not in keys:
        return "survey"
    return "network" if is_linked and (has_fans or not has_flows) else "airways"


def guess(books: Sequence[Book], asked: Options) -> tuple[str, bool]:
    """The job for one book or two, and whether it takes them the other way round."""
    if len(books) == 1:
        return _of_one(books[0], asked), False
    first, second = (_of_one(book, Options(assume=asked.assume)) for book in books)
    if "survey" in (first, second):
        return "calibrate", second != "survey"
    return "compare", False
