"""A fan curve, from points or a quadratic: its pressure at any airflow, and the fan laws."""

from __future__ import annotations

import math
from bisect import bisect_right
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError


@dataclass(frozen=True)
class Curve:
    """Pressure against airflow at `density`, as cubic pieces that cover every airflow.

    Piece i is (origin, c0, c1, c2, c3), and holds from `breaks[i - 1]` to `breaks[i]`. The maker's
    curve is `span`. Beyond it, the pressure never rises with the flow, so a network has a solution.
    """

    breaks: tuple[float, ...]
    pieces: tuple[tuple[float, ...], ...]
    span: tuple[float, float]
    peak: float  # The airflow at the top of the last hump. To its left, the fan stalls.
    density: float

    def at(self, airflow: float) -> tuple[float, float]:
        """Return the pressure at an airflow, and the curve's slope there."""
        origin, c0, c1, c2, c3 = self.pieces[bisect_right(self.breaks, airflow)]
        x = airflow - origin
        return c0 + x * (c1 + x * (c2 + x * c3)), c1 + x * (2 * c2 + 3 * x * c3)

    @property
    def nominal_airflow(self) -> float:
        """An airflow in the working range, where the solver starts. 0 for a constant pressure."""
        return (self.peak + self.span[1]) / 2 if math.isfinite(self.span[1]) else 0.0

    def along(self, airflow: Floats) -> Floats:
        """Return the pressure at each of several airflows."""
        return np.array([self.at(flow)[0] for flow in airflow.tolist()])

    def covers(self, airflow: float) -> bool:
        return self.span[0] - 1e-6 <= airflow <= self.span[1] + 1e-6

    @property
    def has_hump(self) -> bool:
        """Whether the curve includes part of the stall region, left of its peak."""
        return self.peak > self.span[0]

    def scaled(self, speed: float, count: float = 1) -> Curve:
        """The curve of `count` fans in parallel, at `speed` times this curve's speed.

        By the fan laws, Q goes as n and p as n², so p'(Q) = speed² p(Q / (speed count)).

        >>> Curve.quadratic(2000, 0, -0.1, 1.2).scaled(0.5, 2).at(50)[0]  # (2000 - 0.1 × 50²) / 4
        437.5
        """
        wider = speed * count
        return Curve(
            tuple(wider * flow for flow in self.breaks),
            tuple(
                (wider * origin, *(speed**2 * c / wider**power for power, c in enumerate(terms)))
                for origin, *terms in self.pieces
            ),
            (wider * self.span[0], wider * self.span[1]),
            wider * self.peak,
            self.density,
        )

    def times(self, factor: float) -> Curve:
        """Return the curve with every pressure multiplied by `factor`.

        >>> Curve.quadratic(2000, 0, -0.125, 1.2).times(0.5).at(100)
        (375.0, -12.5)
        """
        pieces = tuple((origin, *(factor * c for c in terms)) for origin, *terms in self.pieces)
        return Curve(self.breaks, pieces, self.span, self.peak, self.density)

    def plus(self, gain: float) -> Curve:
        """Add or subtract a velocity pressure, as p + gain Q². The stall point does not move.

        >>> Curve.quadratic(2000, 0, -0.125, 1.2).plus(-0.0625).at(100)
        (125.0, -37.5)
        """
        pieces: list[tuple[float, ...]] = [
            (q, c0 + gain * q**2, c1 + 2 * gain * q, c2 + gain, c3)
            for q, c0, c1, c2, c3 in self.pieces
        ]
        for end in (0, -1) if gain > 0 else (0,):  # Beyond its ends it must still never rise.
            origin, c0, c1, _, _ = pieces[end]
            pieces[end] = (origin, c0, min(c1, 0.0), *self.pieces[end][3:])
        return replace(self, pieces=tuple(pieces))

    @classmethod
    def level(cls, pressure: float, density: float, loss: float = 0.0) -> Curve:
        """Make the curve of a constant pressure, minus `loss` Q|Q|."""
        pieces = ((0.0, pressure, 0.0, loss, 0.0), (0.0, pressure, 0.0, -loss, 0.0))
        return cls((0.0,), pieces, (0.0, math.inf), 0.0, density)

    @classmethod
    def through(cls, airflow: Floats, pressure: Floats, density: float) -> Curve:
        """Fit a smooth curve through points, with no bumps between them and straight ends."""
        from scipy.interpolate import PchipInterpolator

        order = np.argsort(airflow)
        q, p = airflow[order], pressure[order]
        if q.size < 2 or np.any(np.diff(q) == 0):
            raise VentresError("a fan's curve needs two or more points, at different airflows.")
        slopes = np.minimum(np.diff(p) / np.diff(q), 0)
        inner = np.vstack([q[:-1], PchipInterpolator(q, p).c[::-1]]).T.tolist()
        pieces = [[q[0], p[0], slopes[0], 0, 0], *inner, [q[-1], p[-1], slopes[-1], 0, 0]]
        tops = np.flatnonzero(np.diff(p) > 0) + 1
        curve = cls(
            tuple(q.tolist()),
            tuple(tuple(map(float, piece)) for piece in pieces),
            (float(q[0]), float(q[-1])),
            float(q[tops.max(initial=0)]),
            density,
        )
        return curve._rounded_off()

    def _rounded_off(self) -> Curve:
        """Keep the bend of a curve that flattens towards its first point, for half a step more.

        Makers stop a table near the peak, so a straight line there promises too much pressure.
        """
        (first, second, *_), straight = self.breaks, self.pieces[0]
        start = max(first - (second - first) / 2, 0.0)
        bent = replace(self, pieces=(self.pieces[1], *self.pieces[1:]))
        pressure, slope = bent.at(start)
        if start >= first or straight[2] == 0 or pressure >= self.at(start)[0]:
            return self
        before = (start, pressure, min(slope, 0.0), 0.0, 0.0)
        return replace(self, breaks=(start, *self.breaks), pieces=(before, *bent.pieces))

    @classmethod
    def quadratic(cls, a0: float, a1: float, a2: float, density: float) -> Curve:
        """Make the curve p = a0 + a1 Q + a2 Q², from zero flow to free delivery."""
        if a2 >= 0 and (a1 > 0 or (a1 == 0 and a2 > 0)):
            raise VentresError(
                "this curve, p = a0 + a1 Q + a2 Q², rises without limit. Check the signs: a2 is "
                "usually negative."
            )
        breaks, pieces = (
            [0.0],
            [(0.0, a0, min(a1, 0.0), max(-a2, 0.0), 0.0), (0.0, a0, a1, a2, 0.0)],
        )
        roots = np.roots([a2, a1, a0])
        zeros = sorted(float(root.real) for root in roots if root.imag == 0 and root.real > 0)
        vertex = -a1 / (2 * a2) if a2 else math.inf
        if a2 > 0:  # It flattens out, and must not turn up again.
            breaks.append(vertex)
            pieces.append((vertex, a0 + a1 * vertex / 2, 0.0, 0.0, 0.0))
            return cls(tuple(breaks), tuple(pieces), (0.0, min([*zeros, vertex])), 0.0, density)
        if not zeros and (a1 or a2):
            raise VentresError(
                "this curve, p = a0 + a1 Q + a2 Q², never gives a positive pressure. Check the "
                "signs."
            )
        peak = max(vertex, 0.0) if a2 else 0.0
        return cls(tuple(breaks), tuple(pieces), (0.0, max(zeros, default=math.inf)), peak, density)
