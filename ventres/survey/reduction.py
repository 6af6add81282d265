"""Calculate each leg's airflow, pressure drop and resistance from its readings.

It is one pure function of the readings, so that their uncertainty can be found by nudging each.
"""

from dataclasses import dataclass

import numpy as np

from ventres.airways.atmosphere import moisture_of
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.physics import flow, properties
from ventres.physics.constants import GRAVITY, STANDARD_DENSITY, STANDARD_TEMPERATURE
from ventres.survey.traverses import Traversed


@dataclass(frozen=True)
class End:
    """What was read at one end of each leg. Blanks are NaN."""

    pressure: Floats
    dry_bulb: Floats
    wet_bulb: Floats
    humidity: Floats
    velocity: Floats
    elevation: Floats
    area: Floats
    airflow: Floats  # The leg's own velocity there × that area.


@dataclass(frozen=True)
class LegReadings:
    """All that was read on each leg. The last six are neutral, and are there to be nudged."""

    start: End
    end: End
    by_barometer: Mask
    gauge: Floats
    gauge_side: Floats  # 1 at the start, -1 at the end, and 0 where it is not known.
    fan: Floats
    density: Floats
    airflow: Floats
    mass_flow: Floats
    velocity: Floats
    traversed: Traversed
    area: Floats
    perimeter: Floats
    length: Floats  # With any equivalent length.
    shock_factor: Floats
    added_resistance: Floats  # At standard density.
    inferred_drop: Floats | float = np.nan
    flow_scale: Floats | float = 1.0
    area_scale: Floats | float = 1.0
    density_scale: Floats | float = 1.0
    extra_warmth: Floats | float = 0.0  # On a temperature that was not read.
    extra_moisture: Floats | float = 0.0  # Where no humidity was read.
    extra_drop: Floats | float = 0.0  # On the velocity pressures at stations where none was read.

    @property
    def rise(self) -> Floats:
        return self.end.elevation - self.start.elevation

    @property
    def weighed(self) -> Mask:
        """Where the density comes from a reading, and is not the standard one."""
        return is_known(first_known(self.density, self.start.pressure, self.end.pressure))


@dataclass(frozen=True)
class Reduced:
    """The quantities calculated from each leg's readings.

    `rational_resistance` and `f` keep their signs here, even where those are impossible.
    """

    density: Floats
    density_change: Floats  # End minus start.
    density_by_state: Floats
    drop_by_barometer: Floats
    temperature: Floats
    airflow: Floats
    by_ends: tuple[Floats, Floats]  # The flow at each end, brought to the mean density.
    pressure_drop: Floats
    rational_resistance: Floats
    f: Floats

    @property
    def mass_flow(self) -> Floats:
        return self.airflow * self.density


def _gauge_drop(readings: LegReadings, gas: Floats, temperature: Floats) -> Floats:
    """Correct the gauge reading for the air in the tube.

    The reading × the mean pressure of the still air in the tube / the pressure at the gauge.

    An inferred drop stands in for it, and needs no correction.
    """
    half_change = np.tanh(GRAVITY * readings.rise / (2 * gas * temperature))
    return first_known(
        readings.gauge / (1 + readings.gauge_side * half_change), readings.inferred_drop
    )


def station_air(readings: LegReadings) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Return P and T at both ends, and the gas constant. Each end fills the other's blanks."""
    one, two, rise = readings.start, readings.end, readings.rise
    scale_height = properties.gas_constant(np.zeros(())) * STANDARD_TEMPERATURE / GRAVITY
    moistures = [
        np.maximum(moisture_of(at, end.dry_bulb, end.wet_bulb, end.humidity), 0)
        for end, at in (
            (one, first_known(one.pressure, two.pressure * np.exp(rise / scale_height))),
            (two, first_known(two.pressure, one.pressure * np.exp(-rise / scale_height))),
        )
    ]
    both = (moistures[0] + moistures[1]) / 2
    moisture = first_known(both, *moistures, readings.extra_moisture)
    gas = properties.gas_constant(moisture)
    warming = properties.adiabatic_temperature(np.zeros(()), rise, moisture)
    t1 = first_known(two.dry_bulb - warming, STANDARD_TEMPERATURE)
    following = first_known(one.dry_bulb, t1) + warming
    t1 = first_known(one.dry_bulb, t1 + readings.extra_warmth)
    t2 = first_known(two.dry_bulb, following + readings.extra_warmth)
    mean = flow.log_mean(t1, t2)
    # Without friction, the pressure would grow by this from start to end.
    growth = np.exp(-GRAVITY * rise / (gas * mean))
    rough_density = (
        first_known(one.pressure, two.pressure / growth) * (1 + growth) / (2 * gas * mean)
    )
    work = -GRAVITY * rise - first_known(_gauge_drop(readings, gas, mean), 0) / rough_density
    p1 = first_known(one.pressure, flow.compressed_pressure(two.pressure, -work, gas, mean))
    p2 = first_known(two.pressure, flow.compressed_pressure(one.pressure, work, gas, mean))
    return p1, p2, t1, t2, gas


def station_velocities(
    readings: LegReadings, mass_flow: Floats, density1: Floats, density2: Floats
) -> tuple[Floats, Floats]:
    start, end = readings.start, readings.end
    flux1, flux2 = (mass_flow / (at.area * readings.area_scale) for at in (start, end))
    u1 = first_known(start.velocity, flux1 / density1, end.velocity, 0)
    return u1, first_known(end.velocity, flux2 / density2, u1)


def reduce(readings: LegReadings) -> Reduced:
    p1, p2, t1, t2, gas = station_air(readings)
    rise, temperature = readings.rise, flow.log_mean(t1, t2)
    density1, density2 = p1 / (gas * t1), p2 / (gas * t2)
    density = readings.density_scale * first_known(
        readings.density, (density1 + density2) / 2, STANDARD_DENSITY
    )

    area, thinning = (
        readings.area * readings.area_scale,
        first_known((density1 - density2) / (density1 + density2), 0),
    )
    by_ends = readings.start.airflow * (1 + thinning), readings.end.airflow * (1 - thinning)
    airflow = readings.flow_scale * first_known(
        readings.airflow,
        readings.mass_flow / density,
        readings.velocity * area,
        readings.traversed.airflow(density) * readings.area_scale,
        first_known((by_ends[0] + by_ends[1]) / 2, *by_ends) * readings.area_scale,
    )

    u1, u2 = station_velocities(readings, airflow * density, density1, density2)
    unread = np.isnan(readings.start.dry_bulb) & np.isnan(readings.end.dry_bulb)
    compression = np.where(
        unread & is_known(readings.density),
        (p2 - p1) / density,
        flow.flow_work(p1, p2, gas, temperature),
    )
    by_barometer = density * (flow.available_work(u1, u2, rise) - compression)
    by_barometer += readings.fan + readings.extra_drop
    drop = np.where(readings.by_barometer, by_barometer, _gauge_drop(readings, gas, temperature))

    rational = np.where(airflow == 0, np.nan, drop / (density * airflow * np.abs(airflow)))
    perimeter = readings.perimeter * np.sqrt(readings.area_scale)
    walls = rational - flow.shock_resistance(readings.shock_factor, area)
    walls -= readings.added_resistance / STANDARD_DENSITY
    per_unit_f = flow.rational_resistance(np.ones(()), readings.length, perimeter, area)
    f = np.where(per_unit_f > 0, walls / per_unit_f, np.nan)
    return Reduced(
        density,
        first_known(density2 - density1, 0),
        np.where(unread, np.nan, (density1 + density2) / 2),
        by_barometer,
        temperature,
        airflow,
        by_ends,
        drop,
        rational,
        f,
    )
