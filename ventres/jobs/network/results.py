"""A solved network as tables, charts and a drawing."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.airways.calculation import parts_shown
from ventres.jobs.common import pictures
from ventres.jobs.common.about import about, airway_formulas, formula_table
from ventres.jobs.common.charts import largest_drops
from ventres.jobs.common.fans import fan_charts
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.summary import fan_duties, summary
from ventres.network import fields
from ventres.network.ranges import Ranges
from ventres.network.results import Solved
from ventres.network.working import NetworkWorking
from ventres.physics.laws import Law
from ventres.reports.digits import same_decimals
from ventres.reports.outcome import Outcome, result_table, without_general_notes
from ventres.reports.tables import Column, Table, table_of, text_table
from ventres.reports.visible_columns import usually_visible
from ventres.text import counted

_WITH_THE_FLOW = {field.header for field in (airway.PRESSURE_DROP, airway.AIR_POWER)}
_FORMULAS = (
    ("At each junction", "Σ ρ Q = 0", "Kirchhoff's first law, by mass"),
    ("Along each airway", "P start - P end = p - fan - natural", "Kirchhoff's second law"),
    ("Natural ventilation", "(ρ outside - ρ) g ΔZ", "The weight of the two columns of air"),
    ("Compressible air", "dP = -ρ g dZ - R_t m |m| ds / ρ, where ρ = P / (R T)", "The gas law"),
    ("Fan", "The curve's pressure × ρ at the inlet / the curve's density", "The fan laws"),
    ("Regulator opening", "1 / (√R / 1.19 + 0.65 / A)", "A jet contracted to 0.65"),
    ("Mine resistance", "(1.2 / ρ) Σ p Q / the total airflow³", "The same power in one airway"),
    ("Air power from natural ventilation", "All losses - fans - boosters", "By difference"),
    ("Equivalent orifice", "1.19 / √R", "A sharp-edged hole"),
)


def formulas(law: Law) -> Table:
    return formula_table([*_FORMULAS, *airway_formulas(law)])


def _to_scale(column: Column) -> Column:
    """Show five digits of the largest figure, so that a nearly still airway adds none."""
    return same_decimals([column])[0] if column.header in _WITH_THE_FLOW else column


def lay_out(reading: NetworkInput, solved: Solved, ranges: Ranges | None) -> Outcome:
    work = reading.work
    source, system = without_general_notes(reading.source), work.system
    results, derived = vars(solved.results), (airway.LENGTH, airway.ELEVATION_CHANGE)
    limits = dict(zip(fields.RANGE, ranges.limits, strict=True)) if ranges else {}
    results = results | {field.key: values for field, values in limits.items()}
    shown = (*fields.AIRWAY_RESULTS, *parts_shown(source.rows), *limits)
    visible = [*usually_visible(shown), *limits]
    table = result_table("Airways", source, results, shown, system, (), visible, derived)
    table = replace(table, columns=[_to_scale(column) for column in table.columns])
    junctions = table_of("Junctions", solved.junctions(), system)
    fans = table_of("Fans", solved.duties.columns(), system)
    regulators = table_of("Regulators", solved.regulators(), system)
    residuals = (
        f"{solved.mass_residual:.1e} kg/s at a junction, and "
        f"{solved.pressure_residual:.1e} Pa along an airway"
    )
    made, problems = about(work, "network", formulas(work.law)), work.problems()
    how = [
        (
            "Densities",
            "Solved from the surface pressure" if reading.model.compressible else "Fixed",
        ),
        ("Newton steps", str(solved.balance.iterations)),
        ("Largest residuals", residuals),
    ]
    parts = [made.parts[0], text_table("The solution", ("", ""), how), *made.parts[1:]]
    overview = summary(work, solved, table, fans, regulators, ranges)
    airflows = ("Airflow", *(field.header for field in limits))
    previews = [
        table.only("Airway", "From", "To", *airflows, "Velocity", "Pressure drop"),
        fan_duties(fans),
        regulators.only(
            "Airway", "Needs", "Regulator pressure", "Regulator opening", "Booster pressure"
        ),
        overview.figure_table,
    ]
    return Outcome(
        tables=[table, junctions, fans, regulators],
        appendices=work.audit.table(),
        found=problems,
        summary=overview,
        about=replace(made, parts=parts),
        headline=f"{counted(len(table), 'airway')} solved.",
        previews=[preview for preview in previews if len(preview)],
        charts=fan_charts(reading.circuit.fans, solved.duties, system) + largest_drops(table),
        mine=pictures.of_network(solved, reading.model.site, system),
        model=reading.model,
        working=NetworkWorking.of(solved, system),
    )
