"""Airways with their air, laid out flat, for a search that tries many flows or sizes."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import Atmosphere, read_atmosphere
from ventres.airways.calculation import drop_at
from ventres.airways.description import Airways, read_airways
from ventres.airways.equipment import Equipment
from ventres.arrays import Floats, Ints
from ventres.inputs.arguments import Arguments, Shape
from ventres.physics.laws import Law


def _resized(airways: Airways, equipment: Equipment, scale: Floats | float) -> Airways:
    """Sections scaled in every dimension, round equipment that stays as it is."""
    area, perimeter = airways.area * scale**2, airways.perimeter * scale
    before, count = airways.diameter, airways.count
    steelwork = equipment.shock_factor(area / count, perimeter / count, before * scale)
    regulator = equipment.regulator(np.maximum(area, np.nan_to_num(equipment.opening)))
    longer = equipment.extra_length(before * scale) - equipment.extra_length(before)
    return replace(
        airways,
        area=area,
        perimeter=perimeter,
        shock_factor=airways.shock_factor - airways.steelwork + steelwork,
        added_resistance=airways.added_resistance - airways.regulator + regulator,
        equivalent_length=airways.equivalent_length + longer,
    )


@dataclass(frozen=True)
class Trials:
    airways: Airways
    air: Atmosphere
    law: Law
    equipment: Equipment

    @classmethod
    def of(cls, arguments: Arguments, shape: Shape, law: Law) -> "Trials":
        """From arguments that have been checked, broadcast to `shape`."""
        spread = {key: np.broadcast_to(value, shape) for key, value in arguments.values.items()}
        rows = arguments.replaced(**spread).rows(fields.INPUTS)
        airways = read_airways(rows)
        return cls(airways, read_atmosphere(rows), law, Equipment.of(rows, airways.length))

    @np.errstate(all="ignore")
    def drop(self, airflow: Floats, rows: Ints, scale: Floats | float = 1.0) -> Floats:
        """The pressure drop in some rows, with their sections scaled in every dimension."""
        airways = self.airways.take(rows)
        if np.any(scale != 1):
            airways = _resized(airways, self.equipment.take(rows), scale)
        return drop_at(airways, self.air.take(rows), self.law, airflow)
