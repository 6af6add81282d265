"""Compare a sheet's own figures with the results, and list the differences."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ventres.arrays import Floats, Mask, is_known
from ventres.audit import causes
from ventres.audit.causes import Cause
from ventres.audit.rounding import rounding_of
from ventres.fixes import Fix
from ventres.inputs.field import Field, amount
from ventres.inputs.rows import Level
from ventres.reports.tables import Column, Table
from ventres.sheets.input_table import InputTable
from ventres.text import quoted
from ventres.units.kinds import FRACTION


@dataclass(frozen=True)
class Comparison:
    """One of the user's columns beside ours, in SI. `cause` covers the `explained` rows."""

    field: Field
    yours: Floats
    ours: Floats
    differs: Mask
    cause: Cause | None
    explained: Mask

    @property
    def unexplained(self) -> Mask:
        return self.differs & ~self.explained


class Audit:
    """The comparisons made on one table."""

    def __init__(self, source: InputTable) -> None:
        self.source, self.rows = source, source.rows
        self._listed: list[tuple[Comparison, Mask, str]] = []
        self._agrees: dict[str, bool] = {}

    def yours(self, key: str) -> Floats:
        """Return the user's figures in a column that is not an input. A 0 counts as blank."""
        blank = np.full(self.rows.count, np.nan)
        audited = key in self.rows.fields and self.rows.fields[key].audited
        figures = self.rows[key] if audited else self.rows.aside.get(key, blank)
        return np.where(figures == 0, np.nan, figures)

    @np.errstate(all="ignore")
    def compare(
        self,
        key: str,
        ours: Floats,
        slack: Floats | float,
        likely: Iterable[Cause] = (),
        *,
        yours: Floats | None = None,
    ) -> Comparison:
        """Compare a column, allowing for its rounding and for a part `slack` of ours."""
        rows = self.rows
        yours = self.yours(key) if yours is None else yours
        ours, rounding = np.where(rows.failed, np.nan, ours), rounding_of(rows, key, yours)
        differs = is_known(yours) & is_known(ours) & ~causes.close(yours, ours, rounding, slack)
        every = chain(likely, causes.of_scale(rows, key))
        cause, explained = causes.likeliest(every, yours, ours, rounding, slack)
        return Comparison(rows.fields[key], yours, ours, differs, cause, explained)

    def header(self, comparison: Comparison) -> str:
        return quoted(self.source.headers[comparison.field.key])

    def list_rows(self, comparison: Comparison, where: Mask, cause: str = "") -> None:
        """Put some rows in the table of differences, and copy their column to the results."""
        if not where.any():
            return
        self._listed.append((comparison, where, cause))
        key, rows = comparison.field.key, self.rows
        figures = (comparison.yours / rows.factors(key)).tolist()
        cells = [float(f"{figure:.13g}") if figure == figure else None for figure in figures]
        self.source.own.setdefault(self.source.headers[key], list(cells))

    def report(
        self,
        comparison: Comparison,
        remedy: str,
        *fixes: Fix,
        follows: Mask | None = None,
        after_cause: str = "",
        level: Level = Level.DOUBT,
    ) -> None:
        """One message for the column's cause, and one for the other differences.

        Where a difference `follows` from one that is already reported, it is only listed.
        """
        if not (is_known(comparison.yours) & is_known(comparison.ours)).any():
            return
        header = self.header(comparison)
        self._agrees[header] = self._agrees.get(header, True) and not comparison.differs.any()
        follows = comparison.differs & (False if follows is None else follows)
        self.list_rows(comparison, follows, "It follows from another of your figures.")
        if cause := comparison.cause:
            explained = comparison.explained & ~follows
            self.list_rows(comparison, explained, f"It {cause.words}.")
            message = (
                f"{self.header(comparison)} differs from the calculated values. Most likely it "
                f"{cause.words}."
            )
            self.rows.remark(
                level,
                explained,
                "your-column-differs",
                f"{message} {after_cause or remedy}",
                *fixes,
                about=[comparison.field.key],
            )
        self.list_rows(comparison, comparison.unexplained & ~follows)
        self.rows.record(
            level,
            comparison.unexplained & ~follows,
            comparison.field,
            "your-figure-differs",
            f"your {comparison.field.label} is {{yours}}, but ventres calculates {{ours}}. "
            f"{remedy}",
            *fixes,
            yours=lambda row: self._shown(comparison, comparison.yours, row),
            ours=lambda row: self._shown(comparison, comparison.ours, row),
        )

    def _shown(self, comparison: Comparison, values: Floats, row: int) -> str:
        return amount(values[row], self.rows.unit(comparison.field.key, row), 4)

    @property
    def agreed(self) -> list[str]:
        """The headers of the columns that agree with ours in every row."""
        return [header for header, agrees in self._agrees.items() if agrees]

    def table(self) -> list[Table]:
        """`Your figures`, if any differ: each in the unit that it was typed in."""
        lines = [
            (r, c, why) for c, where, why in self._listed for r in np.flatnonzero(where).tolist()
        ]
        if not lines:
            return []
        lines.sort(key=lambda line: line[0])
        names, units = self.source.names, [self.rows.unit(c.field.key, r) for r, c, _ in lines]
        factors = np.array([unit.factor for unit in units])
        yours, ours = np.array([(c.yours[r], c.ours[r]) for r, c, _ in lines]).T / factors
        with np.errstate(all="ignore"):
            percent = np.where(ours != 0, 100 * (np.abs(yours / ours) - 1), np.nan)
        quantities = [
            f"{c.field.header} [{unit.name}]" if unit.name else c.field.header
            for (_, c, _), unit in zip(lines, units, strict=True)
        ]
        columns = [
            Column("Airway", [names[row] for row, _, _ in lines]),
            Column("Cell", [self.source.place((c.field.key,), row) for row, c, _ in lines]),
            Column("Quantity", quantities),
            Column("Yours", yours, is_input=True),
            Column("Ours", ours),
            Column("Difference", percent, FRACTION["%"], decimals=1),
            Column("Likely cause", [why or None for _, _, why in lines]),
        ]
        return [Table("Your figures", columns)]
