"""The statistics, on made-up series whose truth is known."""

import numpy as np
import pytest

from tools import trend_simulation as simulation
from tools.trend_simulation import trends_of


def one(*flows):
    return trends_of(np.array([flows], dtype=float))


@pytest.mark.parametrize(
    ("flows", "kind", "month", "before", "after"),
    [
        ([40] * 5 + [30] * 4, "step", 5, 40, 30),
        ([40] * 5 + [0] * 2, "step", 5, 40, 0),
        ([40] * 5 + [-40] * 2, "step", 5, 40, -40),
        ([30] * 4 + [50] * 5 + [38] * 3, "step", 9, 50, 38),
        ([40] * 8 + [20] * 3 + [40] * 8, "step", 11, 20, 40),
        ([40] * 6 + [40 * 0.96**n for n in range(1, 9)], "drift", 5, 40, 40 * 0.96**8),
    ],
)
def test_the_latest_change_is_found_with_its_date_and_levels(flows, kind, month, before, after):
    found = one(*flows)
    assert (found.kind[0], found.since[0], found.odd.any()) == (kind, 30 * month, False)
    assert (found.before[0], found.after[0]) == pytest.approx((before, after), rel=1e-3)


def test_a_long_drift_does_not_hide_a_recent_step():
    flows = 80 * 0.98 ** np.arange(40)
    flows[-2:] *= 0.75
    found = one(*flows)
    assert (found.kind[0], found.since[0]) == ("step", 30 * 38)


@pytest.mark.parametrize("slips", [[0], [1], [4], [10], [3, 5]])
def test_lone_readings_are_odd_and_are_in_no_level(slips):
    flows = np.full(12, 40.0)
    flows[slips] = 4
    found = one(*flows)
    assert (found.kind[0], np.flatnonzero(found.odd).tolist()) == ("steady", slips)
    assert found.before[0] == pytest.approx(40)


@pytest.mark.parametrize("count", [1, 2, 8])
def test_a_lone_latest_reading_is_not_called_steady(count):
    assert one(*[40] * count, 25).kind[0] == "unsure"


@pytest.mark.parametrize("count", [1, 2, 3])
def test_few_readings_are_not_called_steady(count):
    assert one(*[40] * count).kind[0] == "too few readings"


@pytest.mark.parametrize("kind", ["as stated", "twice as stated"])
def test_thirty_steady_stations_rarely_raise_an_alarm(kind):
    assert simulation.false_alarms(range(60), 12, kind)[0] <= 0.05


def test_a_step_of_a_fifth_is_nearly_always_found():
    assert simulation.detections(range(40), "step", 0.2).min() >= 0.9
