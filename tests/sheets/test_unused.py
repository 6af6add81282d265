"""Every column of figures is used or named, once; and advice works when it is followed."""

import re

import pytest

from tests.samples import DRIFT, ROW
from tests.sheets.reading import advice, applied, checks, drops, quietly, warnings_of
from ventres import calculate_airways, solve_network
from ventres.fixes import IgnoreColumns, ReadColumn

NETWORK = ["id", "from", "to", "resistance", "Fan pressure"]
MINE = [["main", "Surface", "j", 0.1, 900], ["face", "j", "Surface", 0.4, None]]
MINE += [["shop", "j", "Surface", 0.1, None]]


def about(run, header):
    return [line for line in checks(run) if f'"{header}"' in line]


@pytest.mark.parametrize(
    "header",
    [
        "Leakage", "No. of fans", "fanCoefficient", "Motor speed", "Speed (rpm)", "Heat loss",
        "Measured [Pa]", "Peak velocity [m/s]", "R per 100 m", "百米风阻", "Presión de trabajo",
        "Elbows", "local_coeff", "Cost", "Hydraulic mean depth (m)", "Reynolds number", "Xyzzy",
    ],
)  # fmt: skip
def test_an_ignored_column_of_figures_is_a_warning_whatever_its_header(airways, header):
    rows = [[*DRIFT, header], [*ROW, 2]]
    [message] = about(airways(rows), header)
    assert message.startswith("Check")
    assert "may be" not in message
    assert not about(airways(rows, "--column", f"{header}=ignore"), header)


def test_one_warning_lists_the_columns_and_one_fix_settles_them(workbook):
    extra = ["Cost; new", "Crew", "Shok factor", "Q (m3/s); old", "Owner"]
    rows = [[*DRIFT, *extra], [*ROW, 12.5, 0, 0.75, 50, "Nights"]]
    [warning] = warnings_of(quietly(calculate_airways, workbook(rows)))
    first, *_, ignore = warning.fixes
    assert (warning.code, first) == ("ignored-columns", ReadColumn("Shok factor", "Shock factor"))
    assert (ignore.headers[0], set(ignore.headers)) == ("Shok factor", set(extra[:4]))
    by_keyword = calculate_airways(workbook(rows), **applied(ignore))
    by_sheet = calculate_airways(workbook(rows, Settings=[["Column", "=".join(ignore.choice)]]))
    assert drops(by_keyword) == drops(by_sheet) == [pytest.approx(157.5)]


def test_a_list_of_columns_to_ignore_leaves_another_table_whole(workbook):
    rows = [
        ["From", "To", "R [gaul]", "Fan", "P [Pa]", "Cost"],
        ["Surface", "Surface", 1, "F", 7, 8],
    ]
    fans = [["Fan", "Q [m3/s]", "P [Pa]"], ["F", 0, 400], ["F", 40, 400]]
    path = workbook(rows, Fans=fans)
    report = quietly(solve_network, path, **applied(IgnoreColumns(("P [Pa]", "Cost"))))
    assert report.table["Airflow [m3/s]"].tolist() == [pytest.approx(20)]  # √(400 / 1)
    assert "ignored-columns" not in [problem.code for problem in report.problems]


def test_a_list_can_also_ignore_columns_that_would_be_read(airways):
    rows = [[*DRIFT, "Shock factor", "Cost"], [*ROW, 0.75, 3]]
    run = airways(rows, "--column", "shock factor;Cost=ignore")
    assert (run.drops, checks(run)) == ([pytest.approx(157.5)], [])


@pytest.mark.parametrize(
    ("header", "cells", "is_harmless"),
    [
        ("No.", [4, 9, 2], True), ("Asset ID", [4071, 4090, 512], True),
        ("Year", [2024, 2024, 2026], True), ("Survey date", [46085, 46085, 46090], True),
        ("Bends", [1, 2, 3], False), ("No.", [2, 2, 1], False), ("Year", [1.5, 2, 3], False),
        ("Колена", [1, 3, 2], False), ("ξ", [1, 3, 2], False),
    ],
)  # fmt: skip
def test_identifiers_and_dates_need_no_warning(workbook, header, cells, is_harmless):
    path = workbook([[*DRIFT, header], *([*ROW, cell] for cell in cells)])
    codes = [problem.code for problem in warnings_of(quietly(calculate_airways, path))]
    assert codes == ([] if is_harmless else ["ignored-columns"])


def test_a_first_column_that_counts_the_rows_needs_no_warning(airways):
    assert checks(airways([["Lfd.", *DRIFT], *([n, *ROW] for n in (1, 2, 3))])) == []


def test_ignore_in_the_settings_holds_for_good(airways, workbook):
    rows = [[*DRIFT, "Leakage"], [*ROW, 2, 7]]
    settings = [["Column", "Leakage=ignore"], ["Column", "Column H=ignore"]]
    assert checks(airways(workbook(rows, Settings=settings))) == []


def test_columns_with_no_header_share_one_check_wherever_they_are(airways):
    run = airways([[None, *DRIFT], [1, *ROW, *[None] * 700, 0.75]])
    [check] = [line for line in run.err.splitlines() if line.startswith("Check")]
    assert '"Column A" and "Column AAF"' in check
    run = airways([DRIFT, [*ROW, 0.75]], "--column", "Column G=Shock factor")
    assert run.drops == [pytest.approx(168.75)]  # 157.5 + X ρ u² / 2


def test_a_column_far_to_the_right_is_read(airways):
    rows = [[*DRIFT, *(f"d{i}x" for i in range(600)), "Shock factor"], [*ROW, *[1] * 600, 0.75]]
    assert airways(rows).drops == [pytest.approx(168.75)]


@pytest.mark.parametrize(
    ("header", "cell", "drop"),
    [
        ("Shok factor", 0.75, 168.75),
        ("Site air (kg/m3)", 0.96, 126),
        ("Brattice (Ns2/m8)", 0.01, 193.5),
        ("Door R", 0.01, 193.5),
        ("Type", "Elliptical", None),
    ],
)
def test_advice_works_when_followed(airways, header, cell, drop):
    rows = [[*DRIFT, header], [*ROW, "Ellipse" if drop is None else cell], ROW]
    [message] = about(airways(rows), header)
    run = airways(rows, *advice(message))
    assert (run.status, about(run, header)) == (0, [])
    # An ellipse of 4 by 3 m has 3π m² and 11.0517 m (Ramanujan).
    assert run.drops[0] == pytest.approx(drop or 0.012 * 450 * 11.0517 / 9.42478**3 * 3600, 1e-5)


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("flow", [None, None, 10], "Fixed airflow"),
        ("Status", [None, 1, None], "Status=ignore"),
        ("fanCoefficient", [0.25, None, None], "fanCoefficient=ignore"),
    ],
)
def test_a_part_filled_column_in_a_network(ventres, workbook, header, cells, words):
    rows = [[*NETWORK, header], *([*row, cell] for row, cell in zip(MINE, cells, strict=True))]
    run = ventres("network", workbook(rows), "--assume", "si", "-o", "-")
    [message] = about(run, header)
    assert (message.startswith("Check"), words in message) == (True, True)
    if header == "flow":
        run = ventres("network", workbook(rows), "--assume", "si", "-o", "-", *advice(message))
        assert run.column("Airflow [m3/s]")[2] == pytest.approx(10)


def test_a_networks_own_flows_are_compared_with_the_solved_ones(ventres, workbook):
    def run(*flows):
        rows = [[*NETWORK, "Q"], *([*row, q] for row, q in zip(MINE, flows, strict=True))]
        return ventres("network", workbook(rows), "--assume", "si", "-o", "-")

    assert "airflow-agrees" in run(79, 26, 53).codes  # 1 / √R adds in parallel: Q = 78.9, a third.
    assert "Check: Sheet1, row 3:" in run(79, 40, 53).err
    assert "Check: Sheet1, row 3:" in run(79, -26, 53).err


def test_other_sheets_are_named_and_cannot_stop_a_run(ventres, workbook):
    fans = [["Fan", "Airflow", "Pressure"], ["Old", 50, 900]]
    path = workbook([[*NETWORK[:3], "R [gaul]", "FTP [Pa]"], *MINE], Fans=fans, Costs=[["a", 1]])
    run = ventres("network", path, "-o", "-")
    assert run.status == 0
    assert "faulty-sheet-ignored" in run.codes
    assert "ignored-sheets" in run.codes and '"Costs"' in run.err


def test_a_faulty_fan_stops_a_run_only_if_an_airway_has_it(ventres, workbook):
    fans = [["Fan", "Q [m3/s]", "P [Pa]"], ["Good", 0, 400], ["Good", 40, 400], ["Bad", 50, "?"]]

    def run(fan):
        rows = [["From", "To", "R [gaul]", "Fan"], ["Surface", "Surface", 1, fan]]
        return ventres("network", workbook(rows, Fans=fans), "-o", "-")

    assert run("Good").column("Airflow [m3/s]") == [pytest.approx(20)]
    assert (run("Good").status, run("Bad").status) == (0, 2)


def test_faulty_stations_do_not_stop_a_gauge_survey(ventres, workbook):
    legs = [["From", "To", "Q [m3/s]", "dP [Pa]"], ["A", "B", 10, 50]]
    path = workbook(legs, Stations=[["Station", "Pressure"], ["A", 100]])
    assert ventres("survey", path, "-o", "-").column("Resistance [Ns2/m8]") == [0.5]


def test_a_choice_that_matches_nothing_is_named_even_if_no_table_is_found(airways):
    run = airways([["Tramo", "Rr"], ["A", 1]], "--column", "Rrr=Resistance [Ns2/m8]")
    assert 'no column is headed "Rrr". Try "Rr"' in run.err
    assert "No Airways table" in run.err


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        *((h, "Regulator opening") for h in ("Reg. area", "Opening (m2)", "Orifice", "Window")),
        *((h, "Parallel airways") for h in ("Roads", "Headings", "No. of roads", "Entry count")),
        *((h, "Obstructed area") for h in ("Belt area", "Conveyor area m2")),
    ],
)
def test_a_sites_word_for_what_stands_in_an_airway_is_offered_its_meaning(airways, header, meaning):
    headers = ["Width [m]", "Height [m]", "Length [m]", "k [kg/m3]", "Airflow [m3/s]", header]
    rows = [headers, [5, 5, 1000, 0.012, 50, 2]]
    [message] = about(airways(rows), header)
    assert message.startswith("Check")
    assert f"may be {meaning}" in message
    walls = 0.012 * 1000 * 20
    resistance = {
        "Regulator opening": walls / 25**3 + (1.19 * (1 / 2 - 0.65 / 25)) ** 2,
        "Parallel airways": walls / 25**3 / 4,
        "Obstructed area": walls / 23**3,
    }[meaning]
    followed = airways(rows, "--column", re.search('--column "(.*?)"', message)[1])
    assert followed.drops == pytest.approx([resistance * 50**2])
