"""The closure of pressure round loops, allowing for fans and natural ventilation."""

from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Ints, Mask, first_known, known
from ventres.mine.graph import Graph
from ventres.mine.laplacian import Laplacian
from ventres.mine.loops import Step, independent_loops
from ventres.physics.constants import GRAVITY
from ventres.physics.flow import natural_pressure
from ventres.survey.accuracy import COVERAGE
from ventres.survey.reduction import Readings, Reduced
from ventres.survey.snooping import Blunder, snoop
from ventres.survey.uncertainty import Budget

_UNREAD_OUTSIDE = 0.05  # kg/m³: the limit on an outside density that was not given
_WEATHER = 0.001  # Of a column's weight: legs are not all read at one moment.


@dataclass(frozen=True)
class Closure:
    """For each loop, sums in Pa along it. Its steps, and each blunder's edges, are rows of Legs."""

    loops: list[list[Step]]
    pressure_drop: Floats
    fan: Floats
    natural: Floats
    limit: Floats
    rise: Floats
    through_surface: Mask
    lacks_fan: Mask
    blunders: list[Blunder]

    @property
    def misclosure(self) -> Floats:
        return self.pressure_drop - self.fan - self.natural


def close_loops(
    whole: Graph,
    rows: Ints,
    drop: Floats,
    readings: Readings,
    reduced: Reduced,
    budget: Budget,
    surface_density: float | None,
) -> Closure:
    """Close the loops of the legs that have a `drop`. `rows` is the leg of each of the edges."""
    from scipy.sparse import csr_array

    graph, rows = whole.only(known(drop[rows])), rows[known(drop[rows])]
    at_surface = graph.touches(graph.at_surface)
    weighed = readings.weighed
    nearby = [rows[weighed[rows] & at_surface], rows[weighed[rows]]]
    guess = next((float(reduced.density[some].mean()) for some in nearby if some.size), 0.0)
    outside = surface_density or guess

    def natural(readings: Readings, reduced: Reduced) -> Floats:
        return np.where(weighed, natural_pressure(reduced.density, readings.rise, outside), 0)

    def loss(readings: Readings, reduced: Reduced) -> Floats:
        return first_known(reduced.pressure_drop, 0) - readings.fan - natural(readings, reduced)

    loops = [[(int(rows[edge]), sign) for edge, sign in loop] for loop in independent_loops(graph)]
    steps = np.array([step for loop in loops for step in loop], dtype=int).reshape(-1, 2)
    pointers = np.cumsum([0, *map(len, loops)])
    along = csr_array((1.0 * steps[:, 1], steps[:, 0], pointers), (len(loops), drop.size))

    # A mean of two end densities misses the curve of a deep column between them.
    column = np.abs(weighed * first_known(reduced.density, 0) * GRAVITY * readings.rise)
    allowance = column * (
        _WEATHER + first_known(reduced.density_change / reduced.density, 0) ** 2 / 6
    )
    changes, legs = budget.changes(loss), np.arange(drop.size)
    variance = abs(along) @ allowance**2
    for reading in {effect.reading for effect in budget.effects}:
        chosen = [i for i, effect in enumerate(budget.effects) if effect.reading == reading]
        sources = np.concatenate([budget.effects[i].source for i in chosen])
        by_source = csr_array((changes[chosen].ravel(), (np.tile(legs, len(chosen)), sources)))
        variance += ((along @ by_source) ** 2).sum(axis=1)
    outdoors = np.zeros(drop.size)
    outdoors[rows] = at_surface
    through_surface, rise = abs(along) @ outdoors > 0, along @ readings.rise
    if surface_density is None:
        variance += (_UNREAD_OUTSIDE * GRAVITY * rise * through_surface) ** 2

    has_fan = bool(readings.fan.any())
    leg_variance = ((changes**2).sum(axis=0) + allowance**2 + 1e-6)[rows] / COVERAGE**2
    if surface_density is None:
        depth = _UNREAD_OUTSIDE * GRAVITY * np.abs(rise[through_surface]).max(initial=0)
        leg_variance += at_surface * (depth / COVERAGE) ** 2
    tested = ~at_surface | has_fan  # With no fan stated, what drives the mine is not known.
    blunders = _blunders(
        graph.only(tested), loss(readings, reduced)[rows][tested], leg_variance[tested]
    )
    return Closure(
        loops=loops,
        pressure_drop=along @ first_known(drop, 0),
        fan=along @ readings.fan,
        natural=along @ first_known(natural(readings, reduced), 0),
        limit=np.sqrt(variance),
        rise=rise,
        through_surface=through_surface,
        lacks_fan=through_surface & (not has_fan),
        blunders=[Blunder(rows[tested][b.edges], b.sizes, b.deviations) for b in blunders],
    )


def _blunders(graph: Graph, loss: Floats, variance: Floats) -> list[Blunder]:
    """Fit a pressure to each junction, and test what is left over on each leg."""
    weight = 1 / variance
    solve = Laplacian(graph, graph.grounds(graph.at_surface)).factor(weight)
    residual = weight * (loss - graph.fall(solve(-graph.inflow(weight * loss))))

    def covariance(edges: Ints) -> Floats:
        some, own = graph.only(edges), weight[edges]
        return np.diag(own) - own[:, None] * some.fall(solve(some.sources())) * own

    return list(snoop(residual, weight, covariance))
