"""Presenting the comparison with a changed model as a what-if."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ventres.inputs.rows import Level
from ventres.page.what_if import CLOSE, Change
from ventres.reports.drawing.mine import Mark
from ventres.reports.outcome import Outcome
from ventres.sheets.problems import Problem


def _gist(problem: Problem) -> tuple[str | None, str]:
    """What makes two problems the same: a note's message, or else the airway and the message."""
    return (problem.name if problem.level > Level.ASSUMPTION else None), problem.message


def after_the_change(problems: Sequence[Problem], model: str) -> list[Problem]:
    """Keep only the new problems of the changed file `model`, named by airway and not by cell."""
    added = [p for p in problems if p.sheet.startswith(f"[{model}]")]
    kept = [p for p in problems if not p.sheet.startswith(f"[{model}]")]
    said = set(map(_gist, kept))
    return kept + [
        replace(p, sheet="After the change", cells="") if p.name else p
        for p in added
        if _gist(p) not in said
    ]


def told(outcome: Outcome, name: str, changes: Sequence[Change], found: list[Problem]) -> Outcome:
    """Add the list of changes to the comparison of the file `name` with its changed model."""
    assert outcome.mine
    heading = replace(outcome.summary.heading, subject="What-if", files=[name])
    marked = np.isin(outcome.mine.names, [c.airway for c in changes if c.what != CLOSE])
    return replace(
        outcome,
        found=found,
        summary=replace(outcome.summary, heading=heading, changes=list(map(str, changes))),
        mine=replace(outcome.mine, marks={**outcome.mine.marks, Mark.CHANGED: marked}),
    )
