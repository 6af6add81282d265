"""What was found at each station, in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.requirements import NO, UNSURE, YES
from ventres.arrays import Floats, Ints, Mask, Texts
from ventres.inputs.field import Field, System, amount
from ventres.jobs.common.summary import named, sentences
from ventres.jobs.trend.gather import Gathered
from ventres.text import counted, listing
from ventres.trends.changes import DRIFT, STEADY, STEP, UNTESTED, Trends
from ventres.trends.stations import Findings


@dataclass(frozen=True)
class StationNotes:
    """The findings by station, with what a reader needs to be told of each."""

    gathered: Gathered
    found: Findings
    system: System

    @cached_property
    def verdicts(self) -> Texts:
        """Of each latest round. With an unusable limit or date, a station cannot pass."""
        latest = self.found.standing
        return np.where(self.gathered.faulty & (latest == YES), UNSURE, latest)

    def either(self, *kinds: str) -> Mask:
        """The stations whose airflow or resistance has one of these trends."""
        return np.isin(self.found.airflow.kind, kinds) | np.isin(self.found.resistance.kind, kinds)

    @property
    def latest_is_odd(self) -> Mask:
        return self.found.airflow.latest_is_odd | self.found.resistance.latest_is_odd

    @cached_property
    def _concerns(self) -> list[Mask]:
        """The reasons to look at a station, the gravest first."""
        return [
            self.verdicts == NO,
            self.either(STEP, DRIFT) | self.latest_is_odd,
            (self.verdicts == UNSURE) | self.found.unknown,
            self.gathered.log.any_reading(self.found.outside),
            self.gathered.log.any_reading(self.found.airflow.odd | self.found.resistance.odd),
        ]

    @property
    def need_attention(self) -> Mask:
        return np.asarray(np.any(self._concerns, axis=0))

    @cached_property
    def change(self) -> Floats:
        """Of each latest airflow from the earlier one, as a fraction."""
        log = self.gathered.log
        with np.errstate(all="ignore"):
            return np.asarray(log.airflow[log.latest] / self.found.airflow.before - 1)

    @cached_property
    def order(self) -> Ints:
        """The gravest first, and of those the largest change. The rest keep their order."""
        rank = np.select(self._concerns, range(len(self._concerns)), len(self._concerns))
        return np.lexsort((-np.nan_to_num(np.abs(self.change)) * (rank < 2), rank))

    def _shown(self, value: float, field: Field = airway.AIRFLOW) -> str:
        return amount(value, field.unit(self.system), 3)

    def _readings(self, some: Ints, values: Floats, field: Field = airway.AIRFLOW) -> str:
        log, dates = self.gathered.log, self.gathered.dates
        first = [f"{self._shown(values[n], field)} on {dates.shown(log.day[n])}" for n in some[:3]]
        return listing(first + [""] * (some.size - 3), most=3)

    def _changes(self, station: int, trends: Trends, values: Floats, field: Field) -> Iterator[str]:
        kind, before, after = trends.kind[station], trends.before[station], trends.after[station]
        if kind in (STEP, DRIFT):
            way = "up" if abs(after) > abs(before) else "down"
            way = "into reverse" if before * after < 0 else way
            since = self.gathered.dates.shown(trends.since[station])
            how = (
                f"stepped {way}, first seen on"
                if kind == STEP
                else f"has drifted {way} since about"
            )
            levels = f"from {self._shown(before, field)} to {self._shown(after, field)}"
            yield f"The {field.label} {how} {since}, {levels}"
        own = self.gathered.log.of(station)
        odd = own[trends.odd[own]]
        if trends.latest_is_odd[station]:
            yield (
                f"The latest {field.label}, {self._readings(odd[-1:], values, field)}, differs "
                "from those before it. It may be a typing or reading error, or a real change, "
                "so read it again"
            )
            odd = odd[:-1]
        if odd.size:
            readings = self._readings(odd, values, field)
            yield f"Lone odd {field.label}, perhaps a typing or reading error: {readings}"

    def _requirement(self, station: int) -> str:
        log, verdict = self.gathered.log, self.verdicts[station]
        last = log.latest[station]
        flow, least = log.airflow[last], log.limits.minimum_airflow[last]
        speed = abs(flow) / log.area[last]
        if np.isnan(flow):
            return "The latest reading cannot be used"
        if verdict not in (NO, UNSURE):
            return ""
        own = self.found.verdicts[last]
        if own == YES and not self.gathered.faulty[station]:
            is_explained = verdict == UNSURE and self.found.unknown[station]
            return "" if is_explained else "Another reading in the latest round does not pass"
        close = ", but within the accuracy of the reading" if own == UNSURE else ""
        if flow < least:
            short = self._shown(least - flow)
            return f"It is {short} below its minimum of {self._shown(least)}{close}"
        slowest, fastest = log.limits.minimum_velocity[last], log.limits.maximum_velocity[last]
        if speed < slowest or speed > fastest:
            side, limit = ("below", slowest) if speed < slowest else ("above", fastest)
            shown = [self._shown(value, airway.VELOCITY) for value in (speed, limit)]
            return f"Its velocity of {shown[0]} is {side} the limit of {shown[1]}{close}"
        if self.gathered.faulty[station]:
            return "A limit or a date here cannot be used, so the test is incomplete"
        if np.isnan(speed) and np.isfinite([slowest, fastest]).any():
            return "Its velocity cannot be tested without a section"
        return "It is too close to a limit to tell, at the accuracy of the reading"

    def _doubts(self, station: int) -> Iterator[str]:
        """Why the air at a station is not known."""
        gathered, log = self.gathered, self.gathered.log
        last = log.latest[station]
        if gathered.turned[station]:
            yield "Its direction has changed, so the air may have reversed"
        if gathered.worded[station]:
            yield "A word stands in place of a reading, so the air may be lost"
        if not log.in_latest_round[last]:
            date = gathered.dates.shown(log.day[last])
            yield f"It missed the latest round, and was last read on {date}"
        earlier = log.of(station)[:-1]
        if np.isnan(log.airflow[earlier[log.in_latest_round[earlier]]]).any():
            yield "Another reading in the latest round cannot be used"

    def earlier_failures(self, station: int) -> str:
        own = self.gathered.log.of(station)[:-1]
        if not (failed := own[self.found.outside[own]][::-1]).size:
            return ""
        readings = self._readings(failed, self.gathered.log.airflow)
        return f"Earlier readings that missed a requirement: {readings}"

    @cached_property
    def notes(self) -> Texts:
        log, notes = self.gathered.log, np.full(self.verdicts.size, "", dtype=object)
        for n in np.flatnonzero(self.need_attention).tolist():
            notes[n] = sentences(
                self._requirement(n),
                *self._doubts(n),
                *self._changes(n, self.found.airflow, log.airflow, airway.AIRFLOW),
                *self._changes(n, self.found.resistance, log.resistance, airway.RESISTANCE),
                self.earlier_failures(n),
            )
        return notes

    def named(self, where: Mask) -> str:
        return named(self.gathered.log.names[self.order[where[self.order]]])

    @property
    def answer(self) -> str:
        kind, found = self.found.airflow.kind, self.found
        missed = self.gathered.log.any_reading(found.outside) & np.isin(self.verdicts, (YES, ""))
        lines = [
            ("A requirement is not met at {}", self.verdicts == NO),
            ("A requirement may not be met at {}", self.verdicts == UNSURE),
            ("The air today is not known at {}", found.unknown & (self.verdicts != UNSURE)),
            ("The airflow has stepped at {}", kind == STEP),
            ("The airflow is drifting at {}", kind == DRIFT),
            ("The resistance has changed at {}", np.isin(found.resistance.kind, (STEP, DRIFT))),
            ("The latest reading differs from those before it at {}", self.latest_is_odd),
            ("An earlier reading missed a requirement at {}", missed),
        ]
        steady, untested = int(np.sum(kind == STEADY)), int(np.sum(kind == UNTESTED))
        return sentences(
            *(text.format(self.named(where)) for text, where in lines if where.any()),
            f"The airflow is steady at {steady:,} of {counted(kind.size, 'station')}"
            * bool(steady),
            f"There are too few readings to test for a trend at {counted(untested, 'station')}"
            * bool(untested),
        )
