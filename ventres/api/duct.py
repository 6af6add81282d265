"""A leaky duct in Python, with units at the edge."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.air import Air, air_or_standard
from ventres.airways.description import read_airways
from ventres.airways.sections import Circle, Section
from ventres.api.duct_flow import DuctFlow
from ventres.ducts import fields
from ventres.ducts.calculation import calculate_ducts
from ventres.ducts.inputs import as_airways, check_description
from ventres.errors import VentresError
from ventres.fans.fan import Fan, speed_cells
from ventres.inputs.arguments import Arguments, Dimensional, Immutable, Plain, quantity, require
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.units.kinds import LENGTH

if TYPE_CHECKING:
    from ventres.units.registry import Quantity

_KNOWN = airway.INPUTS | fields.INPUTS
_FAN = "the one given"  # What the one fan is called in the rows.


class Duct(Immutable):
    """A leaky duct that ventilates a heading.

    Give the friction and the shock losses as for `Airway`. Any argument may be an array.

    Parameters
    ----------
    section : Section, optional
        The cross-section, such as ``Circle("5 m")``.
    diameter : str or Quantity, optional
        The diameter of a round duct, such as "1 m", in place of `section`.
    length : str or Quantity
        The length from the fan to the face, such as "400 m".
    leakage : str or Quantity, optional
        The area of the leaks per area of duct wall, such as "10 mm2/m2".
    leakage_coefficient : float or array_like, optional
        The leakage in L/s from 100 m of duct at 1 kPa, in place of `leakage`.
    system : str, optional
        "forcing" (the default) or "exhausting".
    roughness : str or Quantity, optional
        The equivalent sand roughness, such as "5 mm".
    k : str or Quantity, optional
        Atkinson's friction factor at 1.2 kg/m³, such as "0.012 kg/m3".
    chezy_darcy_f : float or array_like, optional
        The Chézy-Darcy (Fanning) friction factor f, with no unit.
    darcy_weisbach_lambda : float or array_like, optional
        The Darcy-Weisbach friction factor λ = 4 f, with no unit.
    lining : str, optional
        A name in ``ventres.LININGS``, which gives the k factor.
    resistance : str or Quantity, optional
        A known resistance at 1.2 kg/m³, such as "0.05 Ns2/m8".
    shock_factor : float or array_like, optional
        The shock factor X, in velocity pressures.
    equivalent_length : str or Quantity, optional
        Shock losses as an extra length, such as "20 m".
    fittings : str, optional
        Shock losses by name, such as "entry; 2 x sharp bend".
    added_resistance : str or Quantity, optional
        A resistance at the fan, at 1.2 kg/m³, such as "5 Ns2/m8".
    parallel_airways : float or array_like, optional
        The number of identical ducts side by side. Airflows are their total.

    Examples
    --------
    >>> duct = Duct(diameter="1 m", length="1 km", k="0.0027 kg/m3", leakage="10 mm2/m2")
    >>> print(round(duct.solve("10 m3/s").fan_airflow, 3))
    11.157 meter ** 3 / second
    """

    def __init__(
        self,
        section: Section | None = None,
        *,
        diameter: Dimensional | None = None,
        length: Dimensional,
        leakage: Dimensional | None = None,
        leakage_coefficient: Plain | None = None,
        system: str | None = None,
        roughness: Dimensional | None = None,
        k: Dimensional | None = None,
        chezy_darcy_f: Plain | None = None,
        darcy_weisbach_lambda: Plain | None = None,
        lining: str | None = None,
        resistance: Dimensional | None = None,
        shock_factor: Plain | None = None,
        equivalent_length: Dimensional | None = None,
        fittings: str | None = None,
        added_resistance: Dimensional | None = None,
        parallel_airways: Plain | None = None,
    ) -> None:
        if (section is None) == (diameter is None):
            raise VentresError("A duct needs either a diameter or a section, and not both.")
        if diameter is not None:
            section = Circle(diameter)
        if not isinstance(section, Section):
            raise VentresError(
                f'section: {section!r} is not a Section. Use Circle("1 m"), for example.'
            )
        if section._varies:
            raise VentresError("A duct needs a uniform section, and not a Taper or Profiles.")
        self._section = section
        self._own = _read(
            length=length,
            leakage=leakage,
            leakage_coefficient=leakage_coefficient,
            system=system,
            roughness=roughness,
            k=k,
            chezy_darcy_f=chezy_darcy_f,
            darcy_weisbach_lambda=darcy_weisbach_lambda,
            lining=lining,
            resistance=resistance,
            shock_factor=shock_factor,
            equivalent_length=equivalent_length,
            fittings="; ".join(fittings) if isinstance(fittings, list | tuple) else fittings,
            added_resistance=added_resistance,
            parallel_airways=parallel_airways,
        )
        self._arguments = section._arguments | self._own
        rows = self._arguments.rows(_KNOWN)
        tight, _ = as_airways(rows, check_description(rows), np.ones(rows.count, dtype=bool))
        read_airways(tight)
        rows.adopt(tight.findings)
        self._notes = self._arguments.settle(rows, already_said=section._notes)

    @property
    def section(self) -> Section:
        """The cross-section."""
        return self._section

    @property
    def length(self) -> Quantity:
        """The length from the fan to the face, in m."""
        lengths = np.broadcast_to(self._own.values["length"], self._arguments.shape)
        return quantity(lengths.copy(), LENGTH)

    def solve(
        self,
        face_airflow: Dimensional | None = None,
        fan: Fan | None = None,
        air: Air | None = None,
        *,
        fan_pressure: Dimensional | None = None,
        fans_in_series: Plain | None = None,
        fan_spacing: Dimensional | None = None,
        fans_in_parallel: Plain | None = None,
        fan_speed: Dimensional | None = None,
        blade_angle: Dimensional | Plain | None = None,
        fan_condition: Dimensional | Plain | None = None,
        fan_airflow: Dimensional | None = None,
        static_pressure: Dimensional | None = None,
        law: str = DEFAULT_LAW,
    ) -> DuctFlow:
        """Calculate the airflows and pressures in the duct.

        Give `face_airflow` to find the operating point that a fan needs. Give `fan` or
        `fan_pressure` to find what reaches the face. Give both to check that the fan is enough.

        With a measured `face_airflow`, `fan_airflow` and `static_pressure`, ventres finds the
        duct's leakage and k factor.

        Parameters
        ----------
        face_airflow : str or Quantity, optional
            The required or measured airflow at the face, such as "10 m3/s".
        fan : Fan, optional
            The fan, at the end away from the face.
        air : Air, optional
            The air. The default is 1.2 kg/m³ at 20 °C.
        fan_pressure : str or Quantity, optional
            A fixed total pressure, such as "2 kPa", in place of `fan`.
        fans_in_series, fans_in_parallel : float or array_like, optional
            The number of these fans in series, and in parallel. The default is 1.
        fan_spacing : str or Quantity, optional
            The distance from each of the fans in series to the next, such as "300 m", starting at
            the end away from the face. By default the fans are together.
        fan_speed : str or Quantity, optional
            The fan's speed, such as "1450 rpm" or "80 %".
        blade_angle : str, Quantity or float, optional
            The fan's blade angle, such as "30 deg".
        fan_condition : str or float, optional
            The share of its curve's pressure that a worn fan gives, such as "90 %".
        fan_airflow : str or Quantity, optional
            The measured airflow at the fan, such as "12 m3/s".
        static_pressure : str or Quantity, optional
            The measured static pressure in the duct at the fan, such as "1.5 kPa".
        law : str, optional
            The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

        Returns
        -------
        DuctFlow
            The results, in SI units.

        Examples
        --------
        >>> tight = Duct(diameter="1 m", length="100 m", k="0.003 kg/m3", leakage="0 mm2/m2")
        >>> print(round(tight.solve("10 m3/s").static_pressure, 1))  # k L per Q² / A³
        194.5 pascal
        """
        air = air_or_standard(air)
        if "end_dry_bulb" in air._arguments.values:
            raise VentresError("air: a duct's air has one density. Leave out end_temperature.")
        if fan is not None:
            require("fan", fan, Fan)
        asked = _read(
            fan=None if fan is None else _FAN,
            fan_pressure=fan_pressure,
            fans_in_series=fans_in_series,
            fan_spacing=fan_spacing,
            fans_in_parallel=fans_in_parallel,
            blade_angle=blade_angle,
            fan_condition=fan_condition,
            fan_airflow=fan_airflow,
            static_pressure=static_pressure,
        )
        asked |= Arguments.read(face_airflow=(fields.FACE, face_airflow))
        arguments = self._arguments | air._arguments | asked.replaced(**speed_cells(fan_speed))
        rows = arguments.rows(_KNOWN)
        solved = calculate_ducts(rows, {} if fan is None else {_FAN: fan._model}, find_law(law))
        notes = arguments.settle(rows, already_said=self._notes + air._notes)
        return DuctFlow(rows.typed, solved, arguments.shape, notes)

    def __repr__(self) -> str:
        return f"Duct({', '.join([repr(self._section), *self._own.show(fields.INPUTS)])})"


def _read(**given: Any) -> Arguments:
    return Arguments.read(**{key: (fields.INPUTS[key], value) for key, value in given.items()})
