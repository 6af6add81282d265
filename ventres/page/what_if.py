"""Changes to a network, as the page offers them."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.airways import fields as airway
from ventres.errors import VentresError, VentresWarning, code_and_fixes
from ventres.inputs.field import Field, System, amount
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.inputs import Inputs
from ventres.network.fields import FIXED_AIRFLOW
from ventres.reports.drawing.mine import Mark, Mine
from ventres.reports.outcome import Outcome
from ventres.sheets.problems import Problem, SheetError
from ventres.units.kinds import FRACTION, ROTATION
from ventres.units.numbers import read_number

if TYPE_CHECKING:
    from ventres.api.network import Network

CLOSE, OPEN = "close", "open"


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


def with_unit(text: str, field: Field, system: System) -> str:
    """A typed figure, with the unit that stood beside its box unless it has its own."""
    reading = read_number(text)
    return f"{text} {field.unit(system).name}".strip() if reading and not reading.unit else text


@dataclass(frozen=True)
class Change:
    """One what-if on one airway.

    `what` is CLOSE, OPEN or one of the OFFERS, whose `value` has its unit, or is blank.
    """

    airway: str
    what: str
    value: str = ""

    def __str__(self) -> str:
        if self.what in OFFERS:
            label = OFFERS[self.what].field.label
            return f"{self.airway}: {f'{label} = {self.value}' if self.value else f'no {label}'}"
        return f"{self.airway}: {'closed' if self.what == CLOSE else 'opened'}"


def _applied(network: "Network", change: Change) -> "Network":
    if change.what not in OFFERS:
        return network.with_closed(change.airway, closed=change.what == CLOSE)
    offer = OFFERS[change.what]
    value: dict[str, Any] = {offer.argument: change.value or (None if offer.removable else "")}
    try:
        return network.with_changed(change.airway, **value)
    except VentresError as error:
        # The page's user knows the airway, and not the name of a Python argument.
        reason = error.__context__ if code_and_fixes(error)[0] == "bad-argument" else error
        problem = Problem(Level.ERROR, "bad-change", str(reason), name=change.airway)
        raise SheetError([problem]) from None


def still_fixed(outcome: Outcome, changes: Sequence[Change]) -> list[Problem]:
    """A warning for each changed airway that ends up open, with its airflow fixed."""
    assert outcome.mine and outcome.model
    is_fixed = outcome.model.rows().has(FIXED_AIRFLOW.key) & ~outcome.mine.marks[Mark.CLOSED]
    changed = {c.airway for c in changes if c.what in OFFERS and c.what != "fixed"}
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
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", VentresWarning)
        network = reduce(_applied, changes, network)
    doubts = [str(one.message) for one in caught if one.category is VentresWarning]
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


def states(mine: Mine, rows: Rows) -> dict[int, tuple[bool, dict[str, str]]]:
    """Tell the page which airways are closed and what can be changed, by row, with hints."""
    resistances = next(shade.values for shade in mine.shades if shade.field is airway.RESISTANCE)
    open_to = {key: rows.has(offer.needs) for key, offer in OFFERS.items()}
    found = {}
    for edge, row in enumerate(mine.rows.tolist()):
        hints = _hints(mine, rows, edge, resistances[edge])
        allowed = {key: hint for key, hint in hints.items() if open_to[key][edge]}
        found[row] = bool(mine.marks[Mark.CLOSED][edge]), allowed
    return found
