"""A column of cells as numbers in SI, with its decimal mark decided from the evidence."""

import dataclasses
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import get_args

import numpy as np

from ventres.arrays import Floats, Mask
from ventres.errors import VentresError, code_and_fixes, refusal
from ventres.fixes import UseOption
from ventres.inputs.field import Field
from ventres.languages import translations
from ventres.sheets.cells import Broken, Cell, Percent, as_text, holds_a_value
from ventres.text import quoted
from ventres.units.kinds import FRACTION, Unit
from ventres.units.numbers import POINT_UNITS, Mark, ParsedNumber, read_number
from ventres.units.spellings import kind_of, parse_unit

_BLANK = re.compile(r"[-–—−‒_.]+|n/?a|n\.a\.?", re.IGNORECASE)
_TIMES = re.compile(r"\s*[xXх×*]\s*(?=\d)")
_PLAIN = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,30})?")
_MAYBE_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or has only a dash or n/a."""
    if not isinstance(cell, str):
        return cell is None
    return _BLANK.fullmatch(cell) is not None or cell in translations("words", "none")


def two_figures(cell: Cell) -> tuple[str, str] | None:
    """Split a cell that multiplies two figures, perhaps with one unit for both.

    >>> two_figures("4 x 3"), two_figures("14×10 ft"), two_figures("4")
    (('4', '3'), ('14 ft', '10 ft'), None)
    """
    parts = _TIMES.split(cell) if isinstance(cell, str) else []
    if len(parts) != 2 or not all(map(is_figure, parts)):
        return None
    first, second = (reading.unit if (reading := read_number(part)) else "" for part in parts)
    return parts[0] if first else f"{parts[0]} {second}".strip(), parts[1]


def is_figure(cell: Cell) -> bool:
    """Whether a cell is a number, perhaps with its unit. A name such as 2 Level is not."""
    if not isinstance(cell, str) or not holds_a_value(cell):
        return holds_a_value(cell)
    if _PLAIN.fullmatch(cell):
        return True
    reading = read_number(cell)
    return reading is not None and (not reading.unit or kind_of(reading.unit) is not None)


@dataclass(frozen=True)
class Numbers:
    """A parsed column. `errors` says, by row, why a cell that was `given` is NaN."""

    values: Floats
    given: Mask
    units: list[Unit]
    errors: dict[int, VentresError]


@dataclass
class NumberColumn:
    """Cells that should be numbers. Making one reads its texts, which shows its decimal marks."""

    field: Field
    unit: Unit | None
    cells: list[Cell]
    marks: set[Mark] = dataclasses.field(init=False)
    _plain: dict[str, float] = dataclasses.field(init=False)
    _readings: dict[str, ParsedNumber | None] = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        texts = {cell for cell in self.cells if isinstance(cell, str)}
        plain = {t for t in texts if _PLAIN.fullmatch(t) and not _MAYBE_GROUPED.fullmatch(t)}
        self._plain = {text: float(text) for text in plain}
        self._readings = {text: read_number(text) for text in texts - plain if not is_blank(text)}
        self.marks = {r.mark for r in self._readings.values() if r and r.mark}
        if any("." in text for text in plain):
            self.marks.add(".")

    @property
    def is_empty(self) -> bool:
        return all(map(is_blank, self.cells))

    @property
    def is_words(self) -> bool:
        """Whether it holds text that is not numbers, and nothing else."""
        only_text = all(cell is None or isinstance(cell, str) for cell in self.cells)
        return only_text and not self._plain and not any(self._readings.values())

    @property
    def unit_texts(self) -> list[str]:
        """The units that stand in its cells."""
        return [reading.unit for reading in self._readings.values() if reading and reading.unit]

    @property
    def lacks_unit(self) -> bool:
        """Whether neither the header nor any cell has one."""
        return self.unit is None and not self.unit_texts

    def parse(
        self, chosen: Mark | None, elsewhere: Iterable[Mark], *, comma_locale: bool
    ) -> Numbers:
        """Read the numbers. 1,200 follows the mark `chosen`, or the column's, or the table's."""
        marks = {chosen} if chosen else self.marks or set(elsewhere)
        shown = self.unit or self.field.unit()
        units, errors = [shown] * len(self.cells), {}
        figures = [math.nan] * len(self.cells)
        plain, odd = self._plain, []
        for row, cell in enumerate(self.cells):
            if type(cell) is float and self.unit and math.isfinite(cell):
                figures[row] = cell
            elif type(cell) is str and self.unit and cell in plain:
                figures[row] = plain[cell]
            elif not is_blank(cell):
                odd.append(row)
        values = shown.to_si(np.array(figures))
        given = ~np.isnan(values)
        given[odd] = True
        for row in odd:
            try:
                number, units[row] = self._one(self.cells[row], marks, comma_locale)
                values[row] = units[row].to_si(number)
            except VentresError as error:
                code, fixes = code_and_fixes(error)
                errors[row] = refusal(code, f"{self.field.label} {error}", *fixes)
        return Numbers(values, given, units, errors)

    def _one(self, cell: Cell, marks: set[Mark], comma_locale: bool) -> tuple[float, Unit]:
        kind, shown = self.field.kind, quoted(as_text(cell))
        assert kind is not None
        if isinstance(cell, Broken):
            raise refusal("broken-cell", f"{cell.reason}.")
        if isinstance(cell, Percent):
            if kind is not FRACTION:
                raise refusal(
                    "percentage-for-number",
                    f"{shown} is a percentage. Format the cell as a number.",
                )
            return 100 * cell, FRACTION["%"]
        if isinstance(cell, float) and math.isfinite(cell):
            reading: ParsedNumber | None = ParsedNumber(cell, cell, "")
        elif isinstance(cell, str):
            reading = self._readings.get(cell) or read_number(cell)
        elif isinstance(cell, bool | float):
            reading = None
        else:
            raise refusal(
                "date-for-number",
                f"{shown} is a date or a time. Format the cell as a number, and type it again.",
            )
        if reading is None:
            raise refusal(
                "not-a-number", f"{shown} is not a number. Type one, or leave the cell empty."
            )
        try:
            unit = parse_unit(reading.unit, kind) if reading.unit else self.unit
        except VentresError as error:
            raise refusal("unknown-unit", f"{shown} cannot be read: {error}") from None
        if unit is None:
            raise refusal("no-unit", f"{shown} has no unit. Add one, in the cell or in the header.")
        has_no_comma = "," not in as_text(cell)
        if not marks and not comma_locale and (has_no_comma or unit.name in POINT_UNITS):
            marks = {"."}
        if len(marks) != 1:
            low, high = self.field.possible
            marks = {m for m in get_args(Mark) if low <= unit.to_si(reading.value(m)) <= high}
        try:
            return reading.value(next(iter(marks)) if len(marks) == 1 else None), unit
        except VentresError as error:
            fixes = (UseOption("decimal", mark) for mark in ("point", "comma"))
            message = f"{shown} {error}, or say which decimal mark the file uses."
            raise refusal("unclear-decimal-mark", message, *fixes) from None
