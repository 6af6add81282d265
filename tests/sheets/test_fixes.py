"""Following each kind of fix gives the right figure, and no message holds a flag."""

import ast
import re

import pytest

from tests.oracles import ROOT
from tests.samples import DRIFT, ROW
from tests.sheets.reading import applied, drops, quietly, warnings_of
from ventres import calculate_airways, calculate_ducts, solve_network
from ventres.fixes import ReadColumn, RunJob
from ventres.sheets.problems import SheetError

BORE = ["Airway", "Diameter (m)", "Length (m)", "Airflow (m3/s)"]
KNOWN = ["Airway", "R (Ns2/m8)", "Q (m3/s)"]


def bore(header, factor):
    return [[*BORE, header], ["B", 3, 500, 70, factor]]


def fixes_of(code, path, job=calculate_airways, **options):
    try:
        problems = quietly(job, path, **options).problems
    except SheetError as error:
        problems = error.problems
    [problem] = [problem for problem in problems if problem.code == code]
    return problem.fixes


@pytest.mark.parametrize(
    ("rows", "code", "which", "drop"),
    [
        # λ L/D ρu²/2 with u = 9.903 m/s, and four times that for the Chezy-Darcy f.
        (bore("Darcy friction factor", 0.02), "ambiguous-header", 0, 196.14),
        (bore("Darcy f [-]", 0.02), "ambiguous-header", 0, 196.14),
        (bore("f", 0.02), "ambiguous-header", 0, 784.56),
        (bore("f", 0.012), "ambiguous-header", 2, 784.56),
        (bore("α", 0.012 / 9.80665), "ambiguous-header", 1, 784.56),
        ([["Airway", "R x 1000 (Ns2/m8)", "Q (m3/s)"], ["A", 40, 60]], "unclear-scale", 0, 144),
        ([[*KNOWN[:2], "Q x 10 (m3/s)"], ["A", 0.04, 600]], "unclear-scale", 1, 144),
        ([["Airway", "Resistance", "Airflow"], ["A", 0.04, 60]], "no-unit", 0, 144),
        ([["Airway", "R", "Q"], ["A", 0.04, 60]], "no-table", 0, 144),
        ([KNOWN, ["A", "1,200", 10]], "unclear-decimal-mark", 1, 120),
        ([[*DRIFT, "Shok factor"], [*ROW, 0.75]], "ignored-columns", 0, 168.75),  # + X ρu²/2
        ([[*DRIFT, "Shok factor"], [*ROW, 0.75]], "ignored-columns", -1, 157.5),
    ],
)  # fmt: skip
def test_a_fix_gives_the_right_drop_and_ends_the_problem(workbook, rows, code, which, drop):
    path = workbook(rows)
    report = quietly(calculate_airways, path, **applied(fixes_of(code, path)[which]))
    assert drops(report) == [pytest.approx(drop, rel=1e-4)]
    assert warnings_of(report) == []


def test_the_fix_for_a_similar_sheet_reads_that_sheet(workbook):
    path = workbook(Old=[KNOWN, ["A", 9, 10]], New=[KNOWN, ["A", 1, 10]])
    [fix] = fixes_of("similar-sheets", path)
    assert drops(calculate_airways(path, **applied(fix))) == [pytest.approx(100)]


def test_a_fix_that_would_guess_a_unit_is_left_for_the_user_to_complete(workbook):
    path = workbook([[*KNOWN[:2], "Aire (x.y./s)"], ["A", 0.04, 60]])
    fixes = fixes_of("unclear-unit", path, columns={"Aire": "Airflow"}, assume="si")
    assert [fix.complete for fix in fixes if isinstance(fix, ReadColumn)] == [False]


def test_leakage_points_to_the_job_that_counts_it(workbook):
    headers = ["From", "To", "D (m)", "L (m)", "k (kg/m3)", "Fan pressure (Pa)", "Leakage (mm2/m2)"]
    path = workbook([headers, ["Surface", "Surface", 1, 500, 0.003, 2000, 20]])
    assert RunJob("ducts") in fixes_of("ignored-columns", path, solve_network)
    duct = quietly(calculate_ducts, path).table.iloc[0]
    assert duct["Face airflow [m3/s]"] < duct["Fan airflow [m3/s]"]


def test_no_text_in_the_reader_holds_a_flag():
    for path in (ROOT / "ventres" / "sheets").rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
        assert not [text for text in texts if re.search(r'--[a-z]{2}|"ventres \w+[ "]', text)]
