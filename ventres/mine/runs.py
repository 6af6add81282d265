"""Fill in and check the rows' lengths and elevation changes, from their junctions."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import RISE_KEYS, read_run
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.inputs.names import SURFACE, link_name
from ventres.inputs.rows import Level, Rows
from ventres.mine import fields
from ventres.mine.elevations import Places, fit_elevations
from ventres.mine.graph import Graph
from ventres.mine.openings import one_way
from ventres.mine.site import Site
from ventres.text import quoted

_LEVELLING = 1.0  # m, by which two figures for an elevation may differ
_FAR_ABOVE = 100.0  # m. Workings a little above an adit are usual in a hill.
_WINDING = 3.0  # A road seldom runs further than this many times the straight line.
_STRAY = 5.0  # A junction is astray at this many times as far out as the next furthest,
_LEAST_STRAY = 3000.0  # and over this many metres from the middle of the mine.


def _spans(rows: Rows, site: Site) -> tuple[Floats, Floats, Floats]:
    """Each row's elevation at its start and end, and the distance between them in plan."""
    start, end = rows.text("start"), rows.text("end")
    east, north = (site.at(axis, end) - site.at(axis, start) for axis in (fields.X, fields.Y))
    return site.at(fields.ELEVATION, start), site.at(fields.ELEVATION, end), np.hypot(east, north)


def _check_places(rows: Rows, site: Site, straight: Floats, *, needed: bool) -> Mask:
    """Check the lengths that come from coordinates, and return those that cannot be right.

    The likely cause is the junction further from the middle of the mine.
    """
    ends = np.array([rows.text("start"), rows.text("end")])
    names, which = np.unique(ends.ravel(), return_inverse=True)
    east, north = site.at(fields.X, names), site.at(fields.Y, names)
    out = np.hypot(east - np.nanmedian(east), north - np.nanmedian(north))
    ranked = np.sort(out[is_known(out)])
    ranked = ranked[ranked.size // 2 :] if ranked.size > 3 else ranked[:0]
    apart = ranked[1:][ranked[1:] > np.maximum(_STRAY * ranked[:-1], _LEAST_STRAY)]
    out = out[which].reshape(ends.shape)
    stray = is_known(straight) & (out.max(axis=0) >= apart.min(initial=np.inf))
    impossible = straight > airway.LENGTH.possible[1]
    doubtful = ~impossible & (stray | (straight > airway.LENGTH.usual[1]))
    far = "{junction} lies far from the other junctions, which makes this airway {long} long."
    remedy = "Check its X and Y on {sheet}, or give the airway a Length."
    for level, where, verdict in (
        (Level.ERROR if needed else Level.DOUBT, impossible, " That is not believable."),
        (Level.DOUBT, doubtful, ""),
    ):
        rows.record(
            level,
            where,
            (airway.START, airway.END),
            "junctions-contradict-length",
            f"{far}{verdict} {remedy}",
            junction=lambda row: quoted(ends[out[:, row].argmax(), row]),
            long=(straight, airway.LENGTH),
            sheet=lambda _: site.sheet,
        )
    return impossible


def fill_runs(rows: Rows, site: Site, wants_length: Mask, *, needed: bool = False) -> None:
    """Fill in what the rows leave out. A length is the straight line between the junctions.

    A length that is not believable fails its row if it is `needed`, and is otherwise left blank.
    """
    if not site.has(fields.X, fields.ELEVATION):
        return
    first, second, across = _spans(rows, site)
    half = rows.tally("start_elevation", "end_elevation") == 1
    for key, elevation in (("start_elevation", first), ("end_elevation", second)):
        if (blank := half & ~rows.has(key) & is_known(elevation)).any():
            rows.fill(key, blank, elevation)
    if (blank := ~rows.has(*RISE_KEYS) & is_known(second - first)).any():
        rows.fill("elevation_change", blank, second - first)
    straight = np.hypot(across, first_known(read_run(rows.scratch())[1], 0))
    if (blank := wants_length & ~rows.has("length") & (straight > 0)).any():
        blank &= ~rows.has("depth") | (across > _LEVELLING)
        impossible = _check_places(rows, site, np.where(blank, straight, np.nan), needed=needed)
        blank &= ~impossible | needed
        rows.fill("length", blank, straight)
        rows.assume(
            blank,
            (),
            "length-from-junctions",
            "no Length is given, so ventres uses the straight line between the airway's junctions.",
        )


def _check_upside_down(rows: Rows, site: Site) -> None:
    """Warn where most junctions lie far above every surface connection, as depths would put them.

    If no surface connection is named, the junctions where the airways all enter or leave are used.
    """
    rise = read_run(rows.scratch())[1]
    if site.has(fields.ELEVATION):
        first, second, _ = _spans(rows, site)
        rise = first_known(rise, second - first)
    if (rows.tally("start", "end") < 2).any() or np.nansum(np.abs(rise)) <= _FAR_ABOVE:
        return
    named = Graph.between(rows.text("start"), rows.text("end"))
    openings = named.at_surface | np.isin(named.names, site.openings)
    if site.auto or not openings.any():
        openings |= one_way(named)
    places = Places.of(named)
    outside, inside = (places.used & some[places.junction] for some in (openings, ~openings))
    if not (outside.any() and inside.any()):
        return
    elevation, _ = fit_elevations(places, openings, rows, rise, site)
    above = elevation - elevation[outside].max()
    if np.median(above[inside]) > _FAR_ABOVE:
        rows.doubt(
            places.graph.touches(outside),
            (),
            "workings-above-surface",
            "the elevations put the workings up to {above} above the highest surface connection. "
            "If depths were typed as elevations, the mine is upside down, and its densities and "
            "natural ventilation pressure are wrong. Elevations count upwards, so give each depth "
            "a minus sign.",
            above=(np.full(rows.count, above[inside].max()), airway.LENGTH),
        )


def check_runs(rows: Rows, site: Site, *, by_junctions: bool = False) -> None:
    """Warn where a row's length or elevation change disagrees with its junctions.

    Rows at Surface are not checked, because Surface may be several places. `by_junctions` says that
    the calculation uses the junctions' elevations, and not the row's own elevation change.
    """
    _check_upside_down(rows, site)
    if not site.has(fields.X, fields.ELEVATION):
        return
    first, second, across = _spans(rows, site)
    length, rise = read_run(rows.scratch())
    ends = zip(rows.text("start"), rows.text("end"), strict=True)
    placed = np.array([SURFACE not in map(link_name, pair) for pair in ends])
    used = np.where(
        rows.has("start_elevation", "end_elevation"),
        "elevations between the airway's and the junctions'",
        "the junctions' elevations",
    )
    rows.doubt(
        placed & (np.abs(second - first - rise) > _LEVELLING + 0.002 * np.abs(rise)),
        airway.RISE,
        "elevation-disagrees",
        "this airway's elevation changes by {own}, but the elevations of its junctions differ by "
        "{other}. ventres uses {used}. Correct the airway or the junctions.",
        used=lambda row: str(used[row]) if by_junctions else "the airway's elevation change",
        own=(rise, airway.ELEVATION_CHANGE),
        other=(second - first, airway.ELEVATION_CHANGE),
    )
    straight = np.hypot(across, first_known(second - first, 0))
    # A ramp winds, at a gradient of about 1 in 7.
    longest = _WINDING * np.fmax(across, 4 * np.abs(second - first)) + 100
    rows.doubt(
        placed & ((length < 0.97 * straight - _LEVELLING) | (length > longest)) & is_known(across),
        airway.LENGTH,
        "length-disagrees",
        "this airway is {own} long, but its junctions are {other} apart. Check its Length, the "
        "junctions' coordinates, and their units.",
        own=(length, airway.LENGTH),
        other=(straight, airway.LENGTH),
    )
