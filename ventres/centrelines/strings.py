"""Surpac string files, as text: a title, an axis, then rows of string, northing, easting and Z."""

import io
import math
from dataclasses import replace
from itertools import islice

import numpy as np

from ventres.centrelines.drawn import Polylines, check_points, from_runs
from ventres.errors import refusal
from ventres.text import quoted


def read_strings(name: str, data: bytes) -> Polylines:
    """Read the strings. Each string number is a layer, and string 0 ends a line.

    >>> read_strings("a.str", b"a\\n0,0,0,0\\n7,20,10,5\\n7,21,10,5\\n0,0,0,0,END").points.tolist()
    [[10.0, 20.0, 5.0], [10.0, 21.0, 5.0]]
    """
    points, starts, layers = [], [], []
    last, is_ended = 0, False
    for number, row in islice(enumerate(io.BytesIO(data), 1), 2, None):
        if not row.strip(b" \t\r\n\x1a"):
            continue
        cells = row.split(b",", 4)
        try:
            string, (north, east, up) = int(cells[0]), map(float, cells[1:4])
            if not math.isfinite(north + east + up):
                raise ValueError
        except ValueError:
            raise refusal(
                "bad-string-row",
                f"Line {number} of {name} is {quoted(row[:80].decode('latin-1'))}. It should be a "
                "string number, a northing, an easting and an elevation, between commas. Correct "
                "the line, or export the file again.",
            ) from None
        if string:
            points.append((east, north, up))
            starts.append(string != last)
            layers.append(str(string))
            check_points(name, len(points))
        last, is_ended = string, not string
    drawn = from_runs(
        np.array(points).reshape(-1, 3), np.array(starts, dtype=bool), np.array(layers, object)
    )
    return replace(drawn, is_cut_short=not is_ended)
