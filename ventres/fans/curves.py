"""Fan curves: by points or by a quadratic, and what they do beyond their ends."""

from __future__ import annotations

import math
from bisect import bisect_right
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ventres.arrays import Floats, first_known, known
from ventres.errors import VentresError
from ventres.fans import fields
from ventres.inputs.arguments import Arguments, Dimensional, Immutable, brief, quantity, si
from ventres.inputs.names import link_name
from ventres.inputs.rows import Rows
from ventres.physics.constants import STANDARD_DENSITY
from ventres.units.kinds import PRESSURE, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity


@dataclass(frozen=True)
class Curve:
    """Pressure against airflow at `density`, as cubic pieces that cover every airflow.

    Piece i is (origin, c0, c1, c2, c3), and holds from `breaks[i - 1]` to `breaks[i]`. The maker's
    curve is `span`. Beyond it, the pressure never rises with the flow, so a network has a solution.
    """

    breaks: tuple[float, ...]
    pieces: tuple[tuple[float, ...], ...]
    span: tuple[float, float]
    peak: float  # The airflow of the highest pressure. To its left, the fan stalls.
    density: float

    def at(self, airflow: float) -> tuple[float, float]:
        """The pressure and its slope."""
        origin, c0, c1, c2, c3 = self.pieces[bisect_right(self.breaks, airflow)]
        x = airflow - origin
        return c0 + x * (c1 + x * (c2 + x * c3)), c1 + x * (2 * c2 + 3 * x * c3)

    @property
    def nominal_airflow(self) -> float:
        """A flow in the working part, from which a search can start; 0 for a constant pressure."""
        return (self.peak + self.span[1]) / 2 if math.isfinite(self.span[1]) else 0.0

    @classmethod
    def through(cls, airflow: Floats, pressure: Floats, density: float) -> Curve:
        """A smooth curve that has no bumps between its points, and goes on straight after them."""
        from scipy.interpolate import PchipInterpolator

        order = np.argsort(airflow)
        q, p = airflow[order], pressure[order]
        if q.size < 2 or np.any(np.diff(q) == 0):
            raise VentresError("a fan's curve needs two or more points, at different airflows.")
        slopes = np.minimum(np.diff(p) / np.diff(q), 0)
        inner = np.vstack([q[:-1], PchipInterpolator(q, p).c[::-1]]).T.tolist()
        pieces = [[q[0], p[0], slopes[0], 0, 0], *inner, [q[-1], p[-1], slopes[-1], 0, 0]]
        return cls(
            tuple(q.tolist()),
            tuple(tuple(map(float, piece)) for piece in pieces),
            (float(q[0]), float(q[-1])),
            float(q[p.argmax()]),
            density,
        )

    @classmethod
    def quadratic(cls, a0: float, a1: float, a2: float, density: float) -> Curve:
        """p = a0 + a1 Q + a2 Q², from zero flow to free delivery."""
        if a2 >= 0 and (a1 > 0 or (a1 == 0 and a2 > 0)):
            raise VentresError("p = a0 + a1 Q + a2 Q² rises without end. Is a2 negative?")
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
            raise VentresError("p = a0 + a1 Q + a2 Q² is never above zero. Check the signs.")
        peak = max(vertex, 0.0) if a2 else 0.0
        return cls(tuple(breaks), tuple(pieces), (0.0, max(zeros, default=math.inf)), peak, density)


FanModel: TypeAlias = Curve  # All that a Fans table says of one fan.


def _curve(rows: Rows, these: list[int]) -> Curve:
    densities = set(rows["density"][these][known(rows["density"][these])].tolist())
    if len(densities) > 1:
        raise VentresError("this fan's rows differ in density. Give one.")
    density = min(densities, default=STANDARD_DENSITY)
    if not rows.has("a0", "a1", "a2")[these].any():
        if np.any(rows.tally("airflow", "pressure")[these] < 2):
            raise VentresError("each point of a fan's curve needs an airflow and a pressure.")
        return Curve.through(rows["airflow"][these], rows["pressure"][these], density)
    if len(these) > 1 or rows.has("airflow", "pressure")[these[0]] or not rows.has("a0")[these[0]]:
        raise VentresError("a fan is rows of points, or one row with a0, a1 and a2, and not both.")
    a0, a1, a2 = (float(first_known(rows[key], 0)[these[0]]) for key in ("a0", "a1", "a2"))
    return Curve.quadratic(a0, a1, a2, density)


def read_models(rows: Rows) -> dict[str, FanModel | None]:
    """The curves of a Fans table by name; None for one that is at fault."""
    groups: dict[str, list[int]] = {}
    rows.fail(~rows.has("fan"), fields.FAN, "the fan is not named. Name it.")
    for row, name in enumerate(rows.text("fan")):
        groups.setdefault(link_name(name), []).append(row)
    curves: dict[str, Curve | None] = dict.fromkeys(groups)
    for name, these in groups.items():
        try:
            curves[name] = None if rows.failed[these].any() else _curve(rows, these)
        except VentresError as error:
            rows.fail(np.arange(rows.count) == these[0], fields.FAN, str(error))
    return curves


class Fan(Immutable):
    """A fan, by the points of its total-pressure curve at `density`: 1.2 kg/m³ unless given.

    In a network, its pressure is scaled to the density of its airway.

    >>> fan = Fan(airflow=["50 m3/s", "150 m3/s"], pressure=["2 kPa", "1 kPa"])
    >>> print(fan.pressure_at("100 m3/s"))
    1500.0 pascal
    """

    def __init__(
        self, *, airflow: Dimensional, pressure: Dimensional, density: Dimensional | None = None
    ) -> None:
        self._adopt(airflow=airflow, pressure=pressure, density=density)

    @classmethod
    def quadratic(
        cls,
        a0: Dimensional,
        a1: Dimensional | None = None,
        a2: Dimensional | None = None,
        *,
        density: Dimensional | None = None,
    ) -> Fan:
        """p = a0 + a1 Q + a2 Q², as in ("1500 Pa", "4 Pa s/m3", "-0.08 Ns2/m8")."""
        fan = object.__new__(cls)
        fan._adopt(a0=a0, a1=a1, a2=a2, density=density)
        return fan

    def _adopt(self, **given: Dimensional | None) -> None:
        self._arguments = Arguments.read(**{k: (fields.CURVES[k], v) for k, v in given.items()})
        rows = self._arguments.rows(fields.CURVES)
        self._arguments.settle(rows)
        self._model = self._curve = _curve(rows, list(range(rows.count)))

    def pressure_at(self, airflow: Dimensional) -> Quantity:
        """At the curve's own density."""
        flows = si("airflow", airflow, VOLUME_FLOW)
        low, high = self._curve.span
        if np.any((flows < low) | (flows > high)):
            ends = brief(np.array(self._curve.span), VOLUME_FLOW.si)
            raise VentresError(f"airflow: it lies beyond the curve, whose ends are {ends}.")
        pressures = [self._curve.at(flow)[0] for flow in flows.ravel().tolist()]
        return quantity(np.reshape(pressures, flows.shape), PRESSURE)

    def __repr__(self) -> str:
        maker = "Fan.quadratic" if "a0" in self._arguments.values else "Fan"
        return f"{maker}({', '.join(self._arguments.show(fields.CURVES))})"
