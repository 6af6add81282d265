"""What a job gives back, ready for any kind of output: tables, pages and charts."""

import dataclasses
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.inputs.field import Columns, Field, System
from ventres.inputs.rows import Level
from ventres.sheets.cells import Cell
from ventres.units.kinds import Unit


@dataclass(frozen=True)
class Column:
    """Numbers in their display unit, as an array with NaN for blanks; or any cells, as a list."""

    header: str
    values: Floats | Sequence[Cell]
    unit: Unit | None = None
    digits: int = 5  # Significant digits to show. All of them are stored.
    is_input: bool = False
    decimals: int | None = None  # For figures whose small values are only noise.
    is_own: bool = False  # The user's own column, as typed. Its texts may be figures.
    width: float | None = None  # In characters. A column with a fixed width never folds.

    @classmethod
    def of(
        cls, field: Field, values: Floats, system: System, *, is_input: bool = False
    ) -> "Column":
        """The column of a field, from its SI values or its texts."""
        if field.kind is None:
            return cls(field.header, [text or None for text in values.tolist()], is_input=is_input)
        unit = field.unit(system)
        with np.errstate(all="ignore"):
            shown = unit.from_si(values) + 0.0
            if (
                is_input and unit is not field.kind.si
            ):  # Without the noise of a trip to SI and back.
                shown = np.round(shown, 10) if unit.offset else shown
                shown = np.array([float(f"{value:.13g}") for value in shown.tolist()])
        shown = np.where(np.isfinite(shown), shown, np.nan)
        if isinstance(values, np.ndarray) and shown.tobytes() == values.tobytes():
            shown = values  # A large sheet's figures are then kept once.
        digits = {"kPa": 8, "in. Hg": 6, "%": 3}.get(unit.name, 5)
        digits = 3 if field.key.endswith("uncertainty") else digits
        return cls(field.header, shown, unit, digits, is_input)

    def heading(self, *, printed: bool = False) -> str:
        if self.unit is None or not self.unit.name:
            return self.header
        return f"{self.header} [{self.unit.symbol if printed else self.unit.name}]"

    def take(self, rows: Ints) -> "Column":
        if isinstance(self.values, np.ndarray):
            return replace(self, values=self.values[rows])
        return replace(self, values=[self.values[row] for row in rows.tolist()])

    def cells(self, start: int = 0, stop: int | None = None) -> Sequence[Cell]:
        values = self.values[start:stop]
        if isinstance(values, np.ndarray):
            return [value if value == value else None for value in values.tolist()]
        return values


@dataclass(frozen=True)
class Table:
    """Columns of one length. `levels` is the gravest finding on each row, or 0.

    In a workbook, the first column and those whose headers are `visible` are open, and the rest
    are folded. With None they are all open. An empty column always folds.
    """

    name: str
    columns: Sequence[Column]
    levels: Ints | None = None
    visible: Collection[str] | None = None
    unmet: Mask | None = None  # The rows that fail a requirement. See `with_unmet`.
    is_for_reading: bool = True  # Otherwise it is data for ventres, and no web report shows it.

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def with_unmet(self, unmet: Mask) -> "Table":
        """Mark the rows that fail a requirement. They are always coloured, and always previewed."""
        levels = np.maximum(0 if self.levels is None else self.levels, unmet * Level.DOUBT)
        return replace(self, levels=levels, unmet=unmet)

    def filled(self) -> "Table":
        """The table without its empty columns."""
        first, *others = self.columns
        kept = [column for column in others if any(cell is not None for cell in column.cells())]
        return replace(self, columns=[first, *kept])

    def only(self, *headers: str, rows: Ints | None = None, name: str | None = None) -> "Table":
        """Some of the columns, and some of the rows."""
        chosen = np.arange(len(self)) if rows is None else rows
        by_header = {column.header: column for column in self.columns}
        columns = [by_header[header].take(chosen) for header in headers]
        levels = None if self.levels is None else self.levels[chosen]
        unmet = None if self.unmet is None else self.unmet[chosen]
        return Table(name or self.name, columns, levels, unmet=unmet)


def table_of(name: str, columns: Columns, system: System) -> Table:
    """A table from fields and their SI values. A row with a note is coloured as a warning."""
    table = Table(name, [Column.of(field, values, system) for field, values in columns])
    noted = [np.where(values != "", Level.DOUBT, 0) for k, values in columns if k.key == "notes"]
    return replace(table, levels=noted[0]) if noted else table


def text_table(name: str, headers: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Table:
    """A table from rows of cells."""
    return Table(name, [Column(h, [row[i] for row in rows]) for i, h in enumerate(headers)])


class Paragraph(NamedTuple):
    """A paragraph under a page's title. `level` gives it the colour of a problem."""

    text: str
    is_large: bool = False
    level: int = 0


@dataclass(frozen=True)
class Page:
    """A sheet for reading: small tables under their names. A table with blank headers has none."""

    name: str
    title: str
    parts: Sequence[Table]
    widths: Sequence[float]
    chart: "Chart | None" = None  # After the tables. It is the workbook's first chart too.
    opening: Sequence[Paragraph] = ()


@dataclass(frozen=True)
class Chart:
    """A native chart. Each series is a table of two columns: labels or x, then y.

    In a scatter chart, the first `dotted` series, and any of one point, are markers. Lines and
    markers each take their looks in turn, so the series that matters most goes first. Its x may
    be dates.
    """

    kind: Literal["bar", "line", "scatter"]
    title: str
    series: Sequence[Table] = dataclasses.field(default_factory=list)
    dotted: int = 0
