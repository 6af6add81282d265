"""The Junctions table and the surface settings, as surveys and networks both read them."""

from collections.abc import Callable

import numpy as np

from ventres.inputs.names import SURFACE, link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.airways import run as airways
from ventres.jobs.common.job import Job
from ventres.mine import fields
from ventres.mine.site import Site, Surface, read_junctions, read_openings
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.specs import TableSpec
from ventres.text import listing, quoted

# A name and one figure would fit many a sheet that is about something else, so the title counts.
_KINDS = ("", "list", "table", "data", "details", "info", "schedule", "register", "sheet")
_CONTENTS = ("coordinates", "coords", "xyz", "locations", "elevations", "levels", "temperatures")
_NOUNS = ("Junctions", "Nodes", "Junction", "Node")
_TITLES = (
    *(f"{noun} {word}".strip() for word in (*_KINDS, *_CONTENTS) for noun in _NOUNS),
    *(f"{word} {noun}" for word in ("List of", "Network", "Mine", "Model") for noun in _NOUNS[:2]),
)

JUNCTIONS = TableSpec(
    "Junctions",
    fields.JUNCTIONS,
    needs=(("name",), tuple(fields.JUNCTIONS)[1:]),
    core=("name",),
    written=("Imbalance", "Uncertainty", "In", "Out", "Mass imbalance"),  # By a survey.
    telling=airways.TELLING,
    sheets=_TITLES,
)


def is_needed(job: Job) -> Callable[[Rows], bool]:
    """Whether a fault in the table stops the run: only where a setting shows that it is relied on.

    Many workbooks have a sheet of junctions that was kept for another purpose.
    """
    relying = (fields.SURFACE_PRESSURE, fields.SURFACE_ELEVATION)
    return lambda _: any(map(job.recipe.setting, relying))


def _unless_faulty(job: Job, table: InputTable) -> bool:
    if not table.rows.failed.any():
        return True
    if is_needed(job)(table.rows):
        raise SheetError(job.problems())
    job.tables.remove(table)
    first = next(problem for problem in table.problems() if problem.level is Level.ERROR)
    message = f"this whole sheet was passed over. Its first fault: {first.message}"
    job.remarks.append(
        Problem(Level.DOUBT, "faulty-junctions-sheet", message, table.sheet, first.cells)
    )
    return False


def _compare_names(job: Job, table: InputTable, listed: list[str], marked: tuple[str, ...]) -> None:
    main = job.tables[0].rows
    used = dict.fromkeys(link_name(n) for key in ("start", "end") for n in main.text(key) if n)
    spare = np.array([name not in used for name in listed])
    opens = np.array([name in marked for name in listed])
    for level, where, code, words in (
        (
            Level.DOUBT,
            spare & opens,
            "surface-connection-unreached",
            "no airway reaches the opening {}. Is one missing?",
        ),
        (Level.ASSUMPTION, spare & ~opens, "junction-unused", "not used, since no airway has {}."),
    ):
        names = [quoted(listed[row]) for row in np.flatnonzero(where)]
        table.rows.remark(level, where, code, words.format(listing(names, "or", 8)))
    missing = [quoted(name) for name in used.keys() - set(listed)]
    if missing and spare.any():
        message = f"{listing(sorted(missing), most=8)}: not on this sheet. Is a name mistyped?"
        job.remarks.append(Problem(Level.DOUBT, "junction-not-listed", message, table.sheet))


def read_site(job: Job, table: InputTable | None) -> Site:
    recipe = job.recipe
    openings, auto = read_openings(recipe.option(fields.OPENINGS) or "")
    given = {field.key.removeprefix("surface_"): recipe.given(field) for field in fields.SURFACE}
    surface = Surface(**{name: value for name, value in given.items() if value is not None})
    junctions, marked = read_junctions(table.rows) if table else ({}, ())
    if table is None or not _unless_faulty(job, table):
        return Site({}, openings, auto, surface)
    _compare_names(job, table, junctions["name"].tolist(), marked)
    main = job.tables[0].rows
    used = {link_name(name) for key in ("start", "end") for name in main.text(key)}
    openings = (*openings, *(name for name in marked if name in used))
    return Site(junctions, openings, auto, surface, table.sheet)


def unreached_openings(site: Site, table: InputTable | None) -> tuple[str, ...]:
    """Those that the table marks, and that `read_site` left out since no airway has them."""
    marked = read_junctions(table.rows.scratch())[1] if table and site.junctions else ()
    return tuple(name for name in marked if name not in site.openings and name != SURFACE)
