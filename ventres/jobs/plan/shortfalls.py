"""The results when no settings meet the requirements. They hold no model and no settings."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.outline import extreme_areas
from ventres.arrays import first_known
from ventres.inputs.rows import Level
from ventres.jobs.common.about import about
from ventres.jobs.common.summary import heading, named, sentences, worded
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.plan import causes
from ventres.jobs.plan.tables import formulas
from ventres.planning.demands import DemandKind
from ventres.planning.least_power import Search
from ventres.planning.obstacles import BINDING
from ventres.planning.state import PlanState
from ventres.reports.outcome import Outcome
from ventres.reports.summary import Summary
from ventres.reports.tables import Column, Table
from ventres.text import counted

_MOST_LISTED = 20
_TRIFLE = 1e-3  # of the worst shortfall. Less is left over from the search.
_FIELDS = {
    DemandKind.MINIMUM_VELOCITY: airway.VELOCITY,
    DemandKind.MAXIMUM_VELOCITY: airway.VELOCITY,
    DemandKind.NO_BOOSTER: airway.PRESSURE_DROP,
}


def lay_out(reading: NetworkInput, search: Search, best: PlanState) -> Outcome:
    """Say which demands fall short at the settings that come closest, by how much, and why."""
    work, rows, demands = reading.work, reading.source.rows, best.task.demands
    system, unmet = work.system, np.flatnonzero(best.unmet)
    unmet = unmet[np.argsort(best.margins[unmet], kind="stable")]
    unmet = unmet[best.margins[unmet] <= max(_TRIFLE * best.margins[unmet[0]], -BINDING)]
    narrowest, widest = (areas[demands.row] for areas in extreme_areas(rows))
    tested = np.where(demands.kind == DemandKind.MAXIMUM_VELOCITY, narrowest, widest)
    tested = first_known(tested, best.circuit.airways.area[demands.row])
    area = np.where(demands.of_velocities, tested, 1)
    area = area / demands.at_worse_end(best.spread)
    way = np.where(demands.kind == DemandKind.MINIMUM_AIRFLOW, demands.sign, 1)
    limits = way * demands.limits(best.circuit, best.spread) / area
    values = way * demands.values(best.balance, best.spare) / area
    names, labels, units, figures, clauses = reading.source.names[demands.row], [], [], [], []
    for one in unmet.tolist():
        label = causes.label(reading, demands, one)
        field = _FIELDS.get(DemandKind(demands.kind[one]), airway.AIRFLOW)
        why, remedy = causes.cause(reading, search, best, one)
        three = np.array([limits[one], values[one], abs(limits[one] - values[one])])
        limit, value, gap = (worded(field, figure, system) for figure in three)
        missed = f"the closest settings give {value}, which misses the {label} of {limit} by {gap}"
        where = np.arange(rows.count) == demands.row[one]
        text = np.full(rows.count, sentences(missed, remedy), dtype=object)  # It has users' names.
        rows.fail(where, (), "requirement-out-of-reach", "{text}", text=text)
        labels.append(label)
        units.append(field.unit(system).symbol)
        figures.append(field.unit(system).from_si(three))
        clauses.append(sentences(f"{named([names[one]])} misses its {label} by {gap}", why))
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
