"""The page of a network's results that is seen first."""

from collections.abc import Sequence

import numpy as np

from ventres.airways import fields as airway
from ventres.inputs.field import Field, System, amount
from ventres.inputs.rows import Level
from ventres.network.totals import Totals
from ventres.reports.outcome import largest
from ventres.reports.tables import WHAT_TO_CHECK, Page, Table, text_table
from ventres.sheets.problems import Problem, gravest_first

_MOST_LISTED = 10
_NATURAL_NOISE = 0.05  # Pa


def total_lines(totals: Totals, system: System) -> dict[str, str]:
    """The mine's figures in words, by name. One that it does not have is empty."""

    def shown(field: Field, value: float, after: str = "") -> str:
        return f"{amount(value, field.unit(system), 4)}{after}" if np.isfinite(value) else ""

    natural = totals.natural_pressure if abs(totals.natural_pressure) > _NATURAL_NOISE else 0.0
    in_airways = totals.air_power - totals.regulator_power
    return {
        "Total airflow": shown(airway.AIRFLOW, totals.airflow),
        "Total mass flow": shown(airway.MASS_FLOW, totals.mass_flow),
        "Pressure that it needs": shown(airway.PRESSURE_DROP, totals.needed_pressure),
        "Air power that it needs": shown(airway.AIR_POWER, totals.needed_power),
        "Air power from fans": shown(airway.AIR_POWER, totals.fan_power or np.nan),
        "Air power from boosters": shown(airway.AIR_POWER, totals.booster_power or np.nan),
        "Air power from the draught": shown(
            airway.AIR_POWER, totals.natural_power if natural else np.nan
        ),
        "Air power lost in airways": shown(airway.AIR_POWER, in_airways),
        "Air power lost in regulators": shown(airway.AIR_POWER, totals.regulator_power or np.nan),
        "Mine resistance": shown(airway.RESISTANCE, totals.resistance, " at 1.2 kg/m³"),
        "Equivalent orifice": shown(airway.AREA, totals.equivalent_orifice),
        "Natural ventilation": shown(airway.PRESSURE_DROP, natural),
    }


def what_to_check(problems: Sequence[Problem]) -> Table:
    grave = [str(p) for p in gravest_first(problems) if p.level > Level.ASSUMPTION]
    more = [f"The Problems sheet has {len(grave) - _MOST_LISTED:,} more."]
    lines = grave[:_MOST_LISTED] + more * (len(grave) > _MOST_LISTED)
    return text_table(WHAT_TO_CHECK, [""], [[line] for line in lines or ["Nothing stands out."]])


def fan_duties(fans: Table, name: str = "Fans") -> Table:
    wanted = ("Airway", "Airflow", "Pressure", "Air power", "Shaft power", "Stall margin")
    present = {column.header for column in fans.columns}
    return fans.only(*(header for header in wanted if header in present), name=name)


def boosters_and_regulators(regulators: Table, when: str = "") -> list[Table]:
    """Those of most power first."""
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
    totals: Totals,
    airways: Table,
    fans: Table,
    regulators: Table,
    problems: Sequence[Problem],
    system: System,
) -> Page:
    lines = [line for line in total_lines(totals, system).items() if line[1]]
    costliest = largest(airways.only("Air power").columns[0].values, _MOST_LISTED)
    shown = ("Airway", "Airflow", "Pressure drop", "Air power")
    parts = [
        text_table("The mine", ("", ""), lines),
        fan_duties(fans),
        *boosters_and_regulators(regulators),
        what_to_check(problems),
        airways.only(*shown, rows=costliest, name="The costliest airways"),
    ]
    return Page("Summary", "Ventilation network", parts, (30, 17, 17, 17, 17, 17))
