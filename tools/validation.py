"""The comparisons on the validation page. The tests assert on the same ones."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from tests.oracles import DATA, REAL_MINES, real_mine
from ventres import (
    Q_,
    Air,
    Shaft,
    fittings,
    friction,
    friction_factor,
    hydraulics,
    solve_network,
    water,
)


class Printed(NamedTuple):
    """`tolerance` is one in the last printed digit, unless the print has a known slip."""

    what: str
    printed: float
    ours: float
    tolerance: float


def _mcpherson():
    def shaft(**wall):
        return Shaft(diameter="5 m", depth="400 m", **wall)

    warm = shaft(roughness="5 mm").flow("200 m3/s", Air(density="1.2 kg/m3", temperature="18 C"))
    air = Air(density="1.2 kg/m3", temperature="20 C", pressure="100 kPa")
    rough, chart = (
        shaft(roughness="5 mm").flow("150 m3/s", air),
        shaft(chezy_darcy_f=0.0049).flow("150 m3/s", air),
    )
    law = partial(friction_factor, rough.reynolds, 0.001)
    rho, viscosity = "1000 kg/m3", hydraulics.water_viscosity("15 degC")
    pipe = ("2 cm", "2000 m", viscosity)
    speed = hydraulics.mean_velocity("1.6 L/min", Q_(np.pi, "cm2"))
    drop = hydraulics.poiseuille_pressure_drop("1.6 L/min", *pipe)
    inlet = hydraulics.bernoulli_pressure(
        end_pressure="100 kPa", elevation_change="5 m", pressure_drop=drop, density=rho
    )
    head = hydraulics.head_from_pressure(hydraulics.gauge_pressure(inlet, "100 kPa"), rho)
    lost = water.darcy_weisbach("1.6 L/min", "2 cm", "2 km", roughness="0 mm", temperature="15 C")
    atmosphere = hydraulics.pressure_from_head("0.760 m", "13595.1 kg/m3")
    # fmt: off
    return [
        ("standard atmosphere, Pa", 101_324, atmosphere.m, 1.5),  # His g is 9.8066 here.
        ("shaft at 200 m³/s: µ", 17.81e-6, warm.viscosity.m, 1e-8),
        ("shaft at 200 m³/s: u", 10.186, warm.velocity.m, 1e-3),
        ("shaft at 200 m³/s: Re", 3.432e6, warm.reynolds, 1e3),
        ("pipe: u", 0.08488, speed.m, 1e-5),
        ("pipe: µ", 1.138e-3, viscosity.m, 1e-6),
        ("pipe: Re", 1491, hydraulics.reynolds_number(speed, "2 cm", rho, viscosity), 1),
        ("pipe: R_L", 580e6, hydraulics.laminar_resistance(*pipe).m, 1e6),
        ("pipe: p", 15_461, drop.m, 1),
        ("pipe: F", 15.461, hydraulics.frictional_work(drop, rho).m, 1e-3),
        ("pipe: inlet pressure, kPa", 164.5, inlet.m_as("kPa"), 0.1),
        ("pipe: head lost", 1.576, lost.m, 1e-3),
        ("pipe: head needed", 6.576, head.m, 1e-3),
        ("shaft: A", 19.635, rough.area.m, 1e-3),
        ("shaft: per", 15.708, rough.perimeter.m, 1e-3),
        ("shaft: u", 7.639, rough.velocity.m, 1e-3),
        ("shaft: Re", 2.561e6, rough.reynolds, 1e3),
        ("shaft: f by eq. 2.57", 0.00494, rough.chezy_darcy_f, 1e-5),
        ("shaft: f by eq. 2.55", 0.00490, law("von-karman-rough"), 1e-5),
        ("shaft: f by eq. 2.58", 0.00491, law("colebrook-rough"), 1e-5),
        ("shaft at f = 0.0049: R_t", 0.002036, chart.rational_resistance.m, 3e-6),  # A slip.
        ("shaft at f = 0.0049: p", 54.91, chart.pressure_drop.m, 0.01),
        ("shaft at f = 0.0049: F", 45.76, chart.frictional_work.m, 0.01),
        ("shaft at f = 0.0049: bottom, Pa", 104_654, chart.end_pressure.m, 2),  # His g is 9.81.
    ]
    # fmt: on


def printed_examples():
    point = (2e6, 1e-5)
    law, shear = partial(friction_factor, *point), partial(friction.shear_reynolds, *point)
    spheres = friction.element_roughness_height("1 m", "0.72 m").m
    glued = friction.element_roughness_height("0.85 m", Q_(0.85 * 0.72, "m")).m
    narrowing = fittings.contraction(Q_(23.5**2, "mm2"), Q_(13.3**2, "mm2"))
    by_source = {
        "McPherson": _mcpherson(),
        "Achour and Amara": [
            ("exact λ", 0.0107206, 4 * law(), 1e-7),
            ("exact R*", 828_322.642, shear(), 2),  # Theirs is from a rounded λ.
            ("first R*", 825_804.52, shear(steps=1), 0.01),
            ("first λ", 0.01072536, 4 * law("achour-amara"), 1e-8),
            ("second R*", 828_506.369, shear(steps=2), 1e-3),
            ("second λ", 0.0107202, 4 * law("achour-amara-2"), 1e-7),
            (
                "e/d at λ = 1/16",
                0.037,
                friction.equivalent_roughness("1 m", chezy_darcy_f=1 / 64).m,
                1e-3,
            ),
        ],
        "Gregory and McEnery": [
            ("Z0 of spheres, eq. 11", 0.036, spheres, 1e-3),
            ("Z0 of glued sand, eq. 12", 0.030, glued, 1e-3),
        ],
        "Lahiouel and Haddad": [("contraction, Table 1", 0.34, narrowing, 0.01)],
    }
    return [
        Printed(f"{source}, {what}", *figures)
        for source, examples in by_source.items()
        for what, *figures in examples
    ]


# Law, least Re, and the worst error in per cent that its authors claim.
CLAIMS = (
    ("gregory-mcenery-20", 4000, 3.4),
    ("gregory-mcenery-26", 4000, 3),
    ("gregory-mcenery", 4000, 1),
    ("gregory-mcenery-6", 4000, 1.6),
    ("gregory-mcenery-21", 4000, 3),
    ("achour-amara", 4000, 0.25),
    ("achour-amara", 2300, 0.25),
    ("achour-amara-2", 4000, 0.04),
    ("achour-amara-2", 2300, 0.04),
)


def law_errors(name, least=4000, most=1e8):
    """A law's deviations from Colebrook over the Moody chart, in per cent."""
    law = friction.LAWS[name]
    roughness = np.r_[0, np.geomspace(1e-7, 0.05, 300)] if law.roughness_range[1] else np.zeros(1)
    point = np.meshgrid(np.geomspace(least, most, 300), roughness)
    return 100 * (law.formula(*point) / friction.LAWS["colebrook"].formula(*point) - 1)


def measurements():
    """Colebrook's deviations from each set of measurements above Re 4,000, in per cent."""

    def read(name, **how):
        return pd.read_csv(
            DATA / "friction" / name, encoding="utf-8-sig", skipinitialspace=True, **how
        )

    def deviations(reynolds, measured, roughness=0.0):
        reynolds, measured, roughness = np.broadcast_arrays(reynolds, measured, roughness)
        some = reynolds > 4000
        return 100 * (4 * friction_factor(reynolds[some], roughness[some]) / measured[some] - 1)

    measured, radii, reynolds = read("nikuradse.csv", header=None).to_numpy().T
    rough = reynolds * np.sqrt(measured / 8) / (2 * radii) > 70
    duct = read("huebscher1947_square_duct.csv")
    return {
        f"Nikuradse (1933), sand, {kind}": deviations(
            reynolds[some], measured[some], 0.5 / radii[some]
        )
        for kind, some in (("fully rough", rough), ("the rest", ~rough))
    } | {
        "McKeon et al. (2004), Princeton, smooth": deviations(
            *read("ff_princeton.csv", header=None).to_numpy().T
        ),
        "McKeon et al. (2004), Oregon, smooth": deviations(*read("oregon_smooth.csv").to_numpy().T),
        "Huebscher (1947), air in a square duct": deviations(duct["R_e"], duct["f"]),
    }


def moist_air():
    """Our worst deviation from two libraries, in per cent."""
    import psychrolib
    from CoolProp.CoolProp import HAPropsSI, PropsSI

    psychrolib.SetUnitSystem(psychrolib.SI)
    states = [
        (p, t, h) for p in (50e3, 1e5, 150e3) for t in range(-40, 51, 10) for h in (0.1, 0.6, 1)
    ]
    pressure, dry, humidity = np.array(states).T
    air = partial(Air, pressure=Q_(pressure, "Pa"), temperature=Q_(dry, "degC"))
    wet = np.array([min(psychrolib.GetTWetBulbFromRelHum(t, h, p), t) for p, t, h in states])
    ideal = [
        psychrolib.GetMoistAirDensity(t, psychrolib.GetHumRatioFromRelHum(t, h, p), p)
        for p, t, h in states
    ]
    real = [1 / HAPropsSI("Vha", "P", p, "T", t + 273.15, "R", h) for p, t, h in states]
    kelvin = np.arange(-40, 61) + 273.15
    viscosity = [PropsSI("V", "T", t, "P", 101_325, "Air") for t in kelvin]
    pairs = {
        "Density from relative humidity, beside PsychroLib": (
            air(relative_humidity=humidity).density,
            ideal,
        ),
        "Density from a wet bulb, beside PsychroLib": (
            air(wet_bulb=Q_(wet, "degC")).density,
            ideal,
        ),
        "Density, beside CoolProp": (air(relative_humidity=humidity).density, real),
        "Viscosity up to 60 °C, beside CoolProp": (
            hydraulics.air_viscosity(Q_(kelvin, "K")),
            viscosity,
        ),
    }
    return {what: 100 * np.abs(ours.m / theirs - 1).max() for what, (ours, theirs) in pairs.items()}


def water_lines():
    """Metres of head per metre at 2 m/s, by each formula, for each of the four pipes."""
    smooth, rough = {"a": 0.916e-3, "n": 1.78, "m": 4.78}, {"a": 1.01e-3, "n": 1.84, "m": 4.88}
    table = {}
    for size, roughness, c in ((23.5, 0, 150), (13.3, 0, 148), (25, 0.015, 146), (14, 0.02, 145)):
        line = (Q_(2 * np.pi * (size / 2000) ** 2, "m3/s"), Q_(size, "mm"), "1 m")
        table[f"{size} mm, e = {roughness} mm"] = {
            "Darcy-Weisbach": water.darcy_weisbach(*line, roughness=Q_(roughness, "mm")).m,
            "Hazen-Williams": water.hazen_williams(*line, c=c).m,
            "Manning": water.manning(*line, n=0.0095).m,
            "Strickler": water.strickler(*line, k=95).m,
            "Scobey": water.scobey(*line, c=37).m,
            "Calmon-Lechapt": water.calmon_lechapt(*line, **(rough if roughness else smooth)).m,
        }
    return table


def real_mines():
    """For each mine: its airways, its fans, and our worst difference from its published flows."""
    found = {}
    for name in REAL_MINES:
        tables, published = real_mine(name)
        ours = solve_network(tables).table["Airflow [m3/s]"][:-1]
        found[name] = (len(published), len(tables["Fans"]), np.abs(ours - published).max())
    return found
