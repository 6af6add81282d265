"""What-ifs on a calibrated model, against the square law worked by hand.

The mine is an intake, then three levels side by side, then a return with a fan of fixed pressure.
"""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.calibration.ladder import P, Q, R
from ventres import calibrate, read_network, solve_network
from ventres.calibration.parts import shared

pytestmark = pytest.mark.usefixtures("quiet")
ADDED, WHOLE = "Added resistance [Ns2/m8]", "Fitted whole resistance [Ns2/m8]"
FAN, LEVELS = 1500, ["Door", "Regulator", "Bends"]
PER_K = 16 / 16**3  # The resistance of a metre of 4 m by 4 m, for a k of 1.
WALLS = {"Intake": 900, "Door": 100, "Regulator": 400, "Bends": 1500 + 200, "Return": 600}
WALLS = {name: 0.015 * length * PER_K for name, length in WALLS.items()}
SHOCK = 1.2 * 12 / (2 * 16**2)
TRUE = {**WALLS}
for name, more in {"Door": 12, "Regulator": 0.4, "Bends": SHOCK}.items():
    TRUE[name] += more


def flows(**changes):
    resistance = TRUE | changes
    levels = sum(resistance[name] ** -0.5 for name in LEVELS) ** -2
    total = (FAN / (resistance["Intake"] + levels + resistance["Return"])) ** 0.5
    shares = {name: total * (levels / resistance[name]) ** 0.5 for name in LEVELS}
    return {"Intake": total, **shares, "Return": total}


def model(**columns):
    """Its k is 0.012 for a true 0.015, and its doors are 8 and 0.3 for a true 12 and 0.4."""
    table = pd.DataFrame(
        {
            "Airway": list(TRUE),
            "From": ["Surface", "A", "A", "A", "B"],
            "To": ["A", "B", "B", "B", "Surface"],
            "Width [m]": 4,
            "Height [m]": 4,
            "Length [m]": [900, 100, 400, 1500, 600],
            "k [kg/m3]": 0.012,
        }
    )
    columns = {
        ADDED: {"Door": 8, "Regulator": 0.3},
        "Shock factor": {"Bends": 10.5},
        "Fittings": {"Bends": "2 x sharp bend"},
        "Equivalent length [m]": {"Bends": 200},
        "Fan pressure [Pa]": {"Return": FAN},
    } | columns
    return table.assign(**{header: table["Airway"].map(cells) for header, cells in columns.items()})


def survey():
    return pd.DataFrame([{"Leg": n, Q: q, P: TRUE[n] * q**2} for n, q in flows().items()])


@pytest.fixture(params=["si", "us"])
def book(request, tmp_path):
    calibrate(model(), survey(), units=request.param).save(path := tmp_path / "fitted.xlsx")
    return path


def edit(path, name, factors):
    """Multiply some cells of a row, or with None clear them."""
    workbook = openpyxl.load_workbook(path)
    header, *lines = workbook["Airways"].rows
    [line] = [line for line in lines if line[0].value == name]
    cells = {top.value.split(" [")[0]: cell for top, cell in zip(header, line, strict=True)}
    for column, factor in factors.items():
        cells[column].value = None if factor is None else cells[column].value * factor
    workbook.save(path)


def solved(path):
    report = solve_network(path, units="si")
    return report.table.set_index("Airway"), report.problems


def checks(problems):
    return [problem.message for problem in problems if problem.severity != "note"]


def of_resistances(problems):
    return [problem for problem in problems if "esistance" in problem.message]


@pytest.mark.parametrize(
    ("name", "change", "true"),
    [
        ("Door", {"added_resistance": "0 Ns2/m8"}, WALLS["Door"]),
        ("Door", {"added_resistance": None}, WALLS["Door"]),
        ("Door", {"resistance": "0.5 Ns2/m8"}, 0.5),
        ("Regulator", {"added_resistance": "0.1 Ns2/m8"}, WALLS["Regulator"] + 0.1),
        ("Regulator", {"k": "0.005 kg/m3"}, WALLS["Regulator"] / 3 + 0.4),
        ("Bends", {"k": "0.005 kg/m3"}, WALLS["Bends"] / 3 + SHOCK),
    ],
)
def test_a_what_if_means_what_it_did_before(book, name, change, true):
    airflow = read_network(book).with_changed(name, **change).solve().airflow(name).m
    assert airflow == pytest.approx(flows(**{name: true})[name], rel=0.02)


def test_the_parts_add_up_to_the_whole_that_the_limits_are_of(tmp_path):
    report = calibrate(model(), survey())
    table = report.table.set_index("Airway")
    assert (table[R] + table[ADDED].fillna(0)).tolist() == pytest.approx(table[WHOLE], rel=1e-12)
    assert table[WHOLE].to_dict() == pytest.approx(TRUE, rel=0.03)
    assert table[R]["Door"] == pytest.approx(WALLS["Door"], rel=0.06)
    assert table["Lowest resistance [Ns2/m8]"]["Door"] < 12
    assert table["Highest resistance [Ns2/m8]"]["Door"] > 12
    report.save(tmp_path / "fitted.xlsx")
    lines = openpyxl.load_workbook(tmp_path / "fitted.xlsx")["Summary"].values
    former, now = next(line[1:3] for line in lines if line[0] == "Door")
    assert (former, now) == pytest.approx((8 + 0.012 * 100 * PER_K, TRUE["Door"]), rel=0.03)


def test_a_model_with_no_door_has_no_whole():
    columns = calibrate(model().drop(columns=ADDED)).table.columns
    assert not {ADDED, WHOLE} & set(columns)


def test_a_held_door_and_a_door_with_no_wall_stay_doors():
    table = model(Hold={"Regulator": "yes"})
    table.loc[1, ["Width [m]", "Height [m]", "Length [m]", "k [kg/m3]"]] = None
    table = calibrate(table, survey().iloc[[1]]).table.set_index("Airway")
    assert table[ADDED]["Regulator"] == pytest.approx(0.3, rel=1e-12)
    assert table[R]["Door"] == 0
    assert table[ADDED]["Door"] == pytest.approx(12, rel=0.03)


@pytest.mark.parametrize("whole", [1e-6, 0.005, 0.05, 8.01, 1e5])
def test_a_door_found_open_or_shut_leaves_both_parts_positive(whole):
    wall, door = shared(np.array([[0.01], [8]]), np.array([[0.35], [1]]), np.array([whole]))[:, 0]
    assert wall + door == pytest.approx(whole, rel=1e-14)
    assert min(wall, door) > 0
    assert 1 / wall - 1 / 0.01 == pytest.approx(0.35**2 * (1 / door - 1 / 8), rel=1e-9, abs=1e-9)


def test_an_untouched_workbook_is_silent_and_so_is_a_door_retyped(book):
    before, problems = solved(book)
    assert not checks(problems) + of_resistances(problems)
    edit(book, "Door", {"Added resistance": 0})
    table, problems = solved(book)
    assert not of_resistances(problems)
    assert table[Q]["Door"] == pytest.approx(flows(Door=WALLS["Door"])["Door"], rel=0.02)
    assert table[R]["Bends"] == pytest.approx(before[R]["Bends"], rel=1e-12)


@pytest.mark.parametrize("again", [False, True])
@pytest.mark.parametrize(
    ("name", "factors", "true"),
    [
        ("Return", {"Width": 1.25, "Height": 1.25}, WALLS["Return"] / 1.25**5),
        ("Intake", {"Length": 3}, 3 * WALLS["Intake"]),
        ("Regulator", {"Width": 0.5, "Height": 0.5}, 32 * WALLS["Regulator"] + 0.4),
        ("Bends", {"Width": 0.5, "Height": 0.5}, 32 * WALLS["Bends"] + 16 * SHOCK),
    ],
)
@pytest.mark.slow
def test_a_new_size_gets_a_check_whose_advice_works(book, name, factors, true, again):
    if again:
        calibrate(book, survey()).save(book := book.with_name("again.xlsx"))
    before, _ = solved(book)
    edit(book, name, factors)
    table, problems = solved(book)
    [check] = of_resistances(problems)
    assert (check.severity, check.name) == ("check", name)
    assert check.code == "calibrated-resistance-edited"
    assert table[R].tolist() == pytest.approx(before[R].tolist(), rel=1e-9)
    edit(book, name, {"Resistance": None})
    table, problems = solved(book)
    assert not of_resistances(problems)
    assert table[Q][name] == pytest.approx(flows(**{name: true})[name], rel=0.02)


@pytest.mark.parametrize("factor", [1.0001, 1.02, 4, 0.001])
@pytest.mark.parametrize("name", ["Intake", "Door", "Bends"])
def test_a_retyped_resistance_counts_exactly_and_is_no_check(name, factor, tmp_path):
    report = calibrate(model(), survey())
    report.save(path := tmp_path / "fitted.xlsx")
    fitted = report.table.set_index("Airway").fillna({ADDED: 0}).loc[name]
    edit(path, name, {"Resistance": factor})
    table, problems = solved(path)
    assert table[R][name] == pytest.approx(factor * fitted[R] + fitted[ADDED], rel=1e-12)
    assert [p.severity for p in of_resistances(problems)] == ["note"] * (factor != 1.0001)


def test_what_is_assumed_of_every_row_is_said_once():
    report = calibrate(model(), survey())
    assert not report.table["Notes"].fillna("").str.contains("1.2 kg").any()
    assert sum(problem.code == "default-air" for problem in report.problems) == 1


def test_the_summarys_headings_have_room_for_their_units(book):
    sheet = openpyxl.load_workbook(book)["Summary"]
    [cell] = [cell for cell in sheet["B"] if str(cell.value).startswith("Former resistance")]
    assert sheet.row_dimensions[cell.row].height >= 3 * 14  # A line for each of its words.


def test_a_fixed_airflow_reports_its_regulator(tmp_path):
    held = {ADDED: {"Door": 8}, "Fixed airflow [m3/s]": {"Regulator": flows()["Regulator"]}}
    report = calibrate(model(**held), survey())
    [regulator] = report["Regulators"].to_dict("records")
    assert regulator["Regulator resistance [Ns2/m8]"] == pytest.approx(0.4, rel=0.02)
    report.save(path := tmp_path / "fitted.xlsx")
    for problems in (solve_network(path).problems, calibrate(path).problems):
        assert not [problem for problem in problems if "Regulators" in str(problem)]


def test_with_no_fixed_airflow_there_is_no_sheet_of_regulators(book):
    assert "Regulators" not in openpyxl.load_workbook(book).sheetnames
