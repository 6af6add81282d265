"""Fans on a tight duct, where p = R Q² and a fan of a0 - b Q² can be solved by hand."""

import numpy as np
import pytest

from tests.jobs.test_duct_sheets import said
from ventres import calculate_ducts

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
    assert "does not blow into the open" not in said(report, "note") + said(report, "check")
    assert ("outlet is taken" in said(report, "note")) == (outlet is None)


def test_a_forcing_fan_keeps_its_outlets_velocity(run):
    flow = on_the_straight(WALL + moving(1) - moving(1.5))
    assert run({}, kind="Static pressure", outlet=1.5).table[FACE][0] == pytest.approx(flow)
