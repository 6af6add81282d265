"""Start a calibration from the confidence intervals of an earlier one.

Each interval is of one airway alone, so what the earlier survey showed of a sum or a ratio is
lost. The prior keeps its heavy tails and its events, so a new fall can be found in any airway.
"""

from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Mask
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.diagnosis import DETERMINED, NARROWED, narrowing
from ventres.calibration.initial import InitialEstimate
from ventres.survey.accuracy import COVERAGE

DRIFT = 0.1  # The standard deviation of ln R from one survey to the next. It is our judgement.
_LOPSIDED = 1.5  # An interval that reaches this many times as far one way as the other
_HIGHEST_FLOOR = 0.5  # of the resistance


@dataclass(frozen=True)
class Earlier:
    """What an earlier calibration found. `below` and `above` are NaN where it does not apply.

    They are how far each 95 % interval reaches from the present ln R. `narrowing` is the most that
    its Known from allows, and `raised` marks the resistances that it found far too low.
    """

    below: Floats
    above: Floats
    narrowing: Floats
    raised: Mask

    @property
    def applies(self) -> Mask:
        return np.asarray(self.below + self.above > 0)


def started_from(
    earlier: Earlier, ordinary: InitialEstimate, free: Mask, repeated: Mask
) -> InitialEstimate:
    """Give the `free` airways their earlier intervals, with room for drift.

    A deviation covers the longer side of its interval, and a floor shortens the lower side. The
    readings of the `repeated` airways are to be fitted again, so they must not narrow the prior.
    """
    prior = ordinary.prior
    below, above = earlier.below / COVERAGE, earlier.above / COVERAGE
    variance = np.maximum(below, above) ** 2
    widest = np.maximum(variance, prior.total)  # Drift adds nothing to what was only a guess.
    taken = free & earlier.applies & (prior.total > 0) & ~(repeated & (variance <= prior.total))
    opens = prior.opens | (earlier.raised & earlier.applies)  # A fall may have been cleared.
    below, above = np.hypot(below, DRIFT), np.hypot(above, DRIFT)
    floor = np.minimum(np.exp(-COVERAGE * below), _HIGHEST_FLOOR)
    kept, lining = np.unique(np.r_[0, np.where(taken, 0, prior.lining)], return_inverse=True)
    prior = replace(
        prior,
        own=np.where(taken, np.minimum(variance + DRIFT**2, widest), prior.own),
        lining=lining[1:],
        share=np.where(taken, 0, prior.share),
        lining_variance=prior.lining_variance[kept],
        floor=np.where(taken & ~opens & (above > _LOPSIDED * below), floor, prior.floor),
        opens=opens,
    )
    return replace(ordinary, prior=prior, linings=[ordinary.linings[n] for n in kept])


def no_narrower(earlier: Earlier, fitted: Calibrated, free: Mask) -> Calibrated:
    """Stretch each interval to the earlier one, for a fit that had no new reading."""
    where, limits = free & earlier.applies & (fitted.initial.prior.total > 0), fitted.intervals
    lowest = np.where(where, np.minimum(limits.lowest, -earlier.below), limits.lowest)
    highest = np.where(where, np.maximum(limits.highest, earlier.above), limits.highest)
    return replace(fitted, intervals=replace(limits, lowest=lowest, highest=highest))


def with_earlier_knowledge(
    earlier: Earlier, ordinary: InitialEstimate, fitted: Calibrated, free: Mask
) -> Calibrated:
    """Judge how well each resistance is known from both surveys, and not from the new one alone."""
    applies = earlier.applies & (fitted.initial.prior.total > 0)
    width = fitted.intervals.highest - fitted.intervals.lowest
    has_moved = (fitted.after.x > earlier.above) | (fitted.after.x < -earlier.below)
    by_both = narrowing(ordinary.prior.total, (width / 2 / COVERAGE) ** 2)
    now = np.where(applies & free & ~has_moved, by_both, fitted.narrowing)
    is_wider = width > earlier.below + earlier.above + 2 * COVERAGE * DRIFT
    most = np.where(is_wider, np.maximum(earlier.narrowing, NARROWED), earlier.narrowing)
    settled = applies & (most <= DETERMINED)
    chains = [chain[~settled[chain]] for chain in fitted.unparted]
    return replace(
        fitted,
        narrowing=np.where(applies, np.minimum(now, most), now),
        unparted=[chain for chain in chains if chain.size > 1],
    )
