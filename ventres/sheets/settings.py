"""A sheet of names and values, read with the same headers, units and checks as a table."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ventres.errors import code_and_fixes, refusal
from ventres.fixes import Fix
from ventres.inputs.field import Field
from ventres.inputs.rows import Level, Rows
from ventres.sheets.cells import Broken, Cell, Percent, Sheet, as_text, at, column_letters
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.sheets.likeness import resembles
from ventres.sheets.problems import Problem
from ventres.sheets.specs import Match, Rank, TableSpec
from ventres.sheets.values import NumberColumn, is_blank
from ventres.text import quoted, squash
from ventres.units.kinds import DIMENSIONLESS, FRACTION, NUMBER, Unit
from ventres.units.numbers import Mark
from ventres.units.spellings import kind_of, scale_in

_LIKE_A_UNIT = re.compile(r"[^\W\d][^\s:]{0,14}")
_SIGNED = re.compile(r"(?:±|\+/-|[$€£¥])\s*([\d.].*)")


@dataclass(frozen=True)
class Entry:
    """A name and a value as typed, and where."""

    name: str
    value: Cell
    sheet: str
    cell: str = ""
    beside: str = ""  # What stands where a unit would, and is none that we know.

    @classmethod
    def of(cls, name: str, value: Cell, unit: str, sheet: str, cell: str) -> "Entry":
        if kind_of(unit) not in (None, NUMBER) or scale_in(unit)[0]:
            return cls(f"{name} [{unit}]", value, sheet, cell)
        could_be_one = _LIKE_A_UNIT.fullmatch(unit) and not kind_of(unit)
        return cls(name, value, sheet, cell, unit if could_be_one else "")


@dataclass(frozen=True)
class Setting:
    """A value in SI, with the unit that it was typed in; or a text."""

    field: Field
    value: float | str
    unit: Unit | None
    entry: Entry


def entries_of(sheet: Sheet) -> Iterator[Entry]:
    """List a sheet's settings: a name, a value and perhaps a unit, or as a header row says."""
    headed: dict[str, int] = {}
    for number, cells in zip(sheet.numbers, sheet.rows, strict=True):
        left, *rest = (index for index, cell in enumerate(cells) if cell is not None)
        words = {squash(as_text(cells[index])).removesuffix("s"): index for index in rest}
        if "value" in words and not (sheet.is_ours and headed):
            headed = words
            continue
        column = headed.get("value", rest[0] if rest else left + 1)
        name, value = as_text(cells[left]), at(cells, column)
        unit = as_text(at(cells, headed.get("unit", column + 1)))
        if column > left and not is_blank(value):
            yield Entry.of(name, value, unit, sheet.name, f"{column_letters(column)}{number}")


def _bare(entry: Entry) -> Entry:
    """Remove the ± of an accuracy, or the sign of a currency, from a value."""
    if isinstance(entry.value, str) and (signed := _SIGNED.fullmatch(entry.value)):
        return replace(entry, value=signed[1])
    return entry


def read_settings(
    entries: list[Entry], fields: Mapping[str, Field], choices: Choices, decimal: Mark | None = None
) -> tuple[list[Setting], list[Problem]]:
    """Read settings in order. Returns those that could be read, and the problems of any."""
    matcher = Matcher(TableSpec("Settings", fields, ()), choices)
    settings, problems = [], []
    for entry in map(_bare, entries):
        # Beside a value that carries its unit, even a short name such as k is clear.
        carried = NumberColumn(Field("", "", NUMBER), None, [entry.value]).unit_texts
        match = matcher.match(entry.name)
        if not match.field and carried:
            match = matcher.match(f"{entry.name} [{carried[0]}]")
        unitless = match.unit is None and not carried and not isinstance(entry.value, Percent)
        if (
            unitless
            and entry.beside
            and match.field
            and match.field.kind not in (None, *DIMENSIONLESS)
        ):
            match = matcher.match(f"{entry.name} [{entry.beside}]")
        # A vague name on the Settings sheet is asked about, as a fault in it would stop the run.
        match = Match() if match.rank is Rank.VAGUE else matcher.assumed(match)
        field, found = match.field, []
        fixes: tuple[Fix, ...] = ()
        if match.error or isinstance(entry.value, Broken):
            reason = match.error or f"it {getattr(entry.value, 'reason', '')}."
            found = [(Level.ERROR, match.code or "broken-cell", f"{quoted(entry.name)}: {reason}")]
        elif field is None:
            like = next(iter(resembles(entry.name, matcher)), None)
            hint = f' Is "{like.heading()}" meant?' if like else ""
            level = Level.DOUBT if entry.cell else Level.ERROR
            found = [
                (
                    level,
                    "unknown-setting",
                    f"{quoted(entry.name)} is not a setting, so ventres ignored it.{hint}",
                )
            ]
        elif field.kind is None:
            settings.append(Setting(field, as_text(entry.value), None, entry))
        else:
            read = NumberColumn(field, match.unit, [entry.value]).parse(
                decimal, (), comma_locale=False
            )
            if unitless and field.kind is FRACTION and 0 < read.values[0] < 0.01:
                number = 100 * read.values[0]
                read.values[0] = np.nan
                read.errors[0] = refusal(
                    "unclear-percentage",
                    f"{field.label} {number:g} could be {number:g} % or {100 * number:g} %. "
                    "Add the % sign.",
                )
            rows = Rows(fields, 1)
            rows.put(field.key, read.values, read.given, read.units)
            for error in read.errors.values():
                code, fixes = code_and_fixes(error)
                found.append((Level.ERROR, code, str(error)))
            found += [(f.level, f.code, rows.describe(f, 0)) for f in rows.findings]
            if not np.isnan(value := rows[field.key][0]):
                settings.append(Setting(field, float(value), read.units[0], entry))
        problems += [
            Problem(level, code, why, entry.sheet, entry.cell, fixes=fixes)
            for level, code, why in found
        ]
    return settings, problems
