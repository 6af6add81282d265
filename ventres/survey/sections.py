"""The areas of a survey's legs: for the friction, at each end, and where a velocity was read."""

from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.outline import DIMENSIONS, PERIMETER_KEYS, read_outline
from ventres.airways.variation import Variation, doubt_velocity
from ventres.arrays import Floats, first_known, is_known
from ventres.inputs.names import link_name
from ventres.inputs.rows import Rows
from ventres.survey import fields
from ventres.survey.traverses import traverse_keys

_UNLIKE_ENDS = 1.35  # One end's area over the other's. The mean then overstates k by 3 %.


@dataclass(frozen=True)
class LegSections:
    """Areas of one empty airway. `area` and `perimeter` give the friction."""

    area: Floats
    perimeter: Floats
    start: Floats
    end: Floats
    at_velocity: Floats
    variation: Variation


def read_sections(rows: Rows, traverses: Rows | None) -> LegSections:
    """Read each leg's section. Beside profiles, its own size is where the velocity was read."""
    outline = read_outline(rows)
    along = outline.variation
    own = np.where(along.varies & ~rows.has("profiles"), np.nan, outline.own_area)
    end = first_known(rows["end_area"], own, along.end_area)
    start = first_known(own, along.start_area, end)
    area: Floats = np.where(along.varies, outline.area, (start + end) / 2)
    estimated = first_known(np.sqrt(area / outline.area), 1)
    perimeter = outline.perimeter * np.where(rows.has(*PERIMETER_KEYS), 1, estimated)
    rows.doubt(
        ~along.varies & (np.maximum(start / end, end / start) > _UNLIKE_ENDS),
        fields.END_AREA,
        "mean-of-unlike-areas",
        "ventres uses the mean of Area and End area. They differ so much that the k factor is "
        "too high if the leg tapers. The resistance is not affected. For a better k factor, give "
        "the leg's End width, End height or End diameter, or its profiles.",
    )
    if along.varies.any():
        timed = rows.has(airway.VELOCITY.key, *traverse_keys(rows))
        if traverses:
            names = traverses.text("name")
            sized = set(map(link_name, names[traverses.has("area", *DIMENSIONS)]))
            unsized = set(map(link_name, names)) - sized
            timed |= np.array([link_name(name) in unsized for name in rows.text("name")])
        doubt_velocity(rows, along, timed & np.isnan(own))
    at_velocity = np.where(is_known(own), (start + end) / 2, area)
    return LegSections(area, perimeter, start, end, at_velocity, along)
