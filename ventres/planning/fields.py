"""The limits and costs by which an airway is sized, and the results of a plan."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field
from ventres.units import kinds

_YEAR = kinds.DURATION["years"].factor

# fmt: off
MAX_VELOCITY = replace(airway.VELOCITY.like("max_velocity", "Max velocity",
                             "The fastest that the air may move."), possible=(1e-3, 150))
ALLOWED_DROP = replace(airway.PRESSURE_DROP, possible=(1e-9, 1e5),
                       help="The most pressure that the airway may lose.")
EXCAVATION_COST = Field("excavation_cost", "Excavation cost", kinds.NUMBER, None,
                        "The price of a cubic metre, even with US units.", 200, (1e-6, 1e12))
TARIFF = Field("tariff", "Power tariff", kinds.PRICE_OF_ENERGY, None,
               "The price of a kWh, in any currency. Costs are in the same currency.",
               0.10, (0, 1e6), aliases="tariff, power cost, electricity price, energy price")
FAN_EFFICIENCY = Field("fan_efficiency", "Fan efficiency", kinds.FRACTION, ("%", "%"),
                       "Air power over electrical power.", 0.7, (0.05, 1))
LIFE = Field("life", "Life", kinds.DURATION, ("years", "years"), "The airway's service life.",
             15 * _YEAR, (_YEAR / 400, 200 * _YEAR))
DISCOUNT_RATE = Field("discount_rate", "Discount rate", kinds.FRACTION, ("%", "%"),
                      "Per year. Power is paid for at each year's end.", 0.08, (0, 1), (0, 0.4))
COSTS = (EXCAVATION_COST, TARIFF, FAN_EFFICIENCY, LIFE, DISCOUNT_RATE)

AIRFLOW_BEFORE = airway.AIRFLOW.like("airflow_before", "Airflow before")
AIRFLOW_AFTER = airway.AIRFLOW.like("airflow_after", "Airflow after")
AIR_POWER_SAVED = airway.AIR_POWER.like("air_power_saved", "Air power saved")
SHAFT_POWER_SAVED = airway.AIR_POWER.like("shaft_power_saved", "Shaft power saved")
YEARLY_SAVING = Field("yearly_saving", "Yearly saving", kinds.NUMBER)
# fmt: on
