"""A hydraulic diameter or radius beside an area. Drops are by hand: p = k L per Q² / A³."""

import pandas as pd
import pytest

import ventres
from ventres import Drift, MeasuredSection, VentresError

pytestmark = pytest.mark.usefixtures("quiet")
SEAM = {"Airway": "Low seam", "Length (m)": 300, "k (kg/m3)": 0.01, "Airflow (m3/s)": 30}
AREA = {"Area (m2)": 9}


def drop(perimeter):
    return pytest.approx(0.01 * 300 * perimeter * 30**2 / 9**3)


def run(*sections):
    report = ventres.calculate_airways(pd.DataFrame([SEAM | section for section in sections]))
    grave = {problem.code for problem in report.problems if problem.severity != "note"}
    return report.table["Pressure drop [Pa]"].tolist(), grave


@pytest.mark.parametrize(
    "size",
    [
        {"Hydraulic diameter (m)": 2.4},
        {"Hydraulic mean radius [mm]": 600},
        {"Hydraulic diameter (m)": 2.4, "Hydraulic radius (m)": 0.6},
        {"Hyd. dia (m)": 2.4, "Height (m)": 1.5},
    ],
)
def test_it_gives_the_perimeter(size):
    assert run(AREA | size) == ([drop(15)], set())


@pytest.mark.parametrize(
    "rest", [AREA | {"Perimeter (m)": 15}, {"Width (m)": 6, "Height (m)": 1.5}]
)
@pytest.mark.parametrize(
    ("size", "codes"), [(2.4, set()), ("#REF!", set()), (3.39, {"your-figure-differs"})]
)
def test_beside_a_whole_section_it_is_the_users_own_working(rest, size, codes):
    assert run(rest | {"Hydraulic diameter (m)": size}) == ([drop(15)], codes)


@pytest.mark.parametrize("size", [{"Hydraulic diameter (m)": 7.9}, {"Hydraulic radius (m)": 1.2}])
def test_a_size_larger_than_a_circles_fails_its_row(size):
    (wrong, blank), codes = run(AREA | size, AREA)
    assert (pd.isna(wrong), blank, codes) == (True, drop(12), {"hydraulic-size-too-large"})


@pytest.mark.parametrize("dimension", [{"Height (m)": 1.5}, {"Width (ft)": 20}])
def test_a_dimension_that_goes_unused_beside_an_estimated_perimeter_is_a_warning(dimension):
    assert run(AREA | dimension) == ([drop(12)], {"dimension-unused"})


def test_a_survey_and_a_saved_network_use_it(tmp_path):
    row = AREA | {
        "From": "Surface",
        "To": "Surface",
        "Length (m)": 300,
        "Hydraulic radius (m)": 0.6,
    }
    leg = pd.DataFrame([row | {"Airflow (m3/s)": 30, "Pressure drop (Pa)": 500 / 9}])
    assert ventres.reduce_survey(leg).table["k factor [kg/m3]"][0] == pytest.approx(0.01)
    model = pd.DataFrame([row | {"k (kg/m3)": 0.01, "Fan pressure (Pa)": 500 / 9}])
    ventres.read_network(model).save(tmp_path / "saved.xlsx")
    solved = ventres.solve_network(tmp_path / "saved.xlsx").table
    assert solved["Airflow [m3/s]"][0] == pytest.approx(30)


def test_in_python():
    section = MeasuredSection("9 m2", hydraulic_diameter="2.4 m")
    flow = Drift(section, "300 m", k="0.01 kg/m3").flow("30 m3/s")
    assert flow.pressure_drop.m == drop(15)
    assert "4 × 9 / 2.4" in flow.explain()
    with pytest.raises(VentresError, match="contradicts"):
        MeasuredSection("9 m2", "13 m", hydraulic_radius="0.6 m")
