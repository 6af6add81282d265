"""The workbook to fill in for the ducts job."""

from ventres.ducts.fields import GROUPS
from ventres.jobs.common import options
from ventres.jobs.common.templates import AIR, TemplatePlan

TEMPLATE = TemplatePlan(
    advice=(
        "Each row is one duct, with a section, a length, a wall and a leakage. Give the Face "
        "airflow wanted, a Fan whose curve is on Fans, or both. To find a duct's own leakage and "
        "k, give its size and the measured Face airflow, Fan airflow and Static pressure.",
    ),
    usual={
        "name": "East heading",
        "diameter": (1, 3.5),
        "length": (800, 2600),
        "k": (0.003, 16),
        "leakage": (10, 10),
        "system": "forcing",
        "airflow": (10, 21),
        "fan": None,
        "fans_in_series": None,
        "fan_spacing": None,
        "density": (1.2, 0.075),
    },
    groups=GROUPS,
    settings=(options.LAW, *AIR),
)
