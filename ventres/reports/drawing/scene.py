"""The data of the 3D view, which the report's script turns and paints."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ventres.airways.fields import LENGTH
from ventres.arrays import Floats
from ventres.reports.drawing import symbols
from ventres.reports.drawing.colours import ColourScale
from ventres.reports.drawing.mine import Mark, Mine
from ventres.reports.drawing.painter import Painter
from ventres.reports.drawing.space import space_of

_BOW = 0.02  # of the mine's size, between straight airways that join the same two junctions
_OPENING = "Surface connection"


@dataclass(frozen=True)
class Scene:
    """`data` is for the script. Its lengths are in `unit`, with X and Y from the mine's corner.

    A scene that `leads` is shown first: it has ramps that plan and section would hide.
    """

    data: dict[str, Any]
    caption: str
    unit: str
    types: list[str]
    leads: bool


def _parted(routes: list[Floats], size: float) -> list[Floats]:
    """Bow apart the straight airways that would lie on one another."""
    together, routes = defaultdict(list), list(routes)
    for edge, route in enumerate(routes):
        if len(route) == 2:
            together[tuple(sorted(map(tuple, route.tolist())))].append(edge)
    for ends, edges in together.items():
        if len(edges) < 2:
            continue
        along = np.subtract(*ends)
        across = np.array([-along[1], along[0], 0]) if along[:2].any() else np.array([1.0, 0, 0])
        step = min(_BOW * size, float(np.linalg.norm(along)) / 3) * across / np.linalg.norm(across)
        for number, edge in enumerate(edges):
            start, end = routes[edge]
            bow = start + np.outer((0.2, 0.8), end - start) + (number - (len(edges) - 1) / 2) * step
            routes[edge] = np.vstack([start, bow, end])
    return routes


def scene_of(mine: Mine, scales: Sequence[ColourScale]) -> Scene | None:
    """Make the 3D view of every airway, if the junctions have X, Y and elevations."""
    space = space_of(mine)
    if isinstance(space, str) or not space.has_heights:
        return None
    every = np.concatenate(space.routes)
    if not (size := float(np.ptp(every, axis=0).max())):
        return None
    origin, unit = every.min(axis=0) * (1, 1, 0), LENGTH.unit(mine.system)
    painter = Painter(mine, scales)
    types = [] if mine.types is None else sorted(set(mine.types))
    number_of = {name: number for number, name in enumerate(types)}

    def shown(points: Floats) -> list[float]:
        return list(np.round(unit.from_si(points - origin), 2).ravel().tolist())

    def sign_at(junction: int) -> str:
        if mine.doubted is not None and mine.doubted[junction]:
            return Mark.DOUBT.value
        return _OPENING if mine.openings[junction] else ""

    routes = _parted(space.routes, size)
    heading = np.where(painter.is_still, 0, np.sign(np.nan_to_num(mine.airflow))).astype(int)
    airways = [
        [
            int(mine.rows[edge]),
            str(mine.names[edge]),
            painter.flows[edge],
            round(float(painter.widths[edge]), 1),
            painter.classes(edge),
            int(heading[edge]),
            int(painter.is_still[edge]),
            0 if mine.types is None else number_of[mine.types[edge]],
            [mark.value for mark in painter.marks_on(edge)],
            [int(space.graph.start[edge]), int(space.graph.end[edge])],
            shown(routes[edge]),
        ]
        for edge in painter.by_interest().tolist()
    ]
    junctions = [
        [str(mine.graph.names[junction]), sign_at(junction), *shown(point)]
        for junction, point in zip(space.junction.tolist(), space.points, strict=True)
    ]
    signs = {mark.value: strokes for mark, strokes in symbols.SYMBOLS.items()}
    data = {
        "airways": airways,
        "junctions": junctions,
        "symbols": signs | {_OPENING: symbols.OPENING},
        "colours": [[colour for colour, _ in scale.key] for scale in scales],
        "unit": unit.symbol,
        "flowUnit": painter.unit.symbol,
    }
    caption = f"{space.guessed}{space.guessed_heights} {painter.caption}".strip()
    leads = bool(mine.paths) and bool(np.ptp(every[:, 2]) > 0.1 * size)
    return Scene(data, caption, unit.symbol, types if len(types) > 1 else [], leads)
