"""Expected values are Atkinson's R = k L per / A³, or the same sheet with every cell typed."""

import math

import openpyxl
import pytest

import ventres as package
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS, recognise
from ventres.sheets.books import open_book

K, AREA = "k factor [kg/m3]", "Area [m2]"
W, H, D, R = "Width [m]", "Height [m]", "Diameter [m]", "Resistance [Ns2/m8]"
TYPES = [
    ["Name", "Shape", W, H, D, K],
    ["Level", None, 5, 4, None, 0.01],
    ["Raise", None, None, None, 3, 0.005],
    ["Ramp", "arch", 6, 5, None, 0.012],
    ["Blank"],
]
MINE = [
    ["Airway", "From", "To", "Length [m]", "Airway type", "Fan pressure [Pa]", H],
    ["Ramp", "Surface", "A", 900, "Ramp"],
    ["Upper", "A", "B", 300, "Level"],
    ["Lower", "A", "B", 500, "level", None, 3],
    ["Raise", "B", "Surface", 200, "Raise", 500],
]
ARCH = 6 * 2 + math.pi * 4.5, 6 + 4 + 3 * math.pi


def atkinson(k, area, perimeter, length=100):
    return k * length * perimeter / area**3


def circle(diameter):
    return math.pi * diameter**2 / 4, math.pi * diameter


def total_airflow():
    upper, lower = atkinson(0.01, 20, 18, 300), atkinson(0.01, 15, 16, 500)
    ends = atkinson(0.012, *ARCH, 900) + atkinson(0.005, *circle(3), 200)
    return math.sqrt(500 / (ends + (upper**-0.5 + lower**-0.5) ** -2))


@pytest.fixture
def typed(workbook):
    def write(rows, types=TYPES, **others):
        return workbook(**{"Airway types": types, "Airways": rows}, **others)

    return write


def run(job, *paths):
    return JOBS[job].run(JOBS[job].read(paths, Options()))


def column(outcome, header):
    return list(outcome.tables[0].only(header).columns[0].values)


@pytest.mark.parametrize(
    ("kind", "own", "expected"),
    [
        ("Level", {}, atkinson(0.01, 20, 18)),
        ("Level", {H: 3}, atkinson(0.01, 15, 16)),
        ("Level", {D: 2}, atkinson(0.01, *circle(2))),
        ("Ramp", {D: 2}, atkinson(0.012, *circle(2))),
        ("Raise", {W: 2, H: 3}, atkinson(0.005, 6, 10)),
        ("Ramp", {H: 3}, atkinson(0.012, math.pi * 4.5, 6 + 3 * math.pi)),
        ("Ramp", {"Shape": "rectangle"}, atkinson(0.012, 30, 22)),
        ("Level", {"Top width [m]": 11}, atkinson(0.01, 32, 26)),
        ("Level", {AREA: 9}, atkinson(0.01, 9, 12)),
        ("Raise", {AREA: circle(2)[0]}, atkinson(0.005, *circle(2))),
        ("Level", {"Perimeter [m]": 21}, atkinson(0.01, 20, 21)),
        ("Level", {"Lining": "smooth concrete"}, atkinson(0.004, 20, 18)),
        ("Level", {R: 0.7}, 0.7),
        ("Blank", {W: 2, H: 3, K: 0.02}, atkinson(0.02, 6, 10)),
    ],
)
def test_own_cells_win_by_groups(typed, kind, own, expected):
    rows = [["Airway", "Length [m]", "Airway type", *own], ["A", 100, kind, *own.values()]]
    outcome = run("airways", typed(rows))
    assert column(outcome, "Resistance") == pytest.approx([expected])
    assert [p.code for p in outcome.found if p.severity != "note"] == []


def test_a_type_wins_over_settings_and_may_name_a_preset(typed):
    path = typed(
        [["Airway", "Length [m]", "Airway type"], ["A", 100, "Level"], ["B", 100, "Bare"]],
        [["Name", W, H, "Lining"], ["Level", 5, 4, "Bolted"], ["Bare", 5, 4]],
        Presets=[["Name", K], ["Bolted", 0.02]],
        Settings=[["Setting", "Value"], [K, 0.03]],
    )
    expected = [atkinson(k, 20, 18) for k in (0.02, 0.03)]
    assert column(run("airways", path), "Resistance") == pytest.approx(expected)


@pytest.mark.parametrize("job", ["airways", "network"])
@pytest.mark.parametrize(
    ("row", "code", "cell"),
    [
        (["Level"], "blank-type", "Airway types!A4"),
        (["Level", None, 5, 4], "blank-type", "Airway types!A4"),
        (["Level", None, 5, "wide", None, 0.01], "faulty-type", "Airway types!D4"),
        (["Level", None, 5, 4, 3, 0.01], "faulty-type", "Airway types!C4"),
        (["Levels", None, 5, 4, None, 0.01], "unknown-type", "E3"),
    ],
)
def test_an_unusable_type_is_one_error(ventres, typed, job, row, code, cell):
    mine = [line[:6] for line in MINE]
    done = ventres(job, typed(mine, [TYPES[0], *TYPES[2:4], row]))
    [error] = [problem for problem in done.problems if problem.severity == "error"]
    assert error.code == code
    assert cell in error.message
    assert "2 airways" in error.message


def test_with_no_sheet_the_column_is_the_users_own(workbook):
    def results(header):
        rows = [["Airway", W, H, K, "Length [m]", header], ["A", 5, 4, 0.01, 100, "Intake"]]
        table = run("airways", workbook(rows)).tables[0]
        return [(c.header.replace(header, ""), list(c.cells())) for c in table.columns]

    assert results("Airway type") == results("Purpose")


def test_the_sheet_is_not_the_main_table_unless_it_has_lengths(workbook):
    rows = [["Airway", "Length [m]", "Airway type"], ["A", 100, "Level"]]
    path = workbook(**{"Airway types": TYPES, "Register": rows})
    assert recognise([open_book(path, "Airways", None)], Options())[0].name == "airways"
    assert column(run("airways", path), "Airway") == ["A"]
    path = workbook(**{"Airway types": [["Name", D, K, "Length [m]"], ["B", 3, 0.01, 100]]})
    assert column(run("airways", path), "Airway") == ["B"]


def test_a_network_shows_what_came_from_the_type(typed):
    outcome = run("network", typed(MINE))
    assert column(outcome, "Airflow")[0] == pytest.approx(total_airflow())
    [working] = outcome.working(outcome.mine.rows[2:3])
    assert dict(working.facts["Given"])["From its type"] == "Width, k factor"


def test_saving_keeps_the_types_and_each_change(typed, tmp_path, quiet):
    network = package.read_network(typed(MINE))
    network.save(saved := tmp_path / "saved.xlsx")
    sheet = openpyxl.load_workbook(saved)["Airways"]
    cells = {
        header: list(values) for header, *values in sheet.iter_cols(max_row=5, values_only=True)
    }
    assert cells["Airway type"] == ["Ramp", "Level", "level", "Raise"]
    assert (cells[W], cells[H]) == ([None] * 4, [None, None, 3, None])
    assert column(run("network", saved), "Airflow")[0] == pytest.approx(total_airflow())

    round_ramp = network.with_changed("Ramp", diameter="4 m")
    round_ramp.with_changed("Ramp", width="5 m", height="2 m").save(saved)
    outcome = run("network", saved)
    assert column(outcome, "Resistance")[0] == pytest.approx(atkinson(0.012, 10, 14, 900))
    assert column(outcome, "Airway type")[0] == "Ramp"


def test_a_calibrated_model_keeps_the_types(ventres, typed, tmp_path):
    legs = [["Leg", "Airflow [m3/s]", "Pressure drop [Pa]"], ["Raise", total_airflow(), 440]]
    assert ventres("calibrate", typed(MINE, Legs=legs), "-o", "fitted.xlsx").status == 0
    outcome = run("network", tmp_path / "fitted.xlsx")
    assert outcome.model.columns["airway_type"].tolist() == ["Ramp", "Level", "level", "Raise"]
    assert outcome.model.types.names.tolist() == ["Level", "Raise", "Ramp", "Blank"]
    assert not {p.code for p in outcome.found} & {"ignored-sheets", "unknown-type", "blank-type"}


def test_a_leg_takes_its_size_with_a_warning(workbook):
    legs = [
        ["Leg", "Airway type", "Velocity [m/s]", "Pressure drop [Pa]", "Density [kg/m3]"],
        ["A", "Level", 2, 16, 1.2],
    ]
    outcome = run("survey", workbook(**{"Legs": legs, "Airway types": TYPES}))
    assert column(outcome, "Resistance") == pytest.approx([16 / 40**2])
    assert "area-from-type" in [problem.code for problem in outcome.found]


def test_a_comparison_sees_a_changed_type(typed):
    rougher = [TYPES[0], *([*row[:5], 4 * row[5]] for row in TYPES[1:4])]
    outcome = run("compare", typed(MINE), typed(MINE, rougher, file="after.xlsx"))
    assert abs(outcome.mine.airflow).max() == pytest.approx(total_airflow() / 2)


def test_a_planned_model_keeps_the_types(ventres, typed, tmp_path):
    mine = [
        [*MINE[0][:5], H, "Fan", "Adjustable", "Minimum airflow [m3/s]"],
        *([*row[:5], *row[6:]] for row in MINE[1:4]),
        [*MINE[4][:5], None, "Main", "yes", 80],
    ]
    fans = [["Fan", "Airflow [m3/s]", "Pressure [Pa]"]]
    fans += [["Main", q, 2000 - 5 * q] for q in (20, 150, 300)]
    assert ventres("plan", typed(mine, Fans=fans), "-o", "plan.xlsx").status == 0
    outcome = run("network", tmp_path / "plan.xlsx")
    assert column(outcome, "Airflow")[0] == pytest.approx(80, rel=1e-2)
    assert column(outcome, "Airway type")[0] == "Ramp"
    assert outcome.model.types.names.size == 4
