"""A survey's results as tables, a summary and charts."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Texts, first_known
from ventres.inputs.field import Field, amount
from ventres.inputs.rows import Level
from ventres.jobs.airways import largest_drops
from ventres.jobs.job import Job
from ventres.mine import fields as mine
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.reports.outcome import Outcome, largest, result_table
from ventres.reports.tables import Chart, Column, Page, Table, text_table
from ventres.sheets.problems import Problem
from ventres.survey import fields
from ventres.survey.analysis import Analysis
from ventres.survey.legs import Legs
from ventres.survey.verdict import Remarks, Verdict, main_route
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
    ("Uncertainty", "Each reading's effect, added in quadrature", "95 % limits, in and out"),
    (
        "Imbalance",
        "(mass in - mass out) / the mean density of the legs there",
        "McPherson, eq. 2.3",
    ),
    ("Misclosure", "Σ p - Σ fan - Σ (ρ outside - ρ) g ΔZ, round a loop", "Kirchhoff's second law"),
    (
        "Adjusted airflow",
        "The least change, weighted by uncertainty, that balances",
        "Least squares",
    ),
)
_MOST_LISTED = 10


def _judged(name: str, columns: list[Column], remarks: Remarks) -> Table:
    notes = Column("Notes", [note or None for note in remarks.notes])
    table = Table(name, [*columns, notes], remarks.levels)
    return table.only(*(column.header for column in table.columns), rows=remarks.order)


def _findings(table: Table, noun: str) -> list[Problem]:
    assert table.levels is not None
    names, notes = table.columns[0].values, table.columns[-1].values
    return [
        Problem(Level(level), str(notes[row]), name=f"{noun} {names[row]}")
        for row, level in enumerate(table.levels.tolist())
        if level
    ]


class _Layout:
    def __init__(self, job: Job, legs: Legs, analysis: Analysis) -> None:
        self.job, self.legs, self.analysis = job, legs, analysis
        self.source, self.results = job.tables[0], analysis.results
        self.names: Texts = self.source.names
        self.verdict = Verdict(analysis, self.names, job.system)

    def column(self, known: Field, values: Floats, header: str | None = None) -> Column:
        return Column.of(replace(known, header=header or known.header), values, self.job.system)

    def balance(self, known: Field, values: Floats, header: str) -> Column:
        """A column of sums, which should be near zero and so needs a fixed number of decimals."""
        decimals = 3 if known.unit(self.job.system).name == "in. w.g." else 2
        return replace(self.column(known, np.round(values, 9), header), decimals=decimals)

    def standing(self, known: Field) -> Floats:
        return np.where(self.source.rows.failed, np.nan, self.results.of(known))

    def leg_table(self) -> Table:
        # The readings keep columns of their own where the result of the same name differs.
        rows = self.source.rows
        rows.fields["pressure_drop"] = replace(airway.PRESSURE_DROP, header="Gauge reading")
        kept = ("method", "airflow", "adjusted_airflow")
        return result_table(
            "Legs", self.source, vars(self.results), fields.RESULTS, self.job.system, kept
        )

    def junctions(self) -> Table:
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
        return _judged("Junctions", columns, self.verdict.junctions())

    def loops(self) -> Table:
        closure = self.analysis.closure
        routes = [
            ", ".join(f"{self.names[row]}{'' if sign > 0 else ' (back)'}" for row, sign in loop)
            for loop in closure.loops
        ]
        sums = (
            ("Misclosure", closure.misclosure),
            ("Uncertainty", closure.limit),
            ("Pressure drop", closure.pressure_drop),
            ("Fan pressure", closure.fan),
            ("Natural ventilation", closure.natural),
        )
        columns = [Column("Loop", [str(i + 1) for i in range(len(routes))]), Column("Legs", routes)]
        columns += [self.balance(airway.PRESSURE_DROP, v, header) for header, v in sums]
        return _judged("Loops", columns, self.verdict.loops())

    def suspects(self) -> Table:
        ranked = self.verdict.suspects()
        rank = Column("Rank", np.arange(1.0, len(ranked) + 1))
        names = Column("Leg", [self.names[row] for row, _ in ranked])
        return Table("Measure again", [names, rank, Column("Reason", [why for _, why in ranked])])

    def airways(self) -> Table:
        """The measured resistances, as `ventres airways` and `ventres network` read them."""
        rows, readings, results = self.source.rows, self.legs.readings, self.results
        resistance = np.where(self.analysis.fan_alone, 0, self.standing(airway.RESISTANCE))
        sloping = self.legs.has_elevation & readings.weighed
        columns = [
            (airway.NAME, self.names),
            (airway.START, rows.text("start")),
            (airway.END, rows.text("end")),
            (airway.RESISTANCE, resistance),
            (airway.AIRFLOW, results.airflow),
            (airway.DENSITY, np.where(readings.weighed, self.standing(airway.DENSITY), np.nan)),
            (airway.ELEVATION_CHANGE, np.where(sloping, readings.rise, np.nan)),
            (airway.LENGTH, self.legs.length),
            (airway.AREA, self.standing(airway.AREA)),
            (airway.PERIMETER, self.standing(airway.PERIMETER)),
            (airway.FAN_PRESSURE, rows["fan_pressure"]),
        ]
        levels = np.where(np.isnan(resistance), Level.DOUBT, 0)
        shown = {known: self.column(known, values) for known, values in columns}
        if (unsafe := np.isnan(resistance) & (readings.fan != 0)).any():
            # Beside a fan, a blank would be taken for no resistance at all.
            cells = zip(shown[airway.RESISTANCE].cells(), unsafe, strict=True)
            marked = ["not measured" if mark else cell for cell, mark in cells]
            shown[airway.RESISTANCE] = replace(shown[airway.RESISTANCE], values=marked)
        return Table("Airways", list(shown.values()), levels)

    def settings(self) -> list[Table]:
        """What a network needs to know, besides the Airways, to give the survey's flows back."""
        if (density := self.job.recipe.given(mine.SURFACE_DENSITY)) is None:
            return []
        row = (mine.SURFACE_DENSITY.heading(), density)
        return [text_table("Settings", ("Setting", "Value"), [row])]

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

    def totals(self, junctions: Table, loops: Table) -> Table:
        job, analysis, rows = self.job, self.analysis, self.source.rows
        airflow = first_known(self.results.airflow[analysis.linked], 0)
        tail = np.where(airflow > 0, analysis.graph.start, analysis.graph.end)
        sources = (analysis.graph.at_surface, analysis.balance.is_opening)
        intakes = (float(np.abs(airflow[some[tail]]).sum()) for some in sources)
        intake = next(filter(None, intakes), 0.0)
        power, cost = (
            float(np.nansum(self.standing(k))) for k in (airway.AIR_POWER, fields.YEARLY_COST)
        )
        tariff, efficiency = job.recipe.number(TARIFF), job.recipe.number(FAN_EFFICIENCY)
        terms = f"at {tariff:g} a kWh and a fan efficiency of {amount(efficiency, FRACTION['%'])}"
        measured = int(np.sum(~np.isnan(self.standing(airway.RESISTANCE))))

        def failing(table: Table) -> str:
            count = int(np.sum(table.levels == Level.DOUBT))
            return f"{count:,} of {len(table):,}. Chance alone accounts for up to 1 in 20."

        lines = [
            ("Total airflow", amount(intake, airway.AIRFLOW.unit(job.system), 4) if intake else ""),
            ("Air power", amount(power, airway.AIR_POWER.unit(job.system), 4)),
            ("Yearly cost", f"{figure(round(cost))}, {terms}"),
            ("Legs with a resistance", f"{measured:,} of {rows.count:,}"),
            ("Junctions to check", failing(junctions) if len(junctions) else ""),
            ("Loops to check", failing(loops) if len(loops) else ""),
        ]
        return text_table("The survey", ("", ""), [line for line in lines if line[1]])


def lay_out(job: Job, legs: Legs, analysis: Analysis) -> Outcome:
    layout = _Layout(job, legs, analysis)
    table, junctions, loops = layout.leg_table(), layout.junctions(), layout.loops()
    suspects, totals = layout.suspects(), layout.totals(junctions, loops)
    shown = ("Leg", "Airflow", "Pressure drop")
    costliest = largest(layout.standing(fields.YEARLY_COST), _MOST_LISTED)
    first = np.arange(min(len(suspects), _MOST_LISTED))
    again = suspects.only("Leg", "Reason", rows=first, name="What to measure again")
    worst = np.flatnonzero(junctions.levels == Level.DOUBT)[:_MOST_LISTED]
    parts = [
        totals,
        junctions.only("Junction", "Imbalance", "Notes", rows=worst, name="Junctions to check"),
        again if len(again) else text_table(again.name, [""], [["No leg stands out."]]),
        table.only(*shown, "Air power", "Yearly cost", rows=costliest, name="The costliest legs"),
    ]
    failed = int(layout.source.rows.failed.sum())
    return Outcome(
        tables=[table, junctions, loops, suspects, layout.airways(), *layout.settings()],
        found=_findings(junctions, "Junction") + _findings(loops, "Loop") + job.problems(),
        about=job.about(
            "survey", text_table("Formulas, in SI", ("Step", "Formula", "Source"), _FORMULAS)
        ),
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
        summary=Page("Summary", "Ventilation survey", parts, (30, 19, 21, 19, 19)),
    )
