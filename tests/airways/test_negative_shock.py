"""Negative shock factors. By hand, p = (k L per / A³ + 0.6 X / A²) Q²."""

import math

import pandas as pd
import pytest

from ventres import Airway, Branch, Circle, Network, VentresError, calculate_airways, calibrate

pytestmark = pytest.mark.usefixtures("quiet")
AREA = math.pi * 0.6**2
WALL = 0.003 * 20 * math.pi * 1.2 / AREA**3
TEE = {"Diameter (m)": 1.2, "Length (m)": 20, "k (kg/m3)": 0.003}


def resistance(shock):
    return WALL + 0.6 * shock / AREA**2


def tee(shock, **wall):
    wall = wall or {"k": "0.003 kg/m3"}
    return Airway(Circle("1.2 m"), length="20 m", shock_factor=shock, **wall)


def driven(airway):
    return Network([Branch("Tee", "Surface", "Surface", airway, fan="100 Pa")])


def test_it_lowers_the_drop_and_fails_only_where_the_total_is_negative():
    rows = [TEE | {"Shock factor": shock, "Airflow (m3/s)": 9} for shock in (-0.2, -0.4)]
    report = calculate_airways(pd.DataFrame(rows))
    drops = report.table["Pressure drop [Pa]"].tolist()
    assert drops == pytest.approx([resistance(-0.2) * 81, math.nan], nan_ok=True)
    assert [p.code for p in report.problems if p.severity != "note"] == ["negative-resistance"]


def test_a_network_takes_it_and_never_a_negative_total():
    mine = driven(tee(-0.2))
    assert mine.solve().airflow("Tee").m == pytest.approx((100 / resistance(-0.2)) ** 0.5)
    for change in ({"k": "0.0015 kg/m3"}, {"airway": tee(-0.4, roughness="0.1 mm")}):
        with pytest.raises(VentresError, match="resistance negative"):
            mine.with_changed("Tee", **change)


def test_a_calibration_keeps_it_and_fits_the_wall():
    row = TEE | {"From": "Surface", "To": "Surface", "Shock factor": -0.2}
    row |= {"Fan pressure (Pa)": 100, "Measured airflow (m3/s)": 28}
    fitted = calibrate(pd.DataFrame([row])).table.iloc[0]
    assert fitted["Shock factor"] == pytest.approx(-0.2)
    whole = resistance(-0.2) + WALL * (fitted["k factor [kg/m3]"] / 0.003 - 1)
    assert fitted["Resistance [Ns2/m8]"] == pytest.approx(whole)
    assert whole == pytest.approx(100 / 28**2, rel=0.1)


def test_sizing_refuses_it(ventres):
    size = ["size", "--length", "20 m", "--k", "0.003 kg/m3", "--airflow", "9 m3/s"]
    run = ventres(*size, "--pressure-drop", "5 Pa", "--shock-factor=-0.01")
    assert (run.status, "cannot choose a size" in run.err) == (2, True)
