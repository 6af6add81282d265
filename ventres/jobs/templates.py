"""The workbooks to fill in, made from the same records as the tables that read them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ventres.airways import fields
from ventres.ducts import fields as duct_fields
from ventres.errors import VentresError
from ventres.inputs.field import Columns, Field, System, amount
from ventres.jobs.airways import run as airways
from ventres.jobs.common import options
from ventres.jobs.common.presets import PRESETS
from ventres.jobs.ducts import run as ducts
from ventres.jobs.network import run as network
from ventres.jobs.survey import run as survey
from ventres.mine import fields as mine
from ventres.network.fields import DRIVES
from ventres.physics.laws import DEFAULT_LAW
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.reports.calculator import write_calculator
from ventres.reports.filling import filled
from ventres.reports.template_writer import Form, Template, write_template
from ventres.sheets.cells import Cell
from ventres.sheets.specs import TableSpec
from ventres.survey import accuracy
from ventres.survey.fields import LEG_GROUPS
from ventres.text import listing

KINDS = ("airways", "survey", "network", "ducts", "calculator")

# A table's usual columns by key, each with its example if it has one: a text, or a figure for the
# SI template and one for the US. Every other column folds.
_Usual = Mapping[str, str | tuple[float, float] | None]
# fmt: off
_DRIFT: _Usual = {
    "name": "North drift", "start": "B", "end": "C", "diameter": None, "width": (4.5, 15),
    "height": (4, 13), "area": None, "length": (620, 2000), "elevation_change": (-15, -50),
}
_WALL: _Usual = {"k": (0.012, 65), "lining": None, "resistance": None}
_USUAL: Mapping[str, _Usual] = {
    "airways": {**_DRIFT, **_WALL, "roughness": None, "airflow": (70, 150),
                "density": (1.2, 0.075)},
    "network": {**_DRIFT, **_WALL, "fan": None, "fixed_airflow": None, "added_resistance": None},
    "survey": {**_DRIFT, "airflow": (70, 150), "pressure_drop": (110, 0.45), "gauge_at": "start",
               "fan_pressure": None, "density": (1.2, 0.075)},
    "ducts": {"name": "East heading", "diameter": (1, 3.5), "length": (800, 2600), "k": (0.003, 16),
              "leakage": (10, 10), "system": "forcing", "airflow": (10, 21), "fan": None,
              "fans_in_series": None, "density": (1.2, 0.075)},
    "Stations": {"name": "B", "time": "09:30", "elevation": (-400, -1300),
                 "pressure": (104.565, 30.878), "dry_bulb": (22, 72), "wet_bulb": (16, 61)},
    "Presets": {"name": "Steel door", "k": None, "roughness": None, "added_resistance": None},
    "Base": {"time": "09:00", "pressure": (100.015, 29.534)},
    "Traverses": {"name": "North drift", "velocity": (3.9, 770), "velocity_pressure": None,
                  "area": (18, 195), "calibration": (1.02, 1.02)},
    "Fans": {"fan": "Main fan", "airflow": (150, 320), "pressure": (2000, 8),
             "density": (1.2, 0.075)},
    "Junctions": {"name": "B", "x": (800, 2600), "y": (250, 820), "elevation": (-400, -1300),
                  "dry_bulb": (22, 72), "wet_bulb": (16, 61), "opening": "no"},
}
# fmt: on

_OPENINGS = (
    "Openings to the outside air may have any names. List them under Openings on Settings, between "
    "semicolons, or put yes under Opening on Junctions. A junction named Surface is always one."
)
_ADVICE = {
    "airways": (
        "Each row is one airway, from its start to its end. It needs a section, a length and one "
        "description of its wall. With a flow, it also gets a pressure drop.",
    ),
    "survey": (
        "Each row of Legs needs a flow, there or on Traverses. Its pressure drop comes from a "
        "gauge (Pressure drop), from two barometers (Start and End pressure), or from a roving "
        "barometer (Stations and Base, with From and To naming the stations).",
        _OPENINGS,
        "Junctions holds each junction's place and elevation, and Fans each fan's curve, a point "
        "to a row. Any sheet but Legs may stay blank.",
    ),
    "ducts": (
        "Each row is one duct, with a section, a length, a wall and a leakage. Give the Face "
        "airflow wanted, a Fan whose curve is on Fans, or both. To find a duct's own leakage and "
        "k, give its size and the measured Face airflow, Fan airflow and Static pressure.",
    ),
    "network": (
        "Each row of Airways joins two junctions. Give a fan's name under Fan and its curve on "
        "Fans, a point to a row; or a constant Fan pressure; or a Fixed airflow, to learn what "
        "regulator or booster it takes. With no main fan, give a Total airflow on Settings.",
        _OPENINGS,
        "With a Surface pressure on Settings, the densities are solved from the elevations and "
        "temperatures on Junctions. With none, each airway keeps the density of its own air. Fans "
        "and Junctions may stay blank.",
    ),
}
_PRESETS = (
    "Presets may name the site's own linings, doors and stoppings, for the Lining and Device "
    "columns. It may stay blank."
)
_HOW_TO_FILL = (
    "Rows start in row 2: an example in the header is never read. Rarer columns are folded: click "
    "a + above the column letters, or the 2 at the top left for all. A folded column is read like "
    "any other, and Excel pastes into it too: open them all before you paste several columns.",
    "Fill in the columns that you need, and leave the rest blank or delete them. Hover over a "
    "header for help. To use another unit, change it in the header, or type it in the cell: 12 ft. "
    "Columns of your own are copied to the results. The air on the Settings sheet fills in for "
    "blank cells.",
)
_IF_BLANK = {
    options.UNITS: "si is used",
    options.LAW: f"{DEFAULT_LAW} is used",
    options.PREFER: "such a row is an error",
    fields.RELATIVE_HUMIDITY: "the air is dry",
    fields.START_PRESSURE: "none is used",
    mine.OPENINGS: "Surface, and those marked on Junctions",
    mine.TOTAL_AIRFLOW: "the fans drive the air",
    mine.SURFACE_PRESSURE: "none is used",
    mine.SURFACE_ELEVATION: "that of the highest opening",
    mine.SURFACE_DRY_BULB: "as at the intakes, or else 20 °C",
    mine.SURFACE_WET_BULB: "as at the intakes, or else dry",
    mine.SURFACE_HUMIDITY: "as at the intakes, or else dry",
    mine.SURFACE_DENSITY: "from the Surface pressure, or else as in the airways that open to it",
}
_AIR = (fields.DRY_BULB, fields.RELATIVE_HUMIDITY, fields.START_PRESSURE, fields.DENSITY)
_NAMES = (fields.NAME, fields.START, fields.END)
_DESCRIPTION = (fields.SECTION, fields.RUN, fields.WALL, fields.LOCAL_LOSSES)


def _form(
    spec: TableSpec, usual: _Usual | None, system: System, groups: Sequence[Sequence[Field]] = ()
) -> Form:
    """The table's inputs: those in `groups`, and then any others."""
    grouped = {field.key for group in groups for field in group}
    others = [field for field in spec.fields.values() if field.key not in grouped]
    inputs = [[field for field in group if not field.audited] for group in (*groups, others)]
    example: dict[str, Cell] = {
        key: shown if isinstance(shown, str) else float(shown[system == "us"])
        for key, shown in (usual or {}).items()
        if shown
    }
    return Form(spec.name, [group for group in inputs if group], usual=usual, example=example)


def _setting(field: Field, system: System) -> tuple[Field, Cell, str]:
    if_blank = _IF_BLANK.get(field) or f"{amount(field.typical, field.unit(system), 3)} is used"
    return field, system if field is options.UNITS else None, if_blank


def blank(kind: str, system: System) -> Template:
    """The template of a sheet job."""
    groups: Sequence[Sequence[Field]]
    specs: Sequence[TableSpec]
    site = (mine.OPENINGS, *mine.SURFACE)
    if kind == "airways":
        specs, groups = airways.SPECS, (_NAMES, *_DESCRIPTION, fields.FLOW, fields.AIR)
        settings = [options.LAW, *_AIR]
    elif kind == "ducts":
        specs, groups, settings = ducts.SPECS, duct_fields.GROUPS, [options.LAW, *_AIR]
    elif kind == "survey":
        specs, groups = survey.SPECS, LEG_GROUPS
        settings = [*_AIR, *site, *accuracy.FIELDS, TARIFF, FAN_EFFICIENCY]
    else:
        specs, groups = network.SPECS, (_NAMES, DRIVES, *_DESCRIPTION, fields.AIR)
        settings = [options.LAW, *_AIR, *site, mine.TOTAL_AIRFLOW, options.PREFER]
    main, *others = specs
    forms = [_form(main, _USUAL[kind], system, groups)]
    forms += [_form(spec, _USUAL.get(spec.name), system) for spec in (*others, PRESETS)]
    run = f'Then save the file and run: ventres {kind} "the file\'s name"'
    presets = [_PRESETS] if fields.DEVICE.key in main.fields else []
    return Template(
        f"ventres {kind}",
        (*_ADVICE[kind], *presets, *_HOW_TO_FILL, run),
        forms,
        [_setting(field, system) for field in (options.UNITS, *settings)],
    )


def write(kind: str, path: Path, system: System = "si") -> None:
    if kind not in KINDS:
        raise VentresError(f'There is no template "{kind}". Choose {listing(KINDS, "or")}.')
    if path.suffix.lower() != ".xlsx":
        raise VentresError(f"{path} cannot hold a template. End its name with .xlsx.")
    if kind != "calculator":
        write_template(path, blank(kind, system), system)
    else:
        write_calculator(path, system)


def write_filled(
    kind: str,
    path: Path,
    tables: Mapping[str, Columns],
    settings: Mapping[Field, float | str],
    system: System = "si",
) -> None:
    """A job's input workbook, from its tables by name and its settings, all in SI."""
    if path.suffix.lower() != ".xlsx":
        raise VentresError(f"{path} cannot hold a workbook. End its name with .xlsx.")
    template = filled(blank(kind, system), tables, settings, system)
    write_template(path, replace(template, is_a_model=True), system)
