"""Replace a taper, or surveyed profiles, by the uniform section that has the same friction.

With a as the open area along the airway, that equivalent section has

    1 / A² = mean(1 / a²)    and    per / A³ = mean(per / a³).

So every formula for a uniform airway gives k ∫ per / a³ dx, and the mean velocity pressure.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Self, TypeAlias

import numpy as np

from ventres.airways import fields
from ventres.airways.profiles import OVERRUN
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.inputs.rows import Rows

KEYS = fields.keys(*fields.VARYING)
_END_SIDES = fields.keys(fields.END_DIAMETER, fields.END_WIDTH, fields.END_HEIGHT)
_STEEPEST = 5.0  # Widest area / narrowest. More suggests a slip.
_NOTICEABLE = 1.1  # The same ratio, above which it matters where a velocity or a loss is.
# The area and perimeter of some rows, from their dimensions by key.
Measure: TypeAlias = Callable[[Mask, dict[str, Floats]], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Variation:
    """How each row's section varies. All are NaN in a uniform airway.

    The areas are of one empty airway. The two means are over its length, of the open area.
    """

    mean_friction: Floats  # Of per / a³
    mean_inverse_square: Floats  # Of 1 / a²
    narrowest: Floats
    widest: Floats
    start_area: Floats
    end_area: Floats
    start_perimeter: Floats
    end_perimeter: Floats

    @classmethod
    def none(cls, count: int) -> Self:
        return cls(*(np.broadcast_to(np.nan, count) for _ in cls.__annotations__))

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(values[index] for values in vars(self).values()))

    @property
    def varies(self) -> Mask:
        return is_known(self.narrowest)

    @property
    def is_noticeable(self) -> Mask:
        return self.widest > _NOTICEABLE * self.narrowest

    @property
    def open_area(self) -> Floats:
        return self.mean_inverse_square**-0.5

    @property
    def perimeter(self) -> Floats:
        return self.mean_friction * self.open_area**3


def _summed(shares: Floats, area: Floats, perimeter: Floats, obstructed: Any) -> Floats:
    """The figures of a `Variation`, from sections along the first axis."""
    clear = np.where(area > obstructed, area - obstructed, np.nan)
    means = shares @ (perimeter / clear**3), shares @ clear**-2.0
    ends = area[0], area[-1], perimeter[0], perimeter[-1]
    return np.array([*means, area.min(axis=0), area.max(axis=0), *ends])


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Gauss-Legendre places from 0 to 1 and their weights, with the two ends at no weight."""
    places, weights = np.polynomial.legendre.leggauss(64)
    return np.r_[0, (places + 1) / 2, 1], np.r_[0, weights / 2, 0]


@dataclass(frozen=True)
class Tapers:
    """The tapered rows, with their `start` and `end` dimensions.

    `growth` is the end's size over the start's, where only an End area gives the taper.
    """

    where: Mask
    start: dict[str, Floats]
    end: dict[str, Floats]
    growth: Floats
    measure: Measure

    def at(self, places: Floats) -> tuple[Floats, Floats]:
        """The areas and perimeters at these shares of the length: one line for each place."""
        share, where = places[:, None], self.where
        sizes: dict[str, Floats] = {
            key: start[where] + share * (self.end[key] - start)[where]
            for key, start in self.start.items()
        }
        area, perimeter = self.measure(where, sizes)
        scale = 1 + share * (self.growth[where] - 1)
        return area * scale**2, perimeter * scale


def _taper_area(rows: Rows) -> Floats:
    """In a survey, End area is where a velocity was read, and does not make a taper."""
    is_ours = rows.fields.get("end_area") is fields.END_AREA
    return rows["end_area"] if is_ours else np.full(rows.count, np.nan)


def read_tapers(rows: Rows, start: dict[str, Floats], area: Floats, measure: Measure) -> Tapers:
    """Read the End columns. `start` has the dimensions that give each row's `area`, or NaN."""
    profiled, end = rows.has("profiles"), dict(start)
    by_sides, unusable = np.zeros((2, rows.count), dtype=bool)
    by_area = is_known(_taper_area(rows))
    for key in _END_SIDES:
        side, given = key.removeprefix("end_"), is_known(rows[key])
        by_sides |= given
        unusable |= (given & np.isnan(start[side])) | (rows.has(key) & ~given)
        end[side] = first_known(rows[key], start[side])
    for key in ("top_width", "arch_rise"):
        end[key] = start[key] * end["width"] / start["width"]
    unusable |= (by_area & np.isnan(area)) | (end["arch_rise"] > 1.001 * end["height"])
    asked = (by_sides | by_area) & ~profiled
    rows.doubt(
        asked & unusable,
        fields.TAPER,
        "taper-ignored",
        "ventres ignores the taper, because the End columns do not fit the section at the start. "
        "End diameter needs a Diameter, End width and End height need a Width and a Height, and "
        "an arch needs room for its roof. For a change of shape, use the Profiles sheet.",
    )
    growth = np.where(by_sides, 1, np.sqrt(_taper_area(rows) / area))
    return Tapers(asked & ~unusable, start, end, growth, measure)


def length_of(rows: Rows) -> Floats:
    return first_known(rows["length"], np.abs(rows["depth"]))


def _place_profiles(rows: Rows) -> None:
    """Check each row's chainages against its length."""
    length, cells = length_of(rows), rows.text("profiles")
    span, centred = np.full(rows.count, np.nan), np.zeros(rows.count, dtype=bool)
    chainage, filled = np.full((2, rows.count), np.nan)
    for row in np.flatnonzero(rows.has("profiles") & (length > 0)).tolist():
        chainage[row], filled[row] = cells[row].beside_gap(length[row]) or (np.nan, np.nan)
        span[row], centred[row] = cells[row].span, not cells[row].counts_from_start(length[row])
    shown = {"span": (span, fields.LENGTH), "along": (length, fields.LENGTH)}
    beyond = centred & (span > (1 + OVERRUN) * length)
    rows.fail(
        beyond,
        fields.LENGTH,
        "profiles-beyond-airway",
        "the profiles cover {span}, but the airway is only {along} long. Correct the length or "
        "the chainages, or remove the profiles that belong to another airway.",
        **shown,
    )
    rows.doubt(
        centred & (span > 0) & (span < (1 - OVERRUN) * length),
        fields.LENGTH,
        "profiles-centred",
        "the chainages do not count from this airway's start, so ventres puts the {span} that "
        "they cover in the middle of its {along}. If that is wrong, count them from the start.",
        **shown,
    )
    rows.doubt(
        ~centred & (span > 0) & (span < 0.49 * length),
        fields.LENGTH,
        "profiles-cover-little",
        "the profiles cover only {span} of this airway's {along}, so ventres uses the first and "
        "the last profile for all the rest. Check the chainages, or add profiles.",
        **shown,
    )
    rows.doubt(
        is_known(filled) & (span >= 0.49 * length) & ~beyond,
        fields.LENGTH,
        "profile-beside-gap",
        "the profile at {at} is beside a gap in the survey, so ventres uses it for {filled} of "
        "this airway's {along}. It gives most of the resistance. If that size is only local, add "
        "a profile where the size changes.",
        at=(chainage, fields.LENGTH),
        filled=(filled, fields.LENGTH),
        **shown,
    )


def read_variation(rows: Rows, tapers: Tapers, own_area: Floats) -> Variation:
    """Integrate along each tapered or profiled row. Profiles replace the row's own section."""
    figures = np.full((len(Variation.__annotations__), rows.count), np.nan)
    obstructed, length = first_known(rows["obstructed_area"], 0), length_of(rows)
    if tapers.where.any():
        places, weights = _quadrature()
        figures[:, tapers.where] = _summed(weights, *tapers.at(places), obstructed[tapers.where])
    profiled, cells = rows.has("profiles"), rows.text("profiles")
    for row in np.flatnonzero(profiled).tolist():
        one = cells[row]
        sections = np.array(one.area), np.array(one.perimeter)
        figures[:, row] = _summed(one.shares(length[row]), *sections, obstructed[row])
    variation = Variation(*figures)
    _place_profiles(rows)
    _review(rows, variation, tapers.where, own_area)
    return variation


def _review(rows: Rows, variation: Variation, tapered: Mask, own_area: Floats) -> None:
    narrowest, widest, profiled = variation.narrowest, variation.widest, rows.has("profiles")
    areas = {"least": (narrowest, fields.AREA), "most": (widest, fields.AREA)}
    rows.fail(
        rows["obstructed_area"] >= narrowest,
        fields.OBSTRUCTED_AREA,
        "obstruction-fills-section",
        "an obstructed area of {obstructed_area} fills the narrowest section's {least}, so no air "
        "can pass. Check both areas.",
        **areas,
    )
    rows.doubt(
        tapered & (np.abs(_taper_area(rows) / variation.end_area - 1) > 0.02),
        fields.END_AREA,
        "end-area-ignored",
        "ventres ignores end area {end_area}, because the end dimensions give {drawn}. Correct or "
        "clear one of them.",
        drawn=(variation.end_area, fields.AREA),
    )
    rows.doubt(
        widest > _STEEPEST * narrowest,
        fields.TAPER,
        "section-varies-greatly",
        "the area varies from {least} to {most}, and the narrowest part gives most of the "
        "resistance. Check the sizes. ventres adds no shock loss for a change of area.",
        **areas,
    )
    unlike = profiled & ((own_area > 2 * widest) | (own_area < narrowest / 2))
    rows.doubt(
        unlike,
        (),
        "profiles-unlike-section",
        "ventres uses the profiles, from {least} to {most}, but the row's own size gives {own}. "
        "Check the units, and that the profiles are of this airway.",
        own=(own_area, fields.AREA),
        **areas,
    )
    rows.assume(
        profiled & ~unlike & is_known(own_area),
        (),
        "profiles-replace-section",
        "ventres uses this airway's profiles for its friction, in place of the row's own size.",
    )
    rows.assume(
        widest > narrowest,
        (),
        "equivalent-section",
        "the section varies, so ventres uses the uniform section that has the same friction. "
        "That section gives the Area, Perimeter, Velocity and Reynolds number, and any shock loss "
        "or regulator. A maximum velocity is tested at the narrowest section, and a minimum at "
        "the widest.",
    )


def doubt_velocity(rows: Rows, variation: Variation, where: Mask) -> None:
    """Warn of the rows whose airflow comes from a velocity at an unknown place."""
    rows.doubt(
        where & variation.is_noticeable & ~rows.has("airflow", "mass_flow"),
        fields.VELOCITY,
        "velocity-in-varying-section",
        "the area varies from {least} to {most}, and ventres does not know where the velocity "
        "was read. It uses the equivalent section, so the airflow may be wrong. Give the airflow.",
        least=(variation.narrowest, fields.AREA),
        most=(variation.widest, fields.AREA),
    )


def doubt_shock_losses(rows: Rows, variation: Variation, shock: Floats) -> None:
    """Warn where a shock loss depends much on its place along the airway."""
    rows.doubt(
        (np.abs(shock) > 0) & (variation.widest > 1.5 * variation.narrowest),
        (fields.SHOCK_FACTOR, fields.FITTINGS),
        "shock-loss-in-varying-section",
        "ventres calculates the shock losses in the equivalent section, but the area varies from "
        "{least} to {most}. For a loss at one place, such as an exit, use a separate row with "
        "the size at that place.",
        least=(variation.narrowest, fields.AREA),
        most=(variation.widest, fields.AREA),
    )
