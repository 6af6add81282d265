"""A made-up upcast, in which the air is about 6 % faster at the collar than on average."""

import pandas as pd
import pytest

import ventres

pytestmark = pytest.mark.filterwarnings("ignore::ventres.VentresWarning")
SHAFT = {"Airway": "Upcast", "Area [m2]": 10, "Resistance [Ns2/m8]": 0.01}
SHAFT |= {"Maximum velocity [m/s]": 10.3, "Elevation change [m]": 1200}
GAS = 287.05 * 293.15


def check(report, mass, collar):
    line = report["Requirements"].iloc[0]
    assert line["Actual"] == pytest.approx(mass * GAS / collar / 10, rel=1e-3)
    assert line["Meets requirements"] == "no"
    assert "velocity-at-worse-end" in {problem.code for problem in report.problems}


def test_an_airway_s_maximum_velocity_is_tested_at_the_collar():
    air = {"Start pressure [kPa]": 115, "Dry bulb [C]": 20, "End dry bulb [C]": 20}
    report = ventres.calculate_airways(pd.DataFrame([SHAFT | air | {"Mass flow [kg/s]": 127}]))
    check(report, 127, 1000 * report.table["End pressure [kPa]"][0])


def test_a_network_s_maximum_velocity_is_tested_at_the_collar():
    down = {"Airway": "In", "From": "Surface", "To": "A", "Elevation change [m]": -1200}
    down |= {"Resistance [Ns2/m8]": 0.01, "Fixed airflow [m3/s]": 100}
    airways = pd.DataFrame([down, SHAFT | {"From": "A", "To": "Surface"}])
    junctions = pd.DataFrame({"Junction": ["Surface", "A"], "Dry bulb [C]": 20})
    airways[["Dry bulb [C]", "End dry bulb [C]"]] = 20
    tables = {"Airways": airways, "Junctions": junctions}
    report = ventres.solve_network(tables, settings={"Surface pressure": "100 kPa"})
    check(report, report.table["Mass flow [kg/s]"][1], 100e3)
