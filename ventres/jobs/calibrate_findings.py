"""What a calibration found, in words: doubtful readings, real changes, and what it cannot know."""

from collections.abc import Iterator

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Texts
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.diagnosis import MissingAirway
from ventres.calibration.readings import Quantity
from ventres.calibration.screening import WRONG
from ventres.inputs.field import amount
from ventres.inputs.rows import Level
from ventres.jobs.calibrate_readings import Taken
from ventres.jobs.job import Job
from ventres.jobs.network_reading import Reading
from ventres.sheets.problems import Problem
from ventres.text import figure, listing, quoted

QUANTITIES = (airway.AIRFLOW, airway.PRESSURE_DROP, airway.FAN_PRESSURE)  # By `Quantity`.
SUSPECT = 3.0  # standard deviations from the others' prediction, at which a reading is doubted
_WIDELY = 0.15  # of the readings: with more left out, the model is the likelier fault
_MOST_SETS = 5
_CELLS = (
    ("measured_airflow", "airflow", "velocity", "mass_flow"),
    ("measured_drop", "pressure_drop"),
    ("fan_pressure",),
)


def _times(factor: float) -> str:
    return f"{figure(factor, 2)} times" if factor >= 1 else f"1/{figure(1 / factor, 2)} of"


def _verdict(job: Job, names: Texts, taken: Taken, fitted: Calibrated, index: int) -> str:
    """Why one reading is doubted; or nothing, if it is not."""
    readings, screened = fitted.readings, fitted.screened
    quantity, value = int(readings.quantity[index]), readings.value[index]
    known, score, used = QUANTITIES[quantity], abs(screened.score[index]), screened.used[index]
    asked = screened.asked.get(index)
    if used and score < SUSPECT and not (asked and screened.rests_on[asked[0]] == index):
        return ""
    predicted, spread = (
        value - screened.residual[index],
        abs(screened.residual[index] / (score or 1)),
    )
    read, expected = (
        amount(v / taken.scale[index], known.unit(job.system), 3) for v in (value, predicted)
    )
    fate = "It is used" if used else "It is left out of the fit"
    said = (
        f"its {known.label} of {read} is far from the {expected} that the model and the other "
        f"readings give. {fate}."
    )
    if value * predicted < 0 and abs(value + predicted) < WRONG * spread:
        return (
            f"{said} It would fit with the other sign: check which way the air runs, and the From "
            "and To. A reading against an airway's direction is negative."
        )
    if quantity == Quantity.FAN_PRESSURE:
        return (
            f"{said} Check the fan's speed and blades: if it is off its curve, the resistances "
            "take up the difference."
        )
    if asked:
        return (
            f"{said} It is wrong, or else the resistance of {quoted(names[asked[0]])} is "
            f"{_times(asked[1])} the model's, which no other reading confirms. Measure it again, "
            "and the drop in that airway."
        )
    return f"{said} Measure it again."


def _report_changes(reading: Reading, fitted: Calibrated) -> None:
    rows, factor, confirmed = reading.source.rows, np.exp(fitted.after.x), fitted.screened.confirmed
    fellows = np.full(rows.count, "", dtype=object)
    for chain in fitted.unparted:
        fellows[chain] = " It may as well be in an airway in series with it."
    for where, cause in (
        (factor > 1, "a fall of ground, an obstruction or a shut door"),
        (factor < 1, "an open door, a leak or an airway beside it"),
    ):
        rows.doubt(
            confirmed & where,
            (),
            "several readings agree that its resistance is {times} the model's, so that looks "
            f"like a real change, and is fitted. Look for {cause}.{{fellows}}",
            times=lambda row: _times(factor[row]),
            fellows=fellows,
        )
    flows = fitted.readings.row[fitted.readings.quantity == Quantity.AIRFLOW]
    before, after = (e.values[Quantity.AIRFLOW] for e in (fitted.before, fitted.after))
    turned = (before * after < 0) & (np.abs(after) > 2 * fitted.deviation[Quantity.AIRFLOW])
    rows.doubt(
        turned & np.isin(np.arange(rows.count), flows),
        (),
        "its air now runs against the way that the model had it. Check the reading's sign.",
    )


def _missing(job: Job, fitted: Calibrated, missing: MissingAirway) -> str:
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
        f"{amount(airflow, airway.AIRFLOW.unit(job.system), 2)} from {start} to {end}, or between "
        "junctions near them, would account for the readings left out."
    )


def _doubts(job: Job, fitted: Calibrated) -> Iterator[str]:
    if fitted.missing:
        yield _missing(job, fitted, fitted.missing)
    out = ~fitted.screened.used
    if out.sum() > max(_WIDELY * out.size, 2):
        yield (
            f"{out.sum():,} of the {out.size:,} readings are left out, which is too many to be "
            "slips. Do not trust the fit: check their signs and units, the fans and the openings."
        )


def _notes(names: Texts, fitted: Calibrated) -> Iterator[str]:
    circuit, readings = fitted.after.circuit, fitted.readings.take(fitted.screened.used)
    if not len(fitted.readings):
        yield "there are no readings, so nothing is fitted. Measure next plans a first survey."
    elif (readings.quantity == Quantity.AIRFLOW).all():
        driven = circuit.fans or circuit.constant_fans.any()
        yield (
            "no pressure was fitted, so the flows settle only how the resistances compare. Their "
            f"size {'rests on the fans as the model has them' if driven else 'is still the guess'}."
        )
    if circuit.constant_fans.any():
        yield (
            "a Fan pressure is taken as exact, and would stay the same in any what-if. Give the "
            "fan's curve on Fans."
        )
    if circuit.fans and len(readings):
        yield "the fans' curves are taken as right. Any error in them goes into the resistances."
    if chains := fitted.unparted:
        sets = "; ".join(listing(names[chain].tolist(), most=4) for chain in chains[:_MOST_SETS])
        more = f"; and {len(chains) - _MOST_SETS:,} more" if len(chains) > _MOST_SETS else ""
        yield (
            "the readings cannot part these airways in series, and tell only of their sum: "
            f"{sets}{more}. A drop in each would."
        )


def report(job: Job, reading: Reading, taken: Taken, fitted: Calibrated) -> list[str]:
    """Record the findings, and return the verdict on each reading."""
    names, source = reading.source.rows.text("name"), taken.source
    verdicts = [_verdict(job, names, taken, fitted, index) for index in range(len(taken.readings))]
    for index in np.argsort(-np.abs(fitted.screened.score)).tolist():
        if verdicts[index]:
            line, keys = int(taken.line[index]), _CELLS[taken.readings.quantity[index]]
            place = source.place(keys, line)
            source.remarks.append(
                Problem(Level.DOUBT, verdicts[index], source.sheet, place, source.names[line])
            )
    _report_changes(reading, fitted)
    job.remarks += [Problem(Level.DOUBT, text, job.book.name) for text in _doubts(job, fitted)]
    job.remarks += [
        Problem(Level.ASSUMPTION, text, job.book.name) for text in _notes(names, fitted)
    ]
    return verdicts
