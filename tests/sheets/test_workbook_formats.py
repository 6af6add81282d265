"""What workbooks store beside a cell's value, and what they say of their sheets."""

import datetime
import struct
import tracemalloc
import zipfile

import pytest
import xlsxwriter
import xlwt

from tests.samples import CLEAN, DROPS, HEADERS, PASCALS, SHAFT
from ventres import VentresError
from ventres.sheets import cells
from ventres.sheets.books import open_book
from ventres.sheets.cells import STALE, Broken
from ventres.sheets.formats import packed
from ventres.sheets.formats.binary import is_stale

SHAFT_DROP = [pytest.approx(PASCALS[0], abs=5e-4)]


def edited(path, member, edit):
    """The same zip, with one member's bytes passed through `edit`."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    before, members[member] = members[member], edit(members[member])
    assert members[member] != before
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def first_sheet(path):
    book = open_book(path, "")
    return book[next(iter(book.readers))]


@pytest.fixture
def xlsx_cell(workbook):
    """How this XML of a cell is read. The cell after it must not suffer."""

    def read(xml):
        def edit(sheet):
            head, _, rest = sheet.partition(b'<c r="A1"')
            return head + xml.encode() + rest.partition(b"</c>")[2]

        path = edited(workbook([[1, 2]]), "xl/worksheets/sheet1.xml", edit)
        [[cell, other]] = first_sheet(path).rows
        assert other == 2
        return cell

    return read


@pytest.fixture
def ods(tmp_path):
    """Write an .ods file from the XML of each sheet's rows."""

    def write(styles="", settings=None, **sheets):
        tables = "".join(
            f'<table:table table:name="{name}" table:style-name="{name}">{rows}</table:table>'
            for name, rows in sheets.items()
        )
        with zipfile.ZipFile(path := tmp_path / "input.ods", "w") as archive:
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr("content.xml", f"<office:document>{styles}{tables}</office:document>")
            if settings:
                archive.writestr("settings.xml", settings)
        return path

    return write


def ods_cell(text="", attributes='office:value-type="string"', extra=""):
    paragraph = f"<text:p>{text}</text:p>" if text else ""
    return f"<table:table-cell {attributes}>{paragraph}{extra}</table:table-cell>"


def ods_row(*row, repeats=1):
    xml = "".join(row)
    return f'<table:table-row table:number-rows-repeated="{repeats}">{xml}</table:table-row>'


def xls(path, hidden=(), formula=None, **options):
    book = xlwt.Workbook()
    for name in ("Old", "New"):
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        sheet.write(0, 0, xlwt.Formula("1+1") if name == formula else 2)
        for option, value in options.items():
            setattr(sheet, option, value)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("xml", "expected"),
    [
        ('<c t="inlineStr"><v>40</v><is><t>40</t></is></c>', "40"),
        ('<c t="inlineStr"><is><t>40</t></is><v/></c>', "40"),
        ('<c t="inlineStr"><v>40</v></c>', "40"),
        ("<c><v>40.25</v><is><t>40</t></is></c>", 40.25),
        ('<c t="inlineStr"><is><r><t>4</t></r><r><t>0</t></r></is></c>', "40"),
        (
            '<c t="inlineStr"><is><t>立坑</t><rPh><t>たて</t></rPh><rPh><t>こう</t></rPh></is></c>',
            "立坑",
        ),
        ('<c t="d"><v>PT0H11M0.000S</v></c>', datetime.timedelta(minutes=11)),
        ('<c t="d"><v>-P1DT1.5S</v></c>', -datetime.timedelta(seconds=86401.5)),
        ('<c t="d"><v>08:15:00</v></c>', datetime.time(8, 15)),
        ('<c t="d"><v>2026-03-04</v></c>', datetime.datetime(2026, 3, 4)),
    ],
    ids=range(10),
)
def test_an_xlsx_cell_has_one_value(xlsx_cell, xml, expected):
    assert xlsx_cell(xml) == expected


def test_a_bad_date_spoils_only_its_cell(xlsx_cell):
    assert "is not one" in xlsx_cell('<c t="d"><v>2026-13-45</v></c>').reason


@pytest.mark.parametrize(
    "aside",
    [
        "<draw:custom-shape><text:p>3</text:p></draw:custom-shape>",
        "<draw:g><draw:frame><draw:text-box><text:p>3</text:p></draw:text-box></draw:frame></draw:g>",
        f"<draw:frame><table:table>{ods_row(ods_cell('3'))}</table:table></draw:frame>",
        "<office:annotation><text:p>3</text:p></office:annotation>",
    ],
    ids=range(4),
)
def test_what_floats_over_an_ods_cell_is_not_its_value(ods, aside):
    row = ods_row(ods_cell("Shaft", extra=aside), ods_cell("", "", aside), ods_cell("end"))
    book = open_book(ods(Data=row), "")
    assert (list(book.readers), book["Data"].rows) == (["Data"], [["Shaft", None, "end"]])


def test_a_text_box_as_libreoffice_saves_it(airways, tmp_path, libreoffice):
    with xlsxwriter.Workbook(path := tmp_path / "input.xlsx") as book:
        book.add_worksheet("Old").hide()
        sheet = book.add_worksheet("New")
        sheet.activate()
        sheet.write_row(0, 0, HEADERS)
        sheet.write_row(1, 0, SHAFT)
        sheet.insert_textbox("H2", "3", {"x_offset": 5, "y_offset": 5, "object_position": 2})
    [path] = libreoffice("ods", path)
    run = airways(path)
    assert (run.drops, run.err, open_book(path, "").hidden) == (SHAFT_DROP, "", {"Old"})


@pytest.mark.parametrize(
    ("text", "stored", "expected"),
    [
        ("#2 Shaft", '"string" calcext:value-type="string"', "#2 Shaft"),
        ("#2 Shaft", '"string"', "#2 Shaft"),
        ("###", '"float" office:value="400"', 400),
        ("#N/A", '"string" calcext:value-type="error"', Broken.error("#N/A")),
        ("#DIV/0!", '"string"', Broken.error("#DIV/0!")),
        ("#NV", '"float" office:value="0"', Broken.error("#NV")),
        ("Err:502", '"float" office:value="0"', Broken.error("Err:502")),
        ("26:00", '"time" office:time-value="P1DT2H"', datetime.timedelta(hours=26)),
    ],
)
def test_an_ods_formula_is_an_error_only_if_it_is_one(ods, text, stored, expected):
    cell = ods_cell(text, f'table:formula="of:=[.B1]" office:value-type={stored}')
    assert first_sheet(ods(Data=ods_row(cell))).rows == [[expected]]


@pytest.mark.parametrize(
    ("calculation", "formula", "warned"),
    [
        ('calcMode="manual" calcCompleted="0" calcOnSave="0"', True, True),
        ('calcMode="manual" calcOnSave="false"', True, True),
        ('calcCompleted="0"', True, True),
        ('calcMode="manual"', True, False),  # Excel recalculates as it saves.
        ('calcOnSave="0"', True, False),  # It means nothing while calculation is automatic.
        ("", True, False),
        ('calcMode="manual" calcOnSave="0"', False, False),
    ],
)
def test_an_xlsx_saved_without_recalculating(airways, tmp_path, calculation, formula, warned):
    with xlsxwriter.Workbook(path := tmp_path / "input.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADERS)
        sheet.write_row(1, 0, SHAFT)
        if formula:
            sheet.write_formula("E2", "=450*2", None, 400)
    edited(
        path, "xl/workbook.xml", lambda x: x.replace(b'fullCalcOnLoad="1"', calculation.encode())
    )
    run = airways(path)
    assert (run.drops, "without recalculating" in run.err) == (SHAFT_DROP, warned)


@pytest.mark.parametrize(
    ("mode", "on_save", "warned"), [(0, 0, True), (0, 1, False), (1, 0, False)]
)
def test_an_xls_saved_without_recalculating(tmp_path, mode, on_save, warned):
    book = open_book(xls(tmp_path / "a.xls", (), "New", calc_mode=mode, save_recalc=on_save), "")
    assert (STALE in book["Old"].cautions, STALE in book["New"].cautions) == (False, warned)


@pytest.mark.parametrize(
    ("mode", "flags", "warned"),
    [(1, 0x6A, False), (0, 0x6A, False), (0, 0x4A, True), (1, 0x7A, True)],
)
def test_an_xlsb_saved_without_recalculating(mode, flags, warned):
    """The record is BrtCalcProp of [MS-XLSB]. Bit 4 is fSomeUncalced, and bit 5 fSaveRecalc."""
    body = struct.pack("<IIIdiH", 191029, mode, 100, 0.001, 1, flags)
    assert is_stale(bytes([0x9D, 0x01, len(body)]) + body) == warned


@pytest.mark.parametrize("automatic", ["true", "false"])
def test_an_ods_that_is_calculated_by_hand(ods, automatic):
    item = '<config:config-item config:name="AutoCalculate" config:type="boolean">'
    formula = ods_cell("2", 'table:formula="of:=1+1" office:value-type="float" office:value="2"')
    path = ods(
        settings=f"{item}{automatic}</config:config-item>",
        Typed=ods_row(ods_cell("2")),
        Worked=ods_row(formula),
    )
    book = open_book(path, "")
    assert (book["Typed"].cautions, book["Worked"].cautions) == (
        [],
        [STALE] * (automatic == "false"),
    )


def test_real_files_are_not_called_stale(data):
    for path in (data / "spreadsheets").iterdir():
        if "pass_" not in path.name:
            book = open_book(path, "")
            assert not any(STALE in book[name].cautions for name in book.readers), path.name


@pytest.mark.parametrize("kind", ["hidden", "veryHidden", "xls", "ods"])
def test_hidden_sheets_are_named_and_come_last(workbook, ods, tmp_path, kind):
    if kind == "xls":
        path = xls(tmp_path / "input.xls", hidden=["Old"])
    elif kind == "ods":
        styles = "".join(
            f'<style:style style:name="{name}"><style:table-properties table:display="{shown}"/>'
            "</style:style>"
            for name, shown in (("Old", "false"), ("New", "true"))
        )
        path = ods(styles, Old="", New="")
    else:
        path = workbook(edit=lambda sheet: setattr(sheet, "sheet_state", kind), Old=[], New=[])
    book = open_book(path, "")
    assert (list(book.readers), book.hidden) == (["New", "Old"], {"Old"})


def test_a_hidden_sheet_of_a_real_xlsb(data, tmp_path):
    def hide_first(part):
        state = part.index(b"\x9c\x01") + 3  # After the type and the size of a sheet's record.
        return part[:state] + b"\x01" + part[state + 1 :]

    (path := tmp_path / "input.xlsb").write_bytes((data / "spreadsheets/base.xlsb").read_bytes())
    first, *others = open_book(path, "").readers
    book = open_book(edited(path, "xl/workbook.bin", hide_first), "")
    assert (list(book.readers), book.hidden) == ([*others, first], {first})


def test_repeated_ods_sheets_are_refused_before_they_fill_the_memory(ods):
    wide = ods_cell("x", 'table:number-columns-repeated="60"')
    path = ods(**{f"S{n}": ods_row(wide, repeats=490_000) for n in range(10)})
    tracemalloc.start()
    try:
        with pytest.raises(VentresError, match=r"sheets of input\.ods hold more than .* in all"):
            open_book(path, "")
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


def test_the_sheets_of_any_workbook_have_a_limit_in_all(airways, workbook, monkeypatch):
    monkeypatch.setattr(cells, "MOST_ROWS_IN_ALL", 10)
    assert airways(workbook(A=CLEAN, B=CLEAN)).drops == DROPS
    assert "more than 10 rows" in airways(workbook(A=CLEAN, B=CLEAN, C=CLEAN)).err


@pytest.mark.parametrize("large", [0, packed.LARGE_PART])
def test_the_ods_row_limit_is_for_the_filled_rows_of_each_sheet(ods, monkeypatch, large):
    monkeypatch.setattr(cells, "MOST_ROWS", 100)
    monkeypatch.setattr(packed, "LARGE_PART", large)
    row, empty = ods_row(ods_cell("x")), ods_row("<table:table-cell/>")
    book = open_book(ods(A=row * 100 + empty * 300, B=row * 100, C=row * 100), "")
    assert [len(book[name].rows) for name in "ABC"] == [100, 100, 100]
    for rows in (row * 300, ods_row(ods_cell("x"), repeats=300)):
        with pytest.raises(VentresError, match="more than 100 rows"):
            open_book(ods(A=row, B=rows), "")


@pytest.mark.parametrize("version", [2, 3, 4])
def test_excel_2_to_4(airways, tmp_path, version):
    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    old = version == 2
    start = {2: 0x0009, 3: 0x0209, 4: 0x0409}[version]
    data = record(start, struct.pack("<HH", 0, 0x10) + (b"" if old else bytes(2)))
    for r, row in enumerate(CLEAN):
        for c, cell in enumerate(row):
            place = struct.pack("<HH", r, c) + bytes(3 if old else 2)
            if isinstance(cell, str):
                text = struct.pack("<B" if old else "<H", len(cell)) + cell.encode("cp1252")
                data += record(0x004 if old else 0x204, place + text)
            elif cell is not None:
                data += record(0x003 if old else 0x203, place + struct.pack("<d", cell))
    (path := tmp_path / "old.xls").write_bytes(data + record(0x0A))
    run = airways(path)
    assert (run.status, run.drops, run.rows[2]["Airway"]) == (0, DROPS, "Galería 3")
