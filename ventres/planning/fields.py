"""The inputs and results of planning, where they are not an airway's."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

_YEAR = kinds.DURATION["years"].factor


def _like(known: Field, key: str, header: str, help: str = "", aliases: str = "") -> Field:
    return replace(known, key=key, header=header, help=help, aliases=aliases, symbols="")


# fmt: off
FAN = Field("fan", "Fan", links=True, aliases="fan name, fan curve, fan id",
            help="The name of a fan on the Fans sheet. It blows from start to end.")
FIXED_AIRFLOW = _like(airway.AIRFLOW, "fixed_airflow", "Fixed airflow",
                      "A flow to be held. The results say what regulator or booster it takes.",
                      "fixed flow, fixed quantity, required airflow, regulated airflow")
CLOSED = Field("closed", "Closed", choices=("yes", "no"), aliases="sealed",
               help="yes for an airway that passes no air.")
DRIVES = (FAN, airway.FAN_PRESSURE, FIXED_AIRFLOW, CLOSED)
BRANCHES = by_key(airway.NAME, airway.START, airway.END, *DRIVES, *airway.SECTION, *airway.RUN,
                  *airway.WALL, *airway.LOCAL_LOSSES, *airway.AIR)

CURVE_FAN = replace(FAN, aliases=f"name, id, {FAN.aliases}",
                    help="The fan's name. A blank means the fan above.")
CURVE_AIRFLOW = replace(airway.AIRFLOW, help="Of one point of the curve. Give two or more.")
CURVE_PRESSURE = replace(airway.FAN_PRESSURE, key="pressure", header="Pressure", symbols="p",
                         aliases="fan pressure, total pressure, fan total pressure, ftp",
                         help="The fan's total pressure at that point.")
A0 = _like(airway.FAN_PRESSURE, "a0", "a0", "In place of points: p = a0 + a1 Q + a2 Q².")
A0 = replace(A0, possible=(-1e6, 1e6), usual=(-1e5, 1e5))
A1 = Field("a1", "a1", kinds.LAMINAR_RESISTANCE, ("Pa s/m3", "in. w.g./kcfm"), "Blank means 0.")
A2 = Field("a2", "a2", kinds.RESISTANCE, airway.RESISTANCE_UNITS,
           "Negative for a curve that bends down. Blank means 0.", -0.1)
CURVE_DENSITY = replace(airway.DENSITY, aliases="curve density, air density",
                        help="At which the curve was drawn. Blank means 1.2 kg/m³.")
CURVES = by_key(CURVE_FAN, CURVE_AIRFLOW, CURVE_PRESSURE, A0, A1, A2, CURVE_DENSITY)

NATURAL_PRESSURE = _like(airway.PRESSURE_DROP, "natural_pressure", "Natural ventilation")
JUNCTION = Field("junction", "Junction")
JUNCTION_PRESSURE = _like(airway.PRESSURE_DROP, "pressure", "Pressure")
NEEDS = Field("needs", "Needs")
REGULATOR_PRESSURE = _like(airway.PRESSURE_DROP, "regulator_pressure", "Regulator pressure")
REGULATOR_RESISTANCE = _like(airway.RESISTANCE, "regulator_resistance", "Regulator resistance")
REGULATOR_OPENING = _like(airway.AREA, "regulator_opening", "Regulator opening")
BOOSTER_PRESSURE = _like(airway.PRESSURE_DROP, "booster_pressure", "Booster pressure")
NOTES = Field("notes", "Notes")
AIRWAY_RESULTS = (*airway.RESULTS.values(), airway.FAN_PRESSURE, NATURAL_PRESSURE)

MAX_VELOCITY = replace(_like(airway.VELOCITY, "max_velocity", "Max velocity",
                             "The fastest that the air may move."), possible=(1e-3, 150))
ALLOWED_DROP = replace(airway.PRESSURE_DROP, possible=(1e-9, 1e5),
                       help="The most pressure that the airway may lose.")
EXCAVATION_COST = Field("excavation_cost", "Excavation cost", kinds.NUMBER, None,
                        "The price of a cubic metre, whatever --units says.", 200, (1e-6, 1e12))
TARIFF = Field("tariff", "Power tariff", kinds.PRICE_OF_ENERGY, None,
               "The price of a kWh, in any currency. Costs are in the same one.",
               0.10, (0, 1e6), aliases="tariff, power cost, electricity price, energy price")
FAN_EFFICIENCY = Field("fan_efficiency", "Fan efficiency", kinds.FRACTION, ("%", "%"),
                       "Air power over electrical power.", 0.7, (0.05, 1))
LIFE = Field("life", "Life", kinds.DURATION, ("years", "years"), "How long the airway serves.",
             15 * _YEAR, (_YEAR / 400, 200 * _YEAR))
DISCOUNT_RATE = Field("discount_rate", "Discount rate", kinds.FRACTION, ("%", "%"),
                      "Each year. Power is paid for at each year's end.", 0.08, (0, 1), (0, 0.4))
COSTS = (EXCAVATION_COST, TARIFF, FAN_EFFICIENCY, LIFE, DISCOUNT_RATE)
# fmt: on
