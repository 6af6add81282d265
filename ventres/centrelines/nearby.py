"""Find which segments come near each other, without comparing every pair."""

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.centrelines.segments import Segments, distinct
from ventres.errors import VentresError, refusal

PAIRS_PER_SEGMENT = 40
SPARE_PAIRS = 1_000_000


def crowded(place: Floats) -> VentresError:
    x, y, z = place
    return refusal(
        "lines-too-crowded",
        f"Too many lines lie close together near X {x:.1f} m, Y {y:.1f} m, elevation {z:.1f} m, "
        "so ventres cannot join them. Choose only the layers that hold centrelines, check the "
        "drawing's unit, or use a smaller joining distance.",
    )


def nearby(segments: Segments, margin: Floats) -> tuple[Ints, Ints]:
    """The pairs of segments whose boxes overlap. `margin` (s, 3) widens each box on all sides.

    A long segment has several boxes, so that a diagonal one does not cover the whole mine.
    """
    count = np.ceil(segments.length / max(2 * float(segments.length.mean()), 10)).astype(int)
    owner = np.repeat(np.arange(count.size), count)
    step = np.arange(owner.size) - (np.cumsum(count) - count)[owner]
    middle = segments.at(owner, (step + 0.5) / count[owner])
    half = (np.abs(segments.vector) / np.maximum(2 * count, 1)[:, None] + margin)[owner]
    one, other = _overlapping(middle, half)
    one, other = np.minimum(owner[one], owner[other]), np.maximum(owner[one], owner[other])
    first = distinct(one * count.size + other)[0]
    first = first[one[first] != other[first]]
    return one[first], other[first]


def _tree_order(middle: Floats, depth: int) -> Ints:
    """An order in which each half, quarter and so on is compact. Spare places come last."""
    padded = np.full((3, 2**depth), np.nan)
    padded[:, : len(middle)] = middle.T
    order = np.arange(2**depth)
    for level in range(depth - 1):
        blocks = padded.take(order, axis=1).reshape(3, 2**level, -1)
        widest = np.argmax(np.fmax.reduce(blocks, 2) - np.fmin.reduce(blocks, 2), axis=0)
        rows = np.arange(2**level)
        halves = np.argpartition(blocks[widest, rows], blocks.shape[2] // 2, axis=1)
        order = order.reshape(2**level, -1)[rows[:, None], halves].ravel()
    return order


def _overlapping(middle: Floats, half: Floats) -> tuple[Ints, Ints]:
    """Descend a binary tree of boxes, and keep the pairs that overlap at each level."""
    depth = len(middle).bit_length()
    order = _tree_order(middle, depth)
    boxes = np.full((6, order.size), np.nan)  # The low corner, and minus the high corner.
    boxes[:, : len(middle)] = np.c_[middle - half, -middle - half].T
    levels = [boxes[:, order]]
    for _ in range(depth - 1):
        levels.append(np.fmin(levels[-1][:, ::2], levels[-1][:, 1::2]))
    one = other = np.zeros(0, np.int64)
    for level in reversed(levels):
        left = np.arange(0, level.shape[1], 2)
        one = np.r_[left, 2 * one, 2 * one, 2 * one + 1, 2 * one + 1]
        other = np.r_[left + 1, 2 * other, 2 * other + 1, 2 * other, 2 * other + 1]
        for low, high in zip(level[:3], -level[3:], strict=True):
            kept = (low[one] <= high[other]) & (low[other] <= high[one])
            one, other = one[kept], other[kept]
        if one.size > SPARE_PAIRS + PAIRS_PER_SEGMENT * min(len(middle), 50_000):
            worst = level[:, np.bincount(one).argmax()]
            raise crowded((worst[:3] - worst[3:]) / 2)
    return order[one], order[other]
