"""What to say about the pairing of two surveys' legs, and about the test of their changes."""

from collections.abc import Iterator

import numpy as np

from ventres.arrays import Mask, Texts, is_known
from ventres.inputs.rows import Level
from ventres.jobs.common.no_air import words_in_ignored_rows
from ventres.jobs.common.work import in_file
from ventres.jobs.compare.surveys import Survey
from ventres.sheets.problems import Problem
from ventres.survey.changes import UNSURE, YES, SurveyChanges, at
from ventres.text import counted, listing, quoted, squash

_DENSITY_CHANGE = 0.02


def to_measure_again(before: Survey, after: Survey, changes: SurveyChanges) -> Mask:
    """The legs that fail the closure tests of either survey."""
    marked = [
        np.r_[np.isin(survey.labels, np.array(survey.doubted, dtype=object)), False][rows]
        for survey, rows in ((before, changes.pairs.first), (after, changes.pairs.second))
    ]
    return np.asarray(marked[0] | marked[1])


def words_for_airflows(before: Survey, after: Survey) -> list[Problem]:
    """An error for each leg that a survey left out, since it has only a word such as "nil"."""
    return [
        problem
        for one, other in ((before, after), (after, before))
        for problem in in_file(one.inputs, list(words_in_ignored_rows(one.inputs, other.labels)))
    ]


def has_a_word(before: Survey, after: Survey, names: Texts) -> Mask:
    worded = {squash(problem.name) for problem in words_for_airflows(before, after)}
    return np.array([squash(name) in worded for name in names], dtype=bool)


def _findings(
    before: Survey, after: Survey, changes: SurveyChanges, names: Texts
) -> Iterator[tuple[Mask, Level, str, str]]:
    """Each message has {legs} for the legs of its mask."""
    pairs, verdict = changes.pairs, changes.significant
    paired = (pairs.first >= 0) & (pairs.second >= 0)
    old, new = at(before.legs.density, pairs.first), at(after.legs.density, pairs.second)
    tested = is_known(changes.resistance.difference)
    yield (
        ~paired & ~has_a_word(before, after, names),
        Level.DOUBT,
        "leg-in-one-survey",
        "ventres found no single match for {legs} in the other survey, and did not compare "
        "them. Give each leg its own name, and the same name in both files.",
    )
    yield (
        pairs.moved,
        Level.DOUBT,
        "junctions-differ",
        "the two surveys give {legs} a different From or To, so the change may be misleading. "
        "Check the junctions in both files.",
    )
    yield (
        np.isin(verdict, (YES, UNSURE)) & to_measure_again(before, after, changes),
        Level.DOUBT,
        "change-may-be-misreading",
        "the change in {legs} may be a wrong reading, because a survey's junctions or loops do "
        "not close there. Measure again before you act on it.",
    )
    yield (
        tested & (is_known(old) != is_known(new)),
        Level.DOUBT,
        "density-in-one-survey",
        "only one survey gives the air density of {legs}. ventres assumes 1.2 kg/m³ in the "
        "other, which can show a false change of resistance. Give the density in both.",
    )
    yield (
        tested & np.isnan(old) & np.isnan(new),
        Level.ASSUMPTION,
        "same-density-assumed",
        "ventres assumes that the air density was the same in both surveys. If it rose by 3 %, "
        "the resistances seem to rise by 3 %.",
    )
    yield (
        np.abs(new / old - 1) > _DENSITY_CHANGE,
        Level.ASSUMPTION,
        "survey-densities-differ",
        "the air density differs by over 2 % in {legs}. ventres compares the airflows as they "
        "were measured, and the resistances at 1.2 kg/m³.",
    )
    yield (
        pairs.way < 0,
        Level.ASSUMPTION,
        "leg-read-other-way",
        "the second survey has From and To the other way round for {legs}. ventres gives both "
        "airflows in the direction of the first survey.",
    )
    yield (
        changes.same_area,
        Level.ASSUMPTION,
        "same-area-assumed",
        "both surveys give the same area for {legs}, so ventres assumes that its error is the "
        "same in both, and cancels. If the section has changed, measure it again.",
    )
    yield (
        paired & ~tested,
        Level.ASSUMPTION,
        "resistance-not-compared",
        "ventres did not compare the resistance of {legs}, because that needs an airflow and a "
        "pressure drop in both surveys.",
    )


def problems_between(
    before: Survey, after: Survey, changes: SurveyChanges, names: Texts
) -> list[Problem]:
    problems = [
        Problem(level, code, message.format(legs=listing([*map(quoted, names[where])], most=5)))
        for where, level, code, message in _findings(before, after, changes, names)
        if where.any()
    ]
    problems += words_for_airflows(before, after)
    if after.day < before.day:
        message = (
            f"its dates are earlier than those of {before.inputs.book.name}, so every change is "
            "shown backwards in time. Give the earlier survey first."
        )
        name = after.inputs.book.name
        problems.append(Problem(Level.DOUBT, "surveys-out-of-order", message, name))
    message = (
        f"ventres made {counted(changes.tests, 'test')}, so Significant is yes only for a change "
        f"of over {changes.strictness:.2f} times its uncertainty. It is unsure for a smaller "
        "change that exceeds its uncertainty, as up to 1 test in 20 does by chance."
    )
    return [*problems, Problem(Level.ASSUMPTION, "significance-rule", message)]
