"""Whether a workbook is a log of readings, and not one survey."""

import numpy as np

from ventres.errors import VentresError
from ventres.jobs.common.settings import Settings
from ventres.jobs.common.work import prepare
from ventres.jobs.trend.gather import gather
from ventres.jobs.trend.read import READINGS, read, sheets_of
from ventres.sheets.cells import Book
from ventres.sheets.finder import headers_on
from ventres.sheets.headers import Matcher

_FEWEST_DATES = 3


def has_dates(book: Book, settings: Settings) -> bool:
    """Whether its headers allow a log: dates in a column or across the top, or several sheets."""
    sheets = sheets_of(book, settings)
    layouts = headers_on(book, Matcher(READINGS, settings.choices()), list(sheets))
    has_column = any("date" in layout.keys for layout in layouts.values())
    return has_column or any(sheets.values()) or len(sheets) >= _FEWEST_DATES


def repeats_stations(book: Book, settings: Settings) -> bool:
    """Whether most of its readings are at stations that were read on several dates.

    If it cannot be read as it is, its names and its layout decide, so that the trend job can ask.
    """
    inputs = list(read([book], settings.asked))
    try:
        log = gather([prepare(one, ()) for one in inputs]).log
    except VentresError:
        names = [name for one in inputs for table in one.tables.values() for name in table.names]
        repeats = 0 < len(set(names)) * _FEWEST_DATES <= len(names)
        return repeats or any(getattr(one, "dates", None) for one in inputs)
    visits = np.unique([log.station, log.day], axis=1)[0].astype(int)
    return bool(np.mean(np.bincount(visits)[log.station] >= _FEWEST_DATES) > 0.5)
