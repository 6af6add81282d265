"""Two solutions side by side."""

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


@dataclass(frozen=True)
class Changes:
    """Each airway's airflow, largest change first. One that a network lacks has none there."""

    names: Texts
    before: Floats
    after: Floats

    @classmethod
    def between(cls, before: tuple[Texts, Floats], after: tuple[Texts, Floats]) -> "Changes":
        """From the names and the airflows of each."""
        flows = [dict(zip(names.tolist(), q.tolist(), strict=True)) for names, q in (before, after)]
        for (names, _), by_name in zip((before, after), flows, strict=True):
            if len(by_name) < names.size:
                distinct, counts = np.unique(names, return_counts=True)
                raise VentresError(
                    "Airways are compared by name, so each needs its own. More than one is called "
                    f"{quoted(distinct[counts.argmax()])}."
                )
        every = np.array(list(flows[0] | flows[1]), dtype=object)
        first, second = (np.array([by_name.get(name, 0.0) for name in every]) for by_name in flows)
        order = np.argsort(-np.abs(second - first), kind="stable")
        return cls(every[order], first[order], second[order])

    @property
    def reversed(self) -> Mask:
        return self.before * self.after < 0

    def along_the_flow(self) -> "Changes":
        """Signed by the way the air ran before, so that a loss of air is negative."""
        way = np.where(np.where(self.before, self.before, self.after) < 0, -1, 1)
        return Changes(self.names, self.before * way + 0.0, self.after * way + 0.0)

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
