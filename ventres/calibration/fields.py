"""The inputs and results of a calibration, where they are not a network's."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

_PERCENT = ("%", "%")

# fmt: off
MEASURED_DROP = replace(
    airway.PRESSURE_DROP.like("measured_drop", "Measured pressure drop",
                              "The surveyed pressure drop, from the From end to the To end.",
                              "measured drop, measured dp, measured pressure loss, "
                              "surveyed pressure drop"), lenient=True)
UNCERTAINTY = Field("resistance_uncertainty", "Resistance uncertainty", kinds.FRACTION, _PERCENT,
                    "How wrong the resistance may be. 100 % means from half to twice its value.",
                    0.2, (0, 1e6), lenient=True)
HOLD = Field("hold", "Hold", choices=("yes", "no"), aliases="hold resistance",
             help="Enter yes to keep this resistance fixed during calibration.")
INPUTS = by_key(airway.MEASURED_AIRFLOW, MEASURED_DROP, UNCERTAINTY, HOLD)
FOCUS = Field("focus", "Focus", help="The airways that matter most, separated by semicolons. "
              "Measure next then advises readings for them. Empty means the whole mine.")

WHOLE = airway.RESISTANCE.like("whole", "Fitted whole resistance")
RESISTANCE_CHANGE = Field("resistance_change", "Resistance change", kinds.FRACTION, _PERCENT)
LOWEST = airway.RESISTANCE.like("lowest", "Lowest resistance")
HIGHEST = airway.RESISTANCE.like("highest", "Highest resistance")
KNOWLEDGE = Field("knowledge", "Known from")
FORMER_AIRFLOW = airway.AIRFLOW.like("former_airflow", "Former airflow")
AIRFLOW_UNCERTAINTY = airway.AIRFLOW.like("airflow_uncertainty", "Airflow uncertainty")
UNCERTAINTY_LEFT = Field("uncertainty_left", "Uncertainty left", kinds.FRACTION, _PERCENT)
GAIN = Field("gain", "Gain", kinds.FRACTION, _PERCENT)
LOWEST_K = airway.K_FACTOR.like("lowest_k", "Lowest k factor")
HIGHEST_K = airway.K_FACTOR.like("highest_k", "Highest k factor")
# fmt: on

# The figures that a calibration has replaced, under headers that no job reads.
FORMER = {
    field: field.like(field.key, f"Former {field.label if field.kind else field.header.lower()}")
    for field in (*airway.WALL, *airway.LOCAL_LOSSES, *airway.EQUIPMENT)
}
FORMER_DEVICE = Field("device", "Former device")
# The columns of a calibrated model that are no input.
WRITTEN = tuple(
    field.header
    for field in (
        *FORMER.values(),
        FORMER_DEVICE,
        *airway.PARTS,
        airway.MEETS_REQUIREMENTS,
        WHOLE,
        RESISTANCE_CHANGE,
        LOWEST,
        HIGHEST,
        KNOWLEDGE,
        FORMER_AIRFLOW,
        AIRFLOW_UNCERTAINTY,
    )
)
DIRECTIONS = Field(
    "directions",
    "Directions",
    choices=("survey", "model"),
    help=(
        "Enter model if the readings have no signs: each then takes the direction of the "
        "model's airflow. Empty means survey, which keeps the signs."
    ),
)
