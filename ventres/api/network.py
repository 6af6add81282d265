"""A mine as a network, in the Python API."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ventres.airways.air import Air
from ventres.airways.airway import Airway
from ventres.airways.fields import AIR_PER_DIESEL_POWER
from ventres.api import parts
from ventres.api.carried import Carried
from ventres.api.edits import check_names, rows_named, with_default_air
from ventres.api.keywords import check_counts, given_keywords, new_geometry, with_figures
from ventres.api.parts import KEEP, Branch, Junction
from ventres.api.ranges import LazyRanges
from ventres.api.solution import Solution
from ventres.arrays import Ints
from ventres.errors import VentresError, refusal, warn
from ventres.fans.fan import Fan, speed_cells
from ventres.fans.rating import FanModel
from ventres.inputs.arguments import Dimensional, Immutable, Plain
from ventres.inputs.rows import Level, Rows
from ventres.mine import fields as mine
from ventres.network.assembly import Circuit, assemble
from ventres.network.balance import Balance
from ventres.network.edits import Cells, blank_column, edited, patched, with_settled_shafts
from ventres.network.fixed_air import FixedAir
from ventres.network.layout import Layout
from ventres.network.model import Model, undescribed
from ventres.network.new_air import with_network_air
from ventres.network.ranges import Ranges
from ventres.network.results import say_boosters, solve
from ventres.network.review import why_still
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.text import counted, listing


class Network(Immutable):
    """A mine's ventilation network: its branches, fans and surface connections.

    A network never changes: each ``with_`` method returns a new one. To make a network from a
    workbook or a table, use `ventres.read_network`.

    Parameters
    ----------
    branches : iterable of Branch
        The airways, each with its own name. A junction named "Surface" is the outside air.
    air : Air, optional
        The air for branches that have none. The default is 1.2 kg/m³. In a mine with elevations,
        a pressure here is used as the surface pressure.
    surface_density : str or Quantity, optional
        The density of the outside air, in kg/m³, for a mine with fixed densities.
    law : str, optional
        The friction law, for airways that have a roughness.
    junctions : iterable of Junction, optional
        The junctions' coordinates, elevations and temperatures.
    openings : iterable of str, or "auto", optional
        The surface connections, besides "Surface". "auto" means every junction where the airways
        all enter or all leave.
    total_airflow : str or Quantity, optional
        A fixed airflow through the mine, in m³/s, for a model with no main fan.
    surface_air : Air, optional
        The outside air. If it has a pressure, the air is compressible: ventres calculates the
        densities from the elevations and temperatures. Otherwise the densities are fixed.
    surface_elevation : str or Quantity, optional
        Where `surface_air` was measured, in m. The default is the highest surface connection.
    air_per_diesel_power : str or Quantity, optional
        The air that your rules require for a branch's `diesel_power`, as ``"0.06 m3/s per kW"``.

    Examples
    --------
    >>> mine = Network([
    ...     Branch("Intake", "Surface", "A", Airway(resistance="0.06 Ns2/m8")),
    ...     Branch("Return", "A", "Surface", Airway(resistance="0.04 Ns2/m8"), fan="1000 Pa"),
    ... ])
    >>> print(round(mine.solve().airflow("Intake"), 6))
    100.0 meter ** 3 / second
    """

    _carried = Carried()

    def __init__(
        self,
        branches: Iterable[Branch],
        *,
        air: Air | None = None,
        surface_density: Dimensional | None = None,
        law: str = DEFAULT_LAW,
        junctions: Iterable[Junction] = (),
        openings: Iterable[str] | str = (),
        total_airflow: Dimensional | None = None,
        surface_air: Air | None = None,
        surface_elevation: Dimensional | None = None,
        air_per_diesel_power: Dimensional | None = None,
    ) -> None:
        if not (branches := list(branches)):
            raise VentresError("A network needs at least one branch.")
        site = parts.site_of(junctions, openings, surface_air, surface_density, surface_elevation)
        total = parts.scalars(total_airflow=(mine.TOTAL_AIRFLOW, total_airflow))
        fans: dict[str, FanModel | None] = {}
        columns = parts.columns_of(branches, fans, None)
        check_names(columns["name"], "Two branches are called NAME. Give each its own name.")
        model = Model(columns, fans, find_law(law).name, site, total.get("total_airflow"))
        rate = (AIR_PER_DIESEL_POWER, air_per_diesel_power)
        model = replace(
            model,
            air_per_diesel_power=parts.scalars(air_per_diesel_power=rate).get(
                "air_per_diesel_power"
            ),
        )
        if air is not None:
            airless = np.flatnonzero([branch.air is None for branch in branches])
            model, air = with_default_air(model, air, airless)
        self._adopt(model, air)

    def _adopt(
        self,
        model: Model,
        air: Air | None,
        layout: Layout | None = None,
        ready: tuple[Rows, Circuit] | None = None,
        start: Balance | None = None,
    ) -> None:
        if ready is None:
            rows = model.rows()
            if (circuit := assemble(rows, model, layout)) is None:
                raise VentresError("\n".join(rows.messages(Level.ERROR)))
            ready = rows, circuit
        self._model, self._air, (self._rows, self._circuit) = model, air, ready
        # The balance of a like network, and then its own: where a changed one's solve starts.
        self._starts = [start]

    def __reduce__(self) -> tuple[Any, ...]:
        return network_of, (self._model, self._air, self._carried)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the branches, in order."""
        return tuple(self._model.columns["name"])

    def branch(self, name: str) -> Branch:
        """Return one branch, with any changes that were made to it.

        Parameters
        ----------
        name : str
            The branch's name.

        Returns
        -------
        Branch

        Examples
        --------
        >>> drift = Airway(resistance="0.1 Ns2/m8")
        >>> mine = Network([Branch("Main", "Surface", "Surface", drift, fan="1000 Pa")])
        >>> mine.branch("Main").start
        'Surface'
        """
        return parts.branch_at(
            with_settled_shafts(self._model), int(rows_named(self._model, name)[0])
        )

    def _edited(
        self, rows: Ints, cells: Cells, fans: dict[str, FanModel | None]
    ) -> tuple[Model, list[str]]:
        check_counts(rows, cells)
        return edited(replace(self._model, fans=fans), rows, cells)

    def _with(self, rows: Ints, cells: Cells, fans: dict[str, FanModel | None]) -> Network:
        model, differing = self._edited(rows, cells, fans)
        ready = patched(self._rows, self._circuit, model, rows, differing)
        network = object.__new__(Network)
        network._adopt(model, self._air, self._circuit.layout, ready, self._starts[0])
        network._carried = self._carried
        return network

    def with_added(self, *branches: Branch) -> Network:
        """Return a new network with more branches.

        Parameters
        ----------
        *branches : Branch
            The new branches. A branch with no `air` gets the network's air.

        Returns
        -------
        Network

        Examples
        --------
        >>> drift = Airway(resistance="0.1 Ns2/m8")
        >>> mine = Network([Branch("Main", "Surface", "Surface", drift, fan="1000 Pa")])
        >>> mine.with_added(Branch("Raise", "Surface", "Surface", drift)).names
        ('Main', 'Raise')
        """
        old, fans = with_settled_shafts(self._model).columns, dict(self._model.fans)
        new = parts.columns_of(branches, fans, self._air)
        taken = dict.fromkeys(old["name"])
        check_names(
            [*taken, *new.get("name", ())],
            "There is already a branch called NAME. Give the new branch another name.",
        )
        sizes = ((old, len(old["name"])), (new, len(branches)))
        columns = {
            key: np.concatenate([some.get(key, blank_column(key, size)) for some, size in sizes])
            for key in [*old, *new]
        }
        airless = self._rows.count + np.flatnonzero([branch.air is None for branch in branches])
        model = replace(self._model, columns=columns, fans=fans)
        return network_of(self._with_network_air(model, airless), self._air, self._carried)

    def _with_network_air(self, model: Model, airless: Ints) -> Model:
        """Fill in the air of some rows of `model`, where this network has no `Air` to give them."""
        if self._air is not None:
            return model
        others, air = blank_column("density", len(model.columns["name"])), self._circuit.air
        if isinstance(air, FixedAir) and self._rows.has("density", "start_pressure").any():
            others[: self._rows.count] = air.conditions.density
        others[airless] = np.nan
        return with_network_air(model, airless, others)

    def with_changed(
        self,
        name: str | Sequence[str],
        *,
        airway: Airway | None = KEEP,
        air: Air | None = KEEP,
        fan: Fan | Dimensional | None = KEEP,
        fixed_airflow: Dimensional | None = KEEP,
        resistance: Dimensional = KEEP,
        k: Dimensional = KEEP,
        added_resistance: Dimensional | None = KEEP,
        fan_speed: Dimensional | None = KEEP,
        minimum_airflow: Dimensional | None = KEEP,
        diesel_power: Dimensional | None = KEEP,
        minimum_velocity: Dimensional | None = KEEP,
        maximum_velocity: Dimensional | None = KEEP,
        regulator_opening: Dimensional | None = KEEP,
        parallel_airways: Plain | None = KEEP,
        obstructed_area: Dimensional | None = KEEP,
        bunton_length: Dimensional | None = KEEP,
        bunton_spacing: Dimensional | None = KEEP,
        conveyances: str | None = KEEP,
        frontal_area: Dimensional | None = KEEP,
        obstruction_spacing: Dimensional | None = KEEP,
        drag_coefficient: Plain | None = KEEP,
        shape: str = KEEP,
        diameter: Dimensional = KEEP,
        width: Dimensional = KEEP,
        height: Dimensional = KEEP,
        top_width: Dimensional = KEEP,
        arch_rise: Dimensional = KEEP,
        area: Dimensional = KEEP,
        perimeter: Dimensional = KEEP,
        length: Dimensional = KEEP,
        lining: str = KEEP,
        roughness: Dimensional = KEEP,
        **unknown: NoReturn,
    ) -> Network:
        """Return a new network in which one branch, or several, are changed.

        Anything that you leave out stays as it is. None removes a part, such as a fan.

        Parameters
        ----------
        name : str or list of str
            The branches to change. With a list, give one value for all, or one for each.
        airway, air, fan, fixed_airflow : optional
            New parts, as for `Branch`. With ``air=None``, the branch gets the network's air.
        resistance : str or Quantity, optional
            The whole resistance, in Ns²/m⁸. It replaces friction, shock losses and any door.
        k : str or Quantity, optional
            The k factor, in kg/m³. It replaces the friction only.
        added_resistance : str or Quantity, optional
            The resistance of a door or a stopping, in Ns²/m⁸.
        fan_speed : str or Quantity, optional
            In rpm, or in % of the curve's speed.
        minimum_airflow, diesel_power, minimum_velocity, maximum_velocity : optional
            New requirements, as for `Branch`.
        regulator_opening : str or Quantity, optional
            The regulator's open area, in m². 0 means shut.
        parallel_airways, drag_coefficient : float, optional
            As for `Airway`, with no unit.
        obstructed_area, frontal_area : str or Quantity, optional
            As for `Airway`, in m².
        bunton_length, bunton_spacing, obstruction_spacing : str or Quantity, optional
            As for `Airway`, in m.
        conveyances, shape : str, optional
            As for `Airway` and `Section`.
        diameter, width, height, top_width, arch_rise, perimeter, length : str or Quantity, optional
            A new size, in m. A stated resistance is scaled as wall friction, with a warning.
        area : str or Quantity, optional
            A new section, in m². Alone, it keeps the proportions of the old one.
        lining, roughness : optional
            A new wall, in place of `k`: a preset or a name from `LININGS`, or a roughness in mm.
        **unknown
            Any other keyword raises `VentresError`, which suggests the nearest one.

        Returns
        -------
        Network

        Examples
        --------
        >>> drift = Airway(resistance="0.1 Ns2/m8")
        >>> mine = Network([Branch("Main", "Surface", "Surface", drift, fan="1000 Pa")])
        >>> rougher = mine.with_changed("Main", resistance="0.4 Ns2/m8")
        >>> print(round(rougher.solve().airflow("Main"), 6))  # √(1000 / 0.4)
        50.0 meter ** 3 / second
        """
        asked = given_keywords(locals())
        rows, fans = rows_named(self._model, name), dict(self._model.fans)
        label = str(self._model.columns["name"][rows[0]]) if rows.size else ""
        air = self._air if air is None else air
        cells = parts.cells_of(
            label, fans, airway=airway, air=air, fan=fan, fixed_airflow=fixed_airflow
        )
        geometry = new_geometry(self._model, self._rows, self._circuit, rows, asked)
        cells |= geometry.cells() if geometry else {}
        cells = with_figures(self._model, self._rows, rows, cells, asked)
        if fan_speed is not KEEP:
            cells |= speed_cells(fan_speed)
        cells |= parts.requirement_cells(
            minimum_airflow, diesel_power, minimum_velocity, maximum_velocity
        )
        removed = any(part is None for part in (fan, regulator_opening, added_resistance))
        if removed and "resistance" not in cells:  # What was only that part still passes air.
            bare = undescribed(self._edited(rows, cells, fans)[0].rows())[rows]
            cells["resistance"] = np.where(bare, 0.0, self._rows["resistance"][rows])
        if air is None:
            model = self._with_network_air(self._edited(rows, cells, fans)[0], rows)
            changed = network_of(model, None, self._carried)
        else:
            changed = self._with(rows, cells, fans)
        if geometry and (fits := geometry.other_fits(changed._circuit)):
            changed = network_of(replace(changed._model, other_fits=fits), self._air, self._carried)
        if (
            rows.size
            and (self._circuit.fixed_flows.closed & changed._circuit.fixed_flows.closed)[rows].all()
        ):
            warn(
                f"{label}: this branch is closed, so the change affects no airflow until it is "
                "opened."
            )
        return changed

    def with_closed(self, name: str | Sequence[str], *, closed: bool = True) -> Network:
        """Return a new network in which one branch, or several, are closed or opened again.

        Parameters
        ----------
        name : str or list of str
            The branches.
        closed : bool, optional
            False opens them again.

        Returns
        -------
        Network

        Examples
        --------
        >>> drift = Airway(resistance="0.1 Ns2/m8")
        >>> mine = Network([Branch("Main", "Surface", "Surface", drift, fan="1000 Pa")])
        >>> mine.with_closed("Main").branch("Main").closed
        True
        """
        rows = rows_named(self._model, name)
        if not closed and (shut := rows[self._model.shut[rows]]).size:
            raise VentresError(
                f"{self.names[shut[0]]}: this branch's regulator is shut. To open it, change its "
                "regulator_opening."
            )
        return self._with(rows, {"closed": "yes" if closed else None}, dict(self._model.fans))

    def solve(self) -> Solution:
        """Calculate the airflow in every branch.

        If no fan runs, or closed branches stop all air, the airflows are zero and ventres warns.

        Returns
        -------
        Solution

        Raises
        ------
        VentresError
            If there is no solution, or the fans have no way in and out of the mine.

        Examples
        --------
        >>> drift = Airway(resistance="0.1 Ns2/m8")
        >>> mine = Network([Branch("Main", "Surface", "Surface", drift, fan="1000 Pa")])
        >>> print(round(mine.solve().airflow("Main"), 6))  # √(1000 / 0.1)
        100.0 meter ** 3 / second
        """
        rows = self._rows.continued()
        solved = solve(rows, self._circuit, self._starts[0] if len(self._starts) == 1 else None)
        self._starts[:] = [solved.balance, None]
        if not solved.balance.mass.any():
            why, is_a_fault = why_still(self._circuit)
            if is_a_fault:
                raise refusal("no-airflow", f"No air moves anywhere: {why}")
            rows.doubt(
                np.arange(rows.count) == 0, (), "no-airflow", f"no air moves anywhere: {why}"
            )
        say_boosters(solved, Level.ASSUMPTION)  # No warning: a program asks `regulators` for them.
        solved = solved.assessed(self._model.air_per_diesel_power)
        fits, ranges = self._model.other_fits, None
        if fits and fits.count:
            ranges = LazyRanges(Ranges(solved, fits), rows)
        elif fits:
            Ranges(solved, fits).review(rows)
        for message in rows.messages(Level.DOUBT):
            warn(message)
        return Solution(solved, self._model.site, self._model.by_row_number, ranges)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the whole network as a workbook, for `read_network` or the network job.

        Parameters
        ----------
        path : str or path
            The file to write. Its name must end with .xlsx.

        Examples
        --------
        >>> import tempfile
        >>> drift = Airway(resistance="0.1 Ns2/m8")
        >>> mine = Network([Branch("Main", "Surface", "Surface", drift, fan="1000 Pa")])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     mine.save(f"{folder}/mine.xlsx")
        """
        from ventres.jobs.network.saving import save_model

        save_model(self._model, Path(path))
        if lost := [column.header for column in self._carried.columns]:
            warn(
                f"The saved workbook does not have your {listing(lost)}. Before you calibrate "
                "that workbook, copy them from the original sheet."
            )

    def __repr__(self) -> str:
        junctions = counted(self._circuit.layout.named.size, "junction")
        return f"<Network of {counted(self._rows.count, 'airway')} and {junctions}>"


def network_of(model: Model, air: Air | None = None, carried: Carried | None = None) -> Network:
    network = object.__new__(Network)
    network._adopt(model, air)
    network._carried = carried or Carried()
    return network


def model_of(network: Network) -> Model:
    """The inverse of `network_of`."""
    return network._model
