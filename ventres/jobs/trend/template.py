"""The workbook to fill in for the trend job."""

from ventres.airways import fields as airway
from ventres.jobs.common.templates import TemplatePlan
from ventres.survey import accuracy
from ventres.trends.fields import GROUPS

TEMPLATE = TemplatePlan(
    advice=(
        "Each row is one reading: a station, a date, and an airflow or a velocity. Add each new "
        "survey below the last. A velocity needs the station's section.",
        "A minimum or a section need be given only once for each station. It applies until a "
        "later row gives another. With a pressure drop, ventres follows the resistance too.",
    ),
    usual={
        "name": "4 Level",
        "date": "2026-03-04",
        "airflow": (36, 76),
        "velocity": None,
        "pressure_drop": None,
        "minimum_airflow": (30, 64),
        "area": None,
    },
    groups=GROUPS,
    settings=(*accuracy.FIELDS[:3], airway.DENSITY, airway.AIR_PER_DIESEL_POWER),
)
