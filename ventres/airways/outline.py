"""Turn the section columns of a table into areas and perimeters."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ventres.airways import fields
from ventres.airways.profiles import SurveyedProfiles
from ventres.airways.variation import (
    KEYS,
    Tapers,
    Variation,
    length_of,
    read_tapers,
    read_variation,
)
from ventres.arrays import Floats, Mask, Texts, first_known, is_known
from ventres.errors import VentresError
from ventres.inputs.rows import Rows
from ventres.languages import spoken
from ventres.physics import geometry
from ventres.physics.constants import CIRCLE_LAMINAR_PRODUCT
from ventres.text import listing, quoted, squash

CIRCLE, RECTANGLE, ARCH, TRAPEZOID, ELLIPSE = range(5)
DIMENSIONS = fields.keys(*fields.DIMENSIONS)
SIZES = ("area", *DIMENSIONS, "profiles")  # A row with any of these has a section.
PERIMETER_KEYS = fields.keys(fields.PERIMETER, *fields.HYDRAULIC)  # Each gives it, beside an area.
# Each hydraulic size, as a multiple of area / perimeter.
HYDRAULIC_FACTORS = {fields.HYDRAULIC_DIAMETER: 4, fields.HYDRAULIC_RADIUS: 1}
AGREEMENT = 0.02  # Two figures for one thing may differ by this much, as rounding does.

_OTHER_NAMES = (
    "circular round circ", "rectangular rect square", "arched dshape dshaped",
    "trapezoidal trapezium trap", "elliptical elliptic oval",
)  # fmt: skip
_NEEDS = (
    ("diameter",), ("width", "height"), ("width", "height"), ("width", "height", "top_width"),
    ("width", "height"),
)  # fmt: skip
_ROUND = 2 * np.sqrt(np.pi)  # per / √A: no outline has less.
# By shape: its area and perimeter, the dimensions that those need, and its laminar f Re.
_GEOMETRY: dict[int, tuple[Callable[..., tuple[Floats, Floats]], tuple[str, ...], Any]] = {
    CIRCLE: (geometry.circle, ("diameter",), None),
    RECTANGLE: (geometry.rectangle, ("width", "height"), geometry.rectangle_laminar_product),
    ARCH: (geometry.arch, ("width", "height", "arch_rise"), None),
    TRAPEZOID: (geometry.trapezoid, ("width", "height", "top_width"), None),
    ELLIPSE: (geometry.ellipse, ("width", "height"), geometry.ellipse_laminar_product),
}
_TAPER_PROFILES = 21  # That stand for a taper in a survey's model


@dataclass(frozen=True)
class Outline:
    """The sections of some rows. `shape` is a code, or NaN for a measured or absent section.

    Where the section varies, `area` and `perimeter` are those of the equivalent section, and
    `own_area` is what the row's own section columns give.
    """

    shape: Floats
    arch_rise: Floats
    area: Floats
    perimeter: Floats
    laminar_product: Floats
    laminar_is_exact: Mask
    own_area: Floats
    variation: Variation


def shape_code(name: str) -> float:
    for code, others in enumerate(_OTHER_NAMES):
        if squash(name) in spoken("words", fields.SHAPES[code], *others.split()):
            return code
    if squash(name) in ("measured", "irregular"):
        return np.nan
    raise VentresError(
        f"shape {quoted(name)} is unknown. Use {listing(fields.SHAPES, 'or')}. For any other "
        "shape, put measured, and give the area and perimeter."
    )


def read_outline(rows: Rows) -> Outline:
    """Work out each row's section. A row with no section columns gets NaN, and no complaint."""
    own = _own_outline(rows)
    if not rows.has(*KEYS).any():
        return own
    with np.errstate(all="ignore"):
        along = read_variation(rows, _tapers(rows, own), own.area)
    varies, area = along.varies, along.open_area + first_known(rows["obstructed_area"], 0)
    return replace(
        own,
        shape=np.where(varies, np.nan, own.shape),
        area=np.where(varies, area, own.area),
        perimeter=np.where(varies, along.perimeter, own.perimeter),
        laminar_product=np.where(varies, CIRCLE_LAMINAR_PRODUCT, own.laminar_product),
        laminar_is_exact=own.laminar_is_exact & ~varies,
        variation=along,
    )


def _tapers(rows: Rows, own: Outline) -> Tapers:
    def measure(where: Mask, sizes: dict[str, Floats]) -> tuple[Floats, Floats]:
        ones = np.ones_like(sizes["width"])
        area, perimeter = ones * own.area[where], ones * own.perimeter[where]
        for code, (formula, keys, _) in _GEOMETRY.items():
            these = own.shape[where] == code
            area[:, these], perimeter[:, these] = formula(*(sizes[key][:, these] for key in keys))
        return area, perimeter

    start = {key: np.where(is_known(own.shape), rows[key], np.nan) for key in DIMENSIONS}
    start["arch_rise"] = np.where(own.shape == ARCH, own.arch_rise, np.nan)
    return read_tapers(rows, start, own.area, measure)


def extreme_areas(rows: Rows) -> tuple[Floats, Floats]:
    """The open area of each row at its narrowest and at its widest. It is NaN if uniform."""
    if not rows.has(*KEYS).any():
        return np.full(rows.count, np.nan), np.full(rows.count, np.nan)
    with np.errstate(all="ignore"):
        outline = read_outline(rows.scratch())
    ends = outline.own_area, rows["end_area"]  # As a survey gives them.
    narrowest = first_known(outline.variation.narrowest, np.minimum(*ends))
    widest = first_known(outline.variation.widest, np.maximum(*ends))
    count, blocked = (
        first_known(rows["parallel_airways"], 1),
        first_known(rows["obstructed_area"], 0),
    )
    return geometry.open_area(narrowest, count, blocked), geometry.open_area(widest, count, blocked)


@np.errstate(all="ignore")
def open_profiles(rows: Rows) -> Texts:
    """Each varying row as profiles of its whole open section, for a model with no equipment."""
    rows, cells = rows.scratch(), rows.text("profiles").copy()
    if not rows.has(*KEYS).any():
        return cells
    tapers, places = _tapers(rows, _own_outline(rows)), np.linspace(0, 1, _TAPER_PROFILES)
    (areas, perimeters), lengths = tapers.at(places), first_known(length_of(rows), 0)
    for place, row in enumerate(np.flatnonzero(tapers.where).tolist()):
        sections = places * (lengths[row] or 1), areas[:, place], perimeters[:, place]
        cells[row] = SurveyedProfiles(*(tuple(values.tolist()) for values in sections))
    counts = first_known(rows["parallel_airways"], 1).tolist()
    blocked = first_known(rows["obstructed_area"], 0).tolist()
    for row in np.flatnonzero(cells != "").tolist():
        one, count = cells[row], counts[row]
        area = tuple(count * (whole - blocked[row]) for whole in one.area)
        cells[row] = replace(one, area=area, perimeter=tuple(count * p for p in one.perimeter))
    return cells


def _own_outline(rows: Rows) -> Outline:
    shape = shapes_of(rows)
    rise = _arch_rise(rows, shape == ARCH)
    area, perimeter = np.full((2, rows.count), np.nan)
    product = np.full(rows.count, CIRCLE_LAMINAR_PRODUCT)
    for code, (measure, keys, laminar) in _GEOMETRY.items():
        if (these := shape == code).any():
            own = [(rise if key == "arch_rise" else rows[key])[these] for key in keys]
            area[these], perimeter[these] = measure(*own)
            if laminar:
                product[these] = first_known(laminar(*own), CIRCLE_LAMINAR_PRODUCT)
    exact = np.isin(shape, (CIRCLE, RECTANGLE, ELLIPSE)) & is_known(area)
    for field, drawn in ((fields.AREA, area), (fields.PERIMETER, perimeter)):
        rows.fail(
            np.abs(rows[field.key] / drawn - 1) > AGREEMENT,
            (field, *fields.DIMENSIONS),
            "section-disagrees",
            f"{field.label} {{{field.key}}} contradicts the {{drawn}} that the dimensions give. "
            "Keep either the dimensions or the measured area and perimeter, or correct the shape.",
            drawn=(drawn, field),
        )
    measured_perimeter = _measured_perimeter(rows, shape, ~is_known(area))
    outline = Outline(
        np.where(is_known(area), shape, np.nan),
        rise,
        first_known(area, rows["area"]),
        first_known(perimeter, measured_perimeter),
        product,
        exact,
        first_known(area, rows["area"]),
        Variation.none(rows.count),
    )
    _check_hydraulic_sizes(rows, outline)
    return outline


def _check_hydraulic_sizes(rows: Rows, outline: Outline) -> None:
    """Fail a hydraulic diameter or radius that no section of the row's area can have."""
    for field, factor in HYDRAULIC_FACTORS.items():
        if not rows.has(field.key).any():
            continue
        typed, largest = f"{field.label} {{{field.key}}}", factor * np.sqrt(outline.area) / _ROUND
        too_large = rows[field.key] > (1 + AGREEMENT) * largest
        rows.fail(
            too_large,
            (field, fields.AREA),
            "hydraulic-size-too-large",
            f"{typed} is too large for this area: even a circle has only {{largest}}. Check the "
            "units. The hydraulic radius is a quarter of the hydraulic diameter, not a half.",
            largest=(largest, field),
        )
        ours = factor * outline.area / outline.perimeter
        rows.fail(
            ~too_large & (np.abs(rows[field.key] / ours - 1) > AGREEMENT),
            field,
            "section-disagrees",
            f"{typed} contradicts the {{ours}} that the rest of the section gives. Correct or "
            "clear one of them.",
            ours=(ours, field),
        )


def shapes_of(rows: Rows) -> Floats:
    """Each row's shape code: as named, or else from the dimensions that the row gives."""
    inferred = np.select(
        [rows.has("diameter"), rows.has("top_width"), rows.has("arch_rise"), rows.has(*DIMENSIONS)],
        [CIRCLE, TRAPEZOID, ARCH, RECTANGLE],
        np.nan,
    )
    shape = first_known(rows.lookup("shape", shape_code), inferred)
    for code, needs in enumerate(_NEEDS):
        if not (these := (shape == code) & rows.has(*DIMENSIONS)).any():
            continue
        name = f"{'an' if code in (ARCH, ELLIPSE) else 'a'} {fields.SHAPES[code]}"
        for key in DIMENSIONS:
            label = rows.fields[key].label
            if key in needs:
                missing = these & ~rows.has(key) & ~rows.has("area")
                rows.fail(
                    missing,
                    rows.fields[key],
                    "missing-dimension",
                    f"{name} needs its {label}. Fill it in.",
                )
            elif (key, code) != ("arch_rise", ARCH):
                rows.fail(
                    these & rows.has(key),
                    [rows.fields[other] for other in (key, "shape", *needs)],
                    "dimension-not-of-shape",
                    f"the section is {name}, which has no {label}. Clear the {label}, or correct "
                    "the shape.",
                )
    return shape


def _arch_rise(rows: Rows, arched: Mask) -> Floats:
    half = rows["width"] / 2
    rise = np.where(rows.has("arch_rise"), rows["arch_rise"], half)
    rows.fail(
        arched & (rise > half * 1.001),
        (fields.ARCH_RISE, fields.WIDTH),
        "arch-rise-too-large",
        "arch rise {arch_rise} is more than half the width of {width}, which is a full "
        "semicircle. Give the height of the curved part alone.",
    )
    rows.fail(
        arched & (rise > rows["height"] * 1.001),
        (fields.HEIGHT, fields.ARCH_RISE),
        "height-below-arch-rise",
        "height {height} is less than the arch's rise of {rise}. Give the height to the crown, "
        "and the arch rise if the roof is flatter than a semicircle.",
        rise=(rise, fields.ARCH_RISE),
    )
    return rise


def _measured_perimeter(rows: Rows, shape: Floats, measured: Mask) -> Floats:
    root = np.sqrt(rows["area"])
    rows.fail(
        measured & (rows["perimeter"] < (1 - AGREEMENT) * _ROUND * root),
        (fields.PERIMETER, fields.AREA),
        "perimeter-too-short",
        "perimeter {perimeter} is too short to enclose {area}: even a circle needs {least}. "
        "Are the two swapped, or in other units?",
        least=(_ROUND * root, fields.PERIMETER),
    )
    rows.doubt(
        measured & (rows["perimeter"] > 12 * root),
        (fields.PERIMETER, fields.AREA),
        "perimeter-very-long",
        "perimeter {perimeter} is very long for an area of {area}. Check both units.",
    )
    estimated = measured & rows.has("area") & ~rows.has(*PERIMETER_KEYS)
    rows.doubt(
        estimated & rows.has(*DIMENSIONS),
        fields.DIMENSIONS,
        "dimension-unused",
        "ventres ignored the {given}, since another dimension is missing, and estimated the "
        "perimeter from the area alone. A flat or narrow airway has more resistance than that "
        "gives. Give both the width and the height, or give the perimeter.",
        given=lambda row: listing([f.label for f in fields.DIMENSIONS if rows.has(f.key)[row]]),
    )
    is_round, arched = np.isin(shape, (CIRCLE, ELLIPSE)), shape == ARCH
    ratio = np.select([is_round, arched], [_ROUND, 3.78], 4.0)
    for where, how in (
        (is_round, "3.545 √A, as for a circle"),
        (arched, "3.78 √A, as for an arch as high as it is wide"),
        (~is_round & ~arched, "4 √A, as for a square"),
    ):
        rows.assume(
            estimated & where,
            fields.PERIMETER,
            "perimeter-estimated",
            f"no perimeter is given, so ventres estimates it as {how}.",
        )
    hydraulic = (factor * rows["area"] / rows[f.key] for f, factor in HYDRAULIC_FACTORS.items())
    given = first_known(rows["perimeter"], *hydraulic)
    return np.where(rows.has(*PERIMETER_KEYS), given, ratio * root)
