"""Changes to a network, as the page offers them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.airways import fields as airway
from ventres.errors import VentresError, code_and_fixes
from ventres.inputs.field import Field, System, amount
from ventres.inputs.names import SURFACE
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.inputs import Inputs
from ventres.network.fields import FIXED_AIRFLOW
from ventres.page.heard import warnings_heard
from ventres.reports.drawing.mine import Mark, Mine
from ventres.reports.outcome import Outcome
from ventres.sheets.problems import Problem, SheetError
from ventres.units.kinds import FRACTION, ROTATION
from ventres.units.numbers import read_number

if TYPE_CHECKING:
    from ventres.api.network import Network

CLOSE, OPEN, REBUILD, ADD = "close", "open", "geometry", "add"


@dataclass(frozen=True)
class Offer:
    """A figure that can be changed. `argument` is that of `Network.with_changed`."""

    argument: str
    field: Field
    needs: str = "start"  # The column that an airway must fill, for this to be offered.
    removable: bool = False


OFFERS = {
    "share": Offer("fan_speed", Field("", "Fan speed, of rated", FRACTION, ("%", "%")), "fan"),
    "speed": Offer("fan_speed", Field("", "Fan speed", ROTATION, ("rpm", "rpm")), "fan"),
    "pressure": Offer("fan", airway.FAN_PRESSURE, "fan_pressure"),
    "resistance": Offer("resistance", replace(airway.RESISTANCE, header="Whole resistance")),
    "door": Offer("added_resistance", airway.ADDED_RESISTANCE, removable=True),
    "opening": Offer("regulator_opening", airway.REGULATOR_OPENING, removable=True),
    "fixed": Offer("fixed_airflow", FIXED_AIRFLOW, removable=True),
}
_SIZE = (airway.SHAPE, airway.WIDTH, airway.HEIGHT, airway.DIAMETER, airway.AREA, airway.PERIMETER)
_GEOMETRY = (*_SIZE, airway.LENGTH, airway.LINING, airway.K_FACTOR, airway.ROUGHNESS)
# The changes that have a form of several boxes, each named by its field's key.
BOXES = {
    REBUILD: _GEOMETRY,
    ADD: (airway.START, airway.END, *_GEOMETRY, airway.RESISTANCE, airway.ELEVATION_CHANGE),
}


def with_unit(text: str, field: Field, system: System) -> str:
    """A typed figure, with the unit that stood beside its box unless it has its own."""
    reading = read_number(text)
    return f"{text} {field.unit(system).name}".strip() if reading and not reading.unit else text


def filled(what: str, form: Mapping[str, str], system: System) -> tuple[tuple[Field, str], ...]:
    """The boxes of one of the BOXES that were filled in, with each figure's unit."""
    typed = [(field, form.get(field.key, "").strip()) for field in BOXES[what]]
    return tuple((k, with_unit(text, k, system) if k.kind else text) for k, text in typed if text)


@dataclass(frozen=True)
class Change:
    """One what-if on one airway.

    `what` is CLOSE, OPEN or one of the OFFERS, whose `value` has its unit, or is blank. Or it is
    one of the BOXES, with those that were `filled`.
    """

    airway: str
    what: str
    value: str = ""
    boxes: tuple[tuple[Field, str], ...] = ()

    def __str__(self) -> str:
        if self.what in BOXES:
            figures = [f"{field.label.lower()} = {text}" for field, text in self.boxes]
            return f"{self.airway}: {', '.join(['new airway'] * (self.what == ADD) + figures)}"
        if self.what in OFFERS:
            label = OFFERS[self.what].field.label
            return f"{self.airway}: {f'{label} = {self.value}' if self.value else f'no {label}'}"
        return f"{self.airway}: {'closed' if self.what == CLOSE else 'opened'}"


def _changed(network: "Network", change: Change) -> "Network":
    from ventres.api.new_airway import with_new_airway

    typed: dict[str, Any] = {field.key: text for field, text in change.boxes}
    if change.what == ADD:
        return with_new_airway(network, change.airway, typed)
    if offer := OFFERS.get(change.what):
        typed = {offer.argument: change.value or (None if offer.removable else "")}
    if not typed:
        raise VentresError("Every box is empty. Give a new size or lining.")
    return network.with_changed(change.airway, **typed)


def _applied(network: "Network", change: Change) -> "Network":
    if change.what in (CLOSE, OPEN):
        return network.with_closed(change.airway, closed=change.what == CLOSE)
    try:
        return _changed(network, change)
    except VentresError as error:
        # The page's user knows the airway, and not the name of a Python argument.
        reason = error.__context__ if code_and_fixes(error)[0] == "bad-argument" else error
        message = str(reason).removeprefix(f"{change.airway}: ")
        problem = Problem(Level.ERROR, "bad-change", message, name=change.airway)
        raise SheetError([problem]) from None


def still_fixed(outcome: Outcome, changes: Sequence[Change]) -> list[Problem]:
    """A warning for each changed airway that ends up open, with its airflow fixed."""
    assert outcome.mine and outcome.model
    is_fixed = outcome.model.rows().has(FIXED_AIRFLOW.key) & ~outcome.mine.marks[Mark.CLOSED]
    changed = {c.airway for c in changes if c.what not in (CLOSE, OPEN, ADD, "fixed")}
    message = (
        "its airflow is fixed, so your other changes to this airway cannot change the airflow. To "
        "free it, try a blank Fixed airflow."
    )
    return [
        Problem(Level.DOUBT, "airflow-still-fixed", message, name=name)
        for name in outcome.mine.names[is_fixed]
        if name in changed
    ]


def changed_model(
    inputs: Inputs, changes: Sequence[Change]
) -> tuple[Callable[[Path], None], list[str]]:
    """Apply changes to a network. It returns a function that saves the result, and any warnings.

    No reading taken before the changes is kept.
    """
    from ventres.api.network import model_of, network_of
    from ventres.jobs.network.run import read_model
    from ventres.jobs.network.saving import save_model

    model, _ = read_model(inputs)
    kept = {key: v for key, v in model.columns.items() if key != airway.MEASURED_AIRFLOW.key}
    network = network_of(replace(model, columns=kept))
    with warnings_heard() as doubts:
        network = reduce(_applied, changes, network)
    return partial(save_model, model_of(network), system=inputs.settings.system), doubts


def _hints(mine: Mine, rows: Rows, edge: int, resistance: float) -> dict[str, str]:
    """For each of the OFFERS, what it would replace."""

    def shown(field: Field, value: float) -> str:
        return amount(value, field.unit(mine.system), 4)

    hints = dict.fromkeys(OFFERS, "")
    for key, offer in OFFERS.items():
        typed = rows[offer.field.key][edge] if offer.field.key else np.nan
        if np.isfinite(now := resistance if key == "resistance" else typed):
            blank = "; leave the box empty to remove it" if offer.removable else ""
            hints[key] = f"It replaces {shown(offer.field, now)}{blank}".removesuffix(".") + "."
    start, end = (mine.graph.names[ends[edge]] for ends in (mine.graph.start, mine.graph.end))
    flow = shown(FIXED_AIRFLOW, mine.airflow[edge])
    hints["fixed"] += f" From {start} to {end} is positive, and it now carries {flow}."
    return hints


def _geometry(rows: Rows, edge: int, system: System) -> str:
    """Say what size and wall an airway has now."""

    def shown(field: Field) -> object:
        value = rows.typed[field.key][edge]
        return amount(value, field.unit(system), 4) if field.kind else value

    fields = (*airway.SECTION, *airway.VARYING, airway.LENGTH, airway.DEPTH, *airway.WALL)
    figures = [f"{k.label.lower()} {shown(k)}" for k in fields if rows.has(k.key)[edge]]
    return f"Now: {', '.join(figures) or 'no size'}".removesuffix(".") + "."


@dataclass(frozen=True)
class States:
    """What the forms need. `airways` has, by row, whether it is closed and its hints by change."""

    airways: dict[int, tuple[bool, dict[str, str]]]
    junctions: list[str]
    boxes: Mapping[str, Sequence[Field]]


def states(mine: Mine, rows: Rows) -> States:
    """Tell the page which airways are closed and what can be changed, with hints."""
    resistances = next(shade.values for shade in mine.shades if shade.field is airway.RESISTANCE)
    open_to = {key: rows.has(offer.needs) for key, offer in OFFERS.items()}
    found = {}
    for edge, row in enumerate(mine.rows.tolist()):
        hints = _hints(mine, rows, edge, resistances[edge])
        allowed = {key: hint for key, hint in hints.items() if open_to[key][edge]}
        allowed[REBUILD] = _geometry(rows, edge, mine.system)
        found[row] = bool(mine.marks[Mark.CLOSED][edge]), allowed
    return States(found, sorted({*mine.graph.names, SURFACE}), BOXES)
