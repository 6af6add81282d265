"""How far each resistance may be from the model's, before any reading.

x = ln (R / R before) is an airway's own error, plus its wall's share of an error that all airways
of its lining have in common. So the covariance is P = D + U G Uᵀ, and is never formed.
"""

from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints, sums

FREEDOM = 4.0  # The degrees of freedom of Student's t, for resistances and for readings.


def heavy_tailed(deviation: Floats, error: Floats) -> Floats:
    """The variance that Student's t acts with at this error: (ν σ² + e²) / (ν + 1).

    >>> heavy_tailed(np.array(1.0), np.array([1.0, 11.0]))
    array([ 1., 25.])
    """
    return (FREEDOM * deviation**2 + error**2) / (FREEDOM + 1)


def surprise(deviation: Floats, error: Floats) -> float:
    """Minus the logarithm of Student's t, summed, where the deviation is not zero."""
    some = deviation > 0
    return float((FREEDOM + 1) / 2 * np.log1p((error[some] / deviation[some]) ** 2 / FREEDOM).sum())


@dataclass(frozen=True)
class Prior:
    """The uncertainty of the model before any reading.

    `own` is each airway's variance. `share` is its wall's part of R, and 0 with no `lining`.
    """

    own: Floats
    lining: Ints
    share: Floats
    lining_variance: Floats

    def widened(self, own: Floats) -> "Prior":
        return replace(self, own=own)

    def with_fans(self, variance: Floats) -> "Prior":
        """With more unknowns, which have no lining."""
        none = np.zeros(variance.size, dtype=int)
        return Prior(
            np.r_[self.own, variance],
            np.r_[self.lining, none],
            np.r_[self.share, none],
            self.lining_variance,
        )

    def by_lining(self, jacobian: Floats) -> Floats:
        """H U: each row's response to each lining."""
        from scipy.sparse import csr_array

        every = np.arange(self.own.size)
        shares = csr_array(
            (self.share, (self.lining, every)), (self.lining_variance.size, every.size)
        )
        return np.asarray(shares @ jacobian.T).T

    def times(self, columns: Floats) -> Floats:
        """P times each column."""
        common = self.by_lining(columns.T).T * self.lining_variance[:, None]
        return np.asarray(self.own[:, None] * columns + self.share[:, None] * common[self.lining])

    def of_rows(self, jacobian: Floats) -> Floats:
        """H P Hᵀ."""
        own = jacobian * np.sqrt(self.own)
        common = self.by_lining(jacobian) * np.sqrt(self.lining_variance)
        return np.asarray(own @ own.T + common @ common.T)

    def variances(self, jacobian: Floats) -> Floats:
        """The diagonal of H P Hᵀ."""
        own = np.einsum("ij,ij,j->i", jacobian, jacobian, self.own)
        return np.asarray(own + self.by_lining(jacobian) ** 2 @ self.lining_variance)

    @property
    def total(self) -> Floats:
        """The diagonal of P."""
        return self.own + self.share**2 * self.lining_variance[self.lining]

    def pull_on_linings(self, pull: Floats) -> Floats:
        """G Uᵀ times a vector."""
        return self.lining_variance * sums(
            self.lining, self.share * pull, self.lining_variance.size
        )
