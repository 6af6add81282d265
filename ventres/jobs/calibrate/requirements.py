"""Carry a survey's requirements to the airways of the model."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields
from ventres.airways.assessment import Demand
from ventres.airways.direction import stated_way
from ventres.airways.requirements import read_limits
from ventres.arrays import Floats, Ints, Mask
from ventres.inputs.field import Field
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.work import Work
from ventres.jobs.network.read import NetworkInput


def _strictest(field: Field, values: Floats, row: Ints, start: Floats) -> Floats:
    """Each airway's strictest limit, of its own in `start` and its legs' `values`."""
    limits, stricter = start.copy(), np.fmin if field is fields.MAXIMUM_VELOCITY else np.fmax
    stricter.at(limits, row, values)
    return limits


def _carry(rows: Rows, legs: Rows, row: Ints, field: Field, where: Mask) -> None:
    key = field.key
    if field is not fields.MINIMUM_AIRFLOW:  # There, a 0 asks for nothing.
        where = where & (legs[key] != 0)
    if not (where := where & legs.has(key)).any():
        return
    own = np.where(rows[key] == 0, np.nan, rows[key])
    limits = _strictest(field, legs[key][where], row[where], own)
    rows.fill(key, np.isin(np.arange(rows.count), row[where]), limits)
    given = np.array([legs[key], own[row]])
    legs.remark(
        Level.DOUBT,
        where & (np.abs(given - limits[row]) > 1e-6 * limits[row]).any(axis=0),
        "requirements-differ",
        f"the model or another leg gives this airway a different {field.header}. ventres uses "
        "the strictest. If that is out of date, correct it.",
        about=[key],
    )


def with_surveyed_requirements(
    reading: NetworkInput, survey: Work, legs: Rows, row: Ints, ways: Floats
) -> tuple[NetworkInput, list[Demand]]:
    """Give each leg's requirements to its airway, which is its `row`, or -1.

    `ways` is -1 where a leg's air is required from its airway's end to its start. A model has no
    column for that, so those minimums are returned, to be tested in this run alone.
    """
    rows, model = reading.source.rows, reading.model
    rates = {model.air_per_diesel_power, survey.given(fields.AIR_PER_DIESEL_POWER)}
    rate = max(filter(None, rates), default=None)
    way = stated_way(rows, reading.circuit.airways.rise)
    against = (row >= 0) & (ways * way[row] < 0)
    keys = fields.keys(*fields.REQUIREMENTS)
    for field in fields.REQUIREMENTS:
        _carry(rows, legs, row, field, (row >= 0) & ~(against & (field in fields.FOR_AIRFLOW)))
    legs.remark(
        Level.DOUBT,
        legs.has(*keys) & (row < 0),
        "requirement-not-tested",
        "no airway of the model matches this leg, so ventres cannot test its requirements. Give "
        "the leg the name of its airway.",
    )
    legs.remark(
        Level.DOUBT,
        legs.has("diesel_power") & (len(rates - {None}) > 1),
        "requirements-differ",
        "the model and the survey give a different Air per diesel power. ventres uses the "
        "larger. If that is out of date, correct it.",
    )
    against &= legs.has("minimum_airflow") | legs.has("diesel_power") & (legs["diesel_power"] != 0)
    legs.remark(
        Level.DOUBT,
        against,
        "requirement-not-saved",
        "this leg runs against its airway in the model. ventres tests its minimum airflow in the "
        "leg's direction, but cannot save that minimum in the calibrated model. To keep it, swap "
        "the airway's From and To in the model.",
    )
    least = read_limits(legs.scratch(), rate).minimum_airflow[against]
    least = _strictest(fields.MINIMUM_AIRFLOW, least, row[against], np.full(rows.count, np.nan))
    asked = np.isin(np.arange(rows.count), row[against])
    columns = {**model.columns, **{key: rows.typed[key] for key in keys if key in rows.typed}}
    return (
        replace(reading, model=replace(model, columns=columns, air_per_diesel_power=rate)),
        [Demand(fields.MINIMUM_AIRFLOW, asked, least, -way)] if against.any() else [],
    )
