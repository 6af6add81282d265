"""The solution of a network, in the Python API."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.assessment import Assessment
from ventres.airways.calculation import parts_shown
from ventres.api.parts import scalars
from ventres.api.ranges import LazyRanges
from ventres.arrays import Texts
from ventres.errors import VentresError, warn
from ventres.inputs.arguments import Immutable, Plain, quantity, require
from ventres.inputs.field import Columns
from ventres.inputs.names import link_name
from ventres.inputs.notebook import html_tables
from ventres.inputs.rows import Level
from ventres.jobs.common import pictures, requirements
from ventres.mine.site import Site
from ventres.network import fields
from ventres.network.changes import REVERSED, Changes
from ventres.network.power import PaidPower
from ventres.network.results import Solved
from ventres.planning.costs import yearly_cost
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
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
    """A solved network's airflows and pressures, as `Network.solve` returns them.

    Its tables are pandas DataFrames, with the units in their headers.

    For a calibrated model, `airways` and `compare` also give the 95 % range of each airflow. If a
    what-if's range is wide, ventres warns when you first read a result.

    Examples
    --------
    >>> from ventres import Airway, Branch, Network
    >>> intake = Branch("Intake", "Surface", "A", Airway(resistance="0.1 Ns2/m8"))
    >>> mine = Network([intake, Branch("Fan", "A", "Surface", fan="1000 Pa")])
    >>> mine.solve().airways["Airflow [m3/s]"].round(6).tolist()  # √(1000 / 0.1)
    [100.0, 100.0]
    """

    def __init__(
        self, solved: Solved, site: Site, aliases: Mapping[str, str], ranges: LazyRanges | None
    ) -> None:
        rows, self._aliases, self._ranges = solved.rows, aliases, ranges
        self._names, self._results = rows.text("name"), solved.results
        self._ends = [(field, rows.text(field.key)) for field in (airway.START, airway.END)]
        self._junctions, self._fans = solved.junctions(), solved.duties.columns()
        self._regulators, self._parts = solved.regulators(), parts_shown(rows)
        self._notes = (*rows.messages(Level.DOUBT), *rows.messages(Level.ASSUMPTION))
        self._residuals = (solved.pressure_residual, solved.mass_residual)
        self._power = PaidPower.of(solved)
        self._iterations = solved.balance.iterations
        self._mine = pictures.of_network(solved, site, "si")
        self._assessment = solved.assessment

    def _assessed(self) -> Assessment | None:
        if self._assessment and self._ranges:
            return self._assessment.within(*self._ranges.limits)
        return self._assessment

    def _warn_if_unsettled(self, *, quickly: bool = True) -> None:
        if self._ranges:
            self._ranges.warn_once(quickly=quickly)

    def _row(self, name: str) -> int:
        self._warn_if_unsettled()
        return row_named(self._names, self._aliases.get(name, name), "branch")

    def airflow(self, name: str) -> Quantity:
        """Return the airflow in one branch.

        Parameters
        ----------
        name : str
            The branch's name.

        Returns
        -------
        Quantity
            In m³/s. It is negative if the air flows from the branch's end to its start.

        Examples
        --------
        >>> from ventres import Airway, Branch, Network
        >>> intake = Branch("Intake", "Surface", "A", Airway(resistance="0.1 Ns2/m8"))
        >>> mine = Network([intake, Branch("Fan", "A", "Surface", fan="1000 Pa")])
        >>> print(round(mine.solve().airflow("Intake"), 6))
        100.0 meter ** 3 / second
        """
        return quantity(self._results.airflow[self._row(name)], VOLUME_FLOW)

    def pressure_drop(self, name: str) -> Quantity:
        """Return the frictional pressure drop in one branch.

        Parameters
        ----------
        name : str
            The branch's name.

        Returns
        -------
        Quantity
            In Pa. It leaves out the regulator that a fixed airflow needs.

        Examples
        --------
        >>> from ventres import Airway, Branch, Network
        >>> intake = Branch("Intake", "Surface", "A", Airway(resistance="0.1 Ns2/m8"))
        >>> mine = Network([intake, Branch("Fan", "A", "Surface", fan="1000 Pa")])
        >>> print(round(mine.solve().pressure_drop("Intake"), 3))
        1000.0 pascal
        """
        return quantity(self._results.pressure_drop[self._row(name)], PRESSURE)

    def pressure(self, junction: str) -> Quantity:
        """Return the pressure at a junction, relative to the outside air at the same elevation.

        Parameters
        ----------
        junction : str
            The junction's name.

        Returns
        -------
        Quantity
            In Pa. It is negative where the mine is under suction.

        Examples
        --------
        >>> from ventres import Airway, Branch, Network
        >>> intake = Branch("Intake", "Surface", "A", Airway(resistance="0.1 Ns2/m8"))
        >>> mine = Network([intake, Branch("Fan", "A", "Surface", fan="1000 Pa")])
        >>> print(round(mine.solve().pressure("A"), 3))
        -1000.0 pascal
        """
        self._warn_if_unsettled()
        (_, names), (_, pressures), *_ = self._junctions
        return quantity(pressures[row_named(names, link_name(str(junction)), "junction")], PRESSURE)

    @property
    def airways(self) -> pd.DataFrame:
        """A table of each branch's airflow, velocity, resistance and pressure drop."""
        shown = (*fields.AIRWAY_RESULTS, *self._parts)
        results = [(field, self._results.of(field)) for field in shown]
        if self._ranges:
            self._warn_if_unsettled(quickly=False)
            results += zip(fields.RANGE, self._ranges.limits, strict=True)
        if assessment := self._assessed():
            results.append((airway.MEETS_REQUIREMENTS, assessment.verdicts))
        return _frame([(airway.NAME, self._names), *self._ends, *results])

    @property
    def junctions(self) -> pd.DataFrame:
        """A table of each junction's pressure, relative to the outside air."""
        self._warn_if_unsettled()
        return _frame(self._junctions)

    @property
    def fans(self) -> pd.DataFrame:
        """A table of each fan's operating point."""
        self._warn_if_unsettled()
        return _frame(self._fans)

    @property
    def regulators(self) -> pd.DataFrame:
        """A table of the regulator or booster that each fixed airflow needs."""
        self._warn_if_unsettled()
        return _frame(self._regulators)

    @property
    def requirements(self) -> pd.DataFrame:
        """A table of each requirement, with its margin and whether it is met, the worst first.

        "Meets requirements" is yes, no or unsure. A negative "Margin" is a shortfall.
        """
        import pandas as pd

        self._warn_if_unsettled()
        table = requirements.every_requirement(self._assessed(), "si")
        return pd.DataFrame({column.header: column.values for column in table.columns})

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings, followed by the notes on what ventres assumed."""
        return (*(self._ranges.warnings if self._ranges else ()), *self._notes)

    @property
    def pressure_residual(self) -> Quantity:
        """The largest difference between an airway's loss and its junctions' pressures, in Pa."""
        return quantity(np.array(self._residuals[0]), PRESSURE)

    @property
    def mass_residual(self) -> Quantity:
        """The largest imbalance of mass flow at a junction, in kg/s."""
        return quantity(np.array(self._residuals[1]), MASS_FLOW)

    def yearly_cost(self, *, tariff_per_kwh: Plain, fan_efficiency: Plain | None = None) -> float:
        """Return the cost of running the fans for a year, day and night.

        A fan whose curve gives its power or efficiency is costed at its shaft power, without motor
        losses. Boosters for fixed airflows count too. A workbook's settings are not used.

        Parameters
        ----------
        tariff_per_kwh : float
            The price of a kWh, in any currency.
        fan_efficiency : float or str, optional
            Air power over electrical power, such as "70 %". It is needed for any other fan.

        Returns
        -------
        float
            In the currency of the tariff.

        Examples
        --------
        >>> from ventres import Airway, Branch, Network
        >>> intake = Branch("Intake", "Surface", "A", Airway(resistance="0.1 Ns2/m8"))
        >>> mine = Network([intake, Branch("Fan", "A", "Surface", fan="1000 Pa")])
        >>> round(mine.solve().yearly_cost(tariff_per_kwh=0.1, fan_efficiency="50 %"))  # 200 kW
        175200
        """
        given = scalars(
            tariff_per_kwh=(TARIFF, tariff_per_kwh), fan_efficiency=(FAN_EFFICIENCY, fan_efficiency)
        )
        if TARIFF.key not in given:
            raise VentresError("Give tariff_per_kwh, the price of a kWh.")
        if self._power.air and fan_efficiency is None:
            raise VentresError(
                "No fan curve gives the power for some of this air, so its cost is unknown. Give "
                'fan_efficiency, such as "70 %".'
            )
        for name in self._power.unrated:
            warn(f"{name}: the fan's curve gives no power here, so ventres uses fan_efficiency.")
        self._warn_if_unsettled()
        return yearly_cost(self._power.total(given.get(FAN_EFFICIENCY.key, 1)), given[TARIFF.key])

    def compare(self, after: Solution) -> pd.DataFrame:
        """Compare each branch's airflow with that in another solution.

        Parameters
        ----------
        after : Solution
            The solution after a change. A branch that one solution lacks has zero airflow there.

        Returns
        -------
        DataFrame
            The airflows before and after, in m³/s, the change, and whether the air reversed. The
            largest change comes first. If `after` is of a calibrated model, the last two columns
            are the range of its airflows. With requirements, "Met requirements before" and "Meets
            requirements" come before those, and show what the change breaks or mends.

        Examples
        --------
        >>> from ventres import Airway, Branch, Network
        >>> intake = Branch("Intake", "Surface", "A", Airway(resistance="0.1 Ns2/m8"))
        >>> mine = Network([intake, Branch("Fan", "A", "Surface", fan="1000 Pa")])
        >>> after = mine.with_changed("Fan", fan="250 Pa").solve()
        >>> mine.solve().compare(after)["Change [m3/s]"].round(6).tolist()
        [-50.0, -50.0]
        """
        require("after", after, Solution)
        changes = Changes.between(*((s._names, s._results.airflow) for s in (self, after)))
        table = _frame(changes.columns()).assign(**{REVERSED: changes.reversed})
        assessments = self._assessed(), after._assessed()
        for header, verdicts in requirements.before_and_after(changes.names, *assessments).items():
            table[header] = verdicts.tolist()
        for solution in (self, after):
            solution._warn_if_unsettled(quickly=False)
        if after._ranges:
            return table.join(_frame(changes.range_columns(after._names, after._ranges.limits)))
        return table

    def _repr_svg_(self) -> str:
        from ventres.reports.drawing.picture import standalone

        found = self._assessed()
        return standalone(requirements.marked(self._mine, found.verdicts) if found else self._mine)

    def _repr_html_(self) -> str:
        shown = (airway.NAME, airway.START, airway.END, airway.AIRFLOW, airway.VELOCITY)
        shown += (airway.RESISTANCE, airway.PRESSURE_DROP)  # type: ignore[assignment]
        shown += fields.RANGE if self._ranges else ()  # type: ignore[assignment]
        airways = self.airways[[field.heading() for field in shown]]
        tables = html_tables([self.requirements, airways, self.fans, self.regulators], self.notes)
        return f"<div>{self._repr_svg_()}</div>{tables}"

    def __repr__(self) -> str:
        return f"<Solution for {counted(self._names.size, 'airway')}, in {self._iterations} steps>"
