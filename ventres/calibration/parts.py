"""An airway's fitted resistance, shared out between its wall, its shock losses and its door."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways.description import Airways
from ventres.airways.equipment import effective_opening
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.initial import DOOR, STATED, WALL
from ventres.physics import flow
from ventres.physics.constants import STANDARD_DENSITY

_WIDEST, _HALVINGS = 64.0, 60  # of the logarithm of a part's factor
_FAR_ABOVE = 3.0  # times the former resistance. The cause may then be a fall, or the device.


@dataclass(frozen=True)
class Parts:
    """Rational resistances. `own` is a wall's with its equivalent length, or else a stated one.

    `door` is all of the row's devices. `regulator` is the share of it that has an `opening`.
    """

    own: Floats
    shock: Floats
    door: Floats
    regulator: Floats
    opening: Floats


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


def _before(airways: Airways, fitted: Calibrated) -> tuple[Floats, Floats, Floats]:
    """The own, shock and door parts before the fit; their deviations; and any negative shock loss.

    A wall first takes its lining's factor.
    """
    initial, after, nothing = fitted.initial, fitted.after, np.zeros(airways.length.size)
    bare = replace(airways, shock_factor=nothing, added_resistance=nothing)
    density = fitted.before.balance.conditions.density
    own = bare.rational_resistance(initial.k / flow.K_PER_F, density)
    shock = flow.shock_resistance(airways.shock_factor, airways.area)
    gain = np.minimum(shock, 0)  # A negative shock factor stays as it was given.
    parts = [
        own * initial.wall_factors(after.linings),
        shock - gain,
        airways.added_resistance,
    ]
    deviations = [np.where(is_known(initial.k), WALL, STATED), nothing + STATED, nothing + DOOR]
    return np.array(parts), np.array(deviations), gain


@np.errstate(all="ignore")
def fitted_parts(airways: Airways, fitted: Calibrated) -> Parts:
    """`airways` are as they were before the fit. A regulator keeps its share of the devices."""
    parts, deviations, gain = _before(airways, fitted)
    whole = fitted.after.circuit.airways.stated_resistance
    own, shock, door = shared(parts, deviations, whole - gain)
    regulator = door * first_known(airways.regulator / airways.added_resistance, 0)
    opening = effective_opening(STANDARD_DENSITY * regulator, airways.area)
    return Parts(own, shock + gain, door, np.where(is_known(opening), regulator, 0), opening)


@np.errstate(all="ignore")
def drawn_parts(airways: Airways, fitted: Calibrated, parts: Parts, unseen: Mask) -> Floats:
    """Each airway's own resistance, door and regulator in the other fits: by part, airway and fit.

    A survey gives only a row's sum, so each fit shares that out from its own draw of the parts.
    The `unseen` rows, which were closed, keep those draws.
    """
    (own, shock, device), deviations, gain = _before(airways, fitted)
    share, count = first_known(parts.regulator / parts.door, 0), gain.size
    former = np.array([own + shock, device * (1 - share), device * share])[..., None]
    deviations = deviations[[0, 2, 2], :, None]
    draws = fitted.draws[:, :count].T
    whole = fitted.after.circuit.airways.stated_resistance[:, None] * np.exp(draws) - gain[:, None]
    noise = np.random.default_rng(0).standard_normal((len(former), *draws.shape))
    trial = former * np.exp(deviations * noise)
    drawn = whole * first_known(former / former.sum(axis=0), 0)

    mixed = ((former[..., 0] > 0).sum(axis=0) > 1) & draws.any(axis=1)
    some, sums = trial[:, mixed], whole[mixed]
    spread = np.broadcast_to(deviations[:, mixed], some.shape)
    split = shared(some.reshape(3, -1), spread.reshape(3, -1), sums.ravel()).reshape(some.shape)
    excess, turn = sums - former[:, mixed].sum(axis=0), np.arange(draws.shape[1]) % 3
    far = sums > _FAR_ABOVE * former[:, mixed].sum(axis=0)
    for cause, takers in enumerate(([1, 0, 0], [0, 1, 1])):  # A fall, and then the devices
        weights = some * np.array(takers)[:, None, None]
        placed = former[:, mixed] + excess * weights / weights.sum(axis=0)
        split = np.where(far & (turn == cause) & weights.any(axis=0), placed, split)
    drawn[:, mixed], drawn[:, unseen] = split, trial[:, unseen]
    drawn[0] += gain[:, None]
    return np.asarray(drawn)
