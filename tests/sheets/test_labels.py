"""Labelled values round a table: each is taken or named, and never both."""

import pytest

from tests.samples import DRIFT, ROW

AIRWAYS = [["From", "To", "R (Ns2/m8)", "Fan"], ["Surface", "Surface", 0.25, "F1"]]
CURVE = [["Fan", "Q (m3/s)", "Pressure (Pa)"], ["F1", 0, 750], [None, 100, 750]]


def checks(run):
    return [line for line in run.err.splitlines() if not line.startswith("Note")]


@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize(
    "lines",
    [
        [["Site density", 0.96, "kg/m3"]],
        [["Site air density (kg/m3):", None, 0.96]],
        [["Actual density", 0.96, "kg/m3"]],
        [["Mine air density = 0.96 kg/m3"]],
        [["Densidad real", 0.96, "kg/m3"]],
        [["Density (kg/m3)"], [0.96]],
    ],
)
def test_the_sites_density_is_taken(airways, lines, below):
    run = airways([DRIFT, ROW, [], *lines] if below else [*lines, [], DRIFT, ROW])
    assert (run.drops, checks(run)) == ([pytest.approx(126)], [])
    assert ": ventres ignored" not in run.err


def test_values_under_their_labels(airways):
    run = airways([["Density (kg/m3)", "Crew"], [0.96, 4], [], DRIFT, ROW])
    assert (run.drops, "table: B2." in run.err) == ([pytest.approx(126)], True)
    run = airways([["Level", "Density (kg/m3)"], ["A", 0.96], ["B", 1.1], [], DRIFT, ROW])
    assert (run.drops, len(checks(run))) == ([pytest.approx(157.5)], 1)


@pytest.mark.parametrize(
    "line",
    [
        ["Standard density", 1.1, "kg/m3"],
        ["Air at the face (lb/ft³)", 0.06],
        ["All at 0,95 кг/м3"],
        ["Return air", "0.95 kg/m3"],
    ],
)
def test_any_other_density_is_a_check(airways, line):
    run = airways([line, [], DRIFT, ROW])
    [check] = checks(run)
    assert (run.drops, f'"{line[0]}"' in check) == ([pytest.approx(157.5)], True)
    assert "above the table" not in run.err
    assert checks(airways([line, [], DRIFT, ROW], "--set", "Density=1.2 kg/m3")) == []
    assert checks(airways([["Cost/m3", 12], [], DRIFT, ROW])) == []


@pytest.mark.parametrize(
    "standard", [["Standard density", 1.2, "kg/m3"], ["Air density", 1.2, "kg/m3", "(standard)"]]
)
def test_the_standard_density_is_not_the_sites(airways, standard):
    rows = [standard, ["Mine air density", 0.96, "kg/m3"], [], DRIFT, ROW]
    assert airways(rows).drops == [pytest.approx(126)]


@pytest.mark.parametrize(
    ("label", "own", "density", "severity"),
    [("Curve density", None, 1, "Note"), ("Curve density", 0.9, 0.9, "Note"),
     ("Site density", None, 1.2, "Check")],
)  # fmt: skip
def test_a_label_on_another_table_fills_its_blanks(
    ventres, workbook, label, own, density, severity
):
    fans = [[label, 1.0, "kg/m3"], [], [*CURVE[0], "Density (kg/m3)"], [*CURVE[1], own], CURVE[2]]
    run = ventres("network", workbook(AIRWAYS, Fans=fans), "-o", "-")
    assert run.column("Airflow [m3/s]") == [pytest.approx((750 * 1.2 / density / 0.25) ** 0.5)]
    [message] = [line for line in run.err.splitlines() if label in line]
    assert message.startswith(severity)


def test_a_label_is_no_point_of_a_curve(ventres, workbook):
    fans = [["Airflow", 60, "m3/s"], [], ["Fan", "a0 (Pa)"], ["F1", 900]]
    run = ventres("network", workbook(AIRWAYS, Fans=fans), "-o", "-")
    assert (run.column("Airflow [m3/s]"), "is ignored" in run.err) == ([pytest.approx(60)], True)
