"""Run a whole calibration: fit the model, find its uncertainty, and advise what to measure."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.calibration.advice import Advice, advise
from ventres.calibration.alternatives import alternatives_to, explanations
from ventres.calibration.diagnosis import MissingAirway, missing_airway, narrowing, unparted
from ventres.calibration.fit import Estimate, Fitter
from ventres.calibration.initial import InitialEstimate
from ventres.calibration.readings import Quantity, Readings, drop_deviation, flow_deviation
from ventres.calibration.response import with_resistances
from ventres.calibration.screening import Screened, judged, screen
from ventres.errors import VentresError
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance
from ventres.survey.accuracy import COVERAGE, Accuracy

MOST_READINGS = 3000
MOST_PAIRS = 30_000_000  # of a reading and an airway
_UNWORN = 0.01  # of a fan's pressure: less than its curve can be read to
_SMALL = 2_000_000  # such pairs


def check_size(readings: int, airways: int) -> None:
    if readings > (most := min(MOST_READINGS, MOST_PAIRS // airways)):
        raise VentresError(
            f"There are {readings:,} readings, but ventres can fit a model of {airways:,} "
            f"airways to at most {most:,}. Remove the readings of the smallest airflows, or "
            "calibrate one district at a time."
        )


@dataclass(frozen=True)
class Calibrated:
    """Everything that a calibration found.

    Each deviation is a standard deviation: of ln R, of a lining's ln k, or of an airflow or a drop.

    `narrowing` is the width of each resistance's limits, as a part of what it was.
    """

    initial: InitialEstimate
    readings: Readings
    before: Estimate
    screened: Screened
    alternatives: list[Estimate]
    resistance_deviation: Floats
    lining_deviation: Floats
    deviation: Floats  # By `Quantity` and airway.
    narrowing: Floats
    unparted: list[Ints]
    missing: MissingAirway | None
    advice: Advice

    @property
    def after(self) -> Estimate:
        return self.screened.estimate

    def misfits(self, among: Mask) -> tuple[float, float, float]:
        """Return the airflow error Σ|ΔQ| / Σ|Q|: before the fit, after it, and cross-validated."""
        flows, measured = among & (self.readings.quantity == Quantity.AIRFLOW), self.readings.value
        total = np.abs(measured[flows]).sum() or np.nan
        before, after, left_out = (
            float(np.abs(misfit[flows]).sum() / total)
            for misfit in (
                measured - self.before.at(self.readings),
                measured - self.after.at(self.readings),
                self.screened.residual,
            )
        )
        return before, after, left_out


def _advice(
    screened: Screened, readings: Readings, variance: Floats, accuracy: Accuracy, focus: Mask
) -> Advice:
    """Choose the next readings, from those that have not been fitted already."""
    expected = screened.estimate.values[: Quantity.FAN_PRESSURE]
    allowed = np.ones(screened.estimate.values.shape, dtype=bool)
    allowed[readings.quantity[screened.used], readings.row[screened.used]] = False
    circuit = screened.estimate.circuit
    allowed &= ~circuit.fixed_flows.closed
    allowed[Quantity.PRESSURE_DROP] &= circuit.airways.stated_resistance > 0

    def noise(variance: Floats) -> Floats:
        flow, drop = np.sqrt(expected**2 + variance.reshape(2, -1))
        return np.concatenate([flow_deviation(flow, accuracy), drop_deviation(drop, accuracy)]) ** 2

    wanted = allowed[: Quantity.FAN_PRESSURE].ravel() & (variance > 0)
    return advise(screened.posterior, variance, noise, wanted, focus)


def _explained(
    fitter: Fitter, before: Estimate, readings: Readings
) -> tuple[Screened, list[Estimate]]:
    every = np.ones(len(readings), dtype=bool)
    first = judged(fitter, fitter.fit(before, readings), readings, every)
    best, *others = explanations(fitter, before, first, readings)
    first = first if best is first.estimate else judged(fitter, best, readings, every)
    screened = screen(fitter, first, readings)
    return screened, alternatives_to(screened, others, fitter.prior)


def _with_sound_fans(fitter: Fitter, free: Screened, readings: Readings) -> Screened:
    """Keep each fan on its curve, unless the readings rule that out at 95 % confidence."""
    count, own = free.estimate.x.size, free.estimate.own.copy()
    limits = COVERAGE * np.sqrt(free.posterior.of_resistances()[count:])
    sound = count + np.flatnonzero(np.abs(own[count:]) <= np.maximum(limits, _UNWORN))
    if not own[sound].any():
        return free
    own[sound], held = 0, fitter.with_variance(sound, 0)
    start = held.estimate(own, free.estimate.linings, free.estimate.balance)
    return replace(free, estimate=held.fit(start, readings.take(free.used))) if start else free


def few_threads(readings: int, airways: int) -> AbstractContextManager[object]:
    """Limit numpy and scipy to one thread on small matrices, where more threads are slower."""
    import scipy.sparse.linalg  # noqa: F401  Only a library that is loaded can be limited.
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(
        1 if readings * airways < _SMALL else None, "blas"
    )
    return limits


def calibrate(
    circuit: Circuit,
    balance: Balance,
    initial: InitialEstimate,
    readings: Readings,
    accuracy: Accuracy,
    focus: Mask,
    tell: Callable[[str], None],
) -> Calibrated:
    """Fit the circuit's resistances and fans to the readings.

    `balance` is the circuit's solution. `tell` hears what is being done.
    """
    prior, count = initial.prior.with_fans(initial.fan_variance), initial.rational.size
    fitter = Fitter(with_resistances(circuit, initial.rational), prior, lambda: tell("Fitting"))
    nothing = np.zeros(prior.own.size), np.zeros(prior.lining_variance.size)
    before = fitter.estimate(*nothing, balance)
    if before is None:
        raise VentresError(
            "The model has no steady airflow, so ventres cannot start the fit. Check the model's "
            "fans."
        )
    free, alternatives = _explained(fitter, before, readings)
    screened = _with_sound_fans(fitter, free, readings)
    posterior = screened.posterior
    variance = posterior.of_flows_and_drops(lambda: tell("Finding the confidence intervals"))
    # The limits reach to each rival, and to the fit in which every fan was free.
    after, others = screened.estimate, [free.estimate, *alternatives]
    reach = np.max([np.abs(other.x - after.x) for other in others], axis=0) / COVERAGE
    of_resistances = np.sqrt(posterior.of_resistances()[:count]) + reach
    reach = np.max([np.abs(other.values - after.values)[:2] for other in others], axis=0) / COVERAGE
    tell("Choosing what to measure")
    return Calibrated(
        initial,
        readings,
        before,
        screened,
        alternatives,
        of_resistances,
        np.sqrt(posterior.of_linings()),
        np.sqrt(variance).reshape(2, -1) + reach,
        narrowing(posterior.prior.total[:count], of_resistances**2),
        unparted(screened, readings),
        missing_airway(screened, readings),
        _advice(screened, readings, variance, accuracy, focus),
    )
