"""Times of day, with or without a date, as people and loggers write them."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ventres.arrays import Floats, Mask
from ventres.sheets.cells import Broken, Cell, as_text
from ventres.text import quoted

_DAY = 86400.0
_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal() * _DAY
_UNIX_EPOCH = datetime.date(1970, 1, 1).toordinal() * _DAY
_HALF = r"\s*(?P<half>[ap])\.?\s?m\b\.?"
_CLOCKS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?<![\d:])(?P<h>\d\d?)(?::|h(?=\d\d))(?P<m>\d\d?)(?::(?P<s>\d\d?(?:[.,]\d+)?))?(?!\d)"
        rf"(?:{_HALF})?\s*(?:(?P<utc>z|utc)|(?P<zone>[-+]\d\d)(?::?(?P<zone_m>\d\d))?(?![\d./-]))?",
        rf"(?<![\d.])(?P<h>\d\d?)(?:\.(?P<m>\d\d))?{_HALF}",
        r"(?:^|(?<=\s))(?P<h>\d\d?)(?P<m>[0-5]\d)\s*(?P<hours>h|hrs?)?$",
        r"^(?P<h>0\d)\.(?P<m>[0-5]\d)$",
    )
]
# What is left of a range, such as 9.30-9.35 am, or of a zone, once one time is taken from it.
_LEFT_OVER = re.compile(
    r"\d[:h]\d|\d\s*[ap]\.?m\b|^(\d\d?\.\d\d|\d{3,4})\s*([-–]|to)$|(^|\s)[-+–:]\d+$|\s\d{3,4}\s*to$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Stamp:
    clock: float  # Seconds from midnight.
    days: tuple[int, int] | None = None  # The date, read with the day first and the month first.
    zone: float | None = None  # Seconds ahead of UTC.


@lru_cache(maxsize=1024)
def _days(text: str) -> tuple[int, int]:
    from dateutil import parser

    year_first = re.match(r"\d{4}", text) is not None
    if len(re.findall(r"\d+|[^\W\d]{3,}", text)) < 2 and len(text) != 8:
        raise ValueError(text)
    first, second = (
        parser.parse(
            text, default=datetime.datetime(2000, 1, 1), dayfirst=day_first and not year_first
        )
        for day_first in (True, False)
    )
    return first.toordinal(), second.toordinal()


def _from_number(value: float) -> _Stamp:
    if 0 <= value < 1:
        return _Stamp(round(value * _DAY, 3))
    if 100 <= value <= 2400 and value % 100 < 60 and value.is_integer():
        return _Stamp(3600 * (value // 100) + 60 * (value % 100))
    if 20_000 < value < 80_000 or 1e9 < value < 4e9:
        seconds = _EXCEL_EPOCH + value * _DAY if value < 1e9 else _UNIX_EPOCH + value
        return _Stamp(round(seconds % _DAY, 3), (int(seconds // _DAY),) * 2)
    raise ValueError(value)  # 8.30 could be half past eight, or eighteen minutes past.


def _zone(match: re.Match[str], clock: float, *, dated: bool) -> float | None:
    """Read the time zone of a time.

    Seconds ahead of UTC. The end of a range, as in 09:30-09:35, is not an offset.
    """
    part = match.groupdict()
    if not part.get("zone"):
        return 0.0 if part.get("utc") else None
    hours, minutes = abs(int(part["zone"])), int(part["zone_m"] or 0)
    offset, behind = 3600 * hours + 60 * minutes, part["zone"][0] == "-"
    by_machine = part["s"] or match.string[: match.start()].endswith("T")
    could_end_a_range = offset >= clock or (offset - clock) % (_DAY / 2) <= 3600 or not dated
    if hours > 14 or minutes not in (0, 30, 45):
        raise ValueError(match.string)
    if behind and not by_machine and (could_end_a_range or not part["zone_m"]):
        raise ValueError(match.string)
    return -offset if behind else offset


def _has_year(date: str) -> bool:
    from dateutil import parser

    defaults = (datetime.datetime(year, 1, 1) for year in (2000, 2004))
    return len({parser.parse(date, default=default).year for default in defaults}) == 1


def _from_text(text: str) -> _Stamp:
    match = next(filter(None, (clock.search(text[:80]) for clock in _CLOCKS)), None)
    if match is None:
        return _from_number(float(text))
    part = match.groupdict()
    hours, minutes = int(part["h"]), int(part["m"] or 0)
    seconds = float((part.get("s") or "0").replace(",", "."))
    if half := part.get("half"):
        hours = hours % 12 + 12 * (half.lower() == "p") if hours <= 12 else hours
    if hours > 24 or minutes > 59 or seconds >= 61:
        raise ValueError(text)
    rest = f"{text[: match.start()].removesuffix('T')} {text[match.end() :]}".strip(" ,")
    if _LEFT_OVER.search(rest):
        raise ValueError(text)
    could_be_a_year = "hours" in part and not part["hours"] and hours in (19, 20)
    if rest and could_be_a_year and not _has_year(rest):  # As in 4 Mar 2026.
        raise ValueError(text)
    clock = 3600 * hours + 60 * minutes + seconds
    return _Stamp(clock, _days(rest) if rest else None, _zone(match, clock, dated=bool(rest)))


def _stamp(time: Cell, date: Cell) -> _Stamp:
    if isinstance(time, datetime.timedelta):
        stamp = _Stamp(time.total_seconds() % _DAY)
    elif isinstance(time, datetime.datetime | datetime.time):
        clock = 3600 * time.hour + 60 * time.minute + time.second + time.microsecond / 1e6
        day = time.toordinal() if isinstance(time, datetime.datetime) and time.year > 1905 else 0
        offset = time.utcoffset()
        zone = None if offset is None else offset.total_seconds()
        stamp = _Stamp(clock, (day, day) if day else None, zone)
    else:
        stamp = _from_number(time) if type(time) is float else _from_text(as_text(time))
    if date is None or stamp.days:
        return stamp
    if isinstance(date, datetime.date):
        return _Stamp(stamp.clock, (date.toordinal(),) * 2, stamp.zone)
    days = _from_number(date).days if type(date) is float and date < 1e6 else _days(as_text(date))
    return _Stamp(stamp.clock, days, stamp.zone)


def read_times(times: Sequence[Cell], dates: Sequence[Cell]) -> tuple[Floats, Mask, dict[int, str]]:
    """Read times as seconds, with whether each has a date, and what is wrong by row.

    Dates such as 03/04 are read, all alike, in the order that makes the shorter survey. Times that
    state their zone are brought to the first such zone, and the rest are taken to be in it.
    """
    stamps, errors = {}, {}
    military = any(re.fullmatch(r"\d{3,4}", as_text(time)) for time in times)
    if military:  # Among 2345 and 2355, the number 15 is a quarter past midnight.
        times = [as_text(t).zfill(4) if as_text(t).isdigit() else t for t in times]
    for row, (time, date) in enumerate(zip(times, dates, strict=True)):
        if time is not None and not isinstance(time, Broken):
            try:
                stamps[row] = _stamp(time, date)
            except (ValueError, OverflowError):
                shown = quoted(f"{as_text(date)} {as_text(time)}")
                errors[row] = (
                    f"{shown} is not clearly a time. Write it as 08:15 or 2026-03-04 08:15."
                )
    days = np.array([stamp.days for stamp in stamps.values() if stamp.days]).reshape(-1, 2)
    order = int(np.ptp(days, axis=0).argmin()) if days.size else 0
    home = next((stamp.zone for stamp in stamps.values() if stamp.zone is not None), 0.0)
    seconds, dated = np.full(len(times), np.nan), np.zeros(len(times), dtype=bool)
    for row, stamp in stamps.items():
        shift = 0 if stamp.zone is None else home - stamp.zone
        seconds[row] = stamp.clock + shift + (stamp.days[order] * _DAY if stamp.days else 0)
        dated[row] = stamp.days is not None
    return seconds, dated, errors
