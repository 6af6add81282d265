"""The workbooks to fill in, made from the same records as the tables that read them."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ventres.airways import fields
from ventres.inputs.field import Field, System, amount
from ventres.jobs.common import options
from ventres.jobs.common.inputs import Tables
from ventres.jobs.common.paths import PATHS
from ventres.jobs.common.presets import PRESETS
from ventres.jobs.common.profiles import PROFILES
from ventres.mine import fields as mine
from ventres.physics.laws import DEFAULT_LAW
from ventres.reports.template_writer import Form, Template
from ventres.sheets.cells import Cell
from ventres.sheets.specs import TableSpec

# A table's usual columns by key, each with its example if it has one: a text, or a figure for the
# SI template and one for the US. Every other column folds.
_Usual = Mapping[str, str | tuple[float, float] | None]
# fmt: off
DRIFT: _Usual = {
    "name": "North drift", "start": "B", "end": "C", "diameter": None, "width": (4.5, 15),
    "height": (4, 13), "area": None, "length": (620, 2000), "elevation_change": (-15, -50),
}
WALL: _Usual = {"k": (0.012, 65), "lining": None, "resistance": None}
_SHARED_TABLES: Mapping[str, _Usual] = {
    "Presets": {"name": "Steel door", "k": None, "roughness": None, "added_resistance": None},
    "Airway types": {"name": "Level", "shape": None, "diameter": None, "width": (4.5, 15),
                     "height": (4, 13), "k": (0.012, 65), "lining": None},
    "Fans": {"fan": "Main fan", "airflow": (150, 320), "pressure": (2000, 8),
             "density": (1.2, 0.075)},
    "Profiles": {"name": "North drift", "chainage": (50, 150), "area": (17.2, 185),
                 "perimeter": (16.8, 55), "offset": None, "point_height": None},
    "Junctions": {"name": "B", "x": (800, 2600), "y": (250, 820), "elevation": (-400, -1300),
                  "dry_bulb": (22, 72), "wet_bulb": (16, 61), "opening": "no"},
}
# fmt: on

OPENINGS = (
    "A surface connection is a junction in the outside air, such as a portal or a shaft collar. A "
    "junction named Surface is always one. List any others under Openings on Settings, between "
    "semicolons, or put yes under Opening on Junctions."
)
REQUIREMENTS = (
    "To test whether a row gets its air, give its Minimum airflow. Diesel power and the velocity "
    "limits are folded beside that column. These columns never change an airflow."
)
_PRESETS = (
    "Presets may name the site's own linings, doors and stoppings, for the Lining and Device "
    "columns. It may stay blank."
)
_TYPES = (
    "Airway types may give one size and lining to all rows with the same Airway type, which is a "
    "folded column. A row's own cells win over its type. The sheet may stay blank."
)
_PROFILES = (
    "Profiles may give an airway's surveyed sections, in place of its size. At each Chainage, give "
    "an Area and a Perimeter, or one row for each point of the outline. It may stay blank."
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
    options.TITLE: "the file's name is used",
    options.UNITS: "si is used",
    options.LAW: f"{DEFAULT_LAW} is used",
    options.PREFER: "such a row is an error",
    fields.RELATIVE_HUMIDITY: "the air is dry",
    fields.AIR_PER_DIESEL_POWER: "Diesel power is not tested",
    fields.START_PRESSURE: "none is used",
    mine.OPENINGS: "Surface, and those marked on Junctions",
    mine.TOTAL_AIRFLOW: "the fans drive the air",
    mine.SURFACE_PRESSURE: "none is used",
    mine.SURFACE_ELEVATION: "that of the highest surface connection",
    mine.SURFACE_DRY_BULB: "as at the intakes, or else 20 °C",
    mine.SURFACE_WET_BULB: "as at the intakes, or else dry",
    mine.SURFACE_HUMIDITY: "as at the intakes, or else dry",
    mine.SURFACE_DENSITY: "from the Surface pressure, or else as in the airways that open to it",
}
AIR = (fields.DRY_BULB, fields.RELATIVE_HUMIDITY, fields.START_PRESSURE, fields.DENSITY)
NAMES = (fields.NAME, fields.START, fields.END)
DESCRIPTION = (
    (*fields.SECTION, *fields.TAPER),
    (*fields.RUN, fields.DIRECTION),
    fields.WALL,
    fields.LOCAL_LOSSES,
)
SITE = (mine.OPENINGS, *mine.SURFACE)


@dataclass(frozen=True)
class TemplatePlan:
    """What a job's template has besides the columns of its tables.

    `advice` opens the Help sheet. `usual` are the main table's visible columns, and `groups` puts
    its columns in order. `other_tables` has the usual columns of the job's own further tables.
    """

    advice: Sequence[str]
    usual: _Usual
    groups: Sequence[Sequence[Field]] = ()
    settings: Sequence[Field] = ()
    other_tables: Mapping[str, _Usual] = dataclasses.field(default_factory=dict)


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


def blank(job: str, tables: Tables, plan: TemplatePlan, system: System) -> Template:
    """The empty template of a job."""
    main, *others = (spec for spec in tables.specs if spec is not PATHS)  # Nobody types paths.
    usual = {**_SHARED_TABLES, **plan.other_tables}
    forms = [_form(main, plan.usual, system, plan.groups)]
    forms += [_form(spec, usual.get(spec.name), system) for spec in (*others, PRESETS)]
    run = f'Then save the file and run: ventres {job} "the file\'s name"'
    presets = [_PRESETS] if fields.DEVICE.key in main.fields else []
    presets += [_TYPES] if fields.AIRWAY_TYPE.key in main.fields else []
    profiles = [_PROFILES] if PROFILES in others else []
    return Template(
        f"ventres {job}",
        (*plan.advice, *presets, *profiles, *_HOW_TO_FILL, run),
        forms,
        [_setting(field, system) for field in (options.UNITS, *plan.settings, options.TITLE)],
    )
