"""The edge of the Python API: quantities and text in, SI arrays inside, quantities out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ventres.arrays import Floats
from ventres.errors import VentresError, refusal, warn
from ventres.inputs.field import Field
from ventres.inputs.rows import Finding, Level, Rows
from ventres.text import figure, listing
from ventres.units.kinds import DIMENSIONLESS, NUMBER, TEMPERATURE, Kind, Unit
from ventres.units.numbers import parse_number
from ventres.units.spellings import parse_unit

if TYPE_CHECKING:
    from ventres.units.registry import Quantity

Dimensional: TypeAlias = "Quantity | str | Sequence[Quantity | str]"
Plain: TypeAlias = "ArrayLike | Quantity"
Shape: TypeAlias = tuple[int, ...]


def _convert(value: Any, kind: Kind, example: str) -> tuple[Floats, Unit | None]:
    needed = f'Give a unit of {kind.name}, as in "{example}"'
    needed += "." if isinstance(value, str) else ", or use Q_(number, unit)."
    if isinstance(value, str):
        number, spelling = parse_number(value)
        if not spelling and kind not in DIMENSIONLESS:
            raise VentresError(f'"{value}" has no unit. {needed}')
        unit = parse_unit(spelling, kind) if spelling else kind.si
        return np.array(unit.to_si(number)), unit
    if hasattr(getattr(value, "dtype", None), "units"):  # A pint-pandas column.
        value = getattr(value, "array", value).quantity
    elif hasattr(value, "columns") and any(hasattr(dtype, "units") for dtype in value.dtypes):
        return np.column_stack([_convert(c, kind, example)[0] for _, c in value.items()]), None
    if hasattr(value, "units") and hasattr(value, "m_as"):
        spelled = str(value.units)
        if kind is TEMPERATURE and "delta" in spelled:
            raise VentresError(f"{spelled} is a difference of temperature. {needed}")
        try:
            converted = np.array(value.m_as(kind.si.pint), dtype=float)
        except (TypeError, ValueError):
            raise VentresError(f"{spelled} is not a unit of {kind.name}. {needed}") from None
        return converted, None
    if getattr(value, "dtype", None) is not None and value.dtype.kind in "OUT":
        value = value.tolist()
    if isinstance(value, list | tuple) and not all(type(v) in (int, float) for v in value):
        return np.array([_convert(item, kind, example)[0] for item in value]), None
    if kind not in DIMENSIONLESS:
        raise VentresError(
            f"{np.array2string(np.asarray(value), threshold=6)} has no unit. {needed}"
        )
    if value is None or np.asarray(value).dtype.kind not in "iuf":
        raise VentresError(f"{value!r} is not a number.")
    return np.asarray(value, dtype=float), None


def _in_si(name: str, value: Any, kind: Kind, example: str) -> tuple[Floats, Unit | None]:
    try:
        converted, unit = _convert(value, kind, example)
    except ValueError as error:
        raise refusal("bad-argument", f"{name}: {error}") from None
    if not np.isfinite(converted).all():
        raise VentresError(f"{name}: every value must be a finite number, not NaN or infinity.")
    return converted, unit


def require(name: str, value: object, kind: type) -> None:
    """Refuse an argument that is not one of our objects."""
    if not isinstance(value, kind):
        raise VentresError(f"{name}: this must be of the class {kind.__name__}, not {value!r}.")


def si(name: str, value: Any, kind: Kind = NUMBER, *, least: float | None = None) -> Floats:
    """An argument as an SI array, no less than `least`."""
    converted, _ = _in_si(name, value, kind, f"1 {kind.si.name}")
    if least is not None and converted.size and converted.min() < least:
        raise VentresError(f"{name}: {converted.min():g} {kind.si.name} is below {least:g}.")
    return converted


def positive(name: str, value: Any, kind: Kind = NUMBER) -> Floats:
    """An argument as an SI array, above zero."""
    converted = si(name, value, kind)
    if converted.size and converted.min() <= 0:
        raise VentresError(f"{name}: must be above zero, and is {converted.min():g}.")
    return converted


def quantity(values: Floats, unit: Kind | Unit) -> Quantity:
    """SI values as a Pint quantity, in the kind's SI unit or in the unit given."""
    from ventres.units.registry import Q_

    unit = unit.si if isinstance(unit, Kind) else unit
    return Q_(plain(unit.from_si(values)), unit.pint)


def plain(values: Any) -> Any:
    """A Python scalar for an array of no dimensions; otherwise the array."""
    return np.asarray(values).item() if np.ndim(values) == 0 else values


def common_shape(arrays: Mapping[str, Any]) -> Shape:
    """The shape that these named arrays broadcast to."""
    try:
        return np.broadcast_shapes(*map(np.shape, arrays.values()))
    except ValueError:
        shapes = [f"{name} {np.shape(a)}" for name, a in arrays.items() if np.ndim(a)]
        raise VentresError(
            f"The shapes of {listing(shapes)} do not broadcast. Make them the same length, or "
            "give them separate axes."
        ) from None


class Arguments:
    """Converted arguments by field key, ready to become `Rows`. It holds no Pint objects."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self._names: dict[str, str] = {}
        self._units: dict[str, Unit] = {}

    @classmethod
    def read(cls, **given: tuple[Field, Any]) -> Arguments:
        """From name=(field, value). A value of None is left out."""
        self = cls()
        for name, (field, value) in given.items():
            self._names[field.key] = name
            if value is None:
                continue
            if field.kind is None:
                texts = np.array(value, dtype=object)
                if not all(isinstance(text, str) for text in texts.flat):
                    raise VentresError(f"{name}: text is needed, not {value!r}.")
                self.values[field.key] = texts
                continue
            shown = field.unit()
            example = f"{figure(shown.from_si(field.typical))} {shown.name}"
            converted, unit = _in_si(name, value, field.kind, example)
            self.values[field.key] = converted.copy()
            if unit or field.kind in DIMENSIONLESS:
                self._units[field.key] = unit or field.kind.si
        return self

    def __or__(self, other: Arguments) -> Arguments:
        both = Arguments()
        both.values = self.values | other.values
        both._names = self._names | other._names
        both._units = self._units | other._units
        return both

    def replaced(self, **values: Any) -> Arguments:
        """A copy with other SI values, by field key. None removes one."""
        copy = self | Arguments()
        copy.values = {k: v for k, v in (self.values | values).items() if v is not None}
        return copy

    @property
    def shape(self) -> Shape:
        return common_shape({self._names.get(key, key): v for key, v in self.values.items()})

    def rows(self, fields: Mapping[str, Field]) -> Rows:
        """Everything broadcast and laid out flat."""
        shape = self.shape
        rows = Rows(fields, int(np.prod(shape)))
        for key, value in self.values.items():
            units = [self._units[key]] * rows.count if key in self._units else None
            rows.put(key, np.broadcast_to(value, shape).ravel(), units=units)
        return rows

    def settle(
        self, rows: Rows, *, already_said: Sequence[str] = (), quietly: bool = False
    ) -> tuple[str, ...]:
        """Raise the errors, or issue the warnings. Then return every note."""
        shape = self.shape

        def words(finding: Finding) -> str:
            first = int(finding.rows[0])
            names = [self._names.get(key, key) for key in finding.keys if rows.has(key)[first]]
            message = rows.describe(finding, first)
            prefix = f"{', '.join(names)}: " if names and not message.startswith(names[0]) else ""
            if not shape or (finding.rows.size == rows.count and not finding.places):
                return prefix + message
            index = [int(i) for i in np.unravel_index(first, shape)]
            others = f" and {finding.rows.size - 1:,} more" if finding.rows.size > 1 else ""
            return f"{prefix}{message} (Element {index}{others}.)"

        if errors := [words(f) for f in rows.findings if f.level is Level.ERROR]:
            raise VentresError("\n".join(errors))
        notes = [(finding.level, words(finding)) for finding in rows.findings]
        for level, note in notes:
            if level is Level.DOUBT and note not in already_said and not quietly:
                warn(note)
        return tuple(note for _, note in notes)

    def show(self, fields: Mapping[str, Field]) -> list[str]:
        """name=value for each argument, in plain characters, for a repr."""
        shown = []
        for key, value in self.values.items():
            field, name = fields[key], self._names.get(key, key)
            if field.kind is None:
                shown.append(f"{name}={value.tolist()!r}")
            else:
                shown.append(f"{name}={brief(value, field.unit())}")
        return shown


def brief(values: Floats, unit: Unit) -> str:
    """SI values in a unit, short enough for a repr."""
    numbers = np.array2string(
        np.asarray(unit.from_si(values)),
        threshold=6,
        separator=", ",
        formatter={"float_kind": lambda number: f"{number:.6g}"},
    )
    return f"'{numbers} {unit.name}'" if unit.name else numbers


class Immutable:
    """A base for models and results, which are never changed once they are made."""

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_") or name in self.__dict__:
            raise AttributeError(f"A {type(self).__name__} cannot be changed. Make a new one.")
        object.__setattr__(self, name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A {type(self).__name__} cannot be changed. Make a new one.")
