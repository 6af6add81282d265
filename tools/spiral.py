"""The made-up mine of examples/spiral.dxf: a spiral decline, six levels, a raise and an escapeway.

It is drawn as a planner might draw it, with one small gap, one near miss and a lease boundary.
"""

import math

import ezdxf
from ezdxf.math import Vec3

PORTAL = Vec3(24_000, 61_000, 520)
RADIUS, DROP, LEVELS = 42, 38, 6  # m, and m in each turn: about 1 in 7
LAYERS = {"Decline": 3, "Levels": 5, "Ore drives": 2, "Return raise": 1, "Escapeway": 4, "Lease": 8}
_STEPS = 36  # in a turn
_QUARTER = math.tan(math.pi / 8)  # The bulge of a right-angled bend


def _on_the_spiral(turns):
    """The spiral starts at its south side, and passes its east side a quarter of a turn later."""
    angle = math.tau * turns
    around = Vec3(RADIUS * math.sin(angle), RADIUS * (1 - math.cos(angle)), -DROP * turns)
    return (PORTAL + Vec3(210, 0, -30.5) + around).round(3)


def _level(space, number):
    """Draw a level, and return its south and north ends. The orebody dips to the east."""
    start = _on_the_spiral(number + 0.25)
    x, y, z = start.x + 70 + 12 * number, start.y, start.z
    half = 170 - 10 * number
    level, ore = ({"layer": name, "elevation": z} for name in ("Levels", "Ore drives"))
    space.add_lwpolyline([(start.x + 0.1 * (number == 2), y), (x, y)], dxfattribs=level)
    space.add_lwpolyline([(x, y - half), (x, y + half)], dxfattribs=level)
    south, north, east = y - half + 40, y + half - 40, x + 55
    corners = [(x, south, 0), (east - 25, south, _QUARTER), (east, south + 25, 0)]
    corners += [(east, north - 25, _QUARTER), (east - 25, north, 0)]
    corners += [(x + 2 * (number == LEVELS - 1), north, 0)]  # The last has not broken through.
    space.add_lwpolyline(corners, "xyb", dxfattribs=ore)
    space.add_text(f"{z:.0f} Level", height=5, dxfattribs={"insert": (east + 10, y, z)})
    return Vec3(x, y - half, z), Vec3(x, y + half, z)


def drawing():
    document = ezdxf.new("R2000", units=ezdxf.units.M)
    for name, colour in LAYERS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    steps = range(round((LEVELS - 0.75) * _STEPS) + 1)
    decline = [PORTAL, *(_on_the_spiral(step / _STEPS) for step in steps)]
    space.add_polyline3d(decline, dxfattribs={"layer": "Decline"})
    ends = zip(*(_level(space, number) for number in range(LEVELS)), strict=True)
    for name, points, collar in zip(("Escapeway", "Return raise"), ends, (526, 534), strict=True):
        space.add_polyline3d([points[0].replace(z=collar), *points], dxfattribs={"layer": name})
    lease = [PORTAL.vec2 + corner for corner in ((-60, -220), (520, -220), (520, 300), (-60, 300))]
    space.add_lwpolyline(lease, close=True, dxfattribs={"layer": "Lease", "elevation": 540})
    space.add_text("This mine is made up.", height=8, dxfattribs={"insert": PORTAL})
    return document


def write(path):
    """Write the file with fixed dates and identifiers, so that it is the same each time."""
    before = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        with path.open("w", encoding="cp1252", newline="\n") as file:
            drawing().write(file)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before
