"""Every sheet job, as one record each. The terminal, the page, Python and the docs read this list.

A job's code is in the folder of its name, and is imported only when the job is used:

    read.py      TABLES, and a function `read` if one `read_inputs` for each file will not do
    run.py       a function `run`, from the `Inputs` of each file to an `Outcome`
    template.py  TEMPLATE, if the job has one
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from itertools import chain, permutations, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ventres.errors import refusal
from ventres.fixes import RunJob
from ventres.inputs.field import Field
from ventres.jobs.common.options import OF_CENTRELINES, Options

if TYPE_CHECKING:
    from ventres.jobs.common.inputs import Inputs, Tables
    from ventres.jobs.common.templates import TemplatePlan
    from ventres.reports.outcome import Outcome
    from ventres.sheets.books import Source
    from ventres.sheets.cells import Book


@dataclass(frozen=True)
class File:
    """A file that a job takes. A lone DataFrame in its place is the `table`, or the main one."""

    name: str = "FILE"
    help: str = "A workbook or a text table."
    optional: bool = False
    table: str = ""
    repeats: bool = False  # Whether any number of files may follow. Only the last can.

    @property
    def usage(self) -> str:
        return f"[{self.name}]" if self.optional else self.name + "..." * self.repeats


@dataclass(frozen=True)
class Example:
    """Made-up workbooks in examples/, which the page offers under `key`."""

    key: str
    title: str
    words: str
    files: tuple[str, ...]


@dataclass(frozen=True)
class Job:
    """A job that reads sheets and gives results. `name` is its command and its folder."""

    name: str
    label: str  # On the page.
    help: str
    # For `--help`: the columns that it needs, with our headers in quotes, and its result tables.
    needs: str = ""
    result_tables: tuple[str, ...] = ()
    # Whether it is the job for a dropped workbook, given a `Contents` for each file.
    recognises: Callable[..., bool] = lambda *contents: False
    function: str = ""  # Its public name in Python, if it has one.
    example: Example | None = None
    has_template: bool = False
    files: tuple[File, ...] = (File(),)
    results_name: str = "results"  # As in NAME.results.xlsx.
    is_filled_in: bool = False  # Whether users type into its results, which must then be kept.
    named_after: int = 0  # The file that gives that NAME, and whose settings count.
    tells_progress: bool = False  # Whether its `run` takes `tell`, to say what it is doing.
    gives_model: bool = False  # Whether the network job can solve its results.
    has_what_ifs: bool = False
    needs_cells: bool = True  # Whether its `run` may look at the cells behind its tables.
    reads_drawings: bool = False
    own_settings: tuple[Field, ...] = ()  # Each is also an option of its command.

    def _module(self, name: str) -> Any:
        return import_module(f"ventres.jobs.{self.name}.{name}")

    @property
    def tables(self) -> Tables:
        tables: Tables = self._module("read").TABLES
        return tables

    @property
    def template(self) -> TemplatePlan:
        template: TemplatePlan = self._module("template").TEMPLATE
        return template

    def takes(self, count: int) -> bool:
        """Whether it can run on so many files."""
        most = count if self.files[-1].repeats else len(self.files)
        return sum(not file.optional for file in self.files) <= count <= most

    def read(self, sources: Sequence[Source | Book], asked: Options) -> list[Inputs]:
        """Open and read the files. What it returns can be run any number of times."""
        from ventres.jobs.common.inputs import read_inputs
        from ventres.jobs.common.settings import Settings
        from ventres.sheets.books import open_book

        books: list[Book] = []
        for file, source in zip(chain(self.files, repeat(self.files[-1])), sources, strict=False):
            if books and _is_same(sources[0], source):
                books.append(books[0])
            else:
                books.append(open_book(source, file.table or self.tables.main.name, asked.encoding))
        for book in books:
            if book.drawing and not self.reads_drawings:
                raise refusal(
                    "file-is-a-drawing",
                    f"{book.name} is a drawing, and this job reads tables. The centrelines job "
                    "makes a workbook of airways from it.",
                    RunJob("centrelines"),
                )
        if own := getattr(self._module("read"), "read", None):
            return list(own(books, asked))
        return [read_inputs(book, self.tables, Settings.read(book, asked)) for book in books]

    def run(
        self, inputs: Sequence[Inputs], tell: Callable[[str], None] = lambda _: None
    ) -> Outcome:
        """Calculate the results. It raises `SheetError` if there are none."""
        told = {"tell": tell} if self.tells_progress else {}
        outcome: Outcome = self._module("run").run(*inputs, **told)
        return outcome


def _is_same(first: object, second: object) -> bool:
    if isinstance(first, str | os.PathLike) and isinstance(second, str | os.PathLike):
        return Path(second).exists() and Path(first).samefile(second)
    return first is second


# In the order in which they are listed. To recognise a workbook, the last is asked first.
_ALL = (
    Job(
        "airways",
        "Airways: resistances and pressures",
        "Resistances and pressures from a sheet of shafts and drifts.",
        needs=(
            'Each row needs a section ("Diameter", or "Width" and "Height", or "Area"), a '
            '"Length", and one of "k factor", "Roughness" or "Lining". A "Resistance" can replace '
            'all of those. With an "Airflow", the row also gets a pressure drop.'
        ),
        result_tables=("Airways",),
        recognises=lambda contents: True,
        function="calculate_airways",
        needs_cells=False,
        example=Example(
            "airways",
            "Shafts and drifts",
            "Resistances and pressures, with their working.",
            ("mine.xlsx",),
        ),
        has_template=True,
    ),
    Job(
        "survey",
        "Survey: measured resistances",
        "Measured resistances from a survey, and the legs to measure again.",
        needs=(
            'Each leg needs an "Airflow", or a "Velocity" and a section. For a resistance it '
            'needs a "Pressure drop", or barometer readings. With "From" and "To", ventres tests '
            'the junctions and the loops. With a section and a "Length", it finds the k factor.'
        ),
        result_tables=("Legs", "Junctions", "Loops", "Measure again", "Airways"),
        recognises=lambda contents: contents.is_survey,
        function="reduce_survey",
        example=Example(
            "survey", "A survey", "Measured resistances, and a mistake to find.", ("survey.xlsx",)
        ),
        has_template=True,
        gives_model=True,
    ),
    Job(
        "network",
        "Network: solve the airflows",
        "The airflow in every airway of a mine, from resistances and fans.",
        needs=(
            'Each airway needs "From" and "To", and either a "Resistance" or a section, a '
            '"Length" and a "k factor". The outside air is the junction named Surface. Some row '
            'needs a "Fan" with a curve on the Fans sheet, a "Fan pressure" or a "Fixed airflow".'
        ),
        result_tables=("Airways", "Junctions", "Fans", "Regulators"),
        recognises=lambda contents: contents.is_network,
        function="solve_network",
        example=Example(
            "mine",
            "A mine",
            "Four levels in plan and section. Try closing an airway.",
            ("levels.xlsx",),
        ),
        has_template=True,
        has_what_ifs=True,
    ),
    Job(
        "compare",
        "Compare two networks or two surveys",
        "Two networks or two surveys side by side: the change in every airflow.",
        needs=(
            "Each file is a network, as for the network command. Airways are matched by their "
            'names under "Airway". Or each file is a survey, or its results. Legs are matched by '
            '"From" and "To", or by name, and each change is tested against its uncertainty.'
        ),
        result_tables=("Changes",),
        recognises=lambda before, after: True,
        example=Example(
            "compare",
            "A new door",
            "What it does to every airflow.",
            ("network.xlsx", "network_door.xlsx"),
        ),
        files=(
            File("BEFORE", "A network as it is, or the earlier survey."),
            File("AFTER", "The network as it would be, or the later survey."),
        ),
        results_name="changes",
        named_after=-1,
    ),
    Job(
        "calibrate",
        "Calibrate a model to readings",
        "A model fitted to a survey, with confidence intervals, and where to measure next.",
        needs=(
            "The model is a network. Each row of the survey needs the name of an airway under "
            '"Leg", or its "From" and "To", and an "Airflow" or a "Pressure drop". A model can '
            'instead have the columns "Measured airflow" and "Measured pressure drop".'
        ),
        result_tables=("Airways", "Readings", "Measure next", "Linings"),
        recognises=lambda model, survey=None: (
            survey.is_survey_of(model) if survey else model.is_model_with_readings
        ),
        function="calibrate",
        example=Example(
            "calibrate",
            "A calibration",
            "A model from a few readings, and where to measure next.",
            ("field_sheet.xlsx",),
        ),
        files=(
            File(
                "MODEL",
                "A network, with or without Measured columns; or a survey alone.",
                table="Airways",
            ),
            File("SURVEY", "The readings.", optional=True),
        ),
        results_name="calibrated",
        tells_progress=True,
        gives_model=True,
    ),
    Job(
        "ducts",
        "Leaky ducts",
        "Leaky auxiliary ducts: the airflow at the face, and the fan's operating point.",
        needs=(
            'Each duct needs a "Diameter", a "Length", a "k factor" or "Lining", and a "Leakage". '
            'It also needs a "Face airflow", a "Fan" with a curve on the Fans sheet, or both.'
        ),
        result_tables=("Ducts",),
        recognises=lambda contents: contents.is_ducts,
        function="calculate_ducts",
        example=Example(
            "ducts",
            "Leaky ducts",
            "What reaches the face, and how far a fan can serve.",
            ("ducts.xlsx",),
        ),
        has_template=True,
    ),
    Job(
        "trend",
        "Trend: readings over time",
        "Readings over time: which stations have changed, since when, and which lack air.",
        needs=(
            'Each reading needs a "Station", a "Date", and an "Airflow", or a "Velocity" and a '
            "section. The dates can instead run across the top, or each survey can have its own "
            'sheet or file. A "Minimum airflow" is tested. A "Pressure drop" gives a resistance.'
        ),
        result_tables=("Stations", "History"),
        recognises=lambda *contents: len(contents) > 2 or all(one.is_log for one in contents),
        function="trend",
        example=Example(
            "trend", "A year of readings", "Which stations have changed.", ("readings.xlsx",)
        ),
        has_template=True,
        files=(File(help="One or more workbooks or text tables.", repeats=True),),
        results_name="trend",
    ),
    Job(
        "plan",
        "Plan: the required air for the least power",
        "The fan speeds and regulators that supply the required air with the least power.",
        needs=(
            'The file is a network. Each workplace needs a "Minimum airflow", a "Diesel power" or '
            'a velocity limit. Put yes under "Adjustable" for each fan and regulator that may '
            "change, in at most 100 rows."
        ),
        result_tables=("Airways", "Plan", "Improve"),
        recognises=lambda contents: contents.is_to_plan,
        function="plan",
        example=Example(
            "plan",
            "A plan",
            "Fan speeds and regulators for the least power.",
            ("plan.xlsx",),
        ),
        has_template=True,
        results_name="plan",
        gives_model=True,
    ),
    Job(
        "centrelines",
        "Centrelines: a model from the mine's lines",
        "A model from the mine's centrelines: airways, junctions and true lengths.",
        needs=(
            'A table needs "X1", "Y1", "Z1", "X2", "Y2" and "Z2" for each segment, or "String", '
            '"X", "Y" and "Z" for each point. It may have a "Layer". In the results, fill in the '
            "Airway types, mark the surface connections and add a fan. Then run network on them."
        ),
        result_tables=("Airways", "Junctions", "Airway types", "Joins", "Paths"),
        recognises=lambda contents: contents.is_lines,
        function="read_centrelines",
        example=Example(
            "centrelines", "A DXF drawing", "A spiral decline, made into airways.", ("spiral.dxf",)
        ),
        has_template=True,
        files=(File(help="A DXF file, a Surpac string file, or a table of segments or points."),),
        results_name="model",
        is_filled_in=True,
        reads_drawings=True,
        own_settings=OF_CENTRELINES,
    ),
)
JOBS = {job.name: job for job in _ALL}


def recognise(books: Sequence[Book], asked: Options) -> tuple[Job, tuple[int, ...]]:
    """The job for some workbooks, and the order in which it takes them."""
    from ventres.jobs.contents import Contents

    asked = asked if len(books) == 1 else Options(assume=asked.assume)
    contents = [Contents(book, asked) for book in books]
    return next(
        (job, order)
        for job in reversed(JOBS.values())
        if job.takes(len(books))
        for order in permutations(range(len(books)))
        if job.recognises(*(contents[place] for place in order))
    )
