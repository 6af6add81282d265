"""The junctions and airways as a graph, with sums over it and its connected parts."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ventres.arrays import Floats, Ints, Mask, sums
from ventres.inputs.names import SURFACE, link_name
from ventres.inputs.rows import Rows
from ventres.text import quoted


@dataclass(frozen=True)
class Graph:
    """Edges from `start` to `end`, between junctions that are numbered as in `names`."""

    names: list[str]
    start: Ints
    end: Ints

    @classmethod
    def between(cls, starts: Iterable[str], ends: Iterable[str]) -> "Graph":
        numbers: dict[str, int] = {}
        pairs = [
            numbers.setdefault(link_name(name), len(numbers))
            for pair in zip(starts, ends, strict=True)
            for name in pair
        ]
        start, end = np.array(pairs, dtype=np.intp).reshape(-1, 2).T.copy()
        return cls(list(numbers), start, end)

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def at_surface(self) -> Mask:
        """Which junction, if any, is the outside air."""
        found = np.zeros(self.size, dtype=bool)
        if SURFACE in self.names:
            found[self.names.index(SURFACE)] = True
        return found

    @property
    def degree(self) -> Ints:
        """How many ends of edges each junction has."""
        return np.bincount(np.concatenate([self.start, self.end]), minlength=self.size)

    def only(self, edges: Mask | Ints) -> "Graph":
        return Graph(self.names, self.start[edges], self.end[edges])

    def compact(self) -> "Graph":
        """Return the graph without the junctions that no edge reaches."""
        kept, number = np.unique(np.r_[self.start, self.end], return_inverse=True)
        return Graph([self.names[junction] for junction in kept.tolist()], *number.reshape(2, -1))

    def inflow(self, flow: Floats) -> Floats:
        """Return the flow in minus the flow out, at each junction."""
        return sums(self.end, flow, self.size) - sums(self.start, flow, self.size)

    def around(self, values: Floats) -> Floats:
        """The sum over the edges that meet at each junction."""
        return sums(self.end, values, self.size) + sums(self.start, values, self.size)

    def fall(self, potential: Floats) -> Floats:
        """Return the value at the start minus the value at the end, for each edge."""
        return potential[self.start] - potential[self.end]

    def sources(self) -> Floats:
        """A column for each edge: 1 at its start and -1 at its end."""
        columns, edges = np.zeros((self.size, self.start.size)), np.arange(self.start.size)
        columns[self.start, edges] += 1
        columns[self.end, edges] -= 1
        return columns

    def touches(self, junctions: Mask) -> Mask:
        return junctions[self.start] | junctions[self.end]

    def parts(self) -> Ints:
        """A label for each junction, shared by those that are connected."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        order = np.argsort(self.start, kind="stable")
        pointers = np.r_[0, np.cumsum(np.bincount(self.start, minlength=self.size))]
        links: Any = csr_array((np.ones(order.size), self.end[order], pointers), (self.size,) * 2)
        return connected_components(links, directed=False)[1]

    def grounds(self, wanted: Mask) -> Mask:
        """The junctions `wanted`, and the first of each connected part that has none of them."""
        parts = self.parts()
        labels, firsts = np.unique(parts, return_index=True)
        chosen = wanted.copy()
        chosen[firsts[~np.isin(labels, parts[wanted])]] = True
        return chosen


def doubt_near_names(rows: Rows, graph: Graph, edges: Ints) -> None:
    """Warn of junction names that differ only in case or spacing. They are separate junctions."""
    first: dict[str, str] = {}
    twins = np.array([first.setdefault("".join(n.lower().split()), n) for n in graph.names], object)
    differs = twins != np.array(graph.names, dtype=object)
    for key, junctions in (("start", graph.start), ("end", graph.end)):
        where, twin = np.zeros(rows.count, dtype=bool), np.full(rows.count, "", dtype=object)
        where[edges] = differs[junctions]
        twin[where] = [quoted(name) for name in twins[junctions][differs[junctions]]]
        message = (
            f'ventres treats "{{{key}}}" and {{twin}} as two different junctions. If they are one '
            "junction, spell them the same."
        )
        rows.doubt(where, rows.fields[key], "similar-junction-names", message, twin=twin)
