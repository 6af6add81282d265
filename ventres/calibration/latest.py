"""Which of a survey's dated readings count: the latest of each quantity in each airway."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.arrays import Floats, Ints, Mask, is_known
from ventres.calibration.fill_from_model import junction_pairs, linked_names
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.readings import Quantity, drop_deviation, flow_deviation
from ventres.calibration.surveyed import Surveyed
from ventres.inputs.names import loose_name
from ventres.inputs.rows import Rows
from ventres.survey.accuracy import COVERAGE
from ventres.survey.legs import FLOW_ONLY, INFERRED, Legs
from ventres.survey.traverses import traverse_keys

_CHANGED = 2  # times a reading's accuracy. Two readings seldom differ so much by chance.


def groups(keys: Ints) -> list[Ints]:
    """The positions of each key that occurs more than once, other than -1."""
    found = defaultdict(list)
    for position, key in enumerate(keys.tolist()):
        found[key].append(position)
    return [np.array(some) for key, some in found.items() if key >= 0 and len(some) > 1]


def own_airways(legs: Rows, days: Floats) -> Ints:
    """Number the airways of a survey that has no model, so that a leg read again keeps its number.

    An airway is a name with two junctions, in either order. A leg with only one of those joins the
    one airway that fits. Unnamed legs between the same junctions on one day are parallel airways.
    """
    names = [loose_name(name) for name in linked_names(legs, "name")]
    pairs = junction_pairs(linked_names(legs, "start"), linked_names(legs, "end"))
    names_at, pairs_of = defaultdict(set), defaultdict(set)
    for name, pair in zip(names, pairs, strict=True):
        if name and "" not in pair:
            names_at[pair].add(name)
            pairs_of[name].add(pair)
    on_day = list(zip(pairs, np.nan_to_num(days).tolist(), strict=True))
    named_that_day = {key for key, name in zip(on_day, names, strict=True) if name}
    seen, numbers, found = Counter[object](), dict[object, int](), []
    for name, pair, key in zip(names, pairs, on_day, strict=True):
        twin, ends, called = 0, pair, name
        if not name:
            twin = seen[key]
            seen[key] += 1
            if len(names_at[pair]) == 1 and key not in named_that_day:
                [called] = names_at[pair]
        elif "" in pair and len(pairs_of[name]) == 1:
            [ends] = pairs_of[name]
        found.append(numbers.setdefault((called, ends, twin), len(numbers)))
    return np.array(found)


def unsure_twins(legs: Rows, airways: Ints, days: Floats, longest: float) -> Mask:
    """Mark the legs that could be either parallel airways or one airway read again.

    `longest` is the most days that one survey takes.
    """
    pairs = junction_pairs(linked_names(legs, "start"), linked_names(legs, "end"))
    numbers = {pair: -1 if "" in pair else n for n, pair in enumerate(pairs)}
    unsure, named = np.zeros(legs.count, dtype=bool), legs.has("name")
    for some in groups(np.array([numbers[pair] for pair in pairs])):
        together = np.abs(days[some, None] - days[some]) <= longest
        if not named[some].all():
            parallel = np.unique(airways[some]).size > 1
            apart = together & (days[some, None] != days[some])
            unsure[some] = np.unique(days[some]).size > 1 if parallel else apart.any()
        else:  # One that was never read in the same survey as another may have been renamed.
            others = airways[some, None] != airways[some]
            met = airways[some][(together & others).any(axis=1)]
            unsure[some] = others.any() & ~np.isin(airways[some], met)
        repeats = (airways[some, None] == airways[some]) & (days[some, None] == days[some])
        unsure[some] |= repeats.sum(axis=1) > 1
    return unsure


def describing_legs(rows: Rows, legs: Legs, airways: Ints, days: Floats) -> Ints:
    """For each leg, the leg that describes its airway in a model that is built from the survey.

    That is the latest with the airway's fan, or else with a resistance of its own, or with a size.
    """
    day = np.nan_to_num(days)
    has_flow = rows.has(*FLOW_KEYS, *traverse_keys(rows), "start_velocity", "end_velocity")
    has_flow &= ~(rows.has("airflow") & np.isnan(rows["airflow"]))
    merits = (  # The last counts most.
        day,
        is_known(legs.readings.area) & (legs.length > 0),
        has_flow & (legs.method != FLOW_ONLY),
        np.where(rows.has(airway.FAN_PRESSURE.key), 1 + day, 0),
        ~rows.failed,
        rows.tally("start", "end"),
    )
    best = np.arange(rows.count)
    for some in groups(airways):
        best[some] = some[np.lexsort([-some, *(merit[some] for merit in merits)])[-1]]
    return best


def directions(legs: Rows, describing: Ints) -> Floats:
    """-1 for each leg that runs against the leg that describes its airway, and otherwise 1."""
    start, end = (np.array(linked_names(legs, key), dtype=object) for key in ("start", "end"))
    back = (start == end[describing]) | (end == start[describing])
    return np.where(back & (start[describing] != end[describing]), -1.0, 1.0)


@dataclass(frozen=True)
class Latest:
    """What became of each reading. Each mask has a row for each `Quantity`, and a column by leg."""

    read: Mask
    replaced: Mask  # The same quantity was read later.
    outdated: Mask  # Another quantity was read later, and the airway may have changed since.
    adrift: Mask  # A pressure with no airflow of its own day, in a mine that has changed since.

    @property
    def counted(self) -> Mask:
        return self.read & ~self.replaced & ~self.outdated & ~self.adrift


def latest_readings(
    surveyed: Surveyed, airways: Ints, signs: Floats, days: Floats, longest: float
) -> Latest:
    """Choose the readings to fit. A leg with no date is older than any that has one.

    Fitted beside a later airflow, an old drop would give a resistance that the airway never had.
    So a reading from before the airway's last day counts only if what was read with it still
    agrees with the later readings. If nothing can be compared, it counts only within one survey,
    which takes at most `longest` days. A pressure with no airflow beside it counts only if no
    airway has changed since.
    """
    rows, results, accuracy = surveyed.rows, surveyed.analysis.results, surveyed.terms.accuracy
    no_drop = (results.method == INFERRED) | surveyed.analysis.fan_alone
    drop, fan = np.where(no_drop, np.nan, results.pressure_drop), rows["fan_pressure"]
    fan = np.where(np.isin(airways, airways[np.abs(fan) > 0]), fan, np.nan)
    values = np.where(rows.failed, np.nan, np.array([results.airflow, drop, fan]) * signs)
    limits = COVERAGE * np.array(
        [flow_deviation(values[0], accuracy), *(drop_deviation(v, accuracy) for v in values[1:])]
    )
    read, day = is_known(values) | rows.failed, np.nan_to_num(days)  # A faulty row is still later.
    replaced, outdated = np.zeros((2, *values.shape), dtype=bool)
    has_flow, changed_since = is_known(values[0]), np.zeros(day.size, dtype=bool)
    for some in groups(airways):
        when, has = day[some], read[:, some]
        has_flow[some] = (has_flow[some] & (np.abs(when[:, None] - when) <= longest)).any(axis=1)
        newest = np.where(has, when, -1).max(axis=1)
        replaced[:, some] = has & (when < newest[:, None])
        last = has & ~replaced[:, some]
        for q, old in np.argwhere(replaced[:, some]):
            new = some[last[q]]
            if abs(values[q, some[old]] - values[q, new].mean()) > _CHANGED * limits[q, new].max():
                changed_since |= (when[old] <= day + longest) & (day + longest < newest[q])
        for then in np.unique(newest[(newest >= 0) & (newest < newest.max())]):
            agree = [
                abs(values[q, some[old]].mean() - values[q, some[last[q]]].mean())
                <= limits[q, some[last[q]]].max()
                for q in np.flatnonzero(newest > then)
                if (old := replaced[q, some] & (np.abs(when - then) <= longest)).any()
            ]
            holds = all(agree) if agree else newest.max() - then <= longest
            outdated[:, some] |= last & (when == then) & (not holds)
    adrift = is_known(values) & ~replaced & ~outdated & ~has_flow & changed_since & is_known(days)
    return Latest(read, replaced, outdated, adrift)


def overtaken(taken: MatchedReadings, fitted: Floats, days: Floats, longest: float) -> Mask:
    """Mark the readings of earlier surveys in each airway whose airflow has changed since.

    A pressure holds only at the airflow of its own day, so it goes with that airflow. `fitted` is
    the fit's value of each reading, and `days` is by leg.
    """
    readings, day = taken.readings, days[taken.line]
    old = day < np.nan_to_num(day).max(initial=0) - longest
    is_flow = readings.quantity == Quantity.AIRFLOW
    moved = old & is_flow & (np.abs(fitted - readings.value) > COVERAGE * readings.deviation)
    with_pressure = np.isin(readings.row, readings.row[old & ~is_flow])
    return np.asarray(old & with_pressure & np.isin(readings.row, readings.row[moved]))
