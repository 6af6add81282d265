"""Turn the air columns of a table into the state of each row's air."""

from dataclasses import dataclass

import numpy as np

from ventres.airways import fields
from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.inputs.rows import Rows
from ventres.physics import properties
from ventres.physics.constants import FREEZING, STANDARD_DENSITY, STANDARD_TEMPERATURE

_DENSITY = f"{STANDARD_DENSITY} kg/m³"
_TEMPERATURE = f"{STANDARD_TEMPERATURE - FREEZING:g} °C"
NO_TEMPERATURE = f"no temperature is given, so ventres assumes {_TEMPERATURE}."
NO_HUMIDITY = "no humidity is given, so ventres assumes dry air."


@dataclass(frozen=True)
class Atmosphere:
    """The air at the start of some airways.

    Where it is `compressible`, `density` is that at the start; elsewhere it is the mean.
    `pressure` and `end_temperature` are NaN where they are not given.
    """

    temperature: Floats
    end_temperature: Floats
    pressure: Floats
    moisture: Floats
    density: Floats
    compressible: Mask

    def take(self, index: Ints) -> "Atmosphere":
        return Atmosphere(**{name: values[index] for name, values in vars(self).items()})


def moisture_of(pressure: Floats, dry_bulb: Floats, wet_bulb: Floats, humidity: Floats) -> Floats:
    """Moisture content from whichever humidity reading there is; NaN with neither."""
    return first_known(
        properties.moisture_from_wet_bulb(pressure, dry_bulb, wet_bulb),
        properties.moisture_from_humidity(pressure, dry_bulb, humidity),
    )


def check_psychrometer(rows: Rows, pressure: Floats, dry: str, wet: str) -> None:
    """Fail the rows whose wet bulb no air could give. `dry` and `wet` are field keys."""
    both = (rows.fields[wet], rows.fields[dry])
    swapped = rows[wet] > rows[dry] + 1e-9
    rows.fail(
        swapped,
        both,
        "wet-bulb-above-dry",
        f"wet bulb {{{wet}}} is above dry bulb {{{dry}}}, which is impossible. Are the two "
        "swapped?",
    )
    rows.fail(
        properties.moisture_from_wet_bulb(pressure, rows[dry], rows[wet]) < -1e-4,
        both,
        "wet-bulb-too-low",
        f"wet bulb {{{wet}}} is too far below dry bulb {{{dry}}}, even for dry air. Check both.",
    )
    rows.fail(
        rows.has(wet) & ~rows.has(dry),
        both[1],
        "wet-bulb-without-dry",
        "a wet bulb needs its dry bulb. Give the dry bulb.",
    )


def check_humidity(rows: Rows, pressure: Floats) -> None:
    """Check the humidity readings at the start."""
    check_psychrometer(rows, pressure, "dry_bulb", "wet_bulb")
    rows.fail(
        rows.tally("wet_bulb", "relative_humidity") > 1,
        (fields.WET_BULB, fields.RELATIVE_HUMIDITY),
        "humidity-given-twice",
        "the humidity is given twice, as wet bulb and as relative humidity. Keep only one.",
    )
    rows.doubt(
        (rows["relative_humidity"] > 0) & (rows["relative_humidity"] <= 0.01),
        fields.RELATIVE_HUMIDITY,
        "humidity-as-fraction",
        "relative humidity {relative_humidity} is almost dry air. If the figure is a fraction, "
        "multiply it by 100.",
    )


def _start_air(rows: Rows, pressure: Floats) -> tuple[Floats, Floats]:
    """The temperature and moisture content, which are standard and dry where they are blank."""
    temperature = first_known(rows["dry_bulb"], STANDARD_TEMPERATURE)
    reading = moisture_of(pressure, temperature, rows["wet_bulb"], rows["relative_humidity"])
    return temperature, np.maximum(first_known(reading, 0), 0)


def density_at(rows: Rows, pressure: float) -> Floats:
    """The density of each row's air at one pressure, and at the mean of its temperatures."""
    at = np.array(pressure)
    start, moisture = _start_air(rows, at)
    mean = (start + first_known(rows["end_dry_bulb"], start)) / 2
    return properties.air_density(at, mean, moisture)


def note_standard_density(rows: Rows, where: Mask) -> None:
    """Say where the standard density is assumed, and warn if other rows have their own."""
    if where.all():
        rows.assume(
            where, (), "default-density", f"no density is given, so ventres assumes {_DENSITY}."
        )
    else:
        rows.doubt(
            where,
            fields.DENSITY,
            "default-density-beside-others",
            f"this airway has no density, so ventres assumes {_DENSITY}. Other airways have their "
            "own, and the difference can change the airflows. Give this airway a density too.",
        )


def read_atmosphere(rows: Rows) -> Atmosphere:
    """Check and resolve the air. Whatever is missing is standard, with a note."""
    pressure = rows["start_pressure"]
    check_humidity(rows, pressure)
    temperature, moisture = _start_air(rows, pressure)
    from_state = properties.air_density(pressure, temperature, moisture)
    compressible = is_known(pressure) & ~rows.has("density")

    no_density, no_temperature = ~rows.has("density", "start_pressure"), ~rows.has("dry_bulb")
    rows.assume(
        no_density & no_temperature,
        (),
        "default-air",
        f"ventres assumes air at {_DENSITY} and {_TEMPERATURE}.",
    )
    rows.assume(
        no_density & ~no_temperature,
        (),
        "default-density-no-pressure",
        f"ventres assumes a density of {_DENSITY}. To calculate the density from the temperature, "
        "give a start pressure.",
    )
    rows.assume(
        no_temperature & (compressible | (rows.has("density") & rows.has("roughness"))),
        (),
        "default-temperature",
        NO_TEMPERATURE,
    )
    rows.assume(
        compressible & ~rows.has("wet_bulb", "relative_humidity"),
        (),
        "default-dry-air",
        NO_HUMIDITY,
    )
    return Atmosphere(
        temperature=temperature,
        end_temperature=rows["end_dry_bulb"],
        pressure=pressure,
        moisture=moisture,
        density=first_known(rows["density"], from_state, STANDARD_DENSITY),
        compressible=compressible,
    )
