"""Airways on either side of what is accepted, or of what gets a warning. Answers are by hand."""

import math

import pandas as pd
import pytest

from ventres import calculate_airways

pytestmark = pytest.mark.usefixtures("quiet")
DRIFT = {"Width [m]": 4, "Height [m]": 3, "Length [m]": 450, "k factor [kg/m3]": 0.012}


def calculated(cells):
    """The results of one drift, and whether it got a warning."""
    report = calculate_airways(pd.DataFrame([DRIFT | {"Airflow [m3/s]": 60} | cells]))
    return report.table.iloc[0], any(problem.severity == "check" for problem in report.problems)


@pytest.mark.parametrize(("opening", "warned"), [(5.9, False), (6.1, True)])
def test_a_regulator_over_half_open_gets_a_warning(opening, warned):
    assert calculated({"Regulator opening [m2]": opening})[1] == warned


def test_saturated_air_is_accepted():
    """Steam tables give 4.247 kPa of vapour at 30 °C."""
    row, _ = calculated({"Start pressure [kPa]": 130, "Dry bulb [degC]": 30, "Wet bulb [degC]": 30})
    density = ((130_000 - 4247) / 287.04 + 4247 / 461.5) / 303.15
    assert row["Density [kg/m3]"] == pytest.approx(density, rel=1e-3)


def test_a_semicircle_whose_height_was_rounded_down_is_accepted():
    row, _ = calculated({"Shape": "arch", "Width [m]": 5, "Height [m]": 2.499})
    assert row["Area [m2]"] == pytest.approx(math.pi * 2.5**2 / 2, rel=1e-3)


def test_an_equivalent_length_alone_has_a_resistance():
    row, _ = calculated({"Length [m]": 0, "Equivalent length [m]": 30})
    assert row["Resistance [Ns2/m8]"] == pytest.approx(0.012 * 30 * 14 / 12**3)
