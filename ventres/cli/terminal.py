"""Printing to the terminal. A user's text is never read as markup, and any encoding works."""

from __future__ import annotations

import codecs
import errno
import io
import os
import re
import stat
import sys
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ventres.cli.fixes import as_flag
from ventres.errors import VentresError, code_and_fixes
from ventres.text import counted, figure, printable

if TYPE_CHECKING:
    from ventres.reports.tables import Column, Table
    from ventres.sheets.problems import Problem

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_COLOURS = {"error": "bold red", "check": "yellow", "note": "cyan"}
QUIET_SECONDS = 5.0
_MOST_SHOWN = {"error": 200, "check": 12, "note": 12}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return printable(error.object[error.start : error.end], "ascii"), error.end


def _is_file(stream: io.TextIOWrapper) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def prepare() -> None:
    """Make both streams spell out any character that their encoding lacks.

    Output to a file is in UTF-8, which can spell every name, unless the user chose otherwise.
    """
    codecs.register_error("ventres-spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_ours = _is_file(stream) and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if is_ours else None, errors="ventres-spell-out")


def is_closed_pipe(error: Exception) -> bool:
    """Whether the reader of our output has gone. Windows calls that an invalid argument."""
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (is_invalid and not sys.stdout.isatty())


def abandon_output() -> None:
    """Discard all output after its pipe has closed, so that Python exits quietly."""
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _shown(text: str, *, stderr: bool = False) -> str:
    return printable(_CONTROL.sub(" ", text), (sys.stderr if stderr else sys.stdout).encoding)


def say(text: str = "") -> None:
    print(_shown(text))


def complain(text: str, severity: str = "error") -> None:
    label, message = severity.capitalize() + ":", _shown(text, stderr=True)
    sys.stdout.flush()
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        Console(stderr=True).print(Text.assemble((label, _COLOURS[severity]), " ", message))
    else:
        print(label, message, file=sys.stderr)


def show_problems(problems: Sequence[Problem], rest: str) -> None:
    """Print the problems, up to a limit for each severity. `rest` says where the others are."""
    for severity, most in _MOST_SHOWN.items():
        these = [problem for problem in problems if problem.severity == severity]
        for problem in these[:most]:
            complain(str(problem), severity)
            for fix in problem.fixes:
                print(_shown(f"  To {fix.purpose}: {as_flag(fix)}", stderr=True), file=sys.stderr)
        if len(these) > most:
            complain(f"... and {len(these) - most:,} more. {rest}", severity)


def show_refusal(error: VentresError) -> None:
    from ventres.sheets.problems import SheetError, problems_of

    if isinstance(error, SheetError) or code_and_fixes(error)[1]:
        show_problems(problems_of(error), "Correct these and run again.")
    else:
        for line in str(error).splitlines():
            complain(line)


def _texts(column: Column) -> list[str]:
    def shown(cell: object) -> str:
        if not isinstance(cell, float):
            return " ".join(str(cell or "").split())
        return figure(cell) if column.decimals is None else f"{cell:z,.{column.decimals}f}"

    return list(map(shown, column.cells()))


def show_table(table: Table, most: int = 20) -> None:
    """Print a table's first rows, and any later row that fails a requirement."""
    import numpy as np
    from rich import box
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text

    grid = Grid(
        title=Text(table.name, "bold"),
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_header=any(column.header for column in table.columns),
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    for column in table.columns:
        is_number = isinstance(column.values, np.ndarray)
        heading = Text(_shown(column.heading(printed=True).replace(" [", "\n[")))
        grid.add_column(heading, justify="right" if is_number else "left", overflow="fold")
    unmet = np.zeros(len(table), dtype=bool) if table.unmet is None else table.unmet
    rows = np.flatnonzero((np.arange(len(table)) < most) | unmet)
    for row, *texts in zip(rows, *(_texts(c.take(rows)) for c in table.columns), strict=True):
        colour = _COLOURS["check"] if unmet[row] else None
        grid.add_row(*(Text(_shown(text[:300])) for text in texts), style=colour)
    console = Console()
    console.width = console.width if sys.stdout.isatty() else max(console.width, 110)
    console.print(grid)
    if len(table) > rows.size:
        say(f"... and {counted(len(table) - rows.size, 'more row')}")
    say()


class Progress:
    """Shows the progress of a run: as a bar on a terminal, or else as a line every few seconds."""

    def __init__(self, first_step: str) -> None:
        self._bar, self._started = None, time.monotonic()
        self._told = self._started
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import Progress as Bar

            self._bar = Bar(console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._task = self._bar.add_task(first_step, total=None)

    def __enter__(self) -> Progress:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def step(self, doing: str) -> None:
        now = time.monotonic()
        words = f"{doing}, {now - self._started:.0f} s"
        if self._bar:
            self._bar.update(self._task, description=words)
        elif now - self._told >= QUIET_SECONDS:
            self._told = now
            print(words, file=sys.stderr, flush=True)

    def count_rows(self, done: int, total: int) -> None:
        if self._bar:
            self._bar.update(self._task, description="Writing", completed=done, total=total)
