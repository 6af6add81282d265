"""The air of the Python API."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import read_atmosphere
from ventres.arrays import Floats
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments, Dimensional, Immutable, Plain, quantity
from ventres.physics.properties import air_viscosity
from ventres.units.kinds import DENSITY, PRESSURE, VISCOSITY

if TYPE_CHECKING:
    from ventres.units.registry import Quantity


class Air(Immutable):
    """The air at an airway's start, which for a shaft is its top.

    With a `density`, that is the mean and the air is incompressible. With a barometric `pressure`
    and no density, the density follows from the state, and changes along the airway. With neither,
    it is 1.2 kg/m³. `temperature` is the dry bulb, and 20 °C unless given. Humidity is a `wet_bulb`
    or a `relative_humidity` ("60 %" or 0.6). `end_temperature` is the dry bulb at the end, where
    the air gains or loses heat.

    >>> air = Air(temperature="25 degC", wet_bulb="20 degC", pressure="101.325 kPa")
    >>> print(round(air.density, 5))
    1.17507 kilogram / meter ** 3
    """

    def __init__(
        self,
        *,
        temperature: Dimensional | None = None,
        density: Dimensional | None = None,
        pressure: Dimensional | None = None,
        wet_bulb: Dimensional | None = None,
        relative_humidity: Plain | None = None,
        end_temperature: Dimensional | None = None,
    ) -> None:
        arguments = Arguments.read(
            temperature=(fields.DRY_BULB, temperature),
            density=(fields.DENSITY, density),
            pressure=(fields.START_PRESSURE, pressure),
            wet_bulb=(fields.WET_BULB, wet_bulb),
            relative_humidity=(fields.RELATIVE_HUMIDITY, relative_humidity),
            end_temperature=(fields.END_DRY_BULB, end_temperature),
        )
        self._adopt(arguments)

    def _adopt(self, arguments: Arguments) -> None:
        self._arguments, rows = arguments, arguments.rows(fields.INPUTS)
        self._state = read_atmosphere(rows)
        if not rows.has("start_pressure", "density").any():
            rows.doubt(
                rows.has("wet_bulb", "relative_humidity"),
                (fields.WET_BULB, fields.RELATIVE_HUMIDITY),
                "humidity-without-pressure",
                "ventres ignored the humidity, because no pressure is given, and uses the "
                "standard density. Give a pressure to calculate the density.",
            )
        self._notes = self._arguments.settle(rows)

    def _shaped(self, values: Floats) -> Floats:
        return np.reshape(values, self._arguments.shape)

    @property
    def density(self) -> Quantity:
        """Of the moist air: as given, or at the pressure and temperature given."""
        return quantity(self._shaped(self._state.density), DENSITY)

    @property
    def temperature(self) -> Quantity:
        return quantity(self._shaped(self._state.temperature), fields.DRY_BULB.unit())

    @property
    def viscosity(self) -> Quantity:
        """Dynamic viscosity (McPherson, section 2.3.3)."""
        return quantity(self._shaped(air_viscosity(self._state.temperature)), VISCOSITY)

    @property
    def pressure(self) -> Quantity:
        if "start_pressure" not in self._arguments.values:
            raise VentresError('This air has no pressure. Give one: Air(pressure="100 kPa").')
        return quantity(self._shaped(self._state.pressure), PRESSURE)

    def __repr__(self) -> str:
        return f"Air({', '.join(self._arguments.show(fields.INPUTS))})"


def air_of(arguments: Arguments) -> Air:
    """An `Air` from arguments that are already converted."""
    air = object.__new__(Air)
    air._adopt(arguments)
    return air


def air_or_standard(air: Air | None) -> Air:
    """The `air` argument of a public function, checked."""
    if air is not None and not isinstance(air, Air):
        raise VentresError(f'air: {air!r} is not an Air. Use Air(density="1.2 kg/m3").')
    return Air() if air is None else air
