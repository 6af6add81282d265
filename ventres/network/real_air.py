"""Compressible air: each airway's density follows from the pressures that are solved.

The solver's unknown is the potential φ = P / S - P0, where P0 is the surface barometer and S the
outside air's pressure at that elevation over P0. It is zero at every surface connection. With E and
v from `physics.column`, an airway from junction 1 to junction 2 obeys

    φ1 - φ2 = (v / S1) R_t m|m| - fan / S1 - (P0 + φ2) (1 - S2 / (E S1)),

with the fan's term divided by E if the fan is at the end. The last term is the natural ventilation.
Only v and a small part of that term depend on the pressures, so a few solves settle them.
"""

from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.atmosphere import NO_HUMIDITY, check_humidity, check_psychrometer
from ventres.airways.description import RISE_KEYS, Airways
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.inputs.rows import Level, Rows
from ventres.mine import fields as mine
from ventres.mine.elevations import Places, fit_elevations, say_unlisted
from ventres.mine.site import Site, Surface
from ventres.network.climate import Climate
from ventres.network.layout import Layout
from ventres.network.losses import Conditions
from ventres.network.model import Model
from ventres.physics import properties
from ventres.physics.column import AirColumn, mean_densities
from ventres.physics.constants import GRAVITY

_MISFIT = 1.0  # m, between an airway's own elevation change and the one that it is given
_FAR_APART = 200.0  # m, between the highest and the lowest opening


@dataclass(frozen=True)
class Fill:
    """The air that fills the airways: its temperature and moisture at their ends."""

    temperature: Floats
    moisture: Floats
    column: AirColumn


@dataclass(frozen=True)
class RealAir:
    """A mine's compressible air. Arrays are by point of `layout.places`, or by airway.

    An airway with a `typed` density keeps it. A fan is at the start of its airway, unless the
    airway ends at the surface and the row is more than the fan alone.
    """

    climate: Climate
    elevation: Floats
    outside_pressure: Floats
    is_outdoors: Mask
    rise: Floats
    typed: Floats
    fan_alone: Mask  # With no resistance or height, the row has the air at its inlet.
    fan_at_end: Mask

    @property
    def scale(self) -> Floats:
        """S at each point."""
        return self.outside_pressure / self.climate.outside.pressure

    def fill(self, pressure: Floats, entering: Mask) -> Fill:
        temperature, moisture = self.climate.at_ends(pressure, entering)
        return Fill(temperature, moisture, AirColumn.of(temperature, moisture, self.rise))

    def _inside_fans(self, pressure: Floats, fan: Floats) -> tuple[Floats, Floats]:
        """The pressures at the two ends of the airway proper."""
        start, end = pressure[self.climate.ends]
        return start + fan * ~self.fan_at_end, end - fan * self.fan_at_end

    def conditions(self, fill: Fill, pressure: Floats, fan: Floats) -> Conditions:
        """Work out the air in each airway, from the barometric and fan pressures."""
        start, end = self._inside_fans(pressure, fan)
        first, second = self.scale[self.climate.ends]
        densities, still = fill.column.densities(start, end), fill.column.still[2]
        density, level = mean_densities(densities)[0], pressure[self.climate.ends[1]] / second
        inlet = np.where(self.fan_at_end, densities[2], (start - fan) / fill.column.theta[0])
        density = np.where(self.fan_alone, inlet, density)
        push = level * (first - second / still)
        weight = density * fill.column.volume(start, end)
        fan_weight = np.where(self.fan_at_end, 1 / still, 1)
        if (typed := is_known(self.typed)).any():
            density, inlet = first_known(self.typed, density), first_known(self.typed, inlet)
            push = np.where(typed, level * (first - second) - density * GRAVITY * self.rise, push)
            weight, fan_weight = np.where(typed, 1, weight), np.where(typed, 1, fan_weight)
        push[np.abs(push) < 1e-6] = 0
        viscosity = properties.air_viscosity(fill.temperature.mean(axis=0))
        return Conditions(
            density, viscosity, push / first, inlet, weight / first, fan_weight / first
        )

    def natural(self, fill: Fill, pressure: Floats, fan: Floats) -> Floats:
        """The weight of the outside air beside each airway, less that of its own."""
        densities = fill.column.densities(*self._inside_fans(pressure, fan))
        own = first_known(self.typed, mean_densities(densities)[1]) * GRAVITY * self.rise
        first, second = self.outside_pressure[self.climate.ends]
        return np.asarray(first - second - own)

    def thermal(self, fill: Fill) -> Floats:
        """Each airway's share of the natural ventilation pressure (NVP), in Pa.

        Unlike `natural`, it takes the airway's air at the pressure of the still outside air, so
        only temperature and moisture count. A fan's suction also lightens the air, and is no NVP.
        """
        outside, (start, end) = self.climate.outside, self.elevation[self.climate.ends]
        elevation = np.array([start, (start + end) / 2, end])
        own = mean_densities(outside.pressure_at(elevation) / fill.column.theta)[1]
        beside = mean_densities(outside.density_at(elevation))[1]
        return (beside - first_known(self.typed, own)) * GRAVITY * self.rise


def _check_unlisted(
    rows: Rows, air: RealAir, blank: Mask, stated: Mask, places: Places, site: Site
) -> Mask:
    """Warn of elevations that a Junctions table leaves out, and return the rows concerned."""
    ends = air.climate.ends
    if not site.has(mine.ELEVATION):
        rows.doubt(
            np.isnan(air.typed) & blank.all(),
            (),
            "mine-assumed-level",
            "no elevation is given, so the mine is solved as level, with no natural ventilation. "
            "Give each junction's Elevation on a sheet named Junctions, or each airway's "
            "Elevation change. Both count upwards, so a depth needs a minus sign.",
        )
        return np.zeros_like(blank)
    unlisted = ~stated & ~places.graph.at_surface
    at_opening = (unlisted & air.is_outdoors)[ends].any(axis=0) & ~air.fan_alone
    sloping = unlisted[ends].any(axis=0) & (np.abs(air.rise) > _MISFIT)
    doubted: Mask = blank & (at_opening | sloping)
    say_unlisted(rows, Level.DOUBT, doubted, places, unlisted, air.elevation, site)
    return doubted


def _check_elevations(
    rows: Rows, air: RealAir, own_rise: Floats, stated: Mask, places: Places, site: Site
) -> None:
    shown = {"rise": (air.rise, airway.ELEVATION_CHANGE)}
    rows.doubt(
        np.abs(air.rise - own_rise) > _MISFIT + 0.002 * np.abs(own_rise),
        airway.RISE,
        "elevation-change-adjusted",
        "ventres uses an elevation change of {rise} for this airway, because the given one "
        "disagrees with the junctions or the loops around it. Check the elevations.",
        **shown,
    )
    blank = np.isnan(own_rise)
    unsaid = ~_check_unlisted(rows, air, blank, stated, places, site)
    message = (
        "this airway has no elevation change, so ventres uses {rise} to fit the airways around "
        "it. Give its Elevation change."
    )
    rows.doubt(
        blank & unsaid & (np.abs(air.rise) > _MISFIT),
        airway.RISE,
        "elevation-change-inferred",
        message,
        **shown,
    )
    heights = air.elevation[air.is_outdoors]
    below = (heights.max() - air.elevation)[air.climate.ends]
    low = (air.is_outdoors & ~stated)[air.climate.ends] & (below > _MISFIT)
    doubtful = blank | (below.max(axis=0, where=low, initial=0) > _FAR_APART)
    for level, where in ((Level.DOUBT, doubtful), (Level.ASSUMPTION, ~doubtful)):
        rows.record(
            level,
            low.any(axis=0) & where & unsaid,
            airway.RISE,
            "surface-connection-below-highest",
            "the elevation changes put this airway's surface connection {below} below the "
            "highest one. If that is wrong, check them. A blank counts as level.",
            below=(below.max(axis=0, where=low, initial=0), airway.LENGTH),
        )


def _check_surface_density(rows: Rows, air: RealAir, surface: Surface) -> None:
    """Check the Surface density against the surface pressure and temperature."""
    outside, everywhere = air.climate.outside, np.ones(rows.count)
    if np.isnan(surface.density):
        return
    implied = outside.density_at(np.array(outside.elevation))
    if np.isnan(surface.dry_bulb):
        level = Level.DOUBT if air.climate.has_temperatures else Level.ASSUMPTION
        message = (
            "the Surface density of {typed} and the Surface pressure put the outside air at "
            "{warmth}. If that is wrong, give a Surface dry bulb instead of the density."
        )
    else:
        level = Level.DOUBT if abs(surface.density / implied - 1) > 0.01 else Level.ASSUMPTION
        message = (
            "ventres ignored the Surface density of {typed}, because the Surface pressure and "
            "Surface dry bulb give {implied}. Clear the density, or correct those two."
        )
    rows.record(
        level,
        air.is_outdoors[air.climate.ends].any(axis=0),
        (),
        "surface-density-ignored",
        message,
        typed=(everywhere * surface.density, airway.DENSITY),
        implied=(everywhere * implied, airway.DENSITY),
        warmth=(everywhere * outside.temperature, airway.DRY_BULB),
    )


def _note_climate(rows: Rows, air: RealAir, has_default: bool) -> None:
    climate, solved = air.climate, np.isnan(air.typed)
    if not climate.outside_is_given:
        level = Level.DOUBT if climate.has_temperatures else Level.ASSUMPTION
        message = (
            "no outside temperature is given, so ventres uses 20 °C. To change that, give a "
            "Surface dry bulb."
        )
        rows.record(
            level,
            air.is_outdoors[climate.ends].any(axis=0),
            (),
            "default-surface-temperature",
            message,
        )
    if not climate.has_temperatures and not has_default:
        rows.assume(
            solved,
            (),
            "no-underground-temperature",
            "no temperature is given underground, so the air gains no heat and there is no "
            "natural ventilation pressure.",
        )
    rows.assume(solved & (not climate.has_humidity), (), "default-dry-air", NO_HUMIDITY)


def real_air(rows: Rows, layout: Layout, model: Model, airways: Airways) -> RealAir:
    check_humidity(rows, np.full(rows.count, model.site.surface.pressure))
    alone = rows.has("end_wet_bulb") & ~rows.has("end_dry_bulb")
    rows.set_aside("end_wet_bulb", alone)
    rows.doubt(
        alone,
        rows.fields["end_wet_bulb"],
        "end-wet-bulb-ignored",
        "ventres ignored this End wet bulb, because the airway has no End dry bulb. The moisture "
        "affects the density and the natural ventilation pressure. Give the End dry bulb.",
    )
    check_psychrometer(rows, np.full(rows.count, np.nan), "end_dry_bulb", "end_wet_bulb")
    places, openings = layout.places, layout.openings.copy()
    openings[layout.reference] = True  # In a mine with no opening, the barometer is read there.
    is_outdoors = openings[places.junction] & places.used
    own_rise = np.where(rows.has(*RISE_KEYS), airways.rise, np.nan)
    elevation, stated = fit_elevations(places, openings, rows, own_rise, model.site)
    climate = Climate(rows, places, is_outdoors, elevation, model.site, model.default_air)
    fan_alone = (airways.stated_resistance + airways.added_resistance == 0) & (
        np.abs(places.graph.fall(elevation)) < _MISFIT
    )
    air = RealAir(
        climate,
        elevation,
        climate.outside.pressure_at(elevation),
        is_outdoors,
        -places.graph.fall(elevation),
        rows["density"],
        fan_alone,
        is_outdoors[places.graph.end] & ~fan_alone,
    )
    stated |= is_known(model.site.at(mine.ELEVATION, places.graph.names))
    _check_elevations(rows, air, own_rise, stated, places, model.site)
    _check_surface_density(rows, air, model.site.surface)
    _note_climate(rows, air, "dry_bulb" in model.default_air)
    return air
