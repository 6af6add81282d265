"""The blank workbooks, made from the same records as the tables that read them."""

from pathlib import Path

from ventres.airways import fields
from ventres.errors import VentresError
from ventres.inputs.field import Field, System, amount
from ventres.jobs import options, survey
from ventres.jobs.fans import FANS
from ventres.mine import fields as mine
from ventres.network.fields import DRIVES
from ventres.physics.laws import DEFAULT_LAW
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.reports.calculator import write_calculator
from ventres.reports.template_writer import Form, Template, write_template
from ventres.sheets.cells import Cell
from ventres.survey import accuracy
from ventres.survey.fields import LEG_GROUPS
from ventres.text import listing

KINDS = ("airways", "survey", "network", "calculator")

_ANY_UNITS = (
    "Fill in the columns that you need, and leave the rest blank or delete them. Hover over a "
    "header for help. To use another unit, change it in the header, or type it in the cell: 12 ft. "
    "Columns of your own are copied to the results."
)
_DESCRIPTION = (fields.SECTION, fields.RUN, fields.WALL, fields.LOCAL_LOSSES)
_Setting = tuple[Field, Cell, str]


def _settings(system: System, *others: Field) -> list[_Setting]:
    def default(known: Field) -> str:
        return f"{amount(known.typical, known.unit(system), 3)} is used"

    return [
        (options.UNITS, system, "si is used"),
        *([] if accuracy.FIELDS[0] in others else [(options.LAW, None, f"{DEFAULT_LAW} is used")]),
        (fields.DRY_BULB, None, default(fields.DRY_BULB)),
        (fields.RELATIVE_HUMIDITY, None, "the air is dry"),
        (fields.START_PRESSURE, None, "none is used"),
        (fields.DENSITY, None, default(fields.DENSITY)),
        *((k, None, "see Help" if k is mine.SURFACE_DENSITY else default(k)) for k in others),
    ]


def blank(kind: str, system: System) -> Template:
    """The template of a sheet job."""
    names = (fields.NAME, fields.START, fields.END)
    run = f'Then save the file and run: ventres {kind} "the file\'s name"'
    defaults = "The air on the Settings sheet fills in for blank cells."
    if kind == "airways":
        advice = (
            "Each row is one airway, from its start to its end. It needs a section, a length and "
            "one description of its wall. With a flow, it also gets a pressure drop."
        )
        forms = [Form("Airways", (names, *_DESCRIPTION, fields.FLOW, fields.AIR))]
        settings = _settings(system)
    elif kind == "survey":
        advice = (
            "Each row of Legs needs a flow, there or on Traverses. Its pressure drop comes from a "
            "gauge (Pressure drop), from two barometers (Start and End pressure), or from a roving "
            "barometer (Stations and Base, with From and To naming the stations). Name every "
            "opening to the outside air Surface."
        )
        forms = [Form("Legs", LEG_GROUPS)]
        forms += [Form(spec.name, [list(spec.fields.values())]) for spec in survey.SPECS[1:]]
        settings = _settings(system, *accuracy.FIELDS, TARIFF, FAN_EFFICIENCY)
    else:
        advice = (
            "Each row of Airways joins two junctions, and every junction named Surface is the same "
            "outside air. Give a fan's name under Fan and its curve on Fans; or a constant Fan "
            "pressure; or a Fixed airflow, to learn what regulator or booster it takes. With no "
            "Surface density, the outside air is as dense as the airways that open to it."
        )
        forms = [
            Form("Airways", (names, DRIVES, *_DESCRIPTION, fields.AIR, [fields.MEASURED_AIRFLOW])),
            Form("Fans", [list(FANS.fields.values())]),
        ]
        settings = _settings(system, mine.SURFACE_DENSITY)
    return Template(f"ventres {kind}", (advice, f"{_ANY_UNITS} {defaults}", run), forms, settings)


def write(kind: str, path: Path, system: System = "si") -> None:
    if kind not in KINDS:
        raise VentresError(f'There is no template "{kind}". Choose {listing(KINDS, "or")}.')
    if path.suffix.lower() != ".xlsx":
        raise VentresError(f"{path} cannot hold a template. End its name with .xlsx.")
    if kind != "calculator":
        write_template(path, blank(kind, system), system)
    elif system == "si":
        write_calculator(path)
    else:
        raise VentresError("The calculator is in SI only. Leave out --units.")
