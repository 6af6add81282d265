"""A results workbook shows what matters first, and still holds everything."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pytest

from tests.oracles import ROOT
from tests.reports.looking import dimensions, open_headers, open_width, text_boxes
from ventres import calculate_airways
from ventres.airways import fields
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS
from ventres.reports.outcome import Outcome, result_table
from ventres.reports.saving import save
from ventres.reports.summary import Summary, TitleBlock
from ventres.reports.tables import Column, Page, Table, text_table
from ventres.reports.xlsx_writer import write_workbook

FLOW = ["Airflow", "Velocity", "Resistance", "Pressure drop", "Air power"]
MAIN_TABLES = [
    ("airways", "mine", "Airways", ["Airway", "From", "To", *FLOW, "End pressure"]),
    ("network", "network", "Airways", ["Airway", "From", "To", *FLOW, "Fan pressure"]),
    (
        "survey",
        "survey",
        "Legs",
        [
            "Leg",
            "From",
            "To",
            "Fan pressure",
            "Airflow",
            "Velocity",
            "Pressure drop",
            "Resistance",
            "Air power",
            "k factor",
            "Resistance uncertainty",
            "k uncertainty",
        ],
    ),
]


def written(tmp_path, *sheets):
    write_workbook(tmp_path / "a.xlsx", "", sheets)
    return openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[0]


@pytest.mark.parametrize(("job", "example", "name", "visible"), MAIN_TABLES)
def test_the_main_table_opens_at_its_results(ventres, job, example, name, visible):
    source = ROOT / "examples" / f"{example}.xlsx"
    ventres(job, source, "-o", "out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx")[name]
    rows = ventres(job, source, "-o", "-").rows
    assert open_headers(sheet) == visible + ["Notes"] * any(row["Notes"] for row in rows)
    assert (sheet.max_row - 1, sheet.max_column) == (len(rows), len(rows[0]))
    [(_, hint)] = text_boxes("out.xlsx", sheet)
    assert hint.startswith(f"{sheet.max_column - len(open_headers(sheet))} columns folded")
    assert "click a +" in hint


def test_long_texts_wrap_so_that_the_results_print_one_page_wide(ventres, workbook, libreoffice):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    words = "the old decline from the portal to the first level"
    header = [
        "Airway",
        "Where",
        "Who",
        "From",
        "To",
        "Area [m2]",
        "Resistance [Ns2/m8]",
        "Airflow [m3/s]",
    ]
    source = workbook(
        [
            header,
            [words, words, "JS", "A", "B", 12, 0.1, 20],
            ["Bad", words, "JS", "B", "C", 12, words, 20],
        ]
    )
    ventres("airways", source, "-o", "out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx")["Airways"]
    assert open_headers(sheet) == ["Airway", "Where", "From", "To", *FLOW, "Notes"]
    assert open_width(sheet) * 7 < 1300  # pixels, on a screen of 1,366
    assert sheet["B2"].alignment.wrap_text
    assert sheet.row_dimensions[2].height >= 30
    [pdf] = libreoffice("pdf", source.with_name("out.xlsx"))
    command = ["pdftotext", "-l", "1", "-enc", "UTF-8", pdf, "-"]
    page = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert all(word in page for word in ("Velocity", "Notes", "folded"))
    assert "Reynolds" not in page


def test_a_job_may_choose_what_leads(workbook, tmp_path):
    source = workbook([("Airway", "Length [m]", "Resistance [Ns2/m8]"), ("A", 100, 0.1)])
    table = JOBS["airways"].read([source], Options())[0].tables["Airways"]
    results = {"airflow": np.ones(1), "density": np.ones(1)}
    shown = (fields.AIRFLOW, fields.DENSITY)
    table = result_table("T", table, results, shown, "si", visible=(fields.DENSITY, fields.LENGTH))
    assert open_headers(written(tmp_path, table)) == ["Airway", "Length", "Density"]


@pytest.mark.parametrize(
    ("count", "shown"), [(2, ["Name", "Zero"]), (0, ["Name", "Blank", "Zero", "Notes"])]
)
def test_empty_columns_fold_unless_there_are_no_rows(tmp_path, count, shown):
    columns = [Column("Name", [None] * count), Column("Blank", np.full(count, np.nan))]
    columns += [Column("Zero", np.zeros(count)), Column("Notes", [None] * count)]
    assert open_headers(written(tmp_path, Table("T", columns))) == shown


def own_column(tmp_path, cells, mark=","):
    """A column of the user's, from a CSV file: in the workbook, and in the DataFrame."""
    lines = [
        ("Airway", "Mine", "Resistance [Ns2/m8]"),
        *((f"A{i}", c, "1") for i, c in enumerate(cells)),
    ]
    (tmp_path / "in.csv").write_text("\n".join(map(mark.join, lines)), encoding="utf-8")
    report = calculate_airways(tmp_path / "in.csv")
    report.save(tmp_path / "out.xlsx")
    assert list(report.table["Mine"]) == cells
    return openpyxl.load_workbook(tmp_path / "out.xlsx")["Airways"]["B"][1:]


@pytest.mark.parametrize(("point", "mark"), [(".", ","), (",", ";")])
def test_calculated_figures_in_a_csv_become_numbers(tmp_path, quiet, point, mark):
    texts = ["193.353237850738", "106.95060717331991", "225", "-38.50", "n/a"]
    cells = own_column(tmp_path, [text.replace(".", point) for text in texts], mark)
    assert [cell.value for cell in cells] == [*map(float, texts[:4]), "n/a"]
    assert {(c.number_format, c.alignment.horizontal) for c in cells} == {("#,##0.00", "right")}


@pytest.mark.parametrize(
    "ids",
    [
        ["001", "002"],
        ["1.1", "1.10"],
        ["2026", "2025"],
        ["1E5", "2E3"],
        ["001", "1.1234567"],
        ["12345678901234567", "1.1234567"],
        ["0.12345678901234567890123"],
        ["1.1234567", "1.2.3"],
    ],
)
def test_what_may_be_an_id_or_would_lose_digits_stays_as_typed(tmp_path, quiet, ids):
    assert [cell.value for cell in own_column(tmp_path, ids)] == ids


def test_a_junction_that_looks_like_a_figure_stays_text(ventres, workbook):
    ventres(
        "airways",
        workbook([("Airway", "From", "Resistance [Ns2/m8]"), ("1.2345678", "2.3456789", 1)]),
        "-o",
        "out.xlsx",
    )
    sheet = openpyxl.load_workbook("out.xlsx")["Airways"]
    assert (sheet["A2"].value, sheet["B2"].value) == ("1.2345678", "2.3456789")


@pytest.mark.parametrize(
    ("numbers", "code"),
    [
        ([193.353237850738, 100 * (0.1 + 0.2), 225.0], "#,##0.00"),
        ([2026.0, 123456789012345.0], "0"),
        ([1.1, 1.25, 2026.0], "General"),
    ],
)
def test_own_numbers_are_stored_whole_and_shown_short(tmp_path, numbers, code):
    cells = written(tmp_path, Table("T", [Column("Mine", numbers, is_own=True)]))["A"][1:]
    assert [cell.value for cell in cells] == numbers
    assert {(c.number_format, c.alignment.horizontal) for c in cells} == {(code, "right")}


@pytest.mark.parametrize("header", ["Likely cause", "Anything else"])
def test_no_text_overflows_its_column(tmp_path, header):
    text = "It is at the air's own density, and not at the standard density, which is 1.2 kg/m³."
    sheet = written(tmp_path, text_table("T", ("Airway", header), [("A", text)]))
    assert sheet["B2"].alignment.wrap_text
    assert dimensions(sheet)[2].width * sheet.row_dimensions[2].height / 15 > len(text)


@pytest.mark.parametrize("is_first", [True, False])
def test_the_summary_is_seen_first_wherever_it_is(tmp_path, is_first):
    main, extra = (text_table(name, ["A"], [["a"]]) for name in ("Main", "Extra"))
    summary = Summary(TitleBlock("", "", []), "", [9], is_first_sheet=is_first)
    outcome = Outcome([main], [], Page("About", "", [], [9]), "", [], summary, appendices=[extra])
    save(outcome, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    others = ["Main", "Problems", "About", "Extra"]
    assert book.sheetnames == (["Summary", *others] if is_first else [*others, "Summary"])
    assert book.active.title == "Summary"
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == ["Summary"]


def test_a_part_may_have_more_columns_than_its_page_has_widths(tmp_path):
    part = text_table("Part", ("A", "B", "C"), [("a", 2.0, "c")])
    assert list(written(tmp_path, Page("P", "", [part], [20])).values)[-1] == ("a", 2, "c")
