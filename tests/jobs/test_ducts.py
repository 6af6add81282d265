"""Leaky ducts. The reference values come from two separate integrations."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from ventres import (
    Q_,
    Duct,
    Fan,
    VentresError,
    VentresWarning,
    calculate_ducts,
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


@pytest.mark.parametrize("system", ["forcing", "exhausting"])
def test_a_ladder_of_leaks_in_the_network_solver(system):
    """The same static pressure drives 200 steps, with an orifice from each to the open air."""
    flow, n, area = Duct(**DUCT, system=system).solve("10 m3/s"), 200, np.pi / 4
    step, leak = 3 * np.pi / area**3 / n, 0.6 / (20e-6 * np.pi * 1000 / n) ** 2
    face = 2 * 0.6 / area**2 if system == "exhausting" else 0
    rows = [("Surface", "J0", step / 2, flow.static_pressure.m)]
    rows += [(f"J{i}", "Surface", leak, None) for i in range(n)]
    rows += [(f"J{i}", f"J{i + 1}", step, None) for i in range(n - 1)]
    rows += [(f"J{n - 1}", "Surface", step / 2 + face, None)]
    rows = [(b, a, *rest) if face else (a, b, *rest) for a, b, *rest in rows]
    frame = pd.DataFrame(rows, columns=["From", "To", "Resistance [Ns2/m8]", "Fan pressure [Pa]"])
    with warnings.catch_warnings(action="ignore"):
        found = solve_network(frame).table["Airflow [m3/s]"].iloc[[0, -1]]
    assert list(found) == pytest.approx([flow.fan_airflow.m, 10], rel=1e-4)


@pytest.mark.parametrize("leakage", ["2000 mm2/m2", "90000 mm2/m2", "1000000 mm2/m2"])
@pytest.mark.parametrize("asked", [{"face_airflow": "10 m3/s"}, {"fan_pressure": "2 kPa"}])
def test_a_vast_leakage_is_said_plainly(leakage, asked, quiet):
    with pytest.raises(VentresError, match="over 99 %"):
        Duct(**DUCT | {"leakage": leakage}).solve(**asked)


def test_a_roughness_takes_its_k_at_the_airflow_that_the_fan_gives():
    """A tight duct, against Colebrook's equation as fluids solves it."""
    from fluids.friction import Colebrook

    def spare(u):
        darcy = Colebrook(1.2 * u * 0.3 / 17.9e-6, 0.1 / 300)
        return 500 - (darcy * 600 / 0.3 + 1) * 0.6 * u**2

    duct = Duct(diameter="0.3 m", length="600 m", roughness="0.1 mm", leakage="0 mm2/m2")
    expected = brentq(spare, 1, 30) * np.pi * 0.3**2 / 4
    assert duct.solve(fan_pressure="500 Pa").face_airflow.m == pytest.approx(expected, rel=1e-4)


def test_fabric_collapses_under_suction():
    fabric = DUCT | {"k": None, "lining": "collapsible fabric duct", "system": "exhausting"}
    with pytest.warns(VentresWarning, match="collapses"):
        Duct(**fabric).solve("10 m3/s")


def test_fans_in_series_and_the_longest_duct():
    fan = Fan(airflow=Q_([5, 15, 25], "m**3/s"), pressure=Q_([3000, 2400, 500], "Pa"))
    longest = Duct(**DUCT).solve("8 m3/s", fan, fans_in_series=2).longest
    duty = Duct(**DUCT | {"length": longest}).solve(fan=fan, fans_in_series=2)
    assert duty.face_airflow.m == pytest.approx(8)


FAN = ((15, 20, 25, 30, 35), (5200, 4800, 4000, 2800, 1000))


@pytest.fixture
def drawn_as_a_network(workbook):
    header = ("Airway", "From", "To", "Diameter (mm)", "Width (m)", "Height (m)", "Length (m)")
    airways = [
        (*header, "k (kg/m3)", "Leakage (mm2/m2)", "Fan", "Fittings"),
        ("Duct", "Surface", "Face", 1220, None, None, 800, 0.0037, 50, "Aux", "exit"),
        ("Heading return", "Face", "Surface", None, 5, 5, 800, 0.012),
    ]
    points = [("Aux", *point) for point in zip(*FAN, strict=True)]
    return workbook(Airways=airways, Fans=[("Fan", "Quantity (m3/s)", "Pressure (Pa)"), *points])


@pytest.mark.parametrize("job", ["network", "airways"])
def test_a_duct_in_a_network_is_sent_here(ventres, drawn_as_a_network, job):
    assert "ventres ducts FILE" in ventres(job, drawn_as_a_network, "-o", "-").err


def test_that_duct_delivers_about_19(ventres, drawn_as_a_network):
    """Against shooting with scipy's integrator."""
    area, per = np.pi * 1.22**2 / 4, np.pi * 1.22
    r, c = 0.0037 * per / area**3, 50e-6 * per * (2 / 1.2) ** 0.5

    def spare(face):
        ends = solve_ivp(
            lambda _, y: (r * y[1] ** 2, c * abs(y[0]) ** 0.5), (0, 800), (0, face), rtol=1e-9
        )
        static, flow = ends.y[:, -1]
        return PchipInterpolator(*FAN)(flow) - static - 0.6 * (flow / area) ** 2

    run, expected = ventres("ducts", drawn_as_a_network, "-o", "-"), brentq(spare, 12, 24)
    assert expected == pytest.approx(19, abs=0.1)
    assert run.column("Face airflow [m3/s]") == [pytest.approx(expected, rel=1e-5), None]
    assert run.status == 0
    assert "(Heading return): this row has no Leakage" in run.err
