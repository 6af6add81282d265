"""Requirements in a job's results: the verdicts, the failures, their sentence and their marks."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields
from ventres.airways.assessment import Assessment, JudgedLimit
from ventres.airways.requirements import NO, UNSURE, YES
from ventres.arrays import Texts
from ventres.inputs.field import Field, System, amount
from ventres.jobs.common.summary import named, sentences
from ventres.reports.drawing.mine import Mark, Mine
from ventres.reports.outcome import Outcome
from ventres.reports.tables import Column, Table, text_table
from ventres.text import counted, figure, listing

MEETS, MET_BEFORE = fields.MEETS_REQUIREMENTS.header, "Met requirements before"
_MOST_LISTED, _MOST_IN_A_SENTENCE = 20, 3
_DIGITS = 3
# What a change does to an airway, by its verdicts before and after.
_EFFECTS = {
    "breaks the requirements of": ((YES, NO), (UNSURE, NO)),
    "may break those of": ((YES, UNSURE),),
    "now meets those of": ((NO, YES), (UNSURE, YES)),
    "may now meet those of": ((NO, UNSURE),),
}


def label_of(field: Field) -> str:
    """What the results call the requirement in this column."""
    return "Air for diesel" if field is fields.DIESEL_POWER else field.header


def _shown(line: JudgedLimit, value: float, system: System, digits: int = _DIGITS + 1) -> str:
    return amount(value, line.quantity.unit(system), digits) if np.isfinite(value) else ""


def _by_how_much(line: JudgedLimit, system: System) -> str:
    """As in "4.9 m³/s (12 %) short"."""
    share = abs(100 * line.relative_margin)
    share_text = f" ({figure(share, 3 if share > 99 else 2)} %)" if np.isfinite(share) else ""
    size = _shown(line, abs(line.margin), system, _DIGITS) + share_text
    if line.margin >= 0:
        return f"{size} to spare"
    return f"{size} {'too fast' if line.field is fields.MAXIMUM_VELOCITY else 'short'}"


def _finding(line: JudgedLimit, system: System) -> str:
    if np.isnan(line.margin):
        return "Not tested"
    finding = _by_how_much(line, system) + (": reversed" if line.actual < 0 else "")
    return f"Unsure: {finding}" if line.verdict == UNSURE else finding


def failures(assessment: Assessment, system: System, noun: str = "Airway") -> Table:
    """List the requirements that fail or are unsure, the worst first."""
    lines = [line for line in assessment.lines if line.verdict != YES]
    name = "Requirements that fail or are unsure"
    if len(lines) > _MOST_LISTED:
        name += f": the worst {_MOST_LISTED} of {len(lines):,}"
    lines = lines[:_MOST_LISTED]
    cells = [
        (
            assessment.names[line.row],
            label_of(line.field),
            _shown(line, line.limit, system) or None,
            _shown(line, line.actual, system) or None,
            _finding(line, system),
        )
        for line in lines
    ]
    table = text_table(name, (noun, "Requirement", "Limit", "Actual", "Result"), cells)
    return table.with_unmet(np.array([line.verdict == NO for line in lines], dtype=bool))


def every_requirement(assessment: Assessment | None, system: System, noun: str = "Airway") -> Table:
    """The Requirements table: each limit with its margin, as numbers, the worst first."""
    lines, names = (assessment.lines, assessment.names.tolist()) if assessment else ([], [])
    units = [line.quantity.unit(system) for line in lines]
    factors = np.array([unit.factor for unit in units])
    columns = [
        Column(noun, [names[line.row] for line in lines]),
        Column("Requirement", [label_of(line.field) for line in lines]),
        Column("Unit", [unit.symbol for unit in units]),
        Column("Limit", np.array([line.limit for line in lines]) / factors, digits=4),
        Column("Actual", np.array([line.actual for line in lines]) / factors, digits=4),
        Column("Margin", np.array([line.margin for line in lines]) / factors, digits=3),
        Column(MEETS, [line.verdict for line in lines]),
    ]
    unmet = np.array([line.verdict == NO for line in lines], dtype=bool)
    return Table("Requirements", columns).with_unmet(unmet)


def sentence(assessment: Assessment, system: System, noun: str = "airway") -> str:
    """Say which rows fail and by how much, and which are unsure; or that all is well."""
    verdicts, names = assessment.verdicts, assessment.names
    total, failing = int((verdicts != "").sum()), int((verdicts == NO).sum())
    if (verdicts[verdicts != ""] == YES).all():
        if total == 1:
            return sentences(f"{named(names[verdicts == YES])} meets its requirements")
        return f"All {counted(total, noun)} with requirements meet them."
    worst: dict[int, str] = {}
    untested = np.zeros(names.size, dtype=bool)
    for line in assessment.lines:
        untested[line.row] |= np.isnan(line.margin)
        if line.verdict == NO and line.row not in worst:
            unit = " of its Minimum velocity" * (line.field is fields.MINIMUM_VELOCITY)
            why = ", since its air is reversed" * (line.actual < 0)
            worst[line.row] = f"is {_by_how_much(line, system)}{unit}{why}"
    for row in np.flatnonzero(assessment.impossible).tolist():
        worst.setdefault(row, "has limits that contradict each other")
    clauses = [f"{named([names[row]])} {words}" for row, words in worst.items()]
    count = f"{failing:,} of {counted(total, noun)}" if total > 1 else f"1 {noun}"
    close, untested = (verdicts == UNSURE) & ~untested, (verdicts == UNSURE) & untested
    return sentences(
        f"Requirements are not met in {count}: {listing(clauses, most=_MOST_IN_A_SENTENCE)}"
        * bool(failing),
        f"The airflow is too uncertain to test the requirements of {named(names[close])}"
        * bool(close.any()),
        f"ventres could not test a requirement of {named(names[untested])}" * bool(untested.any()),
    )


def marked(mine: Mine, verdicts: Texts) -> Mine:
    """Mark the airways that fail or are unsure. `verdicts` are by row of the job's main table."""
    own = verdicts[mine.rows]
    return replace(mine, marks={**mine.marks, Mark.UNMET: own == NO, Mark.UNSURE: own == UNSURE})


def _with_verdicts(table: Table, verdicts: dict[str, Texts]) -> Table:
    """Add columns of verdicts, before any Notes."""
    new = [Column(header, [text or None for text in texts]) for header, texts in verdicts.items()]
    old = [
        replace(column, header=f"{column.header} (input)") if column.header in verdicts else column
        for column in table.columns
    ]
    place = len(old) - (old[-1].header == "Notes")
    limits = (field.header for field in fields.REQUIREMENTS)
    visible = None if table.visible is None else {*table.visible, *verdicts, *limits}
    table = replace(table, columns=[*old[:place], *new, *old[place:]], visible=visible)
    return table.with_unmet(verdicts[MEETS] == NO)


def _opened(
    outcome: Outcome,
    assessment: Assessment | None,
    verdicts: dict[str, Texts],
    answer: str,
    system: System,
) -> Outcome:
    main, *others = outcome.tables
    noun, summary = main.columns[0].header, outcome.summary
    first = [t for t in ([failures(assessment, system, noun)] if assessment else []) if len(t)]
    last = [every_requirement(assessment, system, noun)] if assessment else []
    return replace(
        outcome,
        tables=[_with_verdicts(main, verdicts), *others],
        appendices=[*outcome.appendices, *last],
        previews=[*first, *outcome.previews],
        summary=replace(
            summary, answer=sentences(answer, summary.answer), foremost=[*first, *summary.foremost]
        ),
        mine=outcome.mine and marked(outcome.mine, verdicts[MEETS]),
    )


def with_requirements(outcome: Outcome, assessment: Assessment | None, system: System) -> Outcome:
    """Open a job's results with its requirements. The assessment's rows are the main table's."""
    if assessment is None:
        return outcome
    answer = sentence(assessment, system, outcome.tables[0].columns[0].header.lower())
    return _opened(outcome, assessment, {MEETS: assessment.verdicts}, answer, system)


def before_and_after(
    names: Texts, before: Assessment | None, after: Assessment | None
) -> dict[str, Texts]:
    """The verdicts of these airways in two networks, by header. With no requirements, nothing."""
    none = np.full(names.size, "", dtype=object)
    old, new = (one.verdicts_of(names) if one else none for one in (before, after))
    return {MET_BEFORE: old, MEETS: new} if before or after else {}


def _effects(names: Texts, old: Texts, new: Texts) -> str:
    clauses: list[str] = []
    for words, pairs in _EFFECTS.items():
        if (where := np.any([(old == was) & (new == now) for was, now in pairs], axis=0)).any():
            words = words if clauses else words.replace("those", "the requirements")
            clauses.append(f"{words} {named(names[where])}")
    lost = (old != "") & (new == "")
    unchanged = "The change breaks no requirement, and meets none that was missed before" * bool(
        ((old != "") & (new != "")).any()
    )
    return sentences(
        f"The change {', and '.join(clauses)}" if clauses else unchanged,
        f"Only the first network has requirements for {named(names[lost])}, so ventres did not "
        "test them after the change" * bool(lost.any()),
    )


def with_changed_requirements(
    outcome: Outcome, before: Assessment | None, after: Assessment | None, system: System
) -> Outcome:
    """Open a comparison with the requirements that the change breaks or mends."""
    names = np.array(outcome.tables[0].columns[0].values, dtype=object)
    if not (verdicts := before_and_after(names, before, after)):
        return outcome
    answer = sentences(
        _effects(names, *verdicts.values()), sentence(after, system) if after else ""
    )
    return _opened(outcome, after, verdicts, answer, system)
