"""Which of a calibration's inputs is the model and which the survey, and whose each option is."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.calibration import fields
from ventres.inputs.field import Field, by_key
from ventres.jobs.calibrate.book import divide, sort_sheets
from ventres.jobs.common import options
from ventres.jobs.common.job import Job, texts_in
from ventres.jobs.common.options import Options
from ventres.jobs.common.settings import Recipe
from ventres.jobs.network import read as network_reading
from ventres.jobs.survey import run as survey
from ventres.mine import fields as mine
from ventres.network.fields import CLOSED, FIXED_AIRFLOW
from ventres.sheets.books import Source, open_book
from ventres.sheets.cells import Book
from ventres.sheets.choices import Choices
from ventres.sheets.finder import find_table, sheet_named
from ventres.sheets.headers import Matcher
from ventres.sheets.origin import is_results
from ventres.sheets.settings import Entry, read_settings
from ventres.sheets.specs import Rank, TableSpec
from ventres.survey import accuracy
from ventres.survey.fields import END, LEG, START
from ventres.text import quoted


def _also(field: Field, symbols: str) -> Field:
    """The field under more headers, which give way to any of its usual ones."""
    return replace(field, symbols=f"{field.symbols}, {symbols}".removeprefix(", "))


def _each(firsts: str, seconds: str) -> str:
    return ", ".join(f"{a} {b}" for a in firsts.split(", ") for b in seconds.split(", "))


# To other jobs these headers may be a chainage or a remark, in sheets that must run as they did.
_PLACE, _TAKEN = "sta, stn, station, jn, jct, junc, pt, point, peg", "measured, surveyed, survey"
_NAMING = by_key(
    _also(LEG, airway.NAME.symbols),
    _also(START, _each("from, start", _PLACE) + ", " + _each(_PLACE, "from")),
    _also(END, _each("to, end", _PLACE) + ", " + _each(_PLACE, "to")),
)
_MEASURED = by_key(
    _also(airway.MEASURED_AIRFLOW, _each(_TAKEN, "q, qty, quantity, flow, airflow")),
    _also(fields.MEASURED_DROP, _each(_TAKEN, "dp, drop, pressure drop, pressure loss")),
)
_AIRWAYS = network_reading.AIRWAYS
MODEL = (
    replace(
        _AIRWAYS,
        fields={**_AIRWAYS.fields, **fields.INPUTS, **_MEASURED},
        written=fields.WRITTEN,
        advised={airway.YOUR_AIRFLOW.key: airway.MEASURED_AIRFLOW.key},
    ),
    *network_reading.SPECS[1:],
)
_OF_A_MODEL = by_key(*airway.FRICTION[:-1], fields.UNCERTAINTY, fields.HOLD)
_LEGS = replace(
    survey.LEGS,
    fields={**survey.LEGS.fields, **_NAMING, **_OF_A_MODEL, **_MEASURED},
    needs=((*survey.LEGS.needs[0], *_MEASURED),),
)
SURVEY = (_LEGS, *survey.SPECS[1:])
_MODEL_ONLY = (airway.MEASURED_AIRFLOW, fields.MEASURED_DROP, FIXED_AIRFLOW, CLOSED)
EITHER = replace(_LEGS, fields={**_LEGS.fields, **by_key(*_MODEL_ONLY)})
_SITE = (mine.OPENINGS, mine.TOTAL_AIRFLOW)
Pairs: TypeAlias = Sequence[tuple[str, str]]


def choices_of(book: Book, asked: Options) -> tuple[Choices, str | None]:
    """The columns and the sheet that were chosen, before it is known which job they are for."""
    recipe = Recipe(book[title] if (title := sheet_named(book, "Settings")) else None, asked)
    return recipe.choices, recipe.option(options.SHEET)


def _is_a_survey(book: Book, asked: Options) -> bool:
    """A survey has drops, or flows and no resistances; and nothing that only a model has."""
    if is_results(book):
        return False
    if sheet_named(book, survey.LEGS.name) and not sheet_named(book, _AIRWAYS.name):
        return True
    choices, sheet = choices_of(book, asked)
    found = find_table(book, Matcher(EITHER, choices), sheet)
    meant = [h.match.field or h.match.suspect for h in found.layouts[0].headings] if found else []
    keys = {field.key for field in meant if field}
    if keys & set(airway.keys(*_MODEL_ONLY)):
        return False
    has_flows = bool(keys & {*FLOW_KEYS, "traverse"} or sheet_named(book, survey.TRAVERSES.name))
    return "pressure_drop" in keys or (has_flows and airway.YOUR_RESISTANCE.key not in keys)


def _answers_to(book: Book, specs: Sequence[TableSpec], pair: tuple[str, str]) -> bool:
    choices = Choices([pair])
    is_ours = any(Matcher(spec, choices).match(pair[0]).rank is Rank.CHOSEN for spec in specs)
    return is_ours and any(map(choices.for_header, texts_in(book)))


def _is_of_the_site(name: str) -> bool:
    read, _ = read_settings([Entry(name, "1 m3/s", "")], by_key(*_SITE), Choices())
    return bool(read)


def _shared_out(pairs: Pairs, book: Book, other: Book) -> tuple[Pairs, Pairs]:
    """The model's choices of columns, and the survey's."""
    theirs = [pair for pair in pairs if _answers_to(other, SURVEY, pair)]
    return [p for p in pairs if p not in theirs or _answers_to(book, MODEL, p)], theirs


def _both_in(book: Book, model: str, legs: list[str], asked: Options) -> tuple[Job, Job]:
    """The air and the site in its Settings are the model's, and the accuracies are the survey's."""
    first, second = divide(book, legs)
    ours, theirs = _shared_out(choices_of(book, asked)[0].columns, first, second)
    named = sheet_named(second, survey.LEGS.name)
    for_model = Job(first, MODEL, replace(asked, sheet=model), ours)
    for_survey = Job(second, SURVEY, replace(asked, sheet=named or legs[0]), theirs)
    for_survey.recipe.keep_only((*options.OPTIONS, *accuracy.FIELDS))
    for_survey.remarks = []
    for title in legs:
        if title != (read := named or legs[0]):
            message = f'{quoted(read)} is the survey, and this sheet is not used. --sheet "{title}"'
            for_survey.pass_over(title, f"{message} chooses it.")
    return for_model, for_survey


def _one_book(book: Book, asked: Options, *, named_twice: bool) -> tuple[Job | None, Job | None]:
    choices, sheet = choices_of(book, asked)
    sheets = None if is_results(book) else sort_sheets(book, Matcher(_LEGS, choices), sheet)
    if sheets and (legs := sheets.surveys or (sheets.unsure if named_twice else [])):
        return _both_in(book, sheets.model, legs, asked)
    if _is_a_survey(book, asked):
        return None, Job(book, SURVEY, asked)
    job = Job(book, MODEL, asked)
    for title in sheets.unsure if sheets else []:
        message = f'this sheet is not taken as readings. If it was measured, use --sheet "{title}".'
        job.pass_over(title, message)
    return job, None


def _is_same(first: object, second: object) -> bool:
    if isinstance(first, str | os.PathLike) and isinstance(second, str | os.PathLike):
        return Path(second).exists() and Path(first).samefile(second)
    return first is second


def open_jobs(
    first: "Source | Book", second: "Source | Book | None", asked: Options
) -> tuple[Job | None, Job | None]:
    """The model's job and the survey's. With two inputs, an option goes to whichever it fits."""
    book = open_book(first, _AIRWAYS.name, asked.encoding)
    if second is None or _is_same(first, second):
        return _one_book(book, asked, named_twice=second is not None)
    other = open_book(second, survey.LEGS.name, asked.encoding)
    ours, theirs = _shared_out(asked.columns, book, other)
    on_survey = bool(asked.sheet and sheet_named(other, asked.sheet))
    on_model = not on_survey or bool(asked.sheet and sheet_named(book, asked.sheet))
    shared = {name: value for name, value in asked.settings.items() if not _is_of_the_site(name)}
    for_model = replace(asked, columns=ours, sheet=asked.sheet if on_model else None)
    for_survey = replace(
        asked, columns=theirs, sheet=asked.sheet if on_survey else None, settings=shared
    )
    return Job(book, MODEL, for_model), Job(other, SURVEY, for_survey)
