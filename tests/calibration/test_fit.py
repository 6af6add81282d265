"""What a calibration finds, in mines whose truth an independent solver gives."""

import numpy as np
import pandas as pd
import pytest

from tests.calibration.ladder import AIRWAYS, P, Q, R, model, survey
from tests.network import deep_mines
from tools import simulation
from ventres import VentresError, calibrate
from ventres.calibration import calibrated, fit

pytestmark = pytest.mark.usefixtures("quiet")
LIMIT = "Airflow uncertainty [m3/s]"
LOWEST, HIGHEST = "Lowest resistance [Ns2/m8]", "Highest resistance [Ns2/m8]"


def airways(report):
    return report.table.set_index("Airway")


def checks(report):
    return [str(problem) for problem in report.problems if problem.severity != "note"]


def test_a_full_survey_gives_back_every_resistance():
    true = {"Level 3": 0.9, "Ramp 2": 0.004, "Exhaust": 0.02}
    exact = {"Airflow accuracy": "0.1 %"}
    report = calibrate(model(), survey(true), settings=exact)
    expected = [true.get(name, airway[2]) for name, airway in AIRWAYS.items()]
    assert report.table[R].tolist() == pytest.approx(expected, rel=0.005)
    assert airways(report)["Resistance change [%]"]["Level 3"] == pytest.approx(80, abs=0.5)
    assert not checks(report)


def test_one_flow_and_one_drop_give_the_surveys_own_limit():
    """R = p / Q², so ± 5 % on Q and ± 1 % on p are ± √(10² + 1²) = 10.05 % on R."""
    alone = pd.DataFrame({"From": ["Surface", "A"], "To": ["A", "Surface"], R: [0.1, 0.1]})
    alone = alone.assign(**{"Fan pressure [Pa]": [2000, None], "Resistance uncertainty [%]": 1e5})
    alone = alone.assign(
        **{"Measured airflow [m3/s]": [100, None], "Measured dp [Pa]": [1e3, None]}
    )
    first = calibrate(alone).table.iloc[0]
    assert np.log(first[HIGHEST] / first[R]) == pytest.approx(0.1005, rel=0.005)
    assert first[LIMIT] == pytest.approx(5, rel=0.005)


def test_what_is_held_stays_and_what_is_sure_moves_least():
    flows = survey({"Level 2": 1.5, "Level 3": 1.0, "Level 4": 0.75})[["Leg", Q]]
    columns = {"Hold": {"Level 2": "yes"}, "Resistance uncertainty [%]": {"Level 3": 2}}
    change = airways(calibrate(model(**columns), flows))["Resistance change [%]"].abs()
    assert change["Level 2"] == 0
    assert change["Level 3"] < 2 < 10 < change["Level 4"]


def test_a_door_moves_more_than_the_drift_in_series_with_it():
    rows = [("Drift", "Surface", "A", 1), ("Door", "A", "Surface", 1)]
    table = pd.DataFrame(rows, columns=["Airway", "From", "To", R])
    table = table.assign(**{"Fan pressure [Pa]": [800, None], "Measured airflow [m3/s]": 18})
    report = calibrate(table)
    drift, door = np.log(report.table[R])
    assert door > 3 * drift > 0  # Their variances are as 4 to 1.
    assert set(report.table["Known from"]) == {"the sum of Drift and Door"}


def test_what_no_reading_touches_is_still_the_guess():
    known = airways(calibrate(model(), survey().loc[["Level 3"]]))["Known from"]
    assert (known["Level 3"], known["Ramp 4"]) == ("the readings", "the guess")


@pytest.mark.parametrize("name", ["Level 3", "Intake", "Raise 2"])
def test_a_wrong_flow_is_named_and_bends_nothing(name):
    legs = survey()[["Leg", Q]].copy()
    legs.loc[name, Q] *= 1.6
    report = calibrate(model(), legs)
    assert report["Readings"].loc[0, ["Airway", "Fitted"]].tolist() == [name, "no"]
    assert report.table[Q].tolist() == pytest.approx(survey()[Q].tolist(), rel=0.003)
    [check] = checks(report)
    assert f"({name})" in check


def test_a_drop_in_the_wrong_unit_is_named():
    legs = survey()
    legs.loc["Level 4", P] /= 9.81
    report = calibrate(model(), legs)
    first = report["Readings"].iloc[0]
    assert (first["Airway"], first["Quantity"], first["Fitted"]) == (
        "Level 4",
        "Pressure drop",
        "no",
    )
    assert airways(report)[R]["Level 4"] == pytest.approx(0.375, rel=0.02)


def test_a_reversed_flow_is_pointed_to():
    legs = survey()[["Leg", Q]].copy()
    legs.loc["Ramp 2", Q] *= -1
    [check] = checks(calibrate(model(), legs))
    assert "(Ramp 2)" in check
    assert "the other sign" in check


@pytest.mark.parametrize(
    ("name", "resistance", "cause"), [("Level 1 door", 0.1, "open door"), ("Level 3", 8, "a fall")]
)
def test_a_real_change_is_fitted_and_told_from_a_wrong_reading(name, resistance, cause):
    legs = survey({name: resistance})
    legs[P] = legs[P].loc[[name, "Intake"]]
    report = calibrate(model(), legs)
    assert set(report["Readings"]["Fitted"]) == {"yes"}
    assert airways(report)[R][name] == pytest.approx(resistance, rel=0.05)
    [check] = checks(report)
    assert f"({name})" in check
    assert cause in check


def test_a_change_that_one_reading_alone_asks_for_is_believed_only_when_allowed():
    legs = survey({"Level 3": 60}).loc[["Level 3"], ["Leg", Q]]
    doubted = calibrate(model(), legs)
    assert "no other reading confirms" in checks(doubted)[0]
    assert airways(doubted)[R]["Level 3"] == pytest.approx(0.5, rel=0.5)
    allowed = calibrate(model(**{"Resistance uncertainty [%]": {"Level 3": 1e4}}), legs)
    assert airways(allowed)[R]["Level 3"] == pytest.approx(60, rel=0.25)


def test_a_worn_fan_does_not_overrule_the_gauges():
    report = calibrate(model(**{"Fan pressure [Pa]": {"Exhaust": 2400}}), survey())
    assert report.table["Fan pressure [Pa]"][1] == pytest.approx(2000, rel=0.002)
    assert report.table["Resistance change [%]"].abs().max() < 0.5
    [check] = checks(report)
    assert "fan gives 83.3 %" in check


def test_a_sound_fan_stays_as_it_is_and_its_doubt_is_in_the_limits():
    report = calibrate(model(**{"Fan pressure [Pa]": {"Exhaust": 2010}}), survey())
    assert report.table["Fan pressure [Pa]"][1] == 2010
    assert not checks(report)
    # With every resistance held, Q goes as √p, so ± 19.6 % on the fan is ± 9.8 % on each flow.
    held = calibrate(model(**{"Resistance uncertainty [%]": dict.fromkeys(AIRWAYS, 0)})).table
    # The upper end is e^0.098 - 1. The 39 other fits find it to within their sampling error.
    assert (held[LIMIT] / held[Q]).tolist() == pytest.approx([np.expm1(0.098)] * 15, rel=0.05)


@pytest.mark.parametrize(
    ("name", "resistance", "read"),
    [
        ("Level 1 door", 0.01, ["Level 1 door", "Level 2", "Level 5", "Exhaust"]),
        ("Raise 2", 0.4, ["Level 2", "Level 4", "Level 1 door", "Exhaust"]),
        ("Ramp 3", 0.5, ["Level 3", "Level 5", "Intake"]),
    ],
)
def test_from_few_readings_a_large_change_is_named_and_within_the_limits(name, resistance, read):
    truth = survey({name: resistance})
    report = calibrate(model(), truth.loc[read, ["Leg", Q]])
    assert name in " ".join(checks(report))
    table = airways(report)
    assert ((table[Q] - truth[Q]).abs() <= table[LIMIT]).all()
    assert table[LOWEST][name] < resistance < table[HIGHEST][name]


def test_a_fixed_flow_that_is_out_of_date_is_named():
    stale = model(**{"Fixed airflow [m3/s]": {"Level 3": 20}})
    assert any("Fixed airflow here" in c for c in checks(calibrate(stale, survey())))


def test_a_missing_airway_is_pointed_to():
    legs = survey(extra={"Old raise": ("I2", "R4", 0.1)})[["Leg", Q]]
    assert any('from "I2" to "R4"' in check for check in checks(calibrate(model(), legs)))


def test_two_slips_are_not_taken_for_an_airway():
    legs = survey()[["Leg", Q]].copy()
    legs.loc[["Intake", "Level 4"], Q] *= [1.6, 1.7]
    assert not any("may lack" in check for check in checks(calibrate(model(), legs)))


def test_the_misfit_when_left_out_is_that_of_a_fit_without_the_reading():
    legs = survey({"Level 2": 0.9, "Level 4": 0.3}).loc[
        ["Level 2", "Level 4", "Intake"], ["Leg", Q]
    ]
    ranked = calibrate(model(), legs)["Readings"].set_index("Airway")
    without = airways(calibrate(model(), legs.drop("Level 2")))[Q]["Level 2"]
    assert ranked["If left out"]["Level 2"] == pytest.approx(without, rel=0.01)


def test_a_lining_takes_the_sites_k_to_the_airways_not_measured():
    """Each 4 x 4 x 400 m drift has R = k L per / A³ = 1.5625 k."""
    count, true_k = 9, 0.02
    table = pd.DataFrame({"Airway": list("abcdefghi"), "From": "Surface", "To": "Plenum"})
    table = table.assign(**{"Width [m]": 4, "Height [m]": 4, "Length [m]": 400})
    table = table.assign(Lining="average blasted", **{"Measured dp [Pa]": 100.0})
    table["Measured airflow [m3/s]"] = (100 / (1.5625 * true_k)) ** 0.5
    table.loc[count - 1, ["Measured dp [Pa]", "Measured airflow [m3/s]"]] = None
    fan = {"Airway": ["Fan"], "From": "Plenum", "To": "Surface", "Fan pressure [Pa]": 100}
    report = calibrate(pd.concat([table, pd.DataFrame(fan)], ignore_index=True))
    [lining] = report["Linings"].to_dict("records")
    # Each wall has the lining's deviation, and near 0 Student's t acts with ν / (ν + 1) = 2/3 of
    # that variance. So the mean of 8 walls gets 8 / (8 + 2/3) of the way in ln k.
    expected = 0.012 * (true_k / 0.012) ** (8 / (8 + 2 / 3))
    assert lining["k factor [kg/m3]"] == pytest.approx(expected, rel=0.015)
    assert lining["Lowest k factor [kg/m3]"] < true_k < lining["Highest k factor [kg/m3]"]
    assert airways(report)[R]["i"] == pytest.approx(1.5625 * expected, rel=0.015)


@pytest.mark.parametrize("running", [True, False])
def test_a_deep_mine_in_compressible_air(running):
    mine = deep_mines.random_mine(1)
    masses, pressures = deep_mines.solved(mine, running)
    tables = deep_mines.tables(mine, pressures, running)
    tables["Airways"]["R [Ns2/m8]"] *= np.exp(np.random.default_rng(0).normal(0, 0.5, masses.size))
    density = {
        name: pressures[name] / (deep_mines._gas(moisture) * (warmth + 273.15))
        for name, (_, warmth, moisture) in mine.junctions.items()
    }
    legs = pd.DataFrame([airway[:2] for airway in mine.airways], columns=["From", "To"])
    legs[Q] = masses / ((legs["From"].map(density) + legs["To"].map(density)) / 2)
    legs = legs[:-1]  # A fan's row has the density of its inlet, and not the mean.
    settings = {"Surface pressure": f"{mine.surface} Pa", "Openings": "Portal; Stack"}
    report = calibrate(tables, legs, settings=settings | {"Airflow accuracy": "0.5 %"})
    assert (report.table["Former airflow [m3/s]"] / legs[Q] - 1).abs().max() > 0.05
    assert report.table[Q][:-1].tolist() == pytest.approx(legs[Q].tolist(), rel=0.01)


def test_with_no_readings_it_plans_a_survey_for_the_mine_or_for_some_airways():
    plan = calibrate(model())
    assert set(plan.table["Resistance change [%]"]) == {0}
    advised = plan["Measure next"]
    assert len(advised) >= 20
    assert not advised.duplicated(["Airway", "Quantity"]).any()
    assert advised["Uncertainty left [%]"].is_monotonic_decreasing
    assert {"Intake", "Exhaust"} - set(advised[advised["Quantity"] == "Airflow"]["Airway"][:3])
    focused = calibrate(model(), settings={"Focus": "Level 1 door"})["Measure next"]
    assert focused.loc[0, ["Airway", "Quantity"]].tolist() == ["Level 1 door", "Airflow"]
    with pytest.raises(VentresError, match=r'"Level 1 dor"\. Try "Level 1 door"'):
        calibrate(model(), settings={"Focus": "Level 1 dor"})


def test_a_fit_that_does_not_settle_writes_nothing(ventres, tmp_path, monkeypatch):
    monkeypatch.setattr(fit, "MOST_STEPS", 1)
    model(**{"Measured airflow [m3/s]": {"Level 3": 20}}).to_csv("mine.csv", index=False)
    run = ventres("calibrate", "mine.csv")
    assert (run.status, "did not converge" in run.err) == (2, True)
    assert not list(tmp_path.glob("*.xlsx"))


def test_too_many_readings_are_refused(monkeypatch):
    monkeypatch.setattr(calibrated, "MOST_READINGS", 20)
    with pytest.raises(VentresError, match=r"30 readings.* at most 20"):
        calibrate(model(), survey())


@pytest.mark.slow
@pytest.mark.parametrize(("name", "count"), [("C_data_mine", 8), ("E_jinchuan", 3)])
def test_simulated_surveys_of_real_mines(name, count, data):
    trials = simulation.trials(name, range(count))
    mean = trials.mean()
    assert mean["before"] >= 3 * mean["after"]
    assert 0.85 <= mean["within_limits"] <= 0.99
    # A small flow that no other reading bears on cannot be checked, and then has any rank.
    assert (trials["blunder_rank"] <= 5).mean() > 0.8
    assert mean["advised"] < min(mean["largest"], mean["random"])
