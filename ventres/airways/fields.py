"""Every input and result of an airway: one record each."""

import math
from dataclasses import replace

from ventres.airways.linings import LININGS
from ventres.inputs.field import ANY, Field, by_key
from ventres.physics.constants import FREEZING
from ventres.units import kinds

SHAPES = ("circle", "rectangle", "arch", "trapezoid", "ellipse")
METRES, SQUARE_METRES, PASCALS = ("m", "ft"), ("m2", "ft2"), ("Pa", "in. w.g.")
FLOW_UNITS, SPEED_UNITS, RESISTANCE_UNITS = ("m3/s", "kcfm"), ("m/s", "fpm"), ("Ns2/m8", "P.U.")


def _dimension(key: str, header: str, help: str, aliases: str, symbols: str = "") -> Field:
    return Field(key, header, kinds.LENGTH, METRES, help, 5, (1e-4, 200), (0, 15), aliases, symbols)


def temperature_field(key: str, header: str, help: str, aliases: str, symbols: str = "") -> Field:
    possible, usual = (FREEZING - 60, FREEZING + 60), (FREEZING - 45, FREEZING + 50)
    return Field(
        key, header, kinds.TEMPERATURE, ("degC", "degF"), help, FREEZING + 20, possible, usual,
        aliases, symbols,
    )  # fmt: skip


def barometer_field(key: str, header: str, help: str, aliases: str, symbols: str = "") -> Field:
    return Field(
        key, header, kinds.PRESSURE, ("kPa", "in. Hg"), help, 1e5, (40e3, 200e3), (50e3, 150e3),
        aliases, symbols,
    )  # fmt: skip


# fmt: off
NAME = Field("name", "Airway", help="The airway's name, kept exactly as you type it.",
             aliases="name, airway name, airway id, airway no, branch, branch name, branch id, id",
             symbols="drift, shaft, tunnel, location, description, edge, edge id, edge name",
             vague="heading, heading name, entry, entry name")
START = Field("start", "From", help="The junction at the start.", links=True,
              aliases="from junction, from node, from station, start junction, start node, start",
              symbols="entry node, entry junction")
END = Field("end", "To", help="The junction at the end.", links=True,
            aliases="to junction, to node, to station, end junction, end node, end",
            symbols="exit node, exit junction")

SHAPE = Field("shape", "Shape", choices=SHAPES, aliases="section shape, airway shape",
              moot_beside=("area", "perimeter"),
              help="If blank, ventres chooses the shape from the dimensions.")
DIAMETER = _dimension("diameter", "Diameter", "The inside diameter of a circle.",
                      "dia, diam, shaft diameter, inside diameter, internal diameter", "d, ø, id")
WIDTH = Field("width", "Width", kinds.LENGTH, METRES, "The width (at the floor, for a trapezoid).",
              5, (1e-4, 200), (0, 30), "floor width, base width, bottom width, span, avg width, "
              "average width, mean width", "w, b", times="height",
              vague="size, dimensions, airway size, section size, w x h, width x height")
HEIGHT = _dimension("height", "Height", "From the floor to the highest point.",
                    "ht, hgt, avg height, average height, mean height", "h")
TOP_WIDTH = _dimension("top_width", "Top width", "The width of a trapezoid at the roof.",
                       "roof width")
ARCH_RISE = _dimension("arch_rise", "Arch rise",
                       "The height of an arch's curved part. Blank means half the width.",
                       "rise of arch, arch height", "rise")
AREA = Field("area", "Area", kinds.AREA, SQUARE_METRES,
             "A measured cross-section, in place of a shape.", 20, (1e-8, 5000), (0, 200),
             "cross section area, cross sectional area, section area, csa, xs area, x section area",
             "a, s, cross section, section, cs area")
PERIMETER = Field("perimeter", "Perimeter", kinds.LENGTH, METRES,
                  "Give it with Area. If blank, ventres estimates it.", 16, (1e-4, 1000), (0, 100),
                  "perim, wetted perimeter, circumference", "per, p, o")
HYDRAULIC_DIAMETER = Field("hydraulic_diameter", "Hydraulic diameter", kinds.LENGTH, METRES,
                           "4 × area / perimeter. Give it with Area, in place of Perimeter.",
                           4, (1e-4, 200), (0, 20), "hydraulic dia, hydraulic diam, hyd dia, "
                           "hyd diameter, hydraulic mean diameter", lenient=True,
                           hints="d ?h(yd)?")
HYDRAULIC_RADIUS = Field("hydraulic_radius", "Hydraulic radius", kinds.LENGTH, METRES,
                         "Area / perimeter, which is a quarter of the hydraulic diameter.",
                         1, (2.5e-5, 50), (0, 5), "hyd radius, hydraulic mean radius", lenient=True,
                         hints="r ?h(yd)?")


def _at_end(field: Field, help: str) -> Field:
    """A taper's size at its end. One that cannot be used is ignored, with a warning."""
    end = field.like(f"end_{field.key}", f"End {field.label}", help)
    return replace(end, lenient=True, never_fails=True)


END_DIAMETER = _at_end(DIAMETER, "For a straight taper. Diameter is then at the start.")
END_WIDTH = _at_end(WIDTH, "For a straight taper. Blank means the same as Width.")
END_HEIGHT = _at_end(HEIGHT, "For a straight taper. Blank means the same as Height.")
END_AREA = _at_end(AREA, "For a straight taper that keeps its shape.")
PROFILES = Field("profiles", "Profiles")  # Each cell is a `SurveyedProfiles`, from that sheet.
CHAINAGE = Field("chainage", "Chainage", kinds.LENGTH, METRES,
                 "The distance from the airway's start. Among outline points, empty means the "
                 "chainage above.", 50, (-1e6, 1e6), symbols="distance, station, ch", lenient=True)
OFFSET = Field("offset", "Offset", kinds.LENGTH, METRES,
               "An outline point's distance across the airway. List the points in order round the "
               "wall, one in each row.", 2, (-1e4, 1e4), lenient=True)
POINT_HEIGHT = Field("point_height", "Height", kinds.LENGTH, METRES,
                     "An outline point's height, above any level.", 3, (-12000, 12000),
                     lenient=True)

LENGTH = Field("length", "Length", kinds.LENGTH, METRES, "Along the airway, from start to end.",
               400, (0, 1e5), (0, 2e4), "len, lgth, airway length", "l, distance")
ELEVATION_CHANGE = Field("elevation_change", "Elevation change", kinds.LENGTH, METRES,
                         "End minus start: negative going down. Blank means level.",
                         100, (-5000, 5000), (-3500, 3500),
                         "elev change, change in elevation, elevation difference, elev diff",
                         "dz, Δz, delta z")
DEPTH = Field("depth", "Depth", kinds.LENGTH, METRES,
              "How far the end is below the start. It is the length too, if Length is blank.",
              400, (-5000, 5000), (-3500, 3500), "shaft depth")
DIRECTION = Field("direction", "Direction", choices=("upcast", "downcast"),
                  help="Which way the air moves in a shaft that is given by its Depth.",
                  aliases="air direction, airflow direction, flow direction, shaft direction",
                  any_header_beside="depth", short_choices=("uc", "dc"))
START_ELEVATION = Field("start_elevation", "Start elevation", kinds.LENGTH, METRES,
                        "With End elevation, in place of Elevation change.", 100, (-6000, 12000),
                        aliases="from elevation, elevation from, elevation start, start elev, "
                        "start rl, from rl, collar elevation, collar rl", symbols="z1")
END_ELEVATION = Field("end_elevation", "End elevation", kinds.LENGTH, METRES,
                      "Above the same datum as Start elevation.", 100, START_ELEVATION.possible,
                      aliases="to elevation, elevation to, elevation end, end elev, end rl, to rl, "
                      "bottom elevation, bottom rl", symbols="z2")

ROUGHNESS = Field("roughness", "Roughness", kinds.LENGTH, ("mm", "in"),
                  "The equivalent sand roughness e. Give this or a k factor, not both.",
                  0.02, (0, math.inf), (0, 2),
                  "wall roughness, absolute roughness, roughness height, equivalent roughness, "
                  "surface roughness, asperity height", "e, ε, eps, epsilon, ks, rough")
K_FACTOR = Field("k", "k factor", kinds.K_FACTOR, ("kg/m3", "1e-10 lbf min2/ft4"),
                 "Atkinson's friction factor, at 1.2 kg/m³.", 0.012, (1e-4, 1), (1e-3, 0.1),
                 "atkinson k, atkinson factor, atkinson friction factor, atkinson k factor, "
                 "k value, friction factor k, k friction factor",
                 "k, friction factor, friction coefficient, alpha, α",
                 vague="fric factor, fric coef, fric coeff, friction coef, friction coeff")
CHEZY_DARCY_F = Field("chezy_darcy_f", "Chezy-Darcy f", kinds.NUMBER, None,
                      "McPherson's coefficient of friction, also called Fanning's: k / 0.6.",
                      0.02, (1e-4, 2), (1e-3, 0.17),
                      aliases="chezy darcy, chezy darcy friction factor, fanning, fanning f, "
                      "fanning factor, fanning friction factor")
DARCY_WEISBACH_LAMBDA = Field("darcy_weisbach_lambda", "Darcy-Weisbach lambda", kinds.NUMBER, None,
                              "The pipe-flow friction factor: four times the Chezy-Darcy f.",
                              0.08, (4e-4, 8), (6e-3, 0.68),
                              aliases="lambda, λ, darcy weisbach, darcy weisbach λ, darcy lambda, "
                              "darcy weisbach f, darcy weisbach friction factor, "
                              "moody friction factor")
LINING = Field("lining", "Lining", choices=tuple(LININGS), aliases="lining type, wall lining",
               moot_beside=("k",),
               help="A name from the table of linings, which gives the k factor.")
AIRWAY_TYPE = Field("airway_type", "Airway type", lenient=True,
                    help="A name on the Airway types sheet. That row gives the size and wall that "
                    "this row leaves blank.")
FROM_TYPE = Field("from_type", "From its type")  # In a calculation: the cells that a type gave.
RESISTANCE = Field("resistance", "Resistance", kinds.RESISTANCE, RESISTANCE_UNITS,
                   "Atkinson's resistance at 1.2 kg/m³. If you give it, no geometry is needed.",
                   0.05, (0, 1e12), (0, 1e7),
                   "atkinson resistance, airway resistance, standard resistance", "r, res",
                   vague="total resistance")
ACTUAL_RESISTANCE = Field("actual_resistance", "Actual resistance", kinds.RESISTANCE,
                          RESISTANCE_UNITS, "A known resistance at the airway's own density.",
                          0.05, RESISTANCE.possible, RESISTANCE.usual, "actual r, r actual",
                          lenient=True)

_LOSSES = "(shock|bends?|fittings?|minor|local)( loss(es)?)"
SHOCK_FACTOR = Field("shock_factor", "Shock factor", kinds.NUMBER, None,
                     "The sum of the shock losses X, in velocity pressures. At a tee it may be "
                     "negative.", 1, (-100, 1e7), (-2, 20),
                     "shock, shock loss, shock losses, shock loss factor, shock loss coefficient, "
                     "x factor, loss coefficient, local loss coefficient, minor loss coefficient",
                     "x, xs, Σx, zeta, ζ, Σζ, ξ, Σξ, Σk, КМС, local losses, local loss, k loss",
                     hints=_LOSSES)
EQUIVALENT_LENGTH = Field("equivalent_length", "Equivalent length", kinds.LENGTH, METRES,
                          "Shock losses as an extra length, which is added to Length.",
                          20, (0, 1e5), (0, 5000), "eq length, eq len, equiv length, equiv len, "
                          "additional length, extra length", "le, leq", hints=f"{_LOSSES}?")
FITTINGS = Field("fittings", "Fittings", aliases="fitting",
                 help="Shock losses by name, such as: entry; 2 x sharp bend")
DEVICE = Field("device", "Device", hints="vent(ilation)? (control|appliance)s?( devices?)?|vcds?",
               help="Doors or stoppings from the Presets sheet, such as: door; 2 x brattice")
ADDED_RESISTANCE = Field(
    "added_resistance", "Added resistance", kinds.RESISTANCE, RESISTANCE_UNITS,
    "A door, stopping or regulator, at 1.2 kg/m³, in series. Several such columns add up.",
    5, RESISTANCE.possible, RESISTANCE.usual,
    "door resistance, regulator resistance, stopping resistance, additional resistance, "
    "extra resistance, local resistance, added r, door r, regulator r, "
    "stopping r, extra r, adjust r, r added, r door, r regulator", adds=True, lenient=True,
    vague="door, doors, regulator, regulators, stopping, stoppings, bulkhead")

_HOLES = "(reg|regulator|louvre|louver|shutter|opening|orifice|window|aperture)"
_ROADS = "(road|roadway|heading|drive|drift|airway|tunnel|opening|intake|return)"
_CLUTTER = "(belt|conveyor|pipes?|services|obstructed|obstruction|blocked|blockage)"
REGULATOR_OPENING = Field("regulator_opening", "Regulator opening", kinds.AREA, SQUARE_METRES,
                          "The open area of a sharp-edged regulator, in series.", 1, (1e-6, 5000),
                          (0, 200), "regulator area, regulator open area, regulator opening area, "
                          "reg area, reg opening", lenient=True,
                          hints=f"({_HOLES} ){{0,2}}{_HOLES}( open)?( area| size)?")
PARALLEL_AIRWAYS = Field("parallel_airways", "Parallel airways", kinds.NUMBER, None,
                         "The number of identical airways in this row. Flows, resistances and a "
                         "regulator opening are for all of them together.", 2, (1, 1000), (1, 50),
                         "no of entries, number of entries, no of airways, number of airways",
                         lenient=True,
                         hints=f"((no|number|num|n) (of )?)?((parallel )?({_ROADS}s|entries)"
                         f"( in parallel)?|(in )?parallel)|({_ROADS}|entry|parallel) count")
OBSTRUCTED_AREA = Field("obstructed_area", "Obstructed area", kinds.AREA, SQUARE_METRES,
                        "The area blocked along the whole airway, as by a conveyor or pipes.",
                        1, (0, 5000), (0, 200), lenient=True,
                        hints=f"({_CLUTTER} )+(area|section|csa)|obstructions?|blockage")
BUNTON_LENGTH = Field("bunton_length", "Bunton length", kinds.LENGTH, METRES,
                      "The total length of the buntons in one set.", 12, (0, 1000), (0, 100),
                      lenient=True)
BUNTON_SPACING = Field("bunton_spacing", "Bunton spacing", kinds.LENGTH, METRES,
                       "The distance between sets. Blank means 5/12 of the diameter.",
                       3, (0.01, 100), lenient=True)
CONVEYANCES = Field("conveyances", "Conveyances", help="Cages or skips, by name.", lenient=True,
                    choices=("one skip and balance weight", "two skips", "two cages", "four cages"))
FRONTAL_AREA = Field("frontal_area", "Frontal area", kinds.AREA, SQUARE_METRES,
                     "The area of one obstruction, facing the air.", 1, (0, 5000), (0, 200),
                     lenient=True)
OBSTRUCTION_SPACING = Field("obstruction_spacing", "Obstruction spacing", kinds.LENGTH, METRES,
                            "The distance between repeated obstructions.", 5, (0.01, 1e5),
                            lenient=True)
DRAG_COEFFICIENT = Field("drag_coefficient", "Drag coefficient", kinds.NUMBER, None,
                         "For one repeated obstruction, on its frontal area.", 1, (0, 100), (0, 4),
                         lenient=True)

AIRFLOW = Field("airflow", "Airflow", kinds.VOLUME_FLOW, FLOW_UNITS,
                "The volume flow at the mean density. Negative means from end to start.",
                60, (-1e4, 1e4), (-2500, 2500),
                "quantity, qty, air quantity, air qty, flow, flow rate, airflow rate, "
                "volume flow, volume flow rate, volumetric flow, volumetric flow rate",
                "q, air volume, volume, vol")
VELOCITY = Field("velocity", "Velocity", kinds.VELOCITY, SPEED_UNITS,
                 "The mean over the section, in place of Airflow.", 5, (-150, 150),
                 aliases="vel, air velocity, mean velocity, average velocity, air speed",
                 symbols="v, u, speed")
MASS_FLOW = Field("mass_flow", "Mass flow", kinds.MASS_FLOW, ("kg/s", "lb/min"),
                  "Moist air by mass, in place of Airflow.", 70, (-1e4, 1e4), (-3000, 3000),
                  "mass flow rate, air mass flow", "m, flow, airflow")

DRY_BULB = temperature_field(
    "dry_bulb", "Dry bulb", "The air's temperature at the start.",
    "dry bulb temperature, dry bulb temp, db, db temp, dbt, tdb, temperature, temp, "
    "air temperature, air temp, start dry bulb, dry bulb start, start temperature, start db",
    "t, td, dry, dry temperature")
WET_BULB = temperature_field(
    "wet_bulb", "Wet bulb", "At the start. If no humidity is given, ventres assumes dry air.",
    "wet bulb temperature, wet bulb temp, wb, wb temp, wbt, twb, start wet bulb, wet bulb start, "
    "start wb", "tw, wet, wet temperature")
RELATIVE_HUMIDITY = Field("relative_humidity", "Relative humidity", kinds.FRACTION, ("%", "%"),
                          "At the start, in place of Wet bulb.", 0.6, (0, 1),
                          aliases="rh, humidity, rel humidity, rel hum")
START_PRESSURE = replace(barometer_field(
    "start_pressure", "Start pressure", "The barometric (absolute) pressure at the start.",
    "barometric pressure, baro pressure, barometer, atmospheric pressure, absolute pressure, "
    "inlet pressure, top pressure, pressure start", "pressure, air pressure, baro, bp, p1, pb"),
    vague="collar baro, collar barometer, collar pressure, collar barometric pressure")
END_DRY_BULB = temperature_field(
    "end_dry_bulb", "End dry bulb", "At the end. Blank means that the air exchanges no heat.",
    "end temperature, end temp, dry bulb end, end db, outlet temperature, outlet temp, "
    "outlet dry bulb")
DENSITY = Field("density", "Density", kinds.DENSITY, ("kg/m3", "lb/ft3"),
                "The air's mean density. If blank, it comes from pressure and temperature.",
                1.2, (0.35, 3), (0.55, 1.9), "air density, mean density, dens",
                "rho, ρ, w, specific weight, air weight, air wt")

VISCOSITY = Field("viscosity", "Viscosity", kinds.VISCOSITY, ("Pa s", "lb/(ft s)"))
REYNOLDS = Field("reynolds", "Reynolds number", kinds.NUMBER)
NOTES = Field("notes", "Notes")
REGIME = Field("regime", "Regime")
RATIONAL_RESISTANCE = Field("rational_resistance", "Rational resistance",
                            kinds.RATIONAL_RESISTANCE, ("m-4", "ft-4"))
PRESSURE_DROP = Field("pressure_drop", "Pressure drop", kinds.PRESSURE, PASCALS,
                      "The loss of total pressure from start to end, by gauge and tube.",
                      100, (-1e5, 1e5), (-1e4, 1e4),
                      "frictional pressure drop, pressure loss, friction loss, gauge reading, "
                      "differential pressure, pressure difference, pressure differential",
                      "dp, Δp, delta p, drop, loss, head loss, diff pressure, pressure diff")
FRICTIONAL_WORK = Field("frictional_work", "Frictional work", kinds.SPECIFIC_ENERGY,
                        ("J/kg", "ft lbf/lb"))
AIR_POWER = Field("air_power", "Air power", kinds.POWER, ("kW", "hp"))
END_PRESSURE = barometer_field(
    "end_pressure", "End pressure", "The barometric (absolute) pressure at the end.",
    "outlet pressure, bottom pressure, pressure end", "p2")
MEASURED_AIRFLOW = replace(
    AIRFLOW.like("measured_airflow", "Measured airflow", "As surveyed. It does not fix the flow."),
    lenient=True)
FAN_PRESSURE = Field("fan_pressure", "Fan pressure", kinds.PRESSURE, PASCALS,
                     "The total pressure that a fan here adds, from start to end.",
                     1500, (-5e4, 5e4), (-1.2e4, 1.2e4), "fan total pressure, ftp, fixed pressure")

MINIMUM_AIRFLOW = replace(
    AIRFLOW.like("minimum_airflow", "Minimum airflow",
                 "The least air that the row needs, from From to To. It never changes an airflow.",
                 "min airflow, minimum flow, min flow, minimum quantity, min quantity"),
    possible=(0, 1e4), lenient=True, never_fails=True)
MINIMUM_VELOCITY = replace(
    VELOCITY.like("minimum_velocity", "Minimum velocity", "The slowest that the air may move.",
                  "min velocity, min vel"),
    possible=(0, 150), lenient=True, never_fails=True)
MAXIMUM_VELOCITY = replace(
    VELOCITY.like("maximum_velocity", "Maximum velocity", "The fastest that the air may move.",
                  "max velocity, max vel"),
    possible=(0, 150), lenient=True, never_fails=True)
DIESEL_POWER = Field("diesel_power", "Diesel power", kinds.POWER, ("kW", "hp"),
                     "Of the engines that work here. With the setting Air per diesel power, it "
                     "gives a minimum airflow.", 3e5, (0, 1e8), aliases="diesel, diesel load",
                     lenient=True, never_fails=True)
AIR_PER_DIESEL_POWER = Field("air_per_diesel_power", "Air per diesel power", kinds.AIR_PER_POWER,
                             ("m3/s per kW", "cfm per hp"),
                             "The air that your rules require for each unit of Diesel power.",
                             6e-5, (1e-6, 1e-3), (2e-5, 2e-4))
MEETS_REQUIREMENTS = Field("meets_requirements", "Meets requirements")
# fmt: on


def _yours(field: Field, key: str, aliases: str, symbols: str) -> Field:
    help = "Your own result. ventres only compares it with the calculated one."
    return replace(
        field, key=key, help=help, possible=ANY, usual=ANY, aliases=aliases, symbols=symbols,
        audited=True, lenient=True,
    )  # fmt: skip


YOUR_DROP = _yours(
    PRESSURE_DROP, "your_drop", PRESSURE_DROP.aliases, f"{PRESSURE_DROP.symbols}, p, h, hl"
)
YOUR_POWER = _yours(AIR_POWER, "your_power", "air kw, air hp, air horsepower", "power, ap")
YOUR_AIRFLOW = _yours(AIRFLOW, "your_airflow", AIRFLOW.aliases, AIRFLOW.symbols)
YOUR_RESISTANCE = _yours(RESISTANCE, "your_resistance", RESISTANCE.aliases, RESISTANCE.symbols)

DIMENSIONS = (DIAMETER, WIDTH, HEIGHT, TOP_WIDTH, ARCH_RISE)
HYDRAULIC = (HYDRAULIC_DIAMETER, HYDRAULIC_RADIUS)
SECTION = (SHAPE, *DIMENSIONS, AREA, PERIMETER, *HYDRAULIC)
TAPER = (END_DIAMETER, END_WIDTH, END_HEIGHT, END_AREA)
VARYING = (*TAPER, PROFILES)
RISE = (ELEVATION_CHANGE, DEPTH, START_ELEVATION, END_ELEVATION)
RUN = (LENGTH, *RISE)
FRICTION = (ROUGHNESS, K_FACTOR, CHEZY_DARCY_F, DARCY_WEISBACH_LAMBDA, LINING)
KNOWN_RESISTANCE = (RESISTANCE, ACTUAL_RESISTANCE)
WALL = (*FRICTION, *KNOWN_RESISTANCE)
SHOCK_LOSSES = (SHOCK_FACTOR, EQUIVALENT_LENGTH, FITTINGS)  # A stated resistance replaces these.
LOCAL_LOSSES = (*SHOCK_LOSSES, ADDED_RESISTANCE)
OPEN_SECTION = (PARALLEL_AIRWAYS, OBSTRUCTED_AREA)
REPEATED = (FRONTAL_AREA, OBSTRUCTION_SPACING, DRAG_COEFFICIENT)
STEELWORK = (BUNTON_LENGTH, BUNTON_SPACING, CONVEYANCES, *REPEATED)
EQUIPMENT = (REGULATOR_OPENING, *STEELWORK)
DEVICES = (ADDED_RESISTANCE, REGULATOR_OPENING)
CONTENTS = (*OPEN_SECTION, *EQUIPMENT)
PARTS = (
    RESISTANCE.like("wall_part", "Wall part"),
    RESISTANCE.like("local_part", "Local losses part"),
    RESISTANCE.like("steelwork_part", "Steelwork part"),
    RESISTANCE.like("device_part", "Device part"),
)
FOR_AIRFLOW = (MINIMUM_AIRFLOW, DIESEL_POWER)  # The requirements that have a direction.
REQUIREMENTS = (*FOR_AIRFLOW, MINIMUM_VELOCITY, MAXIMUM_VELOCITY)
FLOW = (AIRFLOW, VELOCITY, MASS_FLOW)
AIR = (DRY_BULB, WET_BULB, RELATIVE_HUMIDITY, START_PRESSURE, END_DRY_BULB, DENSITY)

INPUTS = by_key(
    NAME, START, END, *SECTION, *RUN, DIRECTION, *WALL, *LOCAL_LOSSES, *FLOW, *AIR, *CONTENTS,
    *VARYING,
)  # fmt: skip
RESULTS = by_key(
    AREA, PERIMETER, HYDRAULIC_RADIUS, HYDRAULIC_DIAMETER, AIRFLOW, MASS_FLOW, VELOCITY, DENSITY,
    VISCOSITY, REYNOLDS, REGIME, CHEZY_DARCY_F, DARCY_WEISBACH_LAMBDA, K_FACTOR,
    RATIONAL_RESISTANCE, RESISTANCE, ACTUAL_RESISTANCE, PRESSURE_DROP, FRICTIONAL_WORK, AIR_POWER,
    END_PRESSURE,
)  # fmt: skip


def keys(*fields: Field) -> tuple[str, ...]:
    return tuple(field.key for field in fields)
