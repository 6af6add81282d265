"""One duct's calculation as it would be written by hand, with the numbers that it produced."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from ventres.airways import fields as airway
from ventres.ducts import fields
from ventres.ducts.model import SolvedDucts
from ventres.fans import fields as fan
from ventres.inputs.field import Field, System
from ventres.inputs.worked import GIVEN, Line, Working, answer, facts_of, term
from ventres.text import figure

_FRICTION, _LEAKS = "Atkinson", "Leaks as orifices"
FORMULAS = (
    ("Friction", "dp/dx = r Q², r = k (ρ / 1.2) per / A³", _FRICTION),
    ("Leakage", "dQ/dx = c √p, c = leakage × per √(2 / ρ)", _LEAKS),
    ("Forcing", "p0 = 0 at the face; p fan = p + ρ u² / 2", "Total pressure"),
    ("Exhausting", "p0 = (1 + X entry) ρ u² / 2; p fan = p + ρ (u outlet² - u²) / 2",
     "Total pressure"),
)  # fmt: skip
SPACED_FORMULAS = (
    ("A fan along the duct", "p behind = p - p fan (Q)", "The fan's curve"),
    ("Leakage where p is negative", "dQ/dx = -c √|p|", _LEAKS),
)
_INTEGRATED = "dp/dx = r Q² and dQ/dx = c √p, integrated from the face"
_INVARIANT = "The exact invariant of the two equations"
_DEFINED = "By definition"
_OWN_UNITS = {"r": "Ns²/m⁹", "r_all": "Ns²/m⁹", "c": "m²/s at 1 Pa"}
_RESULTS = {field.key: field for field in fields.RESULTS} | {
    "area": airway.AREA,
    "per": airway.PERIMETER,
    "p0": fields.STATIC,
    "by_hand": fields.FAN_AIRFLOW,
}
_HAND_LIMIT = 2.0  # Of N. Up to here, the hand formula is within 1 %.

_Step = tuple[str, str, str, str, str]  # Title, source, formula, numbers and the answer's key


def _given(inputs: Mapping[str, Any], row: int) -> dict[str, Any]:
    cells = {key: values[row] for key, values in inputs.items() if key in fields.INPUTS}
    return {key: cell for key, cell in cells.items() if cell != "" and cell == cell}


def _values(given: Mapping[str, Any], solved: SolvedDucts, row: int) -> dict[str, Any]:
    wall, line = solved.wall, solved.line.take(row)
    values = {"parallel_airways": 1, **given, **vars(line)}
    values |= {key: column[row] for key, column in vars(solved.results).items()}
    face, flow, whole = values["airflow"], values["fan_airflow"], line.r + line.local / line.length
    n = line.c * line.length * math.sqrt(whole * line.length)
    return values | {
        "area": wall.open_area[row],
        "per": wall.whole_perimeter[row],
        "shock": wall.total_shock_factor[row],
        "extra": wall.extra_length[row],
        "added": wall.whole_added[row],
        "entry": solved.entry[row],
        "outlet": wall.open_area[row] if math.isnan(solved.outlet[row]) else solved.outlet[row],
        "r_all": whole,
        "p0": line.start * face**2,
        "leaked": flow - face,
        "integral": line.c * line.length,
        "felt": values["fan_pressure"] / flow**2,
        "n": n,
        "by_hand": face * (1 + n / 3) ** 2,
    }


# fmt: off
def _section(given: Mapping[str, Any]) -> Iterator[_Step]:
    n, count = ("n ", "{parallel_airways} × ") if "parallel_airways" in given else ("", "")
    if "diameter" in given:
        yield "Area", "Geometry", f"A = {n}π D² / 4", count + "π × {diameter}² / 4", "area"
        yield "Perimeter", "Geometry", f"per = {n}π D", count + "π × {diameter}", "per"


def _coefficients(given: Mapping[str, Any], has_local: bool) -> Iterator[_Step]:
    title = "Resistance per metre"
    if "resistance" in given:
        yield (title, _DEFINED, "r = R (ρ / 1.2) / L",
               "{resistance} × ({density} / 1.2) / {length}", "r")
    elif "actual_resistance" in given:
        yield title, _DEFINED, "r = Ra / L", "{actual_resistance} / {length}", "r"
    else:
        yield (title, _FRICTION, "r = k (ρ / 1.2) per / A³",
               "{k} × ({density} / 1.2) × {per} / {area}³", "r")
    if has_local:
        yield ("Resistance per metre, with shock losses", "Spread evenly along the duct",
               "r = r wall (1 + Le / L) + X ρ / (2 A² L)",
               "{r} × (1 + {extra} / {length}) + {shock} × {density} / (2 × {area}² × {length})",
               "r_all")
    if "leakage" in given:
        yield ("Leakage per metre", _LEAKS, "c = leakage × per √(2 / ρ)",
               "{leakage} × {per} × √(2 / {density})", "c")
    else:
        yield ("Leakage per metre", "L/s from 100 m at 1 kPa, for each of n ducts",
               "c = n × coefficient / (1,000 × 100 × √1,000)",
               "{parallel_airways} × {leakage_coefficient} / (1,000 × 100 × √(1,000))", "c")


def _flows(values: Mapping[str, Any], driven: bool) -> Iterator[_Step]:
    if driven:
        yield ("Fan airflow", "Where the fan's pressure meets the leaky duct's R Q²",
               "Q fan = √(p fan / R)", "√({fan_pressure} / {felt})", "fan_airflow")
        yield ("Face airflow", _INTEGRATED, "Q face = Q fan - ∫ c √p dx",
               "{fan_airflow} - {leaked}", "airflow")
    else:
        yield ("Fan airflow", _INTEGRATED, "Q fan = Q face + ∫ c √p dx", "{airflow} + {leaked}",
               "fan_airflow")
    if not values["start"] and 0 < values["n"] <= _HAND_LIMIT:
        yield ("Fan airflow, as a check by hand", "Voronin's formula, second-hand: within 1 %",
               "Q fan = Q face (1 + c L √(r L) / 3)²",
               "{airflow} × (1 + {c} × {length} × √({r_all} × {length}) / 3)²", "by_hand")


def _static(values: Mapping[str, Any]) -> _Step:
    title = "Static pressure in the duct, at the fan"
    if values["leaked"] < 1e-9 * values["airflow"]:
        return (title, _FRICTION, "p = p0 + r L Q²",
                "{p0} + {r_all} × {length} × {airflow}²", "static_pressure")
    return (title, _INVARIANT, "p = (p0^1.5 + r (Q fan³ - Q face³) / (2 c))^(2/3)",
            "({p0}^1.5 + {r_all} × (({airflow} + {leaked})³ - {airflow}³) / (2 × {c}))^(2/3)",
            "static_pressure")


def _from_readings(values: Mapping[str, Any]) -> Iterator[_Step]:
    yield ("Leakage per metre", "Integrated between the readings, with p from the invariant",
           "c = (∫ dQ / √p) / L", "{integral} / {length}", "c")
    if values["c"]:
        yield ("Resistance per metre", _INVARIANT, "r = 2 c (p^1.5 - p0^1.5) / (Q fan³ - Q face³)",
               "2 × {c} × ({static_pressure}^1.5 - {p0}^1.5) / ({fan_airflow}³ - {airflow}³)",
               "r_all")
    else:
        yield ("Resistance per metre", _FRICTION, "r = (p - p0) / (L Q²)",
               "({static_pressure} - {p0}) / ({length} × {airflow}²)", "r_all")
    if values["local"]:
        yield ("Resistance per metre, without shock losses", "Spread evenly along the duct",
               "r = (r all L - X ρ / (2 A²)) / (L + Le)",
               "({r_all} × {length} - {shock} × {density} / (2 × {area}²)) / ({length} + {extra})",
               "r")
    yield ("Atkinson k factor", "At 1.2 kg/m³", "k = r (1.2 / ρ) A³ / per",
           "{r} × (1.2 / {density}) × {area}³ / {per}", "k")
    yield ("Leakage", _LEAKS, "leakage = c / (per √(2 / ρ))", "{c} / ({per} × √(2 / {density}))",
           "leakage")


def _duty(values: Mapping[str, Any], exhausting: bool) -> Iterator[_Step]:
    source, formula = "The fan also gives the air its velocity", "p + ρ (Q fan / A)² / 2"
    numbers = "{static_pressure} + {density} × ({fan_airflow} / {area})² / 2"
    if exhausting:
        source = "The velocity pressure at the fan's outlet is lost"
        formula = "p - ρ (Q fan / A)² / 2 + ρ (Q fan / A outlet)² / 2"
        numbers = numbers.replace("+", "-") + " + {density} × ({fan_airflow} / {outlet})² / 2"
    if values["added"]:
        formula += " + R added (ρ / 1.2) Q fan²"
        numbers += " + {added} × ({density} / 1.2) × {fan_airflow}²"
    yield "Fan total pressure", source, f"p fan = {formula}", numbers, "fan_pressure"
    yield ("Share of the air that leaks", _DEFINED, "share = (Q fan - Q face) / Q fan",
           "{leaked} / {fan_airflow}", "lost")
    yield "Air power", _DEFINED, "W = p fan Q fan", "{fan_pressure} × {fan_airflow}", "air_power"


_SUCTION = ("Suction at the face", "The velocity pressure and the entry loss",
            "p0 = (1 + X entry) ρ (Q face / A)² / 2",
            "(1 + {entry}) × {density} × ({airflow} / {area})² / 2", "p0")
# fmt: on


def _fan_by_fan(solved: SolvedDucts, row: int, system: System) -> Iterator[Line]:
    """The steps for spaced fans, from the face to the first fan, and then their totals."""
    stages, line, results = solved.stages, solved.line.take(row), solved.results
    count, spacing = int(solved.drives.series[row]), solved.spacing[row]
    r, flow = float(line.r + line.local / line.length), stages.face[row]
    pressure, end = float(line.start * flow**2), float(line.length)
    what = "Suction" if solved.exhausting[row] else "Static pressure"

    def step(title: str, source: str, formula: str, numbers: str, of: Field, value: float) -> Line:
        return Line(title, source, formula, numbers, answer(of, value, system))

    # fmt: off
    for n in reversed(range(count)):
        name, reach = f"fan {n + 1}", end - n * spacing
        q, p, rise = (values[n, row] for values in (stages.airflow, stages.static, stages.rise))
        mean = math.sqrt(abs(p - pressure) / (r * reach)) if r else flow
        yield step(f"Airflow through {name}",
                   "Integrated from the face airflow at which every fan is on its curve",
                   "Q = Q0 + ∫ c sign(p) √|p| dx", f"{term(flow)} + {term(q - flow)}",
                   fields.FAN_AIRFLOW, q)
        yield step(f"{what} on the face's side of {name}",
                   "Atkinson, with the root mean square airflow of this part", "p = p0 + r L Q²",
                   f"{term(pressure)} + {term(r)} × {term(reach)} × {term(mean)}²",
                   fields.STATIC, p)
        if n:
            yield step(f"{what} on the other side of {name}", "The fan's curve, at that airflow",
                       "p behind = p - p fan", f"{term(p)} - {term(rise)}", fields.STATIC, p - rise)
        flow, pressure, end = q, p - rise, n * spacing
    rises, flows = stages.rise[:count, row].tolist(), stages.airflow[:count, row].tolist()
    yield step("Total pressure of fan 1", "R is for the velocity pressure and any added resistance",
               "p fan = p + R Q²",
               f"{term(stages.static[0, row])} + {term(float(line.at_the_fan))} × {term(flow)}²",
               fields.FAN_PRESSURE, rises[0])
    yield step("Fan total pressure", "All the fans", "p fans = Σ p fan",
               " + ".join(map(term, rises)), fields.FAN_PRESSURE, results.fan_pressure[row])
    yield step("Share of the air that leaks", "Less any that leaks the other way",
               "share = (Q fan 1 - Q face) / Q fan 1",
               f"{term(flow - stages.face[row])} / {term(flow)}", fields.LOST, results.lost[row])
    yield step("Air power", _DEFINED, "W = Σ p fan Q fan",
               " + ".join(f"{term(p)} × {term(q)}" for p, q in zip(rises, flows, strict=True)),
               airway.AIR_POWER, results.air_power[row])
    # fmt: on


def duct_lines(
    inputs: Mapping[str, Any], solved: SolvedDucts, row: int, system: System = "si"
) -> list[Line]:
    """The steps for a row that has a result. `inputs` are the `typed` columns of its `Rows`.

    The arithmetic is in SI, and answers are also shown in `system`.
    """
    given = _given(inputs, row)
    values, exhausting = _values(given, solved, row), bool(solved.exhausting[row])
    steps, suction = list(_section(given)), [_SUCTION] * exhausting
    if solved.measured[row]:
        steps += [*suction, *_from_readings(values), *_duty(values, exhausting)]
    elif solved.spaced[row]:
        steps += [*_coefficients(given, bool(values["local"])), *suction]
    else:
        steps += _coefficients(given, bool(values["local"]))
        steps += [*_flows(values, bool(solved.driven[row])), *suction, _static(values)]
        steps += _duty(values, exhausting)
    terms = {key: term(value) for key, value in values.items() if not isinstance(value, str)}

    def result(key: str) -> str:
        if key in _OWN_UNITS:
            return f"{figure(values[key], 6)} {_OWN_UNITS[key]}"
        return answer(_RESULTS[key], values[key], system)

    lines = [Line(*step[:3], step[3].format_map(terms), result(step[4])) for step in steps]
    return [*lines, *_fan_by_fan(solved, row, system)] if solved.spaced[row] else lines


def duct_working(
    inputs: Mapping[str, Any], solved: SolvedDucts, row: int, system: System = "si"
) -> Working:
    """Those steps, under what was given, what follows from the row, and what the fan can do."""
    given, results, wall = _given(inputs, row), solved.results, solved.wall
    taken: list[tuple[Field, Any]] = [
        (fields.SYSTEM, fields.SYSTEM.choices[int(solved.exhausting[row])]),
        (airway.DENSITY, results.density[row]),
    ]
    if not solved.measured[row]:
        taken += [(airway.K_FACTOR, results.k[row])]
    taken = [(field, value) for field, value in taken if field.key not in given]
    if "diameter" not in given:
        taken += [(airway.AREA, wall.open_area[row]), (airway.PERIMETER, wall.whole_perimeter[row])]
    of_the_fan = (fields.ENOUGH, fields.LONGEST, fan.SHAFT_POWER, fan.STALL_MARGIN, fields.LOWEST)
    names = fields.INPUTS | ({fields.FACE.key: fields.WANTED} if solved.driven[row] else {})
    facts = {
        GIVEN: facts_of(((names[key], value) for key, value in given.items()), system),
        "Taken as": facts_of(taken, system, 6),
        "The fan": facts_of(((field, results.of(field)[row]) for field in of_the_fan), system, 4),
    }
    lines = duct_lines(inputs, solved, row, system)
    return Working({heading: some for heading, some in facts.items() if some}, lines)
