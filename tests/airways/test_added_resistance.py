"""Doors and regulators in series, and resistances at the air's own density. Values are by hand."""

import pytest

from ventres import Air, Airway, Branch, Drift, Network, Rectangle, VentresError
from ventres.planning import size_airway

DRIFT = ["Airway", "Width [m]", "Height [m]", "Length [m]", "k [kg/m3]", "Q [m3/s]"]
WALL = 0.012 * 450 * 14 / 12**3  # k L per / A³ = 0.04375 Ns²/m⁸


def drift(**more):
    return Drift(Rectangle("4 m", "3 m"), "450 m", k="0.012 kg/m3", **more)


def test_it_is_in_series_with_a_wall_or_a_known_resistance():
    thin = Air(density="0.9 kg/m3")
    flow = drift(added_resistance="2 Ns2/m8").flow("10 m3/s", thin)
    assert flow.pressure_drop.m == pytest.approx((WALL + 2) * 100 * 0.75)
    assert flow.k.m == pytest.approx(0.012)
    assert "+ 2 / 1.2" in flow.explain()
    door = Airway(resistance="0.1 Ns2/m8", added_resistance=["0.3 Ns2/m8", "0 Ns2/m8"])
    assert door.flow_at("40 Pa").airflow.m == pytest.approx([10, 20])
    assert Airway(added_resistance="25 Ns2/m8").flow("2 m3/s").pressure_drop.m == pytest.approx(100)


def test_the_flow_for_a_drop_behind_a_stopping():
    rough = Drift(Rectangle("4 m", "3 m"), "50 m", roughness="20 mm", added_resistance="1e4 gaul")
    assert rough.flow_at("400 Pa").airflow.m == pytest.approx(0.2, rel=1e-5)


def test_several_columns_add_up(airways):
    headers = [*DRIFT, "Door R [Ns2/m8]", "Regulator resistance [kilomurg]"]
    rows = [["A", 4, 3, 450, 0.012, 10, *added] for added in ((2, 0.1), (None, 0.1), (2, -0.1))]
    expected = [100 * (WALL + 2.980665), 100 * (WALL + 0.980665)]
    assert airways([headers, *rows]).drops == [*map(pytest.approx, expected), None]


@pytest.mark.parametrize(
    ("headers", "walls"),
    [
        (["R [Ns2/m8]", "Regulator resistance [Ns2/m8]"], [[0.1], [0.4], [0.1]]),
        (
            ["Length [m]", "Area [m2]", "Perimeter [m]", "k [kg/m3]", "Door resistance [Ns2/m8]"],
            [[length, 10, 20, 0.01] for length in (500, 2000, 500)],
        ),
    ],
)
def test_a_door_in_a_network(ventres, workbook, headers, walls):
    rows = [
        ["Airway", "From", "To", "Fan pressure [Pa]", *headers],
        ["Main", "Surface", "J", 900, *walls[0]],
        ["Face", "J", "Surface", None, *walls[1]],
        ["Store", "J", "Surface", None, *walls[2], 9.9],
    ]
    run = ventres("network", workbook(rows), "-o", "-")
    assert run.column("Airflow [m3/s]") == pytest.approx([48.81, 40.67, 8.13], abs=0.005)


def test_a_branch_with_a_door():
    door = Airway(resistance="0.1 Ns2/m8", added_resistance="9.9 Ns2/m8")
    mine = Network([Branch("Door", "Surface", "Surface", door, fan="1000 Pa")])
    assert mine.solve().airflow("Door").m == pytest.approx(10)


def test_a_surveys_k_is_net_of_it(ventres, workbook):
    headers = [*DRIFT[:4], "Q [m3/s]", "dP [Pa]", "Door R [Ns2/m8]"]
    run = ventres("survey", workbook([headers, ["A", 4, 3, 450, 10, 204.375, 2]]), "-o", "-")
    assert run.column("k factor [kg/m3]") == [pytest.approx(0.012)]
    assert run.column("Resistance [Ns2/m8]") == [pytest.approx(2 + WALL)]


def test_sizing_leaves_it_as_it_is():
    door = drift(added_resistance="1 Ns2/m8")
    sized = size_airway(door, "10 m3/s", pressure_drop=f"{100 * (1 + WALL / 32)} Pa")
    assert sized.airway.section.width.m == pytest.approx(8)  # R goes as size⁻⁵.
    with pytest.raises(VentresError, match="added resistance alone"):
        size_airway(door, "10 m3/s", pressure_drop="99 Pa")


def test_an_actual_resistance_is_at_the_rows_own_density(airways, ventres):
    headers = ["Airway", "Actual resistance [Ns2/m8]", "Q [m3/s]", "Density [kg/m3]"]
    headers += ["Baro [kPa]", "Depth [m]"]
    run = airways([headers, ["Typed", 25, 3, 1.0], ["Deep", 0.02, 100, None, 90, 2000]])
    assert run.drops == pytest.approx([225, 200])
    assert run.column("Resistance [Ns2/m8]")[0] == pytest.approx(30)
    shown = ventres("calc", "--actual-resistance", "25 gaul", "--density", "1 kg/m3").out
    assert "R_t = Ra / ρ" in shown
