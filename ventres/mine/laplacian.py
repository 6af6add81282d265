"""Sparse solves for the potential at each junction, with the work of ordering done once."""

from collections.abc import Callable

import numpy as np

from ventres.arrays import Floats, Mask, sums
from ventres.mine.graph import Graph

Solve = Callable[[Floats], Floats]

# A band of n rows and width b takes n b² steps, but quick ones: up to this b, it beats sparse LU.
_WIDEST_BAND = 200
_LARGEST_BAND = 2e7  # numbers
_SHIFT = 1 + 1e-15  # Keeps rounding from making a pivot negative when weights differ enormously.


class Laplacian:
    """L x = b, where (L x) at a junction is the sum of weight × (x here - x there) over its edges.

    x is zero at the `grounded` junctions, of which every connected part needs one.
    """

    def __init__(self, graph: Graph, grounded: Mask) -> None:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        self._graph, self._real = graph, graph.start != graph.end
        self._inner = np.flatnonzero(~graph.touches(grounded) & self._real)
        start, end = graph.start[self._inner], graph.end[self._inner]
        links = csr_array((np.ones(start.size), (start, end)), (graph.size,) * 2)
        order = reverse_cuthill_mckee(links, symmetric_mode=False) if graph.size else start
        self._free = order[~grounded[order]]
        position = np.zeros(graph.size, dtype=np.intp)
        position[self._free] = np.arange(self._free.size)
        self._low = np.minimum(position[start], position[end])
        self._high = np.maximum(position[start], position[end])
        self._band = int((self._high - self._low).max(initial=0)) + 1
        self._cells = self._low * self._band + self._high - self._low

    def factor(self, weights: Floats) -> Solve:
        """A function that solves for one right-hand side, or for a column of each."""
        free = self._free
        diagonal = self._graph.around(weights * self._real)[free] * _SHIFT
        off = -weights[self._inner]
        narrow = self._band <= _WIDEST_BAND and self._band * free.size <= _LARGEST_BAND
        inverse: Solve | None = None
        if free.size:
            inverse = (self._banded(diagonal, off) if narrow else None) or self._lu(diagonal, off)

        def solve(right: Floats) -> Floats:
            potential = np.zeros_like(right)
            if inverse:
                potential[free] = inverse(right[free])
            return potential

        return solve

    def _banded(self, diagonal: Floats, off: Floats) -> Solve | None:
        from scipy.linalg.lapack import dpbtrf, dpbtrs

        band = sums(self._cells, off, diagonal.size * self._band)
        band[:: self._band] = diagonal
        factors, failed = dpbtrf(band.reshape(-1, self._band).T, lower=1, overwrite_ab=1)
        return None if failed else lambda right: dpbtrs(factors, right, lower=1)[0]

    def _lu(self, diagonal: Floats, off: Floats) -> Solve:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        every = np.arange(diagonal.size)
        places = (np.r_[every, self._low, self._high], np.r_[every, self._high, self._low])
        matrix = csc_array((np.r_[diagonal, off, off], places), (diagonal.size,) * 2)
        options = {"SymmetricMode": True}
        return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve
