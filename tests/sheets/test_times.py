import datetime

import pytest

from ventres.sheets.times import read_times

QUARTER_PAST_EIGHT = 20 * 3600 + 15 * 60


@pytest.mark.parametrize(
    "cell",
    [
        "20:15", "20:15:00", "8:15 PM", "8.15 p.m.", "20h15", "2015", "2015 hrs", 2015.0, 0.84375,
        46085.84375, datetime.time(20, 15), datetime.timedelta(hours=20.25),
        datetime.datetime(2026, 3, 4, 20, 15), "2026-03-04T20:15:00Z", "04/03/2026 20:15",
        "4 Mar 2026, 8:15 pm", "04.03.2026 20:15:00,0", 1772655300.0,
    ],
)  # fmt: skip
def test_times_as_people_and_loggers_write_them(cell):
    seconds, _, errors = read_times([cell], [None])
    assert (seconds[0] % 86400, errors) == (QUARTER_PAST_EIGHT, {})


@pytest.mark.parametrize("cell", [8.3, "8.30", "25:61", "morning", "2026-03-04", True])
def test_unclear_times_are_refused(cell):
    assert "not clearly a time" in read_times([cell], [None])[2][0]


@pytest.mark.parametrize(
    ("times", "dates"),
    [
        (["03/04/2026 23:30", "04/04/2026 00:30"], [None, None]),
        (["04/03/2026 23:30", "04/04/2026 00:30"], [None, None]),
        (["2026-04-03 23:30", "04/04/2026 00:30"], [None, None]),
        (["23:30", "00:30"], [datetime.date(2026, 4, 3), "4 April 2026"]),
        (["2026-04-03T23:30+02:00", "2026-04-03T22:30Z"], [None, None]),
    ],
)
def test_dates_and_zones_are_read_alike(times, dates):
    seconds, dated, _ = read_times(times, dates)
    assert (seconds[1] - seconds[0], dated.all()) == (3600, True)
