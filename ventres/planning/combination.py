"""Airways in series and in parallel."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ventres.airways.air import Air, air_or_standard
from ventres.airways.airway import Airway, Flow
from ventres.arrays import Floats, Ints
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments, Dimensional, Immutable, common_shape, quantity, si
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.physics.roots import solve_positive
from ventres.planning.trials import Trials
from ventres.units.kinds import PRESSURE, RESISTANCE, VOLUME_FLOW

if TYPE_CHECKING:
    from ventres.units.registry import Quantity

Part: TypeAlias = "Airway | _Combination"


@dataclass(frozen=True)
class CombinedFlow:
    """The flow through airways in series or in parallel.

    Attributes
    ----------
    airflow : Quantity
        The total airflow, in m³/s.
    pressure_drop : Quantity
        The pressure drop across the whole combination, in Pa.
    resistance : Quantity
        The combined resistance at 1.2 kg/m³, in Ns²/m⁸. It is NaN at zero flow.
    parts : tuple of Flow or CombinedFlow
        Each member's own result, in order.

    Examples
    --------
    >>> twins = Parallel(Airway(resistance="0.4 Ns2/m8"), Airway(resistance="0.1 Ns2/m8"))
    >>> print(round(twins.flow("30 m3/s").parts[0].pressure_drop, 6))
    40.0 pascal
    """

    airflow: Quantity
    pressure_drop: Quantity
    resistance: Quantity  # At 1.2 kg/m³. It is NaN at zero flow.
    parts: tuple[Flow | CombinedFlow, ...]


class _Combination(Immutable):
    def __init__(self, *parts: Part) -> None:
        if not parts or not all(isinstance(part, Airway | _Combination) for part in parts):
            raise VentresError(f"{type(self).__name__} takes airways, or other combinations.")
        self._parts = parts

    def _airways(self) -> Iterator[Airway]:
        for part in self._parts:
            yield from [part] if isinstance(part, Airway) else part._airways()

    def flow(
        self, airflow: Dimensional, air: Air | None = None, *, law: str = DEFAULT_LAW
    ) -> CombinedFlow:
        """Calculate the pressure drop at a total airflow, and each member's share.

        The air has one density throughout. If the density changes, use a `Network`.

        Parameters
        ----------
        airflow : str or Quantity
            The airflow, such as "60 m3/s".
        air : Air, optional
            The air. The default is 1.2 kg/m³ at 20 °C.
        law : str, optional
            The name of a friction law in ``ventres.friction.LAWS``. The default is Colebrook's.

        Returns
        -------
        CombinedFlow
            The results of the whole, and of each member.

        Examples
        --------
        >>> twins = Parallel(Airway(resistance="0.4 Ns2/m8"), Airway(resistance="0.1 Ns2/m8"))
        >>> print(round(twins.flow("30 m3/s").pressure_drop, 6))
        40.0 pascal
        """
        search = _Search(self, si("airflow", airflow, VOLUME_FLOW), air, law)
        return search.result(self, search.size)

    def flow_at(
        self, pressure_drop: Dimensional, air: Air | None = None, *, law: str = DEFAULT_LAW
    ) -> CombinedFlow:
        """Find the total airflow at a pressure drop, and each member's share.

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
        CombinedFlow
            The results of the whole, and of each member.

        Examples
        --------
        >>> twins = Parallel(Airway(resistance="0.4 Ns2/m8"), Airway(resistance="0.1 Ns2/m8"))
        >>> print(round(twins.flow_at("40 Pa").airflow, 6))
        30.0 meter ** 3 / second
        """
        search = _Search(self, si("pressure_drop", pressure_drop, PRESSURE), air, law)
        return search.result(self, search.airflow(self, search.size, search.every))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self._parts))})"


class Series(_Combination):
    """Airways one after another. They have the same airflow, and their pressure drops add up.

    Parameters
    ----------
    *parts : Airway, Series or Parallel
        The members, in order.

    Examples
    --------
    >>> both = Series(Airway(resistance="0.4 Ns2/m8"), Airway(resistance="0.1 Ns2/m8"))
    >>> print(round(both.flow("10 m3/s").pressure_drop, 6))
    50.0 pascal
    """


class Parallel(_Combination):
    """Airways side by side. They have the same pressure drop, and their airflows add up.

    Parameters
    ----------
    *parts : Airway, Series or Parallel
        The members, all between the same two points.

    Examples
    --------
    >>> twins = Parallel(Airway(resistance="0.4 Ns2/m8"), Airway(resistance="0.1 Ns2/m8"))
    >>> [round(part.airflow.magnitude) for part in twins.flow("30 m3/s").parts]
    [10, 20]
    """


class _Search:
    """Find the flows in a combination. It works on absolute values, and restores the sign last."""

    def __init__(self, whole: _Combination, given: Floats, air: Air | None, law: str) -> None:
        air = air_or_standard(air)
        self.air = Air(temperature=air.temperature, density=air.density)
        self.law, airways = law, list(whole._airways())
        shapes = {f"airway {i + 1}": np.empty(a._arguments.shape) for i, a in enumerate(airways)}
        self.shape = common_shape(
            shapes | {"air": air.density.magnitude, "the airflow or pressure drop": given}
        )
        flat = np.broadcast_to(given, self.shape).ravel()
        self.size, self.sign, self.every = np.abs(flat), np.sign(flat), np.arange(flat.size)
        self.trials = {
            id(airway): Trials.of(
                airway._arguments | self.air._arguments, self.shape, find_law(law)
            )
            for airway in airways
        }

    def square_law(self, part: Part, rows: Ints) -> Floats:
        """Return p / Q² at 1 m³/s. Unless the resistance is fixed, it is an initial estimate."""
        if isinstance(part, Airway):
            return self.trials[id(part)].drop(np.ones(rows.size), rows)
        members = np.array([self.square_law(member, rows) for member in part._parts])
        if isinstance(part, Series):
            return np.asarray(members.sum(axis=0))
        if np.any(members == 0):
            raise VentresError(
                "An airway with no resistance would take all of the air. Give that airway a "
                "resistance."
            )
        return np.asarray((members**-0.5).sum(axis=0) ** -2)

    def is_square_law(self, part: Part) -> bool:
        airways = [part] if isinstance(part, Airway) else part._airways()
        return all("roughness" not in airway._arguments.values for airway in airways)

    def drop(self, part: Part, airflow: Floats, rows: Ints) -> Floats:
        if isinstance(part, Airway):
            return self.trials[id(part)].drop(airflow, rows)
        if isinstance(part, Series):
            return np.asarray(
                np.sum([self.drop(member, airflow, rows) for member in part._parts], axis=0)
            )
        guess = self.square_law(part, rows) * airflow**2
        return self._invert(self.airflow, part, airflow, guess, rows)

    def airflow(self, part: Part, drop: Floats, rows: Ints) -> Floats:
        if isinstance(part, Parallel):
            return np.asarray(
                np.sum([self.airflow(member, drop, rows) for member in part._parts], axis=0)
            )
        square_law = self.square_law(part, rows)
        if np.any(square_law == 0):
            raise VentresError("No airflow gives a pressure drop where there is no resistance.")
        return self._invert(self.drop, part, drop, np.sqrt(drop / square_law), rows)

    def _invert(
        self,
        forward: Callable[[Part, Floats, Ints], Floats],
        part: Part,
        target: Floats,
        guess: Floats,
        rows: Ints,
    ) -> Floats:
        if self.is_square_law(part):
            return guess
        some, found = np.flatnonzero(target > 0), np.zeros_like(guess)
        found[some] = solve_positive(
            lambda x, index: np.log(forward(part, x, rows[some[index]]) / target[some[index]]),
            guess[some],
        )
        return found

    def result(self, part: _Combination, airflow: Floats) -> CombinedFlow:
        drop = self.drop(part, airflow, self.every)
        members: list[Flow | CombinedFlow] = []
        for member in part._parts:
            share = airflow if isinstance(part, Series) else self.airflow(member, drop, self.every)
            if isinstance(member, Airway):
                signed = Arguments().replaced(airflow=self._signed(share))
                members.append(member._flow(signed, self.air, self.law))
            else:
                members.append(self.result(member, share))
        with np.errstate(invalid="ignore"):
            actual = (drop / airflow**2).reshape(self.shape)
        return CombinedFlow(
            quantity(self._signed(airflow), VOLUME_FLOW),
            quantity(self._signed(drop), PRESSURE),
            quantity(actual * STANDARD_DENSITY / self.air.density.magnitude, RESISTANCE),
            tuple(members),
        )

    def _signed(self, size: Floats) -> Floats:
        return np.reshape(self.sign * size, self.shape)
