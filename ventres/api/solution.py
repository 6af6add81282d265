"""The solution of a network, in the Python API."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Texts
from ventres.errors import VentresError
from ventres.inputs.arguments import Immutable, quantity, require
from ventres.inputs.field import Columns
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.network import fields
from ventres.network.results import Operation
from ventres.text import counted, listing, nearest, quoted
from ventres.units.kinds import MASS_FLOW, PRESSURE, VOLUME_FLOW

if TYPE_CHECKING:
    import pandas as pd

    from ventres.units.registry import Quantity


def row_named(names: Texts, name: str, noun: str) -> int:
    found = np.flatnonzero(names == str(name))
    if found.size > 1:
        raise VentresError(f"More than one {noun} is called {quoted(str(name))}. Rename one.")
    if not found.size:
        like = listing([quoted(other) for other in nearest(str(name), names.tolist())], "or")
        raise VentresError(f"There is no {noun} {quoted(str(name))}." + (like and f" Try {like}."))
    return int(found[0])


def messages(rows: Rows, level: Level) -> list[str]:
    """One message for each finding of this level, with the names of its branches."""
    names = rows.text("name")
    return [
        f"{listing(names[finding.rows].tolist(), most=5)}: "
        + rows.describe(finding, finding.rows[0])
        for finding in rows.findings
        if finding.level is level
    ]


def _frame(columns: Columns) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(
        {k.heading(): k.unit().from_si(v) if k.kind else v.tolist() for k, v in columns}
    )


class Solution(Immutable):
    """A network's airflows and pressures. Its tables are DataFrames, with units in the headers."""

    def __init__(self, operation: Operation) -> None:
        rows, results = operation.rows, operation.results
        self._names, self._results = rows.text("name"), results
        self._ends = [(known, rows.text(known.key)) for known in (airway.START, airway.END)]
        self._junctions, self._fans = operation.junctions(), operation.fans()
        self._regulators = operation.regulators()
        self._notes = (*messages(rows, Level.DOUBT), *messages(rows, Level.ASSUMPTION))
        self._residuals = (operation.pressure_residual, operation.mass_residual)
        self._iterations = operation.iterations

    def _of(self, key: str, name: str) -> Any:
        return self._results[key][row_named(self._names, name, "branch")]

    def airflow(self, name: str) -> Quantity:
        """In one branch, from its start to its end."""
        return quantity(self._of("airflow", name), VOLUME_FLOW)

    def pressure_drop(self, name: str) -> Quantity:
        """The frictional drop in one branch, apart from any regulator."""
        return quantity(self._of("pressure_drop", name), PRESSURE)

    def pressure(self, junction: str) -> Quantity:
        """At a junction, above the outside air's at the same elevation."""
        (_, names), (_, pressures) = self._junctions
        return quantity(pressures[row_named(names, link_name(str(junction)), "junction")], PRESSURE)

    @property
    def airways(self) -> pd.DataFrame:
        results = [(known, self._results[known.key]) for known in fields.AIRWAY_RESULTS]
        return _frame([(airway.NAME, self._names), *self._ends, *results])

    @property
    def junctions(self) -> pd.DataFrame:
        return _frame(self._junctions)

    @property
    def fans(self) -> pd.DataFrame:
        """Each fan's duty point."""
        return _frame(self._fans)

    @property
    def regulators(self) -> pd.DataFrame:
        """The regulator or booster that each fixed airflow takes."""
        return _frame(self._regulators)

    @property
    def notes(self) -> tuple[str, ...]:
        """What is doubtful, and what was assumed."""
        return self._notes

    @property
    def pressure_residual(self) -> Quantity:
        """The worst misfit between an airway's loss and its junctions' pressures."""
        return quantity(np.array(self._residuals[0]), PRESSURE)

    @property
    def mass_residual(self) -> Quantity:
        """The worst imbalance at a junction."""
        return quantity(np.array(self._residuals[1]), MASS_FLOW)

    def compare(self, after: Solution) -> pd.DataFrame:
        """Each branch's airflow here and `after`, largest change first, and whether it reversed.

        A branch that only one of them has counts as carrying no air in the other.
        """
        import pandas as pd

        require("after", after, Solution)
        flows = [pd.Series(s._results["airflow"], index=s._names.tolist()) for s in (self, after)]
        if not all(flow.index.is_unique for flow in flows):
            raise VentresError("Branches are compared by name, so each needs its own.")
        both = pd.concat(flows, axis=1).fillna(0.0)
        first, second = both.to_numpy().T
        with np.errstate(all="ignore"):
            percent = np.where(first != 0, 100 * (second - first) / first, np.nan)
        table = pd.DataFrame(
            {
                "Airway": both.index,
                "Before [m3/s]": first,
                "After [m3/s]": second,
                "Change [m3/s]": second - first,
                "Change [%]": percent,
                "Reversed": first * second < 0,
            }
        )
        order = np.argsort(-np.abs(second - first), kind="stable")
        return table.iloc[order].reset_index(drop=True)

    def __repr__(self) -> str:
        return f"<Solution for {counted(self._names.size, 'airway')}, in {self._iterations} steps>"
