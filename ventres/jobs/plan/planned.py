"""A finished plan, as the review and the results need it."""

from dataclasses import dataclass

from ventres.airways.requirements import Limits
from ventres.arrays import Floats, Texts
from ventres.jobs.network.read import NetworkInput
from ventres.network.results import Solved
from ventres.planning.improve import Improvements
from ventres.planning.state import State


@dataclass(frozen=True)
class Planned:
    """The mine `before` and `after`, and the same as the search saw them: `now` and `best`.

    `reading` has the planned model. A calibrated one has the lowest and highest airflows too.
    """

    reading: NetworkInput
    limits: Limits
    before: Solved
    after: Solved
    now: State
    best: State
    improvements: Improvements
    ranges: tuple[Floats, Floats] | None

    @property
    def verdicts(self) -> Texts:
        results = self.after.results
        lowest, highest = self.ranges or (results.airflow, results.airflow)
        return self.limits.verdicts(lowest, highest, results.open_area)

    @property
    def verdicts_before(self) -> Texts:
        results = self.before.results
        return self.limits.verdicts(results.airflow, results.airflow, results.open_area)
