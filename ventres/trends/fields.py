"""The columns of a log of readings, and of its results."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.survey import fields as survey
from ventres.units import kinds

# fmt: off
STATION = Field("name", "Station", help="Where the air was read. Spell it alike on every date.",
                aliases="station name, station id, station no, measuring station, vent station, "
                f"measuring point, location, workplace, leg, {survey.LEG.aliases}",
                vague="description, drift, heading, place, point")
DATE = Field("date", "Date", raw=True, help="The day of the reading, such as 2026-03-04.",
             aliases="survey date, date of survey, reading date, date measured, date read, month, "
             "date time, date and time, timestamp")
AIRFLOW = replace(airway.AIRFLOW, help="The airflow that was read.",
                  aliases=f"{airway.AIRFLOW.aliases}, measured airflow",
                  symbols=f"{airway.AIRFLOW.symbols}, reading, measured, actual")
MINIMUM_AIRFLOW = replace(airway.MINIMUM_AIRFLOW, symbols="minimum, min, required, requirement",
                          aliases=f"{airway.MINIMUM_AIRFLOW.aliases}, required airflow",
                          help="The least air that the station needs. It applies until a later "
                          "row gives another.")
# Here a limit is enough to make a row, since a station's limits may be on a row of their own.
REQUIREMENTS = tuple(replace(field, never_fails=False)
                     for field in (MINIMUM_AIRFLOW, *airway.REQUIREMENTS[1:]))
SECTION = (airway.SHAPE, *airway.DIMENSIONS, airway.AREA)
MEASURED = (AIRFLOW, airway.VELOCITY, airway.PRESSURE_DROP)
GROUPS = ((STATION, DATE), MEASURED, REQUIREMENTS, SECTION,
          (airway.DENSITY, airway.START, airway.END))
READINGS = by_key(*(field for group in GROUPS for field in group))

LATEST = AIRFLOW.like("latest_airflow", "Latest airflow")
EARLIER = AIRFLOW.like("earlier_airflow", "Earlier airflow")
CHANGE = Field("airflow_change", "Change", kinds.FRACTION, ("%", "%"))
TREND = Field("trend", "Trend")
LATEST_RESISTANCE = airway.RESISTANCE.like("latest_resistance", "Latest resistance")
RESISTANCE_CHANGE = CHANGE.like("resistance_change", "Resistance change")
RESISTANCE_TREND = Field("resistance_trend", "Resistance trend")
# fmt: on
