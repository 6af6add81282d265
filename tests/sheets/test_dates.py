"""Dates are read as the calendar gives them, and one that could be two dates is an error."""

import datetime
from datetime import date

import numpy as np
import pytest

from ventres.sheets.cells import Broken
from ventres.sheets.dates import read_dates


def read(*cells, **options):
    return [
        None if np.isnan(d) else date.fromordinal(int(d)) for d in read_dates(cells, **options).days
    ]


@pytest.mark.parametrize(
    "cell",
    [
        date(2026, 9, 14),
        datetime.datetime(2026, 9, 14, 23, 30),
        *("2026-09-14", "2026/9/14", "2026-09-14T23:30:00Z", "20260914", 20260914.0),
        *("14/9/2026", "9/14/2026", "14.09.26", "14/09/2026 08:15", "9/14/26 8:15 pm"),
        *("14 Sep 2026", "14-Sep-26", "Sept. 14, 2026", "Monday 14th of September 2026"),
        *(46279.0, 46279.9, "46279"),  # 1 January 2026 is 46023, and this is 256 days later.
    ],
)
def test_a_day(cell):
    assert read(cell) == [date(2026, 9, 14)]


@pytest.mark.parametrize("cell", ["Sep 2026", "Sep-26", "September '26", "2026-09", "9/2026"])
def test_a_month_is_its_first_day(cell):
    assert read(cell) == [date(2026, 9, 1)]


@pytest.mark.parametrize(
    "cell",
    [
        *("31/02/2026", "13/13/2026", "last week", "Level 1", "12.5", "3/4", "Sep 26", "1-2-3"),
        *(12.5, 2026.0, True, datetime.time(8), Broken.error("#N/A"), "1 Sep " + "9" * 30),
    ],
)
def test_what_is_not_clearly_a_date_is_an_error(cell):
    dates = read_dates([None, cell, "n/a"])
    assert list(dates.errors) == [1]
    assert np.isnan(dates.days).all()


def test_numbers_are_dates_only_if_asked():
    assert read(46279.0, serials=False) == [None]


def test_another_date_settles_the_order():
    assert read("3/4/2026", "14/4/2026")[0] == date(2026, 4, 3)
    assert read("3/4/2026", "4/14/2026")[0] == date(2026, 3, 4)
    assert read("4/4/2026") == [date(2026, 4, 4)]


@pytest.mark.parametrize("others", [[], ["4/4/2026"], ["2026-04-14"], ["14/4/2026", "4/14/2026"]])
def test_an_order_that_nothing_settles_is_an_error(others):
    assert list(read_dates(["3/4/2026", *others]).errors) == [0]


def test_a_date_that_a_spreadsheet_may_have_swapped_is_an_error():
    assert list(read_dates([date(2026, 3, 9), "14/09/2026"]).errors) == [0]
    assert not read_dates([date(2026, 3, 9), date(2026, 3, 20), "14/09/2026"]).errors


def test_months_with_no_year_run_forwards():
    dates = read_dates(["Nov", "December", "Jan", "Nov"])
    assert (dates.days - dates.days[0]).tolist() == [0, 30, 61, 0]
    assert not dates.has_years
    assert list(read_dates(["Dec", "Sep"]).errors) == [0, 1]
    assert list(read_dates(["Dec", "Sep 2026"]).errors) == [0]
