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
    """A leaky duct to a heading, with a `diameter` or any `section`. Any argument may be an array.

    Its wall and local losses are as `Airway` takes them, and an `added_resistance` stands at the
    fan. `leakage` is the area of the leaks over that of the wall; or give a `leakage_coefficient`,
    in L/s from 100 m at 1 kPa. `system` is "forcing", unless it is given as "exhausting".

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
        return self._section

    @property
    def length(self) -> Quantity:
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
        fans_in_parallel: Plain | None = None,
        fan_speed: Dimensional | None = None,
        blade_angle: Dimensional | Plain | None = None,
        fan_condition: Dimensional | Plain | None = None,
        fan_airflow: Dimensional | None = None,
        static_pressure: Dimensional | None = None,
        law: str = DEFAULT_LAW,
    ) -> DuctFlow:
        """The duty for a face airflow; what a `fan` or a fixed `fan_pressure` delivers; or both.

        With a measured `face_airflow`, `fan_airflow` and `static_pressure`, it finds the duct's
        own leakage and k.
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
