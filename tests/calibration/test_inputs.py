"""Surveys as they are really written down. The true flows are from a general root finder."""

import pandas as pd
import pytest

from tests.calibration.ladder import P, Q, R, model, survey
from ventres import VentresError, calibrate
from ventres.fixes import ReadColumn, UseOption, UseSetting

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("quiet")]
LEGS = survey({"Level 2": 1.1, "Level 4": 0.25})
BACK = LEGS["Leg"].isin(["Ramp 2", "Level 3", "Exhaust"])
MEASURED = {Q: "Measured airflow [m3/s]", P: "Measured pressure drop [Pa]"}


def said(report, severity="check"):
    return [str(problem) for problem in report.problems if problem.severity == severity]


def advised(problem):
    """The columns that a problem's fixes would read, as the keyword takes them."""
    return dict(fix.choice for fix in problem.fixes if isinstance(fix, ReadColumn))


def assert_fits(report, readings=30):
    assert report["Readings"]["Fitted"].tolist() == ["yes"] * readings
    assert report.table[Q].abs().tolist() == pytest.approx(LEGS[Q].tolist(), rel=0.005)


def turned(table):
    back = BACK.to_numpy()
    ends = {
        "From": table["From"].mask(back, table["To"]),
        "To": table["To"].mask(back, table["From"]),
    }
    return table.assign(**ends)


def walked():
    """Three legs were walked against the air."""
    return turned(LEGS).assign(**{key: LEGS[key].mask(BACK, -LEGS[key]) for key in (Q, P)})


@pytest.mark.parametrize(
    "ends", [("From Sta", "To Sta"), ("From Stn.", "To Stn."), ("Start point", "End point")]
)
def test_stations_are_a_legs_ends(ends):
    report = calibrate(model(), walked().rename(columns={"From": ends[0], "To": ends[1]}))
    assert_fits(report)
    assert not said(report)


@pytest.mark.parametrize("headers", [{"From": "Back", "To": "Fore"}, {"To": "Fore"}])
def test_unread_columns_of_junctions_are_pointed_out(headers):
    legs = walked().rename(columns=headers).assign(Remarks="ok")
    [check] = [p for p in calibrate(model(), legs).problems if p.code == "leg-ends-not-read"]
    assert advised(check) == {theirs: ours for ours, theirs in headers.items()}
    assert_fits(calibrate(model(), legs, columns=advised(check)))
    ignored = calibrate(model(), legs, columns={"Fore": "ignore"})
    assert not [p for p in ignored.problems if p.code == "leg-ends-not-read"]


def save(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for title, table in sheets.items():
            table.to_excel(book, sheet_name=title, index=False)
    return path


@pytest.mark.parametrize("sheet", [None, "Survey", "Airways"])
@pytest.mark.parametrize("twice", [False, True])
@pytest.mark.parametrize("legs", [walked(), LEGS[["Leg", Q, P]]])
def test_one_workbook_holds_both(legs, twice, sheet, tmp_path):
    path = save(tmp_path / "mine.xlsx", Survey=legs, Airways=model())
    report = calibrate(path, path if twice else None, sheet=sheet)
    assert_fits(report)
    assert not said(report)
    assert not [p for p in report.problems if p.code.startswith("ignored-")]
    report.save(results := tmp_path / "results.xlsx")
    assert calibrate(results)["Readings"].empty


def test_a_shared_settings_sheet_serves_each_table():
    """The density is the model's, so the drops stand as they were read."""
    lines = [("Column", f"res={R}"), ("Column", f"qq={Q}"), ("Openings", "Surface")]
    lines += [("Density", "1.2 kg/m3"), ("Directions", "model"), ("Colour", "red")]
    book = {
        "Mine": model().rename(columns={R: "res"}),
        "March": turned(LEGS).rename(columns={Q: "qq"}),
        "Settings": pd.DataFrame(lines, columns=["Setting", "Value"]),
    }
    report = calibrate(book)
    assert_fits(report)
    assert sum("Colour" in str(problem) for problem in report.problems) == 1


def test_a_sheet_that_may_be_a_simulators_is_no_survey_until_it_is_named():
    book = {"Airways": model(), "Output": LEGS[["Leg", Q, P]].rename(columns={"Leg": "Branch"})}
    book["Output"] = book["Output"].reset_index(drop=True)
    report = calibrate(book)
    assert report["Readings"].empty
    assert (UseOption("sheet", "Output"),) in [problem.fixes for problem in report.problems]
    assert_fits(calibrate(book, sheet="Output"))
    assert_fits(calibrate(book, book))


def test_of_two_surveys_the_one_not_read_is_named():
    book = {"Airways": model(), "Survey 1": survey(), "Survey 2": LEGS}
    [check] = [p for p in calibrate(book).problems if p.severity == "check"]
    assert check.fixes == (UseOption("sheet", "Survey 2"),)
    assert_fits(calibrate(book, sheet="Survey 2"))


def test_a_second_model_is_no_survey():
    book = {"Airways": model(), "Plan B": model(**{Q: LEGS[Q]})}
    assert calibrate(book, sheet="Plan B")["Readings"].empty


def against_the_air():
    table = turned(model(**{header: LEGS[key] for key, header in MEASURED.items()}))
    return table.assign(**{"Fan pressure [Pa]": -table["Fan pressure [Pa]"]})


@pytest.mark.parametrize("inputs", [(model(), turned(LEGS)), (against_the_air(),)])
def test_magnitudes_run_as_the_models_air_does(inputs):
    [fixes] = [p.fixes for p in calibrate(*inputs).problems if p.code == "readings-unsigned"]
    assert fixes == (UseSetting("Directions", "model"),)
    report = calibrate(*inputs, settings={"Directions": "Model"})
    assert_fits(report)
    warned = {problem.code for problem in report.problems if problem.severity == "check"}
    assert warned == ({"negative-fan-pressure"} if len(inputs) == 1 else set())


def test_a_fan_pressure_with_no_sign_does_not_turn_the_fan_round():
    legs = turned(LEGS).assign(**{"Fan pressure [Pa]": pd.Series({"Exhaust": 2000})})
    stated = model(**{"Fan pressure [Pa]": {"Exhaust": 1500}})
    report = calibrate(stated, legs, settings={"Directions": "model"})
    assert report.table[Q].tolist() == pytest.approx(LEGS[Q].tolist(), rel=0.005)


def test_a_signed_sheet_is_not_taken_for_magnitudes():
    legs = turned(LEGS)
    legs.loc["Ramp 2", Q] *= -1
    assert not [check for check in said(calibrate(model(), legs)) if "Directions" in check]
    [check] = said(calibrate(model(), legs, settings={"Directions": "model"}))
    assert "ignores the minus sign" in check
    with pytest.raises(VentresError, match="Use survey or model"):
        calibrate(model(), legs, settings={"Directions": "up"})


@pytest.mark.parametrize(
    "headers",
    [
        MEASURED,
        {"Leg": "Location", Q: "Quantity (m3/s)"},
        {Q: "Surveyed Q (m3/s)", P: "Survey dP (Pa)"},
    ],
)
def test_other_headers_of_a_survey(headers):
    report = calibrate(model(), LEGS[["Leg", Q, P]].rename(columns=headers).reset_index(drop=True))
    assert_fits(report)
    assert not said(report)


def test_a_measured_column_wins_over_a_plain_one():
    legs = LEGS.rename(columns=MEASURED).assign(**{Q: 50.0})
    legs.loc["Level 2", MEASURED[Q]] = None
    read = calibrate(model(), legs)["Readings"].query("Quantity == 'Airflow'")
    assert dict(zip(read["Airway"], read["Measured"], strict=True)) == pytest.approx(
        LEGS[Q].drop("Level 2").to_dict()
    )


@pytest.mark.parametrize("on_traverses", [False, True])
def test_velocities_take_the_models_area(on_traverses):
    """One leg has an area of its own, which wins."""
    area = pd.Series(16.0, LEGS.index).mask(LEGS["Leg"] == "Ramp 1", 20)
    legs = LEGS[["Leg", P]].assign(**{"Area [m2]": pd.Series({"Ramp 1": 20})})
    speeds = {"Velocity [m/s]": LEGS[Q] / area}
    tables = {"Legs": legs, "Traverses": legs[["Leg"]].assign(**speeds)}
    sized = model().assign(**{"Width [m]": 4, "Height [m]": 4})
    report = calibrate(sized, tables if on_traverses else legs.assign(**speeds))
    assert_fits(report)
    assert sum("the model's area" in check for check in said(report)) == 1
    with pytest.raises(VentresError, match="area"):
        calibrate(model(), legs.assign(**speeds).drop(index="Ramp 1"))


def barometers(name, rise):
    """dP = -ρ g dZ - drop, in dry air at 20 °C that is near 1.2 kg/m³ in the middle of the leg."""
    middle = 1.2 * 287.05 * 293.15
    fall = 1.2 * 9.80665 * rise + LEGS[P][name]
    ends = {"Start pressure [Pa]": middle + fall / 2, "End pressure [Pa]": middle - fall / 2}
    return LEGS.loc[[name], ["Leg", "From", "To", Q]].assign(
        **ends, **{"Dry bulb [degC]": 20, "End dry bulb [degC]": 20}
    )


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("on_junctions", [False, True])
def test_barometers_take_the_models_elevations(on_junctions, backwards):
    names = sorted({*LEGS["From"]})
    heights = {name: -40.0 * int(name[1]) if name != "Surface" else 0 for name in names}
    tables = {"Airways": model()}
    if on_junctions:
        tables["Junctions"] = pd.DataFrame({"Junction": names, "Elevation [m]": heights.values()})
    else:
        rise = model()["To"].map(heights) - model()["From"].map(heights)
        tables["Airways"]["Elevation change [m]"] = rise
    legs = barometers("Ramp 1", -40)
    if backwards:
        pairs = [("From", "To"), ("Start pressure [Pa]", "End pressure [Pa]")]
        legs = legs.rename(columns={a: b for p in pairs for a, b in (p, p[::-1])})
        legs[Q] *= -1
    report = calibrate(tables, legs)
    drop = report["Readings"].set_index("Quantity").loc["Pressure drop", "Measured"]
    assert abs(drop) == pytest.approx(LEGS[P]["Ramp 1"], rel=0.005)
    assert report["Readings"]["Fitted"].tolist() == ["yes", "yes"]
    assert [p.severity for p in report.problems if p.code == "elevation-from-model"] == ["check"]
    with pytest.raises(VentresError, match="needs its elevation change"):
        calibrate(model(), legs)


def test_barometers_across_a_fan_give_no_drop():
    legs = barometers("Exhaust", 0).assign(**{"Elevation change [m]": 0})
    legs["End pressure [Pa]"] += 2000
    report = calibrate(model(), legs)
    assert report["Readings"]["Quantity"].tolist() == ["Airflow"]
    assert ("barometers-across-fan", "check") in [(p.code, p.severity) for p in report.problems]


def test_one_piece_of_advice_reads_a_models_column_of_flows():
    table = model(**{"March (m3/s)": LEGS[Q], MEASURED[P]: LEGS[P]})
    [check] = [p for p in calibrate(table).problems if p.severity == "check"]
    report = calibrate(table, columns=advised(check))
    assert_fits(report)
    assert not said(report)


def test_the_results_keep_the_signs_that_measured_columns_were_given(tmp_path):
    report = calibrate(against_the_air(), settings={"Directions": "model"})
    report.save(path := tmp_path / "model.xlsx")
    assert_fits(calibrate(path))


def test_legs_with_no_names_make_one_error():
    with pytest.raises(VentresError) as refusal:
        calibrate(model(), LEGS[[Q, P]].reset_index(drop=True))
    assert str(refusal.value).count("From and To") == 1
