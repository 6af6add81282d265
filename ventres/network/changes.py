"""Compare the airflows of two solutions."""

from dataclasses import dataclass

import numpy as np

from ventres.airways.fields import AIRFLOW, NAME
from ventres.arrays import Floats, Mask, Texts
from ventres.errors import VentresError
from ventres.inputs.field import Columns, Field
from ventres.text import quoted
from ventres.units.kinds import FRACTION

BEFORE, AFTER = AIRFLOW.like("before", "Before"), AIRFLOW.like("after", "After")
CHANGE = AIRFLOW.like("change", "Change")
RELATIVE_CHANGE = Field("relative_change", "Change", FRACTION, ("%", "%"))
REVERSED = "Reversed"
RANGE_AFTER = (AIRFLOW.like("lowest", "Lowest after"), AIRFLOW.like("highest", "Highest after"))


@dataclass(frozen=True)
class Changes:
    """Each airway's airflow before and after, largest change first.

    An airway that is in only one network has zero airflow in the other.
    """

    names: Texts
    before: Floats
    after: Floats

    @classmethod
    def between(cls, before: tuple[Texts, Floats], after: tuple[Texts, Floats]) -> "Changes":
        """Compare two solutions, each given as its airways' names and airflows."""
        flows = [dict(zip(names.tolist(), q.tolist(), strict=True)) for names, q in (before, after)]
        for (names, _), by_name in zip((before, after), flows, strict=True):
            if len(by_name) < names.size:
                distinct, counts = np.unique(names, return_counts=True)
                raise VentresError(
                    "ventres compares airways by name, but more than one is called "
                    f"{quoted(distinct[counts.argmax()])}. Give each airway its own name."
                )
        every = np.array(list(flows[0] | flows[1]), dtype=object)
        first, second = (np.array([by_name.get(name, 0.0) for name in every]) for by_name in flows)
        order = np.argsort(-np.abs(second - first), kind="stable")
        return cls(every[order], first[order], second[order])

    @property
    def reversed(self) -> Mask:
        return self.before * self.after < 0

    def along_the_flow(self) -> "Changes":
        """Make the earlier direction of flow positive, so that a loss of air is negative."""
        way = np.where(np.where(self.before, self.before, self.after) < 0, -1, 1)
        return Changes(self.names, self.before * way + 0.0, self.after * way + 0.0)

    def range_columns(self, names: Texts, limits: tuple[Floats, Floats]) -> Columns:
        """The range of each later airflow, from the `limits` of the later network's airways."""
        rows = {name: row for row, name in enumerate(names.tolist())}
        at = [rows.get(name, -1) for name in self.names]
        return [(k, np.r_[ends, 0][at]) for k, ends in zip(RANGE_AFTER, limits, strict=True)]

    @np.errstate(all="ignore")
    def columns(self) -> Columns:
        change = self.after - self.before
        return [
            (NAME, self.names),
            (BEFORE, self.before),
            (AFTER, self.after),
            (CHANGE, change),
            (RELATIVE_CHANGE, np.where(self.before != 0, change / self.before, np.nan)),
        ]
