"""What is known once the readings are in, to first order about the fitted model.

With S = H P Hᵀ + V, the covariance of x is P - P Hᵀ S⁻¹ H P. Nothing here forms a matrix of airways
by airways: the largest is of readings by airways.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ventres.arrays import Floats, Ints
from ventres.calibration.fit import Estimate
from ventres.calibration.prior import Prior
from ventres.calibration.readings import Readings

_BLOCK = 2_000_000  # numbers in one block of rows of a Jacobian


def _not_negative(variance: Floats) -> Floats:
    """Rounding can take a variance of nothing below zero."""
    return np.maximum(variance, 0)


class Posterior:
    """The uncertainty of the fitted model.

    `whitener` is W, with Wᵀ W = S⁻¹. `innovation` is the prior model's misfit.
    """

    def __init__(
        self, estimate: Estimate, prior: Prior, readings: Readings, variance: Floats
    ) -> None:
        self.response, self.prior = estimate.response, prior
        self.jacobian = self.response.rows(readings.quantity, readings.row)
        self.innovation = estimate.misfit(readings) + self.jacobian @ estimate.unknowns
        self._of_model, self._variance = prior.of_rows(self.jacobian), variance

    def with_variance(self, variance: Floats) -> "Posterior":
        """The same fit, if the readings had these variances."""
        other = object.__new__(Posterior)
        kept = ("response", "prior", "jacobian", "innovation", "_of_model")
        vars(other).update({name: getattr(self, name) for name in kept}, _variance=variance)
        return other

    @cached_property
    def whitener(self) -> Floats:
        from scipy.linalg.lapack import dtrtri

        spread = self._of_model + np.diag(self._variance)
        return np.asarray(dtrtri(np.linalg.cholesky(spread), lower=1)[0]) if spread.size else spread

    @cached_property
    def whitened(self) -> Floats:
        """W H."""
        return self.whitener @ self.jacobian

    @cached_property
    def precision(self) -> Floats:
        """S⁻¹."""
        return self.whitener.T @ self.whitener

    def left_out(self) -> tuple[Floats, Floats]:
        """Each reading less what the others predict for it, and the deviation of that."""
        weight = self.precision.diagonal()
        return self.precision @ self.innovation / weight, weight**-0.5

    @cached_property
    def learned(self) -> Floats:
        """B = P Hᵀ Wᵀ, so that the covariance of x is P - B Bᵀ."""
        return self.prior.times(self.whitened.T)

    def times(self, columns: Floats) -> Floats:
        """The covariance of x, times each column."""
        return np.asarray(self.prior.times(columns) - self.learned @ (self.learned.T @ columns))

    def of_resistances(self) -> Floats:
        """The variance of each x."""
        return _not_negative(self.prior.total - (self.learned**2).sum(axis=1))

    def of_rows(self, jacobian: Floats) -> Floats:
        """The variance of what each of these rows of a Jacobian stands for."""
        seen = jacobian @ self.learned
        return _not_negative(self.prior.variances(jacobian) - (seen**2).sum(axis=1))

    def drawn(self, count: int) -> Floats:
        """Random errors of the unknowns, one set in each row. They are the same in every run.

        Each is an error drawn from the prior, less what its own noisy readings would reveal.
        """
        prior, normal = self.prior, np.random.default_rng(0).standard_normal
        own, linings, noise = (
            np.sqrt(variance) * normal((count, variance.size))
            for variance in (prior.own, prior.lining_variance, self._variance)
        )
        errors = own + prior.share * linings[:, prior.lining]
        return np.asarray(
            errors - (errors @ self.jacobian.T + noise) @ self.whitener.T @ self.learned.T
        )

    def of_linings(self) -> Floats:
        variance = self.prior.lining_variance
        seen = self.whitener @ self.prior.by_lining(self.jacobian) * variance
        return _not_negative(variance - (seen**2).sum(axis=0))

    def of_sums(self, group: Ints, weights: Floats) -> tuple[Floats, Floats]:
        """The variance of Σ weight × x over each group, before the readings and after."""
        from scipy.sparse import csr_array

        prior, every = self.prior, np.arange(self.prior.own.size)
        members = csr_array((weights, (group, every[: group.size])), (group.max() + 1, every.size))
        shares = csr_array(
            (prior.share, (every, prior.lining)), (every.size, prior.lining_variance.size)
        )
        before = members.power(2) @ prior.own + (members @ shares).power(2) @ prior.lining_variance
        return before, np.maximum(before - ((members @ self.learned) ** 2).sum(axis=1), 0)

    def of_flows_and_drops(self, on_block: Callable[[], None] = lambda: None) -> Floats:
        """The variance of every airflow, and then of every drop.

        Both rows of the Jacobian in an airway follow from that of its fall of pressure.
        """
        response, count = self.response, self.response.along.shape[1]
        fall, cross = np.zeros((2, count))
        for start in range(0, count, size := max(_BLOCK // count, 1)):
            rows = np.arange(start, min(start + size, count))
            on_block()
            jacobian = response.of_falls(rows)
            fall[rows] = self.prior.variances(jacobian)
            common = self.prior.by_lining(jacobian)[rows - start, self.prior.lining[rows]]
            common *= (self.prior.share * self.prior.lining_variance[self.prior.lining])[rows]
            cross[rows] = jacobian[rows - start, rows] * self.prior.own[rows] + common
        along, own, total = response.along[:2], response.own[:2, :count], self.prior.total[:count]
        variance = (along**2 * fall + 2 * along * own * cross + own**2 * total).ravel()
        with_fans = np.r_[response.at[count:], count + response.at[count:]]
        variance[with_fans] = self.prior.variances(response.rows(*np.divmod(with_fans, count)))
        for start in range(0, self.learned.shape[1], size):
            variance -= (response.forwards(self.learned[:, start : start + size]) ** 2).sum(axis=1)
        return _not_negative(variance)
