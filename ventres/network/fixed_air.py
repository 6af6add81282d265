"""Air with a fixed density in each airway: as given, from a given state, or standard."""

from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.atmosphere import note_standard_density, read_atmosphere
from ventres.airways.calculation import Passage, follow_air
from ventres.airways.description import RISE_KEYS, Airways
from ventres.arrays import Floats, Mask, extremes, first_known, is_known
from ventres.inputs.rows import Level, Rows
from ventres.mine.laplacian import Laplacian
from ventres.network.layout import Layout
from ventres.network.losses import Conditions
from ventres.physics.flow import natural_pressure
from ventres.physics.laws import Law

_UNCLOSED = 0.5  # m


@dataclass(frozen=True)
class FixedAir:
    conditions: Conditions
    outside_density: float


def _share_density(rows: Rows, layout: Layout, bare: Mask) -> None:
    """Give a row that is only a fan or a regulator the density of the airways that it joins."""
    weighed, graph = rows.has("density", "start_pressure"), layout.named
    if not weighed.any() or weighed.all():
        return
    density = first_known(read_atmosphere(rows.scratch()).density, 0) * weighed
    total, count = (graph.around(values) * ~layout.openings for values in (density, 1.0 * weighed))
    nearby = (total[graph.start] + total[graph.end]) / (count[graph.start] + count[graph.end])
    rows.fill("density", bare & ~weighed & is_known(nearby), nearby)
    note_standard_density(rows, ~rows.has("density", "start_pressure"))


def still_air(rows: Rows, airways: Airways, law: Law) -> Passage:
    """Each airway's own air, as it would be with no flow."""
    return follow_air(airways, read_atmosphere(rows), law, *np.zeros((2, rows.count)))


def conditions_at(density: Floats, viscosity: Floats, rise: Floats, outside: float) -> Conditions:
    natural, ones = natural_pressure(density, rise, outside), np.ones(density.size)
    natural[np.abs(natural) < 1e-6] = 0
    return Conditions(density, viscosity, natural, density, ones, ones)


def _check_pressures(rows: Rows, layout: Layout, end_pressure: Floats) -> None:
    """Warn where the airways that meet at a junction disagree on its barometric pressure."""
    graph = layout.named
    junctions = np.r_[graph.start, graph.end]
    low, high = extremes(junctions, np.r_[rows["start_pressure"], end_pressure], graph.size)
    rows.doubt(
        ((high > 1.04 * low) & ~graph.at_surface)[graph.start] & rows.has("start_pressure"),
        airway.START_PRESSURE,
        "start-pressures-disagree",
        "the airways that meet at this airway's start disagree on the pressure there, from {low} "
        "to {high}. This affects their densities and the natural ventilation pressure. Check "
        "their Start pressures.",
        low=(low[graph.start], airway.START_PRESSURE),
        high=(high[graph.start], airway.START_PRESSURE),
    )


def _unclosed(layout: Layout, rise: Floats, edges: Mask) -> Floats:
    """Return each rise's error after fitting elevations, with all surface connections level."""
    some, left = layout.named.only(edges), np.zeros(rise.size)
    laplacian = Laplacian(some, some.grounds(layout.openings))
    fitted = laplacian.solve(np.ones(some.start.size), some.inflow(rise[edges]))
    left[edges] = np.abs(rise[edges] + some.fall(fitted))
    return left


def _check_elevations(rows: Rows, layout: Layout, rise: Floats, air: FixedAir, given: bool) -> None:
    outdoors, drives = layout.named.touches(layout.openings), air.conditions.push.any()
    inside = _unclosed(layout, rise, ~outdoors)
    rows.doubt(
        (inside > _UNCLOSED) & (inside > 0.999 * inside.max()) & drives,
        airway.RISE,
        "loop-elevations-do-not-close",
        "the elevation changes around a loop through this airway do not add up to zero, so the "
        "natural ventilation pressure is wrong. Check the elevation changes. A blank counts as "
        "level.",
    )
    uneven = inside.max() < _UNCLOSED < _unclosed(layout, rise, outdoors | ~outdoors).max()
    rows.record(
        Level.DOUBT if drives and not given else Level.ASSUMPTION,
        outdoors & ((rise != 0) | ~rise[outdoors].any()) & uneven,
        [rows.fields[key] for key in RISE_KEYS],
        "surface-connections-uneven",
        "the elevation changes put the surface connections at different elevations, so the "
        "density of the outside air affects the airflows. ventres uses {density}. To change "
        "that, set Surface density.",
        density=(np.full(rows.count, air.outside_density), airway.DENSITY),
    )


def fixed_air(
    rows: Rows, layout: Layout, airways: Airways, law: Law, bare: Mask, outside: float | None
) -> FixedAir:
    """Set up air of fixed densities.

    The outside density, if not given, is the mean of the airways that reach the surface.
    """
    _share_density(rows, layout, bare)
    still = still_air(rows, airways, law)
    outdoors = layout.named.touches(layout.openings)
    density = outside or float(still.density[outdoors if outdoors.any() else slice(None)].mean())
    air = FixedAir(conditions_at(still.density, still.viscosity, airways.rise, density), density)
    if rows.has("start_pressure").any():
        _check_pressures(rows, layout, still.end_pressure)
    if airways.rise.any() and not rows.failed.any():
        _check_elevations(rows, layout, airways.rise, air, outside is not None)
    return air
