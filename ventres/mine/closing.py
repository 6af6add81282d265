"""Find the loops that new edges close in a graph."""

from ventres.arrays import Ints, Mask
from ventres.mine.graph import Graph
from ventres.mine.loops import Links, Step, link, shortest


def closing_loops(graph: Graph, laid: Mask, further: Ints, *, alone: bool) -> list[list[Step]]:
    """The shortest loop that each further edge closes, if it closes any. It starts with that edge.

    With `alone`, the rest of each loop is all `laid`. Otherwise each edge is laid in its turn.

    >>> import numpy as np
    >>> ring, laid = Graph.between("ABC", "BCA"), np.array([True, False, False])
    >>> [closing_loops(ring, laid, np.array([1, 2]), alone=alone) for alone in (True, False)]
    [[], [[(2, 1), (0, 1), (1, 1)]]]
    """
    if not further.size:
        return []
    starts, ends = graph.start.tolist(), graph.end.tolist()
    links: Links = [[] for _ in range(graph.size)]
    for edge in laid.nonzero()[0].tolist():
        link(links, edge, starts[edge], ends[edge])
    parts, loops = graph.only(laid).parts(), []
    for edge in further.tolist():
        start, end = starts[edge], ends[edge]
        if parts[start] == parts[end]:
            loops.append([(edge, 1), *shortest(links, end, start)])
        elif not alone:
            parts[parts == parts[end]] = parts[start]
        if not alone:
            link(links, edge, start, end)
    return loops
