"""The Summary of a network: its total airflow, its fans' operating points and its power."""

from collections.abc import Sequence

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Mask, is_known
from ventres.inputs.field import Field, System
from ventres.jobs.common.summary import DIGITS, heading, named, sentences, worded
from ventres.jobs.common.work import Work
from ventres.network.ranges import Ranges
from ventres.network.results import Solved
from ventres.network.totals import Totals, totals_of
from ventres.reports.digits import decimals_of_largest
from ventres.reports.outcome import largest
from ventres.reports.summary import Figure, Summary
from ventres.reports.tables import Table
from ventres.text import counted, listing

_MOST_LISTED = 10
_MOST_RANGES = 3
_WASTEFUL = 0.2  # of the air power
_NATURAL_NOISE = 0.05  # Pa


def _statistics(totals: Totals) -> dict[str, tuple[Field, float]]:
    """The mine's figures in SI, by label. One that does not apply is NaN."""
    natural = totals.natural_pressure if abs(totals.natural_pressure) > _NATURAL_NOISE else 0.0
    power = airway.AIR_POWER
    return {
        "Total airflow": (airway.AIRFLOW, totals.airflow),
        "Total mass flow": (airway.MASS_FLOW, totals.mass_flow),
        "Pressure needed": (airway.PRESSURE_DROP, totals.needed_pressure),
        "Air power needed": (power, totals.needed_power),
        "Air power from fans": (power, totals.fan_power or np.nan),
        "Air power from boosters": (power, totals.booster_power or np.nan),
        "Air power from natural ventilation": (power, totals.natural_power if natural else np.nan),
        "Air power lost in airways": (power, totals.air_power - totals.regulator_power),
        "Air power lost in regulators": (power, totals.regulator_power or np.nan),
        "Mine resistance": (airway.RESISTANCE, totals.resistance),
        "Equivalent orifice": (airway.AREA, totals.equivalent_orifice),
        "Natural ventilation": (airway.PRESSURE_DROP, natural),
    }


def side_by_side(field: Field, values: Sequence[float], system: System) -> list[str]:
    """Word some SI values with the same decimals. A value that is not known is empty."""
    if len(values) == 1:
        return [worded(field, values[0], system) if np.isfinite(values[0]) else ""]
    unit = field.unit(system)
    shown = unit.from_si(np.array(values))
    decimals = decimals_of_largest(shown, DIGITS)
    return [f"{v:z,.{decimals}f} {unit.symbol}" if np.isfinite(v) else "" for v in shown]


def total_figures(system: System, *mines: Totals) -> list[list[Figure]]:
    """For each statistic that any of these mines has, its figure in each of them."""
    each, lines = [_statistics(totals) for totals in mines], []
    for label, (field, _) in each[0].items():
        texts = side_by_side(field, [one[label][1] for one in each], system)
        words = " at 1.2 kg/m³" if field is airway.RESISTANCE else ""
        if any(texts):
            lines.append([Figure(label, text, words if text else "") for text in texts])
    return lines


def what_drives_the_air(solved: Solved, system: System) -> str:
    """Give the main fan's operating point, or say what else moves the air."""
    duties, totals = solved.duties, totals_of(solved)
    needed = totals.needed_pressure
    fans, clauses = int(is_known(duties.pressure).sum()), []
    if np.isfinite(needed):
        pressure = worded(airway.PRESSURE_DROP, needed, system)
        clauses.append(
            f"That airflow is fixed, and needs {pressure}{' besides the fans' * bool(fans)}"
        )
    for row in largest(duties.pressure * duties.airflow, 1):
        name = named([duties.airways[row]])
        fan = f"The largest of the {fans:,} fans, in {name}," if fans > 1 else f"The fan in {name}"
        airflow = worded(airway.AIRFLOW, duties.airflow[row], system)
        pressure = worded(airway.PRESSURE_DROP, duties.pressure[row], system)
        clauses.append(f"{fan} has an operating point of {airflow} at {pressure}")
        if duties.airflow[row] < 0:
            clauses.append("The air goes backwards through that fan, towards its From junction")
    if boosted := int((solved.spare < 0).sum()):
        clauses.append(f"These results assume a booster fan in {counted(boosted, 'airway')}")
    natural = worded(airway.PRESSURE_DROP, totals.natural_pressure, system)
    return (
        sentences(*clauses) or f"No fan is running. The natural ventilation pressure is {natural}"
    )


def likely_airflows(ranges: Ranges, before: Floats, edited: Mask, system: System) -> str:
    """Give the range in the `edited` airways, and where the airflow moves most from `before`.

    The earlier direction of flow is positive. A closed airway or a fixed airflow has no range.
    """
    (low, high), change = ranges.limits, np.abs(ranges.airflow - before)
    change = np.where(high - low > 1e-6 * np.abs(ranges.airflow).max(), change, np.nan)
    rows = [*largest(np.where(edited, change, np.nan), _MOST_RANGES - 1), *largest(change, 1)]
    spans: dict[str, list[str]] = {}
    for row in dict.fromkeys(rows):
        way = -1 if (before[row] or ranges.airflow[row]) < 0 else 1
        ends = side_by_side(airway.AIRFLOW, sorted([way * low[row], way * high[row]]), system)
        spans.setdefault(" to ".join(ends), []).append(ranges.names[row])
    clauses = [f"{span} in {named(names)}" for span, names in spans.items()]
    return f"The 95 % range of the new airflow is {listing(clauses)}" if clauses else ""


def _waste(solved: Solved) -> str:
    """Point to `plan`, if a mine with requirements spends much of its power in regulators."""
    totals, results = totals_of(solved), solved.results
    devices = solved.circuit.airways.added_resistance * results.density * results.airflow**3
    lost = totals.regulator_power + float(np.nansum(np.abs(devices)))
    if not solved.assessment or lost <= _WASTEFUL * totals.air_power:
        return ""
    return (
        f"Regulators and doors use {100 * lost / totals.air_power:.0f} % of the air power, so the "
        "plan job may find cheaper settings"
    )


def fan_duties(fans: Table, name: str = "Fans") -> Table:
    """The columns of the Fans table that give each operating point."""
    wanted = ("Airway", "Airflow", "Pressure", "Air power", "Shaft power", "Stall margin")
    present = {column.header for column in fans.columns}
    return fans.only(*(header for header in wanted if header in present), name=name)


def boosters_and_regulators(regulators: Table, when: str = "") -> list[Table]:
    """List the boosters and the regulators that the fixed airflows need, largest power first."""
    needs, power = regulators.only("Needs", "Air power").columns
    parts = []
    for need, name, pressure in (
        ("booster", "Boosters that the fixed airflows need", "Booster pressure"),
        ("regulator", "Regulators", "Regulator pressure"),
    ):
        these = np.array([cell == need for cell in needs.cells()], dtype=bool)
        rows = largest(np.where(these, np.asarray(power.values), np.nan), _MOST_LISTED)
        more = f": the largest {rows.size} of {these.sum():,}" if these.sum() > rows.size else ""
        openings = regulators.only("Regulator opening", rows=rows).columns[0]
        sized = [openings.header] if np.isfinite(np.asarray(openings.values)).any() else []
        shown = ("Airway", "Airflow", pressure, *sized, "Air power")
        parts.append(regulators.only(*shown, rows=rows, name=name + when + more))
    return parts


def summary(
    work: Work,
    solved: Solved,
    airways: Table,
    fans: Table,
    regulators: Table,
    ranges: Ranges | None,
) -> Summary:
    figures = [figure for [figure] in total_figures(work.system, totals_of(solved))]
    costliest = largest(airways.only("Air power").columns[0].values, _MOST_LISTED)
    shown = ("Airway", "Airflow", "Pressure drop", "Air power")
    total = f"The total airflow is {figures[0].value}"
    if not solved.circuit.layout.openings.any():
        total = (
            "The mine has no surface connection, so no fresh air enters, and the air only "
            f"recirculates. The largest airflow is {figures[0].value}"
        )
    likely = ""
    if ranges and ranges.is_a_what_if:
        likely = likely_airflows(ranges, ranges.calibrated, ranges.edited, work.system)
    return Summary(
        heading("Ventilation network", work),
        sentences(total, what_drives_the_air(solved, work.system), likely, _waste(solved)),
        (34, 15, 15, 15, 15, 15),
        figures,
        details=[
            fan_duties(fans),
            *boosters_and_regulators(regulators),
            airways.only(*shown, rows=costliest, name="The airways that use most power"),
        ],
    )
