"""The joined lines as a model, with names for its airways and junctions."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts, sums
from ventres.centrelines.joined import Joined
from ventres.inputs.field import System, amount
from ventres.jobs.centrelines.read import LineInputs
from ventres.mine import fields as mine

LOOSE = 1.0  # m. Wider gaps were found to make false joins in real surveys.
_STEEP = 0.7  # The sine of about 45°


def upcast(joined: Joined) -> Joined:
    """Point each raise or shaft at its likely collar, so that a fan there exhausts."""
    fall = joined.junctions[joined.start, 2] - joined.junctions[joined.end, 2]
    turn = np.isin(joined.start, joined.likely_openings) & (fall > _STEEP * joined.length)
    start, end = np.where(turn, [joined.end, joined.start], [joined.start, joined.end])
    paths = [p[::-1] if turned else p for p, turned in zip(joined.paths, turn, strict=True)]
    return replace(joined, start=start, end=end, paths=paths)


def _numbered(letter: str, count: int) -> Texts:
    return np.array([f"{letter}{number}" for number in range(1, count + 1)], dtype=object)


@dataclass(frozen=True)
class Built:
    """What was made of the `chosen` layers, by closing gaps up to `tolerance`."""

    inputs: LineInputs
    chosen: set[str]
    tolerance: float
    joined: Joined

    @property
    def system(self) -> System:
        return self.inputs.settings.system

    @cached_property
    def airways(self) -> Texts:
        return _numbered("A", self.joined.length.size)

    @cached_property
    def junctions(self) -> Texts:
        return _numbered("J", len(self.joined.junctions))

    @property
    def rise(self) -> Floats:
        elevation = self.joined.junctions[:, 2]
        return np.asarray(elevation[self.joined.end] - elevation[self.joined.start])

    @cached_property
    def piece(self) -> Ints:
        """Each airway's piece, from 0 for the longest."""
        return self.joined.piece[self.joined.start]

    @cached_property
    def piece_lengths(self) -> Floats:
        return sums(self.piece, self.joined.length, int(self.piece.max()) + 1)

    @cached_property
    def airway_at(self) -> Ints:
        """An airway of each junction. A dead end has only that airway."""
        found = np.zeros(self.junctions.size, dtype=np.intp)
        found[self.joined.start] = found[self.joined.end] = np.arange(self.airways.size)
        return found

    @property
    def nearly_joined(self) -> Mask:
        """The junctions that have a near miss."""
        joins = self.joined.joins
        return np.isin(np.arange(self.junctions.size), joins.junction[~joins.joined])

    def length(self, metres: float, digits: int = 5) -> str:
        """A length with its unit, to the nearest millimetre."""
        return amount(round(float(metres), 3), mine.X.unit(self.system), digits)

    def place(self, point: Floats) -> str:
        unit = mine.X.unit(self.system)
        x, y, z = unit.from_si(point)
        return f"X {x:.1f}, Y {y:.1f}, elevation {z:.1f} {unit.name}"
