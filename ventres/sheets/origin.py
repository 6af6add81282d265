"""How a workbook says that ventres wrote it, and how that is read back.

Its About sheet has a row such as: Program | ventres 0.1.0, survey. Every release wrote that row
in its results. A saved model has it too, except from the first two releases, whose saved models
are read as filled-in templates. A template does not have it, since a user types its rows.
"""

import re

from ventres.errors import VentresError
from ventres.sheets.cells import Book, as_text, at
from ventres.version import __version__

ABOUT, PROBLEMS = "About", "Problems"
SAVED_MODEL = "saved model"  # In place of a job's name.
_PROGRAM = "Program"
_SIGNATURE = re.compile(r"ventres \S+, ([a-z ]+)")
_UNSIGNED = "results"  # They have the two sheets, and the row has been edited away.
_MOST_ROWS = 12


def signature(command: str) -> tuple[str, str]:
    """The row of the About sheet that names the job, or `SAVED_MODEL`."""
    return _PROGRAM, f"ventres {__version__}, {command}"


def origin_of(book: Book) -> str:
    """The job that wrote a workbook, or `SAVED_MODEL`. It is empty for the user's own workbook."""
    if ABOUT not in book.readers:
        return ""
    try:
        rows = book[ABOUT].rows[:_MOST_ROWS]
    except VentresError:
        rows = []
    for cells in rows:
        if cells[0] == _PROGRAM and (found := _SIGNATURE.fullmatch(as_text(at(cells, 1)))):
            return found[1]
    return _UNSIGNED if PROBLEMS in book.readers else ""


def is_results(book: Book) -> bool:
    """Whether a workbook holds the results of a job."""
    return book.written_by not in ("", SAVED_MODEL)
