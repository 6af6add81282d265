"""A workbook of live formulas, for a site that allows no Python.

Each cell has a name, so that a formula reads as its equation does. Achour and Amara's two explicit
steps stand in for Colebrook, which would need a circular reference.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ventres.airways import fields
from ventres.airways.calculation import BERNOULLI_LIMIT, calculate
from ventres.inputs.field import Field, System
from ventres.inputs.rows import Rows
from ventres.physics import achour_amara
from ventres.physics.constants import GRAVITY
from ventres.physics.laws import find_law
from ventres.reports.styles import (
    FILLS,
    HEADER,
    LINE_HEIGHT,
    NAVY,
    PALE,
    RULE,
    TITLE,
    Workbook,
    lines_needed,
    new_workbook,
)
from ventres.units.kinds import Unit

# McPherson's shaft, in the units of the headers.
_EXAMPLE = {
    "diameter": 5, "length": 400, "depth": 400, "roughness": 5, "airflow": 150, "dry_bulb": 20,
    "density": 1.2, "start_pressure": 100,
}  # fmt: skip
_INPUTS = {
    "Shape": fields.SHAPE, "Diameter": fields.DIAMETER, "Width": fields.WIDTH,
    "Height": fields.HEIGHT, "Top_width": fields.TOP_WIDTH, "Arch_rise": fields.ARCH_RISE,
    "Measured_area": fields.AREA, "Measured_perimeter": fields.PERIMETER, "Length": fields.LENGTH,
    "Depth": fields.DEPTH, "Roughness": fields.ROUGHNESS, "Given_k": fields.K_FACTOR,
    # The formulas do not test the total resistance, so they take no negative shock factor.
    "Shock_factor": replace(fields.SHOCK_FACTOR, possible=(0, fields.SHOCK_FACTOR.possible[1]),
                            help="The sum of the shock factors X, in velocity pressures."),
    "Airflow": fields.AIRFLOW, "Dry_bulb": fields.DRY_BULB,
    "Density": fields.DENSITY, "Start_pressure": fields.START_PRESSURE,
    "Added_resistance": fields.ADDED_RESISTANCE,
}  # fmt: skip
_OWN_HELP = {
    "area": "With its perimeter, in place of a shape and dimensions.",
    "perimeter": "Give this with the measured area.",
    "depth": "How far the end is below the start. Blank means level.",
    "roughness": "The equivalent sand roughness. Give this or a k factor.",
    "airflow": "Negative runs from end to start, as in an upcast shaft.",
    "density": "The air's mean density.",
    "added_resistance": "A door, stopping or regulator, at standard density, in series.",
}
_LABELS = {"area": "Measured area", "perimeter": "Measured perimeter"}
_NUMBERS = "Diameter:Added_resistance"
_COUNTS = 'IF(Form="circle",COUNT(Diameter),IF(Form="measured",COUNT(Measured_area,Measured_perimeter)/2,IF(Form="trapezoid",COUNT(Width,Height,Top_width)/3,COUNT(Width,Height)/2)))'  # noqa: E501
_SPARE = 'COUNT(Diameter:Measured_perimeter)-IF(Form="circle",1,IF(Form="trapezoid",3,IF(Form="arch",2+COUNT(Arch_rise),2)))'  # noqa: E501
_WIDTHS = (28, 17, 12, 70)


def _either(*pairs: tuple[str, str], otherwise: str) -> str:
    """Nested IFs, which every version of Excel has."""
    return "".join(f"IF({test},{value}," for test, value in pairs) + otherwise + ")" * len(pairs)


def _by_form(otherwise: str, **formulas: str) -> str:
    return _either(*((f'Form="{form}"', f) for form, f in formulas.items()), otherwise=otherwise)


def _range_test(name: str, field: Field) -> tuple[str, str]:
    low, high = (f"{field.unit().from_si(min(limit, 1e12)):.6g}" for limit in field.possible)
    test = f"AND(COUNT({name})=1,OR({name}<{low},{name}>{high}))"
    return test, f'"{_LABELS.get(field.key, field.header)} is not believable. Check its unit."'


_CHECK = _either(
    (f"COUNTA({_NUMBERS})>COUNT({_NUMBERS})", '"Type numbers alone, without their units."'),
    (
        "AND(" + ",".join(f'Form<>"{form}"' for form in (*fields.SHAPES, "measured")) + ")",
        '"Choose a shape from the list."',
    ),
    (f"{_COUNTS}<1", '"Give every dimension of the section."'),
    (f"{_SPARE}>0", '"Clear the dimensions that this shape does not have."'),
    ("COUNT(Roughness,Given_k)<>1", '"Give a roughness or a k factor, and not both."'),
    (
        "COUNT(Length,Airflow,Dry_bulb,Density)<4",
        '"Give the length, airflow, dry bulb and density."',
    ),
    *(_range_test(name, field) for name, field in _INPUTS.items() if field.kind),
    ("ABS(Depth)>1.005*Length", '"The depth is more than the length."'),
    (
        'AND(Form="arch",OR(Arch_rise>Width/2,IF(Arch_rise>0,Arch_rise,Width/2)>Height))',
        '"The arch rises more than half the width, or more than the height."',
    ),
    ("Measured_perimeter<3.47*SQRT(Measured_area)", '"The perimeter is too short for the area."'),
    otherwise='"OK"',
)
_FORM = _either(
    ('Shape<>""', "LOWER(Shape)"),
    ("Diameter>0", '"circle"'),
    ("Top_width>0", '"trapezoid"'),
    ("Arch_rise>0", '"arch"'),
    ("Measured_area>0", '"measured"'),
    otherwise='"rectangle"',
)
_ADVICE = _either(
    ('Check<>"OK"', "Check"),
    ("Relative_roughness>0.5", '"The roughness is more than half the diameter."'),
    ("ABS(Velocity)>30", '"The air moves unusually fast. Check the flow and the section."'),
    ("Given_k>0.1", '"This k factor is unusually high. Check its unit."'),
    ("Reynolds=0", '"With no airflow, f is that of fully rough flow."'),
    ("Reynolds<4000", '"The flow is not turbulent, so the friction factor is less certain."'),
    (
        f"ABS(Depth)>{BERNOULLI_LIMIT:g}",
        '"At this depth, give the mean density of the whole airway."',
    ),
    otherwise='"OK"',
)
_ASPECT = "MIN(Width,Height)/MAX(Width,Height)"
_SERIES = f"TANH(PI()/2/({_ASPECT}))+TANH(3*PI()/2/({_ASPECT}))/243+0.000408"
_LOG = "LOG10(Relative_roughness/3.7+{})"
_IF_F = 'IF(ISNUMBER(Friction_f),{},"")'
_AA = "Achour and Amara, eq."

# Name, label or field, formula, number format, source.
_Line = tuple[str, Field | str, str, str, str]
# fmt: off
_RESULTS: tuple[_Line, ...] = (
    ("Area", fields.AREA, _by_form(
        "Measured_area", circle="PI()*Diameter^2/4", rectangle="Width*Height",
        arch="Width*(Height-Rise)+Radius^2*Half_angle-(Radius-Rise)*Width/2",
        trapezoid="(Width+Top_width)*Height/2", ellipse="PI()*Width*Height/4"), "0.000", ""),
    ("Perimeter", fields.PERIMETER, _by_form(
        "Measured_perimeter", circle="PI()*Diameter", rectangle="2*(Width+Height)",
        arch="Width+2*(Height-Rise)+2*Radius*Half_angle",
        trapezoid="Width+Top_width+2*SQRT(Height^2+(Width-Top_width)^2/4)",
        ellipse="PI()*(Width+Height)/2*(1+3*Flatness/(10+SQRT(4-3*Flatness)))"), "0.000", ""),
    ("Hydraulic_diameter", fields.HYDRAULIC_DIAMETER, "4*Area/Perimeter", "0.000",
     "d = 4 A / per. McPherson, eq. 2.48"),
    ("Velocity", fields.VELOCITY, "Airflow/Area", "0.000", "u = Q / A"),
    ("Viscosity", fields.VISCOSITY, "(17+0.045*Dry_bulb)/10^6", "0.000E+00",
     "McPherson, section 2.3.3"),
    ("Reynolds", fields.REYNOLDS, "Density*ABS(Velocity)*Hydraulic_diameter/Viscosity", "#,##0",
     "Re = ρ u d / µ. McPherson, eq. 2.25"),
    ("Regime", fields.REGIME, _either(
        ("Reynolds=0", '"no flow"'), ("Reynolds<=2000", '"laminar"'),
        ("Reynolds<4000", '"transitional"'), otherwise='"turbulent"'), "General", ""),
    ("Friction_f", fields.CHEZY_DARCY_F, _either(
        ("Given_k>0", "Given_k/0.6"), ("Relative_roughness>0.5", '""'),
        ("Reynolds=0", 'IF(Roughness>0,(4*LOG10(Relative_roughness/3.7))^-2,"")'),
        ("Reynolds<=2000", "Laminar_product/Reynolds"),
        ("Reynolds<4000",
         "Laminar_product/2000*(Lambda_second/4/(Laminar_product/2000))^LOG(Reynolds/2000,2)"),
        otherwise="Lambda_second/4"), "0.000000", "From the steps below, or k / 0.6"),
    ("Friction_lambda", fields.DARCY_WEISBACH_LAMBDA, _IF_F.format("4*Friction_f"), "0.00000",
     "λ = 4 f"),
    ("Atkinson_k", fields.K_FACTOR, _IF_F.format("0.6*Friction_f"), "0.000000", "k = 0.6 f"),
    ("Rational_resistance", fields.RATIONAL_RESISTANCE,
     _IF_F.format("Friction_f*Length*Perimeter/(2*Area^3)+Shock_factor/(2*Area^2)"
                  "+Added_resistance/1.2"), "0.000000",
     "R_t = f L per / (2 A³) + X / (2 A²) + R added / 1.2. McPherson, eq. 2.51"),
    ("Resistance", fields.RESISTANCE, _IF_F.format("1.2*Rational_resistance"), "0.000000",
     "R = 1.2 R_t"),
    ("Pressure_drop", fields.PRESSURE_DROP,
     f"IF(Airflow=0,0,{_IF_F.format('Rational_resistance*Density*Airflow*ABS(Airflow)')})",
     "#,##0.000", "p = R_t ρ Q |Q|. McPherson, eq. 2.50"),
    ("Air_power", fields.AIR_POWER, 'IF(ISNUMBER(Pressure_drop),Pressure_drop*Airflow/1000,"")',
     "#,##0.000", "p Q"),
    ("End_pressure", fields.END_PRESSURE,
     'IF(COUNT(Start_pressure,Pressure_drop)=2,'
     f'Start_pressure+(Density*{GRAVITY}*Depth-Pressure_drop)/1000,"")',
     "0.00000", "At a shaft's bottom: P2 = P1 + ρ g depth - p. McPherson, eq. 2.47"),
)
_STEPS: tuple[_Line, ...] = (
    ("Relative_roughness", "Relative roughness e/d", "Roughness/1000/Hydraulic_diameter",
     "0.000000", ""),
    ("Turbulent_Re", "Re for the turbulent law", "MAX(Reynolds,4000)", "#,##0",
     "Below 4,000, f is interpolated from here to laminar flow"),
    ("Shear_Re_first", "R*, first step", "-2*Turbulent_Re/" + _LOG.format("5.45/Turbulent_Re^0.9"),
     "#,##0", f"{_AA} 13"),
    ("Lambda_first", "λ, first step", f"(2*{_LOG.format('10.04/ABS(Shear_Re_first)')})^-2",
     "0.0000000", f"{_AA} 11"),
    ("Shear_Re_second", "R*, second step", "4*Turbulent_Re*SQRT(Lambda_first)", "#,##0",
     f"{_AA} 17"),
    ("Lambda_second", "λ, second step", f"(2*{_LOG.format('10.04/Shear_Re_second')})^-2",
     "0.0000000", f"{_AA} 11. Within 0.04 % of Colebrook"),
    ("Laminar_product", "f Re in laminar flow", _by_form(
        "16", rectangle=f"24/((1+{_ASPECT})^2*(1-192*{_ASPECT}/PI()^5*({_SERIES})))",
        ellipse="8*Hydraulic_diameter^2*(Width^-2+Height^-2)"), "0.000",
     "Exact for circles, rectangles and ellipses"),
    ("Rise", "Arch: rise", 'IF(Form="arch",IF(Arch_rise>0,Arch_rise,Width/2),"")', "0.000", ""),
    ("Radius", "Arch: radius", 'IF(Form="arch",(Width^2/4+Rise^2)/(2*Rise),"")', "0.000", ""),
    ("Half_angle", "Arch: half angle", 'IF(Form="arch",2*ATAN(2*Rise/Width),"")', "0.000", ""),
    ("Flatness", "Ellipse: flatness", 'IF(Form="ellipse",((Width-Height)/(Width+Height))^2,"")',
     "0.000", "For Ramanujan's perimeter"),
)
# fmt: on
_FIELDS = _INPUTS | {name: field for name, field, *_ in _RESULTS if isinstance(field, Field)}
# Text, and a test of what a cell holds, are matched whole so that the names in them are left alone.
_WORD = re.compile(r'"[^"]*"|(?:COUNTA?|ISNUMBER)\([^()]*\)|\w+')


def _conversion(name: str, system: System) -> Unit | None:
    """From what a named cell shows to the metric unit that the formulas expect, if they differ."""
    field = _FIELDS.get(name)
    if field is None or field.unit(system) == field.unit():
        return None
    shown, metric = field.unit(system), field.unit()
    return Unit("", shown.factor / metric.factor, "", offset=metric.from_si(shown.offset))


def _converted(formula: str, system: System, result: str = "") -> str:
    """A metric formula for cells in a system's units. `result` names the cell that holds it."""

    def metric(word: re.Match[str]) -> str:
        unit = _conversion(word[0], system)
        if unit is None:
            return word[0]
        offset = f"{unit.offset:+.15G}" if unit.offset else ""
        return f"({word[0]}*{unit.factor:.15G}{offset})"

    formula, unit = _WORD.sub(metric, formula), _conversion(result, system)
    return f'IF({formula}="","",({formula})/{unit.factor:.15G})' if unit else formula


def _example(field: Field, system: System) -> float | None:
    if field.key not in _EXAMPLE:
        return None
    shown = field.unit(system).from_si(field.unit().to_si(float(_EXAMPLE[field.key])))
    return float(f"{shown:.6g}")


def _stored_values(system: System) -> dict[str, Any]:
    """What each formula gives for the example, so that a preview shows numbers."""
    rows = Rows(fields.INPUTS, 1)
    for key in _EXAMPLE:
        given = fields.INPUTS[key]
        rows.put(key, given.unit(system).to_si(np.array([_example(given, system)])))
    results = {
        key: values[0] for key, values in vars(calculate(rows, find_law("achour-amara-2"))).items()
    }
    reynolds, relative = results["reynolds"], rows["roughness"][0] / results["hydraulic_diameter"]
    stored = {"Relative_roughness": relative, "Turbulent_Re": reynolds}
    stored["Laminar_product"] = results["laminar_product"]
    for step, word in enumerate(("first", "second"), 1):
        stored[f"Shear_Re_{word}"] = achour_amara.stepped_shear_reynolds(reynolds, relative, step)
        stored[f"Lambda_{word}"] = achour_amara.darcy_lambda(stored[f"Shear_Re_{word}"], relative)
    for name, field, *_ in _RESULTS:
        assert isinstance(field, Field)
        stored[name] = (
            field.unit(system).from_si(results[field.key]) if field.kind else results[field.key]
        )
    return stored | {"Form": results["shape_name"]}


class _Sheet:
    """Writes named lines from the top down: label, value, unit, remark."""

    def __init__(self, book: Workbook) -> None:
        self.book, self.sheet, self.row = book, book.add_sheet("Calculator", landscape=False), 1

    def heading(self, text: str, gap: int = 1) -> None:
        self.row += 1 + gap
        for column in range(len(_WIDTHS)):
            self.book.put(self.sheet, self.row, column, None if column else text, **HEADER)

    def line(self, name: str, label: str, unit: str, remark: str) -> int:
        self.row += 1
        look = {
            "bottom": 1,
            "bottom_color": RULE,
            "valign": "top",
            "text_wrap": True,
            "align": "left",
        }
        self.sheet.set_row(self.row, LINE_HEIGHT * lines_needed(remark, _WIDTHS[3]))
        for column, text in ((0, label), (2, unit), (3, remark)):
            self.book.put(
                self.sheet, self.row, column, text or None, indent=int(column == 2), **look
            )
        self.book.book.define_name(name, f"=Calculator!$B${self.row + 1}")
        return self.row

    def formula(self, formula: str, stored: Any, **look: Any) -> None:
        style = self.book.style(
            bottom=1, bottom_color=RULE, valign="top", **{"align": "right"} | look
        )
        value = stored if isinstance(stored, str) else float(stored)
        self.sheet.write_formula(self.row, 1, f"={formula}", style, value)


def write_calculator(path: Path, system: System = "si") -> None:
    stored = _stored_values(system)
    with new_workbook(path, "Airway calculator") as book:
        page = _Sheet(book)
        sheet = page.sheet
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 1)
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        book.put(sheet, 0, 0, "Airway calculator", **TITLE)
        book.put(sheet, 1, 0, "Type in the shaded cells. It opens with McPherson's shaft.")

        page.heading("Inputs")
        for name, field in _INPUTS.items():
            label, help = _LABELS.get(field.key, field.header), _OWN_HELP.get(field.key, field.help)
            row = page.line(name, label, field.unit(system).symbol, help)
            number = _example(field, system)
            book.put(
                sheet,
                row,
                1,
                number,
                bg_color=PALE,
                border=1,
                border_color=RULE,
                align="right",
                valign="top",
            )
            if field.choices:
                sheet.data_validation(
                    row, 1, row, 1, {"validate": "list", "source": list(field.choices)}
                )

        page.heading("Results", gap=0)  # Users' own formulas rely on the rows below staying put.
        row = page.line("Advice", "Advice", "", "")
        sheet.merge_range(row, 1, row, 3, "")
        page.formula(_converted(_ADVICE, system), "OK", align="left", bold=True)
        alarm = {
            "type": "cell",
            "criteria": "!=",
            "value": '"OK"',
            "format": book.style(bg_color=FILLS[2]),
        }
        sheet.conditional_format(row, 1, row, 1, alarm)
        for lines in (_RESULTS, _STEPS):
            if lines is _STEPS:
                page.heading("Steps" if system == "si" else "Steps, in SI")
            for name, what, formula, code, source in lines:
                label, unit = (
                    (what, "") if isinstance(what, str) else (what.header, what.unit(system).symbol)
                )
                page.line(name, label, unit, source)
                key = name in ("Resistance", "Pressure_drop", "End_pressure")
                look = {"num_format": code, "bold": key, "font_color": NAVY if key else None}
                formula = _converted(formula, system, name)
                page.formula(f'IF(Check="OK",{formula},"")', stored.get(name, ""), **look)
        page.line("Form", "Shape used", "", "")
        page.formula(_FORM, stored["Form"])
        page.line("Check", "Check of the inputs", "", "Results are blank until this is OK")
        page.formula(_converted(_CHECK, system), "OK")
