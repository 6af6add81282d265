"""A fitted resistance in the terms of the input: a k factor, a shock factor and a door."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import parts_shown
from ventres.airways.description import Airways
from ventres.arrays import Floats, Texts, first_known, is_known, sums
from ventres.calibration import fields
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.diagnosis import DETERMINED, NARROWED, narrowing
from ventres.calibration.parts import Parts
from ventres.inputs.field import Columns
from ventres.inputs.rows import Rows
from ventres.physics import flow
from ventres.physics.constants import STANDARD_DENSITY
from ventres.survey.accuracy import COVERAGE
from ventres.text import listing

READINGS, PARTLY, GUESS, HELD = "the readings", "the readings, in part", "the guess", "held"
SUM_OF = "the sum of"
_K_RANGES = (airway.K_FACTOR.possible, airway.K_FACTOR.usual)


def knowledge(narrowing: Floats) -> Texts:
    words = np.select([narrowing <= DETERMINED, narrowing <= NARROWED], [READINGS, PARTLY], GUESS)
    return words.astype(object)


def known_from(names: Texts, fitted: Calibrated) -> Texts:
    words = np.where(fitted.initial.prior.total > 0, knowledge(fitted.narrowing), HELD)
    for chain in fitted.unparted:
        words[chain] = f"{SUM_OF} {listing(names[chain].tolist(), most=6)}"
    return words


@np.errstate(all="ignore")
def _equivalent_k(rows: Rows, before: Airways, fitted: Calibrated, parts: Parts) -> Floats:
    """The k factor that gives each wall's fitted resistance, so that a new size can be tried.

    Where a stated resistance won over a wall, it may hold a door, and only a usual k is believed.
    """
    length = before.length + before.equivalent_length
    per_f = flow.rational_resistance(np.ones(()), length, before.perimeter, before.area)
    k, walled = flow.K_PER_F * parts.own / per_f, is_known(fitted.initial.k)
    overruled = is_known(rows.aside.get("k", np.nan * k))
    possible, usual = ((k >= low) & (k <= high) for low, high in _K_RANGES)
    return np.where(((walled & possible) | (overruled & usual)) & (before.length > 0), k, np.nan)


@np.errstate(all="ignore")
def wall_columns(rows: Rows, before: Airways, fitted: Calibrated, parts: Parts) -> Columns:
    """Give the k factor and the shock losses that produce each fitted Resistance."""
    k = _equivalent_k(rows, before, fitted, parts)
    columns = [
        (airway.K_FACTOR, k),
        (airway.SHOCK_FACTOR, parts.shock / flow.shock_resistance(np.ones_like(k), before.area)),
        (airway.EQUIVALENT_LENGTH, before.equivalent_length),
    ]
    return [
        (field, np.where(given, values, np.nan))
        for field, values in columns
        if (given := is_known(k) & (np.abs(values) > 0)).any()
    ]


def door_columns(rows: Rows, parts: Parts, whole: Floats) -> Columns:
    """The fitted doors. A regulator is not among them, since it has its fitted opening."""
    has_device = rows.has(*airway.keys(*airway.DEVICES))
    has_door = rows.has("added_resistance") | (has_device & np.isnan(parts.opening))
    added = np.where(has_door, STANDARD_DENSITY * (parts.door - parts.regulator), np.nan)
    return [(airway.ADDED_RESISTANCE, added), (fields.WHOLE, whole)] if has_device.any() else []


@np.errstate(all="ignore")
def part_columns(rows: Rows, before: Airways, parts: Parts) -> Columns:
    """Split each fitted resistance into parts. Steelwork keeps its share of the shock losses."""
    steelwork = parts.shock * first_known(before.steelwork / before.shock_factor, 0)
    along = before.length + before.equivalent_length
    extra = parts.own * first_known(before.equivalent_length / along, 0)
    shares = (parts.own - extra, parts.shock - steelwork + extra, steelwork, parts.door)
    return [
        (field, STANDARD_DENSITY * share)
        for field, share in zip(airway.PARTS, shares, strict=True)
        if field in parts_shown(rows)
    ]


def lining_columns(fitted: Calibrated) -> Columns:
    """Each lining's k: the mean by length of its airways' k before, each with the fitted factor."""
    prior, count = fitted.initial.prior, len(fitted.initial.linings)
    length = first_known(fitted.before.circuit.airways.length, 0) * (prior.lining > 0)

    def k_at(linings: Floats) -> Floats:
        k = first_known(fitted.initial.k, 0) * fitted.initial.wall_factors(linings)
        return sums(prior.lining, k * length, count)[1:] / sums(prior.lining, length, count)[1:]

    errors, reach = fitted.after.linings, COVERAGE * fitted.lining_deviation
    deviation = fitted.lining_deviation[1:]
    return [
        (airway.K_FACTOR, k_at(errors)),
        (fields.LOWEST_K, k_at(errors - reach)),
        (fields.HIGHEST_K, k_at(errors + reach)),
        (fields.FORMER[airway.K_FACTOR], k_at(0 * errors)),
        (fields.KNOWLEDGE, knowledge(narrowing(prior.lining_variance[1:], deviation**2))),
    ]
