"""Openings, and what a survey could not test. Figures are those of the mine worked by hand."""

import re

import numpy as np
import openpyxl
import pytest

from tests.survey.small_mine import NAMED, cells, coded, codes, frame, legs, said
from ventres import reduce_survey
from ventres.fixes import UseSetting

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.fixture
def summary(tmp_path):
    def read(report):
        report.save(tmp_path / "summary.xlsx")
        sheet = openpyxl.load_workbook(tmp_path / "summary.xlsx")["Summary"]
        return {row[0]: row[1] for row in sheet.values}

    return read


@pytest.mark.parametrize("way", ["Surface", "In; Out", "auto", "table"])
def test_openings_by_any_name_close_the_main_loop(way):
    tables = {"Legs": legs(surface=way == "Surface", Return=750)}
    if way == "table":
        tables["Junctions"] = frame("Junction|Opening", ("In", "yes"), ("Out", "yes"), ("A", "no"))
    report = reduce_survey(
        tables, settings={} if way in ("Surface", "table") else {"Openings": way}
    )
    assert report["Loops"]["Misclosure [Pa]"].abs().tolist() == pytest.approx([450, 0])
    assert "Unchecked loops" not in list(report)
    assert "Return" in set(report["Measure again"]["Leg"])


def test_unnamed_openings_are_listed_and_leave_the_main_loop_untested(summary):
    report = reduce_survey(legs(Return=750))
    assert "surface-connections-inferred" in codes(report, "note")
    assert "In and Out" in coded(report, "surface-connections-inferred")
    assert "loops-need-openings" in codes(report, "check")
    assert coded(report, "loops-need-openings").startswith("1 loop ")
    assert UseSetting("Openings", "In; Out") in report.problems[0].fixes
    [loop] = report["Unchecked loops"]["Legs"]
    assert all(name in loop for name in ("Intake", "Return", "Raise", "Main fan"))
    assert summary(report)["Unchecked loops"] == "1 of 2"


@pytest.mark.parametrize("settings", [{}, {"Openings": "auto"}, NAMED])
@pytest.mark.parametrize(("leg", "ends"), [("Stope", None), ("Return", ("C", "D"))])
def test_a_missing_leg_makes_no_openings(settings, leg, ends, summary):
    report = reduce_survey(legs().query("Leg != @leg"), settings=settings)
    assert summary(report)["Total airflow"] == "100 m³/s"
    assert report["Settings"]["Value"].tolist() == ["In; Out"]
    if ends:
        assert summary(report)["Air power"].startswith("50 kW, ")
        assert "partial-air-power" in [problem.code for problem in report.problems]
        assert "ends at {}, and 100 m³/s starts at {}.".format(*ends) in said(report, "check")
    else:
        assert "airflow at B, which has only one leg" in said(report, "check")


def test_two_separate_circuits_have_four_likely_openings():
    table = frame("From|To|Airflow [m3/s]", (1, 2, 50), (2, 3, 50), (4, 5, 80), (5, 6, 80))
    report = reduce_survey(table)
    assert (said(report, "check"), report["Settings"]["Value"][0]) == ("", "1; 3; 4; 6")


def test_loose_ends_beside_named_openings():
    table = legs()
    table.loc[7] = ("Heading", "B", "Face", 0, None, None)
    table.loc[8] = ("Borehole", "D", "Hole", 1, None, None)
    assert reduce_survey(table)["Settings"]["Value"][0] == "In; Out; Hole"
    report = reduce_survey(table, settings=NAMED)
    assert [p.name for p in report.problems if "not listed" in p.message] == ["Junction Hole"]


@pytest.mark.parametrize(("leg", "drop"), [("Stope", 150), ("Bypass", 200), ("Return", 300)])
def test_one_missing_drop_is_inferred_and_its_loop_is_no_check(leg, drop):
    report = reduce_survey(legs(**{leg: None}), settings=NAMED)
    found = report.table.set_index("Leg").loc[leg]
    assert (found["Method"], found["Pressure drop [Pa]"]) == ("inferred from its loop", drop)
    assert found["Resistance [Ns2/m8]"] == pytest.approx(drop / found["Airflow [m3/s]"] ** 2)
    assert len(report["Loops"]) == len(report["Unchecked loops"]) == 1
    assert leg not in report["Loops"]["Legs"][0]
    if leg == "Stope":  # Two gauge readings, each ± 1 Pa and ± 1 %.
        limit = np.sqrt(2 + 0.5**2 + 2**2)
        assert found["Pressure drop uncertainty [Pa]"] == pytest.approx(limit, rel=1e-3)


def test_an_inferred_drop_counts_the_natural_ventilation():
    table = frame(
        "From|To|dz [m]|Density [kg/m3]|Mass flow [kg/s]|dp [Pa]|Fan pressure [Pa]",
        ("Surface", "A", -40, 1.25, 115, None, None),
        ("A", "Surface", 40, 1.15, 115, 400, 600),
    )
    drop = reduce_survey(table).table["Pressure drop [Pa]"][0]
    assert drop == pytest.approx(200 + 0.1 * 9.80665 * 40)


@pytest.mark.parametrize(
    ("table", "code", "words"),
    [
        (legs(surface=True, North=None, Stope=None), "loops-untested", "1 loop "),
        (legs(Return=None), "loops-untested", "1 loop "),
        (
            legs(surface=True, Return=None).drop(columns="Fan pressure [Pa]"),
            "loops-untested",
            "1 loop ",
        ),
        (legs(surface=True, Return=None, Raise=900), "drop-not-inferred", "-400 Pa"),
    ],
)
def test_drops_that_cannot_be_inferred(table, code, words):
    report = reduce_survey(table)
    assert "inferred from its loop" not in set(report.table["Method"])
    assert words in coded(report, code)
    assert len(report["Loops"]) + len(report["Unchecked loops"]) == 2


def test_a_drop_inferred_across_a_blunder_is_doubted():
    report = reduce_survey(legs(surface=True, Return=None, Bypass=260))
    assert "doubtful-drop-inferred" in codes(report, "check")


def test_totals_say_how_much_they_cover(summary):
    assert summary(reduce_survey(legs()))["Air power"] == "80 kW"
    report = reduce_survey(legs(North=None, Stope=None, Return=None))
    [note] = [problem for problem in report.problems if problem.code == "partial-air-power"]
    for text in (summary(report)["Air power"], note.message):
        assert re.findall(r"\d+", text) == ["38", "3", "7"]


@pytest.mark.parametrize(("name", "in_a_loop"), [("900 door", False), ("Bypass", True)])
def test_a_door_is_asked_about_once_and_not_blamed(name, in_a_loop):
    table = legs().replace({"Bypass": name}).assign(**{"Area [m2]": 16, "Perimeter [m]": 16})
    table["Length [m]"] = [None, None, None, 200, None, None, None]  # k = 0.16 kg/m³
    if not in_a_loop:
        table.loc[[1, 2], "Pressure drop [Pa]"] = None
    report = reduce_survey(table, settings=NAMED)
    assert [p.name for p in report.problems if p.severity == "check"] == [name]
    assert "undeclared-door" in codes(report, "check")
    assert report["Measure again"].empty
    for declared in (0.125, 0.13):
        table.loc[3, "Added resistance [Ns2/m8]"] = declared
        assert not said(reduce_survey(table, settings=NAMED), "check")


def test_a_drop_of_zero_is_a_resistance_of_zero_with_a_check():
    report = reduce_survey(frame("Airflow [m3/s]|Pressure drop [Pa]", (30, 0)))
    assert report["Airways"]["Resistance [Ns2/m8]"][0] == 0
    assert "zero-drop" in codes(report, "check")


def test_a_fault_in_a_legs_junction_stops_the_run(ventres, workbook):
    twice = [("Junction", "Elevation [m]"), ("A", 1), ("A", 2)]
    run = ventres("survey", workbook(Legs=cells(legs()), Junctions=twice), "-o", "-")
    assert (run.status, run.codes) == (2, ["duplicate-junction"])
