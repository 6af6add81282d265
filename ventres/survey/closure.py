"""Test the closure of pressure round loops, allowing for fans and natural ventilation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.mine.closing import closing_loops
from ventres.mine.graph import Graph
from ventres.mine.laplacian import Laplacian
from ventres.mine.loops import Step, independent_loops
from ventres.mine.openings import joined
from ventres.mine.site import Surface
from ventres.physics.constants import GRAVITY
from ventres.physics.flow import natural_pressure
from ventres.survey.accuracy import COVERAGE
from ventres.survey.reduction import LegReadings, Reduced
from ventres.survey.snooping import Blunder, snoop
from ventres.survey.uncertainty import Budget

_UNREAD_OUTSIDE = 0.05  # kg/m³: the limit on an outside density that was not given
_WEATHER = 0.001  # Of a column's weight: legs are not all read at one moment.


@dataclass(frozen=True)
class Sums:
    """The pressures summed round each loop, in Pa. A loop's steps are rows of Legs."""

    loops: list[list[Step]]
    pressure_drop: Floats
    fan: Floats
    natural: Floats
    limit: Floats
    rise: Floats
    through_surface: Mask

    @property
    def misclosure(self) -> Floats:
        return self.pressure_drop - self.fan - self.natural


@dataclass(frozen=True)
class Closure(Sums):
    """The closure of each loop that has all its drops. Each blunder's edges are rows of Legs."""

    lacks_fan: Mask
    blunders: list[Blunder]

    def confirms(self, count: int) -> Mask:
        """Which of `count` legs lie in a loop that closes."""
        found = np.zeros(count, dtype=bool)
        for i in np.flatnonzero((np.abs(self.misclosure) <= self.limit) & ~self.lacks_fan):
            found[[row for row, _ in self.loops[i]]] = True
        return found


@dataclass(frozen=True)
class Inference:
    """Pressure drops inferred for legs that are the only unmeasured leg of a loop.

    `drop` is NaN for other legs. An inference is `made` where the drop runs with the airflow, and
    `loops` are the loops used for those.

    It is `made` where it runs with the flow, and `loops` are the ones spent on those.
    """

    drop: Floats
    limit: Floats
    made: Mask
    shaky: Mask  # Its loop holds a leg that other loops accuse.
    loops: list[list[Step]]


class Loops:
    """Apply Kirchhoff's second law to the loops of a survey.

    Kirchhoff's second law, Σ p = Σ fan + Σ (ρ outside - ρ) g ΔZ, round any loop of legs.

    `rows` is the leg of each edge of `graph`, and `drop` is NaN where a leg has none. The
    `outside` junctions are one, joined by still air.
    """

    def __init__(
        self,
        graph: Graph,
        rows: Ints,
        outside: Mask,
        surface: Surface,
        drop: Floats,
        budget: Budget,
    ) -> None:
        readings, reduced = budget.readings, budget.reduced
        self._graph, self._rows = joined(graph, outside) if graph.size else graph, rows
        self._outside, self._drop, self._budget = outside, drop, budget
        self._outdoors = np.zeros(drop.size, dtype=bool)
        self._outdoors[rows] = graph.touches(outside)
        self._has_fan = bool(readings.fan.any())
        # With no fan stated, what drives the mine is not known.
        self._tested = (is_known(drop) & (~self._outdoors | self._has_fan))[rows]

        read = rows[(is_known(drop) & readings.weighed)[rows]]
        nearby = [read[self._outdoors[read]], read]
        guess = next((float(reduced.density[some].mean()) for some in nearby if some.size), 0.0)
        self._density = surface.known_density or guess
        is_read = surface.known_density and not np.isnan([surface.density, surface.dry_bulb]).all()
        self._density_limit = 0.0 if is_read else _UNREAD_OUTSIDE

        # A mean of two end densities misses the curve of a deep column between them.
        column = np.abs(readings.weighed * first_known(reduced.density, 0) * readings.rise)
        curve = first_known(reduced.density_change / reduced.density, 0) ** 2 / 6
        self._allowance = GRAVITY * column * (_WEATHER + curve)
        self._changes = budget.changes(self._loss)

    def _natural(self, readings: LegReadings, reduced: Reduced) -> Floats:
        push = natural_pressure(reduced.density, readings.rise, self._density)
        return np.where(readings.weighed, push, 0)

    def _loss(self, readings: LegReadings, reduced: Reduced) -> Floats:
        natural = self._natural(readings, reduced)
        return first_known(reduced.pressure_drop, 0) - readings.fan - natural

    def _variance(self, along: Any) -> Floats:
        """Find the variance of each loop's sum. A reading that two legs share may cancel."""
        from scipy.sparse import csr_array

        effects, legs = self._budget.effects, np.arange(self._drop.size)
        variance: Floats = abs(along) @ self._allowance**2
        for reading in dict.fromkeys(effect.reading for effect in effects):
            chosen = [i for i, effect in enumerate(effects) if effect.reading == reading]
            places = np.tile(legs, len(chosen)), np.concatenate([effects[i].source for i in chosen])
            by_source = csr_array((self._changes[chosen].ravel(), places))
            variance += ((along @ by_source) ** 2).sum(axis=1)
        return variance

    def _sums(self, edges: list[list[Step]], rows: Ints) -> Sums:
        from scipy.sparse import csr_array

        readings, reduced, legs = self._budget.readings, self._budget.reduced, rows.tolist()
        loops = [[(legs[edge], sign) for edge, sign in loop] for loop in edges]
        steps = np.array([step for loop in loops for step in loop], dtype=int).reshape(-1, 2)
        pointers = np.cumsum([0, *map(len, loops)])
        along = csr_array((1.0 * steps[:, 1], steps[:, 0], pointers), (len(loops), self._drop.size))
        through_surface, rise = abs(along) @ (1.0 * self._outdoors) > 0, along @ readings.rise
        outdoors = self._density_limit * GRAVITY * rise * through_surface
        return Sums(
            loops=loops,
            pressure_drop=along @ first_known(self._drop, 0),
            fan=along @ readings.fan,
            natural=along @ first_known(self._natural(readings, reduced), 0),
            limit=np.sqrt(self._variance(along) + outdoors**2),
            rise=rise,
            through_surface=through_surface,
        )

    def close(self) -> Closure:
        """Sum a full set of the loops that have every drop, and look for blunders in them."""
        read = is_known(self._drop)[self._rows]
        sums = self._sums(independent_loops(self._graph.only(read)), self._rows[read])
        depth = np.abs(sums.rise[sums.through_surface]).max(initial=0)
        squares = (self._changes**2).sum(axis=0) + self._allowance**2 + 1e-6
        squares += self._outdoors * (self._density_limit * GRAVITY * depth) ** 2
        rows, loss = (
            self._rows[self._tested],
            self._loss(self._budget.readings, self._budget.reduced),
        )
        blunders = _blunders(
            self._graph.only(self._tested), self._outside, loss[rows], squares[rows] / COVERAGE**2
        )
        return Closure(
            **vars(sums),
            lacks_fan=sums.through_surface & (not self._has_fan),
            blunders=[Blunder(rows[b.edges], b.sizes, b.deviations) for b in blunders],
        )

    def infer(self, wanted: Mask, closure: Closure) -> Inference:
        """Infer each wanted drop from its shortest loop: Σ fan + Σ NVP - Σ the other drops."""
        edges = np.flatnonzero((wanted & (~self._outdoors | self._has_fan))[self._rows])
        sums = self._sums(closing_loops(self._graph, self._tested, edges, alone=True), self._rows)
        rows = [loop[0][0] for loop in sums.loops]
        # Underground, a loop that does not come back to its own level lacks an elevation.
        unlevelled = _UNREAD_OUTSIDE * GRAVITY * sums.rise * ~sums.through_surface
        drop, limit = np.full((2, wanted.size), np.nan)
        drop[rows], limit[rows] = -sums.misclosure, np.hypot(sums.limit, unlevelled)
        made, shaky = drop * self._budget.reduced.airflow > 0, np.zeros(wanted.size, dtype=bool)
        accused = {row for blunder in closure.blunders for row in blunder.edges.tolist()}
        shaky[rows] = [any(row in accused for row, _ in loop) for loop in sums.loops]
        return Inference(drop, limit, made, shaky, [x for x in sums.loops if made[x[0][0]]])


def _blunders(graph: Graph, outside: Mask, loss: Floats, variance: Floats) -> list[Blunder]:
    """Fit a pressure to each junction, and test what is left over on each leg."""
    weight = 1 / variance
    solve = Laplacian(graph, graph.grounds(outside)).factor(weight)
    residual = weight * (loss - graph.fall(solve(-graph.inflow(weight * loss))))

    def covariance(edges: Ints) -> Floats:
        some, own = graph.only(edges), weight[edges]
        return np.diag(own) - own[:, None] * some.fall(solve(some.sources())) * own

    return list(snoop(residual, weight, covariance))
