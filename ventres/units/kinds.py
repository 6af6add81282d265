"""Every kind of quantity, with the closed list of units that it can be given in.

Pint is not imported here, so that a sheet job never waits for it. The tests check each factor
against the Pint expression beside it.
"""

import re
from dataclasses import dataclass
from typing import TypeVar

from ventres.arrays import Floats

_Number = TypeVar("_Number", float, Floats)
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")

_INCH = 0.0254
_FOOT = 12 * _INCH
_POUND = 0.45359237
_KGF = 9.80665
_LBF = _POUND * _KGF
_CFM = _FOOT**3 / 60
_INCH_WG = 1000 * _INCH * _KGF
_MM_HG = 13.5951 * _KGF
_US_K = _LBF * 60**2 / _FOOT**4
_US_R = _INCH_WG / _CFM**2
_YEAR = 365.25 * 86400


@dataclass(frozen=True)
class Unit:
    """A unit: SI value = number × factor + offset."""

    name: str
    factor: float
    pint: str
    spellings: str = ""
    offset: float = 0.0
    rare: bool = False  # It is read, and never guessed at.

    @property
    def symbol(self) -> str:
        """The name as it is printed: m³/s for m3/s."""
        if self.name.endswith("H2O"):
            return self.name
        raised = re.sub(r"(?<=[a-df-z])-?\d", lambda power: power[0].translate(_RAISED), self.name)
        return raised.replace("deg", "°")

    def to_si(self, number: _Number) -> _Number:
        return number * self.factor + self.offset

    def from_si(self, value: _Number) -> _Number:
        return (value - self.offset) / self.factor


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of quantity. Its first unit is the SI one, in which all arithmetic is done."""

    name: str
    units: tuple[Unit, ...]

    @property
    def si(self) -> Unit:
        return self.units[0]

    def __getitem__(self, name: str) -> Unit:
        return next(unit for unit in self.units if unit.name == name)


def _kind(name: str, *units: Unit) -> Kind:
    return Kind(name, units)


# fmt: off
LENGTH = _kind(
    "length",
    Unit("m", 1, "m", "metre, metres, meter, meters, mtr, mtrs"),
    Unit("mm", 1e-3, "mm", "millimetre, millimetres, millimeter, millimeters"),
    Unit("ft", _FOOT, "ft", "foot, feet, '"),
    Unit("in", _INCH, "inch", 'inch, inches, ins, "'),
    Unit("cm", 1e-2, "cm", "centimetre, centimetres, centimeter, centimeters"),
    Unit("km", 1e3, "km", "kilometre, kilometres, kilometer, kilometers"),
    Unit("µm", 1e-6, "micrometer", "um, micron, microns"),
    Unit("thou", _INCH / 1000, "thou", "mil, mils"),
    Unit("yd", 3 * _FOOT, "yard", "yds, yard, yards"),
)
AREA = _kind(
    "area",
    Unit("m2", 1, "m**2", "sq m, square metres, square meters"),
    Unit("ft2", _FOOT**2, "ft**2", "sq ft, square feet, sf"),
    Unit("cm2", 1e-4, "cm**2", "sq cm"),
    Unit("mm2", 1e-6, "mm**2", "sq mm"),
    Unit("in2", _INCH**2, "inch**2", "sq in, square inches"),
)
VELOCITY = _kind(
    "velocity",
    Unit("m/s", 1, "m/s", "m/sec, m s-1, mps, metres/second, meters/second"),
    Unit("fpm", _FOOT / 60, "ft/min", "ft/min, feet/min, feet/minute, ft min-1, lfm"),
    Unit("m/min", 1 / 60, "m/min", "m min-1"),
    Unit("ft/s", _FOOT, "ft/s", "fps, ft/sec, feet/second"),
    Unit("km/h", 1 / 3.6, "km/hour", "km/hr, kph"),
)
VOLUME_FLOW = _kind(
    "volume flow",
    Unit("m3/s", 1, "m**3/s", "m3/sec, m3 s-1, cms, cumec, cumecs, cu m/s, cu m/sec"),
    Unit("cfm", _CFM, "cfm", "acfm, ft3/min, cu ft/min, cubic feet/minute, ft3 min-1"),
    Unit("kcfm", 1000 * _CFM, "kcfm", "kacfm"),
    Unit("m3/min", 1 / 60, "m**3/min", "cmm, m3 min-1, cu m/min"),
    Unit("m3/h", 1 / 3600, "m**3/hour", "m3/hr, m3/hour, m3 h-1, cmh"),
    Unit("L/s", 1e-3, "liter/s", "L/sec, lps, litres/s, liters/s"),
    Unit("L/min", 1e-3 / 60, "liter/min", "lpm, litres/min, liters/min"),
    Unit("ft3/s", _FOOT**3, "ft**3/s", "cfs, ft3/sec, cusec, cusecs"),
    Unit("ft3/h", _CFM / 60, "ft**3/hour", "cfh, ft3/hr"),
    Unit("US gpm", 231 * _INCH**3 / 60, "gallon/min", "US gal/min"),
)
MASS_FLOW = _kind(
    "mass flow",
    Unit("kg/s", 1, "kg/s", "kg/sec, kg s-1"),
    Unit("lb/min", _POUND / 60, "lb/min", "lbs/min, lbm/min"),
    Unit("lb/s", _POUND, "lb/s", "lbs/s, lbm/s, lb/sec"),
    Unit("kg/min", 1 / 60, "kg/min"),
    Unit("kg/h", 1 / 3600, "kg/hour", "kg/hr"),
    Unit("lb/h", _POUND / 3600, "lb/hour", "lb/hr"),
    Unit("t/h", 1 / 3.6, "tonne/hour", "t/hr, tonnes/h"),
)
PRESSURE = _kind(
    "pressure",
    Unit("Pa", 1, "Pa", "PA, pascal, pascals, N/m2"),
    Unit("kPa", 1e3, "kPa", "kilopascal, kilopascals, kN/m2"),
    Unit("mbar", 100, "millibar", "mb, millibar, millibars, hPa"),
    Unit("in. w.g.", _INCH_WG, "inch_H2O",
         "in wg, in wc, in H2O, inch_H2O, inches H2O, in water, in of water, inches water, "
         "inches of water, in water gauge, inches water gauge, inch water gauge, inch wg, "
         'inches wg, ins wg, inches wc, iwg, iwc, "wg, "wc, "H2O'),
    Unit("in. Hg", 25.4 * _MM_HG, "inch_Hg",
         'inch_Hg, inches Hg, in of mercury, inches of mercury, "Hg'),
    Unit("mmHg", _MM_HG, "mmHg", "mm of mercury"),
    Unit("mm w.g.", _KGF, "mm_water_gauge",
         "mm wg, mm wc, mm H2O, mm water, mm of water, mm water gauge, mmAq, mmCA, mmWS, kgf/m2, "
         "kg/m2"),
    Unit("daPa", 10, "decapascal"),
    Unit("bar", 1e5, "bar", "bars"),
    Unit("psi", _LBF / _INCH**2, "psi", "psia, lbf/in2, lb/in2"),
    Unit("lbf/ft2", _LBF / _FOOT**2, "lbf/ft**2", "psf, lb/ft2"),
    Unit("milli-in. w.g.", _INCH_WG / 1000, "milliinch_H2O", "milli-inches wg, m.in. w.g."),
    Unit("atm", 101325, "atm"),
)
_CELSIUS = "°C, C, Celsius, centigrade, deg Celsius, oC"
_FAHRENHEIT = "°F, F, Fahrenheit, deg Fahrenheit, oF"
TEMPERATURE = _kind(
    "temperature",
    Unit("K", 1, "kelvin", "kelvin, degK"),
    Unit("degC", 1, "degC", _CELSIUS, offset=273.15),
    Unit("degF", 5 / 9, "degF", _FAHRENHEIT, offset=459.67 * 5 / 9),
)
TEMPERATURE_DIFFERENCE = _kind(
    "temperature difference",
    Unit("K", 1, "kelvin", "kelvin"),
    Unit("degC", 1, "delta_degC", _CELSIUS),
    Unit("degF", 5 / 9, "delta_degF", _FAHRENHEIT),
)
DENSITY = _kind(
    "density",
    Unit("kg/m3", 1, "kg/m**3", "kg m-3, kg/cu m, g/L"),
    Unit("lb/ft3", _POUND / _FOOT**3, "lb/ft**3", "lbm/ft3, lbs/ft3, lb/cu ft, pcf, lb ft-3"),
    Unit("g/cm3", 1e3, "g/cm**3"),
    Unit("t/m3", 1e3, "tonne/m**3", "tonnes/m3", rare=True),
)
K_FACTOR = _kind(
    "k factor",
    Unit("kg/m3", 1, "kg/m**3", "Ns2/m4, kg m-3, N s2 m-4"),
    Unit("1e-10 lbf min2/ft4", 1e-10 * _US_K, "us_k_factor", "k x 10^10"),
    Unit("lbf min2/ft4", _US_K, "lbf*min**2/ft**4", "lb min2/ft4, lbs min2/ft4"),
    Unit("kgf s2/m4", _KGF, "kgf*s**2/m**4"),
)
RESISTANCE = _kind(
    "resistance",
    Unit("Ns2/m8", 1, "N*s**2/m**8", "gaul, gauls, kg/m7, Pa s2/m6, N s2 m-8, Pa/(m3/s)2"),
    Unit("P.U.", 1e-9 * _US_R, "practical_unit", "PU, practical unit, practical units"),
    Unit("kilomurg", _KGF, "kilomurg",
         "kilomurgs, kilomurgue, kilomurgues, kmurg, kµ, kgf s2/m8"),
    Unit("murg", _KGF / 1000, "murg", "murgs, murgue, murgues"),
    Unit("atkinson", _LBF / _FOOT**2 / (1000 * _FOOT**3) ** 2, "atkinson", "atkinsons"),
    Unit("in min2/ft6", _US_R, "inch_H2O*min**2/ft**6", "in wg min2/ft6, in wg/cfm2"),
    Unit("in. w.g./kcfm2", 1e-6 * _US_R, "inch_H2O/kcfm**2"),
    Unit("daPa s2/m6", 10, "decapascal*s**2/m**6", "daN s2/m8", rare=True),
    Unit("mNs2/m8", 1e-3, "millinewton*s**2/m**8", "milligaul, milligauls", rare=True),
)
RATIONAL_RESISTANCE = _kind(
    "rational resistance",
    Unit("m-4", 1, "m**-4", "1/m4"),
    Unit("ft-4", _FOOT**-4, "ft**-4", "1/ft4"),
)
LAMINAR_RESISTANCE = _kind(
    "pressure per unit of flow",
    Unit("Pa s/m3", 1, "Pa*s/m**3", "Ns/m5, Pa/(m3/s)"),
    Unit("in. w.g./kcfm", _INCH_WG / (1000 * _CFM), "inch_H2O/kcfm"),
)
VISCOSITY = _kind(
    "viscosity",
    Unit("Pa s", 1, "Pa*s", "Ns/m2, kg/(m s)"),
    Unit("µPa s", 1e-6, "micropascal*s", "uPa s"),
    Unit("cP", 1e-3, "centipoise", "centipoise, mPa s"),
    Unit("lb/(ft s)", _POUND / _FOOT, "lb/ft/s"),
)
SPECIFIC_ENERGY = _kind(
    "work per unit of mass",
    Unit("J/kg", 1, "J/kg"),
    Unit("ft lbf/lb", _FOOT * _KGF, "ft*lbf/lb"),
)
POWER = _kind(
    "power",
    Unit("W", 1, "W", "watt, watts"),
    Unit("kW", 1e3, "kW", "kilowatt, kilowatts"),
    Unit("hp", 550 * _FOOT * _LBF, "hp", "horsepower"),
)
AIR_PER_POWER = _kind(
    "airflow for each unit of power",
    Unit("m3/s per W", 1, "m**3/s/W", rare=True),
    Unit("m3/s per kW", 1e-3, "m**3/s/kW", "m3/s/kW"),
    Unit("cfm per hp", _CFM / POWER["hp"].factor, "ft**3/min/hp", "cfm/hp, cfm per bhp, cfm/bhp"),
    Unit("m3/min per kW", 1e-3 / 60, "m**3/min/kW", "m3/min/kW"),
)
DURATION = _kind(
    "duration",
    Unit("s", 1, "s", "sec, second, seconds"),
    Unit("years", _YEAR, "year", "year, yr, yrs"),
    Unit("h", 3600, "hour", "hr, hrs, hour, hours"),
    Unit("min", 60, "min", "mins, minute, minutes"),
)
ANGLE = _kind(
    "angle",
    Unit("rad", 1, "radian", "radian, radians"),
    Unit("deg", 0.017453292519943295, "degree", "°, degree, degrees"),
)
# Makers give a blade's angle in degrees, and seldom say so.
PITCH = _kind("blade angle", Unit("deg", 1, "degree", "°, degree, degrees"))
ROTATION = _kind("speed of rotation", Unit("rpm", 1, "rpm", "rev/min, revs/min, r/min, min-1"))
_NONE = "-, 1, none, dimensionless, unitless, no unit, ratio"
NUMBER = _kind("plain number", Unit("", 1, "dimensionless", _NONE))
FRACTION = _kind(
    "percentage",
    Unit("fraction", 1, "dimensionless", _NONE + ", 0-1"),
    Unit("%", 0.01, "percent", "percent, pct, %RH"),
)
LEAK_AREA = _kind(
    "area of leaks",
    Unit("m2/m2", 1, "m**2/m**2", rare=True),
    Unit("mm2/m2", 1e-6, "mm**2/m**2"),
)
PRICE_OF_ENERGY = _kind(
    "price of a kWh",
    Unit("per kWh", 1, "dimensionless", "$/kWh, €/kWh, £/kWh, ¥/kWh, R/kWh, USD/kWh, EUR/kWh, "
         "CAD/kWh, AUD/kWh, ZAR/kWh, 1/kWh"),
)
# fmt: on

# Where two kinds share a spelling, the earlier is meant when no kind is asked for.
KINDS = (
    LENGTH, AREA, VELOCITY, VOLUME_FLOW, MASS_FLOW, PRESSURE, TEMPERATURE, TEMPERATURE_DIFFERENCE,
    DENSITY, K_FACTOR, RESISTANCE, RATIONAL_RESISTANCE, LAMINAR_RESISTANCE, VISCOSITY,
    SPECIFIC_ENERGY, POWER, DURATION, ANGLE, PITCH, ROTATION, NUMBER, FRACTION, PRICE_OF_ENERGY,
    LEAK_AREA, AIR_PER_POWER,
)  # fmt: skip
DIMENSIONLESS = (NUMBER, FRACTION, PRICE_OF_ENERGY, PITCH)
