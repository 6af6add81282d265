"""Changes to a network, as the page offers them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ventres.airways import fields as airway
from ventres.inputs.field import Field, System, amount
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
    needs_a_fan: bool = False


OFFERS = {
    "resistance": Offer("resistance", replace(airway.RESISTANCE, header="Whole resistance")),
    "door": Offer("added_resistance", airway.ADDED_RESISTANCE),
    "fixed": Offer("fixed_airflow", FIXED_AIRFLOW),
    "share": Offer("fan_speed", Field("", "Fan speed, of rated", FRACTION, ("%", "%")), True),
    "speed": Offer("fan_speed", Field("", "Fan speed", ROTATION, ("rpm", "rpm")), True),
    "pressure": Offer("fan", replace(airway.FAN_PRESSURE, header="Constant fan pressure"), True),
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


def states(mine: Mine) -> dict[int, tuple[bool, bool, str]]:
    """By row of the main table: whether it is closed, whether it has a fan, and its resistance."""
    resistances = next(shade.values for shade in mine.shades if shade.field is airway.RESISTANCE)
    unit = airway.RESISTANCE.unit(mine.system)
    each = zip(mine.marks[Mark.CLOSED], mine.marks[Mark.FAN], resistances, strict=True)
    return {
        row: (bool(closed), bool(fan), amount(resistance, unit, 4))
        for row, (closed, fan, resistance) in zip(mine.rows.tolist(), each, strict=True)
    }
