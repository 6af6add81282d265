"""The Junctions table and the surface settings, as surveys and networks both read them."""

import numpy as np

from ventres.inputs.names import SURFACE, link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common import headers
from ventres.jobs.common.settings import Settings
from ventres.jobs.common.work import Work, step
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
    telling=headers.TELLING,
    sheets=_TITLES,
)


def needs_junctions(rows: Rows, settings: Settings) -> bool:
    """Whether a fault in Junctions stops the run: only where a setting relies on that table.

    Many workbooks have a sheet of junctions that was kept for another purpose.
    """
    return any(map(settings.setting, (fields.SURFACE_PRESSURE, fields.SURFACE_ELEVATION)))


def _unless_faulty(work: Work, table: InputTable) -> bool:
    if not table.rows.failed.any():
        return True
    if needs_junctions(table.rows, work.settings):
        raise SheetError(work.problems())
    first = next(problem for problem in table.problems() if problem.level is Level.ERROR)
    message = f"this whole sheet was passed over. Its first fault: {first.message}"
    work.discard(
        table, Problem(Level.DOUBT, "faulty-junctions-sheet", message, table.sheet, first.cells)
    )
    return False


def _compare_names(
    work: Work, table: InputTable, listed: list[str], marked: tuple[str, ...]
) -> None:
    main = work.main.rows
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
        work.report(Problem(Level.DOUBT, "junction-not-listed", message, table.sheet))


@step()
def read_site(work: Work) -> Site:
    """Read the junctions, the surface connections and the outside air."""
    table = work.table(JUNCTIONS)
    openings, auto = read_openings(work.settings.option(fields.OPENINGS) or "")
    given = {field.key.removeprefix("surface_"): work.given(field) for field in fields.SURFACE}
    surface = Surface(**{name: value for name, value in given.items() if value is not None})
    junctions, marked = read_junctions(table.rows) if table else ({}, ())
    if table is None or not _unless_faulty(work, table):
        return Site({}, openings, auto, surface)
    _compare_names(work, table, junctions["name"].tolist(), marked)
    main = work.main.rows
    used = {link_name(name) for key in ("start", "end") for name in main.text(key)}
    openings = (*openings, *(name for name in marked if name in used))
    return Site(junctions, openings, auto, surface, table.sheet)


def unreached_openings(site: Site, table: InputTable | None) -> tuple[str, ...]:
    """Those that the table marks, and that `read_site` left out since no airway has them."""
    marked = read_junctions(table.rows.scratch())[1] if table and site.junctions else ()
    return tuple(name for name in marked if name not in site.openings and name != SURFACE)
