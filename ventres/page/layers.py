"""What the form for a drawing's layers shows."""

from typing import NamedTuple

from ventres.inputs.field import amount
from ventres.jobs.common.layers import Layer
from ventres.jobs.common.options import DRAWING_UNIT, JOIN
from ventres.jobs.common.summary import worded
from ventres.page.runs import Result


class LayersForm(NamedTuple):
    layers: list[tuple[Layer, str, bool]]  # Each with its length, and whether it is chosen.
    join: str
    units: tuple[str, ...]


def layers_form(result: Result) -> LayersForm | None:
    """The form, if the run read any lines. It is shown even if they could not be joined."""
    inputs = result.inputs[0] if result.inputs else None
    if not inputs or not (choice := inputs.layer_choice) or not choice.layers:
        return None
    chosen, system = choice.chosen, result.system
    return LayersForm(
        [(one, worded(JOIN, one.length, system), one.name in chosen) for one in choice.layers],
        amount(choice.join, JOIN.unit(system), 3),
        DRAWING_UNIT.choices if inputs.book.drawing else (),
    )
