"""A new opening replaces a fitted regulator. The mine and its square law are test_what_ifs's."""

import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.calibration.ladder import P, Q
from tests.calibration.test_what_ifs import ADDED, TRUE, WALLS, flows, model, solved
from ventres import VentresWarning, calibrate, read_network, solve_network

pytestmark = pytest.mark.usefixtures("quiet")
OPENING, FOOT = "Regulator opening [m2]", 0.3048


def orifice(opening):
    return (1.19 * (1 / opening - 0.65 / 16)) ** 2


def cells_of(workbook, name):
    sheet = workbook["Airways"]
    header, *lines = sheet.rows
    [line] = [line for line in lines if line[0].value == name]
    return {top.value.split(" [")[0]: cell for top, cell in zip(header, line, strict=True)}


def as_released(path):
    """Put the regulator inside the Added resistance, and remove the other fits."""
    workbook = openpyxl.load_workbook(path)
    cells = cells_of(workbook, "Regulator")
    cells["Added resistance"].value = cells["Device part"].value
    cells["Regulator opening"].value = None
    del workbook["Other fits"]
    workbook.save(path)


@pytest.fixture(
    scope="module",
    params=[("si", 0.2, False), ("us", 0, True), ("us", 0.2, True)],
    ids=str,
)
def case(request, tmp_path_factory):
    """The regulator is typed as 1.26 m², and the devices are truly 10 % tighter than typed."""
    units, door, released = request.param
    true = TRUE | {"Regulator": WALLS["Regulator"] + 1.1 * (door + orifice(1.26))}
    survey = [{"Leg": n, Q: q, P: true[n] * q**2} for n, q in flows(**true).items()]
    table = model(**{ADDED: {"Door": 8, "Regulator": door or np.nan}, OPENING: {"Regulator": 1.26}})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of a door beside a regulator
        report = calibrate(table, pd.DataFrame(survey), units=units)
    report.save(path := tmp_path_factory.mktemp("fitted") / "fitted.xlsx")
    if released:
        as_released(path)
    return path, WALLS["Regulator"] + 1.1 * door, FOOT**2 if units == "us" else 1


def typed(path, folder, header, value):
    workbook = openpyxl.load_workbook(path)
    cells = cells_of(workbook, "Regulator")
    if header not in cells:
        sheet = workbook["Airways"]
        top = sheet.cell(1, sheet.max_column + 1, header)
        cells[header] = sheet.cell(cells["Airway"].row, top.column)
    cells[header].value = value
    workbook.save(folder / "typed.xlsx")
    return folder / "typed.xlsx"


def test_an_untouched_model_keeps_its_airflows_with_no_warning(case):
    path, rest, _ = case
    table, problems = solved(path)
    assert table[Q].to_dict() == pytest.approx(flows(Regulator=rest + 1.1 * orifice(1.26)), 0.01)
    assert not [p for p in problems if p.severity != "note" or "differs" in p.code]


def test_in_python_and_after_saving(case, tmp_path):
    path, rest, _ = case
    read_network(path).save(tmp_path / "saved.xlsx")
    for mine in map(read_network, (path, tmp_path / "saved.xlsx")):
        for opening, more in (("2 m2", orifice(2)), (None, 0)):
            after = mine.with_changed("Regulator", regulator_opening=opening).solve()
            expected = flows(Regulator=rest + more)["Regulator"]
            assert after.airflow("Regulator").m == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("opening", [2, 0])
def test_typed_in_the_sheet(case, tmp_path, opening):
    path, rest, unit = case
    table, problems = solved(typed(path, tmp_path, "Regulator opening", opening / unit))
    if opening:
        expected = flows(Regulator=rest + orifice(2))["Regulator"]
        assert table[Q]["Regulator"] == pytest.approx(expected, rel=0.02)
    elif rest == WALLS["Regulator"]:  # With a door, a shut regulator leaks through that.
        assert table[Q]["Regulator"] == 0
    assert "regulator-and-added-resistance" not in [p.code for p in problems]


def test_a_fixed_airflow_sizes_the_whole_regulator(case, tmp_path):
    path, rest, _ = case
    wanted = flows(Regulator=rest + orifice(2))["Regulator"]
    report = solve_network(typed(path, tmp_path, "Fixed airflow [m3/s]", wanted), units="si")
    assert report["Regulators"][OPENING].tolist() == pytest.approx([2], rel=0.03)


def test_calibrating_again_keeps_the_regulator_apart(case, tmp_path):
    path, rest, _ = case
    calibrate(path).save(tmp_path / "again.xlsx")
    after = read_network(tmp_path / "again.xlsx").with_changed("Regulator", regulator_opening=None)
    expected = flows(Regulator=rest)["Regulator"]
    assert after.solve().airflow("Regulator").m == pytest.approx(expected, rel=0.03)


def test_a_regulator_in_a_survey_with_no_model(tmp_path):
    true = TRUE | {"Regulator": WALLS["Regulator"] + orifice(1.26)}
    legs = model(**{OPENING: {"Regulator": 1.26}, ADDED: {"Door": 12}}).assign(
        **{"k [kg/m3]": 0.015}
    )
    legs[Q] = legs["Airway"].map(flows(**true))
    legs[P] = legs["Airway"].map(true) * legs[Q] ** 2
    calibrate(legs).save(tmp_path / "fitted.xlsx")
    mine = read_network(tmp_path / "fitted.xlsx")
    airflow = mine.with_changed("Regulator", regulator_opening="2 m2").solve().airflow("Regulator")
    expected = flows(Regulator=WALLS["Regulator"] + orifice(2))["Regulator"]
    assert airflow.m == pytest.approx(expected, rel=0.02)


def test_a_regulator_that_the_model_gave_as_an_added_resistance(tmp_path):
    """Only its name tells it from a door, which stays beside a new regulator."""
    true = TRUE | {"Regulator": WALLS["Regulator"] + orifice(1.26)}
    survey = [{"Leg": n, Q: q, P: true[n] * q**2} for n, q in flows(**true).items()]
    calibrate(model(), pd.DataFrame(survey)).save(path := tmp_path / "fitted.xlsx")
    expected = flows(Regulator=WALLS["Regulator"] + orifice(2))["Regulator"]
    with pytest.warns(VentresWarning, match="in its place"):
        after = read_network(path).with_changed(["Regulator", "Door"], regulator_opening="2 m2")
    assert after.solve().airflow("Regulator").m == pytest.approx(expected, rel=0.03)
    assert after.solve().airflow("Door").m < flows(**true)["Door"]
    table, problems = solved(typed(path, tmp_path, OPENING, 2))
    assert table[Q]["Regulator"] == pytest.approx(expected, rel=0.03)
    assert "fitted-regulator-replaced" in [problem.code for problem in problems]
