"""A bad cell that would change the result fails its row. The airways are made up."""

import pandas as pd
import pytest

from ventres import calculate_airways
from ventres.fixes import UseSetting

pytestmark = pytest.mark.usefixtures("quiet")
SHAFT = {"Depth (m)": 100, "Area (m2)": 16, "k (kg/m3)": 0.01, "Airflow (m3/s)": 64}
DROP = 0.01 * 100 * 16 * 64**2 / 16**3  # k L per Q² / A³, for a perimeter of 16 m


def run(*changes, **options):
    report = calculate_airways(pd.DataFrame([SHAFT | cells for cells in changes]), **options)
    errors = [problem.code for problem in report.problems if problem.severity == "error"]
    return pytest.approx(report.table["Pressure drop [Pa]"].tolist(), nan_ok=True), errors


@pytest.mark.parametrize(
    ("header", "good", "bad", "code"),
    [
        ("Direction", "downcast", "upcst", "unknown-direction"),
        ("Shape", "rectangle", "circel", "unknown-name"),
    ],
)
def test_an_unknown_word_fails_only_its_own_row(header, good, bad, code):
    assert run({header: good}, {header: bad}) == ([DROP, float("nan")], [code])


def test_following_the_advice_gives_a_result():
    assert run({"Direction": "North"}, columns={"Direction": "ignore"}) == ([DROP], [])
    assert run({"Shape": "measured", "Perimeter (m)": 16}) == ([DROP], [])


def test_a_shape_that_is_no_slip_is_computed_as_a_square_with_a_warning():
    assert run({"Shape": "horseshoe"}) == ([DROP], [])
    report = calculate_airways(pd.DataFrame([SHAFT | {"Shape": "horseshoe"}]))
    assert report.problems[0].code == "shape-ignored"


def test_an_unknown_shape_is_a_description_beside_a_perimeter():
    assert run({"Shape": "horseshoe", "Perimeter (m)": 16}) == ([DROP], [])


@pytest.mark.parametrize(
    ("actual", "fixes", "advice"),
    [
        ([0.1875, 0.3125], (UseSetting("Density", "0.9 kg/m3"),), "site density"),
        ([5.25, 0.3125], (), "Added resistance"),
    ],
)
def test_an_actual_resistance_that_differs_gets_its_advice(actual, fixes, advice):
    table = pd.DataFrame({"Resistance (Ns2/m8)": [0.25, 0.41667], "Actual R (Ns2/m8)": actual})
    differing = [p for p in calculate_airways(table).problems if p.code == "your-figure-differs"]
    assert {problem.fixes for problem in differing} == {fixes}
    assert all(advice in problem.message for problem in differing)
