"""Compare two surveys leg by leg: which changes are larger than the errors of the readings?"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts, first_known, is_known
from ventres.physics.constants import STANDARD_DENSITY
from ventres.survey.accuracy import COVERAGE
from ventres.survey.analysis import Analysis, Terms
from ventres.survey.reduction import Reduced, reduce
from ventres.survey.uncertainty import Allowances, Budget

YES, UNSURE, NO = "yes", "unsure", "no"
_FALSE_ALARMS = 0.05  # The share of unchanged mines in which any leg is marked yes.


class Figures(NamedTuple):
    """A result of each leg, with its 95 % limit.

    `by_area` and `by_density` are the signed parts of that limit which another survey may share.
    """

    value: Floats
    limit: Floats
    by_area: Floats
    by_density: Floats


@dataclass(frozen=True)
class Measured:
    """What one survey found in each leg. The resistance is at standard density.

    `area` is NaN where its error cannot be shared. `density` is NaN where it was assumed.
    """

    names: Texts
    start: Texts
    end: Texts
    airflow: Figures
    resistance: Figures
    area: Floats
    density: Floats


@np.errstate(all="ignore")
def measured_in(
    names: Texts, ends: tuple[Texts, Texts], failed: Mask, analysis: Analysis, terms: Terms
) -> Measured:
    """The figures of a survey that has been analysed."""
    legs, results, readings = analysis.legs, analysis.results, analysis.legs.readings
    budget = Budget(legs, reduce(readings), terms.accuracy, Allowances(), weather=terms.weather)
    causes = np.array([effect.cause for effect in budget.effects])

    def figures(value: Floats, limit: Floats, result: Callable[[Reduced], Floats]) -> Figures:
        parts = budget.changes(lambda _, reduced: result(reduced))
        return Figures(value, limit, *(parts[causes == c].sum(axis=0) for c in ("area", "density")))

    of_no_drop = STANDARD_DENSITY * results.drop_uncertainty / results.density / results.airflow**2
    on_r = results.resistance * results.resistance_uncertainty
    return Measured(
        names,
        *ends,
        figures(results.airflow, budget.limit(lambda leg: leg.airflow)[0], lambda leg: leg.airflow),
        figures(
            np.where(failed, np.nan, results.resistance),
            np.where(results.resistance == 0, of_no_drop, on_r),
            lambda leg: STANDARD_DENSITY * leg.rational_resistance,
        ),
        # A traverse may have an area of its own.
        np.where(is_known(readings.traversed.airflow(results.density)), np.nan, readings.area),
        np.where(readings.weighed, results.density, np.nan),
    )


def _plain(texts: Texts) -> list[str]:
    return ["".join(text.split()).casefold() for text in texts.tolist()]


class _Identity(NamedTuple):
    name: str
    ends: tuple[str, str] | None

    @property
    def between(self) -> frozenset[str] | None:
        return frozenset(self.ends) if self.ends else None


def _identities(survey: Measured) -> list[_Identity]:
    texts = zip(*map(_plain, (survey.names, survey.start, survey.end)), strict=True)
    return [_Identity(name, (a, b) if a and b else None) for name, a, b in texts]


# In the order in which they are tried. Legs may be numbered afresh, so junctions come before names.
_KEYS: tuple[Callable[[_Identity], Hashable], ...] = (
    lambda leg: leg.name and leg.between and (leg.name, leg.between),
    lambda leg: leg.between,
    lambda leg: leg.name,
)


def _unique(legs: list[_Identity], key: Callable[[_Identity], Hashable]) -> dict[Hashable, int]:
    rows = defaultdict(list)
    for row, leg in enumerate(legs):
        rows[key(leg)].append(row)
    return {found: some[0] for found, some in rows.items() if found and len(some) == 1}


class Pairs(NamedTuple):
    """Each leg's row in the two surveys, or -1.

    `way` is -1 where the second survey has From and To the other way round. `moved` is where the
    names agree but the junctions do not.
    """

    first: Ints
    second: Ints
    way: Ints
    moved: Mask


def pair_legs(before: Measured, after: Measured) -> Pairs:
    """Match the legs by their names, or by their junctions in either order."""
    old, new = _identities(before), _identities(after)
    partner, taken = dict[int, int](), set[int]()
    for key in _KEYS:
        others = _unique(new, key)
        for found, row in _unique(old, key).items():
            if found in others and row not in partner and others[found] not in taken:
                partner[row] = others[found]
                taken.add(others[found])
    rows = [(row, partner.get(row, -1)) for row in range(len(old))]
    rows += [(-1, row) for row in range(len(new)) if row not in taken]
    way, moved = np.ones(len(rows), dtype=int), np.zeros(len(rows), dtype=bool)
    for row, other in partner.items():
        if (one := old[row].ends) and (two := new[other].ends):
            turned = (one[0] == two[1] or one[1] == two[0]) and one != two
            way[row], moved[row] = -1 if turned else 1, set(one) != set(two)
    first, second = np.array(rows).T
    return Pairs(first, second, way, moved)


def at(values: Floats, rows: Ints) -> Floats:
    """The values of some rows, with NaN for a row of -1."""
    return np.asarray(np.r_[values, np.nan][rows])


class BeforeAndAfter(NamedTuple):
    """A result before and after, and the 95 % limit of the difference."""

    before: Floats
    after: Floats
    limit: Floats

    @property
    def difference(self) -> Floats:
        return self.after - self.before

    def share(self, part: Floats) -> Floats:
        """A part of the earlier value."""
        return np.asarray(part / np.where(self.before == 0, np.nan, self.before))

    def exceeds(self, times: float) -> Mask:
        rounding = 1e-9 * np.abs(self.before)
        return np.asarray(np.abs(self.difference) > times * self.limit + rounding)


def _change(
    before: Figures, after: Figures, pairs: Pairs, way: Ints | int, shared: tuple[Mask, Mask]
) -> BeforeAndAfter:
    """U² = U1² + U2² - 2 Σ u1 u2, over the parts u that come from an error in both surveys."""
    old = Figures(*(at(values, pairs.first) for values in before))
    new = Figures(*(way * at(values, pairs.second) for values in after))
    common = shared[0] * old.by_area * new.by_area + shared[1] * old.by_density * new.by_density
    limit = np.sqrt(np.maximum(old.limit**2 + new.limit**2 - 2 * common, 0))
    return BeforeAndAfter(old.value, new.value + 0.0, limit)


@dataclass(frozen=True)
class SurveyChanges:
    """The change in each leg. Airflows count in the first survey's direction."""

    pairs: Pairs
    airflow: BeforeAndAfter
    resistance: BeforeAndAfter
    same_area: Mask  # And it bears on the airflow.

    @classmethod
    def between(cls, before: Measured, after: Measured) -> "SurveyChanges":
        pairs = pair_legs(before, after)
        areas = at(before.area, pairs.first), at(after.area, pairs.second)
        densities = at(before.density, pairs.first), at(after.density, pairs.second)
        unread = np.isnan(densities[0]) & np.isnan(densities[1])
        shared = np.isclose(*areas, rtol=1e-4, atol=0), unread
        by_area = at(before.airflow.by_area, pairs.first) * at(after.airflow.by_area, pairs.second)
        return cls(
            pairs,
            _change(before.airflow, after.airflow, pairs, pairs.way, shared),
            _change(before.resistance, after.resistance, pairs, 1, shared),
            shared[0] & (np.abs(by_area) > 0),
        )

    @property
    def tests(self) -> int:
        return sum(int(is_known(c.difference).sum()) for c in (self.airflow, self.resistance))

    @property
    def strictness(self) -> float:
        """How many limits a change must exceed, for chance to explain none of so many tests."""
        return NormalDist().inv_cdf(1 - _FALSE_ALARMS / (2 * max(self.tests, 1))) / COVERAGE

    def verdict(self, *changes: BeforeAndAfter) -> Texts:
        """Whether any of these changes is significant. It is blank where none could be tested."""
        cases = [
            np.any([change.exceeds(self.strictness) for change in changes], axis=0),
            np.any([change.exceeds(1) for change in changes], axis=0),
            np.any([is_known(change.difference + change.limit) for change in changes], axis=0),
        ]
        return np.select(cases, [YES, UNSURE, NO], "").astype(object)

    @property
    def significant(self) -> Texts:
        return self.verdict(self.airflow, self.resistance)

    @property
    def reversed(self) -> Mask:
        return self.airflow.before * self.airflow.after < 0

    @np.errstate(all="ignore")
    def order(self) -> Ints:
        """The significant legs first, and then by the air that is gained or lost.

        A change of resistance counts as the air that it would cost at a fixed pressure drop.
        """
        flow, r, verdict = self.airflow, self.resistance, self.significant
        ratio = np.minimum(r.before, r.after) / np.maximum(r.before, r.after)
        cost = np.maximum(np.abs(flow.before), np.abs(flow.after)) * (1 - np.sqrt(ratio))
        sizes = [
            first_known(size, 0) * (self.verdict(change) == verdict)
            for change, size in ((flow, np.abs(flow.difference)), (r, cost))
        ]
        rank = np.select([verdict == YES, verdict == UNSURE, verdict == NO], [0, 1, 2], 3)
        return np.lexsort((-np.maximum(*sizes), rank))
