"""What was asked of the page, and what came of it. Nothing here is kept on disk."""

import gc
import secrets
import tempfile
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath

from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS, Job, recognise
from ventres.page.grounds import Files
from ventres.page.kept import Correction, Dropped, Kept, applied, corrections_in
from ventres.page.tasks import require_uninterrupted, tell
from ventres.page.what_if import Change, changed_model, still_fixed
from ventres.page.what_if_outcome import after_the_change, told
from ventres.reports.drawing.mine import Mine
from ventres.reports.outcome import Outcome
from ventres.sheets.books import LARGEST_FILE, open_bytes
from ventres.sheets.cells import Book
from ventres.sheets.problems import Problem, SheetError, problems_of
from ventres.text import listing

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

    The corrections are kept for the `browser`, if one is named. `earlier` are those that were kept
    for these files, which take the place of `job` and `options` as far as they still fit.
    """

    uploads: tuple[Upload, ...]
    job: str = ""
    options: Options = field(default_factory=Options)
    changes: tuple[Change, ...] = ()
    entries: Mapping[str, str] = field(default_factory=dict)
    mistakes: tuple[Problem, ...] = ()
    form: str = ""
    browser: str = ""
    earlier: Kept | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(upload.name for upload in self.uploads)


@dataclass
class Result:
    """What came of a run.

    `run` has its job settled. `model` is the workbook of a network with its changes.
    `kept` and `dropped` are the fates of the run's earlier corrections.
    """

    run: Run
    books: list[Book] = field(default_factory=list)
    inputs: list[Inputs] = field(default_factory=list)
    outcome: Outcome | None = None
    problems: list[Problem] = field(default_factory=list)
    model: Upload | None = None
    is_guessed: bool = False
    kept: list[Correction] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)

    @property
    def files(self) -> Files:
        return Files([upload.data for upload in self.run.uploads], self.books, self.inputs)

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
    with tempfile.TemporaryDirectory(prefix="ventres-", ignore_cleanup_errors=True) as folder:
        write(path := Path(folder, "workbook.xlsx"))
        return Upload(name, path.read_bytes())


def _with_changes(result: Result) -> Outcome:
    """Compare a network with its changed model.

    The changed model is saved and read again, so that what is shown is what can be kept.
    """
    run, book, compare = result.run, result.books[0], JOBS["compare"]
    tell("Changing the model")
    save, doubts = changed_model(result.inputs[0], run.changes)
    result.model = written(run.uploads[0].renamed("changed.xlsx"), save)
    result.books.append(open_bytes(result.model.name, result.model.data))
    same_units = Options(units=result.inputs[0].settings.system)
    result.inputs += compare.read([result.books[1]], same_units)
    tell("Solving the mine before and after the change")
    try:
        outcome = compare.run(result.inputs)
    except SheetError as error:
        raise SheetError(after_the_change(error.problems, result.model.name)) from None
    found = [Problem(Level.DOUBT, "doubtful-change", doubt) for doubt in doubts]
    found += still_fixed(outcome, run.changes)
    found += after_the_change(outcome.found, result.model.name)
    return told(outcome, book.name, run.changes, found)


def _read(run: Run) -> Result:
    """Open and read a run's files. If that fails, the result has problems."""
    result, asked = Result(run, is_guessed=not run.job), run.options
    tell(f"Reading {listing(run.names, most=3)}")
    try:
        result.books = books = [open_bytes(u.name, u.data, asked.encoding) for u in run.uploads]
        if not run.job:
            job, order = recognise(books, asked)
            result.books = books = [books[place] for place in order]
            uploads = tuple(run.uploads[place] for place in order)
            result.run = run = replace(run, job=job.name, uploads=uploads)
        result.inputs = JOBS["compare" if run.changes else run.job].read(books, asked)
    except Exception as error:
        result.problems = problems_of(error)
    return result


def _read_as_before(run: Run, earlier: Kept) -> Result:
    """Read with the earlier corrections, and again without any that the files now object to."""
    kept, dropped = list(earlier.corrections), list[Dropped]()
    as_before = sorted(run.uploads, key=lambda upload: earlier.names.index(upload.name))
    while True:
        job, asked = applied(kept)
        uploads = tuple(as_before) if job else run.uploads
        result = _read(replace(run, uploads=uploads, job=job, options=asked))
        unfit = [
            Dropped(one, why, not now.misfit)
            for one, now in result.files.grounds(kept).items()
            if (why := now.objection(earlier.corrections[one]))
        ]
        if not unfit:
            result.kept, result.dropped = kept, dropped
            return result
        dropped += [one for one in unfit if one.correction.comes_first] or unfit
        kept = [one for one in kept if one not in {gone.correction for gone in dropped}]


def result_of(run: Run) -> Result:
    """Work out a run. Any failure becomes its problems, so this raises only if it is cancelled."""
    plain = replace(run, browser="", earlier=None)
    result = Result(plain)
    try:
        result = _read_as_before(plain, run.earlier) if run.earlier else _read(plain)
        if not result.problems:
            tell("Calculating")
            outcome = _with_changes(result) if run.changes else result.job.run(result.inputs, tell)
            result.outcome, result.problems = outcome, outcome.problems
    except Exception as error:
        result.problems = problems_of(error)
    return result


def _to_keep(run: Run, result: Result) -> Kept:
    made = corrections_in("" if result.is_guessed else result.run.job, result.run.options)
    before = run.earlier.corrections if run.earlier else {}
    grounds = result.files.grounds(made).items()
    return Kept(result.run.names, {one: now.over(before.get(one, now)) for one, now in grounds})


@dataclass
class _Held:
    """A run, with all that was made of it, so that both are let go together."""

    run: Run
    result: Result | None = None
    is_new: bool = True
    working: threading.Lock = field(default_factory=threading.Lock)


class Runs:
    """The runs, under names that cannot be guessed. No run waits for another."""

    def __init__(self) -> None:
        self._runs: dict[str, _Held] = {}
        self._recent: list[str] = []  # The runs that have a result, with the last used at the end.
        self._kept: dict[tuple[str, ...], Kept] = {}
        self._lock = threading.Lock()  # It is never held during a calculation.

    def _held(self) -> int:
        uploads = {upload for held in self._runs.values() for upload in held.run.uploads}
        return sum(len(upload.data) for upload in uploads)

    def add(self, run: Run) -> str:
        with self._lock:
            self._runs[key := secrets.token_hex(8)] = _Held(run)
            is_full = self._held() > _MOST_HELD
            while self._held() > _MOST_HELD:
                del self._runs[next(iter(self._runs))]
        if is_full:
            gc.collect()  # A workbook and its readers refer to each other.
        return key

    def again(self, run: Run) -> Run:
        """Give a run the corrections that its browser last made to files of these names."""
        return replace(run, earlier=self._kept.get((run.browser, *sorted(run.names))))

    def result(self, key: str) -> Result | None:
        if (held := self._runs.get(key)) is None:
            return None
        with held.working:
            run, result = held.run, held.result or result_of(held.run)
            is_to_keep = held.is_new and run.browser and not run.changes
            kept = {(run.browser, *sorted(run.names)): _to_keep(run, result)} if is_to_keep else {}
            require_uninterrupted()
            self._kept |= kept
            held.result, held.is_new = result, False
        with self._lock:
            self._recent = [*(other for other in self._recent if other != key), key]
            while len(self._recent) > _MOST_RESULTS:
                if old := self._runs.get(self._recent.pop(0)):
                    old.result = None
        return result
