"""What was asked of the page, and what came of it. Nothing here is kept on disk."""

import secrets
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from importlib import import_module
from pathlib import Path, PureWindowsPath

from ventres.inputs.rows import Level
from ventres.jobs.common.job import Job
from ventres.jobs.common.options import Options
from ventres.jobs.guess import guess
from ventres.page.what_if import Change, changed_model
from ventres.page.what_if_outcome import after_the_change, told
from ventres.reports.outcome import Outcome
from ventres.sheets.books import LARGEST_FILE, open_bytes
from ventres.sheets.cells import Book
from ventres.sheets.problems import Problem, SheetError, problems_of

# Each job's words on the page, and the numbers of files that it takes.
JOBS = {
    "airways": ("Airways: resistances and pressures", (1,)),
    "survey": ("Survey: measured resistances", (1,)),
    "network": ("Network: solve the airflows", (1,)),
    "calibrate": ("Calibrate a model to readings", (1, 2)),
    "compare": ("Compare two networks", (2,)),
    "ducts": ("Leaky ducts", (1,)),
}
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
    """It never changes, so two tabs cannot mix. With no `job`, one is guessed."""

    uploads: tuple[Upload, ...]
    job: str = ""
    options: Options = field(default_factory=Options)
    changes: tuple[Change, ...] = ()


@dataclass
class Result:
    """`run` has its job settled. `model` is the workbook of a network with its changes."""

    run: Run
    books: list[Book] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)
    outcome: Outcome | None = None
    problems: list[Problem] = field(default_factory=list)
    model: Upload | None = None
    is_guessed: bool = False


def written(name: str, write: Callable[[Path], None]) -> Upload:
    """A workbook that can only be written to a path. That path is our own, and soon gone."""
    with tempfile.TemporaryDirectory(prefix="ventres-") as folder:
        write(path := Path(folder, "workbook.xlsx"))
        return Upload(name, path.read_bytes())


def _with_changes(result: Result) -> Outcome:
    """The changed model is saved and read again, so that what is shown is what can be kept."""
    from ventres.jobs.compare import run as compare

    run, book = result.run, result.books[0]
    result.jobs = [before := Job(book, compare.SPECS, run.options)]
    save, doubts = changed_model(Job(book, compare.SPECS, run.options), run.changes)
    result.model = written(run.uploads[0].renamed("changed.xlsx"), save)
    result.books.append(open_bytes(result.model.name, result.model.data))
    result.jobs.append(Job(result.books[1], compare.SPECS, Options(units=before.system)))
    try:
        outcome = compare.run(*result.jobs)
    except SheetError as error:
        raise SheetError(after_the_change(error.problems, result.model.name)) from None
    found = [Problem(Level.DOUBT, "doubtful-change", doubt) for doubt in doubts]
    found += after_the_change(outcome.found, result.model.name)
    return told(outcome, book.name, run.changes, found)


def _outcome(result: Result) -> Outcome:
    run, asked = result.run, result.run.options
    result.books = books = [open_bytes(u.name, u.data, asked.encoding) for u in run.uploads]
    if not run.job:
        name, turned = guess(books, asked)
        result.books = books = books[:: -1 if turned else 1]
        result.run = run = replace(run, job=name, uploads=run.uploads[:: -1 if turned else 1])
    if run.changes:
        return _with_changes(result)
    module = import_module(f"ventres.jobs.{run.job}.run")
    if run.job == "calibrate":
        from ventres.jobs.calibrate.read import open_jobs

        jobs = list(open_jobs(books[0], books[1] if books[1:] else None, asked))
    else:
        jobs = [Job(book, module.SPECS, asked) for book in books]
    result.jobs = [job for job in jobs if job]
    outcome: Outcome = module.run(*jobs)
    return outcome


def result_of(run: Run) -> Result:
    """It ends in messages, as the command line does, and never raises."""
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
