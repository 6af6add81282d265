"""The plan job as a Python function."""

from __future__ import annotations

from typing import Unpack

from ventres.api.jobs import JobOptions, Report, _run
from ventres.api.network import Network
from ventres.api.sources import model_source
from ventres.sheets.books import Source


def plan(model: Source | Network, **options: Unpack[JobOptions]) -> Report:
    """Set the fans and regulators to supply the required air cheaply, as `ventres plan` does.

    The plan has the least shaft power that ventres found, which is a local optimum.

    Parameters
    ----------
    model : Network, path, DataFrame or dict of DataFrames
        A network with requirements, such as Minimum airflow, and at most 100 Adjustable rows.
    **options
        As for `calculate_airways`.

    Returns
    -------
    Report
        With the tables Airways, Plan and Improve. Saved, it is a model. If the requirements cannot
        be met, ventres warns, `complete` is False, and the table Shortfalls replaces those three.

    Examples
    --------
    >>> import pandas as pd
    >>> mine = pd.DataFrame({"Airway": ["In", "Out"], "From": ["Surface", "A"],
    ...                      "To": ["A", "Surface"], "Resistance [Ns2/m8]": [0.06, 0.04],
    ...                      "Minimum airflow [m3/s]": [80, None], "Fan": [None, "Main"],
    ...                      "Adjustable": [None, "yes"]})
    >>> fans = pd.DataFrame({"Fan": ["Main"], "a0 [Pa]": [2000], "a2 [Ns2/m8]": [-0.1]})
    >>> plan({"Airways": mine, "Fans": fans})["Plan"]["After"].round(1).tolist()
    [80.0]
    """
    return _run("plan", options, model_source(model))
