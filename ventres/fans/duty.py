"""How each fan works at a network's solution."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Mask, Texts, known
from ventres.fans import fields
from ventres.fans.installed import Installed
from ventres.inputs.field import Columns
from ventres.inputs.rows import Rows


@dataclass(frozen=True)
class Duties:
    """By airway, with a `pressure` of NaN where there is no fan. The air is that at the inlet."""

    names: Texts
    airways: Texts
    airflow: Floats
    density: Floats
    pressure: Floats  # What the fan adds to the network.
    notes: Texts

    def columns(self) -> Columns:
        """The Fans result table."""
        columns: Columns = [
            (fields.FAN, self.names),
            (airway.NAME, self.airways),
            (airway.AIRFLOW, self.airflow),
            (fields.CURVE_PRESSURE, self.pressure),
            (airway.DENSITY, self.density),
            (airway.AIR_POWER, self.pressure * self.airflow),
            (airway.NOTES, self.notes),
        ]
        return [(field, values[known(self.pressure)]) for field, values in columns]


def fan_duties(
    rows: Rows, fans: Mapping[int, Installed], closed: Mask, airflow: Floats, density: Floats
) -> Duties:
    """Each fan's duty, with a doubt on `rows` for any that is not working as its maker meant."""
    pressure = np.where(closed | (rows["fan_pressure"] == 0), np.nan, rows["fan_pressure"])
    notes = np.full(rows.count, "", dtype=object)
    notes[airflow * pressure < 0] = "The air flows backwards through the fan."
    for row, fan in fans.items():
        curve = fan.curve
        duty, slope = curve.at(airflow.item(row))
        pressure[row] = duty * density[row] / curve.density
        if airflow[row] < 0:
            notes[row] = "The air flows backwards through the fan, where its curve is a guess."
        elif not curve.span[0] - 1e-6 <= airflow[row] <= curve.span[1] + 1e-6:
            side = "below the first" if airflow[row] < curve.span[0] else "beyond the last"
            notes[row] = (
                f"The fan is off its curve, {side} airflow on it, so its pressure is a guess."
            )
            notes[row] += " It may be in stall." if airflow[row] < curve.span[0] else ""
        elif slope > 0 or airflow[row] < curve.peak:
            notes[row] = "The fan is in stall, left of its peak. It may surge, or settle elsewhere."
    rows.doubt(notes != "", (fields.FAN, airway.FAN_PRESSURE), "{note}", note=notes)
    names = np.where(rows.has("fan"), rows.text("fan"), "constant")
    return Duties(names, rows.text("name"), airflow, density, pressure, notes)
