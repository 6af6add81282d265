"""The constants that more than one equation uses."""

GRAVITY = 9.80665  # m/s²
STANDARD_DENSITY = 1.2  # kg/m³, at which k factors and resistances are quoted
FREEZING = 273.15  # K
STANDARD_TEMPERATURE = FREEZING + 20
LAMINAR_LIMIT = 2000.0  # Reynolds numbers
TURBULENT_LIMIT = 4000.0
CIRCLE_LAMINAR_PRODUCT = 16.0  # f Re
HOURS_PER_YEAR = 8760.0  # A main fan never stops.
