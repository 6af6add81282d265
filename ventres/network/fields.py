"""The inputs and results of a network, where they are not an airway's or a fan's."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.fans.fields import FAN_SPEED, IN_AIRWAY, RELATIVE_SPEED
from ventres.inputs.field import Field, by_key

# fmt: off
FIXED_AIRFLOW = airway.AIRFLOW.like("fixed_airflow", "Fixed airflow",
                      "An airflow that ventres keeps fixed. The results show the regulator or "
                      "booster that it needs.",
                      "fixed flow, fixed quantity, required airflow, regulated airflow")
CLOSED = Field("closed", "Closed", choices=("yes", "no"), aliases="sealed",
               help="yes for an airway that is sealed, and carries no air.")
END_WET_BULB = replace(
    airway.WET_BULB.like("end_wet_bulb", "End wet bulb",
                         "At the airway's end. Used only with a Surface pressure.",
                         "wet bulb end, end wb"), lenient=True)
ADJUSTABLE = Field("adjustable", "Adjustable", choices=("yes", "no"), lenient=True,
                   help="yes if a plan may set this row's fan speed or, with no fan, its "
                   "regulator.")
MAXIMUM_FAN_SPEED = replace(
    FAN_SPEED.like("maximum_fan_speed", "Maximum fan speed",
                   "The fastest that a plan may run the fan. Blank means the speed of its curve.",
                   "max fan speed"), possible=(1, 1e5))
MAXIMUM_RELATIVE_SPEED = replace(
    RELATIVE_SPEED.like("maximum_relative_speed", "Maximum fan speed",
                        "The same, as a percentage of the curve's speed.", "max fan speed"),
    possible=(0.05, 3))
PLANNING = (ADJUSTABLE, MAXIMUM_FAN_SPEED, MAXIMUM_RELATIVE_SPEED)
AIR = (*airway.AIR, END_WET_BULB)
DRIVES = (*IN_AIRWAY, FIXED_AIRFLOW, CLOSED)
BRANCHES = by_key(airway.NAME, airway.START, airway.END, *DRIVES, *airway.SECTION, *airway.RUN,
                  airway.DIRECTION, *airway.WALL, *airway.LOCAL_LOSSES, *AIR,
                  airway.MEASURED_AIRFLOW, *airway.CONTENTS, *airway.REQUIREMENTS, *PLANNING,
                  airway.AIRWAY_TYPE, *airway.VARYING)

NATURAL_PRESSURE = airway.PRESSURE_DROP.like("natural_pressure", "Natural ventilation")
JUNCTION = Field("junction", "Junction")
JUNCTION_PRESSURE = airway.PRESSURE_DROP.like("pressure", "Pressure")
BAROMETRIC_PRESSURE = airway.START_PRESSURE.like("barometric_pressure", "Barometric pressure")
NEEDS = Field("needs", "Needs")
REGULATOR_PRESSURE = airway.PRESSURE_DROP.like("regulator_pressure", "Regulator pressure")
REGULATOR_RESISTANCE = airway.RESISTANCE.like("regulator_resistance", "Regulator resistance")
REGULATOR_OPENING = airway.AREA.like("regulator_opening", "Regulator opening")
BOOSTER_PRESSURE = airway.PRESSURE_DROP.like("booster_pressure", "Booster pressure")
RANGE = (airway.AIRFLOW.like("lowest_airflow", "Lowest airflow"),
         airway.AIRFLOW.like("highest_airflow", "Highest airflow"))
AIRWAY_RESULTS = (*airway.RESULTS.values(), airway.FAN_PRESSURE, NATURAL_PRESSURE)
# fmt: on
