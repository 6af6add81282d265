"""Falls, seals and poor models: what a calibration makes of the things that happen underground."""

import numpy as np
import pandas as pd
import pytest

from tests.calibration.ladder import AIRWAYS, Q, R, model, survey
from tools import hard_simulation, real_calibration
from ventres import calibrate, read_network, solve_network
from ventres.airways.linings import LININGS

pytestmark = pytest.mark.usefixtures("quiet")
LOWEST, HIGHEST = "Lowest resistance [Ns2/m8]", "Highest resistance [Ns2/m8]"
FLOW, DROP = "Measured airflow [m3/s]", "Measured pressure drop [Pa]"


def found(report, code):
    return [problem for problem in report.problems if problem.code == code]


def test_a_sealed_road_is_found_though_nobody_measured_it():
    """East alone carries 59 m³/s at 0.3 × 59² = 1,044 Pa, so Old must be all but shut."""
    airways = {
        "Airway": ["In", "East", "Old", "Out"],
        "From": ["Surface", "A", "A", "B"],
        "To": ["A", "B", "B", "Surface"],
        R: [0.02, 0.3, 0.01, 0.02],
        "Fan pressure [Pa]": [None, None, None, 1190],
        FLOW: [60, 59, None, 60],
        DROP: [72, 1044, None, 72],
    }
    report = calibrate(pd.DataFrame(airways))
    table = report.table.set_index("Airway")
    assert set(report["Readings"]["Fitted"]) == {"yes"}
    assert table[Q][["East", "Old"]].tolist() == pytest.approx([59, 1], abs=1)
    assert table["Resistance change [%]"].drop("Old").abs().max() < 5
    assert table["Known from"]["Old"] == "the readings"
    assert [problem.name for problem in found(report, "resistance-changed")] == ["Old"]


@pytest.fixture
def fall():
    """A fall makes Ore drive 1.2 Ns²/m⁸. The airflows follow from series and parallel sums."""
    length, width = np.array([[2000, 260, 30, 700, 400], [5.5, 4.5, 4.5, 4.5, 3.75]])
    decline, _, site, bottom, raise_ = 0.014 * length * 4 / width**5
    ore = 1.2 + site + 0.25
    both = (ore**-0.5 + bottom**-0.5) ** -2
    total = (1000 / (decline + both + raise_)) ** 0.5
    level = total * (both / ore) ** 0.5
    airways = {
        "Airway": ["Decline", "Ore drive", "Regulator", "Bottom level", "Raise"],
        "From": ["Surface", "A", "B", "A", "C"],
        "To": ["A", "B", "C", "C", "Surface"],
        "Length [m]": length,
        "Width [m]": width,
        "Height [m]": width,
        "k factor [kg/m3]": 0.014,
        "Added resistance [Ns2/m8]": [None, None, 0.25, None, None],
        "Fan pressure [Pa]": [None] * 4 + [1000],
        FLOW: [total, level, level, total - level, None],
        DROP: [None, None, (site + 0.25) * level**2, None, None],
    }
    return pd.DataFrame(airways)


def test_a_fall_beside_a_measured_regulator_is_not_put_in_the_regulator(fall):
    report = calibrate(fall)
    table = report.table.set_index("Airway")
    assert set(report["Readings"]["Fitted"]) == {"yes"}
    assert table[R]["Ore drive"] == pytest.approx(1.2, rel=0.2)
    assert table[LOWEST]["Ore drive"] < 1.2 < table[HIGHEST]["Ore drive"]
    assert table["Added resistance [Ns2/m8]"]["Regulator"] == pytest.approx(0.25, rel=0.1)
    assert table["k factor [kg/m3]"]["Bottom level"] > LININGS["smooth concrete"].k


def test_two_explanations_are_named_with_the_reading_that_decides():
    """Less air in Level 5 may be its own doing, or that of a fall in the ramp above it."""
    truth = survey({"Ramp 3": 0.5})
    read = truth.loc[["Level 3", "Level 5", "Intake"], ["Leg", Q]]
    [problem] = found(calibrate(model(), read), "other-explanations")
    assert problem.name == "Level 5"
    assert all(f'"{name}"' in problem.message for name in ("Ramp 3", "Raise 3"))
    *_, asked, _ = problem.message.split('"')
    decided = calibrate(model(), pd.concat([read, truth.loc[[asked]]])).table.set_index("Airway")
    assert decided[Q]["Level 4"] == pytest.approx(truth[Q]["Level 4"], rel=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_when_many_readings_disagree_the_model_is_doubted_and_a_slip_is_still_found(seed):
    errors = np.exp(np.random.default_rng(seed).choice([-1.5, 1.5], len(AIRWAYS)))
    legs = survey(
        {name: r * error for (name, (*_, r)), error in zip(AIRWAYS.items(), errors, strict=True)}
    ).copy()
    legs.loc["Ramp 2", Q] *= 10
    report = calibrate(model(), legs)
    readings = report["Readings"]
    assert found(report, "model-far-from-mine")
    out = readings[readings["Fitted"] == "no"]
    assert out[["Airway", "Quantity"]].to_numpy().tolist() == [["Ramp 2", "Airflow"]]


def test_readings_that_scatter_widen_the_intervals_and_are_kept():
    legs = survey()[["Leg", Q]].copy()
    sound = calibrate(model(), legs).table["Airflow uncertainty [m3/s]"]
    legs[Q] *= 1 + 0.12 * np.random.default_rng(0).standard_normal(len(legs))
    report = calibrate(model(), legs)
    assert found(report, "readings-scatter")
    assert (report["Readings"]["Fitted"] == "no").sum() <= 1
    assert report.table["Airflow uncertainty [m3/s]"].sum() > 1.5 * sound.sum()


def test_twin_airways_are_advised_in_the_order_of_the_sheet():
    for scale in (1, 1 + 1e-13, 3):
        twins = {
            "Airway": ["In", "One", "Two", "Three"],
            "From": ["Surface", "A", "A", "A"],
            "To": ["A", "Surface", "Surface", "Surface"],
            R: scale * np.array([0.01, 0.3, 0.3, 0.3]),
            "Fan pressure [Pa]": [1000, None, None, None],
        }
        advised = calibrate(pd.DataFrame(twins))["Measure next"]
        flows = advised[advised["Quantity"] == "Airflow"]["Airway"]
        assert [name for name in flows if name != "In"] == ["One", "Two", "Three"]


@pytest.mark.slow
def test_a_simulated_mine_with_falls_seals_slips_and_a_missing_airway(data):
    mean = hard_simulation.trials("C_data_mine", range(100, 104)).mean()
    assert mean["after"] < mean["before"] / 2
    assert mean["covered"] >= 0.85


@pytest.mark.slow
def test_the_hidden_airflows_of_a_real_mine(data):
    """One shuffle is noisy: over others, the error has a standard deviation of about 2 %."""
    scores = real_calibration.scores(100)
    assert scores["error"] < 0.27 + 2 * 0.02
    assert scores["covered"] >= 0.85
    assert scores["left out"] <= 0.05


def regulated(fall, drop_factor=np.nan):
    """A drive and its regulator, beside an open level. The fan's 1,000 Pa acts on both."""
    level = (1000 / (0.04 + fall + 0.3)) ** 0.5
    airways = {
        "Airway": ["Drive", "Regulator", "Open level"],
        "From": ["Surface", "A", "Surface"],
        "To": ["A", "Surface", "Surface"],
        R: [0.04, 0.3, 0.1],
        "Fan pressure [Pa]": [1000, None, 1000],
        "Hold": [None, None, "yes"],
        FLOW: [level, level, 100],
        DROP: [None, drop_factor * 0.3 * level**2, None],
    }
    return pd.DataFrame(airways)


@pytest.mark.parametrize("added", [0.15, 0.25, 0.4, 1.0])
def test_a_rise_that_no_reading_can_place_may_be_in_any_airway_of_the_series(added, tmp_path):
    report = calibrate(regulated(added))
    drive = report.table.iloc[0]
    assert drive[LOWEST] <= 0.04 + added <= drive[HIGHEST]
    report.save(tmp_path / "fitted.xlsx")
    opened = read_network(tmp_path / "fitted.xlsx").with_changed(
        "Regulator", resistance="0.01 Ns2/m8"
    )
    opened.save(tmp_path / "opened.xlsx")
    ranged = solve_network(tmp_path / "opened.xlsx").table.iloc[0]
    true = (1000 / (0.05 + added)) ** 0.5
    assert ranged["Lowest airflow [m3/s]"] < 1.05 * true < ranged["Highest airflow [m3/s]"]


def test_changes_that_one_mistyped_drop_would_explain_are_not_called_real():
    report = calibrate(regulated(0, drop_factor=0.1))
    assert not found(report, "resistance-changed")
    said = [problem for problem in report.problems if problem.severity == "check"]
    assert any("Regulator" in str(problem) and "reading" in problem.message for problem in said)
