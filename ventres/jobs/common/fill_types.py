"""Fill each airway's blank size and wall from its row of the Airway types sheet."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ventres.airways import fields
from ventres.airways.description import KNOWN_KEYS, WALL_KEYS
from ventres.airways.linings import find_lining
from ventres.airways.outline import read_outline
from ventres.airways.types import FIGURES, SIZE_KEYS, AirwayTypes, plain
from ventres.arrays import Ints, Mask, is_known
from ventres.audit.comparison import Audit
from ventres.audit.sections import settle_sections
from ventres.audit.zeros import blank_fillers
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common import steps
from ventres.jobs.common.types_sheet import NAME, TYPES
from ventres.jobs.common.work import Work, step
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem
from ventres.survey.traverses import traverse_keys
from ventres.text import counted, listing, nearest, quoted

_KEY = fields.AIRWAY_TYPE.key
_WALL_FIGURES = [key for key in WALL_KEYS if key != fields.LINING.key]


def _check_types(work: Work, table: InputTable) -> None:
    """Check each type as an airway would be. It may leave a dimension to its airways."""
    rows = table.rows
    blank_fillers(table)
    settle_sections(Audit(table))
    trial = rows.scratch()
    read_outline(trial)
    errors = (finding for finding in trial.findings if finding.level is Level.ERROR)
    rows.adopt([finding for finding in errors if finding.code != "missing-dimension"])
    counts = Counter(map(plain, rows.text("name")))
    twice = rows.has("name") & np.array([counts[plain(name)] > 1 for name in rows.text("name")])
    rows.fail(twice, NAME, "duplicate-type", "this name is on the sheet twice. Keep one row.")
    message = "the wall friction is given more than once. Keep one figure and clear the rest."
    rows.fail(rows.tally(*_WALL_FIGURES) > 1, fields.WALL, "wall-given-twice", message)
    main = work.main.rows
    if "k" in main.fields:  # In a survey, a lining is only for comparison.
        wanted = {plain(name) for name in main.text(_KEY)[~main.has(*WALL_KEYS)]}
        moot = [
            plain(name) not in wanted or plain(lining) in work.inputs.presets.linings
            for name, lining in zip(rows.text("name"), rows.text("lining"), strict=True)
        ]
        trial = rows.scratch()
        trial.clear("lining", np.array(moot) | rows.has(*_WALL_FIGURES))
        trial.lookup("lining", lambda name: find_lining(name).k)
        rows.adopt(trial.findings)


def _is_measured(rows: Rows) -> bool:
    """Whether the rows are a survey's legs, which need no wall."""
    return fields.RESISTANCE.key not in rows.fields


def _lacking(work: Work) -> tuple[Mask, Mask]:
    """Mark the rows that cannot be calculated for want of a size, and for want of a wall."""
    rows = work.main.rows
    no_size = ~rows.has(*SIZE_KEYS)
    if _is_measured(rows):
        return no_size & rows.has("velocity"), np.zeros(rows.count, dtype=bool)
    has_default = any(map(work.settings.setting, fields.WALL))
    needs = ~rows.has(*KNOWN_KEYS)
    return needs & no_size, needs & ~rows.has(*WALL_KEYS) & (not has_default)


def _fail(rows: Rows, where: Mask, code: str, message: str) -> None:
    """Fail some rows once. Their size and wall count as given, so that no other error follows."""
    rows.fail(where, fields.AIRWAY_TYPE, code, "{why}", why=lambda _: message)
    no_size = where & ~rows.has(*SIZE_KEYS)
    for key in ("area", "perimeter"):
        rows.fill(key, no_size & ~rows.has(key), np.nan)
    if not _is_measured(rows):
        rows.fill("k", where & ~rows.has(*WALL_KEYS), np.nan)


def _have(rows: Rows, where: Mask, name: str) -> str:
    count = int(where.sum())
    noun = "leg" if _is_measured(rows) else "airway"
    return f"{counted(count, noun)} {'has' if count == 1 else 'have'} the type {quoted(name)}"


def _cell(table: InputTable, keys: tuple[str, ...], line: int) -> str:
    """A type's cell, in brackets, if the user can see its sheet."""
    place = table.place(keys, line)
    return f" ({table.sheet}{'!' if place[0].isupper() else ', '}{place})" * table.is_seen


def _report_unknown(work: Work, types: AirwayTypes, unknown: Mask, depends: Mask) -> None:
    rows = work.main.rows
    names = np.array([plain(name) for name in rows.text(_KEY)], dtype=object)
    for key in dict.fromkeys(names[unknown]):
        where = names == key
        name = rows.text(_KEY)[where][0]
        like = listing([quoted(other) for other in nearest(name, types.names.tolist())], "or")
        cell = work.main.place((_KEY,), int(where.argmax()))
        start = f"{_have(rows, where, name)}, first in {cell}, but {TYPES.name} has no such row"
        remedy = f"Add a row for it{like and f', or change it to {like}'}."
        if (where & depends).any():
            _fail(rows, where & depends, "unknown-type", f"{start}. {remedy}")
        else:
            message = f"{start}, so ventres uses only their own cells. {remedy}"
            rows.remark(Level.DOUBT, where, "unknown-type", message, about=[_KEY])


def _report_unusable(work: Work, table: InputTable, lines: Ints, depends: Mask) -> None:
    """Give one error for each type that has a fault, or lacks what its airways need."""
    rows, theirs = work.main.rows, table.rows
    no_size, no_wall = _lacking(work)
    told = np.zeros(theirs.count, dtype=bool)
    for line, name in enumerate(theirs.text("name")):
        where = lines == line
        faults = [f for f in theirs.findings if f.level is Level.ERROR and line in f.rows]
        if faults and (where := where & depends).any():
            cell = _cell(table, faults[0].keys, line)
            message = f"which has a fault{cell}: {theirs.describe(faults[0], line)}"
            _fail(rows, where, "faulty-type", f"{_have(rows, where, name)}, {message}")
            told |= [plain(other) == plain(name) for other in theirs.text("name")]
        elif (where := where & (no_size | no_wall)).any():
            wants = {"size": "a Width and Height, or a Diameter"} if no_size[where].any() else {}
            wants |= {"lining": "a Lining or k factor"} if no_wall[where].any() else {}
            cell = _cell(table, (NAME.key,), line)
            message = (
                f"{_have(rows, where, name)}, which has no {' or '.join(wants)} yet{cell}. Give "
                f"{'; and '.join(wants.values())}."
            )
            _fail(rows, where, "blank-type", message)
    left = (replace(f, rows=f.rows[~told[f.rows]]) for f in theirs.findings)
    theirs.findings = [finding for finding in left if finding.rows.size]
    theirs.excuse(theirs.failed, "No result depends on this type.")


def _fill(work: Work, types: AirwayTypes, sheet: str) -> None:
    rows = work.main.rows
    taken = types.taken_by(rows, rows.text(_KEY))
    given = np.full(rows.count, "", dtype=object)
    sized = rows.has(*SIZE_KEYS)
    for key in (key for key in FIGURES if key in taken and key in rows.fields):
        where, values = taken[key]
        rows.fill(key, where, values)
        given[where] += f", {FIGURES[key].header}"
    if not (filled := given != "").any():
        return
    rows.fields[fields.FROM_TYPE.key] = fields.FROM_TYPE
    rows.put(fields.FROM_TYPE.key, np.array([text[2:] for text in given], dtype=object))
    origin = f"{sheet}, for {counted(int(filled.sum()), 'row')}"
    work.note_default(fields.AIRWAY_TYPE, "The size and wall that a row leaves blank", origin)
    if _is_measured(rows):
        timed = rows.has("velocity", "start_velocity", "end_velocity", *traverse_keys(rows))
        message = (
            "no size is given, so ventres uses the type's. A design area can be wrong by several "
            "per cent, and an airflow from a velocity will be too. Give the area where the "
            "velocity was read."
        )
        lent = timed & ~sized & rows.has(*SIZE_KEYS) & ~rows.has("airflow", "mass_flow")
        rows.remark(Level.DOUBT, lent, "area-from-type", message)


@step(after=[steps.clear_filler_zeros, steps.give_profiles])
def fill_types(work: Work) -> AirwayTypes | None:
    """Fill blank cells from Airway types. It comes before the defaults, which a type wins over."""
    rows, table = work.main.rows, work.table(TYPES)
    if not (typed := rows.has(_KEY)).any():
        if table and any(table is other for other in work.tables_in_use):
            message = "ventres ignored this sheet, since no row has an Airway type."
            work.discard(table, Problem(Level.ASSUMPTION, "types-unused", message, table.sheet))
        return None
    if table:
        _check_types(work, table)
    types = AirwayTypes.of(table.rows if table else Rows(TYPES.fields, 0))
    lines = types.lines(rows.text(_KEY))
    depends = _lacking(work)[0]
    if not _is_measured(rows):
        is_whole = is_known(read_outline(rows.scratch()).area) & rows.has(*WALL_KEYS)
        depends = ~is_whole & ~rows.has(*KNOWN_KEYS)
    if table:
        _fill(work, types, table.sheet)
        _report_unusable(work, table, lines, depends)
    _report_unknown(work, types, typed & (lines < 0), depends)
    return types
