"""Test the mass balance at each junction, and adjust the airflows by least squares."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.mine.graph import Graph
from ventres.mine.laplacian import Laplacian
from ventres.survey.accuracy import COVERAGE
from ventres.survey.snooping import Blunder, snoop, threshold

_MOST_PAIRED = 60


@dataclass(frozen=True)
class Mismatch:
    """Two junctions with equal and opposite imbalances.

    `edges` are the legs at either that would mend both by moving to the other. With `is_opening`,
    the second is an opening of one leg, as a misspelt name makes.
    """

    first: int
    second: int
    edges: Ints
    deviations: float
    is_opening: bool = False


@dataclass(frozen=True)
class JunctionBalance:
    """The mass balance at each junction, in kg/s.

    `imbalance` is NaN at a surface connection, and where a leg's flow is not known.
    """

    is_opening: Mask
    inflow: Floats
    outflow: Floats
    imbalance: Floats
    limit: Floats
    adjusted: Floats
    mismatches: list[Mismatch]
    blunders: list[Blunder]
    lacks_a_leg: Mask  # It is out, and is taken to be where an opening with no leg leads.


def _mismatches(
    graph: Graph, mass: Floats, deviation: Floats, imbalance: Floats, loose: Mask
) -> list[Mismatch]:
    spread = np.sqrt(graph.around(deviation**2))
    score = first_known(np.abs(imbalance) / spread, 0)
    net, degree = graph.inflow(first_known(mass, 0)), graph.around(np.ones(mass.size))
    loose_ends = np.flatnonzero(loose & (degree == 1))
    waiting = [j for j in np.argsort(-score)[:_MOST_PAIRED].tolist() if score[j] > COVERAGE]
    found = []
    while waiting and score[first := waiting.pop(0)] > threshold(graph.size):
        for pool, opening in ((np.array(waiting, dtype=int), False), (loose_ends, True)):
            misfit = np.abs(net[pool] + net[first]) / np.hypot(spread[pool], spread[first])
            close = (misfit < COVERAGE) & (np.abs(net[pool] + net[first]) < 0.35 * abs(net[first]))
            if close.any():
                second = int(pool[close][misfit[close].argmin()])
                own = np.flatnonzero((graph.start == second) | (graph.end == second))
                edges = own if opening else _movable(graph, mass, first, second, net, spread)
                score_of_both = float(np.hypot(score[first], score[second]))
                found.append(Mismatch(first, second, edges, score_of_both, opening))
                waiting = [junction for junction in waiting if junction != second]
                break
    return found


def _movable(
    graph: Graph, mass: Floats, first: int, second: int, net: Floats, spread: Floats
) -> Ints:
    """Find the legs at either junction whose flow equals the imbalance, best match first."""
    misfit = np.full(mass.size, np.inf)
    for junction in (first, second):
        brought = mass * (1.0 * (graph.end == junction) - (graph.start == junction))
        off = np.abs(brought - net[junction]) / np.hypot(spread[first], spread[second])
        misfit = np.fmin(misfit, np.where(brought * net[junction] > 0, off, np.inf))
    fitting = np.flatnonzero(misfit < COVERAGE)
    return fitting[np.argsort(misfit[fitting])]


def joins(graph: Graph, mismatch: Mismatch) -> Mask:
    """The legs that run between the two junctions."""
    pair = [mismatch.first, mismatch.second]
    return np.isin(graph.start, pair) & np.isin(graph.end, pair)


def _lacking(score: Floats, mismatches: list[Mismatch], count: int) -> Mask:
    """Find up to `count` junctions with the largest imbalances that no other junction mirrors."""
    alone = first_known(score, 0)
    alone[[j for mismatch in mismatches for j in (mismatch.first, mismatch.second)]] = 0
    worst = np.isin(np.arange(score.size), np.argsort(-alone)[: max(count, 0)])
    return worst & (alone > threshold(score.size))


def balance(
    graph: Graph, mass: Floats, limit: Floats, stated: Mask, loose: Mask, unreached: int = 0
) -> JunctionBalance:
    """Check and adjust the mass flows, each with its 95 % `limit`. A flow of NaN is left free.

    Neither the `stated` openings nor the `loose` ends have to balance. Each of the `unreached`
    openings, which have no leg, accounts for a loose end or else for one junction that is out.
    """
    measured, is_opening = first_known(mass, 0), stated | loose
    scale = float(np.abs(measured).max(initial=0)) or 1.0
    deviation = np.where(is_known(mass), np.fmax(limit / COVERAGE, 1e-5 * scale), 10 * scale)
    net, through = graph.inflow(measured), graph.around(np.abs(measured))
    imbalance = np.where(is_opening | (graph.around(1.0 * np.isnan(mass)) > 0), np.nan, net)

    variance = deviation**2
    spread = np.sqrt(graph.around(variance))
    mismatches = _mismatches(graph, mass, deviation, imbalance, loose & ~stated)
    left = unreached - int(np.sum(loose & ~stated))
    lacking = _lacking(np.abs(imbalance) / spread, mismatches, left)
    solve = Laplacian(graph, graph.grounds(is_opening | lacking)).factor(variance)
    adjusted = measured
    for _ in range(2):  # The second pass removes what rounding left.
        adjusted = adjusted + variance * graph.fall(solve(graph.inflow(adjusted)))

    unexplained = net.copy()
    for mismatch in mismatches:
        if not joins(graph, mismatch).any():
            unexplained[[mismatch.first, mismatch.second]] = 0

    def covariance(edges: Ints) -> Floats:
        return graph.only(edges).fall(solve(graph.only(edges).sources()))

    stiffness = np.where(is_opening | lacking, 0, 1 / graph.around(variance))
    rough = np.fmax(stiffness[graph.start] + stiffness[graph.end], 1e-30)
    return JunctionBalance(
        is_opening=is_opening,
        inflow=(through + net) / 2,
        outflow=(through - net) / 2,
        imbalance=imbalance,
        limit=np.where(is_known(imbalance), COVERAGE * spread, np.nan),
        adjusted=np.where(is_known(mass), adjusted, np.nan),
        mismatches=mismatches,
        blunders=list(snoop(-graph.fall(solve(unexplained)), rough, covariance)),
        lacks_a_leg=lacking,
    )
