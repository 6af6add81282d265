"""The ways into a calibration, and its workbook as a model."""

import re

import openpyxl
import pandas as pd
import pytest

from tests.calibration.ladder import P, Q, R, model, survey
from tests.network import deep_mines
from tests.oracles import ROOT
from ventres import VentresError, calibrate, read_network, reduce_survey, solve_network
from ventres.cli import terminal
from ventres.fixes import ReadColumn

pytestmark = pytest.mark.usefixtures("quiet")
TRUE = {"Level 2": 1.1, "Level 4": 0.25}


def messages(report, severity):
    return [str(problem) for problem in report.problems if problem.severity == severity]


def flows(report):
    return report.table[Q].tolist()


def test_columns_names_junctions_and_us_units_give_one_fit():
    legs = survey(TRUE)
    legs[P] = legs[P][::3]
    expected = pytest.approx(flows(calibrate(model(), legs[["Leg", Q, P]])), rel=1e-4)
    columns = {"Measured airflow [m3/s]": legs[Q], "Measured pressure drop [Pa]": legs[P]}
    assert flows(calibrate(model(**columns))) == expected
    backwards = pd.DataFrame({"From": legs["To"], "To": legs["From"], Q: -legs[Q], P: -legs[P]})
    assert flows(calibrate(model(), backwards)) == expected
    us = {
        "Leg": legs["Leg"].str.upper(),
        "Q (cfm)": legs[Q] * 2118.88,
        "dp (psi)": legs[P] / 6894.757,
    }
    assert flows(calibrate(model(), pd.DataFrame(us))) == expected


def test_a_leg_with_only_a_drop_is_a_reading():
    report = calibrate(model(), survey(TRUE).loc[["Level 2"], ["Leg", P]])
    [reading] = report["Readings"].to_dict("records")
    assert reading["After"] == pytest.approx(reading["Measured"], rel=0.002)
    assert report.complete


def test_a_leg_that_matches_none_or_two_is_an_error_and_the_rest_are_used():
    twin = pd.DataFrame([("Twin", "I2", "R2", 9)], columns=["Airway", "From", "To", R])
    rows = [("Levl 3", None, None, 40), (None, "R2", "I2", 9), ("New", "I2", "R4", 5)]
    legs = pd.DataFrame([*rows, ("Intake", None, None, 200)], columns=["Leg", "From", "To", Q])
    report = calibrate(pd.concat([model(), twin]), legs)
    misspelt, double, missing = messages(report, "error")
    assert "(Levl 3)" in misspelt
    assert '"Level 3"' in misspelt
    assert '"Level 2" or "Twin"' in double
    assert 'no airway between "I2" and "R4"' in missing
    assert report["Readings"]["Airway"].tolist() == ["Intake"]
    with pytest.raises(VentresError, match="Levl 3"):
        calibrate(model(), legs[:1])


def test_a_drop_is_converted_to_the_models_density():
    legs = survey(TRUE).assign(**{"Density [kg/m3]": 0.9})
    legs[P] *= 0.9 / 1.2
    report = calibrate(model(), legs)
    assert report.table.set_index("Airway")[R]["Level 2"] == pytest.approx(1.1, rel=0.02)
    assert ("density-differs-from-model", "check") in [
        (p.code, p.severity) for p in report.problems
    ]


def test_a_measured_fan_pressure_replaces_a_stated_one():
    legs = survey()
    legs.loc["Exhaust", "Fan pressure [Pa]"] = 2000
    report = calibrate(model(**{"Fan pressure [Pa]": {"Exhaust": 1500}}), legs)
    assert report.table["Fan pressure [Pa]"][1] == 2000
    assert report.table["Resistance change [%]"].abs().max() < 0.1


def test_a_fan_that_is_read_off_its_curve_is_fitted_and_saved_so(tmp_path):
    fans = pd.DataFrame({"Fan": ["Main"], "a0 [Pa]": 2500, "a2 [Ns2/m8]": 0})
    table = model(Fan={"Exhaust": "Main"}).drop(columns="Fan pressure [Pa]")
    legs = survey()[["Leg", Q]].assign(**{"Fan pressure [Pa]": pd.Series({"Exhaust": 2000})})
    report = calibrate({"Airways": table, "Fans": fans}, legs)
    [check] = messages(report, "check")
    assert "fan gives 80 %" in check
    assert report.table["Resistance change [%]"].abs().max() < 0.5
    report.save(tmp_path / "model.xlsx")
    mine = read_network(tmp_path / "model.xlsx")
    assert mine.branch("Exhaust").fan_condition.m_as("") == pytest.approx(0.8, abs=0.001)
    assert mine.solve().airflow("Intake").m == pytest.approx(survey()[Q]["Intake"], rel=0.002)


def test_a_simulators_airflow_is_no_reading():
    report = calibrate(model(**{Q: survey(TRUE)[Q]}))
    assert report["Readings"].empty
    assert report.problems[0].fixes == (ReadColumn(Q, "Measured airflow"),)
    followed = calibrate(model(**{Q: survey(TRUE)[Q]}), columns={Q: "Measured airflow"})
    assert len(followed["Readings"]) == 15


def test_a_survey_alone_makes_the_model():
    """Each leg's k is 20 % out, and the door has only its drop."""
    legs = survey().assign(**{"Area [m2]": 16, "Perimeter [m]": 16})
    true = legs[P] / legs[Q] ** 2
    legs["Length [m]"], legs["k [kg/m3]"] = (true * 256 / 0.012).clip(upper=20000), 0.01
    legs[P] = legs[P].loc[["Level 1 door", "Level 3", "Intake"]]
    legs.loc["Exhaust", "Fan pressure [Pa]"] = 2000
    legs.loc["Ramp 2", Q] = None
    table = calibrate(legs).table
    assert table[Q].tolist() == pytest.approx(survey()[Q].tolist(), rel=0.01)
    assert table[R].tolist() == pytest.approx(true.tolist(), rel=0.06)


def test_a_surveys_measured_resistances_move_little(tmp_path):
    legs = survey()
    legs.loc["Exhaust", "Fan pressure [Pa]"] = 2000
    surveyed = reduce_survey(legs)
    surveyed.save(tmp_path / "surveyed.xlsx")
    table = calibrate(tmp_path / "surveyed.xlsx").table
    limits = 100 * (table["Highest resistance [Ns2/m8]"] / table[R] - 1)
    assert limits.tolist() == pytest.approx(surveyed.table["Resistance uncertainty [%]"].tolist())


def every_feature():
    table = model(
        **{
            "Area [m2]": {"Ramp 1": 20, "Ramp 2": 20, "Ramp 3": 20, "Level 2": 12},
            "Length [m]": {"Ramp 1": 300, "Ramp 2": 300, "Ramp 3": 300},
            "Roughness [mm]": {"Ramp 1": 100},
            "Lining": {"Ramp 2": "unlined, typical"},
            "k [kg/m3]": {"Ramp 3": 0.011},
            "Fittings": {"Ramp 2": "sharp bend"},
            "Shock factor": {"Level 2": 2},
            "Added resistance [Ns2/m8]": {"Ramp 3": 0.004, "Level 3": 0.2},
            "Fixed airflow [m3/s]": {"Level 5": 25},
            "Closed": {"Level 1 door": "yes"},
            "Fan": {"Exhaust": "Main"},
            "Fan speed [rpm]": {"Exhaust": 900},
            "Zone": {"Level 2": "=North"},
            "Width [m]": {"Ramp 1": 99},
        }
    ).drop(columns="Fan pressure [Pa]")
    table.loc[table["Length [m]"].notna(), R] = None
    fans = {
        "Fan": "Main",
        Q: [100, 200, 300],
        "Pressure [Pa]": [3e3, 2400, 1e3],
        "Speed [rpm]": 990,
    }
    legs = survey(TRUE).loc[["Level 2", "Level 4"], ["Leg", Q]]
    return (
        {"Airways": table, "Fans": pd.DataFrame(fans)},
        legs,
        {"columns": {"Width [m]": "ignore"}},
    )


def deep():
    mine = deep_mines.random_mine(2)
    tables = deep_mines.tables(mine, deep_mines.solved(mine, running=True)[1], running=True)
    settings = {"Surface pressure": f"{mine.surface} Pa", "Openings": "Portal; Stack"}
    return tables, pd.DataFrame({"From": ["D0"], "To": ["U0"], Q: [90]}), {"settings": settings}


def drawn_through():
    table = model().drop(columns="Fan pressure [Pa]")
    settings = {"Total airflow": "200 m3/s", "Density": "1.05 kg/m3"}
    return table, survey(TRUE).loc[["Level 2"], ["Leg", Q]], {"settings": settings}


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize(
    "case",
    [every_feature, deep, drawn_through, lambda: (ROOT / "examples/field_sheet.xlsx", None, {})],
)
@pytest.mark.slow
def test_the_workbook_is_the_model(case, units, tmp_path):
    first, second, options = case()
    report = calibrate(first, second, units=units, **options)
    report.save(path := tmp_path / "model.xlsx")
    header = Q if units == "si" else "Airflow [kcfm]"
    again = solve_network(path)
    assert again.table[header].tolist() == pytest.approx(report.table[header].tolist(), rel=1e-5)
    ignored = [p for p in again.problems if "Former" in p.message or "ignored-" in p.code]
    assert all(p.code == "ignored-text" and p.message.endswith('under "Zone".') for p in ignored)
    assert calibrate(path).table[header].tolist() == pytest.approx(again.table[header].tolist())
    assert len(read_network(path).names) == len(report.table)


@pytest.mark.parametrize("factor", [1.01, 2, 0.1, 10])
def test_a_resistance_typed_into_the_results_counts_exactly(factor, tmp_path):
    report = calibrate(ROOT / "examples/field_sheet.xlsx")
    report.save(path := tmp_path / "model.xlsx")
    book = openpyxl.load_workbook(path)
    column = [str(cell.value).split(" [")[0] for cell in book["Airways"][1]].index("Resistance")
    book["Airways"].cell(2, column + 1).value *= factor
    book.save(path)
    expected = report.table[R] * ([factor] + [1] * 9)
    changed = solve_network(path)
    assert changed.table[R].tolist() == pytest.approx(expected.tolist(), rel=1e-9)
    assert not [check for check in messages(changed, "check") if "Fixed airflow" in check]


def test_the_command(ventres, tmp_path, monkeypatch):
    monkeypatch.setattr(terminal, "QUIET_SECONDS", 0)
    model().rename(columns={R: "res"}).to_csv("mine.csv", index=False)
    survey(TRUE).rename(columns={Q: "qq"}).to_csv("survey.csv", index=False)
    columns = ("--column", f"res={R}", "--column", f"qq={Q}")
    run = ventres("calibrate", "mine.csv", "survey.csv", *columns)
    assert run.status == 0, run.err
    assert re.search(r", \d+ s$", run.err, re.MULTILINE)  # Progress, however long the fit takes.
    book = openpyxl.load_workbook("mine.calibrated.xlsx")
    assert book.sheetnames[:5] == ["Summary", "Airways", "Readings", "Measure next", "Linings"]
    [chart] = book["Summary"]._charts
    assert [series.tx.v for series in chart.series] == ["After", "Before", "Agreement"]
    assert ventres("compare", "mine.calibrated.xlsx", "mine.calibrated.xlsx").status == 0
    assert ventres("calibrate", "mine.csv", "survey.csv", *columns, "-o", "survey.csv").status == 2
    run = ventres("calibrate", "mine.csv", "survey.csv", *columns, "--column", "zz=Length [m]")
    assert 'no column is headed "zz"' in run.err
