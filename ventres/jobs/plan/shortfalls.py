"""The results when no settings meet the requirements. They hold no model and no settings."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.outline import extreme_areas
from ventres.arrays import first_known
from ventres.inputs.rows import Level
from ventres.jobs.common.about import about
from ventres.jobs.common.summary import heading, named, sentences, worded
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.plan.tables import formulas
from ventres.planning.demands import DemandKind
from ventres.planning.state import PlanState
from ventres.reports.outcome import Outcome
from ventres.reports.summary import Summary
from ventres.reports.tables import Column, Table
from ventres.text import counted

_MOST_LISTED = 20
_MORE_AIR = "Allow a higher Maximum fan speed, make more rows Adjustable, or lower a resistance."
# For each kind: its name, the field of its figures, and the remedy.
_KINDS = {
    DemandKind.MINIMUM_AIRFLOW: ("Minimum airflow", airway.AIRFLOW, _MORE_AIR),
    DemandKind.MINIMUM_VELOCITY: ("Minimum velocity", airway.VELOCITY, _MORE_AIR),
    DemandKind.MAXIMUM_VELOCITY: (
        "Maximum velocity",
        airway.VELOCITY,
        "Enlarge the airway, or lower the minimum airflows that it supplies.",
    ),
    DemandKind.NO_BOOSTER: (
        "Spare pressure for the Fixed airflow",
        airway.PRESSURE_DROP,
        _MORE_AIR,
    ),
    DemandKind.NO_STALL: (
        "Fan airflow to stay out of stall",
        airway.AIRFLOW,
        "Lower the mine's resistance, or choose another fan or blade angle.",
    ),
}


def lay_out(reading: NetworkInput, best: PlanState) -> Outcome:
    """Say which demands fall short at the settings that come closest, and by how much."""
    work, rows, demands = reading.work, reading.source.rows, best.task.demands
    system, unmet = work.system, np.flatnonzero(best.unmet)
    unmet = unmet[np.argsort(best.margins[unmet], kind="stable")]
    narrowest, widest = (areas[demands.row] for areas in extreme_areas(rows))
    tested = np.where(demands.kind == DemandKind.MAXIMUM_VELOCITY, narrowest, widest)
    tested = first_known(tested, best.circuit.airways.area[demands.row])
    area = np.where(demands.of_velocities, tested, 1)
    way = np.where(demands.kind == DemandKind.MINIMUM_AIRFLOW, demands.sign, 1)
    limits = way * demands.limits(best.circuit) / area
    values = way * demands.values(best.balance, best.spare) / area
    names, labels, units, figures, clauses = reading.source.names[demands.row], [], [], [], []
    for one in unmet.tolist():
        label, field, remedy = _KINDS[DemandKind(demands.kind[one])]
        three = np.array([limits[one], values[one], abs(limits[one] - values[one])])
        limit, value, gap = (worded(field, figure, system) for figure in three)
        message = (
            f"the closest settings give {value}, which misses the {label} of {limit} by {gap}. "
            f"{remedy}"
        )
        where = np.arange(rows.count) == demands.row[one]
        rows.fail(where, (), "requirement-out-of-reach", message)
        labels.append(label)
        units.append(field.unit(system).symbol)
        figures.append(field.unit(system).from_si(three))
        clauses.append(f"{named([names[one]])} misses its {label} by {gap}")
    numbers = zip(("Limit", "At best", "Missed by"), np.array(figures).T, strict=True)
    columns = [
        Column(airway.NAME.header, names[unmet].tolist()),
        Column("Requirement", labels),
        Column("Unit", units),
        *(Column(header, column, digits=4) for header, column in numbers),
    ]
    table = Table("Shortfalls", columns, np.full(unmet.size, int(Level.ERROR)))
    worst = table.only(*(c.header for c in columns), rows=np.arange(min(len(table), _MOST_LISTED)))
    answer = sentences(
        "There is no plan: ventres found no settings that meet every requirement",
        f"At the closest settings, {clauses[0]}",
        f"{counted(unmet.size, 'requirement')} are missed in all" * (unmet.size > 1),
        "The search is local, and keeps the fans on their curves and clear of stall",
    )
    return Outcome(
        tables=[table],
        found=work.problems(),
        about=about(work, "plan", formulas(work.law)),
        headline="No plan, and no model.",
        previews=[worst],
        summary=Summary(
            heading("Ventilation plan", work),
            answer,
            (28, 32, 10, 13, 13, 13),
            lead=[worst],
            is_first_sheet=True,
        ),
    )
