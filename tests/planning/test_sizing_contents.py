"""Sizing round what stands in an airway. Each expected drop is worked from the diameter here."""

import math

import numpy as np
import pytest

import ventres as v
from ventres.planning import Costs, least_cost, size_airway

pytestmark = pytest.mark.usefixtures("quiet")
EQUIPPED = {"parallel_airways": 2, "obstructed_area": "3 m2", "bunton_length": "12 m"}
EQUIPPED |= {"bunton_spacing": "2 m", "fittings": "shaft top and insets"}
COSTS = Costs(
    excavation_per_m3=400, tariff_per_kwh=0.1, fan_efficiency=0.7, life="10 years", discount_rate=0
)


def shaft(diameter="4 m", **more):
    return v.Shaft(diameter=diameter, depth="400 m", k="0.004 kg/m3", **more)


def equipped_drop(d, airflow=300):
    spacing = np.interp(2 / d, (1 / 3, 5 / 12, 1 / 2), (1.1, 1, 0.9))
    k = 0.004 + 1.855364 * (spacing * (0.002 + 0.005 * 12 / d) - 0.002)
    return k * (400 + 40 * d) * math.pi * d / (math.pi * d**2 / 4 - 3) ** 3 * (airflow / 2) ** 2


def regulated_drop(d):
    area = math.pi * d**2 / 4
    return (0.004 * 400 * math.pi * d / area**3 + (1.19 * (1 / 2 - 0.65 / area)) ** 2) * 40**2


def diameter_of(flow):
    return flow.airway.section.diameter.m_as("m")


@pytest.mark.parametrize("start", ["2 m", "12 m"])
@pytest.mark.parametrize("d", [4.4, 5.5, 8])
def test_an_equipped_shaft_for_a_drop(start, d):
    allowed = f"{equipped_drop(d)} Pa"
    sized = size_airway(shaft(start, **EQUIPPED), "300 m3/s", pressure_drop=allowed)
    assert diameter_of(sized) == pytest.approx(d)


def test_a_velocity_is_through_what_is_open():
    sized = size_airway(shaft(**EQUIPPED), "300 m3/s", max_velocity="10 m/s")
    assert sized.area.magnitude == pytest.approx(300 / 2 / 10 + 3)


def test_the_least_cost_pays_to_dig_the_obstructed_area_too():
    d = np.linspace(4, 9, 50001)
    cost = 400 * 2 * 400 * math.pi * d**2 / 4 + equipped_drop(d) * 0.3 / 0.7 * 8760
    best = least_cost(shaft(**EQUIPPED), "300 m3/s", costs=COSTS)
    assert diameter_of(best.flow) == pytest.approx(d[cost.argmin()], abs=1e-4)
    assert best.total_cost == pytest.approx(cost.min())
    middle = best.curve().iloc[6]
    assert middle["Area [m2]"] == pytest.approx(math.pi * d[cost.argmin()] ** 2 / 4, rel=1e-4)


@pytest.mark.parametrize("start", ["2 m", "12 m"])
def test_a_regulator_loses_more_in_a_larger_airway_and_the_smaller_size_is_found(start):
    assert regulated_drop(2.6) < regulated_drop(12)
    regulated = shaft(start, regulator_opening="2 m2")
    sized = size_airway(regulated, "40 m3/s", pressure_drop=f"{regulated_drop(2.6)} Pa")
    assert diameter_of(sized) == pytest.approx(2.6)
    d = np.linspace(1.7, 5, 33001)
    cost = 400 * 400 * math.pi * d**2 / 4 + regulated_drop(d) * 0.04 / 0.7 * 8760
    best = least_cost(regulated, "40 m3/s", costs=COSTS)
    assert diameter_of(best.flow) == pytest.approx(d[cost.argmin()], abs=1e-4)


@pytest.mark.parametrize(("drop", "speed"), [(300, None), (regulated_drop(2.6), "0.3 m/s")])
def test_a_regulator_that_no_size_makes_up_for(drop, speed):
    regulated = shaft(regulator_opening="2 m2")
    with pytest.raises(v.VentresError, match="With this regulator, no size"):
        size_airway(regulated, "40 m3/s", pressure_drop=f"{drop} Pa", max_velocity=speed)


def test_the_command_takes_them_whatever_size_is_typed(ventres):
    flags = [word for k, x in EQUIPPED.items() for word in (f"--{k.replace('_', '-')}", x)]
    flags += ["--diameter", "1 m", "--depth", "400 m", "--k", "0.004 kg/m3"]
    run = ventres(
        "size", *flags, "--airflow", "300 m3/s", "--pressure-drop", f"{equipped_drop(5.5)} Pa"
    )
    assert "Diameter:       5.5 m" in run.out
    assert "covers spacings" not in run.err


def test_the_command_needs_no_wall_for_a_velocity(ventres):
    flags = ["--airflow", "60 m3/s", "--max-velocity", "6 m/s", "--obstructed-area", "25 m2"]
    assert "Area:           35 m" in ventres("size", *flags).out
