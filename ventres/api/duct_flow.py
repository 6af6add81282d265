"""The result of a leaky duct, in the Python API."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from ventres.airways.result import explained
from ventres.ducts import fields
from ventres.ducts.model import SolvedDucts
from ventres.ducts.working import duct_working
from ventres.errors import VentresError
from ventres.inputs.arguments import Immutable, Shape, brief, plain, quantity
from ventres.units import kinds

if TYPE_CHECKING:
    from ventres.units.registry import Quantity  # noqa: F401 (named in the strings below)

_T = TypeVar("_T")
_FIELDS = {field.key: field for field in fields.RESULTS} | {"face_airflow": fields.FACE}
_BOTH = "a fan and a face airflow"


class _Result(Generic[_T]):
    """An attribute of `DuctFlow`. If an input is missing, reading it raises an error."""

    def __init__(self, meaning: str, needs: str = "") -> None:
        self.__doc__, self._needs = meaning, needs

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, flow: DuctFlow | None, owner: type) -> _T:
        result: Any = self
        if flow is not None:
            values, field = flow._values(self._name), _FIELDS[self._name]
            if values.size and np.isnan(values).all():
                raise VentresError(f"There is no {self._name} without {self._needs}.")
            if (kind := field.kind or kinds.NUMBER) in kinds.DIMENSIONLESS:
                result = plain(values.copy())
            else:
                result = quantity(values, field.unit() if field is fields.LEAKAGE else kind)
        return result  # type: ignore[no-any-return]


class DuctFlow(Immutable):
    """What `Duct.solve` finds. Results are SI quantities, shaped like the inputs."""

    face_airflow = _Result["Quantity"]("The airflow at the face.")
    fan_airflow = _Result["Quantity"]("The airflow through the fan, or the first of spaced fans.")
    static_pressure = _Result["Quantity"]("The pressure or the suction in the duct at the fan.")
    lowest_static_pressure = _Result["Quantity"](
        "The lowest static pressure at the inlet of a fan along the duct. A suction is negative.",
        "spaced fans in a forcing duct",
    )
    fan_pressure = _Result["Quantity"]("The total pressure of all the fans together.")
    air_power = _Result["Quantity"]("Fan pressure times fan airflow.")
    shaft_power = _Result["Quantity"](
        "The shaft power of all the fans.", "a fan's efficiency or power at its operating point"
    )
    lost = _Result[Any]("The fraction of the fan's air that leaks.")
    longest = _Result["Quantity"](
        "The longest duct that supplies the face airflow without stall.", f"{_BOTH} it can give"
    )
    stall_margin = _Result[Any]("(Q - Q peak) / Q, at the fan.", "a fan whose curve has a peak")
    k = _Result["Quantity"]("Atkinson's friction factor, at 1.2 kg/m³.")
    leakage = _Result["Quantity"]("The area of the leaks over that of the wall, in mm²/m².")
    leakage_coefficient = _Result[Any]("The same leakage, in L/s from 100 m at 1 kPa.")
    density = _Result["Quantity"]("The air's density, which is the same all along the duct.")

    def __init__(
        self, inputs: Mapping[str, Any], solved: SolvedDucts, shape: Shape, notes: tuple[str, ...]
    ) -> None:
        self._inputs, self._solved, self._shape, self._notes = inputs, solved, shape, notes

    def _values(self, name: str) -> Any:
        return self._solved.results.of(_FIELDS[name]).reshape(self._shape)

    @property
    def enough(self) -> Any:
        """Whether the face gets the required airflow, with the fan on its working curve."""
        if np.any((verdict := self._values("enough")) == ""):
            raise VentresError(f"`enough` needs {_BOTH}.")
        return plain(verdict == "yes")

    @property
    def notes(self) -> tuple[str, ...]:
        """The assumptions and warnings for this result."""
        return self._notes

    def explain(self, index: int | tuple[int, ...] | None = None) -> str:
        """The working, step by step, as `Flow.explain` gives it."""
        return explained(
            lambda row: duct_working(self._inputs, self._solved, row).text(),
            self._shape,
            index,
            self._notes,
        )

    def __repr__(self) -> str:
        names = ("face_airflow", "fan_airflow", "fan_pressure")
        shown = (f"{name}={brief(self._values(name), _FIELDS[name].unit())}" for name in names)
        return f"DuctFlow({', '.join(shown)})"
