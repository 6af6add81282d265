"""The lines of a drawing, whichever kind of file they came from."""

from dataclasses import dataclass

from ventres.arrays import Floats, Ints, Texts


@dataclass(frozen=True)
class Lines:
    """Polylines. A closed one repeats its first point at its end."""

    points: Floats  # (n, 3) X, Y and elevation, in metres.
    line: Ints  # (n,) the polyline of each point. It never decreases.
    layer: Texts  # By polyline.
