"""The Paths sheet: the points between each airway's junctions. Only the drawing uses it."""

from dataclasses import replace

import numpy as np

from ventres.arrays import Floats
from ventres.inputs.field import Columns, System
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level
from ventres.jobs.common.work import Work
from ventres.mine import fields
from ventres.mine.site import Site
from ventres.reports.tables import Column, Table
from ventres.sheets.problems import Problem
from ventres.sheets.specs import TableSpec
from ventres.text import listing, quoted

PATHS = TableSpec(
    "Paths",
    fields.PATHS,
    needs=(("name",), ("x",), ("y",)),
    core=("x", "y"),
    is_list=True,
    grouped=True,
    sheets=("Paths", "Airway paths"),
)
_LEFT_OUT = "The drawing leaves this point out, and no result changes."


def with_paths(work: Work, site: Site) -> Site:
    """Add the sheet's paths to the site. Every fault in the sheet is only a warning."""
    if (table := work.table(PATHS)) is None:
        return site
    rows = table.rows
    named = np.maximum.accumulate(np.where(rows.has("name"), np.arange(rows.count), 0))
    names = np.array([link_name(name) for name in rows.text("name")], dtype=object)[named]
    points = np.column_stack([rows[field.key] for field in fields.PLACE])
    rows.fail(
        ~rows.failed & ((names == "") | np.isnan(points[:, :2]).any(axis=1)),
        (),
        "incomplete-path-point",
        "a point needs its Airway, X and Y. Fill them in.",
    )
    sound = ~rows.failed
    rows.excuse(~sound, _LEFT_OUT)
    found: dict[str, list[Floats]] = {}
    for name, point in zip(names[sound], points[sound], strict=True):
        found.setdefault(name, []).append(point)
    airways = set(map(link_name, work.main.names))
    if spare := [quoted(name) for name in found if name not in airways]:
        message = (
            f"no airway is named {listing(spare, 'or', 8)}, so the drawing ignores these points. "
            "If you renamed an airway, rename it on this sheet too. If you deleted it, delete its "
            "points."
        )
        work.report(Problem(Level.DOUBT, "path-unused", message, table.sheet))
    return replace(site, paths={n: np.array(path) for n, path in found.items() if n in airways})


def path_columns(site: Site) -> Columns:
    if not site.paths:
        return []
    names = [name for name, path in site.paths.items() for _ in path]
    points = np.concatenate(list(site.paths.values()))
    return [(fields.PATH, np.array(names, dtype=object)), *zip(fields.PLACE, points.T, strict=True)]


def path_sheets(site: Site, system: System) -> list[Table]:
    """The sheet for a results workbook that is also a model, if the site has paths."""
    columns = [Column.of(k, values, system, is_input=True) for k, values in path_columns(site)]
    return [Table(PATHS.name, columns, is_for_reading=False)] if columns else []
