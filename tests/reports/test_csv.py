"""A user's text stays text, whichever separator a spreadsheet uses to open our CSV."""

import csv
import io

import pytest

from ventres.reports.csv_writer import write_csv
from ventres.reports.tables import text_table


def written(text):
    stream = io.StringIO(newline="")
    write_csv(text_table("", ["Airway", text], [[text, "x"], ["x", text]]), stream)
    return io.StringIO(stream.getvalue(), newline="")


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "text", ["a;=1+1;", "a\t=1+1\t", "a,b;+A1;", 'a;"=1+1";', "a; =1+1", "a\n@SUM(1)", "=1;-A1"]
)
def test_no_cell_starts_a_formula(text, separator):
    cells = [cell for row in csv.reader(written(text), delimiter=separator) for cell in row]
    assert cells
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]


@pytest.mark.parametrize("text", ["East; West", "a=b", "Drop; -5 Pa", "-5"])
def test_other_text_is_unchanged(text):
    assert list(csv.reader(written(text)))[1] == [text, "x"]
