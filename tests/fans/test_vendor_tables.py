"""Fan tables as vendors and sites write them. The duty is on p = 1,800 - 10 Q, with R = 0.08."""

import re
import shlex

import openpyxl
import pytest

CFM, INCH, HP = 4.719474432e-4, 249.0889, 745.69987
FLOWS = (40, 60, 80, 120, 140)
SI = ["Fan", "Airflow [m3/s]", "Static pressure [Pa]", "Speed [rpm]"]
US = ["Fan", "CFM", "SP (in wg)", "BHP", "RPM"]


def points():
    return [SI, *(["F", q, 1800 - 10 * q, 990] for q in FLOWS)]


def us_points():
    return [US, *(["F", q / CFM, (1800 - 10 * q) / INCH, 1e5 / HP, 990] for q in FLOWS)]


@pytest.fixture
def solve(ventres, workbook):
    def run(fans, *options, header=None, cell=None):
        airways = [["Airway", "From", "To", "R [Ns2/m8]", "Fan", header]]
        airways += [["Mine", "Surface", "A", 0.08], ["Fan", "A", "Surface", None, "F", cell]]
        return ventres("network", workbook(Airways=airways, Fans=fans), "-o", "-", *options)

    return run


def duty(run):
    return pytest.approx(run.column("Airflow [m3/s]")[0], rel=1e-4)


@pytest.mark.parametrize(
    "options", [(), ("--column", "CFM=Airflow [cfm]", "--column", "RPM=Speed [rpm]")]
)
def test_a_header_that_is_only_a_unit_is_read(solve, options):
    run = solve(us_points(), *options, header="Fan speed [rpm]", cell=495)
    assert duty(run) == 50
    assert "Check" not in run.err
    assert "ignored" not in run.err


def test_bhp_is_the_shaft_power(ventres, workbook):
    airways = [["From", "To", "R [Ns2/m8]", "Fan"], ["Surface", "Surface", 0.08, "F"]]
    ventres("network", workbook(Airways=airways, Fans=us_points()), "-o", "out.xlsx")
    headers, figures = openpyxl.load_workbook("out.xlsx")["Fans"].values
    assert figures[headers.index("Shaft power [kW]")] == pytest.approx(100)


@pytest.mark.parametrize(
    "fans",
    [
        [[*SI, "CFM"], *([*row, 5000] for row in points()[1:])],
        [["Fan", "a0 [Pa]", "a1 [Pa s/m3]", "CFM"], ["F", 1800, -10, 5000]],
    ],
)
def test_a_bare_unit_gives_way_to_what_draws_the_curve(solve, fans):
    assert duty(solve(fans)) == 100


def test_a_unit_under_another_name_is_not_a_bare_one(solve):
    fans = [["Fan", "Leakage", "Static pressure"], [None, "m3/s", "Pa"]]
    assert solve(fans + [row[:3] for row in points()[1:]]).status == 2


def test_a_chosen_bare_unit_keeps_its_own_whatever_is_assumed(airways):
    rows = [["Airway", "R [Ns2/m8]", "cfm"], ["A", 0.08, 100 / CFM]]
    run = airways(rows, "--column", "cfm=Airflow", "--assume", "si")
    assert run.drops == pytest.approx([800])


@pytest.mark.parametrize(("column", "cell"), [(1, "B2"), (2, "C2")])
def test_a_point_with_a_gap_is_an_error_at_its_cell(solve, column, cell):
    fans = points()
    fans[1][column] = None
    run = solve(fans)
    assert (run.status, run.codes[0]) == (2, "incomplete-fan-point")
    assert run.err.count("Error") == run.err.count(f"Error: Fans!{cell}") == 1


def test_a_row_with_no_point_is_left_out(solve):
    fans = points()
    fans[1][1:3] = None, None
    for row in fans[2:]:
        row[3] = None  # The speed stands only on the row that is left out.
    run = solve(fans, header="Fan speed [rpm]", cell=495)
    assert duty(run) == 50
    assert run.err.count("Check") == run.codes.count("empty-fan-point") == 1


def test_a_gap_that_leaves_too_few_points_is_an_error_at_its_cell(solve):
    fans = points()[:4]
    fans[2][2] = None
    assert solve(fans).err.count("Error") == solve(fans).err.count("Error: Fans!C3") == 1


@pytest.mark.parametrize("unit", ["19.8 rpm", "2 %", "2%"])
def test_the_advice_on_a_speed_in_hertz_works(solve, unit):
    drive = {"header": "Fan speed (Hz)", "cell": 25}
    said = solve(points(), **drive).err
    assert "19.8 rpm, for 990 rpm at 50 Hz" in said
    option = re.search(r'--column ".*?"', said)[0].replace("N rpm", unit)
    run = solve(points(), *shlex.split(option), **drive)
    assert (duty(run), "Check" in run.err) == (50, False)


@pytest.mark.parametrize("unit", ["Hz", "0 rpm", "-2 %"])
def test_a_unit_that_is_not_ours_is_not_blamed_on_the_header(solve, unit):
    run = solve(points(), "--column", f"Drive=Fan speed [{unit}]", header="Drive", cell=25)
    assert (run.status, "Use rpm or %" in run.err) == (2, True)
