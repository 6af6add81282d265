"""Doors and regulators in a network. Expected values are by series and parallel sums."""

import math

import pandas as pd
import pytest

import ventres as v
from ventres.inputs.rows import Level
from ventres.planning import regulator

pytestmark = pytest.mark.usefixtures("quiet")
PER_METRE = 0.012 * 20 / 25**3
OPENING, FIXED = "Regulator area (m2)", "Fixed airflow (m3/s)"
NAMES = ["Intake", "Level", "Xcut with door", "Xcut stopping", "Reg drive", "Return"]
OTHERS = (1500 * PER_METRE, 20 + 40 * PER_METRE, 1000 + 40 * PER_METRE)
MAINS, DRIVE = 1800 * PER_METRE, 200 * PER_METRE


def in_drive(value, otherwise=None):
    return [value if name == "Reg drive" else otherwise for name in NAMES]


def mine(opening=1.5, **more):
    columns = {
        "Airway": NAMES,
        "From": ["Surface", "A", "A", "A", "A", "B"],
        "To": ["A", "B", "B", "B", "B", "Surface"],
        "Width (m)": 5,
        "Height (m)": 5,
        "Length (m)": [900, 1500, 40, 40, 200, 900],
        "k (kg/m3)": 0.012,
        "Type": [None, None, "Door", "Stopping", "Regulator", None],
        "Door R (Ns2/m8)": [None, None, 20, 1000, None, None],
        OPENING: in_drive(opening),
        "Fan pressure (Pa)": [None] * 5 + [800],
    }
    return pd.DataFrame(columns | more)


def of_opening(opening):
    return (1.19 * (1 / opening - 0.65 / 25)) ** 2


def flows(drive):
    shares = [resistance**-0.5 for resistance in (*OTHERS, drive)]
    total = math.sqrt(800 / (MAINS + sum(shares) ** -2))
    return pytest.approx([total, *(total * share / sum(shares) for share in shares), total])


def solved(report):
    return report.table["Airflow [m3/s]"].tolist()


def codes(report, level=Level.DOUBT):
    return [problem.code for problem in report.problems if problem.level is level]


def said(report, level=Level.DOUBT):
    return [problem.message for problem in report.problems if problem.level is level]


def test_each_door_stopping_and_regulator_is_added_to_its_drive():
    report = v.solve_network(mine())
    assert solved(report) == flows(DRIVE + of_opening(1.5))
    assert not said(report)


def test_an_opening_of_zero_closes_its_airway(tmp_path):
    report = v.solve_network(mine(0, Type=None))
    assert solved(report) == flows(math.inf)
    [check] = said(report)
    assert "closes the airway" in check
    assert not said(v.solve_network(mine(0, Closed=in_drive("yes"), Type=None)))
    v.read_network(mine(0)).save(tmp_path / "saved.xlsx")
    assert solved(v.solve_network(tmp_path / "saved.xlsx")) == flows(math.inf)


def test_a_shut_regulator_leaks_by_its_added_resistance():
    report = v.solve_network(mine(0, **{"Regulator R (Ns2/m8)": in_drive(50)}))
    assert solved(report) == flows(DRIVE + 50)
    assert codes(report)[0] == "shut-regulator-leaks"


def test_zeros_that_fill_the_column_close_nothing():
    report = v.solve_network(mine(**{OPENING: in_drive(1.5, 0)}))
    assert solved(report) == flows(DRIVE + of_opening(1.5))
    assert codes(report)[0] == "regulator-zeros-as-blanks"
    report = v.solve_network(mine(**{OPENING: 0}))
    # The drive's Type says that it has a regulator, and nothing now gives its size.
    assert (solved(report), codes(report)[0]) == (flows(DRIVE), "ignored-columns")


def test_a_shut_regulator_has_no_resistance_to_calculate_and_no_net_k():
    drives = mine(0).drop(columns="Fan pressure (Pa)")
    report = v.calculate_airways(drives)
    assert report.table["Resistance [Ns2/m8]"].isna().tolist() == in_drive(True, False)
    assert codes(report, Level.ERROR)[0] == "shut-regulator"
    legs = drives[4:5].assign(**{"Airflow (m3/s)": 2, "Pressure drop (Pa)": 200})
    assert "shut-regulator-measured" in codes(v.reduce_survey(legs))


@pytest.mark.parametrize("needed", [1.2, 2.5])
def test_a_fixed_airflow_sets_the_rows_own_regulator(needed):
    wanted = flows(DRIVE + of_opening(needed)).expected[4]
    report = v.solve_network(mine(**{FIXED: in_drive(wanted)}))
    assert report["Regulators"]["Regulator opening [m2]"].tolist() == pytest.approx([needed])
    [note] = [p for p in report.problems if p.code == "regulator-set-by-fixed-airflow"]
    assert (note.severity, "1.5 m²" in note.message) == ("note", True)

    held = v.read_network(mine()).with_changed("Reg drive", fixed_airflow=f"{wanted} m3/s")
    assert held.solve().regulators["Regulator opening [m2]"][0] == pytest.approx(needed)
    freed = held.with_changed("Reg drive", fixed_airflow=None).solve()
    assert freed.airways["Airflow [m3/s]"].tolist() == flows(DRIVE + of_opening(1.5))


def test_a_fixed_airflow_beside_an_added_resistance_says_that_both_count():
    report = v.solve_network(mine(**{FIXED: [None, None, 2, None, None, None]}))
    assert "fixed-airflow-beside-door" in [problem.code for problem in report.problems]


def test_sizing_a_regulator_sets_the_one_that_the_airway_has():
    drive = v.read_network(mine()).branch("Reg drive").airway
    drop = (DRIVE + of_opening(2.5)) * 20**2
    assert regulator("20 m3/s", f"{drop} Pa", airway=drive).opening.m == pytest.approx(2.5)


def test_a_regulator_is_changed_and_taken_away():
    network = v.read_network(mine())
    for opening, resistance in (("3 m2", of_opening(3)), (None, 0)):
        changed = network.with_changed("Reg drive", regulator_opening=opening)
        assert changed.solve().airways["Airflow [m3/s]"].tolist() == flows(DRIVE + resistance)


def test_a_calibration_keeps_the_opening_that_a_fixed_airflow_overrides(tmp_path):
    exact = flows(DRIVE + of_opening(1.2)).expected
    survey = pd.DataFrame({"Leg": ["Level"], "Airflow (m3/s)": [exact[1]]})
    v.calibrate(mine(**{FIXED: in_drive(exact[4])}), survey).save(tmp_path / "fitted.xlsx")
    freed = v.read_network(tmp_path / "fitted.xlsx").with_changed("Reg drive", fixed_airflow=None)
    assert freed.solve().airways["Airflow [m3/s]"].tolist() == flows(DRIVE + of_opening(1.5))


def test_a_shut_regulator_is_opened_by_its_opening_alone(tmp_path):
    v.read_network(mine()).with_changed("Reg drive", regulator_opening="0 m2").save(
        tmp_path / "s.xlsx"
    )
    for source in (mine(0), tmp_path / "s.xlsx"):
        shut = v.read_network(source)
        assert shut.solve().airways["Airflow [m3/s]"].tolist() == flows(math.inf)
        assert shut.branch("Reg drive").closed
        for opening, resistance in (("2 m2", of_opening(2)), (None, 0)):
            opened = shut.with_changed("Reg drive", regulator_opening=opening)
            assert opened.solve().airways["Airflow [m3/s]"].tolist() == flows(DRIVE + resistance)
        with pytest.raises(v.VentresError, match="regulator is shut"):
            shut.with_closed("Reg drive", closed=False)


def test_a_change_that_can_do_nothing_says_so():
    network = v.read_network(mine())
    with pytest.warns(v.VentresWarning, match="branch is closed"):
        network.with_closed("Reg drive").with_changed("Reg drive", regulator_opening="2 m2")
    with pytest.warns(v.VentresWarning, match="no conveyances to remove"):
        network.with_changed("Intake", conveyances=None)


def surveyed(drive):
    """Exact readings of the mine, in which the regulator's drive has this resistance."""
    airflow = flows(drive).expected
    resistances = [MAINS / 2, *OTHERS, drive, MAINS / 2]
    drops = [r * q**2 for r, q in zip(resistances, airflow, strict=True)]
    readings = {"Airflow (m3/s)": airflow, "Pressure drop (Pa)": drops, "Density (kg/m3)": 1.2}
    return mine(**readings).drop(columns=["k (kg/m3)", "Type"])


def test_a_surveyed_regulator_takes_a_new_opening_in_place_of_its_old(tmp_path):
    v.reduce_survey(surveyed(DRIVE + of_opening(1.5))).save(tmp_path / "survey.xlsx")
    model = v.read_network(tmp_path / "survey.xlsx")
    assert model.solve().airways["Airflow [m3/s]"].tolist() == flows(DRIVE + of_opening(1.5))
    wider = model.with_changed("Reg drive", regulator_opening="3 m2")
    assert wider.solve().airways["Airflow [m3/s]"].tolist() == flows(DRIVE + of_opening(3))


def test_a_regulator_that_measures_less_than_the_rule_gets_the_opening_that_matches(tmp_path):
    report = v.reduce_survey(surveyed(of_opening(1.7)))
    assert any("opening of 1.7 m²" in note for note in said(report, Level.ASSUMPTION))
    report.save(tmp_path / "survey.xlsx")
    assert solved(v.solve_network(tmp_path / "survey.xlsx")) == flows(of_opening(1.7))


def test_in_a_calibrated_survey_a_new_opening_replaces_the_regulator(tmp_path):
    legs = surveyed(DRIVE + of_opening(1.5)).drop(columns="Length (m)")
    v.calibrate(legs).save(tmp_path / "fitted.xlsx")
    wider = v.read_network(tmp_path / "fitted.xlsx").with_changed(
        "Reg drive", regulator_opening="3 m2"
    )
    expected = flows(DRIVE + of_opening(3)).expected
    assert wider.solve().airways["Airflow [m3/s]"].tolist() == pytest.approx(expected, rel=0.01)


def calibrated_shaft(path):
    model = mine(**{"Bunton length (m)": [12] + [None] * 5})
    v.calibrate(model, pd.DataFrame({"Leg": ["Level"], "Airflow (m3/s)": [60]})).save(path)
    return v.read_network(path)


@pytest.mark.parametrize("saves", [0, 1, 2])
def test_steelwork_that_is_added_to_a_calibrated_shaft_is_checked(tmp_path, saves):
    model = calibrated_shaft(tmp_path / "fitted.xlsx")
    for count in range(saves):
        model.save(tmp_path / f"{count}.xlsx")
        model = v.read_network(tmp_path / f"{count}.xlsx")
    with pytest.warns(v.VentresWarning, match="includes any steelwork"):
        model.with_changed("Intake", bunton_length="8 m").solve()


def test_a_saved_model_marks_only_the_shock_factors_that_are_still_calibrated(tmp_path):
    model = calibrated_shaft(tmp_path / "fitted.xlsx").with_changed("Intake", bunton_length="8 m")
    new = v.Airway(
        v.Circle("6 m"), length="900 m", k="0.004 kg/m3", shock_factor=1, bunton_length="8 m"
    )
    model.with_changed("Return", airway=new).save(tmp_path / "new.xlsx")
    problems = v.solve_network(tmp_path / "new.xlsx").problems
    assert [one.name for one in problems if one.code == "steelwork-in-calibrated-airway"] == [
        "Intake"
    ]


def test_a_calibration_leaves_a_shut_regulator_shut(tmp_path):
    survey = pd.DataFrame({"Leg": ["Level"], "Airflow (m3/s)": [flows(math.inf).expected[1]]})
    v.calibrate(mine(0), survey).save(tmp_path / "fitted.xlsx")
    assert solved(v.solve_network(tmp_path / "fitted.xlsx")) == flows(math.inf)


def test_a_shut_regulator_leaks_through_its_door_as_it_does_in_a_sheet():
    network = v.read_network(mine()).with_changed("Reg drive", added_resistance="8 Ns2/m8")
    with pytest.warns(v.VentresWarning, match="leak"):
        shut = network.with_changed("Reg drive", regulator_opening="0 m2")
    assert shut.solve().airways["Airflow [m3/s]"].tolist() == flows(DRIVE + 8)


@pytest.mark.parametrize(
    "fan", [{"Fan pressure (Pa)": [None, None, 500]}, {"Fan": [None, None, "F"]}]
)
def test_a_booster_that_stands_in_for_a_closed_fan_gets_a_check(fan):
    airways = {"Airway": ["In", "Held", "Fan"], "From": ["Surface", "A", "A"]}
    airways |= {"To": ["A", "Surface", "Surface"], "Resistance (Ns2/m8)": 1, **fan}
    airways |= {FIXED: [None, 5, None], "Closed": [None, None, "yes"]}
    curve = {"Fan": "F", "Airflow (m3/s)": [0, 10, 20], "Pressure (Pa)": [900, 700, 100]}
    tables = {"Airways": airways} | ({"Fans": curve} if "Fan" in fan else {})
    report = v.solve_network({name: pd.DataFrame(table) for name, table in tables.items()})
    assert any("needs a booster fan of 50 Pa" in check for check in said(report, Level.DOUBT))
