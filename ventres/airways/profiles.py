"""An airway's surveyed profiles, and the length that each one stands for."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError
from ventres.physics import polygons
from ventres.text import counted

OVERRUN = 0.02  # Of the length. Chainages may pass the airway's ends by this much.
MOST_POINTS = 5000
_STRETCHED = 5.0  # A profile's length over the distance to its nearer neighbour
_UNLIKE = 1.2  # A ratio of two profiles' resistances per metre


@dataclass(frozen=True)
class SurveyedProfiles:
    """The profiles of one airway in SI, by rising chainage. It is one cell of the airway's row."""

    chainage: tuple[float, ...]
    area: tuple[float, ...]
    perimeter: tuple[float, ...]

    def __str__(self) -> str:
        return counted(len(self.chainage), "surveyed section")

    @property
    def span(self) -> float:
        return self.chainage[-1] - self.chainage[0]

    def counts_from_start(self, length: float) -> bool:
        """Whether the chainages fit the airway as distances from its start."""
        return self.chainage[0] >= -OVERRUN * length and self.chainage[-1] <= (1 + OVERRUN) * length

    def shares(self, length: float) -> Floats:
        """The share of the airway that is nearest to each profile.

        Chainages from another origin are centred on the airway. With no length, the airway runs
        from the first profile to the last.

        >>> SurveyedProfiles((0, 50, 100), (20, 12, 20), (18, 14, 18)).shares(100).tolist()
        [0.25, 0.5, 0.25]
        """
        length = length if length > 0 else self.span or 1.0
        along = np.array(self.chainage, dtype=float)
        if not self.counts_from_start(length):
            along += (length - self.span) / 2 - along[0]
        halfway = np.clip((along[1:] + along[:-1]) / 2, 0, length)
        return np.asarray(np.diff(np.r_[0, halfway, length]) / length)

    def beside_gap(self, length: float) -> tuple[float, float] | None:
        """The chainage and length of a profile that gives most of the resistance by filling a gap.

        >>> SurveyedProfiles((0, 5, 10, 500), (25, 25, 6, 25), (20, 20, 10, 20)).beside_gap(500)
        (10.0, 247.5)
        """
        if len(self.chainage) < 3:
            return None
        lengths = self.shares(length) * length
        friction = np.array(self.perimeter) / np.array(self.area, dtype=float) ** 3
        worst = int(np.argmax(parts := lengths * friction))
        around = slice(max(worst - 1, 0), worst + 2)
        is_stretched = lengths[worst] > _STRETCHED * np.diff(self.chainage[around]).min()
        matters = friction[around].max() > _UNLIKE * friction[around].min()
        if is_stretched and matters and parts[worst] > parts.sum() / 2:
            return float(self.chainage[worst]), float(lengths[worst])
        return None


def measure_outline(offsets: Floats, heights: Floats) -> tuple[float, float]:
    """Give an outline's area and perimeter, or raise with words that follow "the outline"."""
    points = polygons.corners(offsets, heights)
    if len(points) < 3:
        raise VentresError("has fewer than three different points. Give at least three.")
    if len(points) > MOST_POINTS:
        raise VentresError(f"has more than {MOST_POINTS:,} points. Export fewer points.")
    if polygons.crosses_itself(points):
        raise VentresError(
            "crosses itself, so its area is unknown. List the points in order, once round the wall."
        )
    area, perimeter = polygons.measure(points)
    if area < 1e-9 * perimeter**2:
        raise VentresError("encloses no area, because its points are in one line. Check them.")
    return area, perimeter
