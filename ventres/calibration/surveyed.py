"""A survey as a calibration uses it: its legs reduced, with only the problems of their readings."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways.calculation import FLOW_KEYS
from ventres.arrays import Ints, Mask
from ventres.calibration.readings import Quantity
from ventres.inputs.rows import Level, Rows
from ventres.survey.analysis import Analysis, Terms, analyse
from ventres.survey.legs import Legs

_ABOUT_READINGS = {*FLOW_KEYS, "pressure_drop", "density", "fan", "start_velocity"}


@dataclass(frozen=True)
class Surveyed:
    """A reduced survey: the `rows` of its legs, and the survey job's `analysis` of them.

    Where a model is built from the survey, `describing` is the leg that each leg's airway is built
    from. `left_out` marks the readings that are too old to fit, by `Quantity` and leg, and `unused`
    the legs that have no others.
    """

    rows: Rows
    analysis: Analysis
    terms: Terms
    describing: Ints
    left_out: Mask
    unused: Mask

    @property
    def describes(self) -> Mask:
        """Mark the legs that the model is built from. With a given model there are none."""
        return np.asarray(self.describing == np.arange(self.rows.count))

    def withdraw(self, where: Mask) -> None:
        """Withdraw what was found in some legs, because no result depends on them."""
        rows = self.rows
        for found in (rows.findings, rows.remarks):
            rest = [replace(f, rows=f.rows[~where[f.rows]]) for f in found]
            found[:] = [f for f in rest if f.rows.size]
        rows.failed = rows.failed & ~where


def reduce_legs(rows: Rows, legs: Legs, terms: Terms, describing: Ints | None = None) -> Surveyed:
    """Reduce the legs, and keep only the errors and the warnings that are about a reading."""
    rows.findings = [f for f in rows.findings if f.code != "default-density"]  # The model has one.
    trial = rows.continued()
    if describing is None:
        describing = np.full(rows.count, -1)
    elif (again := describing != np.arange(rows.count)).any():
        trial = rows.copy()
        for key in ("start", "end"):  # An airway counts once at its junctions and in its loops.
            trial.put(key, np.where(again, "", rows.text(key)))
    analysis = analyse(trial, legs, terms)
    later = trial.findings[len(rows.findings) :]
    rows.adopt([f for f in later if f.level is Level.ERROR or _ABOUT_READINGS & set(f.keys)])
    none = np.zeros((len(Quantity), rows.count), dtype=bool)
    return Surveyed(rows, analysis, terms, describing, none, none[0])
