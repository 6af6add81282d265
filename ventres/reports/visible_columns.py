"""Which columns of a job's main table are left unfolded."""

from collections.abc import Sequence

from ventres.airways import fields as airway
from ventres.inputs.field import Field
from ventres.reports.tables import Column
from ventres.sheets.cells import holds_a_value
from ventres.survey import fields as survey

_ALWAYS = (
    airway.START, airway.END, airway.AIRFLOW, airway.VELOCITY, airway.RESISTANCE,
    airway.PRESSURE_DROP, airway.FAN_PRESSURE, airway.AIR_POWER, survey.RESISTANCE_UNCERTAINTY,
    airway.NOTES,
)  # fmt: skip


def usually_visible(results: Sequence[Field]) -> list[Field]:
    """List the unfolded fields. They include a calculated end pressure, and a measured k."""
    keys = {field.key for field in results}
    end = [airway.END_PRESSURE] if airway.END_PRESSURE.key in keys else []
    k = [airway.K_FACTOR, survey.K_UNCERTAINTY] if survey.K_UNCERTAINTY.key in keys else []
    return [*_ALWAYS, *end, *k]


def description(own: Sequence[Column]) -> list[Column]:
    """Find the user's first column of words, which explains a name such as A01."""
    for column in own:
        words = sum(isinstance(cell, str) and not holds_a_value(cell) for cell in column.values)
        if words > len(column.values) / 2:
            return [column]
    return []
