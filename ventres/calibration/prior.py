"""How far each resistance may be from the model's, before any reading.

An airway's unknown u is its own error, plus its wall's share of an error that all airways of its
lining have in common. So the covariance is P = D + U G Uᵀ, and is never formed. The unknown is
x = ln (R / R before), except that x flattens out as a wall becomes as smooth as concrete.

An own error is either ordinary, and follows Student's t; or it is an event. A fall, a seal or a
shut door adds a resistance that has nothing to do with the airway's own, so all sizes of event are
about equally likely. A door that is left open, and a fan that has stopped, are events too.
"""

from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints, Mask, sums

FREEDOM = 2.0  # The degrees of freedom of Student's t.
EVENT_DEVIATION = 8.0  # of ln R
# If 1 airway in 50 has an event, of any size over 7 powers of ten, its density in ln R is this.
_EVENT_DENSITY = 0.02 / np.log(1e7)
_PEAK = 0.354  # The density of Student's t at 0.
# Below its floor, x still follows this share of u, since a size or the layout may be wrong.
_BELOW_FLOOR = 0.1


def heavy_tailed(deviation: Floats, error: Floats) -> Floats:
    """The variance that Student's t acts with at this error: (ν σ² + e²) / (ν + 1).

    >>> heavy_tailed(np.array(1.0), np.array([1.0, 11.0]))
    array([ 1., 41.])
    """
    return (FREEDOM * deviation**2 + error**2) / (FREEDOM + 1)


def surprise(score: Floats) -> Floats:
    """The cost of errors of so many deviations: minus the logarithm of Student's t, from 0."""
    return np.asarray((FREEDOM + 1) / 2 * np.log1p(score**2 / FREEDOM))


@dataclass(frozen=True)
class Prior:
    """The uncertainty of the model before any reading.

    `own` is each airway's variance. `share` is its wall's part of R, and 0 with no `lining`.
    `floor` is the least R / R before, and `opens` marks what can lose nearly all of its value.
    """

    own: Floats
    lining: Ints
    share: Floats
    lining_variance: Floats
    floor: Floats
    opens: Mask

    def widened(self, own: Floats) -> "Prior":
        return replace(self, own=own)

    def scaled(self, factor: float) -> "Prior":
        """With every deviation times `factor`."""
        return replace(
            self, own=self.own * factor**2, lining_variance=self.lining_variance * factor**2
        )

    def with_fans(self, variance: Floats) -> "Prior":
        """With more unknowns, which have no lining and no floor."""
        none = np.zeros(variance.size, dtype=int)
        return Prior(
            np.r_[self.own, variance],
            np.r_[self.lining, none],
            np.r_[self.share, none],
            self.lining_variance,
            np.r_[self.floor, none],
            np.r_[self.opens, none == 0],
        )

    def unknowns(self, own: Floats, linings: Floats) -> Floats:
        return own + self.share * linings[self.lining]

    def logarithms(self, unknowns: Floats) -> tuple[Floats, Floats]:
        """Return x, and dx/du. Below u = 0, the resistance above the floor shrinks as e^u."""
        span, below = 1 - self.floor, np.clip(unknowns, -50, 0)
        above = span * np.exp(below / span)
        flattened = np.log(self.floor + above), above / span / (self.floor + above)
        return (
            unknowns + (1 - _BELOW_FLOOR) * (flattened[0] - below),
            _BELOW_FLOOR + (1 - _BELOW_FLOOR) * flattened[1],
        )

    @property
    def event_cost(self) -> Floats:
        """The cost of an event in each unknown. It is infinite for one that is fixed."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(_PEAK / np.sqrt(self.own) / _EVENT_DENSITY))

    def _costs(self, own: Floats) -> tuple[Floats, Floats]:
        ordinary = surprise(own / np.sqrt(np.where(self.own > 0, self.own, np.inf)))
        event = self.event_cost + (own / EVENT_DEVIATION) ** 2 / 2
        return ordinary, np.where((own > 0) | self.opens, event, np.inf)

    def events(self, own: Floats) -> Mask:
        """Mark the errors that are likelier as events than as ordinary errors."""
        ordinary, event = self._costs(own)
        return event < ordinary

    def costs(self, own: Floats) -> Floats:
        """Minus the logarithm of each own error's probability, from 0 for no error."""
        return np.minimum(*self._costs(own))

    def cost(self, own: Floats, linings: Floats) -> float:
        return float(self.costs(own).sum() + (linings**2 / self.lining_variance).sum() / 2)

    def acting(self, own: Floats) -> Floats:
        """The variance that each own error acts with, at this size."""
        ordinary = np.where(self.own > 0, heavy_tailed(np.sqrt(self.own), own), 0)
        return np.where(self.events(own), EVENT_DEVIATION**2, ordinary)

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
