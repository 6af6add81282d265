"""Text whose cells are hard to tell apart: by spaces, or across lines."""

import pandas as pd
import pytest

from tests.samples import BODY, DROPS, HEADERS, PASCALS
from ventres import VentresError
from ventres.sheets.books import open_book

SHAFTS = "Airway,Diameter [m],Length [m],Roughness [mm],Airflow [m3/s],Remarks\r\n"


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "input.txt").write_bytes(text.encode("utf-8"))
        return path

    return write


@pytest.fixture
def rows(file):
    return lambda text: open_book(file(text), "")["input.txt"].rows


def test_a_network_separated_by_spaces(ventres, file):
    path = file("From To Resistance FTP\n1 2 0.1 500\n2 1 0.1 0\n")
    run = ventres("network", path, "--assume", "si", "-o", "-")
    assert run.column("Airflow [m3/s]") == pytest.approx([50, 50])  # √(500 / 0.2)


@pytest.mark.parametrize("align", [str.ljust, str.rjust, str.center])
def test_aligned_columns_may_have_blanks_and_several_words(airways, file, align):
    table = [HEADERS, ["-" * 12] * len(HEADERS), *BODY]
    lines = ["  ".join(align(str(cell or ""), 17) for cell in row) for row in table]
    run = airways(file("\r\n".join(["North mine, level 2", "", *lines, "", "By J. Smith"])))
    assert (run.status, run.drops) == (0, DROPS)
    assert [row["Airway"] for row in run.rows] == [row[0] for row in BODY]


def test_a_table_as_pandas_prints_it(airways, file):
    frame = pd.DataFrame([[cell or "" for cell in row] for row in BODY], columns=HEADERS)
    assert airways(file(frame.to_string(index=False))).drops == DROPS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('Name "Dry bulb [C]"\n"Main shaft" 20', [["Name", "Dry bulb [C]"], ["Main shaft", "20"]]),
        ("L [m] Q (cfm x 1000)\n4,5 -", [["L [m]", "Q (cfm x 1000)"], ["4,5", "-"]]),
        ("A L D\n- [m] [ft]\nx 1 2", [["A", "L", "D"], ["-", "[m]", "[ft]"], ["x", "1", "2"]]),
        ("Name  Dry bulb\nNo 2 east shaft  20", [["Name", "Dry bulb"], ["No 2 east shaft", "20"]]),
        (" From   To R\n1 2     0.1", [["From", "To", "R"], ["1", "2", "0.1"]]),
        ("Name    L    D\nNo 2         5", [["Name", "L", "D"], ["No 2", None, "5"]]),
        ("Name End bulb\n   A       20", [["Name", "End bulb"], ["A", "20"]]),
        ("End bulb Name\n20       A", [["End bulb", "Name"], ["20", "A"]]),
    ],
    ids=range(8),
)
def test_ways_of_spacing(rows, text, expected):
    assert rows(text) == expected


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("From To R FTP\n1 2 0.1 500\n2 1 0.1\n", 3),
        ("Airway D L\nEast 5 400\n\nMain shaft 5 400\n", 4),
        ("From To R\n1 2 0.1\n2 3\nFrom To R\n3 1 0.1\n", 3),
        ("Airway D L\nft ft\nEast 5 400\n", 3),
        ("From To R\n" + "1 2 0.1\n" * 300 + "2 0.1\n", 302),
    ],
    ids=range(5),
)
def test_a_line_that_could_be_misplaced_is_refused(rows, text, line):
    with pytest.raises(VentresError, match=f"line {line}: with spaces"):
        rows(text)


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_spaces_never_win_over_another_delimiter(rows, delimiter):
    table = [["Airway name", "Length in m"], ["No 2", "400 m"], ["No 3", "1 200"]]
    for gap in ("", " ", "   "):
        assert rows("\n".join(f"{delimiter}{gap}".join(row) for row in table)) == table


@pytest.mark.parametrize(
    "remark", ["Readings:\n7.4,7.5,7.6,7.5", "Readings:\r\n7,7,7,7,7,7\r\n", "wet, 2\nand, dry"]
)
def test_a_cell_may_hold_lines_of_figures(airways, file, remark):
    run = airways(file(f'{SHAFTS}Shaft,5,400,5,150,"{remark}"\r\n'))
    assert (run.status, run.drops) == (0, [pytest.approx(PASCALS[0], abs=5e-4)])


@pytest.mark.parametrize(
    "body",
    [
        'A,5,400,5,150,"wet\nB,5,400,5,150,dry\n',
        'A,5,400,5,150,"wet\nB,5,400,5,150,"dry"\n',
        'A,5,400,5,150,"\nB,5,400,5,150,"\n',
        'A,5,400,5,150,"\nB,5.5,400 m,5,150,"\n',
        '"A,5,400,5,150,wet\nB,5,400,5,150,pipe of 12"\n',
        '"A,5,400,5,150,wet\n',
    ],
    ids=range(6),
)
def test_rows_are_never_lost_inside_stray_quotation_marks(rows, body):
    with pytest.raises(VentresError, match="line 2: a quotation mark"):
        rows(SHAFTS + body)
