"""Curves, the `Fan` of the API, and the way from a model back to a table."""

import pickle

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from ventres import Q_, Airway, Branch, Fan, Network, VentresError, VentresWarning
from ventres.fans import fields
from ventres.fans.curve import Curve
from ventres.fans.fan import fan_of, speed_cells
from ventres.fans.table import read_models, table_rows
from ventres.inputs.rows import Rows

FLOWS, PRESSURES = np.array([100.0, 120, 140, 160]), np.array([2600.0, 2500, 2250, 1850])
POINTS = {"airflow": Q_(FLOWS, "m3/s"), "static_pressure": Q_(PRESSURES, "Pa")}
FANS = {
    "vendor": Fan(
        **POINTS,
        outlet_diameter="2.6 m",
        speed="990 rpm",
        efficiency=[0.68, 0.76, 0.81, 0.80],
        shaft_power=Q_([382, 395, 389, 370], "kW"),
    ),
    "angles": Fan(**POINTS, blade_angle=[30, 30, 20, 20], density="1.1 kg/m3"),
    "quadratic": Fan.quadratic("2 kPa", a2="-0.1 gaul", speed="740 rpm", efficiency="75 %"),
}


def test_a_curve_keeps_its_bend_below_its_first_point_and_then_stops_falling():
    curve, scipy = Curve.through(FLOWS, PRESSURES, 1.2), PchipInterpolator(FLOWS, PRESSURES)
    assert curve.along(np.array([0, 90, 95, 130])) == pytest.approx(scipy([90, 90, 95, 130]))
    assert Curve.through(FLOWS[:2], PRESSURES[:2], 1.2).at(0)[0] == pytest.approx(3100)


@pytest.mark.parametrize("gain", [-0.05, 0.05, 0.5])
def test_a_velocity_pressure_leaves_a_curve_whole_and_never_rising_beyond_its_ends(gain):
    plain = Curve.through(FLOWS, PRESSURES, 1.2)
    curve = plain.plus(gain)
    assert curve.along(FLOWS) == pytest.approx(PRESSURES + gain * FLOWS**2)
    breaks = np.array(curve.breaks)
    assert curve.along(breaks - 1e-9) == pytest.approx(curve.along(breaks))
    assert all(curve.at(flow)[1] <= 0 for flow in (-1e3, 0, 170, 1e3))


def test_a_vendors_fan_in_a_network():
    mine = Branch("Mine", "Surface", "A", Airway(resistance=Q_(2250 / 140**2, "gaul")))
    duty = Network([mine, Branch("Fan", "A", "Surface", fan=FANS["vendor"])]).solve().fans.iloc[0]
    assert (duty["Airflow [m3/s]"], duty["Shaft power [kW]"]) == pytest.approx((140, 389))
    assert FANS["vendor"].pressure_at("140 m3/s").m == pytest.approx(2250)


def test_faults_raise_and_doubts_warn():
    with pytest.raises(VentresError, match="an airflow and a pressure"):
        Fan(airflow=POINTS["airflow"])
    with pytest.raises(VentresError, match=r"efficiency.*not believable"):
        Fan(**POINTS, efficiency=80)
    with pytest.raises(VentresError, match="several curves"):
        FANS["angles"].pressure_at("110 m3/s")
    with pytest.warns(VentresWarning, match="used the shaft power"):
        Fan(**POINTS, efficiency=0.5, shaft_power="400 kW")


def test_models_come_back_from_their_rows_and_from_a_pickle():
    models = {name: fan._model for name, fan in FANS.items()}
    table = table_rows(models)
    rows = Rows(fields.CURVES, len(table))
    rows.put("fan", np.array([row["fan"] for row in table], dtype=object))
    for key in list(fields.CURVES)[1:]:
        rows.put(key, np.array([row.get(key, np.nan) for row in table]))
    assert read_models(rows) == models == pickle.loads(pickle.dumps(models))


def test_a_fan_from_its_model():
    fan = pickle.loads(pickle.dumps(fan_of(FANS["quadratic"]._model)))
    assert fan.pressure_at("100 m3/s").m == pytest.approx(1000)
    assert repr(fan).startswith("Fan.quadratic(a0='2000 Pa', a2='-0.1 Ns2/m8'")
    assert "blade_angle='[20, 20, 30, 30] deg'" in repr(fan_of(FANS["angles"]._model))


@pytest.mark.parametrize(
    ("speed", "key", "value"),
    [
        ("740 rpm", "fan_speed", 740),
        (Q_([0, 740], "rpm"), "fan_speed", [0, 740]),
        (Q_(np.pi, "rad/s"), "fan_speed", 30),
        (["80 %", "90 %"], "relative_speed", [0.8, 0.9]),
        (Q_([80, 90], "%"), "relative_speed", [0.8, 0.9]),
        (0, "relative_speed", 0),
    ],
)
def test_speeds(speed, key, value):
    cells = speed_cells(speed)
    assert cells.pop(key) == pytest.approx(value)
    assert list(cells.values()) == [None]


@pytest.mark.parametrize(
    "speed", [740, 0.8, "0.8", [1, 2], ["740 rpm", "80 %"], "5 m", "-1 rpm", Q_(50, "Hz"), object()]
)
def test_what_is_not_a_speed(speed):
    with pytest.raises(VentresError, match=r"^fan_speed: "):
        speed_cells(speed)
