"""What stands around a table: when it is doubted, and when it does no harm."""

import pytest

from tests.samples import DRIFT, ROW


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[*DRIFT, None, "Item", "Shock factor"], [*ROW, None, "Bend", 0.75]], "beyond an empty"),
        ([[*DRIFT, None, "Density (kg/m3)"], [*ROW, None, 0.95], ROW], "beyond an empty"),
        ([[*DRIFT, "Shock factor 1", "Shock factor 2"], [*ROW, 0.5, 1]], "another column gives"),
        ([[*DRIFT, "Shock factor"], [*[None] * 6, "Entry", "Exit"], [*ROW, 1, 1]], "no header"),
        ([[*DRIFT, "X entry"], [*ROW, 0.5]], "may be Shock factor"),
        ([[*DRIFT, "Local losses"], [*ROW, 0.5]], "may be Shock factor"),
        ([[*DRIFT[:5], "Q [Nm3/s]"], ROW], "may be Airflow"),
        ([[*DRIFT, "Type"], [*ROW, "Arched"]], "may be Shape"),
        ([[*DRIFT, "Site air (lb/ft3)"], [*ROW, 0.06]], "may be Density"),
        ([[*DRIFT[:5], "CFM"], ROW], "may be Airflow"),
        (
            [[*[None] * 5, "Legal limits"], [*DRIFT[:5], "Velocity (m/s)"], [*ROW[:5], 8]],
            'ignored "Legal limits"',
        ),
        ([DRIFT, ROW, ROW, [None, *ROW[1:]]], "has no name"),
    ],
)
def test_a_column_or_row_that_may_be_misread_is_doubted(airways, rows, words):
    assert any(
        line.startswith("Check") and words in line for line in airways(rows).err.splitlines()
    )


@pytest.mark.parametrize(
    "rows",
    [
        [DRIFT, ROW, [], ["Fan", "kW", "Pa"], ["F1", 90, 1500]],
        [DRIFT, ROW, [], ["Fan", "Power (kW)", "Pressure (Pa)"], ["F1", 90, 1500]],
        [DRIFT, ROW, ["Prepared by:", "day shift", "Date:", "2026-05-01"], ["Σ", None, None, 450]],
        [DRIFT, [None, "m", "m", "m", "-", "m³/s"], ROW],
        [
            ["Drift", "Width", "Height", "Length", "Friction factor", "Airflow"],
            [None, "W", "H", "L", "k", "Q"],
            [None, "m", "m", "m", "kg/m3", "m3/s"],
            ROW,
        ],
        [[*DRIFT[:4], "K (x10^-10)", "Q (000 cfm)"], [*ROW[:4], 64.677344, 127.1328]],
        [[*DRIFT[:5], "Q (cfm)"], [*ROW[:5], "127,133"]],
        [
            [*DRIFT, "Pressure drop (Pa)", "Hydraulic diameter (m)", "Shock loss (Pa)"],
            [*ROW, 1, 2, 3],
        ],
    ],
)
def test_more_ways_to_keep_one_drift(airways, rows):
    run = airways(rows)
    assert (run.status, run.drops) == (0, [pytest.approx(157.5, rel=1e-5)]), run.err
    assert run.rows[0]["Airway"] == "A"
    assert "Start pressure" not in run.err
