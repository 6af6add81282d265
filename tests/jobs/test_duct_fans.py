"""Fans on a tight duct, where p = R Q² and a fan of a0 - b Q² can be solved by hand."""

import numpy as np
import pytest

from tests.jobs.test_duct_sheets import codes, said
from ventres import calculate_ducts
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS

pytestmark = pytest.mark.usefixtures("quiet")
ROW = {"Duct": "A", "Diameter [m]": 1, "Length [m]": 200, "k factor [kg/m3]": 0.003}
ROW |= {"Leakage [mm2/m2]": 0, "Fan": "Aux"}
FACE = "Face airflow [m3/s]"


def moving(diameter):
    """The velocity pressure over Q²."""
    return 0.6 / (np.pi * diameter**2 / 4) ** 2


PER_METRE = 0.003 * np.pi / (np.pi / 4) ** 3
WALL = 200 * PER_METRE
STRAIGHT = [(5, 2500), (25, 500)]  # p = 3,000 - 100 Q


def on_the_straight(resistance, fans=1):
    return np.roots([resistance, 100 * fans, -3000 * fans]).max()


@pytest.fixture
def run(workbook):
    def run(own, points=STRAIGHT, kind="Pressure", outlet=None):
        row = ROW | own
        fans = [("Fan", "Airflow [m3/s]", f"{kind} [Pa]", "Outlet diameter [m]")]
        fans += [("Aux", *point, outlet) for point in points]
        return calculate_ducts(workbook(Ducts=[row, row.values()], Fans=fans))

    return run


@pytest.mark.parametrize(
    ("kind", "outlet", "fans", "at_outlet"),
    [
        ("Static pressure", 0.7, 1, 0),
        ("Static pressure", 1.5, 1, 0),
        ("Static pressure", None, 1, 0),
        ("Static pressure", 1.5, 2, -moving(1.5)),  # The first fan's jet is not lost.
        ("Pressure", 0.7, 1, moving(0.7)),
        ("Pressure", 1.5, 2, moving(1.5)),
        ("Pressure", None, 1, moving(1)),
    ],
)
def test_an_exhausting_fan_loses_its_own_outlets_velocity(run, kind, outlet, fans, at_outlet):
    """Its static pressure pays for the entry and the wall, and its total for the exit too."""
    own = {"System": "exhausting", "Fans in series": fans, FACE: 10}
    report = run(own, kind=kind, outlet=outlet)
    row, flow = report.table.iloc[0], on_the_straight(WALL + moving(1) + at_outlet, fans)
    assert row[FACE] == pytest.approx(flow)
    total = (WALL + moving(1) + moving(outlet or 1)) * flow**2
    assert row["Fan pressure [Pa]"] == pytest.approx(total)
    longest = (2000 * fans / 10**2 - moving(1) - at_outlet) / PER_METRE
    assert row["Longest duct [m]"] == pytest.approx(longest)
    assert not {"fan-outlet-assumed", "static-curve-underground"} & {
        p.code for p in report.problems
    }
    assert ("duct-fan-outlet-assumed" in codes(report, "note")) == (outlet is None)


def test_a_forcing_fan_keeps_its_outlets_velocity(run):
    flow = on_the_straight(WALL + moving(1) - moving(1.5))
    assert run({}, kind="Static pressure", outlet=1.5).table[FACE][0] == pytest.approx(flow)


HUMPED = [(4, 1500), (8, 1800), (12, 2000), (16, 1700), (20, 800)]  # Its peak is at 12 m³/s.


def test_a_fan_in_stall_is_not_enough(run):
    report = run({"Length [m]": 1000, FACE: 5}, HUMPED)
    row, checks = report.table.iloc[0], said(report, "check")
    assert 5 < row[FACE] < 12
    assert row["Enough"] == "no"
    assert row["Stall margin [%]"] == pytest.approx(100 * (1 - 12 / row[FACE]))
    assert ["12 m³/s" in p.message for p in report.problems if p.code == "fan-stalls"] == [True]
    assert "series" not in checks
    assert row["Longest duct [m]"] == pytest.approx((2000 / 12**2 - moving(1)) / PER_METRE)
    assert "at which the fan reaches stall" in checks


def test_a_fan_below_its_curve_may_be_in_stall(run):
    report = run({"Length [m]": 8000, FACE: 3})
    assert report.table["Enough"][0] == "unsure"
    assert "fan-below-curve" in {problem.code for problem in report.problems}


def test_one_of_two_fans_in_parallel_may_stall(run):
    """At 1,500 Pa, one at 8 m³/s and one at 17 pass more than the 21 that the duct would take."""
    dipped = [(4, 1600), (8, 1500), *HUMPED[2:]]
    report = run({"Length [m]": 120, "Fans in parallel": 2, FACE: 10}, dipped)
    assert report.table[FACE][0] > 24  # Right of their peak together.
    assert "parallel-fans-unstable" in {problem.code for problem in report.problems}


@pytest.mark.parametrize(("wanted", "enough"), [(16, "yes"), (17, "no")])
def test_a_shortfall(run, wanted, enough):
    report = run({FACE: wanted})
    assert report.table[FACE][0] == pytest.approx(on_the_straight(WALL + moving(1)))
    assert report.table["Enough"][0] == enough
    assert ("face-airflow-short" in codes(report, "check")) == (enough == "no")
    assert ("17 m³/s" in said(report, "check")) == (enough == "no")


def test_an_airflow_that_no_length_gives(run):
    report = run({FACE: 26})
    assert np.isnan(report.table["Longest duct [m]"][0])
    assert "there is no Longest duct" in said(report, "note")


NO_K = {"k factor [kg/m3]": None}


@pytest.mark.parametrize(
    ("own", "resistance"),
    [
        (NO_K | {"Resistance [Ns2/m8]": 5}, 5 + moving(1)),
        (NO_K | {"Actual resistance [Ns2/m8]": 5, "Density [kg/m3]": 1}, 6 + moving(1)),
        ({"Added resistance [Ns2/m8]": 2}, WALL + 2 + moving(1)),
        ({"Parallel airways": 2}, (WALL + moving(1)) / 4),
        ({"Equivalent length [m]": 100}, 1.5 * WALL + moving(1)),
        ({"Fittings": "discharge; sharp bend"}, WALL + 1.75 * moving(1)),
        ({"Fittings": "entry; exit", "System": "exhausting"}, WALL + 1.5 * moving(1)),
    ],
)
def test_other_resistances(run, own, resistance):
    assert run(own).table[FACE][0] == pytest.approx(on_the_straight(resistance))


def test_a_fixed_fan_pressure(run):
    row = run({"Fan": None, "Fan pressure [Pa]": 1500, FACE: 10}).table.iloc[0]
    assert row[FACE] == pytest.approx((1500 / (WALL + moving(1))) ** 0.5)
    assert row["Longest duct [m]"] == pytest.approx((15 - moving(1)) / PER_METRE)


def test_fans_in_series_need_a_curve(run):
    report = run({"Fan": None, "Fan pressure [Pa]": 1500, "Fans in series": 2})
    assert "series-fans-without-curve" in codes(report, "check")


def test_a_column_that_ducts_do_not_take_is_named(run):
    assert "ignored the column" in said(run({"Regulator opening [m2]": 0.3}), "check")


def charted(path):
    """The charts' series as arrays of x and y, by the chart's title and then by their names."""
    outcome = JOBS["ducts"].run(JOBS["ducts"].read([path], Options()))
    charts = {
        chart.title: {s.name: [column.values for column in s.columns] for s in chart.series}
        for chart in outcome.charts
    }
    return charts, " ".join(problem.message for problem in outcome.problems)


def test_the_charts_of_a_duct(workbook):
    row = ROW | {"Fans in series": 2, FACE: 12}
    fans = [("Fan", "Airflow [m3/s]", "Pressure [Pa]"), *(("Aux", *p) for p in STRAIGHT)]
    charts, _ = charted(workbook(Ducts=[row, row.values()], Fans=fans))
    length, face = charts["A: face airflow against length"]["Delivered"]
    assert face == pytest.approx([on_the_straight(x * PER_METRE + moving(1), 2) for x in length])
    airflow, pressure = charts["2 × Aux in series, in A"]["Curve, at this airway's density"]
    assert pressure == pytest.approx(2 * (3000 - 100 * airflow))


def test_a_chart_ends_at_stall_and_those_left_out_are_said(workbook):
    row = ROW | {"Length [m]": 500, FACE: 5}
    rows = [(row | {"Duct": f"D{i}", "Fan": "Aux" if i else None}).values() for i in range(14)]
    fans = [("Fan", "Airflow [m3/s]", "Pressure [Pa]"), *(("Aux", *p) for p in HUMPED)]
    charts, notes = charted(workbook(Ducts=[row, *rows], Fans=fans))
    _, face = charts["D1: face airflow against length"]["Delivered, until the fan stalls"]
    assert face.min() >= 12
    assert len(charts) == 24
    assert "only the first 12 ducts" in notes
    assert "no Fan or Fan pressure has no chart" in notes
