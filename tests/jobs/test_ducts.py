"""Leaky ducts. The reference values come from two separate integrations."""

import pandas as pd
import pytest

from ventres import calculate_ducts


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
