"""What is written is whole, says what the user typed, and is as private as what it replaces."""

import stat
import sys
import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from ventres import VentresError
from ventres.reports import styles, xlsx_writer
from ventres.reports.files import replacing
from ventres.reports.tables import Chart, Column, Page, Table
from ventres.reports.xlsx_writer import write_workbook


def chart_xml(path, chart):
    write_workbook(path, "", [[chart]])
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read("xl/charts/chart1.xml"))


@pytest.mark.parametrize("text", ["Fan!A1, in Shaft", "=Charts!$A$1", "<b> & \x01"])
def test_the_names_in_a_chart_are_text(tmp_path, text):
    series = Table(f"{text} s", [Column(f"{text} {axis}", np.arange(2.0)) for axis in "xy"])
    xml = chart_xml(tmp_path / "a.xlsx", Chart("scatter", text, [series]))
    shown = text.replace("\x01", "\ufffd")
    assert {t.text for t in xml.findall(".//{*}t")} == {shown, f"{shown} x", f"{shown} y"}
    assert xml.find(".//{*}ser/{*}tx/{*}v").text == f"{shown} s"
    assert not xml.findall(".//{*}tx/{*}strRef")


def test_the_labels_of_bars_are_text(tmp_path):
    series = Table("Drop", [Column("Airway", ["007", "NaN"]), Column("Drop", np.arange(2.0))])
    xml = chart_xml(tmp_path / "a.xlsx", Chart("bar", "Drops", [series]))
    assert [v.text for v in xml.findall(".//{*}cat/{*}strRef//{*}v")] == ["007", "NaN"]


def test_each_series_has_its_own_look_and_its_own_figures(tmp_path):
    series = [
        Table(f"S{n}", [Column(axis, np.arange(count) + 10.0 * n + (axis == "y")) for axis in "xy"])
        for n, count in enumerate((3, 1, 5, 2, 1))
    ]
    drawn = chart_xml(tmp_path / "a.xlsx", Chart("scatter", "Fan", series)).findall(".//{*}ser")
    colours = {one.find(".//{*}srgbClr").get("val") for one in drawn}
    dashes = [one.find(".//{*}prstDash") for one in drawn]
    shapes = {
        (one.find(".//{*}symbol").get("val"), None if dash is None else dash.get("val"))
        for one, dash in zip(drawn, dashes, strict=True)
    }
    assert len(colours) == len(shapes) == 5
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Charts"]
    for one, table in zip(drawn, series, strict=True):
        for reference, column in zip(one.findall(".//{*}f"), table.columns, strict=True):
            cells = np.ravel(sheet[reference.text.split("!")[1].replace("$", "")])
            assert [cell.value for cell in cells] == column.cells()


@pytest.mark.parametrize(("count", "sheets"), [(3, 1), (4, 2), (7, 3)])
def test_a_table_runs_on_past_the_last_row(tmp_path, monkeypatch, count, sheets):
    monkeypatch.setattr(xlsx_writer, "LAST_ROW", 4)
    columns = [Column("N", np.arange(float(count))), Column("Message", list("abcdefg"[:count]))]
    write_workbook(tmp_path / "a.xlsx", "", [Table("Problems", columns, np.ones(count, dtype=int))])
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Problems", "Problems (2)", "Problems (3)"][:sheets]
    assert {next(sheet.values) for sheet in book} == {("N", "Message")}
    rows = [row for sheet in book for row in list(sheet.values)[1:]]
    assert rows == list(enumerate("abcdefg"[:count]))


def test_what_cannot_run_on_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(styles, "LAST_ROW", 4)
    monkeypatch.setattr(styles, "LAST_COLUMN", 2)
    column = Column("N", np.arange(3.0))
    for sheet in (Table("Wide", [column] * 3), Page("Long", "", [Table("", [column])], [9])):
        with pytest.raises(VentresError, match=f"The {sheet.name} sheet needs more than"):
            write_workbook(tmp_path / "a.xlsx", "", [sheet])
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has access lists, and no modes")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664, 0o400])
def test_a_replaced_file_keeps_its_permissions(tmp_path, mode):
    (path := tmp_path / "results.csv").write_bytes(b"old")
    path.chmod(mode)
    with replacing(path) as temporary:
        temporary.write_bytes(b"new")
        assert not temporary.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO)
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", mode)


def test_a_new_file_is_made_like_any_other_and_can_be_replaced(tmp_path):
    (other := tmp_path / "other").touch()
    for content in (b"first", b"second"):
        with replacing(path := tmp_path / "results.csv") as temporary:
            temporary.write_bytes(content)
        assert (path.read_bytes(), path.stat().st_mode) == (content, other.stat().st_mode)
    assert set(tmp_path.iterdir()) == {other, path}
