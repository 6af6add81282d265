"""Straight segments between shared points: the form in which lines are cut and merged."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ventres.arrays import Floats, Ints, Mask

SAME_POINT = 1e-4  # m
_TURNS_BACK = np.cos(np.radians(10))


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def dot(first: Floats, second: Floats) -> Floats:
    product: Floats = np.einsum("ij,ij->i", first, second)
    return product


def distinct(*keys: Ints) -> tuple[Ints, Ints]:
    """The first row of each distinct set of keys, in sorted order, and each row's set."""
    order = np.lexsort(keys[::-1])
    new = np.arange(order.size) == 0
    for key in keys:
        new[1:] |= np.diff(key[order]) != 0
    group = np.empty_like(order)
    group[order] = np.cumsum(new) - 1
    return order[new], group


def components(pairs: Ints, size: int) -> Ints:
    """A label for each of `size` things, shared by those that the pairs connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links: Any = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), (size, size))
    return connected_components(links, directed=False)[1]


class Chain(NamedTuple):
    """Segments end to end, and the points along them."""

    points: list[int]
    segments: list[int]


@dataclass(frozen=True)
class Segments:
    points: Floats  # (n, 3). Some may be on no segment.
    ends: Ints  # (s, 2)
    layer: Ints

    @cached_property
    def tail(self) -> Floats:
        return self.points[self.ends[:, 0]]

    @cached_property
    def vector(self) -> Floats:
        return self.points[self.ends[:, 1]] - self.tail

    @cached_property
    def length(self) -> Floats:
        return norm(self.vector)

    @cached_property
    def direction(self) -> Floats:
        return self.vector / np.maximum(self.length, 1e-12)[:, None]

    @cached_property
    def degree(self) -> Ints:
        """The number of segments at each point."""
        return np.bincount(self.ends.ravel(), minlength=len(self.points))

    @cached_property
    def _through(self) -> tuple[Ints, Ints]:
        """The two ends that meet at each point of degree 2, as places in `ends.ravel()`."""
        flat = self.ends.ravel()
        order = np.argsort(flat, kind="stable")
        order = order[self.degree[flat[order]] == 2]
        return order[::2], order[1::2]

    def at(self, segment: Ints, share: Floats) -> Floats:
        return self.tail[segment] + share[:, None] * self.vector[segment]

    def only(self, kept: Mask | Ints) -> "Segments":
        return replace(self, ends=self.ends[kept], layer=self.layer[kept])

    def junctions(self) -> Mask:
        """The points at which an airway must end: dead ends, forks and changes of layer."""
        one, other = self._through
        found: Mask = self.degree != 2
        found[self.ends.ravel()[one]] = self.layer[one // 2] != self.layer[other // 2]
        return found

    def stops(self) -> Mask:
        """The junctions, and the points at which a line turns back along itself."""
        one, other = self._through
        cosine = dot(self.direction[one // 2], self.direction[other // 2])
        found = self.junctions()
        found[self.ends.ravel()[one]] |= np.where((one + other) % 2, -cosine, cosine) > _TURNS_BACK
        return found

    def chain_labels(self, stops: Mask) -> Ints:
        """A label for each segment, shared by those in one chain."""
        one, other = self._through
        pairs = np.c_[one, other][~stops[self.ends.ravel()[one]]] // 2
        return components(pairs, len(self.ends))

    def chains(self, stops: Mask) -> list[Chain]:
        """The chains from stop to stop, and then the rings that have no stop."""
        one, other = self._through
        flat = self.ends.ravel()
        onward = np.full(flat.size, -1)
        onward[one], onward[other] = other, one
        onward[stops[flat]] = -1
        following, point, seen = onward.tolist(), flat.tolist(), [False] * len(self.ends)
        found = []
        for end in np.lexsort((flat, onward >= 0)).tolist():
            if not seen[end // 2]:
                points, segments = [point[end]], []
                while end >= 0 and not seen[end // 2]:
                    seen[end // 2] = True
                    segments.append(end // 2)
                    points.append(point[end ^ 1])
                    end = following[end ^ 1]
                found.append(Chain(points, segments))
        return found

    def cut(self, segment: Ints, share: Floats) -> tuple["Segments", Ints]:
        """Split segments at a share of their length. Also gives the point of each cut."""
        steps = np.rint(share * self.length[segment] / SAME_POINT).astype(np.int64)
        inside = (steps > 0) & ((1 - share) * self.length[segment] > SAME_POINT / 2)
        point = self.ends[segment, (share > 0.5).astype(int)]
        first, group = distinct(segment[inside], steps[inside])
        point[inside] = len(self.points) + group
        owner, share = segment[inside][first], share[inside][first]
        new, every = len(self.points) + np.arange(first.size), np.arange(len(self.ends))
        tails = np.r_[self.ends[:, 0], new][np.argsort(np.r_[every, owner], kind="stable")]
        heads = np.r_[new, self.ends[:, 1]][np.argsort(np.r_[owner, every], kind="stable")]
        layer = self.layer[np.sort(np.r_[every, owner])]
        points = np.r_[self.points, self.at(owner, share)]
        return Segments(points, np.c_[tails, heads], layer), point

    def moved(self, target: Ints) -> "Segments":
        """With each point replaced by its target, and without the segments that then vanish."""
        ends = target[self.ends]
        return replace(self, ends=ends).only(ends[:, 0] != ends[:, 1])
