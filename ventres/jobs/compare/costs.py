"""What two networks cost in power each year, and what the same total airflow would cost."""

from dataclasses import dataclass

from ventres.airways.fields import AIR_POWER, FAN_PRESSURE
from ventres.fans.fields import RUNNING
from ventres.inputs.field import Field
from ventres.inputs.rows import Level
from ventres.jobs.common.summary import named, sentences
from ventres.jobs.common.work import Work
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.summary import side_by_side
from ventres.network.power import PaidPower
from ventres.network.results import Solved
from ventres.network.same_airflow import at_total_airflow
from ventres.network.totals import totals_of
from ventres.planning.costs import yearly_cost
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.sheets.problems import Problem
from ventres.text import listing

_SAME_AIRFLOW = 5e-4  # A smaller change in the total is shown as 0.0 %.


@dataclass(frozen=True)
class CostChange:
    """`lines` are for the table of the two mines, and `words` for the answer."""

    lines: list[tuple[str, ...]]
    words: str
    problems: list[Problem]


def _setting(field: Field, first: Work, second: Work) -> tuple[float, list[Problem]]:
    """One value for both networks, so that the change in cost is due to the mine alone."""
    one, other = first.given(field), second.number(field)
    if one is None or one == other:
        return other, []
    both = second.settings.setting(field) is not None
    second.note_default(field, *{name: rest for name, *rest in first.defaults_used}[field.header])
    message = (
        f"the two files give a different {field.header}. ventres uses the first file's for both, "
        "so that the costs can be compared."
    )
    return one, [Problem(Level.DOUBT, "cost-settings-differ", message)] if both else []


def _assumed(powers: list[PaidPower], tariff: float, efficiency: float) -> Problem:
    by_curve, by_setting = any(p.shaft for p in powers), any(p.air for p in powers)
    bases = [f"{tariff:g} a kWh", "fans that run all year"]
    bases += ["the shaft power from the fan curves, without motor losses"] * by_curve
    where = " where no curve gives one" if by_curve else ""
    bases += [f"a fan efficiency of {100 * efficiency:g} %{where}"] * by_setting
    settings = listing([TARIFF.header, *[FAN_EFFICIENCY.header] * by_setting], "or")
    message = f"the yearly cost assumes {listing(bases)}. To change that, set {settings}."
    return Problem(Level.ASSUMPTION, "cost-assumed", message)


def _fans(solved: Solved) -> dict[str, str]:
    """How each fan is run, by its airway's name."""
    rows = solved.rows
    return {
        rows.text("name")[row]: " ".join(
            f"{rows[k.key][row]:.7g}" for k in (FAN_PRESSURE, *RUNNING)
        )
        for row in rows.has("fan", "fan_pressure").nonzero()[0]
    }


def _difference(old: float, new: float) -> str:
    gap = round(new) - round(old)
    return f"{abs(gap):,} {'more' if gap > 0 else 'less'}" if gap else "the same"


def cost_change(first: Work, before: Solved, reading: NetworkInput, after: Solved) -> CostChange:
    powers = [PaidPower.of(solved) for solved in (before, after)]
    if not any(power.total(1) for power in powers):
        return CostChange([], "", [])
    tariff, problems = _setting(TARIFF, first, reading.work)
    efficiency, more = _setting(FAN_EFFICIENCY, first, reading.work)
    problems += [*more, _assumed(powers, tariff, efficiency)]
    if unrated := dict.fromkeys(name for power in powers for name in power.unrated):
        message = (
            f"the curve gives no power at the operating point of the fan in {named(unrated)}, so "
            "ventres uses Fan efficiency there, and the change in cost is uncertain. Extend the "
            "curve."
        )
        problems.append(Problem(Level.DOUBT, "cost-off-curve", message))
    watts = [power.total(efficiency) for power in powers]
    old, new = (yearly_cost(power, tariff) for power in watts)
    lines = [
        ("Power to run the fans", *side_by_side(AIR_POWER, watts, reading.work.system)),
        ("Yearly power cost", f"{old:,.0f}", f"{new:,.0f}"),
    ]
    words = [f"Power costs {new:,.0f} a year, which is {_difference(old, new)}"]
    wanted, airflow = (totals_of(solved).airflow for solved in (before, after))
    if abs(airflow - wanted) > _SAME_AIRFLOW * wanted and _fans(before) == _fans(after) != {}:
        found = at_total_airflow(reading.model, after, wanted)
        if found and not (power := PaidPower.of(found[1])).unrated:
            same = yearly_cost(power.total(efficiency), tariff)
            lines.append(("Cost at the same airflow", f"{old:,.0f}", f"{same:,.0f}"))
            words.append(
                f"With every fan at {100 * found[0]:.1f} % of its present speed, the total airflow "
                f"would be as before, and power would cost {same:,.0f}, which is "
                f"{_difference(old, same)}"
            )
            words += ["The fans and motors may not allow that speed"] * (found[0] > 1.005)
        else:
            message = (
                "ventres gives no cost at the former total airflow, because it found no speed "
                "that gives that airflow with every fan on its curve, no stall and no new booster."
            )
            problems.append(Problem(Level.ASSUMPTION, "no-cost-at-same-airflow", message))
    return CostChange(lines, sentences(*words), problems)
