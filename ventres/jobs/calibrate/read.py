"""Read a calibration's inputs, and decide which is the model and which is the survey."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

from ventres.fixes import UseOption
from ventres.inputs.field import by_key
from ventres.inputs.rows import Level
from ventres.jobs.calibrate.book import divide
from ventres.jobs.calibrate.tables import EITHER, MODEL, SURVEY
from ventres.jobs.common import options
from ventres.jobs.common.inputs import Inputs, read_inputs, texts_in
from ventres.jobs.common.options import Options
from ventres.jobs.common.settings import Settings
from ventres.jobs.contents import Contents
from ventres.jobs.survey import read as survey
from ventres.mine import fields as mine
from ventres.sheets.cells import Book
from ventres.sheets.choices import Choices
from ventres.sheets.finder import sheet_named
from ventres.sheets.headers import Matcher
from ventres.sheets.problems import Problem
from ventres.sheets.settings import Entry, read_settings
from ventres.sheets.specs import Rank, TableSpec
from ventres.survey import accuracy
from ventres.text import quoted

TABLES = replace(SURVEY, main=EITHER)  # For a file in which neither a model nor a survey is found.
_SITE = (mine.OPENINGS, mine.TOTAL_AIRFLOW)
Pairs: TypeAlias = tuple[tuple[str, str], ...]


def _answers_to(book: Book, specs: Sequence[TableSpec], pair: tuple[str, str]) -> bool:
    choices = Choices([pair])
    is_ours = any(Matcher(spec, choices).match(pair[0]).rank is Rank.CHOSEN for spec in specs)
    return is_ours and any(map(choices.for_header, texts_in(book)))


def _is_of_the_site(name: str) -> bool:
    read, _ = read_settings([Entry(name, "1 m3/s", "")], by_key(*_SITE), Choices())
    return bool(read)


def _shared_out(pairs: Sequence[tuple[str, str]], book: Book, other: Book) -> tuple[Pairs, Pairs]:
    """The model's choices of columns, and the survey's."""
    theirs = tuple(pair for pair in pairs if _answers_to(other, SURVEY.specs, pair))
    return tuple(p for p in pairs if p not in theirs or _answers_to(book, MODEL.specs, p)), theirs


def _unread(title: str, message: str) -> Problem:
    return Problem(Level.DOUBT, "ignored-sheet", message, title, fixes=(UseOption("sheet", title),))


def _both_in(book: Book, model: str, legs: list[str], asked: Options) -> list[Inputs]:
    """Read a workbook that has a model and a survey.

    The air and the site in its Settings are the model's, and the accuracies are the survey's.
    """
    first, second = divide(book, legs)
    read = sheet_named(second, survey.LEGS.name) or legs[0]
    for_model, for_survey = (Settings.read(book, replace(asked, sheet=s)) for s in (model, read))
    ours, theirs = _shared_out(for_model.columns, first, second)
    for_survey = for_survey.only((*options.OPTIONS, *accuracy.FIELDS))
    message = f"ventres reads the survey from {quoted(read)}, and ignores this sheet."
    unread = [_unread(title, message) for title in legs if title != read]
    return [
        read_inputs(first, MODEL, replace(for_model, columns=ours)),
        read_inputs(second, SURVEY, replace(for_survey, columns=theirs), unread),
    ]


def _one_book(book: Book, asked: Options, *, named_twice: bool) -> list[Inputs]:
    contents = Contents(book, asked)
    sheets = contents.sorted_sheets
    if sheets and (legs := sheets.surveys or (sheets.unsure if named_twice else [])):
        return _both_in(book, sheets.model, legs, asked)
    if contents.has_readings:
        return [read_inputs(book, SURVEY, contents.settings)]
    message = (
        "ventres ignores this sheet, because nothing shows that its figures were measured. If "
        "they were, choose this sheet as the survey."
    )
    unread = [_unread(title, message) for title in (sheets.unsure if sheets else [])]
    return [read_inputs(book, MODEL, contents.settings, unread)]


def read(books: Sequence[Book], asked: Options) -> list[Inputs]:
    """Read the model, the survey, or both. With two files, an option goes to whichever it fits."""
    book, other = books[0], books[-1]
    if book is other:
        return _one_book(book, asked, named_twice=len(books) > 1)
    ours, theirs = _shared_out(asked.columns, book, other)
    on_survey = bool(asked.sheet and sheet_named(other, asked.sheet))
    on_model = not on_survey or bool(asked.sheet and sheet_named(book, asked.sheet))
    shared = {name: value for name, value in asked.settings.items() if not _is_of_the_site(name)}
    for_model = replace(asked, columns=ours, sheet=asked.sheet if on_model else None)
    for_survey = replace(
        asked, columns=theirs, sheet=asked.sheet if on_survey else None, settings=shared
    )
    return [
        read_inputs(book, MODEL, Settings.read(book, for_model)),
        read_inputs(other, SURVEY, Settings.read(other, for_survey)),
    ]
