"""Finding the table in a sheet, and reading its rows, however they are laid out."""

import csv
import datetime
import io
import random

import pytest

from tests.samples import (
    BODY,
    CLEAN,
    DROPS,
    GALLERY,
    HAULAGE,
    HEADERS,
    NAMES,
    PASCALS,
    SHAFT,
    as_text,
    changed,
)

UNITS = [None, "m", "m", "m", "m", "mm", "kg/m³", "-", "m³/s", "°C", "kg/m³"]


def test_titles_units_headings_totals_and_footnotes(airways):
    run = airways(
        [
            ["North mine: primary airways"],
            ["Date", datetime.date(2026, 3, 4)],
            ["Density", 1.2, "Width", 4],
            NAMES,
            UNITS,
            SHAFT,
            [],
            ["Level 2"],
            HAULAGE,
            changed(GALLERY, diameter="-", k="n/a", shock="–"),
            ["Total", None, None, None, 2050],
            ["Checked by:", "the night shift"],
        ]
    )
    assert (run.status, run.drops) == (0, DROPS)
    assert "rows 1-2: ventres ignored" in run.err
    assert 'row 3: ventres ignored "Density" above the table, with the figures' in run.err
    assert 'rows 8 and 12: ventres ignored "Level 2"' in run.err
    assert 'row 11: ventres ignored "Total" as a total' in run.err


@pytest.mark.parametrize("merged", [True, False])
def test_group_headers(airways, workbook, merged):
    def merge(sheet):
        sheet.merge_cells("B1:E1")
        sheet.merge_cells("A1:A2")

    rows = [
        ["Airway", "Dimensions (m)"],
        [None, "Diameter", "Width", "Height", "Length", *HEADERS[5:]],
    ]
    run = airways(workbook([*rows, *BODY], merge if merged else None))
    assert (run.drops, run.rows[0]["Airway"]) == (DROPS, "Main shaft")


def test_a_group_can_complete_a_name(airways):
    groups = [None, None, None, "Start", None, "End"]
    names = ["Airway", "R [Ns2/m8]", "Q [m3/s]", "Pressure [kPa]", "Dry bulb [C]", "Dry bulb [C]"]
    [row] = airways([groups, names, ["A", 0.1, 10, 100, 10, 30]]).rows
    assert (row["Dry bulb [degC]"], row["End dry bulb [degC]"]) == ("10.0", "30.0")


def test_anywhere_on_any_sheet_with_long_gaps(airways, workbook):
    moved = [[None] * 30 + row for row in CLEAN]
    rows = [[]] * 300 + moved[:2] + [[]] * 3000 + moved[2:]
    run = airways(workbook(Cover=[["Ventilation plan", "Name", "Length"]], Data=rows))
    assert (run.status, run.drops, run.err) == (0, DROPS, "")


def test_of_two_sheets_the_other_is_mentioned(airways, workbook):
    path = workbook(North=CLEAN, South=[HEADERS, HAULAGE])
    assert '"South"' in airways(path).err
    assert airways(path, "--sheet", "south").drops == [pytest.approx(154.6875)]
    assert 'Its sheets are "North" and "South"' in airways(path, "--sheet", "East").err


def test_a_further_header_brings_its_own_order_and_units(airways):
    feet = [header.replace("Length [m]", "Length [ft]") for header in HEADERS][::-1]
    rows = [NAMES, UNITS, SHAFT, NAMES, HAULAGE, feet, changed(GALLERY, length=1200 / 0.3048)[::-1]]
    assert airways(rows).drops == DROPS
    rows = [NAMES, UNITS, SHAFT, HAULAGE, changed(UNITS, length="km"), changed(GALLERY, length=1.2)]
    assert airways(rows).drops == DROPS


def test_a_row_with_data_is_never_dropped_in_silence(airways):
    run = airways(
        [
            HEADERS,
            changed(SHAFT, airway="Total return"),
            changed(SHAFT, airway=None),
            ["Half", 5],
            changed(SHAFT, airway="Average"),
        ]
    )
    assert run.drops == [pytest.approx(PASCALS[0], abs=5e-4)] * 2 + [None]
    assert run.rows[1]["Airway"] == "Row 3"
    assert "named like a total" in run.err
    assert "Check: Sheet1, row 5: ventres ignored" in run.err


def test_units_in_cells(airways):
    run = airways(
        [
            NAMES,
            [
                "Main shaft",
                "5 m",
                None,
                None,
                "400m",
                "5 mm",
                None,
                None,
                "150 m3/s",
                "20 °C",
                "1.2 kg/m3",
            ],
            [
                "Haulage",
                None,
                "4 m",
                "3 m",
                "0.45 km",
                None,
                "0.012 Ns2/m4",
                "0.75",
                "3 600 m3/min",
                "68 F",
                "1.1 kg/m3",
            ],
            [
                "Galería 3",
                None,
                "5.5 m",
                "4.5 m",
                "1200 m",
                "15 cm",
                None,
                None,
                "82.5 m³/s",
                "25C",
                "1.15 kg/m³",
            ],
            changed(SHAFT, airway="Bare"),
        ]
    )
    assert run.drops[:3] == DROPS
    assert 'B5 (Bare): diameter "5" has no unit' in run.err


def test_us_units_in_and_out(airways):
    headers = [
        "Name",
        "Diameter (ft)",
        "Depth (ft)",
        "Roughness (in.)",
        "Quantity (kcfm)",
        "DB (F)",
        "Density (lb/ft3)",
    ]
    row = ["Shaft", "16' 4.850394\"", 1312.335958, 0.19685039, 317.832, 68, 0.07491355]
    assert airways([headers, row]).drops == [pytest.approx(55.348, abs=5e-4)]
    us = airways([headers, row], "--units", "us")
    assert us.column("Pressure drop [in. w.g.]") == [pytest.approx(55.348 / 249.08891, rel=1e-5)]
    assert us.column("Resistance [P.U.]") == [
        pytest.approx(1.2 * 0.00204993 / 1.11832264, rel=1e-5)
    ]


@pytest.mark.parametrize(
    ("length", "elsewhere", "options", "metres"),
    [
        ("1,200", "82.5", (), 1200),
        ("1,200", "82,5", (), 1.2),
        ("1.200", "82,5", (), 1200),
        ("1.200", 82.5, (), 1.2),
        ("1,200", 82.5, (), None),
        ("1,200", 82.5, ("--decimal", "point"), 1200),
    ],
)
def test_the_decimal_mark_goes_by_evidence(airways, length, elsewhere, options, metres):
    run = airways([HEADERS, SHAFT, changed(GALLERY, length=length, airflow=elsewhere)], *options)
    assert run.column("Length [m]")[1] == metres
    assert metres or "could be 1200 or 1.2" in run.err


def test_percent_formats(airways, workbook):
    def percent(sheet):
        sheet["C2"].number_format = "0%"

    rows = [
        ["Airway", "R [Ns2/m8]", "RH [%]"],
        ["A", 1, 0.65],
        ["B", 1, 65],
        ["C", 1, "65%"],
        ["D", 1, 0.65],
    ]
    run = airways(workbook(rows, percent))
    assert run.column("Relative humidity [%]") == [65, 65, 65, 0.65]
    assert "C5 (D): relative humidity 0.65 %" in run.err


def test_names_stay_as_typed(airways):
    names = ["001", "NA", "1.10", "1.1", 7.0, datetime.date(2026, 1, 2)]
    run = airways([HEADERS, *(changed(SHAFT, airway=name) for name in names)])
    assert [row["Airway"] for row in run.rows] == ["001", "NA", "1.10", "1.1", "7", "2026-01-02"]
    assert run.status == 0
    assert "A7 (2026-01-02): the name is a date" in run.err


@pytest.mark.parametrize("seed", range(40))
def test_a_table_in_a_random_dialect_reads_back_the_same(airways, tmp_path, workbook, seed):
    pick = random.Random(seed)
    mark, other = pick.choice([".,", ",."])
    group = pick.choice(["", other, " ", "\xa0"])
    style = pick.choice(["{} [{}]", "{} ({})", "{}, {}", "{}_{}", "row", "cells"])
    case, blank = pick.choice([str.lower, str.upper, str.title]), pick.choice(["", "-", "n/a"])

    def cell(value, unit):
        if value is None or isinstance(value, str):
            return value or blank
        text = f"{value:,}".translate(str.maketrans({",": group, ".": mark}))
        return f"{text} {unit}" if style == "cells" and unit != "-" else text

    units = [unit or "-" for unit in UNITS]
    headers = [
        case(style.format(name, unit) if "{" in style and unit != "-" else name)
        for name, unit in zip(NAMES, units, strict=True)
    ]
    rows = [headers, *([units] if style == "row" else [])]
    rows += [list(map(cell, row, units)) for row in BODY]
    order = pick.sample(range(len(NAMES)), len(NAMES))
    rows = [["Survey of March"], []] * pick.randint(0, 1) + [
        [row[i] for i in order] for row in rows
    ]
    if pick.random() < 0.25:
        path = workbook(rows)
    else:
        text = io.StringIO()
        quoting, end = (
            pick.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
            pick.choice(["\n", "\r\n", "\r"]),
        )
        csv.writer(
            text, delimiter=pick.choice(",;\t"), quoting=quoting, lineterminator=end
        ).writerows(rows)
        path = tmp_path / "input.txt"
        path.write_bytes(
            text.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        )
    run = airways(path)
    assert (run.status, run.drops) == (0, DROPS), run.err
    assert [row["Airway"] for row in run.rows] == [row[0] for row in BODY]


def test_a_unit_row_in_text_with_blank_names(airways, tmp_path):
    (path := tmp_path / "input.csv").write_text(as_text([NAMES, UNITS, *BODY]), encoding="utf-8")
    assert airways(path).drops == DROPS
