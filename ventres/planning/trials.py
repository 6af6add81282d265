"""Airways with their air, laid out flat, for a search that tries many flows or sizes."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import Atmosphere, read_atmosphere
from ventres.airways.calculation import drop_at
from ventres.airways.description import Airways, read_airways
from ventres.arrays import Floats, Ints
from ventres.inputs.arguments import Arguments, Shape
from ventres.physics.laws import Law


@dataclass(frozen=True)
class Trials:
    airways: Airways
    air: Atmosphere
    law: Law

    @classmethod
    def of(cls, arguments: Arguments, shape: Shape, law: Law) -> "Trials":
        """From arguments that have been checked, broadcast to `shape`."""
        spread = {key: np.broadcast_to(value, shape) for key, value in arguments.values.items()}
        rows = arguments.replaced(**spread).rows(fields.INPUTS)
        return cls(read_airways(rows), read_atmosphere(rows), law)

    @np.errstate(all="ignore")
    def drop(self, airflow: Floats, rows: Ints, scale: Floats | float = 1.0) -> Floats:
        """The pressure drop in some rows, with their sections scaled in every dimension."""
        airways = self.airways.take(rows)
        airways = replace(
            airways, area=airways.area * scale**2, perimeter=airways.perimeter * scale
        )
        return drop_at(airways, self.air.take(rows), self.law, airflow)
