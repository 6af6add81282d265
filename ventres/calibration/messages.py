"""The messages of a calibration: doubtful readings, real changes, and what remains unknown."""

from collections.abc import Iterator

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Texts
from ventres.calibration.alternatives import Rival
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.diagnosis import MissingAirway
from ventres.calibration.intervals import widening
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.readings import Quantity
from ventres.calibration.response import fan_rows
from ventres.calibration.screening import SUSPECT, WRONG
from ventres.fans.fields import CONDITION
from ventres.inputs.field import System, amount
from ventres.inputs.rows import Detail, Level, Rows
from ventres.network.assembly import Circuit
from ventres.text import figure, listing, quoted

QUANTITIES = (airway.AIRFLOW, airway.PRESSURE_DROP, airway.FAN_PRESSURE)  # By `Quantity`.
_FELT = 0.02  # of the largest flow or drop: a change that moves neither by this is no event
_WIDELY = 0.15  # of the readings: with more left out, the model is the likelier fault
_NOTABLY = 1.5  # times an assumed deviation
_MOST_SETS = 5


def _times(factor: float) -> str:
    return f"{figure(factor, 2)} times" if factor >= 1 else f"1/{figure(1 / factor, 2)} of"


def _asked_for(fitted: Calibrated, index: int) -> tuple[int, float] | None:
    """The unknown that one reading alone would change greatly, and the factor on it."""
    screened = fitted.screened
    alone = np.flatnonzero((screened.rests_on == index) & ~screened.confirmed).tolist()
    found = [(unknown, fitted.after) for unknown in alone] or [
        (rival.move.unknown, rival.estimate)
        for rival in fitted.rivals
        if rival.move.site == (index, -1)
    ]
    changes = [(unknown, float(estimate.logarithms[unknown])) for unknown, estimate in found]
    return (changes[0][0], float(np.exp(changes[0][1]))) if changes else None


def _why_doubted(
    system: System, names: Texts, taken: MatchedReadings, fitted: Calibrated, index: int
) -> str:
    """Explain the warning on one reading. The text is empty if there is no warning."""
    readings, screened = fitted.readings, fitted.screened
    quantity, value = int(readings.quantity[index]), readings.value[index]
    field, score, used = QUANTITIES[quantity], abs(screened.score[index]), screened.used[index]
    asked = _asked_for(fitted, index)
    if used and score < SUSPECT * widening(screened) and not asked:
        return ""
    predicted, spread = value - screened.residual[index], screened.spread[index]
    read, expected = (
        amount(v / taken.scale[index], field.unit(system), 3) for v in (value, predicted)
    )
    held = np.isfinite(fitted.after.circuit.fixed_flows.airflow[readings.row[index]])
    fate = "ventres still uses it" if used else "ventres left it out of the fit"
    said = (
        f"the measured {field.label} of {read} is far from the {expected} that the model and the "
        f"other readings give. {fate}."
    )
    closed = fitted.after.circuit.fixed_flows.closed[readings.row[index]]
    if quantity == Quantity.PRESSURE_DROP and held and not closed:
        return (
            f"{said} This airway has a Fixed airflow, so ventres expects the whole pressure drop "
            "across it, including the regulator or booster fan that keeps the airflow fixed. If "
            "the reading is of the friction alone, clear it, or measure across the device too."
        )
    if value * predicted < 0 and abs(value + predicted) < WRONG * spread:
        return (
            f"{said} The reading would fit with the other sign. Check which way the air flows, "
            "and the From and To. A reading against an airway's direction is negative."
        )
    if quantity == Quantity.AIRFLOW and held:
        return f"{said} The model has a Fixed airflow here. If that is out of date, correct it."
    if asked:
        check = "the drop in that airway" if asked[0] < names.size else "that fan's pressure"
        return (
            f"{said} Either the reading is wrong, or {_unknown(names, fitted, asked[0])} is "
            f"{_times(asked[1])} the model's, which no other reading confirms. Repeat the "
            f"reading, and measure {check}."
        )
    return f"{said} Measure it again."


def _unknown(names: Texts, fitted: Calibrated, index: int) -> str:
    if index < names.size:
        return f"the resistance of {quoted(names[index])}"
    row = fan_rows(fitted.before.circuit)[index - names.size]
    return f"the pressure of the fan in {quoted(names[row])}"


def _instead(names: Texts, fitted: Calibrated, rival: Rival) -> str:
    move, readings = rival.move, fitted.readings
    if move.reading >= 0:
        label = QUANTITIES[readings.quantity[move.reading]].label
        return f"a wrong reading of the {label} in {quoted(names[readings.row[move.reading]])}"
    factor = np.exp(rival.estimate.logarithms[move.unknown])
    return f"{'a rise' if factor > 1 else 'a cut'} in {_unknown(names, fitted, move.unknown)}"


def _or_else(names: Texts, fitted: Calibrated, index: int) -> str:
    """Name what would explain the readings about as well as a change in this unknown."""
    places = [place for place, rival in enumerate(fitted.rivals) if rival.undoes[index]]
    places.sort(key=lambda place: fitted.rivals[place].move.reading < 0)  # The easiest to check.
    if not places:
        return ""
    others = dict.fromkeys(_instead(names, fitted, fitted.rivals[place]) for place in places)
    quantity, row = fitted.deciding[places[0]]
    again = " again" * (fitted.rivals[places[0]].move.reading >= 0)
    return (
        f" But {listing(list(others), 'or', 4)} could explain the readings too, and the confidence "
        f"intervals allow for that. To decide, measure the {QUANTITIES[quantity].label} in "
        f"{quoted(names[row])}{again}."
    )


def _report_fans(rows: Rows, fitted: Calibrated) -> None:
    at = fan_rows(fitted.before.circuit)
    factor, unknown = np.ones(rows.count), np.zeros(rows.count, dtype=int)
    factor[at], unknown[at] = fitted.after.fan_factors, rows.count + np.arange(at.size)
    for field, where in ((CONDITION, rows.has("fan")), (airway.FAN_PRESSURE, ~rows.has("fan"))):
        rows.doubt(
            where & (factor != 1),
            (),
            "fan-pressure-fitted",
            f"the readings show that this fan gives {{part}} % of the model's pressure, so "
            f"ventres changed its {field.header} to match. Check the fan's speed, blades and "
            f"curve.{{alternatives}}",
            part=100 * factor,
            alternatives=lambda row: _or_else(rows.text("name"), fitted, unknown[row]),
        )


def _report_changes(rows: Rows, fitted: Calibrated) -> None:
    """Warn of each resistance that the fit changed greatly.

    Beside readings that are left out, a change may only be making up for another fault.
    """
    factor, screened = np.exp(fitted.after.x), fitted.screened
    moved = np.abs(fitted.after.values - fitted.before.values)[:2]
    felt = (moved > _FELT * np.abs(fitted.after.values[:2]).max(axis=1)[:, None]).any(axis=0)
    has_rival, may_be_slip = np.zeros((2, rows.count), dtype=bool)
    for rival in fitted.rivals:
        has_rival |= rival.undoes[: rows.count]
        may_be_slip |= rival.undoes[: rows.count] & (rival.move.reading >= 0)
    large = screened.confirmed[: rows.count] & felt & ~may_be_slip
    shaky = np.isin(np.arange(rows.count), fitted.readings.row[~screened.used]) | bool(
        fitted.missing
    )
    shown: dict[str, Detail] = {
        "times": lambda row: _times(factor[row]),
        "alternatives": lambda row: _or_else(rows.text("name"), fitted, row),
    }
    fitted_at = "the fitted resistance is {times} the model's"
    rows.doubt(
        large & shaky,
        (),
        "change-beside-rejected-readings",
        f"{fitted_at}. This may only compensate for another fault, because some readings were "
        f"left out of the fit. Check those readings first.{{alternatives}}",
        **shown,
    )
    for where, cause in (
        (factor > 1, "a fall of ground, an obstruction or a shut door"),
        (factor < 1, "an open door, a leak or a parallel airway"),
    ):
        message = (
            f"{fitted_at}. Several readings agree, so this is probably a real change. Look for "
            f"{cause}.{{alternatives}}"
        )
        rows.doubt(large & ~shaky & where, (), "resistance-changed", message, **shown)
    message = f"{fitted_at}.{{alternatives}}"
    # A change that one reading alone asks for has its warning on that reading.
    has_rival &= ((screened.rests_on < 0) | screened.confirmed)[: rows.count]
    rows.doubt(has_rival & felt & ~large, (), "other-explanations", message, **shown)
    flows = fitted.readings.row[fitted.readings.quantity == Quantity.AIRFLOW]
    before, after = (e.values[Quantity.AIRFLOW] for e in (fitted.before, fitted.after))
    turned = (before * after < 0) & (np.abs(after) > fitted.intervals.reach[Quantity.AIRFLOW])
    rows.doubt(
        turned & np.isin(np.arange(rows.count), flows),
        (),
        "airflow-reversed",
        "calibration reversed the airflow in this airway. Check the sign of its reading.",
    )


def _missing(system: System, fitted: Calibrated, missing: MissingAirway) -> str:
    layout = fitted.after.circuit.layout
    start, end = (
        "the outside air"
        if junction == layout.reference and layout.openings.any()
        else quoted(layout.graph.names[junction])
        for junction in (missing.start, missing.end)
    )
    airflow = missing.mass_flow / float(fitted.after.balance.conditions.density.mean())
    return (
        "the model may lack an airway or a leak. About "
        f"{amount(airflow, airway.AIRFLOW.unit(system), 2)} from {start} to {end}, or between "
        "junctions near them, would explain the readings that were left out of the fit. Look "
        "for a connection there."
    )


def _has_fixed_flows(circuit: Circuit) -> bool:
    return bool(circuit.total_airflow or (np.abs(circuit.fixed_flows.airflow) > 0).any())


def _doubts(system: System, names: Texts, fitted: Calibrated) -> Iterator[tuple[str, str]]:
    scales = fitted.scales
    if scales.model > _NOTABLY:
        yield (
            "model-far-from-mine",
            (
                f"the readings show that the model's errors are about {scales.model:.1f} times as "
                "large as ventres first assumed. ventres let the resistances move further, and "
                "widened the confidence intervals. Check the model's doors, fans and connections."
            ),
        )
    if scales.readings > _NOTABLY:
        yield (
            "readings-scatter",
            (
                f"the readings disagree with each other about {scales.readings:.1f} times as much "
                "as their accuracy allows, so ventres gave them less weight. Check the accuracy "
                "settings, the signs and units of the readings, and that the model has every "
                "airway."
            ),
        )
    if fitted.missing:
        yield "airway-may-be-missing", _missing(system, fitted, fitted.missing)
    out = ~fitted.screened.used
    if out.sum() > 1 and _has_fixed_flows(fitted.after.circuit):
        yield (
            "fixed-airflow-may-be-old",
            (
                "several readings were left out of the fit. A Fixed airflow or Total airflow "
                "that is out of date can make good readings look wrong. Check that these match "
                "the mine on the day of the survey."
            ),
        )
    if out.sum() > max(_WIDELY * out.size, 2):
        yield (
            "many-readings-rejected",
            (
                f"{out.sum():,} of the {out.size:,} readings were left out of the fit, which is "
                "too many to be reading errors. Do not trust the fit. Check the signs and units "
                "of the readings, the fans and the surface connections."
            ),
        )


def _notes(names: Texts, fitted: Calibrated) -> Iterator[tuple[str, str]]:
    circuit, readings = fitted.after.circuit, fitted.readings.take(fitted.screened.used)
    if not len(fitted.readings):
        yield (
            "no-readings",
            "there are no readings, so ventres did not change the model. The Measure next table "
            "plans a first survey.",
        )
    elif (readings.quantity == Quantity.AIRFLOW).all():
        driven = circuit.fans or circuit.constant_fans.any()
        basis = "the model's fans" if driven else "the initial estimate"
        yield (
            "no-pressure-readings",
            (
                "no pressure reading was fitted, and airflows give only the ratios between "
                f"resistances. Their overall size comes from {basis}. To find it, measure some "
                "pressure drops."
            ),
        )
    if circuit.constant_fans.any():
        yield (
            "constant-fan-pressure",
            (
                "a fan with only a Fan pressure keeps that pressure when you change the model, "
                "which a real fan does not. Give the fan's curve on the Fans sheet."
            ),
        )
    if _has_fixed_flows(circuit):
        yield (
            "fixed-airflow-exact",
            "ventres treats a Fixed airflow or a Total airflow as exact, so it has no "
            "confidence interval.",
        )
    if chains := fitted.unparted:
        sets = "; ".join(listing(names[chain].tolist(), most=4) for chain in chains[:_MOST_SETS])
        more = f"; and {len(chains) - _MOST_SETS:,} more" if len(chains) > _MOST_SETS else ""
        yield (
            "airways-in-series",
            (
                "these airways are in series, so the survey gives only their total resistance: "
                f"{sets}{more}. To separate them, measure the pressure drop across each."
            ),
        )


def reading_messages(rows: Rows, taken: MatchedReadings, fitted: Calibrated) -> list[str]:
    """Explain the warning on each reading. The text is empty for a reading that fits."""
    names, every = rows.text("name"), range(len(taken.readings))
    return [_why_doubted(rows.system, names, taken, fitted, index) for index in every]


def record_changes(rows: Rows, fitted: Calibrated) -> None:
    """Warn of each airway and fan that the fit has changed a great deal."""
    _report_fans(rows, fitted)
    _report_changes(rows, fitted)


def general_messages(rows: Rows, fitted: Calibrated) -> list[tuple[Level, str, str]]:
    """The warnings and notes on the fit as a whole, each with its code."""
    names = rows.text("name")
    doubts = [(Level.DOUBT, *doubt) for doubt in _doubts(rows.system, names, fitted)]
    return doubts + [(Level.ASSUMPTION, *note) for note in _notes(names, fitted)]
