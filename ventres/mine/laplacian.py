"""Sparse solves for the potential at each junction."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from ventres.arrays import Floats, Mask, sums
from ventres.mine.graph import Graph

Solve = Callable[[Floats], Floats]

_SHIFT = 1 + 1e-15  # Keeps rounding from making a pivot negative when weights differ enormously.


class Laplacian:
    """L x = b, where (L x) at a junction is the sum of weight × (x here - x there) over its edges.

    x is zero at the `grounded` junctions, of which every connected part needs one. With
    conductances for weights and inflows for b, x is the pressure of a linear network:

    >>> line = Graph.between(["Surface", "A"], ["A", "B"])
    >>> Laplacian(line, line.at_surface).solve(np.array([2.0, 1.0]), np.array([0, 0, 6.0])).round(9)
    array([0., 3., 9.])
    """

    def __init__(self, graph: Graph, grounded: Mask) -> None:
        self._free = np.flatnonzero(~grounded)
        size, position = self._free.size, np.cumsum(~grounded) - 1
        # Each edge adds to the diagonal at its two ends, and takes from one cell above it.
        ends = np.array([graph.start, graph.end])
        at, counts = position[ends], ~grounded[ends] & (graph.start != graph.end)
        rows, columns = np.vstack([at, at.min(axis=0)]), np.vstack([at, at.max(axis=0)])
        kind, self._edges = np.nonzero(np.vstack([counts, counts.all(axis=0)]))
        self._signs = np.where(kind == 2, -1.0, _SHIFT)
        places = (columns * size + rows)[kind, self._edges]
        cells, self._cells = np.unique(places, return_inverse=True)
        self._indices = (cells % max(size, 1)).astype(np.int32)
        self._pointers = np.searchsorted(cells, np.arange(size + 1) * size).astype(np.int32)
        self._kept = threading.local()

    def _values(self, weights: Floats) -> Floats:
        return sums(self._cells, weights[self._edges] * self._signs, self._indices.size)

    def _upper(self, weights: Floats) -> Any:
        from scipy.sparse import csc_matrix

        shape = (self._free.size,) * 2
        return csc_matrix((self._values(weights), self._indices, self._pointers), shape)

    def solve(self, weights: Floats, right: Floats) -> Floats:
        """One solve by LDLᵀ. The ordering is kept, so the next, with any weights, is quick."""
        potential, kept = np.zeros_like(right), self._kept
        if not self._free.size:
            return potential
        if not hasattr(kept, "factors"):
            import qdldl

            kept.matrix = self._upper(np.ones_like(weights))
            kept.factors = qdldl.Solver(kept.matrix, upper=True)
        kept.matrix.data = self._values(weights)
        kept.factors.update(kept.matrix, upper=True)
        potential[self._free] = kept.factors.solve(right[self._free])
        return potential

    def factor(self, weights: Floats) -> Solve:
        """A function that solves for one right-hand side, or for a column of each."""
        from scipy.sparse import triu
        from scipy.sparse.linalg import splu

        free, upper = self._free, self._upper(weights)
        whole, options = (upper + triu(upper, 1).T).tocsc(), {"SymmetricMode": True}
        factors = free.size and splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)

        def solve(right: Floats) -> Floats:
            potential = np.zeros_like(right)
            if factors:
                potential[free] = factors.solve(right[free])
            return potential

        return solve
