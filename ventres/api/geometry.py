"""Read the arguments that give a branch a new size or lining."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ventres.airways import fields
from ventres.airways.linings import find_lining
from ventres.api import parts
from ventres.errors import VentresError
from ventres.inputs.field import by_key
from ventres.network.geometry import FRICTION_KEYS
from ventres.network.model import Model
from ventres.text import listing

SECTION = by_key(fields.SHAPE, *fields.DIMENSIONS, fields.AREA, fields.PERIMETER)
GEOMETRY = SECTION | by_key(fields.LENGTH, fields.LINING, fields.K_FACTOR, fields.ROUGHNESS)


def _preset(model: Model, name: str) -> dict[str, float]:
    """The k factor or the roughness of a lining on the Presets sheet, if it is there."""
    presets = model.presets
    return {
        key: float(presets[key][row])
        for row, own in enumerate(presets.get("name", ()))
        if own.casefold().split() == name.casefold().split()
        for key in FRICTION_KEYS
        if key in presets and presets[key][row] >= 0
    }


def _walls(model: Model, linings: Any) -> dict[str, Any]:
    """Turn linings into cells. A preset comes before a lining of the same name in our table."""
    each: list[Mapping[str, Any]] = [
        _preset(model, str(name)) or {"lining": find_lining(str(name)).name}
        for name in np.ravel(linings)
    ]
    return {
        key: np.array(
            [one.get(key, "" if key == "lining" else np.nan) for one in each],
            object if key == "lining" else float,
        ).reshape(np.shape(linings))
        for key in FRICTION_KEYS
        if any(key in one for one in each)
    }


def read_geometry(model: Model, asked: Mapping[str, Any]) -> dict[str, Any]:
    """The size and the wall among the arguments `asked`, in SI by key."""
    given = {key: value for key, value in asked.items() if key in GEOMETRY}
    if blank := [key for key, value in given.items() if value is None]:
        raise VentresError(f"{blank[0]} cannot be None. To keep it as it is, leave it out.")
    if len(walls := [key for key in ("resistance", *FRICTION_KEYS) if key in asked]) > 1:
        raise VentresError(f"Give only one of {listing(walls)}, and not both.")
    figures = parts.figures(**{key: (GEOMETRY[key], value) for key, value in given.items()})
    if "lining" in figures:
        figures |= _walls(model, figures.pop("lining"))
    return figures
