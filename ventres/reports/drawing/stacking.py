"""The heights of points that stand in columns: few crossings first, and then level links."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression, linprog
from scipy.sparse import block_array, coo_array, eye_array
from scipy.sparse.csgraph import depth_first_order

from ventres.arrays import Floats, Ints, sums

_SWEEPS = 12
_EFFORT = 100_000  # points × sweeps
_SPREAD = 1.4  # The drawing's height, over that of its fullest column.
_MOST_LEVELLED = 6000  # points, past which levelling would take many seconds


def least(cost: Floats, *limits: Any) -> Any:
    """A linear programme's result, at a vertex, so that whole limits give whole numbers."""
    return linprog(cost, *limits, method="highs-ds")


def differences(first: Ints, second: Ints, size: int) -> coo_array:
    """The matrix that gives x[first] - x[second]."""
    rows, ones = np.arange(first.size), np.ones(first.size)
    cells = (np.r_[rows, rows], np.r_[first, second])
    return coo_array((np.r_[ones, -ones], cells), (rows.size, size))


def crossings(left: Floats, right: Floats) -> int:
    """Among straight lines between two columns, from their heights at each.

    >>> crossings(np.array([0, 1, 1]), np.array([1, 0, 1]))
    1
    """
    ranked = right[np.lexsort((right, left))]
    return int(np.count_nonzero(np.triu(ranked[:, None] > ranked)))


def _grouped(labels: Ints, count: int) -> list[Ints]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.searchsorted(labels[order], np.arange(1, count)))


@dataclass(frozen=True)
class Lattice:
    """Points, each with its column and the room that it takes, and links to the next column."""

    column: Ints
    room: Floats
    tail: Ints
    head: Ints
    weight: Floats

    @cached_property
    def _members(self) -> list[Ints]:
        return _grouped(self.column, int(self.column.max()) + 1)

    @cached_property
    def _leaving(self) -> list[Ints]:
        return _grouped(self.column[self.tail], len(self._members))

    def _walked(self, forwards: bool) -> Floats:
        """In the order of a walk from the intakes or the exhausts, which keeps districts whole."""
        size = self.column.size
        tail, head = (self.tail, self.head) if forwards else (self.head, self.tail)
        roots = np.setdiff1d(np.arange(size), head)
        ends = (np.r_[tail, np.full(roots.size, size)], np.r_[head, roots])
        links = coo_array((np.ones(ends[0].size), ends), (size + 1, size + 1))
        turn, height = np.argsort(depth_first_order(links, size)[0][1:]), np.zeros(size)
        for points in self._members:
            ordered = points[np.argsort(turn[points])]
            height[ordered] = np.cumsum(self.room[ordered]) - self.room[ordered].sum() / 2
        return height

    def _sweep(self, height: Floats, forwards: bool) -> None:
        """Bring each point as near to its neighbours in the column before as there is room for."""
        own, other = (self.head, self.tail) if forwards else (self.tail, self.head)
        for gap in range(len(self._members) - 1)[:: 1 if forwards else -1]:
            points, links = self._members[gap + forwards], self._leaving[gap]
            at = np.searchsorted(points, own[links])
            pull = sums(at, np.ones(at.size), points.size) + 1e-3
            wanted = (sums(at, height[other[links]], points.size) + 1e-3 * height[points]) / pull
            order = np.argsort(wanted, kind="stable")
            room = self.room[points[order]]
            packed = np.cumsum(room) - room / 2
            fitted = isotonic_regression(wanted[order] - packed, weights=pull[order]).x
            height[points[order]] = fitted + packed

    def _untangled(self) -> Floats:
        tried = []
        for forwards in (True, False):
            height = self._walked(forwards)
            for number in range(np.clip(_EFFORT // self.column.size, 2, _SWEEPS)):
                self._sweep(height, forwards == (number % 2 == 0))
                ends = ((height[self.tail[gap]], height[self.head[gap]]) for gap in self._leaving)
                tried.append((sum(crossings(*pair) for pair in ends), height.copy()))
        return min(tried, key=lambda trial: trial[0])[1]

    def _levelled(self, height: Floats) -> Floats:
        """The least rise and fall of all the links, with each column kept in its order."""
        size, count, order = self.column.size, self.weight.size, np.lexsort((height, self.column))
        together = self.column[order[:-1]] == self.column[order[1:]]
        above, below = order[:-1][together], order[1:][together]
        apart = block_array([[differences(above, below, size), coo_array((above.size, 2 * count))]])
        gaps, each = (self.room[above] + self.room[below]) / 2, eye_array(count)
        rises = block_array([[differences(self.tail, self.head, size), each, -each]])
        tallest = _SPREAD * np.bincount(self.column, self.room).max()
        bounds = np.array([(0, np.inf)] * (size + 2 * count))
        bounds[:size, 1] = tallest
        cost = np.r_[np.zeros(size), self.weight, self.weight]
        best = least(cost, apart, -gaps, rises, np.zeros(count), bounds)
        return np.asarray(best.x[:size]) if best.success else height

    def heights(self) -> Floats:
        height = self._untangled()
        return self._levelled(height) if 0 < self.weight.size <= _MOST_LEVELLED else height
