"""The table that the airways job reads, and the steps that prepare it."""

from ventres.airways import fields
from ventres.airways.description import KNOWN_KEYS, WALL_KEYS
from ventres.arrays import Mask
from ventres.inputs.field import by_key
from ventres.jobs.common import headers, steps
from ventres.jobs.common.fill_types import fill_types
from ventres.jobs.common.inputs import Tables
from ventres.jobs.common.profiles import sheet_columns
from ventres.jobs.common.types_sheet import TYPES, names_a_type
from ventres.jobs.common.work import Work, step
from ventres.sheets.specs import TableSpec

AIRWAYS = TableSpec(
    "Airways",
    sheet_columns(fields.INPUTS)
    | by_key(fields.DEVICE, fields.YOUR_DROP, fields.YOUR_POWER, *fields.REQUIREMENTS)
    | by_key(fields.AIRWAY_TYPE),
    needs=((*headers.SIZES, *KNOWN_KEYS, "added_resistance", "regulator_opening"),),
    core=(*headers.SIZES, *fields.keys(*fields.WALL)),
    ambiguous=headers.AMBIGUOUS,
    unambiguous=WALL_KEYS,
    results=headers.RESULT_HEADERS,
    linked=False,
    believable=headers.believable,
    elsewhere=headers.ELSEWHERE,
)
TABLES = Tables(AIRWAYS, ((TYPES, names_a_type), steps.PROFILES))


@step(after=[steps.fill_defaults, steps.settle_sections, steps.settle_flows])
def settle_walls(work: Work) -> Mask:
    """Choose between each row's wall and its stated resistance, and return where they differ."""
    return steps.choose_walls(work, strict=False)


STEPS = (
    steps.clear_filler_zeros,
    steps.give_profiles,
    fill_types,
    steps.settle_shut_regulators,
    steps.fill_defaults,
    steps.settle_sections,
    steps.settle_flows,
    settle_walls,
)
