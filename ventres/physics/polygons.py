"""The area and perimeter of an outline of points, and whether it crosses itself."""

import numpy as np

from ventres.arrays import Floats

_BLOCK = 256  # Sides that are tested at once, which limits the memory.


def corners(x: Floats, y: Floats) -> Floats:
    """The points as rows, without any that repeats its neighbour or closes the outline."""
    points = np.column_stack([x - x[0], y - y[0]])
    return np.asarray(points[(points != np.roll(points, -1, axis=0)).any(axis=1)])


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def measure(points: Floats) -> tuple[float, float]:
    """The area, by the shoelace formula, and the perimeter. The points may run either way round.

    >>> measure(np.array([[0.0, 0], [4, 0], [0, 3]]))
    (6.0, 12.0)
    """
    following = np.roll(points, -1, axis=0)
    area = abs(_cross(points, following).sum()) / 2
    return float(area), float(np.hypot(*(following - points).T).sum())


def crosses_itself(points: Floats) -> bool:
    """Whether two sides that are not neighbours cross or touch."""
    ends, count = np.roll(points, -1, axis=0), len(points)
    low, high, sides = np.minimum(points, ends), np.maximum(points, ends), ends - points

    def straddles(line: Floats, start: Floats, first: Floats, second: Floats) -> Floats:
        return _cross(line, first - start) * _cross(line, second - start)

    for top in range(0, count, _BLOCK):
        block = slice(top, top + _BLOCK)
        near = ((low[block, None] <= high) & (high[block, None] >= low)).all(axis=2)
        i, j = np.nonzero(near)
        i += top
        apart = (j - i > 1) & (j - i < count - 1)
        i, j = i[apart], j[apart]
        one = straddles(sides[i], points[i], points[j], ends[j])
        other = straddles(sides[j], points[j], points[i], ends[i])
        if ((one <= 0) & (other <= 0)).any():
            return True
    return False
