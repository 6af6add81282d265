"""Split a workbook that has both a model and a survey into two books."""

import copy
from dataclasses import dataclass

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.jobs.common.settings import SHEET_NAME
from ventres.jobs.common.types_sheet import TYPES
from ventres.jobs.network import read as network_reading
from ventres.jobs.survey import read as survey
from ventres.sheets.cells import Book
from ventres.sheets.finder import headers_on, sheet_named
from ventres.sheets.headers import Matcher
from ventres.sheets.layout import HeaderRows
from ventres.sheets.likeness import has_word

MEASURED_KEYS = {"measured_airflow", "measured_drop"}
_READINGS = {
    *FLOW_KEYS,
    *MEASURED_KEYS,
    "pressure_drop",
    "traverse",
    "end_pressure",
    "end_altimeter",
}
_RESISTANCES = {*airway.keys(*airway.FRICTION), airway.YOUR_RESISTANCE.key}
_SURVEY_WORDS = {"survey", "leg", "legs", "reading", "measure", "field"}
_BESIDE_LEGS = (survey.STATIONS, survey.BASE, survey.TRAVERSES)


@dataclass(frozen=True)
class Sheets:
    """The titles of a book's model and of its other tables of flows or drops.

    Those that are `unsure` do not say that they were measured, and may be a simulator's.
    """

    model: str
    surveys: list[str]
    unsure: list[str]


def _says_surveyed(title: str, layout: HeaderRows) -> bool:
    names = [h.text for h in layout.headings if h.match.field and h.match.field.key == "name"]
    return bool(layout.keys & MEASURED_KEYS) or any(
        has_word(t, _SURVEY_WORDS) for t in (title, *names)
    )


def sort_sheets(book: Book, matcher: Matcher, asked: str | None) -> Sheets | None:
    """Find a book's model and survey sheets, or return None if it has no model.

    `matcher` reads the headers of legs, and `asked` is the sheet that the user chose.
    """
    chosen = sheet_named(book, asked) if asked else None
    if len(book.readers) < 2 or (asked and not chosen):
        return None
    others = {sheet_named(book, spec.name) for spec in survey.TABLES.specs[1:]}
    titles = [t for t in book.readers if t not in others and (t == chosen or t not in book.hidden)]
    layouts = headers_on(book, matcher, titles)
    named = sheet_named(book, network_reading.AIRWAYS.name)
    models = [
        title
        for title, layout in layouts.items()
        if layout.keys >= {"start", "end"}
        and (title == named or (layout.keys & _RESISTANCES and not has_word(title, _SURVEY_WORDS)))
    ]
    if not models:
        return None
    has_stations = any(sheet_named(book, spec.name) for spec in _BESIDE_LEGS)
    read = [
        title
        for title, layout in layouts.items()
        if title not in models
        and ("name" in layout.keys or layout.keys >= {"start", "end"})
        and (layout.keys & _READINGS or (has_stations and _says_surveyed(title, layout)))
    ]
    sure = [chosen] if chosen in read else [t for t in read if _says_surveyed(t, layouts[t])]
    model = next(title for title in (chosen, named, *models) if title and title in models)
    return Sheets(model, sure, [title for title in read if title not in sure])


def _only(book: Book, titles: list[str]) -> Book:
    part = copy.copy(book)
    part.readers = {title: book.readers[title] for title in titles}
    return part


def divide(book: Book, legs: list[str]) -> tuple[Book, Book]:
    """The model's sheets and the survey's. Settings and Airway types are in both."""
    theirs = [*legs, *filter(None, (sheet_named(book, spec.name) for spec in _BESIDE_LEGS))]
    ours = [title for title in book.readers if title not in theirs]
    shared = (sheet_named(book, name) for name in (SHEET_NAME, TYPES.name))
    second = _only(book, [*theirs, *filter(None, shared)])
    second.remarks, second.hidden = [], book.hidden & set(theirs)  # The model's reading says those.
    return _only(book, ours), second
