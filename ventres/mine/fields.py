"""The columns of a Junctions table, and the settings that describe a mine's surface."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

_FAR = (-1e8, 1e8)  # m: further than any map grid runs

# fmt: off
JUNCTION = Field("name", "Junction", links=True, help="As under From and To.",
                 aliases="junction name, junction id, node, node name, node id, station, name, id")
X = Field("x", "X", kinds.LENGTH, airway.METRES, "East on the mine's grid.", 500, _FAR,
          aliases="east, easting", symbols="e", lenient=True)
Y = Field("y", "Y", kinds.LENGTH, airway.METRES, "North on the mine's grid.", 500, _FAR,
          aliases="north, northing", symbols="n", lenient=True)
ELEVATION = Field("elevation", "Elevation", kinds.LENGTH, airway.METRES, "Above any one datum.",
                  100, airway.START_ELEVATION.possible, aliases="elev, reduced level, altitude",
                  symbols="z, rl, level, height")
DRY_BULB = replace(airway.DRY_BULB, help="At the junction. Blank means from its neighbours.")
WET_BULB = replace(airway.WET_BULB, help="At the junction.")
HUMIDITY = replace(airway.RELATIVE_HUMIDITY, help="In place of Wet bulb.")
OPENING = Field("opening", "Opening", choices=("yes", "no"), aliases="surface, atmosphere",
                help="yes for a junction that opens to the outside air.")
JUNCTIONS = by_key(JUNCTION, X, Y, ELEVATION, DRY_BULB, WET_BULB, HUMIDITY, OPENING)

OPENINGS = Field("openings", "Openings",
                 help="The junctions that open to the outside air, between semicolons; or auto, "
                 "for those whose airways all enter or all leave.")
TOTAL_AIRFLOW = replace(
    airway.AIRFLOW.like("total_airflow", "Total airflow", "Drawn through a model that has no main "
                        "fan, from the openings that airways leave to those that they enter."),
    possible=(1e-6, 1e4))
SURFACE_DENSITY = airway.DENSITY.like(
    "surface_density", "Surface density",
    "Of the outside air. It matters where openings differ in elevation.", "outside density")
SURFACE_PRESSURE = airway.START_PRESSURE.like(
    "surface_pressure", "Surface pressure",
    "The barometer outside, at the highest opening unless Surface elevation says where.",
    "surface barometer, surface barometric pressure")
SURFACE_ELEVATION = ELEVATION.like("surface_elevation", "Surface elevation",
                                   "Where the outside air was read.")
SURFACE_DRY_BULB = DRY_BULB.like("surface_dry_bulb", "Surface dry bulb", "Of the outside air.",
                                 "surface temperature, outside temperature")
SURFACE_WET_BULB = WET_BULB.like("surface_wet_bulb", "Surface wet bulb", "Of the outside air.")
SURFACE_HUMIDITY = HUMIDITY.like("surface_humidity", "Surface relative humidity",
                                 "In place of Surface wet bulb.")
SURFACE = (SURFACE_PRESSURE, SURFACE_ELEVATION, SURFACE_DRY_BULB, SURFACE_WET_BULB,
           SURFACE_HUMIDITY, SURFACE_DENSITY)
# fmt: on
