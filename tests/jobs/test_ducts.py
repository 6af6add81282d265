"""Leaky ducts. The reference values come from two separate integrations."""

import warnings

import numpy as np
import pandas as pd
import pytest

from ventres import (
    Q_,
    Duct,
    Fan,
    VentresError,
    VentresWarning,
    calculate_airways,
    calculate_ducts,
    cli,
    solve_network,
)


def one(own):
    row = {"Duct": "A", "Diameter [m]": 1, "Length [m]": 1000, "Density [kg/m3]": 1.2} | own
    return calculate_ducts(pd.DataFrame([row])).table.iloc[0]


@pytest.mark.parametrize(
    ("k", "leak", "length", "size", "face", "fan", "static"),
    [
        (0.00225, 5, 1000, 1, 10, 10.5218, 1520.7),
        (0.0027, 10, 1000, 1, 10, 11.1574, 1917.4),
        (0.0036, 20, 2000, 0.8, 5, 11.4125, 8235.1),
    ],
)
def test_reference_values_both_ways(k, leak, length, size, face, fan, static):
    duct = {"Diameter [m]": size, "Length [m]": length, "Face airflow [m3/s]": face}
    wall = {"k factor [kg/m3]": k, "Leakage [mm2/m2]": leak}
    read = {"Fan airflow [m3/s]": fan, "Static pressure [Pa]": static}
    assert dict(one(duct | wall)[list(read)]) == pytest.approx(read, rel=4e-5)
    assert dict(one(duct | read)[list(wall)]) == pytest.approx(wall, rel=2e-4)


DUCT = {"diameter": "1 m", "length": "1 km", "k": "0.003 kg/m3", "leakage": "20 mm2/m2"}


@pytest.mark.parametrize(("system", "heads"), [("forcing", 0), ("exhausting", 2)])
def test_the_invariant(system, heads):
    face, area = np.array([5.0, 10.0]), np.pi / 4
    flow = Duct(**DUCT, system=system).solve(Q_(face, "m**3/s"))
    r, c = 0.003 * np.pi / area**3, 20e-6 * np.pi * (2 / 1.2) ** 0.5
    gain = flow.static_pressure.m**1.5 - (heads * 0.6 * (face / area) ** 2) ** 1.5
    assert gain == pytest.approx(r * (flow.fan_airflow.m**3 - face**3) / (2 * c), rel=1e-5)


def test_a_ladder_of_leaks_in_the_network_solver():
    flow, n, area = Duct(**DUCT).solve("10 m3/s"), 200, np.pi / 4
    step, leak = 3 * np.pi / area**3 / n, 0.6 / (20e-6 * np.pi * 1000 / n) ** 2
    rows = [("Surface", "J0", step / 2, flow.static_pressure.m)]
    rows += [(f"J{i}", "Surface", leak, None) for i in range(n)]
    rows += [(f"J{i}", f"J{i + 1}", step, None) for i in range(n - 1)]
    rows += [(f"J{n - 1}", "Surface", step / 2, None)]
    frame = pd.DataFrame(rows, columns=["From", "To", "Resistance [Ns2/m8]", "Fan pressure [Pa]"])
    with warnings.catch_warnings(action="ignore"):
        found = solve_network(frame).table["Airflow [m3/s]"].iloc[[0, -1]]
    assert list(found) == pytest.approx([flow.fan_airflow.m, 10], rel=1e-3)


def test_a_vast_leakage_is_said_plainly():
    with pytest.raises(VentresError, match="almost nothing arrives"):
        Duct(**DUCT | {"leakage": "90000 mm2/m2"}).solve("10 m3/s")


def test_fabric_collapses_under_suction():
    fabric = DUCT | {"k": None, "lining": "collapsible fabric duct", "system": "exhausting"}
    with pytest.warns(VentresWarning, match="collapses"):
        Duct(**fabric).solve("10 m3/s")


def test_fans_in_series_and_the_longest_duct():
    fan = Fan(airflow=Q_([5, 15, 25], "m**3/s"), pressure=Q_([3000, 2400, 500], "Pa"))
    longest = Duct(**DUCT).solve("8 m3/s", fan, fans_in_series=2).longest
    duty = Duct(**DUCT | {"length": longest}).solve(fan=fan, fans_in_series=2)
    assert duty.face_airflow.m == pytest.approx(8)


@pytest.mark.filterwarnings("ignore::ventres.VentresWarning")
def test_a_duct_in_a_network_is_sent_here(tmp_path):
    duct = {"From": "Surface", "To": "Face", "Diameter (mm)": 1220, "Length (m)": 800}
    duct |= {"k (kg/m3)": 0.0037, "Leakage (mm2/m2)": 50, "Fan": "Aux", "Fittings": "exit"}
    back = {"From": "Face", "To": "Surface", "Diameter (mm)": 5000, "Length (m)": 800}
    fans = {"Fan": "Aux", "Quantity (m3/s)": [15, 20, 25, 30, 35]}
    fans |= {"Pressure (Pa)": [5200, 4800, 4000, 2800, 1000]}
    with pd.ExcelWriter(path := tmp_path / "duct.xlsx") as book:
        airways = pd.DataFrame([duct, back | {"k (kg/m3)": 0.012}])
        airways.to_excel(book, sheet_name="Airways", index=False)
        pd.DataFrame(fans).to_excel(book, sheet_name="Fans", index=False)
    for job in (solve_network, calculate_airways):
        assert any("ventres ducts" in problem.message for problem in job(path).problems)
    assert calculate_ducts(path).table["Face airflow [m3/s]"][0] == pytest.approx(19, abs=0.2)


def test_calc_shows_the_working(capsys):
    flags = [f"--{key}={value}" for key, value in (DUCT | {"k": "0.0027 kg/m3"}).items()]
    cli.run(["calc", *flags, "--leakage=10 mm2/m2", "--airflow=10 m3/s"])
    assert "11.157" in capsys.readouterr().out
