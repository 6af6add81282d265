"""The columns of a Fans table, and those that put a fan in an airway."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

# fmt: off
FAN = Field("fan", "Fan", links=True, aliases="fan name, fan curve, fan id",
            help="The name of a fan on the Fans sheet. The fan blows from From to To.")

_SPEEDS = "running speed, fan running speed, operating speed"
FAN_SPEED = Field("fan_speed", "Fan speed", kinds.ROTATION, ("rpm", "rpm"),
                  "The speed that the fan runs at. Blank means the speed of its curve. 0 "
                  "means a stopped fan, which still lets air through.",
                  990, (0, 1e5), aliases=f"{_SPEEDS}, fan rpm, rpm", symbols="speed", lenient=True)
RELATIVE_SPEED = Field("relative_speed", "Fan speed", kinds.FRACTION, ("%", "%"),
                       "The fan's speed as a percentage of its curve's speed. Use this or the "
                       "speed in rpm.", 1, (0, 3),
                       aliases=_SPEEDS, symbols="speed", lenient=True)
FANS_IN_PARALLEL = Field("fans_in_parallel", "Fans in parallel", kinds.NUMBER, None,
                         "How many identical fans run side by side. The airflow is their "
                         "total.",
                         2, (0, 100), lenient=True,
                         aliases="parallel fans, no of fans, number of fans, fan count, "
                         "fans running")
BLADE_ANGLE = Field("blade_angle", "Blade angle", kinds.PITCH, ("deg", "deg"),
                    "The angle that the blades are set to, for a fan with a curve for each "
                    "angle.", 30, (-90, 180),
                    aliases="blade pitch, pitch angle, blade setting, fan blade angle",
                    lenient=True)
CONDITION = Field("fan_condition", "Fan condition", kinds.FRACTION, ("%", "%"),
                  "The percentage of its curve's pressure that a worn fan gives. Blank means "
                  "100 %.",
                  0.9, (0.02, 10), lenient=True)
RUNNING = (FAN_SPEED, RELATIVE_SPEED, FANS_IN_PARALLEL, BLADE_ANGLE, CONDITION)
IN_AIRWAY = (FAN, airway.FAN_PRESSURE, *RUNNING)

CURVE_FAN = replace(FAN, aliases=f"name, id, {FAN.aliases}",
                    help="The fan's name. Blank means the same fan as the row above.")
CURVE_AIRFLOW = replace(airway.AIRFLOW,
                        help="The airflow of one fan at this point of the curve.")
CURVE_PRESSURE = replace(airway.FAN_PRESSURE, key="pressure", header="Pressure", symbols="p, tp",
                         aliases="fan pressure, total pressure, fan total pressure, ftp",
                         help="The fan's total pressure at this point.")
A0 = airway.FAN_PRESSURE.like("a0", "a0",
                              "For a curve given as p = a0 + a1 Q + a2 Q², instead of points.")
A0 = replace(A0, possible=(-1e6, 1e6), usual=(-1e5, 1e5))
A1 = Field("a1", "a1", kinds.LAMINAR_RESISTANCE, ("Pa s/m3", "in. w.g./kcfm"),
           "The coefficient of Q in that formula. Blank means 0.")
A2 = Field("a2", "a2", kinds.RESISTANCE, airway.RESISTANCE_UNITS,
           "The coefficient of Q², usually negative. Blank means 0.", -0.1)
CURVE_DENSITY = replace(airway.DENSITY, aliases="curve density, air density",
                        help="The air density that the curve is for. Blank means 1.2 kg/m³.")
STATIC_PRESSURE = replace(
    airway.FAN_PRESSURE.like("static_pressure", "Static pressure",
                             "The fan's static pressure. Give this, the total, or both.",
                             "fan static pressure, pressure static, static, fsp"),
    symbols="sp, ps", lenient=True)
OUTLET_DIAMETER = Field("outlet_diameter", "Outlet diameter", kinds.LENGTH, airway.METRES,
                        "The diameter of one fan's outlet or diffuser. It gives the velocity "
                        "pressure.", 2.5, (0.05, 30), (0.1, 12), lenient=True,
                        aliases="outlet dia, discharge diameter, evase diameter, diffuser diameter")
OUTLET_AREA = Field("outlet_area", "Outlet area", kinds.AREA, airway.SQUARE_METRES,
                    "The outlet's area, instead of its diameter.", 5, (0.002, 700), (0.008, 110),
                    lenient=True, aliases="discharge area, evase area, diffuser area")
SPEED = Field("speed", "Speed", kinds.ROTATION, FAN_SPEED.units,
              "The speed that the curve is for.",
              990, (1, 1e5), aliases="rated speed, curve speed, fan speed, rpm", symbols="n",
              lenient=True)
CURVE_ANGLE = replace(BLADE_ANGLE, aliases=f"{BLADE_ANGLE.aliases}, angle, pitch",
                      help="The blade angle of this curve. Blank means the same as the row "
                      "above.")
EFFICIENCY = Field("efficiency", "Efficiency", kinds.FRACTION, ("%", "%"),
                   "Air power divided by shaft power. It is read as static for a static "
                   "curve, and otherwise as total.",
                   0.75, (0, 1), aliases="fan efficiency, eff", symbols="η, eta", lenient=True)
STATIC_EFFICIENCY = EFFICIENCY.like("static_efficiency", "Static efficiency",
                                    "Use instead of Efficiency, for a static efficiency.",
                                    "fan static efficiency, static eff")
TOTAL_EFFICIENCY = EFFICIENCY.like("total_efficiency", "Total efficiency",
                                   "Use instead of Efficiency, for a total efficiency.",
                                   "fan total efficiency, total eff")
EFFICIENCIES = (EFFICIENCY, STATIC_EFFICIENCY, TOTAL_EFFICIENCY)
SHAFT_POWER = Field("shaft_power", "Shaft power", kinds.POWER, airway.AIR_POWER.units,
                    "The shaft power of one fan at this point. If an efficiency is also "
                    "given, ventres uses the shaft power.", 3e5, (1, 5e7),
                    aliases="absorbed power, power absorbed, brake power, impeller power, "
                    "fan power", symbols="power", lenient=True)
FROM_VENDOR = (STATIC_PRESSURE, OUTLET_DIAMETER, OUTLET_AREA, SPEED, CURVE_ANGLE, *EFFICIENCIES,
               SHAFT_POWER)
CURVES = by_key(CURVE_FAN, CURVE_AIRFLOW, CURVE_PRESSURE, A0, A1, A2, CURVE_DENSITY, *FROM_VENDOR)

TOTAL_PRESSURE = airway.FAN_PRESSURE.like("total_pressure", "Total pressure")
STALL_MARGIN = Field("stall_margin", "Stall margin", kinds.FRACTION, ("%", "%"))
# fmt: on
