"""The data from which a mine is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts
from ventres.inputs.field import Field, System
from ventres.mine.graph import Graph
from ventres.mine.site import Site

MOST_DRAWN = 2000  # airways


class Mark(Enum):
    """A symbol on an airway, with its words in the key."""

    FAN = "Fan"
    BOOSTER = "Booster needed"
    DOOR = "Door or regulator"
    CLOSED = "Closed"
    REVERSED = "Reversed"
    NEW = "New airway"
    CHANGED = "Changed"
    UNMET = "Requirement not met"
    UNSURE = "Requirement unsure"
    DOUBT = "To check"
    AGAIN = "Measure again"
    MEASURE = "Measure next"


@dataclass(frozen=True)
class Shade:
    """A result to colour by: by its size, or if it is `signed` on either side of zero."""

    field: Field
    values: Floats
    signed: bool = False


def _main_routes(graph: Graph, openings: Mask, flow: Floats) -> Ints:
    """The edges of most air, each with its strongest way in from an opening and out to one."""
    tail, head = np.where(flow < 0, [graph.end, graph.start], [graph.start, graph.end]).tolist()
    order = np.argsort(-np.abs(flow), kind="stable").tolist()
    feeds = {head[edge]: edge for edge in reversed(order) if not openings[head[edge]]}
    drains = {tail[edge]: edge for edge in reversed(order) if not openings[tail[edge]]}
    kept: dict[int, None] = {}
    for first in order:
        route = {} if first in kept else {first: None}
        for onward, ends in ((feeds, tail), (drains, head)):
            edge = onward.get(ends[first])
            while edge is not None and edge not in kept and edge not in route:
                route[edge], edge = None, onward.get(ends[edge])
        if kept and len(kept) + len(route) > MOST_DRAWN:
            break
        kept |= route
    return np.sort(list(kept)[:MOST_DRAWN])


@dataclass(frozen=True)
class Mine:
    """A mine to draw, as SI arrays by edge of `graph`. `openings` and `doubted` are by junction.

    `rows` are the edges' rows in the job's main table. With flows from `before` a change, the
    schematic is laid out as it was then, so that the two can be compared.

    `paths` has each airway's points between its junctions, from its start to its end: k rows of
    X, Y and elevation, and no rows if it is straight. `types` has each airway's type, or "".
    """

    names: Texts
    rows: Ints
    graph: Graph
    openings: Mask
    site: Site
    rise: Floats
    airflow: Floats
    shades: Sequence[Shade]
    marks: Mapping[Mark, Mask]
    system: System
    doubted: Mask | None = None
    before: Floats | None = None
    paths: Sequence[Floats] | None = None
    types: Texts | None = None
    types_first: bool = False  # Whether the types give the colours that are seen first.

    def main_airways(self) -> "Mine":
        """The mine, cut down to its main airways if it is too large to draw."""
        if self.names.size <= MOST_DRAWN:
            return self
        flow = (
            self.airflow
            if self.before is None
            else np.where(self.airflow, self.airflow, self.before)
        )
        kept = _main_routes(self.graph, self.openings, np.nan_to_num(flow))
        return replace(
            self,
            names=self.names[kept],
            rows=self.rows[kept],
            graph=self.graph.only(kept),
            rise=self.rise[kept],
            airflow=self.airflow[kept],
            shades=[replace(shade, values=shade.values[kept]) for shade in self.shades],
            marks={mark: where[kept] for mark, where in self.marks.items()},
            before=None if self.before is None else self.before[kept],
            paths=None if self.paths is None else [self.paths[edge] for edge in kept],
            types=None if self.types is None else self.types[kept],
        )
