"""Keep the latest readings of a survey that has dates, and say which were left out."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints, Mask, is_known
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.latest import groups, latest_readings, overtaken, own_airways, unsure_twins
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.readings import Readings
from ventres.calibration.surveyed import Surveyed
from ventres.inputs.rows import Level
from ventres.jobs.common.work import Work
from ventres.jobs.survey.dates import LONGEST_SURVEY, date_columns, one_survey
from ventres.sheets.dates import Dates
from ventres.sheets.problems import SheetError
from ventres.sheets.values import is_blank
from ventres.survey.legs import ROVING
from ventres.text import counted, quoted


@dataclass(frozen=True)
class DatedLegs:
    """The column of dates, and each leg's day or NaN. Legs of one airway share a number."""

    header: str
    dates: Dates
    days: Floats
    airways: Ints


def _from_above(days: Floats, blank: Mask) -> Floats:
    """Fill the blanks, if the sheet has one date, or gives each date once above its rows."""
    given = days[~blank]
    if (distinct := np.unique(given)).size == 1:
        return np.full(days.size, distinct[0])
    if blank[0] or distinct.size < given.size:
        return days
    return np.asarray(given[np.cumsum(~blank) - 1])


def dated_legs(work: Work, airways: Ints | None = None) -> DatedLegs | None:
    """Read the legs' dates, if they have any. With no model, the legs give their own `airways`.

    An unclear date stops the run only if its airway has another date too.
    """
    if (found := next(date_columns(work), None)) is None:
        return None
    (header, dates), rows = found, work.main.rows
    cells = work.main.own[header]
    blank = np.array([is_blank(cell) for cell in cells])
    days = _from_above(dates.likeliest, blank)
    if airways is None:
        airways = own_airways(rows, days)
        message = (
            "these legs join the same two junctions, and could be parallel airways or one airway "
            "that was read again. ventres treats legs as parallel if their names differ, or if "
            "they have no name and the same date, and otherwise as one airway. If that is wrong, "
            "the airflows are wrong. Give each airway one name of its own."
        )
        unsure = unsure_twins(rows, airways, days, LONGEST_SURVEY)
        rows.remark(Level.DOUBT, unsure, "parallel-or-repeated", message)
    matters = np.zeros(rows.count, dtype=bool)
    for some in groups(airways):
        written = {cells[leg] for leg in some if not blank[leg]}
        matters[some] = len(written) > 1 or np.unique(days[some]).size > 1
    why = np.array([dates.errors.get(leg, "") for leg in range(rows.count)], dtype=object)
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(rows.count)))
    lends = np.isin(np.arange(rows.count), above[matters & blank & is_known(days)])
    if (unclear := (why != "") & (matters | lends)).any():
        message = "ventres needs the dates to find each airway's latest readings, but {why}"
        rows.fail(unclear, (), "unclear-date", message, one_survey(header), why=why)
        raise SheetError(work.problems())
    message = (
        f"{quoted(header)} is empty, so ventres uses the nearest date above. That decides which "
        "readings are the latest. If the date is wrong, fill in the cell."
    )
    rows.remark(Level.DOUBT, matters & blank & is_known(days), "date-from-above", message)
    return DatedLegs(header, dates, days, airways)


def _say_span(surveyed: Surveyed, dated: DatedLegs, used: Mask) -> None:
    """Warn if the readings that count are not all from one survey."""
    days = np.where(used, dated.days, np.nan)
    last = np.nan_to_num(days).max()
    if (old := days < last - LONGEST_SURVEY).any():
        message = (
            f"these readings are the latest of their kind in their airways, but are up to "
            f"{last - np.nanmin(days):,.0f} days older than the last date under "
            f"{quoted(dated.header)}. ventres fits them with the newer readings, so the fit is "
            "wrong if the mine has changed since. If it has, delete these rows or measure again."
        )
        surveyed.rows.remark(Level.DOUBT, old, "several-dates", message)


def fit_current(
    fit: Callable[[Readings], Calibrated],
    taken: MatchedReadings,
    surveyed: Surveyed,
    dated: DatedLegs,
) -> tuple[MatchedReadings, Calibrated]:
    """Fit the readings, and again without any old ones whose airflow the fit shows has changed."""
    legs, fitted = np.arange(surveyed.rows.count), fit(taken.readings)
    stale = np.zeros(legs.size, dtype=bool)
    while (
        old := overtaken(taken, fitted.after.at(taken.readings), dated.days, LONGEST_SURVEY)
    ).any():
        stale[taken.line[old]] = True
        taken = replace(
            taken,
            readings=taken.readings.take(~old),
            line=taken.line[~old],
            scale=taken.scale[~old],
        )
        fitted = fit(taken.readings)
    message = (
        "later readings show that the airflow here has changed since this row's date. A pressure "
        "holds only at the airflow of its own day, so ventres does not fit this row, which could "
        "give a false resistance. Measure the pressure and the airflow again."
    )
    surveyed.rows.doubt(stale, (), "outdated-reading", message)
    _say_span(surveyed, dated, np.isin(legs, taken.line))
    return taken, fitted


def with_latest(surveyed: Surveyed, dated: DatedLegs | None, signs: Floats) -> Surveyed:
    """Leave out the readings that later ones replace, with the problems of rows that go unused."""
    if dated is None:
        return surveyed
    rows, days = surveyed.rows, dated.days
    latest = latest_readings(surveyed, dated.airways, signs, days, LONGEST_SURVEY)
    left_out = latest.replaced | latest.outdated | latest.adrift
    used = latest.counted.any(axis=0) & (dated.airways >= 0)
    unused = left_out.any(axis=0) & ~used
    surveyed = replace(surveyed, left_out=left_out, unused=unused)
    surveyed.withdraw(unused & ~surveyed.describes)
    if (replaced := latest.replaced.any(axis=0) & is_known(days)).any():
        last = dated.dates.shown(float(np.nanmax(days[used | replaced])))
        count = counted(np.unique(dated.airways[replaced]).size, "airway")
        message = (
            f"{quoted(dated.header)} has more than one date for {count}. ventres fits the latest "
            f"readings of each airway, up to {last}"
            ", and leaves out the earlier readings in these rows."
        )
        rows.remark(Level.ASSUMPTION, replaced, "latest-readings", message)
    message = (
        f"{quoted(dated.header)} is empty, and this airway also has dated readings. ventres fits "
        "the dated readings, and leaves out these. To use them, give their date."
    )
    rows.remark(Level.DOUBT, left_out.any(axis=0) & np.isnan(days), "undated-reading", message)
    for outdated, what in zip(
        latest.outdated, ("airflow", "pressure drop", "fan pressure"), strict=True
    ):
        message = (
            f"this airway was read again later, but not its {what}, and the later readings do "
            f"not show that the airway is unchanged. ventres does not fit this older {what}, "
            f"which could give a false resistance. Measure the {what} again."
        )
        rows.doubt(outdated & is_known(days), (), "outdated-reading", message)
    message = (
        "later readings show that the mine has changed since this pressure was read, and no "
        "airflow was read with it. ventres does not fit it, because it could give a false "
        "resistance. Measure the pressure and the airflow again."
    )
    rows.doubt(np.asarray(latest.adrift.any(axis=0)), (), "outdated-reading", message)
    message = (
        "ventres does not match the Stations sheet to the dates of the legs, so these pressure "
        "drops may be from an earlier survey. Keep only the latest survey's barometer readings."
    )
    roving = used & (surveyed.analysis.legs.method == ROVING)
    if (days < np.nan_to_num(days).max() - LONGEST_SURVEY).any():
        rows.remark(Level.DOUBT, roving, "stations-of-several-dates", message)
    return surveyed
