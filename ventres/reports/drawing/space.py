"""Where a mine's junctions and airways are in space, for the views that are to scale."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.mine import fields
from ventres.mine.elevations import Places
from ventres.mine.graph import Graph
from ventres.mine.laplacian import Laplacian
from ventres.reports.drawing.mine import Mine
from ventres.text import counted, listing, quoted


@dataclass(frozen=True)
class Space:
    """East, north and up, in metres. `routes` run from each airway's start to its end.

    `junction` is the mine's junction for each of the `points`. Without `has_heights`, every
    elevation is 0. `guessed` and `guessed_heights` say which positions are estimated.
    """

    graph: Graph
    junction: Ints
    points: Floats
    routes: list[Floats]
    has_heights: bool
    guessed: str
    guessed_heights: str


def places(mine: Mine, parted: Mask | None = None) -> tuple[Graph, Ints]:
    """The graph in which each airway has its own Surface, and the junction of each place."""
    found = Places.of(mine.graph, parted)
    return found.graph.compact(), found.junction[found.used]


def _filled(graph: Graph, values: Floats, steps: Floats) -> Floats:
    """Estimate each missing coordinate from its neighbours, and the `steps` to them."""
    if is_known(values).all():
        return values
    middle = np.nanmean(values)
    given, ones = first_known(values - middle, 0), np.ones(steps.size)
    pull = graph.inflow(steps + graph.fall(given))
    fitted = Laplacian(graph, graph.grounds(is_known(values))).solve(ones, pull)
    return np.asarray(first_known(values, middle + fitted))


def _guessed(graph: Graph, blank: Mask, lacking: str) -> str:
    if not (names := [quoted(graph.names[j]) for j in np.flatnonzero(blank)]):
        return ""
    who = listing(names) if len(names) < 4 else counted(len(names), "junction")
    return f" The position of {who} is estimated, because of missing {lacking}."


def _route(start: Floats, path: Floats, end: Floats, has_heights: bool) -> Floats:
    """An airway's whole line. A point with no elevation is on an even slope."""
    route = np.vstack([start, path, end])
    if not has_heights:
        route[:, 2] = 0
    elif not (known := is_known(route[:, 2])).all():
        along = np.r_[0, np.hypot(*np.diff(route[:, :2], axis=0).T).cumsum()]
        route[~known, 2] = np.interp(along[~known], along[known], route[known, 2])
    return route


def space_of(mine: Mine) -> Space | str:
    """Place the mine. If too few junctions have coordinates, return the words that say so."""
    graph, junction = places(mine)
    x, y, z = (mine.site.at(field, graph.names) for field in fields.PLACE)
    outside = mine.graph.at_surface[junction]
    x, y = (np.where(outside & (outside.sum() > 1), np.nan, values) for values in (x, y))
    z = np.where(outside, first_known(z, mine.site.surface.elevation), z)
    inside, placed = int((~outside).sum()), int(is_known(x[~outside]).sum())
    if 2 * placed <= inside:
        few = f"There is no plan, since only {placed:,} of {inside:,} junctions have X and Y."
        return few if placed else ""
    guessed, heights = _guessed(graph, np.isnan(x) & ~outside, "coordinates"), ""
    bent = [(edge, path) for edge, path in enumerate(mine.paths or ()) if len(path)]
    for edge, path in bent:  # A junction with no place is where a path to it ends.
        for place, point in ((graph.start[edge], path[0]), (graph.end[edge], path[-1])):
            if np.isnan(x[place]):
                x[place], y[place] = point[:2]
    x, y = (_filled(graph, values, np.zeros(mine.rise.size)) for values in (x, y))
    if has_heights := bool(2 * is_known(z[~outside]).sum() > inside):
        heights = _guessed(graph, np.isnan(z) & ~outside, "elevations")
        z = _filled(graph, z, first_known(mine.rise, 0))
    points = np.c_[x, y, z if has_heights else np.zeros(x.size)]
    routes = list(points[np.c_[graph.start, graph.end]])
    for edge, path in bent:
        routes[edge] = _route(routes[edge][0], path, routes[edge][1], has_heights)
    return Space(graph, junction, points, routes, has_heights, guessed, heights)
