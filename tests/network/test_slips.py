"""Slips that give a believable but wrong airflow. The mines are made up, and solved by hand."""

import re

import pandas as pd
import pytest

from ventres import solve_network

pytestmark = pytest.mark.usefixtures("quiet")

HEADER = ["Airway", "From", "To", "Resistance [Ns2/m8]", "Fan pressure [Pa]"]
DEEP = [
    ("DC", "Top1", "Foot", 0.02, None),
    ("Work", "Foot", "Ret", 0.1, None),
    ("UC", "Ret", "Top2", 0.03, 2500),
]
SURFACE = [("Setting", "Value"), ("Surface pressure", "90 kPa"), ("Surface dry bulb", "15 degC")]
SURFACE += [("Openings", "Top1; Top2")]


def checks(run):
    return {problem.code: problem for problem in run.problems if problem.severity == "check"}


def text(run):
    return " ".join(run.out.split())


@pytest.fixture
def network(ventres, workbook):
    def run(rows, *options, more=(), **sheets):
        return ventres("network", workbook(Airways=[[*HEADER, *more], *rows], **sheets), *options)

    return run


def junctions(header, workings):
    rows = [("Top1", 0, 15), ("Foot", workings, 29.6), ("Ret", workings, 40), ("Top2", 0, 25.4)]
    return [("Node", header, "Dry bulb [degC]"), *rows]


@pytest.mark.parametrize(("level", "warns"), [(1500, True), (60, False), (-1500, False)])
def test_depths_typed_as_levels(network, level, warns):
    run = network(DEEP, Junctions=junctions("Level (m)", level), Settings=SURFACE)
    assert set(checks(run)) == ({"workings-above-surface"} if warns else set())


def test_depths_typed_as_elevation_changes(network):
    rows = [(*DEEP[0], 900), (*DEEP[1], 0), (*DEEP[2], -900)]
    run = network(rows, more=["Elevation change [m]"], Settings=SURFACE)
    assert "900 m" in checks(run)["workings-above-surface"].message


@pytest.mark.parametrize("level", [1500, -1500])
def test_depths_typed_as_levels_in_a_survey(ventres, workbook, level):
    legs = [["Leg", "From", "To", "Airflow [m3/s]", "Pressure drop [Pa]"]]
    legs += [(*row[:3], 100, row[3] * 100**2) for row in DEEP]
    run = ventres("survey", workbook(Legs=legs, Junctions=junctions("Level (m)", level)))
    assert ("workings-above-surface" in checks(run)) == (level > 0)


def test_the_advice_for_a_depth_column_gives_the_natural_ventilation_its_sign(network):
    run = network(DEEP, Junctions=junctions("Depth (m)", 1500), Settings=SURFACE)
    assert ["minus sign" in problem.message for problem in checks(run).values()] == [True, True]
    run = network(DEEP, Junctions=junctions("Elevation (m)", -1500), Settings=SURFACE)
    # The upcast is 10.4 K warmer than air of about 1.16 kg/m³ and 306 K: ρ g H ΔT / T.
    natural = 1.16 * 9.81 * 1500 * 10.4 / 306
    [found] = re.findall(r"Natural ventilation (\S+) Pa", text(run))
    assert float(found) == pytest.approx(natural, rel=0.02)


@pytest.mark.parametrize(("ends", "warns"), [(("Surface", "C"), True), (("C", "Surface"), False)])
@pytest.mark.parametrize("names", [("Downcast shaft", "Fan shaft"), ("Main", "No 2 UP-CAST")])
def test_a_fan_shaft_typed_collar_first(network, names, ends, warns):
    rows = [
        (names[0], "Surface", "A", 0.02),
        ("Works", "A", "C", 0.2),
        (names[1], *ends, 0.03, 2000),
    ]
    assert ("shaft-flows-backwards" in checks(network(rows))) == warns


def test_a_leak_into_an_upcast_is_no_reversed_shaft(network):
    rows = [("Downcast", "Surface", "A", 0.02), ("Upcast", "A", "Top", 0.2)]
    rows += [("Upcast airlock", "Surface", "Top", 20), ("Fan", "Top", "Surface", 0.01, 2000)]
    assert not checks(network(rows))


def with_curve(network, pressures):
    fans = [("Fan", "Airflow [m3/s]", "Pressure [Pa]")]
    fans += [("MF", 80 + 20 * step, pressure) for step, pressure in enumerate(pressures)]
    rows = [("In", "Surface", "A", 0.1), ("Out", "A", "Surface", 2300 / 120**2 - 0.1, None, "MF")]
    return network(rows, more=["Fan"], Fans=fans)


@pytest.mark.parametrize(
    ("pressures", "slip"),
    [
        ((3000, 2750, 3200, 1650, 800), "3,200 Pa"),
        ((3000, 2750, 1300, 1650, 800), "1,300 Pa"),
        ((3000, 3750, 2300, 1650, 800), "3,750 Pa"),
        ((3000, 2750, 2300, 2650, 800), "2,650 Pa"),
    ],
)
def test_a_slip_in_a_fan_curve(network, pressures, slip):
    assert slip in checks(with_curve(network, pressures))["fan-point-off-curve"].message


@pytest.mark.parametrize(
    "pressures",
    [(3000, 2750, 2300, 1650, 800), (1500, 2400, 2300, 1650, 800), (2400, 1800, 2300, 1900, 800)],
)
def test_a_curve_may_have_a_hump_or_a_stall_dip(network, pressures):
    run = with_curve(network, pressures)
    assert "fan-point-off-curve" not in run.codes
    assert re.search(r"120(\.0)? m³/s at 2,300 Pa", text(run))


@pytest.mark.parametrize("last", [-800, 0])
def test_a_curve_typed_as_suction(network, last):
    run = with_curve(network, (-3000, -2750, -2300, -1650, last))
    assert set(checks(run)) == {"negative-fan-pressure"}


def test_the_answer_gives_a_reversed_fan_the_signs_of_its_table(network):
    run = network([("In", "Surface", "A", 0.1), ("Out", "A", "Surface", 0.1, -2000)])
    assert re.search(r"-100(\.0)? m³/s at -2,000 Pa", text(run))


@pytest.mark.parametrize(("typed", "has_fixes"), [("Bl", False), ("B11", True)])
def test_a_broken_route_names_both_junctions(network, typed, has_fixes):
    rows = [("In", "Surface", "A", 0.1), ("N", "A", "B1", 0.3), ("N ret", typed, "C", 0.1)]
    rows += [("S", "A", "C", 0.6), ("Out", "C", "Surface", 0.1, 2000)]
    problem = checks(network(rows))["dead-end"]
    assert all(f'"{name}"' in problem.message for name in ("B1", typed))
    assert bool(problem.fixes) == has_fixes


@pytest.mark.parametrize("names", [(18, 81), (1.2, 12)])
def test_a_mine_with_no_surface_connection_is_offered_auto(network, names):
    # Two airways leave junction 7, so it is no dead end, and only auto finds it.
    rows = [("a", names[0], 2, 0.1), ("b", 7, 2, 0.4), ("c", 7, 3, 0.4), ("d", 2, 3, 0.1, 500)]
    rows += [("e", 3, names[1], 0.1)]
    run = network(rows)
    assert "auto" in [fix.value for fix in checks(run)["no-surface-connection"].fixes]
    assert "no surface connection" in text(run)
    assert "no surface connection" not in text(network(rows, "--set", "Openings=auto"))


def test_a_real_mine_with_no_surface_connection_is_offered_auto(ventres, data):
    run = ventres("network", data / "networks" / "jinchuan.xls", "--assume", "si", "-o", "-")
    assert "auto" in [fix.value for fix in checks(run)["no-surface-connection"].fixes]


@pytest.mark.parametrize("dry", [None, 30])
def test_an_end_wet_bulb_needs_its_dry_bulb(network, dry):
    rows = [(*DEEP[0], dry, 25), *DEEP[1:]]
    more = ["End dry bulb [degC]", "End wet bulb [degC]"]
    run = network(rows, more=more, Settings=SURFACE)
    assert ("end-wet-bulb-ignored" in checks(run)) == (dry is None)


@pytest.mark.parametrize(
    ("air", "words"),
    [({}, "the airway's"), ({"Surface pressure": "90 kPa"}, "the junctions'")],
)
def test_disagreeing_elevations_say_which_is_used(air, words):
    places = junctions("Elevation [m]", -1500)
    airways = pd.DataFrame(DEEP, columns=HEADER).assign(
        **{"Elevation change [m]": [-1000, 0, 1500]}
    )
    tables = {"Airways": airways, "Junctions": pd.DataFrame(places[1:], columns=places[0])}
    report = solve_network(tables, settings={"Openings": "Top1; Top2", **air})
    assert f"uses {words}" in checks(report)["elevation-disagrees"].message
