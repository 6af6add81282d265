"""The places where one line comes closest to another."""

from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.centrelines.nearby import nearby
from ventres.centrelines.segments import SAME_POINT, Segments, distinct, dot, norm

NEAR = 5.0  # m. Lines this close are listed: airways of a usual size would break through.
EXACT = 0.01  # m. Lines this close were drawn on top of each other.
_SNAPPED = 0.001  # m. Lines this close were meant to meet.
_TOGETHER = np.cos(np.radians(10))
_ALONGSIDE = np.cos(np.radians(30))
_STEEP = np.sin(np.radians(60))


class Contacts(NamedTuple):
    """Pairs of places. Each place is a segment and a share of its length."""

    segment: Ints  # (c, 2)
    share: Floats  # (c, 2)
    gap: Floats

    def only(self, kept: Mask | Ints) -> "Contacts":
        return Contacts(self.segment[kept], self.share[kept], self.gap[kept])

    def first_point(self, segments: Segments) -> Ints:
        """The end of the first segment that is nearer to the first place."""
        point: Ints = segments.ends[self.segment[:, 0], (self.share[:, 0] > 0.5).astype(int)]
        return point

    def cosine(self, segments: Segments) -> Floats:
        """Of the angle between the two segments: 1 if they are parallel."""
        return np.abs(dot(*segments.direction[self.segment.T]))

    def cut(self, segments: Segments) -> tuple[Segments, Ints]:
        """The segments with a point at each place, and those points (c, 2)."""
        segments, points = segments.cut(self.segment.ravel(), self.share.ravel())
        return segments, points.reshape(-1, 2)


def together(*groups: Contacts) -> Contacts:
    return Contacts(*(np.concatenate(column) for column in zip(*groups, strict=True)))


def possible_joins(segments: Segments, tolerance: float) -> tuple[Contacts, Mask, Mask]:
    """The contacts within the tolerance, the surest first.

    Also gives which are crossings, and which may be chance: no line ends there, and the two
    lines do not quite meet.
    """
    one, other = nearby(segments, np.full((len(segments.ends), 3), tolerance / 2 + SAME_POINT))
    stops = segments.stops()
    chain = segments.chain_labels(stops)

    def next_turn(found: Contacts) -> Mask:
        """Where a line runs beside itself, as in a spiral or a hairpin."""
        a, b = found.segment.T
        alongside = found.cosine(segments) > _ALONGSIDE
        beside: Mask = (chain[a] == chain[b]) & alongside & (found.gap > EXACT)
        return beside

    feet, group = _feet(segments, one, other, np.full(stops.size, tolerance))
    target, share = feet.segment[:, 1], feet.share[:, 1]
    to_end = np.c_[share, 1 - share] * segments.length[target, None] <= tolerance
    closes_ring = (to_end & (segments.degree[segments.ends[target]] == 1)).any(axis=1)
    closes_ring &= segments.degree[feet.first_point(segments)] == 1
    point = feet.first_point(segments)
    neighbour = segments.ends[feet.segment[:, 0]].sum(axis=1) - point
    follows = np.isin(neighbour * chain.size + chain[target], point * chain.size + chain[target])
    follows &= (feet.cosine(segments) > _TOGETHER) & ~stops[point]
    # Where a line follows another, only the two ends of the shared stretch need a join.
    wanted = np.bincount(group, ~follows) > 0
    wanted[group[next_turn(feet) & ~closes_ring]] = False
    order = np.argsort(-feet.cosine(segments).round(9), kind="stable")
    first = order[distinct(group[order])[0]]
    feet = feet.only(first[wanted[group[first]]])
    crossings = _crossings(segments, one, other, axes=3)
    crossings = crossings.only((crossings.gap <= tolerance) & ~next_turn(crossings))

    found = together(feet, crossings)
    crosses = np.arange(found.gap.size) >= feet.gap.size
    at_stop = ~crosses & stops[found.first_point(segments)]
    shallow = found.cosine(segments) > _TOGETHER
    meant = at_stop | np.where(shallow, ~crosses & (found.gap <= EXACT), found.gap <= _SNAPPED)
    order = np.lexsort((found.gap.round(6), crosses == shallow, ~at_stop))
    return found.only(order), crosses[order], ~meant[order]


def possible_misses(segments: Segments, tolerance: float) -> tuple[Contacts, Mask]:
    """Dead ends and raises near other lines, lines that touch, and crossings in plan.

    The mask marks the crossings in plan.
    """
    reach, dead = max(NEAR, 2 * tolerance), segments.degree == 1
    steep = np.abs(segments.direction[:, 2]) > _STEEP
    wide = steep | dead[segments.ends].any(axis=1)
    margin = np.where(wide[:, None], reach, [tolerance / 2, tolerance / 2, reach / 2])
    one, other = nearby(segments, margin + SAME_POINT)
    feet, group = _feet(segments, one, other, np.where(dead, reach, tolerance))
    feet = feet.only(distinct(group)[0])
    mixed, flat = steep[one] != steep[other], ~steep[one] & ~steep[other]
    raises = _crossings(segments, one[mixed], other[mixed], axes=3)
    in_plan = _crossings(segments, one[flat], other[flat], axes=2)
    found = together(feet, raises, in_plan)
    is_in_plan = np.arange(found.gap.size) >= feet.gap.size + raises.gap.size
    order = np.argsort(found.gap.round(6), kind="stable")
    order = order[found.gap[order] <= reach]
    return found.only(order), is_in_plan[order]


def _feet(segments: Segments, one: Ints, other: Ints, reach: Floats) -> tuple[Contacts, Ints]:
    """From each point, the nearest place on each line that passes within that point's reach.

    Several pairs of segments can give one contact. The rows of one contact share a group.
    """
    parts = []
    for own, target, side in ((one, other, 0), (one, other, 1), (other, one, 0), (other, one, 1)):
        point = segments.ends[own, side]
        kept = (segments.ends[target, 0] != point) & (segments.ends[target, 1] != point)
        own, target, point = own[kept], target[kept], point[kept]
        offset, length = segments.points[point] - segments.tail[target], segments.length[target]
        along = dot(offset, segments.direction[target])
        share = np.where(along < SAME_POINT, 0, along / length)
        share[along > length - SAME_POINT] = 1
        gap = norm(offset - share[:, None] * segments.vector[target])
        found = Contacts(np.c_[own, target], np.c_[np.full(own.size, side), share], gap)
        parts.append(found.only(gap <= reach[point] + 1e-6))
    found = together(*parts)
    point, target, share = found.first_point(segments), found.segment[:, 1], found.share[:, 1]
    corner, at_corner = segments.ends[target, (share > 0.5).astype(int)], share % 1 == 0
    group = distinct(point, np.where(at_corner, corner, -1 - target))[1]
    # A corner is the nearest place on its line only if it is so on every segment there.
    votes = np.bincount(group[distinct(group, target)[0]])
    nearest = ~at_corner | (votes[group] == segments.degree[corner])
    return found.only(nearest), group[nearest]


def _crossings(segments: Segments, one: Ints, other: Ints, axes: int) -> Contacts:
    """Where two segments pass each other: in space with 3 axes, or in plan with 2."""
    apart = (segments.ends[one][:, :, None] != segments.ends[other][:, None, :]).all(axis=(1, 2))
    one, other = one[apart], other[apart]
    u, v = segments.vector[one, :axes], segments.vector[other, :axes]
    w = segments.tail[other, :axes] - segments.tail[one, :axes]
    uu, uv, vv, uw, vw = dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w)
    skew = uu * vv - uv**2
    skew[skew <= 1e-8 * uu * vv] = np.nan  # Parallel.
    share = np.c_[uw * vv - vw * uv, uw * uv - vw * uu] / skew[:, None]
    kept = (np.abs(share - 0.5) <= 0.5 + 1e-6).all(axis=1)
    one, other, share = one[kept], other[kept], share[kept].clip(0, 1)
    gap = norm(segments.at(one, share[:, 0]) - segments.at(other, share[:, 1]))
    return Contacts(np.c_[one, other], share, gap)
