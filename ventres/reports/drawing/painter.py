"""The widths, colours, arrows, marks and labels of a mine's airways."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ventres.airways.fields import AIRFLOW
from ventres.arrays import Floats, Ints, Mask
from ventres.reports.drawing import symbols
from ventres.reports.drawing.colours import ColourScale
from ventres.reports.drawing.labels import ZOOMS, Spot, placed, width_of
from ventres.reports.drawing.mine import Mark, Mine
from ventres.reports.drawing.symbols import Stroke
from ventres.reports.drawing.views import View
from ventres.text import figure, shortened

_THINNEST = 1.2  # px
_STILL = 1e-7  # of the largest airflow
_MARK_WIDTH, _ARROW_ROOM = 19, 24  # px
_FEW_KEEN = 12  # The most fans and changes whose airflows are placed first.
_FEW_DOORS = 30  # Past this, each waits for room.
_FEW_POINTS, _STRAIGHT = 4, math.cos(math.radians(50))


class Way(NamedTuple):
    """An airway's line. `arrow` is its place and turn, or empty where the air has no way."""

    row: int
    title: str
    points: str
    width: float
    classes: str
    colour: str
    is_still: bool
    arrow: str
    arrow_size: float
    tier: int


class Item(NamedTuple):
    """A mark, or a label of some `kind`. `row` is its airway's, or None at a junction."""

    spot: Spot
    row: int | None
    strokes: Sequence[Stroke] = ()
    text: str = ""
    kind: str = ""


class Drawn(NamedTuple):
    view: View
    ways: list[Way]
    items: list[tuple[Item, int]]
    junctions: dict[str, tuple[float, float]]

    @property
    def figures(self) -> int:
        """How many airflows can be read unzoomed."""
        return sum(item.kind == "flow" and not tier for item, tier in self.items)


def _longest_part(route: Floats, at: float = 0.5) -> tuple[Floats, Floats]:
    """Where a route's words go: the point `at` part of its longest straight, and that as a vector.

    On a real path, a run of short steps that hardly turns counts as a straight.
    """
    steps, ends = np.diff(route, axis=0), list(range(len(route)))
    if len(route) > _FEW_POINTS and np.hypot(*steps.T).max() < 2 * _ARROW_ROOM:
        ends, turns = [0], np.arctan2(steps[:, 1], steps[:, 0]).tolist()
        for point, turn in enumerate(turns):
            if math.cos(turn - turns[ends[-1]]) < _STRAIGHT:
                ends.append(point)
        ends.append(len(steps))
    chords = np.diff(route[ends], axis=0)
    best = int(np.argmax(np.hypot(chords[:, 0], 0.3 * chords[:, 1])))
    first, last = ends[best : best + 2]
    if last == first + 1:
        return route[first] + at * chords[best], chords[best]
    along = np.r_[0, np.hypot(*steps[first:last].T).cumsum()]
    place = [np.interp(at * along[-1], along, values) for values in route[first : last + 1].T]
    return np.array(place), chords[best]


class Painter:
    def __init__(self, mine: Mine, scales: Sequence[ColourScale]) -> None:
        self.mine, self.scales, self.unit = mine, scales, AIRFLOW.unit(mine.system)
        self.size = np.abs(np.nan_to_num(mine.airflow))
        most = self.size.max() or 1
        self.still = _STILL * most
        widest = np.interp(mine.names.size, (30, 600), (8, 5))
        self.widths = _THINNEST + (widest - _THINNEST) * np.sqrt(self.size / most)
        self.flows = [self._flow(edge) for edge in range(mine.names.size)]
        self.is_still = self.size <= self.still
        self.caption = f"Figures are airflows in {self.unit.symbol}. Wider lines carry more air."
        if np.isnan(mine.airflow).all():  # A layout that is yet to be solved.
            self.widths[:], self.is_still[:], self.caption = widest / 2, False, ""

    def classes(self, edge: int) -> str:
        """An airway's place in the key of each scale of colour, as a digit for each."""
        return "".join(str(scale.classes[edge]) for scale in self.scales)

    def marks_on(self, edge: int) -> list[Mark]:
        return [mark for mark in Mark if mark in self.mine.marks and self.mine.marks[mark][edge]]

    def _keen(self) -> Mask:
        """The few fans and changes whose airflows matter most."""
        marks, keen = self.mine.marks, np.zeros(self.size.size, dtype=bool)
        for mark in (Mark.CHANGED, Mark.UNMET, Mark.FAN, Mark.REVERSED):
            if mark in marks and (keen | marks[mark]).sum() <= _FEW_KEEN:
                keen |= marks[mark]
        return keen

    def by_interest(self) -> Ints:
        """The airways in the order in which their labels get room."""
        return np.lexsort((-self.size, ~self._keen()))

    def _flow(self, edge: int) -> str:
        """An airflow's label. It has no sign, since the arrow gives the direction."""
        mine, unit = self.mine, self.unit
        if np.isnan(mine.airflow[edge]):
            return ""
        flows = [mine.airflow[edge], *([] if mine.before is None else [mine.before[edge]])]
        sizes = (unit.from_si(abs(flow)) * (abs(flow) > self.still) for flow in flows)
        now, *was = dict.fromkeys(figure(size, 3) for size in sizes)
        return f"{now} (was {was[0]})" if was else now

    def way(self, edge: int, route: Floats) -> Way:
        mine, (middle, along) = self.mine, _longest_part(route)
        along = along * np.sign(np.nan_to_num(mine.airflow[edge]))
        length, turn = math.hypot(*along), math.degrees(math.atan2(along[1], along[0]))
        place = f"translate({middle[0]:.2f} {middle[1]:.2f})rotate({turn:.0f})"
        flow = self.flows[edge] and f": {self.flows[edge]} {self.unit.symbol}"
        first = self.scales[0] if self.scales else None
        return Way(
            int(mine.rows[edge]),
            f"{mine.names[edge]}{flow}",
            " ".join(f"{x:.2f},{y:.2f}" for x, y in route.tolist()),
            round(float(self.widths[edge]), 1),
            self.classes(edge),
            first.key[first.classes[edge]][0] if first else "grey",
            bool(self.is_still[edge]),
            place if length > 1e-3 else "",
            round(3 + 0.75 * float(self.widths[edge]), 1),
            min(sum(length * zoom < _ARROW_ROOM for zoom in ZOOMS), len(ZOOMS) - 1),
        )

    def marks(self, routes: list[Floats]) -> Iterator[Item]:
        mine = self.mine
        crowded = np.sum(mine.marks.get(Mark.DOOR, 0)) > _FEW_DOORS
        for edge in np.flatnonzero(np.any(list(mine.marks.values()), axis=0)).tolist():
            own = self.marks_on(edge)
            (x, y), along = _longest_part(routes[edge], 0.25 if mine.airflow[edge] < 0 else 0.75)
            way = along / (math.hypot(*along) or 1) if along.any() else np.array([1.0, 0])
            for number, mark in enumerate(own):
                off = _MARK_WIDTH * (number - (len(own) - 1) / 2) * way
                off += 0 if along.any() else (_MARK_WIDTH * len(own) / 2 + 6, 0)
                waits = crowded and mark is Mark.DOOR
                room = math.hypot(*along) / 2 if waits else math.inf
                spot = Spot(x, y, _MARK_WIDTH, (off[0], off[1]), room=room, always=not waits)
                yield Item(spot, int(mine.rows[edge]), symbols.SYMBOLS[mark], kind=mark.value)

    def labels(self, routes: list[Floats]) -> Iterator[Item]:
        """Every airflow, under its line, and then every name, over it. Most air goes first.

        The airflows of a few fans and changes go before all, and may be longer than their lines.
        """
        parts, keen = [_longest_part(route) for route in routes], self._keen()
        for kind, texts, side in (("flow", self.flows, 1), ("name", self.mine.names, -1)):
            for edge in self.by_interest().tolist():
                (x, y), along = parts[edge]
                turn = (math.degrees(math.atan2(along[1], along[0])) + 90) % 180 - 90
                off = side * (16 if self.marks_on(edge) else 10 + 0.7 * self.widths[edge])
                room = math.inf if keen[edge] and kind == "flow" else 0.95 * math.hypot(*along)
                if room and (text := shortened(texts[edge])):
                    spot = Spot(x, y, width_of(text), (0, off), turn, room, shy=True, flips=True)
                    yield Item(spot, int(self.mine.rows[edge]), text=text, kind=kind)

    def junctions(self, view: View) -> tuple[list[Item], list[Item]]:
        """What matters most among the junctions' marks and names, and the rest."""
        mine, first, rest = self.mine, [], []
        shortest = np.full(mine.graph.size, np.inf)
        lengths = np.array([math.dist(route[0], route[-1]) or np.inf for route in view.routes])
        for ends in (mine.graph.start, mine.graph.end):
            np.minimum.at(shortest, ends, lengths)
        for (x, y), junction in zip(view.points.tolist(), view.junction.tolist(), strict=True):
            name, is_open = shortened(mine.graph.names[junction]), mine.openings[junction]
            is_doubted = mine.doubted is not None and mine.doubted[junction]
            if is_open or is_doubted:
                strokes = symbols.SYMBOLS[Mark.DOUBT] if is_doubted else symbols.OPENING
                kind = Mark.DOUBT.value if is_doubted else "Surface connection"
                first.append(Item(Spot(x, y, 12, always=True), None, strokes, kind=kind))
                label = Spot(x, y, width_of(name), (0, -17), flips=True)
                first.append(Item(label, None, text=name, kind="junction"))
            else:
                room = shortest[junction] / 3
                dot = Spot(x, y, 6, room=room)
                rest.append(Item(dot, None, symbols.JUNCTION))
                label = Spot(x, y, width_of(name), (0, -13), room=2.5 * room, shy=True)
                rest.append(Item(label, None, text=name, kind="junction"))
        return first, rest

    def draw(self, view: View) -> Drawn:
        order = np.argsort(self.size, kind="stable").tolist()
        first, rest = self.junctions(view)
        items = [*self.marks(view.routes), *first, *self.labels(view.routes), *rest]
        spots = placed([item.spot for item in items], view.routes)
        ranked = [(it._replace(spot=s), tier) for it, (s, tier) in zip(items, spots, strict=True)]
        names = (self.mine.graph.names[junction] for junction in view.junction.tolist())
        places = dict(zip(names, map(tuple, view.points.round(2).tolist()), strict=True))
        return Drawn(view, [self.way(e, view.routes[e]) for e in order], ranked[::-1], places)
