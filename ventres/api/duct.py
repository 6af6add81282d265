"""A leaky duct in Python, with units at the edge."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.errors import VentresError, warn
from ventres.fans.fan import Fan
from ventres.inputs.arguments import common_shape, quantity, si
from ventres.inputs.rows import Level, Rows
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.planning import duct_fields as fields
from ventres.planning.ducts import calculate_ducts

if TYPE_CHECKING:
    from pint import Quantity


@dataclass(frozen=True)
class DuctFlow:
    """What `Duct.solve` finds. `longest` needs a fan and a face airflow, and is otherwise NaN."""

    face_airflow: Quantity[Any]
    fan_airflow: Quantity[Any]
    static_pressure: Quantity[Any]
    fan_pressure: Quantity[Any]
    air_power: Quantity[Any]
    lost: Quantity[Any]
    longest: Quantity[Any]
    k: Quantity[Any]
    leakage: Quantity[Any]
    notes: tuple[str, ...]


class Duct:
    """A leaky duct, or an array of them. The keywords are the columns of a Ducts sheet.

    >>> duct = Duct(diameter="1 m", length="1 km", k="0.0027 kg/m3", leakage="10 mm2/m2")
    >>> round(duct.solve(face_airflow="10 m3/s").fan_airflow.m, 3)
    11.157
    """

    def __init__(self, **description: Any) -> None:
        self._values = _read(description)

    def solve(self, face_airflow: Any = None, fan: Fan | None = None, **more: Any) -> DuctFlow:
        """For a face airflow, a fan or both; or from `fan_airflow` and `static_pressure` too."""
        values = self._values | _read({"airflow": face_airflow, "fan": fan and "fan", **more})
        shape = common_shape(values)
        rows = Rows(fields.INPUTS, int(np.prod(shape)))
        for key, value in values.items():
            rows.put(key, np.broadcast_to(value, shape).flatten())
        models = {"fan": fan._model} if fan else {}
        results = vars(calculate_ducts(rows, models, find_law(DEFAULT_LAW)).results)
        said: dict[Level, list[str]] = {level: [] for level in Level}
        for finding in rows.findings:
            said[finding.level].append(rows.describe(finding, finding.rows[0]))
        if said[Level.ERROR]:
            raise VentresError(said[Level.ERROR][0])
        for doubt in said[Level.DOUBT]:
            warn(doubt)
        found = {
            "face_airflow" if known is fields.FACE else known.key: quantity(
                results[known.key].reshape(shape), known.unit()
            )
            for known in fields.RESULTS
            if known is fields.FACE or known.key in DuctFlow.__annotations__
        }
        return DuctFlow(**found, notes=tuple(said[Level.ASSUMPTION]))


def _read(given: dict[str, Any]) -> dict[str, Any]:
    if unknown := given.keys() - fields.INPUTS.keys():
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")
    return {
        key: si(key, value, kind) if (kind := fields.INPUTS[key].kind) else np.array(value, object)
        for key, value in given.items()
        if value is not None
    }
