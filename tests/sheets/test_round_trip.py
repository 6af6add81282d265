"""Every sheet that ventres writes is read back whole, whatever its rows are called."""

import openpyxl
import pytest

from tests.sheets.reading import drops, quietly, warnings_of
from ventres import calculate_airways, calibrate, read_network, reduce_survey, solve_network

NAMES = [
    "m", "average blasted", "Total", "Sum", "max", "Density:", "1-2", "Pa", "kg/m3", "Subtotal 2",
    "Value", "Airway", "From", "Σ",
]  # fmt: skip
# A made-up chain. Each resistance, and each elevation, is the sum of the two before it.
SUMS = [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610]
RESISTANCES = [number / 1000 for number in SUMS]
AIRFLOW = 25.0
FAN_PRESSURE = sum(RESISTANCES) * AIRFLOW**2
GUESSES = {"ignored-rows", "ignored-columns", "row-named-like-total", "name-is-a-date"}


def chain(shift):
    """Airways in series, between junctions that are named like them."""
    names = NAMES[shift:] + NAMES[:shift]
    junctions = ["Surface", *names[:-1], "Surface"]
    return names, list(zip(names, junctions, junctions[1:], strict=False))


def check(report, names):
    assert report.table.iloc[:, 0].tolist() == names
    assert report.table["Airflow [m3/s]"].tolist() == pytest.approx([AIRFLOW] * len(names), 1e-3)
    assert not GUESSES & {problem.code for problem in report.problems}


def mine(workbook, shift):
    names, links = chain(shift)
    rows = [[*link, r, None] for link, r in zip(links, RESISTANCES, strict=True)]
    rows[-1][-1] = names[2]
    fans = [[names[2], 10, FAN_PRESSURE], [None, 20, FAN_PRESSURE], [None, 30, FAN_PRESSURE]]
    return workbook(
        Airways=[["Airway", "From", "To", "R [Ns2/m8]", "Fan"], *rows],
        Fans=[["Fan", "Q [m3/s]", "P [Pa]"], *fans],
        Junctions=[["Junction", "X [m]", "Y [m]"], *zip(names[:-1], SUMS, SUMS, strict=False)],
        Presets=[["Name", "k [kg/m3]"], *([name, 0.012] for name in names)],
    )


def field_sheet(workbook, shift):
    legs = [
        [*link, AIRFLOW, r * AIRFLOW**2, None]
        for link, r in zip(chain(shift)[1], RESISTANCES, strict=True)
    ]
    legs[-1][-1] = FAN_PRESSURE
    headers = ["Leg", "From", "To", "Q [m3/s]", "dP [Pa]", "Fan pressure [Pa]"]
    return workbook([headers, *legs], file="field.xlsx")


@pytest.mark.parametrize("shift", [0, 2, 5])
def test_a_saved_model(workbook, tmp_path, shift):
    quietly(read_network, mine(workbook, shift)).save(tmp_path / "saved.xlsx")
    report = quietly(solve_network, tmp_path / "saved.xlsx")
    check(report, chain(shift)[0])
    assert "junction-not-listed" not in {problem.code for problem in report.problems}


@pytest.mark.parametrize("shift", [0, 2])
def test_survey_results_and_a_calibrated_model(workbook, tmp_path, shift):
    names, results, fitted = chain(shift)[0], tmp_path / "results.xlsx", tmp_path / "fitted.xlsx"
    quietly(reduce_survey, field_sheet(workbook, shift)).save(results)
    check(quietly(solve_network, results), names)
    calibration = quietly(calibrate, mine(workbook, shift), field_sheet(workbook, shift))
    assert not GUESSES & {problem.code for problem in calibration.problems}
    assert not GUESSES & {problem.code for problem in quietly(calibrate, results).problems}
    calibration.save(fitted)
    check(quietly(solve_network, fitted), names)


def test_a_total_added_by_hand_is_still_a_total(workbook, tmp_path):
    quietly(read_network, mine(workbook, 0)).save(path := tmp_path / "saved.xlsx")
    book = openpyxl.load_workbook(path)
    headers = [cell.value for cell in book["Airways"][1]]
    total = [sum(RESISTANCES) if header.startswith("Resistance") else None for header in headers]
    book["Airways"].append(["Total", *total[1:]])
    book.save(path)
    report = quietly(solve_network, path)
    assert report.table["Airway"].tolist() == NAMES
    assert "ignored-rows" in {problem.code for problem in report.problems}


def test_a_surface_connection_may_be_called_value(workbook, tmp_path):
    rows = [["From", "To", "R [Ns2/m8]", "Fan pressure [Pa]"], ["Value", "Surface", 1, 400]]
    network = quietly(read_network, workbook(rows), settings={"Openings": "Value"})
    network.save(tmp_path / "saved.xlsx")
    table = quietly(solve_network, tmp_path / "saved.xlsx").table
    assert table["Airflow [m3/s]"].tolist() == [pytest.approx(20)]


@pytest.mark.parametrize("name", ["average blasted", "Total", "max", "Subtotal 2"])
def test_presets_copied_into_the_users_own_workbook(workbook, name):
    headers = ["Airway", "Width [m]", "Height [m]", "Length [m]", "Lining", "Airflow [m3/s]"]
    presets = [["Name", "k [kg/m3]"], ["smooth", 0.004], ["bolted", 0.012], [name, 0.016]]
    report = calculate_airways(workbook([headers, ["A", 4, 4, 500, name, 60]], Presets=presets))
    assert drops(report) == [pytest.approx(0.016 * 500 * 16 / 16**3 * 60**2)]  # k L P Q² / A³
    assert warnings_of(report) == []
