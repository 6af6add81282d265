"""The accuracy of the survey's instruments. Every ± is a 95 % confidence interval."""

from dataclasses import dataclass

from ventres.airways.fields import PASCALS
from ventres.inputs.field import Field
from ventres.units import kinds

COVERAGE = 1.96  # standard deviations in a ± limit


def _relative(name: str, default: float, help: str, aliases: str = "") -> Field:
    return Field(
        f"{name.lower().replace(' ', '_')}_accuracy", f"{name} accuracy", kinds.FRACTION,
        ("%", "%"), help, default, (0, 1), (0, 0.5), aliases,
    )  # fmt: skip


def _absolute(
    name: str,
    kind: kinds.Kind,
    units: tuple[str, str],
    default: float,
    help: str,
    aliases: str = "",
) -> Field:
    return Field(
        f"{name.lower()}_accuracy", f"{name} accuracy", kind, units, help, default,
        (0, 1000 * default), (0, 100 * default), aliases,
    )  # fmt: skip


# A field's `typical` value is its default.
FIELDS = (
    _relative(
        "Airflow",
        0.05,
        "The ± error of each airflow or mean velocity, at 95 % confidence.",
        "flow accuracy, velocity accuracy, anemometer accuracy",
    ),
    _absolute(
        "Gauge",
        kinds.PRESSURE,
        PASCALS,
        1,
        "The ± error of each gauge-and-tube reading.",
        "manometer accuracy",
    ),
    _relative("Gauge scale", 0.01, "A further ± error of the gauge, in proportion to its reading."),
    _absolute("Barometer", kinds.PRESSURE, PASCALS, 5, "The ± error of each barometer reading."),
    _absolute(
        "Elevation",
        kinds.LENGTH,
        ("m", "ft"),
        0.2,
        "The ± error of each elevation or elevation change.",
    ),
    _absolute(
        "Temperature",
        kinds.TEMPERATURE_DIFFERENCE,
        ("degC", "degF"),
        0.2,
        "The ± error of each wet bulb or dry bulb reading.",
        "thermometer accuracy",
    ),
    _relative("Density", 0.01, "The ± error of each density that you enter."),
    _relative("Area", 0.02, "The ± error of each cross-sectional area."),
    _relative("Length", 0.005, "The ± error of each leg's length."),
)


@dataclass(frozen=True)
class Accuracy:
    """The accuracy of each instrument: the values of `FIELDS`, in their order and in SI."""

    airflow: float
    gauge: float
    gauge_scale: float
    barometer: float
    elevation: float
    temperature: float
    density: float
    area: float
    length: float
