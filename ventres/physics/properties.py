"""Properties of moist air and of water.

The psychrometric equations are those of the ASHRAE Handbook, Fundamentals (2017), chapter 1,
taken second-hand from PsychroLib. `moisture` is kilograms of vapour per kilogram of dry air.
"""

import numpy as np

from ventres.arrays import Floats
from ventres.physics.constants import FREEZING, GRAVITY

_DRY_AIR_CONSTANT = 287.042  # J/(kg K)
_MOLAR_MASS_RATIO = 0.621945  # water to dry air
_DRY_AIR_HEAT, _VAPOUR_HEAT = 1006.0, 1860.0  # J/(kg K)
_TRIPLE_POINT = FREEZING + 0.01


def air_viscosity(temperature: Floats) -> Floats:
    """µ = (17.0 + 0.045 t) µPa s (McPherson, section 2.3.3).

    He states it for 0 to 60 °C. It stays within 2.1 % of CoolProp down to -40 °C.

    >>> round(air_viscosity(291.15) * 1e6, 2)
    17.81
    """
    return (17.0 + 0.045 * (temperature - FREEZING)) * 1e-6


def water_viscosity(temperature: Floats) -> Floats:
    """µ = (64.72 / (t + 31.766) - 0.2455) mPa s, for 0 to 60 °C (McPherson, section 2.3.3)."""
    return (64.72 / (temperature - FREEZING + 31.766) - 0.2455) * 1e-3


def saturation_pressure(temperature: Floats) -> Floats:
    """The pressure of saturated vapour, over ice below freezing (ASHRAE, eqs. 5 and 6)."""
    t, log = temperature, np.log(temperature)
    ice = np.polyval([-9.484024e-13, 2.0747825e-9, 6.2215701e-7, -9.677843e-3, 6.3925247], t)
    water = np.polyval([-1.4452093e-8, 4.1764768e-5, -4.8640239e-2, 1.3914993], t)
    over_ice = ice - 5674.5359 / t + 4.1635019 * log
    over_water = water - 5800.2206 / t + 6.5459673 * log
    return np.exp(np.where(t <= _TRIPLE_POINT, over_ice, over_water))


def moisture_from_humidity(pressure: Floats, dry_bulb: Floats, humidity: Floats | float) -> Floats:
    """Moisture content at a relative humidity from 0 to 1 (ASHRAE, eq. 20)."""
    vapour = humidity * saturation_pressure(dry_bulb)
    return _MOLAR_MASS_RATIO * vapour / (pressure - vapour)


def moisture_from_wet_bulb(pressure: Floats, dry_bulb: Floats, wet_bulb: Floats) -> Floats:
    """Moisture content from a psychrometer, whose bulb may be frozen (ASHRAE, eqs. 33 and 35).

    A negative answer means that no air, however dry, gives these readings.
    """
    dry, wet = dry_bulb - FREEZING, wet_bulb - FREEZING
    latent = np.where(wet >= 0, 2501e3 - 2326 * wet, 2830e3 - 240 * wet)
    saturated = moisture_from_humidity(pressure, wet_bulb, 1.0)
    depression = dry - wet
    return (latent * saturated - _DRY_AIR_HEAT * depression) / (latent + _VAPOUR_HEAT * depression)


def gas_constant(moisture: Floats) -> Floats:
    """The gas constant of a kilogram of the moist air, in J/(kg K)."""
    return _DRY_AIR_CONSTANT * (1 + moisture / _MOLAR_MASS_RATIO) / (1 + moisture)


def air_density(pressure: Floats, temperature: Floats, moisture: Floats) -> Floats:
    """ρ = P / (R T): the density of the moist air, not of its dry part."""
    return pressure / (gas_constant(moisture) * temperature)


def specific_heat(moisture: Floats) -> Floats:
    """cp of a kilogram of the moist air, in J/(kg K)."""
    return (_DRY_AIR_HEAT + _VAPOUR_HEAT * moisture) / (1 + moisture)


def adiabatic_temperature(temperature: Floats, rise: Floats, moisture: Floats) -> Floats:
    """T2 = T1 - g ΔZ / cp: air that climbs by `rise` and exchanges no heat or water."""
    return temperature - GRAVITY * rise / specific_heat(moisture)
