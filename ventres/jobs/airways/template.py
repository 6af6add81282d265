"""The workbook to fill in for the airways job."""

from ventres.airways import fields
from ventres.jobs.common import options
from ventres.jobs.common.templates import (
    AIR,
    DESCRIPTION,
    DRIFT,
    NAMES,
    REQUIREMENTS,
    WALL,
    TemplatePlan,
)

TEMPLATE = TemplatePlan(
    advice=(
        "Each row is one airway, from its start to its end. It needs a section, a length and one "
        "description of its wall. With a flow, it also gets a pressure drop.",
        REQUIREMENTS,
    ),
    usual={
        **DRIFT,
        **WALL,
        "roughness": None,
        "airflow": (70, 150),
        "density": (1.2, 0.075),
        "minimum_airflow": None,
    },
    groups=(NAMES, *DESCRIPTION, fields.FLOW, fields.AIR, fields.REQUIREMENTS),
    settings=(options.LAW, *AIR, fields.AIR_PER_DIESEL_POWER),
)
