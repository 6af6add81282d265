"""The tables that the ducts job reads, and the steps that prepare them."""

import re

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import WALL_KEYS
from ventres.ducts import fields
from ventres.fans.rating import FanModel
from ventres.jobs.common import headers, steps
from ventres.jobs.common.fans import FANS, names_a_fan, read_fans
from ventres.jobs.common.inputs import Tables
from ventres.jobs.common.work import Work, step
from ventres.sheets.specs import Elsewhere, TableSpec
from ventres.text import quoted

DUCTS = TableSpec(
    "Ducts",
    fields.INPUTS | {airway.DEVICE.key: airway.DEVICE},
    needs=(headers.SIZES,),
    core=headers.SIZES,
    ambiguous=headers.AMBIGUOUS,
    unambiguous=WALL_KEYS,
    linked=False,
    elsewhere={"outlet": Elsewhere("A fan's outlet goes with its curve, on the Fans sheet.")},
    shown_by={fields.SYSTEM.key: fields.system_named},
)
TABLES = Tables(DUCTS, ((FANS, names_a_fan),))
_REQUIRED = re.compile("req|want|need|design|target|minimum", re.IGNORECASE)


@step()
def _heed_own_headers(work: Work) -> None:
    """Warn of a required airflow beside readings, and of a count of 0 fans."""
    source = work.main
    rows, header = source.rows, source.headers.get(fields.FACE.key, "")
    readings = airway.keys(fields.FAN_AIRFLOW, fields.STATIC)
    rated = rows.has(fields.FACE.key) & rows.has(*readings) & bool(_REQUIRED.search(header))
    for key in readings:
        rows.set_aside(key, rated)
    rows.doubt(
        rated,
        fields.FACE,
        "required-airflow-not-a-reading",
        "{header} is a requirement and not a reading, so ventres ignored the fan's airflow and "
        "static pressure. If all three were measured, head the column Face airflow.",
        header=lambda _: quoted(header),
    )
    for count in (fields.IN_SERIES, fields.IN_PARALLEL):
        none = source.zeros.get(count.key, np.zeros(rows.count, dtype=bool)) & rows.has("fan")
        rows.doubt(
            none,
            count,
            "zero-fans",
            "the number of fans is 0, but the row names a Fan, so ventres uses 1. If the duct has "
            "no fan, clear its Fan.",
        )


@step(after=[_heed_own_headers])
def fan_models(work: Work) -> dict[str, FanModel | None]:
    return read_fans(work, work.table(FANS))


STEPS = (steps.fill_defaults, _heed_own_headers, fan_models)
