"""The Airway types sheet: its columns, how it is recognised, and how it is written."""

from dataclasses import replace

from ventres.airways import fields
from ventres.airways.types import FIGURES, AirwayTypes
from ventres.inputs.field import Columns, Field, by_key
from ventres.inputs.rows import Rows
from ventres.jobs.common import headers, options
from ventres.jobs.common.settings import Settings
from ventres.sheets.cells import Book
from ventres.sheets.choices import Choices
from ventres.sheets.finder import headers_on, sheet_named
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import TableSpec
from ventres.text import squash

NAME = Field("name", "Name", aliases="airway type, type, type name, layer",
             help="The name that you type under Airway type.")  # fmt: skip
_WHOLE = replace(
    fields.RESISTANCE, help="Of each whole airway of this type, whatever its length, at 1.2 kg/m³."
)
_TITLE, _KEY = "Airway types", fields.AIRWAY_TYPE.key
TYPES = TableSpec(
    _TITLE,
    by_key(NAME, *FIGURES.values(), _WHOLE),
    (("name",),),
    core=("name",),
    ambiguous=headers.AMBIGUOUS,
    unambiguous=fields.keys(*fields.WALL),
    sheets=(_TITLE,),
    is_list=True,
    may_be_blank=True,
    linked=False,
    believable=headers.believable,
    written=("Airways", "Length", "Total length"),
)
_OF_AIRWAYS = by_key(fields.START, fields.END, fields.LENGTH, fields.DEPTH)
_AIRWAYS = replace(TYPES, fields={**TYPES.fields, **_OF_AIRWAYS}, needs=(tuple(_OF_AIRWAYS),))


def names_a_type(rows: Rows, settings: Settings) -> bool:
    return bool(rows.has(_KEY).any())


def types_title(book: Book, settings: Settings) -> str | None:
    """Find the Airway types sheet. With lengths or junctions, it may be the airways instead."""
    title = sheet_named(book, _TITLE)
    if title is None or title == sheet_named(book, settings.option(options.SHEET) or ""):
        return None
    if sheet_named(book, "Airways") or sheet_named(book, "Legs"):
        return title
    return None if headers_on(book, Matcher(_AIRWAYS, Choices()), [title]) else title


def as_typed(spec: TableSpec, title: str | None, settings: Settings) -> TableSpec:
    """Fit a table to a workbook. With no types sheet, an Airway type column is the user's own."""
    if _KEY not in spec.fields:
        return spec
    if title or any(
        squash(ours) == squash(fields.AIRWAY_TYPE.header) for _, ours in settings.columns
    ):
        needs = tuple((*group, _KEY) if "area" in group else group for group in spec.needs)
        return replace(spec, needs=needs, core=(*spec.core, _KEY))
    return replace(spec, fields={key: field for key, field in spec.fields.items() if key != _KEY})


def type_columns(types: AirwayTypes | None) -> Columns:
    """The sheet's columns, for a workbook that holds a model."""
    if types is None or not types.names.size:
        return []
    figures = types.columns or {"shape": types.names * 0}  # A header row needs two headers.
    return [(NAME, types.names), *((TYPES.fields[key], cells) for key, cells in figures.items())]
