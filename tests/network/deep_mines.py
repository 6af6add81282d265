"""Made-up deep mines, and an independent solution of them.

Each airway is integrated with scipy's solve_ivp, and a general root finder balances the whole.
It shares no code with ventres.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from CoolProp.CoolProp import HAPropsSI
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

G = 9.80665


@dataclass
class Mine:
    junctions: dict  # Name: elevation, dry bulb in °C, moisture content.
    airways: list  # From, to, R. The first starts at the intake, and the last is the fan.
    surface: float  # Pa, at the intake.
    fan: tuple  # a0, a2


def random_mine(seed):
    """Two shafts to two or three levels. The upcast's collar lies below the downcast's."""
    random = np.random.default_rng(seed)
    top, outside = random.uniform(0, 3000), random.uniform(0, 15)
    depths = np.cumsum(random.uniform(400, 1000, random.integers(2, 4)))
    collar = top - random.uniform(0, 150)
    junctions = {"Portal": (top, outside, 0.003), "Collar": (collar, 21, 0.012)}
    airways, down, up = [], "Portal", "Collar"
    for level, depth in enumerate(depths):
        warmed = outside + 0.008 * depth
        junctions[f"D{level}"] = (top - depth, warmed, 0.004)
        junctions[f"U{level}"] = (top - depth - 30, max(warmed, 22) + random.uniform(3, 8), 0.013)
        airways += [(down, f"D{level}", random.uniform(0.003, 0.02))]
        airways += [(f"D{level}", f"U{level}", random.uniform(0.05, 0.5))]
        airways += [(f"U{level}", up, random.uniform(0.003, 0.02))]
        down, up = f"D{level}", f"U{level}"
    junctions["Stack"] = junctions["Collar"]
    airways.append(("Collar", "Stack", 0.0))
    return Mine(junctions, airways, 101325 * np.exp(-top / 8400), (random.uniform(3e3, 7e3), -0.02))


def _gas(moisture):
    return (287.042 + 461.52 * moisture) / (1 + moisture)


def _end_pressure(pressure, first, second, rational, mass):
    def slope(s, p):
        _, warmth, moisture = (a + s * (b - a) for a, b in zip(first, second, strict=True))
        density = p[0] / (_gas(moisture) * (warmth + 273.15))
        return [-density * G * (second[0] - first[0]) - rational * mass * abs(mass) / density]

    return solve_ivp(slope, (0, 1), [pressure], rtol=1e-10, atol=1e-6).y[0, -1]


def solved(mine, running):
    """The mass flow in each airway, and the pressure at each junction."""
    portal, stack = mine.junctions["Portal"], mine.junctions["Stack"]
    still = (stack[0], portal[1] + G / 1006 * (portal[0] - stack[0]), portal[2])
    fixed = {"Portal": mine.surface, "Stack": _end_pressure(mine.surface, portal, still, 0, 0)}
    inner = [name for name in mine.junctions if name not in fixed]

    def misfits(unknowns):
        masses = unknowns[: len(mine.airways)]
        pressure = fixed | dict(zip(inner, 1e3 * unknowns[len(mine.airways) :], strict=True))
        out, surplus = [], dict.fromkeys(mine.junctions, 0.0)
        for (start, end, resistance), mass in zip(mine.airways, masses, strict=True):
            first, second = mine.junctions[start], mine.junctions[end]
            reached = _end_pressure(pressure[start], first, second, resistance / 1.2, mass)
            if end == "Stack" and running:
                density = pressure[start] / (_gas(first[2]) * (first[1] + 273.15))
                reached += (mine.fan[0] + mine.fan[1] * (mass / density) ** 2) * density / 1.2
            out.append(reached - pressure[end])
            surplus[start], surplus[end] = surplus[start] - mass, surplus[end] + mass
        return [*out, *(surplus[name] for name in inner)]

    guess = [mine.surface * np.exp((portal[0] - mine.junctions[n][0]) / 8600) / 1e3 for n in inner]
    found, _, status, _ = fsolve(misfits, [60.0] * len(mine.airways) + guess, full_output=True)
    assert status == 1
    count = len(mine.airways)
    return found[:count], fixed | dict(zip(inner, 1e3 * found[count:], strict=True))


def tables(mine, pressures, running):
    """The mine as a survey at those pressures would have written it down."""
    airways = pd.DataFrame(mine.airways, columns=["From", "To", "R [Ns2/m8]"])
    airways["Fan"] = [None] * (len(airways) - 1) + ["Main" if running else None]
    junctions = pd.DataFrame(
        [
            (name, z, t, HAPropsSI("B", "P", pressures[name], "T", t + 273.15, "W", w) - 273.15)
            for name, (z, t, w) in mine.junctions.items()
        ],
        columns=["Junction", "Elevation [m]", "Dry bulb [C]", "Wet bulb [C]"],
    )
    fans = pd.DataFrame([("Main", *mine.fan)], columns=["Fan", "a0 [Pa]", "a2 [Ns2/m8]"])
    return {"Airways": airways, "Junctions": junctions} | ({"Fans": fans} if running else {})
