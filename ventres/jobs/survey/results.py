"""A survey's results as tables, a summary and charts."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import parts_shown
from ventres.arrays import Floats, Mask, Texts, is_known
from ventres.inputs.field import Field, amount
from ventres.inputs.rows import Level
from ventres.jobs.common import pictures
from ventres.jobs.common.about import about, formula_table
from ventres.jobs.common.charts import largest_drops
from ventres.jobs.common.inputs import MEASURE_AGAIN
from ventres.jobs.common.summary import heading, named, sentences
from ventres.jobs.common.work import Work
from ventres.jobs.survey import model as survey_model
from ventres.jobs.survey.fans import SurveyedFans
from ventres.mine import fields as mine
from ventres.mine.site import Site
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.reports.outcome import Outcome, largest, result_table
from ventres.reports.summary import Figure, Summary
from ventres.reports.tables import Chart, Column, Table, text_table
from ventres.sheets.problems import Problem
from ventres.survey import fields
from ventres.survey.analysis import Analysis
from ventres.survey.closure_messages import ClosureMessages, RankedNotes, main_route
from ventres.survey.coverage import UNCHECKED, caveats, junction_list, route
from ventres.survey.legs import INFERRED
from ventres.survey.untested import Why
from ventres.survey.working import workings
from ventres.text import counted, figure
from ventres.units.kinds import FRACTION

_FORMULAS = (
    ("Pitot grid", "u = the mean of √(2 pv / ρ)", "McPherson, section 2.3.2"),
    (
        "Gauge and tube",
        "p = reading × the tube's mean pressure / pressure at the gauge",
        "The air in the tube",
    ),
    (
        "Barometers",
        "F = (u1² - u2²)/2 + g (Z1 - Z2) - R (T2 - T1) ln(P2/P1) / ln(T2/T1); p = ρ F + any fan",
        "The steady-flow energy equation",
    ),
    ("Roving barometer", "P1 × (base at the second reading) / (base at the first)", "The weather"),
    ("Resistances", "R_t = p / (ρ Q |Q|); R = 1.2 R_t; actual = ρ R_t", "McPherson, eq. 2.50"),
    (
        "Friction",
        "f = (R_t - X / (2 A²) - R added / 1.2) 2 A³ / ((L + Le) per); k = 0.6 f",
        "McPherson, eq. 2.51",
    ),
    ("Roughness", "e at which Colebrook gives f", "McPherson, eq. 2.57"),
    ("Yearly cost", "p Q × 8,760 h × tariff / fan efficiency", "By definition"),
    (
        "Uncertainty",
        "The root of the sum of the squares of each reading's effect",
        "95 % confidence intervals",
    ),
    (
        "Imbalance",
        "(mass in - mass out) / the mean density of the legs there",
        "McPherson, eq. 2.3",
    ),
    ("Misclosure", "Σ p - Σ fan - Σ (ρ outside - ρ) g ΔZ, round a loop", "Kirchhoff's second law"),
    ("Inferred drop", "The p that leaves no misclosure", "Its shortest loop"),
    (
        "Adjusted airflow",
        "The least change, weighted by uncertainty, that balances",
        "Least squares",
    ),
)
_MOST_LISTED = 10


def _judged(name: str, columns: list[Column], remarks: RankedNotes) -> Table:
    notes = Column("Notes", [note or None for note in remarks.notes])
    table = Table(name, [*columns, notes], remarks.levels)
    return table.only(*(column.header for column in table.columns), rows=remarks.order)


def _findings(table: Table, code: str, noun: str) -> list[Problem]:
    assert table.levels is not None
    names, notes = table.columns[0].values, table.columns[-1].values
    return [
        Problem(Level(level), code, str(notes[row]), name=f"{noun} {names[row]}")
        for row, level in enumerate(table.levels.tolist())
        if level
    ]


class _Layout:
    def __init__(self, work: Work, analysis: Analysis) -> None:
        self.work, self.legs, self.analysis = work, analysis.legs, analysis
        self.source, self.results = work.main, analysis.results
        self.names: Texts = self.source.names
        self.messages = ClosureMessages(analysis, self.names, work.system)
        self.ranked = self.messages.suspects()

    def column(self, field: Field, values: Floats, header: str | None = None) -> Column:
        return Column.of(replace(field, header=header or field.header), values, self.work.system)

    def balance(self, field: Field, values: Floats, header: str) -> Column:
        """A column of sums. They should be near zero, so their decimals are fixed."""
        decimals = 3 if field.unit(self.work.system).name == "in. w.g." else 2
        return replace(self.column(field, np.round(values, 9), header), decimals=decimals)

    def standing(self, field: Field) -> Floats:
        return np.where(self.source.rows.failed, np.nan, self.results.of(field))

    def leg_table(self) -> Table:
        # The readings keep columns of their own where the result of the same name differs.
        rows = self.source.rows
        rows.fields["pressure_drop"] = replace(airway.PRESSURE_DROP, header="Gauge reading")
        kept = ("method", "airflow", "adjusted_airflow")
        # Beside Parallel airways and an Obstructed area, the section is that of one empty airway.
        area, perimeter = self.legs.outline
        results = vars(self.results) | {"area": area, "perimeter": perimeter}
        shown = (*fields.RESULTS, *parts_shown(rows))
        return result_table("Legs", self.source, results, shown, self.work.system, kept)

    def junctions(self, site: Site) -> Table:
        balance, density = self.analysis.balance, self.analysis.junction_density
        flows = (
            ("Imbalance", balance.imbalance),
            ("Uncertainty", balance.limit),
            ("In", balance.inflow),
            ("Out", balance.outflow),
        )
        columns = [Column("Junction", self.analysis.graph.names)]
        columns += [self.balance(airway.AIRFLOW, mass / density, header) for header, mass in flows]
        columns += [self.balance(airway.MASS_FLOW, balance.imbalance, "Mass imbalance")]
        columns += survey_model.junction_columns(self.work, site, self.analysis.graph.names)
        return _judged("Junctions", columns, self.messages.junctions())

    def loops(self) -> Table:
        closure = self.analysis.closure
        routes = [route(loop, self.names) for loop in closure.loops]
        sums = (
            ("Misclosure", closure.misclosure),
            ("Uncertainty", closure.limit),
            ("Pressure drop", closure.pressure_drop),
            ("Fan pressure", closure.fan),
            ("Natural ventilation", closure.natural),
        )
        columns = [Column("Loop", [str(i + 1) for i in range(len(routes))]), Column("Legs", routes)]
        columns += [self.balance(airway.PRESSURE_DROP, v, header) for header, v in sums]
        return _judged("Loops", columns, self.messages.loops())

    def suspects(self) -> Table:
        ranked = self.ranked
        rank = Column("Rank", np.arange(1.0, len(ranked) + 1))
        names = Column("Leg", [self.names[row] for row, _ in ranked])
        return Table(MEASURE_AGAIN, [names, rank, Column("Reason", [why for _, why in ranked])])

    def unchecked(self) -> list[Table]:
        lines = [
            (route(untested.loop, self.names), f"Not tested, because {untested.why.value}.")
            for untested in sorted(self.analysis.untested, key=lambda u: list(Why).index(u.why))
        ]
        return [text_table(UNCHECKED, ("Legs", "Reason"), lines)] if lines else []

    def route_chart(self) -> list[Chart]:
        graph, linked = self.analysis.graph, self.analysis.linked
        gain = self.legs.readings.fan - self.analysis.loop_drop
        names, pressures = list[str](), [0.0]
        for edge, sign in main_route(self.analysis):
            if np.isnan(gain[linked[edge]]):
                break
            tail, head = (graph.start[edge], graph.end[edge])[::sign]
            names = (names or [graph.names[tail]]) + [graph.names[head]]
            pressures.append(pressures[-1] + sign * gain[linked[edge]])
        if not names:
            return []
        pressure = self.column(airway.PRESSURE_DROP, np.array(pressures), "Pressure")
        series = Table("Pressure", [Column("Junction", names), pressure])
        return [Chart("line", "Pressure along the main route: friction and fans", [series])]

    def air_power(self) -> str:
        power = float(np.nansum(self.standing(airway.AIR_POWER)))
        return amount(power, airway.AIR_POWER.unit(self.work.system), 4)

    def share(self) -> str:
        """Say how much of the mine the air power covers, unless it covers all of it."""
        has_power = is_known(self.standing(airway.AIR_POWER))
        if (has_power | self.analysis.fan_alone).all():
            lacking = self.analysis.openings.gaps or self.analysis.balance.lacks_a_leg.any()
            return "of a survey in which a leg may be missing" if lacking else ""
        return f"of {has_power.sum():,} of the {counted(has_power.size, 'leg')}"

    def intake(self) -> Figure:
        """The total airflow that was measured entering the mine."""
        analysis, graph = self.analysis, self.analysis.graph
        flows = self.results.airflow[analysis.linked]
        entering = flows[analysis.openings.likely[np.where(flows < 0, graph.end, graph.start)]]
        if not (total := float(np.nansum(np.abs(entering)))):
            return Figure("Total airflow", "")
        share = f", in {is_known(entering).sum():,} of the {entering.size:,} intakes"
        shown = amount(total, airway.AIRFLOW.unit(self.work.system), 4)
        return Figure("Total airflow", shown, share if np.isnan(entering).any() else "")

    def tested(self) -> tuple[int, int]:
        """How many junctions were tested for balance, and how many loops for closure."""
        analysis = self.analysis
        junctions = is_known(analysis.balance.imbalance).sum() + analysis.openings.doubted.sum()
        idle = sum(untested.why is Why.CANCELS for untested in analysis.untested)
        loops = len(analysis.closure.loops) - int(analysis.closure.lacks_fan.sum()) - idle
        return int(junctions), loops

    def figures(self, junctions: Table, loops: Table) -> list[Figure]:
        work, analysis, rows = self.work, self.analysis, self.source.rows
        openings, share = analysis.openings, f", {self.share()}" if self.share() else ""
        cost = figure(round(float(np.nansum(self.standing(fields.YEARLY_COST)))))
        tariff, efficiency = work.number(TARIFF), work.number(FAN_EFFICIENCY)
        terms = f"at {tariff:g} a kWh and a fan efficiency of {amount(efficiency, FRACTION['%'])}"
        measured = f"{is_known(self.standing(airway.RESISTANCE)).sum():,} of {rows.count:,}"
        inferred = int(np.sum(self.results.method == INFERRED))
        (balanced, closed), unchecked = self.tested(), len(analysis.untested)

        def failing(table: Table, tested: int) -> Figure:
            count = int(np.sum(table.levels == Level.DOUBT))
            value = f"{count:,}" if tested or count else ""
            words = (
                f". ventres tested {max(tested, count):,}, and up to 1 in 20 can fail by chance."
            )
            return Figure(f"{table.name} to check", value, words)

        def listed(label: str, where: Mask) -> Figure:
            return Figure(label, "", junction_list(analysis, where))

        has_power = is_known(self.standing(airway.AIR_POWER)).any()
        counts = [
            self.intake(),
            Figure("Air power", self.air_power() if has_power else "", share),
            Figure("Yearly cost", cost if has_power else "", f"{share}, {terms}"),
            Figure(
                "Legs with a resistance", measured, f", with {inferred:,} inferred" * bool(inferred)
            ),
            failing(junctions, balanced),
            failing(loops, closed),
            Figure(UNCHECKED, f"{unchecked:,} of {unchecked + closed:,}" if unchecked else ""),
        ]
        lists = [
            listed("Surface connections", openings.named),
            listed("Inferred surface connections", openings.inferred),
            listed("Unlikely surface connections", openings.doubted),
        ]
        return [one for one in counts if one.value] + [one for one in lists if one.words]

    def answer(self, junctions: Table, loops: Table) -> str:
        """Give the total airflow, and say which legs to measure again or what was not tested."""
        intake, count = self.intake(), self.source.rows.count
        total = f"The measured total airflow is {intake.value}{intake.words}" * bool(intake.value)
        nouns = dict(zip(("junction", "loop"), self.tested(), strict=True))
        if self.ranked:
            names = named(self.names[row] for row, _ in self.ranked)
            verdict = f"Measure {len(self.ranked):,} of the {counted(count, 'leg')} again: {names}"
        elif any(np.any(table.levels == Level.DOUBT) for table in (junctions, loops)):
            verdict = "Some readings do not agree, but ventres cannot tell which leg is wrong"
        elif tests := [counted(tested, noun) for noun, tested in nouns.items() if tested]:
            verdict = f"The tests of {' and '.join(tests)} found no leg to measure again"
        else:
            verdict = f"The survey has {counted(count, 'leg')}"
        untested = " or ".join(noun for noun, tested in nouns.items() if not tested)
        caution = f"No {untested} could be tested, so a wrong reading may not show"
        return sentences(total, verdict, caution if untested else "")

    def caveats(self) -> list[Problem]:
        found = list(caveats(self.analysis, self.names))
        if self.share() and is_known(self.standing(airway.AIR_POWER)).any():
            message = (
                f"the air power of {self.air_power()} and the yearly cost are those "
                f"{self.share()}, so the totals for the mine may be higher."
            )
            found.append((Level.ASSUMPTION, "partial-air-power", message, ()))
        return [
            Problem(level, code, message, self.source.sheet, fixes=fixes)
            for level, code, message, fixes in found
        ]


def lay_out(work: Work, analysis: Analysis, site: Site, fans: SurveyedFans) -> Outcome:
    layout = _Layout(work, analysis)
    table, junctions, loops = layout.leg_table(), layout.junctions(site), layout.loops()
    suspects = layout.suspects()
    tables = [table, junctions, loops, suspects, survey_model.airways(work, analysis)]
    appendices = [*layout.unchecked(), *fans.table(work.system)]
    # Settings has always followed Airways where there is a surface density. New sheets go last.
    place = tables if work.settings.setting(mine.SURFACE_DENSITY) else appendices
    place += survey_model.settings(work, analysis)
    appendices += survey_model.profiles(work, analysis)
    shown = ("Leg", "Airflow", "Pressure drop")
    costliest = largest(layout.standing(fields.YEARLY_COST), _MOST_LISTED)
    first = np.arange(min(len(suspects), _MOST_LISTED))
    again = suspects.only("Leg", "Reason", rows=first, name="What to measure again")
    failing = np.flatnonzero(junctions.levels == Level.DOUBT)
    worst = failing[:_MOST_LISTED]
    failed = int(layout.source.rows.failed.sum())
    summary = Summary(
        heading("Ventilation survey", work),
        layout.answer(junctions, loops),
        (30, 19, 21, 19, 19),
        layout.figures(junctions, loops),
        lead=[again],
        details=[
            junctions.only(
                "Junction", "Imbalance", "Uncertainty", rows=worst, name="Junctions to check"
            ),
            table.only(
                *shown, "Air power", "Yearly cost", rows=costliest, name="The costliest legs"
            ),
        ],
        failed=failed,
        is_first_sheet=True,
    )
    marked = [row for row, _ in layout.ranked[:_MOST_LISTED]]
    to_check = set(junctions.columns[0].take(failing).cells())
    doubted = np.array([name in to_check for name in analysis.graph.names], dtype=bool)
    return Outcome(
        tables=tables,
        appendices=appendices,
        found=_findings(junctions, "junction-imbalance", "Junction")
        + _findings(loops, "loop-misclosure", "Loop")
        + layout.caveats()
        + work.problems(),
        about=about(work, "survey", formula_table(_FORMULAS)),
        headline=f"{counted(len(table) - failed, 'leg')} reduced"
        + (f", and {failed:,} failed." if failed else "."),
        previews=[
            part
            for part in (
                junctions.only("Junction", "Imbalance", rows=worst, name="Junctions to check"),
                again.only("Leg", "Reason", rows=first[:5], name=again.name),
                table.only(*shown, "Resistance", "Resistance uncertainty", "k factor"),
            )
            if len(part)
        ],
        charts=layout.route_chart() + largest_drops(table, "Leg"),
        summary=summary,
        mine=pictures.of_survey(layout.source, analysis, site, marked, doubted),
        working=workings(layout.source.rows, analysis, work.system),
    )
