"""Which rows and sheets are the table's, what labels round it mean, and how much is said."""

import openpyxl
import pytest

from tests.samples import DRIFT, ROW

DOORS = ["Airway", "R [Ns2/m8]", "Q [m3/s]"]


@pytest.mark.parametrize(
    "label", ["Subtotal intakes", "North sub-total", "Total north", "小计", None]
)
def test_a_subtotal_is_no_airway(airways, label):
    run = airways([DOORS, ["A", 0.1, 10], ["B", 0.3, 10], [label, 0.4], ["C", 0.2, 10]])
    assert [row["Airway"] for row in run.rows] == ["A", "B", "C"]
    assert "row 4: ventres ignored" in run.err


def test_an_airway_named_like_a_total_is_still_computed(airways):
    run = airways([DOORS, ["A", 0.1, 10], ["B", 0.3, 10], ["Total return", 0.05, 20]])
    assert run.drops == pytest.approx([10, 30, 20])


def test_colons_do_not_make_a_caption_of_an_airway(airways, tmp_path):
    (path := tmp_path / "in.csv").write_text(
        "Airway,R [gaul],Q [m3/s],Remarks\nA,1,2,\nShaft 2:,1,3,see note:\n", encoding="utf-8"
    )
    assert airways(path).drops == pytest.approx([4, 9])


def test_a_cell_merged_down_and_across(airways, workbook):
    rows = [[*DRIFT, "Density [kg/m3]"], [*ROW, 0.96], ROW]
    path = workbook(rows, lambda sheet: sheet.merge_cells("G2:H3"))
    assert airways(path).drops == pytest.approx([126, 126])


def test_a_hidden_sheet_is_the_last_resort(airways, workbook):
    def hide(sheet):
        sheet.sheet_state = "hidden"
        sheet.parent.active = 1

    old = [DOORS, ["A", 9, 10]]
    run = airways(workbook(Airways=old, Current=[DOORS, ["A", 1, 10]], edit=hide))
    assert run.drops == [pytest.approx(100)]
    run = airways(workbook(Airways=old, Cover=[["Plan"]], edit=hide))
    assert (run.drops, "Check: Airways: ventres read this hidden sheet" in run.err) == (
        [pytest.approx(900)],
        True,
    )


@pytest.mark.parametrize(
    "label",
    [
        ["Rev 14", None, "Air density", 0.96, "kg/m3"],
        ["Air density (kg/m³):", None, 0.96],
        ["Density = 0,96 kg/m3"],
        ["ρ", "=", "0.96 kg/m3"],
        ["Air density", 0.0599308],
        ["Densidad del aire", 0.96],
    ],
)
def test_a_labelled_value_above_the_table_is_a_setting(airways, workbook, label):
    def as_text(sheet):
        for cell in sheet[1]:
            cell.data_type = "s" if cell.value == "=" else cell.data_type

    run = airways(workbook([label, [], DRIFT, ROW], as_text))
    assert run.drops == [pytest.approx(126, rel=1e-5)]
    assert "labelled-value" in run.codes and "the setting Density" in run.err


def test_a_label_gives_way_and_never_stops_a_run(airways):
    rows = [["Air density", 0.96, "kg/m3"], ["Dry bulb", 30], [], DRIFT, ROW]
    run = airways(rows, "--set", "Density=1.2 kg/m3")
    assert run.drops == [pytest.approx(157.5)]
    assert "Check: Sheet1!B2" in run.err  # 30 could be in °C or in °F.
    run = airways([rows[0], ["Air density", 1.1, "kg/m3"], [], DRIFT, ROW])
    assert (run.drops, "B2 differs" in run.err) == ([pytest.approx(157.5)], True)


def test_one_cause_is_one_message(airways):
    bad = [[f"B{i}", 4, 3, 450, 60 + i, 60] for i in range(30)]
    run = airways([[*DRIFT, "Lining"], ROW, *bad, ["C", 4, 3, "?", 0.012, 60]])
    errors = [line for line in run.err.splitlines() if line.startswith("Error")]
    assert [error.split(": ")[1] for error in errors] == ["Sheet1, rows 3-32", "Sheet1!D33 (C)"]
    assert "That is in E3 (B0); there are 29 more rows like it." in errors[0]
    assert "E32: k factor 89" in run.rows[30]["Notes"]


def test_the_worst_comes_first_and_what_holds_for_most_colours_none(ventres, workbook):
    rows = [DRIFT, ROW, ROW, ROW, ["Fast", 4, 3, 450, 0.012, 400], ["Bad", 4, 3, "?", 0.012, 60]]
    run = ventres("airways", workbook(rows))
    assert [line.split(":")[0] for line in run.err.splitlines()] == ["Error", "Check", "Note"]
    names = next(openpyxl.load_workbook("input.results.xlsx")["Airways"].columns)[1:]
    assert [cell.fill.fill_type for cell in names] == [None, None, None, "solid", "solid"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            ["Raise", "2000 Level", "Surface", 5.5, None, None, None, 2000],
            "falls 2,000 m to Surface",
        ),
        (["Upcast shaft", "A", "Fan", 5.5, None, None, None, 2000], "named as an upcast"),
        (["1400 West", "A", "B", None, 5, 5, 1800, 1400], "below the surface"),
        (["400 haulage", "A", "B", None, 5, 5, 3000, 400], "below the surface"),
        (["Main decline", "A", "B", None, 5, 5, 3000, 400], None),
        (["Downcast", "Surface", "A", 5.5, None, None, None, 2000], None),
    ],
)
def test_a_depth_that_may_not_be_a_fall(airways, row, words):
    headers = ["Airway", "From", "To", "D [m]", "W [m]", "H [m]", "L [m]", "Depth [m]"]
    run = airways([[*headers, "k [kg/m3]", "Q [m3/s]"], [*row, 0.004, 100]])
    checks = [line for line in run.err.splitlines() if line.startswith("Check")]
    assert [words in check for check in checks] == ([True] if words else [])


def test_a_row_of_column_numbers_is_no_airway(airways):
    numbers = [1, 2, 3, 4, 5, 6]
    run = airways([DRIFT, numbers, ROW, numbers, ROW])
    assert (run.status, run.drops) == (0, pytest.approx([157.5, 157.5]))
    assert "Note: Sheet1, rows 2 and 4: ventres ignored" in run.err
    run = airways([DOORS, ["(1)", "(2)", "(3)"], ["A", 0.04, 60]])
    assert (run.drops, "Check: Sheet1, row 2" in run.err) == ([pytest.approx(144)], True)
    assert airways([DOORS, ["A", 0.04, 60], [1, 2, 3]]).drops == pytest.approx([144, 18])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["Level 1", None, None, 750], "Note: Sheet1, row 4: ventres ignored"),
        (["Intake sum", None, None, 750, None, 110], "Note: Sheet1, row 4: ventres ignored"),
        (["Level 1", None, None, 750, None, 60], "Check: Sheet1, row 4: ventres ignored"),
        (["Level 1", None, None, 750, None, None, 0.0729], "Check: Sheet1, row 4: ventres ignored"),
        (["Unfinished", None, None, 700], "Error: Sheet1!G4"),
    ],
)
def test_a_subtotal_may_have_any_name(airways, row, words):
    rows = [[*DRIFT, "R (Ns2/m8)"], [*ROW, 0.04375], ["B", 4, 3, 300, 0.012, 50, 0.02917], row]
    assert words in airways(rows).err


def test_an_airway_that_happens_to_add_up_is_computed(airways):
    rows = [DRIFT, ROW, ["B", 4, 3, 300, 0.012, 50], ["Main", 4, 3, 750, 0.012]]
    assert len(airways(rows).rows) == 3


def test_a_row_with_a_figure_is_not_said_to_have_none(airways):
    rows = [[*DRIFT, "dP (Pa)"], [*ROW, 157.5], ["Allowance", *[None] * 5, 16], ["North"]]
    lines = airways(rows).err.splitlines()
    assert ["Allowance" in line for line in lines if "no figures" in line] == [False]
    assert any("Allowance" in line for line in lines)
