"""Which way round each airway's path goes, since a user may swap its From and To."""

import numpy as np

from ventres.arrays import Floats, Texts
from ventres.inputs.names import link_name
from ventres.mine import fields
from ventres.mine.graph import Graph
from ventres.mine.site import Site

_SAME_LENGTH = 0.01  # A path within this part of its airway's length was measured that way round.


def _length(*points: Floats) -> float:
    """The length of a line, without the coordinates that are missing."""
    return float(np.linalg.norm(np.nan_to_num(np.diff(np.vstack(points), axis=0)), axis=1).sum())


def _from_the_start(path: Floats, start: Floats, end: Floats, length: float) -> Floats:
    """The path the way round that gives the airway's length, or else the shorter way.

    The shorter way alone would cut the corners of a zigzag ramp.
    """
    lengths = np.array([_length(start, way, end) for way in (path, path[::-1])])
    misses = np.abs(lengths - length)
    forwards, backwards = misses if misses.min() <= _SAME_LENGTH * length else lengths
    return path[::-1] if backwards < forwards - 1e-6 else path


def paths_of(site: Site, names: Texts, graph: Graph, lengths: Floats) -> list[Floats] | None:
    """Each airway's inner points, from its start to its end. None if the site has no paths."""
    if not site.paths:
        return None
    at = np.column_stack([site.at(field, graph.names) for field in fields.PLACE])
    return [
        _from_the_start(path, at[start], at[end], length)
        if (path := site.paths.get(link_name(name))) is not None
        else np.empty((0, 3))
        for name, start, end, length in zip(names, graph.start, graph.end, lengths, strict=True)
    ]
