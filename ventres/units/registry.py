"""The Pint registry with the mining units. Importing it changes none of Pint's shared state."""

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pint

from ventres.errors import VentresError
from ventres.text import quoted
from ventres.units.kinds import DIMENSIONLESS, KINDS
from ventres.units.numbers import parse_number
from ventres.units.spellings import find_unit, kind_of, spellings_of

_MINING_UNITS = (
    "cfm = foot ** 3 / minute = _ = acfm",
    "kcfm = 1000 * cfm",
    "fpm = foot / minute",
    "mm_water_gauge = force_kilogram / meter ** 2",
    "gaul = newton * second ** 2 / meter ** 8",
    "kilomurg = force_kilogram * second ** 2 / meter ** 8",
    "murg = kilomurg / 1000",
    "atkinson = force_pound / foot ** 2 / (1000 * foot ** 3 / second) ** 2",
    "practical_unit = 0.001 * inch_H2O / kcfm ** 2 = PU",
    "us_k_factor = 1e-10 * force_pound * minute ** 2 / foot ** 4",
)
# Left to itself, Pint reads mb as millibarn and C as coulomb, and cannot read m3/s.
_IN_PINT = {
    spelling: unit.pint
    for kind in reversed(KINDS)
    if kind not in DIMENSIONLESS
    for unit in kind.units
    for spelling in spellings_of(unit)
}


def _from_text(text: str) -> tuple[float, str]:
    number, spelling = parse_number(text)
    kind = kind_of(spelling)
    unit = kind and find_unit(spelling, kind)
    if not kind or not unit:
        raise VentresError(
            f"{quoted(spelling)} is not a unit that ventres reads from text. For any other of "
            'Pint\'s units, give the number apart: Q_(5, "furlong").'
        )
    listed = next(other for other in reversed(kind.units) if other.pint == unit.pint)
    return number * (unit.factor / listed.factor), unit.pint


def _from_pandas(column: Any, units: Any) -> tuple[Any, Any]:
    """The numbers of a column or a frame, and their unit. A pint-pandas one is converted."""
    if hasattr(column, "columns") and any(hasattr(dtype, "units") for dtype in column.dtypes):
        parts = [Q_(part, units) for _, part in column.items()]
        return np.column_stack([part.m_as(parts[0].units) for part in parts]), parts[0].units
    if not hasattr(getattr(column, "dtype", None), "units"):
        return column.to_numpy(dtype=float), units
    theirs = getattr(column, "array", column).quantity
    ours = _restore(np.asarray(theirs.magnitude, dtype=float), theirs._units)
    return (ours.magnitude, ours.units) if units is None else (ours.m_as(units), units)


def _restore_unit(units: Any) -> Any:
    for name in units:  # A prefixed unit, such as kPa, is only defined once it has been looked up.
        _registry.get_name(name)
    return _registry.Unit(units)


def _restore(magnitude: Any, units: Any) -> "Quantity":
    return Q_(magnitude, _restore_unit(units))


if TYPE_CHECKING:
    Quantity: TypeAlias = pint.Quantity[Any]
    Q_: type[Quantity]
    _registry: pint.UnitRegistry[Any]
else:

    class Quantity(pint.Quantity):
        """A Pint quantity that reads text with our parser and unpickles into our registry."""

        def __new__(cls, value: Any, units: Any = None) -> "Quantity":
            if isinstance(value, str) and units is None:
                value, units = _from_text(value)
            elif hasattr(value, "to_numpy"):  # A pandas column, which Pint would refuse.
                value, units = _from_pandas(value, units)
            return super().__new__(cls, value, units)

        def __reduce__(self) -> tuple[Any, ...]:
            # Pint would unpickle into its shared registry, where a cfm is a centifermi.
            return _restore, (self.magnitude, self._units)

    class Unit(pint.Unit):
        """A Pint unit that unpickles into our registry."""

        def __reduce__(self) -> tuple[Any, ...]:
            return _restore_unit, (self._units,)

    class _Registry(pint.UnitRegistry):
        Quantity = Quantity
        Unit = Unit

    _registry = _Registry(
        preprocessors=[lambda text: _IN_PINT.get(text, text)], on_redefinition="ignore"
    )
    for _definition in _MINING_UNITS:
        _registry.define(_definition)
    Q_ = _registry.Quantity
