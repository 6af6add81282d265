"""The steps of the calculation in words: for one airway with its numbers, or as bare formulas.

Nothing is calculated here. Each step shows numbers that `calculation` has already produced.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ventres.airways import fields
from ventres.airways.linings import find_lining
from ventres.airways.local_losses import shaft_tops
from ventres.airways.records import Calculation
from ventres.airways.variation_working import with_variation
from ventres.errors import VentresError
from ventres.inputs.field import Field, System, amount
from ventres.inputs.worked import GIVEN, Facts, Line, Working, answer, facts_of, term
from ventres.physics import shafts
from ventres.physics.constants import FREEZING, GRAVITY
from ventres.physics.laws import DEFAULT_LAW, Law
from ventres.text import figure

_DEVICES = fields.keys(*fields.DEVICES)
# The terms of the steelwork's sum: the input that each needs, and its numbers.
_TERMS = {
    "buntons": (
        "bunton_length",
        "{bunton_k} × {shaft_length} × {whole_perimeter} / (0.6 × {open_area})",
    ),
    "bodies": (
        "frontal_area",
        "({length} / {obstruction_spacing}) × {drag_coefficient} × {frontal_area} / "
        "({area} - {obstructed_area})",
    ),
}


class _Row:
    """One airway's inputs and results. Its items are figures, ready for a step's `numbers`."""

    def __init__(self, inputs: Mapping[str, Any], results: Calculation, row: int) -> None:
        self.inputs = {
            key: values[row]
            for key, values in inputs.items()
            if values[row] != "" and values[row] == values[row]
        }
        self.values: dict[str, Any] = self.inputs | {k: v[row] for k, v in vars(results).items()}
        self.values["t"] = (
            self.values["temperature"] + self.values["end_temperature"]
        ) / 2 - FREEZING
        self.values["speed"] = abs(self.values["velocity"])
        self.values["size"] = abs(self.values["airflow"])
        self.values["g"] = GRAVITY
        self.values |= {f"typed_{key}": value for key, value in self.inputs.items()}
        self.values = {"parallel_airways": 1, "obstructed_area": 0} | self.values

    @property
    def shaft_tops(self) -> float:
        return shaft_tops(self.inputs.get("fittings", ""))

    def gave(self, *keys: str) -> bool:
        return any(key in self.inputs for key in keys)

    def has(self, key: str) -> bool:
        return not math.isnan(self.values.get(key, math.nan))

    def is_shaped(self, shape: str) -> bool:
        return bool(self.values["shape_name"] == shape and not self.values["variation"].varies)

    def by_law(self, *regimes: str) -> bool:
        return self.gave("roughness") and self.values["regime"] in regimes

    def __getitem__(self, key: str) -> str:
        if key in _TERMS:
            needs, numbers = _TERMS[key]
            return numbers.format_map(self) if self.gave(needs) else "0"
        if key == "spacing_factor":
            diameter = self.values["empty_diameter"]
            spacing = self.values.get("bunton_spacing", shafts.USUAL * diameter)
            return figure(float(shafts.spacing_factor(spacing / diameter)), 6)
        return term(self.values[key])


@dataclass(frozen=True)
class Step:
    """One line of working. It is shown for a row that has its result and meets its condition."""

    title: str
    result: Field
    formula: str
    numbers: str
    source: str
    applies: Callable[[_Row], bool] = lambda row: True
    in_brief: bool = True  # Whether a list of the formulas needs it.


def _mcpherson(equation: str) -> str:
    return f"McPherson, eq. {equation}"


def _outline(shape: str, area: str, area_numbers: str, edge: str, edge_numbers: str) -> list[Step]:
    def applies(row: _Row) -> bool:
        return row.is_shaped(shape)

    return [
        Step(f"Area, {shape}", fields.AREA, f"A = {area}", area_numbers, "Geometry", applies),
        Step(
            f"Perimeter, {shape}",
            fields.PERIMETER,
            f"per = {edge}",
            edge_numbers,
            "Geometry",
            applies,
        ),
    ]


def _from_hydraulic_size(field: Field, formula: str, factor: str, *winners: str) -> Step:
    """The perimeter of a row that gives `field`, and none of the `winners` over it."""
    return Step(
        f"Perimeter, from the {field.label}", fields.PERIMETER, formula,
        f"{factor}{{area}} / {{typed_{field.key}}}", "Geometry",
        lambda row: row.gave(field.key) and row.is_shaped("") and not row.gave(*winners),
        in_brief=False,
    )  # fmt: skip


def _by_law(law: Law) -> Step:
    regimes = ("turbulent", "transitional", "laminar") if law.covers_laminar else ("turbulent",)
    formula = f"f = the {law.name} law, at Re and e/d"
    numbers = "f({reynolds}, {roughness} / {hydraulic_diameter})"
    if law.name == DEFAULT_LAW:
        formula = "f = (4 log10(e / (3.7 d) + 1.255 / (Re √f)))⁻², solved for f"
        numbers = (
            "(4 log10({roughness} / (3.7 × {hydraulic_diameter}) + "
            "1.255 / ({reynolds} × √{chezy_darcy_f})))⁻²"
        )
    return Step(
        "Chézy-Darcy f, from roughness", fields.CHEZY_DARCY_F, formula, numbers, law.source,
        lambda row: row.by_law(*regimes),
    )  # fmt: skip


def _resistance_steps() -> list[Step]:
    """R_t from the walls or a known resistance: alone, with shock losses, and with a door."""

    def step(title: str, formula: str, numbers: str, basis: str, losses: bool) -> list[Step]:
        def applies(row: _Row) -> bool:
            has_losses = bool(row.values["total_shock_factor"] or row.values["extra_length"])
            return row.has(basis) and has_losses == losses

        if losses:
            title, formula = f"{title} and shock losses", f"{formula} + X / (2 A²)"
            numbers += " + {total_shock_factor} / (2 × {open_area}²)"
        source = _mcpherson("2.51") if basis == "chezy_darcy_f" else "By definition"
        return [
            Step(
                f"Rational resistance, from {title}", fields.RATIONAL_RESISTANCE,
                f"R_t = {formula}", numbers, source,
                lambda row: applies(row) and not row.gave(*_DEVICES),
            ),
            Step(
                f"Rational resistance, from {title}, with the added resistance",
                fields.RATIONAL_RESISTANCE, f"R_t = {formula} + R added / 1.2",
                numbers + " + {whole_added} / 1.2", source,
                lambda row: applies(row) and row.gave(*_DEVICES), in_brief=False,
            ),
        ]  # fmt: skip

    walls = "{chezy_darcy_f} × %s × {whole_perimeter} / (2 × {open_area}³)"
    field = (
        ("a known R", "R / 1.2", "{stated_resistance} / 1.2", "stated_resistance"),
        ("an actual R", "Ra / ρ", "{stated_actual_resistance} / {density}",
         "stated_actual_resistance"),
    )  # fmt: skip
    return [
        *step("the walls", "f L per / (2 A³)", walls % "{length}", "chezy_darcy_f", False),
        *step(
            "the walls", "f (L + Le) per / (2 A³)", walls % "({length} + {extra_length})",
            "chezy_darcy_f", True,
        ),
        *(each for basis in field for losses in (False, True) for each in step(*basis, losses)),
    ]  # fmt: skip


def _open_section_steps() -> list[Step]:
    return [
        _from_hydraulic_size(fields.HYDRAULIC_DIAMETER, "per = 4 A / d", "4 × ", "perimeter"),
        _from_hydraulic_size(fields.HYDRAULIC_RADIUS, "per = A / r_h", "", "perimeter",
                             "hydraulic_diameter"),
        Step("Open area", fields.AREA.like("open_area", ""), "A = n (area - obstructed area)",
             "{parallel_airways} × ({area} - {obstructed_area})", "Geometry",
             lambda row: row.gave(*fields.keys(*fields.OPEN_SECTION)), in_brief=False),
        Step("Perimeter of all the airways", fields.PERIMETER.like("whole_perimeter", ""),
             "per = n × perimeter", "{parallel_airways} × {perimeter}", "Geometry",
             lambda row: row.gave("parallel_airways"), in_brief=False),
    ]  # fmt: skip


def _equipment_steps() -> list[Step]:
    board, regulator = shafts.SOURCE, "Regulator"
    resistance = fields.RESISTANCE.like("regulator_resistance", "")
    return [
        Step("Length, with the shaft top and insets", fields.LENGTH.like("shaft_length", ""),
             "L = length + 40 D", "{length} + 40 × {empty_diameter}", board,
             lambda row: row.shaft_tops == 1, in_brief=False),
        Step("Buntons", fields.K_FACTOR.like("bunton_k", ""),
             "k buntons = 1.855364 (s (0.002 + 0.005 bunton length / D) - 0.002), not below 0, "
             "where s is 1.1 to 0.9 by the spacing",
             "1.855364 × ({spacing_factor} × (0.002 + 0.005 × {bunton_length} / {empty_diameter}) "
             "- 0.002)", board, lambda row: row.values["bunton_length"] > 0, in_brief=False),
        Step("Steelwork, as a part of X", fields.SHOCK_FACTOR.like("steelwork", ""),
             "X = k buntons L per / (0.6 A) + conveyances + n C a / A",
             "{buntons} + {conveyance_factor} + {bodies}", f"{board}; a force balance",
             lambda row: row.values["steelwork"] > 0, in_brief=False),
        Step(regulator, resistance, "R added = (1.19 (1 / a - 0.65 / A))²",
             "(1.19 × (1 / {regulator_opening} - 0.65 / {open_area}))²", "A sharp-edged orifice",
             lambda row: row.gave("regulator_opening") and row.has("area"), in_brief=False),
        Step(regulator, resistance, "R added = (1.19 / a)²", "(1.19 / {regulator_opening})²",
             "A sharp-edged orifice",
             lambda row: row.gave("regulator_opening") and not row.has("area"), in_brief=False),
    ]  # fmt: skip


def steps(law: Law) -> list[Step]:
    """Every step that an airway can take, in order."""
    f, energy = fields.CHEZY_DARCY_F, "The steady-flow energy equation"
    start_density = Field("start_density", "", fields.DENSITY.kind, fields.DENSITY.units)
    end_temperature = Field("end_temperature", "", fields.DRY_BULB.kind, fields.DRY_BULB.units)
    # fmt: off
    return [
        *_outline("circle", "π D² / 4", "π × {diameter}² / 4", "π D", "π × {diameter}"),
        *_outline("rectangle", "W H", "{width} × {height}",
                  "2 (W + H)", "2 × ({width} + {height})"),
        *_outline("arch", "W (H - rise) + the segment above",
                  "{width} × ({height} - {arch_rise}) + segment({width}, {arch_rise})",
                  "W + 2 (H - rise) + the arc",
                  "{width} + 2 × ({height} - {arch_rise}) + arc({width}, {arch_rise})"),
        *_outline("trapezoid", "(W + T) H / 2", "({width} + {top_width}) × {height} / 2",
                  "W + T + 2 √(H² + (W - T)²/4)",
                  "{width} + {top_width} + 2 √({height}² + ({width} - {top_width})²/4)"),
        *_outline("ellipse", "π W H / 4", "π × {width} × {height} / 4",
                  "the elliptic integral of W and H", "ellipse({width}, {height})"),
        *_open_section_steps(),
        Step("Hydraulic diameter", fields.HYDRAULIC_DIAMETER, "d = 4 A / per",
             "4 × {open_area} / {whole_perimeter}", _mcpherson("2.48")),
        Step("Density at the start", start_density, "ρ1 = P1 / (R T1)",
             "{start_pressure} / ({gas_constant} × {temperature})",
             "The gas law, with R of the moist air", lambda row: row.values["compressible"]),
        Step("End temperature", end_temperature, "T2 = T1 - g ΔZ / cp",
             "{temperature} - {g} × {rise} / {specific_heat}", "Adiabatic flow",
             lambda row: row.values["compressible"] and not row.gave("end_dry_bulb")),
        Step("Mean density", fields.DENSITY, "ρ = (ρ1 + ρ2) / 2, where ρ2 = P2 / (R T2)",
             "({start_density} + {end_density}) / 2", "Solved together with the end pressure",
             lambda row: row.values["compressible"]),
        Step("Viscosity", fields.VISCOSITY, "µ = (17.0 + 0.045 t) × 1e-6",
             "(17.0 + 0.045 × {t}) × 1e-6", "McPherson, section 2.3.3",
             lambda row: row.has("reynolds")),
        Step("Airflow, from mass flow", fields.AIRFLOW, "Q = M / ρ", "{mass_flow} / {density}",
             _mcpherson("2.2"), lambda row: row.gave("mass_flow") and not row.gave("airflow")),
        Step("Airflow, from velocity", fields.AIRFLOW, "Q = u A", "{velocity} × {open_area}",
             _mcpherson("2.4"), lambda row: not row.gave("airflow", "mass_flow")),
        Step("Velocity", fields.VELOCITY, "u = Q / A", "{airflow} / {open_area}", _mcpherson("2.4"),
             lambda row: row.gave("airflow", "mass_flow")),
        Step("Reynolds number", fields.REYNOLDS, "Re = ρ u d / µ",
             "{density} × {speed} × {hydraulic_diameter} / {viscosity}", _mcpherson("2.25")),
        _by_law(law),
        Step("Chézy-Darcy f, laminar", f, "f = C / Re, where C is 16 for a circle",
             "{laminar_product} / {reynolds}", _mcpherson("2.52"),
             lambda row: row.by_law("laminar") and not law.covers_laminar),
        Step("Chézy-Darcy f, transitional", f,
             "f = a straight line on the Moody chart from Re 2,000 to 4,000",
             "the line at Re {reynolds}", "Interpolation",
             lambda row: row.by_law("transitional") and not law.covers_laminar),
        Step("Chézy-Darcy f, with no flow", f, "f = (4 log10(e / (3.7 d)))⁻²",
             "(4 log10({roughness} / (3.7 × {hydraulic_diameter})))⁻²", _mcpherson("2.58"),
             lambda row: row.by_law("", "no flow")),
        Step("Chézy-Darcy f, from k", f, "f = k / 0.6", "{k} / 0.6", "By definition",
             lambda row: row.gave("k", "lining")),
        Step("Chézy-Darcy f, from λ", f, "f = λ / 4", "{darcy_weisbach_lambda} / 4",
             "McPherson, after eq. 2.47", lambda row: row.gave("darcy_weisbach_lambda")),
        Step("Atkinson k factor", fields.K_FACTOR, "k = 0.6 f", "0.6 × {chezy_darcy_f}",
             "At 1.2 kg/m³", lambda row: not row.gave("k", "lining")),
        *_equipment_steps(),
        *_resistance_steps(),
        Step("Atkinson resistance", fields.RESISTANCE, "R = 1.2 R_t", "1.2 × {rational_resistance}",
             "At 1.2 kg/m³"),
        Step("The wall's part", fields.PARTS[0], "R wall = R - shock losses - steelwork - device",
             "{resistance} - {local_part} - {steelwork_part} - {device_part}", "By definition",
             lambda row: row.gave(*fields.keys(*fields.CONTENTS)) or row.shaft_tops > 0,
             in_brief=False),
        Step("Actual resistance", fields.ACTUAL_RESISTANCE, "Ra = ρ R_t",
             "{density} × {rational_resistance}", "At the air's own density"),
        Step("Pressure drop", fields.PRESSURE_DROP, "p = R_t ρ Q |Q|",
             "{rational_resistance} × {density} × {airflow} × {size}", _mcpherson("2.50"),
             lambda row: row.has("rational_resistance")),
        Step("Frictional work", fields.FRICTIONAL_WORK, "F = p / ρ", "{pressure_drop} / {density}",
             _mcpherson("2.46")),
        Step("Air power", fields.AIR_POWER, "W = p Q", "{pressure_drop} × {airflow}",
             "By definition"),
        Step("End pressure, at a given density", fields.END_PRESSURE, "P2 = P1 - ρ g ΔZ - p",
             "{start_pressure} - {density} × {g} × {rise} - {pressure_drop}", _mcpherson("2.47"),
             lambda row: not row.values["compressible"] and not row.values["kinetic_work"]),
        Step("End pressure, with a change of area", fields.END_PRESSURE,
             "P2 = P1 + ρ (u1² - u2²)/2 - ρ g ΔZ - p",
             "{start_pressure} + {density} × {kinetic_work} - {density} × {g} × {rise} - "
             "{pressure_drop}", _mcpherson("2.47"),
             lambda row: not row.values["compressible"] and row.values["kinetic_work"] != 0,
             in_brief=False),
        Step("End pressure, compressible", fields.END_PRESSURE,
             "P2 = P1 exp(((u1² - u2²)/2 - g ΔZ - F) / (R Tm)), where Tm = (T2 - T1) / ln(T2/T1)",
             "{start_pressure} × exp(({kinetic_work} - {g} × {rise} - {frictional_work}) / "
             "({gas_constant} × {mean_temperature}))", energy,
             lambda row: row.values["compressible"]),
    ]
    # fmt: on


def _answer(step: Step, row: _Row, system: System) -> str:
    field, value = step.result, row.values[step.result.key]
    if field is fields.END_PRESSURE:
        again = "" if system == "si" else f" = {amount(value, field.unit(system), 5)}"
        return f"{value:,.2f} Pa{again}"
    shown = answer(field, value, system, 5 if field is fields.PRESSURE_DROP else 6)
    return f"{shown} ({row.values['regime']})" if field is fields.REYNOLDS else shown


def _given(row: _Row, system: System) -> Facts:
    given = {key: value for key, value in row.inputs.items() if key in fields.INPUTS}
    if "lining" in given:
        with suppress(VentresError):  # Beside a k of the row's own, it may be any text.
            lining = find_lining(given["lining"])
            given["lining"] = f"{lining.name}, k = {lining.k} kg/m³ ({lining.source})"
    typed = [(k, row.inputs.get(k.key, "")) for k in (fields.AIRWAY_TYPE, fields.FROM_TYPE)]
    return facts_of([*((fields.INPUTS[key], v) for key, v in given.items()), *typed], system)


def workings(
    inputs: Mapping[str, Any], results: Calculation, some: Iterable[int], law: Law, system: System
) -> Iterator[Working]:
    """The working of some airways. The arithmetic is in SI; results are also shown in `system`."""
    every = steps(law)
    for index in some:
        row = _Row(inputs, results, index)
        lines = [
            Line(s.title, s.source, s.formula, s.numbers.format_map(row), _answer(s, row, system))
            for s in every
            if row.has(s.result.key) and s.applies(row)
        ]
        uniform, along = Working({GIVEN: _given(row, system)}, lines), row.values["variation"]
        yield with_variation(uniform, row.inputs, along, row.values["length"], system)


def explain(
    inputs: Mapping[str, Any], results: Calculation, index: int, law: Law, system: System = "si"
) -> str:
    return next(workings(inputs, results, [index], law, system)).text()
