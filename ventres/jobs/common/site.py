"""Read the Junctions table and the surface settings, for surveys and networks."""

import numpy as np

from ventres.inputs.names import SURFACE, link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.settings import Settings
from ventres.jobs.common.work import Work, step
from ventres.mine import fields
from ventres.mine.site import Site, Surface, read_junctions, read_openings
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.specs import Elsewhere, TableSpec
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
    is_list=True,
    sheets=_TITLES,
    elsewhere={
        "depth": Elsewhere(
            "Give depths under Elevation with a minus sign, such as -500 for 500 below the collar."
        )
    },
)


def needs_junctions(rows: Rows, settings: Settings) -> bool:
    """Whether a Junctions table that cannot be read stops the run: only if a setting needs it.

    Many workbooks have a sheet of junctions that was kept for another purpose.
    """
    return any(map(settings.setting, (fields.SURFACE_PRESSURE, fields.SURFACE_ELEVATION)))


def _is_usable(work: Work, table: InputTable) -> bool:
    """Deal with the faults in a Junctions table. One that could change a result stops the run.

    A fault does not if its row names a junction that no airway has. A table with faults, and with
    none of the airways' junctions, was kept for another purpose and is ignored.
    """
    rows = table.rows
    if not rows.failed.any():
        return True
    used = np.isin([link_name(name) for name in rows.text("name")], list(_junctions_used(work)))
    if not used.any() and not needs_junctions(rows, work.settings):
        message = (
            "ventres ignored this sheet, because it has errors and none of its junctions is in "
            "an airway."
        )
        work.discard(table, Problem(Level.DOUBT, "faulty-junctions-sheet", message, table.sheet))
        return False
    rows.excuse(~used & rows.has("name"), "No airway has this junction, so no result changes.")
    if rows.failed.any():
        raise SheetError(work.problems())
    return True


def _junctions_used(work: Work) -> set[str]:
    main = work.main.rows
    return {link_name(name) for key in ("start", "end") for name in main.text(key) if name}


def _compare_names(
    work: Work, table: InputTable, listed: list[str], marked: tuple[str, ...]
) -> None:
    used = _junctions_used(work)
    spare = np.array([name not in used for name in listed])
    opens = np.array([name in marked for name in listed])
    for level, where, code, words in (
        (
            Level.DOUBT,
            spare & opens,
            "surface-connection-unreached",
            "no airway reaches the surface connection {}, so no air passes there. Check for a "
            "missing airway or a mistyped name.",
        ),
        (
            Level.ASSUMPTION,
            spare & ~opens,
            "junction-unused",
            "no airway has the junction {}, so ventres ignored it.",
        ),
    ):
        names = [quoted(listed[row]) for row in np.flatnonzero(where)]
        table.rows.remark(level, where, code, words.format(listing(names, "or", 8)))
    missing = [quoted(name) for name in used - set(listed)]
    if missing and spare.any():
        message = (
            "the airways have junctions that are not on this sheet: "
            f"{listing(sorted(missing), most=8)}. Check for a mistyped name, or add them."
        )
        work.report(Problem(Level.DOUBT, "junction-not-listed", message, table.sheet))


@step()
def read_site(work: Work) -> Site:
    """Read the junctions, the surface connections and the outside air."""
    table = work.table(JUNCTIONS)
    openings, auto = read_openings(work.settings.option(fields.OPENINGS) or "")
    given = {field.key.removeprefix("surface_"): work.given(field) for field in fields.SURFACE}
    surface = Surface(**{name: value for name, value in given.items() if value is not None})
    junctions, marked = read_junctions(table.rows) if table else ({}, ())
    if table is None or not _is_usable(work, table):
        return Site({}, openings, auto, surface)
    _compare_names(work, table, junctions["name"].tolist(), marked)
    used = _junctions_used(work)
    openings = (*openings, *(name for name in marked if name in used))
    return Site(junctions, openings, auto, surface, table.sheet)


def unreached_openings(site: Site, table: InputTable | None) -> tuple[str, ...]:
    """Return the surface connections that the table marks, but that no airway reaches."""
    marked = read_junctions(table.rows.scratch())[1] if table and site.junctions else ()
    return tuple(name for name in marked if name not in site.openings and name != SURFACE)
