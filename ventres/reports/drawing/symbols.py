"""The marks on a drawing. Each has a shape of its own, so that none rests on colour."""

from typing import NamedTuple

from ventres.reports.drawing.mine import Mark
from ventres.reports.styles import NAVY, ORANGE


class Stroke(NamedTuple):
    """An SVG path round the origin, in px."""

    path: str
    fill: str = "none"
    line: str = NAVY


_RED, _WHITE = "#b3261e", "#fff"
_DISC = "M-9 0a9 9 0 1 0 18 0a9 9 0 1 0-18 0z"
_BLADES = "M0 0L-3-6.5H3zM0 0L7.1.6L4.1 5.9zM0 0L-7.1.6L-4.1 5.9z"
_DIAMOND = "M0-9L9 0L0 9L-9 0z"
_OCTAGON = "M-4-9h8l5 5v8l-5 5h-8l-5-5v-8z"
SYMBOLS = {
    Mark.FAN: (Stroke(_DISC, _WHITE), Stroke(_BLADES, NAVY, "none")),
    Mark.BOOSTER: (Stroke(_DISC, ORANGE, ORANGE), Stroke(_BLADES, _WHITE, "none")),
    Mark.DOOR: (Stroke("M-4-7h8v14h-8z", _WHITE), Stroke("M1 0h1.6")),
    Mark.CLOSED: (
        Stroke("M-7-7h14v14h-14z", "#222", "#222"),
        Stroke("M-4-4l8 8m0-8l-8 8", line=_WHITE),
    ),
    Mark.REVERSED: (
        Stroke(_DISC, _RED, _RED),
        Stroke("M-4-3h5a3 3 0 0 1 0 6h-5m2.5-2.5L-4 3l2.5 2.5", line=_WHITE),
    ),
    Mark.NEW: (Stroke(_DISC, _WHITE), Stroke("M-5 0h10M0-5v10")),
    Mark.CHANGED: (Stroke(_DISC, ORANGE, ORANGE), Stroke("M0-5L5 3.5H-5z", line=_WHITE)),
    Mark.UNMET: (Stroke(_OCTAGON, _RED, _WHITE), Stroke("M-5-1.5h10v3h-10z", _WHITE, "none")),
    Mark.UNSURE: (
        Stroke(_OCTAGON, _WHITE, _RED),
        Stroke("M-2.6-2.4a2.6 2.6 0 1 1 4 2.2Q0 .6 0 2M0 3.6v1.7", line=_RED),
    ),
    Mark.DOUBT: (
        Stroke("M0-9L9 7H-9z", "#ffd23f", "#222"),
        Stroke("M0-3v5M0 3.5v1.6", line="#222"),
    ),
    Mark.AGAIN: (Stroke(_DIAMOND, _RED, _WHITE), Stroke("M0-4.5v5.5M0 2.7v1.8", line=_WHITE)),
    Mark.MEASURE: (Stroke(_DIAMOND, _WHITE, _RED), Stroke("M0-4L4 0L0 4L-4 0z", _RED, "none")),
}
OPENING = (Stroke("M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0z", "#cfe8ff"),)
JUNCTION = (Stroke("M-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0-4.4 0z", _WHITE),)
