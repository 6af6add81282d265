"""The columns of a Junctions table, and the settings that describe a mine's surface."""

from dataclasses import replace

from ventres.airways import fields as airway
from ventres.inputs.field import Field, by_key
from ventres.units import kinds

_FAR = (-1e8, 1e8)  # m: further than any map grid runs

# fmt: off
JUNCTION = Field("name", "Junction", links=True,
                 help="The junction's name, as under From and To.",
                 aliases="junction name, junction id, node, node name, node id, station, name, id")
X = Field("x", "X", kinds.LENGTH, airway.METRES, "East on the mine's grid.", 500, _FAR,
          aliases="east, easting", symbols="e", lenient=True)
Y = Field("y", "Y", kinds.LENGTH, airway.METRES, "North on the mine's grid.", 500, _FAR,
          aliases="north, northing", symbols="n", lenient=True)
ELEVATION = Field("elevation", "Elevation", kinds.LENGTH, airway.METRES,
                  "Above any datum, the same for all junctions.",
                  100, airway.START_ELEVATION.possible, aliases="elev, reduced level, altitude",
                  symbols="z, rl, level, height")
DRY_BULB = replace(airway.DRY_BULB,
                   help="At the junction. If blank, it is estimated from its neighbours.")
WET_BULB = replace(airway.WET_BULB, help="At the junction.")
HUMIDITY = replace(airway.RELATIVE_HUMIDITY,
                   help="At the junction. Give this or Wet bulb.")
OPENING = Field("opening", "Opening", choices=("yes", "no"), aliases="surface, atmosphere",
                help="yes for a surface connection: a junction that is open to the outside air.")
JUNCTIONS = by_key(JUNCTION, X, Y, ELEVATION, DRY_BULB, WET_BULB, HUMIDITY, OPENING)

PLACE = (X, Y, ELEVATION)
PATH = Field("name", "Airway", links=True, aliases="airway name, branch, name, id",
             help="The airway's name. Give a row for each point between its junctions, in order.")
PATHS = by_key(PATH, *PLACE)

OPENINGS = Field("openings", "Openings",
                 help="The surface connections, such as Portal; Collar. Or auto, for every "
                 "junction where the airways all enter or all leave.")
TOTAL_AIRFLOW = replace(
    airway.AIRFLOW.like("total_airflow", "Total airflow",
                        "The airflow through a mine that has no main fan. It enters at the "
                        "surface connections under From, and leaves at those under To."),
    possible=(1e-6, 1e4))
SURFACE_DENSITY = airway.DENSITY.like(
    "surface_density", "Surface density",
    "The density of the outside air. It matters if the surface connections are at different "
    "elevations.", "outside density")
SURFACE_PRESSURE = airway.START_PRESSURE.like(
    "surface_pressure", "Surface pressure",
    "The barometric pressure outside, at the highest surface connection or at Surface "
    "elevation.",
    "surface barometer, surface barometric pressure")
SURFACE_ELEVATION = ELEVATION.like("surface_elevation", "Surface elevation",
                                   "The elevation at which the outside air was measured.")
SURFACE_DRY_BULB = DRY_BULB.like("surface_dry_bulb", "Surface dry bulb", "Of the outside air.",
                                 "surface temperature, outside temperature")
SURFACE_WET_BULB = WET_BULB.like("surface_wet_bulb", "Surface wet bulb", "Of the outside air.")
SURFACE_HUMIDITY = HUMIDITY.like("surface_humidity", "Surface relative humidity",
                                 "Of the outside air. Give this or Surface wet bulb.")
SURFACE = (SURFACE_PRESSURE, SURFACE_ELEVATION, SURFACE_DRY_BULB, SURFACE_WET_BULB,
           SURFACE_HUMIDITY, SURFACE_DENSITY)
# fmt: on
