"""Check whether fans in parallel can have more than one operating point."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats
from ventres.fans.curve import Curve
from ventres.fans.installed import Installed
from ventres.inputs.names import link_name
from ventres.inputs.rows import Rows
from ventres.physics.constants import STANDARD_DENSITY

_SAMPLES = 40  # on each side of the peak


class Member(NamedTuple):
    """One row of `number` fans in a parallel bank. `resistance` is at standard density."""

    curve: Curve
    number: float
    airflow: float
    resistance: float = 0.0


@lru_cache(maxsize=256)
def _sides(curve: Curve) -> tuple[Floats, Floats]:
    """Airflow, and pressure at standard density: left of the peak, and right of it backwards."""
    knots = [flow for flow in curve.breaks if 0 < flow < curve.peak]
    left = np.union1d(np.linspace(0, curve.peak, _SAMPLES), knots)
    right = np.linspace(2 * curve.span[1] - curve.peak, curve.peak, 2 * _SAMPLES)
    scale = STANDARD_DENSITY / curve.density
    return np.array([left, scale * curve.along(left)]), np.array(
        [right, scale * curve.along(right)]
    )


@lru_cache(maxsize=256)
def _least_to_stall(bank: tuple[tuple[Curve, float, float], ...]) -> float:
    """The least p / Q² with one fan stalled, for rows of (curve, number of fans, resistance)."""
    least = np.inf
    for stalled, (curve, number, resistance) in enumerate(bank):
        if curve.has_hump:
            flow, pressure = _sides(curve)[0]
            pressure, total = pressure - resistance * flow**2, flow / number
            for row, (other, fans, loss) in enumerate(bank):
                q, p = _sides(other)[1]
                total += (1 - (row == stalled) / fans) * np.interp(pressure, p - loss * q**2, q)
            least = min(least, (pressure / np.maximum(total, 1e-9) ** 2).min())
    return max(float(least), 0.0)


def can_stall_one(members: Sequence[Member]) -> bool:
    """Whether there is also a balance with one fan left of its peak, and the others right of it.

    Fans in parallel have one pressure p. For each flow q of the stalled fan, the others pass what
    their curves give at p(q). The mine is taken to need R Q², through the present duty. At the
    peak the fans have pressure to spare, so if anywhere they fall short, there is a balance.

    >>> humped = Curve.quadratic(1000, 20, -0.2, 1.2).scaled(1, 2)  # Each has its peak at 50.
    >>> can_stall_one([Member(humped, 2, 110)]), can_stall_one([Member(humped, 2, 180)])
    (True, False)
    """
    duties = [m.curve.at(m.airflow)[0] * STANDARD_DENSITY / m.curve.density for m in members]
    # Each row loses what is stated, or more if it is seen to, on the way to the common pressure.
    common = min(p - m.resistance * m.airflow**2 for p, m in zip(duties, members, strict=True))
    bank = tuple(
        (m.curve, m.number, (p - common) / m.airflow**2)
        for p, m in zip(duties, members, strict=True)
    )
    return common / sum(member.airflow for member in members) ** 2 > _least_to_stall(bank)


def _banks(rows: Rows, fans: Mapping[int, Installed]) -> Iterator[list[int]]:
    """Group the rows whose fans run in parallel. All surface connections count as one junction."""
    starts, ends, held = rows.text("start"), rows.text("end"), rows["fixed_airflow"]
    banks: dict[tuple[str, str | None] | int, list[int]] = {}
    for row, fan in fans.items():
        if fan.curve.nominal_airflow:
            place = (link_name(starts[row]), None if fan.into_the_open else link_name(ends[row]))
            banks.setdefault(place if held[row] != held[row] else row, []).append(row)
    return (bank for bank in banks.values() if len(bank) > 1 or fans[bank[0]].count > 1)


def unsettled(rows: Rows, fans: Mapping[int, Installed], airflow: Floats) -> Iterator[int]:
    """Yield the rows whose parallel fans may have another operating point."""
    if not any(fan.curve.has_hump for fan in fans.values()):
        return
    for bank in _banks(rows, fans):
        members = []
        for row in bank:
            stated = (rows[key].item(row) for key in ("resistance", "added_resistance"))
            own = sum(r for r in stated if r > 0) if len(bank) > 1 else 0.0
            members.append(Member(fans[row].curve, fans[row].count, airflow.item(row), own))
        if any(m.curve.has_hump and m.airflow < m.curve.peak for m in members) or (
            all(member.airflow > 0 for member in members) and can_stall_one(members)
        ):
            yield from bank
