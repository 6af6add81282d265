"""A fan in the Python API."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError
from ventres.fans import fields
from ventres.fans.rating import FanModel
from ventres.fans.table import cells_of, read_model
from ventres.inputs.arguments import (
    Arguments,
    Dimensional,
    Immutable,
    Plain,
    brief,
    plain,
    quantity,
    si,
)
from ventres.units.kinds import PRESSURE, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity


class Fan(Immutable):
    """A fan, described by the points of its curve.

    In a network, ventres scales the pressure to the density of the air at the fan. A value with a
    unit is text, such as ``"2 kPa"``, or a Pint quantity.

    Parameters
    ----------
    airflow : list of str, or Quantity
        The airflow at each point, in m³/s or another unit of airflow. Give two or more points.
    pressure : list of str, or Quantity, optional
        The total pressure at each point, in Pa. Give this, `static_pressure`, or both.
    density : str or Quantity, optional
        The air density that the curve is for, in kg/m³. The default is 1.2 kg/m³.
    static_pressure : list of str, or Quantity, optional
        The static pressure at each point, in Pa.
    outlet_diameter : str or Quantity, optional
        The diameter of the outlet or diffuser, in m. It gives the velocity pressure.
    speed : str or Quantity, optional
        The speed that the curve is for, in rpm. A `Branch` needs it for a fan speed in rpm.
    blade_angle : list or Quantity, optional
        The blade angle of each point, in degrees, for a fan with several curves.
    efficiency : list or Quantity, optional
        The efficiency at each point, as a fraction or in %. It is read as static efficiency if
        only static pressures are given, and otherwise as total efficiency.
    static_efficiency, total_efficiency : list or Quantity, optional
        Use one of these instead of `efficiency`, to say which kind it is.
    shaft_power : list of str, or Quantity, optional
        The shaft power at each point, in kW. If an efficiency is also given, ventres uses the
        shaft power.

    Examples
    --------
    >>> fan = Fan(airflow=["50 m3/s", "150 m3/s"], pressure=["2 kPa", "1 kPa"])
    >>> print(fan.pressure_at("100 m3/s"))
    1500.0 pascal
    """

    _arguments: Arguments
    _model: FanModel

    def __init__(
        self,
        *,
        airflow: Dimensional,
        pressure: Dimensional | None = None,
        density: Dimensional | None = None,
        static_pressure: Dimensional | None = None,
        outlet_diameter: Dimensional | None = None,
        speed: Dimensional | None = None,
        blade_angle: Dimensional | Plain | None = None,
        efficiency: Dimensional | Plain | None = None,
        static_efficiency: Dimensional | Plain | None = None,
        total_efficiency: Dimensional | Plain | None = None,
        shaft_power: Dimensional | None = None,
    ) -> None:
        self._adopt(
            airflow=airflow,
            pressure=pressure,
            density=density,
            static_pressure=static_pressure,
            outlet_diameter=outlet_diameter,
            speed=speed,
            blade_angle=blade_angle,
            efficiency=efficiency,
            static_efficiency=static_efficiency,
            total_efficiency=total_efficiency,
            shaft_power=shaft_power,
        )

    @classmethod
    def quadratic(
        cls,
        a0: Dimensional,
        a1: Dimensional | None = None,
        a2: Dimensional | None = None,
        *,
        density: Dimensional | None = None,
        outlet_diameter: Dimensional | None = None,
        speed: Dimensional | None = None,
        efficiency: Dimensional | Plain | None = None,
    ) -> Fan:
        """Make a fan whose total pressure is p = a0 + a1 Q + a2 Q².

        Parameters
        ----------
        a0 : str or Quantity
            The pressure at zero airflow, in Pa.
        a1 : str or Quantity, optional
            The linear coefficient, in Pa s/m³. The default is 0.
        a2 : str or Quantity, optional
            The square coefficient, in Ns²/m⁸. It is usually negative. The default is 0.
        density, outlet_diameter, speed : str or Quantity, optional
            As for `Fan`, in kg/m³, m and rpm.
        efficiency : float, str or Quantity, optional
            One total efficiency for the whole curve, as a fraction or in %.

        Returns
        -------
        Fan

        Examples
        --------
        >>> fan = Fan.quadratic("1500 Pa", "4 Pa s/m3", "-0.08 Ns2/m8")
        >>> print(round(fan.pressure_at("100 m3/s"), 6))  # 1500 + 400 - 800
        1100.0 pascal
        """
        fan = object.__new__(cls)
        fan._adopt(
            a0=a0,
            a1=a1,
            a2=a2,
            density=density,
            outlet_diameter=outlet_diameter,
            speed=speed,
            efficiency=efficiency,
        )
        return fan

    def _adopt(self, **given: Any) -> None:
        _refuse_frequency("speed", given["speed"])
        self._arguments = Arguments.read(**{k: (fields.CURVES[k], v) for k, v in given.items()})
        rows = self._arguments.rows(fields.CURVES)
        if rows.count < (1 if "a0" in self._arguments.values else 2):
            raise VentresError("a fan's curve needs two or more points, at different airflows.")
        if not rows.failed.any():
            self._model = read_model(rows, np.arange(rows.count))
        self._arguments.settle(rows)

    def pressure_at(self, airflow: Dimensional) -> Quantity:
        """Read the fan's pressure from its curve, at the curve's own density and speed.

        Parameters
        ----------
        airflow : str or Quantity
            One airflow or several, in m³/s, between the ends of the curve.

        Returns
        -------
        Quantity
            The total pressure, in Pa. If only static pressures were given, the static pressure.

        Examples
        --------
        >>> fan = Fan(airflow=["50 m3/s", "150 m3/s"], pressure=["2 kPa", "1 kPa"])
        >>> print(fan.pressure_at("75 m3/s"))
        1750.0 pascal
        """
        if len(self._model.ratings) > 1:
            raise VentresError(
                "This fan has several curves, so ventres cannot tell which to use. Make a Fan "
                "from the points of one curve."
            )
        flows, curve = si("airflow", airflow, VOLUME_FLOW), self._model.ratings[0].curve
        if np.any((flows < curve.span[0]) | (flows > curve.span[1])):
            ends = brief(np.array(curve.span), VOLUME_FLOW.si)
            raise VentresError(
                f"airflow: this is beyond the curve, whose ends are {ends}. Give an airflow "
                "between them."
            )
        return quantity(curve.along(flows.ravel()).reshape(flows.shape), PRESSURE)

    def __repr__(self) -> str:
        maker = "Fan.quadratic" if "a0" in self._arguments.values else "Fan"
        return f"{maker}({', '.join(self._arguments.show(fields.CURVES))})"


def fan_of(model: FanModel) -> Fan:
    """The `Fan` of a model that has been read and checked already."""
    rows, values = cells_of(model), {}
    for key in [key for key in fields.CURVES if any(key in row for row in rows)]:
        column = np.array([row.get(key, np.nan) for row in rows])
        values[key] = np.array(column[0]) if np.all(column == column[0]) else column
    fan = object.__new__(Fan)
    fan._arguments, fan._model = Arguments().replaced(**values), model
    return fan


def _units_of(value: Any) -> list[str]:
    """The unit of each Pint quantity in an argument."""
    if isinstance(value, list | tuple):
        return [unit for item in value for unit in _units_of(item)]
    units = getattr(value, "units", getattr(getattr(value, "dtype", None), "units", None))
    return [] if units is None else [str(units)]


def _refuse_frequency(name: str, speed: Any) -> None:
    """Refuse a fan speed in Hz.

    Pint reads 1 Hz as one radian per second, and a drive's 50 Hz is not the shaft's speed.
    """
    if any("hertz" in unit or unit.startswith("1 /") for unit in _units_of(speed)):
        raise VentresError(
            f'{name}: a frequency is not clear as a fan speed. Give the speed in rpm, as in "740 '
            'rpm".'
        )


def speed_cells(speed: Any, name: str = "fan_speed") -> dict[str, float | Floats | None]:
    """Turn a speed argument, in rpm or in %, into a row's two speed cells. None clears both.

    >>> speed_cells("740 rpm"), speed_cells("80 %")
    ({'fan_speed': 740.0, 'relative_speed': None}, {'fan_speed': None, 'relative_speed': 0.8})
    """
    choices = (fields.FAN_SPEED, fields.RELATIVE_SPEED)
    cells: dict[str, float | Floats | None] = {field.key: None for field in choices}
    if speed is None:
        return cells
    _refuse_frequency(name, speed)
    for field in choices:
        try:
            given = Arguments.read(**{name: (field, speed)})
        except VentresError:
            continue
        values = given.values[field.key]
        if field is fields.RELATIVE_SPEED and values.any() and _is_bare(speed):
            break
        given.settle(given.rows({field.key: field}))
        return cells | {field.key: plain(values)}
    raise VentresError(
        f'{name}: {speed!r} is not a speed. Give it as in "740 rpm" or "80 %", all in one unit.'
    )


def _is_bare(speed: Any) -> bool:
    """Whether any figure lacks a unit, so that it could be rpm, % or a fraction."""
    if _units_of(speed) and not isinstance(speed, list | tuple):
        return False
    if isinstance(speed, list | tuple) or np.ndim(speed):
        return any(map(_is_bare, speed))
    return not isinstance(speed, str) or not any(c.isalpha() or c == "%" for c in speed)
