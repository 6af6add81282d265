"""The working of a calibrated airway: its fitted resistance, and what follows from that."""

from functools import partial
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Ints
from ventres.calibration import fields
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.readings import Quantity
from ventres.inputs.field import System
from ventres.inputs.worked import Line, Working, Workings, answer, facts_of, term
from ventres.network.results import Solved

_FORMER, _FITTED = fields.FORMER[airway.RESISTANCE], "In the fitted network"
_LOWEST, _HIGHEST = fields.LOWEST, fields.HIGHEST
# fmt: off
_STEPS = (
    ("Fitted resistance, with any door", "The fit", "R = the former R × the fitted factor",
     "{former} × {factor}", airway.RESISTANCE),
    (_LOWEST.header, "95 % confidence interval", "R lowest = the former R × the least factor",
     "{former} × {least}", _LOWEST),
    (_HIGHEST.header, "95 % confidence interval", "R highest = the former R × the greatest factor",
     "{former} × {greatest}", _HIGHEST),
    ("Pressure drop", "McPherson, eq. 2.50", "p = R (ρ / 1.2) Q |Q|",
     "{resistance} × ({density} / 1.2) × {airflow} × {size}", airway.PRESSURE_DROP),
    ("Air power", "By definition", "W = p Q", "{pressure_drop} × {airflow}", airway.AIR_POWER),
)
# fmt: on


def _workings(figures: dict[str, Any], system: System, some: Ints) -> list[Working | None]:
    def of(row: int) -> Working:
        own = {key: float(values[row]) for key, values in figures.items()}
        terms = {key: term(value) for key, value in own.items()}
        before = [(_FORMER, own["former"]), (fields.FORMER_AIRFLOW, own["former_airflow"])]
        after = [(field, own[field.key]) for field in (airway.AIRFLOW, airway.DENSITY)]
        lines = [
            Line(title, source, formula, numbers.format_map(terms), answer(of, own[of.key], system))
            for title, source, formula, numbers, of in _STEPS
            if np.isfinite(own[of.key])
        ]
        facts = {"Before": facts_of(before, system, 6), _FITTED: facts_of(after, system, 6)}
        return Working(facts, lines)

    return [of(row) for row in some.tolist()]


def workings(fitted: Calibrated, final: Solved, system: System) -> Workings:
    results, factor = final.results, np.exp(fitted.after.x)
    least, greatest = np.exp(fitted.intervals.lowest), np.exp(fitted.intervals.highest)
    figures = {
        "former": results.resistance / factor,
        "former_airflow": fitted.before.values[Quantity.AIRFLOW],
        "factor": factor,
        "least": least,
        "greatest": greatest,
        "lowest": results.resistance / factor * least,
        "highest": results.resistance / factor * greatest,
        "size": np.abs(results.airflow),
    }
    kept = ("resistance", "airflow", "density", "pressure_drop", "air_power")
    return partial(_workings, figures | {key: getattr(results, key) for key in kept}, system)
