"""A mine with no coordinates, laid out in columns so that its air runs from left to right.

It is a layered drawing: break the cycles, give each junction a column, order each column for few
crossings, and straighten the airways.
"""

import heapq
from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ventres.arrays import Floats, Ints, Mask, sums
from ventres.mine.graph import Graph
from ventres.reports.drawing.stacking import Lattice, differences, least

_PASSING = 0.5  # The room that an airway takes in a column that it passes, beside a junction's.
_STIFFNESS = (1, 2, 6)  # Of a link, by how many of its ends only pass a column.


def _recirculating(size: int, tail: Ints, head: Ints, flow: Floats) -> Mask:
    """Edges that leave no cycle when they are turned round: those of little air, where possible."""
    links = coo_array((np.ones(tail.size), (tail, head)), (size, size))
    parts = connected_components(links, connection="strong")[1]
    inner = parts[tail] == parts[head]
    waiting = sums(head[inner], flow[inner], size)
    entering = np.maximum(sums(head, flow, size), 1e-12)
    leaving: list[list[int]] = [[] for _ in range(size)]
    for edge in np.flatnonzero(inner).tolist():
        leaving[tail[edge]].append(edge)
    queue = sorted(zip((waiting / entering).tolist(), range(size), strict=True))
    turn, placed = np.full(size, -1), 0
    while queue:
        if turn[point := heapq.heappop(queue)[1]] < 0:
            turn[point], placed = placed, placed + 1
            for edge in leaving[point]:
                waiting[head[edge]] -= flow[edge]
                heapq.heappush(queue, (waiting[head[edge]] / entering[head[edge]], head[edge]))
    return np.asarray(inner & (turn[head] < turn[tail]))


def _columns(size: int, tail: Ints, head: Ints) -> Ints:
    """The columns that make the edges shortest in all, with each going one or more to the right."""
    if not tail.size:
        return np.zeros(size, dtype=int)
    ones = np.ones(tail.size)
    cost = sums(head, ones, size) - sums(tail, ones, size)
    best = least(cost, differences(tail, head, size), -ones).x
    return np.asarray(np.rint(best - best.min()), dtype=int)


def lay_out(graph: Graph, airflow: Floats) -> tuple[Floats, list[Floats]]:
    """Each junction's (column, height), and the points of each edge from its start to its end."""
    size, flow = graph.size, np.nan_to_num(airflow)
    share, backwards = np.abs(flow) / (np.abs(flow).max() or 1) + 1e-9, flow < 0
    tail, head = np.where(backwards, [graph.end, graph.start], [graph.start, graph.end])
    turned = _recirculating(size, tail, head, share)
    tail, head = np.where(turned, [head, tail], [tail, head])
    column = _columns(size, tail[tail != head], head[tail != head]).tolist()

    routes = []
    links: dict[tuple[int, int], float] = defaultdict(float)
    for one, other, part in zip(tail.tolist(), head.tolist(), share.tolist(), strict=True):
        passed = range(column[one] + 1, column[other])
        routes.append([one, *range(len(column), len(column) + len(passed)), other])
        column += passed
        for a, b in pairwise(routes[-1] if one != other else ()):
            links[a, b] += (1 + 4 * part) * _STIFFNESS[(a >= size) + (b >= size)]
    room = np.where(np.arange(len(column)) < size, 1, _PASSING)
    ends = np.array(list(links), dtype=int).reshape(-1, 2)
    grid = Lattice(np.array(column), room, ends[:, 0], ends[:, 1], np.array(list(links.values())))
    points, flips = np.c_[column, grid.heights()], (backwards != turned).tolist()
    return points[:size], [points[r[:: -1 if f else 1]] for r, f in zip(routes, flips, strict=True)]
