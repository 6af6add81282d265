"""A station passes only if its latest round is usable and passes. The readings are made up."""

import datetime

import pytest

from tests.trends.test_trend_job import HEAD, codes, refusal
from ventres import trend

pytestmark = pytest.mark.filterwarnings("ignore::ventres.VentresWarning")

DAYS = [datetime.date(2021, month, 5) for month in range(1, 7)]
TOP, GOOD = ("Date", *HEAD), [40] * 6


def listed(name, flows=GOOD, days=DAYS, more=((),) * 6):
    return [(day, name, q, 30, *rest) for day, q, rest in zip(days, flows, more, strict=False)]


def across(*rows, days=DAYS, top=("Station",)):
    return [("Airflows (m3/s)",), (), (*top, "Minimum", *days), *rows]


def found(report):
    return {r["Station"]: (r["Trend"], r["Meets requirements"]) for _, r in report.table.iterrows()}


def cells(report, code):
    return [problem.cells for problem in report.problems if problem.code == code]


@pytest.mark.parametrize("name", ["A", None])
def test_swapped_junctions_are_reversed_air(workbook, name):
    rows = listed(name, more=[("P", "Q")] * 4 + [("Q", "P")] * 2)
    report = trend(workbook([(*TOP, "From", "To"), *rows[::-1]]))
    assert found(report) == {name or "P to Q": ("step", "no")}
    assert report.table["Latest airflow [m3/s]"][0] == -40
    assert "station-read-other-way" in codes(report)


@pytest.mark.parametrize(
    ("headers", "usual", "last"),
    [
        (["Direction"], ["In"], ["Out"]),
        (["Remarks"], [None], ["Air reversed"]),
        (["From", "To"], ["P", "Q"], ["P", "R"]),
    ],
)
def test_a_change_of_direction_does_not_pass(workbook, headers, usual, last):
    rows = listed("A", more=[usual] * 5 + [last]) + listed("B", more=[usual] * 6)
    report = trend(workbook([(*TOP, *headers), *rows]))
    assert found(report) == {"A": ("unsure", "unsure"), "B": ("steady", "yes")}
    assert "direction-changed" in codes(report)


@pytest.mark.parametrize("year", [2022, 2062])
def test_a_mistyped_year_is_never_the_latest(workbook, year):
    days = [*DAYS[:2], DAYS[2].replace(year=year), *DAYS[3:]]
    report = trend(workbook([TOP, *listed("A", [*GOOD[1:], 20], days), *listed("B")]))
    assert found(report) == {"A": ("unsure", "no"), "B": ("steady", "yes")}
    assert cells(report, "date-too-late") == ["A4"] and "old-reading" not in codes(report)


def test_a_header_in_the_future_is_named(workbook):
    days = [datetime.date.today() + datetime.timedelta(30 * n) for n in range(-4, 2)]
    report = trend(workbook(across(("A", 30, *GOOD), days=days)))
    assert cells(report, "date-too-late") == ["H3"] and found(report)["A"][1] == "unsure"


def test_a_whole_round_may_follow_a_long_pause(workbook):
    days = [*DAYS[:5], datetime.date(2022, 3, 5)]
    report = trend(workbook([TOP, *listed("A", days=days), *listed("B", days=days)]))
    assert set(found(report).values()) == {("steady", "yes")}


@pytest.mark.parametrize("last", ["nil", "-", None])
@pytest.mark.parametrize("interval", [7, 30])
def test_no_usable_reading_in_the_latest_round_is_unsure(workbook, last, interval):
    days = [DAYS[0] + datetime.timedelta(interval * n) for n in range(6)]
    rows = across(("A", 30, *GOOD[1:], last), ("B", 30, 40, None, *GOOD[2:]), days=days)
    report = trend(workbook(rows))
    assert found(report) == {"A": ("unsure", "unsure"), "B": ("steady", "yes")}
    errors = [problem.message for problem in report.problems if problem.severity == "error"]
    assert ["Type 0" in message for message in errors] == [True] * (last == "nil")


@pytest.mark.parametrize("others", [[("B", 40)], []])
def test_a_row_with_only_a_word_is_an_error(workbook, others):
    sheets = {str(day): [HEAD, ("A", 40, 30), ("B", 40, 30)] for day in DAYS[:5]}
    report = trend(workbook(**sheets, **{str(DAYS[5]): [HEAD, ("A", "fan off"), *others]}))
    assert cells(report, "not-a-number") == ["B2"] and found(report)["A"] == ("unsure", "unsure")


@pytest.mark.parametrize(("later", "verdict"), [(0, "no"), (2, "unsure")])
def test_a_failure_in_the_latest_round_is_not_hidden(workbook, later, verdict):
    again = (DAYS[5] + datetime.timedelta(later), "A", 41)
    report = trend(workbook([TOP, *listed("A", [*GOOD[1:], 15]), again]))
    assert found(report)["A"][1] == verdict


@pytest.mark.parametrize("header", ["Level", "Orebody"])
def test_one_name_for_two_places_is_refused(workbook, header):
    rows = [("East", "Intake", 30, *[20] * 6), ("West", "Intake", 30, *GOOD)]
    assert "station-name-shared" in refusal(workbook(across(*rows, top=(header, "Station"))))


def test_a_titles_unit_serves_the_minimum_and_is_not_called_ignored(workbook):
    report = trend(workbook([("Airflows (kcfm)",), *across(("A", 30, *GOOD))[1:]]))
    assert report.table["Minimum airflow [m3/s]"][0] == pytest.approx(30_000 * 0.3048**3 / 60)
    assert "unit-from-title" in codes(report) and "ignored-rows" not in codes(report)
