"""Combination, regulators and sizing, against their closed forms."""

import pickle

import numpy as np
import pytest

from ventres import (
    Q_,
    Air,
    Airway,
    Arch,
    Circle,
    Drift,
    MeasuredSection,
    Rectangle,
    Shaft,
    VentresError,
    VentresWarning,
)
from ventres.planning import Costs, Parallel, Series, least_cost, regulator, size_airway


def known(resistance):
    return Airway(resistance=Q_(resistance, "gaul"))


def test_square_law_combinations():
    whole = Series(known(0.02), Parallel(known([0.4, 0.1]), Series(known(0.06), known(0.04))))
    flow = whole.flow("-90 m3/s", Air(density="1.1 kg/m3"))
    resistance = 0.02 + np.array([0.4 / 9, 0.1 / 4])
    assert flow.resistance.m == pytest.approx(resistance)
    assert flow.pressure_drop.m == pytest.approx(-resistance * 8100 * 1.1 / 1.2)
    assert flow.parts[1].parts[0].airflow.m == pytest.approx([-30, -45])
    assert whole.flow_at(flow.pressure_drop, Air(density="1.1 kg/m3")).airflow.m == pytest.approx(
        [-90, -90]
    )


def test_parallel_rough_airways_share_one_drop(quiet):
    members = [Drift(Circle(size), "200 m", roughness="2 mm") for size in ("4 m", "0.3 m")]
    flow = Parallel(*members, known(5)).flow(Q_([0, 0.01, 0.5, 80], "m3/s"))
    assert sum(part.airflow.m for part in flow.parts) == pytest.approx([0, 0.01, 0.5, 80])
    for member, part in zip(members, flow.parts, strict=False):
        assert member.flow(part.airflow).pressure_drop.m == pytest.approx(
            flow.pressure_drop.m, rel=1e-9, abs=0
        )


def test_regulators():
    alone = regulator("20 m3/s", "400 Pa")
    assert (alone.resistance.m, alone.opening.m) == pytest.approx((1, 1.19))
    drift = Drift(Rectangle("4 m", "3 m"), "450 m", k="0.012 kg/m3")
    fitted = regulator("20 m3/s", "417.5 Pa", airway=drift)  # The drift itself loses 17.5 Pa.
    jet = 20 / (0.65 * fitted.opening.m)
    assert 0.6 * (jet - 20 / 12) ** 2 == pytest.approx(400, rel=0.004)  # 1.19 is rounded.
    with pytest.raises(VentresError, match="booster"):
        regulator("20 m3/s", "10 Pa", airway=drift)
    with pytest.warns(VentresWarning, match="over half"):
        regulator("20 m3/s", "20 Pa", airway=drift)


SHAFT = Shaft(diameter="1 m", depth="500 m", k="0.005 kg/m3")
FRICTION = 64 * 0.005 * 500 / np.pi**2  # p = FRICTION Q² / d⁵


def test_a_circle_for_a_drop_and_a_velocity():
    flows = np.array([50, 150, 400])
    sized = size_airway(SHAFT, Q_(flows, "m3/s"), pressure_drop="200 Pa", max_velocity="11 m/s")
    by_drop, by_speed = (FRICTION * flows**2 / 200) ** 0.2, (4 * flows / (11 * np.pi)) ** 0.5
    assert sized.airway.section.diameter.m == pytest.approx(np.maximum(by_drop, by_speed))
    assert by_drop[0] > by_speed[0] and by_drop[2] < by_speed[2]


@pytest.mark.parametrize("section", [Arch("5 m", "4 m", "1 m"), MeasuredSection("10 m2", "14 m")])
def test_any_shape_keeps_its_proportions(section):
    airway = Drift(
        section, "800 m", roughness="150 mm", fittings="entry", elevation_change="-600 m"
    )
    sized = size_airway(airway, "90 m3/s", Air(pressure="90 kPa"), pressure_drop="60 Pa")
    assert sized.pressure_drop.m == pytest.approx(60)
    assert (sized.perimeter**2 / sized.area).m == pytest.approx(
        (section.perimeter**2 / section.area).m
    )


def costs(**other):
    usual = {
        "excavation_per_m3": 300,
        "tariff_per_kwh": 0.1,
        "fan_efficiency": "70 %",
        "life": "20 years",
    }
    return Costs(**usual | {"discount_rate": [0, 0.1]} | other)


def test_least_cost_against_calculus():
    annuity = np.array([20, sum(1.1**-year for year in range(1, 21))])
    digging, blowing = 300 * 500 * np.pi / 4, FRICTION * 150**3 / 1e3 / 0.7 * 876 * annuity
    best = (5 * blowing / (2 * digging)) ** (1 / 7)  # Of digging d² + blowing / d⁵.
    found = pickle.loads(pickle.dumps(least_cost(SHAFT, "150 m3/s", costs=costs())))
    assert found.flow.airway.section.diameter.m == pytest.approx(best)
    assert found.total_cost == pytest.approx(digging * best**2 + blowing / best**5)
    assert found.curve().groupby("Element")["Total cost"].min().tolist() == pytest.approx(
        found.total_cost
    )
    limited = least_cost(SHAFT, "150 m3/s", costs=costs(), max_velocity="12 m/s")
    assert (150 / (np.pi * best**2 / 4) > 12).tolist() == [False, True]
    assert limited.limited.tolist() == [False, True]
    assert limited.flow.velocity.m[1] == pytest.approx(12)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: size_airway(SHAFT, "9 m3/s"), "Give a pressure_drop"),
        (lambda: size_airway(SHAFT, "0 m3/s", max_velocity="5 m/s"), "no airflow"),
        (lambda: size_airway(SHAFT, "9 m3/s", pressure_drop="-5 Pa"), "pressure_drop"),
        (lambda: size_airway(known(1), "9 m3/s", max_velocity="5 m/s"), "not a resistance"),
        (lambda: costs(fan_efficiency=70), "Is the unit %"),
        (lambda: costs(life=20), "has no unit"),
        (lambda: Parallel(known(0), known(1)).flow("1 m3/s"), "no resistance"),
    ],
)
def test_impossible_requests(attempt, words):
    with pytest.raises(VentresError, match=words):
        attempt()
