"""Fans in a sheet. Expected values are derived by hand, or by SciPy from the equation."""

import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from ventres import VentresError, solve_network
from ventres.sheets.problems import SheetError

pytestmark = pytest.mark.usefixtures("quiet")

Q, P, STATIC = "Airflow [m3/s]", "Pressure [Pa]", "Static pressure [Pa]"
ETA, POWER, MARGIN = "Efficiency [%]", "Shaft power [kW]", "Stall margin [%]"
FLOWS = [100, 120, 140, 160, 180, 200]
AXIAL = {Q: FLOWS, STATIC: [2600, 2500, 2250, 1850, 1300, 600]}
AXIAL_TOTAL = {Q: FLOWS, "Total pressure (Pa)": [2813, 2807, 2667, 2395, 1990, 1451]}
WORK = {ETA: [68, 76, 81, 80, 71, 48], POWER: [382, 395, 389, 370, 330, 250], "Speed (rpm)": 990}
DIP = {Q: [0, 15, 30, 42, 55, 75, 100], P: [1800, 1400, 1150, 1450, 1650, 1400, 700]}
ANGLES = {
    "Blade angle": [20, None, None, 30, None, None],
    Q: [20, 50, 70, 30, 60, 100],
    P: [700, 500, 100, 1000, 850, 200],
}
LINE = {Q: [0, 200], P: [2000, 0]}  # p = 2000 - 10 Q
STATIC_LINE = {Q: LINE[Q], STATIC: LINE[P]}
OUTLET = {"Outlet area [m2]": 12**0.5}  # Its velocity pressure is 0.05 Q².
HUMPED = {"a0 [Pa]": [1000], "a1 [Pa s/m3]": 20, "a2 [Ns2/m8]": -0.2}


class Run:
    """A mine of one resistance, with a fan row for each of `rows`."""

    def __init__(self, curve, resistance, *rows, forcing=False, density=1.2):
        ends = ["Surface", "A"] if forcing else ["A", "Surface"]
        mine = {"Airway": "Mine", "From": ends[1], "To": ends[0], "R [Ns2/m8]": resistance}
        fans = [
            {"Airway": f"Fan {i}", "From": ends[0], "To": ends[1], "Fan": curve and "F"} | row
            for i, row in enumerate(rows or [{}])
        ]
        tables = {"Airways": pd.DataFrame([mine, *fans]).assign(**{"Density [kg/m3]": density})}
        tables |= {"Fans": pd.DataFrame({"Fan": "F"} | curve)} if curve else {}
        report = solve_network(tables)
        self.flow, self.fans = report.table[Q][0], report["Fans"]
        self.codes = [problem.code for problem in report.problems]
        problems = report["Problems"]
        self.checks, self.notes = (
            " | ".join(problems["Message"][problems["Severity"] == s]) for s in ("check", "note")
        )

    def __getitem__(self, header):
        return self.fans[header][0]


def on_line(resistance, speed=1, count=1):
    """The root of R Q² = 2000 n² - 10 n Q / N."""
    b = 10 * speed / count
    return pytest.approx((math.sqrt(b**2 + 8000 * resistance * speed**2) - b) / (2 * resistance))


def test_a_static_curve_into_the_open():
    run = Run(AXIAL | WORK, 0.075)
    power = PchipInterpolator(FLOWS, WORK[POWER])(run.flow)
    assert run.flow == pytest.approx(158.5, abs=0.05)
    assert run[P] == pytest.approx(0.075 * run.flow**2) == run[STATIC]
    assert run[POWER] == pytest.approx(power)
    assert run[ETA] == pytest.approx(100 * run["Air power [kW]"] / power)
    assert run[MARGIN] == pytest.approx(100 * (1 - 100 / run.flow))
    assert not run.checks
    assert "exit loss" not in run.notes


def test_a_total_curve_with_and_without_its_outlet():
    bare = Run(AXIAL_TOTAL, 0.075)
    assert bare.flow == pytest.approx(170.9, abs=0.05)
    assert "no exit loss is counted" in bare.notes
    assert list(bare.fans)[5:] == ["Air power [kW]", "Notes"]
    for more in ({"Outlet diameter [m]": 2.6}, AXIAL):
        run = Run(AXIAL_TOTAL | more, 0.075)
        assert run.flow == pytest.approx(158.5, abs=0.05)
        moving = 0.6 * (run.flow / (math.pi * 1.3**2)) ** 2
        assert run["Total pressure [Pa]"] - run[P] == pytest.approx(moving, abs=1)
        assert not run.checks
        assert "exit loss" not in run.notes


def test_two_fans_slowed():
    curve = {Q: FLOWS, P: AXIAL[STATIC]} | WORK
    run = Run(curve, 0.075, {"Speed (rpm)": 740, "No. of fans": 2})
    assert run.flow == pytest.approx(139.0, abs=0.05)
    assert "below the first airflow" in run.checks


@pytest.mark.parametrize(
    "row", [{"Fan speed [rpm]": 800}, {"Fan speed [%]": 80}, {"Speed (%)": 80}, {"RPM": "800 rpm"}]
)
def test_the_fan_laws(row):
    curve = LINE | OUTLET | {"Speed [rpm]": 1000, POWER: [100, 300]}
    run = Run(curve, 0.1, row | {"Fans in parallel": 2}, density=0.9)
    assert run.flow == on_line(0.1 + 0.05 / 4, 0.8, 2)
    assert run[POWER] == pytest.approx(2 * (100 + run.flow / 1.6) * 0.8**3 * 0.75)
    assert not run.checks


@pytest.mark.parametrize(
    ("curve", "resistance", "words"),
    [(LINE | OUTLET, 0.1, ""), (STATIC_LINE | OUTLET, 0.05, ""), (STATIC_LINE, 0.1, "too low")],
)
def test_away_from_the_open_a_fan_adds_its_total_pressure(curve, resistance, words):
    run = Run(curve, 0.1, forcing=True)
    assert run.flow == on_line(resistance)
    assert words in run.checks if words else not run.checks


@pytest.mark.parametrize("loss", [{"Fittings": "Exit"}, {"Shock factor": 1}])
@pytest.mark.parametrize(
    ("curve", "area", "resistance"),
    [
        (LINE | OUTLET, 12**0.5, 0.15),
        (LINE | OUTLET, 20, 0.15),
        (LINE | OUTLET, 2, 0.25),  # The row's own exit loses 0.15 Q².
        (STATIC_LINE | OUTLET, 20, 0.1),
        (STATIC_LINE, 2, 0.1),
        (LINE, 2, 0.25),
    ],
)
def test_the_exit_loss_counts_once(loss, curve, area, resistance):
    run = Run(curve, 0.1, {"Area [m2]": area, "R [Ns2/m8]": 0} | loss)
    assert run.flow == on_line(resistance)
    assert "no exit loss" not in run.notes


def test_a_stopped_fan_passes_air():
    booster = {"Airway": "Booster", "From": "B", "To": "A", "Fan": None, "Fan pressure [Pa]": 500}
    intake = {"From": "Surface", "To": "B", "Fan": None, "R [Ns2/m8]": 0.15}
    shut = {"Closed": "yes"}
    run = Run(LINE | OUTLET, 1e11, {"Fan speed [rpm]": 0}, booster, intake, shut)
    assert run[Q] == pytest.approx(50, rel=1e-4)  # 500 = (0.15 + 0.05) Q²
    assert "stopped" in run.notes
    assert not run.checks.count("fan")


def test_a_stopped_fan_beside_a_running_one_is_a_leak():
    run = Run(LINE | OUTLET, 0.05, {}, {"Fan speed [%]": 0})
    assert run.fans[Q].tolist() == pytest.approx([2 * run.flow, -run.flow])
    assert 2 * run.flow == on_line(0.05 + 0.05 / 4)
    assert "backwards through the fan, which is stopped" in run.checks


@pytest.mark.parametrize(
    ("more", "row", "words"),
    [
        ({}, {"Fan speed": 80}, "ignored the column"),
        ({}, {"Blade angle": 25}, "no stated angle"),
        ({"Speed [rpm]": "high"}, {}, "not a number"),
        ({ETA: [0.5, 0.8]}, {}, "80 and not 0.8"),
        ({POWER: [300, None]}, {}, "one shaft power"),
    ],
)
def test_what_cannot_be_used_is_a_check_and_no_refusal(more, row, words):
    run = Run(LINE | more, 0.1, row)
    assert run.flow == on_line(0.1)
    assert words in run.checks


@pytest.mark.parametrize(
    ("more", "row", "code"),
    [
        ({}, {"Fan speed [rpm]": 740}, "fan-speed-without-curve-speed"),
        ({}, {"No. of fans": 1.5}, "fan-count-not-whole"),
        ({"Blade angle": 20}, {"Blade angle": 25}, "no-curve-at-blade-angle"),
        (
            {"Speed [rpm]": 990},
            {"Fan speed [rpm]": 990, "Fan speed [%]": 80},
            "fan-speed-given-twice",
        ),
        ({"Outlet diameter [m]": [2, 3]}, {}, "fan-outlet-sizes-differ"),
        ({STATIC: [2000, 500]}, {}, "fan-pressures-disagree"),
    ],
)
def test_a_contradiction_that_would_change_the_airflow_is_an_error(more, row, code):
    with pytest.raises(SheetError) as refused:
        Run(LINE | more, 0.1, row)
    assert [p.code for p in refused.value.problems if p.severity == "error"] == [code]


@pytest.mark.parametrize(
    "idle",
    [
        {"Fan speed [rpm]": 740, "Closed": "yes"},
        {"Fan speed [rpm]": 740, "No. of fans": 0, "R [Ns2/m8]": 1e5},
        {"Fan speed [%]": 80, "No. of fans": 0, "R [Ns2/m8]": 1e5},
    ],
)
def test_the_speed_of_a_fan_that_does_not_run_is_no_error(idle):
    assert Run(LINE, 0.1, {}, idle).flow == pytest.approx(100, abs=0.1)  # 0.1 leaks back.


def test_two_speeds_that_agree_are_used():
    run = Run(LINE | {"Speed [rpm]": 1000}, 0.1, {"Fan speed [rpm]": 800, "Fan speed [%]": 80})
    assert run.flow == on_line(0.1, speed=0.8)


@pytest.mark.parametrize(
    ("more", "row"),
    [
        ({}, {"Fan speed [rpm]": "VSD"}),
        ({}, {"Fan speed": "80 %"}),
        ({}, {"Fan speed [%]": 740}),
        ({}, {"No. of fans": "2 + 1"}),
        ({"Outlet diameter [m]": 2600}, {}),
        ({STATIC: ["?", "?"]}, {}),
    ],
)
def test_a_bad_cell_that_would_change_the_airflow_is_an_error(more, row):
    with pytest.raises(VentresError) as caught:
        Run(LINE | more, 0.1, row)
    assert caught.value.problems[0].sheet == ("Fans" if more else "Airways")


def test_a_speed_needs_a_curve():
    run = Run(None, 0.1, {"Fan pressure [Pa]": 1000, "Fan speed [%]": 80, "No. of fans": 2})
    assert run.flow == pytest.approx(100)
    assert run.codes.count("fan-setting-without-curve") == 1


@pytest.mark.parametrize(("resistance", "flow"), [(3.01, 20.59), (20, None), (0.6, None)])
def test_any_duty_left_of_the_last_hump_is_a_stall(resistance, flow):
    run = Run(DIP, resistance)
    curve = PchipInterpolator(DIP[Q], DIP[P])
    expected = flow or brentq(lambda q: curve(q) - resistance * q**2, 0, 55)
    assert run.flow == pytest.approx(expected, abs=0.005)
    assert "fan-stalls" in run.codes
    assert "55 m³/s" in run.checks
    assert run[MARGIN] < 0
    assert not Run(DIP, 0.5).checks


@pytest.mark.parametrize("rows", [[{"Fans in parallel": 2}], [{}, {}]])
@pytest.mark.parametrize("resistance", [0.03, 0.06, 0.08, 0.1, 0.11, 0.13])
def test_parallel_fans_with_more_than_one_solution(rows, resistance):
    """Against a search for a balance with one fan left of its peak."""
    curve = PchipInterpolator(DIP[Q], DIP[P])

    def spare(q):
        other = brentq(lambda x: curve(x) - curve(q), 55, 100)
        return curve(q) - resistance * (q + other) ** 2

    another = min(map(spare, np.linspace(7, 54.9, 200))) < 0
    assert another == (resistance > 0.08)
    assert ("parallel-fans-unstable" in Run(DIP, resistance, *rows).codes) == another


def test_fans_that_are_not_side_by_side_or_have_no_hump_have_one_solution():
    assert "parallel-fans-unstable" not in Run(DIP, 0.11, {}, {"Closed": "yes"}).codes
    assert not Run(LINE, 1, {}, {}).checks
    assert "parallel-fans-unstable" in Run(HUMPED, 1, {"No. of fans": 2}).codes


def test_blade_angles():
    with pytest.raises(VentresError, match=r"20° and 30°.*Give the Blade angle"):
        Run(ANGLES, 0.1)
    with pytest.raises(VentresError, match="35° is outside"):
        Run(ANGLES, 0.1, {"Blade angle": 35})
    assert Run(ANGLES, 0.1, {"Blade angle": 20}).flow == pytest.approx(59.3, abs=0.05)
    assert Run(ANGLES, 0.1, {"Blade angle [deg]": "30°"}).flow == pytest.approx(78.8, abs=0.05)
    with pytest.raises(VentresError, match="not a number"):
        Run(ANGLES | {"Blade angle": [*"AAABBB"]}, 0.1)


def test_an_angle_between_two_curves():
    """A quarter of the way from 1600 - 10 Q to 3200 - 10 Q is 2000 - 10 Q."""
    curves = {"Angle": [20, 20, 40, 40], Q: [0, 160, 0, 320], P: [1600, 0, 3200, 0]}
    run = Run(curves | {POWER: [100, 100, 500, 500]}, 0.1, {"Blade angle": 25})
    assert (run.flow, run[POWER], run[ETA]) == (on_line(0.1), pytest.approx(200), pytest.approx(50))
    assert "no curve at 25°" in run.notes


def test_curves_at_several_speeds():
    curves = {"Speed [rpm]": [500, 500, 1005, 995], Q: [0, 90, 0, 200], P: [450, 0, 2000, 0]}
    assert Run(curves, 0.1, {"Fan speed [rpm]": 900}).flow == on_line(0.1, 0.9)
    with pytest.raises(VentresError, match="Give the Fan speed"):
        Run(curves, 0.1)


@pytest.mark.parametrize(
    ("curve", "header", "pressure"),
    [
        (LINE, ETA, 1000),
        (STATIC_LINE, ETA, 1000),
        (STATIC_LINE | OUTLET, "Total efficiency [%]", 1500),
        (STATIC_LINE, "Total efficiency [%]", math.nan),
    ],
)
def test_shaft_power_from_an_efficiency(curve, header, pressure):
    run = Run(curve | {header: 80}, 0.1)  # 100 m³/s
    assert run[ETA] == pytest.approx(80)
    assert run[POWER] == pytest.approx(pressure * 100 / 800, nan_ok=True)


def test_the_shaft_power_tells_which_efficiency_it_is_and_wins():
    both = Run(AXIAL_TOTAL | AXIAL | WORK, 0.075)
    assert both[ETA] == pytest.approx(both[STATIC] * both.flow / both[POWER] / 10)
    assert not both.checks
    run = Run(AXIAL | WORK | {ETA: 90}, 0.075)
    assert "Total efficiency" in run.checks
    assert run[POWER] == pytest.approx(PchipInterpolator(FLOWS, WORK[POWER])(run.flow))
    low = Run(AXIAL | {"Shaft power [W]": WORK[POWER]}, 0.075)
    assert "less than the air power" in low.checks
    assert POWER not in low.fans


def test_an_outlet_that_the_two_pressures_contradict():
    assert "2.6 m across" in Run(AXIAL_TOTAL | AXIAL | {"Outlet diameter [m]": 3.5}, 0.075).checks


@pytest.mark.parametrize(("resistance", "moved"), [(0.1, False), (0.11, False), (0.2, True)])
def test_a_duty_point_is_doubted_far_from_its_flow(resistance, moved):
    constant = {"Fan pressure [Pa]": 1000, "Measured airflow [m3/s]": 100}
    for run in (Run(None, resistance, constant), Run({Q: [100], P: [1000]}, resistance)):
        assert run.flow == pytest.approx((1000 / resistance) ** 0.5)
        assert ("known only at 100 m³/s" in run.checks) == moved


def test_a_duty_point_follows_the_fan_laws():
    run = Run({Q: [100], P: [1500]} | OUTLET, 0.025, {"Fan speed [%]": 50, "No. of fans": 2})
    assert run.flow == pytest.approx(100)  # (1500 - 500) / 4 = 0.025 Q²
    assert not run.checks


def test_the_chart_has_the_system_curve(ventres, workbook):
    rows = [["From", "To", "R [Ns2/m8]", "Fan"], ["Surface", "A", 0.1], ["A", "Surface", None, "F"]]
    path = workbook(rows, Fans=[["Fan", Q, P], ["F", 0, 2000], ["F", 200, 0]])
    assert ventres("network", path, "-o", "out.xlsx").status == 0
    series = openpyxl.load_workbook("out.xlsx")["Charts"]._charts[0].series
    [mine] = [one for one in series if one.tx.v == "System curve"]
    x, y = (np.array([float(p.v) for p in v.numRef.numCache.pt]) for v in (mine.xVal, mine.yVal))
    assert y == pytest.approx(0.1 * x**2)
    assert x[0] < 100 < x[-1]


def test_a_worn_fan_gives_part_of_its_pressure_for_the_same_power():
    """0.8 (3000 - 0.05 Q²) = 0.2 Q² at Q = 100, where a sound fan takes 2500 × 100 / 0.75 W."""
    airways = {"From": ["Surface", "A"], "To": ["A", "Surface"], "Resistance [Ns2/m8]": 0.1}
    airways |= {"Fan": ["Main", None], "Fan condition [%]": [80, None]}
    flows = [50, 75, 100, 125, 150]
    curve = {"Fan": "Main", "Airflow [m3/s]": flows, "Efficiency [%]": 75}
    curve["Pressure [Pa]"] = [3000 - 0.05 * flow**2 for flow in flows]
    tables = {"Airways": pd.DataFrame(airways), "Fans": pd.DataFrame(curve)}
    [duty] = solve_network(tables)["Fans"].to_dict("records")
    assert (duty["Airflow [m3/s]"], duty["Pressure [Pa]"]) == pytest.approx((100, 2000))
    assert duty["Shaft power [kW]"] == pytest.approx(2500 * 100 / 0.75 / 1e3)
