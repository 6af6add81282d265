"""The columns of a survey's tables, where they are not an airway's."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.fans import fields as fans
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

_PERCENT = ("%", "%")


def _speed(key: str, header: str, help: str, aliases: str = "") -> Field:
    return replace(airway.VELOCITY, key=key, header=header, help=help, aliases=aliases, symbols="")


def _at(letter: str, field: Field, names: str) -> Field:
    """The field, also headed as one of a pair: "Level A", or "A Level" from a two-row header."""
    pairs = ", ".join(f"{name} {letter}, {letter} {name}" for name in names.split(", "))
    if field.kind is None:
        return replace(field, aliases=f"{field.aliases}, {pairs}")
    return replace(field, symbols=f"{field.symbols}, {pairs}".removeprefix(", "))


def _altimeter(key: str, header: str, help: str, aliases: str = "") -> Field:
    return Field(key, header, kinds.LENGTH, airway.METRES, help, 300, (-6000, 7000), (-3400, 5500),
                 aliases, lenient=True)  # fmt: skip


_STATION, _LEVEL = "station, stations, junction, node", "level, elevation, rl"
_BAROMETER, _VELOCITY = "pressure, barometer, baro, barometric pressure", "velocity, mean velocity"
_DRY, _WET = "dry bulb, db, temperature, dry bulb temp", "wet bulb, wb, wet bulb temp"

# fmt: off
LEG = Field("name", "Leg", help="The leg's name.",
            aliases=f"leg name, leg no, leg id, leg number, airway, {airway.NAME.aliases}",
            vague="location, description, drift, heading")
GAUGE_AT = Field("gauge_at", "Gauge at", choices=("start", "end"),
                 aliases="gauge position, gauge location, gauge end",
                 help=("The end of the leg where the gauge was. It matters if the elevation "
                     "changes."))
START, END = _at("a", airway.START, _STATION), _at("b", airway.END, _STATION)
START_ELEVATION = _at("a", airway.START_ELEVATION, _LEVEL)
END_ELEVATION = _at("b", airway.END_ELEVATION, _LEVEL)
AREA = _at("a", airway.AREA, "area")
END_AREA = _at("b", replace(
    airway.AREA.like("end_area", "End area", "The area where the End velocity was read. Area is "
                     "then the area at the start, and ventres uses their mean."), lenient=True),
    "area")
START_PRESSURE = _at("a", airway.START_PRESSURE, _BAROMETER)
END_PRESSURE = _at("b", airway.END_PRESSURE, _BAROMETER)
START_ALTIMETER = _at("a", _altimeter("start_altimeter", "Start altimeter", "In place of Start "
                                      "pressure.", "altimeter start"), "altimeter")
END_ALTIMETER = _at("b", _altimeter("end_altimeter", "End altimeter",
                                    "In place of End pressure.", "altimeter end"), "altimeter")
START_DRY_BULB = _at("a", replace(airway.DRY_BULB, header="Start dry bulb",
                                  aliases=f"dry bulb, {airway.DRY_BULB.aliases}"), _DRY)
END_DRY_BULB = _at("b", airway.END_DRY_BULB, _DRY)
START_WET_BULB = _at("a", replace(airway.WET_BULB, header="Start wet bulb",
                                  aliases=f"wet bulb, {airway.WET_BULB.aliases}"), _WET)
END_WET_BULB = _at("b", airway.temperature_field(
    "end_wet_bulb", "End wet bulb", "The wet bulb at the end. Empty means no moisture is gained.",
    "wet bulb end, end wb"), _WET)
START_HUMIDITY = _at("a", airway.RELATIVE_HUMIDITY, "humidity, rh")
END_HUMIDITY = _at("b", replace(
    airway.RELATIVE_HUMIDITY.like("end_humidity", "End relative humidity",
                                  "In place of End wet bulb.", "end rh"), lenient=True),
    "humidity, rh")
START_VELOCITY = _at("a", _speed("start_velocity", "Start velocity",
                                 "The velocity at the first barometer. If empty, it is airflow "
                                 "/ area.",
                                 "velocity start"), _VELOCITY)
END_VELOCITY = _at("b", _speed("end_velocity", "End velocity",
                               "The velocity at the second barometer.", "velocity end"), _VELOCITY)
LEG_TRAVERSE = replace(
    _speed("traverse", "Traverse", "One anemometer traverse, in place of Airflow. Repeat it in "
           "columns V1, V2 and V3, each with its unit."),
    symbols="v, vel, velocity, reading, run, anemometer", repeats=True, lenient=True)
FAN = replace(fans.FAN, links=False)
WITH_A_FAN = tuple(k for k in fans.IN_AIRWAY if k not in (fans.FAN, airway.FAN_PRESSURE))
LINING = replace(airway.LINING, help="The wall's lining, to compare the measured k with the table.")

STATION = Field("name", "Station", links=True, aliases="station name, station id, junction, node, "
                "name, id", help="The name under From or To on Legs. It may have several rows.")
TIME = Field("time", "Time", raw=True, aliases="clock, clock time, time of day, date time, "
             "date and time, timestamp", help="The time, such as 08:15. It may include a date.")
DATE = Field("date", "Date", raw=True, help="Needed only if the survey lasts more than a day.")
ELEVATION = Field("elevation", "Elevation", kinds.LENGTH, airway.METRES,
                  "The barometer's elevation, above any common datum.", 100, (-6000, 12000),
                  aliases="elev, reduced level, altitude", symbols="z, rl, level, height")
PRESSURE = airway.barometer_field(
    "pressure", "Pressure", "The barometer's reading.", "barometric pressure, barometer, "
    "station pressure, absolute pressure, baro", "p, bp, reading")
BASE_PRESSURE = airway.barometer_field(
    "base_pressure", "Base pressure",
    "The base barometer's reading at the same time. Use this or a Base sheet.",
    "base, base barometer, base reading, control pressure")
ALTIMETER = _altimeter("altimeter", "Altimeter", "In place of Pressure.",
                       "altimeter reading, roving altimeter")
BASE_ALTIMETER = _altimeter("base_altimeter", "Base altimeter", "In place of Base pressure.")
STATION_DRY_BULB = replace(airway.DRY_BULB, help="The dry bulb temperature at the station.")
STATION_WET_BULB = replace(airway.WET_BULB, help="The wet bulb temperature at the station.")
STATION_HUMIDITY = replace(airway.RELATIVE_HUMIDITY, help="In place of Wet bulb.")
STATION_VELOCITY = replace(airway.VELOCITY,
                           help="The velocity at the barometer. If empty, it is airflow / area.")

TRAVERSED_LEG = replace(LEG, links=True, help="The name on Legs. Empty means the leg above.")
ANEMOMETER = replace(
    airway.VELOCITY, repeats=True, aliases=f"anemometer, {airway.VELOCITY.aliases}",
    symbols="reading, traverse, run, v, u",
    help="One anemometer traverse. Repeat it in more rows, or in columns Velocity 1, Velocity 2.")
PITOT = Field("velocity_pressure", "Velocity pressure", kinds.PRESSURE, airway.PASCALS,
              "One point of an equal-area pitot grid. Add rows or columns for more points.",
              30, (-2e4, 2e4), (-3e3, 3e3), "pitot, dynamic pressure, pv, vp",
              "reading, point, traverse", repeats=True)
TRAVERSE_AREA = replace(airway.AREA, help="The area at the traverse, or give its dimensions. If it "
                        "is empty, ventres uses the leg's other rows, or else the Legs sheet.")
CALIBRATION = Field("calibration", "Calibration", kinds.NUMBER, None,
                    "True velocity divided by indicated velocity. Empty means 1.", 1, (0.5, 2),
                    (0.75, 1.25), "calibration factor, correction factor, cal factor, cal, "
                    "anemometer calibration, anemometer factor, pitot coefficient")
LEG_CALIBRATION = replace(CALIBRATION, lenient=True,
                          help="True velocity divided by indicated, for this row's traverses.")
CORRECTION = _speed("correction", "Correction", "Added to each velocity, after the calibration.",
                    "calibration correction, velocity correction")
TRAVERSE_DENSITY = replace(airway.DENSITY,
                           help="The density at the traverse. Empty means the leg's mean density.")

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
    (LEG, START, END),
    (*(AREA if field is airway.AREA else field for field in airway.SECTION), END_AREA,
     airway.END_DIAMETER, airway.END_WIDTH, airway.END_HEIGHT),
    (airway.LENGTH, airway.ELEVATION_CHANGE, airway.DEPTH, airway.DIRECTION, START_ELEVATION,
     END_ELEVATION, LINING, airway.AIRWAY_TYPE),
    airway.LOCAL_LOSSES,
    (*airway.FLOW, LEG_TRAVERSE, LEG_CALIBRATION),
    (airway.PRESSURE_DROP, GAUGE_AT, airway.FAN_PRESSURE, FAN, *WITH_A_FAN),
    (START_PRESSURE, END_PRESSURE, START_ALTIMETER, END_ALTIMETER, START_DRY_BULB, END_DRY_BULB,
     START_WET_BULB, END_WET_BULB, START_HUMIDITY, END_HUMIDITY, airway.DENSITY, START_VELOCITY,
     END_VELOCITY),
    airway.REQUIREMENTS,
)
LEGS = by_key(*(field for group in LEG_GROUPS for field in group), *airway.CONTENTS)
STATIONS = by_key(STATION, TIME, DATE, ELEVATION, PRESSURE, BASE_PRESSURE, STATION_DRY_BULB,
                  STATION_WET_BULB, STATION_HUMIDITY, STATION_VELOCITY, ALTIMETER, BASE_ALTIMETER)
BASE = by_key(TIME, DATE, replace(PRESSURE, aliases=f"base pressure, {PRESSURE.aliases}"),
              replace(ALTIMETER, aliases="altimeter reading, base altimeter"))
TRAVERSES = by_key(TRAVERSED_LEG, ANEMOMETER, PITOT, TRAVERSE_AREA, CALIBRATION, CORRECTION,
                   TRAVERSE_DENSITY, airway.SHAPE, *airway.DIMENSIONS)
RESULTS = (
    METHOD, airway.AREA, airway.PERIMETER, airway.AIRFLOW, airway.MASS_FLOW, airway.VELOCITY,
    airway.DENSITY, airway.PRESSURE_DROP, DROP_UNCERTAINTY, airway.FRICTIONAL_WORK,
    airway.RATIONAL_RESISTANCE, airway.RESISTANCE, airway.ACTUAL_RESISTANCE, PER_100_M,
    airway.AIR_POWER, YEARLY_COST, airway.REYNOLDS, airway.CHEZY_DARCY_F,
    airway.DARCY_WEISBACH_LAMBDA, airway.K_FACTOR, LINING_K, airway.ROUGHNESS,
    RESISTANCE_UNCERTAINTY, RESISTANCE_CAUSE, K_UNCERTAINTY, K_CAUSE, ADJUSTED_AIRFLOW,
)
# fmt: on
