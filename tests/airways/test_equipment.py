"""What stands in an airway. Expected values are the Coal Board's, or derived in the test."""

import math

import numpy as np
import pandas as pd
import pytest

import ventres as v
from ventres.airways import fields
from ventres.fans.outlet import exit_of
from ventres.inputs.arguments import quantity
from ventres.physics.constants import GRAVITY
from ventres.planning import regulator
from ventres.units.kinds import LENGTH

pytestmark = pytest.mark.usefixtures("quiet")
ATKINSON = 0.45359237 * GRAVITY / 0.3048**2 / (1000 * 0.3048**3) ** 2  # 1 lbf/ft² at 1,000 ft³/s
AREA, R = 9 * math.pi, "Resistance [Ns2/m8]"
WALL = 0.004 * 400 * 6 * math.pi / AREA**3
ROW = {"Diameter [m]": 6, "Length [m]": 400, "Parallel airways": 2, "Obstructed area [m2]": 2}
ROW |= {"Bunton length [m]": 12, "Bunton spacing [m]": 2.5, "Regulator opening [m2]": 12}
OPEN = 2 * (AREA - 2)
PER_K = 400 * 12 * math.pi / OPEN**3
DEVICE = (1.19 * (1 / 12 - 0.65 / OPEN)) ** 2
WHOLE = (0.004 + 0.01855364) * PER_K + DEVICE


def shaft(**more):
    return v.Airway(v.Circle("6 m"), length="400 m", k="0.004 kg/m3", **more)


def resistance(airway):
    return airway.flow("100 m3/s").resistance.magnitude


def model():
    rows = [
        {"Airway": "Shaft", "From": "Surface", "To": "A", "k factor [kg/m3]": 0.004, **ROW},
        {"Airway": "Fan", "From": "A", "To": "Surface", R: 0.01, "Fan pressure [Pa]": 500},
    ]
    return pd.DataFrame(rows)


def test_the_printed_cage_example():
    cages = v.Airway(v.Circle("16 ft"), resistance="0 Ns2/m8", conveyances="two cages")
    atkinsons = resistance(cages) / ATKINSON
    assert round(atkinsons, 2) == 0.05


def test_buntons_by_spacing_on_arrays():
    spacings = quantity(np.array([2, 2.5, 3]), LENGTH)
    found = resistance(shaft(bunton_length="12 m", bunton_spacing=spacings))
    buntons = [1.855364 * term for term in (0.0112, 0.01, 0.0088)]  # s × 0.012 - 0.002
    assert found == pytest.approx([WALL * (1 + k / 0.004) for k in buntons])


def test_with_the_boards_own_wall_the_spacing_moves_the_whole_k_by_a_tenth():
    close, usual, wide = (
        resistance(
            v.Shaft(
                diameter="6 m",
                depth="400 m",
                k=f"{1.855364 * 0.002} kg/m3",
                bunton_length="12 m",
                bunton_spacing=spacing,
            )
        )
        for spacing in ("2 m", "2.5 m", "3 m")
    )
    assert (close / usual, wide / usual) == pytest.approx((1.1, 0.9))


@pytest.mark.parametrize(("length", "spacing"), [("0.1 m", "3 m"), ("0 m", "2 m")])
def test_next_to_no_buntons_leave_the_wall_as_it_is(length, spacing):
    assert resistance(shaft(bunton_length=length, bunton_spacing=spacing)) == pytest.approx(WALL)


def test_the_shaft_top_and_repeated_obstructions():
    assert resistance(shaft(fittings="shaft top and insets")) == pytest.approx(WALL * 640 / 400)
    bodies = shaft(frontal_area="1 m2", obstruction_spacing="10 m", drag_coefficient=1.5)
    assert resistance(bodies) == pytest.approx(WALL + 0.6 * 60 / AREA**3)


def test_an_opening_is_the_inverse_of_the_sized_regulator():
    opening = regulator("100 m3/s", "900 Pa", airway=shaft(parallel_airways=2)).opening
    assert resistance(shaft(parallel_airways=2, regulator_opening=opening)) == pytest.approx(0.09)


def test_a_network_shows_the_parts():
    row = v.solve_network(model()).table.iloc[0]
    airflow = math.sqrt(500 / (WHOLE + 0.01))
    assert row["Airflow [m3/s]"] == pytest.approx(airflow)
    assert row["Velocity [m/s]"] == pytest.approx(airflow / OPEN)
    assert row["Wall part [Ns2/m8]"] == pytest.approx(0.004 * PER_K)
    assert row["Device part [Ns2/m8]"] == pytest.approx(DEVICE)


def test_a_sheets_own_resistance_counts_nothing_twice():
    own = model()
    own.loc[0, R] = WHOLE
    found = v.solve_network(own).table["Airflow [m3/s]"].iloc[0]
    assert found == pytest.approx(math.sqrt(500 / (WHOLE + 0.01)))


def test_a_saved_network_keeps_them(tmp_path):
    v.read_network(model()).save(tmp_path / "saved.xlsx")
    assert v.solve_network(tmp_path / "saved.xlsx").table[R].iloc[0] == pytest.approx(WHOLE)


def test_a_surveys_k_is_net_of_them():
    leg = {"Leg": "Shaft", "Airflow [m3/s]": 100, "Pressure drop [Pa]": WHOLE * 1e4, **ROW}
    table = v.reduce_survey(pd.DataFrame([leg | {"Density [kg/m3]": 1.2}])).table
    assert table["k factor [kg/m3]"].iloc[0] == pytest.approx(0.004)


def test_a_calibrated_model_gives_its_own_flows_again(tmp_path):
    fitted = v.calibrate(model(), pd.DataFrame({"Leg": ["Shaft"], "Airflow [m3/s]": [140]}))
    fitted.save(tmp_path / "fitted.xlsx")
    again = v.solve_network(tmp_path / "fitted.xlsx").table["Airflow [m3/s]"]
    assert again.tolist() == pytest.approx(fitted.table["Airflow [m3/s]"].tolist(), rel=1e-5)


def test_a_survey_alone_calibrates_to_its_own_readings():
    down = {"Leg": "Shaft", "From": "Surface", "To": "A", "k factor [kg/m3]": 0.004, **ROW}
    out = {"Leg": "Fan", "From": "A", "To": "Surface", "Fan pressure [Pa]": WHOLE * 1e4 + 100}
    legs = pd.DataFrame([down, out]).assign(**{"Airflow [m3/s]": 100, "Density [kg/m3]": 1.2})
    legs["Pressure drop [Pa]"] = [WHOLE * 1e4, 100]
    row = v.calibrate(legs).table.iloc[0]
    assert row["k factor [kg/m3]"] == pytest.approx(0.004, rel=1e-3)


def test_a_change_elsewhere_and_a_branch_keep_them():
    network = v.read_network(model()).with_changed("Fan", resistance="0.02 Ns2/m8")
    assert resistance(network.branch("Shaft").airway) == pytest.approx(WHOLE)


def test_the_working_shows_the_steelwork():
    airway = shaft(bunton_length="12 m", bunton_spacing="2 m")
    assert (
        "1.855364 × (1.1 × (0.002 + 0.005 × 12 / 6) - 0.002)" in airway.flow("100 m3/s").explain()
    )


def test_steelwork_reaches_the_pressure_at_the_shaft_bottom():
    equipped = v.Shaft(diameter="6 m", depth="400 m", k="0.004 kg/m3", bunton_length="12 m")
    air = v.Air(density="1.2 kg/m3", pressure="100 kPa")
    drop = WALL * (1 + 0.01855364 / 0.004) * 200**2
    for upcast, friction in ((False, -drop), (True, drop)):
        bottom = equipped.bottom_pressure("200 m3/s", air, upcast=upcast).magnitude
        assert bottom - 1e5 - 1.2 * GRAVITY * 400 == pytest.approx(friction)


def test_buntons_in_the_lining_are_doubted():
    with pytest.warns(v.VentresWarning, match="already includes buntons"):
        v.Shaft(
            diameter="6 m", depth="400 m", lining="brick shaft, side buntons", bunton_length="9 m"
        )


def test_an_exit_is_through_all_of_the_open_area():
    airway = shaft(fittings="exit", parallel_airways=2, obstructed_area="2 m2")
    assert exit_of(airway._arguments.rows(fields.INPUTS), 0).area == pytest.approx(OPEN)


def test_parallel_airways_each_flow_as_one_does():
    one, three = (
        v.Airway(v.Circle("3 m"), length="400 m", roughness="5 mm", parallel_airways=n).flow(q)
        for n, q in ((1, "20 m3/s"), (3, "60 m3/s"))
    )
    assert three.reynolds == pytest.approx(one.reynolds)
    assert three.pressure_drop.magnitude == pytest.approx(one.pressure_drop.magnitude)


# A shaft of 6 m with one of everything, by the Coal Board's rules and a force balance.
FULL = ROW | {"Fittings": "shaft top and insets; entry", "Conveyances": "two cages"}
FULL |= {"Frontal area [m2]": 0.5, "Obstruction spacing [m]": 20, "Drag coefficient": 1.2}
KEYWORDS = {"parallel_airways": 2, "obstructed_area": "2 m2", "regulator_opening": "12 m2"}
KEYWORDS |= {"bunton_length": "12 m", "bunton_spacing": "2.5 m", "conveyances": "two cages"}
KEYWORDS |= {"frontal_area": "0.5 m2", "obstruction_spacing": "20 m", "drag_coefficient": 1.2}
CAGES = 0.010 * ATKINSON * (math.pi / 4 * (24 * 0.3048) ** 2 / OPEN) ** 2
SHARES = {
    "Wall part": 0.004 * PER_K,
    "Local losses part": 0.004 * PER_K * 240 / 400 + 0.6 * 0.5 / OPEN**2,
    "Steelwork part": 0.01855364 * PER_K * 640 / 400 + CAGES + 0.6 * 12 / (OPEN / 2) / OPEN**2,
    "Device part": DEVICE,
}
TOP_ONLY = {"Diameter [m]": 6, "Length [m]": 400, "Fittings": "shaft top and insets"}
TOP_SHARES = dict(zip(SHARES, (WALL, WALL * 240 / 400, 0, 0), strict=True))
each_shaft = pytest.mark.parametrize(
    ("row", "shares"), [(FULL, SHARES), (TOP_ONLY, TOP_SHARES)], ids=["everything", "top only"]
)


def model_of(row):
    table = model()
    return table.drop(columns=list(ROW)).assign(**{key: [cell, None] for key, cell in row.items()})


def assert_parts(table, shares):
    found = {part: table[f"{part} [Ns2/m8]"].iloc[0] for part in shares}
    assert found == pytest.approx(shares, rel=1e-5, abs=1e-12)


@each_shaft
def test_the_parts_of_an_airway_and_of_a_network(row, shares):
    alone = pd.DataFrame([row | {"k factor [kg/m3]": 0.004}])
    assert_parts(v.calculate_airways(alone).table, shares)
    assert_parts(v.solve_network(model_of(row)).table, shares)
    network = v.read_network(model_of(row))
    solution = network.solve()
    assert_parts(solution.airways, shares)
    airflow = math.sqrt(500 / (sum(shares.values()) + 0.01))
    assert solution.airflow("Shaft").m == pytest.approx(airflow, rel=1e-5)
    flow = network.branch("Shaft").airway.flow("100 m3/s")
    parts = (flow.wall_part, flow.local_part, flow.steelwork_part, flow.device_part)
    assert [part.m for part in parts] == pytest.approx(list(shares.values()), rel=1e-5)


@each_shaft
def test_the_parts_and_the_net_k_of_a_survey(row, shares):
    leg = {"Leg": "Shaft", "Airflow [m3/s]": 100, "Density [kg/m3]": 1.2, **row}
    table = v.reduce_survey(
        pd.DataFrame([leg | {"Pressure drop [Pa]": sum(shares.values()) * 1e4}])
    ).table
    assert table["k factor [kg/m3]"].iloc[0] == pytest.approx(0.004, rel=1e-5)
    assert table["Area [m2]"].iloc[0] == pytest.approx(AREA)
    assert_parts(table, shares)


@each_shaft
def test_the_parts_of_a_calibration_that_agrees_with_its_model(row, shares):
    airflow = math.sqrt(500 / (sum(shares.values()) + 0.01))
    survey = pd.DataFrame({"Leg": ["Shaft"], "Airflow [m3/s]": [airflow]})
    assert_parts(v.calibrate(model_of(row), survey).table, shares)


def test_an_empty_airway_has_no_part_columns():
    plain = model_of({"Diameter [m]": 6, "Length [m]": 400})
    assert not v.read_network(plain).solve().airways.filter(like=" part").size


def test_each_can_be_changed_and_is_saved(tmp_path):
    bare = v.read_network(model_of(TOP_ONLY | {"Fittings": FULL["Fittings"]}))
    equipped = bare.with_changed("Shaft", **KEYWORDS)
    assert_parts(equipped.solve().airways, SHARES)
    equipped.save(tmp_path / "saved.xlsx")
    saved = v.read_network(tmp_path / "saved.xlsx")
    assert_parts(saved.solve().airways, SHARES)
    stripped = saved.with_changed("Shaft", **dict.fromkeys(KEYWORDS))
    assert stripped.solve().airways[R][0] == pytest.approx(WALL * 1.6 + 0.3 / AREA**2)


def test_a_new_k_keeps_the_steelwork_and_a_whole_resistance_replaces_it():
    network = v.read_network(model())
    relined = network.with_changed("Shaft", k="0.008 kg/m3").solve()
    assert relined.airways[R][0] == pytest.approx(WHOLE + 0.004 * PER_K)
    stated = network.with_changed("Shaft", resistance="0.3 Ns2/m8").solve()
    assert stated.airways[R][0] == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("name", "atkinsons"),
    [
        ("one skip and balance weight", 0.008), ("two skips", 0.008), ("two cages", 0.010),
        ("four cages", 0.025),
    ],
)  # fmt: skip
def test_the_boards_conveyances_in_24_ft_and_as_the_inverse_fourth_power(name, atkinsons):
    for feet in (24, 12):
        cages = v.Airway(v.Circle(f"{feet} ft"), resistance="0 Ns2/m8", conveyances=name)
        assert resistance(cages) / ATKINSON == pytest.approx(atkinsons * (24 / feet) ** 4)


def test_the_boards_conveyor_takes_ten_square_feet_off_the_area():
    clear, belted = (
        v.Airway(v.Rectangle("10 ft", "8 ft"), length="100 m", k="0.01 kg/m3", obstructed_area=a)
        for a in (None, "10 ft2")
    )
    assert resistance(belted) / resistance(clear) == pytest.approx((80 / 70) ** 3)


@pytest.mark.parametrize(("spacing", "share"), [("1 m", 0.0112), ("5 m", 0.0088)])
def test_a_spacing_beyond_the_rule_takes_the_nearer_with_a_check(spacing, share):
    with pytest.warns(v.VentresWarning, match="covers spacings of 2 m to 3 m"):
        airway = shaft(bunton_length="12 m", bunton_spacing=spacing)
    assert resistance(airway) == pytest.approx(WALL * (1 + 1.855364 * share / 0.004))


def test_the_shaft_top_is_listed_and_has_no_shock_factor(ventres):
    assert "shaft top and insets" in ventres("list", "fittings").out
    with pytest.raises(v.VentresError, match="is a length"):
        v.fittings.shock_factor("entry; shaft top and insets")


@pytest.mark.parametrize(
    ("traverse", "airflow", "checks"),
    [
        ({"Leg": "Other", "Area [m2]": 20}, 70, 0),
        ({"Leg": "Twin"}, 3 * 40, 0),
        ({"Leg": "Twin", "Area [m2]": 20}, 3 * 20, 1),
    ],
)
def test_only_a_traverses_own_section_is_doubted_in_parallel_airways(traverse, airflow, checks):
    legs = pd.DataFrame({"Leg": ["Twin", "Other"], "Parallel airways": [2, None]})
    legs["Airflow [m3/s]"] = [None, 60] if traverse["Leg"] == "Twin" else [70, None]
    legs = legs.assign(**{"Area [m2]": 20, "Length [m]": 500, "Pressure drop [Pa]": 50})
    traverses = pd.DataFrame([traverse | {"Velocity [m/s]": 3}])
    report = v.reduce_survey({"Legs": legs, "Traverses": traverses})
    assert report.table["Airflow [m3/s]"][0] == pytest.approx(airflow)
    assert sum("traverse" in problem.message for problem in report.problems) == checks


@each_shaft
def test_a_surveys_results_are_a_model_that_counts_each_part_once(tmp_path, row, shares):
    drops = [sum(shares.values()) * 1e4, 100]
    legs = model_of(row).drop(columns=[R, "k factor [kg/m3]"])
    legs["Fan pressure [Pa]"], legs["Pressure drop [Pa]"] = [None, sum(drops)], drops
    legs = legs.assign(**{"Airflow [m3/s]": 100, "Density [kg/m3]": 1.2})
    v.reduce_survey(legs).save(tmp_path / "reduced.xlsx")
    report = v.solve_network(tmp_path / "reduced.xlsx")
    assert report.table["Airflow [m3/s]"].tolist() == pytest.approx([100, 100])
