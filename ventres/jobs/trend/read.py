"""The tables that the trend job reads: one on each sheet that has readings, in any file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ventres.airways import fields as airway
from ventres.inputs.field import by_key
from ventres.inputs.rows import Level
from ventres.jobs.common import options
from ventres.jobs.common.inputs import Inputs, Tables, read_inputs, texts_in
from ventres.jobs.common.options import Options
from ventres.jobs.common.settings import SHEET_NAME, Settings
from ventres.jobs.trend.across import Across, across
from ventres.sheets.cells import Book, Cell, Sheet, holds_a_value
from ventres.sheets.choices import Choices
from ventres.sheets.finder import headers_on, readable, sheet_named
from ventres.sheets.headers import Matcher
from ventres.sheets.origin import is_results
from ventres.sheets.problems import Problem
from ventres.sheets.specs import TableSpec
from ventres.text import quoted
from ventres.trends import fields

MEASURED_KEYS = airway.keys(*fields.MEASURED)
READINGS = TableSpec(
    "Readings",
    fields.READINGS,
    needs=(("name", "start"), (*MEASURED_KEYS, *airway.keys(*fields.REQUIREMENTS), "area")),
    core=MEASURED_KEYS,
    linked=False,
    written=("Fan pressure", "Length", "Resistance", "Meets requirements", "Notes"),
)
TABLES = Tables(READINGS)
_REPEATED = by_key(*(replace(one, repeats=True) for one in fields.MEASURED))
_ACROSS = Tables(replace(READINGS, fields={**fields.READINGS, **_REPEATED}))
_NOT_READINGS = (SHEET_NAME, "Help", "Lists", "Fans", "Presets", "Airway types")
_BESIDE_LEGS = ("Stations", "Traverses", "Base", "Junctions", "Airways")


@dataclass(frozen=True)
class SheetInputs(Inputs):
    """One sheet's readings. If its dates run across the top, `dates` has them by header."""

    dates: dict[str, Cell] = field(default_factory=dict)


def sheets_of(book: Book, settings: Settings) -> dict[str, Across | None]:
    """The sheets that have readings or limits. Those with dates across the top are rewritten."""
    matcher = Matcher(READINGS, settings.choices())
    others = (*_NOT_READINGS, *(_BESIDE_LEGS if sheet_named(book, "Legs") else ()))
    left_out = {*book.hidden, *(sheet_named(book, name) for name in others)}
    titles = [title for title in book.readers if title not in left_out]
    if asked := settings.option(options.SHEET):
        titles = list(filter(None, [sheet_named(book, asked)]))
    elif is_results(book):
        titles = [title for title in titles if title in ("History", "Legs")]
    wide = {t: across(sheet, matcher) for t in titles if (sheet := readable(book, t))}
    return {t: one for t, one in wide.items() if one or headers_on(book, matcher, [t])}


def _alone(book: Book, sheet: Sheet) -> Book:
    """The workbook as if it had only this sheet."""
    return replace(book, readers={sheet.name: lambda: sheet}, _read={})


def _ignored(book: Book, read: Sequence[str]) -> Iterator[Problem]:
    """Warn of each other sheet with figures, since it may be a survey with other headers."""
    ours = {sheet_named(book, name) for name in _NOT_READINGS}
    for title in () if is_results(book) else book.readers:
        if title in read or title in ours:
            continue
        sheet = readable(book, title)
        if sheet is None or any(holds_a_value(cell) for row in sheet.rows for cell in row):
            message = (
                f"ventres ignored the sheet {quoted(title)}. If it has readings to follow, make it "
                "visible, and give it the headers Station and Airflow, with a unit."
            )
            yield Problem(Level.DOUBT, "ignored-sheet", message, book.name)


def read(books: Sequence[Book], asked: Options) -> Iterator[Inputs]:
    """Read each sheet of readings on its own. A choice of column need fit only one of them."""
    parts: list[tuple[Book, Settings, Across | None, list[Problem]]] = []
    for book in {id(book): book for book in books}.values():
        settings = Settings.read(book, asked)
        sheets = sheets_of(book, settings)
        if not sheets:  # The usual reader says why.
            parts.append((book, settings, None, []))
        unread = [] if settings.option(options.SHEET) else list(_ignored(book, list(sheets)))
        for title, wide in sheets.items():
            parts.append(
                (_alone(book, wide.sheet if wide else book[title]), settings, wide, unread)
            )
    fitting = [
        Choices(settings.columns).answered_by(texts_in(book)) if settings.columns else set()
        for book, settings, _, _ in parts
    ]
    for (book, settings, wide, unread), fit in zip(parts, fitting, strict=True):
        elsewhere = set().union(*fitting) - fit
        columns = [pair for pair in settings.columns if pair[0] not in elsewhere]
        chosen = replace(settings, columns=(*columns, *(wide.columns if wide else ())))
        said = [*unread, *(wide.notes if wide else ())]
        inputs = read_inputs(book, _ACROSS if wide else TABLES, chosen, said)
        yield SheetInputs(**vars(inputs), dates=wide.dates if wide else {})
