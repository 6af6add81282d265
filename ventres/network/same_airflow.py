"""Solve a network again with all its fans faster or slower, to give a wanted total airflow."""

from dataclasses import replace

import numpy as np

from ventres.arrays import first_known
from ventres.errors import VentresError
from ventres.network.assembly import assemble
from ventres.network.model import Model
from ventres.network.results import Solved, solve
from ventres.network.totals import totals_of

_SPEEDS = (0.5, 1.5)  # Of the present speed. Beyond these, the mine needs other fans.
_MOST_STEPS, _CLOSE = 10, 1e-6
_UNSOUND = {"fan-stalls", "fan-below-curve", "fan-beyond-curve", "fan-backwards"}


def _at_speed(model: Model, near: Solved, factor: float) -> Solved | None:
    """By the fan laws, a constant Fan pressure changes with the square of the speed."""
    old = near.rows
    percent = np.where(old.has("fan") & ~old.has("fan_speed"), 1, np.nan)
    speeds = {
        "fan_speed": old["fan_speed"] * factor,
        "relative_speed": first_known(old["relative_speed"], percent) * factor,
        "fan_pressure": old["fan_pressure"] * factor**2,
    }
    model = replace(model, columns={**model.columns, **speeds})
    circuit = assemble(rows := model.rows(), model, near.circuit.layout)
    try:
        return solve(rows, circuit, near.balance) if circuit else None
    except VentresError:
        return None


def at_total_airflow(model: Model, solved: Solved, wanted: float) -> tuple[float, Solved] | None:
    """Find the one factor on every fan's speed that gives the `wanted` total airflow.

    Return it with that solution. Return None if there is none, if a fan would leave its curve, or
    if a fixed airflow would need a new booster.
    """
    factor, airflow = 1.0, totals_of(solved).airflow
    slope = airflow  # The fan laws give the first step, and secants the rest.
    for _ in range(_MOST_STEPS):
        step = (wanted - airflow) / slope if slope > 0 else np.inf
        factor += step
        trial = _at_speed(model, solved, factor) if _SPEEDS[0] <= factor <= _SPEEDS[1] else None
        if trial is None:
            return None
        former, airflow = airflow, totals_of(trial).airflow
        if abs(airflow - wanted) <= _CLOSE * wanted:
            is_sound = not any(f.code in _UNSOUND for f in trial.rows.findings)
            is_sound &= not ((trial.spare < 0) & ~(solved.spare < 0)).any()
            return (factor, trial) if is_sound else None
        slope = (airflow - former) / step
    return None
