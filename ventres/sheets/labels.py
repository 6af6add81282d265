"""Labelled values that stand around a table, such as: Air density | 1.12 | kg/m3."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ventres.inputs.field import Field, amount
from ventres.inputs.rows import Level
from ventres.languages import spoken
from ventres.sheets import likeness
from ventres.sheets.cells import Cell, as_text, at, column_letters, holds_a_value
from ventres.sheets.choices import Choices
from ventres.sheets.found import Found
from ventres.sheets.header_text import unit_kind, words_of
from ventres.sheets.headers import Matcher
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem, row_ranges
from ventres.sheets.settings import Entry, Setting, read_settings
from ventres.sheets.specs import Rank, TableSpec
from ventres.sheets.values import is_figure
from ventres.text import counted, listing, quoted, squash
from ventres.units.kinds import DENSITY, DIMENSIONLESS
from ventres.units.numbers import Mark
from ventres.units.spellings import kind_of, tidy

Place: TypeAlias = tuple[int, int]  # A position in the sheet's rows, and a column.

_IN_ONE_CELL = re.compile(r"([^:=]+)[:=]\s*([-+]?[\d.,].*)")
_A_QUOTIENT = re.compile(r"(?<![^\W\d_一-鿿])[^\W\d_一-鿿]{1,3} ?/ ?[^\W\d_]{1,3}\^?3")
_MOST_ROWS = 200


@dataclass(frozen=True)
class _Label:
    """An entry, and the cells that it takes up: first its name, then its value."""

    entry: Entry
    places: tuple[Place, ...]
    standard: bool  # Whether a remark after it calls it that, so that the site's own wins.

    @property
    def above(self) -> bool:
        return self.places[0][0] != self.places[1][0]


def _below(found: Found, position: int, steps: int = 1) -> list[Cell]:
    """The row so far down, if it is not the table's."""
    numbers, lower = found.sheet.numbers, position + steps
    near = lower in found.around[:_MOST_ROWS] and numbers[lower] == numbers[position] + steps
    return found.sheet.rows[lower] if near else []


def _label(found: Found, name: str, value: Cell, unit: str, *places: Place) -> _Label:
    cell = f"{column_letters(places[1][1])}{found.sheet.numbers[places[1][0]]}"
    position, last = places[-1]
    remark = squash(as_text(at(found.sheet.rows[position], last + 1)))
    entry = Entry.of(name.rstrip(":= "), value, unit, found.sheet.name, cell)
    return _Label(entry, places, remark in spoken("words", "standard", "std", "reference"))


def _labels(found: Found, position: int) -> Iterator[_Label]:
    """Find a row's labels. A value is in the label's cell, or the next, or alone below it."""
    cells, below, lower = (_below(found, position, steps) for steps in range(3))
    filled = [index for index, cell in enumerate(cells) if cell not in (None, "=")]
    for place, index in enumerate(filled):
        name, here = cells[index], (position, index)
        if not isinstance(name, str) or holds_a_value(name):
            continue
        column, beside = [*filled[place + 1 : place + 3], len(cells), len(cells)][:2]
        if both := _IN_ONE_CELL.fullmatch(name):
            yield _label(found, both[1], both[2], "", here, here)
        elif holds_a_value(value := at(cells, column)):
            unit = as_text(at(cells, beside))
            yield _label(found, name, value, unit, here, (position, column), (position, beside))
        elif is_figure(value := at(below, index)) and not is_figure(at(lower, index)):
            unit, under = as_text(at(below, index + 1)), (position + 1, index)
            has_unit = not is_figure(unit) and at(cells, index + 1) is None
            ends = [(position + 1, index + 1)] * has_unit
            yield _label(found, name, value, unit * has_unit, here, under, *ends)


def _read(
    entry: Entry, matcher: Matcher, choices: Choices, decimal: Mark | None
) -> tuple[list[Setting], list[Problem]]:
    """Read a labelled value. With no unit, it is read if only one usual unit makes sense."""
    fields, match = matcher.spec.fields, matcher.match(entry.name)
    read, found = read_settings([entry], fields, choices, decimal)
    if not read and match.field and match.field.kind and not match.unit:
        names = dict.fromkeys(f"{entry.name} [{unit}]" for unit in match.field.units or ())
        tries = [read_settings([replace(entry, name=n)], fields, choices, decimal) for n in names]
        clean = [attempt for attempt in tries if not attempt[1] and not entry.beside]
        read, found = clean[0] if len(clean) == 1 else (read, found)
    if not (read or match.error or (match.field and match.rank > Rank.VAGUE)):
        return [], []
    ending = "" if read else " ventres ignored this value."
    problems = [replace(p, level=Level.DOUBT, message=p.message + ending) for p in found]
    return [replace(setting, entry=entry) for setting in read], problems


def _claim(found: Found, places: Sequence[Place]) -> None:
    for position, index in places:
        found.claimed.setdefault(position, set()).add(index)


def labelled_settings(
    found: Found, fields: Mapping[str, Field], choices: Choices, decimal: Mark | None
) -> tuple[list[Setting], list[Problem]]:
    """Read the values around a table that name these fields. Warn of any that is unreadable.

    Their cells are marked as claimed, so that they are not also reported as ignored.
    """
    matcher = Matcher(TableSpec("Settings", fields, ()), Choices())
    settings: list[Setting] = []
    problems: list[Problem] = []
    labels = [label for p in found.around[:_MOST_ROWS] for label in _labels(found, p)]
    # A figure belongs to the label on its left before the one above it.
    for label in sorted(labels, key=lambda label: (label.standard, label.above)):
        position, index = label.places[1]
        if label.above and index in found.claimed.get(position, ()):
            continue
        read, faults = _read(label.entry, matcher, choices, decimal)
        if label.standard and {s.field for s in read} & {s.field for s in settings}:
            continue
        if read:
            _claim(found, label.places)
        elif faults:
            found.queried.update(label.places)
        settings += read
        problems += faults
    return settings, problems


def stray_densities(found: Found, field: Field) -> list[Problem]:
    """Warn once of the figures with a density's unit that were not read as a setting."""
    sheet, strays = found.sheet, {}
    for position in found.around[:_MOST_ROWS]:
        cells = sheet.rows[position]
        for index, cell in enumerate(cells):
            if not isinstance(cell, str) or index in found.claimed.get(position, ()):
                continue
            if (position, index) in found.queried:
                continue
            if not any(kind_of(unit) is DENSITY for unit in _A_QUOTIENT.findall(tidy(cell))):
                continue
            near = [*cells, *(at(_below(found, position, steps), index) for steps in (1, 2))]
            if re.search(r"\d[.,]\d", cell) or any(map(is_figure, near)):
                left = [c for c in cells[:index] if isinstance(c, str) and not is_figure(c)]
                name = left[-1] if left and (kind_of(cell) or is_figure(cell)) else cell
                strays[position, index] = quoted(name)
    if not strays:
        return []
    for position, _ in strays:
        _claim(found, [(position, index) for index in range(len(sheet.rows[position]))])
    names = listing(list(dict.fromkeys(strays.values())), most=8)
    message = (
        f"ventres ignored a figure with the unit of a density: {names}. If this table's figures "
        f"are "
        f'for that air, label it "{field.header}".'
    )
    rows = row_ranges(sorted({sheet.numbers[position] for position, _ in strays}))
    return [Problem(Level.DOUBT, "ignored-density", message, sheet.name, rows)]


def _could_count(entry: Entry, found: Found, matcher: Matcher) -> bool:
    """Whether a labelled figure names a column that the table lacks, or has an input's unit."""
    after = as_text(entry.value).lstrip("+-0123456789., ")
    unit = unit_kind(entry.name) or kind_of(after)
    if unit is DENSITY or "total" in words_of(entry.name) or not is_figure(entry.value):
        return False
    is_a_word = len(entry.name) > 2  # A bare letter may be a name.
    if alike := [k for k in likeness.resembles(entry.name, matcher) if k.kind and is_a_word]:
        return not alike[0].audited and alike[0].key not in found.layouts[0].keys
    inputs = (field for field in matcher.spec.fields.values() if not field.audited)
    return unit not in (None, *DIMENSIONLESS) and any(field.kind is unit for field in inputs)


def stray_values(found: Found, matcher: Matcher) -> list[Problem]:
    """Warn once of the labelled figures that look like inputs, and that were not read.

    Densities are left to `stray_densities`.
    """
    strays = [
        label
        for position in found.around[:_MOST_ROWS]
        for label in _labels(found, position)
        if label.places[1][1] not in found.claimed.get(label.places[1][0], ())
        and not (label.standard or label.places[1] in found.queried)
        and _could_count(label.entry, found, matcher)
    ]
    if not strays:
        return []
    for label in strays:
        _claim(found, label.places)
    names = (f"{quoted(s.entry.name.split(' [')[0])} ({s.entry.cell})" for s in strays)
    message = (
        f"ventres ignored the figure for {listing(list(names), most=8)}, outside the table. If it "
        "should affect the results, give it in a column of the table, or use a setting such as "
        "Density."
    )
    return [Problem(Level.DOUBT, "ignored-value", message, found.sheet.name, strays[0].entry.cell)]


def rival(label: Setting, labels: Sequence[Setting]) -> Problem | None:
    """Warn of a labelled value that another one contradicts."""
    for other in labels:
        if other.field is label.field and other.value != label.value:
            fate = f"is ignored, since {other.entry.cell} differs. Keep one value, or use a column."
            return fate_of(label, fate, Level.DOUBT)
    return None


def fate_of(label: Setting, fate: str, level: Level = Level.ASSUMPTION) -> Problem:
    """Say what became of a labelled value: "Air density", 1.12 kg/m³, is ..."""
    shown = amount(float(label.value), label.unit) if label.unit else label.value
    message = f"{quoted(label.entry.name.split(' [')[0])}, {shown}, {fate}"
    return Problem(level, "labelled-value", message, label.entry.sheet, label.entry.cell)


def fill_blanks(
    table: InputTable, spec: TableSpec, labels: Sequence[Setting], alike: Sequence[set[str]]
) -> None:
    """Fill a table's blanks from the labelled values around it.

    A row is left alone if it gives the same in another way, by the sets of keys that are `alike`.
    """
    rows, own = table.rows, {*spec.core, *(key for group in spec.needs for key in group)}
    given = rows.scratch()
    for label in labels:
        field = label.field
        has = given.has(field.key, *(key for keys in alike if field.key in keys for key in keys))
        if spec.grouped:  # One row's figure holds for its whole group.
            has = np.isin(table.names, table.names[has])
        if problem := rival(label, labels):
            table.remarks.append(problem)
        elif has.all() or field.key in own or field.repeats:
            table.remarks.append(
                fate_of(label, f"is ignored, since each row gives its own {field.label}.")
            )
        else:
            rows.fill(field.key, ~has, label.value, label.unit)
            count = counted(int(np.sum(~has)), "row")
            table.remarks.append(fate_of(label, f"is used as the {field.label} of {count}."))
