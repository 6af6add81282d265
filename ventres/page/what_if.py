"""Changes to a network, as the page offers them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ventres.airways import fields as airway
from ventres.inputs.field import Field, System, amount
from ventres.inputs.rows import Rows
from ventres.jobs.job import Job
from ventres.network.fields import FIXED_AIRFLOW
from ventres.reports.drawing.mine import Mark, Mine
from ventres.units.kinds import FRACTION, ROTATION
from ventres.units.numbers import read_number

CLOSE, OPEN = "close", "open"


@dataclass(frozen=True)
class Offer:
    """A figure that can be changed. `argument` is that of `Network.with_changed`."""

    argument: str
    field: Field
    needs: str = "start"  # The column that an airway must fill, for this to be offered.


OFFERS = {
    "share": Offer("fan_speed", Field("", "Fan speed, of rated", FRACTION, ("%", "%")), "fan"),
    "speed": Offer("fan_speed", Field("", "Fan speed", ROTATION, ("rpm", "rpm")), "fan"),
    "pressure": Offer("fan", airway.FAN_PRESSURE, "fan_pressure"),
    "resistance": Offer("resistance", replace(airway.RESISTANCE, header="Whole resistance")),
    "door": Offer("added_resistance", airway.ADDED_RESISTANCE),
    "opening": Offer("regulator_opening", airway.REGULATOR_OPENING),
    "fixed": Offer("fixed_airflow", FIXED_AIRFLOW),
}


def with_unit(text: str, known: Field, system: System) -> str:
    """A typed figure, with the unit that stood beside its box unless it has its own."""
    reading = read_number(text)
    return f"{text} {known.unit(system).name}".strip() if reading and not reading.unit else text


@dataclass(frozen=True)
class Change:
    """`what` is CLOSE, OPEN or one of the OFFERS, whose `value` has its unit."""

    airway: str
    what: str
    value: str = ""

    def __str__(self) -> str:
        if self.what in OFFERS:
            return f"{self.airway}: {OFFERS[self.what].field.label} = {self.value}"
        return f"{self.airway}: {'closed' if self.what == CLOSE else 'opened'}"


def changed_model(job: Job, changes: Sequence[Change]) -> Callable[[Path], None]:
    """What saves the job's network with these changes. No reading taken before them is kept."""
    from ventres.api.network import network_of
    from ventres.jobs.model_sheets import save_model
    from ventres.jobs.network import read_model

    model = read_model(job)
    kept = {key: v for key, v in model.columns.items() if key != airway.MEASURED_AIRFLOW.key}
    network = network_of(replace(model, columns=kept))
    for change in changes:
        if change.what in OFFERS:
            value: dict[str, Any] = {OFFERS[change.what].argument: change.value}
            network = network.with_changed(change.airway, **value)
        else:
            network = network.with_closed(change.airway, closed=change.what == CLOSE)
    return partial(save_model, network._model, system=job.system)


def states(mine: Mine, rows: Rows) -> dict[int, tuple[bool, list[str], str]]:
    """By row of the main table: whether it is closed, what can be changed, and its resistance."""
    resistances = next(shade.values for shade in mine.shades if shade.field is airway.RESISTANCE)
    unit = airway.RESISTANCE.unit(mine.system)
    open_to = {key: rows.has(offer.needs) for key, offer in OFFERS.items()}
    return {
        row: (
            bool(mine.marks[Mark.CLOSED][edge]),
            [key for key, where in open_to.items() if where[edge]],
            amount(resistances[edge], unit, 4),
        )
        for edge, row in enumerate(mine.rows.tolist())
    }
