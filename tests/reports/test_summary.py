"""Every report opens with its title, its date and the answer. The figures are derived by hand."""

import datetime
import re

import openpyxl
import pytest

import ventres as v
from tests.oracles import ROOT
from ventres.inputs.rows import Level
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS

pytestmark = pytest.mark.usefixtures("quiet")

TITLE = "+North & South mine"
SETTINGS = [("Title", TITLE)]
LINKS = ("Airway", "From", "To", "Resistance [Ns2/m8]", "Fan pressure [Pa]")
DUCTS = ("Duct", "Diameter [m]", "Length [m]", "k factor [kg/m3]", "Leakage [mm2/m2]")
DUCTS += ("Fan pressure [Pa]", "Face airflow [m3/s]")


def loop(resistance=1):
    """200 Pa across two airways of 1 Ns²/m⁸ drives 10 m³/s."""
    return [LINKS, ("In", "Surface", "A", resistance), ("Out", "A", "Surface", 1, 200)]


def ducts(*wanted):
    """Each duct is tight, with R = k L per / A³ + ρ / (2 A²) = 3.6, so 1,000 Pa gives 16.7 m³/s."""
    return [DUCTS, *((f"D{n}", 1, 100, 0.004, 0, 1000, q) for n, q in enumerate(wanted))]


def outcome_of(job, *paths, **settings):
    return JOBS[job].run(JOBS[job].read(paths, Options(settings=settings)))


def numbers(text):
    outside_names = re.sub(r'"[^"]*"', "", text)
    return [float(n.replace(",", "")) for n in re.findall(r"-?\d[\d,]*\.?\d*(?<!,)", outside_names)]


def names(text):
    return re.findall(r'"([^"]*)"', text)


@pytest.mark.parametrize("job", [name for name, job in JOBS.items() if job.example] + ["compare"])
def test_every_workbook_opens_at_the_title_the_date_and_the_answer(ventres, job):
    files = JOBS[job].example.files if JOBS[job].example else ("network.xlsx", "network_door.xlsx")
    paths = [ROOT / "examples" / name for name in files]
    run = ventres(job, *paths, "--set", f"Title={TITLE}", "-o", "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    title, byline, answer = book.active["A"][:3]
    assert (book.active.title, title.value, title.data_type) == ("Summary", TITLE, "s")
    assert str(datetime.date.today().year) in byline.value
    assert all(name in byline.value for name in files)
    assert answer.value in run.out
    texts = [cell for sheet in book for row in sheet.values for cell in row if type(cell) is str]
    assert not [text for text in texts if re.search(r"(^|\s)--[a-z]", text)]


def test_with_no_title_the_files_name_is_used(workbook):
    summary = outcome_of("network", workbook(loop(), file="east.xlsx")).summary
    assert summary.heading.shown_title == "east.xlsx"


def test_the_title_is_carried_to_saved_surveyed_and_calibrated_models(workbook, tmp_path):
    legs = [(*LINKS[:3], "Airflow [m3/s]", "Pressure drop [Pa]", LINKS[4])]
    legs += [("In", "Surface", "A", 10, 100), ("Out", "A", "Surface", 10, 100, 200)]
    model, survey = (
        workbook(loop(), Settings=SETTINGS),
        workbook(legs, file="s.xlsx", Settings=SETTINGS),
    )
    changed = v.read_network(model).with_changed("In", resistance="2 Ns2/m8")
    for made in (changed, v.reduce_survey(survey), v.calibrate(survey), v.calibrate(model, survey)):
        made.save(tmp_path / "made.xlsx")
        assert outcome_of("network", tmp_path / "made.xlsx").summary.heading.title == TITLE


def test_a_network_gives_its_airflow_and_the_fans_operating_point(workbook):
    answer = outcome_of("network", workbook(loop())).summary.answer
    assert (numbers(answer), names(answer)) == ([10, 10, 200], ["Out"])


def test_a_fan_that_blows_against_its_airways_direction_keeps_its_signs(workbook):
    rows = [*loop()[:2], ("Out", "Surface", "A", 1, -200)]
    assert numbers(outcome_of("network", workbook(rows)).summary.answer) == [10, -10, -200]


def test_a_comparison_gives_the_change_in_airflow(workbook):
    paths = workbook(loop()), workbook(loop(7), file="after.xlsx")
    assert numbers(outcome_of("compare", *paths).summary.answer)[:3] == [10, 5, -50]


def test_a_survey_names_the_leg_to_measure_again():
    answer = outcome_of("survey", ROOT / "examples/survey.xlsx").summary.answer
    assert names(answer) == ["South drift"]  # The mistake that is planted in the example


def test_failed_rows_are_counted_and_left_out_of_the_answer(workbook):
    rows = [("A", 1, 10), ("B", 2, -10), ("Bad", "wide", 90), ("Worse", "narrow", 90)]
    outcome = outcome_of("airways", workbook([(LINKS[0], LINKS[3], "Airflow [m3/s]"), *rows]))
    answer, status = outcome.summary.answer, outcome.summary.status(outcome.problems)
    assert (names(answer), numbers(answer)) == (["B"], [2, 200, 10])
    assert (status.level, numbers(status.text)) == (Level.ERROR, [2])


def test_ducts_that_are_short_are_named_and_coloured_even_if_most_are(workbook):
    outcome = outcome_of("ducts", workbook(ducts(30, 5, 30, 30)))
    answer = outcome.summary.answer
    assert (numbers(answer), names(answer)) == ([3, 4], ["D0", "D2", "D3"])
    assert (outcome.tables[0].levels == Level.DOUBT).tolist() == [True, False, True, True]
    assert outcome.summary.status(outcome.problems).level == Level.DOUBT


def test_the_terminal_shows_a_short_duct_past_its_last_row(ventres, workbook):
    run = ventres("ducts", workbook(ducts(*[5] * 24, 30)))
    assert re.findall(r"^D(\d+) ", run.out, re.MULTILINE)[-2:] == ["19", "24"]


def test_a_measured_duct_is_answered_with_its_k_factor_and_its_leakage(workbook):
    """The readings are those of a reference duct, with k = 0.0027 and 10 mm²/m²."""
    headers = (*DUCTS[:3], "Face airflow [m3/s]", "Fan airflow [m3/s]", "Static pressure [Pa]")
    outcome = outcome_of("ducts", workbook([headers, ("East", 1, 1000, 10, 11.1574, 1917.4)]))
    assert numbers(outcome.summary.answer) == pytest.approx([0.0027, 10], rel=1e-3)


def test_a_comparison_says_that_a_fan_pressure_stays_the_same(workbook):
    outcome = outcome_of("compare", workbook(loop()), workbook(loop(7), file="after.xlsx"))
    assert "constant-fan-pressure" in [problem.code for problem in outcome.problems]
