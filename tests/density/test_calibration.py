"""`calibrate` in thin air and in dense air: faultless readings must lead to the true mine."""

import pandas as pd
import pytest
from pytest import approx

from tests.density.mines import RHO, M, P, Q, R, by_name, model, sheet, truth
from tests.density.surveys import gauge, legs, mass_flow
from ventres import calibrate, solve_network

pytestmark = pytest.mark.usefixtures("quiet")
WHOLE = "Fitted whole resistance [Ns2/m8]"
FREE = ("Downcast", "Stopes", "Crosscut", "Store", "Upcast")
PRECISE = {"Airflow accuracy": "1 %"}


def measured(mine, believed):
    """The model of the `believed` mine, with the flows and drops of the real one."""
    sheets, run = model(believed), truth(mine).airways
    names = sheets["Airways"]["Airway"]
    sheets["Airways"]["Measured airflow [m3/s]"] = names.map({n: run[n].airflow for n in FREE})
    sheets["Airways"]["Measured pressure drop [Pa]"] = names.map({n: run[n].drop for n in FREE})
    return sheets


def resistances(mine):
    return {name: mine.airways[name].resistance for name in FREE}


def test_a_true_model_is_left_alone(mine):
    report = calibrate(measured(mine, mine))
    assert by_name(report.table, WHOLE, FREE) == approx(resistances(mine), rel=1e-3)
    readings = report["Readings"]
    assert readings["Before"].tolist() == approx(readings["Measured"].tolist(), rel=1e-4)


def test_a_wrong_k_factor_and_a_wrong_door_are_corrected(mine, tmp_path):
    """Each reading is given as good to 1 %, so a resistance is good to about 2 %."""
    report = calibrate(measured(mine, mine.changed(stopes_k=0.01, door=10)), settings=PRECISE)
    assert by_name(report.table, WHOLE, FREE) == approx(resistances(mine), rel=0.02)
    assert by_name(report.table, "k factor [kg/m3]")["Stopes"] == approx(mine.stopes_k, rel=0.05)
    report.save(tmp_path / "calibrated.xlsx")
    solved = by_name(solve_network(tmp_path / "calibrated.xlsx").table, M, mine.airways)
    assert solved == approx(truth(mine).each("mass"), rel=0.01)


def test_a_survey_by_gauge_and_tube_corrects_the_model(mine):
    survey = legs(mine, mass_flow, gauge).query("Leg != 'Workshop'")
    report = calibrate(model(mine.changed(stopes_k=0.01, door=10)), survey, settings=PRECISE)
    # A survey's own error in a deep shaft is up to 3 %: see test_surveys.py.
    assert by_name(report.table, WHOLE, FREE) == approx(resistances(mine), rel=0.03)


def test_drops_read_in_the_mines_air_are_converted_for_a_model_in_standard_air(mine):
    density, true = truth(mine).airways["Stopes"].density, {"Intake": 0.1, "Return": 0.3}
    airways = {
        "Intake": {"From": "Surface", "To": "A", R: 0.15},
        "Return": {"From": "A", "To": "B", R: 0.2},
        "Fan": {"From": "B", "To": "Surface", "Fixed airflow [m3/s]": 50},
    }
    drops = [resistance * density / 1.2 * 50**2 for resistance in true.values()]
    survey = pd.DataFrame({"Leg": list(true), Q: 50, P: drops, RHO: density})
    table = calibrate(sheet("Airway", airways), survey).table
    assert by_name(table, R, true) == approx(true, rel=0.01)
