"""A finished plan, as the review and the results need it."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Texts
from ventres.jobs.network.read import NetworkInput
from ventres.network.results import Solved
from ventres.planning.improve import Improvements
from ventres.planning.state import PlanState


@dataclass(frozen=True)
class Planned:
    """The mine `before` and `after`, and the same as the search saw them: `now` and `best`.

    `reading` has the planned model. A calibrated one has the lowest and highest airflows too.
    """

    reading: NetworkInput
    before: Solved
    after: Solved
    now: PlanState
    best: PlanState
    improvements: Improvements
    ranges: tuple[Floats, Floats] | None

    @property
    def verdicts(self) -> Texts:
        return verdicts_in(self.after)


def verdicts_in(solved: Solved) -> Texts:
    """Whether each row meets its requirements. It is empty for a row with none."""
    none = np.full(solved.rows.count, "", dtype=object)
    return solved.assessment.verdicts if solved.assessment else none
