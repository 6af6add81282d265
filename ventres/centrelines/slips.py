"""Slips in a drawing that joining cannot mend: a drive drawn twice, and a wrong elevation."""

from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats, Ints, sums
from ventres.centrelines.joined import Joined
from ventres.centrelines.nearby import nearby
from ventres.centrelines.segments import Segments, components, dot, norm

TOO_CLOSE = 2.0  # m between centrelines, which leaves no room for two drives and a pillar
_ALONGSIDE = np.cos(np.radians(30))
_SHORTEST = 15.0  # m. The two branches of a fork are close for less than this.
_LONG = 50.0  # m. This much counts, however long the airway is.
_SPIKE = 20.0  # m, down and up again at over 45°
_SPIKE_TO_ZERO = 5.0  # m, at over 15°


class Doubled(NamedTuple):
    """A stretch where two lines run side by side, with a place and two airways there."""

    length: float
    place: Floats
    airways: Ints


def _legs(joined: Joined, step: float = 0) -> tuple[Segments, Ints]:
    """The legs of every path in order, and each one's airway. A `step` thins out fine curves."""
    points = np.concatenate(joined.paths)
    airway = np.repeat(np.arange(len(joined.paths)), [len(path) for path in joined.paths])
    if step:
        along = np.cumsum(norm(np.diff(points, axis=0)) * (np.diff(airway) == 0)) // step
        kept = np.r_[True, np.diff(along, prepend=0) != 0]
        kept |= (np.diff(airway, prepend=-1) != 0) | (np.diff(airway, append=-1) != 0)
        points, airway = points[kept], airway[kept]
    tails = np.flatnonzero(np.diff(airway) == 0)
    return Segments(points, np.c_[tails, tails + 1], np.zeros_like(tails)), airway[tails]


def _beside(legs: Segments, one: Ints, other: Ints) -> tuple[Floats, Floats]:
    """From where to where along `one`, in metres, it is abreast of `other` and too close."""
    u, v, offset = legs.direction[one], legs.direction[other], legs.tail[one] - legs.tail[other]
    cosine, ahead = dot(u, v), dot(offset, v)
    abreast = np.sort(np.c_[-ahead, legs.length[other] - ahead] / cosine[:, None], axis=1)
    apart, drift = offset - ahead[:, None] * v, u - cosine[:, None] * v
    rate = np.maximum(dot(drift, drift), 1e-14)
    nearest = -dot(apart, drift) / rate
    reach = np.sqrt(np.maximum(nearest**2 + (TOO_CLOSE**2 - dot(apart, apart)) / rate, 0))
    start = np.maximum(np.maximum(abreast[:, 0], nearest - reach), 0)
    return start, np.minimum(np.minimum(abreast[:, 1], nearest + reach), legs.length[one])


def doubled(joined: Joined) -> list[Doubled]:
    """Where airways run closer together than two real drives can. The longest comes first."""
    legs, airway = _legs(joined, step=TOO_CLOSE / 2)
    one, other = nearby(legs, np.full((airway.size, 3), TOO_CLOSE / 2))
    cosine = dot(legs.direction[one], legs.direction[other])
    # An airway is beside itself only where it comes back.
    kept = np.where(airway[one] == airway[other], -cosine, np.abs(cosine)) > _ALONGSIDE
    one, other = np.r_[one[kept], other[kept]], np.r_[other[kept], one[kept]]
    start, end = _beside(legs, one, other)
    close = np.maximum(end - start, 0)
    close *= legs.length[one] / np.maximum(sums(one, close, airway.size), legs.length + 1e-9)[one]
    pairs, count = np.c_[airway[one], airway[other]], joined.length.size
    much = sums(pairs[:, 0], close, count) > np.minimum(joined.length / 2, _LONG)
    rows = np.flatnonzero(much[pairs].any(axis=1) & (close > 0))
    if not rows.size:
        return []
    # Crosscuts chop a copy into short airways, so add up those that meet.
    links = [np.c_[np.flatnonzero(much), count + ends[much]] for ends in (joined.start, joined.end)]
    label = components(np.concatenate([pairs[rows], *links]), count + len(joined.junctions))
    rows = rows[np.argsort(-close[rows], kind="stable")]
    _, firsts, stretch = np.unique(label[pairs[rows, 0]], return_index=True, return_inverse=True)
    lengths, rows = sums(stretch, close[rows], firsts.size) / 2, rows[firsts]
    places = legs.at(one[rows], (start + end)[rows] / 2 / legs.length[one[rows]])
    return [
        Doubled(float(lengths[k]), places[k], pairs[rows[k]])
        for k in np.argsort(-lengths, kind="stable")
        if lengths[k] >= _SHORTEST
    ]


def stray_points(joined: Joined) -> Floats:
    """The points whose elevation looks wrong. Those at 0, which often means none, come first."""
    legs, airway = _legs(joined)
    rise, run = legs.vector[:, 2], norm(legs.vector[:, :2])
    heights = legs.points[legs.ends, 2]
    zero, size = heights == 0, np.abs(rise)
    steep = (size > _SPIKE) & (size > run)
    sharp = steep | (zero.any(axis=1) & (size > _SPIKE_TO_ZERO) & (size > 0.27 * run))
    turns = (airway[1:] == airway[:-1]) & (rise[1:] * rise[:-1] < 0)
    spikes = turns & np.where(zero[1:, 0], sharp[1:] & sharp[:-1], steep[1:] & steep[:-1])
    found = legs.ends[1:, 0][spikes]
    # Zero is also wrong if it is far from all the workings, unless a vertical shaft goes there.
    others, workings = heights[~zero], ~zero.any(axis=1) & ~steep
    is_above_or_below = run[workings].sum() > run[zero.all(axis=1)].sum()
    if is_above_or_below and np.abs(others).min() > np.ptp(others):
        found = np.r_[found, legs.ends[zero & (steep & (run > 1))[:, None]]]
    points = np.unique(legs.points[found], axis=0)
    return points[np.argsort(points[:, 2] != 0, kind="stable")]
