"""Airways and their air as flat arrays, for a search that tries many flows or sizes."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import Atmosphere, read_atmosphere
from ventres.airways.calculation import drop_at
from ventres.airways.description import Airways, read_airways
from ventres.airways.equipment import Equipment
from ventres.arrays import Floats, Ints
from ventres.inputs.arguments import Arguments, Shape
from ventres.physics import geometry
from ventres.physics.laws import Law


def excavated(airways: Airways, scale: Floats | float = 1.0) -> Floats:
    """The area of all of a row's airways when empty."""
    return airways.area * scale**2 + airways.count * airways.obstructed_area


def growth(airways: Airways, scale: Floats | float) -> Floats:
    """The factor on each dimension that makes the open area `scale`² times as large.

    A search goes by the open area, so that no size which it tries is filled by an obstruction.
    """
    return np.sqrt(excavated(airways, scale) / excavated(airways))


def _resized(airways: Airways, equipment: Equipment, scale: Floats | float) -> Airways:
    """Scale the sections in every dimension. Equipment and obstructions keep their size."""
    grown, count = growth(airways, scale), airways.count
    area, perimeter = airways.area * scale**2, airways.perimeter * grown
    before = geometry.hydraulic_diameter(excavated(airways), airways.perimeter)
    steelwork = equipment.shock_factor(area / count, perimeter / count, before * grown)
    regulator = equipment.regulator(np.maximum(area, np.nan_to_num(equipment.opening)))
    longer = equipment.extra_length(before * grown) - equipment.extra_length(before)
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

    def at(self, rows: Ints, scale: Floats | float) -> Airways:
        """Some rows, with `scale`² times their open area."""
        airways = self.airways.take(rows)
        if np.all(scale == 1):
            return airways
        return _resized(airways, self.equipment.take(rows), scale)

    @np.errstate(all="ignore")
    def drop(self, airflow: Floats, rows: Ints, scale: Floats | float = 1.0) -> Floats:
        return drop_at(self.at(rows, scale), self.air.take(rows), self.law, airflow)
