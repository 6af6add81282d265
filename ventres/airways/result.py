"""The result of a flow through an airway, in the Python API."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from ventres.airways import fields, working
from ventres.airways.records import Calculation
from ventres.errors import VentresError
from ventres.inputs.arguments import Immutable, Shape, brief, plain, quantity
from ventres.inputs.field import by_key
from ventres.inputs.notebook import html_tables
from ventres.physics.laws import find_law
from ventres.text import figure, printable
from ventres.units.kinds import NUMBER

if TYPE_CHECKING:
    from ventres.units.registry import Quantity  # noqa: F401 (named in the strings below)

_T = TypeVar("_T")
_SECTION, _FLOW, _WALL = "a section", "a flow", "a k factor, roughness or lining"
_MOST_EXPLAINED = 10
_FIELDS = fields.RESULTS | by_key(*fields.PARTS)


def explained(
    working_of: Callable[[int], str],
    shape: Shape,
    index: int | tuple[int, ...] | None,
    notes: tuple[str, ...],
) -> str:
    """The working of the chosen elements of an array of results, and then the notes."""
    positions = np.arange(int(np.prod(shape))).reshape(shape)
    chosen = np.ravel(positions if index is None else positions[index])
    if chosen.size > _MOST_EXPLAINED:
        raise VentresError(f"There are {chosen.size:,} results. Choose one: explain(index=0).")
    parts = []
    for row in chosen:
        if shape:
            parts.append(f"Element {[int(i) for i in np.unravel_index(row, shape)]}")
        parts.append(working_of(row))
    parts.extend(f"Note: {note}" for note in notes)
    return printable("\n\n".join(parts), getattr(sys.stdout, "encoding", None))


class _Result(Generic[_T]):
    """An attribute of `Flow`. If an input is missing, reading it raises an error that says so."""

    def __init__(self, meaning: str, needs: str = _FLOW) -> None:
        self.__doc__, self._needs = meaning, needs

    def __set_name__(self, owner: type, name: str) -> None:
        self._field = _FIELDS[name]

    def __get__(self, flow: FlowResults | None, owner: type) -> _T:
        result: Any = self
        if flow is not None:
            values, kind = flow._values(self._field.key), self._field.kind
            if kind and values.size and np.isnan(values).all():
                raise VentresError(f"There is no {self._field.key} without {self._needs}.")
            result = plain(values.copy()) if kind in (None, NUMBER) else quantity(values, kind)
        return result  # type: ignore[no-any-return]


class FlowResults(Immutable):
    """The results and the working of a `Flow`."""

    area = _Result["Quantity"]("The cross-section's area.", _SECTION)
    perimeter = _Result["Quantity"]("The cross-section's perimeter.", _SECTION)
    hydraulic_radius = _Result["Quantity"]("Area / perimeter.", _SECTION)
    hydraulic_diameter = _Result["Quantity"]("4 × area / perimeter.", _SECTION)
    airflow = _Result["Quantity"]("The volume flow at the mean density.")
    mass_flow = _Result["Quantity"]("The mass flow of the moist air.")
    velocity = _Result["Quantity"]("The mean velocity.", f"{_FLOW} and {_SECTION}")
    density = _Result["Quantity"]("The mean density along the airway.")
    viscosity = _Result["Quantity"]("The dynamic viscosity at the mean temperature.")
    reynolds = _Result[Any]("The Reynolds number.", f"{_FLOW} and {_SECTION}")
    regime = _Result[Any]("'laminar', 'transitional', 'turbulent' or 'no flow'.")
    chezy_darcy_f = _Result[Any]("McPherson's f, also called Fanning's.", _WALL)
    darcy_weisbach_lambda = _Result[Any]("Four times the Chézy-Darcy f.", _WALL)
    k = _Result["Quantity"]("Atkinson's friction factor, at 1.2 kg/m³.", _WALL)
    rational_resistance = _Result["Quantity"]("R_t, with shock losses: p = R_t ρ Q².")
    resistance = _Result["Quantity"]("Atkinson's resistance at 1.2 kg/m³, with shock losses.")
    wall_part = _Result["Quantity"]("The wall's share of `resistance`, or a stated resistance.")
    local_part = _Result["Quantity"]("The part of `resistance` from shock losses.")
    steelwork_part = _Result["Quantity"]("The part from buntons, conveyances and obstructions.")
    device_part = _Result["Quantity"]("The part from an added resistance and a regulator.")
    actual_resistance = _Result["Quantity"]("The resistance at the air's own density.")
    pressure_drop = _Result["Quantity"]("The frictional drop, with the sign of the flow.")
    frictional_work = _Result["Quantity"]("The work against friction, per unit of mass.")
    air_power = _Result["Quantity"]("Pressure drop times airflow.")
    end_pressure = _Result["Quantity"](
        "The barometric pressure at the end.", f'{_FLOW} and a start pressure: Air(pressure="...")'
    )

    def __init__(
        self,
        inputs: Mapping[str, Any],
        results: Calculation,
        shape: Shape,
        law: str,
        notes: tuple[str, ...],
    ) -> None:
        self._inputs, self._results = inputs, results
        self._shape, self._law, self._notes = shape, law, notes

    def _values(self, key: str) -> Any:
        return self._results.of(_FIELDS[key]).reshape(self._shape)

    @property
    def notes(self) -> tuple[str, ...]:
        """The assumptions and warnings for this result."""
        return self._notes

    def explain(self, index: int | tuple[int, ...] | None = None) -> str:
        """Show the working step by step, with each formula, its numbers and its source.

        Parameters
        ----------
        index : int or tuple of int, optional
            Which element to explain, if the results are arrays.

        Returns
        -------
        str
            The working. Characters that standard output cannot print are spelled out.

        Examples
        --------
        >>> from ventres import Airway
        >>> "= 80 Pa" in Airway(resistance="0.05 Ns2/m8").flow("40 m3/s").explain()
        True
        """
        law = find_law(self._law)
        return explained(
            lambda row: working.explain(self._inputs, self._results, row, law),
            self._shape,
            index,
            self._notes,
        )

    def _repr_html_(self) -> str:
        import pandas as pd

        results = {k.heading(): (k, self._results.of(k)) for k in fields.RESULTS.values()}
        frame = pd.DataFrame(
            {name: k.unit().from_si(v) if k.kind else v for name, (k, v) in results.items()}
        ).dropna(axis=1, how="all")
        if not self._shape:
            values = [figure(v) if isinstance(v, float) else v for v in frame.iloc[0]]
            frame = pd.DataFrame({"Result": frame.columns, "Value": values})
        return html_tables([frame], self._notes)

    def __repr__(self) -> str:
        shown = [
            f"{field.key}={brief(self._values(field.key), field.unit())}"
            for field in (fields.AIRFLOW, fields.RESISTANCE, fields.PRESSURE_DROP)
            if not np.isnan(self._results.of(field)).all()
        ]
        return f"Flow({', '.join(shown)})"
