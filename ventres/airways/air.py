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
    """The air at the start of an airway. A shaft starts at its top.

    With neither a density nor a pressure, the density is 1.2 kg/m³.

    Parameters
    ----------
    temperature : str or Quantity, optional
        The dry-bulb temperature, such as "25 degC". The default is 20 °C.
    density : str or Quantity, optional
        The mean density, such as "1.1 kg/m3". The air is then incompressible.
    pressure : str or Quantity, optional
        The barometric pressure, such as "100 kPa". If no density is given, ventres calculates the
        density, which then changes along the airway.
    wet_bulb : str or Quantity, optional
        The wet-bulb temperature, such as "20 degC". The default is dry air.
    relative_humidity : str or float, optional
        The humidity, as "60 %" or 0.6, in place of `wet_bulb`.
    end_temperature : str or Quantity, optional
        The dry-bulb temperature at the end, such as "28 degC", if the air gains or loses heat.

    Examples
    --------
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
        """The density of the moist air, in kg/m³: as given, or from pressure and temperature."""
        return quantity(self._shaped(self._state.density), DENSITY)

    @property
    def temperature(self) -> Quantity:
        """The dry-bulb temperature, in °C."""
        return quantity(self._shaped(self._state.temperature), fields.DRY_BULB.unit())

    @property
    def viscosity(self) -> Quantity:
        """The dynamic viscosity, in Pa s (McPherson, section 2.3.3)."""
        return quantity(self._shaped(air_viscosity(self._state.temperature)), VISCOSITY)

    @property
    def pressure(self) -> Quantity:
        """The barometric pressure, in Pa."""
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
