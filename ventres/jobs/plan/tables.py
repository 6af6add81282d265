"""A plan's tables: the planned model, the settings, and the airways that are worth improving."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, is_known
from ventres.calibration.fields import AIRFLOW_UNCERTAINTY
from ventres.fans import fields as fans
from ventres.inputs.field import Columns, Field, System
from ventres.jobs.common.about import airway_formulas, formula_table
from ventres.jobs.common.inputs import OTHER_FITS
from ventres.jobs.common.profiles import sheet_columns
from ventres.jobs.network.other_fits import fit_columns
from ventres.jobs.plan.causes import as_obstacle
from ventres.jobs.plan.planned import Planned
from ventres.network import fields as network
from ventres.physics.laws import Law
from ventres.planning import fields
from ventres.planning.costs import yearly_cost
from ventres.reports.outcome import without_general_notes
from ventres.reports.tables import Column, Table, table_of
from ventres.sheets.origin import is_results

_METHOD = (
    ("The plan", "The least shaft power that meets every requirement", "A local search (SLSQP)"),
    ("A fan at speed n", "Q ∝ n, p ∝ n², and power ∝ n³", "The fan laws"),
    ("Shaft power", "From the Fans sheet, or else p Q / Fan efficiency", "By definition"),
    ("Regulator opening", "1 / (√R / 1.19 + 0.65 / A)", "A jet contracted to 0.65"),
    ("Yearly cost", "Shaft power × 8,760 h × tariff", "By definition"),
    ("Improve", "Halve one airway's own resistance, and plan again", "The best few, by gradient"),
)
_VISIBLE = (
    *(airway.START, airway.END, airway.RESISTANCE, fans.FAN, fans.FAN_SPEED, network.ADJUSTABLE),
    *(airway.ADDED_RESISTANCE, airway.REGULATOR_OPENING, *airway.REQUIREMENTS, airway.NOTES),
)
_STALE = (airway.AIRFLOW, airway.MEETS_REQUIREMENTS, AIRFLOW_UNCERTAINTY, *network.RANGE)


def formulas(law: Law) -> Table:
    return formula_table([*_METHOD, *airway_formulas(law)])


def airways(planned: Planned) -> Table:
    """The planned model's own Airways sheet, with the airflows that it gives."""
    source, system = planned.reading.source, planned.reading.work.system
    columns = dict(planned.reading.model.columns)
    if "measured_airflow" not in source.sources:
        columns.pop("measured_airflow", None)
    inputs = [
        Column.of(field, values, system, is_input=True)
        for key, field in sheet_columns(network.BRANCHES).items()
        if (values := columns.get(key)) is not None and ((values == values) & (values != "")).any()
    ]
    results: Columns = [
        (airway.AIRFLOW, planned.after.results.airflow),
        *zip(network.RANGE, planned.ranges or (), strict=False),
    ]
    notes, levels = without_general_notes(source).notes()
    stale = {field.header for field in _STALE}
    if is_results(planned.reading.work.book):
        stale.add(airway.NOTES.header)
    own = [
        Column(f"{h} (input)" if h == airway.NOTES.header else h, cells, is_input=True, is_own=True)
        for h, cells in source.own.items()
        if h.split(" [")[0] not in stale
    ]
    outputs = [*table_of("", results, system).columns, Column(airway.NOTES.header, notes)]
    visible = {field.header for field in (*_VISIBLE, *(field for field, _ in results))}
    return Table("Airways", [inputs[0], *own, *inputs[1:], *outputs], levels, visible)


def other_fits(planned: Planned) -> list[Table]:
    fits = planned.reading.model.other_fits
    if not (fits and fits.count):
        return []
    return [replace(table_of(OTHER_FITS, fit_columns(fits), "si"), is_for_reading=False)]


def _unit(field: Field, system: System) -> str:
    return field.unit(system).symbol + " of curve speed" * (field is fans.RELATIVE_SPEED)


def settings(planned: Planned) -> Table:
    """The Plan table: each setting before and after, and the regulator of each fixed airflow."""
    system, circuit = planned.reading.work.system, planned.before.circuit
    adjustable = planned.best.task.adjustable
    sized = np.flatnonzero((planned.after.spare > 0) | (planned.before.spare > 0))
    sized = sized[planned.after.results.airflow[sized] != 0]
    rows = np.concatenate([adjustable.rows, sized])
    kinds: list[Field] = [
        *(
            fans.FAN_SPEED if circuit.fans[r].rating.speed else fans.RELATIVE_SPEED
            for r in adjustable.fans
        ),
        *[airway.ADDED_RESISTANCE] * adjustable.regulators.size,
        *[network.REGULATOR_RESISTANCE] * sized.size,
    ]
    factors = np.array([field.unit(system).factor for field in kinds], dtype=float)
    for place in np.flatnonzero([field is fans.FAN_SPEED for field in kinds]):
        factors[place] /= circuit.fans[rows[place]].rating.speed or np.nan

    def shown(header: str, values: Floats, of_sized: Floats) -> Column:
        figures = np.concatenate([values, np.nan_to_num(of_sized[sized])]) / factors
        return Column(header, figures, digits=3)

    opening = np.concatenate(
        [
            np.full(adjustable.fans.size, np.nan),
            adjustable.openings(circuit, planned.best.settings),
            planned.after.regulation[1][sized],
        ]
    )
    after = shown("After", planned.best.settings, planned.after.regulation[0])
    labels = [field.header for field in kinds]
    for place in np.flatnonzero(circuit.airways.regulator[rows] > 0):
        if place >= adjustable.fans.size:
            labels[place] = network.REGULATOR_RESISTANCE.header
    flows: Columns = [
        (fields.AIRFLOW_BEFORE, planned.before.results.airflow[rows]),
        (fields.AIRFLOW_AFTER, planned.after.results.airflow[rows]),
    ]
    columns = [
        Column(airway.NAME.header, planned.reading.source.names[rows].tolist()),
        Column("Setting", labels),
        Column("Unit", [_unit(field, system) for field in kinds]),
        shown("Before", adjustable.before, planned.before.regulation[0]),
        after,
        replace(Column.of(airway.REGULATOR_OPENING, opening, system), digits=3),
        *(replace(column, decimals=1) for column in table_of("", flows, system).columns),
    ]
    return Table("Plan", columns)


def _improve_note(planned: Planned, place: int) -> str:
    ranked = planned.improvements
    if not is_known(ranked.shaft[place]):
        return "ventres found no plan with this change."
    if (demand := ranked.hindrances.item(place)) >= 0:
        obstacle = as_obstacle(planned.reading, planned.best.task.demands, demand)[0]
        return f"It costs more, because {obstacle} becomes harder to meet."
    moved = "It costs more: the fans move more air, or run less efficiently."
    return moved if ranked.shaft[place] < 0 else ""


def improve(planned: Planned) -> Table:
    work, ranked = planned.reading.work, planned.improvements
    notes = np.array([_improve_note(planned, n) for n in range(ranked.rows.size)], dtype=object)
    columns: Columns = [
        (airway.NAME, planned.reading.source.names[ranked.rows]),
        (fields.AIR_POWER_SAVED, ranked.air),
        (fields.SHAFT_POWER_SAVED, ranked.shaft),
        (fields.YEARLY_SAVING, yearly_cost(ranked.shaft, work.number(fields.TARIFF))),
        *([(airway.NOTES, notes)] if (notes != "").any() else []),
    ]
    table = table_of("Improve", columns, work.system)
    name, air, shaft, yearly, *rest = table.columns
    figures = replace(air, decimals=1), replace(shaft, decimals=1), replace(yearly, decimals=0)
    return replace(table, columns=[name, *figures, *rest])
