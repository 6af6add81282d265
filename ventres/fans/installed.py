"""The fans that stand in a network's airways."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Mask, known
from ventres.errors import VentresError
from ventres.fans import fields
from ventres.fans.curves import Curve, FanModel
from ventres.inputs.names import link_name
from ventres.inputs.rows import Rows
from ventres.text import listing, nearest, quoted


@dataclass(frozen=True)
class Installed:
    """What stands in one airway. `curve` is the pressure that it adds, at the row's total flow."""

    curve: Curve


def install(
    rows: Rows, models: Mapping[str, FanModel | None], into_the_open: Mask
) -> dict[int, Installed]:
    """The named fans by row. The rows `into_the_open` end at an opening."""

    def check(name: str) -> float:
        if link_name(name) not in models:
            like = listing([quoted(fan) for fan in nearest(name, models) or list(models)], "or", 6)
            hint = f"Did you mean {like}?" if like else "Give its curve on a sheet named Fans."
            raise VentresError(f"there is no fan {quoted(name)}. {hint}")
        return 1

    rows.fail(
        rows.tally("fan", "fan_pressure") > 1,
        (fields.FAN, airway.FAN_PRESSURE),
        "the fan is given twice, by name and by pressure. Keep one.",
    )
    names = rows.text("fan")
    named = np.flatnonzero(known(rows.lookup("fan", check))).tolist()
    return {row: Installed(model) for row in named if (model := models[link_name(names[row])])}
