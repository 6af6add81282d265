"""Joining the chosen layers into a model."""

from dataclasses import replace

import numpy as np

from ventres.centrelines.joining import join
from ventres.errors import VentresError
from ventres.inputs.rows import Level
from ventres.jobs.centrelines.built import Built, upcast
from ventres.jobs.centrelines.read import LineInputs
from ventres.jobs.centrelines.results import lay_out
from ventres.jobs.centrelines.review import not_read, review
from ventres.reports.outcome import Outcome
from ventres.sheets.problems import Problem, SheetError, problems_of
from ventres.text import listing, quoted


def _layers(inputs: LineInputs) -> str:
    names = [quoted(one.name) + " (frozen or off)" * one.is_hidden for one in inputs.layers]
    return listing(names, most=40)


def _nothing_to_join(inputs: LineInputs, unknown: list[str]) -> Problem:
    name = inputs.book.name
    if not inputs.layers:
        message = "there are no lines to join. Export the centrelines as lines or polylines."
        return Problem(Level.ERROR, "no-lines", message, name)
    advice = f"Choose from {_layers(inputs)}."
    if unknown:
        message = f"there are no lines on a layer {listing([*map(quoted, unknown)], 'or', 8)}."
        return Problem(Level.ERROR, "no-such-layer", f"{message} {advice}", name)
    return Problem(Level.ERROR, "no-layer-chosen", f"no layer is chosen. {advice}", name)


def run(inputs: LineInputs) -> Outcome:
    if inputs.refusal or (drawn := inputs.drawn) is None:
        raise SheetError(inputs.refusal)
    _, chosen, unknown, tolerance = inputs.layer_choice
    if unknown or not chosen:
        raise SheetError([_nothing_to_join(inputs, unknown), *not_read(inputs.book.name, drawn)])
    used = np.array([layer in chosen for layer in drawn.layer])
    try:
        joined = join(drawn.lines(used, inputs.metres), tolerance)
    except VentresError as error:  # The remedy is often another unit, or other layers.
        [why] = problems_of(error)
        why = replace(why, message=f"{why.message} The layers are {_layers(inputs)}.")
        raise SheetError([why, *inputs.problems]) from None
    built = Built(inputs, chosen, tolerance, upcast(joined))
    return lay_out(built, review(built, drawn, used))
