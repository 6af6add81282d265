"""The workbook to fill in for the plan job."""

from dataclasses import replace

from ventres.jobs.network import template as network
from ventres.network.fields import PLANNING
from ventres.planning.adjustable import MOST_SETTINGS
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF

_NETWORK = network.TEMPLATE
TEMPLATE = replace(
    _NETWORK,
    advice=(
        "Give each workplace a Minimum airflow, a Diesel power or a velocity limit. Put yes under "
        "Adjustable for each fan whose speed may change, and for each airway that has or may get a "
        f"regulator: at most {MOST_SETTINGS} rows. An adjustable fan needs its curve.",
        *_NETWORK.advice,
    ),
    usual={
        **{key: shown for key, shown in _NETWORK.usual.items() if key != "fixed_airflow"},
        "minimum_airflow": (30, 65),
        "adjustable": "yes",
    },
    groups=(*_NETWORK.groups, PLANNING),
    settings=(TARIFF, FAN_EFFICIENCY, *_NETWORK.settings),
)
