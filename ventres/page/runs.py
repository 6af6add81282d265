"""What was asked of the page, and what came of it. Nothing here is kept on disk."""

import secrets
import tempfile
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path, PureWindowsPath

from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS, Job, recognise
from ventres.page.what_if import Change, changed_model, still_fixed
from ventres.page.what_if_outcome import after_the_change, told
from ventres.reports.drawing.mine import Mine
from ventres.reports.outcome import Outcome
from ventres.sheets.books import LARGEST_FILE, open_bytes
from ventres.sheets.cells import Book
from ventres.sheets.problems import Problem, SheetError, problems_of

_MOST_HELD = 3 * LARGEST_FILE  # bytes of uploads, past which the oldest runs are dropped
_MOST_RESULTS = 6  # An older one is worked out again.


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    data: bytes

    def renamed(self, ending: str) -> str:
        return f"{PureWindowsPath(self.name).stem}.{ending}"


@dataclass(frozen=True, eq=False)
class Run:
    """What was asked of the page: the files, the job, the options and the what-ifs.

    It never changes, so two tabs cannot mix. With no `job`, one is guessed. `entries` are those
    of the form that completes a model of centrelines, and `mistakes` were found in them. The run of
    the completed model has the key of that `form`.
    """

    uploads: tuple[Upload, ...]
    job: str = ""
    options: Options = field(default_factory=Options)
    changes: tuple[Change, ...] = ()
    entries: Mapping[str, str] = field(default_factory=dict)
    mistakes: tuple[Problem, ...] = ()
    form: str = ""


@dataclass
class Result:
    """What came of a run.

    `run` has its job settled. `model` is the workbook of a network with its changes.
    """

    run: Run
    books: list[Book] = field(default_factory=list)
    inputs: list[Inputs] = field(default_factory=list)
    outcome: Outcome | None = None
    problems: list[Problem] = field(default_factory=list)
    model: Upload | None = None
    is_guessed: bool = False

    @property
    def job(self) -> Job:
        """Its job. Where a file could not be opened to recognise one, that is the first."""
        return JOBS.get(self.run.job) or next(iter(JOBS.values()))

    @property
    def system(self) -> System:
        return self.inputs[0].settings.system if self.inputs else "si"

    @property
    def changeable_mine(self) -> Mine | None:
        """The mine that is drawn, if what-ifs can be tried on it."""
        return self.outcome.mine if self.outcome and self.job.has_what_ifs else None


def written(name: str, write: Callable[[Path], None]) -> Upload:
    """Return the bytes of a workbook that can only be written to a path."""
    with tempfile.TemporaryDirectory(prefix="ventres-") as folder:
        write(path := Path(folder, "workbook.xlsx"))
        return Upload(name, path.read_bytes())


def _with_changes(result: Result) -> Outcome:
    """Compare a network with its changed model.

    The changed model is saved and read again, so that what is shown is what can be kept.
    """
    run, book, compare = result.run, result.books[0], JOBS["compare"]
    result.inputs = compare.read([book], run.options)
    save, doubts = changed_model(result.inputs[0], run.changes)
    result.model = written(run.uploads[0].renamed("changed.xlsx"), save)
    result.books.append(open_bytes(result.model.name, result.model.data))
    same_units = Options(units=result.inputs[0].settings.system)
    result.inputs += compare.read([result.books[1]], same_units)
    try:
        outcome = compare.run(result.inputs)
    except SheetError as error:
        raise SheetError(after_the_change(error.problems, result.model.name)) from None
    found = [Problem(Level.DOUBT, "doubtful-change", doubt) for doubt in doubts]
    found += still_fixed(outcome, run.changes)
    found += after_the_change(outcome.found, result.model.name)
    return told(outcome, book.name, run.changes, found)


def _outcome(result: Result) -> Outcome:
    run, asked = result.run, result.run.options
    result.books = books = [open_bytes(u.name, u.data, asked.encoding) for u in run.uploads]
    if not run.job:
        job, order = recognise(books, asked)
        result.books = books = [books[place] for place in order]
        uploads = tuple(run.uploads[place] for place in order)
        result.run = run = replace(run, job=job.name, uploads=uploads)
    if run.changes:
        return _with_changes(result)
    result.inputs = JOBS[run.job].read(books, asked)
    return JOBS[run.job].run(result.inputs)


def result_of(run: Run) -> Result:
    """Work out a run. Any failure becomes its problems, so this never raises."""
    result = Result(run, is_guessed=not run.job)
    try:
        result.outcome = _outcome(result)
        result.problems = result.outcome.problems
    except Exception as error:
        result.problems = problems_of(error)
    return result


class Runs:
    """The runs, under names that cannot be guessed. One is worked out at a time."""

    def __init__(self) -> None:
        self._runs: dict[str, Run] = {}
        self._result = lru_cache(_MOST_RESULTS)(result_of)
        self._lock = threading.Lock()

    def _held(self) -> int:
        return sum(len(one.data) for one in {u for run in self._runs.values() for u in run.uploads})

    def add(self, run: Run) -> str:
        with self._lock:
            self._runs[key := secrets.token_hex(8)] = run
            while self._held() > _MOST_HELD:
                del self._runs[next(iter(self._runs))]
        return key

    def result(self, key: str) -> Result | None:
        with self._lock:
            return self._result(self._runs[key]) if key in self._runs else None
