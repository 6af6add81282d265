"""The columns of a Fans table, and those that put a fan in an airway."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

# fmt: off
FAN = Field("fan", "Fan", links=True, aliases="fan name, fan curve, fan id",
            help="The name of a fan on the Fans sheet. It blows from start to end.")

IN_AIRWAY = (FAN, airway.FAN_PRESSURE)

CURVE_FAN = replace(FAN, aliases=f"name, id, {FAN.aliases}",
                    help="The fan's name. A blank means the fan above.")
CURVE_AIRFLOW = replace(airway.AIRFLOW, help="Of one point of the curve. Give two or more.")
CURVE_PRESSURE = replace(airway.FAN_PRESSURE, key="pressure", header="Pressure", symbols="p",
                         aliases="fan pressure, total pressure, fan total pressure, ftp",
                         help="The fan's total pressure at that point.")
A0 = airway.FAN_PRESSURE.like("a0", "a0", "In place of points: p = a0 + a1 Q + a2 Q².")
A0 = replace(A0, possible=(-1e6, 1e6), usual=(-1e5, 1e5))
A1 = Field("a1", "a1", kinds.LAMINAR_RESISTANCE, ("Pa s/m3", "in. w.g./kcfm"), "Blank means 0.")
A2 = Field("a2", "a2", kinds.RESISTANCE, airway.RESISTANCE_UNITS,
           "Negative for a curve that bends down. Blank means 0.", -0.1)
CURVE_DENSITY = replace(airway.DENSITY, aliases="curve density, air density",
                        help="At which the curve was drawn. Blank means 1.2 kg/m³.")
CURVES = by_key(CURVE_FAN, CURVE_AIRFLOW, CURVE_PRESSURE, A0, A1, A2, CURVE_DENSITY)
# fmt: on
