"""What a plan assumes, and what it does to the mine that nobody asked for."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.doors import named_as_door
from ventres.airways.requirements import UNSURE
from ventres.arrays import Mask, is_known
from ventres.fans import fields as fans
from ventres.inputs.rows import Level
from ventres.jobs.common.summary import named, worded
from ventres.jobs.plan.planned import Planned
from ventres.network import fields
from ventres.network.results import WIDE_OPENING, Solved
from ventres.network.totals import totals_of
from ventres.planning.adjustable import SLOWEST
from ventres.planning.demands import STALL_MARGIN, DemandKind
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.planning.power import known_power
from ventres.sheets.problems import Problem

_SLIGHT = 0.01  # of the largest airflow
_NEAR = 1e-3
_NOTABLE_NVP = 0.1  # of the driving pressure, which is about 5 % of the airflow


def _recirculating(solved: Solved) -> Mask:
    """Mark the airways of each loop that the air goes round without reaching the surface."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    layout, mass = solved.circuit.layout, solved.balance.mass
    graph = layout.named
    moving = (np.abs(mass) > _NEAR * np.abs(mass).max()) & ~graph.touches(layout.openings)
    ends = np.where(mass > 0, [graph.start, graph.end], [graph.end, graph.start])[:, moving]
    links = coo_array((np.ones(moving.sum()), (ends[0], ends[1])), (graph.size, graph.size))
    part = connected_components(links, connection="strong")[1]
    return np.asarray(moving & (part[graph.start] == part[graph.end]))


def _review_airflows(planned: Planned) -> None:
    rows = planned.reading.source.rows
    before, after = planned.before.results.airflow, planned.after.results.airflow
    slight = _SLIGHT * np.abs(after).max()
    rows.doubt(
        (before * after < 0) & (np.minimum(np.abs(before), np.abs(after)) > slight),
        (),
        "plan-reverses-airflow",
        "the plan reverses this airway's air, from {before} to {after}. To prevent that, give it "
        "a Minimum airflow, which counts from From to To.",
        before=(before, airway.AIRFLOW),
        after=(after, airway.AIRFLOW),
    )
    rows.remark(
        Level.DOUBT,
        _recirculating(planned.after),
        "plan-recirculates",
        "in the plan, air goes round a loop through these airways, so some of their air is not "
        "fresh. ventres counts that air towards a minimum. To prevent it, give a Minimum airflow "
        "of 0 to the airway that leaks back, with its intake side under From.",
    )
    rows.doubt(
        planned.verdicts == UNSURE,
        airway.REQUIREMENTS,
        "plan-unsure",
        "the plan meets this requirement in the calibrated model, but other models that match the "
        "survey give {low} to {high}. Measure the airflow after the change, or plan with a margin.",
        low=((planned.ranges or (after, after))[0], airway.AIRFLOW),
        high=((planned.ranges or (after, after))[1], airway.AIRFLOW),
    )


def _review_settings(planned: Planned) -> None:
    rows, best, circuit = planned.reading.source.rows, planned.best, planned.before.circuit
    adjustable, demands = best.task.adjustable, best.task.demands
    setting, before, most, opening = np.full((4, rows.count), np.nan)
    for column, values in (
        (setting, best.settings),
        (before, adjustable.before),
        (most, adjustable.most),
    ):
        column[adjustable.regulators] = adjustable.split(values)[1]
    opening[adjustable.regulators] = adjustable.openings(circuit, best.settings)
    rows.doubt(
        (setting > (1 - _NEAR) * most)
        & (setting > before * (1 + _NEAR))
        & (planned.verdicts == ""),
        fields.ADJUSTABLE,
        "plan-shuts-airway",
        "the plan nearly shuts this airway, which has no requirement, and leaves it {after}. If "
        "anyone works or travels there, give it a Minimum airflow.",
        after=(planned.after.results.airflow, airway.AIRFLOW),
    )
    is_door = (named_as_door(rows) | rows.has("device")) & (circuit.airways.regulator == 0)
    is_door &= np.array(["reg" not in name.lower() for name in rows.text("name")], dtype=bool)
    rows.doubt(
        is_door & (setting < (1 - _NEAR) * before),
        (fields.ADJUSTABLE, airway.ADDED_RESISTANCE),
        "plan-opens-door",
        "the plan lowers this Added resistance from {before} to {after}. If it is a door that "
        "must stay, move its resistance to Resistance, or clear Adjustable.",
        before=(before, airway.RESISTANCE),
        after=(setting, airway.RESISTANCE),
    )
    rows.assume(opening > circuit.airways.area / 2, (), "wide-regulator", WIDE_OPENING)
    rows.assume(
        is_known(opening) & np.isnan(circuit.airways.area),
        (),
        "opening-without-section",
        "the airway has no section, so ventres sizes the regulator for a very wide airway. In a "
        "narrow one, the opening must be smaller.",
    )
    close = demands.row[(demands.kind == DemandKind.NO_STALL) & (best.margins < -_NEAR)]
    rows.doubt(
        np.isin(np.arange(rows.count), close),
        fans.FAN,
        "plan-near-stall",
        f"no settings give this fan a stall margin of {100 * STALL_MARGIN:g} %, so it runs close "
        "to stall. Check its operating point with the maker.",
    )


def _review_natural_ventilation(planned: Planned) -> None:
    work, totals = planned.reading.work, totals_of(planned.after)
    natural = abs(totals.natural_pressure)
    driving = natural + planned.best.power.air / totals.airflow
    if natural > _NOTABLE_NVP * driving:
        effect = "helps" if totals.natural_pressure > 0 else "opposes"
        message = (
            f"natural ventilation {effect} the fans with "
            f"{worded(airway.PRESSURE_DROP, natural, work.system)}, which is "
            f"{100 * natural / driving:.0f} % of all the pressure that acts on the planned air. It "
            "changes with the weather, so these settings may miss the requirements in another "
            "season. Plan for the season in which it helps least, which is usually summer."
        )
        sheet = planned.reading.source.sheet
        work.report(Problem(Level.DOUBT, "plan-depends-on-season", message, sheet))


def _say_assumptions(planned: Planned) -> None:
    work, circuit, task = planned.reading.work, planned.after.circuit, planned.best.task
    rows, names = planned.reading.source.rows, planned.reading.source.names

    sheet = planned.reading.source.sheet
    message = (
        "the plan is a local optimum: the best that ventres found from several starts. It keeps "
        f"the fans on their curves with a stall margin of {100 * STALL_MARGIN:g} %, and at "
        f"{100 * SLOWEST:g} % speed or more. An airway with no requirement may lose most of its "
        "air, and a minimum may be met with nothing to spare."
    )
    work.report(Problem(Level.ASSUMPTION, "plan-is-local", message, sheet))
    running = {row: known_power(fan.rating) for row, fan in circuit.fans.items() if fan.speed}
    guessed = [names[row] for row, known in running.items() if not known]
    guessed += names[(circuit.constant_fans != 0) | task.boosted].tolist()
    guessed += ["Total airflow"] * bool(circuit.total_airflow)
    share = worded(FAN_EFFICIENCY, task.efficiency, work.system)
    efficiency = f" The Fan efficiency of {share} is used for {named(guessed)}." * bool(guessed)
    curves = " A power from a fan's curve has no motor or drive losses." * any(running.values())
    message = (
        "the yearly costs are for fans that run all year, at a Power tariff of "
        f"{work.number(TARIFF):g} a kWh.{curves}{efficiency}"
    )
    work.report(Problem(Level.ASSUMPTION, "plan-costs", message, sheet))
    outside = np.zeros(rows.count, dtype=bool)
    for row, known in running.items():
        fan = circuit.fans[row]
        if known and fan.curve.nominal_airflow:
            airflow = planned.after.duties.airflow[row] / (fan.speed * fan.count)
            outside[row] = not 0.99 * known[0] <= airflow <= 1.01 * known[1]
    rows.doubt(
        outside,
        fans.FAN,
        "fan-power-unknown",
        "the Fans sheet gives no efficiency or power at this fan's planned airflow, so ventres "
        "uses the nearest power that it has. The saving is uncertain. Add the missing points.",
    )
    if planned.reading.model.other_fits:
        where = (
            "See Lowest airflow and Highest airflow."
            if planned.ranges
            else "ventres cannot give it without the Other fits sheet. Calibrate the model again."
        )
        message = f"the model is calibrated, so each planned airflow has a range. {where}"
        work.report(
            Problem(
                Level.ASSUMPTION if planned.ranges else Level.DOUBT,
                "plan-has-range",
                message,
                sheet,
            )
        )


def review(planned: Planned) -> None:
    """Record the plan's warnings and notes."""
    _say_assumptions(planned)
    _review_natural_ventilation(planned)
    _review_airflows(planned)
    _review_settings(planned)
