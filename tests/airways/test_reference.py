"""Values that were computed independently of ventres, through the public API."""

import fluids
import numpy as np
import pytest
from scipy.integrate import solve_ivp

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
    Trapezoid,
    VentresWarning,
    fittings,
)

SHAFT = Shaft(diameter="5 m", depth="400 m", roughness="5 mm")
AIR = Air(temperature="20 degC", density="1.2 kg/m3", pressure="100 kPa")


def test_mcphersons_shaft():
    flow = SHAFT.flow("150 m3/s", AIR)
    assert flow.reynolds == pytest.approx(2_560_705, abs=0.5)
    assert flow.chezy_darcy_f == pytest.approx(0.00493945, abs=5e-9)
    assert flow.rational_resistance.m == pytest.approx(0.00204993, abs=5e-9)
    assert flow.pressure_drop.m == pytest.approx(55.348, abs=5e-4)
    assert flow.air_power.m_as("kW") == pytest.approx(55.348 * 0.15, abs=1e-4)
    assert SHAFT.bottom_pressure("150 m3/s", AIR).m == pytest.approx(104_651.84, abs=0.005)
    upcast = SHAFT.bottom_pressure("150 m3/s", AIR, upcast=True)
    assert upcast.m == pytest.approx(104_651.84 + 2 * 55.348, abs=0.005)


@pytest.mark.parametrize(
    "wall",
    [
        {"k": "0.012 kg/m3", "shock_factor": 0.75},
        {"chezy_darcy_f": 0.02, "fittings": "sharp bend"},
        {"darcy_weisbach_lambda": 0.08, "equivalent_length": Q_(0.75 * 48 / 14 / 0.08, "m")},
        {"lining": "Unlined - typical", "shock_factor": 0.75},
        {"resistance": "0.046875 gaul"},
    ],
)
def test_one_drift_however_its_wall_is_described(wall):
    flow = Drift(Rectangle("4 m", "3 m"), "450 m", **wall).flow("60 m3/s", Air(density="1.1 kg/m3"))
    assert flow.rational_resistance.m == pytest.approx(0.0390625)
    assert flow.pressure_drop.m == pytest.approx(154.6875)
    assert flow.actual_resistance.m == pytest.approx(154.6875 / 3600)


def test_arch():
    drift = Drift(Arch("5 m", "4.5 m"), "800 m", roughness="150 mm")
    flow = drift.flow("80 m3/s", Air(density="1.2 kg/m3", temperature="25 degC"))
    assert (flow.area.m, flow.perimeter.m) == pytest.approx((19.8175, 16.8540), abs=5e-5)
    assert flow.chezy_darcy_f == pytest.approx(0.0146696, abs=5e-8)
    assert flow.pressure_drop.m == pytest.approx(97.588, abs=5e-4)


def test_other_sections_by_hand():
    trapezoid = Trapezoid(width="10 m", height="4 m", top_width="4 m")
    assert (trapezoid.area.m, trapezoid.perimeter.m) == pytest.approx((28, 24))
    assert MeasuredSection("12 m2", "16 m").hydraulic_radius.m == 0.75
    assert MeasuredSection("16 m2").perimeter.m == 16
    assert "4 √A" in Drift(MeasuredSection("16 m2"), "1 m", k="0.01 kg/m3").flow().notes[0]


DEEP = Shaft(diameter="6 m", depth="2000 m", k="0.004 kg/m3")
TOP = Air(pressure="88 kPa", temperature="15 degC")


def test_deep_shaft():
    flow = DEEP.flow(mass_flow="300 kg/s", air=TOP)
    assert flow.end_pressure.m == pytest.approx(110_224, abs=15)
    assert flow.pressure_drop.m == pytest.approx(436, rel=0.01)
    same = DEEP.flow(flow.airflow, TOP)
    assert same.mass_flow.m == pytest.approx(300)
    with pytest.warns(VentresWarning, match="500 m"):
        fixed = DEEP.flow(mass_flow="300 kg/s", air=Air(pressure="88 kPa", density=TOP.density))
    assert 110_224 - fixed.end_pressure.m == pytest.approx(1800, abs=50)


@pytest.mark.parametrize(("mass", "bottom"), [(300, 15), (-300, 40), (0, 25)])
def test_compressible_air_against_integration(mass, bottom):
    area, gas = 9 * np.pi, 287.042

    def slope(depth, pressure):
        warming = (bottom - 15) / 2000
        kelvin = 288.15 + warming * depth
        density = pressure / (gas * kelvin)
        u = mass / (density * area)
        friction = 0.004 / 0.6 * 4 / 6 * density * u * abs(u) / 2
        push = density * 9.80665 - friction - density * u**2 * warming / kelvin
        return push / (1 - density * u**2 / pressure)

    expected = solve_ivp(slope, (0, 2000), [88e3], rtol=1e-10).y[0, -1]
    air = Air(pressure="88 kPa", temperature="15 degC", end_temperature=Q_(bottom, "degC"))
    flow = DEEP.flow(mass_flow=Q_(mass, "kg/s"), air=air)
    assert flow.end_pressure.m == pytest.approx(expected, abs=15)


@pytest.mark.parametrize(
    ("kilopascals", "dry", "wet", "psychrolib"),
    [
        (101.325, 25, 20, 1.17507),
        (130, 35, 32, 1.45046),
        (57, 10, 5, 0.69811),
        (101.325, -10, -11, 1.34053),
    ],
)
def test_moist_air(kilopascals, dry, wet, psychrolib):
    air = Air(
        pressure=Q_(kilopascals, "kPa"), temperature=Q_(dry, "degC"), wet_bulb=Q_(wet, "degC")
    )
    assert air.density.m == pytest.approx(psychrolib, rel=5e-4)


def test_laminar_flow_is_poiseuilles_in_a_circle_and_exact_in_a_square():
    pipe = Airway(Circle("0.1 m"), length="10 m", roughness="1 mm").flow("1 L/s")
    assert pipe.regime == "laminar"
    assert pipe.pressure_drop.m == pytest.approx(8 * 17.9e-6 * 10 * 1e-3 / (np.pi * 0.05**4))
    square = Airway(Rectangle("0.1 m", "0.1 m"), length="10 m", roughness="1 mm").flow("1 L/s")
    assert square.chezy_darcy_f * square.reynolds == pytest.approx(14.227, abs=5e-4)
    with pytest.warns(VentresWarning, match="estimate"):
        Airway(Arch("0.1 m", "0.1 m"), length="10 m", roughness="1 mm").flow("1 L/s")


def test_with_no_flow_the_wall_is_fully_rough():
    for flow in (SHAFT.flow(), SHAFT.flow("0 m3/s")):
        assert flow.chezy_darcy_f == pytest.approx(0.00491, abs=5e-6)  # McPherson, eq. 2.58
        assert any("fully rough" in note for note in flow.notes)
    assert flow.pressure_drop.m == 0
    assert (
        Shaft(diameter="5 m", depth="400 m", roughness="0 mm").flow("0 m3/s").pressure_drop.m == 0
    )


def test_a_square_corner_is_rennels_mitre_bend_in_fluids():
    mitre = fluids.bend_miter(90, method="Rennels")
    assert fittings.shock_factor("2 x square corners") == pytest.approx(2 * mitre, abs=0.01)
