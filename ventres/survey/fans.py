"""Compare each fan's measured operating point with its curve."""

from collections.abc import Mapping

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Mask
from ventres.fans.fields import FAN
from ventres.fans.installed import install
from ventres.fans.rating import FanModel
from ventres.inputs.rows import Level, Rows

_AS_MADE = 0.05  # of its pressure, by which a sound fan may miss its maker's curve


def check_duties(
    rows: Rows,
    models: Mapping[str, FanModel | None],
    into_the_open: Mask,
    airflow: Floats,
    density: Floats,
    airflow_accuracy: float,
) -> Mask:
    """Warn of fans that are off their curves, and return the legs that have a curve.

    The curve gives p(Q) ρ / ρ curve, and is allowed 5 % of that besides its slope × the ± on Q.
    """
    trial = rows.scratch()
    trial.clear("fan_pressure", rows.has("fan"))
    installed = install(trial, models, into_the_open)
    for finding in trial.findings:  # A survey stands without its fans' curves.
        where = np.isin(np.arange(rows.count), finding.rows)
        rows.record(
            min(finding.level, Level.DOUBT),
            where,
            FAN,
            finding.code,
            finding.message,
            **finding.details,
        )
    expected, allowed = np.full((2, rows.count), np.nan)
    has_curve, beyond = np.zeros((2, rows.count), dtype=bool)
    for row, fan in installed.items():
        has_curve[row] = not trial.failed[row]
        if has_curve[row] and not np.isnan(flow := airflow.item(row)):
            scale, margin = density[row] / fan.curve.density, airflow_accuracy * abs(flow)
            pressure, slope = fan.curve.at(flow)
            expected[row] = scale * pressure
            allowed[row] = scale * np.hypot(_AS_MADE * pressure, slope * margin)
            beyond[row] = not fan.curve.span[0] - margin <= flow <= fan.curve.span[1] + margin
    shown = {"flow": (airflow, airway.AIRFLOW), "curve": (expected, airway.FAN_PRESSURE)}
    shown |= {"allowed": (allowed, airway.FAN_PRESSURE)}
    remedy = "The Airways sheet uses the curve, so solving it will not reproduce this survey."
    off = np.abs(rows["fan_pressure"] - expected)
    rows.doubt(
        beyond,
        FAN,
        "fan-beyond-curve",
        "the airflow of {flow} is outside the range of the fan's curve, so ventres cannot "
        "compare them. Check the curve, and that the fan blows from this leg's From to its To.",
        **shown,
    )
    rows.doubt(
        ~beyond & (off > allowed),
        (FAN, airway.FAN_PRESSURE),
        "fan-pressure-off-curve",
        "fan pressure {fan_pressure} is off the fan's curve, which gives {curve} ± {allowed} at "
        "{flow} "
        f"and this density. Check the reading, and the fan's speed and blades. {remedy}",
        **shown,
    )
    rows.assume(
        ~beyond & (off <= allowed),
        FAN,
        "fan-pressure-agrees",
        "fan pressure {fan_pressure} agrees with the {curve} ± {allowed} of the fan's curve.",
        **shown,
    )
    return has_curve
