"""Run a whole calibration: fit the model, find its uncertainty, and advise what to measure."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ventres.arrays import Floats, Ints, Mask
from ventres.calibration.advice import Advice, advise, best_first
from ventres.calibration.alternatives import Rival, improved, rivals_of
from ventres.calibration.diagnosis import MissingAirway, missing_airway, narrowing, unparted
from ventres.calibration.fit import Estimate, Fitter
from ventres.calibration.initial import InitialEstimate
from ventres.calibration.intervals import Intervals, along_series, draws, intervals, widening
from ventres.calibration.readings import Quantity, Readings, drop_deviation, flow_deviation
from ventres.calibration.response import with_resistances
from ventres.calibration.scales import Scales, first_fit
from ventres.calibration.screening import Screened, screen
from ventres.errors import VentresError
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance
from ventres.survey.accuracy import COVERAGE, Accuracy

MOST_READINGS = 3000
MOST_PAIRS = 30_000_000  # of a reading and an airway
_UNWORN = 0.01  # of a fan's pressure: less than its curve can be read to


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

    `readings` have their stated deviations. `lining_deviation` is of each lining's ln k.
    `narrowing` is the width of each resistance's interval, as a part of what it was. `deciding` is
    the `Quantity` and airway to measure, for each of the `rivals`. See `intervals` for `draws`.
    """

    initial: InitialEstimate
    readings: Readings
    before: Estimate
    scales: Scales
    screened: Screened
    rivals: list[Rival]
    deciding: list[tuple[int, int]]
    intervals: Intervals
    draws: Floats
    lining_deviation: Floats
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


def _readable(screened: Screened, readings: Readings) -> Mask:
    """Mark the airflows, and then the drops, that can be measured and have not been fitted."""
    allowed = np.ones(screened.estimate.values.shape, dtype=bool)
    allowed[readings.quantity[screened.used], readings.row[screened.used]] = False
    circuit = screened.estimate.circuit
    allowed &= ~circuit.fixed_flows.closed
    allowed[Quantity.PRESSURE_DROP] &= circuit.airways.stated_resistance > 0
    return allowed[: Quantity.FAN_PRESSURE].ravel()


def _noise(estimate: Estimate, accuracy: Accuracy, variance: Floats) -> Floats:
    """The variance of a new reading of each airflow and drop, which are known to `variance`."""
    flow, drop = np.sqrt(estimate.values[: Quantity.FAN_PRESSURE] ** 2 + variance.reshape(2, -1))
    return np.concatenate([flow_deviation(flow, accuracy), drop_deviation(drop, accuracy)]) ** 2


def _deciding(
    after: Estimate, rival: Rival, readings: Readings, spread: Floats, allowed: Mask
) -> tuple[int, int]:
    """The one reading in which two explanations differ most, beside its variance `spread`.

    If they differ on whether a reading is wrong, it is that reading again.
    """
    if (index := rival.move.reading) >= 0:
        return int(readings.quantity[index]), int(readings.row[index])
    apart = (rival.estimate.values - after.values)[: Quantity.FAN_PRESSURE].ravel()
    return divmod(int(best_first(apart**2 / spread * allowed)[0]), after.x.size)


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
    scales, rough, used = first_fit(fitter, before, readings)
    fitter, weighed = scales.apply(fitter, readings)
    rough, used = improved(fitter, before, rough, weighed, used)
    free = screen(fitter, before, rough, weighed, used)
    rivals = rivals_of(fitter, free, weighed)
    screened = _with_sound_fans(fitter, free, weighed)
    posterior, after = screened.posterior, screened.estimate
    variance = posterior.of_flows_and_drops(lambda: tell("Finding the confidence intervals"))
    # The intervals reach to each rival, and to the fit in which every fan was free.
    others = [free.estimate, *(rival.estimate for rival in rivals)]
    drawn, scatter = draws(fitter, free, weighed, rivals)
    drawn += free.estimate.logarithms - after.logarithms
    bounds = intervals(fitter, screened, variance, scatter, others)
    series = unparted(screened, readings)
    bounds, drawn = along_series(bounds, drawn, before, after, series)
    tell("Choosing what to measure")
    noise, allowed = partial(_noise, after, accuracy), _readable(screened, readings)
    # A resistance that has moved far is known from the readings, however wide its interval is.
    room = np.maximum(fitter.prior.total[:count], (after.x / COVERAGE) ** 2 * 2)
    return Calibrated(
        initial,
        readings,
        before,
        scales,
        screened,
        rivals,
        [_deciding(after, r, readings, variance + noise(variance), allowed) for r in rivals],
        bounds,
        drawn,
        np.sqrt(posterior.of_linings()) * widening(screened),
        narrowing(room, ((bounds.highest - bounds.lowest) / 2 / COVERAGE) ** 2),
        series,
        missing_airway(screened, weighed),
        advise(posterior, variance, noise, allowed & (variance > 0), focus),
    )
