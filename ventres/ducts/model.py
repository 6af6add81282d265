"""Ducts and their fans as the equations see them, and the record of their results."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ventres.airways.records import Calculation, Record
from ventres.arrays import Floats, Ints, Mask, Texts, is_known
from ventres.fans.curve import Curve
from ventres.fans.installed import Installed
from ventres.physics import ducts
from ventres.physics.roots import solve_positive


@dataclass(frozen=True)
class Ducts:
    """The coefficients of the duct equations, for each row.

    `r` and `c` are for each metre. The rest, but `length`, are pressures over Q².

    `local` is spread along the duct, `start` is the static pressure at the face, and `at_the_fan`
    is what the fan's total pressure has over the static pressure beside it.
    """

    r: Floats
    c: Floats
    length: Floats
    local: Floats
    start: Floats
    at_the_fan: Floats

    def take(self, index: Ints | int) -> "Ducts":
        return Ducts(**{name: values[index] for name, values in vars(self).items()})

    def demand(self, length: Floats) -> tuple[Floats, Floats]:
        """Q fan / Q face, and the fan's total pressure over its Q², at this length."""
        ratio, static = ducts.along(self.r + self.local / length, self.c, length, self.start)
        return ratio, static + self.at_the_fan


class Drives:
    """What drives each row: `series` times its fan, or a `fixed` pressure.

    `jet` is the velocity pressure over Q² that an exhausting fan's static curve leaves out.
    """

    def __init__(
        self, fans: Mapping[int, Installed], series: Floats, density: Floats, jet: Floats,
        fixed: Floats,
    ) -> None:  # fmt: skip
        self.fans, self.series, self.jet, self.fixed = fans, series, jet, fixed
        self._density, self._which = density, np.full(series.size, -1)
        numbers: dict[Curve, int] = {}
        for row, fan in fans.items():
            self._which[row] = numbers.setdefault(fan.curve, len(numbers))
        self._curves = list(numbers)
        self.present: Mask = (self._which >= 0) | is_known(fixed)
        self.stalls_at: Floats = self._by_row([c.peak * c.has_hump for c in self._curves], 0)
        self._guess = self._by_row([c.nominal_airflow or 10 for c in self._curves], 10)

    def _by_row(self, by_curve: list[float], otherwise: float) -> Floats:
        return np.array([*by_curve, otherwise], dtype=float).take(self._which)

    def curve(self, row: int) -> Curve:
        """The combined curve of a row's fans."""
        own = self.fans[row].curve
        return own.times(self.series[row]).plus(self.jet[row] * own.density / self._density[row])

    def pressure(self, airflow: Floats, rows: Ints) -> Floats:
        """The total pressure that these rows' fans give at these airflows."""
        pressure, which = self.fixed[rows], self._which[rows]
        gain = self.series[rows] * self._density[rows]
        for number in np.unique(which[which >= 0]).tolist():
            curve, own = self._curves[number], which == number
            piece = np.searchsorted(curve.breaks, airflow[own], side="right")
            origin, c0, c1, c2, c3 = np.array(curve.pieces)[piece].T
            x = airflow[own] - origin
            pressure[own] = (c0 + x * (c1 + x * (c2 + x * c3))) * gain[own] / curve.density
        return np.asarray(pressure + self.jet[rows] * airflow**2)

    def pressure_of_one(self, airflow: Floats, rows: Ints) -> Floats:
        """The pressure of one of the fans in series, without the `jet`."""
        return (self.pressure(airflow, rows) - self.jet[rows] * airflow**2) / self.series[rows]

    def duty(self, resistance: Floats, rows: Ints) -> Floats:
        """Find the operating point on p = R Q², starting from the working part of the curve."""
        return solve_positive(
            lambda q, i: self.pressure(q, rows[i]) / q**2 - resistance[i], self._guess[rows]
        )


def delivery(line: Ducts, drives: Drives, rows: Ints, length: Floats) -> tuple[Floats, Floats]:
    """The airflows at the face and at the fan, for these rows' fans on ducts of this length."""
    ratio, resistance = line.take(rows).demand(length)
    flow = drives.duty(resistance, rows)
    return flow / ratio, flow


def longest_served(line: Ducts, drives: Drives, rows: Ints, wanted: Floats) -> Floats:
    """The length at which the face gets just what is wanted, or at which the fan stalls first."""

    def spare(length: Floats, index: Ints) -> Floats:
        these = rows[index]
        ratio, resistance = line.take(these).demand(length)
        flow = np.maximum(wanted[index] * np.minimum(ratio, 1e6), drives.stalls_at[these])
        return np.asarray(drives.pressure(flow, these) / flow**2 - resistance)

    return solve_positive(spare, line.length[rows])


@dataclass(frozen=True)
class Stages:
    """The operating points of spaced fans, by fan and then by duct. The last is nearest the face.

    `static` is on the face's side of each fan, and is a suction in an exhausting duct. `rise` is
    the fan's pressure. `wrong_way` is the air that leaks into a forcing duct, or out of an
    exhausting one.
    """

    face: Floats
    airflow: Floats
    static: Floats
    rise: Floats
    wrong_way: Floats

    def placed(self, rows: Ints, count: int) -> "Stages":
        """Put these ducts at their `rows` of a table, and leave the other rows blank."""
        whole = {name: np.full((*v.shape[:-1], count), np.nan) for name, v in vars(self).items()}
        for name, values in vars(self).items():
            whole[name][..., rows] = values
        return Stages(**whole)

    @property
    def behind(self) -> Floats:
        """The static pressure on the side of each fan that is away from the face."""
        return self.static - self.rise

    @property
    def lowest(self) -> Floats:
        """The lowest static pressure beside a fan along the duct."""
        return np.asarray(np.fmin.reduce(self.behind[1:], axis=0, initial=np.nan))

    @property
    def lowest_fan(self) -> Ints:
        return np.asarray(np.argmax(self.behind == self.lowest, axis=0))

    @property
    def least_airflow(self) -> Floats:
        return np.asarray(np.fmin.reduce(self.airflow, axis=0))

    def through(self, flow: Floats) -> Floats:
        """The airflow of every fan, where `flow` is that of the first fan of any duct."""
        return np.vstack([flow, self.airflow[1:]])


@dataclass(frozen=True)
class DuctResults(Record):
    """In SI, by field key. `airflow` is at the face."""

    airflow: Floats
    fan_airflow: Floats
    static_pressure: Floats
    fan_pressure: Floats
    lost: Floats
    air_power: Floats
    wanted: Floats
    enough: Texts
    longest: Floats
    shaft_power: Floats
    stall_margin: Floats
    k: Floats
    leakage: Floats
    leakage_coefficient: Floats
    density: Floats
    lowest_static_pressure: Floats


@dataclass(frozen=True)
class SolvedDucts:
    """The results, and the steps between that the checks, the working and the charts use.

    `wall` is the duct as a tight airway. `entry` is the shock factor at an exhausting duct's face,
    and `outlet` the area of its fan's outlet, if that is known.
    """

    results: DuctResults
    line: Ducts
    drives: Drives
    wall: Calculation
    exhausting: Mask
    measured: Mask
    entry: Floats
    outlet: Floats
    longest_flow: Floats  # Through the fan, on the longest duct.
    spacing: Floats  # NaN where the fans are together. `stages` are then blank.
    stages: Stages
    at_longest: Stages

    @property
    def spaced(self) -> Mask:
        return is_known(self.spacing)

    @property
    def driven(self) -> Mask:
        """Where the airflow follows from the fan."""
        return self.drives.present & ~self.measured
