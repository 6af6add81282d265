"""The workbook to fill in for the airways job."""

from ventres.airways import fields
from ventres.jobs.common import options
from ventres.jobs.common.templates import (
    AIR,
    DESCRIPTION,
    DRIFT,
    NAMES,
    WALL,
    TemplatePlan,
)

TEMPLATE = TemplatePlan(
    advice=(
        "Each row is one airway, from its start to its end. It needs a section, a length and one "
        "description of its wall. With a flow, it also gets a pressure drop.",
    ),
    usual={**DRIFT, **WALL, "roughness": None, "airflow": (70, 150), "density": (1.2, 0.075)},
    groups=(NAMES, *DESCRIPTION, fields.FLOW, fields.AIR),
    settings=(options.LAW, *AIR),
)
