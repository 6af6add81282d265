"""How often `trend` is right on made-up logs: python -m tools.trend_simulation [FIRST_SEED]

Each log has 30 stations, read monthly. One of them may have a change. The measures are:

- false alarm: the share of steady logs in which any station is a step, a drift or unsure;
- false odd: the share of steady logs in which any reading is marked as odd;
- found: the share of changed stations that are a step or a drift (for a slip: marked as odd);
- named: the share that are given the right kind (for a slip: steady, or unsure if it is latest);
- dated: the share of steps that are given exactly the right date.

The method was developed on seeds below 10,000. The manual reports those from 100,000.
"""

import sys

import numpy as np

from ventres.airways.requirements import Limits
from ventres.survey import accuracy
from ventres.trends.stations import Log, follow

STATIONS, LOGS, REPORTED = 30, 500, 100_000
ACCURACY = accuracy.Accuracy(*(field.typical for field in accuracy.FIELDS))
STATED = ACCURACY.airflow / accuracy.COVERAGE


def noise(rng, months, kind):
    errors = STATED * rng.standard_normal((STATIONS, months))
    if kind == "twice as stated":
        return 2 * errors
    if kind == "1 to 3 times, by station":
        return errors * rng.uniform(1, 3, (STATIONS, 1))
    if kind == "correlated 0.5 month to month":
        for month in range(1, months):
            errors[:, month] = 0.5 * errors[:, month - 1] + 0.75**0.5 * errors[:, month]
    return errors


def trends_of(flows):
    count, months = flows.shape
    none = np.full(flows.size, np.nan)
    station, day = np.repeat(np.arange(count), months), np.tile(30.0 * np.arange(months), count)
    names = np.arange(count).astype(object)
    log = Log(names, station, day, flows.ravel(), none, none, none, Limits(none, none, none))
    return follow(log, ACCURACY).airflow


def steady_log(rng, months, kind="as stated"):
    return rng.uniform(10, 200, (STATIONS, 1)) * (1 + noise(rng, months, kind))


def false_alarms(seeds, months, kind):
    found = [trends_of(steady_log(np.random.default_rng(seed), months, kind)) for seed in seeds]
    alarms = [np.isin(one.kind, ("step", "drift", "unsure")).any() for one in found]
    return np.mean(alarms), np.mean([one.odd.any() for one in found])


def detections(seeds, kind, size, months=12):
    scores, month = [], np.arange(months)
    for seed in seeds:
        rng = np.random.default_rng(seed)
        flows = steady_log(rng, months)
        at = months - 1 if kind == "latest" else rng.integers(2, months - 1)
        shape = {"step": month >= at, "drift": month / (months - 1)}.get(kind, month == at)
        flows[0] *= 1 - size * shape
        one = trends_of(flows)
        found = one.kind[0] in ("step", "drift") if kind in ("step", "drift") else one.odd[at]
        right = {"slip": "steady", "latest": "unsure"}.get(kind, kind)
        dated = one.kind[0] == "step" and one.since[0] == 30 * at
        scores.append((found, found and one.kind[0] == right, dated))
    return np.mean(scores, axis=0)


def main(first):
    seeds = range(first, first + LOGS)
    print("| Steady logs | Scatter | False alarm | False odd reading |\n|---|---|---|---|")
    cases = [(months, "as stated") for months in (2, 6, 12, 60)]
    others = ("twice as stated", "1 to 3 times, by station", "correlated 0.5 month to month")
    for months, kind in [*cases, *((12, kind) for kind in others)]:
        rates = " | ".join(f"{100 * rate:.1f} %" for rate in false_alarms(seeds, months, kind))
        print(f"| {months} months | {kind} | {rates} |")
    print("\n| Fall, in 12 months | Found | Named rightly | Dated exactly |\n|---|---|---|---|")
    words = {"step": "A step", "drift": "A drift", "slip": "One slip", "latest": "The latest alone"}
    for kind, label in words.items():
        for size in (0.1, 0.2, 0.3):
            rates = [f"{100 * rate:.0f} %" for rate in detections(seeds, kind, size)]
            cells = " | ".join(rates if kind == "step" else [*rates[:2], ""])
            print(f"| {label}, {100 * size:.0f} % | {cells} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else REPORTED)
