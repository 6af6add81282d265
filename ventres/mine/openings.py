"""Find the surface connections: the junctions that are open to the outside air."""

import re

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
_MOST_COMPARED = 50  # Each is compared with every name, which is slow in a large mine.
_ALIKE = 0.8  # By difflib's ratio: one wrong letter in five.
_AS_DIGITS = str.maketrans("lIO", "110")
_NUMBER = re.compile(r"-?[\d.]+")


def one_way(graph: Graph) -> Mask:
    """The junctions whose airways, as they are drawn, all enter or all leave."""
    ones = np.ones(graph.start.size)
    return np.asarray(np.abs(graph.inflow(ones)) == graph.around(ones))


def find_openings(graph: Graph, site: Site) -> Mask:
    """Mark Surface, the named connections, and with `auto` the junctions that are `one_way`."""
    if unknown := [name for name in site.openings if name not in graph.names]:
        like = listing([quoted(name) for name in nearest(unknown[0], graph.names)], "or")
        hint = f"Did you mean {like}?" if like else "Spell it as it is under From or To."
        hint = "Put semicolons between the names." if "," in unknown[0] else hint
        raise VentresError(
            f"The surface connection {quoted(unknown[0])} is not a junction of any airway. {hint}"
        )
    found = graph.at_surface | (one_way(graph) if site.auto else False)
    found[[graph.names.index(name) for name in site.openings]] = True
    return found


def joined(graph: Graph, openings: Mask) -> Graph:
    """Merge all surface connections into the first, since they share the outside air.

    The junctions keep their numbers, so the other connections are left with no edges.
    """
    if not openings.any():
        return graph
    number = np.where(openings, openings.argmax(), np.arange(graph.size))
    return Graph(graph.names, number[graph.start], number[graph.end])


def mistyped(graph: Graph, loose: Mask) -> dict[int, str]:
    """Find the `loose` junctions whose names look like a slip, each with the name it resembles.

    Names with different numbers, such as Portal 1 and Portal 2, are a series and not a slip,
    unless a letter stands for the digit that it looks like. Two plain numbers are never a slip.

    >>> graph = Graph.between(["Portal 1", "Nroth"], ["North", "Portal 2"])
    >>> mistyped(graph, one_way(graph))
    {1: 'Nroth', 2: 'North'}
    """
    series: dict[str, list[str]] = {}
    by_looks: dict[str, list[str]] = {}
    for name in graph.names:
        by_looks.setdefault(name.translate(_AS_DIGITS), []).append(name)
        series.setdefault(re.sub(r"\D", "", name), []).append(name)
    found = {}
    for junction in np.flatnonzero(loose)[:_MOST_COMPARED].tolist():
        name = graph.names[junction]
        others = (other for other in series[re.sub(r"\D", "", name)] if other != name)
        if _NUMBER.fullmatch(name):
            others = (other for other in others if not _NUMBER.fullmatch(other))
        twins = [other for other in by_looks[name.translate(_AS_DIGITS)] if other != name]
        if like := twins or nearest(name, others, _ALIKE):
            found[junction] = like[0]
    return found


def naming_fixes(graph: Graph, named: Mask, likely: Mask) -> tuple[Fix, ...]:
    """Return the ways to set Openings so that the `likely` junctions are surface connections too.

    A fix replaces the setting, so each keeps the junctions that are already `named`. If a likely
    junction looks mistyped, the user must fill in the names. Auto is offered only where it would
    find the same junctions.
    """
    likely, kept = likely & ~named & ~graph.at_surface, named & ~graph.at_surface

    def setting(junctions: Mask, *more: str, complete: bool = True) -> UseSetting:
        names = [graph.names[junction] for junction in np.flatnonzero(junctions)]
        return UseSetting(OPENINGS.header, "; ".join([*names, *more]), complete)

    to_fill_in = setting(kept, "NAME", complete=False)
    if not likely.any() or mistyped(graph, likely):
        return (to_fill_in,)
    by_name = setting(kept | likely) if likely.sum() <= _MOST_NAMED else to_fill_in
    same = np.array_equal(likely, one_way(graph) & ~named & ~graph.at_surface)
    return (by_name, setting(kept, AUTO)) if same else (by_name,)
