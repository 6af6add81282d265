"""One rule says which names are doors, for the survey and for the calibration."""

import pandas as pd
import pytest

from ventres import calibrate, reduce_survey

pytestmark = pytest.mark.usefixtures("quiet")
NAMES = [("Louvre 7", True), ("Air lock", True), ("Reg 4", True), ("Regent drive", False)]


@pytest.mark.parametrize(("name", "is_door"), NAMES)
def test_a_survey_expects_a_high_k_factor_at_a_door(name, is_door):
    # k = p A³ / (L per Q²) = 100 × 4096 / (100 × 16 × 2500) = 0.1, too high for a wall.
    leg = {"Leg": name, "Width [m]": 4, "Height [m]": 4, "Length [m]": 100}
    leg |= {"Airflow [m3/s]": 50, "Pressure drop [Pa]": 100}
    codes = {problem.code for problem in reduce_survey(pd.DataFrame([leg])).problems}
    assert ("undeclared-door" in codes, "implausible-k" in codes) == (is_door, not is_door)


@pytest.mark.parametrize(("name", "is_door"), NAMES)
def test_a_calibration_moves_a_door_more_than_its_equal_in_series(name, is_door):
    model = pd.DataFrame(
        [(name, "Surface", "A", 0.5, None, 25), ("Return", "A", "Surface", 0.5, 1000, None)],
        columns=[
            "Airway",
            "From",
            "To",
            "R [Ns2/m8]",
            "Fan pressure [Pa]",
            "Measured airflow [m3/s]",
        ],
    )
    first, second = calibrate(model).table["Resistance [Ns2/m8]"]
    assert (first > 1.1 * second) == is_door
