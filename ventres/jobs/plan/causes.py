"""A plan's demands in words, and why one of them cannot be met."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.requirements import air_for_diesel
from ventres.arrays import Ints, is_known
from ventres.jobs.common.requirements import label_of
from ventres.jobs.common.summary import named, sentences
from ventres.jobs.network.read import NetworkInput
from ventres.planning.demands import DemandKind, Demands
from ventres.planning.least_power import Search
from ventres.planning.obstacles import obstacles
from ventres.planning.state import PlanState
from ventres.text import listing

_MOST_NAMED = 3
_LABELS = {
    DemandKind.MINIMUM_VELOCITY: label_of(airway.MINIMUM_VELOCITY),
    DemandKind.MAXIMUM_VELOCITY: label_of(airway.MAXIMUM_VELOCITY),
    DemandKind.NO_BOOSTER: "Spare pressure for the Fixed airflow",
    DemandKind.NO_STALL: "Fan airflow to stay out of stall",
}
# For another demand that is in the way: the obstacle, and the remedy.
_OTHERS = {
    DemandKind.MAXIMUM_VELOCITY: ("the Maximum velocity of {}", "enlarge {}"),
    DemandKind.NO_BOOSTER: ("the Fixed airflow of {}", "lower the Fixed airflow of {}"),
    DemandKind.NO_STALL: (
        "the stall margin of the fan in {}",
        "choose another fan or blade angle for {}",
    ),
    DemandKind.ON_CURVE: ("the end of the fan curve in {}", "choose a larger fan for {}"),
}


def label(reading: NetworkInput, demands: Demands, one: int) -> str:
    """A demand's name. A requirement is named as on the Requirements sheet."""
    if (kind := DemandKind(demands.kind[one])) is not DemandKind.MINIMUM_AIRFLOW:
        return _LABELS[kind]
    rows, row = reading.source.rows, demands.row[one]
    for_diesel = air_for_diesel(rows, reading.model.air_per_diesel_power)[row]
    is_diesel = is_known(for_diesel) and not for_diesel <= rows["minimum_airflow"][row]
    return label_of(airway.DIESEL_POWER if is_diesel else airway.MINIMUM_AIRFLOW)


def as_obstacle(reading: NetworkInput, demands: Demands, one: int) -> tuple[str, str]:
    """A demand as an obstacle to something else, and the way to remove it."""
    name = named([reading.source.names[demands.row[one]]])
    if words := _OTHERS.get(DemandKind(demands.kind[one])):
        return words[0].format(name), words[1].format(name)
    return f"the {label(reading, demands, one)} of {name}", ""


def _in_its_own_row(reading: NetworkInput, best: PlanState, one: int) -> str:
    """A cause that no fan or regulator elsewhere could remove, if there is one."""
    demands, fixed = best.task.demands, best.circuit.fixed_flows
    row, limits = demands.row[one], np.abs(demands.limits(best.circuit, best.spread))
    if demands.kind[one] > DemandKind.MAXIMUM_VELOCITY:
        return ""
    if fixed.closed[row]:
        return "This airway is closed, so it gets no air. Open it, or clear its requirement"
    own = np.flatnonzero(demands.row == row)
    for most in own[demands.kind[own] == DemandKind.MAXIMUM_VELOCITY].tolist():
        for least in own[demands.kind[own] < DemandKind.MAXIMUM_VELOCITY].tolist():
            if one in (least, most) and limits[least] > limits[most]:
                is_airflow = demands.kind.item(least) == DemandKind.MINIMUM_AIRFLOW
                return (
                    f"No airflow can meet both this airway's {label(reading, demands, least)} and "
                    f"its Maximum velocity. Correct one of them{', or enlarge it' * is_airflow}"
                )
    if is_known(fixed.airflow[row]):
        return "This airway's Fixed airflow sets its air. Change that airflow, or clear it"
    if best.balance.mass[row] == 0:
        return "No air can pass through this airway. Look for a dead end, or a closed airway"
    is_directed = demands.kind[one] == DemandKind.MINIMUM_AIRFLOW
    if is_directed and demands.sign[one] * best.balance.mass[row] < 0:
        return (
            "The air moves against the direction of this minimum. If the air's direction is "
            "right, swap From and To, or correct any Direction. If not, the airway needs a fan"
        )
    return ""


def cause(reading: NetworkInput, search: Search, best: PlanState, one: int) -> tuple[str, str]:
    """Why a demand is not met, first in short, and then with the remedies."""
    found, demands = obstacles(search, best, one), best.task.demands
    if own := _in_its_own_row(reading, best, one):
        # Another airway's Maximum velocity would still bind once this row is mended.
        caps = found.demands[demands.kind[found.demands] == DemandKind.MAXIMUM_VELOCITY]
        caps = caps[demands.row[caps] != demands.row[one]]
        names = named(reading.source.names[demands.row[caps]]) if caps.size else ""
        also = f"It is also limited by the Maximum velocity of {names}" * bool(caps.size)
        return sentences(own.split(". ")[0], also), sentences(own, also)
    others = [as_obstacle(reading, demands, other) for other in found.demands[:_MOST_NAMED]]

    def of(words: str, rows: Ints) -> list[str]:
        return [words.format(named(reading.source.names[rows[:_MOST_NAMED]]))] * bool(rows.size)

    limits = [
        *(obstacle for obstacle, _ in others),
        *of("the Maximum fan speed of {}", found.fastest),
        *of("the lowest speed that ventres gives the fan in {}", found.slowest),
    ]
    is_too_fast = demands.kind[one] == DemandKind.MAXIMUM_VELOCITY
    remedies = [
        *["enlarge this airway"] * bool(is_too_fast),
        *["choose another fan or blade angle"] * bool(demands.kind[one] == DemandKind.NO_STALL),
        *(remedy for _, remedy in others if remedy),
        *of("allow a higher Maximum fan speed in {}", found.fastest),
        *of("stop the fan in {}, or choose a smaller fan", found.slowest),
        *of("run the fan in {} faster", found.other_fans),
        *of("lower the resistance of {}", found.to_enlarge),
        *of("make {} Adjustable", found.to_regulate),
    ]
    why = f"It is limited by {listing(limits, most=len(limits))}" if limits else ""
    advice = f"What would help: {'; '.join(remedies)}" if remedies else "Check these requirements"
    return why, sentences(why, advice)
