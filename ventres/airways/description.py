"""Turn the section, length, friction and shock-loss columns into airways to calculate."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from ventres.airways import fields
from ventres.airways.direction import rise_by_depth
from ventres.airways.equipment import Equipment, check_equipment
from ventres.airways.linings import find_lining
from ventres.airways.local_losses import total_shock_factor
from ventres.airways.outline import SIZES, Outline, read_outline
from ventres.airways.variation import doubt_shock_losses
from ventres.arrays import Floats, Ints, Mask, first_known
from ventres.inputs.rows import Level, Rows
from ventres.physics import colebrook, flow, geometry, laws
from ventres.physics.constants import STANDARD_DENSITY
from ventres.text import listing

WALL_KEYS = fields.keys(*fields.WALL)
KNOWN_KEYS = fields.keys(*fields.KNOWN_RESISTANCE)
RISE_KEYS = fields.keys(*fields.RISE)
_QUALIFIERS = {*fields.keys(*fields.OPEN_SECTION, fields.REGULATOR_OPENING)}
AMBIGUOUS_KEYS = {*KNOWN_KEYS, "added_resistance", *_QUALIFIERS}  # Each may include another.
_STEEPEST_ROAD = 0.35  # Of its length. Few roadways fall further.
_REMEDIES = {
    "mm": "Check the roughness and the section.",
    "in": "Is the unit mm, or thou (0.001 in)?",
    "ft": "Is the unit inches?",
}


@dataclass(frozen=True)
class Airways:
    """Airways as SI arrays.

    Each has a `roughness`, a `stated_f`, a `stated_resistance` or an `actual_resistance`. The last
    is at the air's own density; the stated and the added resistances are rational ones, R_t.
    `area` is all that is open in a row's `count` airways, and `perimeter` is their total, so that
    every formula for one airway holds for the row. `steelwork` is a share of `shock_factor`, and
    `regulator` of `added_resistance`. `start_speed` and `end_speed` are the velocities at the ends
    over that in `area`, so they are 1 unless the section varies.
    """

    area: Floats
    perimeter: Floats
    laminar_product: Floats
    laminar_is_exact: Mask
    length: Floats
    rise: Floats
    roughness: Floats
    stated_f: Floats
    stated_resistance: Floats
    actual_resistance: Floats
    added_resistance: Floats
    shock_factor: Floats
    equivalent_length: Floats
    count: Floats
    obstructed_area: Floats
    steelwork: Floats
    regulator: Floats
    start_speed: Floats
    end_speed: Floats

    @property
    def diameter(self) -> Floats:
        return geometry.hydraulic_diameter(self.area, self.perimeter)

    def take(self, index: Ints | Mask) -> Self:
        return type(self)(**{name: values[index] for name, values in vars(self).items()})

    def chezy_darcy_f(self, reynolds: Floats, law: laws.Law) -> Floats:
        """Return the stated f, or the law's. At zero flow: fully rough, or NaN if smooth."""
        f = self.stated_f.copy()
        relative = self.roughness / self.diameter
        usable = relative <= laws.ROUGHEST
        moving, still = usable & (reynolds > 0), usable & ~(reynolds > 0) & (relative > 0)
        f[moving] = laws.chezy_darcy_f(
            reynolds[moving], relative[moving], law, self.laminar_product[moving]
        )
        f[still] = colebrook.fully_rough(relative[still])
        return f

    def rational_resistance(self, f: Floats, density: Floats) -> Floats:
        """R_t of the walls, the shock losses and any added resistance together."""
        length = self.length + self.equivalent_length
        walls = flow.rational_resistance(f, length, self.perimeter, self.area)
        local = flow.shock_resistance(self.shock_factor, self.area)
        own = first_known(self.stated_resistance, self.actual_resistance / density, walls)
        return own + local + self.added_resistance

    def reynolds(self, airflow: Floats, density: Floats, viscosity: Floats) -> Floats:
        return flow.reynolds_number(density, airflow / self.area, self.diameter, viscosity)

    def work(self, airflow: Floats, density: Floats, viscosity: Floats, law: laws.Law) -> Floats:
        """The frictional work at an airflow, in J/kg."""
        f = self.chezy_darcy_f(self.reynolds(airflow, density, viscosity), law)
        return flow.frictional_work(self.rational_resistance(f, density), airflow)


def read_run(rows: Rows) -> tuple[Floats, Floats]:
    """Length and rise, each NaN where it is not given."""
    rise = np.full(rows.count, np.nan)
    by_ends = rows["end_elevation"] - rows["start_elevation"]
    by_depth = rise_by_depth(rows, first_known(rows["elevation_change"], by_ends))
    for other in (rows["elevation_change"], by_depth, by_ends):
        rows.fail(
            np.abs(other - rise) > 0.05 + 1e-3 * np.abs(rise),
            fields.RISE,
            "elevation-given-twice",
            "the elevation change is given twice, as {one} and as {other}. Keep only one of "
            "them. A Depth of 100 means an elevation change of -100.",
            one=(rise, fields.LENGTH),
            other=(other, fields.LENGTH),
        )
        rise = first_known(rise, other)
    rows.fail(
        np.isnan(rise) & (rows.tally("start_elevation", "end_elevation") == 1),
        (fields.START_ELEVATION, fields.END_ELEVATION),
        "one-end-elevation",
        "only one end has an elevation, so the elevation change is unknown. Give both elevations.",
    )
    rows.assume(
        rows["depth"] < 0,
        fields.DEPTH,
        "negative-depth",
        "the depth is negative, so ventres puts the end above the start.",
    )
    length = np.where(rows.has("length"), rows["length"], np.abs(rows["depth"]))
    rows.fail(
        np.abs(rise) > length * 1.005,
        fields.RUN,
        "rise-exceeds-length",
        "the elevation changes by {rise} in a length of only {along}. Give the length along "
        "the airway, and the change from its start to its end.",
        rise=(np.abs(rise), fields.LENGTH),
        along=(length, fields.LENGTH),
    )
    _doubt_depths(rows, length, falls=(rows["depth"] > 0) & (by_depth < 0))
    return length, rise


def _doubt_depths(rows: Rows, length: Floats, falls: Mask) -> None:
    """Warn where a Depth may mean a rise or a level, and not a fall from start to end."""
    if not falls.any():
        return

    def named(key: str, pattern: str) -> Mask:
        return np.array([bool(re.search(pattern, text, re.IGNORECASE)) for text in rows.text(key)])

    to_surface = falls & named("end", "^surface$") & ~named("start", "^surface$")
    forwards = first_known(rows["airflow"], rows["velocity"], rows["mass_flow"]) > 0
    rising = (
        "If the airway rises, give an Elevation change, which is positive going up, or a "
        "negative Depth."
    )
    rows.doubt(
        to_surface,
        fields.DEPTH,
        "falls-to-surface",
        f"the Depth means that this airway falls {{depth}} to Surface, which changes the "
        f"pressures. {rising}",
    )
    upcast = falls & ~to_surface & forwards & named("name", r"up-?cast|exhaust (shaft|raise)")
    upcast &= ~rows.has("direction")
    rows.doubt(
        upcast,
        fields.DEPTH,
        "upcast-falls",
        "this airway is named as an upcast, but ventres has its air fall {depth}, which gives "
        "the wrong pressure at its end. To make the air rise, put upcast in a column headed "
        "Direction.",
    )
    sloping = falls & ~to_surface & ~upcast & (length > 1.05 * rows["depth"])
    sloping &= ~rows.has("elevation_change", "start_elevation")
    steep = (rows["depth"] > _STEEPEST_ROAD * length) & ~rows.has("diameter")
    level = named("name", "haul|level|drive|cross-?cut|x-?cut") & ~named("name", "line|ramp|raise")
    fall = "ventres reads depth {depth} as the fall from the airway's start to its end"
    rows.doubt(
        sloping & (steep | level),
        fields.DEPTH,
        "depth-may-be-a-level",
        f"{fall}. If the airway is level, and this is its depth below the surface, clear the cell.",
    )
    rows.assume(sloping & ~steep & ~level, fields.DEPTH, "depth-as-fall", f"{fall}.")


def read_local_losses(rows: Rows) -> tuple[Floats, Floats]:
    """The total shock factor and the equivalent length, each zero where none is given."""
    fittings = rows.lookup("fittings", total_shock_factor)
    shock = first_known(rows["shock_factor"], 0) + first_known(fittings, 0)
    rows.assume(
        (np.abs(rows["shock_factor"]) > 0) & (fittings > 0),
        (fields.SHOCK_FACTOR, fields.FITTINGS),
        "shock-factor-and-fittings",
        "ventres adds the shock factor and the fittings together.",
    )
    return shock, first_known(rows["equivalent_length"], 0)


def check_total_resistance(rows: Rows, airways: Airways, f: Floats, density: Floats) -> None:
    """Fail the rows in which a negative shock factor outweighs the rest of the resistance."""
    if (negative := airways.shock_factor < 0).any():
        rows.fail(
            negative & (airways.rational_resistance(f, density) < 0),
            fields.SHOCK_FACTOR,
            "negative-resistance",
            "shock factor {shock_factor} makes the airway's total resistance negative, so the "
            "airway would drive the air like a fan. Check the sign, or join this row to the "
            "next airway and add their shock factors.",
        )


def read_open_section(rows: Rows, area: Floats) -> tuple[Floats, Floats]:
    """Read the number of parallel airways in each row, and the obstructed area in each."""
    count = first_known(rows["parallel_airways"], 1)
    obstructed = first_known(rows["obstructed_area"], 0)
    rows.fail(
        count != np.round(count),
        fields.PARALLEL_AIRWAYS,
        "count-not-whole",
        "the number of parallel airways is not a whole number. Give a whole number.",
    )
    rows.fail(
        (obstructed > 0) & (obstructed >= area),
        fields.OBSTRUCTED_AREA,
        "obstruction-fills-section",
        "an obstructed area of {obstructed_area} fills the section's {whole}, so no air can "
        "pass. Check both areas.",
        whole=(area, fields.AREA),
    )
    return count, np.where(obstructed >= area, np.nan, obstructed)


def unambiguous(rows: Rows) -> Mask:
    """The rows, already read, in which it is clear what a resistance includes."""
    clear = np.ones(rows.count, dtype=bool)
    for finding in rows.findings:
        if finding.level is Level.DOUBT:
            clear[finding.rows] &= not set(finding.keys) & _QUALIFIERS
    return clear


def _review_contents(rows: Rows, airways: Airways) -> None:
    # A resistance that has won over a wall beside it is already that of the whole row.
    won = np.isfinite(rows.aside.get("k", np.nan) * airways.area * airways.length)
    stated = rows.has(*KNOWN_KEYS) & ~won & ~rows.vouched
    added = (rows["added_resistance"] > 0) & ~rows.vouched
    rows.doubt(
        (airways.count > 1) & (stated | added),
        fields.PARALLEL_AIRWAYS,
        "resistance-of-parallel-airways",
        "ventres reads your resistance as that of all {count} airways together. If it is the "
        "resistance of one airway, divide it by {square}.",
        count=airways.count,
        square=airways.count**2,
    )
    rows.doubt(
        stated & (airways.obstructed_area > 0),
        fields.OBSTRUCTED_AREA,
        "obstruction-beside-resistance",
        "the obstructed area does not change a stated resistance. Make sure that the resistance "
        "includes the obstruction.",
    )
    rows.doubt(
        added & (airways.regulator > 0),
        fields.DEVICES,
        "regulator-and-added-resistance",
        "ventres counts both the regulator opening and the added resistance. If they describe "
        "the same regulator, clear one of them.",
    )
    rows.doubt(
        rows.has(*KNOWN_KEYS) & (airways.steelwork > 0),
        fields.STEELWORK,
        "steelwork-beside-resistance",
        "ventres adds the steelwork to the stated resistance. If that resistance already "
        "includes the steelwork, clear the steelwork cells.",
    )


def _has_device(rows: Rows) -> Mask:
    """Mark the rows with a door or a regulator, even one whose cell has already failed the row."""
    keys = fields.keys(*fields.DEVICES)
    has_device = rows.has(*keys).copy()
    for finding in rows.findings:
        if finding.level is Level.ERROR and set(finding.keys).intersection(keys):
            has_device[finding.rows] = True
    return has_device


def read_airways(rows: Rows, outline: Outline | None = None) -> Airways:
    """Check and resolve everything that describes the airways themselves."""
    outline = outline or read_outline(rows)
    length, rise = read_run(rows)
    shock, equivalent_length = read_local_losses(rows)
    k = first_known(rows["k"], rows.lookup("lining", lambda name: find_lining(name).k))
    has_device = _has_device(rows)
    door_alone = has_device & ~rows.has(*WALL_KEYS) & ~(length > 0)
    count, obstructed = read_open_section(rows, outline.area)
    open_area = geometry.open_area(outline.area, count, obstructed)
    equipment = Equipment.of(rows, length)
    steelwork: Floats = np.zeros(rows.count)
    regulator: Floats = np.zeros(rows.count)
    if rows.has(*fields.keys(*fields.EQUIPMENT)).any() or equipment.shaft_tops.any():
        check_equipment(rows, equipment, outline.area, outline.perimeter, open_area)
        diameter = geometry.hydraulic_diameter(outline.area, outline.perimeter)
        steelwork = equipment.shock_factor(open_area / count, outline.perimeter, diameter)
        regulator = equipment.regulator(open_area)
        equivalent_length = equivalent_length + equipment.extra_length(diameter)
    along = outline.variation
    doubt_shock_losses(rows, along, shock)
    airways = Airways(
        start_speed=first_known(along.open_area / (along.start_area - obstructed), 1),
        end_speed=first_known(along.open_area / (along.end_area - obstructed), 1),
        area=open_area,
        perimeter=count * outline.perimeter,
        laminar_product=outline.laminar_product,
        laminar_is_exact=outline.laminar_is_exact,
        length=length,
        rise=first_known(rise, 0),
        roughness=rows["roughness"],
        stated_f=first_known(
            rows["chezy_darcy_f"],
            rows["darcy_weisbach_lambda"] / flow.LAMBDA_PER_F,
            k / flow.K_PER_F,
        ),
        stated_resistance=np.where(door_alone, 0, rows["resistance"] / STANDARD_DENSITY),
        actual_resistance=rows["actual_resistance"],
        added_resistance=first_known(rows["added_resistance"], 0) / STANDARD_DENSITY + regulator,
        shock_factor=shock + steelwork,
        count=count,
        obstructed_area=obstructed,
        steelwork=steelwork,
        regulator=regulator,
        equivalent_length=equivalent_length,
    )
    stated = rows.has(*KNOWN_KEYS) | door_alone
    _check_wall(rows, airways, stated)
    _check_complete(rows, airways, stated)
    _review_contents(rows, airways)
    return airways


def _check_wall(rows: Rows, airways: Airways, stated: Mask) -> None:
    def both(row: int) -> str:
        return listing([field.label for field in fields.WALL if given[field.key][row]])

    given = {key: rows.has(key) for key in WALL_KEYS}
    choices = listing([field.label for field in (*fields.FRICTION, fields.RESISTANCE)], "or")
    rows.fail(
        ~stated & ~rows.has(*WALL_KEYS) & rows.has(*SIZES),
        (),
        "missing-wall",
        "no k factor, roughness or lining is given, so ventres cannot calculate the friction. "
        f"Give one of {choices}.",
    )
    rows.fail(
        rows.tally(*WALL_KEYS) > 1,
        fields.WALL,
        "wall-given-twice",
        "the wall friction is given more than once, by {both}. Keep one and clear the rest.",
        both=both,
    )
    rows.assume(
        (airways.roughness > 0) & (airways.roughness < 2.5e-4) & (airways.diameter > 3),
        fields.ROUGHNESS,
        "very-smooth-wall",
        "roughness {roughness} is as smooth as steel, which is unusual in so large an airway. "
        "Check the unit.",
    )
    too_rough = airways.roughness > laws.ROUGHEST * airways.diameter
    rows.fail(
        too_rough,
        fields.ROUGHNESS,
        "roughness-too-large",
        "roughness {roughness} is more than half the airway's {d} diameter. {remedy}",
        d=(airways.diameter, fields.DIAMETER),
        remedy=lambda row: _REMEDIES.get(rows.unit("roughness", row).name, "Is the unit mm?"),
    )


def _check_complete(rows: Rows, airways: Airways, stated: Mask) -> None:
    has_section = rows.has(*SIZES)
    described = stated | has_section | rows.has(*WALL_KEYS)
    rows.fail(
        ~described,
        fields.RESISTANCE,
        "missing-resistance",
        "this airway has no resistance. Give a resistance, or give a section, a length and a k "
        "factor, roughness or lining.",
    )
    rows.fail(
        described & ~stated & ~has_section,
        (),
        "missing-section",
        "the section is missing. Give a diameter, a width and a height, or an area.",
    )
    rows.fail(
        described & ~stated & ~rows.has("length", "depth"),
        fields.LENGTH,
        "missing-length",
        "the length is missing. Give the length, or a known resistance.",
    )
    local = airways.shock_factor + airways.added_resistance
    rows.fail(
        ~stated & (airways.length + airways.equivalent_length == 0) & (local == 0),
        (fields.LENGTH, fields.DEPTH),
        "zero-length",
        "the length is zero. Give the length or, if the airway has no resistance, give a "
        "resistance of 0.",
    )
    shocked = stated & (np.abs(airways.shock_factor - airways.steelwork) > 0)
    rows.fail(
        shocked & ~has_section,
        (fields.SHOCK_FACTOR, fields.FITTINGS),
        "shock-loss-without-area",
        "a shock loss needs the airway's area. Give the section, or include the loss in the "
        "resistance.",
    )
    rows.doubt(
        shocked,
        (fields.SHOCK_FACTOR, fields.FITTINGS),
        "shock-loss-beside-resistance",
        "ventres adds the shock losses to the stated resistance. If that resistance already "
        "includes them, clear the shock losses.",
    )
    rows.fail(
        stated & (airways.equivalent_length > 0),
        (fields.EQUIVALENT_LENGTH, fields.RESISTANCE),
        "equivalent-length-beside-resistance",
        "an equivalent length cannot be added to a stated resistance. Include the loss in the "
        "resistance, and clear the equivalent length.",
    )
