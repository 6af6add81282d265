"""Decide which contacts become joins, and clear away what the joins make redundant."""

from collections import defaultdict
from heapq import heappop, heappush
from math import dist

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.centrelines.contacts import EXACT, Contacts
from ventres.centrelines.nearby import crowded
from ventres.centrelines.segments import Chain, Segments, norm

# Two places are connected already if the way between them is under so many times their gap.
_DETOUR_OF_JOIN = 20
_DETOUR_OF_MISS = 5
_LEAST_LOOP = 30.0  # m. A shorter loop has no room for a pillar, so chance may not make one.
_SPARE_STEPS = 1_000_000
_STEPS_PER_POINT = 50
_MOST_AT_ONE_PLACE = 50


class _Routes:
    """Short ways along the segments, and along the links that are added."""

    def __init__(self, segments: Segments) -> None:
        flat = segments.ends.ravel()
        order = np.argsort(flat, kind="stable")
        self.first = np.r_[0, np.cumsum(segments.degree)].tolist()
        self.to, self.length = flat[order ^ 1].tolist(), segments.length[order // 2].tolist()
        self.links: dict[int, tuple[int, ...]] = {}
        self.points = segments.points
        self.steps_left = _SPARE_STEPS + _STEPS_PER_POINT * len(segments.points)

    def link(self, a: int, b: int) -> None:
        self.links[a], self.links[b] = (*self.links.get(a, ()), b), (*self.links.get(b, ()), a)

    def connects(self, a: int, b: int, limit: float) -> bool:
        queue, seen = [(0.0, a)], set()
        while queue:
            so_far, point = heappop(queue)
            if point == b:
                return True
            if point in seen:
                continue
            seen.add(point)
            ways = range(self.first[point], self.first[point + 1])
            self.steps_left -= len(ways) + len(self.links.get(point, ()))
            if self.steps_left < 0:
                raise crowded(self.points[a])
            for way in ways:
                if so_far + self.length[way] <= limit:
                    heappush(queue, (so_far + self.length[way], self.to[way]))
            for other in self.links.get(point, ()):
                heappush(queue, (so_far, other))
        return False


class _Clusters:
    """Points that become one. No cluster is wider than `width`, so joins cannot chain up."""

    def __init__(self, points: Floats, width: float) -> None:
        self.points, self.width = points.tolist(), width
        self.members: dict[int, tuple[int, ...]] = {}

    def unite(self, a: int, b: int) -> bool:
        ours, theirs = self.members.get(a, (a,)), self.members.get(b, (b,))
        if b in ours:
            return True
        for one in ours:
            for other in theirs:
                if dist(self.points[one], self.points[other]) > self.width:
                    return False
        both = ours + theirs
        if len(both) > _MOST_AT_ONE_PLACE:
            raise crowded(np.array(self.points[a]))
        for point in both:
            self.members[point] = both
        return True

    def targets(self, degree: Ints) -> Ints:
        """Where each point goes: to its cluster's busiest point, so that through lines stay."""
        order = np.argsort(-degree, kind="stable")
        rank = np.argsort(order).tolist()
        target = np.arange(degree.size)
        best = [min(map(rank.__getitem__, members)) for members in self.members.values()]
        target[list(self.members)] = order[best]
        return target


def choose_joins(segments: Segments, contacts: Contacts, by_chance: Mask, tolerance: float) -> Mask:
    """Take each contact in turn, unless its two places are already connected close by."""
    segments, pairs = contacts.cut(segments)
    routes, clusters = _Routes(segments), _Clusters(segments.points, 2 * tolerance)
    limits = _DETOUR_OF_JOIN * contacts.gap + 3 * tolerance + _LEAST_LOOP * by_chance
    chosen = np.zeros(len(pairs), bool)
    for row, (a, b, limit) in enumerate(zip(*pairs.T.tolist(), limits.tolist(), strict=True)):
        if not routes.connects(a, b, limit) and clusters.unite(a, b):
            routes.link(a, b)
            chosen[row] = True
    return chosen


def choose_misses(segments: Segments, contacts: Contacts, tolerance: float) -> Mask:
    """The contacts whose join would make a new way for the air, with one for each place."""
    segments, pairs = contacts.cut(segments)
    routes = _Routes(segments)
    chosen = np.zeros(len(pairs), bool)
    for row, ((a, b), gap) in enumerate(zip(pairs.tolist(), contacts.gap.tolist(), strict=True)):
        if not routes.connects(a, b, _DETOUR_OF_MISS * gap + 3 * tolerance):
            routes.link(a, b)
            chosen[row] = True
    return chosen


def merge(segments: Segments, pairs: Ints, tolerance: float) -> tuple[Segments, Ints]:
    """Make one point of each pair. Also gives the point that each old point has become.

    An overshoot at a join, or a scrap between two joins, goes too if it is within the tolerance.
    """
    clusters = _Clusters(segments.points, 2 * tolerance + EXACT)
    for a, b in zip(*pairs.T.tolist(), strict=True):
        clusters.unite(a, b)
    target = clusters.targets(segments.degree)
    merged = segments.moved(target)
    at_join = np.zeros(target.size, bool)
    at_join[target[pairs]] = True
    for overshoots in (True, False):
        kept, degree = np.ones(len(merged.ends), bool), merged.degree.tolist()
        for a, b, rows in _short_chains(merged, tolerance):
            fewest, most = sorted((degree[a], degree[b]))
            if not (at_join[a] or at_join[b]) or most < 3 or (fewest == 1) != overshoots:
                continue
            if overshoots or clusters.unite(a, b):
                kept[rows] = False
                degree[a], degree[b] = degree[a] - overshoots, degree[b] - overshoots
        merged = merged.only(kept)
    target = clusters.targets(merged.degree)
    return merged.moved(target), target


def _short_chains(segments: Segments, longest: float) -> list[tuple[int, int, Ints]]:
    """The two ends and the segments of each airway up to this length, the shortest first."""
    stops = segments.junctions()
    label = segments.chain_labels(stops)
    length = np.bincount(label, segments.length)[label]
    rows = np.flatnonzero(length <= longest)
    chains = segments.only(rows).chains(stops)
    found = [(chain.points[0], chain.points[-1], rows[chain.segments]) for chain in chains]
    return sorted(found, key=lambda chain: float(length[chain[2][0]]))


def drop_copies(segments: Segments, joins: Ints, tolerance: float) -> tuple[Segments, list[int]]:
    """Keep one of the chains that run together between the same two points.

    Also gives a point of each copy that was on another layer than the chain which was kept.
    """
    stops = segments.stops()
    stops[joins] = True
    between = defaultdict(list)
    for chain in segments.chains(stops):
        between[chain.points[0], chain.points[-1]].append(chain)
    kept, on_two_layers = np.ones(len(segments.ends), bool), []
    for chains in (chains for chains in between.values() if len(chains) > 1):
        if len(chains) > _MOST_AT_ONE_PLACE:
            raise crowded(segments.points[chains[0].points[0]])
        originals: list[Chain] = []
        for chain in sorted(chains, key=lambda chain: int(segments.layer[chain.segments[0]])):
            for original in originals:
                if _separation(segments, chain, original) <= max(tolerance, EXACT):
                    kept[chain.segments] = False
                    if segments.layer[chain.segments[0]] != segments.layer[original.segments[0]]:
                        on_two_layers.append(chain.points[0])
                    break
            else:
                originals.append(chain)
    return segments.only(kept), on_two_layers


def _separation(segments: Segments, *chains: Chain) -> float:
    """The greatest distance between two chains, at equal shares of their lengths."""
    along = [np.r_[0, np.cumsum(segments.length[chain.segments])] for chain in chains]
    shares = [distance / distance[-1] for distance in along]
    every = np.concatenate(shares)
    one, other = (
        np.array([np.interp(every, share, axis) for axis in segments.points[chain.points].T])
        for chain, share in zip(chains, shares, strict=True)
    )
    return float(norm((one - other).T).max())
