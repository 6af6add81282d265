"""Which junctions open to the outside air."""

import numpy as np

from ventres.arrays import Mask
from ventres.errors import VentresError
from ventres.fixes import Fix, UseSetting
from ventres.mine.fields import OPENINGS
from ventres.mine.graph import Graph
from ventres.mine.site import AUTO, Site
from ventres.text import listing, nearest, quoted

HOW_TO_NAME = "List the junctions that are open to the outside air in the setting Openings."
_MOST_NAMED = 8


def one_way(graph: Graph) -> Mask:
    """The junctions whose airways, as they are drawn, all enter or all leave."""
    ones = np.ones(graph.start.size)
    return np.asarray(np.abs(graph.inflow(ones)) == graph.around(ones))


def find_openings(graph: Graph, site: Site) -> Mask:
    """Surface, the junctions that the site names, and with `auto` those that are `one_way`."""
    if unknown := [name for name in site.openings if name not in graph.names]:
        like = listing([quoted(name) for name in nearest(unknown[0], graph.names)], "or")
        hint = f"Did you mean {like}?" if like else "Spell it as under From or To."
        hint = "Put semicolons between the names." if "," in unknown[0] else hint
        raise VentresError(f"The opening {quoted(unknown[0])} is no airway's junction. {hint}")
    found = graph.at_surface | (one_way(graph) if site.auto else False)
    found[[graph.names.index(name) for name in site.openings]] = True
    return found


def joined(graph: Graph, openings: Mask) -> Graph:
    """The graph with every opening's edges moved to the first, since the outside air is one.

    The junctions keep their numbers, so the other openings are left with no edges.
    """
    if not openings.any():
        return graph
    number = np.where(openings, openings.argmax(), np.arange(graph.size))
    return Graph(graph.names, number[graph.start], number[graph.end])


def naming_fixes(graph: Graph, likely: Mask) -> tuple[Fix, ...]:
    """The ways to set Openings: to the `likely` junctions if they are few, or to auto."""
    names = [graph.names[junction] for junction in np.flatnonzero(likely)]
    few = 0 < len(names) <= _MOST_NAMED
    named = UseSetting(OPENINGS.header, "; ".join(names if few else ["NAME"] * 2), complete=few)
    return named, UseSetting(OPENINGS.header, AUTO)
