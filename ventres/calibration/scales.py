"""Make the first fit, and learn from it how wrong the model is and how much the readings scatter.

A fit that starts with sharp readings disbelieves those that are far from the model. So the
readings are blurred at first, and sharpened in stages.
"""

from dataclasses import astuple, dataclass, replace

import numpy as np

from ventres.arrays import Mask
from ventres.calibration.fit import Estimate, Fitter
from ventres.calibration.posterior import Posterior
from ventres.calibration.readings import Readings
from ventres.calibration.screening import widened, without_slips

_ASSUMED = 8  # The assumed deviations count as this many errors.
_BLURS = (0.4, 0.2, 0.1, 0.05, 0.025)  # of each reading
_STEPS, _ROUGHLY = 6, 50
_MOST_ROUNDS, _STEADY = 5, 0.1
_BY_CHANCE = 1.25  # The readings of a sound survey may seem to scatter by this factor.
_MEDIAN_SCORE = 0.6745  # of the size of a normal error


@dataclass(frozen=True)
class Scales:
    """The factors on the assumed deviations of the `model` and of the `readings`. Each is ≥ 1."""

    model: float = 1.0
    readings: float = 1.0

    def apply(self, fitter: Fitter, readings: Readings) -> tuple[Fitter, Readings]:
        wider = replace(readings, deviation=readings.deviation * self.readings)
        return replace(fitter, prior=fitter.prior.scaled(self.model)), wider


def _learnt(scales: Scales, fitter: Fitter, estimate: Estimate, readings: Readings) -> Scales:
    """Improve the `scales` that this fitter and these readings already have.

    Each is found as a variance is: the squared errors, over the number of them that the survey
    determines. No one error counts for much, so a lone fall or a lone slip changes neither.
    """
    prior = fitter.prior
    acting, noise = prior.acting(estimate.own), readings.deviation**2
    posterior = Posterior(estimate, prior.widened(acting), readings, noise)
    checked = noise * posterior.precision.diagonal()  # How far the other readings check each one.
    events = prior.events(estimate.own)
    ordinary = (acting > 0) & ~events
    squares = (estimate.own[ordinary] ** 2 / acting[ordinary]).sum()
    squares += (estimate.linings**2 / prior.lining_variance).sum()
    scores = np.abs(np.divide(*posterior.left_out()))
    order = np.argsort(scores)
    middle = scores[order][np.searchsorted(np.cumsum(checked[order]), checked.sum() / 2)]

    def factor(now: float, squares: float, count: float) -> float:
        return max(float(np.sqrt((_ASSUMED + now**2 * squares) / (_ASSUMED + max(count, 0)))), 1.0)

    scatter = factor(scales.readings, checked.sum() * (middle / _MEDIAN_SCORE) ** 2, checked.sum())
    return Scales(
        factor(scales.model, squares, len(readings) - checked.sum() - events.sum()),
        scatter if scatter > _BY_CHANCE else 1.0,
    )


def _blurred(readings: Readings, estimate: Estimate, blur: float) -> Readings:
    size = np.maximum(np.abs(readings.value), np.abs(estimate.at(readings)))
    return replace(readings, deviation=np.hypot(readings.deviation, blur * size))


def first_fit(fitter: Fitter, start: Estimate, readings: Readings) -> tuple[Scales, Estimate, Mask]:
    """Return the scales, a rough fit, and the readings that it uses."""
    scales, estimate, used = Scales(), start, np.ones(len(readings), dtype=bool)
    for blur in (*_BLURS, *[0.0] * _MOST_ROUNDS) if len(readings) else ():
        wider, shown = scales.apply(fitter, readings)
        shown = _blurred(shown, estimate, blur)
        if blur < _BLURS[0]:
            prior = widened(wider.prior, estimate)
            used = without_slips(Posterior(estimate, prior, shown, shown.deviation**2))
        if not used.any():
            continue
        estimate = wider.approach(estimate, shown.take(used), _STEPS, _ROUGHLY)[0]
        former, scales = scales, _learnt(scales, wider, estimate, shown.take(used))
        if blur:
            scales = replace(scales, readings=1.0)
        elif np.allclose(astuple(scales), astuple(former), rtol=_STEADY):
            break
    return scales, estimate, used
