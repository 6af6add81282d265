"""Resistance, pressure and energy in steady flow. Equation numbers are McPherson's."""

import numpy as np

from ventres.arrays import Floats
from ventres.physics.constants import GRAVITY, STANDARD_DENSITY

K_PER_F = STANDARD_DENSITY / 2  # Atkinson's k is 0.6 times the Chézy-Darcy f.
LAMBDA_PER_F = 4.0  # The Darcy-Weisbach λ is four times it.
_CONTRACTION = 0.65  # Of the jet from a sharp edge.
_ORIFICE = 1.19  # m² × √(Ns²/m⁸)


def reynolds_number(
    density: Floats, velocity: Floats, diameter: Floats, viscosity: Floats
) -> Floats:
    """Re = ρ |u| d / µ (eq. 2.25)."""
    return density * np.abs(velocity) * diameter / viscosity


def rational_resistance(f: Floats, length: Floats, perimeter: Floats, area: Floats) -> Floats:
    """The walls' resistance R_t = f L per / (2 A³), in m⁻⁴ (eq. 2.51).

    >>> round(rational_resistance(0.0049, 400, 15.708, 19.635), 6)
    0.002034
    """
    return f * length * perimeter / (2 * area**3)


def shock_resistance(shock_factor: Floats, area: Floats) -> Floats:
    """X / (2 A²): the R_t of a loss of X velocity pressures. No loss needs no area."""
    return np.where(shock_factor == 0, 0.0, shock_factor / (2 * area**2))


def frictional_work(rational_resistance: Floats, airflow: Floats) -> Floats:
    """F = p / ρ = R_t Q |Q|, in J/kg, with the sign of the flow (eqs. 2.46 and 2.50)."""
    return np.where(airflow == 0, 0.0, rational_resistance * airflow * np.abs(airflow))


def available_work(start_velocity: Floats, end_velocity: Floats, rise: Floats | float) -> Floats:
    """(u1² - u2²)/2 + g (Z1 - Z2): the kinetic and potential energy given up, in J/kg."""
    return (start_velocity**2 - end_velocity**2) / 2 - GRAVITY * rise


def log_mean(first: Floats, second: Floats) -> Floats:
    """(b - a) / ln(b/a), which reaches a smoothly as b does."""
    change = (second - first) / first
    safe = np.where(change == 0, 1.0, change)
    return first * np.where(change == 0, 1.0, safe / np.log1p(safe))


def flow_work(
    start_pressure: Floats, end_pressure: Floats, gas_constant: Floats, mean_temperature: Floats
) -> Floats:
    """∫ dP/ρ = R T ln(P2/P1) along a polytropic path, where T is the `log_mean` of the ends."""
    return gas_constant * mean_temperature * np.log(end_pressure / start_pressure)


def compressed_pressure(
    start_pressure: Floats, work: Floats, gas_constant: Floats, mean_temperature: Floats
) -> Floats:
    """The P2 at which `flow_work` equals `work`."""
    return start_pressure * np.exp(work / (gas_constant * mean_temperature))


def natural_pressure(density: Floats, rise: Floats, outside_density: float) -> Floats:
    """The push along an airway from its air being heavier or lighter than the air outside.

    Round a loop that returns to its own elevation, the outside density cancels.
    """
    return (outside_density - density) * GRAVITY * rise


def pitot_velocity(velocity_pressure: Floats, density: Floats) -> Floats:
    """u = √(2 p_v / ρ), with the sign of the reading (section 2.3.2)."""
    speed: Floats = np.sqrt(2 * np.abs(velocity_pressure) / density)
    return np.where(velocity_pressure < 0, -speed, speed)


def equivalent_orifice(resistance: Floats) -> Floats:
    """1.19 / √R: the sharp-edged hole, in a thin wall, with this resistance at 1.2 kg/m³."""
    return _ORIFICE / np.sqrt(resistance)


def regulator_opening(resistance: Floats, area: Floats) -> Floats:
    """The sharp-edged opening that adds this resistance to an airway of this area, NaN if unknown.

    The jet contracts to 0.65 of the opening, and loses the velocity that it has beyond the
    airway's. In a wide airway, this is the equivalent orifice.
    """
    recovered = np.where(np.isnan(area), 0, _CONTRACTION / area)
    return np.fmin(1 / (np.sqrt(resistance) / _ORIFICE + recovered), area)


def regulator_resistance(opening: Floats, area: Floats) -> Floats:
    """R = (1.19 (1 / a - 0.65 / A))² at 1.2 kg/m³: the inverse of `regulator_opening`.

    >>> round(float(regulator_resistance(1.19, np.nan)), 9)
    1.0
    """
    recovered = np.where(np.isnan(area), 0, _CONTRACTION / area)
    return (_ORIFICE * (1 / opening - recovered)) ** 2
