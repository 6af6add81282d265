"""Columns of SI values, with everything that is found wrong or doubtful in them.

A sheet of 20,000 airways and one airway in a script are both a `Rows`. The checks record findings
by the mask, and carry on. A sheet turns them into messages by cell; the API raises or warns.
"""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from string import Formatter
from typing import Any, TypeAlias

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts
from ventres.errors import VentresError
from ventres.fixes import Fix
from ventres.inputs.field import Field, System, amount, declared
from ventres.text import figure, listing
from ventres.units.kinds import Unit

# What fills a place in a message: SI values with their field, plain numbers or texts, or a
# function of the row.
Detail: TypeAlias = tuple[Floats, Field] | Floats | Texts | Callable[[int], str]
About: TypeAlias = Field | Sequence[Field]


class Level(IntEnum):
    """How much a problem matters. Users see these as Note, Check and Error."""

    ASSUMPTION = 1  # Something was filled in or left out, and the reader should know.
    DOUBT = 2  # The result stands, and may be wrong.
    ERROR = 3  # There is no result.


@dataclass(frozen=True)
class Finding:
    """A problem in some rows, before it is known where in a file they are.

    `keys` are the inputs that it is about. `code` names the kind of problem, whatever the wording.
    """

    level: Level
    rows: Ints
    keys: tuple[str, ...]
    code: str
    message: str
    details: Mapping[str, Detail]
    fixes: tuple[Fix, ...] = ()

    @property
    def places(self) -> list[str]:
        return [name for _, name, _, _ in Formatter().parse(self.message) if name]


class Rows:
    """A table of inputs by field key. Blank numbers are NaN, and blank texts are empty.

    A field that this table does not have reads as blank, so that one check can serve several
    tables. A key that no field has raises `KeyError`, since that is a typing slip.
    """

    def __init__(self, fields: Mapping[str, Field], count: int, system: System = "si") -> None:
        self.fields = dict(fields)
        self.count = count
        self.system: System = system
        self.findings: list[Finding] = []
        self.remarks: list[Finding] = []  # Said of some rows together, and not beside each.
        self.failed: Mask = np.zeros(count, dtype=bool)
        self.typed: dict[str, Any] = {}  # As given, impossible values included.
        self.aside: dict[str, Any] = {}  # What was given, and has been set aside.
        self.vouched: Mask = np.zeros(count, dtype=bool)  # Rows whose meaning is not in doubt.
        self._values: dict[str, Floats] = {}
        self._given: dict[str, Mask] = {}
        self._units: dict[str, Sequence[Unit]] = {}
        self._blank = np.full(count, np.nan)

    def put(
        self,
        key: str,
        values: Floats | Texts,
        given: Mask | None = None,
        units: Sequence[Unit] | None = None,
    ) -> None:
        """Add a column and check its range.

        A cell that was `given` but cannot be used is NaN, so that it is not also called missing.
        `units` are those that the rows were typed in, for messages.
        """
        self.typed[key] = values
        if units is not None:
            self._units[key] = units
        if self.fields[key].kind is None:
            self._given[key] = self.text(key) != "" if given is None else given
        else:
            self._given[key] = ~np.isnan(self.typed[key]) if given is None else given
            self._values[key] = self._checked(key)

    def fill(self, key: str, where: Mask, values: Any, unit: Unit | None = None) -> None:
        """Give some rows values that were checked elsewhere, such as a default."""
        if self.fields[key].kind is None:
            self.typed[key] = np.where(where, values, self.text(key))
        else:
            self.typed[key] = np.where(where, values, self.typed.get(key, self._blank))
            self._values[key] = np.where(where, values, self[key])
            if unit is not None:
                self._units[key] = [unit if w else self.unit(key, i) for i, w in enumerate(where)]
        self._given[key] = self.has(key) | where

    def clear(self, key: str, where: Mask) -> None:
        """Make some values blank, and withdraw what was found wrong with them alone."""
        if declared(key) not in self.typed or not where.any():
            return
        self.fill(key, where, np.nan if self.fields[key].kind else "")
        self._given[key] = self._given[key] & ~where
        self._revise(lambda f: [_without(f, where)] if f.keys == (key,) else [f])

    def set_aside(self, key: str, where: Mask) -> None:
        """Clear some values, and keep them to be shown or compared."""
        if (where := where & self.has(key)).any():
            earlier = self.aside.get(key, self._blank if self.fields[key].kind else "")
            self.aside[key] = np.where(where, self.typed[key], earlier)
            self.clear(key, where)

    def as_given(self, key: str) -> Any:
        """A column as it was typed, with what has been set aside."""
        aside = self.aside.get(key, self.typed[key])
        return np.where((aside == aside) & (aside != ""), aside, self.typed[key])

    def excuse(self, where: Mask, consequence: str) -> None:
        """Turn the errors of some rows into warnings, because no result depends on those rows."""

        def excused(finding: Finding) -> list[Finding]:
            if finding.level is not Level.ERROR:
                return [finding]
            doubt = replace(finding, level=Level.DOUBT, message=f"{finding.message} {consequence}")
            return [_without(finding, where), _without(doubt, ~where)]

        self._revise(excused)

    def _revise(self, revised: Callable[[Finding], list[Finding]]) -> None:
        self.findings = [new for old in self.findings for new in revised(old) if new.rows.size]
        self.failed = np.zeros(self.count, dtype=bool)
        for finding in self.findings:
            self.failed[finding.rows] |= finding.level is Level.ERROR

    def continued(self) -> "Rows":
        """The same values and findings, in a `Rows` whose further findings are its own."""
        other = copy.copy(self)
        other.findings, other.remarks = list(self.findings), list(self.remarks)
        return other

    def copy(self) -> "Rows":
        """The same values and findings, in a `Rows` that can be changed without changing this."""
        other = self.continued()
        other.fields, other.typed, other.aside = (
            dict(self.fields),
            dict(self.typed),
            dict(self.aside),
        )
        other._values, other._given = dict(self._values), dict(self._given)
        other._units, other.vouched = dict(self._units), self.vouched.copy()
        return other

    def scratch(self) -> "Rows":
        """A copy with no findings, to try something on."""
        other = Rows(self.fields, self.count, self.system)
        other.typed, other._values = dict(self.typed), dict(self._values)
        other._given, other._units = dict(self._given), dict(self._units)
        other.vouched = self.vouched
        return other

    def __getitem__(self, key: str) -> Floats:
        return self._values.get(declared(key), self._blank)

    def text(self, key: str) -> Texts:
        texts: Texts | None = self.typed.get(declared(key))
        return np.full(self.count, "", dtype=object) if texts is None else texts

    def has(self, *keys: str) -> Mask:
        """Mark the rows that give any of these fields, even with an unusable value."""
        found = np.zeros(self.count, dtype=bool)
        for key in keys:
            if declared(key) in self._given:
                found |= self._given[key]
        return found

    def tally(self, *keys: str) -> Ints:
        """How many of these each row gives."""
        return np.asarray(np.sum([self.has(key) for key in keys], axis=0))

    def lookup(self, key: str, meaning: Callable[[str], float]) -> Floats:
        """Convert each text to a number. Where `meaning` raises, the rows fail."""
        if declared(key) not in self.typed:
            return self._blank
        numbers, errors = {"": math.nan}, {}
        texts = self.text(key).tolist()
        for text in set(texts) - {""}:
            try:
                numbers[text] = meaning(text)
            except VentresError as error:
                numbers[text], errors[text] = math.nan, str(error)
        if errors:
            bad = np.array([text in errors for text in texts])
            self.fail(
                bad, self.fields[key], "unknown-name", "{why}", why=lambda row: errors[texts[row]]
            )
        return np.array([numbers[text] for text in texts])

    def fail(
        self, where: Mask, about: About, code: str, message: str, *fixes: Fix, **details: Detail
    ) -> None:
        """Record an error. It is `about` some fields, and {key} in the message shows a value."""
        self.record(Level.ERROR, where, about, code, message, *fixes, **details)

    def doubt(
        self, where: Mask, about: About, code: str, message: str, *fixes: Fix, **details: Detail
    ) -> None:
        """Record a warning: the rows have results, which may be wrong."""
        self.record(Level.DOUBT, where, about, code, message, *fixes, **details)

    def assume(
        self, where: Mask, about: About, code: str, message: str, *fixes: Fix, **details: Detail
    ) -> None:
        """Record a note on what was filled in or left out."""
        self.record(Level.ASSUMPTION, where, about, code, message, *fixes, **details)

    def record(
        self,
        level: Level,
        where: Mask,
        about: About,
        code: str,
        message: str,
        *fixes: Fix,
        **details: Detail,
    ) -> None:
        if where.any():
            rows = np.flatnonzero(where)
            if isinstance(about, Field) and about.never_fails:
                level = min(level, Level.DOUBT)
            keys = (about.key,) if isinstance(about, Field) else tuple(f.key for f in about)
            self.findings.append(Finding(level, rows, keys, code, message, details, fixes))
            if level is Level.ERROR:
                self.failed = self.failed | where

    def remark(
        self,
        level: Level,
        where: Mask,
        code: str,
        message: str,
        *fixes: Fix,
        about: Sequence[str] = (),
    ) -> None:
        """Say something of some rows together, without marking each. The message is plain text.

        `about` has the keys of any columns that it speaks of.
        """
        if where.any():
            rows, keys = np.flatnonzero(where), tuple(map(declared, about))
            self.remarks.append(Finding(level, rows, keys, code, message, {}, fixes))

    def adopt(self, findings: Sequence[Finding]) -> None:
        """Add the findings from a copy of these rows."""
        self.findings += findings
        for finding in findings:
            if finding.level is Level.ERROR:
                self.failed = self.failed | np.isin(np.arange(self.count), finding.rows)

    def unit(self, key: str, row: int) -> Unit:
        units = self._units.get(key)
        return self.fields[key].unit(self.system) if units is None else units[row]

    def factors(self, key: str) -> Floats:
        """What one of each row's typed unit is in SI."""
        units = self._units.get(key) or [self.unit(key, 0)] * self.count
        return np.array([unit.factor for unit in units], dtype=float)

    def describe(self, finding: Finding, row: int) -> str:
        """The finding's message for one row, with its values as they were typed."""

        def shown(name: str) -> str:
            detail = finding.details.get(name)
            if detail is None:
                value = self.typed.get(declared(name), self._blank)[row]
                return value if isinstance(value, str) else amount(value, self.unit(name, row))
            if isinstance(detail, tuple):
                return amount(detail[0][row], detail[1].unit(self.system), 4)
            if callable(detail):
                return detail(row)
            return str(detail[row]) if detail.dtype == object else figure(detail[row], 3)

        message = finding.message.format_map({name: shown(name) for name in finding.places})
        return message.replace("w.g..", "w.g.").replace("P.U..", "P.U.")

    def messages(self, level: Level) -> list[str]:
        """One message for each finding of this level, with the names of its rows."""
        names = self.text("name")
        return [
            f"{listing(names[finding.rows].tolist(), most=5)}: "
            + self.describe(finding, finding.rows[0])
            for finding in self.findings
            if finding.level is level
        ]

    def _checked(self, key: str) -> Floats:
        field = self.fields[key]
        values: Floats = self.typed[key]

        def complaint(limits: tuple[float, float], verdict: str) -> Callable[[int], str]:
            def words(row: int) -> str:
                unit, value = self.unit(key, row), float(values[row])
                side, limit = ("below", limits[0]) if value < limits[0] else ("above", limits[1])
                other = field.likelier_unit(value, unit)
                name = other and ("inches" if other.name == "in" else other.symbol)
                remedy = f"Is the unit {name}?" if name else "Check the figure."
                shown = f"{field.label} {amount(value, unit)}"
                return f"{shown} {verdict} ({side} {amount(limit, unit, 4)}). {remedy}"

            return words

        impossible = _outside(values, field.possible)
        self.fail(
            impossible,
            field,
            "impossible-value",
            "{why}",
            why=complaint(field.possible, "is not believable"),
        )
        unusual = _outside(values, field.usual) & ~impossible
        self.doubt(
            unusual, field, "unusual-value", "{why}", why=complaint(field.usual, "is unusual")
        )
        return np.where(impossible, np.nan, values)


def _without(finding: Finding, rows: Mask) -> Finding:
    return replace(finding, rows=finding.rows[~rows[finding.rows]])


def _outside(values: Floats, limits: tuple[float, float]) -> Mask:
    """Beyond the limits by more than a change of units can have rounded."""
    low, high = limits
    return (values < low - 1e-12 * abs(low)) | (values > high + 1e-12 * abs(high))
