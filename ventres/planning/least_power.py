"""Search for the settings that meet every demand with the least shaft power.

A search first lessens the shortfalls, and then the power, each by sequential quadratic programming.
It keeps the densities as they are. In compressible air they are then solved again, and the search
is repeated until they settle.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from ventres.arrays import Floats
from ventres.errors import VentresError, refusal
from ventres.network.balance import at_conditions, find_balance
from ventres.network.real_air import RealAir
from ventres.planning.state import PlanState, Task

_AIM = 2e-6  # The margin that is aimed at, so that rounding never fails a requirement.
_MOST_STEPS, _MOST_ROUNDS, _MOST_RESTARTS = 150, 12, 4
_MOST_SLACKS = 50  # Any further shortfalls share the last of them.
_SAME = 1e-4  # of the power or the shortfall. A smaller gain is no reason to prefer a plan.
_AT_BOUND = 1e-8
_SMALL = 5000  # airways × settings. Up to this, more starts cost little.

_Function = Callable[[Floats], Floats]


class _Lost(VentresError):
    """The network has no solution at some settings."""


def state_at(task: Task, settings: Floats, near: PlanState | None = None) -> PlanState:
    """Solve the mine in full, or quickly in the air of a state that is `near`."""
    circuit, start = task.adjustable.circuit_at(task.circuit, settings), near and near.balance
    balance = at_conditions(circuit, start.conditions, start) if start else find_balance(circuit)
    if start and not balance.converged:
        balance = at_conditions(circuit, start.conditions)
    if not balance.converged:
        raise _Lost
    return PlanState(task, settings, circuit, balance, near.spread if near else None)


def felt_resistances(state: PlanState) -> Floats:
    """The resistance of all that is in series with each regulator: adding it cuts the air by √2."""
    rows, mass = state.task.adjustable.regulators, state.balance.mass
    if not rows.size:
        return np.zeros(0)
    unit = 1.0 * (rows[:, None] == np.arange(mass.size))
    conductance = -state.response.to(unit)[0][np.arange(rows.size), rows]
    flow = np.maximum(np.abs(mass[rows]), 0.02 * np.abs(mass).max())
    return np.asarray(np.clip(1 / np.maximum(2 * conductance * flow, 1e-9), 1e-3, 10))


class Search:
    """One task in the search's own variables, x: each speed, and each √(R₀ / (R₀ + R)).

    With R₀ the resistance that a regulator works against, the airflows are nearly linear in x.
    """

    def __init__(self, task: Task, felt: Floats) -> None:
        self.task, self.felt = task, felt
        ends = [self.variables(s) for s in (task.adjustable.least, task.adjustable.most)]
        self.low, self.high = np.minimum(*ends), np.maximum(*ends)

    def variables(self, settings: Floats) -> Floats:
        speeds, resistances = self.task.adjustable.split(settings)
        return np.asarray(np.r_[speeds, np.sqrt(self.felt / (self.felt + resistances))])

    def settings(self, x: Floats) -> Floats:
        adjustable = self.task.adjustable
        x = np.where(x > self.high - _AT_BOUND, self.high, np.maximum(x, self.low))
        speeds, opened = adjustable.split(x)
        settings = np.concatenate([speeds, self.felt * (1 / opened**2 - 1)])
        return np.asarray(np.clip(settings, adjustable.least, adjustable.most))

    def gradients(self, state: PlanState) -> tuple[Floats, Floats]:
        """The gradients on x, of the power and of each margin."""
        speeds, opened = self.task.adjustable.split(self.variables(state.settings))
        chain = np.concatenate([np.ones(speeds.size), -2 * self.felt / opened**3])
        return state.gradients[0] * chain, state.gradients[1] * chain

    def _walk(
        self, start: PlanState, seen: Callable[[PlanState], None]
    ) -> Callable[[Floats], PlanState]:
        """A function from x to its state. Each solve starts from the one before."""
        last, at = start, self.variables(start.settings)

        def state(x: Floats) -> PlanState:
            nonlocal last, at
            if not np.array_equal(x[: at.size], at):
                at = x[: at.size].copy()
                last = state_at(self.task, self.settings(at), last)
                seen(last)
            return last

        return state

    def _minimise(
        self,
        x: Floats,
        cost: tuple[Callable[[Floats], float], _Function],
        margins: tuple[_Function, _Function],
    ) -> None:
        """Run the optimiser. Each pair is a function and its gradient. Any further x is a slack."""
        from scipy.optimize import Bounds, minimize

        slacks = np.zeros(x.size - self.low.size)
        bounds = Bounds(np.r_[self.low, slacks], np.r_[self.high, slacks + np.inf])
        with warnings.catch_warnings(), suppress(_Lost):
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            minimize(  # type: ignore[call-overload]  # Its stubs want float64 and one dimension.
                cost[0],
                x,
                jac=cost[1],
                method="SLSQP",
                bounds=bounds,
                constraints={"type": "ineq", "fun": margins[0], "jac": margins[1]},
                options={"maxiter": _MOST_STEPS, "ftol": 2e-7},
            )

    def _lessen_shortfall(self, start: PlanState) -> PlanState:
        """Minimise the sum of the shortfalls, and keep every demand that is already met."""
        best, count = start, self.low.size
        short = np.argsort(start.margins)[: (start.margins < _AIM).sum()]
        shares = np.zeros((start.margins.size, min(short.size, _MOST_SLACKS)))
        shares[short, np.minimum(np.arange(short.size), _MOST_SLACKS - 1)] = 1
        slope = np.r_[np.zeros(count), self.task.demands.weights @ shares]

        def seen(state: PlanState) -> None:
            nonlocal best
            best = state if state.shortfall <= best.shortfall else best

        at = self._walk(start, seen)
        slacks = (shares * (_AIM - start.margins)[:, None]).max(axis=0)
        self._minimise(
            np.r_[self.variables(start.settings), slacks],
            (lambda x: float(slope @ x), lambda _: slope),
            (
                lambda x: at(x).margins + shares @ x[count:] - _AIM,
                lambda x: np.hstack([self.gradients(at(x))[1], shares]),
            ),
        )
        return best

    def _lessen_power(self, start: PlanState) -> PlanState:
        """Minimise the power. The result is the best state on the way that meets the demands."""
        best, scale = start, max(abs(start.power.shaft), 1.0)
        floor = np.minimum(_AIM, start.margins - 1e-9)

        def seen(state: PlanState) -> None:
            nonlocal best
            if (state.margins >= floor - _AIM).all() and not state.unmet.any():
                best = state if state.power.shaft < best.power.shaft else best

        at = self._walk(start, seen)
        self._minimise(
            self.variables(start.settings),
            (lambda x: at(x).power.shaft / scale, lambda x: self.gradients(at(x))[0] / scale),
            (lambda x: at(x).margins - floor, lambda x: self.gradients(at(x))[1]),
        )
        return best

    def _in_this_air(self, state: PlanState, restarts: int) -> PlanState:
        for _ in range(restarts):
            if state.shortfall:
                before, state = state, self._lessen_shortfall(state)
                if state.shortfall > (1 - _SAME) * before.shortfall:
                    break
        for _ in range(0 if state.unmet.any() else restarts):
            before, state = state, self._lessen_power(state)
            if before.power.shaft - state.power.shaft <= _SAME * abs(before.power.shaft):
                break
        return state

    def descend(self, settings: Floats, restarts: int = _MOST_RESTARTS) -> PlanState:
        """The local optimum that these settings lead to, or else the least shortfall."""
        state = self._in_this_air(state_at(self.task, settings), restarts)
        if not isinstance(self.task.circuit.air, RealAir):
            return state
        for _ in range(_MOST_ROUNDS):
            planned, state = state, state_at(self.task, state.settings)
            moved = np.abs(state.margins - planned.margins).max()
            if moved < _SAME and state.unmet.any() == planned.unmet.any():
                break
            # Once the air has nearly settled, only the small shortfalls are left to mend.
            nearly = moved < _SAME and state.shortfall > 0
            state = self._lessen_shortfall(state) if nearly else self._in_this_air(state, 1)
        else:
            state = state_at(self.task, state.settings)
        return state

    def starts(self) -> Iterator[Floats]:
        """The present settings; full speed with open regulators; and some others, seeded."""
        adjustable, random = self.task.adjustable, np.random.default_rng(0)
        present = np.clip(adjustable.before, adjustable.least, adjustable.most)
        yield present
        if not np.allclose(present, self.settings(self.high)):
            yield self.settings(self.high)
        is_small = self.low.size * self.task.boosted.size <= _SMALL
        for _ in range(6 if is_small else 1):
            part = random.uniform(0.1, 1, self.low.size)
            yield self.settings(self.low + part * (self.high - self.low))


def _is_better(one: PlanState, other: PlanState) -> bool:
    if one.unmet.any() != other.unmet.any():
        return not one.unmet.any()
    if abs(one.shortfall - other.shortfall) > _SAME:
        return one.shortfall < other.shortfall
    gain = other.power.shaft - one.power.shaft
    return not one.unmet.any() and gain > _SAME * abs(other.power.shaft)


@np.errstate(all="ignore")
def least_power(task: Task) -> tuple[Search, PlanState]:
    """The best state from several starts. If none meets the demands, it has the least shortfall."""
    adjustable, best = task.adjustable, None
    opened = np.r_[adjustable.split(adjustable.before)[0], adjustable.split(adjustable.least)[1]]
    felt: Floats = np.ones(adjustable.regulators.size)
    with suppress(VentresError):
        felt = felt_resistances(state_at(task, opened))
    search = Search(task, felt)
    for start in search.starts():
        with suppress(VentresError):  # The mine may have no solution at a start.
            state = search.descend(start)
            best = state if best is None or _is_better(state, best) else best
    if best is None:
        raise refusal(
            "no-plan",
            "the network has no solution at the settings that ventres tried. Check the fans' "
            "curves and their Maximum fan speed.",
        )
    return search, best
