"""What is said of a shaft with no Direction, a misplaced door and other slips. All is made up."""

import pytest

SHAFT = ["Dia (m)", "Depth (m)", "k (kg/m3)", "Q (m3/s)", "Density (kg/m3)", "Barometer (kPa)"]
DRIFT = ["Airway", "W (m)", "H (m)", "L (m)", "k (kg/m3)", "Q (m3/s)"]


def shaft(word, barometer=85):
    return [["Shaft", "Duty", *SHAFT], ["No2", word, 6, 1500, 0.004, 420, 1.1, barometer]]


@pytest.mark.parametrize(("short", "long"), [("U/C", "upcast"), ("D/C", "downcast")])
def test_abbreviated_directions_are_read(airways, short, long):
    run = airways(shaft(short))
    assert run.column("End pressure [kPa]") == airways(shaft(long)).column("End pressure [kPa]")
    assert (run.drops[0] < 0) == (long == "upcast")
    assert "downcast-assumed" not in run.codes


def test_a_downcast_is_said_to_be_assumed_where_an_end_pressure_depends_on_it(airways):
    assert "downcast-assumed" in airways(shaft("Return")).codes
    assert "downcast-assumed" not in airways(shaft("Return", barometer=None)).codes
    assert "ignored-columns" in airways(shaft("Upcast vent")).codes


def test_a_shut_regulator_alone_has_one_error(airways):
    run = airways([["Airway", "Regulator opening (m2)", "Q (m3/s)"], ["A", 0, 10]])
    assert [p.code for p in run.problems if p.severity == "error"] == ["shut-regulator"]


@pytest.mark.parametrize(("resistance", "may_be_a_door"), [(25, True), (0.002, False)])
def test_a_large_resistance_beside_a_geometry_may_be_a_door(airways, resistance, may_be_a_door):
    run = airways([[*DRIFT, "Resistance (Ns2/m8)"], ["A", 4, 3, 100, 0.012, 6, resistance]])
    assert ("Added resistance" in run.problems[0].message) == may_be_a_door


def test_an_unknown_bend_offers_both_right_angles(airways):
    run = airways([[*DRIFT, "Fittings"], ["A", 4, 3, 100, 0.012, 60, "bend"]])
    assert '"square corner"' in run.problems[0].message
    assert '"sharp bend"' in run.problems[0].message
