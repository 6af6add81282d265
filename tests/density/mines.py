"""Two made-up mines whose air is far from 1.2 kg/m³, and their answers from first principles.

Both have one layout: a downcast shaft, four airways side by side, an upcast shaft and a fan.
Each airway is integrated with scipy, and a general root finder balances the whole. The formulas
for moist air are ASHRAE's and Buck's. Nothing here uses ventres.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve

G = 9.80665
Q, M, P = "Airflow [m3/s]", "Mass flow [kg/s]", "Pressure drop [Pa]"
R, K, RHO = "Resistance [Ns2/m8]", "k factor [kg/m3]", "Density [kg/m3]"

WORKINGS = ("Stopes", "Crosscut", "Store", "Workshop")
WORKSHOP = 12.0  # m³/s, fixed
# The fan's total pressure falls in a straight line, drawn at neither 1.2 kg/m³ nor a mine's air.
SHUT_OFF, FALL, CURVE_DENSITY, OUTLET, EFFICIENCY = 5000, 20, 1.05, 5.0, 0.75


@dataclass(frozen=True)
class Air:
    """At one place: elevation in m, dry bulb in °C, and kg of water in each kg of dry air."""

    elevation: float
    dry_bulb: float
    moisture: float

    def density(self, pressure):
        gas = (287.042 + 461.52 * self.moisture) / (1 + self.moisture)
        return pressure / (gas * (self.dry_bulb + 273.15))

    def wet_bulb(self, pressure):
        def excess(wet):
            vapour = 611.21 * np.exp((18.678 - wet / 234.5) * wet / (257.14 + wet))
            saturated = 0.621945 * vapour / (pressure - vapour)
            heat = (2501 - 2.326 * wet) * saturated - 1.006 * (self.dry_bulb - wet)
            return heat / (2501 + 1.86 * self.dry_bulb - 4.186 * wet) - self.moisture

        return brentq(excess, 0, self.dry_bulb)

    def towards(self, other, share):
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Air(*(a + share * (b - a) for a, b in pairs))


@dataclass(frozen=True)
class Airway:
    """In SI. The k factor and the door's resistance are at 1.2 kg/m³."""

    start: str
    end: str
    area: float
    perimeter: float
    length: float
    k: float
    shock: float = 0
    door: float = 0
    opening: float | None = None

    @property
    def resistance(self):
        """Atkinson's, at 1.2 kg/m³."""
        wall = self.k * self.length * self.perimeter / self.area**3
        regulator = (1.19 * (1 / self.opening - 0.65 / self.area)) ** 2 if self.opening else 0
        return wall + 0.6 * self.shock / self.area**2 + self.door + regulator

    def cells(self):
        return {
            "From": self.start,
            "To": self.end,
            "Area [m2]": self.area,
            "Perimeter [m]": self.perimeter,
            "Length [m]": self.length,
            "Shock factor": self.shock or None,
            "Added resistance [Ns2/m8]": self.door or None,
            "Regulator opening [m2]": self.opening,
        }


@dataclass(frozen=True)
class Mine:
    barometer: float  # Pa, at the portal
    portal: Air
    foot: Air
    back: Air
    collar: Air
    door: float = 6.0
    stopes_k: float = 0.014
    speed: float = 0.9  # of the speed of the fan's curve

    @property
    def junctions(self):
        inside = {"Foot": self.foot, "Return": self.back, "Collar": self.collar}
        return {"Portal": self.portal, **inside, "Stack": self.collar}

    @property
    def airways(self):
        down, up = (self.portal.elevation - at.elevation for at in (self.foot, self.back))
        return {
            "Downcast": Airway("Portal", "Foot", 28, 19, down, 0.006, shock=0.5),
            "Stopes": Airway("Foot", "Return", 14, 15, 2400, self.stopes_k, shock=3),
            "Crosscut": Airway("Foot", "Return", 9, 12, 1500, 0.012, door=self.door),
            "Store": Airway("Foot", "Return", 10, 13, 900, 0.01, opening=0.6),
            "Workshop": Airway("Foot", "Return", 12, 14, 700, 0.009),
            "Upcast": Airway("Return", "Collar", 20, 16, up, 0.004),
        }

    def fan_total(self, airflow, density):
        """By the fan laws: Q goes as the speed n, and p as ρ n²."""
        return (SHUT_OFF - FALL * airflow / self.speed) * self.speed**2 * density / CURVE_DENSITY

    def changed(self, **changes):
        return replace(self, **changes)


MINES = {
    # 0.75 kg/m³ at the portal.
    "high": Mine(
        61_500,
        Air(4000, 10, 0.006),
        Air(3600, 14, 0.007),
        Air(3660, 20, 0.012),
        Air(4000, 17, 0.012),
    ),
    # 1.48 kg/m³ at the foot of the shaft.
    "deep": Mine(
        96_000,
        Air(450, 12, 0.005),
        Air(-2350, 34, 0.008),
        Air(-2290, 42, 0.012),
        Air(450, 22, 0.012),
    ),
}


@dataclass(frozen=True)
class Passage:
    """Air that has passed along one airway. `density` is the mean that gives its mean airflow."""

    mass: float
    pressures: tuple
    end_densities: tuple
    density: float
    drop: float

    @property
    def airflow(self):
        return self.mass / self.density

    @property
    def mid_density(self):
        """The mean of the two ends, which is all that a survey can know."""
        return sum(self.end_densities) / 2


def passage(first, second, pressure, resistance, mass):
    """Integrate dP = -ρ g dZ - (R / 1.2) m |m| ds / ρ, for s from 0 to 1."""
    friction, rise = resistance / 1.2 * mass * abs(mass), second.elevation - first.elevation

    def slopes(share, state):
        density = first.towards(second, share).density(state[0])
        return [-density * G * rise - friction / density, 1 / density]

    end, volume = solve_ivp(slopes, (0, 1), [pressure, 0], rtol=1e-10, atol=1e-10).y[:, -1]
    densities = first.density(pressure), second.density(end)
    return Passage(mass, (pressure, end), densities, 1 / volume, friction * volume)


@dataclass(frozen=True)
class Truth:
    """How a mine runs. `regulator` is the resistance that the workshop's fixed airflow needs."""

    airways: dict
    regulator: float
    fan_airflow: float
    fan_density: float
    fan_total: float
    fan_static: float

    def each(self, figure):
        return {name: getattr(one, figure) for name, one in self.airways.items()}

    @property
    def pressures(self):
        (portal, foot), (back, collar) = (self.airways[n].pressures for n in ("Downcast", "Upcast"))
        return {"Portal": portal, "Foot": foot, "Return": back, "Collar": collar, "Stack": portal}


def _run(mine, masses, regulator):
    def along(name, pressure, mass):
        way = mine.airways[name]
        resistance = way.resistance + regulator * (name == "Workshop")
        return passage(
            mine.junctions[way.start], mine.junctions[way.end], pressure, resistance, mass
        )

    down = along("Downcast", mine.barometer, sum(masses))
    workings = {n: along(n, down.pressures[1], m) for n, m in zip(WORKINGS, masses, strict=True)}
    up = along("Upcast", workings["Stopes"].pressures[1], sum(masses))
    density = up.end_densities[1]
    airflow = up.mass / density
    total = mine.fan_total(airflow, density)
    static = total - density * (airflow / OUTLET) ** 2 / 2
    airways = {"Downcast": down, **workings, "Upcast": up}
    return Truth(airways, regulator, airflow, density, total, static)


@cache
def truth(mine):
    def misfits(unknowns):
        run = _run(mine, unknowns[:4], unknowns[4])
        return [
            *(run.airways[n].pressures[1] - run.pressures["Return"] for n in WORKINGS[1:]),
            run.pressures["Collar"] + run.fan_static - mine.barometer,
            100 * (run.airways["Workshop"].airflow - WORKSHOP),
        ]

    found = fsolve(misfits, [80, 15, 20, 12, 8], xtol=1e-9)
    assert np.abs(misfits(found)).max() < 1e-3
    return _run(mine, found[:4], found[4])


def fan_curve():
    airflow = np.array([20, 90, 160, 230])
    curve = {"Fan": "Main", Q: airflow, "Pressure [Pa]": SHUT_OFF - FALL * airflow}
    rating = {RHO: CURVE_DENSITY, "Outlet area [m2]": OUTLET, "Efficiency [%]": 100 * EFFICIENCY}
    return pd.DataFrame(curve | rating)


def model(mine):
    """The sheets of the mine's network model, in compressible air."""
    rows = {name: way.cells() | {K: way.k} for name, way in mine.airways.items()}
    rows["Workshop"]["Fixed airflow [m3/s]"] = WORKSHOP
    rows["Fan"] = {
        "From": "Collar",
        "To": "Stack",
        "Fan": "Main",
        "Fan speed [%]": 100 * mine.speed,
    }
    pressures = truth(mine).pressures
    junctions = {
        name: {
            "Elevation [m]": air.elevation,
            "Dry bulb [degC]": air.dry_bulb,
            "Wet bulb [degC]": air.wet_bulb(pressures[name]),
        }
        for name, air in mine.junctions.items()
    }
    settings = {
        "Openings": "Portal; Stack",
        "Surface pressure": f"{mine.barometer} Pa",
        "Surface dry bulb": f"{mine.portal.dry_bulb} degC",
        "Surface wet bulb": f"{mine.portal.wet_bulb(mine.barometer):.5f} degC",
    }
    return {
        "Airways": sheet("Airway", rows),
        "Junctions": sheet("Junction", junctions),
        "Fans": fan_curve(),
        "Settings": pd.DataFrame(settings.items(), columns=["Setting", "Value"]),
    }


def sheet(header, rows):
    """A table from its rows by name, with the names under `header`."""
    return pd.DataFrame([{header: name} | cells for name, cells in rows.items()])


def by_name(table, header, names=None):
    """A column of results, by the names in the table's first column."""
    column = table.set_index(table.columns[0])[header]
    return column[list(column.index if names is None else names)].to_dict()


def saved(sheets, path):
    with pd.ExcelWriter(path) as book:
        for name, table in sheets.items():
            table.to_excel(book, sheet_name=name, index=False)
    return path
