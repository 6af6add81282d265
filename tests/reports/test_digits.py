"""Figures are shown with sensible digits, and stored whole. Expected texts are rounded by hand."""

import numpy as np
import openpyxl

from ventres.reports.digits import same_decimals
from ventres.reports.tables import Column, Page, Table
from ventres.reports.web.grids import grid_of
from ventres.reports.xlsx_writer import write_workbook

RESISTANCES = Table("R", [Column("R", np.array([375 / 14, 0.0123456, 0.0000123, -1234.5678]))])


def texts(*columns):
    return [[text.strip() for text in row] for row in grid_of(Table("", columns)).rows]


def test_a_door_among_shafts_shows_five_digits():
    assert texts(*RESISTANCES.columns) == [["26.786"], ["0.012346"], ["0.000012"], ["-1,234.6"]]


def test_a_workbook_shows_the_same_and_keeps_the_whole_figure(tmp_path):
    write_workbook(tmp_path / "a.xlsx", "", [RESISTANCES, Page("P", "", [RESISTANCES], [20])])
    for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx"):
        cells = sheet["A"][-4:]
        formats = [cell.number_format.split("_")[0] for cell in cells]
        assert formats == ["#,##0.000", "#,##0.000000", "#,##0.000000", "#,##0.0"]
        assert abs(cells[0].value - 375 / 14) < 1e-13


def test_before_and_after_have_the_same_decimals():
    before, after = (
        Column("Before", np.array([120.0, 2])),
        Column("After", np.array([98.531, 1e-9])),
    )
    assert texts(*same_decimals([before, after])) == [["120.00", "98.53"], ["2.00", "0.00"]]
