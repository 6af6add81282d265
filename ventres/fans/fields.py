"""The columns of a Fans table, and those that put a fan in an airway."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

# fmt: off
FAN = Field("fan", "Fan", links=True, aliases="fan name, fan curve, fan id",
            help="The name of a fan on the Fans sheet. It blows from start to end.")

_SPEEDS = "running speed, fan running speed, operating speed"
FAN_SPEED = Field("fan_speed", "Fan speed", kinds.ROTATION, ("rpm", "rpm"),
                  "Blank means the speed of its curve. 0 is a stopped fan, which still passes air.",
                  990, (0, 1e5), aliases=f"{_SPEEDS}, fan rpm, rpm", symbols="speed", lenient=True)
RELATIVE_SPEED = Field("relative_speed", "Fan speed", kinds.FRACTION, ("%", "%"),
                       "As a part of the speed of its curve, in place of rpm.", 1, (0, 3),
                       aliases=_SPEEDS, symbols="speed", lenient=True)
FANS_IN_PARALLEL = Field("fans_in_parallel", "Fans in parallel", kinds.NUMBER, None,
                         "How many of this fan run side by side. The airflow is their total.",
                         2, (0, 100), lenient=True,
                         aliases="parallel fans, no of fans, number of fans, fan count, "
                         "fans running")
BLADE_ANGLE = Field("blade_angle", "Blade angle", kinds.PITCH, ("deg", "deg"),
                    "As the fan is set, where it has a curve for each angle.", 30, (-90, 180),
                    aliases="blade pitch, pitch angle, blade setting, fan blade angle",
                    lenient=True)
CONDITION = Field("fan_condition", "Fan condition", kinds.FRACTION, ("%", "%"),
                  "The part of its curve's pressure that a worn fan gives. Blank means all.",
                  0.9, (0.02, 10), lenient=True)
RUNNING = (FAN_SPEED, RELATIVE_SPEED, FANS_IN_PARALLEL, BLADE_ANGLE, CONDITION)
IN_AIRWAY = (FAN, airway.FAN_PRESSURE, *RUNNING)

CURVE_FAN = replace(FAN, aliases=f"name, id, {FAN.aliases}",
                    help="The fan's name. A blank means the fan above.")
CURVE_AIRFLOW = replace(airway.AIRFLOW, help="Of one point of the curve, for one fan.")
CURVE_PRESSURE = replace(airway.FAN_PRESSURE, key="pressure", header="Pressure", symbols="p, tp",
                         aliases="fan pressure, total pressure, fan total pressure, ftp",
                         help="The fan's total pressure at that point.")
A0 = airway.FAN_PRESSURE.like("a0", "a0", "In place of points: p = a0 + a1 Q + a2 Q².")
A0 = replace(A0, possible=(-1e6, 1e6), usual=(-1e5, 1e5))
A1 = Field("a1", "a1", kinds.LAMINAR_RESISTANCE, ("Pa s/m3", "in. w.g./kcfm"), "Blank means 0.")
A2 = Field("a2", "a2", kinds.RESISTANCE, airway.RESISTANCE_UNITS,
           "Negative for a curve that bends down. Blank means 0.", -0.1)
CURVE_DENSITY = replace(airway.DENSITY, aliases="curve density, air density",
                        help="At which the curve was drawn. Blank means 1.2 kg/m³.")
STATIC_PRESSURE = replace(
    airway.FAN_PRESSURE.like("static_pressure", "Static pressure",
                             "The fan's static pressure, in place of its total or beside it.",
                             "fan static pressure, pressure static, static, fsp"),
    symbols="sp, ps", lenient=True)
OUTLET_DIAMETER = Field("outlet_diameter", "Outlet diameter", kinds.LENGTH, airway.METRES,
                        "Where the air leaves one fan, or its diffuser. It gives the velocity "
                        "pressure.", 2.5, (0.05, 30), (0.1, 12), lenient=True,
                        aliases="outlet dia, discharge diameter, evase diameter, diffuser diameter")
OUTLET_AREA = Field("outlet_area", "Outlet area", kinds.AREA, airway.SQUARE_METRES,
                    "In place of Outlet diameter.", 5, (0.002, 700), (0.008, 110), lenient=True,
                    aliases="discharge area, evase area, diffuser area")
SPEED = Field("speed", "Speed", kinds.ROTATION, FAN_SPEED.units, "At which the curve was drawn.",
              990, (1, 1e5), aliases="rated speed, curve speed, fan speed, rpm", symbols="n",
              lenient=True)
CURVE_ANGLE = replace(BLADE_ANGLE, aliases=f"{BLADE_ANGLE.aliases}, angle, pitch",
                      help="Of this curve, if the fan has several. A blank means the angle above.")
EFFICIENCY = Field("efficiency", "Efficiency", kinds.FRACTION, ("%", "%"),
                   "Air power over shaft power: static beside a static curve, and otherwise total.",
                   0.75, (0, 1), aliases="fan efficiency, eff", symbols="η, eta", lenient=True)
STATIC_EFFICIENCY = EFFICIENCY.like("static_efficiency", "Static efficiency",
                                    "In place of Efficiency, to say that it is static.",
                                    "fan static efficiency, static eff")
TOTAL_EFFICIENCY = EFFICIENCY.like("total_efficiency", "Total efficiency",
                                   "In place of Efficiency, to say that it is total.",
                                   "fan total efficiency, total eff")
EFFICIENCIES = (EFFICIENCY, STATIC_EFFICIENCY, TOTAL_EFFICIENCY)
SHAFT_POWER = Field("shaft_power", "Shaft power", kinds.POWER, airway.AIR_POWER.units,
                    "Of one fan at that point. It wins over an efficiency.", 3e5, (1, 5e7),
                    aliases="absorbed power, power absorbed, brake power, impeller power, "
                    "fan power", symbols="power", lenient=True)
FROM_VENDOR = (STATIC_PRESSURE, OUTLET_DIAMETER, OUTLET_AREA, SPEED, CURVE_ANGLE, *EFFICIENCIES,
               SHAFT_POWER)
CURVES = by_key(CURVE_FAN, CURVE_AIRFLOW, CURVE_PRESSURE, A0, A1, A2, CURVE_DENSITY, *FROM_VENDOR)

TOTAL_PRESSURE = airway.FAN_PRESSURE.like("total_pressure", "Total pressure")
STALL_MARGIN = Field("stall_margin", "Stall margin", kinds.FRACTION, ("%", "%"))
# fmt: on
