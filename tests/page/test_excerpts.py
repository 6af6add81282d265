"""A problem's excerpt shows the column that the problem is about, however far right it is."""

import pytest

from ventres.fixes import IgnoreColumns, ReadColumn
from ventres.inputs.rows import Level
from ventres.page.excerpts import excerpt
from ventres.page.runs import Run, Upload, result_of
from ventres.sheets.problems import Problem

OWN = [f"Remark {letter}" for letter in "abcdefghijklmn"]


def run(header, *cells):
    """Four airways in a ring, with the column under test at the far right."""
    lines = [["Airway", "From", "To", "Resistance [Ns2/m8]", "Fan pressure [Pa]", *OWN, header]]
    ends = ["Surface", "A", "B", "C", "Surface"]
    for row, cell in enumerate(cells):
        fan = "" if row else "400"
        lines.append([f"W{row}", *ends[row : row + 2], "1", fan, *["dry"] * len(OWN), cell])
    data = "\n".join(map(",".join, lines)).encode()
    return result_of(Run((Upload("mine.csv", data),), "network"))


def marked(result, problem):
    return [text for _, row in excerpt(result, problem).rows for text, meant in row if meant]


@pytest.mark.parametrize(
    ("header", "cells", "code", "shown"),
    [
        ("Density [kg/m3]", ("1.2", "99", "98", "1.2"), "impossible-value", "99"),  # Grouped
        ("Airflow [m3/s]", ("", "7", "", ""), "airflow-not-fixed", "7"),  # By its fix
        ("Airflow [m3/s]", ("10", "10", "77", "10"), "airflow-differs", "77"),  # A remark
    ],
)
def test_a_problem_in_some_rows(header, cells, code, shown):
    result = run(header, *cells)
    [problem] = [problem for problem in result.problems if problem.code == code]
    assert marked(result, problem) == [shown]


@pytest.mark.parametrize("cells", ["G1", ""])
def test_a_problem_with_several_headers(cells):
    result = run("Elbows", "1", "2", "2", "1")
    fixes = ReadColumn("Elbows", "Shock factor"), IgnoreColumns((OWN[1], OWN[7]))
    problem = Problem(
        Level.DOUBT, "any", "", result.inputs[0].found[0][1].sheet.name, cells, fixes=fixes
    )
    assert marked(result, problem) == [OWN[1], OWN[7], "Elbows"]
