"""Read the compare job's two files, as two networks or as two surveys."""

from collections.abc import Sequence
from dataclasses import replace

from ventres.errors import VentresError
from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import Inputs, read_inputs, texts_in
from ventres.jobs.common.options import Options
from ventres.jobs.common.settings import Settings
from ventres.jobs.common.work import naming_file
from ventres.jobs.compare.surveys import is_reduced
from ventres.jobs.contents import Contents
from ventres.jobs.network.read import TABLES
from ventres.jobs.network.run import solve_inputs
from ventres.jobs.survey.read import TABLES as SURVEY
from ventres.sheets.cells import Book
from ventres.sheets.problems import Problem, SheetError, problems_of
from ventres.survey.fields import LEG
from ventres.text import squash

__all__ = ["SURVEY", "TABLES", "as_survey", "is_survey", "read"]

_STATION = ("station", "stationname", "stationid", "stationno", "measuringstation", "ventstation")


def _by_station(book: Book, settings: Settings) -> Inputs | None:
    """Read a list that names its airflows by Station, if it has no other names or junctions."""
    header = next((text for text in texts_in(book) if squash(text) in _STATION), None)
    if header is None or book.written_by:
        return None
    usual = read_inputs(book, SURVEY, settings).tables.get(SURVEY.main.name)
    if usual and usual.rows.has("name", "start").any():
        return None
    chosen = replace(settings, columns=(*settings.columns, (header, LEG.header)))
    inputs = read_inputs(book, SURVEY, chosen)
    return inputs if any(spec is SURVEY.main for spec, _ in inputs.found) else None


def is_survey(book: Book, asked: Options) -> bool:
    """Whether a workbook has a survey's readings, or the results of the survey job."""
    if book.written_by:
        return is_reduced(book)
    contents = Contents(book, asked)
    has_only_readings = contents.has_readings and not contents.is_network
    return contents.is_survey or has_only_readings or bool(_by_station(book, contents.settings))


def as_survey(book: Book, settings: Settings) -> Inputs:
    """Read a survey. The results of the survey job have no input tables, and are read later."""
    inputs = _by_station(book, settings) or read_inputs(book, SURVEY, settings)
    return replace(inputs, found=(), problems=(), refusal=()) if is_reduced(book) else inputs


def _as_network(book: Book, asked: Options) -> Inputs:
    return read_inputs(book, TABLES, Settings.read(book, asked))


def _why_no_network(book: Book, asked: Options) -> list[Problem]:
    """The problems that stop a workbook from being solved as a network, if any do."""
    try:
        inputs = _as_network(book, asked)
        with naming_file(inputs):
            solve_inputs(inputs)
    except VentresError as error:
        return problems_of(error)
    return []


def read(books: Sequence[Book], asked: Options) -> list[Inputs]:
    """Two files that can both be solved are networks, even if they were made from surveys."""
    surveys = [book for book in books if is_survey(book, asked)]
    unsolved = next(((b, why) for b in surveys if (why := _why_no_network(b, asked))), None)
    if unsolved is None:
        return [_as_network(book, asked) for book in books]
    if len(surveys) == len(books):
        return [as_survey(book, Settings.read(book, asked)) for book in books]
    survey, why = unsolved
    other = next(book for book in books if book is not survey)
    message = (
        f"this file is a survey, but {other.name} is not, so ventres cannot compare them. Give "
        "two surveys or two networks. To set a model beside its readings, use the calibrate job."
    )
    refusal = Problem(Level.ERROR, "survey-beside-model", message, survey.name)
    may_be_a_model = _as_network(survey, asked).tables  # Then its faults as a model are of use.
    raise SheetError([refusal, *(why if may_be_a_model else ())])
