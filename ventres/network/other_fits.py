"""The other models that match a calibrated model's survey, and how they apply after a change.

Each is stored as a factor on some parts of the airways, beside the part's fitted value. A part that
no longer has that value was changed by the user, and is the same in every fit.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np

from ventres.arrays import Floats, Ints, Texts
from ventres.physics.constants import STANDARD_DENSITY

if TYPE_CHECKING:
    from ventres.airways.description import Airways

_UNCHANGED = 1e-7  # A spreadsheet and a change of units keep a figure closer than this.


class FittedPart(IntEnum):
    """What a line of the other fits is about. `AIRFLOW` has no factors."""

    OWN = 0  # The wall with its shock losses, or a stated resistance
    DOOR = 1
    REGULATOR = 2
    FAN_PRESSURE = 3
    FAN_CONDITION = 4
    AIRFLOW = 5


def resistance_parts(airways: "Airways") -> Floats:
    """Each airway's own resistance, door and regulator, at 1.2 kg/m³. NaN if the air affects it."""
    bare = replace(airways, added_resistance=np.zeros(airways.length.size))
    own = bare.rational_resistance(airways.stated_f, np.full(airways.length.size, np.nan))
    door = airways.added_resistance - airways.regulator
    return STANDARD_DENSITY * np.array([own, door, airways.regulator])


@dataclass(frozen=True)
class OtherFits:
    """Lines by airway name and `FittedPart`: the `fitted` value in SI, and a factor for each fit.

    A calibrated model whose other fits are lost has no columns of `factors`.
    """

    names: Texts
    parts: Ints
    fitted: Floats
    factors: Floats

    @classmethod
    def lost(cls, names: Texts, airflow: Floats) -> "OtherFits":
        """Only the calibrated airflows, where they are known."""
        known = np.isfinite(airflow)
        parts = np.full(known.sum(), FittedPart.AIRFLOW.value)
        return cls(names[known], parts, airflow[known], np.ones((parts.size, 0)))

    @property
    def count(self) -> int:
        return int(self.factors.shape[1])

    def rows_in(self, names: Texts, present: Floats) -> Ints:
        """Each line's row in a network, or -1 if the airway is gone or that part was changed.

        `present` is by part and row. Rows with the same name take their lines in turn.
        """
        named = defaultdict(list)
        for row, name in enumerate(names.tolist()):
            named[name].append(row)
        found, taken, values = np.full(self.parts.size, -1), set(), present.tolist()
        lines = zip(self.names.tolist(), self.parts.tolist(), self.fitted.tolist(), strict=True)
        for line, (name, part, fitted) in enumerate(lines):
            for row in named.get(name, ()):
                if (part, row) not in taken and (
                    part == len(values)  # An airflow is a result, so it may have any value.
                    or math.isclose(values[part][row], fitted, rel_tol=_UNCHANGED)
                ):
                    found[line] = row
                    taken.add((part, row))
                    break
        return found
