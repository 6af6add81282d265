"""A duct's working: each line's numbers, worked out afresh, give its answer."""

import math
import re

import pytest

from ventres import Air, Duct, Fan, Rectangle
from ventres.ducts.working import duct_lines

pytestmark = pytest.mark.usefixtures("quiet")
DUCT = {"diameter": "1 m", "length": "1 km", "k": "0.0027 kg/m3", "leakage": "10 mm2/m2"}
FLAGS = [f"--{key}={value}" for key, value in DUCT.items()]
FAN = Fan(
    airflow=["5 m3/s", "25 m3/s"], static_pressure=["3 kPa", "1 kPa"], outlet_diameter="0.8 m"
)
LOSSES = {"fittings": "entry; sharp bend", "equivalent_length": "40 m"}
LOSSES |= {"added_resistance": "1 Ns2/m8"}
READINGS = {"fan_airflow": "12 m3/s", "static_pressure": "2.5 kPa"}
IN_SI = {"kW": 1e3, "%": 0.01, "mm²/m²": 1e-6}


def worked_out(numbers):
    for ours, pythons in zip(",×²³^√π", ("", "*", "**2", "**3", "**", "sqrt", "pi"), strict=True):
        numbers = numbers.replace(ours, pythons)
    return eval(numbers, vars(math).copy())


@pytest.mark.parametrize("system", ["forcing", "exhausting"])
@pytest.mark.parametrize(
    ("own", "asked"),
    [
        ({}, {}),
        (LOSSES, {"fan": FAN, "fans_in_series": 2}),
        ({"leakage": "0 mm2/m2"}, {"fan_pressure": "2 kPa"}),
        ({"leakage": None, "leakage_coefficient": 100, "parallel_airways": 2}, {}),
        ({"k": None, "resistance": "15 Ns2/m8"}, {}),
        (
            {"k": None, "roughness": "1 mm", "diameter": None, "section": Rectangle("1 m", "2 m")},
            {},
        ),
        (LOSSES, READINGS),
        ({}, READINGS | {"fan_airflow": "10 m3/s"}),
    ],
)
def test_the_numbers_give_the_answer(system, own, asked):
    air = Air(density="1.05 kg/m3")
    flow = Duct(**DUCT | own, system=system).solve("10 m3/s", air=air, **asked)
    lines = duct_lines(flow._inputs, flow._solved, 0)
    assert {"Fan total pressure", "Leakage per metre"} <= {line.title for line in lines}
    for _, _, _, numbers, answer in lines:
        figure, unit = answer.replace(",", "").split(" ", 1)
        assert worked_out(numbers) == pytest.approx(float(figure) * IN_SI.get(unit, 1), rel=5e-5)


def test_calc_shows_the_reference_case(ventres):
    """By Voronin's formula, N = 0.16971, and 10 (1 + N / 3)² = 11.1634."""
    out = ventres("calc", *FLAGS, "--airflow=10 m3/s").out
    assert re.search(r"= 11\.1574 m³/s.*= 11\.1634 m³/s.*= 1,917\.[34]\d Pa", out, re.DOTALL)


def test_calc_exhausts_in_us_units(ventres):
    """Two velocity pressures at 12.732 m/s are 194.54 Pa, and an inch of water is 249.09 Pa."""
    out = ventres("calc", *FLAGS, "--airflow=10 m3/s", "--system=exhaust", "--units=us").out
    assert re.search(r"Suction at the face.*= 194\.53\d Pa = 0\.78(1|09)", out, re.DOTALL)


@pytest.mark.parametrize("flag", ["--upcast", "--velocity=5 m/s", "--depth=100 m"])
def test_calc_refuses_what_a_duct_does_not_take(ventres, flag):
    run = ventres("calc", *FLAGS, "--airflow=10 m3/s", flag)
    assert f"{flag.split('=')[0]} does not go with a leaky duct" in run.err
