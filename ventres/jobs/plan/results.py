"""A plan as tables, a drawing and a Summary."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.airways.requirements import NO
from ventres.jobs.calibrate.model import other_sheets
from ventres.jobs.common import pictures
from ventres.jobs.common.about import about
from ventres.jobs.common.fans import fan_charts
from ventres.jobs.common.paths import path_sheets
from ventres.jobs.common.requirements import with_requirements
from ventres.jobs.common.summary import heading, named, sentences, worded
from ventres.jobs.network.summary import fan_duties
from ventres.jobs.plan import tables
from ventres.jobs.plan.planned import Planned, verdicts_in
from ventres.network.totals import totals_of
from ventres.network.working import NetworkWorking
from ventres.planning.costs import yearly_cost
from ventres.planning.fields import TARIFF
from ventres.reports.outcome import Outcome
from ventres.reports.summary import Figure, Summary
from ventres.reports.tables import table_of
from ventres.text import counted

_SAME = 1e-3  # of the power


def _answer(planned: Planned, saving: float) -> str:
    system, names = planned.reading.work.system, planned.reading.source.names
    before, after = planned.now.power.paid, planned.best.power.paid
    now, then = (worded(airway.AIR_POWER, power, system) for power in (before, after))
    change = (
        f"That saves {saving:,.0f} a year"
        if saving > 0
        else f"That costs {-saving:,.0f} a year more"
    )
    if abs(before - after) <= _SAME * before:
        change = "The cost hardly changes"
    failing = names[verdicts_in(planned.before) == NO]
    return sentences(
        f"The plan needs {then} of shaft power, against {now} now",
        change,
        f"The present settings miss the requirements in {named(failing)}" * bool(failing.size),
        "The plan is a local optimum, so a better one may exist",
    )


def _figures(planned: Planned, saving: float) -> list[Figure]:
    work = planned.reading.work
    before, after = totals_of(planned.before), totals_of(planned.after)
    now, best = planned.now.power, planned.best.power
    figures = [
        Figure(label, worded(field, new, work.system), f", from {worded(field, old, work.system)}")
        for label, field, old, new in (
            ("Shaft power", airway.AIR_POWER, now.paid, best.paid),
            ("Air power", airway.AIR_POWER, now.air, best.air),
            ("Total airflow", airway.AIRFLOW, before.airflow, after.airflow),
        )
    ]
    label = "Yearly saving" if round(saving) >= 0 else "Extra yearly cost"
    return [Figure(label, f"{abs(saving):,.0f}", f" at {work.number(TARIFF):g} a kWh"), *figures]


def lay_out(planned: Planned) -> Outcome:
    work, after = planned.reading.work, planned.after
    system, model = work.system, planned.reading.model
    airways, plan, improve = (
        tables.airways(planned),
        tables.settings(planned),
        tables.improve(planned),
    )
    sheets = other_sheets(model, airways, system)
    saving = yearly_cost(planned.now.power.paid - planned.best.power.paid, work.number(TARIFF))
    ranked = replace(improve, name="Improve: if one airway's resistance were halved")
    duties = fan_duties(table_of("Fans", after.duties.columns(), system), "The fans in the plan")
    summary = Summary(
        heading("Ventilation plan", work),
        _answer(planned, saving),
        (24, 19, 12, 12, 12, 12, 12, 12),
        _figures(planned, saving),
        lead=[plan],
        details=[duties, ranked],
        is_first_sheet=True,
    )
    drawn = after.rows.continued()
    drawn.findings = planned.reading.source.rows.findings
    outcome = Outcome(
        tables=[airways, plan, improve, *sheets],
        appendices=[*tables.other_fits(planned), *path_sheets(model.site, system)],
        found=work.problems(),
        about=about(work, "plan", tables.formulas(work.law)),
        headline=f"{counted(planned.best.settings.size, 'setting')} planned.",
        previews=[part for part in (plan, ranked, summary.figure_table) if len(part)],
        summary=summary,
        charts=fan_charts(after.circuit.fans, after.duties, system),
        mine=pictures.of_network(replace(after, rows=drawn), model.site, system),
        working=NetworkWorking.of(after, system),
    )
    if after.assessment is None:
        return outcome
    outcome = with_requirements(outcome, after.assessment, system)
    answer = outcome.summary.answer  # Its first sentence must not seem to be about the mine now.
    answer = f"With the plan, {answer[0].lower()}{answer[1:]}"
    return replace(outcome, summary=replace(outcome.summary, answer=answer))
