"""The loops that a survey could not check, and why."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from ventres.arrays import Ints, Mask
from ventres.mine.closing import closing_loops
from ventres.mine.graph import Graph
from ventres.mine.loops import Step
from ventres.mine.openings import joined
from ventres.survey.closure import Closure, Inference
from ventres.survey.openings import Openings


class Why(Enum):
    """The reasons that a loop was not tested. Each value follows the word "since"."""

    UNNAMED = "the surface connections are not named"
    NO_FAN = "the return path is through the outside air, and no leg has a Fan pressure"
    NO_DROP = "a pressure drop or a fan's pressure is missing"
    SPENT = "a missing pressure drop was inferred from the other legs"
    CANCELS = "a roving barometer's readings cancel round a loop, even if they are wrong"


@dataclass(frozen=True)
class Untested:
    """A loop that was not tested, and the reason. Its steps are rows of Legs."""

    loop: list[Step]
    why: Why


def untested_loops(
    graph: Graph,
    linked: Ints,
    openings: Openings,
    closure: Closure,
    inference: Inference,
    has_drop: Mask,
    roving: Mask,
    *,
    has_fan: bool,
) -> list[Untested]:
    """List the loops that could not be tested.

    With those that `closure` did check, these make a full set of independent loops.
    """
    found = [Untested(loop, Why.SPENT) for loop in inference.loops]
    for i, loop in enumerate(closure.loops):
        if closure.lacks_fan[i]:
            found.append(Untested(loop, Why.NO_FAN))
        elif not closure.through_surface[i] and all(roving[row] for row, _ in loop):
            found.append(Untested(loop, Why.CANCELS))

    # After the legs come edges of outside air, from the first opening to each inferred one.
    mine = joined(graph, openings.named) if graph.size else graph
    outside = [*np.flatnonzero(openings.named)[:1], *np.flatnonzero(openings.inferred)]
    others = np.array(outside[1:], dtype=np.intp)
    first = np.repeat(np.array(outside[:1], dtype=np.intp), others.size)
    whole = Graph(graph.names, np.r_[mine.start, first], np.r_[mine.end, others])
    laid = np.r_[has_drop[linked], np.zeros(others.size, dtype=bool)]
    missing = np.flatnonzero(~(has_drop | inference.made)[linked])
    further = np.r_[np.arange(linked.size, laid.size), missing]
    for loop in closing_loops(whole, laid, further, alone=False):
        steps = [(int(linked[edge]), sign) for edge, sign in loop if edge < linked.size]
        if loop[0][0] < linked.size:
            found.append(Untested(steps, Why.NO_DROP))
        else:
            found.append(Untested(steps, Why.UNNAMED if has_fan else Why.NO_FAN))
    return found
