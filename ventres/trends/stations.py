"""A log of readings, and what it shows at each station."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ventres.airways.requirements import NO, UNSURE, YES, Limits
from ventres.arrays import Floats, Ints, Mask, Texts, is_known
from ventres.survey.accuracy import COVERAGE, Accuracy
from ventres.trends.changes import STEADY, Trends, find_trends

LONGEST_ROUND = 14  # days
SMALL_AIRFLOW = 1.0  # m3/s. Below about this, a reading's error no longer shrinks with it.
_ROUND_SHARE = 0.75  # of a station's usual interval, so that a missed week shows too


@dataclass(frozen=True)
class Log:
    """Readings in SI, sorted by station and then by day. `station` counts into `names`.

    `relative_density` is each reading's density over the standard one.
    """

    names: Texts
    station: Ints
    day: Floats
    airflow: Floats
    drop: Floats
    relative_density: Floats
    area: Floats
    limits: Limits

    @cached_property
    def bounds(self) -> Ints:
        """Where each station's readings start, and then where the last one's end."""
        return np.searchsorted(self.station, np.arange(self.names.size + 1))

    @cached_property
    def resistance(self) -> Floats:
        """At standard density. Only the sizes count, since a gauge can be connected either way."""
        usable = (self.airflow != 0) & (self.drop != 0)
        square = np.where(usable, self.airflow**2, np.nan)
        return np.asarray(np.abs(self.drop) / square / self.relative_density)

    @property
    def latest(self) -> Ints:
        return self.bounds[1:] - 1

    @cached_property
    def in_latest_round(self) -> Mask:
        """Mark the readings that are close to the log's last date, for their station's pace."""
        intervals = (np.diff(np.unique(days)) for days in np.split(self.day, self.bounds[1:-1]))
        usual = np.array([np.median(some) if some.size else np.inf for some in intervals])
        length = np.minimum(LONGEST_ROUND, _ROUND_SHARE * usual)
        return np.asarray(self.day >= self.day.max() - length[self.station])

    @property
    def missed_round(self) -> Mask:
        return ~self.in_latest_round[self.latest]

    def any_reading(self, where: Mask) -> Mask:
        """Mark the stations that have any of these readings."""
        return np.isin(np.arange(self.names.size), self.station[where])

    def of(self, station: int) -> Ints:
        return np.arange(self.bounds[station], self.bounds[station + 1])


@dataclass(frozen=True)
class Findings:
    """The trends in SI, with `odd` by reading; and how each reading meets its requirements.

    `outside` marks the readings that break a limit as they were read, with no allowance for error.
    `standing` is each station's verdict, and `unknown` marks those whose air today is not known.
    """

    airflow: Trends
    resistance: Trends
    verdicts: Texts
    outside: Mask
    standing: Texts
    unknown: Mask


def _trends(log: Log, values: Floats, errors: Floats, series: int) -> Trends:
    """Lay the known values out with a row for each station, and test them."""
    known = np.flatnonzero(is_known(values))
    row = log.station[known]
    column = np.arange(row.size) - np.searchsorted(row, row)
    grids = np.full((3, log.names.size, column.max(initial=0) + 1), np.nan)
    grids[:, row, column] = log.day[known], values[known], errors[known]
    found = find_trends(grids[0], grids[1], grids[2], series)
    odd = np.zeros(values.size, dtype=bool)
    odd[known] = found.odd[row, column]
    return replace(found, odd=odd)


def _standing(log: Log, verdicts: Texts, unknown: Mask) -> Texts:
    """A station passes only if every reading of it in the latest round is usable and passes."""
    latest, on_last_date = verdicts[log.latest], log.day == log.day[log.latest][log.station]
    doubted = unknown | log.any_reading(log.in_latest_round & np.isin(verdicts, (NO, UNSURE)))
    standing = np.where(doubted & (latest == YES), UNSURE, latest)
    return np.where(log.any_reading(on_last_date & (verdicts == NO)), NO, standing)


@np.errstate(all="ignore")
def follow(log: Log, accuracy: Accuracy, doubted: Mask | bool = False) -> Findings:
    """Follow the airflow at each station, and its resistance where drops were read.

    A station whose readings are `doubted` does not pass, and is not called steady.
    """
    flow, share = log.airflow, max(accuracy.airflow, 1e-6)
    series = sum(
        int((np.bincount(log.station[is_known(values)]) > 1).sum())
        for values in (flow, log.resistance)
    )
    # asinh is a logarithm for large airflows, and still serves for none, or a reversal.
    errors = np.full(flow.size, share / COVERAGE)
    flows = _trends(log, np.arcsinh(flow / SMALL_AIRFLOW), errors, series)
    of_flow = 2 * share * np.hypot(1, SMALL_AIRFLOW / flow)
    errors = np.sqrt(of_flow**2 + (accuracy.gauge / log.drop) ** 2 + accuracy.gauge_scale**2)
    walls = _trends(log, np.log(log.resistance), errors / COVERAGE, series)
    margin = accuracy.airflow * np.abs(flow)
    verdicts = log.limits.verdicts(flow - margin, flow + margin, log.area)
    verdicts[np.isnan(flow) & log.limits.given] = UNSURE
    before, after = (SMALL_AIRFLOW * np.sinh(level) for level in (flows.before, flows.after))
    unknown = doubted | log.missed_round | log.any_reading(log.in_latest_round & np.isnan(flow))
    flows, walls = (
        replace(one, kind=np.where(unknown & (one.kind == STEADY), UNSURE, one.kind))
        for one in (flows, walls)
    )
    return Findings(
        replace(flows, before=before, after=after),
        replace(walls, before=np.exp(walls.before), after=np.exp(walls.after)),
        verdicts,
        log.limits.verdicts(flow, flow, log.area) == NO,
        _standing(log, verdicts, unknown),
        unknown,
    )
