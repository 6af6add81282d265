"""From a file of lines to a workbook that the network job solves."""

import math
import re
import subprocess
import sys
from itertools import pairwise

import ezdxf
import openpyxl
import pytest

import ventres as package
from tests.oracles import ROOT
from tools import spiral
from ventres.sheets.problems import problems_of

# A ramp of 500 m, a level of 200 m from its foot, and a raise of 310 m. A stub leaves the level.
MINE = [
    ("1", [(0, 0, 300), (400, 0, 0)]),
    ("2", [(400, 0, 0), (400, 120, 0), (480, 120, 0)]),
    ("2", [(400, 60, 0), (370, 60, 0)]),
    ("3", [(480, 120, 0), (480, 120, 310)]),
]


def write_dxf(path, lines=MINE, units=6, frozen=()):
    document = ezdxf.new(units=units)
    for name in frozen:
        document.layers.add(name).freeze()
    for layer, points in lines:
        document.modelspace().add_polyline3d(points, dxfattribs={"layer": layer})
    document.saveas(path)
    return path


def write(folder, form):
    if form == "dxf":
        return write_dxf(folder / "mine.dxf")
    if form == "strings":
        rows = ["mine,01-Jan-26,,", "0, 0.000, 0.000, 0.000, 0.000, 0.000, 0.000"]
        for layer, points in MINE:
            rows += [f"{layer}, {y}, {x}, {z}, a, b" for x, y, z in points] + ["0, 0, 0, 0,"]
        rows.append("0, 0.000, 0.000, 0.000, END")
    elif form == "points":
        rows = ["String,Layer,Easting (m),Northing (m),RL (m)"]
        for n, (layer, points) in enumerate(MINE):
            rows += [f"S{n},{layer},{x},{y},{z}" for x, y, z in points]
    else:
        rows = ["Layer,From X [m],From Y [m],From Z [m],To X [m],To Y [m],To Z [m]"]
        for layer, points in MINE:
            pairs = pairwise(points)
            rows += [",".join(map(str, (layer, *a, *b))) for a, b in pairs]
    (path := folder / "mine.txt").write_text("\r\n".join(rows), encoding="ascii")
    return path


def fill(sheet, row, **cells):
    headers = [cell.value.split(" [")[0].replace(" ", "_") for cell in sheet[1]]
    for header, value in cells.items():
        sheet.cell(row, headers.index(header) + 1, value)


@pytest.mark.parametrize("form", ["dxf", "strings", "points", "segments"])
def test_each_form_becomes_a_model_that_solves(ventres, tmp_path, form):
    assert ventres("centrelines", write(tmp_path, form)).status == 0
    book = openpyxl.load_workbook(path := tmp_path / "mine.model.xlsx")
    assert [row[1:4] for row in book["Paths"].values][1:] == [(400, 120, 0)]
    for row in (2, 3, 4):
        fill(book["Airway types"], row, Width=4, Height=4, k_factor=0.01)
    for row in (2, 3):
        fill(book["Junctions"], row, Opening="yes")
    fill(book["Airways"], 2, Fan_pressure=500)
    book.save(path)
    solved = ventres("network", path, "-o", "-")
    # Atkinson: R = k L per / A³ for 1,010 m in series. The fan exhausts from the raise.
    airflow = math.sqrt(500 / (0.01 * 1010 * 16 / 16**3))
    assert solved.column("Airflow [m3/s]")[0] == pytest.approx(airflow)
    assert not {"ignored-columns", "ignored-sheets", "ignored-sheet"} & {*solved.codes}


@pytest.mark.parametrize(
    ("units", "flags", "metres", "codes"),
    [
        (2, [], 0.3048, ["drawing-unit-read"]),
        (0, [], 1, ["drawing-unit-assumed"]),
        (0, ["--assume", "us"], 0.3048, ["drawing-unit-assumed"]),
        (1, [], 0.0254, ["drawing-unit-unusual"]),
        (4, ["--drawing-unit", "m"], 1, ["drawing-unit-replaced"]),
    ],
)
def test_the_unit_is_read_or_assumed_aloud(ventres, tmp_path, units, flags, metres, codes):
    run = ventres("centrelines", write_dxf(tmp_path / "a.dxf", units=units), "-o", "-", *flags)
    assert sum(run.column("Length [m]")) == pytest.approx(1040 * metres)
    assert [code for code in run.codes if "unit" in code] == codes


def test_the_fix_for_a_drawings_unit_can_be_followed(ventres, tmp_path):
    first = ventres("centrelines", path := write_dxf(tmp_path / "a.dxf", units=0))
    headers, *rows = openpyxl.load_workbook(tmp_path / "a.model.xlsx")["Problems"].values
    [fix] = (row[headers.index("Fix")] for row in rows if "drawing-unit-assumed" in row)
    assert "Settings" not in fix
    advice = re.findall(r'(--\S+) "(Drawing unit=ft)"', first.err)[0]
    run = ventres("centrelines", path, "-o", "-", *advice)
    assert sum(run.column("Length [m]")) == pytest.approx(1040 * 0.3048)


def test_another_run_keeps_the_earlier_models_unless_one_is_named(ventres, tmp_path):
    path = write_dxf(tmp_path / "a.dxf")
    earlier = [tmp_path / "a.model.xlsx", tmp_path / "a.model-2.xlsx"]
    for model in earlier:
        model.write_bytes(b"filled in")
    run = ventres("centrelines", path)
    assert all(name in run.out + run.err for name in ("a.model.xlsx", "a.model-3.xlsx"))
    assert "Airways" in openpyxl.load_workbook(tmp_path / "a.model-3.xlsx")
    assert {model.read_bytes() for model in earlier} == {b"filled in"}
    ventres("centrelines", path, "-o", earlier[0])
    assert "Airways" in openpyxl.load_workbook(earlier[0])


def test_layers_are_chosen_and_a_frozen_one_is_left_out_aloud(ventres, tmp_path):
    path = write_dxf(tmp_path / "a.dxf", frozen=["3"])
    run = ventres("centrelines", path, "-o", "-")
    assert (sum(run.column("Length [m]")), run.codes[0]) == (730, "hidden-layers")
    run = ventres("centrelines", path, "-o", "-", "--layers", "1; 3")
    assert (sum(run.column("Length [m]")), run.codes[0]) == (810, "separate-pieces")
    assert ventres("centrelines", path, "--layers", "1; 4").codes == ["no-such-layer"]


def test_the_join_distance_decides_a_gap(quiet, tmp_path):
    lines = [("A", [(0, 0, 0), (50, 0, 0)]), ("A", [(50.8, 0, 0), (90, 0, 0)])]
    path = write_dxf(tmp_path / "a.dxf", lines)
    apart, joined = (package.read_centrelines(path, join=gap) for gap in (None, "3 ft"))
    assert {"near-misses", "flat-drawing"} <= {problem.code for problem in apart.problems}
    assert [one["Joins"]["Joined"].tolist() for one in (apart, joined)] == [["no"], ["yes"]]
    assert joined.table["Length [m]"].tolist() == pytest.approx([90])
    assert joined["Junctions"]["Opening"].isna().all()


def test_a_layer_name_stays_text(ventres, tmp_path):
    table = "Layer,X1 [m],Y1 [m],Z1 [m],X2 [m],Y2 [m],Z2 [m]\n=1+1<b>,0,0,0,30,0,40\n"
    (tmp_path / "a.csv").write_text(table, encoding="ascii")
    ventres("centrelines", "a.csv")
    cell = openpyxl.load_workbook(tmp_path / "a.model.xlsx")["Airway types"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1<b>", "s")
    ventres("centrelines", "a.csv", "-o", "a.html")
    assert "1+1<b>" not in (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "data", "code"),
    [
        ("a.dxf", b"AC1032\0\0\0\0\0\x01", "dwg-file"),
        ("a.str", b"a,,,\n0, 0.000, 0.000, 0.000\n\0\0\0\x01A", "binary-string-file"),
        ("a.str", b"a,,,\n0, 0.000, 0.000, 0.000\n1, 5, north, 7", "bad-string-row"),
        ("a.csv", b"String,X [m],Y [m],Z [m]\nA,0,0,5\nA,9,0,\nA,9,9,6", "missing-coordinate"),
        ("a.dxf", b"0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "no-lines"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused(tmp_path, name, data, code):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(package.VentresError) as caught:
        package.read_centrelines(tmp_path / name)
    assert problems_of(caught.value)[0].code == code


@pytest.mark.parametrize("form", ["dxf", "strings"])
@pytest.mark.parametrize("command", ["airways", "network", "survey", "trend"])
def test_another_command_points_to_this_one(ventres, tmp_path, command, form):
    [problem] = ventres(command, write(tmp_path, form)).problems
    assert (problem.code, problem.fixes[0].job) == ("file-is-a-drawing", "centrelines")


def test_only_a_dxf_file_loads_ezdxf(tmp_path):
    code = (
        "import sys, ventres; ventres.read_centrelines(sys.argv[1]); print('ezdxf' in sys.modules)"
    )
    command = [sys.executable, "-c", code, write(tmp_path, "segments")]
    assert subprocess.check_output(command, cwd=ROOT).strip() == b"False"


def test_the_example_is_up_to_date(quiet, tmp_path):
    spiral.write(tmp_path / "spiral.dxf")
    new, kept = (package.read_centrelines(f / "spiral.dxf") for f in (tmp_path, ROOT / "examples"))
    assert kept.table["Length [m]"].tolist() == pytest.approx(new.table["Length [m]"].tolist())


def test_crowded_lines_are_refused_with_the_layers_to_choose_from(ventres, tmp_path):
    ends = [(100 * math.cos(n / 160), 100 * math.sin(n / 160)) for n in range(500)]
    rows = ["Layer,X1 [m],Y1 [m],Z1 [m],X2 [m],Y2 [m],Z2 [m]", "Drive,0,0,50,90,0,50"]
    rows += [f"Splays,{x},{y},0,{-x},{-y},0" for x, y in ends]
    (tmp_path / "a.csv").write_text("\n".join(rows), encoding="ascii")
    run = ventres("centrelines", "a.csv")
    assert run.codes[0] == "lines-too-crowded"
    assert "Drive" in run.err and "Splays" in run.err
