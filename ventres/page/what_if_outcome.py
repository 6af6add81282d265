"""A comparison with a changed model, told as a what-if."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ventres.inputs.rows import Level
from ventres.jobs.network.summary import what_to_check
from ventres.page.what_if import CLOSE, Change
from ventres.reports.drawing.mine import Mark
from ventres.reports.outcome import Outcome
from ventres.reports.tables import WHAT_CHANGED, WHAT_TO_CHECK, text_table
from ventres.sheets.problems import Problem


def _gist(problem: Problem) -> tuple[str | None, str]:
    """A note is said once, and anything graver once for each airway."""
    return (problem.name if problem.level > Level.ASSUMPTION else None), problem.message


def after_the_change(problems: Sequence[Problem], model: str) -> list[Problem]:
    """What the file `model` adds to the problems. Its user knows its airways, but not its cells."""
    added = [p for p in problems if p.sheet.startswith(f"[{model}]")]
    kept = [p for p in problems if not p.sheet.startswith(f"[{model}]")]
    said = set(map(_gist, kept))
    return kept + [
        replace(p, sheet="After the change", cells="") if p.name else p
        for p in added
        if _gist(p) not in said
    ]


def told(outcome: Outcome, name: str, changes: Sequence[Change], found: list[Problem]) -> Outcome:
    """The comparison of the file `name` with its changed model, which says what was changed."""
    assert outcome.overview
    assert outcome.mine
    listed = text_table(WHAT_CHANGED, [""], [[str(change)] for change in changes])
    others = [part for part in outcome.overview.parts if part.name != WHAT_TO_CHECK]
    parts = [listed, *others, what_to_check(found)]
    marked = np.isin(outcome.mine.names, [c.airway for c in changes if c.what != CLOSE])
    return replace(
        outcome,
        found=found,
        overview=replace(outcome.overview, title=f"What if, in {name}", parts=parts),
        mine=replace(outcome.mine, marks={**outcome.mine.marks, Mark.CHANGED: marked}),
    )
