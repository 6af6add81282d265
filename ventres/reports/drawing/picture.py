"""A mine's views with their widths, colours, arrows, marks and labels, ready for the template."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ventres.airways.fields import AIRFLOW
from ventres.arrays import Floats
from ventres.reports.drawing import symbols
from ventres.reports.drawing.colours import ColourScale, scale_of
from ventres.reports.drawing.labels import ZOOMS, Spot, placed, width_of
from ventres.reports.drawing.mine import Mark, Mine
from ventres.reports.drawing.symbols import Stroke
from ventres.reports.drawing.views import WIDTH, View, views
from ventres.reports.markup import render
from ventres.text import figure, shortened

_THINNEST = 1.2  # px
_STILL = 1e-7  # of the largest airflow
_IDLE = 1e-4  # Airways with less than this part of it do not set the scales of colour.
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


@dataclass(frozen=True)
class Picture:
    drawn: list[Drawn]
    scales: list[ColourScale]
    key: list[tuple[Sequence[Stroke], str]]
    caption: str
    width: int = WIDTH
    zooms: tuple[float, ...] = ZOOMS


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


class _Painter:
    def __init__(self, mine: Mine, scales: list[ColourScale]) -> None:
        self.mine, self.scales = mine, scales
        self.size = np.abs(np.nan_to_num(mine.airflow))
        most = self.size.max() or 1
        self.still = _STILL * most
        widest = np.interp(mine.names.size, (30, 600), (8, 5))
        self.widths = _THINNEST + (widest - _THINNEST) * np.sqrt(self.size / most)
        self.flows = [self._flow(edge) for edge in range(mine.names.size)]

    def _flow(self, edge: int) -> str:
        """An airflow's label. It has no sign, since the arrow gives the direction."""
        mine, unit = self.mine, AIRFLOW.unit(self.mine.system)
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
        flow = self.flows[edge] and f": {self.flows[edge]} {AIRFLOW.unit(mine.system).symbol}"
        first = self.scales[0] if self.scales else None
        return Way(
            int(mine.rows[edge]),
            f"{mine.names[edge]}{flow}",
            " ".join(f"{x:.2f},{y:.2f}" for x, y in route.tolist()),
            round(float(self.widths[edge]), 1),
            "".join(str(scale.classes[edge]) for scale in self.scales),
            first.key[first.classes[edge]][0] if first else "grey",
            self.size[edge] <= self.still,
            place if length > 1e-3 else "",
            round(3 + 0.75 * float(self.widths[edge]), 1),
            min(sum(length * zoom < _ARROW_ROOM for zoom in ZOOMS), len(ZOOMS) - 1),
        )

    def marks(self, routes: list[Floats]) -> Iterator[Item]:
        mine = self.mine
        crowded = np.sum(mine.marks.get(Mark.DOOR, 0)) > _FEW_DOORS
        for edge in np.flatnonzero(np.any(list(mine.marks.values()), axis=0)).tolist():
            own = [mark for mark in Mark if mark in mine.marks and mine.marks[mark][edge]]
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
        parts, marks = [_longest_part(route) for route in routes], self.mine.marks
        marked, keen = np.any(list(marks.values()), axis=0), np.zeros(len(routes), dtype=bool)
        for mark in (Mark.CHANGED, Mark.UNMET, Mark.FAN, Mark.REVERSED):
            if mark in marks and (keen | marks[mark]).sum() <= _FEW_KEEN:
                keen |= marks[mark]
        for kind, texts, side in (("flow", self.flows, 1), ("name", self.mine.names, -1)):
            for edge in np.lexsort((-self.size, ~keen)).tolist():
                (x, y), along = parts[edge]
                turn = (math.degrees(math.atan2(along[1], along[0])) + 90) % 180 - 90
                off = side * (16 if marked[edge] else 10 + 0.7 * self.widths[edge])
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


def picture_of(whole: Mine) -> Picture:
    mine = whole.main_airways()
    size = np.abs(mine.airflow)
    idle = size < _IDLE * np.fmax.reduce(size)
    scales = [scale for shade in mine.shades if (scale := scale_of(shade, mine.system, idle))]
    shown = {mark for mark, where in mine.marks.items() if where.any()}
    shown |= {Mark.DOUBT} if mine.doubted is not None and mine.doubted.any() else set()
    key: list[tuple[Sequence[Stroke], str]] = [(symbols.OPENING, "Surface connection")] * bool(
        mine.openings.any()
    )
    key += [(symbols.SYMBOLS[mark], mark.value) for mark in Mark if mark in shown]
    caption = (
        f"Figures are airflows in {AIRFLOW.unit(mine.system).symbol}. Wider lines carry more air."
    )
    if mine is not whole:
        caption = (
            f"Only the {mine.names.size:,} main airways of {whole.names.size:,} are drawn: the "
            f"routes that carry most air. {caption}"
        )
    painter = _Painter(mine, scales)
    drawn = [painter.draw(view) for view in views(mine)]
    if 3 * drawn[0].figures < drawn[-1].figures:  # As where entries run close together.
        drawn.insert(0, drawn.pop())
    return Picture(drawn, scales, key, caption)


def standalone(mine: Mine) -> str:
    """The first view as one SVG, with its key, and with what there is room for unzoomed."""
    picture, x, y, key = picture_of(mine), 10.0, 16, []
    entries: list[tuple[Sequence[Stroke], str]] = []
    for scale in picture.scales[:1]:
        entries.append(((), scale.title))
        entries += [((Stroke("M-9-3h18v6h-18z", colour, "none"),), w) for colour, w in scale.key]
    for strokes, words in (*entries, *picture.key):
        needs = 1.1 * width_of(words) + (38 if strokes else 12)
        x, y = (10, y + 24) if x + needs > WIDTH else (x, y)
        key.append((x, y, strokes, words))
        x += needs
    return render("reports/drawing/standalone.svg", picture=picture, placed=key, foot=y + 24)
