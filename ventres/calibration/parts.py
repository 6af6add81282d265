"""An airway's fitted resistance, shared out between its wall, its shock losses and its door."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways.description import Airways
from ventres.arrays import Floats, is_known
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.initial import DOOR, STATED, WALL
from ventres.physics import flow

_WIDEST, _HALVINGS = 64.0, 60  # of the logarithm of a part's factor


@dataclass(frozen=True)
class Parts:
    """Rational resistances. `own` is a wall's with its equivalent length, or else a stated one."""

    own: Floats
    shock: Floats
    door: Floats


@np.errstate(all="ignore")
def shared(parts: Floats, deviations: Floats, whole: Floats) -> Floats:
    """Each column of `parts`, changed to add up to its `whole`. A positive part stays positive.

    Each small step of the change is shared by the parts' variances (σ R)², where σ is the
    deviation of ln R. Those steps add up to 1 / R = 1 / R before - λ σ², with one λ for them all.

    >>> wall_and_door, deviations = np.array([[1.0], [2.0]]), np.array([[0.5], [1.0]])
    >>> shared(wall_and_door, deviations, np.array([1 / 1.5 + 1 / 2.5])).round(3).ravel()  # λ = -2
    array([0.667, 0.4  ])
    """
    weights = deviations**2 * parts
    weights = weights / weights.max(axis=0)
    log_factor, step = np.zeros(whole.size), _WIDEST  # Of the part that moves most.
    for _ in range(_HALVINGS):
        trial = parts / (1 - weights + weights * np.exp(-log_factor))
        step /= 2
        log_factor += step * np.sign(whole - trial.sum(axis=0))
    return np.where(whole > 0, trial / trial.sum(axis=0) * whole, 0)


def fitted_parts(airways: Airways, fitted: Calibrated) -> Parts:
    """`airways` are as they were before the fit. A wall first takes its lining's factor."""
    initial, after, nothing = fitted.initial, fitted.after, np.zeros(airways.length.size)
    bare = replace(airways, shock_factor=nothing, added_resistance=nothing)
    density = fitted.before.balance.conditions.density
    own = bare.rational_resistance(initial.k / flow.K_PER_F, density)
    shock = flow.shock_resistance(airways.shock_factor, airways.area)
    gain = np.minimum(shock, 0)  # A negative shock factor stays as it was given.
    parts = [
        own * np.exp(after.linings[initial.prior.lining]),
        shock - gain,
        airways.added_resistance,
    ]
    deviations = [np.where(is_known(initial.k), WALL, STATED), nothing + STATED, nothing + DOOR]
    whole = after.circuit.airways.stated_resistance
    own, shock, door = shared(np.array(parts), np.array(deviations), whole - gain)
    return Parts(own, shock + gain, door)
