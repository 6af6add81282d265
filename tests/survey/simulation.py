"""A made-up mine of known k, simulated without ventres by integrating the flow equations.

Humid air goes down a 1,500 m shaft, splits between two drifts, and returns up another shaft. Its
absolute pressures follow the weather, which drifts by 60 Pa an hour across midnight.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from CoolProp.CoolProp import HAPropsSI
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

G, MOISTURE, TOTAL = 9.80665, 0.007, 260.0
GAS = 287.042 * (1 + MOISTURE / 0.621945) / (1 + MOISTURE)
# Station: elevation, dry bulb, and the hour at which the roving barometer is there.
STATIONS = {
    "Top": (0, 14, 22.5),
    "A": (-1500, 28, 23.2),
    "B": (-1540, 31, 24.1),
    "Collar": (0, 19, 25.4),
}
# Leg: from, to, area, perimeter, length and k.
LEGS = {
    "Downcast": ("Top", "A", 19.635, 15.708, 1500, 0.008),
    "North": ("A", "B", 16.0, 16.0, 1400, 0.012),
    "South": ("A", "B", 12.0, 14.0, 1100, 0.016),
    "Upcast": ("B", "Collar", 19.635, 15.708, 1540, 0.006),
}
TRUE_K = np.array([leg[-1] for leg in LEGS.values()])


@dataclass(frozen=True)
class Passed:
    start: float
    end: float
    mass: float
    mean_density: float
    gauge_at_end: float


def _pass(name, pressure, mass):
    first, second, area, perimeter, length, k = LEGS[name]
    (z1, t1, _), (z2, t2, _) = STATIONS[first], STATIONS[second]
    climb, warming = (z2 - z1) / length, (t2 - t1) / length

    def slopes(x, pressures):
        """Of the airway's static pressure, and of the still air in a tube beside it."""
        kelvin = 273.15 + t1 + warming * x
        density, in_tube = pressures / (GAS * kelvin)
        u = mass / (density * area)
        friction = k / 0.6 * perimeter / area * density * u**2 / 2
        push = -density * G * climb - friction - density * u**2 * warming / kelvin
        return push / (1 - density * u**2 / pressures[0]), -in_tube * G * climb

    def moving(static, celsius):
        return (mass / area) ** 2 * GAS * (273.15 + celsius) / (2 * static)

    end, tube = solve_ivp(
        slopes, (0, length), [pressure, pressure + moving(pressure, t1)], rtol=1e-11
    ).y[:, -1]
    mean = (pressure / (273.15 + t1) + end / (273.15 + t2)) / (2 * GAS)
    return Passed(pressure, end, mass, mean, tube - end - moving(end, t2))


def weather(hour):
    return 90_000 + 60 * (hour - 22)


@cache
def mine(hour=22.0):
    down = _pass("Downcast", weather(hour), TOTAL)
    north = brentq(
        lambda m: _pass("North", down.end, m).end - _pass("South", down.end, TOTAL - m).end,
        1,
        TOTAL - 1,
    )
    legs = {"Downcast": down, "North": _pass("North", down.end, north)}
    legs["South"] = _pass("South", down.end, TOTAL - north)
    return legs | {"Upcast": _pass("Upcast", legs["North"].end, TOTAL)}


def _air(station, hour=22.0):
    legs, dry = mine(hour), STATIONS[station][1]
    pressure = legs["Upcast"].end if station == "Collar" else next(
        legs[name].start for name, leg in LEGS.items() if leg[0] == station
    )  # fmt: skip
    return pressure, dry, HAPropsSI("B", "P", pressure, "T", dry + 273.15, "W", MOISTURE) - 273.15


def _clock(hour):
    return f"{int(hour) % 24:02}:{round(hour % 1 * 60):02}"


def survey(method):
    """The tables of a faultless survey by 'gauge', 'leapfrog' or 'roving'."""
    rows = []
    for name, (first, second, area, perimeter, length, _) in LEGS.items():
        passed = mine()[name]
        row = {
            "Leg": name,
            "From": first,
            "To": second,
            "Area [m2]": area,
            "Perimeter [m]": perimeter,
        }
        row |= {"Length [m]": length, "Airflow [m3/s]": passed.mass / passed.mean_density}
        if method != "roving":
            row["Elevation change [m]"] = STATIONS[second][0] - STATIONS[first][0]
            for end, station in (("Start", first), ("End", second)):
                headers = (f"{end} pressure [Pa]", f"{end} dry bulb [C]", f"{end} wet bulb [C]")
                row |= dict(zip(headers, _air(station), strict=True))
        else:
            for end, station in (("Start", first), ("End", second)):
                pressure, dry, _ = _air(station)
                density = pressure / (GAS * (273.15 + dry))
                row[f"{end} velocity [m/s]"] = passed.mass / (density * area)
        if method == "gauge":
            row |= {
                "Pressure drop [Pa]": passed.gauge_at_end,
                "Gauge at": "end",
                "End pressure [Pa]": None,
            }
        rows.append(row)
    tables = {"Legs": pd.DataFrame(rows)}
    if method == "roving":
        readings = [
            (name, _clock(hour), z, *_air(name, hour)) for name, (z, _, hour) in STATIONS.items()
        ]
        headers = [
            "Station",
            "Time",
            "Elevation [m]",
            "Pressure [Pa]",
            "Dry bulb [C]",
            "Wet bulb [C]",
        ]
        tables["Stations"] = pd.DataFrame(readings, columns=headers)
        log = [(_clock(hour), weather(hour)) for hour in np.arange(22, 26.1, 0.5)]
        tables["Base"] = pd.DataFrame(log, columns=["Time", "Pressure [Pa]"])
    return tables


def with_noise(tables, generator):
    """Errors drawn at the default accuracies, each of which is 1.96 standard deviations."""
    limits = {
        "pressure [pa]": 5,
        "bulb [c]": 0.2,
        "elevation change [m]": 0.2,
        "elevation [m]": 0.2,
    }
    noisy = {}
    for name, table in tables.items():
        table = noisy[name] = table.copy()

        def draw(count=len(table)):  # noqa: B008
            return generator.standard_normal(count) / 1.96

        for header in table.select_dtypes("number"):
            table[header] += draw() * sum(
                v for end, v in limits.items() if header.lower().endswith(end)
            )
        if name == "Legs":
            area = 1 + 0.02 * draw()
            table["Area [m2]"] *= area
            table["Perimeter [m]"] *= area**0.5
            table["Airflow [m3/s]"] *= 1 + 0.05 * draw()
            table["Length [m]"] *= 1 + 0.005 * draw().clip(-0.9)  # No shaft is shorter than deep.
        for header in ("Start velocity [m/s]", "End velocity [m/s]"):
            if header in table:
                table[header] *= 1 + 0.05 * draw()
        if "Pressure drop [Pa]" in table:
            table["Pressure drop [Pa]"] += np.hypot(1, 0.01 * table["Pressure drop [Pa]"]) * draw()
    return noisy
