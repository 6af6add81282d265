"""A table as the texts that a page shows, with the digits that a workbook would."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ventres.reports.layout import Look, figures_in, lay_out
from ventres.reports.tables import Column, Table

_PROSE = 45  # characters, past which a column's texts wrap


class Head(NamedTuple):
    """`kind` holds the classes of the column's cells."""

    text: str
    kind: str
    is_input: bool


@dataclass(frozen=True)
class Grid:
    name: str
    heads: list[Head]
    rows: list[tuple[str, ...]]
    levels: list[int]
    folded: int  # How many of the columns.


def _columns(table: Table) -> Iterator[tuple[Head, list[str], Look]]:
    def as_shown(column: Column) -> Column:
        return replace(column, values=figures_in(column.cells())) if column.is_own else column

    table = replace(table, columns=[as_shown(column) for column in table.columns])
    for column, look in zip(table.columns, lay_out(table), strict=True):
        texts = look.texts(column)
        if any(texts) or not look.folded:
            kind = "" if look.is_figures else "prose" if look.longest > _PROSE else "text"
            kind = f"{kind} more".strip() if look.folded else kind
            yield Head(column.heading(printed=True), kind, column.is_input), texts, look


def grid_of(table: Table) -> Grid:
    """Turn a table into texts, leaving out its empty columns."""
    heads, texts, looks = zip(*_columns(table), strict=True)
    levels = [0] * len(table) if table.levels is None else table.levels.tolist()
    rows = list(zip(*texts, strict=True))
    return Grid(table.name, list(heads), rows, levels, sum(look.folded for look in looks))
