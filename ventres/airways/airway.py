"""Airways of the Python API."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self, TypedDict, Unpack

import numpy as np

from ventres.airways import fields
from ventres.airways.air import Air, air_or_standard
from ventres.airways.calculation import calculate, drive
from ventres.airways.description import read_airways
from ventres.airways.result import FlowResults
from ventres.airways.sections import Circle, Section
from ventres.arrays import Floats
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments, Dimensional, Immutable, Plain, quantity, si
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.units.kinds import LENGTH, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity


class Losses(TypedDict, total=False):
    """The keywords of `Airway` for friction, shock losses and equipment."""

    roughness: Dimensional | None
    k: Dimensional | None
    chezy_darcy_f: Plain | None
    darcy_weisbach_lambda: Plain | None
    lining: str | None
    resistance: Dimensional | None
    shock_factor: Plain | None
    equivalent_length: Dimensional | None
    fittings: str | None
    added_resistance: Dimensional | None
    regulator_opening: Dimensional | None
    obstructed_area: Dimensional | None
    bunton_length: Dimensional | None
    bunton_spacing: Dimensional | None
    frontal_area: Dimensional | None
    obstruction_spacing: Dimensional | None
    parallel_airways: Plain | None
    drag_coefficient: Plain | None
    conveyances: str | None


class Flow(FlowResults):
    """The results of air passing through an airway. `Airway.flow` returns it.

    Each result is an attribute: a quantity in SI units, with the same array shape as the inputs.

    Attributes
    ----------
    airway : Airway
        The airway that the air passes through.

    Examples
    --------
    >>> print(round(Airway(resistance="0.05 Ns2/m8").flow("40 m3/s").air_power.to("kW"), 3))
    3.2 kilowatt
    """

    def __init__(self, airway: Airway, *results: Any) -> None:
        super().__init__(*results)
        self._airway = airway

    @property
    def airway(self) -> Airway:
        return self._airway


class Airway(Immutable):
    """An airway, with its cross-section, its length and its friction.

    Give the friction by one of `roughness`, `k`, `chezy_darcy_f`, `darcy_weisbach_lambda` and
    `lining`. Or give a known `resistance`, which needs no section or length. Shock losses add up.
    Any argument may be an array.

    Parameters
    ----------
    section : Section, optional
        The cross-section, such as ``Circle("5 m")``. If it varies, give a `Taper` or `Profiles`.
    length : str or Quantity, optional
        The length, such as "400 m".
    elevation_change : str or Quantity, optional
        The end's elevation minus the start's, such as "-100 m". The default is level.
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
        A door, stopping or regulator in series, at 1.2 kg/m³, such as "5 Ns2/m8".
    regulator_opening : str or Quantity, optional
        The open area of a sharp-edged regulator, such as "1 m2".
    obstructed_area : str or Quantity, optional
        The area that is blocked along the whole airway, such as "2 m2".
    bunton_length, bunton_spacing : str or Quantity, optional
        The total length of the buntons in one set, and the distance between sets, such as "3 m".
    frontal_area : str or Quantity, optional
        The area of one repeated obstruction, facing the air, such as "1 m2".
    obstruction_spacing : str or Quantity, optional
        The distance between repeated obstructions, such as "5 m".
    parallel_airways : float or array_like, optional
        The number of identical airways side by side. Flows are their total.
    drag_coefficient : float or array_like, optional
        The drag coefficient of one repeated obstruction, with no unit.
    conveyances : str, optional
        The cages or skips in a shaft, such as "two skips".

    Examples
    --------
    >>> print(round(Airway(resistance="0.05 Ns2/m8").flow("40 m3/s").pressure_drop, 6))
    80.0 pascal
    """

    def __init__(
        self,
        section: Section | None = None,
        *,
        length: Dimensional | None = None,
        elevation_change: Dimensional | None = None,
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
        regulator_opening: Dimensional | None = None,
        obstructed_area: Dimensional | None = None,
        bunton_length: Dimensional | None = None,
        bunton_spacing: Dimensional | None = None,
        frontal_area: Dimensional | None = None,
        obstruction_spacing: Dimensional | None = None,
        parallel_airways: Plain | None = None,
        drag_coefficient: Plain | None = None,
        conveyances: str | None = None,
    ) -> None:
        own = _read(
            length=length,
            elevation_change=elevation_change,
            roughness=roughness,
            k=k,
            chezy_darcy_f=chezy_darcy_f,
            darcy_weisbach_lambda=darcy_weisbach_lambda,
            lining=lining,
            resistance=resistance,
            shock_factor=shock_factor,
            equivalent_length=equivalent_length,
            fittings=fittings,
            added_resistance=added_resistance,
            regulator_opening=regulator_opening,
            obstructed_area=obstructed_area,
            bunton_length=bunton_length,
            bunton_spacing=bunton_spacing,
            frontal_area=frontal_area,
            obstruction_spacing=obstruction_spacing,
            parallel_airways=parallel_airways,
            drag_coefficient=drag_coefficient,
            conveyances=conveyances,
        )
        self._adopt(section, own)

    def _adopt(self, section: Section | None, own: Arguments) -> None:
        if section is not None and not isinstance(section, Section):
            raise VentresError(
                f'section: {section!r} is not a Section. Use Circle("5 m"), for example.'
            )
        self._section, self._own = section, own
        self._arguments = section._arguments | own if section else own
        rows = self._arguments.rows(fields.INPUTS)
        self._airways = read_airways(rows)
        self._notes = self._arguments.settle(rows, already_said=section._notes if section else ())

    def _scaled(self, factor: Floats) -> Self:
        airway = object.__new__(type(self))
        airway._adopt(self.section._scaled(factor), self._own)
        return airway

    @property
    def section(self) -> Section:
        """The cross-section."""
        if self._section is None:
            raise VentresError("This airway has a resistance and no section.")
        return self._section

    @property
    def length(self) -> Quantity:
        """The length, in m."""
        if np.isnan(self._airways.length).any():
            raise VentresError("This airway has a resistance and no length.")
        return quantity(self._airways.length.reshape(self._arguments.shape), LENGTH)

    @property
    def elevation_change(self) -> Quantity:
        """The end's elevation minus the start's, in m."""
        return quantity(self._airways.rise.reshape(self._arguments.shape), LENGTH)

    def flow(
        self,
        airflow: Dimensional | None = None,
        air: Air | None = None,
        *,
        velocity: Dimensional | None = None,
        mass_flow: Dimensional | None = None,
        law: str = DEFAULT_LAW,
    ) -> Flow:
        """Calculate the pressure drop and the other results at a given flow.

        Give one of `airflow`, `velocity` and `mass_flow`. A negative flow runs from end to start.
        With no flow, the result still has a resistance, which assumes fully rough flow.

        Parameters
        ----------
        airflow : str or Quantity, optional
            The airflow, such as "60 m3/s".
        air : Air, optional
            The air. The default is 1.2 kg/m³ at 20 °C.
        velocity : str or Quantity, optional
            The mean velocity, such as "5 m/s".
        mass_flow : str or Quantity, optional
            The mass flow, such as "72 kg/s".
        law : str, optional
            The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

        Returns
        -------
        Flow
            The results, in SI units.

        Examples
        --------
        >>> print(round(Airway(resistance="0.05 Ns2/m8").flow("-40 m3/s").pressure_drop, 6))
        -80.0 pascal
        """
        return self._flow(_read(airflow=airflow, velocity=velocity, mass_flow=mass_flow), air, law)

    def flow_at(
        self, pressure_drop: Dimensional, air: Air | None = None, *, law: str = DEFAULT_LAW
    ) -> Flow:
        """Find the airflow that a given pressure drop drives through the airway.

        Parameters
        ----------
        pressure_drop : str or Quantity
            The frictional pressure drop, such as "80 Pa".
        air : Air, optional
            The air. The default is 1.2 kg/m³ at 20 °C.
        law : str, optional
            The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

        Returns
        -------
        Flow
            The results, in SI units.

        Examples
        --------
        >>> print(round(Airway(resistance="0.05 Ns2/m8").flow_at("80 Pa").airflow, 9))
        40.0 meter ** 3 / second
        """
        air = air_or_standard(air)
        drop = Arguments.read(pressure_drop=(fields.PRESSURE_DROP, pressure_drop))
        arguments = self._arguments | air._arguments | drop
        rows = arguments.rows(fields.INPUTS | fields.RESULTS)
        airflow = drive(rows, find_law(law))
        arguments.settle(rows, quietly=True)
        return self._flow(Arguments().replaced(airflow=airflow.reshape(arguments.shape)), air, law)

    def _flow(self, flow: Arguments, air: Air | None, law: str) -> Flow:
        air = air_or_standard(air)
        arguments = self._arguments | air._arguments | flow
        rows = arguments.rows(fields.INPUTS)
        results = calculate(rows, find_law(law))
        notes = arguments.settle(rows, already_said=self._notes + air._notes)
        return Flow(self, rows.typed, results, arguments.shape, find_law(law).name, notes)

    def __repr__(self) -> str:
        section = [repr(self._section)] if self._section else []
        return f"{type(self).__name__}({', '.join(section + self._own.show(fields.INPUTS))})"


class Drift(Airway):
    """A level or inclined airway.

    Parameters
    ----------
    section : Section
        The cross-section, such as ``Circle("5 m")``.
    length : str or Quantity
        The length, such as "400 m".
    elevation_change : str or Quantity, optional
        The end's elevation minus the start's, such as "-100 m". The default is level.
    **losses
        The friction, shock losses and equipment, with the same keywords as `Airway`.

    Examples
    --------
    >>> from ventres import Rectangle
    >>> drift = Drift(Rectangle("4 m", "4 m"), "100 m", k="0.01 kg/m3")
    >>> print(round(drift.flow("64 m3/s").pressure_drop, 6))
    16.0 pascal
    """

    def __init__(
        self,
        section: Section,
        length: Dimensional,
        *,
        elevation_change: Dimensional | None = None,
        **losses: Unpack[Losses],
    ) -> None:
        super().__init__(section, length=length, elevation_change=elevation_change, **losses)


class Shaft(Airway):
    """A vertical airway that starts at its top, so that a positive flow is downcast.

    Parameters
    ----------
    section : Section, optional
        The cross-section, such as ``Circle("5 m")``.
    diameter : str or Quantity, optional
        The diameter of a round shaft, such as "5 m", in place of `section`.
    depth : str or Quantity
        The depth from top to bottom, such as "400 m".
    **losses
        The friction, shock losses and equipment, with the same keywords as `Airway`.

    Examples
    --------
    >>> shaft = Shaft(diameter="5 m", depth="400 m", roughness="5 mm")
    >>> air = Air(temperature="20 degC", density="1.2 kg/m3", pressure="100 kPa")
    >>> print(round(shaft.bottom_pressure("150 m3/s", air), 2))
    104651.84 pascal
    """

    def __init__(
        self,
        section: Section | None = None,
        *,
        diameter: Dimensional | None = None,
        depth: Dimensional,
        **losses: Unpack[Losses],
    ) -> None:
        if (section is None) == (diameter is None):
            raise VentresError("A shaft needs either a diameter or a section, and not both.")
        if unknown := losses.keys() - Losses.__annotations__.keys():
            raise TypeError(f"Shaft() got an unexpected keyword argument {min(unknown)!r}")
        si("depth", depth, LENGTH, least=0)
        self._adopt(section if diameter is None else Circle(diameter), _read(depth=depth, **losses))

    @property
    def depth(self) -> Quantity:
        """The depth, in m."""
        return self.length

    def bottom_pressure(
        self, airflow: Dimensional, air: Air, *, upcast: bool = False, law: str = DEFAULT_LAW
    ) -> Quantity:
        """Calculate the barometric pressure at the bottom of the shaft.

        Parameters
        ----------
        airflow : str or Quantity
            The airflow, such as "60 m3/s".
        air : Air
            The air at the top, with its pressure, even in an upcast shaft.
        upcast : bool, optional
            Whether the air moves up. The airflow must then be positive.
        law : str, optional
            The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

        Returns
        -------
        Quantity
            The absolute pressure, in Pa.

        Examples
        --------
        >>> shaft = Shaft(diameter="5 m", depth="100 m", resistance="0.05 Ns2/m8")
        >>> top = Air(density="1.2 kg/m3", pressure="100 kPa")
        >>> print(round(shaft.bottom_pressure("40 m3/s", top, upcast=True), 1))
        101256.8 pascal
        """
        flow = _read(airflow=airflow)
        if upcast:
            if np.any(flow.values["airflow"] < 0):
                raise VentresError("airflow: with upcast=True, the airflow must be positive.")
            flow = flow.replaced(airflow=-si("airflow", airflow, VOLUME_FLOW))
        return self._flow(flow, air, law).end_pressure


def airway_of(outline: Arguments, own: Arguments) -> Airway:
    """An `Airway` from arguments that are already converted."""
    section, airway = object.__new__(Section), object.__new__(Airway)
    if outline.values:
        section._adopt(outline)
    airway._adopt(section if outline.values else None, own)
    return airway


def _read(**given: Any) -> Arguments:
    if isinstance(
        given.get("fittings"), list | tuple
    ):  # One airway's, and not an array of airways.
        given["fittings"] = "; ".join(map(str, given["fittings"]))
    return Arguments.read(**{key: (fields.INPUTS[key], value) for key, value in given.items()})
