"""Search for better explanations of the readings, and find the rivals of the best.

A fall here, a fall there or a wrong reading are separate minima of the cost, and no small step
leads from one to another. So each thing that a fit has to excuse, a reading left out or a change
beyond its initial interval, is a *site*. A *move* takes a site back, and lets one other unknown
make up for it.

All moves are first judged in the linear model. A site is a constraint that the fit does not meet:
it misses by e, with variance d², and responds to the unknowns by g. With n = Hᵀ S⁻¹ ν and D the
diagonal of Hᵀ S⁻¹ H, the unknown that makes up for it changes by (n + g e / d²) / (D + g² / d²).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Mask
from ventres.calibration.fit import Estimate, Fitter, bent
from ventres.calibration.prior import EVENT_DEVIATION
from ventres.calibration.readings import Readings
from ventres.calibration.screening import (
    SLIP_COST,
    Screened,
    beyond_initial_interval,
    judged,
    large_changes,
    sole_support,
)

AS_LIKELY = 3.0  # A cost that is higher by this is of an explanation 20 times less probable.
_NONLINEAR = 3.0  # The linear model may overstate a move's cost by this much.
_FOR_EACH_SITE, _MOST_RIVALS = 4, 60
_STEPS, _ROUGHLY = 12, 20
# How many moves are fitted: a budget in pairs of a reading and an airway, within limits.
_BUDGET, _FEWEST_FITS, _MOST_FITS = 1_200_000, 2, 24


@dataclass(frozen=True)
class Move:
    """A change of explanation. An index of -1 is none.

    The `reading` is taken back into the fit, or out of it, and the unknown `undone` loses its
    change. Then `unknown` moves by `step`. `cost` is the rise that the linear model expects.
    """

    cost: float
    reading: int = -1
    undone: int = -1
    unknown: int = -1
    step: float = 0.0

    @property
    def site(self) -> tuple[int, int]:
        return self.reading, self.undone


@dataclass(frozen=True)
class Rival:
    """Another explanation, whose `cost` is above that of the chosen one.

    It differs by `move`, whose `unknown` is the one that made up most for the site in the end. It
    `undoes` most of some changes of the chosen explanation.
    """

    move: Move
    estimate: Estimate
    cost: float
    undoes: Mask


def _sites(fitter: Fitter, fit: Screened) -> Iterator[tuple[int, int, Floats, float, float, float]]:
    """Each site's reading or unknown; its g, e and d²; and what it costs now."""
    posterior, own, prior = fit.posterior, fit.estimate.own, fitter.prior
    for index in np.flatnonzero(~fit.used).tolist():
        row = posterior.precision[index] @ posterior.jacobian / posterior.precision[index, index]
        yield index, -1, row, fit.residual[index], fit.spread[index] ** 2, SLIP_COST
    variance, costs = posterior.of_resistances(), prior.costs(own)
    for index in np.flatnonzero(beyond_initial_interval(prior, fit.estimate)).tolist():
        # At the fitted airflows, a resistance that has grown gives back 1 - R before / R of it.
        left = np.exp(-abs(own[index]))
        row = posterior.learned[index] @ posterior.whitened
        miss, spread = (
            np.sign(own[index]) * (1 - left),
            variance[index] + prior.own[index] * left**2,
        )
        yield -1, index, row, miss, spread, costs[index]
    yield -1, -1, 0 * own, 0, 1, 0


@np.errstate(all="ignore")
def _moves(fitter: Fitter, fit: Screened, most: float) -> list[Move]:
    """The best few moves from each site, of those that cost under `most`, with the best first."""
    posterior, own, prior = fit.posterior, fit.estimate.own, fitter.prior
    pull = posterior.whitener @ posterior.innovation @ posterior.whitened
    weight = np.einsum("ij,ij->j", posterior.whitened, posterior.whitened)
    # An unknown that no reading can see has a column of rounding errors.
    free = (prior.own > 0) & ~fit.confirmed
    now, moves = prior.costs(own), []
    for reading, undone, row, miss, spread, saved in _sites(fitter, fit):
        pulls, weights = pull + row * miss / spread, weight + row**2 / spread
        step = bent(pulls / weights)
        rise = (miss**2 / spread - pulls**2 / weights) / 2 + prior.costs(own + step) - now - saved
        rise = np.where(free & (np.abs(step) < 2 * EVENT_DEVIATION), rise.round(6), np.inf)
        moves += [
            Move(rise[index], reading, undone, index, step[index])
            for index in np.argsort(rise, kind="stable")[:_FOR_EACH_SITE].tolist()
            if rise[index] < (0 if reading == undone else most)
        ]
    return sorted(moves, key=lambda move: move.cost)


def _cost(fitter: Fitter, estimate: Estimate, readings: Readings, used: Mask) -> float:
    return fitter.cost(estimate, readings.take(used)) + SLIP_COST * int((~used).sum())


def _made(
    fitter: Fitter, start: Estimate, used: Mask, readings: Readings, move: Move, steps: int
) -> tuple[Estimate, Mask] | None:
    """Make a move, and fit again in at most so many steps."""
    own, every = start.own.copy(), np.arange(used.size)
    used = used ^ (every == move.reading)
    if move.undone >= 0:
        own[move.undone] = 0
    if move.unknown >= 0:
        own[move.unknown] += move.step
    if (estimate := fitter.estimate(own, start.linings, start.balance)) is None:
        return None
    if steps:
        if move.unknown >= 0:
            freed = fitter.with_variance(move.unknown, EVENT_DEVIATION**2)
            estimate = freed.approach(estimate, readings.take(used), steps, _ROUGHLY)[0]
        estimate = fitter.approach(estimate, readings.take(used), steps, _ROUGHLY)[0]
    return estimate, used


def _affordable(readings: Readings, estimate: Estimate) -> int:
    pairs = max(len(readings) * estimate.own.size, 1)
    return min(max(_BUDGET // pairs, _FEWEST_FITS), _MOST_FITS)


def improved(
    fitter: Fitter, before: Estimate, estimate: Estimate, readings: Readings, used: Mask
) -> tuple[Estimate, Mask]:
    """Make the moves that lower the cost. Return the fit, and the readings that it uses."""
    fits, cost = _affordable(readings, estimate), _cost(fitter, estimate, readings, used)
    while fits:
        done, moved = set(), set()
        for move in _moves(fitter, judged(fitter, before, estimate, readings, used), _NONLINEAR):
            if not fits or move.site in done or move.unknown in moved:
                continue
            fits -= 1
            made = _made(fitter, estimate, used, readings, move, _STEPS)
            if made and (lower := _cost(fitter, made[0], readings, made[1])) < cost - 0.01:
                (estimate, used), cost = made, lower
                done.add(move.site)
                moved.add(move.unknown)
        if not done:
            break
    return estimate, used


def _without_one_reading(fitter: Fitter, fit: Screened, changed: Mask) -> list[Move]:
    """For each change that rests on one reading, the move that takes both back.

    A modest change counts too, since a greater one may only make up for it.
    """
    support = fit.rests_on.copy()
    notable = changed | (fit.estimate.own**2 > fitter.prior.own)
    if (rest := np.flatnonzero(notable & (support < 0))).size:
        support[rest] = sole_support(fit.posterior, rest)
    return [Move(0, int(support[site]), site) for site in np.flatnonzero(support >= 0).tolist()]


def rivals_of(fitter: Fitter, fit: Screened, readings: Readings) -> list[Rival]:
    """The other explanations that are about as likely as this one, with the likeliest first.

    In a large mine only the first few are fitted again. The rest count if they fit as they are, as
    a fall does in the next airway of a series.
    """
    changed = beyond_initial_interval(fitter.prior, fit.estimate)
    lone = _without_one_reading(fitter, fit, changed) if changed.any() else []
    moves = [m for m in _moves(fitter, fit, AS_LIKELY + _NONLINEAR) if m.site != (-1, -1)]
    moves = sorted(lone + moves, key=lambda move: move in lone and not changed[move.undone])
    cost, fits = (
        _cost(fitter, fit.estimate, readings, fit.used),
        _affordable(readings, fit.estimate),
    )
    prior, rivals = fitter.prior, dict[tuple[int, ...], Rival]()
    for place, move in enumerate(moves[:_MOST_RIVALS]):
        made = _made(fitter, fit.estimate, fit.used, readings, move, _STEPS * (place < fits // 2))
        if made is None:
            continue
        other, rise = made[0], _cost(fitter, made[0], readings, made[1]) - cost
        # If the mine is ordinary without one reading, that is worth saying, whatever the odds.
        is_plain = not (beyond_initial_interval(prior, other) & ~changed).any()
        if move in lone and is_plain and rise < SLIP_COST:
            rise = min(rise, AS_LIKELY)
        taker = int((prior.costs(other.own) - prior.costs(fit.estimate.own)).argmax())
        ended = replace(move, unknown=taker)
        undoes = changed & (other.own * fit.estimate.own < fit.estimate.own**2 / 2)
        # A move may slide back to the same explanation.
        is_another = undoes.any() if move.undone >= 0 else large_changes(prior, other)[taker]
        if rise <= AS_LIKELY and is_another:
            rivals.setdefault((*move.site, taker), Rival(ended, other, rise, undoes))
    return sorted(rivals.values(), key=lambda rival: round(rival.cost, 2))
