"""Changes to a network, as the page offers them."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ventres.airways import fields as airway
from ventres.errors import VentresWarning, warn
from ventres.inputs.field import Field, System, amount
from ventres.inputs.rows import Level, Rows
from ventres.jobs.job import Job
from ventres.jobs.network_summary import what_to_check
from ventres.network.fields import FIXED_AIRFLOW
from ventres.reports.drawing.mine import Mark, Mine
from ventres.reports.outcome import Outcome
from ventres.reports.tables import WHAT_CHANGED, WHAT_TO_CHECK, text_table
from ventres.sheets.problems import Problem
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


def _applied(network: "Network", change: Change) -> "Network":
    if change.what not in OFFERS:
        return network.with_closed(change.airway, closed=change.what == CLOSE)
    value: dict[str, Any] = {OFFERS[change.what].argument: change.value}
    network = network.with_changed(change.airway, **value)
    is_held = network._rows.has(FIXED_AIRFLOW.key)[network._named(change.airway)].all()
    if is_held and change.what != "fixed":
        warn(
            f"{change.airway}: its airflow is fixed, so this changes only the regulator or booster "
            "that holds it."
        )
    return network


def changed_model(job: Job, changes: Sequence[Change]) -> tuple[Callable[[Path], None], list[str]]:
    """What saves the job's network with these changes, and what is doubtful about them.

    No reading taken before them is kept.
    """
    from ventres.api.network import network_of
    from ventres.jobs.model_sheets import save_model
    from ventres.jobs.network import read_model

    model = read_model(job)
    kept = {key: v for key, v in model.columns.items() if key != airway.MEASURED_AIRFLOW.key}
    network = network_of(replace(model, columns=kept))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", VentresWarning)
        network = reduce(_applied, changes, network)
    doubts = [str(one.message) for one in caught if one.category is VentresWarning]
    return partial(save_model, network._model, system=job.system), doubts


def after_the_change(problems: Iterable[Problem], model: str) -> list[Problem]:
    """What the file `model` adds to the problems. Its user knows its airways, but not its cells."""
    problems = list(problems)
    added = [p for p in problems if p.sheet.startswith(f"[{model}]")]
    kept = [p for p in problems if not p.sheet.startswith(f"[{model}]")]
    said = {(p.level > Level.ASSUMPTION and p.name, p.message) for p in kept}
    return kept + [
        replace(p, sheet="After the change", cells="") if p.name else p
        for p in added
        if (p.level > Level.ASSUMPTION and p.name, p.message) not in said
    ]


def told(outcome: Outcome, name: str, changes: Sequence[Change], found: list[Problem]) -> Outcome:
    """The comparison of the file `name` with its changed model, which says what was changed."""
    assert outcome.overview
    assert outcome.mine
    listed = text_table(WHAT_CHANGED, [""], [[str(change)] for change in changes])
    others = [part for part in outcome.overview.parts if part.name != WHAT_TO_CHECK]
    parts = [listed, *others, what_to_check(found)]
    marked = np.isin(outcome.mine.names, [c.airway for c in changes if c.what != CLOSE])
    return replace(
        outcome,
        found=found,
        overview=replace(outcome.overview, title=f"What if, in {name}", parts=parts),
        mine=replace(outcome.mine, marks={**outcome.mine.marks, Mark.CHANGED: marked}),
    )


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
