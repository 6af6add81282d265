"""Where each junction and airway goes on the page: in plan, in section, and in a schematic."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ventres.airways.fields import LENGTH
from ventres.arrays import Floats, Ints, first_known
from ventres.inputs.field import amount
from ventres.mine.graph import Graph
from ventres.reports.drawing import schematic
from ventres.reports.drawing.mine import Mine
from ventres.reports.drawing.space import Space, places, space_of

WIDTH, TALLEST, LOWEST = 1200, 560, 300  # px
_MARGIN = np.array([70, 45])
_WIDEST_COLUMN, _TALLEST_ROW = 260, 110  # px
_FLATTEST = 0.2  # of the page's height, which a section is stretched to fill
_MOST_HIDDEN = 6  # px of an airway that may lie under another
_BOW = 34  # px between airways that join the same two junctions


@dataclass(frozen=True)
class View:
    """In px from the top left. `routes` run from each airway's start to its end.

    `junction` is the mine's junction for each of the `points`. `scale` is a bar's px and words.
    """

    name: str
    caption: str
    height: int
    points: Floats
    junction: Ints
    routes: list[Floats]
    scale: tuple[float, str] | None = None


def _bow(one: Floats, other: Floats, aside: Floats) -> Floats:
    return np.array(
        [one, one + (other - one) / 5 + aside, other - (other - one) / 5 + aside, other]
    )


def _bowed(routes: list[Floats], room: float) -> list[Floats]:
    """Airways that would lie on one another stand apart, and one that returns makes a loop."""
    together = defaultdict(list)
    for edge, route in enumerate(routes):
        if len(route) == 2:
            together[tuple(sorted(map(tuple, route.round(3).tolist())))].append(edge)
    for ends, edges in together.items():
        one, other = np.array(ends)
        along = other - one
        if len(edges) > 1 and (length := float(np.hypot(*along))):
            step = min(_BOW, length / 3, 1.4 * room / len(edges)) * along[::-1] * (1, -1) / length
            for number, edge in enumerate(edges):
                aside = (number - (len(edges) - 1) / 2) * step
                route = _bow(one, other, aside)
                routes[edge] = route if np.allclose(routes[edge][0], one, 0, 1e-3) else route[::-1]
    return routes


def _unstacked(routes: list[Floats]) -> list[Floats]:
    """An airway that lies along part of another, as it is seen, bows aside from it."""
    lines = defaultdict(list)
    for edge, route in enumerate(routes):
        if len(route) == 2 and (length := math.dist(*route)) > _MOST_HIDDEN:
            turn = round(math.atan2(*(route[1] - route[0])[::-1]) % math.pi, 2) % 3.14
            along = np.array([math.cos(turn), math.sin(turn)])
            across = along[::-1] * (1, -1)
            lines[turn, round(route[0] @ across)].append((length, edge, route @ along, across))
    for line in lines.values():
        lanes: dict[int, list[Floats]] = defaultdict(list)
        for length, edge, span, across in sorted(line, key=lambda one: one[:2]):
            low, high = min(span) + _MOST_HIDDEN, max(span) - _MOST_HIDDEN
            lane = 0
            while any(max(other) > low and min(other) < high for other in lanes[lane]):
                lane += 1
            lanes[lane].append(span)
            if lane:
                aside = (-1) ** lane * min((lane + 1) // 2 * _BOW / 2, length / 3, _BOW) * across
                routes[edge] = _bow(routes[edge][0], routes[edge][1], aside)
    return routes


def _loops(graph: Graph, routes: list[Floats], size: float) -> list[Floats]:
    ring = size * np.array([[0, 0], [-0.6, -1], [0.6, -1], [0, 0]])
    return [
        route[0] + ring if shut and not np.ptp(route, axis=0).any() else route
        for route, shut in zip(routes, graph.start == graph.end, strict=True)
    ]


def _straightened(route: Floats) -> Floats:
    """Remove the points of a route that lie in line with their neighbours."""
    if len(route) < 3:
        return route
    steps = np.diff(route, axis=0)
    turns = np.abs(steps[1:, 0] * steps[:-1, 1] - steps[1:, 1] * steps[:-1, 0]) > 1e-6
    return route[np.r_[True, turns, True]]


def _centred(points: Floats) -> tuple[Floats, int]:
    """What to add to points in px, to centre them on the page; and the page's height."""
    low, high = points.min(axis=0), points.max(axis=0)
    height = max(math.ceil(high[1] - low[1] + 2 * _MARGIN[1]), LOWEST)
    return np.array([WIDTH, height]) / 2 - (low + high) / 2, height


def _schematic(mine: Mine, caption: str) -> View:
    guide = (
        mine.airflow if mine.before is None else np.where(mine.before, mine.before, mine.airflow)
    )
    flow = np.abs(first_known(guide, 1))
    both_ways = np.abs(mine.graph.inflow(first_known(guide, 1))) < 0.999 * mine.graph.around(flow)
    graph, junction = places(mine, mine.openings & both_ways)
    points, routes = schematic.lay_out(graph, guide)
    every = np.concatenate(routes)

    # A gap whose airways climb or fall a long way is given more room.
    steep = np.zeros(int(every[:, 0].max()) + 1)
    for route in routes:
        gaps = np.maximum(route[1:, 0], route[:-1, 0]).astype(int)
        np.maximum.at(steep, gaps, np.abs(np.diff(route[:, 1])))
    across = np.cumsum(np.sqrt(1 + steep / 4))
    room = (np.array([WIDTH, TALLEST]) - 2 * _MARGIN) / np.maximum(
        [np.ptp(across), np.ptp(every[:, 1])], 1e-9
    )
    column, row = np.minimum(room, (_WIDEST_COLUMN, _TALLEST_ROW))

    def placed(some: Floats) -> Floats:
        return np.asarray(np.c_[across[some[:, 0].astype(int)] * column, some[:, 1] * row])

    shift, height = _centred(placed(every))
    lines = _bowed([_straightened(placed(route) + shift) for route in routes], row)
    lines = _loops(graph, lines, min(_BOW, row, column))
    caption = f"Not to scale. The air runs from left to right. {caption}".strip()
    return View("Schematic", caption, height, placed(points) + shift, junction, lines)


def _to_scale(mine: Mine, name: str, caption: str, space: Space, axes: list[int]) -> View:
    """Make a view to scale. `axes` are those of the space that run across the page and up it."""
    every = np.concatenate(space.routes)[:, axes]
    room = (np.array([WIDTH, TALLEST]) - 2 * _MARGIN) / np.maximum(np.ptp(every, axis=0), 1e-9)
    scale, stretch = room.min(), 1
    if name == "Section" and scale < _FLATTEST * room[1]:
        stretch = max(n for n in (2, 5, 10, 20, 50) if n == 2 or n * scale <= 0.6 * room[1])
        caption += f" Heights are stretched {stretch} times."
    origin, factors = every.mean(axis=0), scale * np.array([1, -stretch])
    shift, height = _centred((every - origin) * factors)
    points, *routes = (
        (some[:, axes] - origin) * factors + shift for some in (space.points, *space.routes)
    )
    lines = _loops(space.graph, _unstacked(_bowed(routes, _BOW / 2)), _BOW / 2)
    unit = LENGTH.unit(mine.system)
    bar = float(unit.to_si(10 ** math.floor(math.log10(unit.from_si(250 / scale)))))
    words = amount(bar, unit)
    return View(name, caption, height, points, space.junction, lines, (bar * scale, words))


def views(mine: Mine) -> list[View]:
    """Make the views of a mine, starting with the one to show first."""
    if isinstance(space := space_of(mine), str):
        return [_schematic(mine, space)]
    east, north, up = np.ptp(np.concatenate(space.routes), axis=0)
    found = []
    if east or north:
        lines = (
            "A vertical airway" if mine.paths else "Airways are drawn straight, and a vertical one"
        )
        caption = f"North is up. {lines} is a dot.{space.guessed}"
        found.append(_to_scale(mine, "Plan", caption, space, [0, 1]))
    if up:
        along, facing = (0, "north") if east >= north else (1, "west")
        caption = f"Looking {facing}.{space.guessed}{space.guessed_heights}"
        found.append(_to_scale(mine, "Section", caption, space, [along, 2]))
    flat = found and found[0].name == "Plan" and not (east and north)
    return [*(found[::-1] if flat else found), _schematic(mine, "")]
