"""The workbook to fill in for the network job."""

from ventres.airways import fields
from ventres.jobs.common import options
from ventres.jobs.common.templates import (
    AIR,
    DESCRIPTION,
    DRIFT,
    NAMES,
    OPENINGS,
    REQUIREMENTS,
    SITE,
    WALL,
    TemplatePlan,
)
from ventres.mine import fields as mine
from ventres.network.fields import DRIVES
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF

TEMPLATE = TemplatePlan(
    advice=(
        "Each row of Airways joins two junctions. For a fan, put its name under Fan and its "
        "curve on the Fans sheet, one point per row. Or give a constant Fan pressure. To size a "
        "regulator or a booster, give a Fixed airflow. If the mine has no main fan, give a Total "
        "airflow on Settings.",
        OPENINGS,
        "If you give a Surface pressure on Settings, ventres calculates the densities from the "
        "elevations and temperatures on Junctions. If not, each airway keeps its own density. "
        "The Fans and Junctions sheets are optional.",
        REQUIREMENTS,
    ),
    usual={
        **DRIFT,
        **WALL,
        "fan": None,
        "fixed_airflow": None,
        "added_resistance": None,
        "minimum_airflow": None,
    },
    groups=(NAMES, DRIVES, *DESCRIPTION, fields.AIR, fields.REQUIREMENTS),
    settings=(
        options.LAW,
        *AIR,
        *SITE,
        mine.TOTAL_AIRFLOW,
        options.PREFER,
        fields.AIR_PER_DIESEL_POWER,
        TARIFF,
        FAN_EFFICIENCY,
    ),
)
