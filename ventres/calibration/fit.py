"""Find the smallest change of resistances that explains the readings.

It is the most probable x, where both the resistances' errors and the readings' follow Student's t.
Gauss-Newton steps are taken in the space of the readings, which are fewer than the airways:

    x = P Hᵀ (H P Hᵀ + V)⁻¹ (misfit + H x),

with the variances in P and V widened at each step by how far each is out. See `prior` for P, and
`response` for H.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.calibration.prior import Prior, heavy_tailed, surprise
from ventres.calibration.readings import Readings
from ventres.calibration.response import Response, modelled, with_errors
from ventres.errors import VentresError
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance, find_balance

MOST_STEPS = 200
_SETTLED = 2e-4  # for each reading: a fall in the cost that no reading could tell from nothing
_LONGEST_STEP = 1.5  # in ln R


@dataclass(frozen=True)
class Estimate:
    """A trial model. `own` and `linings` make up its `unknowns`. `values` is `modelled`."""

    own: Floats
    linings: Floats
    unknowns: Floats
    circuit: Circuit
    balance: Balance
    values: Floats

    @property
    def x(self) -> Floats:
        """Each airway's ln (R / R before)."""
        return self.unknowns[: self.values.shape[1]]

    @property
    def fan_factors(self) -> Floats:
        """On the pressure of each of the `fan_rows`."""
        return np.exp(self.unknowns[self.values.shape[1] :])

    def at(self, readings: Readings) -> Floats:
        return self.values[readings.quantity, readings.row]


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
        x = own + self.prior.share * linings[self.prior.lining]
        circuit = with_errors(self.circuit, x)
        try:
            balance = find_balance(circuit, start)
        except VentresError:
            return None
        values = modelled(circuit, balance)
        return Estimate(own, linings, x, circuit, balance, values) if balance.converged else None

    def cost(self, estimate: Estimate, readings: Readings) -> float:
        prior, misfit = self.prior, readings.value - estimate.at(readings)
        common = float((estimate.linings**2 / prior.lining_variance).sum()) / 2
        return (
            surprise(readings.deviation, misfit)
            + surprise(np.sqrt(prior.own), estimate.own)
            + common
        )

    def _aim(self, estimate: Estimate, readings: Readings) -> tuple[Floats, Floats]:
        """Where the linearised problem has its least cost."""
        jacobian = Response(estimate.circuit, estimate.balance).rows(
            readings.quantity, readings.row
        )
        misfit = readings.value - estimate.at(readings)
        own = np.where(self.prior.own > 0, heavy_tailed(np.sqrt(self.prior.own), estimate.own), 0)
        spread = self.prior.widened(own).of_rows(jacobian)
        spread[np.diag_indices(len(readings))] += heavy_tailed(readings.deviation, misfit)
        pull = np.linalg.solve(spread, misfit + jacobian @ estimate.unknowns) @ jacobian
        return own * pull, self.prior.pull_on_linings(pull)

    def _towards(
        self, estimate: Estimate, aim: tuple[Floats, Floats], readings: Readings, cost: float
    ) -> tuple[Estimate, float]:
        """A point of lower cost on the way there, or else the same point."""
        own, linings = aim[0] - estimate.own, aim[1] - estimate.linings
        length = min(1.0, _LONGEST_STEP / max(np.abs(own).max(), np.abs(linings).max(), 1e-12))
        for _ in range(10):
            trial = self.estimate(
                estimate.own + length * own, estimate.linings + length * linings, estimate.balance
            )
            if trial and (lower := self.cost(trial, readings)) < cost:
                return trial, lower
            length /= 3
        return estimate, cost

    def fit(self, start: Estimate, readings: Readings) -> Estimate:
        if not len(readings):
            return self.estimate(0 * start.own, 0 * start.linings, start.balance) or start
        estimate, cost = start, self.cost(start, readings)
        for _ in range(MOST_STEPS):
            before = cost
            estimate, cost = self._towards(estimate, self._aim(estimate, readings), readings, cost)
            self.on_step()
            if before - cost < _SETTLED * len(readings):
                return estimate
        raise VentresError(
            f"The fit did not converge in {MOST_STEPS} steps, so there is no calibrated model. "
            "Check the signs and units of the readings, and that the model has every airway and "
            "fan."
        )
