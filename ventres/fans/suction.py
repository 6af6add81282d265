"""Warn of a fan pressure that may be a suction, typed with a minus sign."""

from ventres.airways.fields import FAN_PRESSURE
from ventres.inputs.rows import Rows


def check_fan_signs(rows: Rows) -> None:
    """Warn of each negative fan pressure, which reverses the fan."""
    rows.doubt(
        rows["fan_pressure"] < 0,
        FAN_PRESSURE,
        "negative-fan-pressure",
        "fan pressure {fan_pressure} is negative, so this fan pushes the air backwards, towards "
        "its From junction. If the figure is the suction of an exhaust fan, remove the minus sign. "
        "If the "
        "fan does blow that way, swap From and To and give a positive pressure.",
    )
