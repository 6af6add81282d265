"""A mine as a network, in the Python API."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ventres.airways import fields as airway_fields
from ventres.airways.air import Air
from ventres.airways.airway import Airway
from ventres.api.solution import Solution, messages, row_named
from ventres.errors import VentresError, warn
from ventres.fans.curves import Fan, FanModel
from ventres.inputs.arguments import Arguments, Dimensional, Immutable, require
from ventres.inputs.rows import Level, Rows
from ventres.network import fields
from ventres.network.assembly import assemble
from ventres.network.results import operate
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.text import counted, quoted

_KEEP: Any = type("Unchanged", (), {"__repr__": lambda _: "unchanged"})()
_AIR_KEYS = airway_fields.keys(*airway_fields.AIR)
_AIRWAY_KEYS = airway_fields.keys(
    *airway_fields.SECTION, *airway_fields.RUN, *airway_fields.WALL, *airway_fields.LOCAL_LOSSES
)


@dataclass(frozen=True)
class Branch:
    """An airway's place in a network, from junction `start` to junction `end`.

    `fan` blows from start to end: a `Fan`, or a constant pressure such as "1500 Pa". A
    `fixed_airflow` is held, and the solution says what that takes. A branch with either needs no
    `airway`, and then has no resistance.
    """

    name: str
    start: str
    end: str
    airway: Airway | None = None
    _: KW_ONLY
    air: Air | None = None
    fan: Fan | Dimensional | None = None
    fixed_airflow: Dimensional | None = None


def _cells(name: str, curves: dict[str, FanModel | None], **parts: Any) -> dict[str, Any]:
    """The values, by field key, that these parts of a branch put in its row; None for a blank."""
    cells: dict[str, Any] = {}
    for part, kind, keys in (("airway", Airway, _AIRWAY_KEYS), ("air", Air, _AIR_KEYS)):
        if (given := parts.get(part, _KEEP)) is not _KEEP:
            if given is not None:
                require(f"{name}, {part}", given, kind)
            cells |= dict.fromkeys(keys) | (given._arguments.values if given else {})
    if isinstance(fan := parts.get("fan", _KEEP), Fan):
        label = name if name not in curves else f"{name} ({len(curves) + 1})"
        curves[label] = fan._model
        cells |= {"fan": label, "fan_pressure": None}
    elif fan is not _KEEP:
        constant = Arguments.read(fan=(airway_fields.FAN_PRESSURE, fan))
        cells |= {"fan": None, "fan_pressure": None} | constant.values
    if (fixed := parts.get("fixed_airflow", _KEEP)) is not _KEEP:
        held = Arguments.read(fixed_airflow=(fields.FIXED_AIRFLOW, fixed))
        cells |= {"fixed_airflow": None} | held.values
    if any(np.ndim(value) for value in cells.values()):
        raise VentresError(f"{name}: a branch is one airway, and takes no arrays.")
    return {
        key: None if value is None else np.asarray(value).item() for key, value in cells.items()
    }


def _row(branch: Branch, curves: dict[str, FanModel | None], air: Air | None) -> dict[str, Any]:
    if not isinstance(branch, Branch):
        raise VentresError(f"{branch!r} is not a Branch. For a table, use read_network.")
    parts = {"airway": branch.airway, "fan": branch.fan, "fixed_airflow": branch.fixed_airflow}
    names = {"name": str(branch.name), "start": str(branch.start), "end": str(branch.end)}
    return names | _cells(names["name"], curves, air=branch.air or air, **parts)


def _column(key: str, values: list[Any]) -> Any:
    if fields.BRANCHES[key].kind is None:
        return np.array([value or "" for value in values], dtype=object)
    return np.array([np.nan if value is None else value for value in values], dtype=float)


class Network(Immutable):
    """A mine. Every junction named "Surface" is the same outside air.

    `air` is for branches that have none of their own. `surface_density` matters only where the
    openings lie at different elevations. `ventres.read_network` makes a network from a table.

    >>> mine = Network([
    ...     Branch("Intake", "Surface", "A", Airway(resistance="0.06 Ns2/m8")),
    ...     Branch("Return", "A", "Surface", Airway(resistance="0.04 Ns2/m8"), fan="1000 Pa"),
    ... ])
    >>> print(round(mine.solve().airflow("Intake"), 6))
    100.0 meter ** 3 / second
    """

    def __init__(
        self,
        branches: Iterable[Branch],
        *,
        air: Air | None = None,
        surface_density: Dimensional | None = None,
        law: str = DEFAULT_LAW,
    ) -> None:
        curves: dict[str, FanModel | None] = {}
        rows = [_row(branch, curves, air) for branch in branches]
        if not rows:
            raise VentresError("A network needs at least one branch.")
        keys = [key for key in fields.BRANCHES if any(row.get(key) is not None for row in rows)]
        columns = {key: _column(key, [row.get(key) for row in rows]) for key in keys}
        if twice := [name for name, count in Counter(columns["name"]).items() if count > 1]:
            raise VentresError(
                f"Two branches are called {quoted(twice[0])}. Give each its own name."
            )
        outside = Arguments.read(surface_density=(airway_fields.DENSITY, surface_density))
        outside.settle(outside.rows(fields.BRANCHES))
        density = float(outside.values["density"]) if outside.values else None
        self._adopt(columns, curves, find_law(law).name, density, air)

    def _adopt(
        self,
        columns: Mapping[str, Any],
        curves: Mapping[str, FanModel | None],
        law: str,
        surface_density: float | None,
        air: Air | None,
    ) -> None:
        self._columns, self._curves, self._law = dict(columns), dict(curves), law
        self._surface_density, self._air = surface_density, air
        self._rows = Rows(fields.BRANCHES, len(columns["name"]))
        for key, values in columns.items():
            self._rows.put(key, values)
        circuit = assemble(self._rows, curves, find_law(law), surface_density)
        if circuit is None:
            raise VentresError("\n".join(messages(self._rows, Level.ERROR)))
        self._circuit = circuit

    def __reduce__(self) -> tuple[Any, ...]:
        return network_of, (
            self._columns,
            self._curves,
            self._law,
            self._surface_density,
            self._air,
        )

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the branches, in order."""
        return tuple(self._columns["name"])

    def _with(self, rows: dict[int, dict[str, Any]], curves: dict[str, FanModel | None]) -> Network:
        """A network with these cells changed, or added, by row."""
        count, columns = max([self._rows.count - 1, *rows]) + 1, {}
        filled = {key for cells in rows.values() for key, cell in cells.items() if cell is not None}
        for key in [key for key in fields.BRANCHES if key in filled or key in self._columns]:
            columns[key] = _column(key, [None] * count)
            columns[key][: self._rows.count] = self._columns.get(key, columns[key][0])
            for row, cells in rows.items():
                if key in cells:
                    columns[key][row] = _column(key, [cells[key]])[0]
        return network_of(columns, curves, self._law, self._surface_density, self._air)

    def with_added(self, *branches: Branch) -> Network:
        """A new network with more branches."""
        curves, names = dict(self._curves), set(self.names)
        added = [_row(branch, curves, self._air) for branch in branches]
        for cells in added:
            if cells["name"] in names:
                raise VentresError(f"There is already a branch called {quoted(cells['name'])}.")
            names.add(cells["name"])
        return self._with(dict(enumerate(added, self._rows.count)), curves)

    def with_changed(
        self,
        name: str,
        *,
        airway: Airway | None = _KEEP,
        air: Air | None = _KEEP,
        fan: Fan | Dimensional | None = _KEEP,
        fixed_airflow: Dimensional | None = _KEEP,
    ) -> Network:
        """A new network in which one branch has other parts. None takes a part away."""
        row, curves = row_named(self._columns["name"], name, "branch"), dict(self._curves)
        parts = {"airway": airway, "air": air or self._air, "fan": fan}
        return self._with(
            {row: _cells(str(name), curves, fixed_airflow=fixed_airflow, **parts)}, curves
        )

    def with_closed(self, name: str, *, closed: bool = True) -> Network:
        """A new network in which one branch passes no air; or passes it again."""
        row = row_named(self._columns["name"], name, "branch")
        return self._with({row: {"closed": "yes" if closed else "no"}}, self._curves)

    def solve(self) -> Solution:
        """The airflow in every branch. It raises, and gives no partial result, if there is none."""
        rows = self._rows.continued()
        operation = operate(rows, self._circuit)
        for message in messages(rows, Level.DOUBT):
            warn(message)
        return Solution(operation)

    def __repr__(self) -> str:
        junctions = counted(self._circuit.graph.size, "junction")
        return f"<Network of {counted(self._rows.count, 'airway')} and {junctions}>"


def network_of(
    columns: Mapping[str, Any],
    curves: Mapping[str, FanModel | None],
    law: str,
    surface_density: float | None,
    air: Air | None = None,
) -> Network:
    """A network from SI columns by field key."""
    network = object.__new__(Network)
    network._adopt(columns, curves, law, surface_density, air)
    return network
