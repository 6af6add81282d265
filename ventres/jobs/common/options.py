"""The options of a sheet job, and everything that a Settings sheet may hold."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ventres.airways import fields
from ventres.calibration.fields import DIRECTIONS, FOCUS
from ventres.errors import VentresError
from ventres.inputs.field import Field, by_key
from ventres.mine import fields as mine
from ventres.physics.laws import LAWS
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.survey import accuracy
from ventres.text import listing, quoted
from ventres.units.kinds import LENGTH


@dataclass(frozen=True)
class Options:
    """What the command line or the caller asked for. None leaves it to the Settings sheet."""

    units: str | None = None
    sheet: str | None = None
    assume: str | None = None
    law: str | None = None
    table: str | None = None
    decimal: str | None = None
    output: str | None = None
    encoding: str | None = None
    columns: Sequence[tuple[str, str]] = ()
    settings: Mapping[str, object] = dataclasses.field(default_factory=dict)


# fmt: off
UNITS = Field("units", "Units", choices=("si", "us"), aliases="unit system, output units",
              help="The units of the results: si or us.")
LAW = Field("law", "Law", choices=tuple(LAWS), aliases="friction law",
            help="The friction law, for airways that are given a roughness.")
ASSUME = Field("assume", "Assume", choices=("si", "us"),
               help="si or us: the units to assume for headers that have no unit.")
DECIMAL = Field("decimal", "Decimal", choices=("point", "comma"), aliases="decimal mark",
                help="point or comma: the decimal mark, for a text such as 1,200.")
SHEET = Field("sheet", "Sheet", help="The sheet that holds the main table.")
COLUMN = Field("column", "Column", help="THEIRS=OURS [unit]: read a header as one of ours. "
               "THEIRS=ignore ignores a column, and A; B=ignore several. It may be repeated.")
PREFER = Field("prefer", "Prefer", choices=("geometry", "resistance"),
               help="geometry or resistance: which to use in a row where the two disagree.")
TABLE = Field("table", "Table", help="Which result table a CSV file holds.")
OUTPUT = Field("output", "Output", help="A name for the results, beside the input.")
TITLE = Field("title", "Title", aliases="report title",
              help="The name of the mine or the job, for the top of every report.")
# The centrelines job's own.
LAYERS = Field("layers", "Layers", help="The layers that hold centrelines, between semicolons. "
               "The default is every layer that is not frozen or off.")
JOIN = Field("join", "Join", LENGTH, fields.METRES, "The widest gap between lines to close.",
             0.3, (0, 100), aliases="join distance")
DRAWING_UNIT = Field("drawing_unit", "Drawing unit", choices=("m", "ft", "mm", "cm", "in", "km"),
                     aliases="drawing units",
                     help="The unit of a DXF or string file. It wins over what the file says.")
# fmt: on

OF_CENTRELINES = (LAYERS, JOIN, DRAWING_UNIT)
OPTIONS = (UNITS, LAW, ASSUME, DECIMAL, SHEET, COLUMN, PREFER, TABLE, OUTPUT)
# A default fills a blank cell only in a row that has none of its group.
DEFAULTS = (
    (fields.DRY_BULB,),
    (fields.WET_BULB, fields.RELATIVE_HUMIDITY),
    (fields.START_PRESSURE,),
    (fields.DENSITY,),
    fields.WALL,
)
SETTINGS = by_key(
    *OPTIONS,
    TITLE,
    *(field for group in DEFAULTS for field in group if field not in fields.KNOWN_RESISTANCE),
    TARIFF,
    FAN_EFFICIENCY,
    fields.AIR_PER_DIESEL_POWER,
    mine.OPENINGS,
    mine.TOTAL_AIRFLOW,
    FOCUS,
    DIRECTIONS,
    *mine.SURFACE,
    *accuracy.FIELDS,
)


def chosen(field: Field, text: str) -> str:
    """Return the choice of a field that a text names, in upper or lower case."""
    text = {"metric": "si", "imperial": "us", "dot": "point"}.get(text.lower(), text)
    if text.lower() not in field.choices:
        raise VentresError(
            f"{field.header} cannot be {quoted(text)}. Use {listing(field.choices, 'or')}."
        )
    return text.lower()
