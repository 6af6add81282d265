"""Labelled values that stand round a table, such as: Air density | 1.12 | kg/m3."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ventres.inputs.field import Field, amount
from ventres.inputs.rows import Level
from ventres.sheets.cells import Cell, Sheet, as_text, column_letters, holds_a_value
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.sheets.problems import Problem
from ventres.sheets.settings import Entry, Setting, read_settings
from ventres.sheets.specs import TableSpec
from ventres.text import quoted
from ventres.units.numbers import Mark

_IN_ONE_CELL = re.compile(r"([^:=]+)[:=]\s*([-+]?[\d.,].*)")
_MOST_ROWS = 200


def _entries(sheet: Sheet, position: int) -> Iterator[Entry]:
    filled: list[tuple[int, Cell]] = [
        (index, cell) for index, cell in enumerate(sheet.rows[position]) if cell not in (None, "=")
    ]
    for place, (index, label) in enumerate(filled):
        if not isinstance(label, str) or holds_a_value(label):
            continue
        (column, value), (_, beside) = [*filled[place + 1 : place + 3], (0, None), (0, None)][:2]
        if both := _IN_ONE_CELL.fullmatch(label):
            label, column, value, beside = both[1].strip(), index, both[2], None
        if holds_a_value(value):
            cell = f"{column_letters(column)}{sheet.numbers[position]}"
            yield Entry.of(label.rstrip(":= "), value, as_text(beside), sheet.name, cell)


def labelled_settings(
    sheet: Sheet,
    positions: Iterable[int],
    fields: Mapping[str, Field],
    choices: Choices,
    decimal: Mark | None,
) -> tuple[list[Setting], list[Problem]]:
    """The settings in these rows. One that cannot be read is a check, and never stops a run.

    A value with no unit is read where only one of its field's two usual units makes sense of it.
    """
    matcher = Matcher(TableSpec("Settings", fields, ()), Choices())
    settings, problems = [], []
    for entry in (e for p in list(positions)[:_MOST_ROWS] for e in _entries(sheet, p)):
        read, found = read_settings([entry], fields, choices, decimal)
        match = matcher.match(entry.name)
        if not read and match.field and match.field.kind and not match.unit:
            names = dict.fromkeys(f"{entry.name} [{unit}]" for unit in match.field.units or ())
            tries = [
                read_settings([replace(entry, name=n)], fields, choices, decimal) for n in names
            ]
            clean = [attempt for attempt in tries if not attempt[1] and not entry.beside]
            read, found = clean[0] if len(clean) == 1 else (read, found)
        if read or match.field or match.error:
            ending = "" if read else " It was not used."
            problems += [replace(p, level=Level.DOUBT, message=p.message + ending) for p in found]
        settings += [replace(setting, entry=entry) for setting in read]
    return settings, problems


def described(setting: Setting) -> str:
    """A labelled value in words: "Air density", 1.12 kg/m³."""
    shown = amount(float(setting.value), setting.unit) if setting.unit else setting.value
    return f"{quoted(setting.entry.name.split(' [')[0])}, {shown},"
