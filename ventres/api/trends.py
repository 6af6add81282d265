"""The trend job as a Python function."""

from typing import Unpack

from ventres.api.jobs import JobOptions, Report, _run
from ventres.sheets.books import Source


def trend(source: Source, *more: Source, **options: Unpack[JobOptions]) -> Report:
    """Find which stations are steady, have stepped or are drifting, as `ventres trend` does.

    Parameters
    ----------
    source, *more : path, DataFrame or dict of DataFrames
        The readings, as a dated list or with the dates across the top. A dict may have a
        DataFrame for each survey, under its date.
    **options
        As for `calculate_airways`.

    Returns
    -------
    Report
        With the tables Stations and History.

    Examples
    --------
    >>> import pandas as pd
    >>> log = pd.DataFrame({"Station": "4 Level", "Airflow [m3/s]": [36, 35, 36, 26, 25, 26],
    ...                     "Date": pd.date_range("2026-01-01", periods=6, freq="MS")})
    >>> print(*trend(log).table.loc[0, ["Trend", "Since"]])
    step 2026-04-01
    """
    return _run("trend", options, source, *more)
