"""`Duct` as a model of the Python API."""

import pickle

import numpy as np
import pytest

from ventres import Q_, Air, Circle, Duct, Fan, VentresError, VentresWarning

DUCT = {"diameter": "1 m", "length": "1 km", "k": "0.0027 kg/m3", "leakage": "10 mm2/m2"}
FAN = Fan(airflow=["5 m3/s", "25 m3/s"], pressure=["2500 Pa", "500 Pa"], efficiency=0.8)


def test_arrays_broadcast_and_agree_with_single_ducts():
    lengths, leaks = [[300.0], [900.0]], [0.0, 10.0, 40.0]
    many = Duct(**DUCT | {"length": Q_(lengths, "m"), "leakage": Q_(leaks, "mm**2/m**2")})
    flow = many.solve("5 m3/s", FAN)
    one = Duct(**DUCT | {"length": "900 m", "leakage": "40 mm2/m2"}).solve("5 m3/s", FAN)
    assert flow.enough.shape == many.length.shape == (2, 3)
    assert flow.face_airflow.m[1, 2] == pytest.approx(one.face_airflow.m)
    assert flow.longest.m[1, 2] == pytest.approx(one.longest.m)
    assert "Element [1, 2]" in flow.explain((1, 2))


def test_no_ducts():
    flow = Duct(**DUCT | {"length": Q_([], "m")}).solve("5 m3/s", FAN)
    assert flow.longest.shape == (0,)


def test_lighter_air_needs_less_pressure_and_leaks_the_same():
    """r goes as ρ and c as 1 / √ρ, so the flows stay at the reference case's."""
    flow = Duct(**DUCT).solve("10 m3/s", air=Air(density="0.9 kg/m3"))
    assert flow.fan_airflow.m == pytest.approx(11.1574, abs=5e-5)
    assert flow.static_pressure.m == pytest.approx(0.75 * 1917.4, abs=0.05)


def test_enough_power_and_coefficient():
    with pytest.warns(VentresWarning, match=r"short of .*20 m³/s.*Element \[1\]"):
        flow = Duct(**DUCT).solve(Q_([8, 20], "m**3/s"), FAN, fans_in_series=2)
    assert flow.enough.tolist() == [True, False]
    airflow = flow.fan_airflow.m
    assert flow.shaft_power.m_as("W") == pytest.approx(2 * (3000 - 100 * airflow) * airflow / 0.8)
    through_holes = 1000 * 10e-6 * 100 * np.pi * (2 * 1000 / 1.2) ** 0.5  # L/s
    assert flow.leakage_coefficient == pytest.approx(through_holes)


def test_half_the_speed_gives_half_the_air():
    full, half = (Duct(**DUCT).solve(fan=FAN, fan_speed=speed) for speed in (None, "50 %"))
    assert half.face_airflow.m == pytest.approx(full.face_airflow.m / 2)


@pytest.mark.parametrize("name", ["enough", "longest", "shaft_power", "stall_margin"])
def test_a_result_that_cannot_be_known_says_what_it_needs(name):
    with pytest.raises(VentresError, match=f"{name}.* a fan"):
        getattr(Duct(**DUCT).solve("10 m3/s"), name)


def test_immutable_readable_and_picklable():
    duct = Duct(**DUCT)
    flow = duct.solve("8 m3/s", FAN)
    for thing, name in ((duct, "length"), (flow, "fan_airflow")):
        with pytest.raises(AttributeError, match="cannot be changed"):
            setattr(thing, name, 1)
    assert pickle.loads(pickle.dumps(flow)).explain() == flow.explain()
    assert pickle.loads(pickle.dumps(duct)).solve(fan=FAN).face_airflow == flow.face_airflow
    again = eval(repr(duct), {"Duct": Duct, "Circle": Circle})
    assert "fan_airflow='11.1574 m3/s'" in repr(again.solve("10 m3/s"))


def test_a_result_cannot_be_changed_through_its_array():
    flow = Duct(**DUCT).solve(Q_([10.0, 10.0], "m**3/s"))
    flow.fan_airflow.m[0] = flow.lost[0] = 0
    assert flow.fan_airflow.m[0] == pytest.approx(11.1574, abs=5e-5)
    assert flow.lost[0] == pytest.approx(1 - 10 / 11.1574, abs=1e-5)


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"leakage": 0.1}, "leakage: 0.1 has no unit"),
        ({"leakage": "10 %"}, "area of leaks.*mm2/m2"),
        ({"leakage_coefficient": 100}, "given twice"),
        ({"length": "0 m"}, "length above zero"),
        ({"system": "both"}, "Use forcing or exhausting"),
        ({"lining": "spiral steel duct"}, "more than once"),
        ({"section": Circle("1 m")}, "either a diameter or a section"),
    ],
)
def test_a_faulty_duct_is_refused_when_it_is_made(own, words):
    with pytest.raises(VentresError, match=words):
        Duct(**DUCT | own)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({}, "Face airflow"),
        ({"face_airflow": 10}, "face_airflow: 10 has no unit"),
        ({"fan": "Aux"}, "class Fan"),
        ({"fan": FAN, "air": "1.2 kg/m3"}, "not an Air"),
        ({"fan": FAN, "fan_pressure": "1 kPa"}, "given twice"),
        ({"fan": FAN, "fan_speed": "0 %"}, "no air moves"),
    ],
)
def test_a_faulty_question_is_refused(asked, words):
    with pytest.raises(VentresError, match=words):
        Duct(**DUCT).solve(**asked)
