"""Read what an earlier calibration left in a model, and say how it is used."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ventres.arrays import Floats, Mask, is_known
from ventres.audit.calibrated import fitted_limits, is_calibrated
from ventres.calibration import fields
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.diagnosis import DETERMINED, NARROWED, narrowing
from ventres.calibration.earlier import (
    DRIFT,
    Earlier,
    no_narrower,
    started_from,
    with_earlier_knowledge,
)
from ventres.calibration.fitted_columns import GUESS, PARTLY, READINGS, SUM_OF
from ventres.calibration.initial import InitialEstimate
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.messages import QUANTITIES
from ventres.calibration.readings import Quantity
from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import OTHER_FITS
from ventres.jobs.common.work import Work
from ventres.jobs.network.other_fits import read_other_fits
from ventres.network.other_fits import FittedPart
from ventres.physics.constants import STANDARD_DENSITY
from ventres.sheets.cells import as_text
from ventres.sheets.finder import sheet_named
from ventres.sheets.problems import Problem
from ventres.survey.accuracy import COVERAGE
from ventres.text import counted

_UNEDITED = 0.01  # of a resistance, which may have been rounded
_RAISED = 3.0  # times the former resistance
_SAME = 1e-6  # of a reading
_BY_CHANCE = 0.25  # This share of a new survey's readings may equal the earlier ones.
_NARROWINGS = {READINGS: DETERMINED, PARTLY: NARROWED, GUESS: 1.0}


def _from_other_fits(work: Work) -> Floats:
    """The fitted, lowest and highest resistances of a saved `Network`, from its other fits."""
    names, fits = work.main.names, read_other_fits(work)
    limits = np.full((3, names.size), np.nan)
    if fits and fits.count:
        lines, wholes = fits.parts <= FittedPart.REGULATOR, dict[str, Floats]()
        values = fits.fitted[:, None] * np.c_[np.ones(lines.size), fits.factors]
        for name, value in zip(fits.names[lines], values[lines], strict=True):
            wholes[name] = wholes.get(name, 0) + value
        for row, name in enumerate(names):
            if (whole := wholes.get(name)) is not None:
                limits[:, row] = whole[0], whole.min(), whole.max()
    return limits


@np.errstate(all="ignore")
def _read(work: Work, ordinary: InitialEstimate) -> Earlier | None:
    """Return None if the model has no intervals that can be trusted."""
    source = work.main
    if sheet_named(work.book, OTHER_FITS) is None:
        return None
    former, whole, lowest, highest = fitted_limits(source)
    if not is_known(whole + lowest + highest).any():
        whole, lowest, highest = _from_other_fits(work)
    if not is_known(whole).any():
        return None
    below, above = np.log(whole / lowest), np.log(highest / whole)
    same = np.abs(STANDARD_DENSITY * ordinary.rational / whole - 1) <= _UNEDITED
    # A resistance that was fixed or closed has no interval, whatever rounding gives it.
    same &= (np.minimum(below, above) > -_SAME) & (below + above > _SAME) & (below + above < np.inf)
    words = source.own.get(fields.KNOWLEDGE.header, [None] * whole.size)
    by_width = narrowing(ordinary.prior.total, ((below + above) / 2 / COVERAGE) ** 2)
    known = [
        NARROWED if str(word).startswith(SUM_OF) else _NARROWINGS.get(str(word), part)
        for word, part in zip(words, by_width, strict=True)
    ]
    below, above = (np.where(same, side, np.nan) for side in (below, above))
    return Earlier(below, above, np.array(known), whole > _RAISED * former)


def _fitted_before(work: Work) -> dict[tuple[str, int], list[float]] | None:
    """The size in SI of each reading on the Readings sheet, by airway and `Quantity`."""
    if (title := sheet_named(work.book, "Readings")) is None:
        return None
    header, *lines = work.book[title].rows or [[]]
    if header[:4] != ["Airway", "Quantity", "Unit", "Measured"]:
        return None
    units = {
        (field.header, unit.symbol): (quantity, unit.factor)
        for quantity, field in enumerate(QUANTITIES)
        for unit in (field.unit("si"), field.unit("us"))
    }
    found: dict[tuple[str, int], list[float]] = {}
    for name, what, unit, value in (line[:4] for line in lines if len(line) >= 4):
        if isinstance(value, float) and (meant := units.get((str(what), str(unit)))):
            found.setdefault((as_text(name), meant[0]), []).append(abs(value) * meant[1])
    return found


def _repeats(work: Work, taken: MatchedReadings, *, has_survey: bool) -> Mask:
    """Mark the readings that the earlier calibration had. With no record, a model's own all are."""
    readings, before = taken.readings, _fitted_before(work)
    if before is None:
        return np.full(len(readings), not has_survey)
    keys = zip(work.main.names[readings.row], readings.quantity.tolist(), strict=True)
    sizes = np.abs(readings.value / taken.scale)
    same = [
        np.isclose(before.get(key, []), size, _SAME, 0).any()
        for key, size in zip(keys, sizes, strict=True)
    ]
    return np.array(same, dtype=bool)


def spent_readings(work: Work) -> dict[str, Mask]:
    """Mark the cells of each Measured column that an earlier calibration has fitted."""
    source, before = work.main, _fitted_before(work) if is_calibrated(work.main) else None
    columns = {Quantity.AIRFLOW: "measured_airflow", Quantity.PRESSURE_DROP: "measured_drop"}
    return {
        key: np.array(
            [
                np.isclose(before.get((name, quantity), []), abs(value), _SAME, 0).any()
                for name, value in zip(source.names, source.rows[key], strict=True)
            ]
        )
        for quantity, key in columns.items()
        if before and key in source.sources
    }


@dataclass(frozen=True)
class Start:
    """Where a fit starts. The `free` airways have no Resistance uncertainty of their own."""

    ordinary: InitialEstimate
    earlier: Earlier | None
    free: Mask
    repeats: Mask  # Of the readings
    initial: InitialEstimate

    def finish(self, fitted: Calibrated) -> Calibrated:
        """Add what the earlier calibration knew to the results of the new one."""
        if self.earlier is None:
            return fitted
        if self.repeats.size and self.repeats.all():
            fitted = no_narrower(self.earlier, fitted, self.free)
        return with_earlier_knowledge(self.earlier, self.ordinary, fitted, self.free)


def _is_the_same_survey(repeats: Mask) -> bool:
    return bool(repeats.sum() > _BY_CHANCE * repeats.size)


def _notes(
    earlier: Earlier | None, used: int, repeats: Mask, others: int
) -> Iterator[tuple[str, str]]:
    if earlier is None:
        yield (
            "earlier-intervals-unused",
            (
                "this model was calibrated before, but it has no usable Other fits sheet. Its "
                "confidence intervals may be too narrow, as those of version 0.1.0 were. So "
                "ventres ignores them, and treats the resistances as an ordinary initial estimate."
            ),
        )
    elif _is_the_same_survey(repeats):
        yield (
            "readings-fitted-before",
            (
                f"the earlier calibration of this model appears to have had {repeats.sum():,} of "
                f"these {repeats.size:,} readings. So that they do not count twice, ventres fits "
                "them again from an ordinary initial estimate, and not from the earlier confidence "
                "intervals. To build on the earlier calibration, give only the new readings."
            ),
        )
    else:
        rest = (
            f" It uses an ordinary initial estimate for {counted(others, 'airway')} with a changed "
            "resistance, no earlier interval, or the same reading as before."
        )
        yield (
            "calibrated-before",
            (
                f"this model was calibrated before, so ventres starts from the earlier confidence "
                f"intervals of {counted(used, 'airway')}. It allows for a drift of about "
                f"{100 * COVERAGE * DRIFT:.0f} % in each resistance since then, and for falls and "
                f"other large changes.{rest * bool(others)}"
            ),
        )


def start_of(
    work: Work, ordinary: InitialEstimate, taken: MatchedReadings, *, has_survey: bool
) -> Start:
    """Choose the initial estimate of a model that may have been calibrated, and say which it is."""
    free, repeats = ~work.main.rows.has(fields.UNCERTAINTY.key), np.zeros(0, dtype=bool)
    if not (is_calibrated(work.main) or sheet_named(work.book, OTHER_FITS)):
        return Start(ordinary, None, free, repeats, ordinary)
    initial, used, loose = ordinary, 0, free & (ordinary.prior.total > 0)
    if earlier := _read(work, ordinary):
        repeats = _repeats(work, taken, has_survey=has_survey)
        repeated = np.isin(np.arange(free.size), taken.readings.row[repeats])
        repeated |= _is_the_same_survey(repeats)
        initial = started_from(earlier, ordinary, free, repeated)
        used = int((loose & earlier.applies & ~repeated).sum())
    for code, message in _notes(earlier, used, repeats, int(loose.sum()) - used):
        work.report(Problem(Level.ASSUMPTION, code, message, work.book.name))
    return Start(ordinary, earlier, free, repeats, initial)
