"""Find the elevation of both ends of every airway, from the rows and the Junctions table."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints, Mask, extremes, first_known, is_known
from ventres.inputs.rows import Level, Rows
from ventres.mine import fields
from ventres.mine.graph import Graph
from ventres.mine.laplacian import Laplacian
from ventres.mine.site import Site
from ventres.text import quoted

# What gives way where the figures disagree, as weights: a stated elevation least, then a stated
# change, then the elevation of Surface, which may be several places, and a blank most.
_STATED, _OF_SURFACE, _BLANK = 1e4, 1e-4, 1e-8


@dataclass(frozen=True)
class Places:
    """The junctions as points in space: each airway that reaches Surface has a point of its own.

    `junction` is the named junction that each point of `graph` belongs to.
    """

    graph: Graph
    junction: Ints

    @classmethod
    def of(cls, named: Graph, parted: Mask | None = None) -> "Places":
        """Give each airway its own point at Surface, and at any junctions that are `parted`."""
        ends = np.array([named.start, named.end])
        outside = (named.at_surface if parted is None else named.at_surface | parted)[ends]
        junction = np.r_[np.arange(named.size), ends[outside]]
        ends[outside] = np.arange(named.size, junction.size)
        return cls(Graph([named.names[j] for j in junction.tolist()], *ends), junction)

    @property
    def used(self) -> Mask:
        return self.graph.degree > 0


def say_unlisted(
    rows: Rows,
    level: Level,
    where: Mask,
    places: Places,
    unlisted: Mask,
    elevation: Floats,
    site: Site,
) -> None:
    """Report, for each of these rows, the junction whose elevation was estimated."""
    graph = places.graph
    point = np.where(unlisted[graph.start], graph.start, graph.end)
    rows.record(
        level,
        where,
        (),
        "elevation-interpolated",
        "{junction} has no elevation on {sheet}, so ventres estimated {height} from its "
        "neighbours. Give its Elevation.",
        junction=lambda row: quoted(graph.names[point[row]]),
        sheet=lambda _: site.sheet,
        height=(elevation[point], fields.ELEVATION),
    )


def fit_elevations(
    places: Places, openings: Mask, rows: Rows, rise: Floats, site: Site
) -> tuple[Floats, Mask]:
    """Fit each point's elevation by least squares. Also return which elevations were stated.

    `rise` is NaN for a blank, which counts as level unless that contradicts the rest. In a part of
    the mine with no stated elevation, the highest surface connection is level with the barometer.
    """
    graph, outside = places.graph, openings[places.junction] & places.used
    listed = site.at(fields.ELEVATION, graph.names)
    is_surface = np.arange(graph.size) >= openings.size
    points = np.r_[np.arange(graph.size), graph.start, graph.end]
    heights = np.r_[listed, rows["start_elevation"], rows["end_elevation"]]
    weights = np.r_[np.where(is_surface, _OF_SURFACE, _STATED), np.full(2 * rows.count, _STATED)]
    points, heights, weights = (column[is_known(heights)] for column in (points, heights, weights))

    datum = np.full(points.size, graph.size)  # One more point, at zero, from which heights count.
    tied = Graph([*graph.names, ""], np.r_[graph.start, datum], np.r_[graph.end, points])
    weights = np.r_[np.where(is_known(rise), 1, _BLANK), weights]
    grounded = tied.grounds(np.arange(tied.size) == graph.size)
    pull = tied.inflow(weights * np.r_[first_known(rise, 0), heights])
    elevation = Laplacian(tied, grounded).solve(weights, pull)[:-1]

    parts = tied.parts()
    loose, parts = parts[:-1] != parts[-1], parts[:-1]
    tops = extremes(parts[outside], elevation[outside], tied.size)[1][parts]
    highest = np.fmax.reduce(elevation[outside & ~loose], initial=np.nan)
    level = first_known(np.array(highest), site.surface.elevation, 0)
    stated = np.zeros(graph.size, dtype=bool)
    stated[points[weights[rows.count :] == _STATED]] = True
    return np.round(np.where(loose, elevation + level - first_known(tops, 0), elevation), 6), stated
