"""Each line of working, when its numbers are put into a calculator, gives its answer."""

import math
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import ventres
from tests.oracles import ROOT

EXAMPLES = ROOT / "examples"
NOT_ARITHMETIC = re.compile(r"segment|arc\(|ellipse|the line|^f\(")
SIGNS = {"×": "*", "⁻²": "**-2", "²": "**2", "³": "**3", "π": "pi", "ln(": "log(", "√(": "sqrt("}


def by_hand(numbers):
    text = re.sub(r"√([\d.]+)", r"√(\1)", re.sub(r"(?<=\d),(?=\d{3})", "", numbers))
    text = re.sub(r"(?<=\d) (?=log10|√)", " * ", text)
    for sign, python in SIGNS.items():
        text = text.replace(sign, python)
    return eval(text, vars(math).copy())


def in_si(answer):
    figure, _, unit = answer.split(" = ")[0].partition(" ")
    return float(figure.replace(",", "")) * (1e3 if unit == "kW" else 1) + 273.15 * (unit == "°C")


def workings(report):
    outcome = pickle.loads(pickle.dumps(report))._outcome
    return outcome.working(np.arange(len(outcome.tables[0])))


def answers(working):
    return {line.title: in_si(line.answer) for line in working.lines}


SURVEY_AT_ONE_DENSITY = pd.DataFrame(
    {
        "Leg": ["Ramp"], "From": ["A"], "To": ["B"], "Area [m2]": [20], "Perimeter [m]": [18],
        "Length [m]": [500], "Elevation change [m]": [-50], "Mass flow [kg/s]": [110],
        "Density [kg/m3]": [1.1], "Start pressure [kPa]": [95], "End pressure [kPa]": [95.45],
        "Parallel airways": [2], "Obstructed area [m2]": [3], "Bunton length [m]": [8],
        "Shock factor": [1], "Added resistance [Ns2/m8]": [0.001],
    }
)  # fmt: skip


@pytest.mark.parametrize(
    ("job", "source", "titles"),
    [
        (ventres.calculate_airways, "mine.xlsx", ["End pressure, compressible"]),
        (ventres.calculate_airways, "mine_us.xlsx", ["Velocity"]),
        (ventres.solve_network, "network.xlsx", ["Between its junctions", "Viscosity"]),
        (ventres.solve_network, "levels.xlsx", ["Regulator"]),
        (
            ventres.reduce_survey,
            "survey.xlsx",
            ["Mean density", "Pressure drop, from barometers", "Pressure drop, from the gauge"],
        ),
        (ventres.reduce_survey, SURVEY_AT_ONE_DENSITY, ["Airflow, from mass flow"]),
        (ventres.calibrate, "field_sheet.xlsx", ["Lowest resistance", "Pressure drop"]),
    ],
)
def test_the_numbers_give_the_answers(job, source, titles, quiet):
    report = job(EXAMPLES / source if isinstance(source, str) else source)
    lines = [line for working in workings(report) for line in working.lines]
    assert set(titles) <= {line.title for line in lines}
    for line in lines:
        if not NOT_ARITHMETIC.search(line.numbers):
            assert by_hand(line.numbers) == pytest.approx(in_si(line.answer), rel=2e-4), line


@pytest.mark.parametrize("settings", [{}, {"Surface pressure": "90 kPa", "Dry bulb": "35 C"}])
def test_a_networks_working_ends_at_its_solved_drop(settings, quiet):
    airways = pd.DataFrame(
        {
            "Airway": ["Down", "Twin", "Up"], "From": ["Surface", "A", "B"],
            "To": ["A", "B", "Surface"], "Diameter [m]": [3, 2, 3], "Length [m]": [900, 300, 900],
            "Elevation change [m]": [-900, 0, 900], "Roughness [mm]": [0.01, 50, 5],
            "Parallel airways": [None, 2, None], "Bunton length [m]": [None, None, 6],
            "Fan pressure [Pa]": [None, None, 900],
        }
    )  # fmt: skip
    report = ventres.solve_network(airways, settings=settings)
    worked = [answers(working)["Pressure drop"] for working in workings(report)]
    assert worked == pytest.approx(report.table["Pressure drop [Pa]"].tolist(), rel=1e-4)


def test_a_calibrations_working_has_the_figures_of_its_table(quiet):
    report = ventres.calibrate(EXAMPLES / "field_sheet.xlsx")
    for title in ("Lowest resistance", "Highest resistance"):
        worked = [answers(working)[title] for working in workings(report)]
        assert worked == pytest.approx(report.table[f"{title} [Ns2/m8]"].tolist(), rel=1e-5)


def test_a_ducts_working_ends_at_its_results(quiet):
    report = ventres.calculate_ducts(EXAMPLES / "ducts.xlsx")
    for working, power in zip(workings(report), report.table["Air power [kW]"], strict=True):
        assert answers(working)["Air power"] == pytest.approx(1e3 * power, rel=1e-5)


def test_a_row_that_failed_has_none(quiet):
    rows = pd.DataFrame({"Resistance [Ns2/m8]": [-1, 0.5], "Airflow [m3/s]": [10, 10]})
    failed, sound = workings(ventres.calculate_airways(rows))
    assert failed is None
    assert answers(sound)["Pressure drop"] == 50
