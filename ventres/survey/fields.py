"""The columns of a survey's tables, where they are not an airway's."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

_PERCENT = ("%", "%")


def _speed(key: str, header: str, help: str, aliases: str = "") -> Field:
    return replace(airway.VELOCITY, key=key, header=header, help=help, aliases=aliases, symbols="")


# fmt: off
LEG = Field("name", "Leg", help="The leg's name.",
            aliases=f"leg name, leg no, leg id, leg number, airway, {airway.NAME.aliases}")
GAUGE_AT = Field("gauge_at", "Gauge at", choices=("start", "end"),
                 aliases="gauge position, gauge location, gauge end",
                 help="Where the gauge stood. It matters where the leg changes elevation.")
START_DRY_BULB = replace(airway.DRY_BULB, header="Start dry bulb",
                         aliases=f"dry bulb, {airway.DRY_BULB.aliases}")
START_WET_BULB = replace(airway.WET_BULB, header="Start wet bulb",
                         aliases=f"wet bulb, {airway.WET_BULB.aliases}")
END_WET_BULB = airway.temperature_field(
    "end_wet_bulb", "End wet bulb", "At the end. Blank means that the air gains no water.",
    "wet bulb end, end wb")
START_VELOCITY = _speed("start_velocity", "Start velocity",
                        "At the first barometer. Blank means from the flow and the area.",
                        "velocity start")
END_VELOCITY = _speed("end_velocity", "End velocity", "At the second barometer.", "velocity end")
LINING = replace(airway.LINING, help="For comparing the measured k with the tabulated one.")

STATION = Field("name", "Station", links=True, aliases="station name, station id, junction, node, "
                "name, id", help="As under From and To. A station may be read more than once.")
TIME = Field("time", "Time", raw=True, aliases="clock, clock time, time of day, date time, "
             "date and time, timestamp", help="As in 08:15, with or without a date.")
DATE = Field("date", "Date", raw=True, help="Needed only where the base log spans over a day.")
ELEVATION = Field("elevation", "Elevation", kinds.LENGTH, airway.METRES,
                  "Of the barometer, above any one datum.", 100, (-6000, 12000),
                  aliases="elev, reduced level, altitude", symbols="z, rl, level, height")
PRESSURE = airway.barometer_field(
    "pressure", "Pressure", "The barometer's reading.", "barometric pressure, barometer, "
    "station pressure, absolute pressure, baro", "p, bp, reading")
BASE_PRESSURE = airway.barometer_field(
    "base_pressure", "Base pressure",
    "The fixed barometer at the same time, in place of a Base log.",
    "base, base barometer, base reading, control pressure")
STATION_DRY_BULB = replace(airway.DRY_BULB, help="At the station.")
STATION_WET_BULB = replace(airway.WET_BULB, help="At the station.")
STATION_HUMIDITY = replace(airway.RELATIVE_HUMIDITY, help="In place of Wet bulb.")
STATION_VELOCITY = replace(airway.VELOCITY,
                           help="At the station. Blank means from each leg's flow and area.")

TRAVERSED_LEG = replace(LEG, links=True, help="As on Legs. A blank means the leg above.")
ANEMOMETER = replace(
    airway.VELOCITY, repeats=True, aliases=f"anemometer, {airway.VELOCITY.aliases}",
    symbols="reading, traverse, run, v, u",
    help="One anemometer traverse. Repeat it in more rows, or in columns Velocity 1, Velocity 2.")
PITOT = Field("velocity_pressure", "Velocity pressure", kinds.PRESSURE, airway.PASCALS,
              "One point of a pitot grid of equal areas, repeated in the same way.",
              30, (-2e4, 2e4), (-3e3, 3e3), "pitot, dynamic pressure, pv, vp",
              "reading, point, traverse", repeats=True)
TRAVERSE_AREA = replace(airway.AREA, help="Where the readings were taken, or give its dimensions. "
                        "Blank means as in the leg's other rows, or else on Legs.")
CALIBRATION = Field("calibration", "Calibration", kinds.NUMBER, None,
                    "True velocity over indicated velocity. Blank means 1.", 1, (0.5, 2),
                    (0.75, 1.25), "calibration factor, correction factor, cal factor, cal, "
                    "anemometer calibration, anemometer factor, pitot coefficient")
CORRECTION = _speed("correction", "Correction", "Added to each velocity, after the calibration.",
                    "calibration correction, velocity correction")
TRAVERSE_DENSITY = replace(airway.DENSITY,
                           help="Where the readings were taken. Blank means the leg's mean.")

METHOD = Field("method", "Method")
PER_100_M = Field("resistance_per_100_m", "Resistance per 100 m", kinds.RESISTANCE,
                  airway.RESISTANCE_UNITS)
YEARLY_COST = Field("yearly_cost", "Yearly cost", kinds.NUMBER)
LINING_K = replace(airway.K_FACTOR, key="lining_k", header="Tabulated k factor")
DROP_UNCERTAINTY = Field("drop_uncertainty", "Pressure drop uncertainty", kinds.PRESSURE,
                         airway.PASCALS)
RESISTANCE_UNCERTAINTY = Field("resistance_uncertainty", "Resistance uncertainty", kinds.FRACTION,
                               _PERCENT)
RESISTANCE_CAUSE = Field("resistance_cause", "Largest contributor")
K_UNCERTAINTY = Field("k_uncertainty", "k uncertainty", kinds.FRACTION, _PERCENT)
K_CAUSE = Field("k_cause", "Largest contributor to k")
ADJUSTED_AIRFLOW = replace(airway.AIRFLOW, key="adjusted_airflow", header="Adjusted airflow")

LEG_GROUPS = (
    (LEG, airway.START, airway.END),
    airway.SECTION,
    (*airway.RUN, LINING),
    airway.LOCAL_LOSSES,
    airway.FLOW,
    (airway.PRESSURE_DROP, GAUGE_AT, airway.FAN_PRESSURE),
    (airway.START_PRESSURE, airway.END_PRESSURE, START_DRY_BULB, airway.END_DRY_BULB,
     START_WET_BULB, END_WET_BULB, airway.RELATIVE_HUMIDITY, airway.DENSITY, START_VELOCITY,
     END_VELOCITY),
)
LEGS = by_key(*(known for group in LEG_GROUPS for known in group))
STATIONS = by_key(STATION, TIME, DATE, ELEVATION, PRESSURE, BASE_PRESSURE, STATION_DRY_BULB,
                  STATION_WET_BULB, STATION_HUMIDITY, STATION_VELOCITY)
BASE = by_key(TIME, DATE, replace(PRESSURE, aliases=f"base pressure, {PRESSURE.aliases}"))
TRAVERSES = by_key(TRAVERSED_LEG, ANEMOMETER, PITOT, TRAVERSE_AREA, CALIBRATION, CORRECTION,
                   TRAVERSE_DENSITY, *airway.SECTION[:-2])
RESULTS = (
    METHOD, airway.AREA, airway.PERIMETER, airway.AIRFLOW, airway.MASS_FLOW, airway.VELOCITY,
    airway.DENSITY, airway.PRESSURE_DROP, DROP_UNCERTAINTY, airway.FRICTIONAL_WORK,
    airway.RATIONAL_RESISTANCE, airway.RESISTANCE, airway.ACTUAL_RESISTANCE, PER_100_M,
    airway.AIR_POWER, YEARLY_COST, airway.REYNOLDS, airway.CHEZY_DARCY_F,
    airway.DARCY_WEISBACH_LAMBDA, airway.K_FACTOR, LINING_K, airway.ROUGHNESS,
    RESISTANCE_UNCERTAINTY, RESISTANCE_CAUSE, K_UNCERTAINTY, K_CAUSE, ADJUSTED_AIRFLOW,
)
# fmt: on
