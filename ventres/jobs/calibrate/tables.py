"""A calibration's two kinds of input: a model, and a survey."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.calibration import fields
from ventres.inputs.field import Field, by_key
from ventres.jobs.network import read as network
from ventres.jobs.survey import read as survey
from ventres.network.fields import CLOSED, FIXED_AIRFLOW
from ventres.survey.fields import END, LEG, START


def _also(field: Field, symbols: str) -> Field:
    """The field under more headers, which give way to any of its usual ones."""
    return replace(field, symbols=f"{field.symbols}, {symbols}".removeprefix(", "))


def _each(firsts: str, seconds: str) -> str:
    return ", ".join(f"{a} {b}" for a in firsts.split(", ") for b in seconds.split(", "))


# To other jobs these headers may be a chainage or a remark, in sheets that must run as they did.
_PLACE, _TAKEN = "sta, stn, station, jn, jct, junc, pt, point, peg", "measured, surveyed, survey"
_NAMING = by_key(
    _also(LEG, airway.NAME.symbols),
    _also(START, _each("from, start", _PLACE) + ", " + _each(_PLACE, "from")),
    _also(END, _each("to, end", _PLACE) + ", " + _each(_PLACE, "to")),
)
_MEASURED = by_key(
    _also(airway.MEASURED_AIRFLOW, _each(_TAKEN, "q, qty, quantity, flow, airflow")),
    _also(fields.MEASURED_DROP, _each(_TAKEN, "dp, drop, pressure drop, pressure loss")),
)
_AIRWAYS = network.AIRWAYS
MODEL = replace(
    network.TABLES,
    main=replace(
        _AIRWAYS,
        fields={**_AIRWAYS.fields, **fields.INPUTS, **_MEASURED},
        written=fields.WRITTEN,
        advised={airway.YOUR_AIRFLOW.key: airway.MEASURED_AIRFLOW.key},
    ),
)
_OF_A_MODEL = by_key(*airway.FRICTION[:-1], fields.UNCERTAINTY, fields.HOLD)
_LEGS = replace(
    survey.LEGS,
    fields={**survey.LEGS.fields, **_NAMING, **_OF_A_MODEL, **_MEASURED},
    needs=((*survey.LEGS.needs[0], *_MEASURED),),
)
SURVEY = replace(survey.TABLES, main=_LEGS)
MODEL_ONLY = (airway.MEASURED_AIRFLOW, fields.MEASURED_DROP, FIXED_AIRFLOW, CLOSED)
EITHER = replace(_LEGS, fields={**_LEGS.fields, **by_key(*MODEL_ONLY)})
