"""All that a file of lines holds, in its own unit, before any layers are chosen."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts, sums
from ventres.centrelines.lines import Lines
from ventres.errors import refusal

MOST_POINTS = 500_000  # with curves divided and blocks expanded
EXPORT_LESS = "Export only the layers that hold centrelines."


def check_points(name: str, count: int) -> None:
    """Refuse a drawing before its points fill the memory."""
    if count > MOST_POINTS:
        raise refusal(
            "drawing-too-large",
            f"{name} has more than {MOST_POINTS:,} points, with those of its curves and blocks. "
            f"{EXPORT_LESS}",
        )


@dataclass(frozen=True)
class Polylines:
    """Polylines end to end in `points`, with the number of points and the layer of each.

    `unit` is the unit that the file states, if it does. `hidden` layers are frozen or off.
    `ignored` counts, by a noun, the things that are no lines; `missed` those that may be.
    """

    points: Floats
    sizes: Ints
    layer: Texts
    unit: str = ""
    hidden: frozenset[str] = frozenset()
    ignored: Counter[str] = field(default_factory=Counter)
    missed: Counter[str] = field(default_factory=Counter)
    is_cut_short: bool = False

    @property
    def line(self) -> Ints:
        return np.repeat(np.arange(self.sizes.size), self.sizes)

    @property
    def lengths(self) -> Floats:
        """The length of each polyline."""
        line, steps = self.line, np.linalg.norm(np.diff(self.points, axis=0), axis=1)
        return sums(line[1:], np.where(line[1:] == line[:-1], steps, 0), self.sizes.size)

    @property
    def closed(self) -> Mask:
        """Which polylines end where they start, as an outline does."""
        ends = np.cumsum(self.sizes)
        meets = (self.points[ends - 1] == self.points[ends - self.sizes]).all(axis=1)
        return np.asarray(meets & (self.sizes > 3))

    def lines(self, chosen: Mask, metres: float) -> Lines:
        """The chosen polylines, where the drawing's unit is so many metres."""
        line = np.repeat(np.arange(np.count_nonzero(chosen)), self.sizes[chosen])
        return Lines(self.points[chosen[self.line]] * metres, line, self.layer[chosen])


def from_runs(points: Floats, starts: Mask, layers: Texts, unit: str = "") -> Polylines:
    """Make polylines from a list of points, each with its layer. A lone point is no line."""
    firsts = np.flatnonzero(starts)
    sizes = np.diff(np.r_[firsts, starts.size])
    kept = sizes > 1
    lone = +Counter({"single point": int(np.count_nonzero(~kept))})
    return Polylines(
        points[np.repeat(kept, sizes)], sizes[kept], layers[firsts[kept]], unit, missed=lone
    )
