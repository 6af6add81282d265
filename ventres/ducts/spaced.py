"""Fans spaced along a duct. Each is a step in static pressure, at the airflow that reaches it.

Pressures here have the sign of the system: a pressure in a forcing duct, and a suction in an
exhausting one. Where one is negative, the leaks run the other way.
"""

from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints, is_known
from ventres.ducts.model import Drives, Ducts, Stages
from ventres.physics import ducts
from ventres.physics.roots import solve_positive

_TRIAL_SHARES = np.linspace(1e-3, 1, 48)  # Of a spacing that is too wide


@dataclass(frozen=True)
class SpacedFans:
    """The ducts of `rows`, whose fans are `spacing` apart. `guess` is near the face airflow."""

    line: Ducts
    drives: Drives
    rows: Ints
    spacing: Floats
    guess: Floats

    def take(self, index: Ints) -> "SpacedFans":
        rows, spacing, guess = self.rows[index], self.spacing[index], self.guess[index]
        return SpacedFans(self.line, self.drives, rows, spacing, guess)

    @property
    def last_fan(self) -> Floats:
        """The distance from the first fan to the one nearest the face."""
        return np.asarray((self.drives.series[self.rows] - 1) * self.spacing)

    def march(self, face: Floats, length: Floats) -> Stages:
        """Follow the air from the face to the first fan, for these face airflows."""
        line, count = self.line.take(self.rows), self.drives.series[self.rows]
        most = int(count.max(initial=1))
        airflow, static, rise = np.full((3, most, face.size), np.nan)
        r, flow, pressure = line.r + line.local / length, face.copy(), line.start * face**2
        wrong_way = np.zeros(face.size)
        for fan in reversed(range(most)):
            if not (at := np.flatnonzero(fan < count)).size:
                continue
            reach = np.where(fan == count - 1, length - self.last_fan, self.spacing)[at]
            path = ducts.profile(r[at], line.c[at], reach, flow[at], pressure[at])
            airflow[fan, at], static[fan, at], leaked = path[-1]
            rise[fan, at] = self.drives.pressure_of_one(airflow[fan, at], self.rows[at])
            flow[at], pressure[at] = airflow[fan, at], static[fan, at] - rise[fan, at]
            wrong_way[at] += leaked
        rise[0] += self.drives.jet[self.rows] * flow**2
        return Stages(face, airflow, static, rise, wrong_way)

    def _spare(self, face: Floats, length: Floats) -> Floats:
        """The pressure that the first fan has to spare, over the face airflow squared."""
        stages = self.march(face, length)
        flow = stages.airflow[0]
        needed = stages.static[0] + self.line.at_the_fan[self.rows] * flow * np.abs(flow)
        return np.asarray((stages.rise[0] - needed) / face**2)

    def solve(self, length: Floats) -> Stages:
        """Find every fan's operating point, on ducts of this length."""
        face = solve_positive(lambda q, i: self.take(i)._spare(q, length[i]), self.guess)
        return self.march(face, length)

    def longest(self, wanted: Floats) -> Floats:
        """The length at which the face gets what is wanted, or at which a fan stalls first.

        The fans stay where they are, and the duct grows beyond the last of them.
        """
        last, stalls_at = self.last_fan, self.drives.stalls_at[self.rows]
        own = self.line.length[self.rows] - last
        beyond = solve_positive(lambda x, i: self.take(i)._spare(wanted[i], last[i] + x), own)
        stalled = np.flatnonzero(self.march(wanted, last + beyond).least_airflow < stalls_at)

        def above_stall(x: Floats, index: Ints) -> Floats:
            at = stalled[index]
            return self.take(at).solve(last[at] + x).least_airflow - stalls_at[at]

        sooner = solve_positive(above_stall, beyond[stalled])
        beyond[stalled] = np.where(sooner <= beyond[stalled], sooner, np.nan)
        return last + beyond

    def widest_spacing(self) -> Floats:
        """For ducts whose pressure changes sign, the spacing at which it first does so."""
        each = np.arange(self.rows.size)
        spacings = self.spacing[:, None] * _TRIAL_SHARES
        trials = replace(self.take(each.repeat(_TRIAL_SHARES.size)), spacing=spacings.ravel())
        lowest = trials.solve(self.line.length[trials.rows]).lowest.reshape(spacings.shape)
        first = np.argmax(~(lowest >= 0), axis=1)
        above, below = lowest[each, first - 1], lowest[each, first]
        near, far = spacings[each, first - 1], spacings[each, first]
        return np.where(first > 0, near + (far - near) * above / (above - below), np.nan)


def pressure_along(line: Ducts, stages: Stages, spacing: float, row: int) -> tuple[Floats, Floats]:
    """The distances from the first fan of one duct, and the static pressure at each."""
    own, count = line.take(row), int(is_known(stages.airflow[:, row]).sum())
    ends = np.r_[spacing * np.arange(1, count), own.length]
    flow = np.r_[stages.airflow[1:count, row], stages.face[row]]
    start = np.r_[stages.behind[1:count, row], own.start * stages.face[row] ** 2]
    reach = ends - spacing * np.arange(count)
    path = ducts.profile(own.r + own.local / own.length, own.c, reach, flow, start)
    distance = ends - reach * ducts.PROFILE_POINTS[:, None]
    return distance[::-4].T.ravel(), path[::-4, 1].T.ravel()
