"""A survey as a calibration uses it: its legs reduced, with only the problems of their readings."""

from dataclasses import dataclass

from ventres.airways.calculation import FLOW_KEYS
from ventres.inputs.rows import Level, Rows
from ventres.survey.analysis import Analysis, Terms, analyse
from ventres.survey.legs import Legs

_ABOUT_READINGS = {*FLOW_KEYS, "pressure_drop", "density", "fan", "start_velocity"}


@dataclass(frozen=True)
class Surveyed:
    """A reduced survey: the `rows` of its legs, and the survey job's `analysis` of them."""

    rows: Rows
    analysis: Analysis
    terms: Terms


def reduce_legs(rows: Rows, legs: Legs, terms: Terms) -> Surveyed:
    """Reduce the legs, and keep only the errors and the warnings that are about a reading."""
    rows.findings = [f for f in rows.findings if f.code != "default-density"]  # The model has one.
    trial = rows.continued()
    analysis = analyse(trial, legs, terms)
    later = trial.findings[len(rows.findings) :]
    rows.adopt([f for f in later if f.level is Level.ERROR or _ABOUT_READINGS & set(f.keys)])
    return Surveyed(rows, analysis, terms)
