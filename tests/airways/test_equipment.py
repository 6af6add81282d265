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
    atkinsons = resistance(cages) / 0.05971  # Ns²/m⁸ in an atkinson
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
