"""`compare` on two made-up surveys. Expected values are worked by hand."""

import datetime

import numpy as np
import openpyxl
import pytest

from tests.release.test_page import Visitor
from ventres.survey.changes import Figures, Measured, SurveyChanges

HEAD = ("Leg", "From", "To", "Airflow [m3/s]", "Pressure drop [Pa]", "Density [kg/m3]")
FLOWS, CHANGE = ("Leg", "Airflow [m3/s]"), "Resistance change [%]"
LEGS = [("Decline", "P", "A", 100, 200, 1.1), ("Level", "A", "B", 100, 400, 1.1)]


@pytest.fixture
def compare(ventres, workbook):
    def run(before, after):
        files = [
            workbook(Legs=legs, file=f"{name}.xlsx") if isinstance(legs, list) else legs
            for name, legs in (("before", before), ("after", after))
        ]
        return ventres("compare", *files, "-o", "-")

    return run


def by_leg(run, header):
    return {row["Airway"]: row[header] for row in run.rows}


def test_the_largest_significant_change_is_first_and_a_lone_leg_is_not_a_change(compare):
    before = [FLOWS, ("Main", 220), ("Door", 1), ("Level", 30), ("Ramp", 50), ("Old", 9)]
    after = [FLOWS, ("main ", 232), ("Door", 3), ("Level", 11), ("Ramp", 54), ("New", 40)]
    run = compare(before, after)
    assert [(name.strip(), word) for name, word in by_leg(run, "Significant").items()] == [
        ("Level", "yes"), ("Door", "yes"), ("Ramp", "unsure"), ("main", "no"),
        ("Old", ""), ("New", ""),
    ]  # fmt: skip
    assert run.column("Change uncertainty [%]")[0] == pytest.approx(5 * np.hypot(30, 11) / 30)
    assert run.column("After [m3/s]")[4] is None
    assert "leg-in-one-survey" in run.codes


def test_legs_match_by_their_junctions_in_either_order(compare):
    """The legs were numbered afresh. The first is read the other way, and the second reverses."""
    before = [HEAD, ("1", "A", "B", 20, 50, 1.1), ("2", "C", "D", 10, 30, 1.1)]
    after = [HEAD, ("2", "B", "A", -20, -50, 1.1), ("1", "D", "C", 10, 30, 1.1)]
    run = compare(before, after)
    assert run.column("Before [m3/s]") == [10, 20]
    assert run.column("After [m3/s]") == [-10, 20]
    assert run.column(CHANGE) == pytest.approx([0, 0])
    assert [row["Significant"] for row in run.rows] == ["yes", "no"]
    assert run.rows[0]["Reversed"] != run.rows[1]["Reversed"]


def test_parallel_legs_without_names_are_not_guessed(compare):
    legs = [HEAD[1:4], ("P", "A", 50), ("A", "B", 20), ("A", "B", 30)]
    run = compare(legs, legs)
    assert [row["Significant"] for row in run.rows] == ["no", "", "", "", ""]
    assert "no-leg-in-both-surveys" in compare([FLOWS, ("A", 1)], [FLOWS, ("B", 1)]).codes


def test_resistances_are_compared_at_standard_density_in_any_units(compare):
    """The same airway in denser air loses more pressure. The second has doubled too."""
    head = (*HEAD[:3], "Airflow [cfm]", "Pressure drop [kPa]", HEAD[5])
    cfm = 100 * 60 / 0.3048**3
    after = [head, ("Decline", "P", "A", cfm, 0.24, 1.32), ("Level", "A", "B", cfm, 0.96, 1.32)]
    run = compare([HEAD, *LEGS], after)
    assert by_leg(run, "Significant") == {"Level": "yes", "Decline": "no"}
    assert run.column(CHANGE) == pytest.approx([100, 0], abs=1e-6)
    assert "density-in-one-survey" in compare([row[:5] for row in (HEAD, *LEGS)], after).codes


@pytest.mark.parametrize(("area", "each"), [(20, 5), (20.01, np.hypot(5, 2))])
def test_the_error_of_the_same_area_cancels(compare, area, each):
    head = ("Leg", "Velocity [m/s]", "Area [m2]")
    run = compare([head, ("A", 2, 20)], [head, ("A", 2, area)])
    assert run.column("Change uncertainty [%]") == [pytest.approx(2**0.5 * each, rel=1e-3)]


def test_an_assumed_density_cancels(compare):
    """Each R has 2 × 5 % from its airflow, and 1 % and 1 Pa in 400 from its gauge."""
    legs = [row[:5] for row in (HEAD, LEGS[1])]
    expected = 2**0.5 * np.linalg.norm([10, 1, 0.25])
    found = compare(legs, legs).column("Resistance change uncertainty [%]")
    assert found == [pytest.approx(expected, rel=1e-3)]


@pytest.mark.parametrize("units", ["si", "us"])
def test_results_give_what_the_readings_give(ventres, workbook, compare, units):
    settings = [("Airflow accuracy", "8 %")]
    legs = [HEAD, LEGS[0], ("Level", "A", "B", 100, 900, 1.1)]
    after = workbook(Legs=legs, Settings=settings, file="readings.xlsx")
    ventres("survey", after, "-o", "reduced.xlsx", "--units", units)
    raw = compare([HEAD, *LEGS], after)
    reduced = ventres("compare", "before.xlsx", "reduced.xlsx", "-o", "-", "--units", "si")
    for header in (
        "After [m3/s]",
        CHANGE,
        "Change uncertainty [%]",
        "Resistance change uncertainty [%]",
    ):
        assert reduced.column(header) == pytest.approx(raw.column(header), abs=1e-6)


def test_results_that_are_models_are_still_solved_and_their_readings_compared(ventres, workbook):
    """600 Pa on R = 0.06 gives 100 m³/s, and on R = 0.12 it gives 70.7. The reading was 72."""
    head = (*HEAD[:5], "Fan pressure [Pa]")
    for name, flow, drops in (("one", 100, (200, 400)), ("two", 72, (103.68, 518.4))):
        legs = [
            ("In", "Surface", "A", flow, drops[0], 600),
            ("Out", "A", "Surface", flow, drops[1]),
        ]
        ventres("survey", workbook(Legs=[head, *legs]), "-o", f"{name}.xlsx")
    run = ventres("compare", "one.xlsx", "two.xlsx", "-o", "-")
    assert run.column("After [m3/s]") == pytest.approx([5000**0.5] * 2)
    assert float(by_leg(run, CHANGE)["Out"]) == pytest.approx(150)
    assert ventres("compare", "one.xlsx", "two.xlsx", "-o", "out.xlsx").status == 0
    assert openpyxl.load_workbook("out.xlsx")["Measured changes"]["C2"].value == 72


def test_a_survey_beside_a_model_is_refused(compare, workbook):
    model = [(*HEAD[:3], "Resistance [Ns2/m8]", "Fan pressure [Pa]")]
    model += [("In", "Surface", "A", 0.1, 500), ("Out", "A", "Surface", 0.1)]
    model, survey = workbook(model), [FLOWS, ("In", 50)]
    assert compare(model, survey).codes == compare(survey, model).codes == ["survey-beside-model"]


def test_the_later_survey_first_and_a_wrong_reading_are_warned_of(compare):
    def survey(month, middle):
        ends, day = ("Surface", "A", "B", "C", "Surface"), datetime.datetime(2026, month, 20)
        flows = enumerate((50, middle, 50, 50))
        return [(*HEAD[:4], "Date"), *((f"L{n}", *ends[n : n + 2], q, day) for n, q in flows)]

    codes = {"surveys-out-of-order", "change-may-be-misreading"}
    assert codes <= set(compare(survey(9, 50), survey(3, 80)).codes)
    assert not codes & set(compare(survey(3, 50), survey(9, 50)).codes)


@pytest.mark.parametrize("count", [5, 200])
def test_about_one_comparison_in_twenty_has_a_false_yes_however_long(count):
    """At a rate of 5 %, 200 comparisons give 10 ± 6."""
    random, names = np.random.default_rng(3), np.array([*map(str, range(count))], dtype=object)
    blank, none = np.full(count, "", dtype=object), np.zeros(count)

    def survey():
        flow, drop = (1 + random.normal(0, limit / 1.96, count) for limit in (0.05, 0.02))
        r = drop / flow**2
        figures = Figures(flow, 0.05 * flow, none, none), Figures(r, 0.102 * r, none, none)
        return Measured(names, blank, blank, *figures, none + np.nan, none + 1.2)

    runs = (SurveyChanges.between(survey(), survey()).significant for _ in range(200))
    assert sum("yes" in verdicts for verdicts in runs) <= 16


def test_the_page_compares_two_surveys():
    texts = [f"Leg,Airflow [m3/s],Pressure drop [Pa]\nLevel,{flow},100\n" for flow in (20, 10)]
    visitor = Visitor().open(*texts).send("correct", job="compare")
    assert "changed significantly" in visitor.get(visitor.run).text
    assert visitor.column(CHANGE, "Changes") == [pytest.approx(300)]


def test_a_word_for_an_airflow_is_named_as_a_possible_loss_of_air(ventres, workbook):
    before = workbook([FLOWS, ("A", 40), ("B", 40), ("C", 40)], file="before.xlsx")
    rows = [FLOWS, ("A", 40), ("B", "nil"), ("C", "flooded"), ("Checked by", "the surveyor")]
    run = ventres("compare", before, workbook(rows, file="after.xlsx"), "-o", "-")
    assert run.status == 1 and "leg-in-one-survey" not in run.codes
    assert [cell in run.err for cell in ("!B3", "!B4", "!B5")] == [True, True, False]


def test_airflows_can_be_named_by_station(compare):
    head = ("Station", FLOWS[1])
    run = compare([head, ("A", 40), ("B", 40)], [head, ("B", 20), ("A", 40)])
    assert by_leg(run, "Significant") == {"B": "yes", "A": "no"}
