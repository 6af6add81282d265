"""How far in a reader must zoom before a label has room."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from ventres.arrays import Floats
from ventres.reports.styles import text_width

ZOOMS = (1, 1.6, 2.5, 4, 6.5, 10, 16, 26)  # At the last, everything is shown.
_LETTER, _LINE = 6.2, 12  # px
_DOTS = 0.7  # px between the points that stand for a line
_CELL = 12  # px, which a label's discs are across


@dataclass(frozen=True)
class Spot:
    """Something of a fixed size on the screen, whatever the zoom.

    It is anchored at x and y, and its middle is `off` from there, across and down, before it is
    turned by `angle` degrees. It shows only once `room` px of the drawing have grown to its width.
    One that is `shy` also waits until no other airway is as near to it as its own. One that
    `flips` may stand on the other side of its anchor.
    """

    x: float
    y: float
    width: float
    off: tuple[float, float] = (0, 0)
    angle: float = 0
    room: float = math.inf
    always: bool = False
    shy: bool = False
    flips: bool = False

    def sides(self) -> list["Spot"]:
        return [self, replace(self, off=(self.off[0], -self.off[1]))] if self.flips else [self]

    def discs(self, zoom: float) -> Iterator[tuple[float, float]]:
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        reach = max(self.width - _LINE, 0) / 2
        count = math.ceil(2 * reach / (0.75 * _CELL))
        for step in range(count + 1):
            along = self.off[0] - reach + 2 * reach * step / (count or 1)
            yield (
                self.x * zoom + along * cos - self.off[1] * sin,
                self.y * zoom + along * sin + self.off[1] * cos,
            )


def width_of(text: str) -> float:
    return _LETTER * text_width(text) + 4


class _Taken:
    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)

    def add(self, discs: Sequence[tuple[float, float]]) -> None:
        for x, y in discs:
            self._cells[int(x // _CELL), int(y // _CELL)].append((x, y))

    def meets(self, discs: Sequence[tuple[float, float]]) -> bool:
        return any(
            (x - u) ** 2 + (y - v) ** 2 < _CELL**2
            for x, y in discs
            for i, j in product((-1, 0, 1), repeat=2)
            for u, v in self._cells.get((int(x // _CELL) + i, int(y // _CELL) + j), ())
        )


def _dotted(routes: Sequence[Floats]) -> KDTree:
    """Close points along all of the routes."""
    starts = np.concatenate([route[:-1] for route in routes])
    steps = np.concatenate([np.diff(route, axis=0) for route in routes])
    counts = np.ceil(np.hypot(*steps.T) / _DOTS).astype(int) + 1
    which = np.repeat(np.arange(counts.size), counts)
    parts = (np.arange(which.size) - (np.cumsum(counts) - counts)[which]) / counts[which]
    return KDTree(starts[which] + parts[:, None] * steps[which], balanced_tree=False)


def _is_clear(spot: Spot, discs: list[tuple[float, float]], zoom: float, lines: KDTree) -> bool:
    nearest = lines.query(np.array(discs) / zoom, distance_upper_bound=20 / zoom)[0]
    gaps = zoom * np.asarray(nearest)
    return bool(gaps.min() > 0.45 * _CELL and gaps[gaps.size // 2] > 0.8 * abs(spot.off[1]))


def placed(spots: Sequence[Spot], routes: Sequence[Floats]) -> list[tuple[Spot, int]]:
    """Each spot, with its first place in ZOOMS at which it is clear. The earlier one wins.

    >>> spots = [Spot(0, 0, 30), Spot(10, 0, 30), Spot(200, 0, 30, room=20)]
    >>> between = Spot(100, 0, 30, (0, 12), shy=True)
    >>> routes = [np.array([[0, y], [200, y]]) for y in (0, 16)]
    >>> [tier for _, tier in placed([*spots, between], routes)]
    [0, 3, 1, 1]
    >>> [(spot.off, tier) for spot, tier in placed([replace(between, flips=True)], routes)]
    [((0, -12), 0)]
    """
    last, lines = len(ZOOMS) - 1, _dotted(routes)
    found = [(spot, 0 if spot.always else last) for spot in spots]
    for tier, zoom in enumerate(ZOOMS[:last]):
        waiting = [i for i, (s, at) in enumerate(found) if at > tier and s.room * zoom >= s.width]
        taken = _Taken()
        for spot, first in found:
            if waiting and first <= tier:
                taken.add(list(spot.discs(zoom)))
        for index in waiting:
            for spot in spots[index].sides():
                discs = list(spot.discs(zoom))
                if not taken.meets(discs) and (not spot.shy or _is_clear(spot, discs, zoom, lines)):
                    taken.add(discs)
                    found[index] = spot, tier
                    break
    return found
