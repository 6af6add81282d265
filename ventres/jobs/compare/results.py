"""Two solved networks side by side: the changes, a summary and a drawing."""

from dataclasses import replace
from functools import partial

import numpy as np

from ventres.arrays import Ints
from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.inputs.worked import Working, Workings
from ventres.jobs.common import pictures
from ventres.jobs.common.about import about
from ventres.jobs.common.work import Work, in_file
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.results import formulas
from ventres.jobs.network.summary import (
    boosters_and_regulators,
    fan_duties,
    total_lines,
    what_to_check,
)
from ventres.network.changes import REVERSED, Changes
from ventres.network.results import Solved
from ventres.network.totals import totals_of
from ventres.network.working import NetworkWorking
from ventres.reports.outcome import Outcome
from ventres.reports.tables import Chart, Column, Page, Table, table_of, text_table
from ventres.sheets.problems import Problem
from ventres.text import counted, listing, quoted

_MOST_LISTED = 15


def _unmatched(jobs: tuple[Work, Work], before: Solved, after: Solved) -> list[Problem]:
    """Airways that only one has, or that are drawn the other way round."""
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
            message = f"only this network has {listing(alone, most=12)}. In the other it is 0."
            problems.append(
                Problem(Level.ASSUMPTION, "airway-in-one-network", message, work.book.name)
            )
    if moved := [quoted(name) for name, ends in one.items() if other.get(name, ends) != ends]:
        message = f"From and To differ in {listing(moved, most=12)}, so the flows may not compare."
        problems.append(Problem(Level.DOUBT, "junctions-differ", message))
    return problems


def _workings(after: Workings, places: Ints, some: Ints) -> list[Working | None]:
    """`places` are the table's rows in the second network; -1 where it lacks the airway."""
    rows = places[some]
    found = iter(after(rows[rows >= 0]))
    return [next(found) if row >= 0 else None for row in rows.tolist()]


def _duties(system: System, **solutions: Solved) -> list[Table]:
    """The fans, and what holds the fixed airflows, with each table beside its counterpart."""
    each = [
        [
            fan_duties(table_of("", solved.duties.columns(), system), f"Fans, {when}"),
            *boosters_and_regulators(table_of("", solved.regulators(), system), f", {when}"),
        ]
        for when, solved in solutions.items()
    ]
    return [table for pair in zip(*each, strict=True) for table in pair]


def lay_out(first: Work, before: Solved, reading: NetworkInput, after: Solved) -> Outcome:
    second, system = reading.work, reading.work.system
    changes = Changes.between(*((s.rows.text("name"), s.results.airflow) for s in (before, after)))
    columns = table_of("", changes.columns(), system).columns
    turned = Column(REVERSED, changes.reversed.tolist())
    table = Table("Changes", [*columns, turned], np.where(changes.reversed, Level.DOUBT, 0))
    problems = _unmatched((first, second), before, after)
    problems += in_file(first.inputs, first.problems()) + in_file(second.inputs, second.problems())
    lines = [total_lines(totals_of(solved), system) for solved in (before, after)]
    both = [(name, lines[0][name], lines[1][name]) for name in lines[0]]
    totals = text_table("The mine", ("", "Before", "After"), [row for row in both if any(row[1:])])
    top = np.flatnonzero(changes.before != changes.after)[:_MOST_LISTED]
    along = table_of("", changes.along_the_flow().columns(), system).columns
    way = ", in the direction of the former flow" if (changes.before[top] < 0).any() else ""
    largest = Table(f"The largest changes{way}", [column.take(top) for column in along])
    turning = np.flatnonzero(changes.reversed)[:_MOST_LISTED]
    parts = [
        totals,
        *_duties(system, before=before, after=after),
        Table("Airways that reverse", [column.take(turning) for column in columns[:3]]),
        largest,
        what_to_check(problems),
    ]
    title = f"From {first.book.name} to {second.book.name}"
    bars = Table("Change", [largest.columns[0], largest.columns[3]])
    made = about(second, "compare", formulas(second.law))
    mine = pictures.of_network(after, reading.model.site, system)
    mine = pictures.of_change(mine, before.rows.text("name"), changes)
    places = np.full(len(table), -1)
    places[mine.rows] = np.arange(mine.rows.size)
    return Outcome(
        tables=[table],
        found=problems,
        about=replace(
            made,
            parts=[text_table("Before", ("", ""), [("Input", first.book.name)]), *made.parts],
        ),
        headline=f"{counted(len(table), 'airway')} compared; {changes.reversed.sum():,} reversed.",
        previews=[totals, table],
        charts=[Chart("bar", "Largest changes in airflow", [bars])] if top.size else [],
        overview=Page("Summary", title, parts, (30, 26, 26, 15, 15)),
        mine=mine,
        model=reading.model,
        working=partial(_workings, NetworkWorking.of(after, system), places),
    )
