"""Turn joined segments into numbered junctions and airways."""

from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats, Ints, sums
from ventres.centrelines.segments import Segments, components, norm

_MOST_OPENINGS = 10


class Numbered(NamedTuple):
    junctions: Ints  # The point of each junction.
    piece: Ints
    start: Ints
    end: Ints
    paths: list[list[int]]  # The points of each airway.
    airway: Ints  # By segment.


def number(segments: Segments) -> Numbered:
    """Number by place alone, so that the order and direction of the lines do not matter."""
    stops = segments.junctions()
    chains = segments.chains(stops)
    rings = [chain.points for chain in chains if chain.points[0] == chain.points[-1]]
    for ring in rings:  # An airway needs two junctions, so a ring becomes two airways.
        farthest = norm(segments.points[ring] - segments.points[ring[0]]).argmax()
        stops[[ring[0], ring[farthest]]] = True
    if rings:
        chains = segments.chains(stops)
    part = components(segments.ends, stops.size)
    part_length = sums(part[segments.ends[:, 0]], segments.length, stops.size)
    piece = np.argsort(np.argsort(-part_length.round(3), kind="stable"))[part]
    junctions = np.flatnonzero(stops & (segments.degree > 0))
    x, y, z = segments.points[junctions].round(2).T
    junctions = junctions[np.lexsort((y, x, -z, piece[junctions]))]
    junction = np.full(stops.size, -1)
    junction[junctions] = np.arange(junctions.size)
    ends = junction[[(chain.points[0], chain.points[-1]) for chain in chains]]
    chain_of = np.empty(len(segments.ends), int)
    chain_of[[segment for chain in chains for segment in chain.segments]] = np.repeat(
        np.arange(len(chains)), [len(chain.segments) for chain in chains]
    )
    start, end = ends.min(axis=1), ends.max(axis=1)
    order = np.lexsort((sums(chain_of, segments.length, len(chains)).round(3), end, start))
    step = np.where(ends[:, 0] == start, 1, -1).tolist()
    paths = [chains[chain].points[:: step[chain]] for chain in order.tolist()]
    airway = np.argsort(order)[chain_of]
    return Numbered(junctions, piece[junctions], start[order], end[order], paths, airway)


def likely_openings(places: Floats, network: Numbered) -> Ints:
    """The dead ends near the top of the mine, and at least the longest piece's two highest.

    The longest piece comes first, then the highest, then the farthest from the middle.
    """
    dead = np.flatnonzero(np.bincount(np.r_[network.start, network.end]) == 1)
    height, in_main = places[:, 2], network.piece == 0
    outward = norm(places[dead, :2] - places[:, :2].mean(axis=0))
    dead = dead[np.lexsort((-outward.round(2), -height[dead].round(1), ~in_main[dead]))]
    high = height[dead] >= height[in_main].max() - 0.1 * np.ptp(height[in_main])
    likely: Ints = dead[high | (in_main[dead] & (np.arange(dead.size) < 2))]
    return likely[:_MOST_OPENINGS]
