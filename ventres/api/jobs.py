"""The sheet jobs as Python functions, from a path or DataFrames to DataFrames."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import ModuleType
from typing import Literal, TypedDict, Unpack

import numpy as np
import pandas as pd

from ventres.api.network import Network, network_of
from ventres.errors import VentresError, warn
from ventres.inputs.rows import Level
from ventres.jobs.airways import run as airways
from ventres.jobs.calibrate import run as calibration
from ventres.jobs.calibrate.read import open_jobs
from ventres.jobs.common.job import Job
from ventres.jobs.common.options import Options
from ventres.jobs.ducts import run as ducts
from ventres.jobs.network import run as network
from ventres.jobs.survey import run as survey
from ventres.reports.outcome import Outcome, check_output
from ventres.reports.tables import Table
from ventres.sheets.books import Source
from ventres.sheets.cells import Broken
from ventres.sheets.problems import Problem
from ventres.text import counted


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
        """Errors first. Each has a `severity`, `sheet`, `cells`, `name` and `message`."""
        return self._outcome.problems

    @property
    def complete(self) -> bool:
        """Whether every row was computed."""
        return self._outcome.complete

    def save(self, path: str | os.PathLike[str], table: str | None = None) -> None:
        """Write the results workbook (.xlsx), the web report (.html), or one table (.csv)."""
        for source in self._sources:
            check_output(Path(path), source)
        self._outcome.save(Path(path), table)

    def __repr__(self) -> str:
        return f"<Report: {self._outcome.headline} Tables: {', '.join(self)}>"


def _asked(options: JobOptions) -> Options:
    if unknown := options.keys() - JobOptions.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")
    if not isinstance(columns := options.get("columns", {}), Mapping):
        raise VentresError('columns: give a dict, as in {"q": "Airflow [m3/s]"}.')
    pairs = list(columns.items())
    return Options(**dict(options, columns=pairs))  # type: ignore[arg-type]


def _job(kind: ModuleType, source: Source, options: JobOptions) -> Job:
    return Job(source, kind.SPECS, _asked(options))


def _warn_of(problems: list[Problem]) -> None:
    if grave := [problem for problem in problems if problem.level > Level.ASSUMPTION]:
        warn(f"The input has {counted(len(grave), 'problem')}. The first is: {grave[0]}")


def _report(outcome: Outcome, *sources: object) -> Report:
    _warn_of(outcome.problems)
    paths = [Path(one).resolve() for one in sources if isinstance(one, str | os.PathLike)]
    return Report(outcome, *paths)


def _run(kind: ModuleType, source: Source, options: JobOptions) -> Report:
    return _report(kind.run(_job(kind, source, options)), source)


def calculate_airways(source: Source, **options: Unpack[JobOptions]) -> Report:
    """`ventres airways` on a path or a DataFrame. Nothing is written until `Report.save`.

    A bad row fails alone, with a warning. If nothing can be computed, it raises `VentresError`.
    """
    return _run(airways, source, options)


def calculate_ducts(source: Source, **options: Unpack[JobOptions]) -> Report:
    """Leaky auxiliary ducts, as `ventres ducts` calculates them."""
    return _run(ducts, source, options)


def reduce_survey(source: Source, **options: Unpack[JobOptions]) -> Report:
    """`ventres survey` on a path, a DataFrame of legs, or a dict of DataFrames by table name."""
    return _run(survey, source, options)


def solve_network(source: Source, **options: Unpack[JobOptions]) -> Report:
    """`ventres network` on a path, a DataFrame of airways, or a dict that also has "Fans"."""
    return _run(network, source, options)


def calibrate(model: Source, survey: Source | None = None, **options: Unpack[JobOptions]) -> Report:
    """`ventres calibrate`: on a model and a survey, a model with Measured columns, or a survey.

    Its tables are Airways, Readings, Measure next and Linings. Saved, it is a model.
    """
    return _report(calibration.run(*open_jobs(model, survey, _asked(options))), model, survey)


def read_network(source: Source, **options: Unpack[JobOptions]) -> Network:
    """The `Network` that `ventres network` would solve, to change and solve in a script."""
    job = _job(network, source, options)
    model = network_of(network.read_model(job))
    _warn_of(job.problems())
    return model
