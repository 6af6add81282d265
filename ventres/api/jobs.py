"""The sheet jobs as Python functions, from a path or DataFrames to DataFrames."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Literal, TypedDict, Unpack

import numpy as np
import pandas as pd

from ventres.api.network import Network, network_of
from ventres.api.problems import fixes_as_keywords, warn_of
from ventres.api.sources import carried_by, model_source
from ventres.errors import VentresError
from ventres.jobs.common.options import Options
from ventres.jobs.network.run import read_model
from ventres.jobs.registry import JOBS
from ventres.reports.outcome import Outcome
from ventres.reports.saving import check_output, save
from ventres.reports.tables import Table
from ventres.sheets.books import Source
from ventres.sheets.cells import Book, Broken
from ventres.sheets.problems import Problem


class JobOptions(TypedDict, total=False):
    """The command line's options, under the same names.

    `columns` maps a header to one of ours, as in {"q": "Airflow [m3/s]"}. `settings` holds what a
    Settings sheet would, and wins over it, as in {"Density": "1.1 kg/m3"}.
    """

    units: Literal["si", "us"]
    sheet: str
    columns: Mapping[str, str]
    assume: Literal["si", "us"]
    law: str
    encoding: str
    decimal: Literal["point", "comma"]
    settings: Mapping[str, object]


def _frame(table: Table) -> pd.DataFrame:
    columns = {
        column.heading(): column.values
        if isinstance(column.values, np.ndarray)
        else [cell.text if isinstance(cell, Broken) else cell for cell in column.values]
        for column in table.columns
    }
    frame = pd.DataFrame(columns)
    return frame.assign(Notes=frame["Notes"].fillna("")) if "Notes" in frame else frame


class Report(Mapping[str, pd.DataFrame]):
    """A job's result tables by name, as in `report["Airways"]`, with units in the headers."""

    def __init__(self, outcome: Outcome, source: Path | None = None, *more: Path) -> None:
        self._outcome, self._sources = outcome, (source, *more)

    def __getitem__(self, name: str) -> pd.DataFrame:
        try:
            return _frame(self._outcome.table(name))
        except VentresError as error:
            raise KeyError(str(error)) from None

    def __iter__(self) -> Iterator[str]:
        return (table.name for table in self._outcome.every_table)

    def __len__(self) -> int:
        return len(self._outcome.every_table)

    @property
    def table(self) -> pd.DataFrame:
        """The main table: one row for each row of the input."""
        return _frame(self._outcome.table(None))

    @property
    def problems(self) -> list[Problem]:
        """The errors, checks and notes: `severity`, `code`, `sheet`, `cells`, `name`, `message`."""
        return self._outcome.problems

    @property
    def complete(self) -> bool:
        """Whether every row was computed."""
        return self._outcome.complete

    def save(self, path: str | os.PathLike[str], table: str | None = None) -> None:
        """Write the results to a file.

        Parameters
        ----------
        path : path
            A workbook (.xlsx), a web report (.html), or one table (.csv).
        table : str, optional
            The name of the table for a CSV file. The default is the main table.
        """
        for source in self._sources:
            check_output(Path(path), source)
        save(self._outcome, Path(path), table)

    def __repr__(self) -> str:
        return f"<Report: {self._outcome.headline} Tables: {', '.join(self)}>"


def _asked(options: JobOptions) -> Options:
    if unknown := options.keys() - JobOptions.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")
    if not isinstance(columns := options.get("columns", {}), Mapping):
        raise VentresError('columns: give a dict, as in {"q": "Airflow [m3/s]"}.')
    pairs = list(columns.items())
    return Options(**dict(options, columns=pairs))  # type: ignore[arg-type]


def _run(job: str, options: JobOptions, *sources: Source | Book) -> Report:
    with fixes_as_keywords():
        outcome = JOBS[job].run(JOBS[job].read(sources, _asked(options)))
    warn_of(outcome.problems)
    paths = [Path(one).resolve() for one in sources if isinstance(one, str | os.PathLike)]
    return Report(outcome, *paths)


def calculate_airways(source: Source, **options: Unpack[JobOptions]) -> Report:
    """Calculate the resistance and pressure drop of each airway, as `ventres airways` does.

    A bad row fails alone, with a warning. If nothing can be computed, it raises `VentresError`.
    Nothing is written until `Report.save`.

    Parameters
    ----------
    source : path, DataFrame or dict of DataFrames
        The airways, with a unit in each header. A dict has a DataFrame for each sheet.
    **options
        `units`, `sheet`, `assume`, `law`, `encoding` and `decimal`, as on the command line.
        `columns` maps your header to ours, as in ``{"q": "Airflow [m3/s]"}``. `settings` holds
        what a Settings sheet would, as in ``{"Density": "1.1 kg/m3"}``.

    Returns
    -------
    Report
        With the table Airways.

    Examples
    --------
    >>> import pandas as pd
    >>> drift = pd.DataFrame({"Resistance [Ns2/m8]": [0.05], "Airflow [m3/s]": [60]})
    >>> calculate_airways(drift).table["Pressure drop [Pa]"].round(6).tolist()
    [180.0]
    """
    return _run("airways", options, source)


def calculate_ducts(source: Source, **options: Unpack[JobOptions]) -> Report:
    """Calculate the airflow and pressure of leaky auxiliary ducts, as `ventres ducts` does.

    Parameters
    ----------
    source : path, DataFrame or dict of DataFrames
        The ducts. A dict may also have "Fans".
    **options
        As for `calculate_airways`.

    Returns
    -------
    Report
        With the table Ducts.

    Examples
    --------
    >>> import pandas as pd
    >>> duct = {"Diameter [m]": 1, "Length [m]": 1000, "k factor [kg/m3]": 0.00225,
    ...         "Leakage [mm2/m2]": 5, "Face airflow [m3/s]": 10}
    >>> calculate_ducts(pd.DataFrame([duct])).table["Fan airflow [m3/s]"].round(2).tolist()
    [10.52]
    """
    return _run("ducts", options, source)


def reduce_survey(source: Source, **options: Unpack[JobOptions]) -> Report:
    """Find each leg's resistance from a survey's readings, as `ventres survey` does.

    Parameters
    ----------
    source : path, DataFrame or dict of DataFrames
        The legs. A dict has them as "Legs", and may have "Stations", "Base" and "Traverses".
    **options
        As for `calculate_airways`.

    Returns
    -------
    Report
        With the tables Legs, Junctions, Loops, Measure again and Airways.

    Examples
    --------
    >>> import pandas as pd
    >>> legs = pd.DataFrame({"From": ["Surface", "A"], "To": ["A", "Surface"],
    ...                      "Airflow [m3/s]": 50, "Pressure drop [Pa]": [100, 150],
    ...                      "Fan pressure [Pa]": [None, 250], "Density [kg/m3]": 1.2})
    >>> reduce_survey(legs).table["Resistance [Ns2/m8]"].round(6).tolist()
    [0.04, 0.06]
    """
    return _run("survey", options, source)


def solve_network(source: Source, **options: Unpack[JobOptions]) -> Report:
    """Find the airflow in every airway of a mine, as `ventres network` does.

    Parameters
    ----------
    source : path, DataFrame or dict of DataFrames
        The airways. A dict has them as "Airways", and may have "Fans" and "Junctions".
    **options
        As for `calculate_airways`.

    Returns
    -------
    Report
        With the tables Airways, Junctions, Fans and Regulators.

    Examples
    --------
    >>> import pandas as pd
    >>> mine = pd.DataFrame({"Airway": ["In", "Out"], "From": ["Surface", "A"],
    ...                      "To": ["A", "Surface"], "Resistance [Ns2/m8]": [0.06, 0.04],
    ...                      "Fan pressure [Pa]": [None, 1000]})
    >>> solve_network(mine).table["Airflow [m3/s]"].round(6).tolist()
    [100.0, 100.0]
    """
    return _run("network", options, source)


def calibrate(
    model: Source | Network, survey: Source | None = None, **options: Unpack[JobOptions]
) -> Report:
    """Fit a model's resistances to a survey, as `ventres calibrate` does.

    Parameters
    ----------
    model : Network, path, DataFrame or dict of DataFrames
        A network, which may have Measured columns; or a survey alone. A `Network` keeps the Hold,
        Resistance uncertainty and Measured columns of the sheet that it was read from. A model
        that was calibrated before starts from its confidence intervals.
    survey : path, DataFrame or dict of DataFrames, optional
        The readings. If they have dates, the latest readings of each airway are used.
    **options
        As for `calculate_airways`.

    Returns
    -------
    Report
        With the tables Airways, Readings, Measure next and Linings. Saved, it is a model.

    Examples
    --------
    >>> import pandas as pd
    >>> mine = pd.DataFrame({"Airway": ["In", "Out"], "From": ["Surface", "A"],
    ...                      "To": ["A", "Surface"], "Resistance [Ns2/m8]": [0.06, 0.04],
    ...                      "Fan pressure [Pa]": [None, 1000]})
    >>> survey = pd.DataFrame({"Leg": ["In"], "Airflow [m3/s]": [90]})
    >>> round(calibrate(mine, survey).table["Airflow [m3/s]"][0])
    90
    """
    return _run("calibrate", options, model_source(model), *([] if survey is None else [survey]))


def read_network(source: Source, **options: Unpack[JobOptions]) -> Network:
    """Read a mine from a sheet, to change and solve it in a script.

    Parameters
    ----------
    source : path, DataFrame or dict of DataFrames
        As for `solve_network`.
    **options
        As for `calculate_airways`.

    Returns
    -------
    Network
        The network that `ventres network` would solve.

    Examples
    --------
    >>> import pandas as pd
    >>> mine = pd.DataFrame({"Airway": ["In", "Out"], "From": ["Surface", "A"],
    ...                      "To": ["A", "Surface"], "Resistance [Ns2/m8]": [0.06, 0.04],
    ...                      "Fan pressure [Pa]": [None, 1000]})
    >>> print(round(read_network(mine).solve().airflow("In").m_as("m**3/s"), 6))
    100.0
    """
    with fixes_as_keywords():
        [inputs] = JOBS["network"].read([source], _asked(options))
        model, problems = read_model(inputs)
    warn_of(problems)
    return network_of(model, None, carried_by(inputs, model))
