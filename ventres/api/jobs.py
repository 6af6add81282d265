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
from ventres.errors import VentresError
from ventres.jobs.common.options import Options
from ventres.jobs.network.run import read_model
from ventres.jobs.registry import JOBS
from ventres.reports.outcome import Outcome
from ventres.reports.saving import check_output, save
from ventres.reports.tables import Table
from ventres.sheets.books import Source
from ventres.sheets.cells import Broken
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
        """Errors first. Each has a `severity`, `code`, `sheet`, `cells`, `name` and `message`."""
        return self._outcome.problems

    @property
    def complete(self) -> bool:
        """Whether every row was computed."""
        return self._outcome.complete

    def save(self, path: str | os.PathLike[str], table: str | None = None) -> None:
        """Write the results workbook (.xlsx), the web report (.html), or one table (.csv)."""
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


def _run(job: str, options: JobOptions, *sources: Source) -> Report:
    with fixes_as_keywords():
        outcome = JOBS[job].run(JOBS[job].read(sources, _asked(options)))
    warn_of(outcome.problems)
    paths = [Path(one).resolve() for one in sources if isinstance(one, str | os.PathLike)]
    return Report(outcome, *paths)


def calculate_airways(source: Source, **options: Unpack[JobOptions]) -> Report:
    """`ventres airways` on a path or a DataFrame. Nothing is written until `Report.save`.

    A bad row fails alone, with a warning. If nothing can be computed, it raises `VentresError`.
    """
    return _run("airways", options, source)


def calculate_ducts(source: Source, **options: Unpack[JobOptions]) -> Report:
    """Leaky auxiliary ducts, as `ventres ducts` calculates them."""
    return _run("ducts", options, source)


def reduce_survey(source: Source, **options: Unpack[JobOptions]) -> Report:
    """`ventres survey` on a path, a DataFrame of legs, or a dict of DataFrames by table name."""
    return _run("survey", options, source)


def solve_network(source: Source, **options: Unpack[JobOptions]) -> Report:
    """`ventres network` on a path, a DataFrame of airways, or a dict that also has "Fans"."""
    return _run("network", options, source)


def calibrate(model: Source, survey: Source | None = None, **options: Unpack[JobOptions]) -> Report:
    """`ventres calibrate`: on a model and a survey, a model with Measured columns, or a survey.

    Its tables are Airways, Readings, Measure next and Linings. Saved, it is a model.
    """
    return _run("calibrate", options, model, *([] if survey is None else [survey]))


def read_network(source: Source, **options: Unpack[JobOptions]) -> Network:
    """The `Network` that `ventres network` would solve, to change and solve in a script."""
    with fixes_as_keywords():
        model, problems = read_model(*JOBS["network"].read([source], _asked(options)))
    warn_of(problems)
    return network_of(model)
