"""The workbook to fill in for the network job."""

from ventres.airways import fields
from ventres.jobs.common import options
from ventres.jobs.common.templates import (
    AIR,
    DESCRIPTION,
    DRIFT,
    NAMES,
    OPENINGS,
    SITE,
    WALL,
    TemplatePlan,
)
from ventres.mine import fields as mine
from ventres.network.fields import DRIVES

TEMPLATE = TemplatePlan(
    advice=(
        "Each row of Airways joins two junctions. Give a fan's name under Fan and its curve on "
        "Fans, a point to a row; or a constant Fan pressure; or a Fixed airflow, to learn what "
        "regulator or booster it takes. With no main fan, give a Total airflow on Settings.",
        OPENINGS,
        "With a Surface pressure on Settings, the densities are solved from the elevations and "
        "temperatures on Junctions. With none, each airway keeps the density of its own air. Fans "
        "and Junctions may stay blank.",
    ),
    usual={**DRIFT, **WALL, "fan": None, "fixed_airflow": None, "added_resistance": None},
    groups=(NAMES, DRIVES, *DESCRIPTION, fields.AIR),
    settings=(options.LAW, *AIR, *SITE, mine.TOTAL_AIRFLOW, options.PREFER),
)
