"""Which of a calibration's inputs is the model and which the survey, and whose each option is."""

from collections.abc import Sequence
from dataclasses import replace

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.calibration import fields
from ventres.inputs.field import by_key
from ventres.jobs import network_reading, options, survey
from ventres.jobs.job import Job, is_results
from ventres.jobs.options import Options
from ventres.mine import fields as mine
from ventres.network.fields import CLOSED, FIXED_AIRFLOW
from ventres.sheets.books import Source, open_book
from ventres.sheets.cells import Book
from ventres.sheets.choices import Choices
from ventres.sheets.finder import find_table, sheet_named
from ventres.sheets.headers import Matcher
from ventres.sheets.settings import Entry, read_settings
from ventres.sheets.specs import Rank, TableSpec

_AIRWAYS = network_reading.AIRWAYS
MODEL = (
    replace(_AIRWAYS, fields={**_AIRWAYS.fields, **fields.INPUTS}, written=fields.WRITTEN),
    *network_reading.SPECS[1:],
)
_OF_A_MODEL = by_key(*airway.FRICTION[:-1], fields.UNCERTAINTY, fields.HOLD)
SURVEY = (replace(survey.LEGS, fields={**survey.LEGS.fields, **_OF_A_MODEL}), *survey.SPECS[1:])
_MODEL_ONLY = (airway.MEASURED_AIRFLOW, fields.MEASURED_DROP, FIXED_AIRFLOW, CLOSED)
_EITHER = replace(SURVEY[0], fields={**SURVEY[0].fields, **by_key(*_MODEL_ONLY)})
_SITE = (mine.OPENINGS, mine.TOTAL_AIRFLOW)


def _is_a_survey(book: Book, asked: Options) -> bool:
    """A survey has drops, or flows and no resistances; and nothing that only a model has."""
    if is_results(book):
        return False
    if sheet_named(book, survey.LEGS.name) and not sheet_named(book, _AIRWAYS.name):
        return True
    recipe = Job(book, MODEL, replace(asked, columns=())).recipe
    choices = Choices([*asked.columns, *recipe.choices.columns], recipe.choices.assume)
    found = find_table(book, Matcher(_EITHER, choices), recipe.option(options.SHEET))
    meant = [h.match.field or h.match.suspect for h in found.layouts[0].headings] if found else []
    keys = {known.key for known in meant if known}
    if keys & set(airway.keys(*_MODEL_ONLY)):
        return False
    has_flows = bool(keys & {*FLOW_KEYS, "traverse"} or sheet_named(book, survey.TRAVERSES.name))
    return "pressure_drop" in keys or (has_flows and airway.YOUR_RESISTANCE.key not in keys)


def _answers_to(book: Book, specs: Sequence[TableSpec], pair: tuple[str, str]) -> bool:
    choices = Choices([pair])
    is_ours = any(Matcher(spec, choices).match(pair[0]).rank is Rank.CHOSEN for spec in specs)
    return is_ours and any(map(choices.for_header, Job(book, specs, Options()).texts_in_book()))


def _is_of_the_site(name: str) -> bool:
    read, _ = read_settings([Entry(name, "1 m3/s", "")], by_key(*_SITE), Choices())
    return bool(read)


def open_jobs(
    first: Source, second: "Source | None", asked: Options
) -> tuple[Job | None, Job | None]:
    """The model's job and the survey's. With two inputs, an option goes to whichever it fits."""
    book = open_book(first, _AIRWAYS.name, asked.encoding)
    if second is None:
        if _is_a_survey(book, asked):
            return None, Job(book, SURVEY, asked)
        return Job(book, MODEL, asked), None
    other = open_book(second, survey.LEGS.name, asked.encoding)
    theirs = [pair for pair in asked.columns if _answers_to(other, SURVEY, pair)]
    ours = [p for p in asked.columns if p not in theirs or _answers_to(book, MODEL, p)]
    on_survey = bool(asked.sheet and sheet_named(other, asked.sheet))
    on_model = not on_survey or bool(asked.sheet and sheet_named(book, asked.sheet))
    shared = {name: value for name, value in asked.settings.items() if not _is_of_the_site(name)}
    for_model = replace(asked, columns=ours, sheet=asked.sheet if on_model else None)
    for_survey = replace(
        asked, columns=theirs, sheet=asked.sheet if on_survey else None, settings=shared
    )
    return Job(book, MODEL, for_model), Job(other, SURVEY, for_survey)
