"""The trend job on each layout. The readings are made up."""

import datetime

import openpyxl
import pytest

from ventres import VentresError, reduce_survey, trend
from ventres.fixes import RunJob
from ventres.jobs.common.options import Options
from ventres.jobs.registry import recognise
from ventres.page.runs import Run, Upload, result_of
from ventres.sheets.books import open_book

pytestmark = pytest.mark.filterwarnings("ignore::ventres.VentresWarning")

DAYS = [datetime.date(2026, month, 1) for month in range(1, 7)]
FLOWS = {"North": [40, 40, 4, 40, 40, 40], "South": [36, 36, 36, 36, 27, 27]}
HEAD = ("Station", "Airflow [m3/s]", "Minimum airflow [m3/s]")
LIST = [("Date", *HEAD)] + [(d, s, FLOWS[s][n], 30) for n, d in enumerate(DAYS) for s in FLOWS]
MONTHS = [f"{day:%b-%y}" for day in DAYS]


def survey(n, *above):
    return [*above, ("Leg", *HEAD[1:]), *((name, flows[n], 30) for name, flows in FLOWS.items())]


def wide(dates=MONTHS, title="Airflows (m3/s)"):
    rows = [(name, 30, *flows) for name, flows in FLOWS.items()]
    return [(title,), (), ("Station", "Minimum (m3/s)", *dates), *rows]


def codes(report):
    return {problem.code for problem in report.problems}


def refusal(*files):
    with pytest.raises(VentresError) as error:
        trend(*files)
    return {problem.code for problem in error.value.problems}


LAYOUTS = {
    "list": lambda w: [w(LIST)],
    "newest first": lambda w: [w([LIST[0], *LIST[:0:-1]])],
    "date once": lambda w: [w([(r[0] if r[1] != "South" else None, *r[1:]) for r in LIST])],
    "months across": lambda w: [w(wide())],
    "station last": lambda w: [w([row[::-1] for row in wide()])],
    "units below": lambda w: [w([wide()[2], (None, "-", *["m3/s"] * 6), *wide()[3:]])],
    "date cells across": lambda w: [w(wide(DAYS))],
    "sheets": lambda w: [w(**{month: survey(n) for n, month in enumerate(MONTHS)})],
    "file names": lambda w: [w(survey(n), file=f"vent_{DAYS[n]}.xlsx") for n in (5, 0, 2, 1, 4, 3)],
    "labels": lambda w: [w(survey(n, ("Date:", DAYS[n]), ()), file=f"{n}.xlsx") for n in range(6)],
    "overlapping files": lambda w: [w(LIST[:9], file="a.xlsx"), w(LIST, file="b.xlsx")],
    "limits apart": lambda w: [w([r[:3] for r in LIST], Limits=[(r[1], r[3]) for r in LIST[:3]])],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_and_is_recognised(workbook, layout):
    files = LAYOUTS[layout](workbook)
    report = trend(*files)
    south, north = report.table.iloc[:, :7].to_numpy().tolist()
    assert south == ["South", 27, pytest.approx(36), pytest.approx(-25), "step", DAYS[4], "no"]
    assert (north[4], north[6], len(report["History"])) == ("steady", "yes", 12)
    assert {p.code for p in report.problems if p.severity != "note"} == {"odd-reading-fails"}
    result = result_of(Run(tuple(Upload(file.name, file.read_bytes()) for file in files)))
    assert result.job.name == "trend" and result.outcome


def test_the_terminal_takes_many_files_and_charts_each_minimum(ventres, workbook):
    assert ventres("trend", *LAYOUTS["labels"](workbook), "-o", "out.xlsx").status == 0
    charts = openpyxl.load_workbook("out.xlsx")["Charts"]._charts
    assert [len(chart.series) for chart in charts] == [3, 2]


def test_a_titles_unit_is_used_and_never_guessed(workbook):
    latest = trend(workbook(wide(title="Quantities in kcfm"))).table["Latest airflow [m3/s]"]
    assert min(latest) == pytest.approx(27_000 * 0.3048**3 / 60)
    assert "no-unit" in refusal(workbook(wide(title="Quantities")))


def test_a_second_block_of_drops_gives_resistances(workbook):
    drops = [(), ("Pressure drop (Pa)",), wide()[2], ("South", None, *[72.9] * 6)]
    south = trend(workbook(wide() + drops)).table.iloc[0]
    assert south["Latest resistance [Ns2/m8]"] == pytest.approx(72.9 / 27**2)
    assert (south["Latest airflow [m3/s]"], south["Resistance trend"]) == (27, "step")


def test_a_slower_fan_changes_the_airflow_and_not_the_resistance(workbook):
    rows = [("Date", *HEAD[:2], "Pressure drop [Pa]", "Density [kg/m3]")]
    rows += [(d, "A", q, 0.075 * q**2, 0.9) for d, q in zip(DAYS, FLOWS["South"], strict=True)]
    row = trend(workbook(rows)).table.iloc[0]
    assert (row["Trend"], row["Resistance trend"]) == ("step", "steady")
    assert row["Latest resistance [Ns2/m8]"] == pytest.approx(0.075 * 1.2 / 0.9)


def test_a_velocity_uses_the_section_that_was_given_once(workbook):
    rows = [("Date", "Station", "Velocity [m/s]", "Width [m]", "Height [m]", "Min velocity [m/s]")]
    rows += [(DAYS[0], "A", 2, 5, 4, 1), (DAYS[1], "a", 0.5)]
    row = trend(workbook(rows)).table.iloc[0]
    assert (row["Latest airflow [m3/s]"], row["Meets requirements"]) == (10, "no")


def test_an_unreadable_latest_reading_fails_alone_and_does_not_pass(workbook):
    rows = wide()
    rows[3] = (*rows[3][:-1], "4o.2.1")
    report = trend(workbook(rows))
    assert report.table["Meets requirements"].tolist() == ["no", "unsure"]
    assert [p.cells for p in report.problems if p.severity == "error"] == ["H4"]


def test_a_station_with_an_unreadable_limit_does_not_pass(workbook):
    report = trend(workbook([*LIST, (datetime.date(2026, 7, 1), "North", 40, "4o.2.1")]))
    assert report.table["Meets requirements"].tolist() == ["no", "unsure"]


def test_unclear_and_missing_dates_are_asked_about(workbook):
    texts = [LIST[0], *((f"{r[0]:%d/%m/%Y}", *r[1:]) for r in LIST[1:])]
    assert "bad-date" in refusal(workbook(texts))
    settled = trend(workbook([*texts, ("14/06/2026", "South", 27)]))
    assert settled.table["Since"][0] == DAYS[4]
    assert "no-date" in refusal(*(workbook(survey(n), file=f"{n}.xlsx") for n in range(2)))
    years = {year: wide([month[:3] for month in MONTHS]) for year in ("2025", "2026")}
    years["2026"][3] = ("North", 30, *[20] * 6)
    assert "bad-date" in refusal(workbook(**years))


def test_two_surveys_are_too_few_and_stay_with_other_jobs(workbook):
    files = [workbook([LIST[0], *LIST[n : n + 2]], file=f"{n}.xlsx") for n in (1, 11)]
    report = trend(*files)
    assert report.table["Trend"].tolist() == ["unsure", "too few readings"]
    assert "too-few-readings" in codes(report)
    books = [open_book(file, "") for file in files]
    assert "trend" not in {recognise(some, Options())[0].name for some in (books, books[:1])}


def test_a_survey_of_many_dates_points_here(workbook):
    problems = reduce_survey(workbook([("Date", "Leg", *HEAD[1:]), *LIST[1:]])).problems
    assert any(RunJob("trend") in problem.fixes for problem in problems)
    for rows in (wide(), [row[:3] for row in LIST]):
        with pytest.raises(VentresError) as error:
            reduce_survey(workbook(rows))
        assert any(RunJob("trend") in problem.fixes for problem in error.value.problems)


def test_readings_that_are_too_scattered_to_test_well_say_so(workbook):
    rows = [(day, "A", flow) for day, flow in zip(DAYS, (40, 20, 45, 25, 50, 22), strict=True)]
    assert "wide-scatter" in codes(trend(workbook([LIST[0][:3], *rows])))


def test_a_sheet_for_a_month_to_come_does_not_stop_the_run(workbook):
    report = trend(workbook(LIST, Next=[HEAD, ("North",)]))
    assert "ignored-sheet" in codes(report) and len(report["History"]) == 12


def test_the_results_can_be_read_again(workbook, tmp_path):
    (first := trend(workbook(LIST))).save(tmp_path / "out.xlsx")
    assert trend(tmp_path / "out.xlsx").table.equals(first.table)
