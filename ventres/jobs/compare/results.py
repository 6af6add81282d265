"""Two solved networks side by side: the changes, a summary and a drawing."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ventres.airways.fields import AIRFLOW
from ventres.arrays import Ints
from ventres.fans.fields import RUNNING
from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.inputs.worked import Working, Workings
from ventres.jobs.common import pictures
from ventres.jobs.common.about import about
from ventres.jobs.common.requirements import with_changed_requirements
from ventres.jobs.common.summary import heading, named, sentences
from ventres.jobs.common.work import Work, in_file
from ventres.jobs.compare.costs import cost_change
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.results import formulas
from ventres.jobs.network.summary import (
    boosters_and_regulators,
    fan_duties,
    likely_airflows,
    side_by_side,
    total_figures,
)
from ventres.network.changes import REVERSED, Changes
from ventres.network.ranges import Ranges, present_parts
from ventres.network.results import Solved
from ventres.network.totals import totals_of
from ventres.network.working import NetworkWorking
from ventres.reports.digits import same_decimals
from ventres.reports.outcome import Outcome
from ventres.reports.summary import Summary
from ventres.reports.tables import Chart, Column, Table, table_of, text_table
from ventres.sheets.problems import Problem
from ventres.text import counted, listing, quoted

_MOST_LISTED = 15


def _unmatched(jobs: tuple[Work, Work], before: Solved, after: Solved) -> list[Problem]:
    """Report the airways that only one network has, or whose junctions differ."""
    one, other = (
        dict(
            zip(
                s.rows.text("name"),
                zip(*map(s.rows.text, ("start", "end")), strict=True),
                strict=True,
            )
        )
        for s in (before, after)
    )
    problems = []
    for work, own, rest in ((jobs[0], one, other), (jobs[1], other, one)):
        if alone := [quoted(name) for name in own if name not in rest]:
            message = (
                f"only this network has {listing(alone, most=12)}. ventres counts the airflow as 0 "
                "in the other network."
            )
            problems.append(
                Problem(Level.ASSUMPTION, "airway-in-one-network", message, work.book.name)
            )
    if moved := [quoted(name) for name, ends in one.items() if other.get(name, ends) != ends]:
        message = (
            f"the two networks give {listing(moved, most=12)} a different From or To, so the "
            "change in airflow may be misleading. Check the junctions in both files."
        )
        problems.append(Problem(Level.DOUBT, "junctions-differ", message))
    return problems


def _constant_fans(before: Solved, after: Solved) -> list[Problem]:
    """Say that a fan with no curve keeps its pressure, which exaggerates a change of airflow."""
    if not (before.circuit.constant_fans.any() and after.circuit.constant_fans.any()):
        return []
    message = (
        "a Fan pressure stays the same when the airflow changes, but a real fan's does not, so "
        "the changes in airflow may be overstated. Give the fan's curve on the Fans sheet."
    )
    return [Problem(Level.ASSUMPTION, "constant-fan-pressure", message)]


def _workings(after: Workings, places: Ints, some: Ints) -> list[Working | None]:
    """Give the working of some rows. `places` are their rows in the second network, or -1."""
    rows = places[some]
    found = iter(after(rows[rows >= 0]))
    return [next(found) if row >= 0 else None for row in rows.tolist()]


def _duties(system: System, **solutions: Solved) -> list[Table]:
    """List the fans, boosters and regulators, with each table before and then after."""
    each = [
        [
            fan_duties(table_of("", solved.duties.columns(), system), f"Fans, {when}"),
            *boosters_and_regulators(table_of("", solved.regulators(), system), f", {when}"),
        ]
        for when, solved in solutions.items()
    ]
    return [table for pair in zip(*each, strict=True) for table in _alike(pair)]


def _alike(tables: Sequence[Table]) -> list[Table]:
    """Give the columns of figures that have the same header the same decimals."""

    def matched(column: Column) -> Column:
        if not isinstance(column.values, np.ndarray):
            return column
        others = [c for table in tables for c in table.columns if c.header == column.header]
        return same_decimals([column, *others])[0]

    return [replace(table, columns=list(map(matched, table.columns))) for table in tables]


def _columns(changes: Changes, system: System) -> list[Column]:
    name, *airflows, relative = table_of("", changes.columns(), system).columns
    return [name, *same_decimals(airflows), replace(relative, decimals=1)]


def _answer(changes: Changes, before: float, after: float, system: System) -> str:
    """Say how the total airflow changes, where the largest change is, and what reverses."""
    old, new = side_by_side(AIRFLOW, (before, after), system)
    verb = "rises" if after > before else "falls"
    total = f"{verb} from {old} to {new} ({100 * (after / before - 1):+z.1f} %)"
    along = changes.along_the_flow()
    first, second = side_by_side(AIRFLOW, (along.before[0], along.after[0]), system)
    most = f"The largest change is in {named(along.names[:1])}, from {first} to {second}"
    turned = changes.names[changes.reversed]
    return sentences(
        f"The total airflow {f'stays at {old}' if old == new else total}",
        "No airway's airflow changes" if first == second else most,
        f"The air reverses in {named(turned)}" if turned.size else "",
    )


def _likely(before: Solved, after: Solved, ranges: Ranges, system: System) -> str:
    """Give the range in the airways that were changed, and at the largest change."""
    earlier = {name: row for row, name in enumerate(before.rows.text("name"))}
    rows = np.array([earlier.get(name, -1) for name in ranges.names])
    old, new = (
        np.vstack(
            [
                present_parts(solved.circuit),
                solved.circuit.fixed_flows.airflow,
                *(solved.rows[field.key] for field in RUNNING),
            ]
        )
        for solved in (before, after)
    )
    same = np.isclose(old[:, rows], new, rtol=1e-7, atol=0, equal_nan=True).all(axis=0)
    airflow = np.r_[before.results.airflow, 0][rows]
    return likely_airflows(ranges, airflow, ~same | (rows < 0), system)


def lay_out(
    first: Work, before: Solved, reading: NetworkInput, after: Solved, ranges: Ranges | None
) -> Outcome:
    second, system = reading.work, reading.work.system
    changes = Changes.between(*((s.rows.text("name"), s.results.airflow) for s in (before, after)))
    columns = _columns(changes, system)
    turned = Column(REVERSED, changes.reversed.tolist())
    limits = [
        replace(Column.of(field, values, system), decimals=columns[2].decimals)
        for field, values in (changes.range_columns(ranges.names, ranges.limits) if ranges else ())
    ]
    table = Table(
        "Changes", [*columns, turned, *limits], np.where(changes.reversed, Level.DOUBT, 0)
    )
    problems = _unmatched((first, second), before, after) + _constant_fans(before, after)
    problems += in_file(first.inputs, first.problems()) + in_file(second.inputs, second.problems())
    old, new = totals_of(before), totals_of(after)
    lines = [
        (pair[0].label, *(figure.value + figure.words for figure in pair))
        for pair in total_figures(system, old, new)
    ]
    cost = cost_change(first, before, reading, after)
    problems += cost.problems
    totals = text_table("The mine", ("", "Before", "After"), lines + cost.lines)
    top = np.flatnonzero(changes.before != changes.after)[:_MOST_LISTED]
    along = _columns(changes.along_the_flow(), system)
    way = ", in the direction of the former flow" if (changes.before[top] < 0).any() else ""
    largest = Table(f"The largest changes{way}", [column.take(top) for column in along])
    turning = np.flatnonzero(changes.reversed)[:_MOST_LISTED]
    likely = _likely(before, after, ranges, system) if ranges and top.size else ""
    summary = Summary(
        heading("Comparison of two networks", first, second),
        sentences(_answer(changes, old.airflow, new.airflow, system), likely, cost.words),
        (30, 26, 19, 14, 14, 12),
        lead=[totals],
        details=[
            *_duties(system, before=before, after=after),
            Table("Airways that reverse", [column.take(turning) for column in columns[:3]]),
            largest,
        ],
    )
    bars = Table("Change", [largest.columns[0], largest.columns[3]])
    made = about(second, "compare", formulas(second.law))
    mine = pictures.of_network(after, reading.model.site, system)
    mine = pictures.of_change(mine, before.rows.text("name"), changes)
    places = np.full(len(table), -1)
    places[mine.rows] = np.arange(mine.rows.size)
    outcome = Outcome(
        tables=[table],
        found=problems,
        about=replace(
            made,
            parts=[text_table("Before", ("", ""), [("Input", first.book.name)]), *made.parts],
        ),
        headline=f"{counted(len(table), 'airway')} compared; {changes.reversed.sum():,} reversed.",
        previews=[totals, table],
        charts=[Chart("bar", "Largest changes in airflow", [bars])] if top.size else [],
        summary=summary,
        mine=mine,
        model=reading.model,
        working=partial(_workings, NetworkWorking.of(after, system), places),
    )
    return with_changed_requirements(outcome, before.assessment, after.assessment, system)
