from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from tests.oracles import ROOT
from tests.reports.looking import open_headers, open_width, text_boxes
from ventres import (
    Q_,
    Air,
    Airway,
    Arch,
    Circle,
    Ellipse,
    MeasuredSection,
    Rectangle,
    Trapezoid,
    VentresError,
    solve_network,
)
from ventres.airways import fields
from ventres.fans import fields as fan
from ventres.jobs import templates
from ventres.jobs.common import options
from ventres.jobs.common.paths import PATHS
from ventres.jobs.network import read as network
from ventres.jobs.network.saving import write_filled
from ventres.jobs.registry import JOBS
from ventres.mine import fields as mine
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import Rank

CALCULATOR = ROOT / "templates" / "calculator.xlsx"


def typed_tables(job):
    """Paths come from a drawing, so no template has that sheet."""
    return [spec for spec in job.tables.specs if spec is not PATHS]


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("kind", ["airways", "survey", "network"])
@pytest.mark.slow
def test_every_header_of_a_template_is_read_as_itself(ventres, kind, units):
    job = JOBS[kind]
    assert ventres("template", kind, "--units", units).status == 0
    book = openpyxl.load_workbook(f"{kind}.xlsx")
    for spec in typed_tables(job):
        sheet = book[spec.name]
        matches = [Matcher(spec, Choices()).match(cell.value) for cell in sheet[1]]
        assert {match.field for match in matches} == {
            k for k in spec.fields.values() if not k.audited
        }
        assert all(m.rank is Rank.HEADER and m.unit in (None, m.field.unit(units)) for m in matches)
        assert all(cell.comment.text for cell in sheet[1])
    assert book.worksheets[0].column_dimensions["A"].number_format == "@"
    assert book.worksheets[0].data_validations.count >= 2
    assert "headers and no rows" in ventres(kind, f"{kind}.xlsx").err
    assert "may hold your work" in ventres("template", kind).err


def test_a_filled_template_with_its_settings(ventres, airways):
    ventres("template", "airways")
    book = openpyxl.load_workbook("airways.xlsx")
    row = {"Airway": "1-2", "Resistance [Ns²/m⁸]": 0.12, "Airflow [m³/s]": 10}
    book["Airways"].append([row.get(cell.value) for cell in book["Airways"][1]])
    next(row for row in book["Settings"] if row[0].value.startswith("Density"))[1].value = 1.1
    book.save("airways.xlsx")
    run = airways("airways.xlsx")
    assert (run.drops, run.err) == ([pytest.approx(11)], "")


def examples(path, sheet):
    """The example row, as a user would copy it."""
    boxes = text_boxes(path, sheet)
    return {column: text[5:] for column, text in boxes if text.startswith("e.g. ")}


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("kind", ["airways", "survey", "network"])
def test_each_table_shows_a_sound_example_that_is_in_no_cell(ventres, kind, units):
    job = JOBS[kind]
    ventres("template", kind, "--units", units, "-o", "t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    specs = {s.name: s for s in typed_tables(job)}
    for name in specs:
        sheet, example = book[name], examples("t.xlsx", book[name])
        assert sheet.max_row == 1
        assert len(example) >= 2
        assert {sheet[1][i].value.split(" [")[0] for i in example} <= {*open_headers(sheet)}
        assert open_width(sheet) < 220
        sheet.append({column + 1: text for column, text in example.items()})
    book.save("t.xlsx")
    [inputs] = job.read(["t.xlsx"], options.Options(decimal="point"))
    assert inputs.tables.keys() == specs.keys()
    for table in inputs.tables.values():
        assert (table.numbers, table.problems()) == ([2], [])


def test_the_example_airway_computes(ventres, airways):
    ventres("template", "airways")
    book = openpyxl.load_workbook("airways.xlsx")
    for column, text in examples("airways.xlsx", book["Airways"]).items():
        book["Airways"].cell(2, column + 1, text)
    book.save("airways.xlsx")
    # k L per Q² / A³
    assert airways("airways.xlsx").drops == [pytest.approx(0.012 * 620 * 17 * 70**2 / 18**3)]


def test_a_new_column_folds_and_an_audited_one_stays_out(tmp_path, monkeypatch):
    new = fields.LENGTH.like("novel", "Novel", "A column of the future.")
    spec = replace(network.AIRWAYS, fields={**network.AIRWAYS.fields, "novel": new})
    monkeypatch.setattr(network, "TABLES", replace(network.TABLES, main=spec))
    templates.write("network", path := tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(path)["Airways"]
    headers = {cell.value.split(" [")[0] for cell in sheet[1]}
    assert "Novel" in headers - {*open_headers(sheet)}
    assert "Airflow" not in headers
    assert "folded" in text_boxes(path, sheet)[0][1]


@pytest.mark.parametrize(
    ("kind", "more"), [("survey", []), ("network", ["Total airflow", "Prefer"])]
)
def test_a_mines_template_has_the_settings_of_its_surface(tmp_path, kind, more):
    templates.write(kind, path := tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(path)["Settings"]
    values = {name.value.split(" [")[0]: value for name, value, *_ in sheet}
    assert {"Openings", *(field.header for field in mine.SURFACE), *more} <= values.keys()
    assert values["Openings"].number_format == "@"  # Or Excel would make a date of 1-2.


def test_a_filled_workbook_gives_its_values_back(tmp_path):
    random = np.random.default_rng(1)
    names = ["001", "1.10", "=1+1", "1-2", "<r>x</r>", *(f"A{i}" for i in range(195))]
    figures = {
        fields.RESISTANCE: random.uniform(0.001, 10, 200),
        fields.ARCH_RISE: np.append(random.uniform(1, 2, 199), np.nan),
        fields.DRY_BULB: np.append(293.25, random.uniform(280, 310, 199)),
    }
    texts = {fields.NAME: names, fields.START: names, fields.END: names[::-1]}
    columns = [*texts.items(), *figures.items(), (fields.LENGTH, np.full(200, np.nan))]
    settings = {mine.OPENINGS: "001", mine.SURFACE_DENSITY: 1.1 + 0.1, fields.WET_BULB: 288.15}
    write_filled(path := tmp_path / "n.xlsx", {"Airways": columns}, settings)

    [inputs] = JOBS["network"].read([path], options.Options())
    rows = inputs.tables["Airways"].rows
    assert rows.text("name").tolist() == rows.text("start").tolist() == names
    for field, values in figures.items():
        np.testing.assert_array_equal(rows[field.key], values)
    assert {field: inputs.settings.setting(field).value for field in settings} == settings
    book = openpyxl.load_workbook(path)
    shown = ["Airway", "From", "To", "Arch rise", "Resistance", "Dry bulb"]
    assert open_headers(book["Airways"]) == shown
    assert 20.1 in [cell.value for cell in book["Airways"][2]]
    assert not any(examples(path, book[name]) for name in ("Airways", "Fans", "Junctions"))


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_filled_network_solves(tmp_path, units):
    airways = {
        fields.NAME: ["In", "Out"],
        fields.START: ["Surface", "A"],
        fields.END: ["A", "Surface"],
        fan.FAN: ["", "Main"],
        fields.RESISTANCE: [0.1, 0.3],
    }
    curve = {fan.CURVE_FAN: ["Main"], fan.A0: [1250], fan.A2: [-0.1]}
    tables = {"Airways": list(airways.items()), "Fans": list(curve.items())}
    write_filled(path := tmp_path / "n.xlsx", tables, {}, units)
    flows = solve_network(path, units="si").table["Airflow [m3/s]"]
    assert list(flows) == pytest.approx([50, 50])  # 1,250 - 0.1 Q² = 0.4 Q²


@pytest.mark.parametrize(
    ("name", "words"), [("n.xlsx", "infinite resistance"), ("n.csv", "with .xlsx")]
)
def test_what_cannot_be_filled_is_refused(tmp_path, name, words):
    with pytest.raises(VentresError, match=words):
        write_filled(tmp_path / name, {"Airways": [(fields.RESISTANCE, [np.inf])]}, {})
    assert not list(tmp_path.iterdir())


def named(book):
    return {
        name: book.active[to.value.split("!")[1].replace("$", "")]
        for name, to in book.defined_names.items()
    }


def values(path):
    return {
        name: cell.value
        for name, cell in named(openpyxl.load_workbook(path, data_only=True)).items()
    }


def metres(kind, *sizes):
    return kind(*(Q_(size, "m") for size in sizes))


SECTIONS = [
    ({"Diameter": 5}, metres(Circle, 5)),
    ({"Width": 6, "Height": 2}, metres(Rectangle, 6, 2)),
    ({"Shape": "arch", "Width": 5, "Height": 4.5}, metres(Arch, 5, 4.5)),
    ({"Width": 5, "Height": 4, "Arch_rise": 1}, metres(Arch, 5, 4, 1)),
    ({"Width": 5, "Height": 3, "Top_width": 3}, metres(Trapezoid, 5, 3, 3)),
    ({"Shape": "ellipse", "Width": 6, "Height": 3}, metres(Ellipse, 6, 3)),
    ({"Measured_area": 12, "Measured_perimeter": 15}, MeasuredSection("12 m2", "15 m")),
]
# Section, roughness in mm or k, and airflow: laminar, transitional, zero and reversed among them.
CASES = [
    *((section, {"Roughness": 150}, 60) for section in range(7)),
    *((section, {"Roughness": 20}, 0.02) for section in (0, 1, 5)),
    (1, {"Roughness": 20}, 0.18),
    (0, {"Roughness": 0}, 0.3),
    (0, {"Roughness": 20}, 0),
    (1, {"Given_k": 0.012}, -40),
]
REFUSED = [
    ({"Width": 4}, "Clear the dimensions"),
    ({"Given_k": 0.01}, "not both"),
    ({"Density": 0.075}, "Density is not believable"),
    ({"Length": "400 m"}, "numbers alone"),
    ({"Roughness": 5000}, "half the diameter"),
]


@pytest.fixture(scope="module")
def recalculated(libreoffice, tmp_path_factory):
    """The calculator as it opens, then with each case, then with each bad input."""
    air = {"Depth": 120, "Shock_factor": 1.5, "Dry_bulb": 28, "Density": 1.05, "Start_pressure": 91}
    cleared = dict.fromkeys(("Diameter", "Roughness"))
    edits = [cleared | air | SECTIONS[s][0] | wall | {"Airflow": q} for s, wall, q in CASES]
    folder, paths = tmp_path_factory.mktemp("calculator"), []
    for number, edit in enumerate([{}, *edits, *(edit for edit, _ in REFUSED)]):
        book = openpyxl.load_workbook(CALCULATOR)
        for name, value in edit.items():
            named(book)[name].value = value
        paths.append(folder / f"{number}.xlsx")
        book.save(paths[-1])
    return [values(path) for path in libreoffice("xlsx", *paths)]


def test_the_calculator_opens_with_mcphersons_shaft():
    stored = values(CALCULATOR)
    assert stored["Pressure_drop"] == pytest.approx(55.348, abs=5e-4)
    assert stored["End_pressure"] == pytest.approx(104.65184, abs=5e-6)


@pytest.mark.slow
def test_the_calculators_stored_values_are_its_formulas(recalculated):
    for name, stored in values(CALCULATOR).items():
        expected = pytest.approx(stored, rel=1e-12) if isinstance(stored, float) else stored or None
        assert (recalculated[0][name] or None) == expected, name


@pytest.mark.parametrize("case", range(len(CASES)))
def test_the_calculator_agrees_with_the_library(recalculated, case, quiet):
    section, wall, airflow = CASES[case]
    wall = (
        {"k": Q_(wall["Given_k"], "kg/m3")}
        if "Given_k" in wall
        else {"roughness": Q_(wall["Roughness"], "mm")}
    )
    airway = Airway(
        SECTIONS[section][1], length="400 m", elevation_change="-120 m", shock_factor=1.5, **wall
    )
    flow = airway.flow(
        Q_(airflow, "m3/s"), Air(temperature="28 C", density="1.05 kg/m3", pressure="91 kPa")
    )
    library = {
        "Reynolds": flow.reynolds,
        "Friction_f": flow.chezy_darcy_f,
        "Rational_resistance": flow.rational_resistance.m,
        "Resistance": flow.resistance.m,
        "Pressure_drop": flow.pressure_drop.m,
    }
    cells = recalculated[1 + case]
    assert cells["Regime"] == flow.regime
    assert {name: cells[name] for name in library} == pytest.approx(library, rel=5e-4, abs=0)
    assert 1e3 * cells["End_pressure"] == pytest.approx(flow.end_pressure.m, abs=0.05)


def test_the_calculator_gives_no_number_for_bad_input(recalculated):
    for cells, (_, words) in zip(recalculated[-len(REFUSED) :], REFUSED, strict=True):
        assert words in cells["Advice"]
        assert not cells["Pressure_drop"]
