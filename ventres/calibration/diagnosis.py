"""Diagnose the model: airways that the readings cannot tell apart, and a missing airway."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints, first_known, sums
from ventres.calibration.posterior import Posterior
from ventres.calibration.readings import Quantity, Readings
from ventres.calibration.screening import Screened
from ventres.mine.graph import Graph
from ventres.network.layout import Layout

# The width of the limits after the readings, as a part of that before.
DETERMINED, NARROWED = 0.5, 0.85
_MOST_TRIED = 300  # junctions, as ends of a missing airway
_EXPLAINED = 0.7  # of the misfit of the readings left out, which a missing airway must account for


def narrowing(before: Floats, after: Floats) -> Floats:
    """Return the ratio of the deviations after and before the fit, or 1 if both are 0."""
    with np.errstate(all="ignore"):
        return first_known(np.sqrt(after / before), 1)


def chains(layout: Layout) -> Ints:
    """A label for each airway, shared by those in series with no junction of three between them."""
    graph, count = layout.named, layout.named.start.size
    through = (graph.degree == 2) & ~layout.openings
    ends, airways = np.r_[graph.start, graph.end], np.tile(np.arange(count), 2)
    pairs = airways[through[ends]][np.argsort(ends[through[ends]], kind="stable")].reshape(-1, 2)
    return Graph([""] * count, pairs[:, 0], pairs[:, 1]).parts()


def unparted(screened: Screened, readings: Readings) -> list[Ints]:
    """Find the airways in series for which the readings give only the total resistance."""
    circuit, posterior = screened.estimate.circuit, screened.posterior
    layout, rational = circuit.layout, circuit.airways.stated_resistance
    loose = posterior.prior.total[: rational.size] > 0
    loose[readings.row[screened.used & (readings.quantity == Quantity.PRESSURE_DROP)]] = False
    chain = chains(layout)
    total = sums(chain, rational * loose, chain.max() + 1)
    weights = rational * loose / np.where(total > 0, total, 1)[chain]
    together = narrowing(*posterior.of_sums(chain, weights))
    several = np.bincount(chain, loose) > 1
    return [
        np.flatnonzero(loose & (chain == c))
        for c in np.flatnonzero(several & (together < NARROWED))
    ]


@dataclass(frozen=True)
class MissingAirway:
    """An airway that the model may lack, with its mass flow from `start` to `end`."""

    start: int
    end: int
    mass_flow: float


def missing_airway(screened: Screened, readings: Readings) -> MissingAirway | None:
    """The one airway whose air would account for the readings that were left out, if there is one.

    A mass flow m from junction a to b moves the readings by m d, where d = s_b - s_a, and s is
    their response to a supply. With ν their misfit, the best m lowers χ² by (dᵀ S⁻¹ ν)² / dᵀ S⁻¹ d.
    """
    out, estimate, response = ~screened.used, screened.estimate, screened.posterior.response
    if np.unique(readings.row[out]).size < 2:
        return None
    every = Posterior(estimate, screened.posterior.prior, readings, readings.deviation**2)
    supplies = every.whitener @ response.of_supplies(readings.quantity, readings.row)
    misfit, fitted = every.whitener @ every.innovation, screened.posterior
    unexplained = misfit @ misfit - ((fitted.whitener @ fitted.innovation) ** 2).sum()
    graph, pull = estimate.circuit.layout.graph, misfit @ supplies

    near = np.zeros(graph.size, dtype=bool)
    near[np.r_[graph.start[readings.row[out]], graph.end[readings.row[out]]]] = True
    alone = pull**2 / np.maximum((supplies**2).sum(axis=0), 1e-30)
    tried = np.lexsort((-alone, ~near, ~estimate.circuit.layout.used))[:_MOST_TRIED]
    tried = tried[estimate.circuit.layout.used[tried]]
    products, pull = supplies[:, tried].T @ supplies[:, tried], pull[tried]
    size = products.diagonal()[:, None] + products.diagonal() - 2 * products
    rise = pull - pull[:, None]  # From the row's junction to the column's.
    potential = estimate.balance.potential[tried]
    downhill = (rise > 0) & (potential[:, None] > potential) & (size > 1e-9 * size.max())
    gain = np.where(downhill, rise**2, 0) / np.where(downhill, size, 1)
    # Of pairs that the readings cannot tell apart, take the one beside the doubted readings.
    favoured = gain * (1 + 0.02 * near[tried][:, None] + 0.02 * near[tried])
    start, end = np.unravel_index(favoured.argmax(), gain.shape)
    if gain[start, end] < _EXPLAINED * unexplained:
        return None
    return MissingAirway(
        int(tried[start]), int(tried[end]), float(rise[start, end] / size[start, end])
    )
