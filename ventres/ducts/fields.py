"""The inputs and results of a leaky duct."""

import re
from dataclasses import replace

from ventres.airways import fields as airway
from ventres.fans import fields as fan
from ventres.inputs.field import Field, by_key
from ventres.text import squash
from ventres.units import kinds


def _of_the_duct(field: Field, *words: str) -> Field:
    nouns = ("duct", "ducting", "vent duct", "tube", "tubing", "vent bag", "bag")
    own = ", ".join(f"{noun} {word}" for noun in nouns for word in words)
    return replace(field, aliases=f"{own}, {field.aliases}")


# fmt: off
NAME = replace(airway.NAME, header="Duct", help="The duct's name, kept exactly as you type it.",
               aliases=f"duct name, airway, {airway.NAME.aliases}")
DIAMETER = _of_the_duct(replace(airway.DIAMETER, typical=1, help="The inside diameter. ventres "
                        "then ignores any other section in the row."),
                        "diameter", "dia", "diam", "size")
LENGTH = _of_the_duct(replace(airway.LENGTH, help="From the fan to the face."), "length")
LEAKAGE = Field("leakage", "Leakage", kinds.LEAK_AREA, ("mm2/m2", "mm2/m2"),
                "The area of the leaks in each m² of wall. 0 is a tight duct.",
                1e-5, (0, 1), (0, 5e-4),
                "leakage factor, duct leakage, leakage area, leak area, specific leakage")
COEFFICIENT = Field("leakage_coefficient", "Leakage coefficient", kinds.NUMBER, None,
                    "L/s from 100 m at a uniform 1 kPa, in place of Leakage.", 100, (0, 1e7))
SYSTEM = Field("system", "System", choices=("forcing", "exhausting"), help="Blank means forcing.",
               aliases="duct system, ventilation system, system type, forcing or exhausting, "
               "forcing exhausting, force exhaust",
               vague="mode, type, fan type, duct type, fan mode, duct mode, ventilation mode, "
               "ventilation type, vent type, method, ventilation method, arrangement, direction, "
               "configuration, duty, operation, ventilation")
FACE = replace(airway.AIRFLOW, header="Face airflow", possible=(1e-4, 1e3), usual=(0, 200),
               help="The airflow required at the face. With Fan airflow, it is the measured one.",
               aliases="required airflow, airflow required, required quantity, face quantity, "
               "airflow at face, quantity at face, delivered airflow, airflow, quantity",
               symbols="q, required at face, needed at face")
FAN = replace(fan.FAN, help="The name of a fan on the Fans sheet, at the end away from the face.")
IN_SERIES = Field("fans_in_series", "Fans in series", kinds.NUMBER, None,
                  "The number of these fans in series. Blank means 1.", 2, (1, 20),
                  aliases="series fans, no of fans, number of fans, fan count, fans, stages")
SPACING = Field("fan_spacing", "Fan spacing", kinds.LENGTH, airway.METRES,
                "From each of the Fans in series to the next, starting at the end away from the "
                "face. Blank means that they are together.", 300, (0, 1e5), (0, 1e4),
                "distance between fans, spacing of fans, spacing between fans, fan interval, "
                "fan separation, booster spacing", lenient=True)
IN_PARALLEL = replace(fan.FANS_IN_PARALLEL, aliases="parallel fans")
FAN_PRESSURE = replace(airway.FAN_PRESSURE, possible=(1, 5e4), usual=(0, 2e4),
                       help="A fixed total pressure at any airflow, in place of a Fan.")
PARALLEL = replace(airway.PARALLEL_AIRWAYS,
                   help="The number of identical ducts side by side. Airflows are their total.",
                   aliases="parallel ducts, ducts in parallel, no of ducts, number of ducts")
FAN_AIRFLOW = FACE.like("fan_airflow", "Fan airflow", "Measured, to find the leakage and k.",
                        "fan quantity, airflow at fan, quantity at fan")
STATIC = replace(airway.FAN_PRESSURE.like("static_pressure", "Static pressure",
                 "Measured in the duct at the fan, to find the leakage and k."), usual=(-2e4, 2e4))
WANTED = FACE.like("wanted", "Wanted airflow")
ENOUGH = Field("enough", "Enough")
LOST = Field("lost", "Leakage", kinds.FRACTION, ("%", "%"))
LONGEST = airway.LENGTH.like("longest", "Longest duct")
LOWEST = STATIC.like("lowest_static_pressure", "Lowest static pressure")

GROUPS = (
    (NAME,),
    (airway.SHAPE, DIAMETER, airway.WIDTH, airway.HEIGHT, airway.AREA, airway.PERIMETER),
    (LENGTH, *airway.WALL),
    (*airway.LOCAL_LOSSES, PARALLEL),
    (LEAKAGE, COEFFICIENT, SYSTEM, FACE),
    (FAN, FAN_PRESSURE, IN_SERIES, SPACING, IN_PARALLEL, fan.FAN_SPEED, fan.RELATIVE_SPEED,
     fan.BLADE_ANGLE, fan.CONDITION),
    (FAN_AIRFLOW, STATIC),
    (airway.DENSITY, airway.DRY_BULB, airway.WET_BULB, airway.RELATIVE_HUMIDITY,
     airway.START_PRESSURE),
)
INPUTS = by_key(*(field for group in GROUPS for field in group))
RESULTS = (FACE, FAN_AIRFLOW, STATIC, FAN_PRESSURE, LOST, airway.AIR_POWER, WANTED, ENOUGH,
           LONGEST, fan.SHAFT_POWER, fan.STALL_MARGIN, airway.K_FACTOR, LEAKAGE, COEFFICIENT,
           airway.DENSITY, LOWEST)
# fmt: on

FORCING = re.compile(r"forc(e|ed|ing)|blow(er|ing)?|push(ing)?|positive(pressure)?|pressure")
EXHAUSTING = re.compile(
    r"exhaust(ed|er|ing)?|suction|suck(ing)?|extract(ion|ing|or)?|pull(ing)?|negative(pressure)?"
)
FABRIC = re.compile(r"fabric\b|collaps|lay.?flat", re.IGNORECASE)
_NOUN = re.compile("(system|ventilation|duct|fan)$")


def system_named(text: str) -> str:
    """The system that a cell names, or nothing.

    >>> [system_named(text) for text in ("Suction", "Force fan", "Force-exhaust overlap")]
    ['exhausting', 'forcing', '']
    """
    word = _NOUN.sub("", squash(text))
    return "forcing" if FORCING.fullmatch(word) else "exhausting" * bool(EXHAUSTING.fullmatch(word))
