"""The workbook to fill in for the survey job."""

from ventres.airways.fields import AIR_PER_DIESEL_POWER
from ventres.jobs.common.templates import AIR, DRIFT, OPENINGS, REQUIREMENTS, SITE, TemplatePlan
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.survey import accuracy
from ventres.survey.fields import LEG_GROUPS

TEMPLATE = TemplatePlan(
    advice=(
        "Each leg needs an airflow, on Legs or on Traverses. Give its pressure drop in one of "
        "three ways: a gauge reading (Pressure drop), two barometers (Start pressure and End "
        "pressure), or a roving barometer (the Stations and Base sheets, with the station names "
        "under From and To).",
        OPENINGS,
        "On Junctions, give each junction's coordinates and elevation. On Fans, give each fan's "
        "curve, with one point in each row. Every sheet except Legs is optional.",
        REQUIREMENTS,
    ),
    usual={
        **DRIFT,
        "airflow": (70, 150),
        "pressure_drop": (110, 0.45),
        "gauge_at": "start",
        "fan_pressure": None,
        "density": (1.2, 0.075),
        "minimum_airflow": None,
    },
    groups=LEG_GROUPS,
    settings=(*AIR, *SITE, *accuracy.FIELDS, TARIFF, FAN_EFFICIENCY, AIR_PER_DIESEL_POWER),
    other_tables={
        "Stations": {
            "name": "B",
            "time": "09:30",
            "elevation": (-400, -1300),
            "pressure": (104.565, 30.878),
            "dry_bulb": (22, 72),
            "wet_bulb": (16, 61),
        },
        "Base": {"time": "09:00", "pressure": (100.015, 29.534)},
        "Traverses": {
            "name": "North drift",
            "velocity": (3.9, 770),
            "velocity_pressure": None,
            "area": (18, 195),
            "calibration": (1.02, 1.02),
        },
    },
)
