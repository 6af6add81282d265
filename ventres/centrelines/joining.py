"""Join drawn lines into a network, in 3D. `docs/theory/centrelines.md` has the method."""

from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats, Ints, Texts, sums
from ventres.centrelines import joined as kinds
from ventres.centrelines.contacts import possible_joins, possible_misses
from ventres.centrelines.joined import Joined, Joins
from ventres.centrelines.lines import Lines
from ventres.centrelines.merging import choose_joins, choose_misses, drop_copies, merge
from ventres.centrelines.numbering import Numbered, likely_openings, number
from ventres.centrelines.segments import SAME_POINT, Segments, distinct, norm
from ventres.errors import refusal

DEFAULT_TOLERANCE = 0.3  # m
_LEAST_TOLERANCE = 0.002  # m. Coordinates are often rounded to the millimetre.
_FARTHEST = 1e9  # m


class _Drawing(NamedTuple):
    segments: Segments  # With no exact copies.
    layers: Texts
    length: float
    duplicate_length: float
    crossings: Ints  # The points that two lines pass through.
    on_two_layers: Ints


def join(lines: Lines, tolerance: float = DEFAULT_TOLERANCE) -> Joined:
    """Make a network of the lines. Lines that come within `tolerance`, in metres, are joined."""
    if not 0 <= tolerance < _FARTHEST:
        raise refusal(
            "bad-joining-distance",
            f"The joining distance must be 0 or more. The usual value is {DEFAULT_TOLERANCE} m.",
        )
    tolerance = max(tolerance, _LEAST_TOLERANCE)
    drawing = _weld(lines)
    contacts, crosses, by_chance = possible_joins(drawing.segments, tolerance)
    chosen = choose_joins(drawing.segments, contacts, by_chance, tolerance)
    cut, pairs = contacts.only(chosen).cut(drawing.segments)
    merged, target = merge(cut, pairs, tolerance)
    segments, on_two_layers = drop_copies(merged, target[pairs], tolerance)
    network = number(segments)

    dead_ends = (cut.degree[pairs] == 1).sum(axis=1)
    kind = np.array([kinds.TOUCHING, kinds.END_ON_LINE, kinds.GAP_CLOSED], object)[dead_ends]
    passes = (dead_ends == 0) & (segments.degree[target[pairs[:, 0]]] >= 4)
    kind[crosses[chosen] | passes] = kinds.CROSSING
    twice = np.unique(np.r_[target[drawing.on_two_layers], on_two_layers].astype(int))
    unmoved = [kinds.CROSSING] * drawing.crossings.size + [kinds.TWO_LAYERS] * twice.size
    joins = _list_joins(
        segments,
        network,
        np.r_[target[pairs[:, 0]], target[drawing.crossings], twice],
        np.r_[contacts.gap[chosen], np.zeros(len(unmoved))],
        np.r_[kind, np.array(unmoved, object)],
        tolerance,
    )

    layer = np.empty(network.start.size, int)
    layer[network.airway] = segments.layer
    places = segments.points[network.junctions]
    with_copies = float(merged.length.sum())
    return Joined(
        junctions=places,
        start=network.start,
        end=network.end,
        length=sums(network.airway, segments.length, layer.size),
        layer=drawing.layers[layer],
        paths=[segments.points.take(path, axis=0) for path in network.paths],
        piece=network.piece,
        loops=layer.size - len(places) + int(network.piece.max()) + 1,
        joins=joins,
        likely_openings=likely_openings(places, network),
        drawn_length=drawing.length,
        duplicate_length=drawing.duplicate_length + (with_copies - float(segments.length.sum())),
        length_changed_by_joins=with_copies - (drawing.length - drawing.duplicate_length),
    )


def _weld(lines: Lines) -> _Drawing:
    """Make one point of equal points, and one segment of equal segments, sorted by place."""
    points = np.asarray(lines.points, float).reshape(-1, 3)
    wild = np.flatnonzero(~(np.abs(points) < _FARTHEST).all(axis=1))
    if wild.size:
        x, y, z = points[wild[0]]
        raise refusal(
            "bad-coordinate",
            f'A line on the layer "{lines.layer[lines.line[wild[0]]]}" has an impossible point: '
            f"X {x:g} m, Y {y:g} m, elevation {z:g} m. Correct or delete that line.",
        )
    order = np.lexsort(points.T)
    first, group = distinct(*np.rint(points[order] / SAME_POINT).astype(np.int64).T)
    point = group[np.argsort(order)]
    tails = np.flatnonzero(np.diff(lines.line) == 0)
    drawn = norm(points[tails + 1] - points[tails])
    real = point[tails] != point[tails + 1]
    if not real.any():
        raise refusal(
            "no-centrelines",
            "There is no line with any length, so there are no airways. "
            "Choose the layers that hold the centrelines.",
        )
    tails = tails[real]
    names = sorted(set(lines.layer))
    code = {name: index for index, name in enumerate(names)}
    layer = np.array([code[name] for name in lines.layer])[lines.line[tails]]
    ends = np.sort(np.c_[point[tails], point[tails + 1]], axis=1)
    by_layer = np.argsort(layer, kind="stable")
    every = Segments(points[order[first]], ends, layer).only(by_layer)
    original, copy_of = distinct(*every.ends.T)
    segments = every.only(original)
    passes = point[tails[1:][np.diff(lines.line[tails]) == 0]]
    return _Drawing(
        segments,
        np.array(names, object),
        float(drawn.sum()),
        float(np.delete(every.length, original).sum()),
        np.flatnonzero((np.bincount(passes, minlength=first.size) > 1) & (segments.degree > 3)),
        every.ends[every.layer != segments.layer[copy_of], 0],
    )


def _list_joins(
    segments: Segments, network: Numbered, point: Ints, gap: Floats, kind: Texts, tolerance: float
) -> Joins:
    """The joins that were made at these points, and the near misses that remain."""
    misses, in_plan = possible_misses(segments, tolerance)
    chosen = choose_misses(segments, misses, tolerance)
    misses, in_plan = misses.only(chosen), in_plan[chosen]
    junction, airway = np.full((2, len(segments.points)), -1)
    junction[network.junctions] = np.arange(network.junctions.size)
    np.maximum.at(airway, segments.ends, network.airway[:, None])
    at_point = misses.share[:, 0] % 1 == 0
    missed = np.array([kinds.NEAR_MISS, kinds.CROSSING_IN_PLAN], object)[in_plan.astype(int)]
    return Joins(
        place=np.r_[segments.points[point], segments.at(misses.segment[:, 0], misses.share[:, 0])],
        gap=np.r_[gap, misses.gap],
        joined=np.arange(point.size + missed.size) < point.size,
        kind=np.r_[kind, missed],
        junction=np.r_[
            junction[point], np.where(at_point, junction[misses.first_point(segments)], -1)
        ],
        airways=np.r_[
            np.c_[airway[point], np.full(point.size, -1)], network.airway[misses.segment]
        ],
    )
