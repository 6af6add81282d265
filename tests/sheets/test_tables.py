"""Finding the table, reading its headers, and reading its values."""

import csv
import datetime
import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.samples import (
    BODY,
    CLEAN,
    DROPS,
    GALLERY,
    HAULAGE,
    HEADERS,
    PASCALS,
    SHAFT,
    as_text,
    changed,
)
from ventres.jobs import network, survey
from ventres.jobs.airways import AIRWAYS
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.sheets.likeness import resembles

NAMES = ["AIRWAY", "DIA.", "WIDTH", "HEIGHT", "LENGTH", "ROUGHNESS", "K-FACTOR", "SHOCK FACTOR"]
NAMES += ["QUANTITY", "DB TEMP", "DENSITY"]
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
    assert "rows 1-3: passed over" in run.err
    assert 'rows 8 and 12: passed over, with words and no figures: "Level 2"' in run.err
    assert "row 11: passed over, as a total" in run.err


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
    assert "Check: Sheet1, row 5: passed over, as a total" in run.err


@pytest.mark.parametrize(
    ("header", "key", "factor"),
    [
        ("LENGTH (M)", "length", 1),
        ("Length, ft", "length", 0.3048),
        ("length_km", "length", 1000),
        ("Length in ft", "length", 0.3048),
        ("Length/m", "length", 1),
        ("Length\n[ft]", "length", 0.3048),
        ("Dia. m", "diameter", 1),
        ("Dia. (mm)", "diameter", 0.001),
        ("Roughness (in.)", "roughness", 0.0254),
        ("Roughness, e [mm]", "roughness", 0.001),
        ("q_m3_s", "airflow", 1),
        ("Air Quantity (Q) [kcfm]", "airflow", 0.4719474432),
        ("Flow (kg/s)", "mass_flow", 1),
        ("K factor (lb·min²/ft⁴ x 10^-10)", "k", 1.855363746e-4),
        ("K x 10^10 (lbf min2/ft4)", "k", 1.855363746e-4),
        ("Friction factor (Ns²/m⁴)", "k", 1),
        ("W.B. (°F)", "wet_bulb", 5 / 9),
        ("ρ [kg/m³]", "density", 1),
        ("Chézy–Darcy f [-]", "chezy_darcy_f", 1),
    ],
)
def test_headers_as_people_type_them(header, key, factor):
    match = Matcher(AIRWAYS, Choices()).match(header)
    assert (match.field.key, match.unit.factor) == (key, pytest.approx(factor))


@pytest.mark.parametrize(
    "header", ["x", "v", "Resistance per 100 m", "Max velocity [m/s]", "Start [m]", "Roughness e/d"]
)
def test_headers_that_are_not_ours(header):
    assert Matcher(AIRWAYS, Choices()).match(header).field is None


@given(
    st.text() | st.text("kfLengthAirow []()/,_m3x10^-", max_size=25),
    st.sampled_from([AIRWAYS, *survey.SPECS, *network.SPECS]),
)
def test_any_header_is_matched_or_left_alone(text, spec):
    matcher = Matcher(spec, Choices([("q", "Airflow [m3/s]")], "si"))
    assert {matcher.match(text).field, *resembles(text, matcher)} <= {None, *spec.fields.values()}


@pytest.mark.parametrize("header", ["Shok factor", "Total shock factor", "X"])
def test_a_near_miss_is_doubted(airways, header):
    run = airways([changed(HEADERS, shock=header), *BODY])
    assert f'Check: Sheet1!H1: "{header}" was not used. If it means "Shock factor"' in run.err
    assert (
        airways([changed(HEADERS, shock=header), *BODY], "--column", f"{header}=Shock factor").drops
        == DROPS
    )


def test_headers_with_no_unit(airways):
    run = airways([NAMES, *BODY])
    assert run.status == 2
    assert all(words in run.err for words in ('"DIA."', '"DENSITY"', "Diameter [m]", "--assume si"))
    assert airways([NAMES, *BODY], "--assume", "si").drops == DROPS
    assert airways([changed(HEADERS, length="Length [kg/s]"), *BODY]).status == 2


@pytest.mark.parametrize("header", ["f", "Friction factor"])
def test_a_bare_friction_factor(airways, header):
    rows = [
        ["Airway", "Diameter [m]", "Length [m]", header, "Airflow [m3/s]"],
        ["Shaft", 5, 400, 0.0049, 150],
    ]
    run = airways(rows)
    assert run.status == 2
    assert all(name in run.err for name in ("Chezy-Darcy f", "Darcy-Weisbach lambda", "k factor"))
    assert airways(rows, "--column", f"{header}=Chezy-Darcy f").drops == [
        pytest.approx(54.906, abs=5e-4)
    ]


@pytest.mark.parametrize(
    "header, ours",
    [
        ("Design [kg/s]", "Airflow"),
        ("Design kg/s", "Airflow"),
        ("Design (kcfmm)", "Airflow"),
        ("Loss [Pa]", "Shock factor"),
    ],
)
def test_a_chosen_column_is_not_given_a_unit_over_its_own(airways, header, ours):
    key, unit = {"Airflow": ("airflow", "m3/s"), "Shock factor": ("shock", "-")}[ours]
    rows = [changed(HEADERS, **{key: header}), *BODY]
    run = airways(rows, "--column", f"{header}={ours}", "--assume", "si")
    assert run.status == 2
    assert f'--column "{header}={ours} [{unit}]"' in run.err
    assert airways(rows, "--column", f"{header}={ours} [{unit}]").drops == DROPS


def test_a_chosen_column_is_checked_against_its_row_of_units(airways):
    rows = [
        ["Airway", "Diameter", "Length", "Roughness", "Design"],
        [None, "m", "m", "mm", "kg/s"],
        ["Shaft", 5, 400, 5, 150],
    ]
    assert airways(rows, "--column", "Design=Airflow", "--assume", "si").status == 2


def test_a_chosen_column_wins_and_a_wrong_choice_is_refused(airways):
    rows = [[*HEADERS, "Design (m3/min)"], [*changed(SHAFT, airflow=1), 9000]]
    run = airways(rows, "--column", "design=Airflow")
    assert (run.column("Airflow [m3/s]"), run.rows[0]["Airflow [m3/s] (input)"]) == ([150], "1")
    assert "no column is headed" in airways(rows, "--column", "Desing=Airflow").err
    assert "not one of ours" in airways(rows, "--column", "Design=Airflaw").err
    assert airways(CLEAN, "--column", "Shock factor=ignore").drops[1] == pytest.approx(144.375)


def test_two_columns_for_one_quantity_must_agree(airways):
    rows = [
        [*HEADERS, "Length [ft]"],
        [*SHAFT, 1312],
        [*changed(HAULAGE, length=None), 450 / 0.3048],
    ]
    run = airways([*rows, [*GALLERY, 1200]])
    assert run.drops == [*(pytest.approx(drop, abs=5e-4) for drop in PASCALS[:2]), None]
    assert "E4 (Galería 3): length is also in L4" in run.err


def test_a_column_of_words_is_the_users_own(airways):
    run = airways([[*HEADERS, "Area"], *([*row, "North"] for row in BODY)])
    assert (run.drops, run.rows[0]["Area"]) == (DROPS, "North")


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
