import openpyxl
import pytest

from tests.oracles import ROOT
from ventres import Q_, Air, Airway, Arch, Circle, Ellipse, MeasuredSection, Rectangle, Trapezoid
from ventres.jobs import airways, network, survey
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.sheets.specs import Rank

CALCULATOR = ROOT / "templates" / "calculator.xlsx"


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("job", [airways, survey, network])
def test_every_header_of_a_template_is_read_as_itself(ventres, job, units):
    kind = job.__name__.rpartition(".")[2]
    assert ventres("template", kind, "--units", units).status == 0
    book = openpyxl.load_workbook(f"{kind}.xlsx")
    for spec in job.SPECS:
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
