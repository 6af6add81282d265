"""Estimate the air in legs with no barometer reading, from the surface air and the depth."""

import numpy as np

from ventres.airways.description import read_run
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.inputs.rows import Rows
from ventres.mine import fields as mine
from ventres.mine.elevations import Places
from ventres.mine.graph import Graph
from ventres.mine.laplacian import Laplacian
from ventres.mine.openings import one_way
from ventres.mine.site import Site
from ventres.physics import flow, properties
from ventres.physics.constants import GRAVITY, STANDARD_TEMPERATURE
from ventres.survey.legs import END_AIR, START_AIR
from ventres.survey.openings import stated_openings

# What gives way where pressures disagree, as weights beside the 1 of a leg whose drop was read.
_NAMED_OPENING, _LOOSE_END, _NO_DROP, _STILL_AIR = 1e4, 1e-2, 1e-4, 1e-9
_DRY = np.zeros(())


class Depths:
    """The depth of each leg. Each array has a row for the starts and a row for the ends."""

    def __init__(self, rows: Rows, site: Site) -> None:
        self._rows, self._surface = rows, site.surface
        self._linked = linked = rows.tally("start", "end") == 2
        self._graph = graph = Graph.between(rows.text("start")[linked], rows.text("end")[linked])
        start, end = (
            first_known(rows[f"{key}_elevation"], site.at(mine.ELEVATION, rows.text(key)))
            for key in ("start", "end")
        )
        self._rise = rise = first_known(read_run(rows.scratch())[1], end - start)
        self._elevation = np.array([first_known(start, end - rise), first_known(end, start + rise)])
        stated = stated_openings(graph, site)
        opens = stated if site.openings and not site.auto else stated | one_way(graph)
        self._named, self._opens = np.zeros((2, 2, rows.count), dtype=bool)
        ends = np.array([graph.start, graph.end])
        self._named[:, linked], self._opens[:, linked] = stated[ends], opens[ends]
        highest = np.fmax.reduce(self._elevation[self._opens], initial=np.nan)
        self._height = self._elevation - first_known(np.array(site.surface.elevation), highest)

    def _outside_dry_bulb(self) -> Floats:
        height = first_known(self._height, 0)
        return properties.adiabatic_temperature(np.array(self._surface.dry_bulb), height, _DRY)

    def fill_intakes(self, measured: Mask) -> None:
        """Give the outside air to each intake that has no dry bulb of its own."""
        rows, surface = self._rows, self._surface
        onward = first_known(rows["airflow"], rows["mass_flow"], rows["velocity"], 1)
        wanted = ~measured & ~rows.has("density")
        wanted &= rows.has("start_pressure", "end_pressure") | ~np.isnan(surface.pressure)
        entering = wanted & self._opens & np.array([onward > 0, onward < 0])
        ends = zip((START_AIR, END_AIR), entering, self._outside_dry_bulb(), strict=True)
        for (dry, wet, humidity), enters, outside in ends:
            blank = enters & is_known(outside) & ~rows.has(dry.key, wet.key, humidity.key)
            for field, values in (
                (dry, outside),
                (wet, np.minimum(surface.wet_bulb, outside)),
                (humidity, np.full(rows.count, surface.humidity)),
            ):
                if (given := blank & is_known(values)).any():
                    rows.fill(field.key, given, values)

    def _pressures(self) -> Floats:
        """The pressures that best fit the outside air at the openings and, along each leg,

            ln (P end / P start) = (fan - drop - ρ g ΔZ) / P,   with ρ = P / (R T)

        A part of the mine that no leg joins to an opening has the weight of still air above it.
        """
        rows, linked, gas = self._rows, self._linked, properties.gas_constant(_DRY)
        own = np.array([rows["dry_bulb"], rows["end_dry_bulb"]])
        inside = first_known(own, own[::-1], STANDARD_TEMPERATURE)
        above = first_known(np.array(self._surface.dry_bulb), inside)
        below = np.where(self._opens, first_known(self._outside_dry_bulb(), inside), inside)
        still = flow.compressed_pressure(
            np.array(self._surface.pressure), -GRAVITY * self._height, gas, (above + below) / 2
        )
        if not is_known(still[:, linked]).any():
            return still
        mean = first_known(still.mean(axis=0), *still, self._surface.pressure)
        density = first_known(rows["density"], mean / (gas * flow.log_mean(*inside)))
        gain = first_known(rows["fan_pressure"], 0) - first_known(rows["pressure_drop"], 0)
        step = (gain - density * GRAVITY * first_known(self._rise, 0)) / mean
        is_read = is_known(first_known(rows["pressure_drop"], rows["fan_pressure"]))
        is_read &= is_known(self._rise) & (rows.has("fan_pressure") | ~rows.has("fan"))
        ties = np.select([self._named, self._opens], [_NAMED_OPENING, _LOOSE_END], _STILL_AIR)

        # One more point, at the surface pressure, to which each end of known elevation is tied.
        graph, tied = Places.of(self._graph).graph, is_known(still) & linked
        ends = np.array([graph.start, graph.end])
        points = ends[tied[:, linked]]
        datum = np.full(points.size, graph.size)
        whole = Graph([*graph.names, ""], np.r_[graph.start, datum], np.r_[graph.end, points])
        weights = np.r_[np.where(is_read, 1, _NO_DROP)[linked], ties[tied]]
        steps = np.r_[step[linked], np.log(still[tied] / self._surface.pressure)]
        grounded = whole.grounds(np.arange(whole.size) == graph.size)
        fitted = Laplacian(whole, grounded).solve(weights, whole.inflow(weights * steps))
        pressure = still.copy()
        pressure[:, linked] = self._surface.pressure * np.exp(fitted[ends])
        return np.where(is_known(still), pressure, np.nan)

    def fill_pressures(self, measured: Mask) -> Mask:
        """Estimate a pressure for each leg with no barometer or density, and return those legs."""
        rows = self._rows
        blank = ~measured & ~rows.has("density", "start_pressure", "end_pressure")
        if np.isnan(self._surface.pressure) or not blank.any():
            return np.zeros(rows.count, dtype=bool)
        start, end = self._pressures()
        # A fan at an intake stands before the leg's airway, and any other is taken to follow it.
        forced = self._opens[0] & ~self._opens[1] & rows.has("pressure_drop")
        start = start + forced * first_known(rows["fan_pressure"], 0)
        if (blank := blank & is_known(start)).any():
            rows.fill("start_pressure", blank, start)
        if (
            unread := blank & is_known(end) & ~rows.has("pressure_drop", "fan_pressure", "fan")
        ).any():
            rows.fill("end_pressure", unread, end)
        rows.assume(
            blank,
            (),
            "density-from-depth",
            "no barometer was read, so ventres estimates the density from the Surface pressure, "
            "the depth and the measured pressure drops. It is accurate to about 2 %.",
        )
        return blank
