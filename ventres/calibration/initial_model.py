"""Build a model from a survey alone, as the start of its calibration."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.equipment import effective_opening
from ventres.airways.linings import LININGS
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.calibration.initial import DOOR
from ventres.calibration.surveyed import Surveyed
from ventres.inputs.field import Field, amount
from ventres.inputs.rows import Level, Rows
from ventres.physics import flow
from ventres.physics.constants import STANDARD_DENSITY
from ventres.survey.accuracy import COVERAGE
from ventres.survey.regulators import regulator_shares

_FRICTION = airway.keys(*airway.FRICTION)
_LOSSES = airway.keys(*airway.LOCAL_LOSSES, *airway.EQUIPMENT)
_TYPICAL_LINING = "average blasted"
_UNLIKE_ITS_WALL = 4.0  # times what its description gives, or so many times less
_UNDESCRIBED = 1.5  # The standard deviation of ln R, in a leg of which nothing is known.


def _give_walls(rows: Rows, surveyed: Surveyed, sized: Mask) -> None:
    """Give each leg a wall: its own, the default, or one like the measured walls."""
    legs, analysis = surveyed.rows, surveyed.analysis
    for key in (*_FRICTION, *_LOSSES):
        if key in legs.typed:
            rows.fill(key, sized & legs.has(key), legs.typed[key])
    untabulated = rows.has("lining") & np.isnan(analysis.results.lining_k)
    if (bare := sized & ~rows.has(*_FRICTION[:-1]) & (untabulated | ~rows.has("lining"))).any():
        walls = analysis.results.k[
            ~analysis.devices & (analysis.results.k < airway.K_FACTOR.usual[1])
        ]
        k = float(np.median(walls)) if walls.size > 2 else LININGS[_TYPICAL_LINING].k
        whence = (
            "the median of the measured k factors"
            if walls.size > 2
            else f"the value for {_TYPICAL_LINING} rock"
        )
        rows.fill("k", bare, k)
        shown = amount(k, airway.K_FACTOR.unit(rows.system), 3)
        message = (
            f"no k factor or tabulated lining is given, so the fit starts from {shown}, {whence}."
        )
        surveyed.rows.remark(Level.ASSUMPTION, bare, "initial-wall-assumed", message)


def _give_contents(rows: Rows, surveyed: Surveyed, sized: Mask) -> None:
    """Enter each leg's equipment as plain losses, since the model has only its open section."""
    legs, readings = surveyed.analysis.legs, surveyed.analysis.legs.readings
    where = sized & surveyed.rows.has(*airway.keys(*airway.CONTENTS))
    if not where.any():
        return
    for key in _LOSSES:
        rows.clear(key, where)
    for key, values in (
        ("shock_factor", readings.shock_factor),
        ("equivalent_length", readings.length - legs.length),
        ("added_resistance", readings.added_resistance),
    ):
        rows.fill(key, where & (np.abs(values) > 0), values)


def _described(rows: Rows, surveyed: Surveyed) -> Floats:
    """The resistance that each leg's description gives, near enough."""
    readings, results = surveyed.analysis.legs.readings, surveyed.analysis.results
    k = first_known(rows["k"], results.lining_k, LININGS[_TYPICAL_LINING].k)
    walls = flow.rational_resistance(
        k / flow.K_PER_F, readings.length, readings.perimeter, readings.area
    )
    local = flow.shock_resistance(readings.shock_factor, readings.area)
    return np.asarray(STANDARD_DENSITY * (walls + local) + readings.added_resistance)


def _loosen(rows: Rows, where: Mask, resistance: Floats | float, deviation: float) -> None:
    for key in (*_FRICTION, *_LOSSES):
        rows.clear(key, where)
    rows.fill("resistance", where, resistance)
    unstated = where & ~rows.has("resistance_uncertainty")
    rows.fill("resistance_uncertainty", unstated, np.expm1(COVERAGE * deviation))


def _give_openings(rows: Rows, legs: Rows) -> None:
    """Take each leg's regulator out of its added resistance, so that a what-if can replace it."""
    added = rows["added_resistance"]
    share = regulator_shares(legs, rows["area"], first_known(added, 0))
    opening = effective_opening(share, rows["area"])
    if (apart := is_known(opening) & ~rows.has("regulator_opening")).any():
        rows.fill("regulator_opening", apart, opening)
        rows.fill("added_resistance", apart, added - share)
        rows.clear("added_resistance", apart & np.isclose(added, share, rtol=1e-9, atol=0))
        rows.vouched = rows.vouched | apart


@np.errstate(all="ignore")
def initial_airways(
    surveyed: Surveyed, columns: Mapping[Field, Any], inputs: Mapping[str, Field]
) -> Rows:
    """Make an airway of each leg, with the initial estimate of its resistance.

    That is from its wall, so that its drop tells of its lining; or else from its drop. `columns`
    are what the survey measured, and `inputs` are all the columns that a model may have.
    """
    analysis, legs = surveyed.analysis, surveyed.rows
    rows = Rows({**inputs, airway.PROFILES.key: airway.PROFILES}, legs.count, legs.system)
    for field, values in columns.items():
        if field not in (airway.RESISTANCE, airway.AIRFLOW):
            rows.put(field.key, values)
    for key in ("hold", "resistance_uncertainty"):
        if key in legs.typed:
            rows.put(key, legs.typed[key])
    measured = np.where(analysis.results.resistance > 0, analysis.results.resistance, np.nan)
    sized = is_known(rows["area"]) & (rows["length"] > 0) & ~analysis.fan_alone
    stated = (legs["your_resistance"] > 0) & ~sized
    _give_walls(rows, surveyed, sized)
    _give_contents(rows, surveyed, sized)
    described = np.where(sized, _described(rows, surveyed), np.nan)
    unlike = is_known(measured) & ~(np.abs(np.log(measured / described)) < np.log(_UNLIKE_ITS_WALL))
    regulator = regulator_shares(legs, rows["area"], measured)
    _loosen(rows, unlike, measured - regulator, DOOR)
    rows.fill("added_resistance", unlike & (regulator > 0), regulator)
    rows.fill("resistance", analysis.fan_alone, 0.0)
    rows.fill("resistance", stated & ~unlike, legs["your_resistance"])
    added = analysis.legs.readings.added_resistance
    door = ~sized & ~rows.has("resistance") & (added > 0)
    rows.fill("added_resistance", door, added)
    if (unknown := ~sized & ~door & ~rows.has("resistance")).any():
        others = first_known(measured, described)
        guess = (
            float(np.median(others[others > 0]))
            if (others > 0).any()
            else airway.RESISTANCE.typical
        )
        _loosen(rows, unknown, guess, _UNDESCRIBED)
        message = (
            "this leg has no pressure drop and no size, so the initial estimate of its "
            "resistance is very rough. Give its length and its area or dimensions."
        )
        surveyed.rows.remark(Level.DOUBT, unknown, "initial-resistance-assumed", message)
    _give_openings(rows, legs)
    return rows
