"""The network that a drawing's lines make, and the record of how they were joined."""

from dataclasses import dataclass

from ventres.arrays import Floats, Ints, Mask, Texts

GAP_CLOSED = "gap closed"
END_ON_LINE = "end on a line"
CROSSING = "crossing"
TOUCHING = "lines touch"
TWO_LAYERS = "drawn on two layers"
NEAR_MISS = "near miss"
CROSSING_IN_PLAN = "crossing in plan, close in height"


@dataclass(frozen=True)
class Joins:
    """Each join that was made, and then each near miss that was not joined."""

    place: Floats  # (j, 3)
    gap: Floats  # In metres. For a crossing in plan, the difference in height.
    joined: Mask
    kind: Texts  # One of the phrases above.
    junction: Ints  # The junction at the place, or -1.
    airways: Ints  # (j, 2) an airway at the place, and the one that it misses. -1 is none.


@dataclass(frozen=True)
class Joined:
    """Junctions and airways, in metres and in the drawing's coordinates.

    Junctions are numbered piece by piece, from the top down. An airway starts at its
    lower-numbered junction, and never ends where it starts. The lengths add up:
    `length.sum() == drawn_length - duplicate_length + length_changed_by_joins`.
    """

    junctions: Floats  # (m, 3)
    start: Ints
    end: Ints
    length: Floats
    layer: Texts
    paths: list[Floats]  # By airway: (k, 3), with both ends.
    piece: Ints  # By junction. Piece 0 is the longest.
    loops: int
    joins: Joins
    likely_openings: Ints  # Junctions, the likeliest first.
    drawn_length: float
    duplicate_length: float
    length_changed_by_joins: float  # Positive where the joins added length.
