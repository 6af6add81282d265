"""Choose the section of each row that has both dimensions and an area or a perimeter."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import KNOWN_KEYS
from ventres.airways.fields import SHAPES
from ventres.airways.outline import (
    AGREEMENT,
    CIRCLE,
    DIMENSIONS,
    HYDRAULIC_FACTORS,
    PERIMETER_KEYS,
    read_outline,
    shape_code,
)
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.audit.comparison import Audit
from ventres.audit.rounding import slack
from ventres.inputs.rows import Level, Rows
from ventres.text import nearest

# A surveyed figure over the nominal one: from a round airway in its square, to heavy overbreak.
_ROUGHLY = (0.7, 1.35)


def _within(ratio: Floats) -> Mask:
    return (ratio >= _ROUGHLY[0]) & (ratio <= _ROUGHLY[1])


def _settle_shapes(rows: Rows) -> None:
    """Treat an unknown shape as a description, unless the perimeter depends on it."""
    trial = rows.scratch()
    shape = trial.lookup("shape", shape_code)
    estimated = rows.has("area") & ~rows.has(*PERIMETER_KEYS)
    estimated &= trial.failed & ~rows.has(*KNOWN_KEYS, *DIMENSIONS)
    # A slip for one of our shapes fails its row. Another shape, such as a horseshoe, is no slip.
    names = rows.text("shape")
    slips = [name for name in set(names[estimated]) if nearest(name, SHAPES, 0.75)]
    matters = rows.has(*DIMENSIONS) | (estimated & np.isin(names, slips))
    rows.doubt(
        estimated & ~matters,
        (),
        "shape-ignored",
        'ventres does not know the shape "{name}", so the estimated perimeter and the resistance '
        "may be several per cent out. Give the Perimeter.",
        name=names,
    )
    needless = ~matters | (rows.tally("area", "perimeter") == 2)
    rows.set_aside("shape", trial.failed & needless)
    # Simulators give a round airway a width and a height.
    boxed = (shape == CIRCLE) & (rows["width"] == rows["height"]) & ~rows.has("diameter")
    if boxed.any():
        rows.fill("diameter", boxed, rows["width"])
        for key in ("width", "height"):
            rows.set_aside(key, boxed)


@np.errstate(all="ignore")
def settle_sections(audit: Audit) -> None:
    """Decide which of a row's section columns are inputs, and compare the others with ours."""
    _settle_shapes(audit.rows)
    _settle_dimensions(audit)
    _settle_hydraulic_sizes(audit)


def _settle_hydraulic_sizes(audit: Audit) -> None:
    """A hydraulic diameter or radius is an input only where nothing else gives the perimeter."""
    rows = audit.rows
    if not rows.has(*airway.keys(*airway.HYDRAULIC)).any():
        return
    is_working = rows.has("perimeter") | ~rows.has("area")
    for field in airway.HYDRAULIC:
        rows.set_aside(field.key, is_working)
        is_working = is_working | rows.has(field.key)
    outline = read_outline(rows.scratch())
    allowed = slack(rows, area=1, perimeter=1, diameter=1, width=1, height=1, hydraulic_diameter=1)
    # Our own results give the size of the open section, and so may a sheet.
    open_share = 1 - first_known(rows["obstructed_area"], 0) / outline.area
    for field, factor in HYDRAULIC_FACTORS.items():
        if field.key in rows.aside:
            empty = factor * outline.area / outline.perimeter
            nearer_open = audit.yours(field.key) < empty * (1 + open_share) / 2
            ours = np.where(nearer_open, empty * open_share, empty)
            remedy = "ventres uses the rest of the section, and ignores this figure."
            audit.report(audit.compare(field.key, ours, allowed), remedy)


def _settle_dimensions(audit: Audit) -> None:
    """Use a surveyed section if it roughly fits the dimensions. Otherwise only compare it."""
    rows, source = audit.rows, audit.source
    if not (both := rows.has(*DIMENSIONS) & rows.has("area", "perimeter")).any():
        return
    trial = rows.scratch()
    for key in ("area", "perimeter"):
        trial.clear(key, both)
    outline = read_outline(trial)
    drawn = {"area": outline.area, "perimeter": outline.perimeter}
    drawable = both & ~trial.failed & is_known(outline.area)
    ratios = {key: np.where(drawable, rows[key] / drawn[key], np.nan) for key in drawn}
    allowed = slack(rows, diameter=2, width=1, height=1)
    differs = np.any(
        [audit.compare(k, drawn[k], allowed, yours=rows[k]).differs for k in drawn], axis=0
    )
    fits = _within(ratios["area"])
    far = np.any([np.abs(ratio - 1) > AGREEMENT for ratio in ratios.values()], axis=0)
    surveyed = fits & differs & (fits & differs & far).any()
    whole = surveyed & _within(ratios["perimeter"])
    whole |= both & trial.failed & is_known(rows["area"] + rows["perimeter"])
    area_alone = surveyed & ~whole & (np.abs(ratios["area"] - 1) > AGREEMENT)

    for key in DIMENSIONS:
        rows.set_aside(key, whole | area_alone)
    rows.set_aside("area", drawable & ~whole & ~area_alone)
    rows.set_aside("perimeter", drawable & ~whole)
    scaled = outline.perimeter * np.where(area_alone, np.sqrt(ratios["area"]), 1)
    if area_alone.any():
        rows.fill("perimeter", area_alone, scaled)
    message = "ventres uses the area and perimeter as surveyed values, and ignores the dimensions."
    source.rows.remark(
        Level.ASSUMPTION, whole, "surveyed-section-used", message, about=["area", "perimeter"]
    )
    rows.doubt(
        area_alone,
        airway.AREA,
        "surveyed-area-used",
        "ventres uses area {area} as a surveyed value, in place of the {drawn} that the "
        "dimensions give, and scales the perimeter to match. Give the surveyed perimeter too, or "
        "clear the area.",
        drawn=(outline.area, rows.fields["area"]),
    )
    remedy = "ventres uses the dimensions. If the section was surveyed, clear the dimensions."
    area = audit.compare("area", outline.area, allowed)
    perimeter = audit.compare("perimeter", scaled, allowed)
    if whole.any() and not (area.differs | perimeter.differs).any():
        return  # It would be misleading to say that the columns agree.
    audit.report(area, remedy)
    audit.report(perimeter, remedy, follows=area.differs)
