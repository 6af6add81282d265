"""The solution of a network, in the Python API."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import parts_shown
from ventres.arrays import Texts
from ventres.errors import VentresError
from ventres.inputs.arguments import Immutable, quantity, require
from ventres.inputs.field import Columns
from ventres.inputs.names import link_name
from ventres.inputs.notebook import html_tables
from ventres.inputs.rows import Level
from ventres.jobs.common import pictures
from ventres.mine.site import Site
from ventres.network import fields
from ventres.network.changes import REVERSED, Changes
from ventres.network.results import Solved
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


def _frame(columns: Columns) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(
        {k.heading(): k.unit().from_si(v) if k.kind else v.tolist() for k, v in columns}
    )


class Solution(Immutable):
    """A network's airflows and pressures. Its tables are DataFrames, with units in the headers."""

    def __init__(self, solved: Solved, site: Site, aliases: Mapping[str, str]) -> None:
        rows, self._aliases = solved.rows, aliases
        self._names, self._results = rows.text("name"), solved.results
        self._ends = [(field, rows.text(field.key)) for field in (airway.START, airway.END)]
        self._junctions, self._fans = solved.junctions(), solved.duties.columns()
        self._regulators, self._parts = solved.regulators(), parts_shown(rows)
        self._notes = (*rows.messages(Level.DOUBT), *rows.messages(Level.ASSUMPTION))
        self._residuals = (solved.pressure_residual, solved.mass_residual)
        self._iterations = solved.balance.iterations
        self._mine = pictures.of_network(solved, site, "si")

    def _row(self, name: str) -> int:
        return row_named(self._names, self._aliases.get(name, name), "branch")

    def airflow(self, name: str) -> Quantity:
        """In one branch, from its start to its end."""
        return quantity(self._results.airflow[self._row(name)], VOLUME_FLOW)

    def pressure_drop(self, name: str) -> Quantity:
        """The frictional drop in one branch, apart from any regulator."""
        return quantity(self._results.pressure_drop[self._row(name)], PRESSURE)

    def pressure(self, junction: str) -> Quantity:
        """At a junction, above the outside air's at the same elevation."""
        (_, names), (_, pressures), *_ = self._junctions
        return quantity(pressures[row_named(names, link_name(str(junction)), "junction")], PRESSURE)

    @property
    def airways(self) -> pd.DataFrame:
        shown = (*fields.AIRWAY_RESULTS, *self._parts)
        results = [(field, self._results.of(field)) for field in shown]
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
        require("after", after, Solution)
        changes = Changes.between(*((s._names, s._results.airflow) for s in (self, after)))
        return _frame(changes.columns()).assign(**{REVERSED: changes.reversed})

    def _repr_svg_(self) -> str:
        from ventres.reports.drawing.picture import standalone

        return standalone(self._mine)

    def _repr_html_(self) -> str:
        shown = (airway.NAME, airway.START, airway.END, airway.AIRFLOW, airway.VELOCITY)
        shown += (airway.RESISTANCE, airway.PRESSURE_DROP)  # type: ignore[assignment]
        airways = self.airways[[field.heading() for field in shown]]
        tables = html_tables([airways, self.fans, self.regulators], self._notes)
        return f"<div>{self._repr_svg_()}</div>{tables}"

    def __repr__(self) -> str:
        return f"<Solution for {counted(self._names.size, 'airway')}, in {self._iterations} steps>"
