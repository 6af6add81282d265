"""Calibrating a calibrated model again, on the made-up mine of five levels."""

import numpy as np
import openpyxl
import pytest

from tests.calibration import ladder, test_what_ifs
from tests.calibration.ladder import P, Q, R
from tests.calibration.test_fitted_regulators import cells_of
from tests.calibration.test_ranges import RELEASED
from ventres import calibrate, read_network

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("quiet")]
LOW, HIGH = "Lowest resistance [Ns2/m8]", "Highest resistance [Ns2/m8]"
TRUE = {"Level 3": 0.8, "Ramp 2": 0.012}
MEASURED = {"Measured airflow [m3/s]": Q, "Measured pressure drop [Pa]": P}
NEXT = ladder.survey(TRUE | {"Level 2": 0.78})
ORDINARY = 2 * 1.96 * 0.5  # The width in ln R of a stated resistance, before any reading
DRIFT = 2 * 1.96 * 0.1


def fit(*inputs):
    report = calibrate(*inputs, units="si")
    table = report.table.set_index("Airway")
    return table.assign(width=np.log(table[HIGH] / table[LOW])), {p.code for p in report.problems}


@pytest.fixture(scope="module", params=["si", "us"])
def first(request, tmp_path_factory):
    """A workbook that was calibrated to its Measured columns, and its figures in SI."""
    model = ladder.model(**{header: ladder.survey(TRUE)[key] for header, key in MEASURED.items()})
    path = tmp_path_factory.mktemp("first") / "first.xlsx"
    calibrate(model, units=request.param).save(path)
    return path, fit(model)[0]


def edited(path, folder, cells):
    workbook = openpyxl.load_workbook(path)
    sheet = workbook["Airways"]
    for (name, header), value in cells.items():
        if header.split(" [")[0] not in cells_of(workbook, name):
            sheet.cell(1, sheet.max_column + 1, header)
        cell = cells_of(workbook, name)[header.split(" [")[0]]
        cell.value = value(cell.value) if callable(value) else value
    workbook.save(folder / "edited.xlsx")
    return folder / "edited.xlsx"


def test_a_small_survey_keeps_what_the_last_one_settled(first):
    path, before = first
    after, codes = fit(path, NEXT.loc[["Level 2"]])
    assert "calibrated-before" in codes
    expected = np.hypot(before["width"], DRIFT)
    assert (after["width"] < 1.01 * expected).all()
    assert after["width"]["Ramp 4"] == pytest.approx(expected["Ramp 4"], rel=0.02)
    assert set(after["Known from"]) == set(before["Known from"]) == {"the readings"}


def test_a_network_starts_from_its_other_fits(first):
    path, before = first
    mine = read_network(path).with_changed("Ramp 3", resistance="0.01 Ns2/m8")
    after, codes = fit(mine, NEXT.loc[["Level 2"]])
    assert "calibrated-before" in codes
    assert after["width"]["Ramp 4"] == pytest.approx(
        np.hypot(before["width"]["Ramp 4"], DRIFT), 0.2
    )
    assert after["Known from"]["Ramp 4"] == "the readings"
    assert after["width"]["Ramp 3"] == pytest.approx(ORDINARY, rel=0.05)


@pytest.mark.parametrize(
    ("name", "resistance"), [("Level 4", 6), ("Ramp 3", 0.5), ("Level 1 door", 0.5)]
)
def test_a_new_event_is_found(first, name, resistance):
    report = calibrate(first[0], ladder.survey(TRUE | {name: resistance}), units="si")
    assert [p.name for p in report.problems if p.code == "resistance-changed"] == [name]
    assert report.table.set_index("Airway")[R][name] == pytest.approx(resistance, rel=0.1)
    assert set(report["Readings"]["Fitted"]) == {"yes"}


def test_a_cleared_fall_is_found(tmp_path):
    calibrate(ladder.model(), ladder.survey({"Level 4": 20})).save(path := tmp_path / "fall.xlsx")
    assert fit(path, ladder.survey())[0][R]["Level 4"] == pytest.approx(1.5 / 4, rel=0.1)


def test_what_the_user_gives_wins(first, tmp_path):
    cells = {
        ("Ramp 4", "Resistance"): lambda value: 1.05 * value,
        ("Raise 4", "Resistance uncertainty [%]"): 300,
        ("Ramp 3", "Hold"): "yes",
    }
    width = fit(edited(first[0], tmp_path, cells), NEXT.loc[["Level 2"]])[0]["width"]
    expected = [ORDINARY, 2 * np.log(4), 0]
    assert width[[name for name, _ in cells]].tolist() == pytest.approx(expected, rel=0.03)


def test_the_same_readings_do_not_count_twice(first, tmp_path):
    path, before = first
    calibrate(path).save(again := tmp_path / "again.xlsx")
    for inputs in ([path], [again], [path, ladder.survey(TRUE)]):
        after, codes = fit(*inputs)
        assert "readings-fitted-before" in codes
        assert (after["width"] > 0.9999 * before["width"]).all()
        assert (after["width"] < 1.3 * before["width"]).all()


def test_old_readings_do_not_pass_for_new_ones_two_quarters_on(first, tmp_path):
    calibrate(first[0], NEXT).save(path := tmp_path / "second.xlsx")
    assert "no-readings" in fit(path)[1]


def test_new_readings_in_the_measured_columns_are_new(first, tmp_path):
    cells = {(n, h): lambda value: 1.001 * value for n in ladder.AIRWAYS for h in MEASURED}
    assert "calibrated-before" in fit(edited(first[0], tmp_path, cells))[1]


def test_a_resistance_that_was_fixed_is_not_known(tmp_path):
    calibrate(ladder.model(Hold={"Ramp 4": "yes"}), NEXT).save(path := tmp_path / "held.xlsx")
    path = edited(path, tmp_path, {("Ramp 4", "Hold"): None})
    after, _ = fit(path, ladder.survey().loc[["Level 2"]])
    assert after["width"]["Ramp 4"] == pytest.approx(ORDINARY, rel=0.03)


def test_walls_doors_and_shock_losses_are_not_taken_for_edits(tmp_path):
    calibrate(test_what_ifs.model(), test_what_ifs.survey()).save(path := tmp_path / "walls.xlsx")
    before = fit(test_what_ifs.model(), test_what_ifs.survey())[0]
    expected = np.hypot(before["width"], DRIFT)
    assert fit(path)[0]["width"].tolist() == pytest.approx(expected.tolist(), rel=0.05)


def test_a_released_calibration_starts_as_an_ordinary_model():
    for model in (RELEASED, read_network(RELEASED)):
        assert "earlier-intervals-unused" in fit(model)[1]


def test_a_lining_near_its_floor_has_the_k_of_its_airways():
    """Every wall is truly 0.004 kg/m³, and was typed as 0.012."""
    model = ladder.model().drop(columns=R).assign(**{"Area [m2]": 16, "Perimeter [m]": 16})
    model["k [kg/m3]"] = 0.012
    model["Length [m]"] = [r / 0.004 * 16**2 / 100 for *_, r in ladder.AIRWAYS.values()]
    model["Fan pressure [Pa]"] /= 100
    legs = ladder.survey().assign(**{P: lambda legs: legs[P] / 100})
    [k] = calibrate(model, legs)["Linings"]["k factor [kg/m3]"]
    assert k == pytest.approx(0.004, rel=0.15)
