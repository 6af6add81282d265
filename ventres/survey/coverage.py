"""The messages for what a survey assumed, and for what it could not test."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from ventres.arrays import Mask, Texts
from ventres.fixes import Fix
from ventres.inputs.rows import Level
from ventres.mine.loops import Step
from ventres.mine.openings import HOW_TO_NAME, naming_fixes
from ventres.survey.analysis import Analysis
from ventres.survey.untested import Why
from ventres.text import counted, listing

UNCHECKED = "Unchecked loops"
_NAMED = 3  # loops in one message
Caveat: TypeAlias = tuple[Level, str, str, tuple[Fix, ...]]  # With its code and its message.


def route(loop: list[Step], names: Texts) -> str:
    """A loop's legs in order."""
    return ", ".join(f"{names[row]}{'' if sign > 0 else ' (back)'}" for row, sign in loop)


def junction_list(analysis: Analysis, where: Mask) -> str:
    return listing([analysis.graph.names[j] for j in np.flatnonzero(where)], most=8)


def caveats(analysis: Analysis, names: Texts) -> Iterator[Caveat]:
    """Give one message for inferred surface connections, and one for each kind of untested loop."""
    graph, openings = analysis.graph, analysis.openings
    fixes = naming_fixes(graph, openings.named, openings.likely)
    reasons = {untested.why for untested in analysis.untested}
    if count := int(openings.inferred.sum()):
        taken = "a surface connection" if count == 1 else "surface connections"
        message = f"ventres treats {junction_list(analysis, openings.inferred)} as {taken}, "
        message += "because air only enters or only leaves there."
        yield Level.ASSUMPTION, "surface-connections-inferred", message, ()
    for why in Why:
        # An inferred drop has its own note, on its leg.
        if why in reasons and why is not Why.SPENT:
            loops = [untested.loop for untested in analysis.untested if untested.why is why]
            routes = [listing([names[row] for row, _ in loop], most=6) for loop in loops[:_NAMED]]
            routes += [f"and {len(loops) - _NAMED:,} more"] if len(loops) > _NAMED else []
            message = f"{counted(len(loops), 'loop')} could not be tested, since {why.value}: "
            message += f"{'; '.join(routes)}. See the {UNCHECKED} table."
            if why is Why.UNNAMED:
                yield Level.DOUBT, "loops-need-openings", f"{message} {HOW_TO_NAME}", fixes
            else:
                yield Level.ASSUMPTION, "loops-untested", message, ()
