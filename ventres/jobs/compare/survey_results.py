"""Two surveys side by side: the changes that exceed their uncertainty, and a summary."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Ints, Texts
from ventres.inputs.field import Field, System
from ventres.inputs.rows import Level
from ventres.jobs.common import options
from ventres.jobs.common.about import formula_table
from ventres.jobs.common.summary import named, sentences, worded
from ventres.jobs.compare.survey_problems import (
    has_a_word,
    problems_between,
    to_measure_again,
    words_for_airflows,
)
from ventres.jobs.compare.surveys import Survey
from ventres.network.changes import AFTER, BEFORE, CHANGE, RELATIVE_CHANGE, REVERSED
from ventres.reports.digits import same_decimals
from ventres.reports.outcome import Outcome
from ventres.reports.summary import Figure, Summary, TitleBlock
from ventres.reports.tables import Chart, Column, Page, Table, text_table
from ventres.sheets.origin import ABOUT, signature
from ventres.sheets.problems import Problem, SheetError
from ventres.survey.changes import UNSURE, YES, SurveyChanges
from ventres.text import counted

_RESISTANCE_CHANGE = RELATIVE_CHANGE.like("resistance_change", "Resistance change")
_SIGNIFICANT, _MOST_LISTED = "Significant", 15
_FORMULAS = (
    ("Resistance", "R = 1.2 p / (ρ Q²), in each survey", "McPherson, eq. 2.50"),
    ("Uncertainty of a change", "U = √(U1² + U2² - 2 Σ u1 u2)", "u is an error that both share"),
    ("Significant", "|change| > U z / 1.96, where P(|Z| > z) = 0.05 / tests", "Bonferroni's rule"),
)


def _names(before: Survey, after: Survey, changes: SurveyChanges) -> Texts:
    """Each leg's name in the later survey, or else in the earlier one, or else its junctions."""

    def of(survey: Survey, row: int) -> tuple[str, str, str]:
        if row < 0:
            return "", "", ""
        start, end = survey.legs.start[row], survey.legs.end[row]
        return survey.legs.names[row], start and end and f"{start} to {end}", survey.labels[row]

    rows = zip(changes.pairs.first.tolist(), changes.pairs.second.tolist(), strict=True)
    both = ((of(before, first), of(after, second)) for first, second in rows)
    names = [new[0] or old[0] or old[1] or new[1] or new[2] or old[2] for old, new in both]
    return np.array(names, dtype=object)


def _notes(before: Survey, after: Survey, changes: SurveyChanges) -> list[str | None]:
    flow, resistance = changes.verdict(changes.airflow), changes.verdict(changes.resistance)
    in_words = has_a_word(before, after, _names(before, after, changes))
    remarks = (
        (in_words, "A word stands in place of its airflow. The air may be lost."),
        (flow == YES, "The airflow changed."),
        (flow == UNSURE, "The airflow may have changed."),
        (resistance == YES, "The resistance changed."),
        (resistance == UNSURE, "The resistance may have changed."),
        ((changes.pairs.second < 0) & ~in_words, f"Only in {before.inputs.book.name}."),
        ((changes.pairs.first < 0) & ~in_words, f"Only in {after.inputs.book.name}."),
        (changes.pairs.moved, "The junctions differ."),
        (to_measure_again(before, after, changes), "A reading may be wrong. Measure again."),
    )
    return [" ".join(t for where, t in remarks if where[row]) or None for row in range(flow.size)]


def _table(changes: SurveyChanges, names: Texts, notes: list[str | None], system: System) -> Table:
    """It starts with the columns that a comparison of networks has."""
    flow, r, verdict = changes.airflow, changes.resistance, changes.significant

    def column(field: Field, values: np.ndarray, header: str = "") -> Column:
        made = Column.of(replace(field, header=header or field.header), values, system)
        return replace(made, decimals=1) if field.kind is RELATIVE_CHANGE.kind else made

    airflows = same_decimals([column(BEFORE, flow.before), column(AFTER, flow.after)])
    change = column(CHANGE, flow.difference)
    columns = [
        column(airway.NAME, names),
        *airflows,
        replace(change, decimals=airflows[0].decimals),
        column(RELATIVE_CHANGE, flow.share(flow.difference)),
        Column(REVERSED, changes.reversed.tolist()),
        column(_RESISTANCE_CHANGE, r.share(r.difference)),
        Column(_SIGNIFICANT, [word or None for word in verdict.tolist()]),
        column(RELATIVE_CHANGE, np.abs(flow.share(flow.limit)), "Change uncertainty"),
        column(airway.RESISTANCE, r.before, "Resistance before"),
        column(airway.RESISTANCE, r.after, "Resistance after"),
        column(RELATIVE_CHANGE, r.share(r.limit), "Resistance change uncertainty"),
        Column("Notes", notes),
    ]
    order, levels = changes.order(), np.where((verdict == YES) | changes.reversed, Level.DOUBT, 0)
    return Table("Changes", [one.take(order) for one in columns], levels[order])


def _brief(table: Table, name: str, rows: Ints) -> Table:
    """The columns that answer the question."""
    columns = [table.columns[place].take(rows) for place in (0, 1, 2, 4, 6, 7)]
    return Table(name, columns).filled()


def _answer(changes: SurveyChanges, names: Texts, in_words: Texts, system: System) -> str:
    order = changes.order()
    verdict, names = changes.significant[order], names[order]
    flow, r = changes.airflow, changes.resistance
    sure, unsure = names[verdict == YES], names[verdict == UNSURE]
    compared = counted(int((verdict != "").sum()), "leg")
    lead = f"None of the {compared} compared shows a significant change"
    if sure.size:
        top = order[0]
        moved, field = (flow, airway.AIRFLOW)
        if changes.verdict(flow)[top] != YES:
            moved, field = r, airway.RESISTANCE
        old, new = (worded(field, values[top], system) for values in (moved.before, moved.after))
        lead = (
            f"{sure.size:,} of the {compared} compared changed significantly. The largest change "
            f"is the {field.label} of {named(sure[:1])}, from {old} to {new}"
        )
    is_sure = changes.verdict(r)[order] == YES
    rose, fell = (names[is_sure & (sign * r.difference[order] > 0)] for sign in (1, -1))
    turned = names[changes.reversed[order]]
    return sentences(
        lead,
        f"The air may be lost in {named(in_words)}" if in_words.size else "",
        f"The air reversed in {named(turned)}" if turned.size else "",
        f"The resistance rose in {named(rose)}" if rose.size else "",
        f"The resistance fell in {named(fell)}" if fell.size else "",
        f"A change in {named(unsure)} is unsure, and may be chance" if unsure.size else "",
    )


def lay_out(before: Survey, after: Survey) -> Outcome:
    changes, system = SurveyChanges.between(before.legs, after.legs), after.inputs.settings.system
    if not changes.tests:
        message = (
            "no leg has an airflow in both surveys, so there is nothing to compare. Give each leg "
            "its own name, or its From and To, and use the same ones in both files."
        )
        refusal = Problem(Level.ERROR, "no-leg-in-both-surveys", message)
        words = words_for_airflows(before, after)
        raise SheetError([refusal, *words, *before.problems, *after.problems])
    names, verdict = _names(before, after, changes), changes.significant
    table = _table(changes, names, _notes(before, after, changes), system)
    sure, unsure, compared = (
        int(n.sum()) for n in (verdict == YES, verdict == UNSURE, verdict != "")
    )
    listed = np.arange(min(sure + unsure, max(sure, _MOST_LISTED)))
    files = [survey.inputs.book.name for survey in (before, after)]
    titles = (survey.inputs.settings.option(options.TITLE) for survey in (before, after))
    summary = Summary(
        TitleBlock(next(filter(None, titles), ""), "Comparison of two surveys", files),
        _answer(changes, names, names[has_a_word(before, after, names)], system),
        (30, 14, 14, 14, 19, 14),
        [
            Figure("Legs compared", f"{compared:,} of {len(table):,}"),
            Figure("Significant changes", f"{sure:,}"),
            Figure("Unsure changes", f"{unsure:,}"),
        ],
        lead=[_brief(table, "Changes that exceed their uncertainty", listed)],
    )
    run = [signature("compare"), *zip(("Before", "After"), files, strict=True)]
    parts = [text_table("This run", ("", ""), [*run, ("Units", system.upper())])]
    parts += [*before.about, *after.about, formula_table(_FORMULAS)]
    bars = Table("Change", [table.columns[n].take(listed[:_MOST_LISTED]) for n in (0, 3)])
    return Outcome(
        tables=[table],
        found=[*problems_between(before, after, changes, names), *before.problems, *after.problems],
        about=Page(ABOUT, "About these results", parts, (36, 58, 36)),
        headline=f"{counted(compared, 'leg')} compared; {sure:,} changed significantly.",
        previews=[_brief(table, table.name, np.arange(len(table)))],
        summary=summary,
        charts=[Chart("bar", "Changes in airflow", [bars])] if listed.size else [],
    )


def beside_models(solved: Outcome, measured: Outcome) -> Outcome:
    """Add the comparison of the readings to that of two surveys that were solved as networks."""
    table, read = solved.tables[0], replace(measured.tables[0], name="Measured changes")
    places = {name: row for row, name in enumerate(read.columns[0].cells())}
    rows = np.array([places.get(name, -1) for name in table.columns[0].cells()])
    change, verdict = read.only(_RESISTANCE_CHANGE.header, _SIGNIFICANT).columns
    words = [*verdict.cells(), None]
    gained = [
        replace(change, values=np.r_[change.values, np.nan][rows]),
        replace(verdict, values=[words[row] for row in rows.tolist()]),
    ]
    message = (
        "both surveys are also complete models, so the airflows on Changes are solved ones. Its "
        "Resistance change and Significant are from the readings. For the measured airflows, see "
        "Measured changes."
    )
    note = Problem(Level.DOUBT, "surveys-solved-as-models", message)
    summary = replace(
        solved.summary,
        answer=f"As measured: {measured.summary.answer} As solved: {solved.summary.answer}",
        lead=[*measured.summary.lead, *solved.summary.lead],
    )
    # A fault in the readings does not take away the solved results.
    found = [replace(p, level=min(p.level, Level.DOUBT)) for p in measured.found]
    return replace(
        solved,
        tables=[replace(table, columns=[*table.columns, *gained]), *solved.tables[1:]],
        appendices=[*solved.appendices, read],
        found=[note, *solved.found, *(p for p in found if p not in solved.found)],
        previews=[*solved.previews, replace(measured.previews[0], name=read.name)],
        summary=summary,
    )
