"""The working of a survey's legs. Each step shows numbers that the reduction has produced."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.outline import read_outline
from ventres.airways.variation import Variation, length_of
from ventres.airways.variation_working import with_variation
from ventres.arrays import Floats, first_known
from ventres.inputs.field import Columns, Field, System
from ventres.inputs.rows import Rows
from ventres.inputs.worked import GIVEN, Line, Working, Workings, answer, facts_of, row_by_row, term
from ventres.physics import flow
from ventres.physics.constants import GRAVITY
from ventres.survey.analysis import Analysis
from ventres.survey.legs import INFERRED
from ventres.survey.reduction import station_air, station_velocities

_Step = tuple[str, str, str, str, Field]  # Title, source, formula, numbers and result.
_ENERGY = "The steady-flow energy equation"
_BAROMETERS = ("p1", "p2")  # Their difference is what counts, so they keep more digits.


def _figures(analysis: Analysis) -> dict[str, Any]:
    readings, results = analysis.legs.readings, analysis.results
    p1, p2, t1, t2, gas = station_air(readings)
    u1, u2 = station_velocities(readings, results.mass_flow, p1 / (gas * t1), p2 / (gas * t2))
    unread = np.isnan(readings.start.dry_bulb) & np.isnan(readings.end.dry_bulb)
    figures: dict[str, Any] = {
        "p1": p1, "p2": p2, "t1": t1, "t2": t2, "gas": gas, "u1": u1, "u2": u2,
        "tm": flow.log_mean(t1, t2), "rise": readings.rise, "g": GRAVITY,
        "size": np.abs(results.airflow), "open": readings.area, "edge": readings.perimeter,
        "run": readings.length, "shock": readings.shock_factor, "fan": readings.fan,
        "added": readings.added_resistance, "gauge": readings.gauge, "side": readings.gauge_side,
        "by_barometer": readings.by_barometer, "stated_density": readings.density,
        "stated_airflow": readings.airflow, "stated_mass": readings.mass_flow,
        "at_one_density": unread & np.isfinite(readings.density),
    }  # fmt: skip
    return vars(results) | {k: np.broadcast_to(v, p1.shape) for k, v in figures.items()}


def _drop_steps(leg: dict[str, Any]) -> Iterator[_Step]:
    drop, head = airway.PRESSURE_DROP, "({u1}² - {u2}²) / 2 - {g} × {rise}"
    if leg["method"] == INFERRED:
        return
    if leg["by_barometer"] and leg["at_one_density"]:
        formula = "p = ρ ((u1² - u2²)/2 - g ΔZ) + P1 - P2 + fan"
        numbers = f"{{density}} × ({head}) + {{p1}} - {{p2}} + {{fan}}"
        yield "Pressure drop, from barometers", _ENERGY, formula, numbers, drop
    elif leg["by_barometer"]:
        formula = "p = ρ ((u1² - u2²)/2 - g ΔZ - R Tm ln(P2/P1)) + fan"
        numbers = f"{{density}} × ({head} - {{gas}} × {{tm}} × ln({{p2}} / {{p1}})) + {{fan}}"
        yield "Pressure drop, from barometers", _ENERGY, formula, numbers, drop
    elif leg["side"] and first_known(leg["rise"], 0):
        formula = "p = reading / (1 ± tanh(g ΔZ / (2 R Tm))), with + for a gauge at the start"
        numbers = "{gauge} / (1 + {side} × tanh({g} × {rise} / (2 × {gas} × {tm})))"
        yield (
            "Pressure drop, from the gauge",
            "Corrected for the air in the tube",
            formula,
            numbers,
            drop,
        )


def _steps(leg: dict[str, Any]) -> Iterator[_Step]:
    if np.isnan(leg["stated_density"]) and np.isfinite(leg["p1"]):
        numbers = "({p1} / ({gas} × {t1}) + {p2} / ({gas} × {t2})) / 2"
        formula = "ρ = (P1 / (R T1) + P2 / (R T2)) / 2"
        yield (
            "Mean density",
            "The gas law, with R of the moist air",
            formula,
            numbers,
            airway.DENSITY,
        )
    if np.isnan(leg["stated_airflow"]) and np.isfinite(leg["stated_mass"]):
        numbers = "{stated_mass} / {density}"
        yield "Airflow, from mass flow", "McPherson, eq. 2.2", "Q = M / ρ", numbers, airway.AIRFLOW
    elif np.isnan(leg["stated_airflow"]) and np.isfinite(leg["open"]):
        title = "Airflow, from the mean velocity"
        yield title, "McPherson, eq. 2.4", "Q = u A", "{velocity} × {open}", airway.AIRFLOW
    yield from _drop_steps(leg)
    walls = "({rational_resistance} - {shock} / (2 × {open}²) - {added} / 1.2)"
    # fmt: off
    yield ("Rational resistance", "McPherson, eq. 2.50", "R_t = p / (ρ Q |Q|)",
           "{pressure_drop} / ({density} × {airflow} × {size})", airway.RATIONAL_RESISTANCE)
    yield ("Atkinson resistance", "At 1.2 kg/m³", "R = 1.2 R_t", "1.2 × {rational_resistance}",
           airway.RESISTANCE)
    yield ("Chézy-Darcy f, of the walls alone", "McPherson, eq. 2.51",
           "f = (R_t - X / (2 A²) - R added / 1.2) 2 A³ / ((L + Le) per)",
           walls + " × 2 × {open}³ / ({run} × {edge})", airway.CHEZY_DARCY_F)
    yield ("Atkinson k factor", "At 1.2 kg/m³", "k = 0.6 f", "0.6 × {chezy_darcy_f}",
           airway.K_FACTOR)
    yield "Air power", "By definition", "W = p Q", "{pressure_drop} × {airflow}", airway.AIR_POWER
    # fmt: on


def _of_leg(
    readings: Columns,
    figures: dict[str, Any],
    along: tuple[Variation, Floats],
    system: System,
    row: int,
) -> Working:
    leg = {key: values[row] for key, values in figures.items()}
    terms = {
        key: term(float(value), 9 if key in _BAROMETERS else 6)
        for key, value in leg.items()
        if not isinstance(value, str)
    }
    lines = [
        Line(title, source, formula, numbers.format_map(terms), answer(of, leg[of.key], system))
        for title, source, formula, numbers, of in _steps(leg)
        if np.isfinite(leg[of.key])
    ]
    given = facts_of(((field, values[row]) for field, values in readings), system)
    uniform = Working({GIVEN: given, "Reduced": [("Method", leg["method"])]}, lines)
    cells, (variation, length) = {k.key: values[row] for k, values in readings}, along
    return with_variation(uniform, cells, variation[row], length[row], system)


@np.errstate(all="ignore")
def workings(rows: Rows, analysis: Analysis, system: System) -> Workings:
    readings = [
        (k, rows.typed[key]) for key, k in rows.fields.items() if key in rows.typed and not k.raw
    ]
    along = read_outline(rows.scratch()).variation, length_of(rows)
    one = partial(_of_leg, readings, _figures(analysis), along, system)
    return partial(row_by_row, one, rows.failed)
