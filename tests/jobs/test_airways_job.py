"""The airways job: bad rows, settings, and what is written."""

import csv
import os
import zipfile
from xml.dom import minidom

import openpyxl
import pandas as pd
import pytest

from tests.samples import BODY, CLEAN, DROPS, GALLERY, HAULAGE, HEADERS, SHAFT, as_text, changed
from ventres import VentresError, VentresWarning, calculate_airways

RESULT_HEADERS = [
    "Area [m2]", "Perimeter [m]", "Hydraulic radius [m]", "Hydraulic diameter [m]",
    "Airflow [m3/s]", "Mass flow [kg/s]", "Velocity [m/s]", "Density [kg/m3]", "Viscosity [Pa s]",
    "Reynolds number", "Regime", "Chezy-Darcy f", "Darcy-Weisbach lambda", "k factor [kg/m3]",
    "Rational resistance [m-4]", "Resistance [Ns2/m8]", "Actual resistance [Ns2/m8]",
    "Pressure drop [Pa]", "Frictional work [J/kg]", "Air power [kW]", "End pressure [kPa]", "Notes",
]  # fmt: skip


def test_the_promised_columns_in_their_order(airways):
    run = airways([[*HEADERS, "Level"], *([*row, "2L"] for row in BODY)])
    inputs = [*HEADERS[1:6], "Shock factor", "Dry bulb [degC]"]
    assert run.out.splitlines()[0].split(",") == ["Airway", "Level", *inputs, *RESULT_HEADERS]
    assert (run.status, run.drops, run.codes) == (0, DROPS, ["ignored-text"])


def test_zero_and_reversed_flow(airways):
    run = airways([HEADERS, changed(SHAFT, airflow=0), changed(SHAFT, airflow="−150")])
    assert (run.status, run.drops) == (0, pytest.approx([0, -55.348], abs=5e-4))


@pytest.mark.parametrize(
    ("row", "place", "words"),
    [
        (changed(GALLERY, dry=86), "J3", "Is the unit °F?"),
        (changed(HAULAGE, roughness=20), "F3, G3", "more than once"),
        (changed(HAULAGE, k=60), "G3", "Is the unit 1e-10 lbf min²/ft⁴?"),
        (changed(HAULAGE, density=0.075), "K3", "Is the unit lb/ft³?"),
        (changed(SHAFT, roughness="5 m"), "F3", "Is the unit mm?"),
        (changed(SHAFT, diameter=5000), "B3", "Is the unit mm?"),
        (changed(SHAFT, diameter="5 kg/s"), "B3", "a unit of mass flow"),
        (changed(SHAFT, width=4), "B3, C3", "a circle, which has no width"),
        (changed(SHAFT, length=None), "E3", "the length is missing"),
        (changed(SHAFT, length=-4), "E3", "not believable"),
        (changed(SHAFT, length=0), "E3", "the length is zero"),
        (changed(SHAFT, airflow="about 150"), "I3", "is not a number"),
        (changed(SHAFT, airflow=True), "I3", "is not a number"),
        (changed(HAULAGE, height=None), "D3", "needs its height"),
    ],
)
def test_a_bad_row_fails_alone_with_its_place_and_remedy(airways, row, place, words):
    run = airways([HEADERS, SHAFT, row, GALLERY])
    [message] = [line for line in run.err.splitlines() if not line.startswith("  To ")]
    assert message.startswith(f"Error: Sheet1!{place} ({row[0]}): ")
    assert words in message
    assert words in run.rows[1]["Notes"]
    assert run.status == 1
    assert [drop is None for drop in run.drops] == [False, True, False]
    assert not any(run.rows[1][header] for header in RESULT_HEADERS[:-1])


def test_every_problem_is_reported_in_one_run(airways):
    headers = [
        "Airway",
        "R [Ns2/m8]",
        "Q [m3/s]",
        "Dry bulb [degC]",
        "Wet bulb [degC]",
        "Start pressure [kPa]",
    ]
    run = airways(
        [
            headers,
            ["Good", 1, 5, 25, 20, 101.3],
            ["Swapped", 1, 5, 20, 25, 101.3],
            ["Two", -1, 5, 25, 20, 101300],
        ]
    )
    assert [line.split(" (")[0] for line in run.err.splitlines()] == [
        "Error: Sheet1!D3, E3",
        "Error: Sheet1!B4",
        "Error: Sheet1!F4",
    ]
    assert "Is the unit Pa?" in run.err


def test_settings_fill_blanks_and_the_command_line_wins(airways, workbook):
    rows = [changed(HEADERS, airflow="Q"), changed(HAULAGE, density=None), SHAFT]
    settings = [
        ["Setting", "Value"],
        ["Density", 1.1, "kg/m3"],
        ["Units", "US"],
        ["Column", "Q=Airflow [m3/s]"],
    ]
    path = workbook(rows, Settings=[*settings, ["Densty", 3]])
    run = airways(path)
    assert run.column("Pressure drop [in. w.g.]")[0] == pytest.approx(154.6875 / 249.08891)
    assert 'Settings!B5: "Densty" is not a setting' in run.err
    run = airways(path, "--units", "si", "--set", "Density=1.0 kg/m3")
    assert run.drops == pytest.approx([140.625, 55.348], abs=5e-4)
    assert airways(workbook(CLEAN, Settings=[["Density [kg/m3]", 12]])).status == 2


def test_a_rows_own_air_beats_a_default_density(airways, workbook):
    rows = [
        ["Airway", "R [gaul]", "Dry bulb [C]", "Wet bulb [C]", "Barometer [kPa]"],
        ["A", 1, 10, 5, 57],
    ]
    run = airways(workbook(rows, Settings=[["Density [kg/m3]", 1.2], ["RH [%]", 10]]))
    assert run.column("Density [kg/m3]") == [pytest.approx(0.69811, rel=5e-4)]  # PsychroLib


def test_a_law_outside_its_range_gets_a_note(airways):
    run = airways(CLEAN, "--law", "Blasius")
    assert run.status == 0
    assert "outside its range" in run.rows[0]["Notes"]
    assert "The laws are colebrook" in airways(CLEAN, "--law", "moody").err


def test_the_results_workbook(ventres, workbook):
    path = workbook([*CLEAN, changed(SHAFT, length="?"), changed(SHAFT, density=None)])
    before = path.read_bytes()
    assert ventres("airways", path).status == 1
    assert path.read_bytes() == before
    book = openpyxl.load_workbook("input.results.xlsx")
    sheet = book["Airways"]
    assert book.sheetnames == ["Airways", "Charts", "Problems", "About", "Summary"]
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("B2", "$1:$1")
    assert sheet.auto_filter.ref == sheet.dimensions
    drops = next(column for column in sheet.columns if column[0].value == "Pressure drop [Pa]")
    assert [cell.value for cell in drops[1:4]] == DROPS
    assert len({cell.fill.fgColor.rgb for cell in drops[3:]}) == 3
    assert len(book["Charts"]._charts) == 1
    assert [cell.value for cell in book["Problems"][2]][:3] == ["error", "Sheet1", "E5"]
    about = " ".join(str(cell) for row in book["About"].values for cell in row)
    for words in (
        "ventres 0.",
        "input.xlsx",
        "a density of 1.2 kg/m³",
        "Roughness in mm",
        "R_t = f L per",
    ):
        assert words in about
    assert "holds results" in ventres("airways", "input.results.xlsx").err


AWKWARD = [
    "=1+1",
    "+730 level",
    "@SUM(A1)",
    "http://example.com",
    "<r>x</r>",
    "[bold]a[/]",
    "{=A1}",
    "a & <b>",
]


def test_users_text_stays_text(ventres, tmp_path):
    names = [*AWKWARD, "bell\x07\x1b[31m\ufffe"]
    rows = [[*HEADERS, "=Mine"], *([*changed(SHAFT, airway=name), name] for name in names)]
    (tmp_path / "in.csv").write_text(as_text(rows), encoding="utf-8")
    run = ventres("airways", "in.csv")
    assert all(name in run.out for name in AWKWARD)
    assert "\x1b" not in run.out
    with zipfile.ZipFile("in.results.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for name, part in parts.items():
        document = minidom.parseString(part)
        assert "worksheets" not in name or not document.getElementsByTagName("f")
        assert b"hyperlink" not in part
    cells = list(openpyxl.load_workbook("in.results.xlsx")["Airways"].values)
    assert [row[:2] for row in cells[1:-1]] == [(name, name) for name in AWKWARD]

    ventres("airways", "in.csv", "-o", "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbfAirway,'=Mine,")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row[0] for row in csv.reader(file)][1:5] == [
            "'=1+1",
            "'+730 level",
            "'@SUM(A1)",
            AWKWARD[3],
        ]


def test_a_failed_run_leaves_everything_as_it_was(ventres, workbook, tmp_path, monkeypatch):
    (tmp_path / "out.xlsx").write_bytes(b"earlier")
    bad = workbook([HEADERS, changed(SHAFT, length="?")], file="bad.xlsx")
    assert ventres("airways", bad, "-o", "out.xlsx").status == 2
    path = workbook(CLEAN)
    for output, words in (
        ("./input.xlsx", "is the input"),
        ("absent/out.xlsx", "no folder"),
        ("out.pdf", ".xlsx, .html or .csv"),
    ):
        assert words in ventres("airways", path, "-o", output).err
    assert "name alone" in ventres("airways", path, "--set", "Output=../out.xlsx").err

    def locked(*_):
        raise PermissionError

    monkeypatch.setattr(os, "replace", locked)  # As on Windows, while Excel has the file.
    run = ventres("airways", path, "-o", "out.xlsx")
    assert (run.status, "open in Excel" in run.err) == (2, True)
    assert (tmp_path / "out.xlsx").read_bytes() == b"earlier"
    assert {file.name for file in tmp_path.iterdir()} == {"bad.xlsx", "input.xlsx", "out.xlsx"}


def test_the_job_from_python(workbook):
    frame = pd.DataFrame(BODY, columns=HEADERS)
    for source in (frame, frame.set_index("Airway").convert_dtypes(), workbook(CLEAN)):
        report = calculate_airways(source)
        assert report.table["Pressure drop [Pa]"].tolist() == DROPS
        assert report["Airways"]["Airway"].tolist() == [row[0] for row in BODY]
    assert (list(report), report.complete) == (["Airways", "Problems"], True)
    with pytest.raises(VentresError, match="is the input"):
        report.save(source)
    with pytest.warns(VentresWarning, match="Airways!E3"):
        assert not calculate_airways(frame.replace({450: -1})).complete
    with pytest.raises(VentresError, match="length"):
        calculate_airways(frame.drop(columns="Length [m]"))


@pytest.mark.parametrize(
    "settings",
    [
        [["Density", None, "1.1 kg/m3"]],
        [["Parameter", "Unit", "Value"], ["Density", "kg/m3", 1.1], ["Units", None, "Metric"]],
        [["Density [kg/m3]", 1.1], ["Airflow accuracy", "±3%"], ["Power tariff", "$0.12"]],
    ],
)
def test_settings_as_people_lay_them_out(airways, workbook, settings):
    run = airways(workbook([HEADERS, changed(HAULAGE, density=None)], Settings=settings))
    assert (run.drops, run.err) == ([pytest.approx(154.6875)], "")


def test_settings_are_never_lost_in_silence(airways, workbook):
    rows, thin = [HEADERS, changed(HAULAGE, density=None, k=None)], ["Density", "0.9 kg/m3"]
    assert "also set in B1" in airways(workbook(rows, Settings=[thin, ["Density", "1 kg/m3"]])).err
    assert "name it Settings" in airways(workbook(CLEAN, Parameters=[thin])).err
    path = workbook(rows, Settings=[thin, ["Roughness", "5 mm"]])
    run = airways(path, "--set", "k=0.012 kg/m3", "--set", "Start pressure=70 kPa")
    assert run.column("Density [kg/m3]") == [pytest.approx(70e3 / (287.042 * 293.15), rel=1e-3)]
    assert "default-wall" in run.codes and "k factor" in run.rows[0]["Notes"]


def test_every_way_to_give_the_elevation(airways):
    headers = [
        *HEADERS,
        "Baro [kPa]",
        "Depth [m]",
        "Elevation change [m]",
        "Collar RL [m]",
        "Bottom RL [m]",
    ]
    ways = [
        (400, None, None, None),
        (None, -400, None, None),
        (None, None, 90, -310),
        (400, -400, 0, -400),
    ]
    ways += [(None, None, 90, None), (100, 400, None, None)]
    run = airways([headers, *([*SHAFT, 100, *way] for way in ways)])
    assert run.column("End pressure [kPa]") == [pytest.approx(104.65184, abs=5e-6)] * 4 + [None] * 2
    bare = airways([["Dia [m]", "Depth [m]", "dz [m]", "k [kg/m3]"], [5, 100, 400, 0.004]])
    assert "given twice" in bare.err


def test_a_density_that_contradicts_the_state_is_doubted(airways):
    run = airways([[*HEADERS, "Baro [kPa]"], [*SHAFT, 65]])
    assert "density-disagrees" in run.codes and "0.77" in run.err


def test_an_absurd_figure_fails_alone_in_a_workbook(ventres, workbook):
    path = workbook([*CLEAN, changed(SHAFT, dry=1e300), changed(SHAFT, roughness=1e308)])
    assert ventres("airways", path, "--units", "us").status == 1
