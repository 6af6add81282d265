"""Find the smallest change of resistances that explains the readings.

It is the most probable u. Gauss-Newton steps are taken in the space of the readings, which are
fewer than the airways:

    u = P Hᵀ (H P Hᵀ + V)⁻¹ (misfit + H u),

where V holds the readings' variances, and those in P are widened at each step by how far each is
out. See `prior` for u and P, and `response` for H.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.calibration.prior import Prior
from ventres.calibration.readings import Readings
from ventres.calibration.response import Response, modelled, with_errors
from ventres.errors import VentresError
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance, find_balance

MOST_STEPS = 200
_SETTLED = 2e-4  # for each reading: a fall in the cost that no reading could tell from nothing


@dataclass(frozen=True)
class Estimate:
    """A trial model. `own` and `linings` make up its `unknowns`. `values` is `modelled`.

    `logarithms` are of the factor on each resistance and then on each fan, and `slopes` are their
    derivatives by the unknowns.
    """

    own: Floats
    linings: Floats
    unknowns: Floats
    logarithms: Floats
    slopes: Floats
    circuit: Circuit
    balance: Balance
    values: Floats

    @property
    def x(self) -> Floats:
        """Each airway's ln (R / R before)."""
        return self.logarithms[: self.values.shape[1]]

    @property
    def fan_factors(self) -> Floats:
        """On the pressure of each of the `fan_rows`."""
        return np.exp(self.logarithms[self.values.shape[1] :])

    @cached_property
    def response(self) -> Response:
        return Response(self.circuit, self.balance, self.slopes)

    def at(self, readings: Readings) -> Floats:
        return self.values[readings.quantity, readings.row]

    def misfit(self, readings: Readings) -> Floats:
        return readings.value - self.at(readings)


def bent(step: Floats) -> Floats:
    """Shorten a linear step in ln R. A step of 99 asks for 100 times the resistance, not e^99."""
    return np.asarray(np.sign(step) * np.log1p(np.abs(step)))


@dataclass(frozen=True)
class Fitter:
    """Fit a circuit to readings.

    `circuit` has its resistances as whole ones. `on_step` is told of each step that is taken.
    """

    circuit: Circuit
    prior: Prior
    on_step: Callable[[], None] = lambda: None

    def with_variance(self, index: Ints | int, variance: float) -> "Fitter":
        own = self.prior.own.copy()
        own[index] = variance
        return replace(self, prior=self.prior.widened(own))

    def estimate(self, own: Floats, linings: Floats, start: Balance | None) -> Estimate | None:
        """The model at these errors; None if its network has no solution."""
        unknowns = self.prior.unknowns(own, linings)
        x, slopes = self.prior.logarithms(unknowns)
        circuit = with_errors(self.circuit, x)
        try:
            balance = find_balance(circuit, start)
        except VentresError:
            return None
        if not balance.converged:
            return None
        values = modelled(circuit, balance)
        return Estimate(own, linings, unknowns, x, slopes, circuit, balance, values)

    def cost(self, estimate: Estimate, readings: Readings) -> float:
        """Minus the logarithm of an estimate's probability."""
        misfits = float(((estimate.misfit(readings) / readings.deviation) ** 2).sum()) / 2
        return misfits + self.prior.cost(estimate.own, estimate.linings)

    def _aim(self, estimate: Estimate, readings: Readings) -> tuple[Floats, Floats]:
        """Where the linearised problem has its least cost."""
        jacobian = estimate.response.rows(readings.quantity, readings.row)
        misfit, own = estimate.misfit(readings), self.prior.acting(estimate.own)
        spread = self.prior.widened(own).of_rows(jacobian)
        spread[np.diag_indices(len(readings))] += readings.deviation**2
        pull = np.linalg.solve(spread, misfit + jacobian @ estimate.unknowns) @ jacobian
        return own * pull, self.prior.pull_on_linings(pull)

    def _towards(
        self, estimate: Estimate, aim: tuple[Floats, Floats], readings: Readings, cost: float
    ) -> tuple[Estimate, float]:
        """A point of lower cost on the way there, or else the same point."""
        own, linings = aim[0] - estimate.own, aim[1] - estimate.linings
        for length in 3.0 ** -np.arange(10):
            trial = self.estimate(
                estimate.own + bent(length * own),
                estimate.linings + bent(length * linings),
                estimate.balance,
            )
            if trial and (lower := self.cost(trial, readings)) < cost:
                return trial, lower
        return estimate, cost

    def approach(
        self, start: Estimate, readings: Readings, steps: int, looseness: float = 1
    ) -> tuple[Estimate, bool]:
        """Take at most so many steps, and say whether the fit has converged."""
        estimate, cost = start, self.cost(start, readings)
        for _ in range(steps):
            before = cost
            estimate, cost = self._towards(estimate, self._aim(estimate, readings), readings, cost)
            self.on_step()
            if before - cost < looseness * _SETTLED * len(readings):
                return estimate, True
        return estimate, False

    def fit(self, start: Estimate, readings: Readings) -> Estimate:
        if not len(readings):
            return self.estimate(0 * start.own, 0 * start.linings, start.balance) or start
        estimate, converged = self.approach(start, readings, MOST_STEPS)
        if not converged:
            raise VentresError(
                f"The fit did not converge in {MOST_STEPS} steps, so there is no calibrated model. "
                "Check the signs and units of the readings, and that the model has every airway "
                "and fan."
            )
        return estimate
