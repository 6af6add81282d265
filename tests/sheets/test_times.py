import datetime

import pytest

from ventres.sheets.times import read_times

QUARTER_PAST_EIGHT = 20 * 3600 + 15 * 60


def at(hour, minute, zone):
    ahead = datetime.timezone(datetime.timedelta(hours=zone))
    return datetime.datetime(2026, 4, 3, hour, minute, tzinfo=ahead)


@pytest.mark.parametrize(
    "cell",
    [
        "20:15", "20:15:00", "8:15 PM", "8.15 p.m.", "20h15", "2015", "2015 hrs", 2015.0, 0.84375,
        46085.84375, datetime.time(20, 15), datetime.timedelta(hours=20.25),
        datetime.datetime(2026, 3, 4, 20, 15), "2026-03-04T20:15:00Z", "04/03/2026 20:15",
        "4 Mar 2026, 8:15 pm", "04.03.2026 20:15:00,0", 1772655300.0, "20:15:0", "4 Mar 2026 2015",
        "4 Mar 26 2015", "4 Mar 2015 hrs", "04/03/2026 - 20:15", "20:15 2026-03-04",
        "20:15 - 04/03/2026", "2026-03-04 20:15-05:00",
    ],
)  # fmt: skip
def test_times_as_people_and_loggers_write_them(cell):
    seconds, _, errors = read_times([cell], [None])
    assert (seconds[0] % 86400, errors) == (QUARTER_PAST_EIGHT, {})


@pytest.mark.parametrize(
    ("cell", "clock"),
    [("9:5:30", (9, 5, 30)), ("9:20:4", (9, 20, 4)), ("2026-3-4 9:0:0", (9, 0, 0))],
)
def test_times_need_no_padding(cell, clock):
    assert read_times([cell], [None])[0][0] % 86400 == 3600 * clock[0] + 60 * clock[1] + clock[2]


@pytest.mark.parametrize(
    "cell",
    [
        8.3, "8.30", "25:61", "morning", "2026-03-04", True, "20:155", "4 Mar 2026",
        "March 4, 2026", "Wed 4 Mar 2026", "04 03 2026", "09:30-09:35", "09:30-10:00",
        "09:30 - 09:35", "9:30-9:35", "09:30 to 09:35", "09:30–09:35", "09:30-35", "22:00-06:00",
        "09:30:00-09:45:00", "9.30-9.35 am", "9.30 am - 9.35 am", "0930-0935", "0930 - 0935",
        "2026-03-04 09:30-10:00", "2026-03-04 12:55-01:00", "2026-03-04 11:05-10",
        "4 Mar 2026 0930 - 0935", "4 Mar 2026 0930 to 0935", "4 Mar 2026 9.30-9.35 am",
        "4 Mar 2026 09:30 GMT+2",
    ],
)  # fmt: skip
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
        (["2026-04-03T04:30-05:00", "2026-04-03 12:30:00+02"], [None, None]),
        ([at(23, 30, zone=2), at(22, 30, zone=0)], [None, None]),
        ([at(1, 30, zone=-4), at(1, 30, zone=-5)], [None, None]),  # The clocks go back.
        ([at(9, 0, zone=2).timetz(), "08:00Z"], ["2026-04-03", "2026-04-03"]),
    ],
)
def test_dates_and_zones_are_read_alike(times, dates):
    seconds, dated, _ = read_times(times, dates)
    assert (seconds[1] - seconds[0], dated.all()) == (3600, True)
