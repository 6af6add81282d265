"""`airways`, `ducts` and planning in thin air and in dense air, against plain formulas."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from tests.density import mines
from tests.density.mines import RHO, K, M, P, Q, R, by_name, passage, sheet, truth
from ventres import Air, Airway, Shaft, calculate_airways, calculate_ducts
from ventres.planning import Costs, Parallel, Series, least_cost, regulator

pytestmark = pytest.mark.usefixtures("quiet")
DIAMETER, LENGTH, DUCT_K, LEAKAGE, FACE = 0.9, 800, 0.003, 25, 8.0
AREA, PERIMETER = np.pi * DIAMETER**2 / 4, np.pi * DIAMETER
DUCT = {"Diameter [m]": DIAMETER, "Length [m]": LENGTH}
WALL = {K: DUCT_K, "Leakage [mm2/m2]": LEAKAGE}


def at_the_foot(mine):
    """The air at the foot of the downcast shaft as a row's cells, and its density."""
    air, pressure = mine.foot, truth(mine).pressures["Foot"]
    cells = {"Start pressure [Pa]": pressure, "Dry bulb [degC]": air.dry_bulb}
    return cells | {"Wet bulb [degC]": air.wet_bulb(pressure)}, air.density(pressure)


def test_airways_at_a_typed_density(mine):
    run = truth(mine).airways
    rows = {
        name: way.cells() | {K: way.k, Q: run[name].airflow, RHO: run[name].density}
        for name, way in mine.airways.items()
    }
    table = calculate_airways(sheet("Airway", rows)).table
    assert by_name(table, R) == approx({n: way.resistance for n, way in mine.airways.items()})
    assert by_name(table, M) == approx(truth(mine).each("mass"))
    drops = {n: w.resistance * run[n].mass * run[n].airflow / 1.2 for n, w in mine.airways.items()}
    assert by_name(table, P) == approx(drops)


@pytest.mark.parametrize("name", ["Downcast", "Stopes", "Crosscut", "Store", "Upcast"])
def test_an_airway_in_compressible_air(mine, name):
    way, run = mine.airways[name], truth(mine).airways[name]
    start, pressure = mine.junctions[way.start], run.pressures[0]
    end = replace(mine.junctions[way.end], moisture=start.moisture)  # The job adds no water.
    expected = passage(start, end, pressure, way.resistance, run.mass)
    cells = {
        K: way.k,
        M: run.mass,
        "Elevation change [m]": end.elevation - start.elevation,
        "Start pressure [Pa]": pressure,
        "Dry bulb [degC]": start.dry_bulb,
        "Wet bulb [degC]": start.wet_bulb(pressure),
        "End dry bulb [degC]": end.dry_bulb,
    }
    row = calculate_airways(sheet("Airway", {name: way.cells() | cells})).table.iloc[0]
    assert row[RHO] == approx(expected.mid_density, rel=5e-4)
    assert row[P] == approx(way.resistance / 1.2 * run.mass**2 / expected.mid_density, rel=5e-4)
    # The job works at one mean density, which is good to 0.1 % of the change in pressure.
    change = expected.pressures[1] - pressure
    assert 1000 * row["End pressure [kPa]"] - pressure == approx(change, rel=1e-3, abs=3)


def test_a_roughness_gives_a_reynolds_number_and_a_k_factor_for_standard_air(mine):
    air, density = at_the_foot(mine)
    cells = {"Diameter [m]": 1, "Length [m]": 5, "Roughness [mm]": 0.05, "Velocity [m/s]": 2}
    row = calculate_airways(pd.DataFrame([cells | air])).table.iloc[0]
    reynolds = density * 2 / ((17 + 0.045 * mine.foot.dry_bulb) * 1e-6)
    colebrook = brentq(lambda x: x + 2 * np.log10(5e-5 / 3.7 + 2.51 * x / reynolds), 1, 20) ** -2
    expected = [reynolds, 0.15 * colebrook, colebrook * 5 * density * 2**2 / 2]
    assert row[["Reynolds number", K, P]].tolist() == approx(expected, rel=1e-4)


def test_planning_in_the_mines_air(mine):
    """By hand: 0.4 beside 0.1 Ns²/m⁸ takes a third of the air."""
    density = at_the_foot(mine)[1]
    air, ratio = Air(density=f"{density} kg/m3"), density / 1.2
    north, south = Airway(resistance="0.4 Ns2/m8"), Airway(resistance="0.1 Ns2/m8")
    district = Series(Airway(resistance="0.02 Ns2/m8"), Parallel(north, south)).flow("90 m3/s", air)
    assert district.pressure_drop.m_as("Pa") == approx(522 * ratio)
    assert district.resistance.m == approx(522 / 90**2)
    needed = 360 / ratio / 30**2 - 0.1
    for airway in (south, Airway(resistance="0.1 Ns2/m8", regulator_opening="1 m2")):
        found = regulator("30 m3/s", "360 Pa", airway=airway, air=air)
        assert [found.resistance.m, found.opening.m] == approx([needed, 1.19 / needed**0.5])


def test_the_shaft_of_least_cost_and_its_cost_curve(mine):
    """Excavation costs a D², and power b / D⁵. Their sum is least where D⁷ = 5 b / (2 a)."""
    density = at_the_foot(mine)[1]
    drop = 0.005 * density / 1.2 * 300 * np.pi / (np.pi / 4) ** 3 * 120**2  # If D were 1 m.
    a, b = 400 * 300 * np.pi / 4, drop * 120 / 1000 / 0.7 * 8760 * 0.1 * 15
    costs = Costs(
        excavation_per_m3=400,
        tariff_per_kwh=0.1,
        fan_efficiency=0.7,
        life="15 years",
        discount_rate=0,
    )
    shaft = Shaft(diameter="3 m", depth="300 m", k="0.005 kg/m3")
    best = least_cost(shaft, "120 m3/s", Air(density=f"{density} kg/m3"), costs=costs)
    assert best.flow.airway.section.diameter.m_as("m") == approx((2.5 * b / a) ** (1 / 7), rel=1e-4)
    curve = best.curve()
    size = curve["Hydraulic diameter [m]"].to_numpy()
    assert curve["Velocity [m/s]"].to_numpy() == approx(120 / (np.pi * size**2 / 4))
    assert curve[P].to_numpy() == approx(drop / size**5)
    assert curve["Total cost"].to_numpy() == approx(a * size**2 + b / size**5)


def duct(density, face, exhausting=False, length=LENGTH):
    """The fan's airflow, the static pressure beside the fan, and the fan's total pressure."""

    def slopes(_, state):
        static, airflow = state
        friction = DUCT_K * density / 1.2 * PERIMETER / AREA**3 * airflow**2
        return [friction, LEAKAGE * 1e-6 * PERIMETER * np.sqrt(2 * abs(static) / density)]

    # Air that is drawn in takes one velocity pressure to move, and loses another at the entry.
    start = exhausting * density * (face / AREA) ** 2
    static, airflow = solve_ivp(slopes, (0, length), [start, face], rtol=1e-9, atol=1e-9).y[:, -1]
    moving = density * (airflow / AREA) ** 2 / 2
    return airflow, static, static if exhausting else static + moving


@pytest.mark.parametrize("system", ["forcing", "exhausting"])
def test_the_fan_that_a_leaky_duct_needs(mine, system):
    air, density = at_the_foot(mine)
    cells = DUCT | WALL | air | {"System": system, "Face airflow [m3/s]": FACE}
    row = calculate_ducts(pd.DataFrame([cells])).table.iloc[0]
    airflow, static, total = duct(density, FACE, system == "exhausting")
    assert abs(row["Static pressure [Pa]"]) == approx(static, rel=1e-4)
    expected = {
        RHO: density,
        "Fan airflow [m3/s]": airflow,
        "Fan pressure [Pa]": total,
        "Air power [kW]": total * airflow / 1000,
        "Leakage [%]": 100 * (1 - FACE / airflow),
    }
    assert row[list(expected)].to_dict() == approx(expected, rel=1e-4)


def test_a_duct_with_a_silencer_and_a_fan_whose_curve_is_for_another_density(mine):
    air, density = at_the_foot(mine)
    curve = {"Fan": "Aux", Q: [4, 10, 16], "Pressure [Pa]": [2600, 1700, 800]}
    curve |= {RHO: mines.CURVE_DENSITY, "Efficiency [%]": 70}
    cells = {"Fan": "Aux", "Fans in series": 2, "Added resistance [Ns2/m8]": 3}
    cells |= DUCT | WALL | air | {"Face airflow [m3/s]": 6}
    row = calculate_ducts({"Ducts": pd.DataFrame([cells]), "Fans": pd.DataFrame(curve)}).table.iloc[
        0
    ]

    def fans(airflow):
        return 2 * (3200 - 150 * airflow) * density / mines.CURVE_DENSITY

    def spare(face, length=LENGTH):
        airflow, _, total = duct(density, face, length=length)
        return fans(airflow) - total - 3 * density / 1.2 * airflow**2

    face = brentq(spare, 5, 12, xtol=1e-6)
    airflow = duct(density, face)[0]
    expected = {
        "Face airflow [m3/s]": face,
        "Fan airflow [m3/s]": airflow,
        "Fan pressure [Pa]": fans(airflow),
        "Shaft power [kW]": fans(airflow) * airflow / 700,
        "Longest duct [m]": brentq(lambda length: spare(6, length), LENGTH, 3000, xtol=1e-3),
    }
    assert row[list(expected)].to_dict() == approx(expected, rel=1e-4)


def test_a_measured_duct_gives_its_leakage_and_its_k_factor_for_standard_air(mine):
    air, density = at_the_foot(mine)
    airflow, static, _ = duct(density, FACE)
    readings = {"Face airflow [m3/s]": FACE, "Fan airflow [m3/s]": airflow}
    readings["Static pressure [Pa]"] = static
    row = calculate_ducts(pd.DataFrame([DUCT | air | readings])).table.iloc[0]
    assert row[list(WALL)].to_dict() == approx(WALL, rel=1e-4)
