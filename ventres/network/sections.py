"""Give an airway a new section, so that no figure of the old one is left to contradict it."""

import math
from collections.abc import Mapping
from typing import Any

from ventres.airways import fields
from ventres.airways.outline import ARCH, CIRCLE, DIMENSIONS, PERIMETER_KEYS, TRAPEZOID, shape_code
from ventres.airways.sections import POWERS
from ventres.errors import VentresError

SECTION_KEYS = fields.keys(*fields.SECTION)
_SIDES = {"width", "height"}


def _by_area(old: Mapping[str, Any], area: float, given: Mapping[str, Any]) -> dict[str, Any]:
    """An area alone keeps the outline's proportions."""
    if given.keys() & set(DIMENSIONS):
        raise VentresError("Give the new area or the new dimensions, and not both.")
    if "area" not in given:
        if "area" not in old:
            raise VentresError("A new perimeter needs the area too. Give both.")
        return {"area": area, **given}
    if len(given) > 1 or math.isnan(area):
        return dict(given)
    scale = math.sqrt(max(given["area"], 0) / area)
    return {key: v * scale ** POWERS[key] if key in POWERS else v for key, v in old.items()}


def _by_sides(old: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """A width or a height keeps the other dimensions, as far as the new shape has them."""
    kept = {k: v for k, v in old.items() if k not in ("area", "diameter", *PERIMETER_KEYS)}
    if not old.keys() >= _SIDES:
        kept = {k: v for k, v in kept.items() if k == "shape" and shape_code(v) != CIRCLE}
    if "shape" in given:
        for key, shape in (("top_width", TRAPEZOID), ("arch_rise", ARCH)):
            if shape_code(given["shape"]) != shape:
                kept.pop(key, None)
    if not (new := kept | dict(given)).keys() >= _SIDES:
        lack = "is round" if "diameter" in old else "has no width and height"
        raise VentresError(
            f"This airway {lack} in the model, so ventres cannot complete the new section. Give "
            "both the width and the height, or give a diameter or an area."
        )
    return new


def new_section(old: Mapping[str, Any], area: float, given: Mapping[str, Any]) -> dict[str, Any]:
    """The filled cells of one row's new section, in SI. `area` is that of the `old` one, or NaN.

    >>> new_section({"width": 4, "height": 3}, 12, {"area": 48})
    {'width': 8.0, 'height': 6.0}
    """
    if given.keys() & {"area", "perimeter"}:
        return _by_area(old, area, given)
    if "diameter" in given:
        return dict(given)
    if "shape" in given and shape_code(given["shape"]) == CIRCLE:
        if "diameter" not in old or len(given) > 1:
            raise VentresError("A circle needs a diameter, and has no width or height.")
        return {"diameter": old["diameter"], **given}
    return _by_sides(old, given)
