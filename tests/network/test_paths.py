"""The Paths sheet: the drawing follows it, models keep it, and no result depends on it."""

import numpy as np
import pandas as pd
import pytest

import ventres
from ventres.reports.drawing.space import space_of
from ventres.reports.drawing.views import views

pytestmark = pytest.mark.usefixtures("quiet")
PLACE = ["X [m]", "Y [m]", "Elevation [m]"]
EAST = np.array([37e6, 0, 0])
# A made-up zigzag. Its two corners taken the wrong way round would give a far shorter line.
RAMP = np.array([[0, 0, 0], [200, 10, -20], [0, 20, -40], [200, 30, -60]]) + EAST


def zigzag(ends=("Portal", "Foot"), points=RAMP[1:3], name="Ramp"):
    airways = {
        "Airway": ["Ramp", "Raise"],
        "From": [ends[0], "Foot"],
        "To": [ends[1], "Collar"],
        "Length [m]": [3 * np.linalg.norm([200, 10, 20]), 60],
        "Resistance [Ns2/m8]": 0.05,
        "Fan pressure [Pa]": [None, 1000],
        "Adjustable": ["yes", None],
        "Minimum airflow [m3/s]": [None, 50],
    }
    junctions = pd.DataFrame([RAMP[0], RAMP[3], RAMP[3] * (1, 1, 0)], columns=PLACE)
    junctions = junctions.assign(
        Junction=["Portal", "Foot", "Collar"], Opening=["yes", "no", "yes"]
    )
    paths = pd.DataFrame(list(points), columns=PLACE).assign(Airway=name)
    return {"Airways": pd.DataFrame(airways), "Junctions": junctions, "Paths": paths}


def route(report):
    return space_of(report._outcome.mine).routes[0]


def test_plan_and_section_follow_the_path():
    plan, section, _ = views(ventres.solve_network(zigzag())._outcome.mine)
    for view, axes in ((plan, [0, 1]), (section, [0, 2])):
        steps = np.diff(view.routes[0], axis=0) * (1, -1)
        assert steps * 200 / steps[0, 0] == pytest.approx(np.diff(RAMP[:, axes], axis=0))


def test_an_airway_whose_ends_were_swapped_is_drawn_along_the_same_line():
    assert np.array_equal(route(ventres.solve_network(zigzag(("Foot", "Portal")))), RAMP[::-1])


def test_with_no_length_the_path_goes_the_shorter_way():
    tables = zigzag(points=(bend := np.array([[190, 0, -50], [10, 0, -5]]) + EAST))
    del tables["Airways"]["Length [m]"]
    assert np.array_equal(route(ventres.solve_network(tables))[1:3], bend[::-1])


def test_a_point_with_no_elevation_is_on_an_even_slope():
    report = ventres.solve_network(zigzag(points=RAMP[1:3] * (1, 1, np.nan)))
    assert route(report)[:, 2] == pytest.approx(RAMP[:, 2])


@pytest.mark.parametrize(
    ("fault", "kept"),
    [
        ({"name": "Gone"}, []),
        ({"points": [RAMP[1], (5, None, 3)]}, [1]),
        ({"points": [("east", 1, 1), RAMP[2]]}, [2]),
        ({"points": [RAMP[1], (1e12, 1, 1)]}, [1]),
    ],
)
def test_a_fault_is_a_warning_and_changes_no_result(fault, kept):
    report = ventres.solve_network(zigzag(**fault))
    assert report.table["Airflow [m3/s]"].tolist() == pytest.approx([100, 100])  # √(1000 / 0.1)
    assert [p.level.name for p in report._outcome.problems if p.sheet == "Paths"] == ["DOUBT"]
    assert np.array_equal(route(report), RAMP[[0, *kept, 3]])


def _calibrated(tables):
    survey = pd.DataFrame({"Leg": ["Ramp"], "Airflow [m3/s]": 95, "Pressure drop [Pa]": 520})
    return ventres.calibrate(tables, survey)


@pytest.mark.parametrize("job", [ventres.read_network, ventres.plan, _calibrated])
def test_a_saved_model_keeps_its_paths(job, tmp_path):
    job(zigzag()).save(path := tmp_path / "model.xlsx")
    assert route(ventres.solve_network(path)) == pytest.approx(RAMP, abs=1e-6, rel=0)
