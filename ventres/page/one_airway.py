"""The form for one airway."""

from collections.abc import Mapping
from typing import Any

from ventres.airways import fields, working
from ventres.airways.calculation import calculate
from ventres.airways.linings import LININGS
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments
from ventres.inputs.field import Field, System, amount
from ventres.page.what_if import with_unit
from ventres.physics.laws import DEFAULT_LAW, find_law

# fmt: off
GROUPS = {
    "Section": (fields.SHAPE, fields.DIAMETER, fields.WIDTH, fields.HEIGHT, fields.AREA,
                fields.PERIMETER),
    "Run": (fields.LENGTH, fields.ELEVATION_CHANGE),
    "Wall: give one": (fields.LINING, fields.K_FACTOR, fields.ROUGHNESS, fields.RESISTANCE),
    "Flow: give one": (fields.AIRFLOW, fields.VELOCITY),
    "Air": (fields.DENSITY, fields.DRY_BULB, fields.WET_BULB, fields.START_PRESSURE),
    "Shock losses": fields.LOCAL_LOSSES,
    "Equipment in the airway": fields.CONTENTS,
}
_ANSWERS = (fields.RESISTANCE, fields.PRESSURE_DROP, fields.K_FACTOR, fields.VELOCITY,
            fields.AIR_POWER)
# fmt: on


def choices(field: Field) -> list[str]:
    return list(LININGS if field is fields.LINING else field.choices)


def worked(typed: Mapping[str, str], system: System) -> dict[str, Any]:
    """Calculate the form's airway: its `answers`, `working` and `notes`, or its `error`."""
    given = {
        field.header: (field, with_unit(text, field, system) if field.kind else text)
        for group in GROUPS.values()
        for field in group
        if (text := typed.get(field.key))
    }
    if not given:
        return {}
    law = find_law(DEFAULT_LAW)
    try:
        arguments = Arguments.read(**given)
        rows = arguments.rows(fields.INPUTS)
        rows.system = system
        results = calculate(rows, law)
        notes = arguments.settle(rows)
    except VentresError as error:
        return {"error": str(error)}
    values = ((field, results.of(field)[0]) for field in _ANSWERS)
    return {
        "answers": [(k.header, amount(v, k.unit(system), 4)) for k, v in values if v == v],
        "working": next(working.workings(rows.typed, results, [0], law, system)),
        "notes": notes,
    }
