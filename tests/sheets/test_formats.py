"""Every format gives the same cells, or a refusal that names its cause."""

import datetime
import struct
import zipfile

import pytest
import xlsxwriter
import xlwt
from python_calamine import CalamineWorkbook

from tests.samples import BODY, CLEAN, DROPS, HAULAGE, HEADERS, SHAFT, as_text, changed
from ventres import VentresError
from ventres.sheets import books, cells
from ventres.sheets.books import open_book
from ventres.sheets.cells import Broken, Percent
from ventres.sheets.formats.binary import error_cells


def write(tmp_path, content, name="input.csv"):
    (tmp_path / name).write_bytes(content)
    return tmp_path / name


def rewritten(path, edit):
    """The same zip, with each member's text passed through `edit`."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode("utf-8") for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, edit(text))
    return path


@pytest.mark.parametrize(
    ("delimiter", "mark", "encoding", "first_line"),
    [
        (",", ".", "utf-8", ""),
        (",", ".", "utf-8-sig", "sep=,\r\n"),
        (";", ",", "cp1252", ""),
        (";", ",", "cp1252", "North mine, level 2, primary airways, March\r\n"),
        ("\t", ".", "utf-16", ""),
        ("\t", ",", "utf-16-be", ""),
        ("|", ".", "utf-8", "sep=|\n"),
    ],
)
def test_delimited_text(airways, tmp_path, delimiter, mark, encoding, first_line):
    rows = [[header.replace("m3", "m³").replace("deg", "°") for header in HEADERS], *BODY]
    text = first_line + as_text(rows, delimiter, mark)
    run = airways(write(tmp_path, text.encode(encoding), "named wrongly.xlsx"))
    assert (run.status, run.drops, run.rows[2]["Airway"]) == (0, DROPS, "Galería 3")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Главный ствол", "cp1251"),
        ("Штрек 2", "cp1251"),
        ("副立井", "gbk"),
        ("Förderstrecke à l'étage", "cp1252"),
    ],
)
def test_code_pages_are_guessed_aloud(airways, tmp_path, name, encoding):
    path = write(tmp_path, as_text([HEADERS, changed(SHAFT, airway=name)]).encode(encoding))
    run = airways(path)
    assert run.rows[0]["Airway"] == name
    assert "--encoding" in run.err
    assert airways(path, "--encoding", encoding).err == ""


def test_one_stray_byte_does_not_spoil_utf_8(airways, tmp_path):
    rows = [HEADERS, changed(SHAFT, airway="Väsö Galería"), changed(HAULAGE, airway="a?b\0")]
    run = airways(write(tmp_path, as_text(rows).encode().replace(b"?", b"\xe9")))
    assert [row["Airway"] for row in run.rows] == ["Väsö Galería", "a\ufffdb\ufffd"]


def test_an_unquoted_comma_fails_its_line_and_an_open_quote_the_file(airways, tmp_path):
    run = airways(write(tmp_path, as_text([HEADERS, SHAFT, changed(HAULAGE, dry="20,1")]).encode()))
    assert (run.status, run.drops[1]) == (1, None)
    run = airways(
        write(tmp_path, as_text([HEADERS, changed(SHAFT, airway='"Big'), *BODY]).encode())
    )
    assert run.status == 2
    assert "line 2: a quotation mark" in run.err


def test_xls_keeps_errors_and_percentages(airways, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Mine")
    for r, row in enumerate([*CLEAN, changed(HAULAGE, shock=None)]):
        for c, cell in enumerate(row):
            if cell is not None:
                sheet.write(r, c, cell)
    sheet.row(4).set_cell_error(7, "#DIV/0!")
    sheet.write(1, 11, 0.65, xlwt.easyxf(num_format_str="0%"))
    book.save(path := tmp_path / "mine.xls")
    run = airways(path)
    assert run.drops[:3] == DROPS
    assert "Mine!H5 (Haulage): shock factor holds the error #DIV/0!" in run.err
    assert run.rows[0]["Column L"] == "65%"


def test_ods_keeps_errors_formulas_and_merges(airways, workbook, libreoffice):
    def edit(sheet):
        sheet.merge_cells("J2:J3")
        sheet["H3"], sheet["H5"] = "=0.5+0.25", "=1/0"
        sheet["L2"], sheet["L2"].number_format = 0.65, "0%"

    [path] = libreoffice("ods", workbook([*CLEAN, HAULAGE], edit))
    run = airways(path)
    assert run.drops[:3] == DROPS
    assert "H5 (Haulage): shock factor holds the error #DIV/0!" in run.err
    assert (run.rows[0]["Column L"], run.rows[1]["Dry bulb [degC]"]) == ("65%", "20.0")


def test_xlsb_records_show_errors_and_extent():
    def record(kind, number):
        return bytes([kind, 8]) + struct.pack("<II", number, 0)

    part = record(0, 2) + record(5, 0) + record(3, 7) + record(0, 4) + record(11, 1)
    assert error_cells("Sheet", part) == [(2, 7), (4, 1)]
    with pytest.raises(VentresError, match="cells"):
        error_cells("Sheet", part + record(0, 1_000_000) + record(5, 16_000))


def test_strict_xlsx_and_a_wrong_stored_size(airways, workbook):
    def strict(text):
        text = text.replace(
            "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"
        )
        text = text.replace(
            "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"
        )
        return text.replace('ref="A1:K4"', 'ref="A1:B2"')

    assert airways(rewritten(workbook(CLEAN), strict)).drops == DROPS


def test_a_million_formatted_rows_and_a_stray_cell(airways, workbook):
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/></row>' for n in range(5, 150_000))
    stray = '<row r="1048576"><c r="XFD1048576"><v>7</v></c></row></sheetData>'
    run = airways(
        rewritten(workbook(CLEAN), lambda text: text.replace("</sheetData>", empty + stray))
    )
    assert (run.status, run.drops) == (0, DROPS)
    assert "row 1048576: ventres ignored" in run.err


@pytest.mark.parametrize(
    ("cell", "words"), [("#DIV/0!", "the error #DIV/0!"), ("=0.5+0.25", "Excel and save it")]
)
def test_errors_and_bare_formulas_are_never_blanks(airways, cell, words):
    run = airways([HEADERS, SHAFT, changed(HAULAGE, shock=cell)])
    assert (run.status, run.drops[1]) == (1, None)
    assert "Sheet1!H3 (Haulage)" in run.err
    assert words in run.err


@pytest.mark.parametrize(("stored", "status"), [(0, 1), (0.75, 0)])
def test_a_false_stored_zero_is_no_value(airways, tmp_path, stored, status):
    with xlsxwriter.Workbook(path := tmp_path / "input.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(CLEAN):
            sheet.write_row(number, 0, row)
        sheet.write_formula("H3", "=0.5+0.25", None, stored)
    run = airways(path)
    assert (run.status, run.drops[1]) == (status, None if status else pytest.approx(154.6875))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (bytes(range(256)) * 9, "not a spreadsheet"),
        (b"<html><table>", "web page"),
        (bytes.fromhex("d0cf11e0a1b11ae1") + "EncryptedPackage".encode("utf-16-le"), "password"),
        (bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600), "damaged"),
        (b"Name,Age\nAnn,3\n", 'Diameter, Width, Height, Area, Resistance.*"Name" and "Age"'),
    ],
    ids=range(7),
)
def test_refusals_name_their_cause(tmp_path, content, words):
    from ventres import calculate_airways

    with pytest.raises(VentresError, match=words):
        calculate_airways(write(tmp_path, content, "input.xlsx"))


def test_a_folder_and_a_missing_file(airways, tmp_path):
    assert "is a folder" in airways(tmp_path).err
    assert "There is no file" in airways(tmp_path / "absent.xlsx").err


def test_limits(airways, workbook, tmp_path, monkeypatch):
    long = [HEADERS, SHAFT, changed(SHAFT, length="4" * 40_000)]
    assert "more than 32,767 characters" in airways(write(tmp_path, as_text(long).encode())).err
    vast = rewritten(workbook(CLEAN), lambda text: text.replace("Haulage", "x" * 3_000_000))
    assert "A cell holds more than" in airways(vast).err
    monkeypatch.setattr(cells, "MOST_ROWS", 10)
    many = [HEADERS, *[SHAFT] * 200]
    for source in (many, write(tmp_path, as_text(many).encode())):
        assert "more than 10 rows" in airways(source).err
    monkeypatch.setattr(books, "MOST_BYTES", 1000)
    assert "unpacks to more than" in airways(workbook(CLEAN)).err


def grid(path):
    book = open_book(path, "")
    return {
        name: {
            (number, column): cell
            for number, row in zip(book[name].numbers, book[name].rows, strict=True)
            for column, cell in enumerate(row)
            if cell is not None
        }
        for name in book.readers
    }


def test_real_files_against_calamine(data):
    files = sorted(
        set((data / "spreadsheets").iterdir()) - {data / "spreadsheets/pass_protected.xlsx"}
    )
    compared = 0
    for path in files:
        theirs = CalamineWorkbook.from_path(str(path))
        for name, ours in grid(path).items():
            rows = theirs.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    found = ours.get((r + 1, c))
                    if isinstance(cell, str) and not isinstance(found, Broken):
                        assert (found or "") == cell.strip(), (path.name, r, c)
                    elif type(cell) in (int, float, bool, datetime.datetime):
                        assert found == cell, (path.name, r, c)
                    compared += 1
    assert compared > 2000


def test_real_files_that_other_readers_get_wrong(data, airways):
    folder = data / "spreadsheets"
    found = [cell for sheet in grid(folder / "errors.xlsx").values() for cell in sheet.values()]
    assert {"#DIV/0!", "#N/A", "#REF!"} <= {cell.text for cell in found if isinstance(cell, Broken)}
    assert not any(isinstance(cell, Percent) for cell in found)
    dates = [
        sorted(next(iter(grid(folder / f"date_1904.{kind}").values())).items())
        for kind in ("xls", "xlsx")
    ]
    assert dates[0][0] == dates[1][0] == ((1, 0), datetime.datetime(2021, 1, 1))
    for path in folder.iterdir():
        run = airways(path)
        assert run.status == 2
        assert ("password" if "pass_" in path.name else "No Airways table") in run.err


def test_the_limit_on_filled_cells_spares_a_sparse_sheet(airways, tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "MOST_VALUES", 200)
    sparse = [[*HEADERS, *[None] * 300, "Remark"], *([*row, *[None] * 300, "ok"] for row in BODY)]
    assert airways(sparse).drops == DROPS
    full = [HEADERS, *[SHAFT] * 40]
    for source in (full, write(tmp_path, as_text(full).encode())):
        assert "more than 200 filled cells" in airways(source).err
