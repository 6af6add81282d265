"""Decide which loose ends of a survey are surface connections, and which show a missing leg."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Mask, first_known
from ventres.mine.graph import Graph
from ventres.mine.openings import find_openings, one_way
from ventres.mine.site import Site
from ventres.survey.junctions import JunctionBalance

_OUTDOORS = re.compile(r"portal|collar|\badit|surface|atmos|outside|evas[eé]", re.IGNORECASE)
_MOST_PAIRED = 60


@dataclass(frozen=True)
class Openings:
    """The surface connections of a survey: named, inferred, or doubtful.

    Loops close through the `named` ones only. The others are loose ends that carry air.

    `gaps` are pairs of `doubted` ones: where some air vanishes, and where as much appears.
    """

    named: Mask
    inferred: Mask
    doubted: Mask
    gaps: list[tuple[int, int]]

    @property
    def likely(self) -> Mask:
        return self.named | self.inferred


def stated_openings(graph: Graph, site: Site) -> Mask:
    """Find Surface and the surface connections that the user named, but not those of `auto`."""
    return find_openings(graph, replace(site, auto=False))


def _as_flowing(graph: Graph, mass: Floats) -> Graph:
    """The legs that carry air, each turned the way that it flows."""
    back = mass < 0
    tail, head = np.where(back, graph.end, graph.start), np.where(back, graph.start, graph.end)
    return Graph(graph.names, tail, head).only(mass != 0)


def loose_ends(graph: Graph, mass: Floats) -> Mask:
    """The junctions whose legs all enter or all leave, as drawn and as they flow."""
    return one_way(graph) & one_way(_as_flowing(graph, mass))


def _gaps(
    graph: Graph, mass: Floats, limit: Floats, stated: Mask, loose: Mask
) -> list[tuple[int, int]]:
    """Find pairs of loose ends with equal flows, where air from the source never reaches the sink.

    A true intake feeds a true exhaust. The two sides of a missing leg lie the other way round.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    net, spread = graph.inflow(mass), np.sqrt(graph.around(limit**2))
    indoors = [j for j in np.flatnonzero(loose).tolist() if not _OUTDOORS.search(graph.names[j])]
    largest = sorted(indoors, key=lambda j: -first_known(np.abs(net[j]), 0))[:_MOST_PAIRED]
    pairs = [
        (sink, source)
        for sink in largest
        for source in largest
        if net[sink] > 0 > net[source]
        and abs(net[sink] + net[source]) < np.hypot(spread[sink], spread[source])
    ]
    if not pairs:
        return []
    flowing = _as_flowing(graph, mass)
    inside = flowing.only(~stated[flowing.start])
    links = csr_array((np.ones(inside.start.size), (inside.start, inside.end)), (graph.size,) * 2)
    left, gaps = stated | loose, []
    # Junctions are numbered down the sheet, so the likeliest source is the next after the sink.
    for sink, source in sorted(pairs, key=lambda pair: abs(pair[1] - pair[0] - 1)):
        rest = left.copy()
        rest[[sink, source]] = False
        if (
            left[sink]
            and left[source]
            and rest[flowing.start].any()
            and rest[flowing.end].any()
            and sink not in breadth_first_order(links, source, return_predecessors=False)
        ):
            left = rest
            gaps.append((sink, source))
    return gaps


def sort_openings(
    graph: Graph, site: Site, mass: Floats, limit: Floats, balance: JunctionBalance
) -> Openings:
    """Classify the junctions that were not balanced. `limit` is the ± on each `mass` flow."""
    stated = stated_openings(graph, site)
    loose = balance.is_opening & ~stated & (graph.around(1.0 * (mass != 0)) > 0)
    doubted = np.zeros(graph.size, dtype=bool)
    doubted[[mismatch.second for mismatch in balance.mismatches if mismatch.is_opening]] = True
    gaps = _gaps(graph, mass, limit, stated, loose & ~doubted)
    doubted[[junction for gap in gaps for junction in gap]] = True
    if site.auto:
        return Openings(stated | (loose & ~doubted), np.zeros_like(loose), doubted, gaps)
    if site.openings:  # The user has listed them, and these are not on the list.
        doubted |= loose
    return Openings(stated, loose & ~doubted, doubted, gaps)
