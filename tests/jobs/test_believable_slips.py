"""Inputs that can be calculated, but most likely do not mean what ventres takes them for."""

import pandas as pd
import pytest

from ventres import calculate_ducts, reduce_survey, solve_network

pytestmark = pytest.mark.usefixtures("quiet")


def warnings_of(report):
    return {problem.code for problem in report.problems if problem.severity == "check"}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_negative_fan_pressure_is_a_warning_in_a_network_and_a_survey(sign):
    mine = pd.DataFrame(
        [("Surface", "A", 0.17, None), ("A", "Surface", 0.03, sign * 1280)],
        columns=["From", "To", "R (Ns2/m8)", "Fan pressure (Pa)"],
    )
    solved = solve_network(mine)
    assert solved.table["Airflow [m3/s]"].tolist() == pytest.approx(
        [sign * 80] * 2
    )  # √(1280 / 0.2)
    legs = mine.assign(**{"Airflow (m3/s)": 80, "Pressure drop (Pa)": [1088, 192]})
    for report in (solved, reduce_survey(legs)):
        assert ("negative-fan-pressure" in warnings_of(report)) == (sign < 0)


@pytest.mark.parametrize(("figure", "warned"), [(1.35, True), (0.7, True), (0, False), (60, False)])
def test_a_leakage_coefficient_that_looks_like_a_ratio_of_airflows(figure, warned):
    duct = {"Diameter (m)": 1, "Length (m)": 1200, "k (kg/m3)": 0.003, "Face airflow (m3/s)": 9}
    report = calculate_ducts(pd.DataFrame([duct | {"Leakage coefficient": figure}]))
    assert ("very-low-leakage-coefficient" in warnings_of(report)) == warned


@pytest.mark.parametrize(
    ("ends", "warned"),
    [(("Here", "There"), True), (("From", "Far end"), True), (("From", "To"), False)],
)
def test_a_survey_says_when_it_could_test_no_junction(ends, warned):
    legs = pd.DataFrame(
        [("In", "Surface", "A", 150, 90), ("Out", "A", "Surface", 101, 60)],
        columns=["Leg", *ends, "Quantity (m3/s)", "Pressure drop (Pa)"],
    )
    assert ("closure-not-tested" in warnings_of(reduce_survey(legs))) == warned
