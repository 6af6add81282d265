"""The temperature and moisture at both ends of every airway. Heat flow is not modelled.

A row's own readings come first, then its junction's. A blank junction is filled from its
neighbours by T + g Z / cp. Air keeps that sum as it rises or falls, so filling a blank adds no
natural ventilation pressure.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ventres.airways.atmosphere import moisture_of
from ventres.arrays import Floats, Mask, first_known, is_known, sums
from ventres.inputs.rows import Rows
from ventres.mine import fields as mine
from ventres.mine.elevations import Places
from ventres.mine.laplacian import Laplacian
from ventres.mine.outside import OutsideAir
from ventres.mine.site import Site
from ventres.physics import properties
from ventres.physics.constants import GRAVITY, STANDARD_TEMPERATURE

_AS_OUTSIDE = 0.5  # K: a reading at an intake that is this close to the outside air is of that air.


@dataclass(frozen=True)
class Psychrometry:
    """Readings in arrays of one shape, NaN where there are none."""

    dry_bulb: Floats
    wet_bulb: Floats
    humidity: Floats

    def moisture(self, pressure: Floats) -> Floats:
        if np.isnan(self.wet_bulb).all() and np.isnan(self.humidity).all():
            return self.wet_bulb
        return np.maximum(moisture_of(pressure, self.dry_bulb, self.wet_bulb, self.humidity), 0)


def _mean(values: Floats) -> float:
    return float(values[is_known(values)].mean()) if is_known(values).any() else np.nan


class Climate:
    """The temperatures and moisture of a mine, with the blanks filled in.

    Arrays with two rows are for each airway's start and end. `is_outdoors` marks the points at the
    surface.
    """

    def __init__(
        self,
        rows: Rows,
        places: Places,
        is_outdoors: Mask,
        elevation: Floats,
        site: Site,
        defaults: Mapping[str, float],
    ) -> None:
        graph, blank = places.graph, np.full(rows.count, np.nan)
        self._graph, self._is_outdoors, self._elevation = graph, is_outdoors, elevation
        self.ends = np.array([graph.start, graph.end])
        self._own = Psychrometry(
            np.array([rows["dry_bulb"], rows["end_dry_bulb"]]),
            np.array([rows["wet_bulb"], rows["end_wet_bulb"]]),
            np.array([rows["relative_humidity"], blank]),
        )
        listed = (site.at(k, graph.names) for k in (mine.DRY_BULB, mine.WET_BULB, mine.HUMIDITY))
        self._listed = Psychrometry(*listed)
        self._defaults = [
            defaults.get(k, np.nan) for k in ("dry_bulb", "wet_bulb", "relative_humidity")
        ]
        self._is_surface = np.array(graph.names, dtype=object) == "Surface"
        self._fillers: dict[bytes, Laplacian] = {}
        self.outside, self.outside_is_given = self._outside(site)
        self._outside_was_read = not np.isnan(site.surface.dry_bulb)
        self.has_temperatures = bool(
            is_known(np.r_[self._own.dry_bulb.flat, self._listed.dry_bulb]).any()
        )
        self.has_humidity = bool(self.outside.moisture) or any(
            is_known(first_known(some.wet_bulb, some.humidity)).any()
            for some in (self._own, self._listed)
        )

    @property
    def listed_dry_bulb(self) -> Floats:
        """What the Junctions table gives at each point."""
        return self._listed.dry_bulb

    def _by_point(self, listed: Floats, own: Floats) -> Floats:
        """A junction's figure: its own, or the mean of the rows that start there, or end there."""
        means = []
        for points, values in zip(self.ends, own, strict=True):
            some = is_known(values)
            count = sums(points[some], np.ones(some.sum()), listed.size)
            means.append(sums(points[some], values[some], listed.size) / count)
        return first_known(listed, *means)

    def _outside(self, site: Site) -> tuple[OutsideAir, bool]:
        """Find the outside air: from the settings, Surface, the intakes, or else the defaults."""
        surface, elevation = site.surface, self._elevation
        level = float(first_known(np.array(surface.elevation), elevation[self._is_outdoors].max()))
        pressure = np.array(surface.pressure)
        dry_lapse = GRAVITY / float(properties.specific_heat(np.zeros(())))
        roughly = OutsideAir(level, surface.pressure, STANDARD_TEMPERATURE, 0, dry_lapse)
        local = roughly.pressure_at(elevation)
        intakes = self._is_outdoors & (np.bincount(self.ends[0], minlength=elevation.size) > 0)
        sources = (intakes & self._is_surface & is_known(self._listed.dry_bulb), intakes)
        dry = self._by_point(self._listed.dry_bulb, self._own.dry_bulb)
        wet = self._by_point(self._listed.moisture(local), self._own.moisture(local[self.ends]))
        default = Psychrometry(*map(np.array, self._defaults))
        read = Psychrometry(*map(np.array, (surface.dry_bulb, surface.wet_bulb, surface.humidity)))
        # What was read at the intakes may be of a warmer day than the one that is set.
        most = first_known(properties.moisture_from_humidity(pressure, read.dry_bulb, 1.0), np.inf)
        by_intakes = (float(np.minimum(_mean(wet[some]), most)) for some in sources)
        moisture = float(
            first_known(read.moisture(pressure), *by_intakes, default.moisture(pressure), 0)
        )
        lapse = GRAVITY / float(properties.specific_heat(np.array(moisture)))
        by_density = pressure / (surface.density * properties.gas_constant(np.array(moisture)))
        by_intakes = (_mean((dry + lapse * (elevation - level))[some]) for some in sources)
        temperature = float(first_known(read.dry_bulb, by_density, *by_intakes))
        if np.isnan(temperature) and is_known(default.dry_bulb):
            temperature, lapse = float(default.dry_bulb), 0.0  # As it is throughout the mine.
        given = not np.isnan(temperature)
        temperature = temperature if given else STANDARD_TEMPERATURE
        return OutsideAir(level, surface.pressure, temperature, moisture, lapse), given

    def _filled(self, values: Floats, fallback: float) -> Floats:
        """Fill each blank with the mean of its neighbours."""
        graph, given = self._graph, is_known(values)
        if given.all():
            return values
        if (key := given.tobytes()) not in self._fillers:
            self._fillers[key] = Laplacian(graph, graph.grounds(given))
        above = np.where(given, values - fallback, 0)
        pull = graph.inflow(graph.fall(above))
        return fallback + above + self._fillers[key].solve(np.ones(graph.start.size), pull)

    def _settled(
        self,
        listed: Floats,
        own: Floats,
        default: Floats,
        outside: float,
        entering: Mask,
        spent: Mask,
    ) -> Floats:
        """Find one quantity at the airways' ends, ignoring readings at the `spent` points."""
        own = np.where(spent[self.ends], np.nan, own)
        unused = spent | self._is_surface | (entering & self._outside_was_read)
        by_point = self._by_point(np.where(unused, np.nan, listed), own)
        by_point = first_known(by_point, np.where(entering, outside, np.nan))
        by_point = first_known(by_point, default)
        return first_known(own, self._filled(by_point, outside)[self.ends])

    def at_ends(self, pressure: Floats, entering: Mask) -> tuple[Floats, Floats]:
        """Temperature and moisture, given each point's pressure and where outside air enters.

        Air that enters is outside air, and air that leaves is mine air. A reading from when the
        air flowed the other way is ignored. At an intake, a row's own reading is kept, because the
        air may be heated. A junction's reading is kept too, unless the outside air is given.
        """
        outside, size = self.outside, pressure.size
        lift = outside.lapse * (self._elevation - outside.elevation)
        listed, own = self._listed.dry_bulb + lift, self._own.dry_bulb + lift[self.ends]
        drawn_in = np.bincount(self.ends[0], minlength=size) > np.bincount(
            self.ends[1], minlength=size
        )
        like_outside = np.abs(self._by_point(listed, own) - outside.temperature) < _AS_OUTSIDE
        spent = self._is_outdoors & np.where(entering, ~drawn_in, drawn_in & like_outside)
        default = Psychrometry(*(np.full(size, value) for value in self._defaults))
        warmth = self._settled(
            listed, own, default.dry_bulb + lift, outside.temperature, entering, spent
        )
        temperature = warmth - lift[self.ends]
        if not self.has_humidity:
            return temperature, np.zeros_like(temperature)
        # A humidity with no dry bulb of its own is at the temperature that the place is given.
        at_point = self._by_point(np.full(size, np.nan), temperature)
        by_point, by_end, by_default = [
            Psychrometry(first_known(some.dry_bulb, dry), some.wet_bulb, some.humidity).moisture(at)
            for some, dry, at in (
                (self._listed, at_point, pressure),
                (self._own, temperature, pressure[self.ends]),
                (Psychrometry(at_point, default.wet_bulb, default.humidity), at_point, pressure),
            )
        ]
        return temperature, self._settled(
            by_point, by_end, by_default, outside.moisture, entering, spent
        )
