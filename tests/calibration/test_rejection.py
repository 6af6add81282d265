"""A reading is left out of the fit from 4 standard deviations, as the manual says."""

import pandas as pd
import pytest

from ventres import calibrate

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.mark.parametrize(
    ("out", "fitted"), [(3.8, "yes"), (4.2, "no"), (-3.8, "yes"), (-4.2, "no")]
)
def test_a_reading_is_left_out_from_four_standard_deviations(out, fitted):
    """One airflow is read in six airways in series. Five readings are right, at 100 m³/s.

    Each is given ± 5 % at 95 %, so σ = 0.05 Q / 1.96. The mean of the five predicts the sixth,
    and their difference has a variance of σ² + σ(100)² / 5. The model adds almost nothing.
    """
    share, wrong = 0.05 / 1.96, 100.0
    for _ in range(20):
        wrong = 100 + out * share * (wrong**2 + 100**2 / 5) ** 0.5
    junctions = ["Surface", *"ABCDE", "Surface"]
    airways = {
        "Airway": [f"Drift {number}" for number in range(1, 7)],
        "From": junctions[:-1],
        "To": junctions[1:],
        "Resistance [Ns2/m8]": 0.02,
        "Fan pressure [Pa]": [None] * 5 + [1200],
        "Measured airflow [m3/s]": [100, 100, wrong, 100, 100, 100],
    }
    readings = calibrate(pd.DataFrame(airways))["Readings"].set_index("Airway")
    assert abs(readings.loc["Drift 3", "Deviations out"]) == pytest.approx(abs(out), abs=0.1)
    assert readings.loc["Drift 3", "Fitted"] == fitted
    assert set(readings.drop("Drift 3")["Fitted"]) == {"yes"}


def test_a_drop_beside_a_fixed_airflow_is_said_to_include_the_booster():
    """At 50 m³/s the airways lose 500, 250 and 250 Pa, so a booster must give 1,000 Pa.

    The whole drop across the booster's airway is then 250 - 1,000 = -750 Pa.
    """
    airways = {
        "Airway": ["Intake", "Booster drift", "Return"],
        "From": ["Surface", "A", "B"],
        "To": ["A", "B", "Surface"],
        "Resistance [Ns2/m8]": [0.2, 0.1, 0.1],
        "Fixed airflow [m3/s]": [None, 50, None],
        "Measured pressure drop [Pa]": [500, 250, 250],
    }
    report = calibrate(pd.DataFrame(airways))
    [problem] = [p for p in report.problems if p.code == "doubtful-reading"]
    assert problem.name == "Booster drift"
    assert all(part in problem.message for part in ("250 Pa", "-750 Pa", "regulator or booster"))
