"""A survey as a calibration uses it: its legs reduced, with only the problems of their readings."""

from dataclasses import dataclass

from ventres.airways.calculation import FLOW_KEYS
from ventres.inputs.rows import Level, Rows
from ventres.survey.analysis import Analysis, Terms, analyse
from ventres.survey.legs import Legs

_ABOUT_READINGS = {*FLOW_KEYS, "pressure_drop", "density", "fan", "start_velocity"}


@dataclass(frozen=True)
class Surveyed:
    """`rows` are the legs, and `analysis` is what the survey job would make of them."""

    rows: Rows
    analysis: Analysis
    terms: Terms


def reduce_legs(rows: Rows, legs: Legs, terms: Terms) -> Surveyed:
    """Reduce the legs. Of what the survey finds, errors and the doubts about a reading are kept."""
    rows.findings = [f for f in rows.findings if f.code != "default-density"]  # The model has one.
    trial = rows.continued()
    analysis = analyse(trial, legs, terms)
    later = trial.findings[len(rows.findings) :]
    rows.adopt([f for f in later if f.level is Level.ERROR or _ABOUT_READINGS & set(f.keys)])
    return Surveyed(rows, analysis, terms)
