"""How good the instruments are. Every ±, in and out, is a limit that holds 95 % of the time."""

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
        "± on each flow or mean velocity.",
        "flow accuracy, velocity accuracy, anemometer accuracy",
    ),
    _absolute(
        "Gauge",
        kinds.PRESSURE,
        PASCALS,
        1,
        "± on each gauge-and-tube reading.",
        "manometer accuracy",
    ),
    _relative("Gauge scale", 0.01, "± in proportion to the reading, besides the gauge accuracy."),
    _absolute("Barometer", kinds.PRESSURE, PASCALS, 5, "± on each barometer reading."),
    _absolute("Elevation", kinds.LENGTH, ("m", "ft"), 0.2, "± on each elevation, or change of it."),
    _absolute(
        "Temperature",
        kinds.TEMPERATURE_DIFFERENCE,
        ("degC", "degF"),
        0.2,
        "± on each wet or dry bulb.",
        "thermometer accuracy",
    ),
    _relative("Density", 0.01, "± on each density that is typed in."),
    _relative("Area", 0.02, "± on each cross-section's area."),
    _relative("Length", 0.005, "± on each leg's length."),
)


@dataclass(frozen=True)
class Accuracy:
    """The values of `FIELDS`, in their order and in SI."""

    airflow: float
    gauge: float
    gauge_scale: float
    barometer: float
    elevation: float
    temperature: float
    density: float
    area: float
    length: float
